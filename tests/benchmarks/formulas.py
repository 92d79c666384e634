"""Formulas and families against their targets. No peer gives either."""

import networkx as nx
import sympy

import algrel as ar
from tests.benchmarks.measure import beside_targets

N, P, Z = sympy.symbols("n p z")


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
