"""From blocks to the gates that say "this block is at this amount or above"."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence

from algrel.attempts import attempt
from algrel.diagram.gates.circuit import NamedCircuit
from algrel.diagram.machines.machine import run
from algrel.models.block_graph import Block, partial_sums
from algrel.models.counting import total_machine
from algrel.systems.descriptions import Inner
from algrel.systems.model import Amount, Model, spelled_out
from algrel.tuning import Levels


class Lowering:
    """A system whose diagram needs more than `nodes` becomes a further variable, in `inner`."""

    def __init__(self, names: Sequence[Hashable], nodes: int | None = None) -> None:
        self.circuit = NamedCircuit()
        self.inner: dict[int, Inner[Model]] = {}
        self._nodes = nodes
        self._position = {name: i for i, name in enumerate(names)}
        self._known: dict[tuple[Block, int], int] = {}
        self._rests: dict[Block, Block] = {}

    def at_least(self, block: Block, amount: Amount) -> int:
        level = bisect_left(block.values, amount)
        if not 0 < level < len(block.values):
            return int(level == 0)
        if (block, level) not in self._known:
            self._known[block, level] = self._lower(block, level)
        return self._known[block, level]

    def _lower(self, block: Block, level: int) -> int:
        circuit, amount = self.circuit, block.values[level]
        variables = [self._position[name] for name in block.names]
        if block.model:
            return self._system(Inner(block.model, level, variables))
        if block.operation == "component":
            return circuit.literal(variables[0], level)
        if block.operation == "constant":
            return int(block.k >= level)
        if block.operation == "rank" or len(block.inputs) == 1:
            return circuit.at_least(block.k or 1, [self.at_least(x, amount) for x in block.inputs])
        units = self._units(block) if len(block.values) > Levels.LONG_SUM else {}
        if units and (node := self._total(amount, units)) is not None:
            return node
        first, rest = block.inputs[0], self._rest(block)
        ways = [
            circuit.at_least(2, [self.at_least(first, v), self.at_least(rest, amount - v)])
            for v in first.values
        ]
        return circuit.at_least(1, ways)

    def _units(self, block: Block) -> dict[int, Sequence[Amount]]:
        """The values of each variable, if the sum is of distinct components alone."""
        plain = [x for x in block.inputs if x.operation == "component"]
        units = {self._position[x.names[0]]: x.values for x in plain}
        return units if len(units) == len(block.inputs) else {}

    def _total(self, amount: Amount, units: dict[int, Sequence[Amount]]) -> int | None:
        """As one diagram, if there is room for any."""
        if self._nodes is not None:
            return None
        return self.circuit.embedded(run(total_machine(amount, units)).diagram())

    def _system(self, part: Inner[Model]) -> int:
        def embedded() -> int:
            return self.circuit.embedded(part.model.diagram(part.level).relabelled(part.places))

        if self._nodes is None:
            return embedded()
        if self._nodes:
            node = attempt(embedded, nodes=self._nodes, steps=self._nodes)
            if node is not None:
                return node
        variable = len(self._position) + len(self.inner)
        self.inner[variable] = part
        return self.circuit.literal(variable, 1)

    def _rest(self, block: Block) -> Block:
        """The sum of all the inputs but the first."""
        if block not in self._rests:
            earlier = block
            for i, values in enumerate(partial_sums(block.inputs)[1:], 1):
                self._rests[earlier] = Block("sum", values, block.inputs[i:])
                earlier = self._rests[earlier]
        return self._rests[block]


class AsStated(Lowering):
    """For people: every system stays `inner`, no gate is a diagram, and blocks keep their names.

    A block with several levels is a different gate at each, and none of them has its name.
    """

    def __init__(self, names: Sequence[Hashable], root: Block) -> None:
        super().__init__(names, nodes=0)
        self._root = root

    def _lower(self, block: Block, level: int) -> int:
        node = super()._lower(block, level)
        if block.part is None or block is self._root or len(block.values) > 2:
            return node
        return self.circuit.named(node, block.part)

    def _total(self, amount: Amount, units: dict[int, Sequence[Amount]]) -> int | None:
        return spelled_out(self.circuit, run(total_machine(amount, units)).diagram())
