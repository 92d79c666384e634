"""Telling parts that carry physical amounts from parts that only have levels.

The minimum of 100 megawatts and "level 1" is 1, which nobody means.
"""

from collections.abc import Hashable, Sequence

from algrel.models.block_graph import Block, inputs_first
from algrel.models.counting import Weighted
from algrel.models.flows import Flow
from algrel.systems.model import Amount


def is_physical(values: Sequence[Amount]) -> bool:
    return not isinstance(values, range) and tuple(values) != tuple(range(len(values)))


def _has_units(block: Block) -> bool:
    """Whether anything below the block was given amounts, even the amounts 0 and 1."""
    waiting, seen = [block], {block}
    while waiting:
        part = waiting.pop()
        if part.operation == "component" and not isinstance(part.values, range):
            return True
        if part.model and (is_physical(part.values) or isinstance(part.model, Flow)):
            return True
        waiting += [below for below in part.inputs if below not in seen]
        seen.update(part.inputs)
    return False


def without_units(inputs: Sequence[Block]) -> Block | None:
    """An input that has only levels, if another has amounts. A weighted vote has none."""
    if not any(is_physical(x.values) and not isinstance(x.model, Weighted) for x in inputs):
        return None
    return next((x for x in inputs if x.operation != "constant" and not _has_units(x)), None)


def could_be_levels(inputs: Sequence[Block]) -> bool:
    """Whether every scale below is of small whole numbers with few gaps, such as (0, 2, 3)."""
    scales = (x.values for block in inputs for x in inputs_first(block) if not x.inputs)
    return all(
        all(isinstance(v, int) for v in scale) and 0 <= scale[0] <= scale[-1] < 2 * len(scale)
        for scale in scales
        if is_physical(scale)
    )


def names_under(block: Block) -> list[Hashable]:
    return list(dict.fromkeys(name for part in inputs_first(block) for name in part.names))
