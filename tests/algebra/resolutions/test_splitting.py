"""The splitting resolution, and Betti numbers for which nothing is listed."""

import random
from functools import cache
from itertools import product
from math import comb

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.tuning import BettiNumbers
from tests.oracle import cases, ideals


def listed_table(ideal, characteristic=0):
    """From the list of the tree's summands, each settled by its homology."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BettiNumbers, "FEW_GENERATORS", 10**9)
        return (
            ar.MonomialIdeal(ideal.generators, len(ideal.variables))
            .resolution("minimal", characteristic)
            .table()
        )


@given(ideals(), ideals(most=4), st.sampled_from(["alone", "sum", "product"]), st.randoms())
def test_what_is_proved_minimal_is(first, second, how, rng):
    (s, a), (t, b) = first, second
    rows = {
        "alone": [(*g, *[0] * len(t)) for g in a],
        "sum": [(*g, *[0] * len(t)) for g in a] + [(*[0] * len(s), *g) for g in b],
        "product": [(*g, *h) for g in a for h in b],
    }[how]
    order = rng.sample(range(len(s + t)), len(s + t))
    rows = [[row[v] for v in order] for row in rows]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BettiNumbers, "FEW_GENERATORS", 1)
        ideal = ar.MonomialIdeal(rows, len(order))
        numbers = ideal.regularity(), ideal.projective_dimension()
        assert ideal.resolution("minimal").table() == listed_table(ideal)
        assert numbers == (ideal.regularity(), len(ideal.betti_numbers()) - 1)


@pytest.mark.parametrize("seed", range(12))
def test_larger_random_ideals(seed):
    rng = random.Random(seed)
    rows = [np.bincount(rng.choices(range(7), k=3 + seed % 2), minlength=7) for _ in range(20)]
    ideal = ar.MonomialIdeal(np.minimum(rows, 1 + seed % 3))
    assert ideal.resolution("minimal", 2).table() == listed_table(ideal, 2)


@given(cases(), st.sampled_from(["paths", "cuts"]), st.integers(1, 3))
def test_truncations_are_bounds(case, side, order):
    s = case.system
    early = s.reliability_bounds(case.p, case.level, "splitting", side, order)
    whole = s.reliability_bounds(case.p, case.level, "splitting", side)
    assert list(early) == list(whole)[:order] and whole.lower == case.reliability
    for bound in whole:
        assert (bound.value - case.reliability) * (1 if bound.kind == "upper" else -1) >= 0


def test_symbols_and_decimals():
    s, p = ar.examples.double_bridge(), sympy.Symbol("p")
    assert s.reliability_bounds(p, resolution="splitting")[-1].value == s.reliability(p)
    found = s.unreliability_bounds(ar.failing(0.0012345), resolution="splitting", side="cuts")
    assert found[-1].value == pytest.approx(s.unreliability(ar.failing(0.0012345)), abs=0)


def test_k_out_of_n():
    s = ar.k_out_of_n(30, 60)
    betti = tuple(comb(60, 30 + i) * comb(29 + i, 29) for i in range(31))
    assert s.ideal().betti_numbers() == s.ideal().resolution("splitting").ranks == betti
    assert s.reliability_bounds("0.1", resolution="minimal", side="paths").lower == s.reliability(
        "0.1"
    )
    with pytest.raises(ar.LimitError, match="splitting"):
        s.reliability_bounds(0.9, order=2)


@pytest.mark.parametrize(("k", "n"), [(3, 60), (2, 40), (5, 33)])
def test_consecutive(k, n):
    @cache
    def b(i, n):
        if n < k or i < 0:
            return 0
        return (
            b(i, n - 1) + b(i - 1, n - k - 1) + b(i - 2, n - k - 1) + (i == 0) + (i == 1 and n > k)
        )

    found = ar.consecutive_k_out_of_n(k, n).ideal().betti_numbers()
    assert (*found, 0) == tuple(b(i, n) for i in range(len(found) + 1))


def test_degree_five_in_four_variables():
    rows = [x for x in product(range(4), repeat=4) if sum(x) == 5]
    assert ar.MonomialIdeal(rows).betti_numbers() == (40, 92, 72, 19)


def test_disjoint_parts_are_solved_apart():
    t = sympy.Symbol("t")
    rings = [
        ar.consecutive_k_out_of_n(2, [f"x{k}_{i}" for i in range(5)], circular=True)
        for k in range(12)
    ]
    for system, series in [
        (ar.parallel(rings), ((1 + 5 * t + 5 * t**2 + t**3) ** 12 - 1) / t),
        (ar.series(rings), (5 + 5 * t + t**2) ** 12),
    ]:
        assert system.ideal().betti_numbers() == tuple(
            sympy.Poly(series.cancel()).all_coeffs()[::-1]
        )


def test_the_paths_of_a_long_grid():
    s = ar.network(nx.grid_2d_graph(3, 20), (0, 0), (2, 19))
    ranks = s.ideal().resolution("splitting").ranks
    assert ranks[0] == s.count_minimal_paths() and sum(ranks[::2]) - sum(ranks[1::2]) == 1
