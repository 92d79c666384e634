"""A design problem: from what the user states to a search, and from what it finds to a design."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.analysis.design.options import Option, Redundancy, options_of, read_options
from algrel.analysis.design.places import (
    Choice,
    Listed,
    Resource,
    Shelf,
    masses_of,
    place_of,
    resources_of,
)
from algrel.analysis.design.result import Design, Particulars
from algrel.diagram.choices.descent import Found
from algrel.diagram.choices.relaxations import Relaxation, of_budgets
from algrel.diagram.choices.search import Search
from algrel.diagram.choices.task import Menu, Task
from algrel.diagram.core import Diagram, Vector
from algrel.errors import InputError, InputTypeError
from algrel.notes import warn
from algrel.probability.labelled import as_mapping, is_blank
from algrel.probability.values import Kind, Value, as_float, as_fraction, as_kind, read_value
from algrel.systems.model import read_amount, read_exact
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import exact_decimal, listing, show, suggestion

Budget = Sequence[float]  # whole steps of each resource, or infinity


class Stocked(NamedTuple):
    """A problem within one budget."""

    search: Search
    shelves: Sequence[Shelf]
    least: Vector  # of each resource; the search counts its costs from there


@dataclass(frozen=True)
class Problem:
    system: CoherentSystem
    weights: Mapping[int, fmpq]  # by level
    places: Sequence[Listed]
    open_places: Sequence[int]  # those that the user gave a choice
    resources: Sequence[Resource]
    weight_kind: Kind
    relaxation: Relaxation = of_budgets

    @cached_property
    def kind(self) -> Kind:
        return max([self.weight_kind, *(row.kind for x in self.places for row in x.rows)])

    @cached_property
    def total(self) -> fmpq:
        return sum(self.weights.values(), fmpq(0))

    @cached_property
    def least(self) -> Vector:
        """Of each resource alone."""
        return tuple(map(sum, zip(*(place.least for place in self.places))))

    @cached_property
    def _diagrams(self) -> list[Diagram]:
        """Of working, in states that measure performance."""
        raw = raw_system(self.system)
        found = [raw.model.diagram(level) if level else Diagram((), 1) for level in self.weights]
        return [diagram.dual(raw.tops) for diagram in found] if raw.failure else found

    def stocked(self, budget: Budget) -> Stocked | None:
        """None if some place can plainly hold nothing."""
        spare = [most - least for most, least in zip(budget, self.least)]
        shelves = [x.shelf([a + b for a, b in zip(spare, x.least)]) for x in self.places]
        if not all(len(shelf.costs) for shelf in shelves):
            return None
        least = tuple(np.sum([shelf.costs.min(axis=0) for shelf in shelves], axis=0))
        most = tuple(np.sum([shelf.costs.max(axis=0) for shelf in shelves], axis=0))
        room = [int(min(limit, high)) - low for limit, low, high in zip(budget, least, most)]
        if min(room, default=0) < 0:
            return None
        dtype = np.min_scalar_type(-2 * max(most, default=0) - 1)
        menus = [Menu(x.masses, x.costs.astype(dtype)) for x in shelves]
        weights = [weight / self.total for weight in self.weights.values()]
        search = Search(
            Task(self._diagrams, weights, menus), np.array(room, dtype), self.relaxation
        )
        return Stocked(search, shelves, least)

    def reliability(self, loss: fmpq) -> fmpq:
        return (1 - loss) * self.total

    def design(
        self, stocked: Stocked, found: Found, optimal: bool, bound: Value, verdict: str
    ) -> Design:
        choices = {i: stocked.shelves[i].choice(found.picks[i]) for i in self.open_places}
        names, spent = self.system.components, map(sum, zip(stocked.least, found.costs))
        good, bad = self.reliability(found.loss), found.loss * self.total
        exact = as_fraction(good), as_fraction(bad)
        return Design(
            {names[i]: choice.given for i, choice in choices.items()},
            {x.name: x.stated(steps) for x, steps in zip(self.resources, spent)},
            as_kind(good, self.kind),
            as_kind(bad, self.kind),
            optimal,
            bound,
            Particulars(self.system, choices, self.resources, *exact, verdict),
        )


def read_weights(system: RawSystem, level: object) -> tuple[dict[int, fmpq], Kind]:
    """A path system is always at level 0 or above, as a demand of nothing is always met."""
    if (given := as_mapping(level)) is None:
        return {system.level(level): fmpq(1)}, Kind.FRACTION  # type: ignore[arg-type]
    weights = {}
    for key, weight in given.items():
        number = 0 if key == 0 and not system.failure else system.level(key)
        weights[number] = read_exact(weight, f"the weight of level {number}")
        if weights[number] < 0:
            raise InputError(f"the weight of level {number} is negative: {show(weight)}")
    if not any(weights.values()):
        raise InputError(f"no level has any weight in {show(level)}")
    if abs((total := as_float(sum(weights.values(), fmpq(0)))) - 1) > 1e-9:
        warn(f"the levels' weights add up to {total:.9g}, so their weighted sum is no probability")
    kind = max(read_value(weight)[1] for weight in given.values())
    return {number: weight for number, weight in weights.items() if weight}, kind


def read_problem(
    system: CoherentSystem, choices: object, budget: object, level: object, first: object = None
) -> tuple[Problem, Budget]:
    """`first` is the resource to minimize, if there is one."""
    raw, limits = raw_system(system), _read_limits(budget)
    weights, weight_kind = read_weights(raw, level)
    stated = _read_choices(raw, choices)
    options = [x for each in stated.values() for x in options_of(each)]
    counted = [*dict.fromkeys([*([] if first is None else [first]), *limits])]
    _check_resources(raw, stated, counted)
    resources = resources_of(options, [*map(str, counted)])
    places = [_place(raw, i, stated.get(i), resources) for i in range(len(raw.names))]
    problem = Problem(system, weights, places, sorted(stated), resources, weight_kind)
    steps = [
        math.floor(limits[x.name] * x.steps) if x.name in limits else math.inf for x in resources
    ]
    for resource, most, least in zip(resources, steps, problem.least):
        if most < least:
            raise InputError(
                f"no design fits the budget of {exact_decimal(limits[resource.name])} for "
                f"{show(resource.name)}: the cheapest needs {exact_decimal(resource.exact(least))}"
            )
    return problem, steps


def check_nothing_is_endless(problem: Problem, limited: Sequence[bool]) -> None:
    for name, place in zip(problem.system.components, problem.places):
        if free := place.endless(limited):
            raise InputError(
                f"component {show(name)}: the unit {show(free[0])} uses nothing that is limited, "
                "so there could be any number of it: give the redundancy a `most`, or limit a "
                "resource that the unit uses"
            )


def _read_limits(budget: object) -> dict[str, Value]:
    if (given := {} if budget is None else as_mapping(budget)) is None:
        raise InputTypeError(
            f'the budget must be a mapping, as {{"cost": 130}} is, not {show(budget)}'
        )
    finite = {name: x for name, x in given.items() if not (isinstance(x, float) and x == math.inf)}
    return {name: read_amount(x, f"the budget for {show(name)}") for name, x in finite.items()}


def _read_choices(system: RawSystem, choices: object) -> dict[int, Redundancy | Sequence[Option]]:
    if (given := as_mapping(choices)) is None:
        raise InputTypeError(
            f"the choices must be a mapping from components to their options, not {show(choices)}"
        )
    found: dict[int, Redundancy | Sequence[Option]] = {}
    for i, each in system.components.by_position(given).items():
        try:
            if not is_blank(each):
                found[i] = each if isinstance(each, Redundancy) else read_options(each)
        except (InputError, InputTypeError) as error:
            raise type(error)(f"component {show(system.names[i])}: {error}") from None
    if not found:
        raise InputError("the choices are empty: give some component its options")
    others = [x for i, x in enumerate(system.names) if i not in found and x not in system.rows]
    if others:
        names = listing([*map(show, others[:8])], len(others))
        raise InputError(f"there are neither options nor probabilities for component {names}")
    return found


def _check_resources(
    system: RawSystem, stated: Mapping[int, Redundancy | Sequence[Option]], counted: list[object]
) -> None:
    """An option that lacks a resource of its neighbours' and has one of its own may have a slip."""
    lists = {i: options_of(each) for i, each in stated.items()}
    named = {name: None for options in lists.values() for x in options for name in x.costs}
    for name in counted:
        if not isinstance(name, str) or name not in named:
            raise InputError(f"no option uses the resource {show(name)}{suggestion(name, named)}")
    for i, options in lists.items():
        for option in options:
            lacks = [name for name in counted if name not in option.costs]
            if lacks and (own := [name for name in option.costs if name not in counted]):
                warn(
                    f"component {show(system.names[i])}: {show(option)} names {show(own[0])} but "
                    f"not {show(lacks[0])}, and so uses none of that"
                )
                return


def _place(
    system: RawSystem,
    i: int,
    stated: Redundancy | Sequence[Option] | None,
    resources: Sequence[Resource],
) -> Listed:
    try:
        if stated is not None:
            return place_of(stated, system.tops[i], system.failure, resources)
        masses_of(row := system.rows[system.names[i]], system.failure)
        return Listed([Choice(None, "", row, (0,) * len(resources))], system.failure)
    except (InputError, InputTypeError) as error:
        raise type(error)(f"component {show(system.names[i])}: {error}") from None
