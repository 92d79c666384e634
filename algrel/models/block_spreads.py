"""The distribution of a graph of blocks, from those of its independent parts.

Parts that share a component are independent once its state is given, so shared components are
tried in every state. A group with few levels that shares many is solved by its diagrams.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from math import prod
from typing import Any

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.core import Array
from algrel.diagram.folds import spreads
from algrel.diagram.folds.spreads import Spread
from algrel.limits import check, recursion
from algrel.models.block_graph import Block, distinct_values, inputs_first, rank_block, sum_block
from algrel.models.counting import integers
from algrel.systems.model import Amount, Model
from algrel.tuning import Levels

Given = Mapping[Hashable, int]  # the states of the components that are held fixed

_STEPS_PER_PART = 60


class BlockSpreads:
    """`model_of` makes a block a model of its own, on the components that it is given."""

    def __init__(
        self,
        root: Block,
        names: Sequence[Hashable],
        arithmetic: Arithmetic,
        model_of: Callable[[Block, tuple[Hashable, ...]], Model],
    ) -> None:
        self._root, self._arithmetic, self._model_of = root, arithmetic, model_of
        self._rows = {name: arithmetic.masses(i) for i, name in enumerate(names)}
        self._places, self._steps = {name: i for i, name in enumerate(names)}, 0
        blocks = inputs_first(root)
        self._depth = len(blocks)
        self._scale = integers([x for block in blocks if not block.inputs for x in block.values])[1]
        self._supports: dict[Block, frozenset[Hashable]] = {}
        self._made: dict[tuple[str, bool, tuple[Block, ...]], Block] = {}
        self._known: dict[tuple[Block, frozenset[tuple[Hashable, int]]], Spread] = {}

    def masses(self, performances: Sequence[Amount]) -> Array:
        with recursion(6 * self._depth + 50):
            found = self._spread(self._root, {})
        return spreads.on(found, self._scaled(performances), self._arithmetic)

    def _scaled(self, amounts: Sequence[Amount]) -> Array:
        whole: Any = amounts if self._scale == 1 else [int(x * self._scale) for x in amounts]
        return spreads.whole_numbers(whole)

    def _support(self, block: Block) -> frozenset[Hashable]:
        if block not in self._supports:
            self._supports[block] = frozenset(block.names).union(*map(self._support, block.inputs))
        return self._supports[block]

    def _spread(self, block: Block, given: Given) -> Spread:
        given = {name: k for name, k in given.items() if name in self._support(block)}
        if (key := (block, frozenset(given.items()))) not in self._known:
            self._known[key] = (
                self._of_gate(block, given) if block.inputs else self._of_leaf(block, given)
            )
            self._steps += (
                _STEPS_PER_PART * (1 + len(block.inputs)) + len(self._known[key].values) // 4
            )
            check("steps", self._steps, "steps to combine the parts", "Share fewer components.")
        return self._known[key]

    def _row(self, name: Hashable, given: Given) -> Sequence[object]:
        row, one = self._rows[name], self._arithmetic.one
        return [one * int(k == given[name]) for k in range(len(row))] if name in given else row

    def _on(self, names: Sequence[Hashable], given: Given) -> Arithmetic:
        """The arithmetic of a model whose components have these names."""
        _, one, dtype, multiply = self._arithmetic
        return Arithmetic(lambda i: self._row(names[i], given), one, dtype, multiply)

    def _of_leaf(self, block: Block, given: Given) -> Spread:
        values, arithmetic = self._scaled(block.values), self._arithmetic
        if block.model:
            return Spread(values, block.model.masses(self._on(block.names, given)))
        if block.names and not given:
            own = values, arithmetic.array(self._rows[block.names[0]])
            repeats = len(set(block.values)) < len(values)
            return spreads.gathered(*own) if repeats else Spread(*own)
        state = given[block.names[0]] if block.names else block.k
        return Spread(values[state : state + 1], arithmetic.array([arithmetic.one]))

    def _of_gate(self, block: Block, given: Given) -> Spread:
        uses = Counter(x for part in block.inputs for x in self._support(part) if x not in given)
        shared = [name for name, count in uses.items() if count > 1]
        if not shared:
            return self._joined(block, [self._spread(part, given) for part in block.inputs])
        if block.k in (0, 1, len(block.inputs)) and len(groups := self._groups(block, shared)) > 1:
            return self._joined(block, [self._spread(group, given) for group in groups])
        cases = prod(len(self._rows[x]) for x in shared)
        if cases > Levels.FEW_CASES and len(block.values) <= Levels.LONG_SUM:
            names = tuple(x for x in self._rows if x in self._support(block))
            model = self._model_of(block, names)
            masses = model.masses_by_diagrams(self._on(names, given))
            values = self._scaled(distinct_values(block.values))
            return Spread(values, masses[: len(values)])
        # The one that most parts share, and then the first: a chain of parts unravels from its end.
        name = max(shared, key=lambda x: (uses[x], -self._places[x]))
        row = self._rows[name]
        each = [self._spread(block, {**given, name: k}) for k in range(len(row))]
        return spreads.mixed(each, self._arithmetic.array(row), self._arithmetic)

    def _joined(self, block: Block, parts: list[Spread]) -> Spread:
        if block.operation == "sum":
            return spreads.summed(parts, self._arithmetic, len(block.values))
        k = len(parts) if block.k == len(block.inputs) else block.k
        return spreads.ranked(k, parts, self._arithmetic)

    def _groups(self, block: Block, shared: list[Hashable]) -> list[Block]:
        """A sum, a minimum or a maximum is that of its groups of inputs that share something."""
        from networkx.utils import UnionFind

        together, holders = UnionFind(range(len(block.inputs))), dict.fromkeys(shared, -1)
        for i, part in enumerate(block.inputs):
            for name in self._support(part) & holders.keys():
                holders[name] = i if holders[name] < 0 else holders[name]
                together.union(i, holders[name])
        groups = sorted(map(sorted, together.to_sets()))
        if len(groups) == 1:
            return [block]
        return [self._like(block, tuple(block.inputs[i] for i in group)) for group in groups]

    def _like(self, block: Block, inputs: tuple[Block, ...]) -> Block:
        if (key := (block.operation, block.k > 1, inputs)) not in self._made:
            is_sum = block.operation == "sum"
            k = len(inputs) if block.k > 1 else 1
            self._made[key] = sum_block(inputs) if is_sum else rank_block(k, inputs)
        return self._made[key] if len(inputs) > 1 else inputs[0]
