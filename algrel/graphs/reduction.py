"""The core of a network: what is left when links in series and in parallel are merged."""

from collections.abc import Callable
from typing import Any, NamedTuple

from algrel.diagram.arithmetic import Arithmetic, Calculation
from algrel.graphs.connection import Connection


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


class Reduced:
    """A calculation through a network, from a calculation through its core."""

    def __init__(self, calculation: Calculation, mergers: list[Merger]) -> None:
        self._calculation, self._mergers, self.homogeneous = (
            calculation,
            mergers,
            calculation.homogeneous,
        )

    @property
    def cost(self) -> float:
        return self._calculation.cost

    @property
    def size(self) -> int:
        return self._calculation.size + 4 * len(self._mergers)

    def work(self, cost: Callable[[int, int], int]) -> int:
        return self._calculation.work(cost) + 4 * len(self._mergers) * cost(1, 1)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        merged: dict[int, Any] = {}

        def masses(variable: int) -> Any:
            return merged.get(variable) or arithmetic.masses(variable)

        for kept, gone, in_series in self._mergers:
            (a, b), (c, d) = masses(kept), masses(gone)  # failing, and working
            mixed = a * d + b * c
            merged[kept] = (a * c + mixed, b * d) if in_series else (a * c, mixed + b * d)
        return self._calculation.outcomes(arithmetic._replace(masses=masses))
