"""The frontier of a directed network, as who reaches whom. It also serves "any of the targets".

Each frontier vertex has a slot, and that row holds the set of slots that reach it, slot s as bit
s + 1; exactly 1 if the source does; 0 if it has failed. Further rows hold the same for targets that
are not yet reached, which must be remembered after they leave the frontier.
"""

from collections.abc import Callable, Collection, Mapping
from itertools import count
from math import comb

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machines.machine import verdicts
from algrel.graphs.frontier_machines import Event, Judge


class Reachability:
    def __init__(
        self, source: int, targets: Collection[int], require_all: bool, directed: bool, width: int
    ) -> None:
        self._source, self._targets = source, targets
        self._require_all, self._directed = require_all, directed
        self._size = width + 2  # a link's two ends may both be new
        self.start = np.zeros(self._size + (not require_all), np.min_scalar_type(1 << self._size))
        self._slots: dict[int, int] = {}
        self._source_met, self._to_come = False, len(targets)
        self._frontiers: list[dict[int, int]] = []  # the slots after each position

    def trimmed(self, states: Array) -> Array:
        """Without the rows in which no state awaits a target."""
        wanted = (np.arange(len(states)) < len(self.start)) | (states != 1).any(axis=1)
        return states.compress(wanted, axis=0)

    def enter(self, vertex: int, leaves_at: int) -> Event:
        slot = self._slots[vertex] = next(s for s in count() if s not in self._slots.values())
        self._source_met |= vertex == self._source
        self._to_come -= vertex in self._targets
        size, reached_by = self._size, 1 if vertex == self._source else 2 << slot

        def event(states: Array, works: bool) -> Array:
            states = states.copy()
            states[slot] = reached_by if works else 0
            if vertex not in self._targets:
                return states
            if self._require_all:
                return np.concatenate([states, states[slot : slot + 1]])
            states[size] |= states[slot]
            return states

        return event

    def join(self, u: int, v: int) -> Event:
        arcs = [(self._slots[u], self._slots[v])]
        arcs += [] if self._directed else [arcs[0][::-1]]

        def event(states: Array, works: bool) -> Array:
            for tail, head in arcs if works else ():
                states = states | (states >> (head + 1) & 1) * states[tail]
                states = np.where(states & 1, states.dtype.type(1), states)
            return states

        return event

    def leave(self, vertex: int) -> Event:
        slot = self._slots.pop(vertex)

        def event(states: Array, works: bool) -> Array:
            states = states.copy()
            states &= ~states.dtype.type(2 << slot)
            states[slot] = 0
            return states

        return event

    def respelling(
        self, position: int, like: int, twins: Mapping[int, int]
    ) -> Callable[[Array], Array]:
        """Spell the states after a position as those after another one, in a fixed shape.

        A vertex of that other frontier has its twin in this one, or else is in both.
        """
        size, own = self._size, self._frontiers[position]
        moves = [(own[twins.get(v, v)], slot) for v, slot in self._frontiers[like].items()]
        most = comb(len(moves), len(moves) // 2)  # no awaited set holds another

        def respelled(states: Array) -> Array:
            renamed = states & 1
            for old, new in moves:
                renamed |= (states >> (old + 1) & 1) << (new + 1)
            found = np.zeros((size, states.shape[1]), states.dtype)
            for old, new in moves:
                found[new] = renamed[old]
            padding = np.ones((most, states.shape[1]), states.dtype)
            awaited = np.sort(np.concatenate([padding, renamed[size:]]), axis=0)
            return np.concatenate([found, awaited[-most:]])

        return respelled

    def judge(self) -> Judge:
        self._frontiers.append(dict(self._slots))
        size, source_met, all_met = self._size, self._source_met, not self._to_come

        def judge(states: Array) -> tuple[Array, Array]:
            cut_off = ~(states[:size] == 1).any(axis=0) & source_met
            awaited = states[size:]
            if not self._require_all:
                return states, verdicts(awaited[0] & 1 != 0, cut_off | (awaited[0] == 0) & all_met)
            lost = (awaited == 0).any(axis=0)
            # A target needs no row if reaching another one would reach it too.
            awaited = np.sort(awaited, axis=0)
            for i in range(len(awaited)):
                later = awaited[i + 1 :]
                later[(later & awaited[i] == awaited[i]) & (awaited[i] > 1)] = 1
            reached = (awaited == 1).all(axis=0) & all_met
            tidy = np.concatenate([states[:size], np.sort(awaited, axis=0)])
            return tidy, verdicts(reached, lost | cut_off)

        return judge
