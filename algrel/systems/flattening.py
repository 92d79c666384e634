"""A model and all the models inside it, as one circuit."""

from collections.abc import Callable

from algrel.diagram.core import Vector
from algrel.diagram.gates.circuit import Literal, NamedCircuit
from algrel.systems.descriptions import Inner
from algrel.systems.model import Model


class Flattening:
    """A named gate keeps a node of its own if `keeps_name` holds of the node that it stands for.

    Where a model is mirrored, AND and OR change places, and a threshold counts from the top state.
    """

    def __init__(self, tops: Vector, keeps_name: Callable[[int], bool]) -> None:
        self.circuit = NamedCircuit()
        self._tops, self._keeps_name = tops, keeps_name

    def added(self, part: Inner[Model]) -> int:
        """The node of the part."""
        circuit, root, inner = part.model.gates(part.level)
        nodes = {constant: constant ^ part.mirrored for constant in (0, 1)}
        for number, node in enumerate(circuit.nodes):
            if isinstance(node, Literal) and node.variable in inner:
                model, level, places, mirrored = inner[node.variable]
                places = [part.places[i] for i in places]
                nodes[number] = self.added(Inner(model, level, places, mirrored != part.mirrored))
            elif isinstance(node, Literal):
                variable, threshold = part.places[node.variable], node.threshold
                if part.mirrored:
                    threshold = self._tops[variable] + 1 - threshold
                nodes[number] = self.circuit.literal(variable, threshold)
            elif number > 1:
                k = len(node.inputs) + 1 - node.k if part.mirrored else node.k
                nodes[number] = self.circuit.at_least(k, [nodes[i] for i in node.inputs])
                if number in circuit.names and self._keeps_name(nodes[number]):
                    nodes[number] = self.circuit.named(nodes[number], circuit.names[number])
        return nodes[root]
