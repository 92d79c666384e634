"""A rational sequence in sympy: its generating function, and its term as an expression in n.

R_n is the sum of the residues of x^n N(x) / D(x). A root a of multiplicity m gives terms
c_j C(n, j) a^(n - j) for j < m, and the root 0 gives corrections to the first few members.
"""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Any

import sympy

from algrel.formulas.recurrences import Polynomial, Rational, coefficients
from algrel.formulas.root_sums import RootSum
from algrel.probability.polynomials import expression
from algrel.probability.values import as_sympy

_MOST_FACTORED = 40  # terms: factoring a longer coefficient would help no reader


class Writer:
    """Polynomials as sympy products. `atoms` are the ring's variables after x."""

    def __init__(self, atoms: Sequence[Any]) -> None:
        self._atoms = atoms

    def _plain(self, polynomial: Polynomial) -> Any:
        return expression(polynomial, [None, *self._atoms])

    def _factors(self, polynomial: Polynomial, x: Any = None) -> list[Any]:
        """Each factor is written with its lowest term positive, as 1 - p is."""
        if not polynomial or (len(polynomial) > _MOST_FACTORED and x is None):
            return [self._plain(polynomial)]
        constant, factors = polynomial.factor()
        written = []
        for factor, count in factors:
            if factor.coefficient(len(factor) - 1) < 0:
                factor, constant = -factor, constant * (-1) ** count
            base = self.in_powers(factor, x) if factor.degrees()[0] else self._plain(factor)
            written.append(base**count)
        return [as_sympy(constant), *written]

    def factored(self, polynomial: Polynomial) -> Any:
        return sympy.Mul(*self._factors(polynomial))

    def in_powers(self, polynomial: Polynomial, x: Any) -> Any:
        parts = enumerate(coefficients(polynomial))
        return sympy.Add(*(sympy.Mul(*self._factors(c), x**k) for k, c in parts))

    def quotient(self, top: Polynomial, bottom: Polynomial, x: Any = None) -> Any:
        common = top.gcd(bottom)
        below = (1 / factor for factor in self._factors(bottom / common, x))
        return sympy.Mul(*self._factors(top / common, x), *below)

    def generating_function(self, sequence: Rational, z: Any) -> Any:
        """With x = 1/z, the sum of R_n z^n is x times the sequence's own sum."""
        if not sequence.numerator:
            return sympy.S.Zero
        order = sum(f.degrees()[0] * count for f, count in sequence.factors)
        shift = z ** int(order - sequence.numerator.degrees()[0] - 1)
        below = (self.in_powers(_reversed(f), z) ** -count for f, count in sequence.factors)
        return sympy.Mul(shift, *self._factors(_reversed(sequence.numerator), z), *below)

    def term(self, sequence: Rational, n: Any) -> Any:
        parts = []
        for factor, count in sequence.factors:
            residues = list(_residues(sequence, factor, count))
            degree = factor.degrees()[0]
            if factor == sequence.x:
                early = ((j, *c) for j, *c in residues if j >= sequence.first)
                parts += [self.quotient(a, b) * sympy.KroneckerDelta(n, j) for j, a, b in early]
            elif degree == 1:
                root = self.factored(sequence.x - factor)
                parts += [self.quotient(a, b) * _power(root, n, j) for j, a, b in residues]
            elif degree == 2:
                parts += self._by_square_roots(factor, residues, n)
            else:
                parts.append(self._by_root_sum(factor, residues, n))
        return sympy.Add(*parts)

    def _by_square_roots(self, factor: Polynomial, residues: list[Any], n: Any) -> list[Any]:
        c, b, one = coefficients(factor)
        x, *others = factor.context().gens()
        discriminant = b * b - 4 * c
        outside = prod((f ** (e // 2) for f, e in discriminant.factor()[1]), start=one)
        inside = discriminant / outside**2
        common, radical = b.gcd(outside), sympy.sqrt(self.factored(inside))
        middle, reach = self.factored(-b / common), self.factored(outside / common) * radical
        parts = []
        for j, top, bottom in residues:
            conjugate = bottom.compose(-b - x, *others)
            u, v, *_ = *coefficients(top * conjugate % factor), one * 0
            norm = bottom * conjugate % factor
            even = self.quotient(u - v * b / 2, norm)
            odd = self.quotient(v * outside * inside / 2, norm) / radical
            for sign in (1, -1):
                root = sympy.Mul(self.factored(common), middle + sign * reach, sympy.S.Half)
                parts.append((even + sign * odd) * _power(root, n, j))
        return parts

    def _by_root_sum(self, factor: Polynomial, residues: list[Any], n: Any) -> Any:
        x = sympy.Dummy("x")
        body = sympy.Add(*(self.quotient(a, b, x) * _power(x, n, j) for j, a, b in residues))
        return RootSum(expression(factor, [x, *self._atoms]), sympy.Lambda(x, body))


def _power(root: Any, n: Any, j: int) -> Any:
    return sympy.binomial(n, j) * root ** (n - j)


def _reversed(polynomial: Polynomial) -> Polynomial:
    x = polynomial.context().gen(0)
    return sum((c * x**k for k, c in enumerate(reversed(coefficients(polynomial)))), x * 0)


def _taylor(polynomial: Polynomial, factor: Polynomial, count: int) -> list[Polynomial]:
    """The first Taylor coefficients at a root of the factor, as polynomials in that root."""
    found = []
    for k in range(1, count + 1):
        found.append(polynomial % factor)
        polynomial = polynomial.derivative(0) / k
    return found


def _residues(sequence: Rational, factor: Polynomial, count: int) -> Iterator[Any]:
    """Each j, with the numerator and denominator of c_j: one Taylor series divided by another."""
    top = _taylor(sequence.numerator, factor, count)
    lead, *rest = _taylor(sequence.denominator(), factor, 2 * count)[count:]
    found: list[Polynomial] = []
    for k, a in enumerate(top):
        earlier = (g * b * lead**i for i, (g, b) in enumerate(zip(rest, reversed(found))) if g)
        found.append((a * lead**k - sum(earlier, a * 0)) % factor)
        yield count - 1 - k, found[k], lead ** (k + 1) % factor
