"""The mean time to failure: in closed form for exponential laws, and otherwise by quadrature."""

from __future__ import annotations

import warnings
from math import factorial, lcm
from typing import Any

import numpy as np

from algrel.aliases import Expr, Laws, Symbol
from algrel.analysis.time.laws import (
    as_curves,
    as_expression,
    check_survival,
    each_law,
    is_frozen,
    performance_components,
)
from algrel.analysis.time.lifetimes import table_at
from algrel.diagram.core import Array, Diagram
from algrel.errors import AlgrelWarning, InputError, InputTypeError, LimitError
from algrel.limits import check, current, limits
from algrel.probability.rows import Row
from algrel.probability.tables import Symbols
from algrel.probability.values import Kind, as_sympy, is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def mttf(
    system: CoherentSystem, survival: Laws, t: Symbol | None = None, level: int | None = None
) -> Expr | float:
    """The integral of R(t) from 0 to infinity; `survival` is as in `reliability_over_time`.

    For exponential laws, and sums of t^k exp(-rate t) such as Erlang's, it is an exact sympy
    expression; symbolic rates are taken to be positive. Otherwise it is a float, and an
    `AlgrelWarning` says so and gives the estimated error. `t` is the time's symbol, if any.

    >>> import algrel as ar
    >>> import sympy
    >>> t, rate = sympy.symbols("t rate")
    >>> ar.mttf(ar.examples.bridge(), sympy.exp(-rate * t), t)
    49/(60*rate)
    """
    import sympy

    raw = raw_system(system)
    diagram = raw.ideal("paths", level).diagram
    if t is not None and not (is_sympy(t) and t.is_Symbol):
        raise InputTypeError(f"t must be a sympy symbol, not {show(t)}")
    given = [law for row in each_law(raw, survival, lambda law: law) for law in row]
    if t is None:
        for law in given:
            if (
                is_sympy(law)
                and law.free_symbols
                and not any(hasattr(x, "pspace") for x in law.free_symbols)
            ):
                raise InputError(f"say which symbol of {show(law)} is the time: pass t")
        t = sympy.Dummy("t")
    reason = "the laws are not all exponential sympy expressions"
    if not any(map(is_frozen, given)):
        laws = each_law(raw, survival, lambda law: as_expression(law, t))
        rows = performance_components(raw).rows(laws)
        numeric = all(law.free_symbols <= {t} for row in laws for law in row)
        if laws and not any(law.has(t) for row in laws for law in row):
            raise InputError(
                f"no law depends on the time {t}: for a failure rate r, pass exp(-r*t)"
            )
        each_law(raw, survival, lambda law: _check_everywhere(as_expression(law, t), t))
        try:
            with limits(terms=current().terms // (20 if numeric else 1)):
                if (value := _closed_form(diagram, rows, t)) is not None:
                    return value
        except LimitError:
            if not numeric:
                raise
            reason = "the closed form has too many terms"
    value, error = _by_quadrature(raw, diagram, each_law(raw, survival, lambda x: as_curves(x, t)))
    message = f"the MTTF was integrated numerically, since {reason}; estimated error {error:.1e}"
    warnings.warn(message, AlgrelWarning, stacklevel=2)
    return value


def _check_everywhere(law: Any, t: Any) -> None:
    """The integral takes in all times, so a law must hold at all of them."""
    if law.free_symbols == {t} and law.func.__name__ != "exp":
        times = np.exp(np.arange(-40, 60, 0.25))
        with np.errstate(all="ignore"):
            check_survival(as_curves(law, t).survival(times) + np.zeros(len(times)), times)


def _closed_form(diagram: Diagram, rows: tuple[Row, ...], t: Any) -> Any:
    """R is a polynomial in t and a few exp(-rate t), and each term has a known integral."""
    import sympy

    exponentials = {e for row in rows for x in row.tails for e in x.atoms(sympy.exp) if e.has(t)}
    rates = {e: sympy.expand(-e.exp / t) for e in sorted(exponentials, key=sympy.default_sort_key)}
    for exponential, rate in rates.items():
        if rate.has(t):
            return None
        if rate.is_positive is False:
            raise InputError(f"{show(exponential)} does not decay: it is no survival function")
    # Rates that are rational multiples of each other become powers of one variable, so that
    # equal totals merge during the fold.
    parts = {e: rate.as_coeff_Mul(rational=True) for e, rate in rates.items()}
    parts = {e: (abs(c), base * sympy.sign(c)) for e, (c, base) in parts.items()}
    scale = {
        base: lcm(*(int(c.q) for c, b in parts.values() if b == base)) for _, base in parts.values()
    }
    variables = {base: sympy.Dummy() for base in scale}
    powers = {e: variables[base] ** (c * scale[base]) for e, (c, base) in parts.items()}
    units = {variable: base / scale[base] for base, variable in variables.items()}
    fresh = {
        id(row): Row(row.masses, tuple(x.xreplace(powers).expand() for x in row.tails), Kind.SYMPY)
        for row in {id(row): row for row in rows}.values()
    }
    table = Symbols([fresh[id(row)] for row in rows], Kind.SYMPY)
    atoms = table.ring.atoms
    if any(atom != t and atom not in units and atom.has(t, *units) for atom in atoms):
        return None

    polynomial = table.probability(diagram)
    check("sympy_terms", len(polynomial), "terms of the closed form", "Use fewer distinct rates.")
    terms = []
    for exponents, coefficient in polynomial.terms():
        power = {atom: int(e) for atom, e in zip(atoms, exponents) if e}
        rate = sympy.Add(*(units[x] * e for x, e in power.items() if x in units))
        if rate == 0:  # the system may never fail
            return sympy.oo
        k = power.get(t, 0)
        constant = sympy.Mul(*(x**e for x, e in power.items() if x != t and x not in units))
        terms.append(as_sympy(coefficient) * constant * factorial(k) / rate ** (k + 1))
    return sympy.Add(*terms)


def _by_quadrature(system: RawSystem, diagram: Diagram, curves: list[Any]) -> tuple[float, float]:
    """The integral and its error. In u = log t, lifetimes of any scale look alike."""
    from scipy.integrate import cubature

    def integrand(u: Array) -> Array:
        times = np.exp(u.ravel())
        values: Array = table_at(system, curves, times).probability(diagram) * times
        return values

    scan = np.arange(-70.0, 100.0)
    heights = integrand(scan)
    if not heights.any():
        return 0.0, 0.0
    if heights[-1] > 1e-12 * heights.max():
        raise InputError("the MTTF is infinite, or R(t) falls too slowly to integrate numerically")
    inside = scan[heights > 1e-17 * heights.max()]
    pieces = [
        cubature(
            integrand, [u], [u + 1], rtol=1e-11, atol=1e-14 * heights.max(), max_subdivisions=200
        )
        for u in np.arange(inside[0], inside[-1] + 1)
    ]
    return float(sum(p.estimate for p in pieces)), float(sum(p.error for p in pieces))
