"""Bounds from one more fold, in tables over the budget that is left.

    U(node, b) = the least, over the options, of the sum of mass(branch) U(child, b - cost)

That lets each choice see how the earlier components fared, which no real design can, so no design
does better. A *gauge* turns costs into whole steps along the table's axes, rounded down: whatever
fits the budgets fits the table too. Every gauge gives a bound, and a good one gives a close bound.
"""

import math
from itertools import combinations_with_replacement

import numpy as np

from algrel.diagram.choices.dominance import undominated
from algrel.diagram.choices.partial import Batch
from algrel.diagram.choices.stages import Course, Stage
from algrel.diagram.core import Array
from algrel.limits import progress
from algrel.tuning import Designs

IMPOSSIBLE = 1e200  # the score where nothing fits. Unlike infinity, it can be multiplied by 0

MOST_CELLS = 12_000_000  # of one grid, which is 100 MB


def _steps(costs: Array, gauge: Array) -> Array:
    return np.asarray(np.floor(costs.astype(float) @ gauge + 1e-9), np.int64)


def _steps_left(left: Array, gauge: Array) -> Array:
    """With more to spare than the steps of a million stages can have gained by rounding."""
    return np.asarray(np.floor(left.astype(float) @ gauge + 1e-2), np.int64)


class Grid:
    """`ends` are the scores of the failure and the success."""

    def __init__(self, course: Course, room: Array, gauge: Array, ends: Array) -> None:
        self._gauge, most = gauge, _steps_left(room, gauge)
        self._tables = [ends.reshape(*[1] * len(most), 2)]
        for stage in reversed(course.stages):
            progress("bounding the designs", len(self._tables), len(course.stages))
            self._tables.append(_folded(stage, _steps(stage.costs, gauge), self._tables[-1], most))
        self._tables.reverse()

    def __call__(self, batch: Batch) -> Array:
        table = self._tables[batch.depth]
        steps = _steps_left(batch.left, self._gauge)
        cells = np.ravel_multi_index(tuple(steps.T), table.shape[:-1], mode="clip")
        scores = table.reshape(-1, table.shape[-1]).take(cells, axis=0)
        return np.asarray(np.einsum("dn,dn->d", batch.masses, scores))


def _folded(stage: Stage, steps: Array, below: Array, most: Array) -> Array:
    """A table ends where more of the budget would buy nothing."""
    shape = np.minimum(most + 1, steps.max(axis=0) + below.shape[:-1]).tolist()
    below = below[np.ix_(*(np.minimum(range(n), m - 1) for n, m in zip(shape, below.shape)))]
    branches = [below.take(children, axis=-1) for children in stage.children]
    table = np.full(branches[0].shape, IMPOSSIBLE)
    fitting = np.flatnonzero((steps <= most).all(axis=1))
    if len(fitting) > Designs.FEW_OPTIONS:
        fitting = fitting[undominated([x[fitting] for x in (*stage.demerits, *steps.T)])]
    for step, masses in zip(steps[fitting].tolist(), stage.floats[fitting].tolist()):
        before = tuple(slice(n - k) for n, k in zip(shape, step))
        scores = branches[0][before] * masses[0]
        for branch, mass in zip(branches[1:], masses[1:]):
            scores += branch[before] * mass
        cells = table[tuple(slice(k, None) for k in step)]
        np.minimum(cells, scores, out=cells)
    return table


def cells_for(course: Course, work: int) -> int:
    """How many cells a node's table may have."""
    each = sum(x.children.size * math.isqrt(8 * len(x.costs)) for x in course.stages)
    return max(min(work // max(each, 1), MOST_CELLS // max(course.size, 1)), 1)


def scarce(course: Course, room: Array) -> Array:
    """The resources that some design could run out of."""
    return np.flatnonzero(sum((x.costs.max(axis=0) for x in course.stages), room * 0) > room)


def along(shares: Array, room: Array, cells: int) -> Array:
    """The gauge with one axis that gives each resource its share. It is exact if it can be."""
    weights = shares / np.maximum(room.astype(float), 1) * (cells - 1)
    if np.count_nonzero(shares) == 1:
        weights = np.minimum(weights, 1)
    return np.asarray(weights[:, None])


def mixtures(resources: Array, count: int) -> list[Array]:
    """Ways to share an axis among some of `count` resources, evenly spread."""
    parts = max(Designs.MIXTURES // max(len(resources) - 1, 1), 1)
    ways = combinations_with_replacement(resources.tolist(), parts)
    return [np.bincount(way, minlength=count) / parts for way in ways] or [np.zeros(count)]
