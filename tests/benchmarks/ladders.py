"""Seeded inputs that any clone can generate. Each kind is a ladder of rising sizes.

A ladder is a function of the rung and of a source of randomness. A contest climbs it until the peer
runs out of time, so the cases spread from milliseconds of the peer's time up to the time limit.
"""

import math
import random
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import networkx as nx

from tests.benchmarks import workloads

RUNGS, QUICK_RUNGS = range(7), [2]


class Inputs(NamedTuple):
    ladders: dict  # by kind; each gives the arguments of a task
    reference: Callable  # gives the reference cases of the same sort, by name

    def case(self, kind, rung, seed):
        return self.ladders[kind](rung, random.Random(f"{kind} {rung} {seed}"))

    def climb(self, kind, rungs, seed):
        for rung in rungs:
            yield f"{kind} {rung}", self.case(kind, rung, seed)


# Ideals, as rows of exponents


def _network_paths(model, rung, rng):
    least = (25, 60, 150, 400, 1000, 2500, 6000)[rung]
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
    n = (7, 8, 10, 11, 13, 14, 15)[rung]
    ks = sorted(rng.sample(range(2, 2 * n // 3 + 2), rng.randint(3, 4)), reverse=True)
    return workloads.generalized_paths(ks, n)


def _k_out_of_n(rung, rng):
    n = 9 + 2 * rung
    return workloads.generalized_paths([rng.randint(n // 3, 2 * n // 3)], n)


def _consecutive(rung, rng):
    n, k = 18 + 6 * rung + rng.randint(0, 3), rng.randint(3, 6)
    return [tuple(int(a <= i < a + k) for i in range(n)) for a in range(n - k + 1)]


def _grid(rung, rng):
    rows, columns = ((3, 4), (3, 5), (4, 4), (3, 7), (4, 6), (5, 5), (4, 7))[rung]
    ends = (rng.randrange(rows), 0), (rng.randrange(rows), columns - 1)
    return workloads.path_vectors(nx.grid_2d_graph(rows, columns), *ends)


def _squarefree(rung, rng):
    return workloads.antichain(16 + 3 * rung, 1, rng.randint(4, 6), 30 + 15 * rung, rng)


def _multistate(rung, rng):
    count = (60, 100, 150, 200, 300, 400, 550)[rung]
    return workloads.antichain(8 + 3 * rung // 2, rng.randint(3, 4), 7 + rung, count, rng)


def _shuffled(ladder, rung, rng):
    return [workloads.shuffled(ladder(rung, rng), rng)]


_IDEALS = {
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
IDEALS = Inputs(_IDEALS, lambda: {name: [rows] for name, rows in workloads.ideals().items()})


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


_NETWORKS = {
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
NETWORKS = Inputs(_NETWORKS, workloads.networks)


# Fault trees, as the text of an Open-PSA file


def _fault_tree(events, shared, reach, rng):
    """Gates join neighbours from the leaves up.

    With the chance `shared`, a gate also takes an earlier node from within `reach` of its place.
    """
    nodes = [(i, f'<basic-event name="e{i}"/>') for i in range(events)]
    tops, parts = list(nodes), []
    while len(tops) > 1:
        count = min(rng.randint(2, 4), len(tops))
        start = rng.randint(0, len(tops) - count)
        place, inputs = tops[start][0], [node for _, node in tops[start : start + count]]
        if rng.random() < shared:
            inputs.append(rng.choice([node for at, node in nodes if abs(at - place) <= reach]))
        inputs = list(dict.fromkeys(inputs))
        kinds = ["or", "or", "and"] + ['atleast min="2"'] * (len(inputs) > 2)
        kind, name = rng.choice(kinds), f"g{len(parts)}"
        formula = f"<{kind}>{''.join(inputs)}</{kind.split()[0]}>"
        parts.append(f'<define-gate name="{name}">{formula}</define-gate>')
        nodes.append((place, f'<gate name="{name}"/>'))
        tops[start : start + count] = nodes[-1:]
    for i in range(events):
        value = f'<float value="{rng.uniform(0.001, 0.05):.3g}"/>'
        parts.append(f'<define-basic-event name="e{i}">{value}</define-basic-event>')
    body = "\n".join(parts)
    return [f'<opsa-mef><define-fault-tree name="t">\n{body}\n</define-fault-tree></opsa-mef>']


_FAULT_TREES = {
    "near sharing": lambda rung, rng: _fault_tree(150 + 100 * rung, 0.8, 60, rng),
    "far sharing": lambda rung, rng: _fault_tree(120 + 30 * rung, 0.6, math.inf, rng),
    "rare sharing": lambda rung, rng: _fault_tree(300 + 100 * rung, 0.25, math.inf, rng),
}
FAULT_TREES = Inputs(_FAULT_TREES, workloads.fault_trees)
