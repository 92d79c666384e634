"""The search for an order of a graph's vertices that keeps the frontier small.

A graph is the list of each vertex's neighbours.
"""

import time
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush, nsmallest
from itertools import accumulate
from typing import NamedTuple

from algrel.diagram.bits import bits
from algrel.limits import current, progress, time_left
from algrel.tuning import NetworkTrials, Sweeps

WIDEST = 60  # a frontier must fit the bits of a word


def vertex_order(neighbours: list[list[int]], staying: Collection[int] = ()) -> list[int]:
    """The `staying` vertices are charged for as if they never left the frontier."""
    order = _searched(neighbours, staying)
    cost = _cost(neighbours, order, staying)
    if cost > Sweeps.MANY_STATES * len(order) and (other := _by_blocks(neighbours)):
        return other if _cost(neighbours, other, staying) < cost else order
    return order


def most_linked_first(neighbours: list[list[int]], start: int) -> list[int]:
    """Next is the vertex with most links to those met, so that few failures can isolate one."""
    met: dict[int, None] = {}
    links, age = [0] * len(neighbours), {start: 0}
    for root in (start, *range(len(neighbours))):
        waiting = [(0, 0, root)]
        while waiting:
            if (v := heappop(waiting)[-1]) not in met:
                met[v] = None
                for u in neighbours[v]:
                    links[u] += 1
                    heappush(waiting, (-links[u], age.setdefault(u, len(age)), u))
    return list(met)


def _by_blocks(neighbours: list[list[int]]) -> list[int]:
    """Depth first through the tree of biconnected blocks; empty if there is no such tree.

    A search that looks one step ahead spreads over all the branches of a tree-like graph. Here a
    branch is finished before the next begins, and the heaviest waits until its block is done, so
    only logarithmically many blocks are ever open.
    """
    import networkx as nx

    graph = nx.Graph(dict(enumerate(neighbours)))
    blocks = sorted(map(sorted, nx.biconnected_components(graph)), key=len, reverse=True)
    if len(blocks) < 2 or not nx.is_connected(graph):
        return []
    tree = nx.Graph((~b, v) for b, block in enumerate(blocks) for v in block)
    below = nx.dfs_successors(tree, ~0)
    weight: dict[int, int] = {}
    for node in nx.dfs_postorder_nodes(tree, ~0):
        weight[node] = 1 + sum(weight[child] for child in below.get(node, ()))
    order, waiting = [], [~0]
    while waiting:
        if (node := waiting.pop()) >= 0:
            order.append(node)
            continue
        own = below[node]
        if len(own) > Sweeps.SMALL_BLOCK:
            number = {v: i for i, v in enumerate(own)}
            inner = [[number[u] for u in neighbours[v] if u in number] for v in own]
            own = [own[i] for i in _searched(inner)]
        branches = [block for v in own for block in below.get(v, ())]
        heaviest = sorted(branches, key=weight.__getitem__)[-1:]
        steps = [x for v in own for x in (v, *below.get(v, ())) if x not in heaviest]
        waiting += heaviest + steps[::-1]
    return order


def _searched(neighbours: list[list[int]], staying: Collection[int] = ()) -> list[int]:
    """Widen a beam search for as long as it is cheap beside the sweep that it prepares."""
    far = _breadth_first(neighbours, _breadth_first(neighbours, 0)[-1])
    best, cost = far, _cost(neighbours, far, staying)
    if len(far) > Sweeps.MOST_SEARCHED or (staying and cost < Sweeps.FEW_STATES * len(far)):
        return best
    spread = range(0, len(far), -(-len(far) // Sweeps.STARTS))
    beam, began = Sweeps.FIRST_BEAM, time.monotonic()
    while True:
        starts = [far[0], far[-1], *(far[i] for i in spread)][: 2 * beam]
        order, trials = _beam_search(neighbours, starts, beam, staying)
        if order and (found := _cost(neighbours, order, staying)) < cost:
            best, cost = order, found
        beam *= Sweeps.BEAM_GROWTH
        enough = Sweeps.HOPELESS_TRIALS if cost > Sweeps.HOPELESS else Sweeps.MOST_TRIALS
        if trials * Sweeps.STATES_PER_TRIAL > cost or trials > enough or beam > Sweeps.WIDEST_BEAM:
            return best
        # Only an enclosure has a deadline. The next beam is slower, and other searches may follow.
        if NetworkTrials.TIME_PER_SEARCH * (time.monotonic() - began) > time_left():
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


def _cost(neighbours: list[list[int]], order: Sequence[int], staying: Collection[int]) -> float:
    turn = {v: t for t, v in enumerate(order)}
    change = [0] * len(order)
    for v, t in turn.items():
        change[t] += 1
        if v not in staying:
            change[max([t, *(turn[u] for u in neighbours[v])])] -= 1
    return sum(Sweeps.GROWTH ** min(width, 200) for width in accumulate(change))


class _Partial(NamedTuple):
    rank: float
    cost: float
    width: int
    unmet: int  # vertices, as bits
    border: int  # the unmet vertices next to met ones
    trail: "tuple[int, _Partial] | None"


def _beam_search(
    neighbours: list[list[int]], starts: Iterable[int], beam: int, staying: Collection[int]
) -> tuple[list[int], int]:
    """An order, empty if every one was far too wide, and the number of vertices tried."""
    near = [sum(1 << v for v in row) for row in neighbours]
    widest = min(current().width, WIDEST) + Sweeps.SPARE_WIDTH + len(staying)
    price = [Sweeps.GROWTH**width for width in range(widest + 2)]
    layer = [_Partial(0, 0, 0, (1 << len(near)) - 1, sum({1 << v for v in starts}), None)]
    trials, border_price = 0, Sweeps.BORDER
    for placed in range(len(near)):
        progress("ordering vertices", placed, len(near))
        children: dict[int, tuple[float, float, int, int, int, tuple[int, _Partial]]] = {}
        for parent in layer:
            _, cost, width, unmet, border, trail = parent
            options = []
            for v in bits(border or unmet & -unmet):
                left = unmet ^ 1 << v
                after = width + (v in staying or bool(near[v] & left))
                for u in neighbours[v]:
                    if not near[u] & left and not left >> u & 1 and u not in staying:
                        after -= 1
                trials += 1
                if not near[v] & left and v not in staying:  # it opens nothing, so it need not wait
                    options = [(v, left, after)]
                    break
                options.append((v, left, after))
            for v, left, after in options:
                if after <= widest and (
                    left not in children or cost + price[after] < children[left][1]
                ):
                    beyond = ((border if trail else 0) | near[v]) & left
                    total = cost + price[after]
                    rank = after + border_price * beyond.bit_count()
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
