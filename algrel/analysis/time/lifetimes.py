"""Reliability and hazard as functions of time."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

import numpy as np

from algrel.aliases import Laws, Result, Symbol, Times
from algrel.analysis.importance import birnbaum
from algrel.analysis.time.curves import Curve, curve_of
from algrel.analysis.time.laws import SLACK, about, for_each, read_laws, symbolic_rows
from algrel.diagram.core import Array, Diagram
from algrel.diagram.folds.gradient import powers_of
from algrel.errors import InputError
from algrel.notes import warn
from algrel.probability.rows import Row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, is_sympy, read_times
from algrel.systems.planner import answer
from algrel.systems.questions import Chance
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

Curves = list[tuple[Curve, ...]]

# Times that close in on 0, evenly in their logarithms.
_NEAR_ZERO = np.array([1e-120, 1e-180, 1e-240])


def _is_symbol(t: Any) -> bool:
    return is_sympy(t) and t.is_Symbol


def _row_at(curves: tuple[Curve, ...], times: Array) -> Row:
    """Each mass is a difference of survivals or of failures, whichever are the smaller."""
    chances = [curve.chances(times) for curve in curves]
    masses = [chances[0][1]]
    for k, ((working, failed), (better, worse)) in enumerate(pairwise(chances), 1):
        mass = np.where(working < worse, working - better, worse - failed)
        if (mass < -SLACK).any():
            raise InputError(
                f"at t = {times[mass.argmin()]:.3g}, law {k + 1} is above law {k}: a better state "
                "cannot be kept for longer than a worse one"
            )
        masses.append(np.maximum(mass, 0))
    tails = [working for working, _ in chances]
    return Row((*masses, tails[-1]), (np.ones(len(times)), *tails), Kind.ARRAY)


def table_at(system: RawSystem, curves: Curves, times: Array) -> Table:
    """The table of performance states at these times, which are a flat array."""
    rows: dict[int, Row] = {}
    for name, own in zip(system.names, curves):
        if id(own) not in rows:
            with about(name):
                rows[id(own)] = _row_at(own, times)
    return table_of([rows[id(own)] for own in curves], Kind.ARRAY if rows else Kind.FLOAT)


def _reliability(system: RawSystem, table: Table, level: int) -> Value:
    """From a table of performance states, in either kind of system."""
    paths, level = system.facing("paths", level)
    question = Chance(table, level, inside=True)
    return answer(paths.routes(question), question).value


def reliability_at(system: RawSystem, level: int, curves: Curves, times: Array) -> Array:
    """R at a flat array of times, a few at a time if the laws are many."""
    batch = max(4_000_000 // (1 + len(set(map(id, curves)))), 1)
    found = np.empty(len(times))
    for start in range(0, len(times), batch):
        part = slice(start, start + batch)
        found[part] = _reliability(system, table_at(system, curves, times[part]), level)
    return found


def reliability_over_time(
    system: CoherentSystem, survival: Laws, t: Symbol | Times, level: int | None = None
) -> Result:
    """Find the probability R(t) that a system without repair still works at the time t.

    Parameters
    ----------
    system
        The system, of either kind.
    survival
        The components' lifetime laws: one for all, a sequence, or a mapping by name. A law is a
        sympy expression in t, a `sympy.stats` variable, a frozen scipy distribution or a chain
        without repair. It gives the probability of still working, in either kind of system. A
        multi-state component takes a row of laws: for each k, that of the time for which it stays k
        or more steps above its worst state.
    t
        A sympy symbol, a time, or an array of times. With numbers, the laws may have only one
        symbol among them, which stands for the time.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A sympy expression if `t` is a symbol, and otherwise a float or an array of floats.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> t = sympy.Symbol("t")
    >>> ar.reliability_over_time(ar.parallel(2), sympy.exp(-t), t)
    2*exp(-t) - exp(-2*t)
    >>> round(ar.reliability_over_time(ar.series(1), sympy.exp(-0.0012345 * t), 500), 6)
    0.539426
    """
    raw = raw_system(system)
    level = raw.level(level)
    if _is_symbol(t):
        table = table_of(symbolic_rows(raw, read_laws(raw, survival, t), t), Kind.SYMPY)
        return _reliability(raw, table, level)
    times = read_times(t)
    laws = read_laws(raw, survival, None)
    if laws and all(law.is_constant for row in laws for law in row):
        message = "no law depends on the time: for a failure rate r, pass exp(-r*t)"
        warn(message)
    curves = for_each(raw, laws, curve_of)
    return _shaped(reliability_at(raw, level, curves, times.ravel()), times)


def _shaped(values: Array, times: Array) -> Value:
    return values.reshape(times.shape) if times.ndim else float(values[0])


def hazard(
    system: CoherentSystem, survival: Laws, t: Symbol | Times, level: int | None = None
) -> Result:
    """Find the system's failure rate -R'(t)/R(t), where R(t) is its reliability over time.

    Parameters
    ----------
    system
        The system, of either kind.
    survival
        The components' lifetime laws, as in `reliability_over_time`.
    t
        A sympy symbol, a time, or an array of times. At the time 0 the rate is the limit from
        above, which may be infinite.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A sympy expression if `t` is a symbol, and otherwise a float or an array of floats.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> t, rate = sympy.symbols("t rate")
    >>> ar.hazard(ar.series(3), sympy.exp(-rate * t), t)
    3*rate
    """
    if _is_symbol(t):
        reliability: Value = reliability_over_time(system, survival, t, level)
        if reliability == 0:
            raise InputError("the hazard is 0/0: the system never works")
        return -reliability.diff(t) / reliability
    raw, times = raw_system(system), read_times(t)
    diagram = raw.ideal("paths", level).diagram
    curves = for_each(raw, read_laws(raw, survival, None), curve_of)
    flat = times.ravel()
    rates = _hazard_at(raw, diagram, curves, flat)
    if (at_zero := np.isnan(rates) & (flat == 0)).any():
        rates[at_zero] = _limit(*_hazard_at(raw, diagram, curves, _NEAR_ZERO))
    if (unknown := np.isnan(rates)).any():
        raise InputError(
            f"the hazard has no value at t = {flat[unknown][0]}, where a law has no finite "
            "density: ask for a time just after it"
        )
    return _shaped(rates, times)


def _hazard_at(system: RawSystem, diagram: Diagram, curves: Curves, times: Array) -> Array:
    """-R' is the sum of each law's density times the Birnbaum importance of its state."""
    if not len(times):
        return np.zeros(0)
    table = table_at(system, curves, times)
    reliability = table.probability(diagram) + np.zeros(len(times))
    if (dead := reliability < 1e-300).any():
        raise InputError(
            f"the hazard has no value at t = {times[dead][0]}, where the reliability is 0 or "
            "too small for a float"
        )

    def derivatives(point: Table) -> list[Value]:
        found, doubtful = birnbaum(diagram, point)
        return point.repaired([*found.values()], doubtful, derivatives)

    used = [curves[i][k - 1] for i, k in powers_of(diagram)]
    with np.errstate(all="ignore"):
        densities = {curve: curve.density(times) for curve in set(used)}
        parts = (slope * densities[c] for slope, c in zip(table.pointwise(derivatives), used))
        return np.asarray(sum(parts) / reliability)


def _limit(far: float, near: float, nearest: float) -> float:
    """Close to 0 a hazard is c t^a, so its limit is c, 0 or infinity. Anything else is nan."""
    if nearest == 0 or math.isclose(near, nearest, rel_tol=1e-11):
        return nearest
    if min(far, near) > 0 and math.isclose(
        math.log(near / far), math.log(nearest / near), rel_tol=0.1
    ):
        return math.inf if nearest > near else 0.0
    return math.nan
