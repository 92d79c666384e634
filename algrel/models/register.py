"""In one system, a name stands for one component or for one part, however often that is used."""

from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from algrel.models.block_graph import Block, rebuilt, renamed_block
from algrel.models.blocks import Blocks
from algrel.systems.model import Dual, Model
from algrel.systems.words import numbered


class _Statement(NamedTuple):
    """A part as it was first stated, whatever kinds of system it has gone into since."""

    block: Block
    is_dual: bool


class Register:
    """The names of the parts that go into one system.

    A part whose name is taken, by a different part or by something `reserved`, gets a number.
    """

    def __init__(self, reserved: Container[Hashable]) -> None:
        self._reserved = reserved
        self.named: dict[str, Block] = {}  # as `named_under` gives them
        self._inside: dict[Block, dict[str, _Statement]] = {}
        self._alike: set[tuple[Block, Block]] = set()

    def entered(self, root: Block, below: Mapping[str, Block]) -> tuple[Block, dict[str, str]]:
        """The block to use, and the names that changed in it. `below` is `named_under(root)`."""
        named = below if root.part is None else {root.part: root, **below}
        if all(self._is_free(name, block) for name, block in named.items()):
            self.named.update(named)
            return root, {}
        changed: dict[str, str] = {}
        root = rebuilt(root, lambda block: self._entered(block, changed))
        return root, {old: new for old, new in changed.items() if old != new}

    def _is_free(self, name: str, block: Block) -> bool:
        return name not in self._reserved and self.named.get(name, block) is block

    def _entered(self, block: Block, changed: dict[str, str]) -> Block:
        own = [] if block.part is None else [block.part]
        inner = block.model.part_names if block.model else ()
        names = {name: self._name_for(name, block) for name in (*own, *inner)}
        model = block.model and block.model.with_parts_renamed(names)
        block = replace(block, model=model, part=block.part and names[block.part])
        for name in names.values():
            self.named.setdefault(name, block)
        changed |= names
        return block

    def _name_for(self, name: str, block: Block) -> str:
        def fits(other: str) -> bool:
            if (known := self.named.get(other)) is None:
                return other not in self._reserved
            a, b = self._statement(other, known), self._statement(name, block)
            return bool(a and b and a.is_dual == b.is_dual and self._are_alike(a.block, b.block))

        return next(filter(fits, numbered(name)))

    def _statement(self, name: str, block: Block) -> _Statement | None:
        """Of the block, or of a part inside it. A constant in there has none."""
        if block.model is None:
            return _Statement(block, is_dual=False)
        if block.part == name:
            return _stated(block.model, block.names)
        if block not in self._inside:
            self._inside[block] = {
                inner: _stated(model, [block.names[i] for i in places])
                for inner, (model, places) in block.model.parts().items()
            }
        return self._inside[block].get(name)

    def _are_alike(self, a: Block, b: Block) -> bool:
        """Whether they were stated alike, with the same names below them."""
        waiting, seen = [(a, b)], set()
        while waiting:
            x, y = pair = waiting.pop()
            if x is not y and pair not in seen and pair not in self._alike:
                if _outline(x) != _outline(y):
                    return False
                seen.add(pair)
                waiting += zip(x.inputs, y.inputs)
        self._alike |= seen
        return True


def _stated(model: Model, names: Sequence[Hashable]) -> _Statement:
    plain = model.model if isinstance(model, Dual) else model
    if not isinstance(plain, Blocks):
        block = Block("system", plain.performances, names=tuple(names), model=plain)
    elif plain.names == tuple(names):
        block = plain.root
    else:
        block = renamed_block(plain.root, dict(zip(plain.names, names)))
    return _Statement(block, is_dual=plain is not model)


def _outline(block: Block) -> tuple[object, ...]:
    inputs = [x.part for x in block.inputs]
    return block.operation, tuple(block.values), block.k, block.names, block.model, inputs
