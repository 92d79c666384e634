"""Formulas and families against their targets. No peer gives either."""

import random

import networkx as nx
import sympy

import algrel as ar
from tests.benchmarks.measure import beside_targets

N, P, T, Z = sympy.symbols("n p t z")


def _written(system):
    """What the user receives: the steps, as sympy objects."""
    f = ar.formula(system)
    return f"{f.operations:,} operations in {len((*f.steps, f.result)):,} lines"


def garr():
    return _written(ar.examples.garr_2009())


def ladder(rungs):
    return _written(ar.network(nx.ladder_graph(rungs), 0, 2 * rungs - 1))


def square_grid(side):
    f = ar.formula(ar.network(nx.grid_2d_graph(side, side), (0, 0), (side - 1, side - 1)))
    return f"{f.operations:,} operations"


def _grids(width):
    return ar.strip(nx.path_graph(width), N, source=0, target=width - 1)


def grid_function(width):
    family = _grids(width)
    family.generating_function(P, Z)
    return f"order {len(family.recurrence(P))}"


def far_grid(width):
    return _grids(width).unreliability(0.9999, n=10**9)


def lattice_function(rows):
    found = ar.lattice((2, 2), (rows, N)).generating_function(P, Z)
    return f"{sympy.count_ops(found)} operations"


def far_lattice(rows):
    return ar.lattice((2, 2), (rows, N)).reliability(0.01, n=10**6)


def square_lattice(side):
    return float(ar.lattice((2, 2), (side, side)).reliability("0.1"))


def betti_series(width, side):
    return f"{sympy.count_ops(_grids(width).betti_series(T, Z, side))} operations"


def ladder_betti(rungs, of_cuts):
    s = ar.network(nx.ladder_graph(rungs), 0, 2 * rungs - 1)
    return f"{len((s.dual_ideal() if of_cuts else s.ideal()).betti_numbers())} numbers"


def grid_expansion(side):
    grid = ar.network(nx.grid_2d_graph(side, side), (0, 0), (side - 1, side - 1))
    return str(ar.expansion(grid, 4))


def within_hops(seed):
    graph = nx.gnm_random_graph(60, 120, seed)
    ends = random.Random(seed).sample(sorted(max(nx.connected_components(graph), key=len)), 2)
    s = ar.network(graph, *ends, max_hops=6)
    return s.reliability(0.9)


def memories(options):
    cases = [
        ("generating function of the 5 x n lattice", 10, lattice_function, [5]),
        ("reliability of the 10 x 10^6 lattice", 10, far_lattice, [10]),
        ("the 16 x 16 lattice, as a fraction", 10, square_lattice, [16]),
        ("Betti series of the ladder's paths", 2, betti_series, [2, "paths"]),
        ("Betti series of the ladder's cuts", 2, betti_series, [2, "cuts"]),
        ("Betti series of the 3 x n grid's paths", 60, betti_series, [3, "paths"]),
        ("Betti series of the 3 x n grid's cuts", None, betti_series, [3, "cuts"]),
        ("Betti numbers of the paths of 200 rungs", 5, ladder_betti, [200, False]),
        ("Betti numbers of the cuts of 200 rungs", 5, ladder_betti, [200, True]),
        ("the 30 x 30 grid through q^4", 10, grid_expansion, [30]),
    ]
    name = "60 nodes and 120 links within 6 hops"
    cases += [(name, 10, within_hops, [options.seed + i]) for i in range(1 if options.quick else 5)]
    beside_targets("Finite memories", cases, options)


def formulas(options):
    cases = [
        ("formula of garr-2009", 1, garr, []),
        ("formula of a ladder of 1,000 rungs", 5, ladder, [1000]),
        ("formula of the 8 x 8 grid", None, square_grid, [8]),
        ("generating function of the 3 x n grid", 5, grid_function, [3]),
        ("generating function of the 4 x n grid", 60, grid_function, [4]),
        ("unreliability of the 4 x 10^9 grid", None, far_grid, [4]),
        ("unreliability of the 5 x 10^9 grid", None, far_grid, [5]),
    ]
    beside_targets("Formulas", cases, options)
