"""Imprecise probabilities. Reliability is monotone in every tail, so the ends give its range."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from algrel.aliases import Probabilities, Result
from algrel.errors import InputError
from algrel.probability.rows import Row, common_kind
from algrel.probability.tables import table_of
from algrel.probability.values import Kind, Value
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def reliability_range(
    system: CoherentSystem, low: Probabilities, high: Probabilities, level: int | None = None
) -> tuple[Result, Result]:
    """Find the range of the reliability when the probabilities are known only as intervals.

    Parameters
    ----------
    system
        The system, of either kind.
    low, high
        The two ends of the intervals, each given as `p` is. Every tail P(state >= k) lies between
        its two values. Either end may be the larger, component by component, so intervals of
        failure probabilities go in just as they are written.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The least and the greatest reliability, as a pair.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.reliability_range(ar.series("a", "b"), {"a": 0.8, "b": 0.9}, {"a": 0.9, "b": 1})
    (0.72, 0.9)
    """
    raw = raw_system(system)
    first, second = raw.table(low), raw.table(high)
    kind = common_kind({first.kind, second.kind})
    ends = [_ordered(a, b, name) for a, b, name in zip(first.rows, second.rows, raw.names)]
    tables = (table_of([pair[i] for pair in ends], kind) for i in (0, 1))
    values = [raw.probability(table, level, "paths") for table in tables]
    return (values[1], values[0]) if raw.failure else (values[0], values[1])


def _ordered(a: Row, b: Row, name: object) -> tuple[Row, Row]:
    kind = max(a.kind, b.kind)
    if kind <= Kind.FLOAT:
        tails = [tuple(map(pick, a.tails, b.tails)) for pick in (min, max)]
        rows = [Row(tuple(x - y for x, y in pairwise([*t, 0])), t, kind) for t in tails]
        return rows[0], rows[1]
    # Arrays, balls and symbols cannot be sorted entry by entry: one end must be the lower.
    both = table_of([a, b], kind)
    gaps = [both.export(y - x) for x, y in zip(*both.tails)]
    rising, falling = (any(_positive(gap * sign) for gap in gaps) for sign in (1, -1))
    if rising and falling:
        raise InputError(
            f"component {show(name)}: neither end of the interval is the lower throughout"
        )
    if not (rising or falling) and kind == Kind.SYMPY and any(gaps):
        raise InputError(
            f"component {show(name)}: the sign of {show(gaps[-1])} is unknown; "
            "declare its symbols positive"
        )
    return (b, a) if falling else (a, b)


def _positive(value: Value) -> bool:
    return bool(value.is_positive if hasattr(value, "is_positive") else np.any(value > 0))
