"""The shared Mayer-Vietoris tree.

With generators m_1..m_r and t marking the homological degree, the tree's series for S/I is

    Q(I) = 1 + t * sum over k of m_k * Q((m_1..m_(k-1)) : m_k).

Monomials are ints (see `polarization`). The same colon ideals come up again and again, and two
rules make still more of them equal:

    Q(g J) = 1 + g (Q(J) - 1)        for a common factor g
    Q(J + K) = Q(J) Q(K)             when J and K share no variable

Neither changes the summands. Each distinct ideal is one node, and every result is a fold.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import and_, or_
from typing import Any, NamedTuple, TypeAlias

from algrel.diagram.bits import bits
from algrel.limits import check, current, progress, recursion
from algrel.probability.polynomials import added

Ideal: TypeAlias = tuple[int, ...]  # minimal generators, in pivot order

_FEW = 32  # generators; up to here, comparing quotients in pairs is quicker
_CACHED_QUOTIENTS = 100_000
_PAIRS_PER_STEP = 1000


class Pivots(NamedTuple):
    pivots: Ideal
    colons: tuple[int, ...]


class Multiple(NamedTuple):
    factor: int
    node: int


class Disjoint(NamedTuple):
    first: int
    second: int


def in_pivot_order(generators: Iterable[int]) -> Ideal:
    """By degree: a late pivot then has small colon ideals."""
    return tuple(sorted(sorted(generators), key=int.bit_count))


def holders_of(generators: Iterable[int]) -> dict[int, int]:
    """For each bit, the set of the generators that have it, itself as bits."""
    holders: dict[int, int] = {}
    for k, generator in enumerate(generators):
        for bit in bits(generator):
            holders[bit] = holders.get(bit, 0) | 1 << k
    return holders


def colons(ideal: Ideal) -> Iterator[Ideal]:
    """For each generator, the minimal generators of (the earlier ones : it).

    A quotient of least degree among those left is minimal: take it, and strike out its multiples.
    Sets of generators are ints, so each operation acts on all the earlier generators at once.
    """
    if len(ideal) <= _FEW:
        yield from (_small_colon(ideal[:k], pivot) for k, pivot in enumerate(ideal))
        return
    holders = holders_of(ideal)
    everyone = (1 << len(ideal)) - 1
    spared_by: dict[int, int] = {}
    for k, pivot in enumerate(ideal):
        left, minimal = (1 << k) - 1, []
        digits = _degrees([h & left for bit, h in holders.items() if not pivot >> bit & 1])
        while left:
            least = left
            for digit in digits:
                least = least ^ (least & digit) or least
            while least:
                minimal.append(quotient := ideal[least.bit_length() - 1] & ~pivot)
                spared = spared_by.get(quotient)
                if spared is None:
                    multiples = reduce(and_, [holders[bit] for bit in bits(quotient)])
                    spared = spared_by[quotient] = multiples ^ everyone
                left &= spared
                least &= spared
        if len(spared_by) > _CACHED_QUOTIENTS:
            spared_by.clear()
        yield in_pivot_order(minimal)


def _degrees(sets: list[int]) -> list[int]:
    """How many of the sets each generator is in: one set for each binary digit, highest first."""
    digits: list[int] = []
    for carry in sets:
        for i, digit in enumerate(digits):
            if not carry:
                break
            digits[i], carry = digit ^ carry, digit & carry
        if carry:
            digits.append(carry)
    return digits[::-1]


def _small_colon(earlier: Ideal, pivot: int) -> Ideal:
    minimal: list[int] = []
    for quotient in sorted([m & ~pivot for m in earlier]):  # a divisor is a smaller int
        for divisor in minimal:
            if divisor & quotient == divisor:
                break
        else:
            minimal.append(quotient)
    return tuple(sorted(minimal, key=int.bit_count))


def check_size(generators: int) -> None:
    """Refuse, before they are listed, more generators than any tree could pivot on."""
    _check(generators**2 // _PAIRS_PER_STEP)


def _check(steps: int) -> None:
    advice = "Ask for bounds of a low order, or use the diagram for the exact value."
    check("steps", steps, "steps to build the Mayer-Vietoris tree", advice)


class SharedTree:
    """The tree, right up to t^depth. Nodes follow their children; 0 is the zero ideal."""

    def __init__(self, generators: Iterable[int], depth: int | None = None) -> None:
        ideal = in_pivot_order(generators)
        self.nodes: list[Pivots | Multiple | Disjoint] = [Pivots((), ())]
        self._known: dict[tuple[Ideal, int], int] = {((), 0): 0}
        self._steps = self._next_check = 0
        with recursion(4 * max(ideal, default=0).bit_length() + 4 * len(ideal) + 50):
            self.root = self._node(ideal, len(ideal) if depth is None else depth)
        del self._known

    def _node(self, ideal: Ideal, depth: int) -> int:
        key = (ideal, min(depth, len(ideal)))
        found = self._known.get(key)
        if found is None:
            self._spend(len(ideal) + 3)
            node = self._split(ideal, key[1])
            self.nodes.append(node)
            found = self._known[key] = len(self.nodes) - 1
        return found

    def _split(self, ideal: Ideal, depth: int) -> Pivots | Multiple | Disjoint:
        if depth == 1:
            return Pivots(ideal, (0,) * len(ideal))
        if common := reduce(and_, ideal):
            return Multiple(common, self._node(tuple([m ^ common for m in ideal]), depth))
        if sum(ideal) == reduce(or_, ideal):  # no two share a variable
            half = len(ideal) // 2
            return Disjoint(self._node(ideal[:half], depth), self._node(ideal[half:], depth))
        reach, before = ideal[-1], 0
        while reach != before:
            before = reach
            for m in ideal:
                if m & reach:
                    reach |= m
        if apart := tuple([m for m in ideal if not m & reach]):
            together = tuple([m for m in ideal if m & reach])
            return Disjoint(self._node(apart, depth), self._node(together, depth))
        self._spend(len(ideal) ** 2 // _PAIRS_PER_STEP)
        return Pivots(ideal, tuple([self._node(colon, depth - 1) for colon in colons(ideal)]))

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._next_check:
            _check(self._steps)
            progress("growing the Mayer-Vietoris tree", self._steps)
            self._next_check = min(self._steps + 20_000, current().steps)

    def series(self, weigh: Callable[[int], Any], one: Any, depth: int | None = None) -> Any:
        """Q, with `weigh` applied to its monomials. `one` is a polynomial in t, as in FLINT."""
        values: list[Any] = []
        for node, length in zip(self.nodes, self._lengths(depth)):
            if length <= 1 or not values:
                value = one
            elif isinstance(node, Pivots) and length == 2:  # only the generators count
                value = (one * added([*map(weigh, node.pivots)])).left_shift(1) + one
            elif isinstance(node, Pivots):
                total = one - one
                for pivot, colon in zip(*node):
                    total += values[colon].truncate(length - 1) * weigh(pivot)
                value = total.left_shift(1) + one
            elif isinstance(node, Multiple):
                value = (values[node.node].truncate(length) - one) * weigh(node.factor) + one
            else:
                first, second = values[node.first], values[node.second]
                value = first.mul_low(second, min(length, len(first) + len(second)))
            values.append(value)
        return values[self.root]

    def _lengths(self, depth: int | None) -> list[int]:
        """How many coefficients of each node reach the root's first depth + 1."""
        if depth is None:
            return [1 << 30] * len(self.nodes)
        lengths = [0] * len(self.nodes)
        lengths[self.root] = min(depth, 1 << 30) + 1
        for i in reversed(range(len(self.nodes))):
            node, length = self.nodes[i], lengths[i]
            below: tuple[int, ...]
            if isinstance(node, Pivots):
                below, length = node.colons if length > 2 else (), length - 1
            else:
                below = (node.node,) if isinstance(node, Multiple) else node
            for child in below:
                lengths[child] = max(lengths[child], length)
        return lengths
