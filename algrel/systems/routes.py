"""A route is one exact way to a probability. Models offer routes, and `planner.py` takes one.

A route brings a system in one of four forms, and a question knows how to get its answer from each.
So neither needs to know the other.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from functools import cache
from math import inf
from typing import Generic, TypeAlias, TypeVar

from algrel.diagram.arithmetic import Calculation, DualCalculation
from algrel.diagram.core import Diagram
from algrel.limits import check, current
from algrel.probability.tables import Carrier, Table
from algrel.probability.values import Value
from algrel.tuning import Levels, NetworkCosts

T = TypeVar("T")

Diagrams: TypeAlias = Callable[[int], Diagram]  # by level
Chances: TypeAlias = Callable[[Table, int, bool], Value]  # inside a level's ideal, or outside it


class Use(Flag):
    """What a route may be chosen for."""

    FLOATS = auto()
    OTHER_VALUES = auto()  # fractions, arrays, balls and sympy expressions
    FORMULAS = auto()  # a formula, or the polynomial for identical components
    CHECKS = auto()  # `verify` runs it beside its own routes

    NONE = 0
    VALUES = FLOATS | OTHER_VALUES
    ANSWERS = VALUES | FORMULAS


class Question(Generic[T]):
    """What is wanted of some levels. A form is needed only if a route of that form `serves` it."""

    levels: Sequence[int]
    use: Use
    price: float  # of a calculation's arithmetic beside a fold's, where floats have 1
    patient = False  # a short answer matters more than a quick one, so every cost is estimated

    def sort(self, component: int) -> Hashable:
        """Equal for components that have equal probabilities."""
        raise NotImplementedError

    def by_diagrams(self, diagrams: Diagrams) -> T:
        raise NotImplementedError

    def by_calculation(self, calculation: Calculation) -> T:
        raise NotImplementedError

    def by_masses(self, masses: Carrier) -> T:
        """From a pass that gives the probability of every level."""
        raise NotImplementedError

    def by_chances(self, chances: Chances) -> T:
        """From a function that may subtract, and so computes exactly and rounds last."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Route(Generic[T]):
    """Costs are times, counted in the pairs of states that elimination tries meanwhile.

    That is about five million a second. A route that is past the budgets has an infinite cost.
    """

    name: str
    run: Callable[[], T]
    serves: Use = Use.NONE  # for anything else it must be asked for by name
    cost: Callable[[], float] = lambda: inf
    planning: float = 0  # what it costs to estimate the cost


def by_diagrams(question: Question[T], diagrams: Diagrams) -> Route[T]:
    """The route that every model has. In general, only building a diagram tells its cost."""

    def cost() -> float:
        return sum(diagrams(level).size for level in question.levels) / NetworkCosts.NODES_PER_PAIR

    return Route("diagram", lambda: question.by_diagrams(diagrams), Use.ANSWERS, cost, inf)


def in_one_pass(
    question: Question[T], masses: Carrier, size: int, diagrams: Diagrams
) -> list[Route[T]]:
    """A pass of about `size` products. If it is refused, a few diagrams may still fit."""
    one_pass = Route("one pass", lambda: question.by_masses(masses), Use.VALUES, lambda: size)
    fallback = by_diagrams(question, diagrams)
    if len(question.levels) > Levels.FEW_DIAGRAMS:
        return [one_pass, Route(fallback.name, fallback.run)]
    return [one_pass, fallback]


def by_calculation(
    name: str,
    question: Question[T],
    make: Callable[[], Calculation],
    serves: Use,
    planning: float,
    overhead: float,
) -> Route[T]:
    """`overhead` is the part of the work in floats that the diagram would have too."""
    made = cache(make)

    def cost() -> float:
        if made().cost / 2 > current().nodes:
            return inf
        return question.price * (made().cost + overhead) - overhead

    def run() -> T:
        check("nodes", int(made().cost / 2), f"room for the {name}", "")
        return question.by_calculation(made())

    return Route(name, run, serves, cost, planning)


class DualQuestion(Question[T]):
    """A question about a dual, put to the model itself. `top` is the top level of both."""

    def __init__(self, question: Question[T], diagrams: Diagrams, top: int) -> None:
        self._question, self._diagrams = question, diagrams
        self.levels = [top + 1 - level for level in question.levels]
        self.use, self.price, self.patient = question.use, question.price, question.patient

    def sort(self, component: int) -> Hashable:
        return self._question.sort(component)

    def by_diagrams(self, diagrams: Diagrams) -> T:
        return self._question.by_diagrams(self._diagrams)

    def by_calculation(self, calculation: Calculation) -> T:
        return self._question.by_calculation(DualCalculation(calculation))

    def by_masses(self, masses: Carrier) -> T:
        return self._question.by_masses(lambda arithmetic: masses(arithmetic.mirrored())[::-1])
