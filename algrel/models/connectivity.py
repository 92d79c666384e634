"""The model of a network whose links and nodes work or fail."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from algrel.diagram.core import Diagram, Vector
from algrel.diagram.machine import run
from algrel.graphs.frontier import sweep
from algrel.graphs.frontier_machines import Memory, machine_of
from algrel.graphs.partitions import Partitions
from algrel.graphs.pruning import between_terminals
from algrel.graphs.reachability import Reachability
from algrel.systems.model import Amount, Model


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

    def build(self, level: int) -> Diagram:
        n = self._first_vertex + len(self.failing)
        if (worst := self.level_of((0,) * n)) == self.level_of((1,) * n):
            return Diagram((), worst)
        onward = self._reached([self.source], self.links)
        targets = {t for t in self.targets if t in onward}
        if not self.require_all and self.source in targets:
            targets = {self.source}
        useful = onward & self._reached(targets, [(v, u) for u, v in self.links])
        ends = {i: link for i, link in enumerate(self.links) if useful.issuperset(link)}
        ends = between_terminals(ends, {self.source, *targets})
        order = sweep(ends)
        memory: Memory = Partitions({self.source, *targets})
        if self.directed or not (self.require_all or len(targets) == 1):
            memory = Reachability(
                self.source, targets, self.require_all, self.directed, order.width
            )
        variables = {v: self._first_vertex + i for i, v in enumerate(self.failing)}
        machine = machine_of(memory, ends, order, self.source, self.links_fail, variables)
        return run(machine).diagram()
