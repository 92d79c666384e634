"""`optimize` and `tradeoff`, whose choices may be a table. `analysis/design/` does the work."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import chain
from os import PathLike
from time import monotonic
from typing import Any, TypeAlias

from algrel.aliases import FilePath, Frame, Real
from algrel.analysis.design import goals
from algrel.analysis.design.options import Option, Redundancy
from algrel.analysis.design.problem import check_nothing_is_endless, read_problem
from algrel.analysis.design.result import Design
from algrel.analysis.enclosure import read_seconds
from algrel.diagram.choices.goals import front
from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.loading import as_source
from algrel.formats.readings import accept
from algrel.formats.tables.kinds import options_in
from algrel.formats.tables.sheets import Source, place_of, sheets_of
from algrel.notes import warn
from algrel.probability.labelled import as_mapping, is_frame, rows_of
from algrel.systems.model import read_exact
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show

Choices: TypeAlias = Mapping[Any, Iterable[Option] | Option | Redundancy] | FilePath | Frame
Levels: TypeAlias = int | Mapping[int, Real] | None


def read_option_table(source: Source, asked: Asked) -> dict[Any, list[Option] | Redundancy]:
    with located(place_of(source)):
        return dict(accept(options_in(sheets_of(source), asked)))


def _choices_of(system: CoherentSystem, choices: Any, budget: object, first: object) -> object:
    """A data frame is a table, unless its cells are options."""
    is_table = is_frame(choices) and not any(
        isinstance(x, Option) for x in chain(*rows_of(choices))
    )
    if not is_table and not isinstance(choices, str | PathLike):
        return choices
    counted = tuple(name for name in (first, *(as_mapping(budget) or {})) if isinstance(name, str))
    asked = Asked(components=raw_system(system).components, resources=counted)
    return read_option_table(as_source(choices), asked)


def optimize(
    system: CoherentSystem,
    choices: Choices,
    budget: Mapping[str, Real] | None = None,
    level: Levels = None,
    seconds: float = 60,
    target: Real | None = None,
    minimize: str | None = None,
) -> Design:
    """Find the most reliable design within a budget, or the cheapest that reaches a target.

    Of equally reliable designs the cheapest wins: in the budget's first resource, then in its next,
    and last in those that it does not limit. With a target, of equally cheap designs the most
    reliable wins. Among designs that tie in everything, the same input always gives the same one.

    Parameters
    ----------
    system
        Any system that has a diagram. Components without a choice keep its probabilities.
    choices
        A mapping from components to a list of options, of which each takes one, or to a
        `redundancy`. Or a table with a row for each option, as a file or a data frame.
    budget
        The most that may be used of some resources, as a mapping.
    level
        The level that counts. A mapping from levels to weights, such as the chance that the demand
        asks for each, makes the weighted sum of their reliabilities count.
    seconds
        When so many have passed, the best design so far is returned, with a warning and its proved
        bound. Building the diagram and finding a first design are not cut short, and with a
        target a few seconds more go to making that design cheaper.
    target
        The reliability to reach, as cheaply as possible.
    minimize
        The resource to save, with a target. It may be left out if the options use only one.

    Returns
    -------
    A `Design`.

    Examples
    --------
    >>> import algrel as ar
    >>> grades = [ar.option("0.9", cost=0.1), ar.option("0.99", cost=0.2)]
    >>> s, choices = ar.series("a", "b"), {"a": grades, "b": grades}
    >>> d = ar.optimize(s, choices, budget={"cost": 0.3})
    >>> d.reliability, d.costs, d.optimal
    (Fraction(891, 1000), {'cost': 0.3}, True)
    >>> ar.optimize(s, choices, target="0.9", minimize="cost").costs
    {'cost': 0.4}
    """
    seconds = read_seconds(seconds)
    if target is None and minimize is not None:
        raise InputError(f"minimize={show(minimize)} needs a `target`, the reliability to reach")
    stated = _choices_of(system, choices, budget, minimize)
    if target is not None and minimize is None:
        minimize = _only_resource(system, stated, level)
    problem, limits = read_problem(system, stated, budget, level, minimize)
    limited = [most < math.inf or x.name == minimize for x, most in zip(problem.resources, limits)]
    check_nothing_is_endless(problem, limited)
    if target is None:
        rivals = "design within the budget" if any(limited) else "design"
        return goals.most_reliable(problem, limits, seconds, rivals)
    wanted = read_exact(target, "the target")
    if not 0 <= wanted <= problem.total:
        raise InputError(
            f"the target {show(target)} is outside [0, {goals.near_one(problem.total)}]"
        )
    return goals.cheapest(problem, limits, wanted, seconds)


def _only_resource(system: CoherentSystem, choices: object, level: object) -> str:
    names = [resource.name for resource in read_problem(system, choices, None, level)[0].resources]
    if len(names) != 1:
        raise InputError(f"say which resource to `minimize` (--minimize): the options use {names}")
    return names[0]


def tradeoff(
    system: CoherentSystem,
    choices: Choices,
    resource: str,
    budget: Mapping[str, Real] | None = None,
    level: Levels = None,
    seconds: float = 60,
) -> list[Design]:
    """List what more of a resource would buy: the designs that no other beats in both it and
    reliability.

    Parameters
    ----------
    system, choices, level
        As for `optimize`.
    resource
        The name of the resource.
    budget
        Limits on any resources. One on `resource` ends the list there.
    seconds
        When so many have passed, the cheaper part of the range is only sampled, which takes a few
        more. There is a warning, and those designs are not marked as optimal.

    Returns
    -------
    A list of `Design`, the cheapest first. Each is more reliable than the one before.

    Examples
    --------
    >>> import algrel as ar
    >>> pumps = ar.redundancy([ar.option(0.9, cost=2)], most=3)
    >>> designs = ar.tradeoff(ar.series("a"), {"a": pumps}, "cost")
    >>> [(d.costs["cost"], d.reliability) for d in designs]
    [(2, 0.9), (4, 0.99), (6, 0.999)]
    """
    seconds = read_seconds(seconds)
    if not isinstance(resource, str):
        raise InputError(f'the resource must be a name, such as "cost", not {show(resource)}')
    stated = _choices_of(system, choices, budget, resource)
    problem, limits = read_problem(system, stated, budget, level, resource)
    check_nothing_is_endless(problem, [most < math.inf for most in limits])
    deadline, stocked = monotonic() + seconds, problem.stocked(limits)
    if not stocked or not (outcomes := front(stocked.search, deadline)):
        raise goals.no_design(problem, limits, deadline, is_proved=monotonic() < deadline)
    if not all(outcome.is_proved for outcome in outcomes):
        warn(
            f"after {seconds:g} s the list is not whole: where designs are not marked as "
            f"optimal, it only samples the range. {goals.MORE_TIME}"
        )
    rivals = f"design that needs no more {resource}"
    return [goals.as_design(problem, stocked, outcome, rivals) for outcome in outcomes]
