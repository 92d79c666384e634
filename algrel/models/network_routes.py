"""The routes of an undirected network whose terminals must all be connected, with their costs."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import TypeVar

from algrel.algebra.frozen import Frozen, kept
from algrel.diagram.arithmetic import Calculation
from algrel.diagram.core import Vector
from algrel.errors import LimitError
from algrel.graphs.connection import Connection
from algrel.graphs.elimination import Elimination
from algrel.graphs.frontier import ADVICE, Sweep, sweep
from algrel.graphs.min_fill import best_orders
from algrel.graphs.reduction import Merger, Reduced, reduced
from algrel.graphs.subsets import Subsets, may_suit
from algrel.graphs.swept import Swept
from algrel.graphs.vertex_order import WIDEST
from algrel.limits import current, time_left
from algrel.systems.routes import Question, Route, Use, by_calculation
from algrel.tuning import NetworkCosts

T = TypeVar("T")


class NetworkRoutes(Frozen):
    """It keeps its plans, which do not depend on the probabilities."""

    def __init__(self, graph: Connection, order: Vector | None) -> None:
        self._graph, self._order = graph, order

    def sweep(self) -> Sweep:
        """That of the diagram."""
        if self._order is not None:
            return kept(self, "ordered", partial(self._graph.sweep_in, self._order))
        hurried = time_left() < inf
        return kept(self, ("sweep", current().width, hurried), partial(sweep, self._graph.ends))

    def offered(self, question: Question[T], diagram: Route[T], is_built: bool) -> list[Route[T]]:
        """Floats go through the core, where a sweep takes the place of a diagram yet to be made."""
        links = len(self._graph.ends)
        if is_built:
            diagram = replace(diagram, planning=0)
        else:
            search = 0 if self._order else question.price * _planning_a_sweep(links)
            diagram = replace(diagram, cost=self._cost_of_the_diagram, planning=search)
        if question.use != Use.FLOATS or not self._graph.links_fail or links <= NetworkCosts.TINY:
            return [diagram, *self._of_the_whole(question)]
        if not is_built and not self._order:
            diagram = replace(diagram, serves=Use.NONE)
        return [diagram, *self._through_the_core(question)]

    def _cost_of_the_diagram(self) -> float:
        return self.sweep().cost / NetworkCosts.NODES_PER_PAIR

    def _of_the_whole(self, question: Question[T]) -> list[Route[T]]:
        graph = self._graph
        eliminated = partial(self._elimination, graph, self._cost_of_the_diagram)
        return self._rivals(question, "elimination", eliminated, len(graph.ends))

    def _through_the_core(self, question: Question[T]) -> list[Route[T]]:
        core, mergers = self._core
        key = ("swept", current().width, time_left() < inf)
        swept, links = Reduced(kept(self, key, partial(Swept, core)), mergers), len(core.ends)
        sweeping = Route(
            "sweep of the core",
            lambda: question.by_calculation(swept),
            Use.FLOATS,
            lambda: swept.cost,
            _planning_a_sweep(links),
        )

        def eliminated() -> Calculation:
            return Reduced(self._elimination(core, sweeping.cost), mergers)

        return [sweeping, *self._rivals(question, "elimination of the core", eliminated, links)]

    def _rivals(
        self, question: Question[T], name: str, eliminated: Callable[[], Calculation], links: int
    ) -> list[Route[T]]:
        """Of a sweep: elimination, and vertex subsets where they may suit."""
        makers = {name: eliminated}
        if self._is_dense:
            makers["vertex subsets"] = partial(Subsets, self._graph, question.sort)
        serves = (
            Use.CHECKS
            if len(self._graph.ends) < NetworkCosts.FEW_LINKS
            else Use.CHECKS | Use.ANSWERS
        )
        planning = NetworkCosts.CHEAP * links if links <= NetworkCosts.SHORT else 0
        return [
            by_calculation(
                name, question, make, serves, planning, NetworkCosts.PAIRS_PER_LINK * links
            )
            for name, make in makers.items()
        ]

    @cached_property
    def _core(self) -> tuple[Connection, list[Merger]]:
        return reduced(self._graph)

    @cached_property
    def _is_dense(self) -> bool:
        return may_suit(self._graph)

    def _elimination(self, graph: Connection, swept: Callable[[], float]) -> Elimination:
        """Of the graph or of its core. `swept` gives what a sweep of it would cost."""
        widest = min(current().width, WIDEST)

        def planned() -> Elimination | None:
            rival = swept() if len(graph.ends) <= NetworkCosts.SHORT else inf
            orders = best_orders(graph, widest, rival * NetworkCosts.SEARCH_SHARE)
            return Elimination(graph, orders[0]) if orders else None

        if found := kept(self, (graph is self._graph, widest), planned):
            return found
        raise LimitError("the least width for elimination", widest + 1, "width", widest, ADVICE)


def _planning_a_sweep(links: int) -> float:
    return links * min(links * NetworkCosts.SEARCH_PER_LINK, NetworkCosts.MOST_SEARCH)
