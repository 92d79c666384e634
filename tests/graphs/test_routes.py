"""Elimination and vertex subsets give what the diagram gives, in every kind of value."""

import pickle
import random
from contextlib import contextmanager
from fractions import Fraction as F
from functools import cache
from itertools import pairwise
from math import comb

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel import tuning
from algrel.graphs import elimination
from algrel.systems import planner
from tests.oracle import CASES, chance, expected, needs_cases

P, R = sympy.symbols("p r")
ROUTES = ["elimination", "vertex subsets"]


@st.composite
def undirected(draw, most_nodes=8):
    """A connected multigraph with any terminals, and failing links, nodes or both."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    n = draw(st.integers(2, most_nodes))
    links = [(rng.randrange(v), v) for v in range(1, n)]
    if draw(st.integers(0, 3)):
        links += [tuple(rng.choices(range(n), k=2)) for _ in range(rng.randint(0, 2 * n))]
    else:  # many vertices are interchangeable
        links += [(u, v) for v in range(n) for u in range(v) if (u, v) not in links]
    terminals = rng.sample(range(n), rng.choice([2, n, rng.randint(2, n)]))
    failing = rng.sample(range(n), rng.choice([0, n, rng.randint(0, n)]))
    links_fail = not failing or rng.random() < 0.7
    failing = failing if links_fail else sorted({*failing, terminals[0]})
    graph = nx.MultiGraph(links)
    s = ar.network(graph, terminals=terminals, failing_nodes=failing, failing_links=links_fail)
    values = rng.choice([[F(2, 3)], [F(1, 2), F(9, 10)], [F(k, 7) for k in range(8)]])
    return s, rng.choices(values, k=len(s.components))


@contextmanager
def only(route):
    """Make every network take this route, and never its diagram."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning.NetworkCosts, "TINY", 10**9)  # which keeps floats out of the core
        patch.setattr(planner, "ranked", lambda routes, _: [x for x in routes if x.name == route])
        yield


@given(undirected(), st.sampled_from(ROUTES))
def test_a_route_equals_the_diagram(case, route):
    s, p = case
    exact = s.reliability(p, method="diagram")
    dual = s.dual().reliability(p, method="diagram")
    with only(route):
        assert (s.reliability(p), s.distribution(p)) == (exact, (1 - exact, exact))
        assert s.dual().reliability(p) == dual
        assert s.as_cut_system().reliability([1 - x for x in p]) == exact
        assert s.unreliability([*map(float, p)]) == pytest.approx(1 - exact, rel=1e-13, abs=0)
        ball = s.reliability([arb(fmpq(x.numerator, x.denominator)) for x in p])
        assert ball.overlaps(arb(fmpq(exact.numerator, exact.denominator))) and ball.rad() < 1e-12


@given(undirected(most_nodes=4), st.sampled_from(ROUTES))
def test_a_route_equals_enumeration(case, route):
    s, p = case
    if len(p) <= 10:
        with only(route):
            assert s.reliability(p) == chance(s.structure, [(1 - x, x) for x in p])


@given(undirected(most_nodes=5), st.sampled_from(ROUTES), st.booleans())
def test_polynomials_formulas_and_arrays(case, route, as_cuts):
    s, p = case
    s = s.as_cut_system() if as_cuts else s
    symbolic = [[P, R / 2, x][i % 3] for i, x in enumerate(p)]
    grid = [np.array([0.0012345, float(x), 1]) for x in p]
    polynomial = ar.polynomial(s.renamed(str))
    exact, swept, value = s.reliability(symbolic), s.unreliability(grid), s.reliability(p)
    with only(route):
        assert ar.polynomial(s) == polynomial
        assert s.reliability(symbolic) == exact
        assert s.unreliability(grid) == pytest.approx(swept, rel=1e-12, abs=0)
        assert ar.formula(s)(*p) == value == 1 - ar.formula(s, quantity="unreliability")(*p)


@given(undirected(), st.integers(1, 50))
def test_joining_row_by_row_and_in_batches(case, batch):
    s, p = case
    exact = s.reliability(p, method="diagram")
    with only("elimination"), pytest.MonkeyPatch.context() as patch:
        patch.setattr(elimination, "_is_worth_a_step", lambda joining: True)
        patch.setattr(tuning.Eliminations, "BATCH", 20 * batch)
        assert s.reliability(p) == exact


@pytest.mark.parametrize("route", ROUTES)
def test_tiny_probabilities_keep_their_digits(route):
    s = ar.network(nx.complete_graph(6), terminals="all")
    with only(route):
        assert s.unreliability(ar.failing(1e-20)) == pytest.approx(6e-100, rel=1e-13, abs=0)
        assert s.reliability(1e-20) == pytest.approx(6**4 * 1e-100, rel=1e-13, abs=0)
        assert ar.formula(s, P, quantity="unreliability")(1 - F(1, 10**20)) < 7e-100


@cache
def complete(n, q):
    return 1 - sum(comb(n - 1, j - 1) * complete(j, q) * q ** (j * (n - j)) for j in range(1, n))


def test_complete_graphs():
    s = ar.network(nx.complete_graph(40), terminals="all")
    assert s.reliability("0.0012345") == complete(40, 1 - F("0.0012345"))
    assert s.reliability(0.0012345) == pytest.approx(complete(40, 1 - F("0.0012345")), abs=0)
    assert ar.polynomial(s).working_sets[39] == 40**38  # Cayley's trees
    assert ar.verify(ar.network(nx.complete_graph(20), 0, 1), 0.5, claim="0.9999962").ok


def test_a_dense_graph_with_probabilities_by_name():
    s = ar.network(nx.complete_graph(10), 0, 9, failing_nodes=[3, 4])
    p = pd.Series({name: 0.0012345 * (1 + i) for i, name in enumerate(s.components)})[::-1]
    assert s.reliability(p) == pytest.approx(s.reliability(p, method="diagram"), rel=1e-13)


def lattice(depth):
    """Every link becomes two paths of two links, so many times."""
    links, fresh = [(0, 1)], iter(range(2, 10**6))
    for _ in range(depth):
        links = [x for u, v in links for w in (next(fresh), next(fresh)) for x in ((u, w), (w, v))]
    return ar.network(links, 0, 1)


def test_a_series_parallel_lattice():
    s, value = lattice(5), F(3, 5)
    for _ in range(5):
        value = 1 - (1 - value**2) ** 2
    with ar.limits(width=3):
        assert s.reliability("0.6") == value == ar.formula(s, P)(F(3, 5))
        assert ar.polynomial(s)("0.6") == value
        found = ar.reliability_over_time(s, sympy.exp(-0.5 * P), [2 * np.log(5 / 3)])
        assert found == pytest.approx([float(value)])
        checked = ar.verify(s, "0.6", claim=value)
    assert checked.ok and list(checked.routes) == ["elimination"]


def test_the_fractions_of_a_huge_network_are_refused_at_once():
    with pytest.raises(ar.LimitError, match="Pass floats"):
        lattice(6).reliability("1e-9999")


@needs_cases
@pytest.mark.parametrize(
    "case",
    [case for case in expected("large-networks/expected.json") if "reliability" in case],
    ids=lambda case: f"{case['file']} {case['terminals']}",
)
def test_large_networks(case):
    s = ar.load(CASES / "large-networks" / case["file"], terminals=case["terminals"])
    assert s.reliability(0.99) == pytest.approx(case["reliability"], abs=1e-13, rel=0)


def through_the_core(routes, question):
    """If only nodes fail, there is no such route."""
    return [x for x in routes if x.name == "elimination of the core"] or routes[:1]


@pytest.mark.parametrize("eliminating", [False, True])
@given(undirected(most_nodes=11))
def test_the_routes_through_the_core_equal_the_diagram(eliminating, case):
    s, p = case
    exact = s.reliability(p, method="diagram")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning.NetworkCosts, "TINY", 0)
        if eliminating:
            patch.setattr(planner, "ranked", through_the_core)
        floats = [float(x) for x in p]
        fresh = pickle.loads(pickle.dumps(s))  # which has no diagram
        assert fresh.reliability(floats) == pytest.approx(float(exact), rel=1e-13, abs=0)
        assert fresh.unreliability(floats) == pytest.approx(float(1 - exact), rel=1e-13, abs=0)


def test_a_series_parallel_network_keeps_the_digits_of_a_rare_failure():
    strands = [[0, *range(10 * k, 10 * k + 5), 1] for k in range(1, 8)]
    s = ar.network([link for strand in strands for link in pairwise(strand)], 0, 1)
    exact = (1 - (1 - F("0.0012345")) ** 6) ** 7
    with ar.limits(width=0):  # only a single link is left
        assert s.unreliability(ar.failing(0.0012345)) == pytest.approx(exact, rel=1e-14, abs=0)
