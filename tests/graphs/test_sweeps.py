from fractions import Fraction as F

import networkx as nx
import pytest

import algrel as ar


@pytest.mark.parametrize("seed", range(4))
def test_an_undirected_link_is_as_good_as_two_independent_arcs(seed):
    graph = nx.gnm_random_graph(12, 24, seed=seed)
    for options in (
        {"target": 11},
        {"target": [3, 7, 11]},
        {"terminals": "all"},
        {"target": 11, "failing_nodes": "all"},
    ):
        both = [
            ar.network(g, 0, **options).reliability("2/3") for g in (graph, graph.to_directed())
        ]
        assert both[0] == both[1]


def test_known_counts_on_grids():
    grid = nx.grid_2d_graph(6, 6)
    assert ar.network(grid, (0, 0), (5, 5)).count_minimal_paths() == 1_262_816
    assert ar.network(nx.grid_2d_graph(4, 4), terminals="all").count_minimal_paths() == 100_352
    assert ar.network(nx.complete_graph(7), terminals="all").count_minimal_paths() == 7**5


def test_tree_like_graphs_are_narrow():
    assert ar.network(nx.balanced_tree(2, 9), terminals="all").reliability("1/2") == F(1, 2**1022)
    tree, triangles = nx.balanced_tree(3, 5), nx.grid_2d_graph(4, 4)
    core = ar.network(triangles, terminals="all").reliability("1/2")
    for u, v in tree.edges:
        nx.add_cycle(triangles, [u or (0, 0), v, -v])
    assert ar.network(triangles, terminals="all").reliability("1/2") == core / 2 ** len(tree.edges)


@pytest.mark.parametrize(
    "graph", [nx.gnm_random_graph(30, 300, 1), nx.grid_2d_graph(20, 20), nx.grid_2d_graph(11, 200)]
)
def test_a_graph_too_wide_is_refused_with_its_width(graph):
    with pytest.raises(ar.LimitError, match=r"width.* \d+.*exponential.*enclose"):
        ar.network(graph, min(graph), max(graph)).reliability(0.9)
