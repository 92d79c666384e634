"""Small cuts and paths, found without a diagram, are those of the full list."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram.small_sets import of_diagram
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
    found, small = of_diagram(ideal.diagram, size), [x for x in rows if len(x) <= size]
    assert len(found) == len(small) and all(members in small for members in found)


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
