"""The model of a network whose links and nodes work or fail."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import inf

from algrel.algebra.frozen import kept
from algrel.diagram.arithmetic import Alike, Calculation
from algrel.diagram.brackets import Trial, certain
from algrel.diagram.core import Diagram, Vector
from algrel.diagram.machines.machine import run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_constant, of_machine
from algrel.graphs.connection import Connection
from algrel.graphs.connection_trials import connection_trial
from algrel.graphs.elimination import Elimination
from algrel.graphs.frontier import Sweep, sweep
from algrel.graphs.min_fill import best_orders
from algrel.graphs.pruning import between_terminals
from algrel.graphs.reduction import Merger, Reduced, reduced
from algrel.graphs.subsets import Subsets, may_suit
from algrel.graphs.swept import STATES_PER_PAIR, Swept
from algrel.graphs.vertex_order import WIDEST
from algrel.limits import current, limits, time_left
from algrel.systems.model import Amount, Model

# Costs are in pairs of states that elimination tries, at about five million a second.
_TINY, _FEW_LINKS = 12, 30
_CHEAP = 4500  # for each link; a sweep is done before another route is even planned
_QUICK_SWEEP, _SEARCH_SHARE = 200, 4  # with so few links, the sweep is planned first
_PER_LINK = 1000  # what numpy's calls cost either way, however few the states
_SEARCH_PER_LINK, _MOST_SEARCH = 8, 5000  # for each link, the search for a sweep
_DEAR = 8  # above this price, it is the size of the result that matters, and not the time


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
        return int((all if self.require_all else any)(t in reached for t in self.targets))

    @property
    def _first_vertex(self) -> int:
        return len(self.links) if self.links_fail else 0

    def _reached(self, starts: Iterable[int], links: Iterable[tuple[int, int]]) -> set[int]:
        onward: dict[int, list[int]] = {}
        for u, v in links:
            onward.setdefault(u, []).append(v)
            if not self.directed:
                onward.setdefault(v, []).append(u)
        queue = list(starts)
        reached = set(queue)
        for u in queue:
            fresh = [v for v in onward.get(u, ()) if v not in reached]
            reached.update(fresh)
            queue += fresh
        return reached

    @cached_property
    def _constant(self) -> int | None:
        """The level, if no component can change it."""
        n = self._first_vertex + len(self.failing)
        worst = self.level_of((0,) * n)
        return worst if worst == self.level_of((1,) * n) else None

    @cached_property
    def _graph(self) -> Connection:
        """The part of the network that can matter."""
        onward = self._reached([self.source], self.links)
        targets = {t for t in self.targets if t in onward}
        if not self.require_all and self.source in targets:
            targets = {self.source}
        useful = onward & self._reached(targets, [(v, u) for u, v in self.links])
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

    def _sweep(self) -> Sweep:
        if self.order is not None:
            return self._graph.sweep_in(self.order)
        hurried = time_left() < inf
        return kept(self, ("sweep", current().width, hurried), partial(sweep, self._graph.ends))

    def build(self, level: int) -> Diagram:
        if self._constant is not None:
            return Diagram((), self._constant)
        return run(self._graph.machine(self._sweep().checked())).diagram()

    def trial(self, level: int) -> Trial:
        if self._constant is not None:
            return certain(self._constant)
        return connection_trial(self._graph, [] if self.order is None else [self._sweep()])

    def small_sets(self, level: int, search: Search) -> SmallSets:
        if self._constant is not None:
            return of_constant(self._constant, search)
        with limits(width=WIDEST):
            order = self._sweep()
            return of_machine(self._graph.machine(order), search)

    @property
    def _has_routes(self) -> bool:
        return self._constant is None and self._graph.is_plain and bool(self._graph.ends)

    def _elimination(self, graph: Connection, swept: Callable[[], float]) -> Elimination | None:
        """Of the graph or of its core. `swept` gives what a sweep of it would cost."""

        def planned() -> Elimination | None:
            rival = swept() / _SEARCH_SHARE if len(graph.ends) <= _QUICK_SWEEP else inf
            orders = best_orders(graph, min(current().width, WIDEST), rival)
            return Elimination(graph, orders[0]) if orders else None

        return kept(self, ("elimination", graph is self._graph, current().width), planned)

    def _sweep_cost(self) -> float:
        return self._sweep().cost / STATES_PER_PAIR

    def routes(self, alike: Alike) -> dict[str, Calculation]:
        found: dict[str, Calculation] = {}
        if self._has_routes and (elimination := self._elimination(self._graph, self._sweep_cost)):
            found["elimination"] = elimination
        if self._has_routes and may_suit(self._graph):
            found["vertex subsets"] = Subsets(self._graph, alike)
        return found

    def ways(self, alike: Alike, price: float) -> list[Calculation | None]:
        if self.order is not None or not self._has_routes:
            return [None]
        if price <= 1 and self.links_fail and len(self.links) > _TINY and not self.has_built(1):
            return self._ways_for_floats(alike)
        if len(self.links) < _FEW_LINKS:
            return [None]
        return _ranked(
            self.routes(alike).values(), None, self._sweep_cost, len(self._graph.ends), price
        )

    @cached_property
    def _core(self) -> tuple[Connection, list[Merger]]:
        return reduced(self._graph)

    def _ways_for_floats(self, alike: Alike) -> list[Calculation | None]:
        """They go through the core, and a sweep takes the diagram's place."""
        core, mergers = self._core
        key = ("swept", current().width, time_left() < inf)
        swept, links = Reduced(kept(self, key, partial(Swept, core)), mergers), len(core.ends)
        if links <= _QUICK_SWEEP and swept.cost < _CHEAP * links:
            return [swept]
        routes: list[Calculation] = [Subsets(self._graph, alike)] if may_suit(self._graph) else []
        if elimination := self._elimination(core, lambda: swept.cost):
            routes.append(Reduced(elimination, mergers))
        return _ranked(routes, swept, lambda: swept.cost, links, 1)


def _ranked(
    routes: Iterable[Calculation],
    sweeping: Calculation | None,
    cost: Callable[[], float],
    links: int,
    price: float,
) -> list[Calculation | None]:
    """The routes that may fit and the sweep, which has this cost, with the cheapest first."""
    fitting = sorted((x for x in routes if x.cost <= 2 * current().nodes), key=lambda x: x.cost)
    least = price * (fitting[0].cost + _PER_LINK * links) if fitting else inf
    # On a large graph, the search for a good sweep would itself take longer.
    if price <= _DEAR and least < price * links * min(links * _SEARCH_PER_LINK, _MOST_SEARCH):
        return [*fitting, sweeping]
    return [*fitting, sweeping] if least < cost() + _PER_LINK * links else [sweeping, *fitting]
