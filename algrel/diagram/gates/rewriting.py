"""Rewriting a circuit before it is solved. Each rule keeps the function of the root."""

from collections import Counter
from itertools import chain

from algrel.diagram.gates.circuit import Circuit, Gate, Literal, find_modules
from algrel.tuning import Circuits


def simplified(circuit: Circuit, root: int) -> int:
    """An equivalent node with more independent modules, and less to recompute.

    Rewriting only adds nodes, so the gates that need no change cost next to nothing.
    """
    gates = circuit.gates_under(root)
    flat = _flattened(gates)
    for _ in range(Circuits.REWRITINGS):
        before = root
        for rewrite in (_factored, _absorbed):
            if (found := rewrite(circuit, root, flat)) != root:
                root, gates = found, circuit.gates_under(found)
                flat = _flattened(gates)
        if root == before:
            break
    return _grouped(circuit, root, gates)


def _with_inputs(circuit: Circuit, number: int, gate: Gate, inputs: list[int]) -> int:
    """The node of a gate that stood at `number`, now with these inputs."""
    standing = circuit.nodes[number]
    if gate.diagram or (isinstance(standing, Gate) and standing.inputs == tuple(inputs)):
        return number
    return circuit.at_least(gate.k, inputs)


def _factored(circuit: Circuit, root: int, gates: dict[int, Gate]) -> int:
    """(a or b) and (a or c) becomes a or (b and c), and likewise with the two swapped."""
    numbers: dict[int, int] = {}
    for number, gate in gates.items():
        inputs = [numbers.get(i, i) for i in gate.inputs]
        factored = None if gate.diagram or number < 2 else _without_common(circuit, gate, inputs)
        numbers[number] = factored or _with_inputs(circuit, number, gate, inputs)
    return numbers.get(root, root)


def _absorbed(circuit: Circuit, root: int, gates: dict[int, Gate]) -> int:
    """In a or (b and (a or c)) the inner a is false wherever it matters; and likewise for AND.

    A gate matters only when the inputs of the ORs above it are false, and those of the ANDs true.
    Its context is what holds on every way down to it: two sets of shared nodes, as bits.
    """
    uses = Counter(chain.from_iterable(gate.inputs for gate in gates.values()))
    shared = [i for i, count in uses.items() if count > 1]
    if len(shared) > Circuits.MOST_SHARED:
        return root
    bit = {i: 1 << k for k, i in enumerate(shared)}
    contexts, inputs = {root: (0, 0)}, {}
    for number, gate in reversed(gates.items()):
        false, true = contexts.pop(number)
        own = {i: bit[i] for i in gate.inputs if i in bit}
        known = {i: int(b & false == 0) for i, b in own.items() if b & false or b & true}
        inputs[number] = [known.get(i, i) for i in gate.inputs]
        if gate.sort == "or":
            false |= sum(own.values())
        elif gate.sort == "and":
            true |= sum(own.values())
        for i in gates.keys() & gate.inputs:
            other = contexts.get(i)
            contexts[i] = (false & other[0], true & other[1]) if other else (false, true)
    numbers: dict[int, int] = {}
    for number, gate in gates.items():
        below = [numbers.get(i, i) for i in inputs[number]]
        numbers[number] = _with_inputs(circuit, number, gate, below)
    return numbers.get(root, root)


def _without_common(circuit: Circuit, gate: Gate, inputs: list[int]) -> int | None:
    """The gate, with what all its inputs have in common taken out; None if that is nothing."""
    for sort in ("or", "and"):
        if sort != gate.sort:
            common = set(_parts(circuit, inputs[0], sort))
            for i in inputs[1:]:
                if not (common := common.intersection(_parts(circuit, i, sort))):
                    break
            else:
                parts = [_parts(circuit, i, sort) for i in inputs]
                rests = [_join(circuit, sort, [i for i in p if i not in common]) for p in parts]
                inner = circuit.at_least(gate.k, rests)
                return _join(circuit, sort, [*(i for i in parts[0] if i in common), inner])
    return None


def _parts(circuit: Circuit, number: int, sort: str) -> tuple[int, ...]:
    node = circuit.nodes[number]
    return node.inputs if isinstance(node, Gate) and node.sort == sort else (number,)


def _join(circuit: Circuit, sort: str, inputs: list[int]) -> int:
    return circuit.at_least(1 if sort == "or" else len(inputs), inputs)


def _grouped(circuit: Circuit, root: int, gates: dict[int, Gate]) -> int:
    """Inputs that always enter the same sort of gate together get a gate of their own.

    Only those with nothing shared below them are grouped, so that the new gate is a module.
    """
    sorts_of = {number: gate.sort for number, gate in gates.items()}
    parents: dict[int, list[int]] = {}
    for number, gate in gates.items():
        for i in gate.inputs:
            parents.setdefault(i, []).append(number)
    modules = find_modules(circuit, root)
    uses = Counter(n.variable for i in parents if isinstance(n := circuit.nodes[i], Literal))

    def company(i: int) -> object:
        node = circuit.nodes[i]
        free = uses[node.variable] == 1 if isinstance(node, Literal) else i in modules
        sorts = {sorts_of[parent] for parent in parents[i]} if free else None
        return tuple(parents[i]) if sorts in ({"or"}, {"and"}) else i

    companies = {i: company(i) for i in parents}
    numbers: dict[int, int] = {}
    for number, gate in gates.items():
        groups: dict[object, list[int]] = {}
        for i in gate.inputs:
            groups.setdefault(companies[i], []).append(numbers.get(i, i))
        if (sort := sorts_of[number]) and 1 < len(groups) < len(gate.inputs):
            joined = [x[0] if len(x) == 1 else _join(circuit, sort, x) for x in groups.values()]
            numbers[number] = _join(circuit, sort, joined)
        else:
            inputs = [numbers.get(i, i) for i in gate.inputs]
            numbers[number] = _with_inputs(circuit, number, gate, inputs)
    return numbers.get(root, root)


def _flattened(gates: dict[int, Gate]) -> dict[int, Gate]:
    """An OR takes in the ORs that feed only it, and an AND the ANDs."""
    uses = Counter(chain.from_iterable(gate.inputs for gate in gates.values()))
    sorts = {number: gate.sort for number, gate in gates.items() if gate.sort}
    absorbed = {
        i
        for number, sort in sorts.items()
        for i in gates[number].inputs
        if sorts.get(i) == sort and uses[i] == 1
    }
    flat = {number: gate for number, gate in gates.items() if number not in absorbed}
    for number, gate in flat.items():
        if not absorbed.isdisjoint(gate.inputs):
            inputs, waiting = [], list(gate.inputs[::-1])
            while waiting:
                if (i := waiting.pop()) in absorbed:
                    waiting += gates[i].inputs[::-1]
                else:
                    inputs.append(i)
            k = len(inputs) if gate.sort == "and" else gate.k
            flat[number] = Gate(k, tuple(inputs), gate.diagram)
    return flat
