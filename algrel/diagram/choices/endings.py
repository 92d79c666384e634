"""A bound that is exact, for designs that must use up their stock.

The last few stages can be filled in few ways from any one remainder. All those endings are folded
once, and a batch meets them in a product of matrices.
"""

from math import prod

import numpy as np

from algrel.diagram.choices.grids import IMPOSSIBLE
from algrel.diagram.choices.partial import Batch
from algrel.diagram.choices.stages import Course
from algrel.diagram.core import Array
from algrel.limits import progress


class Endings:
    """It holds at most so many `cells` for one stage, and bounds nothing above those that fit."""

    def __init__(self, course: Course, room: Array, ends: Array, cells: int) -> None:
        self._tables: dict[int, tuple[Array, Array]] = {}  # by depth: the keys, and the scores
        sizes = [x + 1 for x in room.tolist()]
        if prod(sizes) >= 2**62:
            return
        self._radices = np.cumprod([1, *sizes[:-1]], dtype=np.int64)
        used, scores = room[None] * 0, ends[None]
        for depth in reversed(range(len(course.stages) // 2, len(course.stages))):
            progress("listing the endings", len(used))
            stage = course.stages[depth]
            fitting = [np.flatnonzero((used <= room - x).all(axis=1)) for x in stage.costs]
            if sum(map(len, fitting)) * stage.children.shape[1] > cells:
                return
            branches = scores[:, stage.children]
            scores = np.concatenate([x @ branches[rows] for x, rows in zip(stage.floats, fitting)])
            used = np.concatenate([used[rows] + x for x, rows in zip(stage.costs, fitting)])
            order = (keys := used @ self._radices).argsort()
            self._tables[depth] = keys[order], scores[order]

    def __call__(self, batch: Batch) -> Array:
        if batch.depth not in self._tables or not batch.size:
            return batch.bounds
        keys, scores = self._tables[batch.depth]
        own = batch.left @ self._radices
        order = own.argsort()
        remainders, firsts = np.unique(own[order], return_index=True)
        spans = zip(keys.searchsorted(remainders), keys.searchsorted(remainders, "right"))
        found = np.empty(batch.size)
        for rows, (start, stop) in zip(np.split(order, firsts[1:]), spans):
            found[rows] = (scores[start:stop] @ batch.masses[rows].T).min(
                axis=0, initial=IMPOSSIBLE
            )
        return found
