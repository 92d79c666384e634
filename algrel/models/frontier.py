"""The order in which a graph is swept.

The frontier is the set of vertices that have been met and still have links to come. A machine
remembers only how the frontier is joined, so its states grow exponentially with that width.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from heapq import nsmallest
from itertools import accumulate
from typing import NamedTuple

from algrel.algebra.polarization import bits
from algrel.limits import check, current, limits

ADVICE = (
    "Exact reliability is exponential in the width. Take the part of the graph near the "
    "terminals, merge vertices that are joined by perfect links, or list the short paths or "
    "small cuts for a bound."
)

_WIDEST = 60  # a frontier must fit the bits of a word
_BORDER = 0.15  # what a vertex next to the frontier costs, beside one on it
_HOPELESS = 1e12  # states; no better order will bring that within reach
_GROWTH = 3.3  # states, for each vertex on the frontier
_STATES_PER_TRIAL = 25  # a machine handles about this many states while the search tries a vertex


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
    order = _vertex_order([sorted(near) for near in neighbours]) if vertices else []
    time = {vertices[i]: t for t, i in enumerate(order)}
    done = {vertices[i]: max(time[vertices[j]] for j in neighbours[i] | {i}) for i in order}

    def when(link: int) -> tuple[int, int, int]:
        """With its later end; first those whose earlier end can leave soonest."""
        early, late = sorted(ends[link], key=lambda v: time.get(v, -1))
        return time.get(late, -1), done.get(early, -1), time.get(early, -1)

    links = sorted(ends, key=when)
    first = {v: i for i, link in reversed(list(enumerate(links))) for v in ends[link]}
    last = {v: i for i, link in enumerate(links) for v in ends[link]}
    change = [0] * (len(links) + 1)
    for v in vertices:
        change[first[v] + 1] += 1
        change[last[v] + 1] -= 1
    found = Sweep(links, list(accumulate(change))[:-1])
    with limits(width=min(current().width, _WIDEST)):
        check("width", found.width, "the width of the network", ADVICE)
    return found


def _vertex_order(neighbours: list[list[int]]) -> list[int]:
    """Widen a beam search for as long as it is cheap beside the sweep that it prepares."""
    far = _breadth_first(neighbours, _breadth_first(neighbours, 0)[-1])
    best, cost = far, _cost(neighbours, far)
    spread = range(0, len(far), -(-len(far) // 64))
    beam = 2
    while True:
        starts = [far[0], far[-1], *(far[i] for i in spread)][: 2 * beam]
        order, trials = _beam_search(neighbours, starts, beam)
        if order and (found := _cost(neighbours, order)) < cost:
            best, cost = order, found
        beam *= 3
        enough = 20_000 if cost > _HOPELESS else 200_000
        if 12 * trials * _STATES_PER_TRIAL > cost or trials > enough or beam > 500:
            return best


def _breadth_first(neighbours: list[list[int]], start: int) -> list[int]:
    seen: dict[int, None] = {}
    for root in (start, *range(len(neighbours))):
        queue = [] if root in seen else [root]
        seen[root] = None
        for u in queue:
            fresh = sorted(
                (v for v in neighbours[u] if v not in seen), key=lambda v: len(neighbours[v])
            )
            seen.update(dict.fromkeys(fresh))
            queue += fresh
    return list(seen)


def _cost(neighbours: list[list[int]], order: Sequence[int]) -> float:
    time = {v: t for t, v in enumerate(order)}
    change = [0] * len(order)
    for v, t in time.items():
        change[t] += 1
        change[max([t, *(time[u] for u in neighbours[v])])] -= 1
    return sum(_GROWTH ** min(width, 200) for width in accumulate(change))


class _Partial(NamedTuple):
    rank: float
    cost: float
    width: int
    unmet: int  # vertices, as bits
    border: int  # the unmet vertices next to met ones
    trail: "tuple[int, _Partial] | None"


def _beam_search(
    neighbours: list[list[int]], starts: Iterable[int], beam: int
) -> tuple[list[int], int]:
    """An order, empty if every one was far too wide, and the number of vertices tried."""
    near = [sum(1 << v for v in row) for row in neighbours]
    widest = min(current().width, _WIDEST) + 5
    price = [_GROWTH**width for width in range(widest + 2)]
    layer = [_Partial(0, 0, 0, (1 << len(near)) - 1, sum({1 << v for v in starts}), None)]
    trials = 0
    for _ in near:
        children: dict[int, tuple[float, float, int, int, int, tuple[int, _Partial]]] = {}
        for parent in layer:
            _, cost, width, unmet, border, trail = parent
            options = []
            for v in bits(border or unmet & -unmet):
                left = unmet ^ 1 << v
                after = width + bool(near[v] & left)
                for u in neighbours[v]:
                    if not near[u] & left and not left >> u & 1:
                        after -= 1
                trials += 1
                if not near[v] & left:  # it opens nothing, so there is no reason to wait
                    options = [(v, left, after)]
                    break
                options.append((v, left, after))
            for v, left, after in options:
                if after <= widest and (
                    left not in children or cost + price[after] < children[left][1]
                ):
                    beyond = ((border if trail else 0) | near[v]) & left
                    total = cost + price[after]
                    rank = after + _BORDER * beyond.bit_count()
                    children[left] = (rank, total, after, left, beyond, (v, parent))
        if not children:
            return [], trials
        layer = [_Partial(*child) for child in nsmallest(beam, children.values(), lambda c: c[:2])]
    order = []
    step = layer[0].trail
    while step:
        order.append(step[0])
        step = step[1].trail
    return order[::-1], trials
