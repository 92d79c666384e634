"""The model of a multi-state flow network."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from math import ceil
from typing import TypeVar

import numpy as np

from algrel.attempts import advised
from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Race, Trial, certain
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.folds import spreads
from algrel.diagram.folds.spreads import Spread
from algrel.diagram.machines.forgetting import forgetful
from algrel.diagram.machines.machine import Machine, Run, run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_constant, of_machine
from algrel.graphs.corridors import Corridors
from algrel.graphs.frontier import Ends, Sweep, rival_sweeps, sweep, sweep_along
from algrel.graphs.least_cuts import LeastCuts
from algrel.graphs.pruning import between_terminals
from algrel.graphs.stated import Graph
from algrel.limits import limits
from algrel.models.counting import integers
from algrel.models.graph_documents import graph_document
from algrel.systems.descriptions import Document, Writing, written_name
from algrel.systems.model import Amount, Model, read_amount, written_amount
from algrel.systems.routes import Question, Route, in_one_pass
from algrel.tuning import NetworkTrials

T = TypeVar("T")

_BY_DEMAND = "`ar.enclose` with a `demand` gives proved bounds, and needs no levels."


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
    def _step(self) -> Amount | None:
        """What every state adds to a link, if they all start at 0 and add the same."""
        if any(row[0] for row in self.capacities):
            return None
        rows = (row[:2] if isinstance(row, range) else row for row in self.capacities)
        steps = {b - a for row in rows for a, b in pairwise(row)} - {0}
        return None if len(steps) > 1 else max(steps, default=1)

    @cached_property
    def performances(self) -> Sequence[Amount]:
        if (step := self._step) is not None:
            most = int(self._flow([row[-1] for row in self.capacities]) / Fraction(step))
            if step == 1 or not most:
                return range(max(most, 1) + 1)
            return tuple(read_amount(k * step, "a flow") for k in range(most + 1))
        with advised(_BY_DEMAND):
            outcomes = self._run.outcomes
        flows = [read_amount(Fraction(flow, self._scale), "a flow") for flow in outcomes]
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

    def routes(self, question: Question[T]) -> list[Route[T]]:
        if len(question.levels) == 1:
            return super().routes(question)
        size = len(self.links) * len(self.performances)
        return in_one_pass(question, self.masses, size, self.diagram)

    def masses(self, arithmetic: Arithmetic) -> Array:
        found = (
            spreads.of_run(self._run, arithmetic)
            if self._ends
            else arithmetic.array([arithmetic.one])
        )
        return spreads.on(
            Spread(np.arange(len(found)), found), np.arange(len(self.performances)), arithmetic
        )

    def build(self, level: int) -> Diagram:
        return self._run.diagram(level) if self._run.layers else Diagram((), 0)

    @cached_property
    def _scale(self) -> int:
        return integers([c for row in self.capacities for c in row])[1]

    @cached_property
    def _ends(self) -> Ends:
        return between_terminals(dict(enumerate(self.links)), (self.source, self.target))

    def _sweep(self, ends: Ends) -> Sweep:
        terminals = (self.source, self.target)
        if self.order is None:
            return sweep(ends, terminals)
        return sweep_along([link for link in self.order if link in ends], ends, terminals)

    def _machine(self, ends: Ends, order: Sweep, demand: Amount | None) -> Machine:
        capacities = {i: [int(c * self._scale) for c in self.capacities[i]] for i in ends}
        need = None if demand is None else ceil(demand * self._scale)
        terminals = (self.source, self.target)
        return LeastCuts(ends, capacities, *terminals, self.directed, order, need).machine()

    @cached_property
    def _run(self) -> Run:
        if not self._ends:
            return Run((), (0,))
        return run(self._machine(self._ends, self._sweep(self._ends).checked(), None))

    def _is_out_of_reach(self, demand: Amount) -> bool:
        return self._flow([row[-1] for row in self.capacities]) < demand

    def trial(self, level: int) -> Trial:
        return self._trial_for(self.performances[level])

    def trial_of_demand(self, demand: Amount) -> Callable[[], Trial] | None:
        return partial(self._trial_for, demand) if self._step is None else None

    def _trial_for(self, demand: Amount) -> Trial:
        if demand <= 0 or self._is_out_of_reach(demand):
            return certain(int(demand <= 0))
        ends = self._ends
        sweeps = [] if self.order is None else [self._sweep(ends)]
        sweeps += rival_sweeps(ends, self.source, (self.source, self.target))
        narrow = [order for order in sweeps if order.width <= NetworkTrials.WIDEST_FLOW]
        trials = [forgetful(partial(self._machine, ends, order, demand)) for order in narrow]

        def of_part(part: Ends) -> Trial:
            with limits(width=NetworkTrials.WIDEST_FLOW):
                return forgetful(partial(self._machine, part, self._sweep(part).checked(), demand))

        if min(order.width for order in sweeps) > NetworkTrials.WIDE_FLOW:
            terminals = self.source, [self.target]
            trials.append(
                Corridors(ends, *terminals, self.directed, of_part, NetworkTrials.FLOW_SLOPE)
            )
        return Race(trials)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        if self._is_out_of_reach(demand := self.performances[level]):
            return of_constant(0, search)
        machine = self._machine(self._ends, self._sweep(self._ends).checked(), demand)
        return of_machine(machine, search)

    @property
    def graph(self) -> Graph:
        ends = self.source, (self.target,)
        return Graph(self.nodes, self.links, self.directed, *ends, is_flow=True)

    def document(self, writing: Writing[Model]) -> Document:
        own = {"target": written_name(self.nodes[self.target])}
        document = graph_document(self.graph, writing.components.names, own)
        for link, row in zip(document["links"], self.capacities):
            is_a_top_state = isinstance(row, range) or row == (0, 0)
            link["capacity"] = row[-1] if is_a_top_state else [*map(written_amount, row)]
        return {"flow": document}
