"""What users really pass: pandas objects with blanks, arrays, lists of links."""

import csv
import io
import pickle
import random
from bisect import bisect_left
from fractions import Fraction as F
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.stats
import sympy
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from tests.oracle import cases, chance
from tests.programs import compile_latex

RAGGED = "e1,e2,e3\nvalve,,\npump,spare,\n,,\na,b,c\n"
SETS = [{"valve"}, {"pump", "spare"}, {"a", "b", "c"}]


def shuffled(names, values, seed):
    pairs = list(zip(names, values))
    return pd.Series(dict(random.Random(seed).sample(pairs, len(pairs))))


@given(cases(), st.integers(0, 99))
def test_labelled_input_is_the_positional(case, seed):
    names = list("abcdef"[: len(case.tops)])
    s = case.kind(case.generators, shuffled(names, case.tops, seed), names)
    assert s == case.kind(case.generators, case.tops, names)
    assert s.reliability(shuffled(names, case.p, seed), case.level) == case.reliability
    masses = pd.DataFrame(map(pd.Series, case.masses), index=names).sample(
        frac=1, random_state=seed
    )
    assert s.reliability(ar.pmf(masses), case.level) == case.reliability
    state = tuple(random.Random(seed).randint(0, top) for top in case.tops)
    assert s.structure(shuffled(names, state, seed)) == case.phi(state)
    capitals = [name.upper() for name in names]
    assert s.renamed(shuffled(names, capitals, seed)).components == tuple(capitals)
    frames = {j: pd.DataFrame(g, columns=names)[names[::-1]] for j, g in case.generators.items()}
    assert case.kind(frames, case.tops, names) == s
    assert case.kind({j: s.ideal(j) for j in s.levels}) == s
    tops = shuffled(names, case.tops, seed)
    assert ar.from_structure_function(case.phi, tops, names).structure(state) == case.phi(state)
    assert s.ideal(1).alexander_dual(tops) == s.dual_ideal(1)


@given(cases(binary=True, positive=True), st.integers(0, 99))
def test_labelled_input_to_the_analyses(case, seed):
    names = list("abcdef"[: len(case.tops)])
    s, level = case.system.renamed(names), case.level
    types = [random.Random(seed + i).choice("xy") for i in range(len(names))]
    labelled = ar.survival_signature(s, shuffled(names, types, seed), level)
    assert labelled == ar.survival_signature(s, types, level)
    q = [float(row[0]) for row in case.masses]
    assert ar.importance(s, ar.failing(shuffled(names, q, seed)), level=level) == ar.importance(
        s, [*map(ar.failing, q)], level=level
    )
    laws = [scipy.stats.expon(scale=1 + x) for x in q]
    assert ar.reliability_over_time(s, shuffled(names, laws, seed), 0.5, level) == (
        ar.reliability_over_time(s, laws, 0.5, level)
    )
    weights = shuffled(names, q, seed)
    assert ar.weighted_k_out_of_n(0.5, weights) == ar.weighted_k_out_of_n(0.5, weights.to_dict())


@pytest.mark.parametrize(
    "use",
    [
        lambda s, x: s.reliability(x),
        lambda s, x: s.structure(x),
        lambda s, x: s.renamed(x),
        lambda s, x: ar.survival_signature(s, x),
        lambda s, x: ar.PathSystem([(1, 1)], x),
        lambda s, x: ar.weighted_k_out_of_n(1, x),
    ],
)
def test_a_repeated_label_is_refused(use):
    with pytest.raises(ar.AlgrelError, match="'a' is repeated"):
        use(ar.series("a", "b"), pd.Series([1, 1, 1], index=["a", "b", "a"]))


def test_a_series_without_labels():
    s = ar.series("a", "b")
    with pytest.raises(ar.AlgrelError, match="no labels"):
        s.reliability(pd.Series([0.9, 0.8]))
    with pytest.warns(ar.AlgrelWarning, match="default labels"):
        assert s.structure(pd.Series([1, 1])) == 1
    assert ar.PathSystem([(1, 0)], components=[1, 0]).reliability(pd.Series([0.9, 0.8])) == 0.8


@pytest.mark.parametrize(
    "rows",
    [
        lambda frame: frame,
        lambda frame: frame.values,
        lambda frame: frame.values.tolist(),
        lambda frame: frame.astype("string").itertuples(index=False),
        lambda frame: [row for _, row in frame.iterrows()],
        lambda frame: [set(row) for row in frame.fillna(" ").values],
        lambda frame: list(csv.reader(io.StringIO(RAGGED)))[1:],
    ],
)
def test_padding_is_never_a_name(rows):
    system = ar.CutSystem.from_sets(rows(pd.read_csv(io.StringIO(RAGGED))))
    assert system == ar.CutSystem.from_sets(SETS)
    assert system.unreliability("0.01") == 1 - F("0.99") * F("0.9999") * F("0.999999")


def test_padding_elsewhere():
    assert ar.series("a", "b", np.nan, None) == ar.series(["a", "", "b"]) == ar.series("a", "b")
    assert ar.k_out_of_n(2, pd.Series(["a", None, "b"])) == ar.series("a", "b")
    assert ar.CutSystem.from_sets(pd.DataFrame([[7, None], [8, 9]])).components == (7, 8, 9)
    with pytest.warns(ar.AlgrelWarning, match="blank line"):
        ar.CutSystem.from_sets([["a"], []])
    for make in (
        lambda: ar.component(np.nan),
        lambda: ar.PathSystem([(1, 1)], components=["a", pd.NA]),
        lambda: ar.network([("a", np.nan)], "a", "a"),
        lambda: ar.network(nx.Graph([("a", np.nan)]), "a", "a"),
        lambda: ar.series("a", "b").reliability(pd.Series({"a": 0.9, "b": None})),
        lambda: ar.survival_signature(ar.series("a", "b"), pd.Series({"a": "x", "b": None})),
    ):
        with pytest.raises(ar.AlgrelError):
            make()


@pytest.mark.parametrize(
    "copy",
    [
        lambda c: c,
        lambda c: ar.component("a").with_probabilities("0.1"),
        lambda c: ar.component("a", ar.failing("0.1")).with_probabilities("0.1"),
        lambda c: c.renamed(["z"]),
        lambda c: c.dual(),
        lambda c: pickle.loads(pickle.dumps(c)),
    ],
)
def test_a_copy_of_a_component_keeps_its_guard(copy):
    part = copy(ar.component("a", "0.1"))
    with pytest.raises(ar.AlgrelError, match="working or of failing"):
        ar.or_gate(part, "b")
    assert ar.or_gate(part.with_probabilities(ar.failing("0.1"))).unreliability() == F("0.1")


def test_levels_do_not_stand_beside_amounts():
    unit = ar.component("g", values=(0, 100))
    for part in (ar.parallel("a", "b"), ar.component("a"), ar.examples.bridge()):
        with pytest.raises(ar.AlgrelError, match="physical values"):
            ar.series(unit, part)
    assert ar.total(unit, ar.component("a", values=(0, 1))).performances == (0, 1, 100, 101)


def test_states_that_carry_the_same_amount():
    unit, masses = ar.component("a", values=(0, 0, 2)), ar.pmf("0.1", "0.3", "0.6")
    assert (unit.performances, unit.reliability(masses)) == ((0, 2), F("0.6"))
    assert ar.total(unit, unit.renamed(["b"])).distribution(masses) == (
        F("0.16"),
        F("0.48"),
        F("0.36"),
    )
    assert ar.flow_network([("s", "t", (0, 0, 2))], "s", "t").reliability(masses) == F("0.6")


def test_graphs_and_ideals():
    path = nx.path_graph(4)
    with pytest.raises(ar.AlgrelError, match="edge_ideal"):
        ar.MonomialIdeal(path.edges)
    with pytest.raises(ar.AlgrelError, match="from_sets"):
        ar.PathSystem(path.edges)
    ideal = ar.edge_ideal(path)
    assert ideal.generators == ((1, 1, 0, 0), (0, 1, 1, 0), (0, 0, 1, 1))
    assert ar.PathSystem(ideal).ideal() == ar.PathSystem.from_sets(path.edges).ideal() == ideal
    assert ar.CutSystem(ar.MonomialIdeal("a*b, c")) == ar.CutSystem.from_sets([{"a", "b"}, {"c"}])
    assert ar.MonomialIdeal("x^2").alexander_dual("x^3") == ar.MonomialIdeal("x^2")
    assert ar.MonomialIdeal(pd.DataFrame({"b": [1, None], "a": [1, 2]})) == ar.MonomialIdeal(
        "a*b, a^2"
    )


TRIANGLE = [(0, 1, 0.9), (1, 2, 0.8), (0, 2, 0.5)]
FRAME = pd.DataFrame([*TRIANGLE, (None, None, None)], columns=["From", "To", "Reliability"])


@pytest.mark.parametrize(
    "graph",
    [
        TRIANGLE,
        np.array([*TRIANGLE, (2, 2, 0.1)]),
        {(u, v): p for u, v, p in TRIANGLE},
        [(u, v, {"probability": p}) for u, v, p in TRIANGLE],
        nx.MultiGraph((u, v, {"probability": p}) for u, v, p in TRIANGLE).edges,
        FRAME,
        pd.DataFrame({"source": [0, 1, 0], "target": [1, 2, 2], "failure (%)": [10.0, 20.0, 50.0]}),
        np.array([[0, 0.9, 0.5], [0.9, 0, 0.8], [0.5, 0.8, 0]]),
    ],
)
def test_a_network_from_links(graph):
    assert ar.network(graph, 0, 2).reliability() == pytest.approx(0.86, rel=1e-15)


def test_the_direction_and_the_doubts_of_a_list_of_links():
    assert ar.network([(0, 1), (1, 2)], 0, 2).reliability("0.9") == F("0.81")
    assert ar.network([(0, 1), (1, 2)], 2, 0, directed=True).reliability("0.9") == 0
    assert ar.network(nx.DiGraph([(0, 1)]).edges, 1, 0).reliability("0.9") == 0
    with pytest.warns(ar.AlgrelWarning, match="both directions"):
        ar.network([(0, 1), (1, 0)], 0, 1)
    with pytest.raises(ar.AlgrelError, match="a key, a weight or a probability"):
        ar.network(list(nx.MultiGraph([(0, 1), (0, 1)]).edges), 0, 1)


def test_arrays():
    s, masses = ar.series(1, max_state=2), np.array([0.1, 0.4, 0.5])
    for p in (ar.pmf(masses), ar.pmf(pd.Series(masses)[::-1]), [np.array([0.9, 0.5])]):
        assert s.distribution(p) == (0.1, 0.4, 0.5)
    assert ar.series(2).reliability(np.ma.array([0.9, 0.5])) == 0.45
    assert ar.series(2).reliability(pd.Series({"x2": 0.5, "x1": 0.9}, dtype="float32")) == 0.45
    for p in (np.ma.array([0.9, 0.5], mask=[0, 1]), ar.tails(np.ma.array([0.9, 0.5], mask=[0, 1]))):
        with pytest.raises(ar.AlgrelError, match=r"masked|missing"):
            ar.series(2).reliability(p)


def test_weights_and_capacities_with_all_their_digits():
    rng = random.Random(1)
    weights = [rng.random() * 10 ** rng.randint(-3, 3) for _ in range(20)]
    exact, need = [F(repr(w)) for w in weights], sum(weights) / 3
    halves = [
        sorted(sum(w * k for w, k in zip(half, x)) for x in product((0, 1), repeat=10))
        for half in (exact[:10], exact[10:])
    ]
    ways = sum(1024 - bisect_left(halves[1], F(repr(need)) - a) for a in halves[0])
    assert ar.weighted_k_out_of_n(need, weights).reliability("1/2") == F(ways, 2**20)
    flow = ar.flow_network([("s", "t", (0, w)) for w in weights[:10]], "s", "t")
    enough = lambda x: sum(w * k for w, k in zip(exact, x)) >= 50  # noqa: E731
    assert flow.reliability("1/2", flow.level_for(50)) == chance(enough, [[F(1, 2)] * 2] * 10)


def test_importance_below_the_range_of_floats():
    s, p = ar.k_out_of_n(2, 33), ar.failing(7e-11)
    for measure in ("fussell-vesely", "criticality"):
        assert ar.importance(s, p, measure)["x1"] == pytest.approx(32 / 33, rel=1e-8)


def test_a_tiny_ball_survives_copies():
    s = ar.parallel(2).with_probabilities(ar.failing(arb("1e-30")))
    assert pickle.loads(pickle.dumps(s)) == s
    for copy in (
        pickle.loads(pickle.dumps(s)),
        s.as_cut_system(),
        s.with_probabilities(s.probabilities),
    ):
        assert abs(copy.unreliability() / arb("1e-60") - 1) < 1e-12


@pytest.mark.parametrize("names", [["α", "β", "γ"], ["a1", "a_1"], ["α", "alpha"], ["яб", "яв"]])  # noqa: RUF001
def test_names_are_typeset_apart(names, tmp_path):
    s = ar.parallel(names)
    typeset = s.ideal()._repr_latex_().removeprefix(r"$\langle ").removesuffix(r" \rangle$")
    assert len(set(typeset.split(r",\; "))) == len(names)
    document = ar.explain(s, [*map(sympy.Symbol, names)]).latex()
    assert "Output written" in compile_latex(document, tmp_path)


def test_displays_of_a_cut_system_say_what_a_bare_value_means():
    gate, line = ar.or_gate("a", "b"), "bare probability is that of failure"
    for shown in (ar.verify(gate, 0.1), gate.reliability_bounds(0.1), ar.explain(gate, 0.1)):
        assert line in " ".join(repr(shown).split())
    assert line in gate._repr_html_()
    assert line not in repr(ar.verify(gate, ar.failing(0.1))) + repr(ar.verify(ar.series(2), 0.1))


@pytest.mark.parametrize(
    "columns",
    [
        {"Unavailability": [0.01, 0.02]},
        {"failure probability (%)": [1.0, 2.0], "site": ["x", None]},
        {"reliability": [0.99, 0.98]},
    ],
)
def test_a_frame_is_read_by_its_headings(columns):
    frame = pd.DataFrame(columns, index=pd.Index(["a", "b"], name="component"))
    for s in (ar.series("b", "a"), ar.or_gate("a", "b")):
        for p in (frame, frame.reset_index(), frame.reset_index().reindex(range(3))):
            assert s.reliability(p) == s.with_probabilities(p).reliability() == 0.9702


def test_masses_in_a_frame_are_not_tails():
    s = ar.series("a", ar.component("b", max_state=2))
    frame = pd.DataFrame({"P(0)": [0.1, 0.2], "P(1)": [0.9, 0.5], "P(2)": [None, 0.3]}, ["a", "b"])
    assert s.reliability(frame, 1) == 0.72
    with pytest.raises(ar.AlgrelError, match=r"P\(0\), P\(1\)"):
        s.reliability(frame[["P(1)", "P(2)"]], 1)


def test_a_series_that_is_named_for_the_other_sense_is_noted():
    column = pd.Series({"a": 0.01, "b": 0.02}, name="unavailability")
    with pytest.warns(ar.AlgrelWarning, match="ar.failing"):
        assert ar.series("a", "b").reliability(1 - column) == 0.9702


def test_links_as_records_labels_and_sparse_matrices():
    frame = pd.DataFrame({"from": [0, 1, 0], "to": [1, 2, 2], "reliability": 0.9})
    sparse = nx.to_scipy_sparse_array(nx.complete_graph(3)) * 0.9
    for links in (frame.to_dict("records"), frame.set_index(["from", "to"]), sparse):
        assert ar.network(links, 0, 2).reliability() == 0.981
    assert ar.network(nx.complete_graph(3), 0, 2).reliability(frame) == 0.981


@pytest.mark.parametrize("graph", [list, nx.Graph, nx.MultiGraph])
def test_a_numpy_node_beside_a_tuple(graph):
    assert ar.network(graph([(np.int64(7), (1, 2))]), 7, (1, 2)).reliability(0.9) == 0.9


def test_a_link_can_be_named_as_it_is_displayed():
    s = ar.network([("MI-2", "TO"), ("TO", "CT")], "MI-2", "CT")
    for name in ("(MI-2)-TO", "MI-2-TO"):
        assert s.reliability(pd.Series({name: 0.5, "TO-CT": 0.0012345})) == 0.00061725
