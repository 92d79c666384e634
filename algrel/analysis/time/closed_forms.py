"""Moments of a lifetime in closed form. R is a polynomial in the laws, integrated term by term."""

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

import sympy
from flint import fmpq

from algrel.analysis.time.breaks import taken_as_positive
from algrel.analysis.time.laws import TIME
from algrel.diagram.core import Diagram
from algrel.errors import InputError
from algrel.limits import check, limits
from algrel.probability.polynomials import added
from algrel.probability.rows import Row
from algrel.probability.tables import Symbols
from algrel.probability.values import Kind, as_sympy
from algrel.text import show

ADVICE = "Use fewer distinct rates, or give numbers for them."

_MOST_TIDIED = 200  # terms


def rewritten_table(rows: Sequence[Row], rewrite: Callable[[Any], Any]) -> Symbols:
    distinct = {id(row): row for row in rows}
    fresh = {
        key: Row(row.masses, tuple(map(rewrite, row.tails)), Kind.SYMPY)
        for key, row in distinct.items()
    }
    return Symbols([fresh[id(row)] for row in rows], Kind.SYMPY)


def _rates(rows: Sequence[Row]) -> tuple[dict[Any, Any], Any] | None:
    """For each exp(-rate t^shape) in the laws its rate, and the shape if they all have the same."""
    found = {e for row in rows for x in row.tails for e in x.atoms(sympy.exp) if e.has(TIME)}
    rates, shapes = {}, set()
    for exponential in sorted(found, key=sympy.default_sort_key):
        exposure = sympy.factor_terms(sympy.expand_power_base(-exponential.exp, force=True))
        rate, power = sympy.powsimp(exposure, combine="exp").as_independent(TIME, as_Add=False)
        base, shape = power.as_base_exp()
        if base != TIME or shape.has(TIME) or not taken_as_positive(shape).is_positive:
            return None
        rate = rate if shape == 1 else sympy.powdenest(rate, force=True)
        rates[exponential] = sympy.expand(rate, power_base=False, power_exp=False)
        shapes.add(shape)
    for exponential, rate in rates.items():
        if taken_as_positive(rate).is_positive is False:
            shown = show(exponential.xreplace({TIME: sympy.Symbol("t")}))
            raise InputError(f"{shown} does not decay: it is no survival function")
    return (rates, shapes.pop()) if len(shapes) == 1 else None


def _as_powers(rates: dict[Any, Any]) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Each exponential as a power of a new variable, and each such variable's own rate.

    Rates that are rational multiples of each other share a variable, so that equal totals merge
    during the fold.
    """
    parts = {e: rate.as_coeff_Mul(rational=True) for e, rate in rates.items()}
    parts = {e: (abs(c), base * sympy.sign(c)) for e, (c, base) in parts.items()}
    scales: dict[Any, int] = {}
    for c, base in parts.values():
        scales[base] = lcm(scales.get(base, 1), int(c.q))
    variables = {base: sympy.Dummy() for base in scales}
    powers = {e: variables[base] ** (c * scales[base]) for e, (c, base) in parts.items()}
    return powers, {variable: base / scales[base] for base, variable in variables.items()}


def weibull_moment(
    diagram: Diagram, rows: Sequence[Row], moment: int, most: int, any_shape: bool
) -> Any:
    """For laws that are sums of t^k exp(-rate t^shape) with one shape; otherwise None.

    It has at most so many terms. Unless `any_shape`, the shape must be 1.
    """
    if (found := _rates(rows)) is None or not (any_shape or found[1] == 1):
        return None
    rates, shape = found
    powers, units = _as_powers(rates)
    table = rewritten_table(rows, lambda tail: tail.xreplace(powers).expand())
    atoms = table.ring.atoms
    if any(atom != TIME and atom not in units and atom.has(TIME, *units) for atom in atoms):
        return None
    with limits(sympy_terms=most):
        polynomial = table.probability(diagram)
        check("sympy_terms", len(polynomial), "terms of the closed form", ADVICE)
    terms: dict[int, list[Any]] = {}  # by the power of t that is integrated
    for exponents, coefficient in polynomial.terms():
        power = {atom: int(e) for atom, e in zip(atoms, exponents) if e}
        rate = sympy.Add(*(units[x] * e for x, e in power.items() if x in units))
        if rate == 0:  # the system may never fail
            return sympy.oo
        order = moment + power.get(TIME, 0)
        constant = sympy.Mul(*(x**e for x, e in power.items() if x != TIME and x not in units))
        term = as_sympy(coefficient) * constant * _power(rate, -sympy.S(order) / shape)
        terms.setdefault(order, []).append(term)
    weights = {k: sympy.Rational(moment, k) * sympy.gamma(1 + sympy.S(k) / shape) for k in terms}
    return sympy.Add(
        *(weights[order] * _tidied(_sum(found), shape) for order, found in terms.items())
    )


def _power(rate: Any, exponent: Any) -> Any:
    """With a scale taken out of its own power, so that ((1/a)^k)^(-1/k) is a."""
    if exponent.is_Integer:
        return rate**exponent
    count, unit = rate.as_coeff_Mul(rational=True)
    if unit.is_Add:
        return rate**exponent
    return count**exponent * sympy.powdenest(unit**exponent, force=True)


def _tidied(total: Any, shape: Any) -> Any:
    return total if shape == 1 or len(total.args) > _MOST_TIDIED else sympy.factor_terms(total)


def _sum(terms: list[Any]) -> Any:
    """sympy adds long fractions one by one, and FLINT in a balanced tree."""
    fractions = [fmpq(int(term.p), int(term.q)) for term in terms if term.is_Rational]
    rest = [term for term in terms if not term.is_Rational]
    return sympy.Add(as_sympy(added([fmpq(0), *fractions])), *rest)
