"""The model of a multi-state flow network.

The greatest flow is the least capacity of a cut. The machine holds, for each way of putting the
frontier's vertices on the source's side or the target's, the least capacity that the links read
so far give such a cut: an array with one axis of length 2 for each vertex.
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.machine import UNDECIDED, Machine, Run, run
from algrel.errors import InputError
from algrel.models.connectivity import between_terminals
from algrel.models.counting import integers
from algrel.models.frontier import sweep
from algrel.systems.model import Amount, Model, read_amount


@dataclass(frozen=True)
class Flow(Model):
    """Link i in state k carries capacities[i][k]. Vertices are places in `nodes`."""

    nodes: tuple[Hashable, ...]
    links: tuple[tuple[int, int], ...]
    directed: bool
    source: int
    target: int
    capacities: tuple[Sequence[Amount], ...]

    @cached_property
    def performances(self) -> Sequence[Amount]:
        if all(isinstance(row, range) or not row[-1] for row in self.capacities):  # all flows occur
            return range(max(int(self._flow([row[-1] for row in self.capacities])), 1) + 1)
        flows = [read_amount(Fraction(flow, self._scale), "a flow") for flow in self._run.outcomes]
        return (*flows, flows[0] + 1) if len(flows) == 1 else tuple(flows)

    def _flow(self, capacities: Sequence[Amount]) -> Amount:
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from((self.source, self.target))
        for link, capacity in zip(self.links, capacities):
            for arc in [link] if self.directed else [link, link[::-1]]:
                earlier = graph.edges[arc]["capacity"] if graph.has_edge(*arc) else 0
                graph.add_edge(*arc, capacity=earlier + capacity)
        flow: Amount = nx.maximum_flow_value(graph, self.source, self.target)
        return flow

    def level_of(self, state: Vector) -> int:
        return self.performances.index(self._flow([c[k] for c, k in zip(self.capacities, state)]))

    def _build(self, level: int) -> Diagram:
        return self._run.diagram(level) if self._run.layers else Diagram((), 0)

    @cached_property
    def _scale(self) -> int:
        return integers([c for row in self.capacities for c in row])[1]

    @cached_property
    def _run(self) -> Run:
        terminals = (self.source, self.target)
        ends = between_terminals(dict(enumerate(self.links)), terminals)
        if not ends:
            return Run((), (0,))
        return run(_Cuts(self, ends).machine())


class _Cuts:
    def __init__(self, flow: Flow, ends: dict[int, tuple[int, int]]) -> None:
        self.flow, self.ends = flow, ends
        self.order = sweep(ends, free=(flow.source, flow.target))
        self.capacities = {i: [int(c * flow._scale) for c in flow.capacities[i]] for i in ends}
        total = sum(row[-1] for row in self.capacities.values())
        if total >= 2**61:
            raise InputError("the capacities need more than 18 digits: round them")
        self.dtype = np.min_scalar_type(2 * total)
        # The capacity still to come out of each vertex and into it, and the links.
        self.out, self.into, self.links = Counter[int](), Counter[int](), Counter[int]()
        for link in ends:
            self._count(link, 1)
        self.frontier: list[int] = []

    def _count(self, link: int, sign: int) -> None:
        u, v = self.ends[link]
        for tail, head in [(u, v)] if self.flow.directed else [(u, v), (v, u)]:
            self.out[tail] += sign * self.capacities[link][-1]
            self.into[head] += sign * self.capacities[link][-1]
        self.links.update({u: sign, v: sign})

    def _side(self, vertex: int) -> Array:
        """0 on the source's side and 1 on the target's, shaped to broadcast over the states."""
        if vertex not in self.frontier:
            return np.array(int(vertex == self.flow.target))
        return np.arange(2).reshape([1 + (v == vertex) for v in self.frontier] + [1])

    def step(self, position: int, states: Array, branch: int) -> tuple[Array, Array]:
        link = self.order.links[position]
        terminals = (self.flow.source, self.flow.target)
        if branch == 0:
            self.before = [v for v in self.frontier if self.links[v]]
            self.frontier = list(dict.fromkeys([*self.before, *self.ends[link]]))
            self.frontier = [v for v in self.frontier if v not in terminals]
            self._count(link, -1)
        fresh = len(self.frontier) - len(self.before)
        tail, head = map(self._side, self.ends[link])
        crossing = (tail < head if self.flow.directed else tail != head).astype(self.dtype)
        cuts = np.empty((2,) * len(self.frontier) + states.shape[1:], self.dtype)
        earlier = states.reshape((2,) * len(self.before) + (1,) * fresh + (-1,))
        np.add(earlier, crossing * self.dtype.type(self.capacities[link][branch]), out=cuts)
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
        return np.minimum(cuts, ceiling), np.full(states.shape[1], UNDECIDED, np.int8)

    def machine(self) -> Machine:
        thresholds = [tuple(range(len(self.capacities[link]))) for link in self.order.links]
        advice = "Use fewer states a link, or a smaller part of the network."
        start = np.zeros(1, self.dtype)
        return Machine(self.order.links, thresholds, start, self.step, self.order.what, advice)
