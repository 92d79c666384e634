"""An order in which to eliminate a graph's vertices, so that each has few neighbours left.

Eliminating a vertex joins its neighbours to each other. The next one is always a vertex that adds
the fewest links so. networkx has this rule too, but its time is quadratic in the vertices.
"""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from math import inf
from random import Random
from typing import NamedTuple

from algrel.graphs.connection import Connection
from algrel.limits import progress
from algrel.tuning import Eliminations


class Ordering(NamedTuple):
    vertices: list[int]
    width: int  # the most neighbours that a vertex has when its turn comes
    cost: float  # roughly, the pairs of states that elimination will try


def best_orders(network: Connection, widest: int, rival: float = inf) -> list[Ordering]:
    """The cheapest first; none if all are too wide.

    The search costs a share of what it can save, which is at most the cost of a `rival` route.
    """
    found: list[Ordering] = []
    for seed in range(Eliminations.MOST_TRIES):
        boundaries = _min_fill(network.ends.values(), widest + Eliminations.SLACK, seed)
        if boundaries is None:
            break
        width = max(map(len, boundaries.values()))
        found.append(Ordering(list(boundaries), width, _cost(boundaries, network.terminals)))
        spent = len(found) * len(network.ends) * Eliminations.PAIRS_PER_LINK
        if spent > min(Eliminations.MOST_SPENT, rival, *(order.cost for order in found)):
            break
    return sorted((x for x in found if x.width <= widest), key=lambda order: order.cost)


def _cost(boundaries: dict[int, set[int]], terminals: frozenset[int]) -> float:
    turn = {vertex: i for i, vertex in enumerate(boundaries)}
    below: dict[int, list[float]] = {vertex: [] for vertex in boundaries}  # sizes of tables
    # Unless all are terminals, a table must also say which of its blocks have one.
    marked = set() if terminals >= boundaries.keys() else set(terminals)
    total = 0.0
    for vertex, boundary in boundaries.items():
        size = Eliminations.GROWTH ** (len(boundary) + (vertex in marked))
        total += size * (1 + sum(table**0.5 for table in sorted(below[vertex])[:-1]))
        if boundary:
            parent = min(boundary, key=turn.__getitem__)
            below[parent].append(size)
            if vertex in marked:
                marked.add(parent)
    return total


def _min_fill(
    links: Iterable[tuple[int, int]], widest: int, seed: int
) -> dict[int, set[int]] | None:
    """Each vertex in turn, with the neighbours that it has left. A seed says how ties break."""
    near: dict[int, set[int]] = {}
    for u, v in links:
        near.setdefault(u, set()).add(v)
        near.setdefault(v, set()).add(u)
    random, crowd = Random(seed), Eliminations.CROWD
    ties = {v: random.random() for v in near}

    def rank(v: int) -> tuple[int, int, float, int]:
        own = near[v]
        strangers = len(own) * (len(own) - 1)
        if len(own) <= crowd:
            strangers -= sum(len(own & near[u]) for u in own)
        return strangers, len(own), ties[v], v

    ranks = {v: rank(v) for v in near}
    waiting = list(ranks.values())
    heapify(waiting)
    found: dict[int, set[int]] = {}
    while waiting:
        entry = heappop(waiting)
        if ranks.get(vertex := entry[-1]) != entry:
            continue
        del ranks[vertex]
        own = near.pop(vertex)
        if len(own) > widest:
            return None
        if len(near) % 1000 == 0:
            progress("ordering vertices", len(found), len(ties))
        found[vertex] = own
        for changed in _joined(own, vertex, near):
            ranks[changed] = rank(changed)
            heappush(waiting, ranks[changed])
    return found


def _joined(own: set[int], vertex: int, near: dict[int, set[int]]) -> set[int]:
    """Join the neighbours of a vertex that has left. Returns the vertices whose ranks change."""
    changed = set(own)
    for u in own:
        near[u].remove(vertex)
    for u in own:
        for v in own - near[u] - {u}:
            changed |= near[u] & near[v]
            near[u].add(v)
            near[v].add(u)
    return changed
