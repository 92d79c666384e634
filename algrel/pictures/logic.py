"""The logic that a picture shows: at-least gates over statements about single components."""

from collections.abc import Callable
from typing import NamedTuple

from algrel.diagram.gates.circuit import Circuit, Gate, Literal
from algrel.errors import InputError
from algrel.pictures.drawing import wrapped

MOST_BOXES = 120


class TooLargeError(InputError):
    """A picture that nobody could read."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"the picture would be too large to read: {reason}. Draw a part of the system, or "
            "list its smallest cuts with cut_sets(limit=10)"
        )


class Logic(NamedTuple):
    circuit: Circuit
    root: int
    statement: Callable[[Literal], tuple[str, str]]  # a component's name, and any bound on it
    event: str  # what it means for the root to be true
    has_levels: bool
    is_listed: bool  # the whole of it is an OR of minimal sets

    def gate(self, node: int) -> Gate | None:
        """None for a literal or a constant."""
        found = self.circuit.nodes[node]
        return found if node > 1 and isinstance(found, Gate) else None

    def variable(self, node: int) -> int | None:
        found = self.circuit.nodes[node]
        return found.variable if isinstance(found, Literal) else None

    def words(self, node: int) -> list[str]:
        """The lines in the box of a literal or a constant."""
        found = self.circuit.nodes[node]
        if not isinstance(found, Literal):
            return ["always" if node else "never"]
        name, bound = self.statement(found)
        *first, last = wrapped(name)
        return [*first, f"{last} {bound}" if bound else last]
