"""Reliability and hazard as functions of time."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, cast

import numpy as np

from algrel.aliases import Laws, Result, Symbol, Times
from algrel.analysis.importance import birnbaum
from algrel.analysis.time.curves import Curve, curve_of
from algrel.analysis.time.first_failure import FirstFailure, has_repair
from algrel.analysis.time.laws import SLACK, about, for_each, law_entries, read_laws, symbolic_rows
from algrel.diagram.core import Array, Diagram
from algrel.diagram.folds.gradient import powers_of
from algrel.errors import InputError, InputFormError
from algrel.models.composition import component
from algrel.notes import warn
from algrel.probability.chains import Chain
from algrel.probability.processes import inside
from algrel.probability.rows import Row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, is_sympy, read_times
from algrel.systems.planner import answer
from algrel.systems.questions import Chance
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of

Curves = list[tuple[Curve, ...]]

# Times that close in on 0, evenly in their logarithms.
_NEAR_ZERO = np.array([1e-120, 1e-180, 1e-240])


def _is_symbol(t: Any) -> bool:
    return is_sympy(t) and t.is_Symbol


def row_at(curves: tuple[Curve, ...], times: Array) -> Row:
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
                rows[id(own)] = row_at(own, times)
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


def subject(system: object, level: int | None) -> tuple[RawSystem, int]:
    """A lone chain is a component that fails when it reaches its state 0, unless told a level."""
    if isinstance(system, Chain):
        lone = component("the chain", max_state=inside(system).size - 1).with_laws(system)
        system, level = lone, 1 if level is None else level
    raw = raw_system(system)
    return raw, raw.level(level)


def _asked(system: object, laws: Any, t: Any, level: int | None) -> tuple[RawSystem, Any, Any, int]:
    """If the laws are left out, the time may stand in their place."""
    raw, level = subject(system, level)
    if t is None and raw.laws:
        laws, t = None, laws
    if t is None:
        raise InputFormError("give the time t: a symbol, a number or an array")
    return raw, laws, t, level


def reliability_over_time(
    system: CoherentSystem | Chain,
    survival: Laws | Times | None = None,
    t: Symbol | Times | None = None,
    level: int | None = None,
) -> Result:
    """Find the probability R(t) that a system has not failed by the time t.

    Parameters
    ----------
    system
        The system, of either kind. A chain will do as well: it fails when it reaches its state 0.
    survival
        The components' laws: one for all, a sequence, or a mapping by name; by default, those that
        the system carries. A law is a `Lifetime`, a sympy expression in t, a `sympy.stats`
        variable, a frozen scipy distribution or a chain. It gives the probability of still working,
        in either kind of system. A multi-state component takes a chain, or a row of laws: for each
        k, that of the time for which it stays k or more steps above its worst state. If a chain has
        repair, R(t) is the probability that the system has never been down.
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
    raw, survival, t, level = _asked(system, survival, t, level)
    if has_repair(entries := law_entries(raw, survival)):
        if _is_symbol(t):
            return cast(Result, FirstFailure(raw, entries, t, level).in_time(t))
        times = read_times(t)
        return _shaped(FirstFailure(raw, entries, None, level).at(times.ravel())[0], times)
    survival = entries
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
    system: CoherentSystem | Chain,
    survival: Laws | Times | None = None,
    t: Symbol | Times | None = None,
    level: int | None = None,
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
    raw, survival, t, level = _asked(system, survival, t, level)
    if _is_symbol(t):
        reliability: Value = reliability_over_time(system_of(raw), survival, t, level)
        if reliability == 0:
            raise InputError("the hazard is 0/0: the system never works")
        return -reliability.diff(t) / reliability
    times, entries = read_times(t), law_entries(raw, survival)
    flat = times.ravel()
    if has_repair(entries):
        reliability, density = FirstFailure(raw, entries, None, level).at(flat)
        _check_alive(reliability, flat)
        return _shaped(density / reliability, times)
    diagram = raw.ideal("paths", level).diagram
    curves = for_each(raw, read_laws(raw, entries, None), curve_of)
    rates = _hazard_at(raw, diagram, curves, flat)
    if (at_zero := np.isnan(rates) & (flat == 0)).any():
        rates[at_zero] = _limit(*_hazard_at(raw, diagram, curves, _NEAR_ZERO))
    if (unknown := np.isnan(rates)).any():
        raise InputError(
            f"the hazard has no value at t = {flat[unknown][0]}, where a law has no finite "
            "density: ask for a time just after it"
        )
    return _shaped(rates, times)


def _check_alive(reliability: Array, times: Array, error: float = 0.0) -> None:
    if (dead := reliability < max(1e-300, 1000 * error)).any():
        raise InputError(
            f"the hazard has no value at t = {times[dead][0]}, where the reliability is 0 or "
            f"too small for {'a numerical convolution' if error else 'a float'}"
        )


def _hazard_at(system: RawSystem, diagram: Diagram, curves: Curves, times: Array) -> Array:
    if not len(times):
        return np.zeros(0)
    reliability = table_at(system, curves, times).probability(diagram) + np.zeros(len(times))
    _check_alive(reliability, times, max((x.error for row in curves for x in row), default=0))
    with np.errstate(all="ignore"):
        return np.asarray(
            failure_densities(system, diagram, curves, times).sum(axis=0) / reliability
        )


def failure_densities(system: RawSystem, diagram: Diagram, curves: Curves, times: Array) -> Array:
    """Each component's share of -R': its laws' densities times their Birnbaum importances."""

    def derivatives(point: Table) -> list[Value]:
        found, doubtful = birnbaum(diagram, point)
        return point.repaired([*found.values()], doubtful, derivatives)

    slopes = table_at(system, curves, times).pointwise(derivatives)
    used = [(i, curves[i][k - 1]) for i, k in powers_of(diagram)]
    shares = np.zeros((len(curves), len(times)))
    with np.errstate(all="ignore"):
        densities = {curve: curve.density(times) for curve in {curve for _, curve in used}}
        for slope, (i, curve) in zip(slopes, used):
            shares[i] += slope * densities[curve]
    return shares


def _limit(far: float, near: float, nearest: float) -> float:
    """Close to 0 a hazard is c t^a, so its limit is c, 0 or infinity. Anything else is nan."""
    if nearest == 0 or math.isclose(near, nearest, rel_tol=1e-11):
        return nearest
    if min(far, near) > 0 and math.isclose(
        math.log(near / far), math.log(nearest / near), rel_tol=0.1
    ):
        return math.inf if nearest > near else 0.0
    return math.nan
