"""The mean time to failure: in closed form where the laws allow it, and otherwise by quadrature."""

from __future__ import annotations

from functools import partial
from typing import Any, cast

import numpy as np
import sympy

from algrel.algebra.vectors import whole_number
from algrel.aliases import Expr, Laws, Symbol
from algrel.analysis.time.closed_forms import weibull_moment
from algrel.analysis.time.curves import Curve, curve_of
from algrel.analysis.time.first_failure import FirstFailure, has_repair
from algrel.analysis.time.laws import (
    SLACK,
    TIME,
    WRONG_SENSE,
    Law,
    LawRows,
    for_each,
    law_entries,
    read_laws,
    symbolic_rows,
    symbols_in,
)
from algrel.analysis.time.lifetimes import Curves, reliability_at, subject
from algrel.analysis.time.moment_check import objection
from algrel.analysis.time.piecewise import piecewise_moment
from algrel.analysis.time.quadrature import Estimate, InfiniteError, lifetime_moment
from algrel.analysis.time.random_variables import supports_of
from algrel.attempts import attempt
from algrel.diagram.core import Diagram
from algrel.errors import InputError, InputTypeError
from algrel.formulas.law_code import in_floats
from algrel.limits import current, limits
from algrel.notes import warn
from algrel.probability.chains import Chain
from algrel.probability.laws import Lifetime, Standby
from algrel.probability.ratios import lowest_terms
from algrel.probability.values import is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem
from algrel.text import show

# With more terms than this, the exact value for decimal rates has thousands of digits.
_MOST_DECIMAL_TERMS = 500
_FEW_LAWS = 3
_IN_SYMBOLS = (
    "With symbols, the laws must all be exponential or Erlang, all Weibull with one shape, or "
    "piecewise sums of powers and exponentials."
)
_SAMPLES = [(0.25, 1.5), (2.0, 1.5), (0.75, 0.5), (8.0, 0.5), (0.01, 3.0)]  # a value, and a ratio
_ALL_TIMES = np.exp(np.arange(-40, 60, 0.25))
_MOST_MOMENT = 100


def mttf(
    system: CoherentSystem | Chain,
    survival: Laws | None = None,
    t: Symbol | None = None,
    level: int | None = None,
    moment: int = 1,
) -> Expr | float:
    """Find the mean time to failure, which is the integral of R(t) from 0 to infinity.

    Parameters
    ----------
    system
        The system, of either kind. A chain will do as well: it fails when it reaches its state 0.
    survival
        The components' laws, as in `reliability_over_time`; by default, those that the system
        carries. Their symbols are taken to be positive. If some are chains with repair, the mean is
        that of the time to the system's first failure, from when all are in their top states.
    t
        The symbol that stands for the time, if the laws have one.
    level
        The level to ask about. It may be left out if the system has only one.
    moment
        The power of the lifetime to average: 2 gives the mean of its square.

    Returns
    -------
    An exact sympy expression for exponential and Erlang laws, for Weibull laws with one shape, and
    for piecewise polynomial laws such as the uniform. Otherwise a float, with an `AlgrelWarning`
    that gives its estimated error. That includes scipy's distributions, Weibull laws with no symbol
    but the time, and decimal rates whose closed form would be very long. A closed form is checked
    against a numerical integral before it is returned. Under repair, the result is a float if a
    rate is one, and otherwise exact on a small system.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> t, rate = sympy.symbols("t rate")
    >>> ar.mttf(ar.examples.bridge(), sympy.exp(-rate * t), t)
    49/(60*rate)
    >>> shape = sympy.Symbol("k")
    >>> ar.mttf(ar.parallel(2), sympy.exp(-(t**shape)), t, moment=2)
    (2 - 1/2**(2/k))*gamma(1 + 2/k)
    >>> ar.mttf(ar.k_out_of_n(2, 3), ar.repairable(*sympy.symbols("a m")))
    (5*a + m)/(6*a**2)
    """
    raw, level = subject(system, level)
    moment = whole_number(moment, "the moment", 1, _MOST_MOMENT)
    if t is not None and not (is_sympy(t) and t.is_Symbol):
        raise InputTypeError(f"t must be a sympy symbol, not {show(t)}")
    if has_repair(entries := law_entries(raw, survival)):
        return cast(float, FirstFailure(raw, entries, t, level).moment(moment))
    return _of_lifetimes(raw, _read(raw, entries, t), level, moment)


def _of_lifetimes(raw: RawSystem, laws: LawRows, level: int, moment: int) -> Any:
    distinct = list({law for row in laws for law in row})
    numeric = not any(law.unknowns for law in distinct)
    curves = for_each(raw, laws, _checked_curve)

    def integral(at_a_point: LawRows) -> Estimate:
        return _integral(raw, level, moment, for_each(raw, at_a_point, curve_of))

    def closed() -> tuple[Any, str]:
        """The closed form, and the reason why it will not do, if there is one."""
        diagram = raw.ideal("paths", level).diagram
        supports = supports_of(dict.fromkeys(law.given for row in laws for law in row))
        value = _closed_form(raw, diagram, laws, moment, supports, numeric)
        if value is None:
            return None, "the laws are neither exponential nor piecewise polynomial"
        if (
            not numeric
            and value.is_finite is not False
            and any(isinstance(x.given, Standby) for x in distinct)
        ):
            value = attempt(partial(lowest_terms, value)) or value
        reason = objection(value, diagram, laws, moment, supports, integral)
        if reason and not numeric:
            raise InputError(f"{reason}, so it cannot be trusted: give numbers for the symbols")
        return value, reason

    reason = "a law is " + ("convolved" if any(x.units for x in distinct) else "one of scipy's")
    if all(law.survival is not None for law in distinct):
        found = attempt(closed) if numeric else closed()
        value, reason = found or (None, "the closed form has too many terms")
        if not reason:
            return value
    if not numeric:
        try:
            for_each(raw, laws, curve_of)  # which names the symbols
        except InputError as refusal:
            raise InputError(f"{refusal}. {_IN_SYMBOLS}") from None
    value, error = _integral(raw, level, moment, cast(Curves, curves))
    what = "the MTTF" if moment == 1 else f"moment {moment}"
    message = f"{what} was integrated numerically, since {reason}; estimated error {error:.1e}"
    warn(message)
    return value


def _integral(system: RawSystem, level: int, moment: int, curves: Curves) -> Estimate:
    each = list({curve: None for row in curves for curve in row})
    value, error = lifetime_moment(partial(reliability_at, system, level, curves), each, moment)
    return Estimate(value, error + moment * value * sum(x.error for row in curves for x in row))


def _read(system: RawSystem, survival: object, t: Any) -> LawRows:
    laws = read_laws(system, survival, TIME if t is None else t)
    distinct = {law: None for row in laws for law in row}
    for law in distinct:
        if t is None and symbols_in([law.given]):
            raise InputError(f"say which symbol of {show(law.given)} is the time: pass t")
    if laws and all(law.is_constant for law in distinct):
        if any(isinstance(law.given, Lifetime) for law in distinct):
            raise InfiniteError("the MTTF is infinite: no component fails")
        raise InputError(
            f"no law depends on the time {t or 't'}: for a failure rate r, pass exp(-r*t)"
        )
    return laws


def _checked_curve(law: Law) -> Curve | None:
    """The integral takes in all times, so a law of numbers must hold at all of them."""
    if law.unknowns:
        _check_somewhere(law)
        return None
    curve = curve_of(law)
    curve.chances(np.ones(1) if law.survival is None else _ALL_TIMES)
    return curve


def _check_somewhere(law: Law) -> None:
    """Refuse a law whose shape is a symbol, if it is no survival function at a few samples."""
    symbols, times = sorted(law.unknowns, key=str), np.append(0, np.exp(np.arange(-8, 8, 0.5)))
    shapes = [power.exp for power in law.survival.atoms(sympy.Pow) if power.base.has(TIME)]
    if not any(shape.has(*symbols) for shape in shapes) or law.survival.has(
        sympy.Piecewise, sympy.Max, sympy.Min
    ):
        return
    survival = law.in_time(TIME)
    for first, ratio in _SAMPLES:
        with np.errstate(all="ignore"):
            try:
                values = {x: first * ratio**i for i, x in enumerate(symbols)}
                found = in_floats(survival, {TIME: times, **values})
            except InputError:  # a function that floats lack
                return
        if not (
            (found < -SLACK).any() or (found > 1 + SLACK).any() or (np.diff(found) > SLACK).any()
        ):
            return
    raise InputError(f"{show(law.given)} rises, or leaves [0, 1]: {WRONG_SENSE}")


def _closed_form(
    system: RawSystem,
    diagram: Diagram,
    laws: LawRows,
    moment: int,
    supports: list[Any],
    numeric: bool,
) -> Any:
    """Where the laws are many and quadrature can take over, this gets a share of the budgets."""
    budgets = current()
    most, terms = budgets.sympy_terms, budgets.terms
    if numeric and len({law for row in laws for law in row}) > _FEW_LAWS:
        terms //= 20
    if numeric and any(law.parameters.has_floats for row in laws for law in row):
        most = min(most, _MOST_DECIMAL_TERMS)
    rows = symbolic_rows(system, laws, TIME)
    with limits(terms=terms):
        found = weibull_moment(diagram, rows, moment, most, any_shape=not numeric)
        if found is not None:
            return found
        return piecewise_moment(diagram, rows, moment, supports, any_term=not numeric)
