"""The logic that a picture shows: at-least gates over statements about single components."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from algrel.diagram.gates.circuit import Circuit, Gate, Literal
from algrel.errors import InputError
from algrel.pictures.drawing import Mark

MOST_BOXES = 6000


class TooLargeError(InputError):
    """A picture that nobody could read."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"the picture would be too large to read: {reason}. Draw a part of the system, or "
            "list its smallest cuts with cut_sets(limit=10)"
        )
        self.reason = reason


class Logic(NamedTuple):
    circuit: Circuit
    root: int
    statement: Callable[[Literal], list[str]]  # the lines in a component's box
    names: Mapping[int, list[str]]  # those of each name, which is a gate with one input
    event: str  # what it means for the root to be true
    top_words: list[str]  # that, with the system's own name
    has_levels: bool
    is_listed: bool  # the whole of it is an OR of minimal sets

    def gate(self, node: int) -> Gate | None:
        """None for a literal or a constant."""
        found = self.circuit.nodes[node]
        return found if node > 1 and isinstance(found, Gate) else None

    def variable(self, node: int) -> int | None:
        found = self.circuit.nodes[node]
        return found.variable if isinstance(found, Literal) else None

    def unnamed(self, node: int) -> int:
        """What a name stands for."""
        while node in self.names and (gate := self.gate(node)):
            node = gate.inputs[0]
        return node

    def titles(self, node: int) -> list[str]:
        """The lines of its name. Of several names for one gate, this is the outermost."""
        return self.names.get(node, [])

    def words(self, node: int) -> list[str]:
        """The lines in the box of a literal or a constant."""
        found = self.circuit.nodes[node]
        return (
            self.statement(found) if isinstance(found, Literal) else ["always" if node else "never"]
        )

    def mark(self, node: int) -> Mark:
        return Mark(self.variable(self.unnamed(node)), node)
