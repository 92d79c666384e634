"""The gates of a fault tree as blocks, in the shape and with the names that the file gave them.

Only where there is a negation does the circuit, from which it has been removed, take over.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace

from algrel.diagram.gates.circuit import Literal
from algrel.formats.fault_trees.psa_gates import Formula, Gates
from algrel.formats.fault_trees.psa_model import Definition
from algrel.models.block_graph import Block, component_block


class StatedBlocks:
    """`replaced` comes from `without_negation`, and `events` names the circuit's variables."""

    def __init__(
        self, gates: Gates, replaced: Mapping[int, int], events: Sequence[Hashable]
    ) -> None:
        self._gates, self._replaced = gates, replaced
        self._by_node: dict[int, Block | None] = {i: Block("constant", (0, 1), k=i) for i in (0, 1)}
        for number, node in enumerate(gates.circuit.nodes):
            if isinstance(node, Literal):
                name = events[node.variable]
                self._by_node[number] = component_block(name) if node.threshold else None

    def of(self, top: Definition, name_of: Callable[[Definition], str | None]) -> Block:
        blocks: dict[Formula, Block] = {}
        for formula, node in self._gates.positive():
            node = self._replaced.get(node, node)
            k, below = self._gates.stated.get(formula, (0, ()))
            inputs = tuple(blocks[x] for x in below if x in blocks)
            if not below or len(inputs) < len(below):
                block = self._of_node(node)
            elif isinstance(formula, Definition):
                block = inputs[0]
            else:
                block = Block("rank", (0, 1), inputs, k)
            if block and isinstance(formula, Definition) and (name := name_of(formula)):
                block = _named(block, name, is_gate=formula.kind == "gate")
                self._by_node.setdefault(node, block)
            if block:
                blocks[formula] = block
        return blocks[top]

    def _of_node(self, node: int) -> Block | None:
        """None if there is a negation below it."""
        if node not in self._by_node:
            gate = self._gates.circuit.nodes[node]
            assert not isinstance(gate, Literal)
            inputs = tuple(filter(None, map(self._of_node, gate.inputs)))
            whole = len(inputs) == len(gate.inputs)
            self._by_node[node] = Block("rank", (0, 1), inputs, gate.k) if whole else None
        return self._by_node[node]


def _named(block: Block, name: str, is_gate: bool) -> Block:
    """Only a house event is a constant with a name."""
    if block.part is not None or (is_gate and block.operation == "constant"):
        return Block("rank", (0, 1), (block,), 1, part=name)
    return replace(block, part=name)
