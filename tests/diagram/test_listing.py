"""Minimal vectors, listed by descent or from their own diagram, against the definition."""

import random
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel import tuning
from algrel.algebra.ideal import raw_ideal
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.sets import descent
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.diagram.sets.transversals import Search, is_searchable
from algrel.limits import check_vectors
from algrel.tuning import Descent
from tests.benchmarks.workloads import antichain
from tests.oracle import boundary, divides, ideals, least


def rows(packing, keys):
    return tuple(map(tuple, packing.descending(keys).tolist()))


@given(ideals(most=10))
def test_the_descent_finds_paths_and_cuts(case):
    tops, given = case
    paths, cuts = boundary(lambda x: any(divides(g, x) for g in given), tops, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Descent, "NARROW", 0)
        system = ar.PathSystem(given, max_states=tops)
        assert sorted(system.minimal_cuts()) == sorted(cuts)
        assert sorted(system.dual_ideal().alexander_dual(tops).generators) == sorted(paths)


@pytest.mark.parametrize("n, top, degree", [(14, 1, 4), (7, 3, 7)])
def test_both_ways_agree_on_a_random_ideal(n, top, degree):
    given = antichain(n, top, degree, 60, random.Random(n))
    diagram, packing = from_generators(np.array(given)), Packing(n, top)
    assert rows(packing, descent.descend(diagram, packing)) == least(given)
    dual = diagram.dual([top] * n)
    minimal = MinimalVectors(dual)
    listed = rows(packing, minimal.keys(packing, minimal.count))
    assert rows(packing, descent.descend(dual, packing)) == listed


def test_the_descent_gives_way_where_much_is_shared():
    assert ar.k_out_of_n(40, 80).count_minimal_cuts() == comb(80, 39)


@given(ideals(most=10), st.integers(0, 12))
def test_some_of_the_vectors(case, most):
    tops, given = case
    minimal = MinimalVectors(from_generators(np.array(given, int).reshape(-1, len(tops))))
    packing = Packing(len(tops), max(tops))
    some = rows(packing, minimal.keys(packing, most))
    assert len(set(some)) == len(some) == min(most, len(least(given)))
    assert set(some) <= set(least(given))


@pytest.mark.parametrize("tallest", [1, 2, 3, 4, 15, 16, 255, 256, 65535, 65536, 2**31 - 2])
@pytest.mark.parametrize("n", [1, 7, 64, 65, 130])
def test_packed_vectors_come_back_in_order(n, tallest):
    rng, packing = random.Random(n), Packing(n, tallest)
    vectors = [tuple(rng.choice([0, 1, tallest]) for _ in range(n)) for _ in range(9)]
    keys = [sum(map(packing.power, range(n), vector)) for vector in vectors]
    assert rows(packing, np.concatenate(keys)) == tuple(sorted(vectors, reverse=True))


@given(ideals(), st.integers(0, 2))
def test_the_search_of_transversals_gives_the_dual(ideal, extra):
    tops, generators = ideal
    rows, corner = np.array(generators).reshape(-1, len(tops)), [top + extra for top in tops]
    if not is_searchable(rows):
        return
    _, outside = boundary(lambda x: any(divides(g, x) for g in generators), corner, 1)
    search = Search(rows, corner)
    found = search.packing.descending(np.concatenate([*search.packed()])).tolist()
    assert found == [[top - k for top, k in zip(corner, x)] for x in reversed(outside)]


@pytest.mark.parametrize("n, top, size", [(12, 1, 4), (70, 1, 60), (24, 4, 20), (9, 40, 3)])
def test_the_search_and_the_diagram_agree(n, top, size, monkeypatch):
    draw = random.Random(n)
    sets = [draw.sample(range(n), size) for _ in range(14)]
    rows = [[draw.randint(1, top) * (i in own) for i in range(n)] for own in sets]
    by_diagram = ar.MonomialIdeal(rows).alexander_dual().generators
    for name, value in {"SMALL": 0, "WORDS_PER_NODE": 10**9, "BATCH": 5000}.items():
        monkeypatch.setattr(tuning.Transversals, name, value)
    dual = ar.MonomialIdeal(rows).alexander_dual()
    assert dual.generators == by_diagram and dual.count_generators() == len(by_diagram)
    assert "diagram" not in vars(raw_ideal(dual))
    with ar.limits(vectors=len(by_diagram) - 1), pytest.raises(ar.LimitError):
        _ = ar.MonomialIdeal(rows).alexander_dual().generators


def test_a_list_that_fits_is_given_unless_the_user_set_the_budget():
    check_vectors(5_000_000, 20, "")
    for size, budgets in ((10_000_000, {}), (5_000_000, {"vectors": 3_000_000})):
        with ar.limits(**budgets), pytest.raises(ar.LimitError):
            check_vectors(size, 20, "")
