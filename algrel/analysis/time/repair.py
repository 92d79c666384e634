"""Systems whose components fail and are repaired, each on its own.

These are questions about the share of time that a system is up. The time to its first failure,
while components are being repaired, is another one, which `first_failure.py` answers.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, cast

from flint import fmpq

from algrel.aliases import Expr, Probabilities, Result, Times
from algrel.analysis.importance import importance
from algrel.errors import InputError, InputTypeError
from algrel.probability.chains import Chain, repairable
from algrel.probability.laws import Exponential
from algrel.probability.processes import inside, steady_masses
from algrel.probability.rows import Row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, as_float, as_kind, is_sympy
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show

_TINY = 1e-280  # below it, floats lose digits
_MOST_TIDIED = 400  # operations in an expression that is worth bringing to one fraction


def _entries(system: RawSystem, chains: object) -> Sequence[object]:
    """A chain for each component; or for some of them, probabilities that never change."""
    given: Sequence[object]
    if chains is None and any(isinstance(law, Chain) for law in system.timing.laws.values()):
        moving = {name: _as_a_chain(name, law) for name, law in system.laws.items()}
        given = system.components.entries({**system.rows, **moving}, "chain")
    elif chains is None:
        given = system.table(None).rows if system.rows else []
    else:
        given = system.components.entries(system.completed(chains), "chain")
    entries = [(x.chain or x) if isinstance(x, Row) else x for x in given]
    if system.names and not any(isinstance(entry, Chain) for entry in entries):
        raise InputError(
            "no component has a chain: give ar.repairable(failure_rate, repair_rate) or "
            "ar.markov(...), or at the command line -p repairable:FAILURE_RATE:REPAIR_RATE"
        )
    return entries


def _as_a_chain(name: object, law: object) -> Chain:
    if isinstance(law, Exponential):
        return repairable(law.rate, 0) if law.rate != 0 else repairable(0, 1)
    if not isinstance(law, Chain):
        raise InputError(f"component {show(name)} has the law {show(law)}, which is no chain")
    return law


def _tidied(value: Value) -> Value:
    return value.factor() if is_sympy(value) and value.count_ops() <= _MOST_TIDIED else value


def availability(
    system: CoherentSystem,
    chains: Probabilities | None = None,
    t: Times | Expr | None = None,
    level: int | None = None,
) -> Result:
    """Find the probability that a system is up, when its components fail and are repaired.

    Parameters
    ----------
    system
        The system, of either kind.
    chains
        The components' chains from `repairable` or `markov`, given as `p` is; by default, those
        that the system carries. A plain probability among them never changes.
    t
        A time, an array of times, or for chains of two states a symbol. Every chain starts in its
        top state. Without `t` you get the long run.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The availability. In the long run it is exact if the rates are. At a time that is a number,
    chains of numbers give floats.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> pump = ar.repairable(*sympy.symbols("a m"))
    >>> ar.availability(ar.parallel(2), pump)
    m*(2*a + m)/(a + m)**2
    >>> round(ar.availability(ar.parallel(2), ar.repairable(0.001, 0.05), t=24), 9)
    0.999808396

    References
    ----------
    Lisnianski, Frenkel and Ding (2010), *Multi-state System Reliability Analysis and Optimization
    for Engineers and Industrial Managers*.
    """
    value = system.reliability(table_at(raw_system(system), chains, t), level)
    return _tidied(value) if t is None else value


def table_at(system: RawSystem, chains: object, t: Any) -> Any:
    """The table of the masses at a time, or with None of the steady state."""
    entries = _entries(system, chains)
    if t is not None:
        masses: dict[int, object] = {}
        for i, (top, entry) in enumerate(zip(system.tops, entries)):
            if isinstance(entry, Chain) and inside(entry).size != top + 1:
                system.components.row(i, entry)  # which says what is wrong
            if isinstance(entry, Chain) and id(entry) not in masses:
                masses[id(entry)] = entry.at(t)
        entries = [masses.get(id(entry), entry) for entry in entries]
    return table_of(system.components.rows(list(entries)))


def _fluxes(row: Row, failure: bool) -> list[Value]:
    """For each step between a component's own states, how often it is crossed downwards."""
    steps = range(1, len(row.masses))
    if row.chain is None:
        return [fmpq(0)] * len(steps)
    masses, rates = steady_masses(row.chain), inside(row.chain).rates
    found = [
        sum((masses[a] * x for (a, b), x in rates.items() if a >= k > b), masses[0] * 0)
        for k in steps
    ]
    return found[::-1] if failure else found


def _frequency(system: CoherentSystem, table: Table, level: int | None) -> Value:
    """A jump fails the system if a step that it crosses is critical, and one at most is."""
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputTypeError("a frequency needs numbers or symbols, not arrays or balls")
    critical: Any = importance(system, cast(Any, table), "birnbaum", level).values()
    total = as_kind(fmpq(0), table.kind)
    for row, slopes in zip(table.rows, critical):
        fluxes = _fluxes(row, raw_system(system).failure)
        for slope, flux in zip(slopes if isinstance(slopes, tuple) else [slopes], fluxes):
            total += slope * as_kind(flux, table.kind)
    return total


class LongRun:
    """The figures of one level in the steady state, which all rest on its failure frequency."""

    def __init__(self, system: CoherentSystem, table: Table, level: int | None) -> None:
        self._system, self._table, self._level = system, table, level
        self._frequency = _frequency(system, table, level)

    def frequency(self) -> Value:
        return _tidied(self._frequency)

    def mean_time(self, of: str) -> Value:
        """Of a period up, for "paths"; or down, for "cuts"."""
        raw, level = raw_system(self._system), self._level
        share, frequency = raw.probability(self._table, level, of), self._frequency
        if self._table.kind == Kind.FLOAT and min(share, frequency) < _TINY:
            exact = table_of(self._table.rows, Kind.FMPQ)
            share = raw.probability(exact, level, of)
            frequency = _frequency(self._system, exact, level)
            if frequency != 0:
                return as_float(share / frequency)
        if frequency != 0:
            return _tidied(share / frequency)
        if share == 0:
            never = "up" if of == "paths" else "down"
            raise InputError(f"in the long run the system is never {never}")
        return math.inf


def _long_run(system: CoherentSystem, chains: object, level: int | None) -> LongRun:
    return LongRun(system, table_at(raw_system(system), chains, None), level)


def failure_frequency(
    system: CoherentSystem, chains: Probabilities | None = None, level: int | None = None
) -> Result:
    """Find how often the system goes from up to down, in the long run.

    Parameters
    ----------
    system
        The system, of either kind.
    chains
        The chains, given as `p` is; by default, those that the system carries.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The mean number of failures in one unit of the rates' time.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.failure_frequency(ar.parallel(2), ar.repairable(1, 9))
    Fraction(9, 50)
    """
    return _long_run(system, chains, level).frequency()


def mean_up_time(
    system: CoherentSystem, chains: Probabilities | None = None, level: int | None = None
) -> Result:
    """Find the mean length of a period in which the system is up, in the long run.

    This is not `mttf`, the mean time to the first failure, because such a period begins with a
    repair, when some components may still be down.

    Parameters
    ----------
    system
        The system, of either kind.
    chains
        The chains, given as `p` is; by default, those that the system carries.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The availability divided by the failure frequency.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.mean_up_time(ar.parallel(2), ar.repairable(1, 9))
    Fraction(11, 2)
    """
    return _long_run(system, chains, level).mean_time("paths")


def mean_down_time(
    system: CoherentSystem, chains: Probabilities | None = None, level: int | None = None
) -> Result:
    """Find the mean length of an outage, in the long run.

    Parameters
    ----------
    system
        The system, of either kind.
    chains
        The chains, given as `p` is; by default, those that the system carries.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The unavailability divided by the failure frequency.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.mean_down_time(ar.parallel(2), ar.repairable(1, 9))
    Fraction(1, 18)
    """
    return _long_run(system, chains, level).mean_time("cuts")
