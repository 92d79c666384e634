"""The names of blocks. In one system, a name stands for one component or for one part."""

from collections.abc import Container, Hashable, Mapping
from dataclasses import replace

from algrel.models.block_graph import Block, rank_block, rebuilt, top_first
from algrel.systems.words import numbered


def called(block: Block, name: str) -> Block:
    """A block that has a name already keeps it, under a block of one input."""
    return replace(block if block.part is None else rank_block(1, [block]), part=name)


def named_under(root: Block) -> dict[str, Block]:
    """For each name, from the top down, its block or the "system" block that has it inside."""
    found = {}
    for block in top_first(root):
        if block.part is not None and block is not root:
            found[block.part] = block
        found |= dict.fromkeys(block.model.part_names if block.model else (), block)
    return found


class Register:
    """The names of the parts that go into one system.

    Equal parts of one name become one block. Any other part whose name is taken, by a part or by
    something `reserved`, gets a number after it.
    """

    def __init__(self, reserved: Container[Hashable]) -> None:
        self._reserved = reserved
        self.named: dict[str, Block] = {}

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
        if block.model and block.model.part_names:
            inner = {}
            for name in block.model.part_names:
                inner[name] = self._name_for(name, block, is_inside=True)
                self.named.setdefault(inner[name], block)
            block = replace(block, model=block.model.with_parts_renamed(inner))
            changed |= inner
        if block.part is None:
            return block
        name = changed[block.part] = self._name_for(block.part, block, is_inside=False)
        return self.named.setdefault(name, replace(block, part=name))

    def _name_for(self, name: str, block: Block, is_inside: bool) -> str:
        def fits(other: str) -> bool:
            if (known := self.named.get(other)) is None:
                return other not in self._reserved
            return (known.part != other) == is_inside and _are_alike(known, block)

        return next(filter(fits, numbered(name)))


def _are_alike(a: Block, b: Block) -> bool:
    """Whether they were stated alike, with the same names below them."""
    waiting, seen = [(a, b)], set()
    while waiting:
        x, y = pair = waiting.pop()
        if x is not y and pair not in seen:
            if _outline(x) != _outline(y):
                return False
            seen.add(pair)
            waiting += zip(x.inputs, y.inputs)
    return True


def _outline(block: Block) -> tuple[object, ...]:
    inputs = [x.part for x in block.inputs]
    return block.operation, tuple(block.values), block.k, block.names, block.model, inputs
