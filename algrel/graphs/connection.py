"""The question whether a source reaches its targets, and the machine that a sweep makes of it."""

from collections.abc import Mapping
from typing import NamedTuple

from algrel.diagram.core import Vector
from algrel.diagram.machines.machine import Machine
from algrel.graphs.frontier import Ends, Sweep, sweep_along
from algrel.graphs.frontier_machines import Memory, machine_of
from algrel.graphs.partitions import Partitions
from algrel.graphs.reachability import Reachability


class Connection(NamedTuple):
    """The graph is connected and has no loops. If links fail, link i is the variable i."""

    ends: Ends
    source: int
    targets: frozenset[int]
    require_all: bool
    directed: bool
    links_fail: bool
    failing: Mapping[int, int]  # the variable of each vertex that can fail

    @property
    def terminals(self) -> frozenset[int]:
        return self.targets | {self.source}

    @property
    def is_plain(self) -> bool:
        """Whether it only asks that the terminals lie in one piece."""
        return self.require_all and not self.directed

    def machine(self, order: Sweep) -> Machine:
        memory: Memory = Partitions(self.terminals, order.width)
        if not self.is_plain:
            memory = Reachability(
                self.source, self.targets, self.require_all, self.directed, order.width
            )
        return machine_of(memory, self.ends, order, self.source, self.links_fail, self.failing)

    def sweep_in(self, order: Vector) -> Sweep:
        """The sweep of an order of the variables. A vertex is read with its first link."""
        place = {variable: i for i, variable in enumerate(order)}

        def when(link: int) -> list[int]:
            if self.links_fail:
                return [place[link]]
            places = [place[self.failing[v]] for v in self.ends[link] if v in self.failing]
            return sorted(places, reverse=True)

        return sweep_along(sorted(self.ends, key=when), self.ends)
