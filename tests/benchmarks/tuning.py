"""Time algrel with each tuning constant lower and higher: python -m tests.benchmarks.tuning [GROUP]

A figure is CPU time over that at the present value: the geometric mean over the job's cases, then
the least and the greatest. A constant that guards against a rare blow-up shows 1.00 unless a case
reaches it, so that alone is no reason to delete one. On a busy machine, raise --repeats.
"""

import argparse
import importlib
import random
import time
from fractions import Fraction
from functools import partial
from statistics import geometric_mean
from unittest.mock import patch

import networkx as nx
import numpy as np
import sympy

import algrel as ar
from algrel import tuning
from algrel.analysis.levels import each_level
from algrel.systems.system import raw_system
from tests.benchmarks import designs as design_jobs
from tests.benchmarks import lifetimes, ours, workloads
from tests.benchmarks.ladders import FAULT_TREES, IDEALS, NETWORKS
from tests.benchmarks.measure import measure
from tests.benchmarks.peers import written

# Tasks that no other benchmark has


def _network(links, terminals):
    return ar.network(nx.Graph(link[:2] for link in links), terminals=terminals)


def _by_diagram(links, terminals):
    return _network(links, terminals).reliability(0.9, method="diagram")


def _at_points(links, terminals):
    return _network(links, terminals).reliability(ar.tails(np.linspace(0, 1, 500)))


def _in_floats(links, terminals):
    return _network(links, terminals).reliability(0.9)


def _in_fractions(links, terminals):
    return _network(links, terminals).reliability(Fraction(9, 10))


def _formula(links, terminals):
    return ar.formula(_network(links, terminals)).operations


def _closed_form(k, n):
    size = sympy.Symbol("n")
    family = ar.consecutive_k_out_of_n(k, size)
    return family.reliability(sympy.Rational(9, 10)).subs(size, n).evalf()


def _total(sizes):
    parts = [ar.component(i, 0.9, values=(0, size)) for i, size in enumerate(sizes)]
    return ar.total(parts).distribution()


def _minimalised(rows):
    return ar.MonomialIdeal(rows).count_generators()


def _ranks(rows):
    return ar.MonomialIdeal(rows).resolution().ranks


def _contained(rows, k):
    return ar.MonomialIdeal(rows) <= ar.k_out_of_n(k, len(rows[0])).ideal()


def _enclosed_network(digits, links, terminals):
    return ar.enclose(_network(links, terminals), 0.99, None, "unreliability", digits)


def _enclosed_tree(text):
    with written(text) as path:
        return ar.enclose(ar.load(path), None, None, "unreliability", digits=1)


def _enclosed_list(rows):
    return ar.enclose(ar.PathSystem(rows), 0.001, digits=2)


def _by_trials(task, *arguments):
    """An enclosure that gives no time to an exact route first."""
    with patch.object(tuning.Efforts, "FIRST_SECONDS", 0):
        return task(*arguments)


# Jobs. Each turns a seed into cases, and a case is a task with its arguments.


def _cases(task, inputs, rungs, seed, *kinds):
    return [(task, inputs.case(x, rung, seed)) for x in kinds or inputs.ladders for rung in rungs]


def _grid(rows, columns):
    return [list(nx.grid_2d_graph(rows, columns).edges), [(0, 0), (rows - 1, columns - 1)]]


def layers(seed):
    return [(_by_diagram, _grid(n, n)) for n in (4, 7, 9)] + paths(seed)


def paths(seed):
    return _cases(ours.reliability, IDEALS, [1, 4], seed)


def lists(seed):
    bridges = workloads.shuffled(workloads.chain_of_bridges(5, 3), random.Random(seed))
    return [*_cases(ours.reliability, IDEALS, [0, 2, 4], seed), (ours.reliability, [bridges])]


def duals(seed):
    return _cases(ours.alexander_dual, IDEALS, [0, 2, 3], seed) + [
        (ours.alexander_dual, IDEALS.case(kind, 5, seed)) for kind in ("squarefree", "multistate")
    ]


def trees(seed):
    return _cases(ours.fault_tree, FAULT_TREES, [0, 2], seed)


def values(seed):
    small = _cases(ours.reliability, IDEALS, [0], seed, "grid", "consecutive")
    networks = [_grid(5, 5), _grid(7, 7), [list(nx.complete_graph(20).edges), "all"]]
    return small + [(task, x) for task in (_at_points, _in_fractions) for x in networks]


def totals(seed):
    rng = random.Random(seed)
    sizes = [(200, 100), (14, 10**4), (16, 10**5), (16, 10**9)]
    return [(_total, [rng.sample(range(1, 3 * most), n)]) for n, most in sizes]


def sweeps(seed):
    by_diagram = _cases(_by_diagram, NETWORKS, [2], seed)
    return by_diagram + _cases(ours.network_reliability, NETWORKS, [0, 3], seed)


def eliminations(seed):
    tree = nx.random_labeled_tree(200, seed=seed)
    thick = list(nx.strong_product(tree, nx.path_graph(2)).edges)
    cases = _cases(ours.network_reliability, NETWORKS, [4], seed, "gabriel", "geometric")
    cases += _cases(_in_fractions, NETWORKS, [3], seed, "erdos-renyi", "barabasi-albert", "cubic")
    return [*cases, (_in_floats, [thick, "all"])]


def dense(seed):
    graphs = [nx.gnp_random_graph(n, 0.7, seed) for n in (8, 10, 12)] + [nx.complete_graph(30)]
    return [(_in_floats, [list(graph.edges), "all"]) for graph in graphs]


def routes(seed):
    networks = [_grid(2, 300), _grid(4, 4), _grid(7, 7)]
    for n in (40, 100, 1000):
        thick = nx.strong_product(nx.random_labeled_tree(n, seed=seed), nx.path_graph(2))
        networks.append([list(thick.edges), "all"])
    cases = [(task, x) for task in (_in_floats, _in_fractions) for x in networks]
    return cases + _cases(_in_floats, NETWORKS, [1, 3], seed)


def _of_a_plant(units, shared, level):
    """Stations of units, each of which needs one of a few shared lines."""
    lines = [ar.component(f"line {i}", 0.99, values=(0, 1000)) for i in range(shared)]
    parts = [ar.component(i, 0.9, values=(0, 1 + i % 5)) for i in range(units)]
    plant = ar.total([ar.series(x, lines[i % shared]) for i, x in enumerate(parts)])
    table = raw_system(plant).table(None)
    return each_level(raw_system(plant), table, [level] if level else plant.levels, "auto")


def levels(seed):
    plants = [(3, 1), (8, 4), (16, 2), (16, 8), (60, 3)]
    return [(_of_a_plant, [*plant, level]) for plant in plants for level in (3, None)]


def network_enclosures(seed):
    task = partial(_by_trials, _enclosed_network, 6)
    cases = _cases(task, NETWORKS, [9], seed, "erdos-renyi", "barabasi-albert")
    wide = _network(nx.random_regular_graph(4, 180, seed).edges, [0, 1])
    return [*cases, (_by_trials, [partial(ar.enclose, digits=4), wide, 0.99])]


def tree_enclosures(seed):
    return _cases(partial(_by_trials, _enclosed_tree), FAULT_TREES, [2, 3], seed, "rare sharing")


def list_enclosures(seed):
    listed = (workloads.antichain(n, 1, 3, 3 * n, random.Random(seed)) for n in (50, 70))
    return [(_by_trials, [_enclosed_list, rows]) for rows in listed]


def enclosures(seed):
    task = partial(_enclosed_network, 12)
    return _cases(task, NETWORKS, [1, 10], seed, "erdos-renyi", "barabasi-albert")


def products(seed):
    cases = _cases(ours.square, IDEALS, [0, 2], seed, "grid", "barabasi-albert", "multistate")
    rng = random.Random(seed)
    sparse = [row for degree in (3, 4) for row in workloads.antichain(300, 1, degree, 1500, rng)]
    long = workloads.antichain(30, 1, 24, 40, rng)
    return [*cases, (_minimalised, [sparse]), (_contained, [long, 10])]


def bounds(seed):
    coprime = np.eye(1000, dtype=int)  # whose ranks are long numbers
    return [*_cases(ours.bounds, IDEALS, [0, 2], seed), (_ranks, [coprime])]


def betti(seed):
    return _cases(ours.betti, IDEALS, [0], seed) + _cases(ours.betti, IDEALS, [1], seed, "grid")


def formulas(seed):
    cases = [(_formula, _grid(*sides)) for sides in ((2, 3), (3, 3), (2, 60), (5, 5))]
    return [*cases, *_cases(_formula, NETWORKS, [0], seed, "gabriel"), (_closed_form, [3, 2000])]


def first_failures(seed):
    cases = [(lifetimes.unlike, [k, n, seed]) for k, n in ((1, 9), (6, 12))]
    cases += [(lifetimes.unlike_over_time, [k, n, seed]) for k, n in ((3, 6), (5, 10))]
    return [*cases, (lifetimes.alike, [197, 200])]


def designs(seed):
    cases = [(design_jobs.graded, [shape, seed, 1.3]) for shape in (None, (4, 5))]
    cases += [(design_jobs.chain, [seed, 60]), (design_jobs.assigned, [(11,), seed])]
    return [*cases, (design_jobs.fyffe, [])]


JOBS = {
    "Merging": layers,
    "VariableOrders": paths,
    "Lists": lists,
    "Descent": duals,
    "Transversals": duals,
    "Circuits": trees,
    "GateOrders": trees,
    "Folds": values,
    "Sums": totals,
    "Sweeps": sweeps,
    "Eliminations": eliminations,
    "VertexSubsets": dense,
    "NetworkCosts": routes,
    "Levels": levels,
    "Efforts": enclosures,
    "NetworkTrials": network_enclosures,
    "GateTrials": tree_enclosures,
    "ListTrials": list_enclosures,
    "Divisors": products,
    "PivotTrees": bounds,
    "BettiNumbers": betti,
    "Formulas": formulas,
    "Absorption": first_failures,
    "Designs": designs,
}


def constants(group):
    return {name: x for name, x in vars(getattr(tuning, group)).items() if name.isupper()}


def scaled(value, factor):
    """A count stays whole and positive. In a schedule, every entry is scaled."""
    if isinstance(value, tuple):
        return tuple(scaled(x, factor) for x in value)
    return max(round(value * factor), 1) if isinstance(value, int) else value * factor


def cpu_seconds(group, name, factor, cases):
    """Of each case. It leaves the constant changed, so it needs a process of its own."""
    setattr(getattr(tuning, group), name, scaled(constants(group)[name], factor))
    seconds = []
    for task, arguments in cases:
        start = time.process_time()
        task(*arguments)
        seconds.append(time.process_time() - start)
    return seconds


def _compared(group, name, cases, options):
    """The figures for the lower value and the higher. The three values take turns."""
    runs = {1 / options.factor: [], 1: [], options.factor: []}
    for _ in range(options.repeats):
        for factor, own in runs.items():
            arguments = [group, name, factor, cases]
            own.append(measure(cpu_seconds, arguments, options.time_limit, repeats=1))
    lower, present, higher = runs.values()
    return _figures(lower, present), _figures(higher, present)


def _figures(changed, present):
    if stopped := [run.stopped for run in changed + present if run.stopped]:
        return stopped[0]
    best = [map(min, zip(*(run.answer for run in runs))) for runs in (changed, present)]
    ratios = [a / b for a, b in zip(*best)]
    return f"{geometric_mean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(JOBS)}")
    parser.add_argument("--only", default="", help="only the constants with this in their names")
    parser.add_argument("--factor", type=float, default=4, help="down and up: 4")
    parser.add_argument("--seed", type=int, default=1, help="of the inputs: 1")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the best counts: 3")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for one run: 60")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(JOBS):
        parser.error(f"there is no group {min(unknown)}")
    if options.factor <= 1 or options.repeats < 1:
        parser.error("the factor must be above 1, and the repeats at least 1")
    for group in options.groups or JOBS:
        print(f"\n## {group}: {JOBS[group].__name__}")
        print(f"{'constant':22} {'value':>15}  {'lower':24} higher")
        cases = JOBS[group](options.seed)
        for name, value in constants(group).items():
            if options.only in name:
                lower, higher = _compared(group, name, cases, options)
                print(f"{name:22} {value!s:>15}  {lower:24} {higher}", flush=True)


if __name__ == "__main__":
    importlib.import_module(__spec__.name).main()  # so that other processes can find the tasks
