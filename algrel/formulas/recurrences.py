"""The recurrence of a sequence u T^n v, proved from the matrix T over a ring of polynomials.

The classes of T fall into blocks that can reach each other. By the Cayley-Hamilton theorem a
block's characteristic polynomial annihilates it. Its product with a common multiple of those of the
blocks that it leads to annihilates the sequence from there. That bounds the order, and so many
terms then fix the generating function exactly. Nothing is fitted.

The ring's first variable is x, the shift from one term to the next.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from algrel.diagram.machines.loop import ADVICE, Spread
from algrel.limits import check, progress
from algrel.probability.polynomials import added, product, times

Polynomial: TypeAlias = Any  # FLINT's
Factors: TypeAlias = list[tuple[Polynomial, int]]


@dataclass(frozen=True)
class Rational:
    """The sum of R_n / x^(n + 1) over n >= first, in lowest terms. The factors are monic in x."""

    numerator: Polynomial
    factors: Factors
    first: int

    @property
    def x(self) -> Polynomial:
        return self.numerator.context().gen(0)

    def denominator(self, without: Polynomial | None = None) -> Polynomial:
        powers = [
            f for f, count in self.factors if without is None or f != without for _ in range(count)
        ]
        return product(powers, self.x**0)

    def recurrence(self) -> list[Polynomial]:
        """The c_i with R_n = c_1 R_(n-1) + ... + c_d R_(n-d) for all large n."""
        return [-c for c in reversed(coefficients(self.denominator(without=self.x))[:-1])]


def coefficients(polynomial: Polynomial) -> list[Polynomial]:
    """Of x^0, x^1, ..."""
    ring = polynomial.context()
    terms: list[dict[Any, Any]] = [{} for _ in range(max(polynomial.degrees()[0], 0) + 1)]
    for (degree, *rest), coefficient in polynomial.terms():
        terms[degree][(0, *rest)] = coefficient
    return [ring.from_dict(part) for part in terms]


def summed(
    known: Sequence[Polynomial], first: int, start: Spread, matrix: list[Spread], ends: list[Any]
) -> Rational:
    """The sequence from n = `first` on: the `known` terms, then start T^k ends for k = 0, 1, ..."""
    x = ends[0].context().gen(0)
    factors = _annihilator(start, matrix, ends, x)
    order = len(known) + sum(int(f.degrees()[0]) * count for f, count in factors)
    terms = [*known, *islice(_terms(start, matrix, ends), order - len(known))]
    shift = len(known) + sum(count for f, count in factors if f == x)
    factors = [(f, count) for f, count in factors if f != x]
    weights = coefficients(Rational(x, [*factors, (x, shift)], first).denominator())
    # The product of the denominator and the sum has no negative powers of x.
    check("steps", sum(map(len, weights)) * order, "steps to sum the sequence", ADVICE)
    numerator = x * 0
    for power in range(order):
        parts = [times(w, term) for w, term in zip(weights[power + 1 :], terms)]
        numerator += x**power * added(parts)
    return _in_lowest_terms(numerator, [*factors, (x, shift + first)], first)


def _in_lowest_terms(numerator: Polynomial, factors: Factors, first: int) -> Rational:
    kept = []
    for factor, count in factors:
        while count and not (division := divmod(numerator, factor))[1]:
            numerator, count = division[0], count - 1
        if count:
            kept.append((factor, count))
    return Rational(numerator, kept, first)


def stepped(spread: Spread, matrix: list[Spread]) -> Spread:
    after: dict[int, list[Any]] = {}
    for i, mass in spread.items():
        for j, weight in matrix[i].items():
            after.setdefault(j, []).append(times(mass, weight))
    return {j: added(parts) for j, parts in after.items()}


def _terms(spread: Spread, matrix: list[Spread], ends: list[Any]) -> Iterator[Polynomial]:
    while True:
        yield added([times(mass, ends[i]) for i, mass in spread.items()])
        spread = stepped(spread, matrix)


def _annihilator(start: Spread, matrix: list[Spread], ends: list[Any], x: Polynomial) -> Factors:
    import networkx as nx

    graph = nx.DiGraph((i, j) for i, row in enumerate(matrix) for j in row if row[j])
    graph.add_nodes_from(range(len(matrix)))
    blocks = nx.condensation(graph)
    order = list(nx.topological_sort(blocks))[::-1]
    largest = max(len(blocks.nodes[block]["members"]) for block in order)
    growth = x.context().nvars() - 1
    check(
        "steps", largest**4 * 4 ** max(growth - 1, 0), "steps to solve the transfer matrix", ADVICE
    )
    by_text: dict[str, Polynomial] = {}
    needed: dict[int, Counter[str]] = {}
    for block in order:
        members = sorted(blocks.nodes[block]["members"])
        needed[block] = _common_multiple([needed[later] for later in blocks.successors(block)])
        if needed[block] or any(ends[i] for i in members):  # otherwise its sequence is 0
            square = [[matrix[i].get(j, x * 0) for j in members] for i in members]
            for factor, count in _characteristic(square, x).factor()[1]:
                monic = factor / factor.leading_coefficient()
                by_text[str(monic)] = monic
                needed[block][str(monic)] += count
    found = _common_multiple([needed[blocks.graph["mapping"][i]] for i in start if start[i]])
    return [(by_text[name], count) for name, count in found.items()]


def _common_multiple(products: list[Counter[str]]) -> Counter[str]:
    found: Counter[str] = Counter()
    for factors in products:
        found |= factors
    return found


def _characteristic(rows: list[list[Polynomial]], x: Polynomial) -> Polynomial:
    """det(x - A) by Berkowitz's method, which never divides: one more row and column at a time."""
    size = len(rows)
    entries = [[(j, a) for j, a in enumerate(row) if a] for row in rows]
    found = [x**0]  # from the highest power down
    for k in range(size):
        progress("solving the transfer matrix", k, size)
        column = [row[k] for row in rows[:k]]
        toeplitz = [x**0, -rows[k][k]]
        for _ in range(k):
            *column, last = (
                added([x * 0, *(a * column[j] for j, a in row if j < k)])
                for row in entries[: k + 1]
            )
            toeplitz.append(-last)
        found = [
            added([times(toeplitz[i - j], c) for j, c in enumerate(found[: i + 1])])
            for i in range(k + 2)
        ]
    return added([c * x ** (size - i) for i, c in enumerate(found)])
