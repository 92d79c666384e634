"""A component's place in a design. Its masses run from the worst state, even in a cut system."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.aliases import Real
from algrel.analysis.design.fillings import Filler, Unit
from algrel.analysis.design.options import Option, Redundancy, options_of
from algrel.diagram.choices.stages import in_integers
from algrel.diagram.core import Array, Vector
from algrel.errors import InputError
from algrel.probability.entries import Entry
from algrel.probability.rows import Row, read_row
from algrel.probability.values import Kind, read_value
from algrel.systems.model import Amount, read_amount
from algrel.text import label, plural, show


class Resource(NamedTuple):
    """Its amounts are counted in whole steps."""

    name: str
    steps: int  # in one of the user's units
    is_float: bool  # some cost was given as a float

    def of(self, option: Option) -> int:
        return int(read_amount(option.costs.get(self.name, 0), self.name) * self.steps)

    def exact(self, steps: int) -> Fraction:
        return Fraction(steps, self.steps)

    def stated(self, steps: int) -> Real:
        """In the kind of number that the user gave."""
        amount = self.exact(steps)
        return float(amount) if self.is_float else int(amount) if self.steps == 1 else amount


class Choice(NamedTuple):
    """What a design holds in a place."""

    given: object  # as the user gets it back
    text: str
    row: Row
    costs: Vector


class Shelf(NamedTuple):
    """What a place can hold within an allowance."""

    masses: Array  # masses[choice, state], as integers over one denominator
    costs: Array  # costs[choice, resource]
    choice: Callable[[int], Choice]


def masses_of(row: Row, failure: bool) -> list[fmpq]:
    masses = row.masses
    if row.kind == Kind.SYMPY and all(mass.is_Rational for mass in masses):
        masses = tuple(fmpq(int(mass.p), int(mass.q)) for mass in masses)
    elif row.kind > Kind.FLOAT:
        raise InputError(
            f"designs are compared by plain numbers, and {show(row.tails[1])} is not one"
        )
    return list(masses[:: -1 if failure else 1])


def text_of(option: Option, number: int) -> str:
    return f"option {number}" if option.name is None else label(option.name)


@dataclass(frozen=True)
class Listed:
    """It holds one of its choices. A component that keeps its probabilities has only that one."""

    choices: Sequence[Choice]
    failure: bool

    @property
    def least(self) -> Vector:
        """Of each resource."""
        return tuple(map(min, zip(*(choice.costs for choice in self.choices))))

    @property
    def rows(self) -> list[Row]:
        return [choice.row for choice in self.choices]

    def endless(self, limited: Sequence[bool]) -> list[str]:
        """The units of which nothing limits the number, if these resources are limited."""
        return []

    def with_fewest_units(self) -> "Listed":
        return self

    def utmost(self, limited: Sequence[bool], is_reached: bool) -> "Listed":
        return self

    def shelf(self, allowance: Sequence[float]) -> Shelf:
        costs = np.array([choice.costs for choice in self.choices], object)
        return Shelf(np.array(self._masses, object), costs, self.choices.__getitem__)

    @property
    def _masses(self) -> list[list[int]]:
        return in_integers([masses_of(choice.row, self.failure) for choice in self.choices])


@dataclass(frozen=True)
class Redundant(Listed):
    """Its choices are the kinds of unit."""

    stated: Redundancy
    resources: Sequence[Resource]

    @property
    def least(self) -> Vector:
        return tuple(self.stated.k * cost for cost in super().least)

    def endless(self, limited: Sequence[bool]) -> list[str]:
        free = [x.text for x in self.choices if not any(np.compress(limited, x.costs))]
        return free if self.stated.most is None else []

    def shelf(self, allowance: Sequence[float]) -> Shelf:
        counts, costs, masses = self._filler().fillings(allowance)
        return Shelf(masses, costs, lambda i: self._choice(counts[i], tuple(costs[i]), masses[i]))

    def with_fewest_units(self) -> Listed:
        return replace(self, stated=replace(self.stated, most=self.stated.k))

    def utmost(self, limited: Sequence[bool], is_reached: bool) -> Listed:
        """What endless units tend to: units that are sure of the best state that they can reach.

        With `is_reached` there are only just enough of them to make that state possible.
        """
        if not (free := self.endless(limited)):
            return self
        filler = self._filler()
        units = [unit for unit, x in zip(filler.units, self.choices) if x.text in free]
        amounts = [[x for x, _ in tally if x] for unit in units for tally in unit.tallies]
        few = max([self.stated.k, *(-(-filler.demands[-1] // max(x)) for x in amounts if x)])
        if is_reached:
            return replace(self, stated=replace(self.stated, most=few))
        sure = [self._perfected(x) if x.text in free else x for x in self.choices]
        return replace(self, choices=sure)

    def _perfected(self, choice: Choice) -> Choice:
        masses = masses_of(choice.row, self.failure)
        best = max(k for k, mass in enumerate(masses) if mass)
        return choice._replace(row=self._row([int(k == best) for k in range(len(masses))]))

    def _filler(self) -> Filler:
        stated, masses = self.stated, self._masses
        scales = [self._scales(option, len(row)) for option, row in zip(stated.options, masses)]
        demands = stated.demands or [stated.k]
        amounts = [*demands, *(x for each in scales for scale in each for x in scale)]
        steps = math.lcm(*(amount.denominator for amount in amounts))
        units = [
            Unit(choice.costs, tuple(_tally(scale, steps, row) for scale in each))
            for choice, each, row in zip(self.choices, scales, masses)
        ]
        whole = tuple(int(demand * steps) for demand in demands)
        return Filler(tuple(units), sum(masses[0]), whole, stated.k, stated.most, stated.mixing)

    def _scales(self, option: Option, states: int) -> Sequence[Sequence[Amount]]:
        """For each tally, what each state of a unit adds to it."""
        if self.stated.demands:
            return [option.values or range(states)]
        return [[int(k >= state) for k in range(states)] for state in range(1, states)]

    def _row(self, masses: Sequence[int]) -> Row:
        entry = Entry("pmf", tuple(Fraction(x, sum(masses)) for x in masses), of_performance=True)
        kind = max(min(row.kind, Kind.FLOAT) for row in self.rows)
        return replace(read_row(entry, len(masses) - 1, self.failure), kind=kind)

    def _choice(self, counts: Array, spent: Vector, masses: Sequence[int]) -> Choice:
        used = [(n, i) for i, n in enumerate(counts.tolist()) if n]
        text = " + ".join(f"{n} x {self.choices[i].text}" for n, i in used)
        units = tuple(self.stated.options[i] for n, i in used for _ in range(n))
        costs = {x.name: x.stated(steps) for x, steps in zip(self.resources, spent)}
        row = self._row(masses)
        whole = Option(row.entry(self.failure), text, None, costs, units)
        return Choice(whole, text, row, spent)


def _tally(
    amounts: Sequence[Amount], steps: int, masses: Sequence[int]
) -> tuple[tuple[int, int], ...]:
    tally = defaultdict[int, int](int)
    for amount, mass in zip(amounts, masses):
        if mass:
            tally[int(amount * steps)] += mass
    return tuple(tally.items())


def place_of(
    stated: Redundancy | Sequence[Option], top: int, failure: bool, resources: Sequence[Resource]
) -> Listed:
    """Of a component with the states 0..top."""
    demands = stated.demands if isinstance(stated, Redundancy) else None
    if demands and len(demands) != top:
        raise InputError(
            f"its states are 0..{top}, so it needs {plural(top, 'demand')}, and not {len(demands)}"
        )
    choices = []
    for number, option in enumerate(options_of(stated), 1):
        text = text_of(option, number)
        try:
            row = _row_of(option, top, failure, adds_up=bool(demands))
        except InputError as error:
            raise type(error)(f"{text}: {error}") from None
        choices.append(Choice(option, text, row, tuple(x.of(option) for x in resources)))
    if isinstance(stated, Redundancy):
        return Redundant(choices, failure, stated, resources)
    return Listed(choices, failure)


def _row_of(option: Option, top: int, failure: bool, adds_up: bool) -> Row:
    if adds_up:
        top = len(option.values) - 1 if option.values else 1
    elif option.values:
        raise InputError("its `values` would not count: they are for a redundancy with `demands`")
    row = read_row(option.p, top, failure, at_least=adds_up and not option.values)
    masses_of(row, failure)
    return row


def resources_of(options: Sequence[Option], first: Sequence[str]) -> list[Resource]:
    """Those that the options name, beginning with `first`."""
    costs: Mapping[str, list[Real]] = defaultdict(list, {name: [] for name in first})
    for option in options:
        for name, cost in option.costs.items():
            costs[name].append(cost)
    return [
        Resource(
            name,
            math.lcm(*(read_amount(cost, name).denominator for cost in given)),
            any(read_value(cost)[1] == Kind.FLOAT for cost in given),
        )
        for name, given in costs.items()
    ]
