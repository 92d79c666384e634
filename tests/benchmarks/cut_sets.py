"""Ranking the cuts of a fault tree, and reading long tables of them."""

import random
import tempfile
import warnings
from pathlib import Path

from algrel import load
from tests.benchmarks.measure import beside_targets
from tests.benchmarks.workloads import CASES


def likeliest(path, count):
    system = load(path)
    cuts = system.cut_sets(cutoff=0, limit=count)
    return f"{len(cuts):,} of {system.count_minimal_cuts():,}"


def table(path):
    warnings.simplefilter("ignore")
    return f"{len(load(path).components):,} events"


def first_of_table(path):
    warnings.simplefilter("ignore")
    return f"{len(load(path).cut_sets(p=0.0012345, limit=100))} cuts"


def _written(folder, rows, events, rng):
    sets = (rng.sample(range(events), rng.randint(2, 6)) for _ in range(rows))
    lines = (f"{i},{' * '.join(f'EV-{x}' for x in row)},1e-9" for i, row in enumerate(sets, 1))
    path = Path(folder, f"{rows}-{events}.csv")
    path.write_text("No,Cut set,Probability\n" + "\n".join(lines))
    return path


def cut_sets(options):
    rng, cases = random.Random(options.seed), []
    if (tree := CASES / "fault-trees" / "edf9206.xml").exists():
        cases.append(("the 1,000 likeliest cuts of edf9206", 5, likeliest, [tree, 1000]))
    with tempfile.TemporaryDirectory() as folder:
        sizes = [(10_000, 5_000), (100_000, 50_000), (100_000, 500)]
        for rows, events in sizes[:1] if options.quick else sizes:
            path = _written(folder, rows, events, rng)
            cases.append((f"loading {rows:,} cut sets of {events:,} events", None, table, [path]))
        if not options.quick:
            cases.append(("that, and the 100 likeliest", None, first_of_table, [path]))
        beside_targets("Cut sets", cases, options)
