"""How two components matter together."""

from __future__ import annotations

from itertools import product
from typing import Any

from algrel.aliases import Name, Probabilities, Result
from algrel.errors import InputError
from algrel.probability.entries import pmf
from algrel.probability.rows import read_row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.probabilities import CANCELLATION
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def joint_importance(
    system: CoherentSystem, p: Probabilities | None, a: Name, b: Name, level: int | None = None
) -> Result | tuple[tuple[Result, ...], ...]:
    """Measure how much more one component matters when another works.

    It is the second derivative of the reliability by the two components' probabilities of working.
    It is positive if they need each other, as in series, and negative if they stand in for each
    other, as in parallel.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities, or None for those that the system carries.
    a, b
        Two components.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A value of the kind of `p`. If either component has several states, it is a table with a row for
    each step of `a` and a column for each step of `b`, in the order that `importance` has them.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.series("a", ar.parallel("b", "c"))
    >>> ar.joint_importance(s, "0.9", "a", "b"), ar.joint_importance(s, "0.9", "b", "c")
    (Fraction(1, 10), Fraction(-9, 10))

    References
    ----------
    Hong and Lie (1993), *Joint reliability-importance of two edges in an undirected network*.
    """
    raw = raw_system(system)
    i, j = raw.components.position(a), raw.components.position(b)
    if i == j:
        raise InputError(f"joint importance is about two components, and both are {show(a)}")
    level, tops = raw.level(level), raw.tops
    steps = list(product(range(1, tops[i] + 1), range(1, tops[j] + 1)))

    def risk(table: Table, states: tuple[int, ...]) -> Value:
        rows = list(table.rows)
        for place, state in zip((i, j), states):
            masses = pmf([int(k == state) for k in range(tops[place] + 1)])
            rows[place] = read_row(masses, tops[place], failure=False)
        return raw.probability(table_of(rows, table.kind), level, "cuts")

    def compute(table: Table) -> list[Value]:
        u = {x: risk(table, x) for x in product(range(tops[i] + 1), range(tops[j] + 1))}
        pairs = [(u[k, m - 1] + u[k - 1, m], u[k, m] + u[k - 1, m - 1]) for k, m in steps]
        if table.kind == Kind.FLOAT and any(abs(x - y) < x * CANCELLATION for x, y in pairs):
            return table.repaired([], True, compute)
        return [(x - y).expand() if table.kind == Kind.SYMPY else x - y for x, y in pairs]

    table = raw.table(p)
    values: Any = table.pointwise(compute)
    if len(steps) == 1:
        return values[0]
    return tuple(tuple(values[k : k + tops[j]]) for k in range(0, len(values), tops[j]))
