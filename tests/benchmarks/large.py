"""Networks and fault trees at the edge of what can be solved, and beyond it."""

import csv
import random
import warnings

import networkx as nx

import algrel as ar
from algrel import network  # which loads the engine, off the clock
from tests.benchmarks.measure import measure
from tests.checkout import checkout
from tests.oracle import CASES, expected

_RELEASE = "d4965ac"
_BESIDE_RELEASE = ("water-ky4.csv", "power-793.csv")
_DIGITS = {"power-162.csv": 9, "power-1354.csv": 9, "water-net6.csv": 3}


def _links(path):
    with path.open() as file:
        return [tuple(row[:2]) for row in csv.reader(file)][1:]


def _k_tree(n, k, rng):
    links = list(nx.complete_graph(k + 1).edges)
    cliques = [tuple(range(k + 1))]
    for v in range(k + 1, n):
        base = rng.sample(rng.choice(cliques), k)
        links += [(u, v) for u in base]
        cliques.append((*base, v))
    return links


def exact(links, terminals, p):
    return f"{network(nx.MultiGraph(links), terminals=terminals).reliability(p):.12f}"


def complete_polynomial(n):
    found = ar.polynomial(ar.network(nx.complete_graph(n), terminals="all"))
    return f"degree {len(found.coefficients) - 1:,}"


def _enclosed(system, p, digits, seconds=60, level=None):
    warnings.simplefilter("ignore", ar.AlgrelWarning)
    return repr(ar.enclose(system, p, level, "unreliability", digits, seconds))


def enclosed(links, terminals, digits):
    return _enclosed(ar.network(nx.MultiGraph(links), terminals=terminals), 0.99, digits)


def enclosed_flow(links, terminals):
    system = ar.flow_network([(u, v, 3) for u, v in links], *terminals)
    return _enclosed(system, ar.pmf(0.02, 0.03, 0.05, 0.9), 4, level=3)


def enclosed_tree(path, digits):
    return _enclosed(ar.load(path), None, digits, seconds=120)


def small_cuts(links, terminals, size):
    return f"{len(ar.network(nx.MultiGraph(links), terminals=terminals).cut_sets(max_size=size)):,}"


def small_tree_cuts(path, size):
    return f"{len(ar.load(path).cut_sets(max_size=size)):,}"


def _seeded(seed):
    rng = random.Random(seed)
    grid, corners = list(nx.grid_2d_graph(30, 30).edges), [(0, 0), (29, 29)]
    rng.shuffle(grid)
    k15, k60 = (list(nx.complete_graph(n).edges) for n in (15, 60))
    yield "a random 4-tree of 1,000 vertices", exact, [_k_tree(1000, 4, rng), "all", 0.99]
    yield "K60, one p", exact, [k60, "all", 0.1]
    yield "K60, the polynomial", complete_polynomial, [60]
    yield "K15, distinct floats", exact, [k15, "all", [rng.random() for _ in k15]]
    yield "30 x 30 grid, 6 digits", enclosed, [grid, corners, 6]
    yield "30 x 30 grid, cuts up to size 3", small_cuts, [grid, corners, 3]


def _reference():
    for case in expected("large-networks/expected.json"):
        file, terminals = case["file"], case["terminals"]
        links = _links(CASES / "large-networks" / file)
        name = f"{file}, {'all' if terminals == 'all' else 'two'} terminals"
        if file in _DIGITS:
            yield f"{name}, {_DIGITS[file]} digits", enclosed, [links, terminals, _DIGITS[file]]
        if file not in _DIGITS or file.startswith("water"):
            yield name, exact, [links, terminals, 0.99]
        if file == "power-1354.csv":
            yield f"{name}, cuts up to size 3", small_cuts, [links, terminals, 3]
    for case in expected("networks/expected.json"):
        if case["file"] == "germany50.csv" and len(case["terminals"]) == 2:
            links = _links(CASES / "networks" / case["file"])
            yield "germany50 as a flow, 4 digits", enclosed_flow, [links, case["terminals"]]
    if (tree := CASES / "fault-trees" / "nus9601.xml").exists():
        yield "nus9601, 2 digits", enclosed_tree, [tree, 2]
        yield "nus9601, all the digits of 120 s", enclosed_tree, [tree, 9]
        yield "nus9601, cuts up to size 4", small_tree_cuts, [tree, 4]


def large(options):
    print(f"\n## Large systems\n{'case':52} {'s':>7} {'MB':>6}  answer")
    cases = [*_seeded(options.seed), *_reference()]
    if options.quick:
        cases = [case for case in _seeded(options.seed) if case[1] is not enclosed]
    time_limit = options.time_limit if options.quick else max(options.time_limit, 150)
    with checkout(_RELEASE) as release:
        for name, task, arguments in cases:
            if options.only not in name:
                continue
            m = measure(task, arguments, time_limit, options.repeats)
            beside = ""
            if task is exact and name.startswith(_BESIDE_RELEASE):
                old = measure(task, arguments, time_limit, root=release)
                same = "" if old.answer == m.answer else ", and DISAGREES"
                beside = f"; {old.seconds / m.seconds:.0f}x as fast as {_RELEASE}{same}"
            figures = f"{m.seconds:7.2f} {m.megabytes or 0:6.0f}"
            print(f"{name:52} {figures}  {m.stopped or m.answer}{beside}", flush=True)
