"""Connectivity of a dense network, by a recursion over the sets of its vertices.

Let C(S) be the probability that the links within S connect it, and r the first vertex of S. Without
r, the rest A falls into pieces that each have a link to r. Sum over the piece T that holds the
first vertex of A:

    C(r + A) = the sum of C(T) P(r has a link to T) P(T has none to A - T) C(r + A - T).

The usual recursion subtracts from 1, and so loses the digits of a small probability; this does not.

Interchangeable vertices form a class, and a set only says how many it has of each. It is numbered
with those counts as digits, the first class the most significant. With classes of 1 and 3 vertices,
the set with the first vertex and two others is 1*4 + 2 = 6. The complete graph has a single class.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import accumulate, repeat
from math import comb, prod
from typing import Any, NamedTuple

import numpy as np

from algrel.diagram.arithmetic import Alike, Arithmetic, products
from algrel.diagram.core import Array
from algrel.graphs.connection import Connection
from algrel.limits import check, progress
from algrel.tuning import VertexSubsets

_MOST_VERTICES = 500  # binomials stay far within the range of floats


def may_suit(network: Connection) -> bool:
    """Whether it has few vertices, or so many links that many vertices may be interchangeable."""
    n = len({v for link in network.ends.values() for v in link})
    dense = len(network.ends) >= VertexSubsets.DENSE * n
    return n <= VertexSubsets.FEW_VERTICES or (n <= _MOST_VERTICES and dense)


class _Splits(NamedTuple):
    """Disjoint sets T and U. A weight is the ways to split T + U so, times P(no link between)."""

    pieces: Array
    rests: Array
    weights: Array


def _together(splits: Sequence[_Splits]) -> _Splits:
    return _Splits(*map(np.concatenate, zip(*splits)))


class Subsets:
    """A calculation."""

    homogeneous = False

    def __init__(self, network: Connection, alike: Alike) -> None:
        self.network = network
        self.links: dict[int, dict[int, list[int]]] = {}
        for link, (u, v) in network.ends.items():
            self.links.setdefault(u, {}).setdefault(v, []).append(link)
            self.links.setdefault(v, {})[u] = self.links[u][v]
        self.classes = self._interchangeable(alike)
        self.size = 2 * prod(comb(len(members) + 2, 2) for members in self.classes[1:])
        self.size *= comb(len(self.classes[0]) + 1, 2)
        self.cost = min(self.size, 10**300) / VertexSubsets.PRODUCTS_PER_PAIR

    def _interchangeable(self, alike: Alike) -> list[list[int]]:
        """The classes, a terminal's first. Two in a class have like links to every third vertex."""
        network, terminals = self.network, self.network.terminals
        sorts: dict[Hashable, int] = {(): 0}
        number = {v: i for i, v in enumerate(self.links)}
        bundles = np.zeros((len(number), len(number)), np.int32)
        for u, near in self.links.items():
            for v, links in near.items():
                sort = tuple(map(alike, links)) if network.links_fail else True
                bundles[number[u], number[v]] = sorts.setdefault(sort, len(sorts))
        found: dict[Hashable, list[list[int]]] = {}
        for v in sorted(number, key=lambda v: v not in terminals):
            own = bundles[number[v]]
            failing = (alike(network.failing[v]),) if v in network.failing else ()
            similar = found.setdefault((v in terminals, failing, np.sort(own).tobytes()), [])
            for members in similar:
                differing = np.flatnonzero(own != bundles[number[members[0]]]).tolist()
                if {number[v], number[members[0]]}.issuperset(differing):
                    members.append(v)
                    break
            else:
                similar.append([v])
        return [members for similar in found.values() for members in similar]

    def work(self, cost: Callable[[int, int], int]) -> int:
        typical = len(self.network.ends) // 5
        return self.size * cost(typical, typical)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        what = f"room for the subsets of {len(self.links)} vertices"
        check("nodes", self.size, what, "Each vertex triples the work.")
        return _Recursion(self, arithmetic).outcomes()


class _Recursion:
    def __init__(self, subsets: Subsets, arithmetic: Arithmetic) -> None:
        self._subsets, self._arithmetic, self._times = subsets, arithmetic, arithmetic.multiply
        self._counts = [len(members) for members in subsets.classes]
        # The sets in the classes from c on are those numbered below sets[c].
        self._sets = [prod(n + 1 for n in self._counts[c:]) for c in range(len(self._counts) + 1)]
        self._one, self._zero = self._whole(1), self._whole(0)
        self._digits = np.indices([n + 1 for n in self._counts]).reshape(len(self._counts), -1)

    def _whole(self, *numbers: int) -> Array:
        return self._arithmetic.array([self._arithmetic.one * n for n in numbers])

    def _chances(self, variable: int) -> list[Array]:
        return [self._arithmetic.array([mass]) for mass in self._arithmetic.masses(variable)]

    def _powers(self, base: Array, most: int) -> list[Array]:
        ones = self._one.repeat(len(base), axis=0)
        return list(accumulate(repeat(base, most), self._times, initial=ones))

    def _between(self, c: int, d: int) -> tuple[Array, Array]:
        """The probabilities that two vertices of these classes have no link, and that they do."""
        subsets = self._subsets
        apart, linked = self._one, self._zero
        for link in subsets.links[subsets.classes[c][0]].get(subsets.classes[d][-1], ()):
            fails = subsets.network.links_fail
            down, up = self._chances(link) if fails else (self._zero, self._one)
            apart, linked = self._times(apart, down), linked + self._times(apart, up)
        return apart, linked

    def _towards(self, c: int, first: int) -> tuple[Array, Array]:
        """The same for a vertex of class c and each set in the classes from `first` on."""
        away, touching = [self._one], [self._zero]
        for d in reversed(range(first, len(self._counts))):
            apart, linked = self._between(c, d)
            away, touching = [np.concatenate(away)], [np.concatenate(touching)]
            for _ in range(self._counts[d]):
                touching.append(touching[-1] + self._times(away[-1], linked))
                away.append(self._times(away[-1], apart))
        return np.concatenate(away), np.concatenate(touching)

    def _extended(self, splits: _Splits, c: int, most: int, anchored: bool) -> list[_Splits]:
        """With up to `most` vertices of class c too. If `anchored`, the first of them is in T."""
        away = self._powers(self._towards(c, c + 1)[0], most)
        within = self._powers(self._between(c, c)[0], most * most // 4)
        found = []
        for t in range(anchored, most + 1):
            progress("splitting sets of vertices", t, most)
            with_t = self._times(splits.weights, away[t][splits.rests]) if t else splits.weights
            for u in range(most + 1 - t):
                weights = self._times(with_t, away[u][splits.pieces]) if u else with_t
                if t and u:
                    ways = self._whole(comb(t + u - anchored, u))
                    weights = self._times(weights, self._times(ways, within[t * u]))
                step = self._sets[c + 1]
                found.append(_Splits(splits.pieces + t * step, splits.rests + u * step, weights))
        return found

    def _connected(self) -> Array:
        """C(S) for every set, class by class from the last."""
        connected = self._zero.repeat(self._sets[0], axis=0)
        nothing = np.zeros(1, np.int32)
        free = _Splits(nothing, nothing, self._one)  # all the splits in the classes after c
        anchored: list[_Splits] = []  # those whose T has the first vertex
        for c, count in reversed(list(enumerate(self._counts))):
            # The vertex r is of class c, so A has fewer than all of that class.
            if splits := anchored + self._extended(free, c, count - 1, anchored=True):
                self._fill(connected, c, _together(splits))
            connected[self._sets[c + 1]] = self._one[0]
            if c:
                anchored += self._extended(free, c, count, anchored=True)
            if c > 1 or (c and self._counts[0] > 1):
                free = _together(self._extended(free, c, count, anchored=False))
        return connected

    def _fill(self, connected: Array, c: int, splits: _Splits) -> None:
        """C(r + A) for a vertex r of class c, the smaller sets A first."""
        r, times = self._sets[c + 1], self._times
        touching = self._towards(c, c)[1]
        sizes = self._digits[:, : self._sets[c]].sum(axis=0, dtype=np.int16)
        attached = self._zero.repeat(len(sizes), axis=0)  # C(T) P(r has a link to T)
        connected[r] = self._one[0]
        wholes = splits.pieces + splits.rests
        whole_sizes = sizes.take(wholes)
        for size in range(1, int(whole_sizes.max()) + 1):
            progress("connecting sets of vertices", size, len(self._subsets.links))
            sets = np.flatnonzero(sizes[: len(sizes) - r] == size)
            attached[sets] = times(connected[sets], touching[sets])
            own = np.flatnonzero(whole_sizes == size)
            factors = times(splits.weights[own], attached[splits.pieces[own]])
            groups = sets.searchsorted(wholes[own])
            sums = products(np.arange(len(own)), splits.rests[own] + r, groups)
            connected[sets + r] = sums.of(factors, connected, self._arithmetic)

    def outcomes(self) -> tuple[Any, Any]:
        """Sum over the set that the first terminal reaches: all other vertices are down or away."""
        network, times = self._subsets.network, self._times
        reached = slice(self._sets[1], None)
        chances = self._connected()[reached]
        complete = np.ones(len(chances), bool)
        cut = [self._zero]
        for c, members in enumerate(self._subsets.classes):
            down, up = self._zero, self._one
            if members[0] in network.failing:
                down, up = self._chances(network.failing[members[0]])
            n, inside, given = len(members), self._digits[c, reached], int(c == 0)
            ways = self._whole(*(comb(n - given, n - k) for k in range(n + 1)))
            chances = times(chances, times(ways, np.concatenate(self._powers(up, n)))[inside])
            apart = down + times(self._towards(c, 0)[0][reached], up)
            for k in range(n):
                chances[inside <= k] = times(chances[inside <= k], apart[inside <= k])
            if members[0] in network.terminals:
                complete &= inside == n
            if c == 0:
                cut.append(down)
        return np.concatenate([*cut, chances[~complete]]).sum(axis=0), chances[complete].sum(axis=0)
