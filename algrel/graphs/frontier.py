"""The order in which a graph is swept.

The frontier is the set of vertices that have been met and still have links to come. A machine
remembers only how the frontier is joined, so its states grow exponentially with that width.
"""

from collections.abc import Collection, Mapping
from itertools import accumulate
from typing import NamedTuple

from algrel.graphs.vertex_order import WIDEST, vertex_order
from algrel.limits import check, current, limits

ADVICE = (
    "Exact reliability is exponential in the width. Take the part of the graph near the "
    "terminals, merge vertices that are joined by perfect links, or list the short paths or "
    "small cuts for a bound."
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

    def plateaus(self) -> list[int]:
        """For each link, a low estimate of the states to come, as a multiple of its own."""
        later = [0] * (self.width + 1)
        found = []
        for width in reversed(self.widths):
            found.append(sum(n << min(wider, 3) for wider, n in enumerate(later[width:])) // 2)
            later[width] += 1
        return found[::-1]


def sweep(ends: Mapping[int, tuple[int, int]], free: Collection[int] = ()) -> Sweep:
    """A good order for the links, given by their ends. `free` vertices cost nothing to remember."""
    vertices = sorted({v for pair in ends.values() for v in pair if v not in free})
    number = {v: i for i, v in enumerate(vertices)}
    neighbours: list[set[int]] = [set() for _ in vertices]
    for u, v in ends.values():
        if u in number and v in number:
            neighbours[number[u]].add(number[v])
            neighbours[number[v]].add(number[u])
    order = vertex_order([sorted(near) for near in neighbours]) if vertices else []
    time = {vertices[i]: t for t, i in enumerate(order)}
    done = {vertices[i]: max(time[vertices[j]] for j in neighbours[i] | {i}) for i in order}

    def when(link: int) -> tuple[int, int, int]:
        """With its later end; first those whose earlier end can leave soonest."""
        early, late = sorted(ends[link], key=lambda v: time.get(v, -1))
        return time.get(late, -1), done.get(early, -1), time.get(early, -1)

    return sweep_along(sorted(ends, key=when), ends, vertices)


def sweep_along(
    links: list[int], ends: Mapping[int, tuple[int, int]], vertices: Collection[int]
) -> Sweep:
    """The sweep of the links in this order, with the widths that these vertices give it."""
    first = {v: i for i, link in reversed(list(enumerate(links))) for v in ends[link]}
    last = {v: i for i, link in enumerate(links) for v in ends[link]}
    change = [0] * (len(links) + 1)
    for v in vertices:
        change[first[v] + 1] += 1
        change[last[v] + 1] -= 1
    found = Sweep(links, list(accumulate(change))[:-1])
    with limits(width=min(current().width, WIDEST)):
        check("width", found.width, "the width of the network", ADVICE)
    return found
