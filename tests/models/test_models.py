import pickle
import random
import warnings
from fractions import Fraction as F
from itertools import product

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import algrel as ar
from tests.oracle import assert_is, cases

kinds = st.sampled_from("GF")


def test_two_out_of_four():
    assert_is(ar.k_out_of_n(2, 4), lambda x: int(sum(x) >= 2))
    assert ar.k_out_of_n(2, 4).reliability("9/10") == F(9963, 10000)
    assert ar.k_out_of_n(2, 4, kind="F").unreliability("1/10") == F(523, 10000)


@given(st.integers(1, 4), st.integers(1, 3), kinds, st.data())
def test_k_out_of_n_series_and_parallel(n, top, kind, data):
    k = data.draw(st.integers(1, n))
    assert_is(ar.k_out_of_n(k, n, kind, top), lambda x: sorted(x)[-k])
    assert_is(ar.series(n, kind=kind, max_state=top), min)
    assert_is(ar.parallel(n, kind=kind, max_state=top), max)


@given(st.integers(1, 5), kinds, st.data())
def test_generalized(n, kind, data):
    ks = data.draw(st.lists(st.integers(1, n), min_size=1, max_size=3))

    def phi(x):
        return max([0, *(j for j, k in enumerate(ks, 1) if len([s for s in x if s >= j]) >= k)])

    assert_is(ar.generalized_k_out_of_n(ks, n, kind), phi)


@given(st.integers(1, 7), st.booleans(), st.sampled_from(["any", "all"]), kinds, st.data())
def test_consecutive(n, circular, rule, kind, data):
    ks = data.draw(
        st.lists(st.integers(1, n), min_size=1, max_size=3 if n < 5 else 2 if n < 7 else 1)
    )

    def runs(x, j):
        k = ks[j - 1]
        return any(
            all(x[(a + i) % n] >= j for i in range(k)) for a in range(n if circular else n - k + 1)
        )

    def phi(x):
        levels = range(1, len(ks) + 1)
        if rule == "any":
            return sum(any(runs(x, i) for i in levels if i >= j) for j in levels)
        return sum(all(runs(x, i) for i in levels if i <= j) for j in levels)

    assert_is(ar.consecutive_k_out_of_n(ks, n, kind, circular, rule=rule), phi)


@given(
    st.lists(st.fractions(0, 5, max_denominator=3), min_size=1, max_size=6),
    st.sets(st.integers(1, 15), min_size=1, max_size=3),
    kinds,
)
def test_weighted(weights, thresholds, kind):
    s = ar.weighted_k_out_of_n(sorted(thresholds), weights, kind)
    assert_is(s, lambda x: sum(sum(w * k for w, k in zip(weights, x)) >= t for t in thresholds))


@given(cases())
def test_structure_functions(case):
    assert_is(ar.from_structure_function(case.phi, case.tops), case.phi)


def test_physical_values():
    s = ar.from_structure_function(sum, values={"a": (0, 0.1, 0.7), "b": (0.1, 0.2)})
    assert s.performances == tuple(map(F, ["0.1", "0.2", "0.3", "0.8", "0.9"]))
    assert s.minimal_paths(s.level_for(0.8)) == ((2, 0),)


def test_a_falling_function_is_refused_with_the_two_states():
    with pytest.raises(ar.AlgrelError, match=r"phi\(\(0, 1\)\) = 1, but phi\(\(1, 1\)\) = 0"):
        ar.from_structure_function(lambda x: x[0] ^ x[1], (1, 1))


@st.composite
def graphs(draw, most_links):
    n = draw(st.integers(1, 6))
    graph = draw(st.sampled_from([nx.MultiGraph, nx.MultiDiGraph, nx.Graph, nx.DiGraph]))()
    graph.add_nodes_from(range(n))
    rng = random.Random(draw(st.integers(0, 10**6)))
    for _ in range(draw(st.sampled_from([0, 2, most_links - 1, most_links, most_links]))):
        graph.add_edge(*(rng.sample(range(n), 2) if n > 1 and rng.random() < 0.9 else (0, 0)))
    return graph


@st.composite
def networks(draw):
    links_fail = draw(st.sampled_from([True, True, False]))
    graph = draw(graphs(7 if links_fail else 11))
    nodes = st.sampled_from(list(graph))
    options = {
        "source": draw(nodes),
        "target": sorted(draw(st.sets(nodes, min_size=1))),
        "require": draw(st.sampled_from(["all", "any"])),
        "failing_nodes": sorted(draw(st.sets(nodes, max_size=2 if links_fail else 6))),
        "failing_links": links_fail,
    }
    return graph, options


def connectivity(graph, source, target, require, failing_nodes, failing_links):
    edges = list(graph.edges) if failing_links else []

    def phi(x):
        left = graph.copy()
        left.remove_edges_from(edge for edge, up in zip(edges, x) if not up)
        left.remove_nodes_from(v for v, up in zip(failing_nodes, x[len(edges) :]) if not up)
        reached = nx.descendants(left, source) | {source} if source in left else set()
        return int({"all": all, "any": any}[require](t in reached for t in target))

    return phi


@given(networks())
def test_networks(case):
    graph, options = case
    s = ar.network(graph, **options)
    assert s.components == (
        *(graph.edges if options["failing_links"] else ()),
        *options["failing_nodes"],
    )
    assert_is(s, connectivity(graph, **options))


def test_probabilities_come_from_attributes_or_either_way_round():
    graph = nx.Graph([("s", "a", {"probability": "0.9"}), ("a", "t", {"probability": "0.8"})])
    assert ar.network(graph, "s", "t").reliability() == F("0.72")
    assert ar.network(graph, "s", "t").reliability({("a", "s"): "0.5", ("a", "t"): "0.5"}) == F(
        1, 4
    )
    with pytest.raises(ar.AlgrelError, match="name the same component"):
        ar.network(graph, "s", "t").reliability({("a", "s"): 1, ("s", "a"): 1, ("a", "t"): 1})
    graph.nodes["a"]["probability"] = "0.5"
    assert ar.network(graph, "s", "t").reliability() == F("0.36")
    graph.add_edge("s", "t")
    with pytest.raises(ar.AlgrelError, match=r"no probability for component \('s', 't'\)"):
        ar.network(graph, "s", "t").reliability()


@st.composite
def flows(draw):
    graph = draw(graphs(5))
    assume(len(graph) > 1)
    capacity = st.integers(0, 2) | st.sampled_from([(0, 50, 100), (1, F(5, 2)), (0, 3)])
    for *_, data in graph.edges(data=True):
        data["capacity"] = draw(capacity)
    return graph


@given(flows())
def test_flows(graph):
    edges = [
        (u, v, (range(c + 1) if c else (0, 0)) if isinstance(c, int) else c)
        for u, v, c in graph.edges(data="capacity")
    ]
    sides = [(0, 1, *rest) for rest in product((0, 1), repeat=len(graph) - 2)]

    def flow(x):
        def cut(side):
            crosses = (
                (lambda u, v: side[u] < side[v])
                if graph.is_directed()
                else (lambda u, v: side[u] != side[v])
            )
            return sum(c[k] for (u, v, c), k in zip(edges, x) if crosses(u, v))

        return min(map(cut, sides))

    s = ar.flow_network(graph, 0, 1)
    assert_is(s, lambda x: s.performances.index(flow(x)))


@pytest.mark.parametrize("directed", [False, True])
def test_a_flow_of_twenty_links_with_four_states(directed):
    graph = nx.gnm_random_graph(9, 20, seed=3, directed=directed)
    nx.set_edge_attributes(graph, 3, "capacity")
    s, rng = ar.flow_network(graph, 0, 8), random.Random(0)
    assert s.reliability(ar.tails("0.9", "0.8", "0.5"), 1) == ar.network(graph, 0, 8).reliability(
        "0.9"
    )
    for _ in range(60):
        x = [rng.randint(0, 3) for _ in range(20)]
        nx.set_edge_attributes(graph, dict(zip(graph.edges, x)), "capacity")
        assert sum(x in s.ideal(j) for j in s.levels) == nx.maximum_flow_value(graph, 0, 8)


SCALES = {"a": (0, 1), "b": (0, 1), "c": (0, 1, 2), "d": (0, 2, 3), "e": (0, 1), "f": (0, 1)}


@st.composite
def compositions(draw):
    """A system over a pool of shared parts, and its performance as a function of named states."""
    kind, rng = draw(kinds), random.Random(draw(st.integers(0, 10**9)))
    pool = [
        (ar.component(x, values=v, kind=kind), lambda s, x=x, v=v: v[s[x]])
        for x, v in SCALES.items()
    ]
    pool.append(
        (ar.consecutive_k_out_of_n(2, list("feb"), kind), lambda s: s["e"] * max(s["f"], s["b"]))
    )
    warnings.filterwarnings("ignore", ".*its levels were taken as amounts")
    for _ in range(draw(st.integers(1, 7))):
        parts, functions = zip(*rng.choices(pool, range(1, len(pool) + 1), k=rng.randint(1, 4)))
        k = rng.randint(0, len(parts))
        if k:
            pool.append(
                (
                    ar.k_out_of_n(k, parts, kind),
                    lambda s, fs=functions, k=k: sorted(f(s) for f in fs)[-k],
                )
            )
        else:
            pool.append((ar.total(parts, kind=kind), lambda s, fs=functions: sum(f(s) for f in fs)))
    return pool[-1]


def test_levels_beside_small_amounts_are_added_with_a_word():
    with pytest.warns(ar.AlgrelWarning, match="levels were taken as amounts"):
        s = ar.total(ar.component("d", values=(0, 2, 3)), ar.parallel("a", "b"))
    assert s.performances == (0, 1, 2, 3, 4)


def test_a_cut_system_keeps_its_meaning_inside_a_path_system():
    pumps = ar.and_gate(ar.component("p", "0.1", kind="F"), ar.component("q", "0.2", kind="F"))
    assert ar.series(pumps, ar.component("v", "0.9")).reliability() == F("0.98") * F("0.9")


def test_components_in_gates_and_probabilities_given_in_parts():
    gate = ar.or_gate(ar.component("a", ar.failing("0.01")), ar.component("b"))
    assert gate.unreliability({"b": "0.02"}) == F("0.0298")


def test_large_and_deep_compositions():
    bridges = [ar.examples.bridge().renamed(lambda link, i=i: (i, link)) for i in range(60)]
    assert ar.series(bridges).reliability("1/2") == F(1, 2**60)
    chain, exact = ar.component(0), F(1, 2)
    for i in range(1, 1200):
        chain, exact = (
            (ar.series(chain, i), exact / 2) if i % 2 else (ar.parallel(i, chain), (1 + exact) / 2)
        )
    assert pickle.loads(pickle.dumps(chain)).reliability("1/2") == exact
    assert ar.total([f"u{i}" for i in range(40)], max_state=2).reliability(
        ar.pmf("1/4", "1/2", "1/4"), 37
    ) == ar.k_out_of_n(37, 80).reliability("1/2")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ar.k_out_of_n(5, 4), "at most 4, not 5"),
        (
            lambda: ar.or_gate(ar.component("a", "0.01"), "b"),
            "'a' could be of working or of failing",
        ),
        (lambda: ar.series(ar.component("a", values=(0, 50)), "switch"), "'switch' stands beside"),
        (lambda: ar.or_gate(ar.examples.three_pipes(), "b"), "physical values"),
        (lambda: ar.from_structure_function(lambda a, b: a, (1, 1)), "one tuple"),
        (lambda: ar.examples.bridge().reliability({"a": 1}), "failing nodes"),
        (lambda: ar.series(0), "at least 1"),
        (lambda: ar.series(2, kind="X"), '"G" or "F"'),
        (lambda: ar.series(ar.parallel(2), ar.parallel(2)), "given by default"),
        (
            lambda: ar.series(ar.component("a", 0.5), ar.component("a", 0.6)),
            "different probabilities",
        ),
        (
            lambda: ar.series(ar.component("a"), ar.component("a", max_state=2)),
            "top state 1 in one part",
        ),
        (lambda: ar.weighted_k_out_of_n(1, [1, -2]), "'x2' is negative: -2"),
        (
            lambda: ar.network(nx.Graph([("Rome", "Milan")]), "Rome", "Milano"),
            "did you mean 'Milan'",
        ),
        (lambda: ar.network(nx.DiGraph([(0, 1)]), terminals="all"), "give the source"),
        (lambda: ar.network(7, 0, 1), "networkx graph"),
        (lambda: ar.flow_network(nx.path_graph(2), 0, 1), r"capacity of the link \(0, 1\)"),
        (lambda: ar.examples.three_pipes().level_for(9000), "never met"),
    ],
)
def test_bad_models(make, message):
    with pytest.raises(ar.AlgrelError, match=message):
        make()
