"""The model of a network whose links and nodes work or fail."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from algrel.algebra.frozen import is_kept
from algrel.diagram.brackets import Trial, certain
from algrel.diagram.core import Diagram, Vector
from algrel.diagram.machines.machine import run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_constant, of_machine
from algrel.graphs.connection import Connection
from algrel.graphs.connection_trials import connection_trial
from algrel.graphs.hops import distances
from algrel.graphs.pruning import between_terminals
from algrel.graphs.stated import Graph
from algrel.graphs.vertex_order import WIDEST
from algrel.limits import limits
from algrel.models.graph_documents import graph_document
from algrel.models.network_routes import NetworkRoutes
from algrel.systems.descriptions import Document, Writing, written_name
from algrel.systems.model import Amount, Model
from algrel.systems.routes import Question, Route, by_diagrams

T = TypeVar("T")


@dataclass(frozen=True)
class Network(Model):
    """Works when the source reaches all the targets, or any. Vertices are places in `nodes`.

    The components are the links, unless they are perfect, and then the failing vertices.
    """

    nodes: tuple[Hashable, ...]
    links: tuple[tuple[int, int], ...]
    directed: bool
    source: int
    targets: Vector
    require_all: bool
    links_fail: bool
    failing: Vector

    @property
    def performances(self) -> Sequence[Amount]:
        return (0, 1)

    def level_of(self, state: Vector) -> int:
        down = {v for v, up in zip(self.failing, state[self._first_vertex :]) if not up}
        links = [
            link
            for i, link in enumerate(self.links)
            if (not self.links_fail or state[i]) and down.isdisjoint(link)
        ]
        reached = self._reached({self.source} - down, links)
        arrivals = (t in reached and self._arrives(reached[t]) for t in self.targets)
        return int(all(arrivals) if self.require_all else any(arrivals))

    def _arrives(self, distance: int) -> bool:
        return True

    @property
    def _first_vertex(self) -> int:
        return len(self.links) if self.links_fail else 0

    def _reached(self, starts: Iterable[int], links: Sequence[tuple[int, int]]) -> dict[int, int]:
        """With the distance to each."""
        back = () if self.directed else [(v, u) for u, v in links]
        return distances([*links, *back], starts)

    @cached_property
    def _constant(self) -> int | None:
        """The level, if no component can change it."""
        n = self._first_vertex + len(self.failing)
        worst = self.level_of((0,) * n)
        return worst if worst == self.level_of((1,) * n) else None

    @cached_property
    def _connection(self) -> Connection:
        """The part of the network that can matter."""
        onward = self._reached([self.source], self.links)
        targets = {t for t in self.targets if t in onward}
        if not self.require_all and self.source in targets:
            targets = {self.source}
        useful = onward.keys() & self._reached(targets, [(v, u) for u, v in self.links])
        ends = {i: link for i, link in enumerate(self.links) if useful.issuperset(link)}
        return Connection(
            between_terminals(ends, {self.source, *targets}),
            self.source,
            frozenset(targets),
            self.require_all or len(targets) == 1,
            self.directed,
            self.links_fail,
            {v: self._first_vertex + i for i, v in enumerate(self.failing)},
        )

    def build(self, level: int) -> Diagram:
        if self._constant is not None:
            return Diagram((), self._constant)
        return run(self._connection.machine(self._routes.sweep().checked())).diagram()

    def trial(self, level: int) -> Trial:
        if self._constant is not None:
            return certain(self._constant)
        return connection_trial(
            self._connection, [] if self.order is None else [self._routes.sweep()]
        )

    def small_sets(self, level: int, search: Search) -> SmallSets:
        if self._constant is not None:
            return of_constant(self._constant, search)
        with limits(width=WIDEST):
            order = self._routes.sweep()
            return of_machine(self._connection.machine(order), search)

    @cached_property
    def _routes(self) -> NetworkRoutes:
        return NetworkRoutes(self._connection, self.order)

    def routes(self, question: Question[T]) -> list[Route[T]]:
        diagram = by_diagrams(question, self.diagram)
        if self._constant is not None or not self._connection.is_plain or not self._connection.ends:
            return [diagram]
        return self._routes.offered(question, diagram, is_built=is_kept(self, 1))

    @property
    def graph(self) -> Graph:
        ends = self.source, self.targets
        return Graph(self.nodes, self.links, self.directed, *ends, self.links_fail, self.failing)

    def document(self, writing: Writing[Model]) -> Document:
        names, failing = writing.components.names, tuple(self.nodes[v] for v in self.failing)
        own: Document = {"targets": [written_name(self.nodes[v]) for v in self.targets]}
        if not self.require_all:
            own["require"] = "any"
        if not self.links_fail:
            own["failing_links"] = False
        if failing:
            own["failing_nodes"] = [*map(written_name, failing)]
        if names[self._first_vertex :] != failing:
            own["node_names"] = [*map(written_name, names[self._first_vertex :])]
        document = graph_document(self.graph, names, own)
        links = [[*link.values()] if len(link) == 2 else link for link in document["links"]]
        return {"network": document | {"links": links}}
