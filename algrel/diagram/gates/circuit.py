"""Monotone circuits: at-least gates over literals "this variable is at this state or above"."""

from collections.abc import Iterable
from typing import NamedTuple

from algrel.diagram.core import Diagram


class Literal(NamedTuple):
    variable: int
    threshold: int


class Gate(NamedTuple):
    """True when at least k inputs are; or, with a diagram, when the state is in its ideal."""

    k: int
    inputs: tuple[int, ...]
    diagram: Diagram | None = None

    @property
    def sort(self) -> str | None:
        return "or" if self.k == 1 else "and" if self.k == len(self.inputs) else None


class Circuit:
    """Nodes are numbers; 0 and 1 are false and true. Equal gates are one node."""

    def __init__(self) -> None:
        self.nodes: list[Literal | Gate] = [Gate(1, ()), Gate(0, ())]
        self._known: dict[object, int] = {}

    def _add(self, key: object, node: Literal | Gate) -> int:
        number = self._known.setdefault(key, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def literal(self, variable: int, threshold: int) -> int:
        return self._add((variable, threshold), Literal(variable, threshold))

    def at_least(self, k: int, inputs: Iterable[int]) -> int:
        given = list(inputs)
        if given and min(given) < 2:
            k -= given.count(1)
            given = [node for node in given if node > 1]
        if k <= 0 or k > len(given):
            return int(k <= 0)
        if k in (1, len(given)):
            given = list(dict.fromkeys(given))
            k = min(k, len(given))
        if len(given) == 1:
            return given[0]
        return self._add((k, tuple(sorted(given))), Gate(k, tuple(given)))

    def embedded(self, diagram: Diagram) -> int:
        if diagram.root < 2:
            return diagram.root
        layers = reversed(diagram.layers)
        inputs = [self.literal(v, t) for v, thresholds, _ in layers for t in thresholds[1:]]
        return self._add(diagram, Gate(-1, tuple(inputs), diagram))

    def spelled_out(self, diagram: Diagram) -> int:
        """The diagram as plain gates: an OR for each node, and an AND for each branch."""
        nodes = [0, 1]
        for variable, thresholds, children in diagram.layers:
            literals = [1, *(self.literal(variable, t) for t in thresholds[1:])]
            for below in children.T.tolist():
                ways = [self.at_least(2, [x, nodes[child]]) for x, child in zip(literals, below)]
                nodes.append(self.at_least(1, ways))
        return nodes[diagram.root]

    def gates_under(self, root: int) -> dict[int, Gate]:
        """The gates that the root depends on, inputs first."""
        found, nodes, waiting = {}, self.nodes, {root}
        while waiting:
            gates = {i: node for i in waiting if isinstance(node := nodes[i], Gate)}
            found.update(gates)
            waiting = {i for gate in gates.values() for i in gate.inputs if i not in found}
        return {number: found[number] for number in sorted(found)}


class NamedCircuit(Circuit):
    """A gate that has a name is a node of its own, with one input, and is never simplified."""

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[int, str] = {}

    def named(self, node: int, name: str) -> int:
        gate = Gate(1, (node,))
        number = self._add(name, gate)
        self.names[number] = name
        return number if self.nodes[number] == gate else node


def find_modules(circuit: Circuit, root: int) -> set[int]:
    """The gates whose descendants are reached only through them (Dutuit and Rauzy's dates).

    In a depth-first walk, every visit below a module falls within its own first visit.
    """

    gates = circuit.gates_under(root)
    # The literals of one variable count as one leaf.
    keys = {i: ~node.variable for i, node in enumerate(circuit.nodes) if isinstance(node, Literal)}
    inputs = {number: [keys.get(i, i) for i in gate.inputs] for number, gate in gates.items()}
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting: list[int | None] = [root]  # None: the walk leaves the gate that it entered last
    entered: list[int] = []
    date = 0
    while waiting:
        date += 1
        if (node := waiting.pop()) is None:
            node = entered.pop()
            left[node] = date
        elif first.setdefault(node, date) == date and node in inputs:
            entered.append(node)
            waiting += [None, *inputs[node]]
        last[node] = date
    modules = set()
    for number, below in inputs.items():
        earliest = min(map(first.__getitem__, below), default=date)
        latest = max(map(last.__getitem__, below), default=0)
        if first[number] < earliest and latest < left[number]:
            modules.add(number)
        else:
            first[number], last[number] = min(first[number], earliest), max(last[number], latest)
    return modules
