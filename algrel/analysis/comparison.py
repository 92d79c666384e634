"""Where one design beats another, proved by isolating the real roots of their difference."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq, fmpz_poly

from algrel import text
from algrel.aliases import Expr, Real
from algrel.analysis.polynomial import in_flint, polynomial
from algrel.errors import InputError
from algrel.probability.precision import precision
from algrel.probability.values import dyadic
from algrel.systems.model import read_amount
from algrel.systems.system import CoherentSystem


class _Root(NamedTuple):
    low: fmpq
    high: fmpq
    multiplicity: int
    exact: Any


def _roots(whole: fmpz_poly) -> list[_Root]:
    """The roots strictly between 0 and 1, in order, in intervals that do not touch."""
    factors: list[tuple[Any, int]] = [(f, m) for f, m in whole.factor()[1] if f(0) and f(1)]
    bits = 64
    while True:
        with precision(bits):
            found = [
                (dyadic(ball.lower()), dyadic(ball.upper()), multiplicity, factor, index)
                for factor, multiplicity in factors
                for index, ball in enumerate(
                    sorted(z.real for z, _ in factor.complex_roots() if z.imag.is_zero())
                )
            ]
        found = sorted(
            (root for root in found if root[1] >= 0 and root[0] <= 1), key=lambda r: r[0]
        )
        ends = [fmpq(0), *(end for root in found for end in root[:2]), fmpq(1)]
        if all(a < b for a, b in zip(ends[::2], ends[1::2])):
            return [_Root(low, high, m, _algebraic(f, i)) for low, high, m, f, i in found]
        bits *= 2


def _algebraic(factor: fmpz_poly, index: int) -> Any:
    """The index-th real root of an irreducible polynomial; in radicals if they are simple."""
    import sympy

    poly = sympy.Poly([int(c) for c in factor.coeffs()[::-1]], sympy.Symbol("p"))
    return sympy.rootof(poly, index, radicals=True)


class Region(NamedTuple):
    start: Expr
    stop: Expr
    better: str


@dataclass(frozen=True, repr=False)
class Comparison:
    """A comparison says for which p each of two systems is the more reliable.

    `compare` returns one. All its numbers are exact sympy numbers.

    Attributes
    ----------
    crossings
        The values of p at which the better system changes.
    touches
        The values of p at which the two are equal, but the better one does not change.
    regions
        Triples (start, stop, better) that cover 0 < p < 1, where better is "first", "second" or
        "neither".
    difference
        The first reliability minus the second, as a polynomial in p.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.compare(ar.k_out_of_n(2, 3), ar.series(1))
    0 < p < 0.5: the second is more reliable
    0.5 < p < 1: the first is more reliable
    """

    crossings: tuple[Expr, ...]
    touches: tuple[Expr, ...]
    regions: tuple[Region, ...]
    difference: Expr
    _decimals: tuple[str, ...]

    def __repr__(self) -> str:
        verdicts = [
            "they are equally reliable" if better == "neither" else f"the {better} is more reliable"
            for *_, better in self.regions
        ]
        lines = [f"{a} < p < {b}: {v}" for (a, b), v in zip(pairwise(self._decimals), verdicts)]
        if self.touches:
            lines.append(f"but for {text.plural(len(self.touches), 'point')} where they touch")
        return "\n".join(lines)


def compare(
    first: CoherentSystem, second: CoherentSystem, level: int | tuple[int, int] | None = None
) -> Comparison:
    """Find where each of two systems is the more reliable, if all components work with one p.

    The answer is proved, by isolating the real roots of the difference of the two polynomials.

    Parameters
    ----------
    first, second
        Two systems of binary components.
    level
        One level for both systems, or a pair of levels.

    Returns
    -------
    A `Comparison`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.compare(ar.examples.bridge(), ar.series(1)).crossings
    (1/2,)
    """
    import sympy

    levels = level if isinstance(level, tuple) and len(level) == 2 else (level, level)
    a, b = polynomial(first, levels[0]), polynomial(second, levels[1])
    difference = in_flint(a) - in_flint(b)
    roots = _roots(difference) if difference else []
    crossings = [root for root in roots if root.multiplicity % 2]
    sign = difference(roots[0].low / 2 if roots else fmpq(1, 2))
    names = ("neither", "neither") if not sign else ("first", "second")[:: 1 if sign > 0 else -1]
    ends = [sympy.Integer(0), *(root.exact for root in crossings), sympy.Integer(1)]
    return Comparison(
        tuple(ends[1:-1]),
        tuple(root.exact for root in roots if not root.multiplicity % 2),
        tuple(Region(x, y, names[i % 2]) for i, (x, y) in enumerate(pairwise(ends))),
        a.in_p() - b.in_p(),
        ("0", *(f"{float(root.low):.12g}" for root in crossings), "1"),
    )


def required_reliability(system: CoherentSystem, target: Real, level: int | None = None) -> Expr:
    """Find how reliable identical components must be for the system to meet a target.

    Parameters
    ----------
    system
        A system of binary components.
    target
        The reliability that the system must reach.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The least probability of working that is enough, as an exact sympy number.

    Examples
    --------
    >>> import algrel as ar
    >>> p = ar.required_reliability(ar.parallel(2), "0.98")
    >>> p, round(float(p), 4)
    (1 - sqrt(2)/10, 0.8586)
    """
    import sympy

    goal = read_amount(target, "the target")
    if not 0 <= goal <= 1:
        raise InputError(f"the target {text.show(target)} is outside [0, 1]")
    shortfall = in_flint(polynomial(system, level)) * goal.denominator - goal.numerator
    if shortfall(1) < 0:
        raise InputError(f"the system never works, so it cannot reach {text.show(target)}")
    if shortfall(0) >= 0 or shortfall(1) == 0:
        return sympy.Integer(int(shortfall(0) < 0))
    return _roots(shortfall)[0].exact
