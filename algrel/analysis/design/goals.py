"""The most reliable design, and the cheapest: what is found, or why there is none."""

import math
from dataclasses import replace
from fractions import Fraction
from time import monotonic

from flint import fmpq

from algrel.analysis.design.problem import Budget, Problem, Stocked
from algrel.analysis.design.result import Design
from algrel.diagram.choices import goals
from algrel.diagram.choices.descent import Found
from algrel.diagram.choices.search import Outcome
from algrel.errors import InputError
from algrel.notes import warn
from algrel.probability.values import Kind, Value, as_fraction, as_kind
from algrel.text import decimal, exact_decimal, in_a_sentence, show

MORE_TIME = "Give it more `seconds` (--seconds)."

_REACHED = "the best that can be had is"
_APPROACHED = "with any number of units, the best that can be had tends to"


def near_one(value: fmpq, kind: str = "") -> str:
    """With a few digits after its leading nines."""
    exact = as_fraction(value)
    nines = -math.floor(math.log10(max(abs(1 - exact), Fraction(1, 10**40))))
    return decimal(exact, 8 + max(nines, 0), kind)


def _outwards(value: fmpq, kind: Kind) -> Value:
    """An upper bound that stays one."""
    bound = as_kind(value, kind)
    is_low = kind == Kind.FLOAT and Fraction(bound) < as_fraction(value)
    return math.nextafter(bound, math.inf) if is_low else bound


def as_design(problem: Problem, stocked: Stocked, outcome: Outcome, rivals: str) -> Design:
    """`rivals` says among which it is the most reliable."""
    assert outcome.best
    most = problem.reliability(outcome.floor)
    if outcome.is_proved:
        bound = as_kind(most, problem.kind)
        verdict = f"It is proved that no {rivals} is more reliable."
    else:
        bound = _outwards(most, problem.kind)
        verdict = f"It is not proved best, but no {rivals} is above {near_one(most, 'upper')}."
    return problem.design(stocked, outcome.best, outcome.is_proved, bound, verdict)


def most_reliable(problem: Problem, budget: Budget, seconds: float, rivals: str) -> Design:
    stocked, outcome = solved(problem, budget, monotonic() + seconds)
    warn_unless_proved(problem, outcome, seconds)
    return as_design(problem, stocked, outcome, rivals)


def warn_unless_proved(problem: Problem, outcome: Outcome, seconds: float) -> None:
    if not outcome.is_proved:
        assert outcome.best
        own, most = (problem.reliability(x) for x in (outcome.best.loss, outcome.floor))
        warn(
            f"after {seconds:g} s the design is not proved best: its reliability is "
            f"{near_one(own)}, and none can be above {near_one(most, 'upper')}. {MORE_TIME}"
        )


def solved(problem: Problem, budget: Budget, deadline: float) -> tuple[Stocked, Outcome]:
    stocked = problem.stocked(budget)
    outcome = stocked.search.best(stocked.search.room, deadline) if stocked else None
    if not (stocked and outcome and outcome.best):
        raise no_design(problem, budget, deadline, is_proved=not outcome or outcome.is_proved)
    return stocked, outcome


def no_design(problem: Problem, budget: Budget, deadline: float, is_proved: bool) -> InputError:
    """Each budget could be met alone, but not all together."""
    names = in_a_sentence([show(x.name) for x, n in zip(problem.resources, budget) if n < math.inf])
    if not is_proved:
        return InputError(f"no design that fits the budgets for {names} was found. {MORE_TIME}")
    message = f"no design fits the budgets for {names} together"
    # More units only cost more, so the cheapest design has the fewest.
    fewest = replace(problem, places=[place.with_fewest_units() for place in problem.places])
    first = next(i for i, most in enumerate(budget) if most < math.inf)
    if first == 0 and (stocked := fewest.stocked([math.inf, *budget[1:]])):
        search, resource = stocked.search, problem.resources[0]
        if found := search.best(search.room, deadline, is_any_enough=True).best:
            best, _, is_least = goals.cheapest(search, fmpq(1), found, deadline)
            amount = exact_decimal(resource.exact(stocked.least[0] + best.costs[0]))
            which = "the cheapest" if is_least else "the cheapest that was found"
            message += f": within the others, {which} needs {amount} of {show(resource.name)}"
    return InputError(message)


def cheapest(problem: Problem, budget: Budget, target: fmpq, seconds: float) -> Design:
    """In the first resource."""
    deadline, resource = monotonic() + seconds, problem.resources[0]
    ceiling = 1 - target / problem.total
    stocked, found = _good_enough(problem, budget, ceiling, deadline)
    best, least, is_proved = goals.cheapest(stocked.search, ceiling, found, deadline)
    steps = stocked.least[0] + least
    rivals = f"no design that reaches {near_one(target)} needs less {resource.name}"
    verdict = f"It is proved that {rivals}."
    if not is_proved:
        amount = decimal(resource.exact(steps), 12, "lower")
        verdict = f"It is not proved best, but {rivals} than {amount}."
        warn(f"after {seconds:g} s the search was stopped. {verdict} {MORE_TIME}")
    return problem.design(stocked, best, is_proved, resource.stated(steps), verdict)


def _good_enough(
    problem: Problem, budget: Budget, ceiling: fmpq, deadline: float
) -> tuple[Stocked, Found]:
    """Some design whose loss is at most `ceiling`, in a stock that holds all the cheaper ones."""
    limited = [most < math.inf for most in budget]
    if not any(place.endless(limited) for place in problem.places):
        return _reaching(problem, budget, ceiling, deadline)
    _check_it_is_in_reach(problem, budget, ceiling, deadline)
    spare = max(choice.costs[0] for place in problem.places for choice in place.choices)
    while True:
        spare *= 2
        if stocked := problem.stocked([problem.least[0] + spare, *budget[1:]]):
            search = stocked.search
            if found := search.best(search.room, deadline, ceiling, is_any_enough=True).best:
                return stocked, found


def _check_it_is_in_reach(problem: Problem, budget: Budget, ceiling: fmpq, deadline: float) -> None:
    """With endless units. What they only tend to is out of reach, unless they do not matter."""
    limited = [most < math.inf for most in budget]
    ideal, finite = (
        replace(problem, places=[place.utmost(limited, is_reached) for place in problem.places])
        for is_reached in (False, True)
    )
    stocked, found = _reaching(ideal, budget, ceiling, deadline, _APPROACHED)
    if found.loss == ceiling:
        best = stocked.search.best(stocked.search.room, deadline, ceiling).best or found
        if best.loss == ceiling and _least_loss(finite, budget, deadline) > ceiling:
            target = near_one(problem.reliability(ceiling))
            raise InputError(f"no design reaches the target {target}: more units only tend to it")


def _least_loss(problem: Problem, budget: Budget, deadline: float) -> fmpq:
    best = solved(problem, budget, deadline)[1].best
    return best.loss if best else fmpq(1)


def _reaching(
    problem: Problem, budget: Budget, ceiling: fmpq, deadline: float, best_is: str = _REACHED
) -> tuple[Stocked, Found]:
    if stocked := problem.stocked(budget):
        search = stocked.search
        if found := search.best(search.room, deadline, ceiling, is_any_enough=True).best:
            return stocked, found
    stocked, outcome = solved(problem, budget, deadline)
    assert outcome.best
    if outcome.best.loss <= ceiling:
        return stocked, outcome.best
    target, own, most = map(problem.reliability, (ceiling, outcome.best.loss, outcome.floor))
    if outcome.is_proved:
        message = f"{best_is} {near_one(own, 'lower')}"
    else:
        message = (
            f"the best that was found is {near_one(own, 'lower')}, and none can be above "
            f"{near_one(most, 'upper')}. {MORE_TIME}"
        )
    verb = "reaches" if most < target else "was found that reaches"
    raise InputError(f"no design {verb} the target {near_one(target)}: {message}")
