"""An order of the user's is followed, and changes no answer."""

import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.systems.system import raw_system
from tests.diagram.test_trials import fault_tree, seeds
from tests.models.test_models import compositions, flows, networks
from tests.oracle import cases, some_masses

systems = st.one_of(
    cases().map(lambda case: case.system.dual()),
    networks().map(lambda case: ar.network(case[0], **case[1])),
    flows().map(lambda graph: ar.flow_network(graph, 0, max(graph))),
    compositions().map(lambda case: case[0]),
    seeds.map(fault_tree),
)


def order_of(system):
    return [system.components[i] for i in raw_system(system).model.diagram(1).order]


@given(systems, seeds)
def test_no_answer_changes(s, seed):
    ordered = s.with_order(random.Random(seed).sample(s.components, len(s.components) * 3 // 4))
    p = [ar.pmf(row) for row in some_masses(s.max_states)]
    assert ordered == s and ordered.distribution(p) == s.distribution(p)
    assert ordered.minimal_cuts(1) == s.minimal_cuts(1)
    assert ordered.cut_sets(1, max_size=2) == s.cut_sets(1, max_size=2)


@pytest.mark.parametrize(
    "s",
    [
        ar.network(nx.complete_graph(4), 0, 1),
        ar.flow_network([(u, v, 2) for u, v in nx.complete_graph(4).edges], 0, 1),
        ar.PathSystem.from_sets([*map(set, ["ab", "bc", "cd", "de"])]),
        ar.or_gate(*(ar.and_gate(*pair) for pair in ["ab", "bc", "cd", "de", "ea"])),
    ],
)
def test_the_order_is_followed_and_pickled(s):
    order = random.Random(1).sample(s.components, len(s.components))
    assert order_of(pickle.loads(pickle.dumps(s.with_order(order)))) == order != order_of(s)


def test_orders_from_tables():
    s = ar.network(nx.cycle_graph(4), 0, 2)
    for order in (pd.Series([(3, 2), None, (0, 1)]), np.array([[2, 3], [1, 0]])):
        assert order_of(s.with_order(order))[:2] == [(2, 3), (0, 1)]


@pytest.mark.parametrize(
    ("order", "message"),
    [(["a", "a"], "'a' twice"), (["c"], "'c'"), ("ab", "a list"), ({"a", "b"}, "a list")],
)
def test_bad_orders(order, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.series("a", "b").with_order(order)
