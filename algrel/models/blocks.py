"""The model of a composed system: a graph of blocks, lowered to a circuit for each level."""

from bisect import bisect_left
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, TypeVar, cast

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Trial
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.gates.build import from_circuit
from algrel.diagram.gates.circuit import Literal
from algrel.diagram.gates.trials import CircuitTrial
from algrel.diagram.sets.small_sets import Search, SmallSets, of_circuit
from algrel.limits import recursion
from algrel.models.block_documents import blocks_document
from algrel.models.block_graph import (
    Block,
    distinct_values,
    inputs_first,
    named_under,
    rebuilt,
    top_first,
)
from algrel.models.block_spreads import BlockSpreads
from algrel.models.lowering import AsStated, Lowering
from algrel.systems.descriptions import Document, Inner, Part, StatedGates, Writing
from algrel.systems.model import Amount, Model
from algrel.systems.routes import Question, Route, in_one_pass
from algrel.tuning import GateTrials, Levels

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Blocks(Model):
    """Blocks know components by name, so that composing never renumbers; `names` places them.

    Any name of the root is ignored: that of the whole is among a system's `Words`.
    """

    root: Block
    names: tuple[Hashable, ...]
    register: Mapping[str, Block] | None = None  # `named`, if the maker had it at hand

    @cached_property
    def performances(self) -> Sequence[Amount]:
        values = distinct_values(self.root.values)
        return values if len(values) > 1 else (values[0], values[0] + 1)

    @cached_property
    def blocks(self) -> list[Block]:
        return inputs_first(self.root)

    @property
    def amounts(self) -> Mapping[int, Sequence[Amount]]:
        own = (x for x in self.blocks if x.operation == "component")
        given = {x.names[0]: x.values for x in own if not isinstance(x.values, range)}
        return {i: given[name] for i, name in enumerate(self.names) if name in given}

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
        lowering = Lowering(self.names)
        return from_circuit(lowering.circuit, self._lowered(lowering, level), self.order)

    def _lowered(self, lowering: Lowering, level: int) -> int:
        with recursion(4 * sum(1 + len(block.inputs) for block in self.blocks)):
            return lowering.at_least(self.root, self.performances[level])

    def routes(self, question: Question[T]) -> list[Route[T]]:
        if len(question.levels) < Levels.FEW and not self._has_a_long_sum:
            return super().routes(question)
        size = len(self.names) * len(self.performances)
        return in_one_pass(question, self.masses, size, self.diagram)

    @cached_property
    def _has_a_long_sum(self) -> bool:
        """Then one pass is quicker than even the diagram of one level."""
        return any(x.operation == "sum" and len(x.values) > Levels.LONG_SUM for x in self.blocks)

    def masses(self, arithmetic: Arithmetic) -> Array:
        return BlockSpreads(self.root, self.names, arithmetic, Blocks).masses(self.performances)

    def trial(self, level: int) -> Trial:
        lowering = Lowering(self.names, nodes=GateTrials.PART_NODES)
        root, circuit = self._lowered(lowering, level), lowering.circuit
        trials = {variable: _trial_of(part) for variable, part in lowering.inner.items()}
        read = [*{node.variable for node in circuit.nodes if isinstance(node, Literal)}]
        read += [variable for part in lowering.inner.values() for variable in part.places]
        return CircuitTrial(circuit, root, trials, len(set(read)) == len(read), self.order)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        lowering = Lowering(self.names, nodes=0)
        root = self._lowered(lowering, level)
        parts = {x: _small_sets_of(part, search) for x, part in lowering.inner.items()}
        return of_circuit(lowering.circuit, root, parts, search)

    def document(self, writing: Writing[Model]) -> Document:
        return blocks_document(self.root, self.names, writing)

    def gates(self, level: int) -> StatedGates[Model]:
        lowering = AsStated(self.names, self.root)
        return StatedGates(lowering.circuit, self._lowered(lowering, level), lowering.inner)

    @property
    def is_stated_in_gates(self) -> bool:
        return all(block.operation != "sum" for block in self.blocks)

    @cached_property
    def named(self) -> Mapping[str, Block]:
        return named_under(self.root) if self.register is None else self.register

    @property
    def part_names(self) -> Collection[str]:
        return self.named.keys()

    def parts(self) -> dict[str, Part[Model]]:
        position = {name: i for i, name in enumerate(self.names)}
        under = self._components_under(position) if self.named else {}
        found: dict[str, Part[Model]] = {}
        for block in top_first(self.root) if under else ():
            places = under[block]
            if block.part is not None and block is not self.root and block.operation != "constant":
                model = block.model or Blocks(block, tuple(self.names[i] for i in places))
                found.setdefault(block.part, Part(model, places))
            for name, (inner, within) in block.model.parts().items() if block.model else ():
                found.setdefault(name, Part(inner, [places[i] for i in within]))
        return found

    def _components_under(self, position: Mapping[Hashable, int]) -> dict[Block, list[int]]:
        """As they first occur in each block, unless the whole was given another order.

        So a part is equal to the system that was named, or that its file gives as the top.
        """
        under: dict[Block, list[int]] = {}
        for block in self.blocks:
            below = chain.from_iterable(map(under.__getitem__, block.inputs))
            under[block] = list(dict.fromkeys([*map(position.__getitem__, block.names), *below]))
        if under[self.root] == sorted(under[self.root]):
            return under
        return {block: own if block.model else sorted(own) for block, own in under.items()}

    def with_parts_renamed(self, names: Mapping[str, str]) -> Model:
        def renamed(block: Block) -> Block:
            model = block.model and block.model.with_parts_renamed(names)
            return replace(
                block, model=model, part=block.part and names.get(block.part, block.part)
            )

        return Blocks(rebuilt(self.root, renamed), self.names, order=self.order)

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
        rows = [(*row, block.part) for row, block in zip(self._flat(), self.blocks)]
        return _from_flat, (rows, self.names, self.order)  # pickle would recurse too deeply


def _from_flat(
    rows: list[tuple[Any, ...]], names: tuple[Hashable, ...], order: Vector | None = None
) -> Blocks:
    blocks: list[Block] = []
    for operation, values, inputs, *rest in rows:
        blocks.append(Block(operation, values, tuple(blocks[i] for i in inputs), *rest))
    return Blocks(blocks[-1], names, order=order)


def _trial_of(part: Inner[Model]) -> Trial:
    inner = part.model.trial(part.level)
    places = list(enumerate(part.places))
    return lambda masses, effort: inner({i: masses[x] for i, x in places}, effort)


def _small_sets_of(part: Inner[Model], search: Search) -> SmallSets:
    own = search._replace(tops=tuple(search.tops[x] for x in part.places))
    found = part.model.small_sets(part.level, own)
    return [{part.places[i]: k for i, k in members.items()} for members in found]
