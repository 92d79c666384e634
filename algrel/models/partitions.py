"""The frontier of an undirected network, as a partition into connected blocks.

Rows from 1 on are the frontier's vertices, the last to leave first. A vertex holds twice the row
of its block's first member, plus 1 if the block has a terminal; a failed vertex holds 0. So a
partition has one spelling, and nothing is renamed when the last row leaves. Row 0 counts the
blocks with a terminal that have left the frontier, and a failed terminal as two.
"""

from bisect import bisect_left
from collections.abc import Collection

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machine import verdicts
from algrel.models.frontier_machines import Event, Judge


class Partitions:
    def __init__(self, terminals: Collection[int]) -> None:
        self.start = np.zeros(1, np.uint8)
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
        self._to_come -= terminal

        def event(states: Array, works: bool) -> Array:
            grown = np.empty((len(states) + 1, states.shape[1]), np.uint8)
            grown[:row], grown[row] = states[:row], (2 * row + terminal) * works
            moved = (states[row:] >= 2 * row).view(np.uint8)
            np.add(states[row:], moved + moved, out=grown[row + 1 :])
            if terminal and not works:
                grown[0] = 2
            return grown

        return event

    def join(self, u: int, v: int) -> Event:
        rows = self._row(u), self._row(v)

        def event(states: Array, works: bool) -> Array:
            if not works:
                return states
            a, b = states[rows[0]], states[rows[1]]
            low, high = np.minimum(a, b), np.maximum(a, b)
            both = (low != 0).view(np.uint8)
            merged = low | (high & 1)
            # Arithmetic on bytes, which wraps, is much faster than np.where.
            joined = states.copy()
            for old in (low, high):
                change = (merged - old) * both * (low != high).view(np.uint8)
                joined[1:] += (states[1:] == old).view(np.uint8) * change
            return joined

        return event

    def leave(self, vertex: int) -> Event:
        row = len(self._frontier)
        self._frontier.pop()

        def event(states: Array, works: bool) -> Array:
            shrunk = states[:row].copy()
            shrunk[0] += (states[row] == 2 * row + 1).view(np.uint8) & (shrunk[0] < 2)
            return shrunk

        return event

    def judge(self) -> Judge:
        all_met = not self._to_come
        marked = np.arange(3, 2 * len(self._frontier) + 2, 2, dtype=np.uint8)[:, None]

        def judge(states: Array) -> tuple[Array, Array]:
            closed = states[0] != 0
            if not all_met:
                return states, closed.view(np.int8) - np.int8(1)
            blocks = (states[1:] == marked).view(np.uint8).sum(axis=0, dtype=np.uint8) + states[0]
            return states, verdicts(blocks == 1, closed)

        return judge
