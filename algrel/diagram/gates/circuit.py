"""Monotone circuits: at-least gates over literals "this variable is at this state or above"."""

from collections import Counter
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
        found, waiting = {}, [root]
        while waiting:
            number = waiting.pop()
            if number not in found and isinstance(node := self.nodes[number], Gate):
                found[number] = node
                waiting += node.inputs
        return dict(sorted(found.items()))

    def simplified(self, root: int) -> tuple["Circuit", int]:
        """An equivalent circuit with more independent modules, and less to recompute."""
        circuit, size = self, None
        for _ in range(8):
            circuit, root = circuit._rewritten(root, _flattened(circuit.gates_under(root)))
            circuit, root = circuit._factored(root)
            before, size = size, sum(len(g.inputs) for g in circuit.gates_under(root).values())
            if size == before:
                break
        return circuit._grouped(root)

    def _rewritten(self, root: int, gates: dict[int, Gate]) -> tuple["Circuit", int]:
        fresh, numbers = self._literals()
        for number, gate in gates.items():
            numbers[number] = fresh._copy(gate, [numbers[i] for i in gate.inputs])
        return fresh, numbers[root]

    def _literals(self) -> tuple["Circuit", dict[int, int]]:
        fresh = Circuit()
        found = ((i, node) for i, node in enumerate(self.nodes) if isinstance(node, Literal))
        return fresh, {0: 0, 1: 1} | {i: fresh.literal(*node) for i, node in found}

    def _copy(self, gate: Gate, inputs: list[int]) -> int:
        return self.embedded(gate.diagram) if gate.diagram else self.at_least(gate.k, inputs)

    def _factored(self, root: int) -> tuple["Circuit", int]:
        """(a or b) and (a or c) becomes a or (b and c), and likewise with the two swapped."""
        fresh, numbers = self._literals()
        for number, gate in self.gates_under(root).items():
            inputs = [numbers[i] for i in gate.inputs]
            numbers[number] = fresh._copy(gate, inputs)
            below = [fresh.nodes[i] for i in inputs]
            for sort in ("or", "and") if not gate.diagram and min(inputs, default=0) > 1 else ():
                if sort == gate.sort:
                    continue
                parts = [
                    node.inputs if isinstance(node, Gate) and node.sort == sort else (i,)
                    for i, node in zip(inputs, below)
                ]
                if common := set(parts[0]).intersection(*parts[1:]):
                    rests = [fresh._join(sort, [i for i in p if i not in common]) for p in parts]
                    inner = fresh.at_least(gate.k, rests)
                    numbers[number] = fresh._join(
                        sort, [i for i in parts[0] if i in common] + [inner]
                    )
                    break
        return fresh, numbers[root]

    def _join(self, sort: str, inputs: list[int]) -> int:
        return self.at_least(1 if sort == "or" else len(inputs), inputs)

    def _grouped(self, root: int) -> tuple["Circuit", int]:
        """Inputs that always enter the same sort of gate together get a gate of their own.

        Only those with nothing shared below them are grouped, so that the new gate is a module.
        """
        gates = self.gates_under(root)
        parents: dict[int, list[int]] = {}
        for number, gate in gates.items():
            for i in gate.inputs:
                parents.setdefault(i, []).append(number)
        modules = find_modules(self, root)
        uses = Counter(n.variable for i in parents if isinstance(n := self.nodes[i], Literal))

        def company(i: int) -> object:
            node = self.nodes[i]
            free = uses[node.variable] == 1 if isinstance(node, Literal) else i in modules
            sorts = {gates[parent].sort for parent in parents[i]}
            return tuple(parents[i]) if free and sorts in ({"or"}, {"and"}) else i

        companies = {i: company(i) for i in parents}
        fresh, numbers = self._literals()
        for number, gate in gates.items():
            groups: dict[object, list[int]] = {}
            for i in gate.inputs:
                groups.setdefault(companies[i], []).append(numbers[i])
            if gate.sort:
                joined = [fresh._join(gate.sort, group) for group in groups.values()]
                numbers[number] = fresh._join(gate.sort, joined)
            else:
                numbers[number] = fresh._copy(gate, [numbers[i] for i in gate.inputs])
        return fresh, numbers[root]


def _flattened(gates: dict[int, Gate]) -> dict[int, Gate]:
    """An OR takes in the ORs that feed only it, and an AND the ANDs."""
    uses = Counter(i for gate in gates.values() for i in gate.inputs)
    absorbed = {
        i
        for gate in gates.values()
        for i in gate.inputs
        if gate.sort and uses[i] == 1 and i in gates and gates[i].sort == gate.sort
    }
    flat = {}
    for number, gate in gates.items():
        if number not in absorbed:
            inputs, waiting = [], list(gate.inputs[::-1])
            while waiting:
                if (i := waiting.pop()) in absorbed:
                    waiting += gates[i].inputs[::-1]
                else:
                    inputs.append(i)
            k = len(inputs) if gate.sort == "and" else gate.k
            flat[number] = Gate(k, tuple(inputs), gate.diagram)
    return flat


def find_modules(circuit: Circuit, root: int) -> set[int]:
    """The gates whose descendants are reached only through them (Dutuit and Rauzy's dates).

    In a depth-first walk, every visit below a module falls within its own first visit.
    """

    def key(number: int) -> int:
        node = circuit.nodes[number]
        return ~node.variable if isinstance(node, Literal) else number

    gates = circuit.gates_under(root)
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    waiting, date = [(root, False)], 0
    while waiting:
        number, leaving = waiting.pop()
        date += 1
        last[key(number)] = date
        if leaving:
            left[number] = date
        elif first.setdefault(key(number), date) == date and number in gates:
            waiting += [(number, True), *((i, False) for i in gates[number].inputs)]
    modules = set()
    for number, gate in gates.items():
        earliest = min((first[key(i)] for i in gate.inputs), default=date)
        latest = max((last[key(i)] for i in gate.inputs), default=0)
        if first[number] < earliest and latest < left[number]:
            modules.add(number)
        else:
            first[number], last[number] = min(first[number], earliest), max(last[number], latest)
    return modules
