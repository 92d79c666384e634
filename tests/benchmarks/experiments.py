"""The paper's experiments at full size: python -m tests.benchmarks.experiments

`study` runs on any `concurrent.futures` executor. For a Dask cluster, pass it
`client.get_executor()`; the workers need this checkout on their path.
"""

import argparse
import csv
import random
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from statistics import median

import algrel as ar
from tests.benchmarks.workloads import random_network_paths

EXPERIMENTS = (
    "erdos-renyi",
    "barabasi-albert",
    "generalized-10",
    "generalized-12-4",
    "generalized-12-6",
)


def _system(experiment, rng):
    if not experiment.startswith("generalized"):
        return ar.PathSystem(random_network_paths(experiment, rng))
    n, *largest = map(int, experiment.split("-")[1:])
    while True:
        ks = [rng.randint(1, *largest or [n]) for _ in range(4)]
        if not largest or [max(ks)] == largest:
            return ar.generalized_k_out_of_n(ks, n)


def trial(experiment, seed):
    """One random system at level 1, by the diagram and by the paper's route, which must agree."""
    rng = random.Random(f"{experiment} {seed}")
    system = _system(experiment, rng)
    p = [
        sorted((Fraction(rng.randint(1, 99), 100) for _ in range(top)), reverse=True)
        for top in system.max_states
    ]
    start = time.perf_counter()
    value = system.reliability(p, level=1)
    middle = time.perf_counter()
    agree = system.reliability(p, level=1, method="mayer-vietoris") == value
    end = time.perf_counter()
    return {
        "experiment": experiment,
        "seed": seed,
        "paths": system.count_minimal_paths(1),
        "cuts": system.count_minimal_cuts(1),
        "reliability": float(value),
        "agree": agree,
        "diagram_seconds": middle - start,
        "tree_seconds": end - middle,
    }


def study(executor, count=100, experiments=EXPERIMENTS):
    futures = [executor.submit(trial, name, seed) for name in experiments for seed in range(count)]
    return [future.result() for future in futures]


@contextmanager
def dask_executor():
    from dask.distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        yield client.get_executor()


def main():
    executors = {
        "processes": ProcessPoolExecutor,
        "threads": ThreadPoolExecutor,
        "dask": dask_executor,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--executor", choices=executors, default="processes")
    parser.add_argument("--count", type=int, default=100, help="systems in each experiment")
    parser.add_argument("--csv", help="a file for every system's figures")
    given = parser.parse_args()
    start = time.perf_counter()
    with executors[given.executor]() as executor:
        rows = study(executor, given.count)
    if given.csv:
        with open(given.csv, "w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)
    print(f"{'experiment':18} fewer paths  diagram s (median, most)  tree s (median, most)")
    for name in EXPERIMENTS:
        own = [row for row in rows if row["experiment"] == name]
        times = [[row[key] for row in own] for key in ("diagram_seconds", "tree_seconds")]
        figures = "".join(f"{median(t):16.3f} {max(t):7.3f}" for t in times)
        print(f"{name:18} {sum(row['paths'] < row['cuts'] for row in own):11} {figures}")
    print(f"{len(rows)} systems in {time.perf_counter() - start:.0f} s")
    raise SystemExit(0 if all(row["agree"] for row in rows) else "the two routes disagree")


if __name__ == "__main__":
    main()
