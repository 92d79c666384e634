"""Rational functions in lowest terms, by FLINT's gcd, which is far quicker than sympy's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from algrel.limits import check
from algrel.probability.polynomials import SymbolRing, expression, times
from algrel.probability.values import Value, as_sympy

_MOST_FACTORED = 500  # terms


class Ratios:
    """The field of some expressions. It counts the work that is done in it."""

    def __init__(self, expressions: Sequence[Any]) -> None:
        self.ring = SymbolRing([part for x in expressions for part in _parts(x)])
        self._work = 0

    def of(self, value: Value) -> Ratio:
        return self.reduced(*map(self.ring.element, _parts(value)))

    def product(self, a: Any, b: Any) -> Any:
        self._work += 20 + len(a) * len(b) // 2
        check("steps", self._work, "steps with rational functions", "Use fewer symbols.")
        return times(a, b)

    def reduced(self, top: Any, bottom: Any) -> Ratio:
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        return Ratio(self, top / common, bottom / common)


def _parts(value: Value) -> list[Any]:
    import sympy

    return [x.expand() for x in sympy.sympify(as_sympy(value)).as_numer_denom()]


@dataclass(frozen=True)
class Ratio:
    field: Ratios
    top: Any
    bottom: Any

    def __add__(self, other: Ratio) -> Ratio:
        product, common = self.field.product, self.bottom.gcd(other.bottom)
        own, theirs = self.bottom / common, other.bottom / common
        top = product(self.top, theirs) + product(other.top, own)
        return self.field.reduced(top, product(self.bottom, theirs))

    def __mul__(self, other: Ratio) -> Ratio:
        product = self.field.product
        return self.field.reduced(product(self.top, other.top), product(self.bottom, other.bottom))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * Ratio(self.field, other.bottom, other.top)

    def in_sympy(self) -> Any:
        return self._factored(self.top, self.bottom)

    def _factored(self, top: Any, bottom: Any) -> Any:
        import sympy

        number, factors = sympy.S.One, []
        for polynomial, sign in ((top, 1), (bottom, -1)):
            short = len(polynomial) <= _MOST_FACTORED
            content, found = polynomial.factor() if short else (1, [(polynomial, 1)])
            number *= sympy.sympify(as_sympy(content)) ** sign
            factors += [expression(x, self.field.ring.atoms) ** (sign * k) for x, k in found]
        return sympy.Mul(number, *factors)


def lowest_terms(value: Any) -> Any:
    """Of a sum of fractions."""
    import sympy

    terms = sympy.Add.make_args(value)
    field = Ratios(terms)
    return sum(map(field.of, terms), field.of(0)).in_sympy()
