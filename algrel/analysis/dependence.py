"""Dependent components: the same summands, with a joint probability in place of each product."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from algrel.algebra.vectors import whole_number
from algrel.aliases import Joint, Result
from algrel.diagram.core import Vector
from algrel.errors import InputError, InputFormError, InputTypeError
from algrel.probability.entries import pmf
from algrel.probability.labelled import as_mapping
from algrel.probability.rows import Row, read_row
from algrel.probability.tables import Formula, Rows, Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.bounds import Bounds
from algrel.systems.probabilities import Side
from algrel.systems.raw import RawSystem
from algrel.systems.reading import check_function
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def _row(value: object, place: str) -> Row:
    try:
        return read_row((value,), 1, failure=False)
    except (InputError, InputTypeError) as error:
        raise type(error)(f"{place}: {error}") from None


def _joint_table(system: RawSystem, joint: Mapping[Any, Any]) -> tuple[list[Vector], Table]:
    """The states, and a table whose i-th first tail is the mass of the i-th state."""
    states = [system.state(state) for state in joint]
    rows = [_row(mass, f"the mass of the state {show(state)}") for state, mass in joint.items()]
    if not rows:
        raise InputFormError("the joint table is empty")
    read_row(pmf(*joint.values()), len(rows) - 1, failure=False)
    return states, table_of(rows)


def _combinations(coefficients: list[Mapping[int, int]]) -> Formula:
    def formula(tails: Rows, one: Value) -> list[Value]:
        return [sum((tails[i][1] * c for i, c in row.items()), one * 0) for row in coefficients]

    return formula


def _sums(
    system: RawSystem, joint: Any, level: int | None, resolution: str, order: int | None
) -> tuple[Table, Formula]:
    """A table of joint probabilities, and the formula for each homological degree's sum."""
    joint = as_mapping(joint) or joint
    free = system.ideal(system.own_side, level).resolution(resolution)
    modules = [free.multidegrees(i) for i in reversed(range(len(free.modules(order))))][::-1]
    if isinstance(joint, Mapping):
        states, table = _joint_table(system, joint)
        coefficients: list[Mapping[int, int]] = []
        for module in modules:
            vectors = np.array(list(module), np.int64)
            counts = np.array(list(module.values()), object)
            below = (counts[(vectors <= state).all(axis=1)].sum() for state in states)
            coefficients.append(dict(enumerate(below)))
        return table, _combinations(coefficients)
    check_function(joint, "joint, unless it is a mapping of states,")
    origin = (0,) * len(system.names)
    number = {v: i for i, v in enumerate(dict.fromkeys([origin, *(v for m in modules for v in m)]))}
    rows = [_row(joint(v), f"the joint survival function at {show(v)}") for v in number]
    if rows[0].kind <= Kind.FLOAT and abs(float(rows[0].masses[0])) > 1e-12:
        raise InputError(f"P(state >= {show(origin)}) must be 1, not {show(joint(origin))}")
    return table_of(rows), _combinations([{number[v]: c for v, c in m.items()} for m in modules])


def dependent_bounds(
    system: CoherentSystem,
    joint: Joint,
    level: int | None = None,
    resolution: str = "mayer-vietoris",
    order: int | None = None,
) -> Bounds:
    """Bound the reliability of a system whose components are not independent.

    The bounds are truncations of a resolution of the system's own ideal: that of the paths in a
    path system, and that of the cuts in a cut system.

    Parameters
    ----------
    system
        The system, of either kind.
    joint
        The joint law of the components, as in `dependent_reliability`.
    level
        The level to ask about. It may be left out if the system has only one.
    resolution
        The kind of resolution, as in `MonomialIdeal.resolution`.
    order
        The last order to compute; by default, all of them.

    Returns
    -------
    The `Bounds`, by order.

    Examples
    --------
    >>> import algrel as ar
    >>> system, joint = ar.examples.common_cause()
    >>> float(ar.dependent_bounds(system, joint, order=1).lower)
    0.9403

    References
    ----------
    Sáenz-de-Cabezón and Wynn (2009), *Betti numbers and minimal free resolutions for multi-state
    system reliability bounds*.
    """
    raw = raw_system(system)
    order = None if order is None else whole_number(order, "the order", least=1)
    table, formula = _sums(raw, joint, level, resolution, order)
    side = Side(raw.ideal(raw.own_side, level), table, raw.own_side)
    return Bounds(side, resolution, "reliability", order, formula)


def dependent_reliability(system: CoherentSystem, joint: Joint, level: int | None = None) -> Result:
    """Find the reliability of a system whose components are not independent.

    Parameters
    ----------
    system
        The system, of either kind.
    joint
        A mapping from whole states to their masses, or a function that takes a vector v to P(state
        >= v). The states are the system's own, so in a cut system they measure failure. A
        function's values are summed with alternating signs, so return exact ones where digits
        matter.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The reliability, as a value of the same kind as those of `joint`.

    Examples
    --------
    >>> import algrel as ar
    >>> together = {(0, 0): "0.1", (1, 1): "0.9"}
    >>> ar.dependent_reliability(ar.parallel(2), together)
    Fraction(9, 10)
    """
    raw = raw_system(system)
    level = raw.level(level)
    if (masses := as_mapping(joint)) is not None:
        states, table = _joint_table(raw, masses)
        working = Counter(
            i for i, x in enumerate(states) if (raw.model.level_of(x) >= level) != raw.failure
        )
        return table.evaluate(_combinations([working]))[0]
    value: Value = dependent_bounds(system, joint, level).lower
    if hasattr(value, "as_integer_ratio") and not -1e-9 <= value <= 1 + 1e-9:
        raise InputError(f"the function is no joint survival function: it gives R = {show(value)}")
    return value
