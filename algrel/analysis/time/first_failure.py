"""The first failure under repair, from the joint chain on the working states.

Interchangeable components are counted, and not listed: a state keeps theirs in rising order.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import fmpq

from algrel.analysis.time.laws import TIME, about, read_law, row_of, time_symbols
from algrel.analysis.time.quadrature import InfiniteError
from algrel.attempts import advised, attempt
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.symmetry import interchangeable
from algrel.errors import InputError
from algrel.limits import check, progress
from algrel.notes import warn
from algrel.probability import absorption
from algrel.probability.absorption import Absorbing
from algrel.probability.chains import Chain, read_positive
from algrel.probability.laws import Exponential
from algrel.probability.processes import inside, is_repaired
from algrel.probability.rows import read_row
from algrel.probability.values import Kind, Value, as_sympy, is_sympy, read_value
from algrel.systems.raw import RawSystem
from algrel.text import show

_MOVES_AT_ONCE = 2000  # between two checks of the budgets
_INSTEAD = (
    "`mean_up_time` has no such limit. It is the mean length of a working period in the long run, "
    "which starts with some components down; if repair is fast, it is only a little shorter."
)


class _Motion(NamedTuple):
    """How one component starts and moves, in states of performance."""

    rates: tuple[tuple[tuple[int, int], Value], ...]
    start: tuple[tuple[int, Value], ...]
    kind: Kind


def has_repair(entries: Sequence[object]) -> bool:
    return any(isinstance(x, Chain) and is_repaired(x) for x in entries)


def _motion(entry: object, top: int, times: set[Any]) -> _Motion:
    new = ((top, fmpq(1)),)
    if isinstance(entry, Chain):
        size, rates, kind = inside(entry)
        if size != top + 1:
            raise InputError(f"its states are 0..{top}, but {show(entry)} has 0..{size - 1}")
        if any(is_sympy(rate) and rate.has(*times) for rate in rates.values()):
            raise InputError(f"the rates of {show(entry)} must not depend on the time")
        return _Motion(tuple(rates.items()), new, kind)
    laws = [read_law(x, times) for x in row_of(entry)]
    kind = Kind.FLOAT if any(law.parameters.has_floats for law in laws) else Kind.FRACTION
    if all(law.is_constant for law in laws):
        masses = read_row([law.in_time(TIME) for law in laws], top, False).masses
        return _Motion((), tuple((k, _exact(x)) for k, x in enumerate(masses) if x != 0), kind)
    if top > 1 or len(laws) > 1 or (rate := laws[0].rate) is None:
        raise InputError(
            f"beside components that are repaired, {show(entry)} must be a chain, an exponential "
            "law or a constant"
        )
    if isinstance(entry, Exponential):
        kind = read_positive(entry.rate, "the rate")[1]
    return _Motion((((1, 0), _exact(rate)),), new, kind)


def _exact(value: Value) -> Value:
    return fmpq(int(value.p), int(value.q)) if is_sympy(value) and value.is_Rational else value


class FirstFailure:
    """`t` is the time's symbol in the laws of components that are not repaired, if it is known."""

    def __init__(self, system: RawSystem, entries: Sequence[object], t: Any, level: int) -> None:
        times, read = time_symbols(entries, t), dict[tuple[int, int], _Motion]()
        for name, entry, top in zip(system.names, entries, system.tops):
            if (id(entry), top) not in read:
                with about(name):
                    read[id(entry), top] = _motion(entry, top, times)
        motions = [read[id(entry), top] for entry, top in zip(entries, system.tops)]
        self._kinds = {motion.kind for motion in motions}
        diagram = system.ideal("paths", level).diagram
        with advised(_INSTEAD):
            self._chain = _joint_chain(diagram, motions)
        values = [*self._chain.rates.values(), *self._chain.start.values()]
        self._is_symbolic = any(map(is_sympy, values))

    def moment(self, moment: int) -> Any:
        chain = self._chain
        if not chain.surely_ends():
            raise InfiniteError("the MTTF is infinite: the system may never fail")
        if self._is_symbolic:
            with advised(_INSTEAD):
                return absorption.moment_in_symbols(chain, moment)
        if Kind.FLOAT not in self._kinds or Kind.SYMPY in self._kinds:
            exact = attempt(lambda: absorption.moment_in_fractions(chain, moment))
            if exact is not None:
                return as_sympy(exact)
            warn(f"the mean is a float, since {chain.size:,} states are too many for fractions")
        return absorption.moment_in_floats(chain, moment)

    def at(self, times: Array) -> tuple[Array, Array]:
        """The reliability, and the density of the failure."""
        if self._is_symbolic:
            raise InputError("at times that are numbers, the rates must be numbers too")
        with advised("`mttf` needs much less."):
            return absorption.survival_and_density(self._chain, times)

    def in_time(self, t: Any) -> Any:
        """With two states, R has two exponentials, which its value and its slope at 0 settle."""
        chain, n = self._chain, self._chain.size
        if n > 2:
            raise InputError(
                f"under repair, R(t) has a formula only up to 2 working states, and there are {n}: "
                "give times as numbers, or ask `mttf`, which takes symbols"
            )
        rates = {move: as_sympy(rate) for move, rate in chain.rates.items()}
        start = [as_sympy(chain.start.get(k, fmpq(0))) for k in range(n)]
        totals = [sympy.Add(*(x for (a, _), x in rates.items() if a == k)) for k in range(n)]
        if n < 2:
            return sympy.Add(*(x * sympy.exp(-total * t) for x, total in zip(start, totals)))
        middle, value = (totals[0] + totals[1]) / 2, sum(start)
        slope = sympy.expand(middle * value - sum(start[k] * rates.get((k, 2), 0) for k in (0, 1)))
        square = (totals[0] - totals[1]) ** 2 + 4 * rates.get((0, 1), 0) * rates.get((1, 0), 0)
        if (gap := sympy.sqrt(sympy.expand(square)) / 2) == 0:
            return (value + slope * t) * sympy.exp(-middle * t)
        return sum(
            (value + x * slope / gap) / 2 * sympy.exp((x * gap - middle) * t) for x in (1, -1)
        )


def _joint_chain(diagram: Diagram, motions: Sequence[_Motion]) -> Absorbing:
    """The states are numbered as they are reached, so that moves stay near the diagonal."""
    sorts: list[Hashable] = [motion[:2] for motion in motions]
    groups = interchangeable(diagram, sorts)
    own = [motions[group[0]] for group in groups]
    kinds = [x for motion in own for _, x in (*motion.rates, *motion.start)]
    exact = as_sympy if any(map(is_sympy, kinds)) else lambda value: value
    numbers: dict[Any, int] = {}
    dead: set[Any] = set()

    def admitted(states: Sequence[Any]) -> list[Any]:
        """Those that are new and work."""
        fresh = [x for x in dict.fromkeys(states) if x not in numbers and x not in dead]
        check(
            "nodes", len(fresh) * (diagram.size // 50 + len(motions)), "room for joint states", ""
        )
        vectors = np.zeros((len(fresh), len(motions)), np.int32)
        for g, group in enumerate(groups if fresh else ()):
            vectors[:, group] = [_listed(state[g]) for state in fresh]
        living = []
        for state, works in zip(fresh, diagram.contains_each(vectors)):
            if works:
                living.append(state)
            else:
                dead.add(state)
        numbers.update(zip(living, range(len(numbers), len(numbers) + len(living))))
        check("terms", len(numbers) ** 2, "room for the rates between the working states", "")
        return living

    starts = dict(_starts(own, groups, exact))
    waiting, moves = admitted(list(starts)), list[tuple[Any, Any, Value]]()
    while waiting:
        progress("listing working states", len(numbers))
        check("states", (len(moves) + len(groups)) * (1 + len(groups) // 8), "room for moves", "")
        batch = 1 + _MOVES_AT_ONCE // (1 + len(groups))
        found = [(a, b, exact(rate)) for a in waiting[:batch] for b, rate in _moves(a, own)]
        waiting = waiting[batch:] + admitted([b for _, b, _ in found])
        moves += found
    size, rates, start = len(numbers), dict[tuple[int, int], Value](), dict[int, Value]()
    for a, b, rate in moves:
        move = numbers[a], numbers.get(b, size)
        rates[move] = rates.get(move, 0) + rate
    for state, mass in starts.items():
        start[numbers.get(state, size)] = start.get(numbers.get(state, size), 0) + mass
    return Absorbing(size, rates, start)


# A joint state has a tally for each group: how many of its components are in each state.
_Tally = tuple[tuple[int, int], ...]


def _tally(counts: Counter[int]) -> _Tally:
    return tuple(sorted((+counts).items()))


@lru_cache(maxsize=1024)
def _listed(tally: _Tally) -> Vector:
    return tuple(Counter(dict(tally)).elements())


@lru_cache(maxsize=1024)
def _moved(tally: _Tally, start: int, stop: int) -> _Tally:
    return _tally(Counter(dict(tally)) - Counter([start]) + Counter([stop]))


def _moves(state: tuple[_Tally, ...], motions: Sequence[_Motion]) -> Iterator[tuple[Any, Value]]:
    for g, (tally, motion) in enumerate(zip(state, motions)):
        counts = dict(tally)
        for (a, b), rate in motion.rates:
            if a in counts:
                yield (*state[:g], _moved(tally, a, b), *state[g + 1 :]), rate * counts[a]


def _starts(
    motions: Sequence[_Motion], groups: Sequence[Sequence[int]], exact: Any
) -> Iterator[tuple[Any, Value]]:
    """A component with a constant probability takes its state at the start, and keeps it."""
    one, choices = exact(read_value(1)[0]), []
    for motion, group in zip(motions, groups):
        masses: dict[_Tally, Value] = {(): one}
        for _ in group:
            before, masses = masses, {}
            for (tally, mass), (k, chance) in product(before.items(), motion.start):
                after = _tally(Counter(dict(tally)) + Counter([k]))
                masses[after] = masses.get(after, 0) + mass * exact(chance)
            check("states", len(masses) * len(group), "states at the start", "")
        choices.append(masses.items())
    check("states", 10 * math.prod(map(len, choices)), "room for the states at the start", "")
    for chosen in product(*choices):
        yield tuple(x for x, _ in chosen), math.prod((mass for _, mass in chosen), start=one)
