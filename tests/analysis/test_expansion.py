"""The first terms of the unreliability, against enumeration and closed forms."""

import json
import random
from math import comb, prod

import networkx as nx
import pandas as pd
import pytest
import sympy
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.cli.commands import main
from tests.oracle import cases, states

Q, A, B, T = sympy.symbols("q a b t")
HALF = sympy.Rational(1, 2)


def cut_off(value, order, symbol=Q):
    terms = sympy.Poly(sympy.expand(value), symbol).terms()
    return sum(c * symbol**k for (k,), c in terms if k <= order)


@given(cases(), st.integers(0, 4), st.integers(0, 10**9))
def test_any_system_with_rare_and_common_failures(case, order, seed):
    rng, rows = random.Random(seed), []
    for top in case.tops:
        rare = [rng.choice([Q, Q, Q**2, A * Q, Q + Q**3, 0, HALF / 4]) for _ in range(top)]
        row = [*rare, 1 - sum(rare)]
        rows.append(row if case.kind is ar.PathSystem else row[::-1])
    rows[0] = [Q, *[0] * (case.tops[0] - 1), 1 - Q][:: 1 if case.kind is ar.PathSystem else -1]
    failed = (x for x in states(case.tops) if not case.works(x))
    truth = sum(prod(row[k] for row, k in zip(rows, x)) for x in failed)
    found = ar.expansion(case.system, order, [*map(ar.pmf, rows)], Q, case.level)
    assert (found - cut_off(truth, order)).expand() == 0


@given(st.integers(0, 10**9), st.integers(0, 5))
def test_networks(seed, order):
    graph = nx.gnm_random_graph(7, 11, seed)
    s = ar.network(graph, terminals=range(2 + seed % 6), failing_nodes=range(seed % 3))
    assert ar.expansion(s, order) == cut_off(ar.polynomial(s).in_q(), order)


def test_systems_too_large_to_solve():
    def grid(n):
        return ar.network(nx.grid_2d_graph(n, n), (0, 0), (n - 1, n - 1))

    with ar.limits(width=8):
        assert ar.expansion(grid(14), 3) == cut_off(ar.polynomial(grid(6)).in_q(), 3)
    assert ar.expansion(ar.lattice((2, 2), (12, 12)), 6) == 11**2 * Q**4 - 2 * 11 * 10 * Q**6
    assert ar.expansion(ar.series(2000), 3) == cut_off(1 - (1 - Q) ** 2000, 3)


def test_too_many_small_cuts_take_the_diagram():
    found = ar.expansion(ar.k_out_of_n(998, 1000), 4)
    assert found == comb(1000, 3) * Q**3 - 3 * comb(1000, 4) * Q**4


def test_lifetimes_give_the_rules_of_thumb():
    assert ar.expansion(ar.k_out_of_n(2, 3), 2, sympy.exp(-A * T), T) == 3 * A**2 * T**2
    p = pd.Series({"b": sympy.exp(-0.0012345 * T), "a": sympy.exp(-((T / 100) ** 2))})
    found = ar.expansion(ar.and_gate("a", "b"), 3, ar.working(p))
    assert found == sympy.Rational("0.0012345") / 10**4 * T**3
    uniform = [sympy.Max(0, 1 - T / 4), sympy.Piecewise((1, T < 1), (0, True))]
    assert ar.expansion(ar.series(2), 5, uniform) == T / 4
    assert ar.expansion(ar.series(1), 2, (1 - sympy.exp(-T)) / T) == T / 2 - T**2 / 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((2, sympy.exp(-A * T)), "which `symbol`.*a, t"),
        ((2, 0.9), "no symbol to expand in"),
        ((2, sympy.exp(-T), sympy.Symbol("t", positive=True)), "other assumptions"),
        ((2, sympy.exp(-(T ** (3 * HALF)))), "no Taylor polynomial"),
        ((2, sympy.exp(-(T**B)), T), "no Taylor polynomial"),
        ((-1,), "at least 0"),
        ((2, None, "q"), "one of sympy's"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.expansion(ar.parallel(2), *arguments)


def test_the_command():
    def run(*words):
        return CliRunner().invoke(main, ["polynomial", "example:bridge", "--order", *words])

    assert run("4").stdout == "U(q) = 2*q^2 + 2*q^3 - 5*q^4 + O(q^5)\n"
    assert run("2", "-p", "exp(-a*t)").stdout == "U(t) = 2*a^2*t^2 + O(t^3)\n"
    assert run("2", "--latex").stdout == "U(q) = 2 q^{2} + O(q^{3})\n"
    assert json.loads(run("2", "--json").stdout)["terms"] == [
        {"exponents": [2], "coefficient": "2"}
    ]
    assert run("2", "--form", "numerator").exit_code == 2


def test_carried_symbols_are_used_and_carried_numbers_are_not():
    a, t, q = sympy.symbols("a t q")
    vote = ar.k_out_of_n(2, 3)
    assert ar.expansion(vote.with_probabilities(sympy.exp(-a * t)), 2, symbol=t) == 3 * a**2 * t**2
    assert ar.expansion(vote.with_probabilities(0.9), 2) == 3 * q**2
