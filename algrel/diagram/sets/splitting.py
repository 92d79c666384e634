"""Splitting sets of generators on their first power, with no generator listed.

A node of the zero-suppressed store is I = I_0 + x^k J, where x^k is the highest power of its first
variable. The two parts meet in x^k K, where K is the intersection of J with I_0 at x = 1. The parts
are the node's children, and K is found among ideals: a set's ideal is a node of a `Forest`, which
intersects quickly, and the generators of the result are a set again.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from algrel.diagram.bits import bits
from algrel.diagram.core import Diagram
from algrel.diagram.forest import Forest
from algrel.diagram.sets.minimal import MonomialSets
from algrel.diagram.store import questions_of
from algrel.limits import recursion

Power = tuple[int, int]  # a variable and its exponent


class Split(NamedTuple):
    power: Power
    rest: int  # I_0
    cofactor: int  # J


class Splitter:
    """Sets of generators are numbers: 0 has none, and 1 has the monomial 1."""

    def __init__(self, diagram: Diagram) -> None:
        asked = questions_of([diagram])
        self._sets, self._forest = MonomialSets(asked), Forest(asked, "the splitting resolution")
        self._ideals, self._generators = {0: 0, 1: 1}, {0: 0, 1: 1}
        self._meets: dict[int, int] = {}
        self._difference: Callable[[int, int], int]
        with self.working():
            self.root = self._sets.generators_of(diagram, self._difference)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Everything but `split` recurses, and runs inside this."""
        depth = 6 * len(self._sets.questions) + 50
        with self._sets.subtracting() as self._difference, recursion(depth):
            yield

    def split(self, f: int) -> Split:
        sets = self._sets
        return Split(sets.questions[sets.depth[f]], sets.low[f], sets.high[f])

    def meet(self, f: int) -> int:
        """K."""
        if f not in self._meets:
            (variable, _), rest, cofactor = self.split(f)
            saturated = self._at_the_top(self._ideal(rest), variable)
            both = rest and self._forest.intersection(saturated, self._ideal(cofactor))
            self._meets[f] = self._generators_of(both)
        return self._meets[f]

    def together(self, f: int, g: int) -> list[tuple[int, int, int]]:
        """The pairs of parts that agree on the first power of either set.

        With each comes 1 if just one of the two is a K, and otherwise 0.
        """
        sets = self._sets
        if sets.depth[f] != sets.depth[g]:
            return [(sets.low[f], g, 0) if sets.depth[f] < sets.depth[g] else (f, sets.low[g], 0)]
        if f == 1:
            return []
        left, right = (list(enumerate((sets.high[x], self.meet(x)))) for x in (f, g))
        return [(sets.low[f], sets.low[g], 0), *((a, b, i ^ j) for i, a in left for j, b in right)]

    def _at_the_top(self, ideal: int, variable: int) -> int:
        """What is left of an ideal when a variable that is its first, or absent, is at its top."""
        forest = self._forest
        asks = ideal > 1 and forest.questions[forest.depth[ideal]][0] == variable
        return forest.high[ideal] if asks else ideal

    def _ideal(self, f: int) -> int:
        if f not in self._ideals:
            forest, depth = self._forest, self._sets.depth[f]
            (variable, _), rest, cofactor = self.split(f)
            low = self._ideal(rest)
            high = forest.union(self._at_the_top(low, variable), self._ideal(cofactor))
            self._ideals[f] = ideal = forest.chained(depth, low, high)
            self._generators[ideal] = f
        return self._ideals[f]

    def _generators_of(self, ideal: int) -> int:
        if ideal not in self._generators:
            forest, depth = self._forest, self._forest.depth[ideal]
            low, high = forest.low[ideal], forest.high[ideal]
            before = self._generators_of(self._at_the_top(low, forest.questions[depth][0]))
            rest, new = (
                self._generators_of(low),
                self._difference(self._generators_of(high), before),
            )
            self._generators[ideal] = f = self._sets.stored(depth, rest, new) if new else rest
            if not depth or forest.questions[depth - 1][0] != forest.questions[depth][0]:
                self._ideals[f] = ideal  # further down a chain, it lacks the higher questions
        return self._generators[ideal]

    def diagram(self, f: int) -> Diagram:
        return self._forest.diagram(self._ideal(f))

    def summands(self, f: int) -> list[int]:
        """The finest sets in disjoint variables whose union is f."""
        groups: list[int] = []  # of variables, as bits

        @cache
        def support(g: int) -> int:
            if g < 2:
                return 0
            (variable, _), rest, cofactor = self.split(g)
            together = own = support(cofactor) | 1 << variable
            if not any(group & own == own for group in groups):
                together |= sum(group for group in groups if group & own)
                groups[:] = [group for group in groups if not group & own] + [together]
            return own | support(rest)

        support(f)
        if len(groups) < 2:
            return [f]
        group_of = {variable: group for group in groups for variable in bits(group)}
        chain, parts = [], dict.fromkeys(groups, 0)
        while f:
            chain.append(f)
            f = self._sets.low[f]
        for node in reversed(chain):
            group = group_of[self.split(node).power[0]]
            parts[group] = self._sets.stored(
                self._sets.depth[node], parts[group], self._sets.high[node]
            )
        return list(parts.values())

    def factors(self, f: int) -> list[int]:
        """Sets in disjoint variables whose product is f: it is cut at nodes that all paths pass."""
        sets = self._sets

        @cache
        def passed(g: int) -> int:
            """The first node below g on all its paths to 1. Children have the smaller numbers."""
            a, b = sets.high[g], sets.low[g] or sets.high[g]
            while a != b:
                a, b = passed(max(a, b)), min(a, b)
            return a

        @cache
        def above(g: int, end: int) -> int:
            if g in (0, end):
                return int(g == end)
            return sets.stored(sets.depth[g], above(sets.low[g], end), above(sets.high[g], end))

        found = []
        while f > 1:
            found.append(above(f, passed(f)))
            f = passed(f)
        return found
