"""The greatest flow as a state machine.

The greatest flow is the least capacity of a cut. The machine holds, for each way of putting the
frontier's vertices on the source's side or the target's, the least capacity that the links read
so far give such a cut: an array with one axis of length 2 for each vertex.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machines.machine import UNDECIDED, Machine, verdicts
from algrel.graphs.frontier import Sweep


class LeastCuts:
    """Link i runs between ends[i], and in state k it carries capacities[i][k].

    With a `demand`, the machine only decides whether that is met, and so has far fewer states.
    """

    def __init__(
        self,
        ends: Mapping[int, tuple[int, int]],
        capacities: Mapping[int, Sequence[int]],
        source: int,
        target: int,
        directed: bool,
        order: Sweep,
        demand: int | None = None,
    ) -> None:
        self.ends, self.capacities = ends, capacities
        self.source, self.target, self.directed = source, target, directed
        self.order, self.demand = order, demand
        total = max(sum(capacities[link][-1] for link in ends), demand or 0)
        self.dtype = np.min_scalar_type(2 * total) if total < 2**61 else np.dtype(object)
        # The capacity still to come out of each vertex and into it, and the links.
        self.out, self.into, self.links = Counter[int](), Counter[int](), Counter[int]()
        for link in ends:
            self._count(link, 1)
        self.frontier: list[int] = []

    def _count(self, link: int, sign: int) -> None:
        u, v = self.ends[link]
        for tail, head in [(u, v)] if self.directed else [(u, v), (v, u)]:
            self.out[tail] += sign * self.capacities[link][-1]
            self.into[head] += sign * self.capacities[link][-1]
        self.links.update({u: sign, v: sign})

    def _side(self, vertex: int) -> Array:
        """0 on the source's side and 1 on the target's, shaped to broadcast over the states."""
        if vertex not in self.frontier:
            return np.array(int(vertex == self.target))
        return np.arange(2).reshape([1 + (v == vertex) for v in self.frontier] + [1])

    def step(self, position: int, states: Array, branch: int) -> tuple[Array, Array]:
        link = self.order.links[position]
        terminals = (self.source, self.target)
        if branch == 0:
            self.before = [v for v in self.frontier if self.links[v]]
            self.frontier = list(dict.fromkeys([*self.before, *self.ends[link]]))
            self.frontier = [v for v in self.frontier if v not in terminals]
            self._count(link, -1)
        fresh = len(self.frontier) - len(self.before)
        tail, head = map(self._side, self.ends[link])
        crossing = tail < head if self.directed else tail != head
        added = np.array([0, self.capacities[link][branch]], self.dtype)[crossing.astype(int)]
        cuts = np.empty((2,) * len(self.frontier) + states.shape[1:], self.dtype)
        earlier = states.reshape((2,) * len(self.before) + (1,) * fresh + (-1,))
        np.add(earlier, added, out=cuts)
        cuts = cuts.min(axis=tuple(i for i, v in enumerate(self.frontier) if not self.links[v]))

        # A cut that can never be the least may be lowered until it ties, and then more states are
        # equal. Moving a vertex across adds at most the capacity that it still has to come.
        staying = [v for v in self.frontier if self.links[v]]
        for axis, vertex in enumerate(staying):
            near, far = np.moveaxis(cuts, axis, 0)
            np.minimum(near, far + self.into[vertex], out=near)
            np.minimum(far, near + self.out[vertex], out=far)
        cuts = cuts.reshape(-1, states.shape[1])
        ceiling = np.minimum(cuts[0] + self.into[terminals[1]], cuts[-1] + self.out[terminals[0]])
        if self.demand is None:
            return np.minimum(cuts, ceiling), np.full(states.shape[1], UNDECIDED, np.int8)
        met = cuts.min(axis=0) >= self.demand
        return np.minimum(cuts, self.demand), verdicts(met, ceiling < self.demand)

    def machine(self) -> Machine:
        thresholds = [tuple(range(len(self.capacities[link]))) for link in self.order.links]
        advice = "Use fewer states a link, or a smaller part of the network."
        start = np.zeros(1, self.dtype)
        return Machine(self.order.links, thresholds, start, self.step, self.order.what, advice)
