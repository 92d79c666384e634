"""Minimal cuts and paths by the names of the components that matter in them."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from algrel.algebra.vectors import whole_number
from algrel.diagram.small_sets import Search, SmallSets, of_diagram
from algrel.errors import LimitError, advising
from algrel.limits import check
from algrel.systems.raw import RawSystem

NamedSet: TypeAlias = frozenset[Hashable] | Mapping[Hashable, int]

_STEPS_PER_NODE = 20


def named_sets(
    system: RawSystem, side: str, level: int | None, max_size: int | None
) -> tuple[NamedSet, ...]:
    found, names = sets_by_position(system, side, system.level(level), max_size), system.names
    if set(system.tops) <= {1}:
        return tuple(frozenset(names[i] for i in members) for members in found)
    return tuple({names[i]: k for i, k in members.items()} for members in found)


def sets_by_position(system: RawSystem, side: str, level: int, max_size: int | None) -> SmallSets:
    """In the system's own states. The smallest first, and then in the order of the components."""
    if max_size is None:
        found = _all(system, side, level)
    else:
        found = _small(system, side, level, whole_number(max_size, "max_size", least=0))
    found.sort(key=lambda members: (len(members), sorted(members), sorted(members.items())))
    own, tops = side == system.own_side, system.tops
    return [{i: k if own else tops[i] - k for i, k in sorted(x.items())} for x in found]


def _all(system: RawSystem, side: str, level: int) -> SmallSets:
    try:
        rows = system.ideal(side, level).matrix
    except LimitError as error:
        raise advising(error, "With a `max_size`, the small ones need no diagram.") from None
    return [{i: int(row[i]) for i in np.flatnonzero(row).tolist()} for row in rows]


def _small(system: RawSystem, side: str, level: int, size: int) -> SmallSets:
    """Without a diagram; but where the size is hardly a limit, the diagram may be cheaper."""

    def from_the_diagram() -> SmallSets:
        diagram = system.ideal(side, level).diagram
        advice = "Ask for a smaller `max_size`."
        check("steps", _STEPS_PER_NODE * diagram.size, "steps to find the small sets", advice)
        return of_diagram(diagram, size)

    search = Search(side == system.own_side, system.tops, size)
    try:
        return system.model.small_sets(level, search)
    except LimitError as error:
        if error.budget != "vectors":
            with suppress(LimitError):
                return from_the_diagram()
        raise
