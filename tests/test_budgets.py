"""Oversized input is answered, or refused with advice that fits, before any real work is done."""

import math
from fractions import Fraction as F

import networkx as nx
import pytest
import sympy

import algrel as ar

P = sympy.Symbol("p")


def tall():
    return ar.series("a", ar.component("b", max_state=10**9))


@pytest.mark.parametrize(
    ("ask", "advice"),
    [
        (
            lambda: ar.PathSystem.from_sets([{i: 2, -i: 1} for i in range(1, 20_001)]),
            "gates or blocks",
        ),
        (lambda: ar.importance(tall(), measure="structural", level=1), "fewer states"),
        (lambda: tall().symbols(), "fewer states"),
        (lambda: ar.formula(tall(), level=1), "fewer states"),
        (lambda: ar.MonomialIdeal([], 10**9), "that the generators use"),
        (lambda: ar.series("a", "b", max_state=10**9), "at most 10000"),
        (lambda: ar.total("a", "b", max_state=10**9), "fewer states"),
        (lambda: ar.k_out_of_n(11, 22).ideal().irreducible_components(), "alexander_dual"),
        (lambda: len(ar.k_out_of_n(30, 60).ideal().hilbert_numerator()), "formula"),
        (lambda: ar.k_out_of_n(30, 60).ideal().hilbert_series(), "formula"),
        (lambda: ar.k_out_of_n(50_000, 100_000).reliability(0.9), "fewer components"),
        (lambda: ar.series(1).reliability(sympy.Add(*sympy.symbols("x:15000"))), "formula"),
        (lambda: ar.series(10**6).reliability(0.9), "family"),
        (lambda: ar.series(1000).reliability("1e-10000"), "Pass floats"),
        (lambda: ar.k_out_of_n(8, 16).coproduct_min_path_bound(P), "Pass numbers"),
        (lambda: ar.k_out_of_n(8, 16).coproduct_min_path_bound("1e-300"), "Pass floats"),
        (lambda: ar.k_out_of_n(8, 16).ideal().resolution("lyubeznik").ranks, "low order"),
        (lambda: ar.at_least_gate(3000, list(range(6000))).unreliability(0.1), "plain names"),
        (lambda: ar.plot.network(ar.network(nx.path_graph(5000), 0, 1)), "positions"),
        (lambda: ar.polynomial(ar.k_out_of_n(5, 600)).roots(), "fewer components"),
    ],
)
def test_refusals(ask, advice):
    with pytest.raises(ar.AlgrelError, match=advice):
        ask()


def test_work_is_foreseen():
    s = ar.k_out_of_n(100, 200)
    with ar.limits(terms=200_000), pytest.raises(ar.LimitError, match="work on the expanded"):
        ar.signature(s)
    assert ar.signature(s)[100] == 1


def test_the_exact_coproduct_bound_of_many_cuts():
    bound = ar.k_out_of_n(8, 16).coproduct_min_cut_bound("0.9")
    assert bound == (1 - F(1, 10**9)) ** math.comb(16, 9)


def test_large_systems_that_differ_are_told_apart_without_combining_them():
    s = ar.k_out_of_n(100, 200)
    with ar.limits(steps=1000):
        assert s != s.dual()


def test_the_cuts_of_a_long_series():
    assert ar.series(20_000).count_minimal_cuts() == 20_000
