"""Barlow and Proschan's importance: the chance that a component's failure is the system's."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
import sympy
from scipy.integrate import quad_vec

from algrel.aliases import Expr, Laws, Name, Symbol
from algrel.analysis.time.closed_forms import weibull_moment
from algrel.analysis.time.curves import LATEST, curve_of
from algrel.analysis.time.laws import TIME, LawRows, for_each, read_laws
from algrel.analysis.time.lifetimes import Curves, failure_densities, reliability_at
from algrel.attempts import attempt
from algrel.diagram.core import Array, Diagram
from algrel.errors import InputError
from algrel.limits import current
from algrel.notes import warn
from algrel.probability.ratios import lowest_terms
from algrel.probability.values import read_times
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show

_MOST_EXACT_WORK = 3000  # terms of the closed forms of laws in numbers, over all components


def barlow_proschan(
    system: CoherentSystem,
    laws: Laws | None = None,
    t: Symbol | float | None = None,
    level: int | None = None,
) -> dict[Name, Expr | float]:
    """Find, for each component, the probability that its failure is what makes the system fail.

    Unlike the measures of `importance`, it is about the whole life, and the shares sum to 1. They
    are given that the system works at first and does fail.

    Parameters
    ----------
    system
        The system, of either kind.
    laws
        The components' lifetime laws, as in `reliability_over_time`, without repair.
    t
        The symbol that stands for the time in the laws. Or a time, to count only the failures
        before it.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A dictionary from each component to its share. Over the whole life the shares are exact if the
    components are binary and all alike, all exponential, or all Weibull with one shape. Otherwise
    they are floats, and an `AlgrelWarning` gives their estimated error.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.barlow_proschan(ar.series("a", ar.parallel("b", "c")), ar.exponential(1))
    {'a': 2/3, 'b': 1/6, 'c': 1/6}

    References
    ----------
    Barlow and Proschan (1975), *Importance of system components and fault tree events*.
    """
    raw = raw_system(system)
    level, symbol = raw.level(level), t if isinstance(t, sympy.Symbol) else None
    until = read_times(math.inf if t is None or symbol is not None else t)
    if until.ndim or not until:
        raise InputError(f"t must be the time's symbol, or one time above 0, not {show(t)}")
    diagram, read = raw.ideal("paths", level).diagram, read_laws(raw, laws, symbol)
    if not diagram.layers or all(law.is_constant for row in read for law in row):
        raise InputError(
            "the system never fails in time: for a failure rate r, pass exponential(r)"
        )
    if until == math.inf and (rates := _rates(read)) is not None:
        if any(rate.free_symbols for rate in rates):
            return dict(zip(raw.names, _exact(raw, diagram, rates, current().sympy_terms)))
        most = _MOST_EXACT_WORK // len(rates) if len(set(rates)) > 1 else current().sympy_terms
        if found := attempt(lambda: _exact(raw, diagram, rates, most), terms=current().terms // 50):
            return dict(zip(raw.names, found))
    return dict(
        zip(raw.names, _integrated(raw, level, for_each(raw, read, curve_of), float(until)))
    )


def _rates(laws: LawRows) -> list[Any] | None:
    """The rates of the components on a clock that makes them all exponential, if there is one."""
    if any(len(row) > 1 or row[0].is_constant for row in laws):
        return None
    distinct = {law: law.in_time(TIME) for (law,) in laws if law.survival is not None}
    if len(set(laws)) == 1 and not laws[0][0].unknowns:
        ends = curve_of(laws[0][0]).chances(np.array([0, LATEST]))[0]
        return [sympy.S.One] * len(laws) if ends[0] == 1 and ends[1] < 1e-30 else None
    if len(distinct) < len(set(laws)) or any(x.func is not sympy.exp for x in distinct.values()):
        return None
    exposures = {
        law: sympy.expand_power_base(-x.exp, force=True).as_independent(TIME, as_Add=False)
        for law, x in distinct.items()
    }
    clocks = {clock for _, clock in exposures.values()}
    if len(clocks) > 1 or clocks.pop().as_base_exp()[0] != TIME:
        return None
    rates = [exposures[law][0] for (law,) in laws]
    return rates if all(x.is_Rational or x.free_symbols for x in rates) else None


def _exact(system: RawSystem, diagram: Diagram, rates: list[Any], most: int) -> list[Any]:
    """A share is the rate times the mean time for which the component works and is critical."""
    components = replace(system.components, failure=False)
    laws = {rate: sympy.exp(-rate * TIME) for rate in rates}
    rows, dead = components.rows([laws[x] for x in rates]), components.row(0, sympy.S.Zero)
    whole = weibull_moment(diagram, rows, 1, most, any_shape=False)
    shares = []
    for i, rate in enumerate(rates):
        without = weibull_moment(diagram, (*rows[:i], dead, *rows[i + 1 :]), 1, most, False) or 0
        parts = (*sympy.Add.make_args(whole), *(-x for x in sympy.Add.make_args(sympy.S(without))))
        shares.append(lowest_terms(sympy.Add(*(rate * x for x in parts))))
    return shares


def _integrated(system: RawSystem, level: int, curves: Curves, until: float) -> list[float]:
    diagram = system.ideal("paths", level).diagram
    each = {curve for row in curves for curve in row}
    quantiles = np.unique(np.concatenate([curve.quantiles for curve in each]))
    stop = min(until, quantiles[-1] * 4)
    start = min(quantiles[0], stop) * 1e-12
    marks = [*np.quantile(quantiles, np.linspace(0, 1, 12)), *(x for c in each for x in c.breaks())]

    def densities(logarithm: float) -> Array:
        time = np.exp([logarithm])
        return np.asarray(failure_densities(system, diagram, curves, time)[:, 0] * time)

    points = np.log([x for x in marks if start < x < stop])
    shares, error = quad_vec(
        densities, math.log(start), math.log(stop), 1e-300, 1e-10, "max", limit=300, points=points
    )
    first, last = reliability_at(system, level, curves, np.array([0, stop]))
    if not (total := shares.sum()) > 0:
        raise InputError(
            "the system does not fail" + f" by the time {until:g}" * (until < math.inf)
        )
    if not abs(first - last - total) < 1e-6:
        raise InputError("a law jumps, so that components may fail together: none is the cause")
    error = max(error / total, abs(first - last - total), 1e-12)
    warn(f"the shares were integrated numerically; estimated error {error:.1e}")
    return [float(share / total) for share in shares]
