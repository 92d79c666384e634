"""The model of a composed system: a graph of blocks, lowered to a circuit for each level."""

from bisect import bisect_left
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

from algrel.attempts import attempt
from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Trial
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.gates.build import from_circuit
from algrel.diagram.gates.circuit import Circuit, Literal
from algrel.diagram.gates.trials import CircuitTrial
from algrel.diagram.machines.machine import run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_circuit
from algrel.limits import recursion
from algrel.models.block_graph import Block, distinct_values, inputs_first, partial_sums
from algrel.models.block_spreads import BlockSpreads
from algrel.models.counting import total_machine
from algrel.systems.model import Amount, Model, StatedGates

_FEW_NODES = 200_000

_FEW_LEVELS, _MANY_LEVELS = 8, 40


@dataclass(frozen=True, eq=False)
class Blocks(Model):
    """Blocks know components by name, so that composing never renumbers; `names` places them."""

    root: Block
    names: tuple[Hashable, ...]

    @cached_property
    def performances(self) -> Sequence[Amount]:
        values = distinct_values(self.root.values)
        return values if len(values) > 1 else (values[0], values[0] + 1)

    @cached_property
    def blocks(self) -> list[Block]:
        return inputs_first(self.root)

    def level_of(self, state: Vector) -> int:
        states = dict(zip(self.names, state))
        amounts: dict[Block, Amount] = {}
        for block in self.blocks:
            below = [amounts[part] for part in block.inputs]
            if block.operation in ("rank", "sum"):
                amounts[block] = sum(below) if block.operation == "sum" else sorted(below)[-block.k]
            else:
                own = tuple(states[name] for name in block.names)
                level = block.model.level_of(own) if block.model else own[0] if own else block.k
                amounts[block] = block.values[level]
        return bisect_left(self.performances, amounts[self.root])

    def build(self, level: int) -> Diagram:
        return from_circuit(*self.circuit(level), self.order)

    def circuit(self, level: int) -> tuple[Circuit, int]:
        lowering = _Lowering(self.names)
        return lowering.circuit, self._lowered(lowering, level)

    def gates(self, level: int) -> StatedGates | None:
        if any(block.operation == "sum" for block in self.blocks):
            return None
        lowering = _Lowering(self.names, nodes=0)
        return StatedGates(lowering.circuit, self._lowered(lowering, level), lowering.parts)

    def _lowered(self, lowering: "_Lowering", level: int) -> int:
        with recursion(4 * sum(1 + len(block.inputs) for block in self.blocks)):
            return lowering.at_least(self.root, self.performances[level])

    @property
    def has_one_pass(self) -> bool:
        return len(self.performances) > _FEW_LEVELS or self.is_best_in_one_pass

    @cached_property
    def is_best_in_one_pass(self) -> bool:
        return any(x.operation == "sum" and len(x.values) > _MANY_LEVELS for x in self.blocks)

    def masses(self, arithmetic: Arithmetic) -> Array:
        return BlockSpreads(self.root, self.names, arithmetic, Blocks).masses(self.performances)

    def trial(self, level: int) -> Trial:
        lowering = _Lowering(self.names, nodes=_FEW_NODES)
        root, circuit = self._lowered(lowering, level), lowering.circuit
        trials = {variable: part.trial() for variable, part in lowering.parts.items()}
        read = [*{node.variable for node in circuit.nodes if isinstance(node, Literal)}]
        read += [variable for part in lowering.parts.values() for variable in part.variables]
        return CircuitTrial(circuit, root, trials, len(set(read)) == len(read), self.order)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        lowering = _Lowering(self.names, nodes=0)
        root = self._lowered(lowering, level)
        parts = {variable: part.small_sets(search) for variable, part in lowering.parts.items()}
        return of_circuit(lowering.circuit, root, parts, search)

    def _flat(self) -> list[tuple[Any, ...]]:
        number = {block: i for i, block in enumerate(self.blocks)}
        return [
            (b.operation, b.values, [number[x] for x in b.inputs], b.k, b.names, b.model)
            for b in self.blocks
        ]

    def __eq__(self, other: object) -> bool:
        same_names = isinstance(other, Blocks) and self.names == other.names
        return same_names and self._flat() == cast(Blocks, other)._flat()

    def __hash__(self) -> int:
        return hash(self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_flat, (self._flat(), self.names, self.order)  # pickle would recurse too deeply


def _from_flat(
    rows: list[tuple[Any, ...]], names: tuple[Hashable, ...], order: Vector | None = None
) -> Blocks:
    blocks: list[Block] = []
    for operation, values, inputs, *rest in rows:
        blocks.append(Block(operation, values, tuple(blocks[i] for i in inputs), *rest))
    return Blocks(blocks[-1], names, order=order)


class _Part(NamedTuple):
    """A level of a system inside the blocks, whose component i is the variable variables[i]."""

    model: Model
    level: int
    variables: list[int]

    def trial(self) -> Trial:
        inner = self.model.trial(self.level)
        places = list(enumerate(self.variables))
        return lambda masses, effort: inner({i: masses[x] for i, x in places}, effort)

    def small_sets(self, search: Search) -> SmallSets:
        own = search._replace(tops=tuple(search.tops[x] for x in self.variables))
        found = self.model.small_sets(self.level, own)
        return [{self.variables[i]: k for i, k in members.items()} for members in found]


class _Lowering:
    """Turns "this block is at this amount or above" into gates.

    A system whose diagram needs more than `nodes` becomes a further binary variable, in `parts`.
    """

    def __init__(self, names: Sequence[Hashable], nodes: int | None = None) -> None:
        self.circuit = Circuit()
        self.parts: dict[int, _Part] = {}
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
            return self._system(_Part(block.model, level, variables))
        if block.operation == "component":
            return circuit.literal(variables[0], level)
        if block.operation == "constant":
            return int(block.k >= level)
        if block.operation == "rank" or len(block.inputs) == 1:
            return circuit.at_least(block.k or 1, [self.at_least(x, amount) for x in block.inputs])
        if len(block.values) > _MANY_LEVELS and (units := self._units(block)):
            return circuit.embedded(run(total_machine(amount, units)).diagram())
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
        return units if len(units) == len(block.inputs) and self._nodes is None else {}

    def _system(self, part: _Part) -> int:
        def embedded() -> int:
            return self.circuit.embedded(part.model.diagram(part.level).relabelled(part.variables))

        if self._nodes is None:
            return embedded()
        if self._nodes:
            node = attempt(embedded, nodes=self._nodes, steps=self._nodes)
            if node is not None:
                return node
        variable = len(self._position) + len(self.parts)
        self.parts[variable] = part
        return self.circuit.literal(variable, 1)

    def _rest(self, block: Block) -> Block:
        """The sum of all the inputs but the first."""
        if block not in self._rests:
            earlier = block
            for i, values in enumerate(partial_sums(block.inputs)[1:], 1):
                self._rests[earlier] = Block("sum", values, block.inputs[i:])
                earlier = self._rests[earlier]
        return self._rests[block]
