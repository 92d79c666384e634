"""A path or a cut, by the names of the components in it."""

from collections.abc import Mapping

from algrel import text
from algrel.systems.raw import RawSystem


def members_of(system: RawSystem, states: Mapping[int, int], at_least: bool) -> list[str]:
    """A component with more than two states comes with the bound on its state."""
    members = []
    for i, k in states.items():
        bound = "" if system.tops[i] == 1 else f" {'>=' if at_least else '<='} {k}"
        members.append(text.readable(system.names[i]) + bound)
    return members


def members_text(system: RawSystem, states: Mapping[int, int], at_least: bool) -> str:
    return ", ".join(members_of(system, states, at_least)) or "(none)"
