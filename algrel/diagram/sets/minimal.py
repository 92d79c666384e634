"""The minimal generators of a diagram's ideal: counted without being listed, or listed.

They are held as a zero-suppressed diagram. Its node stands for a set of monomials: those of `low`,
and those of `high` times the node's own power of a variable. Node 0 is no monomial and node 1 is
the monomial 1. For a pivot with children I_0 <= I_1 <= ..., the generators with exponent k are the
generators of I_k that are not generators of I_(k-1).
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from algrel.diagram.core import Array, Diagram
from algrel.diagram.forest import Forest
from algrel.diagram.sets.packing import Packing
from algrel.diagram.store import NodeStore, questions_of
from algrel.limits import check, current, progress

_OTHER_MEASURES = "Criticality is close to this measure when failures are rare, and needs no cuts."


class MonomialSets(NodeStore):
    @contextmanager
    def subtracting(self) -> Iterator[Callable[[int, int], int]]:
        """The function that takes from the generators of an ideal those of a smaller one."""
        depth, low, high, stored = self.depth, self.low, self.high, self.stored
        memo: dict[int, int] = {}
        limit = current().steps

        def difference(f: int, g: int) -> int:
            if not f:
                return 0
            if f == 1:  # the monomial 1 is a minimal generator only if it is the only one
                return int(g != 1)
            top = depth[f]
            while depth[g] < top:  # no monomial of f has that power
                g = low[g]
            if not g:
                return f
            if f == g:
                return 0
            key = f << 32 | g
            found = memo.get(key)
            if found is None:
                if depth[g] == top:
                    a, b = difference(low[f], low[g]), difference(high[f], high[g])
                else:
                    a, b = difference(low[f], g), high[f]
                found = memo[key] = stored(top, a, b) if b else a
                if len(memo) > limit:
                    _check(len(memo))
            return found

        try:
            with self.room():
                yield difference
        finally:
            difference = None  # type: ignore[assignment]  # its cycle would keep the tables alive

    def generators_of(self, diagram: Diagram, difference: Callable[[int, int], int]) -> int:
        """The set of the minimal generators of a diagram that has the store's order."""
        _check(diagram.size)
        sets, stored = [0, 1], self.stored
        top = len(self.questions)
        for i, layer in enumerate(diagram.layers):
            progress("finding minimal vectors", i, len(diagram.layers))
            below = [[sets[child] for child in row] for row in layer.children.tolist()]
            found = below[0]
            for lower, upper in itertools.pairwise(below):
                top -= 1
                new = map(difference, upper, lower)
                found = [stored(top, a, b) if b else a for a, b in zip(found, new)]
            sets += found
        return sets[diagram.root]


class MinimalVectors:
    def __init__(self, diagram: Diagram) -> None:
        self.asked = questions_of([diagram])
        sets = MonomialSets(self.asked)
        with sets.subtracting() as difference:
            self.root = sets.generators_of(diagram, difference)
        # The store's tables for finding nodes are the larger part of it, and are done with.
        self.powers, self.depth, self.low, self.high = (
            sets.questions,
            sets.depth,
            sets.low,
            sets.high,
        )

    @cached_property
    def _counts(self) -> list[int]:
        counts = [0, 1]
        for a, b in zip(self.low[2:], self.high[2:]):
            counts.append(counts[a] + counts[b])
        return counts

    @property
    def count(self) -> int:
        return self._counts[self.root]

    @cached_property
    def nodes(self) -> list[int]:
        """Those below the root, children first."""
        live = {self.root}
        for f in range(self.root, 1, -1):
            if f in live:
                live.update((self.low[f], self.high[f]))
        return sorted(live - {0, 1})

    def multiples_of_many(self, most: int) -> list[Diagram]:
        """For each k up to `most` and the count, the monomials that k of the generators divide."""
        forest = Forest(self.asked, "the lcm-filtration")
        work = sum(
            min(self._counts[self.low[f]], most) * min(self._counts[self.high[f]], most)
            for f in self.nodes
        )
        check("steps", work, "steps to build the lcm-filtration", "Ask for fewer at once.")
        found = {0: [1], 1: [1, 1]}  # for each set, the ideals from k = 0 up
        with forest.room():
            for f in self.nodes:
                power = forest.at_least(*self.powers[self.depth[f]])
                own = [1, *(forest.intersection(power, ideal) for ideal in found[self.high[f]][1:])]
                found[f] = [0] * (1 + min(self._counts[f], most))
                for (i, a), (j, b) in itertools.product(*map(enumerate, (found[self.low[f]], own))):
                    if i + j <= most:
                        found[f][i + j] = forest.union(found[f][i + j], forest.intersection(a, b))
        return [forest.diagram(ideal) for ideal in found[self.root][1:]]

    def keys(self, packing: Packing, most: int) -> Array:
        """The first `most` vectors in the diagram's order, packed.

        Each node gathers the prefixes that lead to it, and hands them on all at once.
        """
        powers = [packing.power(*power) for power in self.powers]
        arriving: dict[int, list[Array]] = defaultdict(list)
        f, prefix = self.root, packing.zero()
        while 0 < most < self._counts[f]:  # the wanted vectors are whole sets along one path
            raised = prefix + powers[self.depth[f]]
            if self._counts[self.high[f]] <= most:
                arriving[self.high[f]].append(raised)
                f, most = self.low[f], most - self._counts[self.high[f]]
            else:
                f, prefix = self.high[f], raised
        if most and f:
            arriving[f].append(prefix)
        for f in reversed(self.nodes):
            if parts := arriving.pop(f, None):
                prefixes = np.concatenate(parts) if len(parts) > 1 else parts[0]
                arriving[self.high[f]].append(prefixes + powers[self.depth[f]])
                if self.low[f]:
                    arriving[self.low[f]].append(prefixes)
        return np.concatenate([packing.zero()[:0], *arriving[1]])

    def ideals_by_power(self) -> dict[tuple[int, int], Diagram]:
        """For each (variable, exponent), the ideal of the generators that have that exponent."""
        forest = Forest(self.asked, "the ideals of the cuts through each component")
        nodes = self.nodes
        work = len(nodes) * len(self.powers) // 10
        check("steps", work, "steps to find the cuts through each component", _OTHER_MEASURES)

        def closure(f: int, without: int, with_power: int) -> int:
            variable, power = self.powers[self.depth[f]]
            return forest.pivot(variable, (0, power), (without, with_power))

        found = {}
        with forest.room():
            whole = {0: 0, 1: 1}
            for f in nodes:
                whole[f] = closure(f, whole[self.low[f]], whole[self.high[f]])
            for top, power in enumerate(self.powers):
                part: dict[int, int] = {}
                for f in nodes:
                    if self.depth[f] == top:
                        part[f] = closure(f, 0, whole[self.high[f]])
                    elif self.depth[f] < top:
                        part[f] = closure(f, part.get(self.low[f], 0), part.get(self.high[f], 0))
                found[power] = forest.diagram(part.get(self.root, 0))
        return found


def _check(steps: int) -> None:
    advice = "Reliability itself needs neither paths nor cuts."
    check("steps", steps, "steps to find the minimal vectors", advice)
