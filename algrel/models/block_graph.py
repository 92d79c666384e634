"""Blocks: components and systems, joined by ranks and sums, with the amounts that each can take."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import gcd
from operator import or_

import numpy as np

from algrel.diagram.folds.spreads import whole_numbers
from algrel.limits import check
from algrel.models.counting import integers
from algrel.systems.model import Amount, Model
from algrel.tuning import Sums

FEWER_STATES = "Use fewer states; to say what each one carries, give the component `values`."


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    """`values` are the rising amounts that the block can take; a range if nobody gave it any.

    Its `operation` is one of:

    "component": the component names[0], whose states stand for the values;
    "system": `model`, on the components `names`;
    "rank": the k-th largest of the inputs;
    "sum": the sum of the inputs;
    "constant": always values[k].
    """

    operation: str
    values: Sequence[Amount]
    inputs: tuple["Block", ...] = ()
    k: int = 0
    names: tuple[Hashable, ...] = ()
    model: Model | None = None
    part: str | None = None  # the name that the user gave it


def component_block(name: Hashable, values: Sequence[Amount] = range(2)) -> Block:
    return Block("component", values, names=(name,))


def rank_block(k: int, inputs: Sequence[Block]) -> Block:
    least, most = (sorted(block.values[end] for block in inputs)[-k] for end in (0, -1))
    if all(isinstance(block.values, range) for block in inputs):
        return Block("rank", range(int(most) + 1), tuple(inputs), k)
    _check_values(inputs)
    values = sorted({v for block in inputs for v in block.values if least <= v <= most})
    return Block("rank", tuple(values), tuple(inputs), k)


def distinct_values(values: Sequence[Amount]) -> Sequence[Amount]:
    """Two states of a component may carry the same amount."""
    return values if isinstance(values, range) else tuple(dict.fromkeys(values))


def _check_values(inputs: Sequence[Block]) -> None:
    check("states", max(len(block.values) for block in inputs), "values of a part", FEWER_STATES)


def sum_block(inputs: Sequence[Block]) -> Block:
    return Block("sum", _close_totals(inputs) or partial_sums(inputs)[0], tuple(inputs))


def _close_totals(inputs: Sequence[Block]) -> tuple[Amount, ...]:
    """The values of the sum, if they lie close enough to be the bits of an integer."""
    _check_values(inputs)
    scale = integers([x for block in inputs for x in block.values])[1]
    rows = [[int((x - block.values[0]) * scale) for x in block.values] for block in inputs]
    step = gcd(*(x for row in rows for x in row)) or 1
    span = sum(row[-1] for row in rows) // step
    if span > Sums.MOST_BITS:
        return ()
    advice = "Round their values to fewer digits."
    check("steps", sum(map(len, rows)) * span // 4000, "steps to add up the parts", advice)
    totals = 1
    for row in rows:
        totals = reduce(or_, (totals << x // step for x in row))
    check("states", totals.bit_count(), "values of the sum", advice)
    octets = np.frombuffer(totals.to_bytes(span // 8 + 1, "little"), np.uint8)
    least = int(sum(block.values[0] for block in inputs) * scale)
    places = np.flatnonzero(np.unpackbits(octets, bitorder="little"))
    found = (
        least + step * places.astype(whole_numbers([least, least + step * span]).dtype)
    ).tolist()
    if scale == 1:
        return tuple(found)
    return tuple(x // scale if x % scale == 0 else Fraction(x, scale) for x in found)


def partial_sums(inputs: Sequence[Block]) -> list[tuple[Amount, ...]]:
    """The values of the sum of inputs[i:], for each i."""
    _check_values(inputs)
    sums, steps = [tuple(distinct_values(inputs[-1].values))], 0
    for block in inputs[-2::-1]:
        each = 10 if isinstance(block.values[-1] + sums[-1][-1], int) else 25  # fractions are slow
        steps += each * len(block.values) * len(sums[-1])
        check("steps", steps, "steps to add up the parts", "Round their values to fewer digits.")
        sums.append(tuple(sorted({a + b for a in block.values for b in sums[-1]})))
    return sums[::-1]


def inputs_first(root: Block) -> list[Block]:
    done: dict[Block, None] = {}
    waiting = [(root, False)]
    while waiting:
        block, ready = waiting.pop()
        if ready:
            done[block] = None
        elif block not in done:
            waiting += [(block, True), *((part, False) for part in reversed(block.inputs))]
    return list(done)


def top_first(root: Block) -> list[Block]:
    """In the order in which a reader meets them."""
    met: dict[Block, None] = {}
    waiting = [root]
    while waiting:
        if (block := waiting.pop()) not in met:
            met[block] = None
            waiting += reversed(block.inputs)
    return list(met)


def rebuilt(root: Block, change: Callable[[Block], Block]) -> Block:
    """With each block changed, after its inputs have been."""
    copies: dict[Block, Block] = {}
    for block in inputs_first(root):
        copies[block] = change(replace(block, inputs=tuple(copies[x] for x in block.inputs)))
    return copies[root]


def renamed_block(root: Block, names: Mapping[Hashable, Hashable]) -> Block:
    return rebuilt(root, lambda block: replace(block, names=tuple(names[x] for x in block.names)))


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
