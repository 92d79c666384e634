"""Between the models of binary systems and circuits of plain gates."""

from collections.abc import Hashable, Sequence

from algrel.diagram.gates.circuit import Circuit, Literal
from algrel.diagram.lists.sparse import as_circuit
from algrel.limits import check
from algrel.models.block_graph import Block, component_block
from algrel.models.blocks import Blocks
from algrel.models.counting import KOutOfN
from algrel.systems.model import Dual, Listed, Model
from algrel.systems.sparse import SparseListed


def blocks_of(circuit: Circuit, root: int, names: Sequence[Hashable]) -> Blocks:
    blocks = {i: Block("constant", (0, 1), k=i) for i in (0, 1)}
    for number, node in enumerate(circuit.nodes):
        if isinstance(node, Literal):
            blocks[number] = component_block(names[node.variable])
    for number, (k, inputs, _) in circuit.gates_under(root).items() if root > 1 else ():
        blocks[number] = Block("rank", (0, 1), tuple(blocks[i] for i in inputs), k)
    return Blocks(blocks[root], tuple(names))


def circuit_of(model: Model, level: int, n: int) -> tuple[Circuit, int]:
    """The gates that the model was stated in, where it has any; otherwise those of its diagram."""
    if isinstance(model, Dual):
        return _plain(*circuit_of(model.model, len(model.performances) - level, n), dual=True)
    if isinstance(model, Blocks):
        return _plain(*model.circuit(level))
    if isinstance(model, SparseListed):
        return as_circuit(model.sets)
    if isinstance(model, Listed):
        return as_circuit([tuple(row.nonzero()[0].tolist()) for row in model.generators(level)])
    circuit = Circuit()
    if isinstance(model, KOutOfN) and len(model.ks) == 1:
        return circuit, circuit.at_least(model.ks[0], [circuit.literal(i, 1) for i in range(n)])
    return _plain(circuit, circuit.embedded(model.diagram(level)))


def _plain(circuit: Circuit, root: int, dual: bool = False) -> tuple[Circuit, int]:
    """With no diagram as a gate. In the dual, AND and OR change places."""
    fresh = Circuit()
    if root < 2:
        return fresh, root ^ dual
    literals = ((i, node) for i, node in enumerate(circuit.nodes) if isinstance(node, Literal))
    numbers = {i: fresh.literal(*literal) for i, literal in literals}
    for number, (k, inputs, diagram) in circuit.gates_under(root).items():
        if diagram:
            check("vectors", 5 * diagram.size, "room for a gate for each node", "Save it as .toml.")
            numbers[number] = fresh.spelled_out(diagram)
        else:
            needed = len(inputs) + 1 - k if dual else k
            numbers[number] = fresh.at_least(needed, [numbers[i] for i in inputs])
    return fresh, numbers[root]
