"""The probability of an ideal as a power series that is cut off after some order.

Masses flow from the top down, and one that has become 0 is dropped. Few states are reached with few
failures, so most of a diagram is never visited.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from algrel.diagram.core import Diagram
from algrel.diagram.sets.bounded_sets import BoundedSets, Members
from algrel.limits import check, progress

_ADVICE = "Ask for a lower order."
_STEPS_PER_PRODUCT = 3


class Series:
    """tails[variable][k] is a FLINT polynomial, whose first variable is that of the series."""

    def __init__(self, tails: Sequence[Sequence[Any]], one: Any, order: int) -> None:
        self._tails, self.one, self._order = tails, one, order
        self._beyond = one.context().gen(0) ** (order + 1)
        lowest = [self._lowest(row[1]) for row in tails]
        self._common = lowest.count(0)  # the variables whose failures are not rare
        self._least = min(filter(None, lowest), default=1)
        self._steps = 0

    def _lowest(self, value: Any) -> int:
        return int(value.monomial(len(value) - 1)[0]) if value else self._order + 1

    def most_failures(self, mass: Any = None) -> int:
        """How many more variables can be above 0, before a mass is past the order."""
        spare = self._order - (0 if mass is None else self._lowest(mass))
        return self._common + spare // self._least

    def branches(self, variable: int, thresholds: Sequence[int]) -> list[Any]:
        return [a - b for a, b in pairwise([*(self._tails[variable][k] for k in thresholds), 0])]

    def times(self, a: Any, b: Any) -> Any:
        self._steps += _STEPS_PER_PRODUCT + len(a) * len(b) // 50
        check("steps", self._steps, "steps to multiply the series", _ADVICE)
        return a * b % self._beyond


def of_diagram(diagram: Diagram, series: Series) -> Any:
    masses = {diagram.root: series.one}
    waiting = list(diagram.spans())[::-1]
    for done, (layer, span) in enumerate(waiting):
        progress("expanding", done, len(waiting))
        weights = series.branches(layer.variable, layer.thresholds)
        for node in [node for node in masses if node >= span.start]:
            mass = masses.pop(node)
            for weight, child in zip(weights, layer.children[:, node - span.start].tolist()):
                if child and (part := series.times(mass, weight)):
                    masses[child] = masses.get(child, 0) + part
    return masses.get(1, series.one * 0)


def of_generators(generators: Sequence[Members], series: Series) -> Any:
    """A state is the set of what is left of the generators, without those that are out of reach."""
    asked: dict[int, set[int]] = {}
    for members in generators:
        for variable, exponent in members.items():
            asked.setdefault(variable, set()).add(exponent)
    sets, zero = BoundedSets(asked, _ADVICE), series.one * 0
    waiting: dict[int | None, dict[int, Any]] = {}  # masses, by the first variable of their sets

    def add(f: int, mass: Any) -> None:
        if mass and (f := sets.minimal(sets.product(f, 1, series.most_failures(mass)))):
            own = waiting.setdefault(sets.questions[sets.depth[f]][0] if f > 1 else None, {})
            own[f] = own.get(f, zero) + mass

    with sets.room():
        add(sets.of(generators, series.most_failures()), series.one)
        for done, (variable, exponents) in enumerate(asked.items()):
            progress("expanding", done, len(asked))
            thresholds = (0, *sorted(exponents))
            weights = series.branches(variable, thresholds)
            for f, mass in waiting.pop(variable, {}).items():
                for k, weight in zip(thresholds, weights):
                    add(sets.left_at(f, variable, k), series.times(mass, weight))
    return waiting.get(None, {}).get(1, zero)
