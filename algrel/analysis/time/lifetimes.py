"""Reliability and hazard as functions of time."""

from __future__ import annotations

from typing import Any

import numpy as np

from algrel.aliases import Laws, Result, Symbol, Times
from algrel.analysis.importance import birnbaum
from algrel.analysis.time.laws import (
    Curves,
    as_curves,
    as_expression,
    check_survival,
    each_law,
    performance_components,
    read_times,
)
from algrel.diagram.core import Array
from algrel.diagram.gradient import powers_of
from algrel.errors import InputError
from algrel.probability.entries import pmf
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def _is_symbol(t: Any) -> bool:
    return is_sympy(t) and t.is_Symbol


def table_at(system: RawSystem, curves: list[tuple[Curves, ...]], times: Array) -> Table:
    """The table of performance states at these times, which are a flat array."""
    entries: dict[int, object] = {}
    with np.errstate(all="ignore"):
        for name, row in zip(system.names, curves):
            if id(row) not in entries:
                tails = [curve.survival(times) + np.zeros(len(times)) for curve in row]
                try:
                    for tail in tails:
                        check_survival(tail, times)
                except InputError as error:
                    raise InputError(f"component {show(name)}: {error}") from None
                valid = len(row) == 1 and ((tails[0] >= 0) & (tails[0] <= 1)).all()
                entries[id(row)] = (
                    pmf(np.clip(row[0].failure(times), 0, 1), tails[0]) if valid else tails
                )
    rows = performance_components(system).rows([entries[id(row)] for row in curves])
    return table_of(rows, Kind.ARRAY if rows else Kind.FLOAT)


def reliability_over_time(
    system: CoherentSystem, survival: Laws, t: Symbol | Times, level: int | None = None
) -> Result:
    """R(t): a sympy expression if `t` is a symbol, and floats if it is a time or a grid of them.

    `survival` is given as `p` is. An entry is a sympy expression in t, a `sympy.stats` lifetime or
    a frozen scipy distribution, and is the probability of still working, in either kind of system.
    A multi-state component takes a row: for each k, the time that it stays k or more steps above
    its worst state.

    >>> import algrel as ar
    >>> import sympy
    >>> t = sympy.Symbol("t")
    >>> ar.reliability_over_time(ar.parallel(2), sympy.exp(-t), t)
    2*exp(-t) - exp(-2*t)
    """
    raw = raw_system(system)
    diagram = raw.ideal("paths", level).diagram
    if _is_symbol(t):
        laws = each_law(raw, survival, lambda law: as_expression(law, t))
        table = table_of(performance_components(raw).rows(laws), Kind.SYMPY)
        return table.export(table.probability(diagram))
    times = read_times(t)
    table = table_at(raw, each_law(raw, survival, as_curves), times.ravel())
    return _shaped(table.probability(diagram), times)


def _shaped(values: Value, times: Array) -> Value:
    result = (values + np.zeros(times.size)).reshape(times.shape)
    return result if times.ndim else float(result)


def hazard(
    system: CoherentSystem, survival: Laws, t: Symbol | Times, level: int | None = None
) -> Result:
    """The failure rate -R'(t) / R(t), with the arguments of `reliability_over_time`.

    >>> import algrel as ar
    >>> import sympy
    >>> t, rate = sympy.symbols("t rate")
    >>> ar.hazard(ar.series(3), sympy.exp(-rate * t), t)
    3*rate
    """
    raw = raw_system(system)
    reliability: Value = reliability_over_time(system, survival, t, level)
    if _is_symbol(t):
        if reliability == 0:
            raise InputError("the hazard is 0/0: the system never works")
        return -reliability.diff(t) / reliability
    times, diagram = read_times(t), raw.ideal("paths", level).diagram
    if np.any(reliability == 0):
        first = times[np.asarray(reliability == 0)].flat[0]
        raise InputError(f"the hazard has no value at t = {first}, where the reliability is 0")
    curves = each_law(raw, survival, as_curves)

    def derivatives(table: Table) -> list[Value]:
        found, doubtful = birnbaum(diagram, table)
        return table.repaired([*found.values()], doubtful, derivatives)

    slopes = table_at(raw, curves, times.ravel()).pointwise(derivatives)
    with np.errstate(all="ignore"):
        densities = [curves[i][k - 1].density(times.ravel()) for i, k in powers_of(diagram)]
        return _shaped(sum(a * b for a, b in zip(slopes, densities)), times) / reliability
