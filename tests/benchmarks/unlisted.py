"""Algebra on ideals with far too many generators to list. No peer can take them."""

import networkx as nx
import sympy

import algrel as ar
from algrel import network  # which loads the engine, off the clock
from tests.benchmarks.measure import beside_targets


def _grid(rows, columns):
    return network(nx.grid_2d_graph(rows, columns), (0, 0), (rows - 1, columns - 1))


def betti(family, k, n):
    return f"{sum(getattr(ar, family)(k, n).ideal().betti_numbers()):.3g} in all"


def splitting_ranks(rows, columns):
    return f"{sum(_grid(rows, columns).ideal().resolution('splitting').ranks):.3g} summands"


def maximal_series(n):
    t = sympy.Symbol("t")
    series = ar.MonomialIdeal(", ".join(f"x{i}" for i in range(n))).hilbert_series(t)
    return lambda: f"{series.subs(t, sympy.Rational(1, 2)) + 1 == 2**n} at t = 1/2"


def cut_bounds(side):
    bounds = _grid(side, side).reliability_bounds(
        0.99, side="cuts", resolution="splitting", order=2
    )
    return f"[{bounds.lower:.9f}, {bounds.upper:.9f}]"


def unlisted(options):
    cases = [
        ("Betti numbers of 30-out-of-60", 1, betti, ["k_out_of_n", 30, 60]),
        ("Betti numbers of consecutive-3-out-of-60", 1, betti, ["consecutive_k_out_of_n", 3, 60]),
        ("splitting ranks of the 3 x 20 grid's paths", 1, splitting_ranks, [3, 20]),
        ("series of the maximal ideal in 100 variables", 1, maximal_series, [100]),
        ("bounds of order 2 from the 6 x 6 grid's cuts", 10, cut_bounds, [6]),
    ]
    beside_targets("Algebra without a list", cases, options)
