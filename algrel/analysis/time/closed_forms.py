"""Moments of a lifetime in closed form. R is a polynomial in the laws, integrated term by term."""

from collections.abc import Callable, Sequence
from functools import cmp_to_key
from itertools import pairwise
from math import lcm
from typing import Any

import sympy
from flint import fmpq
from sympy.core.relational import Relational

from algrel.analysis.time.curves import as_cases, break_points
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
    table = _table(rows, lambda tail: tail.xreplace(powers).expand())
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


def piecewise_moment(
    diagram: Diagram, rows: Sequence[Row], moment: int, supports: Sequence[Any]
) -> Any:
    """For laws that are polynomials between break points, as uniform ones are; otherwise None.

    The order of the points must follow from the symbols' being positive, and from the `supports`,
    which are intervals that are not empty.
    """
    widths = {x: sympy.Dummy("width", positive=True) for x in supports if _is_open(x)}
    ends = {x.end: x.start + width for x, width in widths.items()}
    laws = {x: as_cases(x.xreplace(ends)) for row in rows for x in row.tails}
    if any(law.has(sympy.exp) for law in laws):
        return None
    points = _in_order({x for law in laws.values() for x in break_points(law)})
    check("steps", len(points) * diagram.size * 200, "steps to integrate each piece", ADVICE)
    pieces = []
    for start, stop in zip(points, [*points[1:], None]):
        inside = start + 1 if stop is None else (start + stop) / 2
        polynomials = {law: _piece(cases, inside) for law, cases in laws.items()}
        if None in polynomials.values():
            return None
        table = _table(rows, polynomials.__getitem__)
        survival = table.export(table.probability(diagram))
        if stop is None and survival != 0:
            return None if survival.has(TIME) else sympy.oo
        if stop is not None:
            area = sympy.Poly(moment * TIME ** (moment - 1) * survival, TIME).integrate()
            pieces.append(area.eval(stop) - area.eval(start))
    total = sympy.Add(*pieces).xreplace({width: x.end - x.start for x, width in widths.items()})
    return sympy.factor(total)


def _is_open(support: Any) -> bool:
    """Whether only the law itself says that the interval's end, a symbol, is after its start."""
    return bool(support.end.is_Symbol and _is_below(support.start, support.end) is None)


def _is_below(a: Any, b: Any) -> bool | None:
    found: bool | None = taken_as_positive(sympy.factor(b - a)).is_positive
    return found


def _in_order(points: set[Any]) -> list[Any]:
    """0, and the points after it."""
    distinct = sorted({sympy.expand(x) for x in points}, key=sympy.default_sort_key)
    later = [x for x in distinct if _is_below(0, x) is not False]
    found = [
        sympy.S.Zero,
        *sorted(later, key=cmp_to_key(lambda a, b: -1 if _is_below(a, b) else 1)),
    ]
    for a, b in pairwise(found):
        if not _is_below(a, b):
            raise InputError(
                f"the result depends on whether {show(a)} or {show(b)} is the later time: write "
                "the later one as the earlier plus a positive symbol"
            )
    return found


def _piece(law: Any, time: Any) -> Any:
    """The polynomial that the law is around a time, or None."""

    def settled(condition: Any) -> Any:
        below = _is_below(*(side.xreplace({TIME: time}) for side in condition.args))
        if below is None:
            return condition
        return condition.func(0, 1) if below else condition.func(1, 0)

    found = law.xreplace({x: settled(x) for x in law.atoms(Relational)})
    return found.expand() if found.is_polynomial(TIME) and not found.has(Relational) else None
