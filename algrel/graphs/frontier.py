"""The order in which a graph is swept.

The frontier is the set of vertices that have been met and still have links to come. A machine
remembers only how the frontier is joined, so its states grow exponentially with that width.
"""

from collections.abc import Collection, Mapping
from itertools import accumulate, chain
from typing import NamedTuple, TypeAlias

from algrel.graphs.vertex_order import WIDEST, most_linked_first, vertex_order
from algrel.limits import at_most, check, limits
from algrel.tuning import Sweeps

Ends: TypeAlias = Mapping[int, tuple[int, int]]  # of each link

ADVICE = (
    "Exact reliability is exponential in the width. Take the part of the graph near the "
    "terminals, or merge vertices that are joined by perfect links. `cut_sets` with a `max_size` "
    "needs no diagram."
)


class Sweep(NamedTuple):
    links: list[int]  # their positions, in the order in which they are read
    widths: list[int]  # of the frontier before each

    @property
    def width(self) -> int:
        return max(self.widths, default=0)

    @property
    def what(self) -> str:
        return f"the diagram of a network of width {self.width}"

    @property
    def cost(self) -> float:
        """Roughly, the states of an undirected network."""
        return sum(Sweeps.GROWTH ** min(width, 200) for width in self.widths)

    def checked(self) -> "Sweep":
        """Itself, if it is narrow enough for a whole diagram."""
        with at_most(width=WIDEST):
            check("width", self.width, "the width of the network", ADVICE)
        return self

    def plateaus(self) -> list[int]:
        """For each link, a low estimate of the states to come, as a multiple of its own."""
        later = [0] * (self.width + 1)
        found = []
        for width in reversed(self.widths):
            found.append(sum(n << min(wider, 3) for wider, n in enumerate(later[width:])) // 2)
            later[width] += 1
        return found[::-1]


def sweep(ends: Ends, free: Collection[int] = (), staying: Collection[int] = ()) -> Sweep:
    """A good order for the links, given by their ends.

    `free` vertices cost nothing to remember, and `staying` ones are remembered to the end.
    """
    vertices, neighbours = _graph(ends, free)
    places = {i for i, vertex in enumerate(vertices) if vertex in staying}
    order = vertex_order(neighbours, places) if vertices else []
    return _in_turn(ends, vertices, neighbours, order)


def rival_sweeps(ends: Ends, source: int, free: Collection[int] = ()) -> list[Sweep]:
    """Orders for trials to choose from. The narrowest is not always the one that drops least."""
    vertices, neighbours = _graph(ends, free)
    if not vertices:
        return [sweep(ends, free)]
    with limits(width=WIDEST):
        narrow = vertex_order(neighbours)
    near = [v for link in ends.values() if source in link for v in link if v not in free]
    compact = most_linked_first(neighbours, vertices.index(near[0]) if near else 0)
    first, second = (_in_turn(ends, vertices, neighbours, order) for order in (narrow, compact))
    return [first, sweep_along(first.links[::-1], ends, free), second]


def _graph(ends: Ends, free: Collection[int]) -> tuple[list[int], list[list[int]]]:
    """The vertices that are not free, and each one's neighbours, as places in that list."""
    vertices = sorted({v for pair in ends.values() for v in pair if v not in free})
    number = {v: i for i, v in enumerate(vertices)}
    neighbours: list[set[int]] = [set() for _ in vertices]
    for u, v in ends.values():
        if u in number and v in number:
            neighbours[number[u]].add(number[v])
            neighbours[number[v]].add(number[u])
    return vertices, [sorted(near) for near in neighbours]


def _in_turn(
    ends: Ends, vertices: list[int], neighbours: list[list[int]], order: list[int]
) -> Sweep:
    time = {vertices[i]: t for t, i in enumerate(order)}
    done = {vertices[i]: max(time[vertices[j]] for j in [*neighbours[i], i]) for i in order}

    def when(link: int) -> tuple[int, int, int]:
        """With its later end; first those whose earlier end can leave soonest."""
        early, late = sorted(ends[link], key=lambda v: time.get(v, -1))
        return time.get(late, -1), done.get(early, -1), time.get(early, -1)

    return sweep_along(sorted(ends, key=when), ends, free={*chain(*ends.values())} - {*vertices})


def sweep_along(links: list[int], ends: Ends, free: Collection[int] = ()) -> Sweep:
    """The sweep of the links in this order."""
    first = {v: i for i, link in reversed(list(enumerate(links))) for v in ends[link]}
    last = {v: i for i, link in enumerate(links) for v in ends[link]}
    change = [0] * (len(links) + 1)
    for v in first.keys() - free:
        change[first[v] + 1] += 1
        change[last[v] + 1] -= 1
    return Sweep(links, list(accumulate(change))[:-1])
