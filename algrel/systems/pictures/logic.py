"""The logic that a picture shows: at-least gates over statements about single components.

A block diagram shows the side of the paths, and a fault tree the side of the cuts. On either side
a literal's threshold is an exponent of that side's ideal, so the gates are monotone on both.
"""

from collections.abc import Sequence
from typing import NamedTuple

from algrel import text
from algrel.diagram.core import Diagram
from algrel.diagram.gates.circuit import Circuit, Gate, Literal
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.errors import InputError
from algrel.systems.model import Dual, Model
from algrel.systems.pictures.drawing import wrapped
from algrel.systems.raw import RawSystem

MOST_BOXES = 120
_MOST_SETS = 30


class TooLargeError(InputError):
    """A picture that nobody could read."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"the picture would be too large to read: {reason}. Draw a part of the system, or "
            "list its smallest cuts with cut_sets(limit=10)"
        )


class Logic:
    """One side of a system at one level, as it was stated or else by its minimal sets."""

    def __init__(self, system: RawSystem, side: str, level: int | None) -> None:
        self.system, self.side, self.level = system, side, system.level(level)
        if len(system.names) > MOST_BOXES:
            raise TooLargeError(f"the system has {text.count(len(system.names))} components")
        self.circuit = Circuit()
        self.is_listed = False  # the whole of it is an OR of minimal sets
        whole = _Place(range(len(system.names)), mirrored=side != system.own_side)
        self.root = self._added(system.model, self.level, whole)

    def gate(self, node: int) -> Gate | None:
        """None for a literal or a constant."""
        found = self.circuit.nodes[node]
        return found if node > 1 and isinstance(found, Gate) else None

    def variable(self, node: int) -> int | None:
        found = self.circuit.nodes[node]
        return found.variable if isinstance(found, Literal) else None

    def words(self, node: int) -> list[str]:
        """The lines in the box of a literal or a constant, in the system's own states."""
        found = self.circuit.nodes[node]
        if not isinstance(found, Literal):
            return ["always" if node else "never"]
        lines = wrapped(text.readable(self.system.names[found.variable]))
        top = self.system.tops[found.variable]
        if top == 1:
            return lines
        is_own = self.side == self.system.own_side
        bound = f"≥ {found.threshold}" if is_own else f"≤ {top - found.threshold}"
        return [*lines[:-1], f"{lines[-1]} {bound}"]

    def event(self) -> str:
        """What it means for the root to be true."""
        if len(self.system.levels) == 1:
            return "system works" if self.side == "paths" else "system fails"
        is_own = self.side == self.system.own_side
        return f"system ≥ {self.level}" if is_own else f"system ≤ {self.level - 1}"

    def _added(self, model: Model, level: int, place: "_Place") -> int:
        if isinstance(model, Dual):
            other = place._replace(mirrored=not place.mirrored)
            return self._added(model.model, len(model.performances) - level, other)
        stated = model.gates(level)
        if stated is None:
            return self._by_minimal_sets(model, level, place)
        circuit, root, parts = stated
        nodes = {constant: constant ^ place.mirrored for constant in (0, 1)}
        for number, node in enumerate(circuit.nodes):
            if isinstance(node, Literal) and node.variable in parts:
                inner, inner_level, variables = parts[node.variable]
                within = place._replace(variables=[place.variables[i] for i in variables])
                nodes[number] = self._added(inner, inner_level, within)
            elif isinstance(node, Literal):
                variable, threshold = place.variables[node.variable], node.threshold
                if place.mirrored:
                    threshold = self.system.tops[variable] + 1 - threshold
                nodes[number] = self.circuit.literal(variable, threshold)
            elif number > 1:
                k = len(node.inputs) + 1 - node.k if place.mirrored else node.k
                nodes[number] = self.circuit.at_least(k, [nodes[i] for i in node.inputs])
        self.is_listed = False
        return nodes[root]

    def _by_minimal_sets(self, model: Model, level: int, place: "_Place") -> int:
        tops = [self.system.tops[i] for i in place.variables]
        diagram = model.diagram(level).dual(tops) if place.mirrored else model.diagram(level)
        asked = [
            self.circuit.literal(place.variables[layer.variable], threshold)
            for layer in sorted(diagram.layers, key=lambda layer: layer.variable)
            for threshold in layer.thresholds[1:]
        ]
        # Sets that the user listed stay as they are, even if they happen to be a vote.
        k = _vote(diagram) if model.generators(level) is None else None
        if k:
            return self.circuit.at_least(k, asked)
        minimal = MinimalVectors(diagram)
        if minimal.count > _MOST_SETS:
            raise TooLargeError(f"it needs {text.count(minimal.count)} minimal {self.side}")
        sets = []
        packing = Packing(len(tops), max(tops))
        for row in packing.descending(minimal.keys(packing, minimal.count)).tolist():
            members = [self.circuit.literal(i, k) for i, k in zip(place.variables, row) if k]
            sets.append(self.circuit.at_least(len(members), members))
        self.is_listed = len(sets) > 1
        return self.circuit.at_least(1, sets)


class _Place(NamedTuple):
    """Where a model stands in the system, and whether the picture shows its other side."""

    variables: Sequence[int]
    mirrored: bool


def _vote(diagram: Diagram) -> int | None:
    """k, if the ideal is "at least k of n", where each of the n has one threshold."""
    if diagram.root < 2 or any(len(layer.thresholds) > 2 for layer in diagram.layers):
        return None
    # How many of the n must be met to get from each node to 1: it must not matter which.
    needed = {1: 0}
    for depth, (layer, span) in enumerate(diagram.spans(), 1):
        below = {k: node for node, k in needed.items()} | {depth: 0}
        needed = {1: 0}
        for node, (low, high) in enumerate(layer.children.T.tolist(), span.start):
            k = next((k for k in below if (below[k], below.get(k - 1)) == (low, high)), None)
            if k is None:
                return None
            needed[node] = k
    return needed[diagram.root]
