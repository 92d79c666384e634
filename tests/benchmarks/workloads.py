"""Inputs: the reference cases where they exist, and the makings of seeded ones."""

import csv
import json
from itertools import combinations, islice, pairwise, product
from pathlib import Path

import networkx as nx

CASES = Path(__file__).parents[3] / "shared" / "cases"


def expected(folder):
    path = CASES / folder / "expected.json"
    return json.loads(path.read_text()) if path.exists() else {}


def shuffled(rows, rng):
    """Without unused columns, and in no helpful order, as a user's would be."""
    columns = [column for column in zip(*rows) if any(column)]
    rows = list(zip(*rng.sample(columns, len(columns))))
    return rng.sample(rows, len(rows))


def path_vectors(graph, source, target, most=None):
    links = [frozenset(link) for link in graph.edges]
    paths = islice(nx.all_simple_paths(graph, source, target), most)
    return [
        tuple(int(link in used) for link in links)
        for used in ({*map(frozenset, pairwise(p))} for p in paths)
    ]


def random_network_paths(model, rng):
    """The minimal paths of one of the paper's random networks: 100 to 1,000 of them."""
    while True:
        seed = rng.getrandbits(32)
        graph = (
            nx.gnp_random_graph(40, 0.05, seed)
            if model == "erdos-renyi"
            else nx.barabasi_albert_graph(10, 4, seed)
        )
        rows = path_vectors(graph, *rng.sample(list(graph), 2), most=1001)
        if 100 <= len(rows) <= 1000:
            return shuffled(rows, rng)


def generalized_paths(ks, n):
    """Level 1 of a generalized k-out-of-n system."""
    useful = [(j, k) for j, k in enumerate(ks, 1) if all(k < other for other in ks[: j - 1])]
    return [
        tuple(j * (i in chosen) for i in range(n))
        for j, k in useful
        for chosen in combinations(range(n), k)
    ]


def chain_of_bridges(bridges, length):
    """Bridges in series, each link being `length` links in series."""
    ways = [(1, 0, 0, 1, 0), (0, 1, 0, 0, 1), (1, 0, 1, 0, 1), (0, 1, 1, 1, 0)]
    return [
        tuple(e for way in path for e in way for _ in range(length))
        for path in product(ways, repeat=bridges)
    ]


def antichain(n, top, degree, count, rng):
    rows = set()
    while len(rows) < count:
        units = rng.sample([i for i in range(n) for _ in range(top)], degree)
        rows.add(tuple(map(units.count, range(n))))
    return sorted(rows)


def ideals():
    found = {}
    for name in expected("ideals"):
        lines = (CASES / "ideals" / f"{name}.mat").read_text().splitlines()[1:]
        found[name] = [tuple(map(int, line.split())) for line in lines]
    return found


def links_of(name):
    with (CASES / "networks" / name).open() as file:
        return [(u, v, float(p)) for u, v, p in list(csv.reader(file))[1:]]


def networks():
    found = {}
    for case in expected("networks"):
        ends = "all" if case["terminals"] == "all" else "-".join(case["terminals"])
        found[f"{case['file'][:-4]} {ends}"] = links_of(case["file"]), case["terminals"]
    return found


def fault_trees():
    solved = (
        name for name, case in expected("fault-trees").items() if case["coherent"] and len(case) > 1
    )
    return {name: [(CASES / "fault-trees" / f"{name}.xml").read_text()] for name in solved}
