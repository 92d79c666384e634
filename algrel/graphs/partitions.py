"""The frontier of an undirected network, as a partition into connected blocks.

Rows from 1 on are the frontier's vertices, the last to leave first. A vertex holds twice the row
of its block's first member, plus 1 if the block has a terminal; a failed vertex holds 0. So a
partition has one spelling, and nothing is renamed when the last row leaves. Row 0 counts the
blocks with a terminal that have left the frontier, and a failed terminal as two.

With the rows a, b, c, and a terminal in the block of a and c, a state is the column (0, 3, 4, 3).
If the link b-c works it becomes (0, 3, 3, 3). If c then leaves it becomes (0, 3, 3): the block
lives on in a, so row 0 does not count it.

Inside the events, bytes are multiplied by masks of zeros and ones: that is several times as fast as
np.where.
"""

from bisect import bisect_left
from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machines.machine import UNDECIDED, verdicts
from algrel.graphs.frontier_machines import Event, Judge

FAILED = 0
_HOPELESS = 2  # closed blocks with a terminal


class Partitions:
    def __init__(self, terminals: Collection[int], width: int) -> None:
        self.start = np.zeros(1, label_type(width + 2))  # a link's two ends may both be new
        self._terminals, self._to_come = terminals, len(terminals)
        self._frontier: list[tuple[int, int]] = []
        self._keys: dict[int, tuple[int, int]] = {}

    def trimmed(self, states: Array) -> Array:
        return states

    def _row(self, vertex: int) -> int:
        return 1 + bisect_left(self._frontier, self._keys[vertex])

    def enter(self, vertex: int, leaves_at: int) -> Event:
        self._keys[vertex] = (-leaves_at, -vertex)
        row, terminal = self._row(vertex), vertex in self._terminals
        self._frontier.insert(row - 1, self._keys[vertex])
        if terminal:
            self._to_come -= 1
        return partial(_with_vertex, row, terminal)

    def join(self, u: int, v: int) -> Event:
        return partial(_with_link, self._row(u), self._row(v))

    def leave(self, vertex: int) -> Event:
        self._frontier.pop()
        return _without_last_row

    def judge(self) -> Judge:
        return _judged_early if self._to_come else _judged


def label_type(rows: int) -> np.dtype[Any]:
    return np.min_scalar_type(first_of_block(rows + 1, terminal=True))


def first_of_block(row: int, terminal: bool) -> int:
    """What the members of a block hold, if its first member is in this row."""
    return 2 * row + 1 if terminal else 2 * row


def _mask(condition: Array) -> Array:
    return condition.view(np.uint8)


def _with_vertex(row: int, terminal: bool, states: Array, works: bool) -> Array:
    """A new block of one. Blocks whose first members move down a row are renamed."""
    grown = np.empty((len(states) + 1, states.shape[1]), states.dtype)
    grown[:row] = states[:row]
    grown[row] = first_of_block(row, terminal) if works else FAILED
    moved = _mask(states[row:] >= first_of_block(row, terminal=False))
    np.add(states[row:], moved + moved, out=grown[row + 1 :])
    if terminal and not works:
        grown[0] = _HOPELESS
    return grown


def _with_link(first_row: int, second_row: int, states: Array, works: bool) -> Array:
    return with_union(states, states[first_row], states[second_row]) if works else states


def with_union(states: Array, a: Array, b: Array) -> Array:
    """In each state two blocks merge, under the earlier name, with a terminal if either has."""
    low, high = np.minimum(a, b), np.maximum(a, b)
    merged = low | (high & 1)
    merging = _mask((low != FAILED) & (low != high))
    joined = states.copy()
    for old in (low, high):
        change = (merged - old) * merging  # bytes wrap around, so adding this may subtract
        joined[1:] += _mask(states[1:] == old) * change
    return joined


def _without_last_row(states: Array, works: bool) -> Array:
    """If the last vertex is the first of its block it is alone, and the block closes."""
    row = len(states) - 1
    shrunk = states[:row].copy()
    closing = states[row] == first_of_block(row, terminal=True)
    shrunk[0] += _mask(closing & (shrunk[0] < _HOPELESS))
    return shrunk


def _judged_early(states: Array) -> tuple[Array, Array]:
    """While terminals are still to come, one that is closed off can never meet them."""
    return states, _mask(states[0] != 0).view(np.int8) + np.int8(UNDECIDED)


def _judged(states: Array) -> tuple[Array, Array]:
    """The terminals are connected when just one block, open or closed, has any."""
    return states, verdicts(open_blocks(states) + states[0] == 1, states[0] != 0)


def open_blocks(states: Array) -> Array:
    """How many blocks on the frontier have a terminal."""
    marked = np.arange(first_of_block(1, terminal=True), 2 * len(states), 2, dtype=states.dtype)
    return np.asarray(_mask(states[1:] == marked[:, None]).sum(axis=0, dtype=states.dtype))
