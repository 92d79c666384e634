"""The shared Mayer-Vietoris tree.

With generators m_1..m_r and t marking the homological degree, the tree's series for S/I is

    Q(I) = 1 + t * sum over k of m_k * Q((m_1..m_(k-1)) : m_k).

Monomials are ints (see `polarization`). The same colon ideals come up again and again, and two
rules make still more of them equal:

    Q(g J) = 1 + g (Q(J) - 1)        for a common factor g
    Q(J + K) = Q(J) Q(K)             when J and K share no variable

Neither changes the summands. By the second, a generator m that shares no variable with the others
is a factor 1 + t m. Each distinct ideal is one node, and every result is a fold.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cache, reduce
from itertools import takewhile
from operator import and_
from typing import Any, NamedTuple, TypeAlias

from flint import fmpz

from algrel.algebra.resolutions.colons import Ideal, Rule, colon, lexicographic, many_colons
from algrel.diagram.bits import halves
from algrel.limits import check, current, progress, recursion
from algrel.probability.polynomials import added
from algrel.tuning import PivotTrees

_PAIRS_PER_STEP = 1000  # pairs of generators, for each step of the budget


class Pivots(NamedTuple):
    """The last terms of the sum. The terms before them are those of the node `earlier`."""

    earlier: int
    terms: list[tuple[int, int, int]]  # a pivot, the variables in its colon, and the rest's node


class Multiple(NamedTuple):
    factor: int
    node: int


class Disjoint(NamedTuple):
    first: int
    second: int


class Coprime(NamedTuple):
    generators: Ideal


Node: TypeAlias = Pivots | Multiple | Disjoint | Coprime


def check_size(generators: int) -> None:
    """Refuse, before they are listed, more generators than any tree could pivot on."""
    _check(generators**2 // _PAIRS_PER_STEP)


def _check(steps: int) -> None:
    advice = "Ask for bounds of a low order, or use the diagram for the exact value."
    check("steps", steps, "steps to build the Mayer-Vietoris tree", advice)


class SharedTree:
    """The tree, right up to t^depth. Nodes follow their children; 0 is the zero ideal."""

    def __init__(self, generators: Iterable[int], rule: Rule, depth: int | None = None) -> None:
        ideal, self._rule = rule(generators), rule
        self.nodes: list[Node] = [Coprime(())]
        self._known: dict[object, int] = {(): 0}
        self._steps = self._next_check = 0
        variables = max(ideal, default=0).bit_length()
        self._count = len(ideal)
        self._longest = min(variables, len(ideal)) + 2  # no series has more coefficients
        with recursion(8 * variables + 50):
            self.root = self._node(ideal, len(ideal) if depth is None else depth)
        del self._known

    def _node(self, ideal: Ideal, depth: int) -> int:
        key = ideal if depth >= len(ideal) else (ideal, depth)
        found = self._known.get(key)
        if found is None:
            self._steps += len(ideal) + 3
            if self._steps > self._next_check:
                self._account()
            self.nodes.append(self._split(ideal, depth))
            found = self._known[key] = len(self.nodes) - 1
        return found

    def _split(self, ideal: Ideal, depth: int) -> Node:
        if depth == 1:  # only the generators count, as they would if they were coprime
            return Coprime(ideal)
        used = shared = 0
        for m in ideal:
            shared |= used & m
            used |= m
        if not shared:
            return Coprime(ideal)
        if common := reduce(and_, ideal):
            return Multiple(common, self._node(tuple([m ^ common for m in ideal]), depth))
        reach, before = shared & -shared, 0
        while before != reach != used:
            before = reach
            for m in ideal:
                if m & reach:
                    reach |= m
        if reach != used:
            apart = self._node(tuple([m for m in ideal if not m & reach]), depth)
            return Disjoint(apart, self._node(tuple([m for m in ideal if m & reach]), depth))
        return self._pivots(ideal, depth)

    def _pivots(self, ideal: Ideal, depth: int) -> Pivots:
        rule, start = self._rule, 0
        if len(ideal) > PivotTrees.FEW_GENERATORS:
            self._steps += len(ideal) ** 2 // _PAIRS_PER_STEP
            self._account()
            colons = many_colons(ideal, rule)
        else:
            if rule is lexicographic:  # those without the highest variable come first
                start = bisect_left(ideal, 1 << ideal[-1].bit_length() - 1)
            colons = (colon(ideal[:k], ideal[k], rule) for k in range(start, len(ideal)))
        terms = [
            (pivot, variables, self._node(rest, depth - 1) if rest else 0)
            for pivot, (variables, rest) in zip(ideal[start:], colons)
        ]
        return Pivots(self._node(ideal[:start], depth), terms)

    def _account(self) -> None:
        _check(self._steps)
        progress("growing the Mayer-Vietoris tree", self._steps)
        self._next_check = min(self._steps + 20_000, current().steps)

    def ranks(self, depth: int | None = None) -> list[int]:
        """The summands in each homological degree.

        With every weight 1, the coefficients of Q are the ranks. Put t = 1000 in 1 + 3t + 2t^2,
        and the number 2,003,001 still shows them. So it does for any power of two that is above
        every rank, and one number is several times quicker to compute with than a polynomial.
        """
        if depth is None:
            length, width = self._longest, self._counted(0, -1).bit_length()
        else:
            length = min(depth + 1, self._longest)
            width = min(length * self._count.bit_length(), self._count) + 1  # by Taylor's ranks
        digits = int(self._counted(width, (1 << width * length) - 1))
        found = (digits >> width * i & (1 << width) - 1 for i in range(1, length))
        return list(takewhile(bool, found))

    def _counted(self, width: int, kept: int) -> Any:
        """The bits `kept` of Q at t = 2^width."""
        number: Any = int if kept.bit_length() < PivotTrees.LONG_BITS else fmpz
        mask = number(kept)

        @cache
        def power(k: int) -> Any:
            """(1 + t)^k."""
            if k < 2:
                return number(1 + (k << width))
            return power(k // 2) * power(k - k // 2) & mask

        values: list[Any] = []
        for node in self.nodes:
            if type(node) is Pivots:
                total: Any = 0
                for _, variables, rest in node.terms:
                    total += power(variables.bit_count()) * values[rest]
                value = values[node.earlier] + (total << width)
            elif type(node) is Multiple:
                value = values[node.node]
            elif type(node) is Disjoint:
                value = values[node.first] * values[node.second]
            elif type(node) is Coprime:
                value = power(len(node.generators))
            values.append(value & mask)
        return values[self.root]

    def series(self, weigh: Callable[[int], Any], one: Any, depth: int | None = None) -> Any:
        """Q, with `weigh` applied to its monomials. `one` is a polynomial in t, as in FLINT."""
        t = one.left_shift(1)

        @cache
        def coprime(generators: Ideal, length: int) -> Any:
            if len(generators) == 1 or length == 2:
                return t * added([*map(weigh, generators)]) + one
            half = len(generators) // 2
            first, second = coprime(generators[:half], length), coprime(generators[half:], length)
            return first.mul_low(second, length)

        @cache
        def linear(variables: int, length: int) -> Any:
            """The same for single bits."""
            if not variables & (variables - 1):
                return coprime((variables,), length)
            low, high = halves(variables)
            return linear(low, length).mul_low(linear(high, length), length)

        values: list[Any] = []
        for node, length in zip(self.nodes, self._lengths(depth)):
            if length <= 1 or not values:
                value = one
            elif type(node) is Pivots:
                total, below = one - one, length - (depth is not None)
                for pivot, variables, rest in node.terms:
                    term = values[rest] if depth is None else values[rest].truncate(below)
                    if variables and below > 1:
                        factor = linear(variables, below)
                        term = factor.mul_low(term, below) if rest else factor
                    total += term * weigh(pivot)
                value = (total.left_shift(1) + values[node.earlier]).truncate(length)
            elif type(node) is Multiple:
                value = (values[node.node].truncate(length) - one) * weigh(node.factor) + one
            elif type(node) is Disjoint:
                value = values[node.first].mul_low(values[node.second], length)
            elif type(node) is Coprime:
                value = coprime(node.generators, length)
            values.append(value)
        return values[self.root]

    def _lengths(self, depth: int | None) -> list[int]:
        """How many coefficients of each node reach the root's first depth + 1."""
        if depth is None:
            return [self._longest] * len(self.nodes)
        lengths = [0] * len(self.nodes)
        lengths[self.root] = min(depth + 1, self._longest)
        for i in reversed(range(len(self.nodes))):
            node, length = self.nodes[i], lengths[i]
            needs: list[tuple[int, int]] = []
            if isinstance(node, Pivots):
                needs = [(node.earlier, length), *((rest, length - 1) for *_, rest in node.terms)]
            elif isinstance(node, Multiple):
                needs = [(node.node, length)]
            elif isinstance(node, Disjoint):
                needs = [(node.first, length), (node.second, length)]
            for child, needed in needs:
                lengths[child] = max(lengths[child], needed)
        return lengths
