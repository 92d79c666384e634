"""A sweep of what is left of a network when links in series and in parallel are merged.

It gives a value and no diagram. So it has fewer links to read, and its equal ideals need not be
merged on the way back up, which pays when the arithmetic is cheap.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from algrel.diagram.machine import Run, run
from algrel.diagram.routes import Arithmetic
from algrel.graphs.connection import Connection
from algrel.graphs.frontier import Sweep, sweep

_FEW_TERMINALS = 3
STATES_PER_PAIR = 4  # a sweep handles so many in the time that elimination tries a pair


class Merger(NamedTuple):
    """From here on, the link `kept` stands for itself and for the link `gone`."""

    kept: int
    gone: int
    in_series: bool


def reduced(network: Connection) -> tuple[Connection, list[Merger]]:
    """An undirected network with no parallel links, nor any mere junction of two links."""
    near: dict[int, dict[int, int]] = {}  # the link to each neighbour
    mergers = []

    def connect(link: int, u: int, v: int) -> None:
        if v in near.setdefault(u, {}):
            mergers.append(Merger(near[u][v], link, in_series=False))
        else:
            near[u][v] = near.setdefault(v, {})[u] = link

    for link, (u, v) in network.ends.items():
        connect(link, u, v)
    staying = network.terminals | network.failing.keys()
    waiting = list(near)
    while waiting:
        vertex = waiting.pop()
        if vertex not in staying and len(near.get(vertex, ())) == 2:
            (u, kept), (v, gone) = near.pop(vertex).items()
            del near[u][vertex], near[v][vertex]
            mergers.append(Merger(kept, gone, in_series=True))
            connect(kept, u, v)
            waiting += [u, v]
    ends = {link: (u, v) for u, links in near.items() for v, link in links.items() if u < v}
    return network._replace(ends=ends), mergers


class ReducedSweep:
    """A route, for an undirected network whose links can fail."""

    homogeneous = True

    def __init__(self, network: Connection) -> None:
        self.core, self._mergers = reduced(network)

    @cached_property
    def order(self) -> Sweep:
        # States must say which blocks have the terminals that were met, so a few are best met late.
        terminals = self.core.terminals
        return sweep(self.core.ends, staying=terminals if len(terminals) <= _FEW_TERMINALS else ())

    @property
    def cost(self) -> float:
        return self.order.cost / STATES_PER_PAIR

    @cached_property
    def _run(self) -> Run:
        return run(self.core.machine(self.order.checked()))

    @property
    def size(self) -> int:
        return 4 * len(self._mergers) + sum(2 * layer.children.size for layer in self._run.layers)

    def work(self, cost: Callable[[int, int], int]) -> int:
        return self.size * cost(len(self.core.ends) + len(self._mergers), 1)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        merged: dict[int, Any] = {}

        def masses(variable: int) -> Any:
            return merged.get(variable) or arithmetic.masses(variable)

        for kept, gone, in_series in self._mergers:
            (a, b), (c, d) = masses(kept), masses(gone)  # failing, and working
            mixed = a * d + b * c
            merged[kept] = (a * c + mixed, b * d) if in_series else (a * c, mixed + b * d)
        return self._run.chances(arithmetic._replace(masses=masses))
