"""algrel alone: large inputs against their targets, and growth at ten times the size."""

import random
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import networkx as nx
import numpy as np

import algrel as ar
from tests.benchmarks import ours, workloads
from tests.benchmarks.measure import Timed, measure


def _random_tails(system):
    rng = random.Random(0)
    return [sorted((rng.random() for _ in range(top)), reverse=True) for top in system.max_states]


def family(name, *arguments):
    system = getattr(ar, name)(*arguments)
    return system.distribution(_random_tails(system))[-1]


def _network(links, terminals):
    return ar.network(
        nx.Graph((u, v, {"probability": p}) for u, v, p in links), terminals=terminals
    )


def polynomial(links, terminals):
    return len(ar.polynomial(_network(links, terminals)).coefficients)


def count_grid_paths(n):
    return ar.network(nx.grid_2d_graph(n, n), (0, 0), (n - 1, n - 1)).count_minimal_paths()


def second_order_bounds(n):
    """From the cuts of an all-terminal grid, whose whole tree is past the budget."""
    system = ar.network(nx.grid_2d_graph(n, n), terminals="all")
    bounds = system.reliability_bounds(0.99, side="cuts", order=2)
    return system.count_minimal_cuts(), bounds.lower, bounds.upper


def flow():
    graph = nx.gnm_random_graph(8, 20, seed=1)
    nx.set_edge_attributes(graph, 3, "capacity")
    return len(ar.flow_network(graph, 0, 7).distribution(ar.tails(0.9, 0.8, 0.5)))


def refusal(n):
    try:
        return ar.network(nx.grid_2d_graph(n, n), (0, 0), (n - 1, n - 1)).reliability(0.9)
    except ar.LimitError as error:
        return error.what


def chain(n):
    return ar.series([ar.parallel(f"a{i}", f"b{i}") for i in range(n)]).reliability(0.99)


def listed_series(n):
    return ar.PathSystem([(1,) * n]).reliability(0.9999)


def file_of_rows(n):
    with tempfile.TemporaryDirectory() as folder:
        rows = "".join(f"{i // 2},{i // 2 + 1},0.99\n" for i in range(n))
        (path := Path(folder, "links.csv")).write_text("from,to,reliability\n" + rows)
        return ar.load(path, source=0, target=n // 2, floats=True).reliability()


def sweep(points):
    system = ar.examples.garr_2009()
    system.reliability(0.5)
    start = time.perf_counter()
    return Timed(
        system.reliability(ar.tails(np.linspace(0, 1, points))).mean(), time.perf_counter() - start
    )


def _best(work):
    return min(timeit.repeat(work, number=1, repeat=15))


def targets(options):
    ideals = workloads.ideals()
    bridges = workloads.shuffled(workloads.chain_of_bridges(7, 6), random.Random(options.seed))
    jobs = [
        ("chain of 7 bridges, from 16,384 paths", 10, ours.reliability, [bridges]),
        ("500-out-of-1000", 10, family, ["k_out_of_n", 500, 1000]),
        ("consecutive-10-out-of-2000", 10, family, ["consecutive_k_out_of_n", 10, 2000]),
        (
            "generalized (30, 22, 15, 8)-out-of-50",
            10,
            family,
            ["generalized_k_out_of_n", (30, 22, 15, 8), 50],
        ),
        ("counting the 6 x 6 grid's paths", 2, count_grid_paths, [6]),
        ("flow of 20 links with 4 states", None, flow, []),
        ("order-2 bounds, 5 x 5 grid's cuts", None, second_order_bounds, [5]),
        ("12 x 12 grid", None, refusal, [12]),
        ("refusing a 13 x 13 grid", None, refusal, [13]),
        ("refusing a 40 x 40 grid", None, refusal, [40]),
    ]
    germany = None
    if workloads.CASES.exists():
        germany = [workloads.links_of("germany50.csv"), ["Oldenburg", "Passau"]]
        jobs += [
            ("polynomial of germany50", 10, polynomial, germany),
            (
                "polynomial of grid-8",
                10,
                polynomial,
                [workloads.links_of("grid-8.csv"), ["1", "64"]],
            ),
            (
                "grid-11",
                60,
                ours.network_reliability,
                [workloads.links_of("grid-11.csv"), ["1", "121"]],
            ),
            ("all bounds of grid-5", 30, ours.bounds, [ideals["grid-5"]]),
            ("all bounds of 8-out-of-16", 30, ours.bounds, [ideals["8-out-of-16"]]),
        ]
    print(f"\n## Large inputs\n{'case':40} {'s':>7} {'MB':>6} {'target':>7}  answer")
    for name, target, task, arguments in jobs:
        m = measure(task, arguments, max(options.time_limit, 60))
        print(
            f"{name:40} {m.seconds:7.2f} {m.megabytes or 0:6.0f} {target or '-':>7}  "
            f"{m.stopped or m.answer}",
            flush=True,
        )

    print("\n## Costs in single evaluations")
    garr, grid = ar.examples.garr_2009(), np.linspace(0, 1, 1000)
    ratio = _best(lambda: garr.reliability(ar.tails(grid))) / _best(lambda: garr.reliability(0.9))
    print(f"a sweep of 1,000 points on garr-2009: {ratio:.1f} (target: under 20)")
    if germany:
        system = _network(*germany)
        exact = [str(entry.values[0]) for entry in system.probabilities.values()]
        for kind, p in (("floats", None), ("fractions", exact)):
            ratio = _best(lambda p=p: ar.importance(system, p)) / _best(
                lambda p=p: system.reliability(p)
            )
            print(f"Birnbaum, all links of germany50, {kind}: {ratio:.1f} (target: at most 5)")

    print("\n## Start-up, with Python's own")
    for arguments in (
        ["-c", "import algrel"],
        ["-c", "import algrel; algrel.PathSystem"],
        ["-m", "algrel", "--help"],
    ):
        seconds = _best(
            lambda a=arguments: subprocess.run(
                [sys.executable, *a], capture_output=True, check=True
            )
        )
        print(f"python {' '.join(arguments)}: {seconds:.2f} s (target: under 0.3)")


def growth(options):
    print(
        f"\n## At ten times the size\n{'case':32} {'size':>7} {'s':>7} {'10x: s':>7} "
        f"{'MB':>5} {'10x: MB':>8} {'time':>6}"
    )
    for name, task, first, size in [
        ("chain of parallel pairs", chain, [], 500),
        ("one listed path", listed_series, [], 1000),
        ("consecutive-10", family, ["consecutive_k_out_of_n", 10], 2000),
        ("20-out-of-n", family, ["k_out_of_n", 20], 2000),
        ("rows of an edge list", file_of_rows, [], 1000),
        ("points of a sweep", sweep, [], 100_000),
    ]:
        a, b = (measure(task, [*first, n], options.time_limit) for n in (size, 10 * size))
        figures = (
            f"{a.seconds:7.2f} {b.seconds:7.2f} {a.megabytes or 0:5.0f} {b.megabytes or 0:8.0f}"
        )
        print(
            f"{name:32} {size:7} {figures} {b.seconds / a.seconds:5.1f}x  {b.stopped}", flush=True
        )
