"""The model of a multi-state flow network."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from algrel.diagram.core import Diagram, Vector
from algrel.diagram.machine import Run, run
from algrel.graphs.least_cuts import LeastCuts
from algrel.graphs.pruning import between_terminals
from algrel.models.counting import integers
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

    def build(self, level: int) -> Diagram:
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
        capacities = {i: [int(c * self._scale) for c in self.capacities[i]] for i in ends}
        return run(LeastCuts(ends, capacities, *terminals, self.directed).machine())
