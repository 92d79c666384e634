"""Seeded inputs that any clone can generate. Each kind is a ladder of rising sizes.

A ladder is a function of the rung and of a source of randomness. A contest climbs it until the peer
runs out of time, so the cases spread from milliseconds of the peer's time up to the time limit.
"""

import math
import random
from functools import partial

import networkx as nx

from tests.benchmarks import workloads

RUNGS = 6


def case(ladders, kind, rung, seed):
    return ladders[kind](rung, random.Random(f"{kind} {rung} {seed}"))


# Ideals, as rows of exponents


def _network_paths(model, rung, rng):
    least = (25, 60, 150, 400, 1000, 3000)[rung]
    while True:
        seed = rng.getrandbits(32)
        if model == "erdos-renyi":
            graph = nx.gnp_random_graph(40, 0.05 + 0.002 * rung, seed)
        else:
            graph = nx.barabasi_albert_graph(7 + rung, rng.randint(3, 4), seed)
        source, target = rng.sample(list(graph), 2)
        if nx.has_path(graph, source, target):
            rows = workloads.path_vectors(graph, source, target, most=2 * least)
            if least <= len(rows) < 2 * least:
                return rows


def _generalized(rung, rng):
    n = (7, 8, 10, 11, 13, 15)[rung]
    ks = sorted(rng.sample(range(2, 2 * n // 3 + 2), rng.randint(3, 4)), reverse=True)
    return workloads.generalized_paths(ks, n)


def _k_out_of_n(rung, rng):
    n = 9 + 2 * rung
    return workloads.generalized_paths([rng.randint(n // 3, 2 * n // 3)], n)


def _consecutive(rung, rng):
    n, k = 18 + 6 * rung + rng.randint(0, 3), rng.randint(3, 6)
    return [tuple(int(a <= i < a + k) for i in range(n)) for a in range(n - k + 1)]


def _grid(rung, rng):
    rows, columns = ((3, 4), (3, 5), (4, 4), (3, 7), (4, 6), (5, 5))[rung]
    ends = (rng.randrange(rows), 0), (rng.randrange(rows), columns - 1)
    return workloads.path_vectors(nx.grid_2d_graph(rows, columns), *ends)


def _squarefree(rung, rng):
    return workloads.antichain(16 + 3 * rung, 1, rng.randint(4, 6), 30 + 15 * rung, rng)


def _multistate(rung, rng):
    count = (60, 100, 150, 200, 300, 400)[rung]
    return workloads.antichain(8 + 3 * rung // 2, rng.randint(3, 4), 7 + rung, count, rng)


def _shuffled(ladder, rung, rng):
    return [workloads.shuffled(ladder(rung, rng), rng)]


IDEALS = {
    kind: partial(_shuffled, ladder)
    for kind, ladder in {
        "erdos-renyi": partial(_network_paths, "erdos-renyi"),
        "barabasi-albert": partial(_network_paths, "barabasi-albert"),
        "generalized": _generalized,
        "k-out-of-n": _k_out_of_n,
        "consecutive": _consecutive,
        "grid": _grid,
        "squarefree": _squarefree,
        "multistate": _multistate,
    }.items()
}


# Networks, as links with probabilities, and two terminals


def _holed_grid(rung, rng):
    graph = nx.grid_2d_graph(6 + rung, 6 + rung + rng.randint(0, 2))
    graph.remove_edges_from(rng.sample(list(graph.edges), graph.number_of_edges() // 15))
    return graph


def _gabriel(rung, rng):
    """Planar, like a map of cities: two are linked if no third lies in the circle between them."""
    points = [(rng.random(), rng.random()) for _ in range(30 + 15 * rung)]
    graph = nx.Graph()
    for i, a in enumerate(points):
        for j, b in enumerate(points[:i]):
            span = math.dist(a, b) ** 2
            if all(math.dist(a, c) ** 2 + math.dist(b, c) ** 2 >= span for c in points):
                graph.add_edge(i, j)
    return graph


def _geometric(rung, rng):
    n = 30 + 12 * rung
    return nx.random_geometric_graph(n, 1.4 / math.sqrt(n), seed=rng.getrandbits(32))


def _cubic(rung, rng):
    return nx.random_regular_graph(3, 26 + 6 * rung, rng.getrandbits(32))


def _erdos_renyi(rung, rng):
    return nx.gnm_random_graph(40, 50 + 5 * rung, rng.getrandbits(32))


def _barabasi_albert(rung, rng):
    return nx.barabasi_albert_graph(18 + 5 * rung, 2, rng.getrandbits(32))


def _with_terminals(ladder, rung, rng):
    graph = ladder(rung, rng)
    piece = graph.subgraph(max(nx.connected_components(graph), key=len))
    graph = nx.convert_node_labels_to_integers(piece)
    links = [(u, v, rng.choice([0.9, 0.95, 0.99])) for u, v in graph.edges]
    return [rng.sample(links, len(links)), rng.sample(list(graph), 2)]


NETWORKS = {
    kind: partial(_with_terminals, ladder)
    for kind, ladder in {
        "erdos-renyi": _erdos_renyi,
        "barabasi-albert": _barabasi_albert,
        "grid": _holed_grid,
        "gabriel": _gabriel,
        "geometric": _geometric,
        "cubic": _cubic,
    }.items()
}
