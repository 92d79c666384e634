"""A path or a cut, by the names of the components in it."""

from collections.abc import Mapping

from algrel import text
from algrel.systems.raw import RawSystem


def members_text(system: RawSystem, states: Mapping[int, int], at_least: bool) -> str:
    """A component with more than two states comes with the bound on its state."""
    parts = []
    for i, k in states.items():
        bound = "" if system.tops[i] == 1 else f" {'>=' if at_least else '<='} {k}"
        parts.append(text.readable(system.names[i]) + bound)
    return ", ".join(parts) or "(none)"
