"""Moments of a lifetime in closed form. R is a polynomial in the laws, integrated term by term."""

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

import sympy
from flint import fmpq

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


def taken_as_positive(expression: Any) -> Any:
    """Symbols in a law are positive, unless they say otherwise."""
    plain = [x for x in expression.free_symbols if x.is_positive is None]
    return expression.xreplace({x: sympy.Dummy(positive=True) for x in plain})


def _table(rows: Sequence[Row], rewrite: Callable[[Any], Any]) -> Symbols:
    distinct = {id(row): row for row in rows}
    fresh = {
        key: Row(row.masses, tuple(map(rewrite, row.tails)), Kind.SYMPY)
        for key, row in distinct.items()
    }
    return Symbols([fresh[id(row)] for row in rows], Kind.SYMPY)


def _rates(rows: Sequence[Row]) -> dict[Any, Any] | None:
    """For each exp(-rate t) in the laws, its rate; None if some exponential is of another kind."""
    found = {e for row in rows for x in row.tails for e in x.atoms(sympy.exp) if e.has(TIME)}
    rates = {e: sympy.expand(-e.exp / TIME) for e in sorted(found, key=sympy.default_sort_key)}
    if any(rate.has(TIME) for rate in rates.values()):
        return None
    for exponential, rate in rates.items():
        if taken_as_positive(rate).is_positive is False:
            shown = show(exponential.xreplace({TIME: sympy.Symbol("t")}))
            raise InputError(f"{shown} does not decay: it is no survival function")
    return rates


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


def exponential_moment(diagram: Diagram, rows: Sequence[Row], moment: int, most: int) -> Any:
    """For laws that are sums of t^k exp(-rate t), in at most so many terms; otherwise None."""
    if (rates := _rates(rows)) is None:
        return None
    powers, units = _as_powers(rates)
    table = _table(rows, lambda tail: tail.xreplace(powers).expand())
    atoms = table.ring.atoms
    if any(atom != TIME and atom not in units and atom.has(TIME, *units) for atom in atoms):
        return None
    polynomial = table.probability(diagram)
    with limits(sympy_terms=most):
        check("sympy_terms", len(polynomial), "terms of the closed form", ADVICE)
    terms = []
    for exponents, coefficient in polynomial.terms():
        power = {atom: int(e) for atom, e in zip(atoms, exponents) if e}
        rate = sympy.Add(*(units[x] * e for x, e in power.items() if x in units))
        if rate == 0:  # the system may never fail
            return sympy.oo
        order = moment + power.get(TIME, 0)
        constant = sympy.Mul(*(x**e for x, e in power.items() if x != TIME and x not in units))
        terms.append(as_sympy(coefficient) * constant * moment * sympy.gamma(order) / rate**order)
    return _sum(terms)


def _sum(terms: list[Any]) -> Any:
    """sympy adds long fractions one by one, and FLINT in a balanced tree."""
    fractions = [fmpq(int(term.p), int(term.q)) for term in terms if term.is_Rational]
    rest = [term for term in terms if not term.is_Rational]
    return sympy.Add(as_sympy(added([fmpq(0), *fractions])), *rest)
