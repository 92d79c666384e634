"""Sets of monomials with few variables each, in a zero-suppressed store.

A power is spelled as all the questions that it answers with yes: if x has the thresholds 1 and 3,
x^3 is {x >= 3, x >= 1}. So the lcm is a union, and a divisor a subset. Only a variable's lowest
question counts towards the size.
"""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from algrel.diagram.store import NodeStore
from algrel.limits import check, progress

Members: TypeAlias = dict[int, int]  # the exponent of each variable that a monomial has


class BoundedSets(NodeStore):
    """Node 0 is no monomial, and node 1 the monomial 1."""

    def __init__(self, asked: Mapping[int, Iterable[int]], advice: str) -> None:
        super().__init__(asked)
        self._advice = advice
        self._depth_of = {question: depth for depth, question in enumerate(self.questions)}
        variables = [variable for variable, _ in self.questions]
        self._counts = [int(a != b) for a, b in zip(variables, [*variables[1:], None])]
        self._known: dict[tuple[object, ...], int] = {}
        self._least, self._most = [sys.maxsize, 0], [0, 0]  # the sizes of each node's monomials

    def stored(self, depth: int, low: int, high: int) -> int:
        found = super().stored(depth, low, high)
        if found == len(self._least):
            self._least.append(min(self._least[low], self._least[high] + self._counts[depth]))
            self._most.append(max(self._most[low], self._most[high] + self._counts[depth]))
        return found

    def _node(self, key: tuple[object, ...], depth: int, low: int, high: int) -> int:
        """The result of the operation `key`."""
        self._known[key] = found = self.stored(depth, low, high) if high else low
        if len(self._known) % 4096 == 0:
            check("steps", 2 * len(self._known), "steps to find the small sets", self._advice)
            progress("combining small sets", len(self._known))
        return found

    def _split(self, f: int, depth: int) -> tuple[int, int]:
        return (self.low[f], self.high[f]) if self.depth[f] == depth else (f, 0)

    def union(self, f: int, g: int) -> int:
        if not f or not g or f == g:
            return f or g
        if (key := ("union", min(f, g), max(f, g))) in self._known:
            return self._known[key]
        top = min(self.depth[f], self.depth[g])
        (f0, f1), (g0, g1) = self._split(f, top), self._split(g, top)
        return self._node(key, top, self.union(f0, g0), self.union(f1, g1))

    def union_of(self, sets: Sequence[int]) -> int:
        if len(sets) < 2:
            return sets[0] if sets else 0
        return self.union(
            self.union_of(sets[: len(sets) // 2]), self.union_of(sets[len(sets) // 2 :])
        )

    def product(self, f: int, g: int, size: int) -> int:
        """The lcms of a monomial from each that have at most `size` variables."""
        if self._least[f] > size or self._least[g] > size:
            return 0
        if 1 in (f, g) and self._most[max(f, g)] <= size:
            return max(f, g)
        if (key := ("product", min(f, g), max(f, g), size)) in self._known:
            return self._known[key]
        top = min(self.depth[f], self.depth[g])
        (f0, f1), (g0, g1) = self._split(f, top), self._split(g, top)
        rest = size - self._counts[top]
        high = self.union(self.product(f1, g1, rest), self.product(f1, g0, rest))
        high = self.union(high, self.product(f0, g1, rest))
        return self._node(key, top, self.product(f0, g0, size), high)

    def without_multiples(self, f: int, g: int) -> int:
        """The monomials of f that none of g divides."""
        while f and self.depth[g] < self.depth[f]:  # no monomial of f has that power
            g = self.low[g]
        if not f or g == 1 or f == g:
            return 0
        if self._least[g] > self._most[f]:
            return f
        if (key := ("without", f, g)) in self._known:
            return self._known[key]
        top = self.depth[f]
        g0, g1 = self._split(g, top)
        high = self.without_multiples(self.without_multiples(self.high[f], g0), g1)
        return self._node(key, top, self.without_multiples(self.low[f], g0), high)

    def minimal(self, f: int) -> int:
        if f < 2:
            return f
        if (key := ("minimal", f)) in self._known:
            return self._known[key]
        low = self.minimal(self.low[f])
        high = self.without_multiples(self.minimal(self.high[f]), low)
        return self._node(key, self.depth[f], low, high)

    def left_at(self, f: int, variable: int, state: int) -> int:
        """What the monomials still need, once a variable that no other precedes has this state."""
        if f < 2 or self.questions[self.depth[f]][0] != variable:
            return f
        without = self.left_at(self.low[f], variable, state)
        if self.questions[self.depth[f]][1] > state:
            return without
        return self.union(without, self.left_at(self.high[f], variable, state))

    def _power(self, variable: int, exponent: int, f: int) -> int:
        """A power times a set that has only later variables."""
        first = last = self._depth_of[variable, exponent]
        while not self._counts[last]:
            last += 1
        for depth in range(last, first - 1, -1):
            f = self.stored(depth, 0, f) if f else 0
        return f

    def pivot(self, variable: int, exponents: Sequence[int], sets: Sequence[int], size: int) -> int:
        """The small generators of a node, from those of its children."""
        found = earlier = self.product(sets[0], 1, size)
        for exponent, child in zip(exponents[1:], sets[1:]):
            own = self.without_multiples(self.product(child, 1, size - 1), earlier)
            found = self.union(found, self._power(variable, exponent, own))
            earlier = child
        return found

    def of(self, monomials: Iterable[Members], size: int) -> int:
        nodes = []
        for members in monomials:
            node = int(len(members) <= size)
            for power in sorted(members.items(), key=self._depth_of.__getitem__, reverse=True):
                node = self._power(*power, node)
            nodes.append(node)
        return self.union_of(nodes)

    def listed(self, root: int) -> list[Members]:
        counts = [0, 1]
        for low, high in zip(self.low[2 : root + 1], self.high[2:]):
            counts.append(counts[low] + counts[high])
        check("vectors", counts[root], "small sets to list", self._advice)
        found, waiting = [], [(root, Members())] if root else []
        while waiting:
            node, members = waiting.pop()
            while node > 1:
                variable, exponent = self.questions[self.depth[node]]
                waiting.append((self.high[node], {variable: exponent} | members))
                node = self.low[node]
            if node:
                found.append(members)
        return found
