"""The best design against its targets, and beside an exhaustive search where that ends."""

import random
from itertools import permutations, product

import networkx as nx
import numpy as np

import algrel as ar
from tests.benchmarks.measure import beside_targets, measure
from tests.oracle import expected

MIXED = expected("design/mixed-redundancy.json")
_BATCH = 100_000


def _said(design):
    return f"{float(design.unreliability):.6g}" + ("" if design.optimal else ", not proved")


def mixed(number):
    case = MIXED["instances"][number]
    system = ar.PathSystem.from_sets(MIXED["minimal_paths"][str(case["system"])])
    choices = {
        i: ar.redundancy([ar.option(p, a=a, b=b) for p, a, b in types])
        for i, types in enumerate(case["types"])
    }
    design = ar.optimize(system, choices, dict(zip("ab", case["budget"])))
    return f"{_said(design)}; its authors' {case['published_seconds']:g} s, on their machine"


def fyffe():
    system, proved = ar.examples.fyffe(), 0
    for mixing in (True, False):
        choices = ar.examples.fyffe_choices(mixing)
        for weight in range(159, 192):
            proved += ar.optimize(system, choices, {"cost": 130, "weight": weight}).optimal
    return f"{proved} proved"


def _graded(system, seed, times):
    """Three grades for each link, and a budget of so many times the cheapest design."""
    lengths = random.Random(seed).choices(range(1, 10), k=len(system.components))
    grades = ((0.9, 1), (0.95, 2), (0.99, 4))
    choices = [[ar.option(p, cost=cost * length) for p, cost in grades] for length in lengths]
    return dict(zip(system.components, choices)), {"cost": int(times * sum(lengths))}


def _grid(rows, columns):
    return ar.network(nx.grid_2d_graph(rows, columns), (0, 0), (rows - 1, columns - 1))


def graded(shape, seed, times):
    system = _grid(*shape) if shape else ar.examples.garr_2009()
    return _said(ar.optimize(system, *_graded(system, seed, times)))


def graded_exhaustively(shape, seed, times):
    system = _grid(*shape)
    choices, budget = _graded(system, seed, times)
    lists = [[(x.p, x.costs["cost"]) for x in options] for options in choices.values()]
    fitting = (d for d in product(*lists) if sum(cost for _, cost in d) <= budget["cost"])
    return _least(system, ([p for p, _ in design] for design in fitting))


def _least(system, designs):
    """algrel's own sweep of arrays, over every design."""
    least = 1.0
    while batch := [design for _, design in zip(range(_BATCH), designs)]:
        least = min(least, system.unreliability(list(np.array(batch).T)).min())
    return f"{least:.6g}"


def chain(seed, places):
    draw, system = random.Random(seed), ar.series(places)

    def unit():
        cost, weight = (round(draw.uniform(1, 10), 2) for _ in "cw")
        return ar.option(round(draw.uniform(0.8, 0.99), 3), cost=cost, weight=weight)

    choices = {x: ar.redundancy([unit(), unit(), unit()], most=5) for x in system.components}
    return _said(ar.optimize(system, choices, {"cost": 14 * places, "weight": 13 * places}))


def _unlike(shape, seed):
    system = _grid(*shape) if len(shape) == 2 else ar.consecutive_k_out_of_n(3, *shape)
    draw = random.Random(seed).uniform
    return system, [round(draw(0.6, 0.99), 4) for _ in system.components]


def assigned(shape, seed):
    return _said(ar.best_assignment(*_unlike(shape, seed)))


def assigned_exhaustively(shape, seed):
    system, entries = _unlike(shape, seed)
    return _least(system, permutations(entries))


def designs(options):
    seed = options.seed
    cases = [("Fyffe's 33, with mixing and without", 5, fyffe, [])]
    for times in (1.15, 1.5, 2):
        cases.append((f"garr-2009, {times} times the least cost", 10, graded, [None, seed, times]))
        cases.append((f"the 5 x 5 grid, {times} times", None, graded, [(5, 5), seed, times]))
    cases += [("200 places in series, two budgets", 10, chain, [seed + i, 200]) for i in range(3)]
    cases.append(("12 unlike in the 3 x 3 grid", 10, assigned, [(3, 3), seed]))
    cases.append(("12 unlike in consecutive 3-out-of-12", 10, assigned, [(12,), seed]))
    for i, case in enumerate(MIXED.get("instances", [])):
        cases.append((f"mixed, system {case['system']}, {case['instance']}", 1, mixed, [i]))
    beside_targets("Designs", [case for case in cases if options.only in case[0]], options)
    for name, tasks, arguments in [
        ("three grades in the 2 x 5 grid", (graded, graded_exhaustively), [(2, 5), seed, 2]),
        ("10 unlike in the 2 x 4 grid", (assigned, assigned_exhaustively), [(2, 4), seed]),
    ]:
        own, other = (measure(x, arguments, options.time_limit, options.repeats) for x in tasks)
        if not other.stopped and own.answer != other.answer:
            raise SystemExit(f"{name}: {own.answer}, but {other.answer} exhaustively")
        ratio = other.stopped or f"{other.seconds / own.seconds:.0f}x"
        print(f"{name}: {own.seconds:.2f} s, and exhaustively {other.seconds:.2f} s; {ratio}")
