"""Cuts and paths that are chosen without a full list are those of the full list."""

import pickle
from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import comb, prod
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram.sets import ranking
from algrel.systems.sparse import SparseListed
from algrel.systems.system import raw_system
from tests.diagram.test_trials import fault_tree, seeds
from tests.models.test_models import compositions, flows, networks
from tests.oracle import CASES, cases, needs_cases


def by_name(system, vector, own):
    idle = [0 if own else top for top in system.max_states]
    members = {x: k for x, k, rest in zip(system.components, vector, idle) if k != rest}
    return frozenset(members) if set(system.max_states) <= {1} else members


def assert_small_sets(system):
    cut_system = isinstance(system, ar.CutSystem)
    for level in system.levels[:: 1 + len(system.levels) // 3]:
        for listed, named, own in [
            (system.minimal_cuts, system.cut_sets, cut_system),
            (system.minimal_paths, system.path_sets, not cut_system),
        ]:
            every = [by_name(system, vector, own) for vector in listed(level)]
            whole = named(level)
            assert len(whole) == len(every) and all(members in every for members in whole)
            assert [*map(len, whole)] == sorted(map(len, every))
            for size in (0, 1, 2, 3, 99):
                assert named(level, size) == tuple(x for x in whole if len(x) <= size)


@given(cases(), st.booleans())
def test_listed_vectors(case, dual):
    assert_small_sets(case.system.dual() if dual else case.system)


@given(networks(), st.booleans())
def test_networks(case, as_cuts):
    s = ar.network(case[0], **case[1])
    assert_small_sets(s.as_cut_system() if as_cuts else s)


@given(flows())
def test_flows(graph):
    assert_small_sets(ar.flow_network(graph, 0, max(graph)))


@given(compositions())
def test_compositions(case):
    assert_small_sets(case[0])


@given(seeds)
def test_fault_trees(seed):
    assert_small_sets(fault_tree(seed))


@given(cases(), st.integers(0, 3))
def test_from_a_diagram(case, size):
    ideal = raw_system(case.system).ideal("paths", case.level)
    rows = [{i: k for i, k in enumerate(row) if k} for row in ideal.matrix.tolist()]
    small = sorted((x for x in rows if len(x) <= size), key=ranking.place)
    sets = ranking.generators(ideal.minimal, size)
    assert sorted(ranking.listed(sets), key=ranking.place) == small
    assert [members for _, members in ranking.best_first(sets, lambda *_: fmpq(1))] == small
    assert ranking.sizes(sets) == Counter(map(len, small))


def chance(system, masses, members, side):
    """That each component which matters is as far gone as the set says, or further."""
    upwards = isinstance(system, ar.CutSystem) == (side == "cut")
    states = members if isinstance(members, dict) else dict.fromkeys(members, int(upwards))
    return prod(sum(masses[x][k:] if upwards else masses[x][: k + 1]) for x, k in states.items())


@given(compositions(), st.sampled_from(["cut", "path"]), st.randoms(use_true_random=False))
def test_the_likeliest_are_those_of_the_sorted_list(case, side, rng):
    system, masses = case[0], {}
    for name, top in zip(system.components, system.max_states):
        weights = [rng.randint(1, 3) for _ in range(top + 1)]
        masses[name] = [Fraction(w, sum(weights)) for w in weights]
    p = {name: ar.pmf(row) for name, row in masses.items()}
    level, named = rng.choice(system.levels), getattr(system, f"{side}_sets")
    plain = named(level)
    ranked = tuple(sorted(plain, key=lambda x: -chance(system, masses, x, side)))
    assert getattr(system, f"{side}_sizes")(level) == Counter(map(len, plain))
    assert named(level, p=p) == ranked
    for k in range(min(len(plain), 4) + 1):
        assert (named(level, limit=k), named(level, p=p, limit=k)) == (plain[:k], ranked[:k])
        assert named(level, 2, p, limit=k) == tuple(x for x in ranked if len(x) <= 2)[:k]
    for cutoff in [chance(system, masses, x, side) for x in ranked[::3]]:
        likely = tuple(x for x in ranked if chance(system, masses, x, side) >= cutoff)
        assert named(level, p=p, cutoff=cutoff) == likely


def test_a_few_of_too_many_to_list():
    vote = ar.k_out_of_n(30, 60, kind="F")
    q = pd.Series({f"x{i}": 0.0012345 * i for i in range(1, 61)})
    first, second = vote.cut_sets(p=q, limit=2)
    assert first == {f"x{i}" for i in range(31, 61)} and second == first - {"x31"} | {"x30"}
    assert vote.cut_sizes() == {30: comb(60, 30)}
    assert vote.cut_sets(max_size=40, limit=1) == (frozenset(f"x{i}" for i in range(1, 31)),)
    with pytest.raises(ar.LimitError, match="`limit`, `cutoff` or `max_size`"):
        vote.cut_sets()


def test_a_cutoff_is_exact_and_inclusive():
    s = ar.or_gate(ar.and_gate("a", "b", "c"), "d")
    assert len(s.cut_sets(p=0.1, cutoff=0.001)) == 2  # in floats, 0.1 * 0.1 * 0.1 is above it
    assert len(s.cut_sets(p=0.7, cutoff=0.343)) == 2  # and 0.7 * 0.7 * 0.7 is below
    assert len(s.cut_sets(p=0.1, cutoff="0.0010000000000000001")) == 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cutoff": 0.1}, "carries no probabilities"),
        ({"p": 0.1, "cutoff": 2}, "cutoff 2 is outside"),
        ({"p": 0.1, "cutoff": float("nan")}, "cutoff must be a finite number"),
        ({"p": [np.array([0.1, 0.2])] * 2}, "ranked by numbers"),
        ({"p": pd.Series({"a": 0.1, "b": None})}, "'b'"),
        ({"limit": -1}, "limit must be at least 0"),
    ],
)
def test_bad_choices(given, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.and_gate("a", "b").cut_sets(**given)


@given(st.lists(st.frozensets(st.integers(0, 6), max_size=4), max_size=8), st.booleans())
def test_a_sparse_list_is_the_same_system(sets, as_gates):
    names = [f"e{i}" for i in range(7)]
    sets = [{names[i] for i in members} for members in sets]
    dense = ar.CutSystem.from_sets(sets, names)
    with (
        patch("algrel.systems.sets._FEW_CELLS", -1),
        patch("algrel.systems.sparse._MOST_CELLS", -1 if as_gates else 1000),
    ):
        sparse = ar.CutSystem.from_sets(sets, names)
        assert isinstance(raw_system(sparse).model, SparseListed)
        assert sparse.count_minimal_cuts() == dense.count_minimal_cuts()
        assert (sparse.cut_sets(), sparse.path_sets(1, 2)) == (
            dense.cut_sets(),
            dense.path_sets(1, 2),
        )
        assert ar.verify(sparse, 0.3, claim=dense.reliability("0.3")).ok
        masses = dict.fromkeys(range(7), (fmpq(1, 2), fmpq(1, 2)))
        lower, upper, _ = raw_system(sparse).model.trial(1)(masses, 2)
        assert lower <= dense.unreliability(fmpq(1, 2)) <= upper
        assert pickle.loads(pickle.dumps(sparse)) == dense


def test_many_sets_of_many_components(tmp_path):
    pairs = ar.CutSystem.from_sets([(f"a{i}", f"b{i}") for i in range(9000)])
    assert pairs.cut_sizes() == {2: 9000}
    assert pairs.reliability(0.0012345) == pytest.approx((1 - 0.0012345**2) ** 9000, rel=1e-11)
    ar.save(pairs, tmp_path / "pairs.json")
    assert ar.load(tmp_path / "pairs.json") == pairs


def test_a_grid_that_is_too_wide_to_solve():
    s = ar.network(nx.grid_2d_graph(20, 20), terminals="all")
    sizes = [*map(len, s.cut_sets(max_size=3))]
    assert (sizes.count(2), sizes.count(3)) == (4, 4 * 18 + 8)  # corners; sides and dominoes
    with pytest.raises(ar.LimitError, match="max_size"):
        s.cut_sets()


@needs_cases
def test_the_single_points_of_failure_of_a_power_grid():
    path = CASES / "large-networks" / "power-1354.csv"
    graph = nx.from_pandas_edgelist(pd.read_csv(path, dtype=str), create_using=nx.MultiGraph)
    found = ar.network(graph, terminals="all").cut_sets(max_size=1)
    assert {frozenset(link[:2]) for (link,) in found} == {*map(frozenset, nx.bridges(graph))}


@pytest.mark.parametrize("size", [-1, 1.5, "2", float("nan")])
def test_a_bad_size(size):
    with pytest.raises(ar.AlgrelError, match="max_size"):
        ar.series(2).cut_sets(max_size=size)


@pytest.mark.parametrize("p", [*permutations(["0", "0.1", "0.2", "0.3"]), ("0", "0", "0.5", "1")])
@pytest.mark.parametrize("k", [2, 3])
def test_a_limit_gives_the_first_of_the_whole_list_even_with_zeros(p, k):
    system = ar.k_out_of_n(k, 4, kind="F")
    whole = system.cut_sets(p=p)
    for limit in range(1, len(whole)):
        assert ar.k_out_of_n(k, 4, kind="F").cut_sets(p=p, limit=limit) == whole[:limit]
