"""Every trial holds the exact value, from one state up, and closes in on it."""

import random
from fractions import Fraction as F

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram import brackets
from algrel.diagram.gates import trials
from algrel.systems.system import raw_system
from algrel.tuning import GateTrials, ListTrials, NetworkTrials
from tests.graphs.test_routes import undirected
from tests.models.test_models import compositions, networks
from tests.models.test_models import flows as flow_graphs
from tests.oracle import cases

EFFORTS = (1, 2, 3, 7, 40)
seeds = st.integers(0, 10**9)


def some_masses(system, seed):
    """Ordinary, with zeros, or so extreme that products underflow."""
    rng = random.Random(seed)
    scales = rng.choice([[1], [1, 1, 0], [1, 10**3], [1, 10**30], [1, 10**3000]])
    rows = [
        [rng.randint(1, 999) * rng.choice(scales) for _ in range(top)] + [rng.randint(1, 999)]
        for top in system.max_states
    ]
    return [[F(w, sum(row)) for w in rng.sample(row, len(row))] for row in rows]


def assert_encloses(system, seed, closes=True):
    masses = some_masses(system, seed)
    exact = {i: [fmpq(m.numerator, m.denominator) for m in row] for i, row in enumerate(masses)}
    inside = system.unreliability if isinstance(system, ar.CutSystem) else system.reliability
    for level in system.levels[:: 1 + len(system.levels) // 3]:
        value = inside([ar.pmf(row) for row in masses], level, "diagram")
        value = fmpq(value.numerator, value.denominator)
        for effort in EFFORTS:  # a new race each time, so that every trial runs
            found = raw_system(system).model.trial(level)(exact, effort)
            assert found.lower <= value <= found.upper
        if closes:
            found = raw_system(system).model.trial(level)(exact, 10**5)
            assert found.lower <= value <= found.upper and found.final
            assert found.width <= min(value, 1 - value) / 10**10 + fmpq(1, 10**290)


@pytest.fixture(autouse=True, scope="module")
def little_is_enough():
    """Small systems take the ways of large ones."""

    def refuse(module):
        raise ar.LimitError("", 1, "steps", 0, "")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trials, "solved", refuse)
        patch.setattr(ListTrials, "GENERATORS", 2)
        patch.setattr(ListTrials, "TOTALS", 1)
        patch.setattr(NetworkTrials, "STATES", 1)
        patch.setattr(NetworkTrials, "PAIRS", 3)
        patch.setattr(NetworkTrials, "WIDE", -1)
        patch.setattr(NetworkTrials, "WIDE_FLOW", -1)
        yield


@given(cases(), seeds, st.booleans())
def test_listed_vectors(case, seed, dual):
    assert_encloses(case.system.dual() if dual else case.system, seed)


@given(networks(), seeds)
def test_networks(case, seed):
    assert_encloses(ar.network(case[0], **case[1]), seed)


@given(undirected(), seeds)
def test_undirected_networks(case, seed):
    assert_encloses(case[0], seed)


@given(flow_graphs(), seeds)
def test_flows(graph, seed):
    assert_encloses(ar.flow_network(graph, 0, max(graph)), seed)


@given(compositions(), seeds)
def test_compositions(case, seed):
    assert_encloses(case[0], seed)


@given(compositions(), seeds)
def test_compositions_whose_inner_systems_are_too_large(case, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(GateTrials, "PART_NODES", 0)
        assert_encloses(case[0], seed, closes=False)


def fault_tree(seed):
    rng = random.Random(seed)
    pool = [f"e{i}" for i in range(14)]
    for _ in range(16):
        parts = rng.sample(pool, rng.randint(1, 2)) + rng.sample(pool[-4:], 2)
        pool.append(ar.at_least_gate(rng.choice([1, 1, 2, len(parts)]), *parts))
    return pool[-1]


@given(seeds)
def test_fault_trees(seed):
    assert_encloses(fault_tree(seed), seed)


@given(seeds)
def test_counting_systems(seed):
    rng = random.Random(seed)
    assert_encloses(ar.weighted_k_out_of_n(rng.randint(1, 60), rng.sample(range(30), 7)), seed)
    assert_encloses(ar.generalized_k_out_of_n(rng.sample(range(1, 7), 3), 6), seed)
    assert_encloses(ar.consecutive_k_out_of_n(3, 7, circular=True), seed)


def test_a_long_run_is_widened_by_its_rounding():
    model, p = raw_system(ar.consecutive_k_out_of_n(700, 700)).model, fmpq(999, 1000)
    found = model.trial(1)(dict.fromkeys(range(700), (1 - p, p)), 1000)
    assert found.lower < p**700 < found.upper and float(found.width) < 1e-11


@given(st.fractions(0, 1), st.sampled_from([0, 20, 4000, 6000]))
def test_reading_a_probability(value, power):
    value = fmpq(value.numerator, value.denominator * 10**power)
    error = abs(brackets.exactly(brackets.long_float(value)) - value)
    assert error <= brackets.READING * brackets._UNIT * value + brackets._SMALLEST
