"""A trial holds the truth however its floats round, and on every width of `longdouble`."""

import random
from contextlib import nullcontext
from functools import partial
from math import comb
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

import algrel as ar
from algrel.diagram import brackets
from algrel.diagram.brackets import Tally, exactly
from algrel.diagram.lists import generator_trials
from algrel.diagram.machines.forgetting import forgetful
from algrel.diagram.machines.machine import UNDECIDED, Machine
from algrel.graphs.connection import Connection
from algrel.graphs.forgetful_elimination import _Forgetful
from algrel.graphs.min_fill import Ordering
from algrel.systems.system import raw_system
from algrel.tuning import ListTrials, NetworkTrials
from tests.floats import SMALLEST, UNIT, plain_doubles, worst_floats
from tests.known import SYSTEMS, forget_early, known

FLOATS = {
    "doubles": plain_doubles,
    "up": partial(worst_floats, 1),
    "down": partial(worst_floats, -1),
}
either_way = pytest.mark.parametrize("sign", [1, -1])
THIRD = fmpq(1, 3)


def trial_of(system):
    return raw_system(system).model.trial(1)


def holds(bracket, truth):
    return 0 <= bracket.lower <= truth <= bracket.upper <= 1


@pytest.mark.parametrize("floats", FLOATS)
@pytest.mark.parametrize("name", SYSTEMS)
def test_every_kind_of_trial(name, floats, monkeypatch):
    forget_early(monkeypatch)
    # Products of two or three rare masses underflow.
    rare, error = (10**120, 10**-12) if floats == "doubles" else (10**12, 10**-2)
    with FLOATS[floats]():
        for rarity in (1, rare, fmpq(1, rare)):
            s, masses, truth = known(name, rarity)
            found = [trial_of(s)(dict(enumerate(masses)), effort) for effort in (1, 2, 5, 1000)]
            assert all(holds(bracket, truth) for bracket in found)
            assert found[-1].final and float(found[-1].width) < error and not found[0].final


@either_way
@pytest.mark.parametrize("p", [THIRD, fmpq(999, 1000)], ids=str)
def test_the_roundings_of_every_layer_count(sign, p):
    with worst_floats(sign):
        found = trial_of(ar.k_out_of_n(30, 30))(dict.fromkeys(range(30), (1 - p, p)), 100)
    assert holds(found, p**30) and found.width < 1000 * UNIT * p**30


@either_way
def test_the_roundings_of_a_long_merge_count(sign):
    """All 200 states of the first variable lead to one state, and the second variable decides."""

    def step(position, states, branch):
        return states, np.full(1, branch if position else UNDECIDED, np.int8)

    machine = Machine([0, 1], [tuple(range(200)), (0, 1)], np.zeros(1, np.uint8), step)
    with worst_floats(sign):
        found = forgetful(lambda: machine)({0: [fmpq(1, 200)] * 200, 1: [1 - THIRD, THIRD]}, 1)
    assert holds(found, THIRD) and found.final


@either_way
def test_the_underflows_of_a_long_merge_count(sign):
    """All states of the first variable but one underflow. They lead to one state, which works."""

    def step(position, states, branch):
        return states, np.full(1, 1 if position else UNDECIDED if branch else 0, np.int8)

    rare = SMALLEST * (fmpq(1, 1000) if sign > 0 else fmpq(999, 1000))
    machine = Machine([0, 1], [tuple(range(201)), (0,)], np.zeros(1, np.uint8), step)
    with worst_floats(sign):
        found = forgetful(lambda: machine)({0: [1 - 200 * rare, *[rare] * 200], 1: [fmpq(1)]}, 1)
    assert holds(found, 200 * rare)


@either_way
@pytest.mark.parametrize("failing", [False, True])
def test_the_roundings_of_the_inputs_of_an_elimination_count(sign, failing):
    s = ar.network([(v, v + 1) for v in range(12)], 0, 12, failing_nodes="all" if failing else ())
    n = len(s.components)
    with worst_floats(sign):
        found = trial_of(s)(dict.fromkeys(range(n), (1 - THIRD, THIRD)), 100)
    assert holds(found, THIRD**n) and found.width < 1000 * UNIT * THIRD**n


@either_way
def test_the_roundings_of_a_long_sum_count(sign):
    with worst_floats(sign) as kind:
        tally = Tally()
        tally.inside += tally.total(np.array([kind(THIRD / 100)] * 100))
        tally.outside += tally.total(np.array([kind(1 - THIRD)]))
        assert holds(tally.bracket(), THIRD)


@either_way
@pytest.mark.parametrize("times", [0, 1, 1000])
@pytest.mark.parametrize("dropped", [0, fmpq(1, 7)], ids=str)
def test_a_tally_allows_for_all_that_it_was_told(sign, times, dropped):
    """What was dropped may belong to either side."""
    with worst_floats(sign) as kind:
        tally = Tally()
        tally.inside, tally.outside, tally.dropped = (
            kind.rounded(fmpq(x), times) for x in (THIRD, 1 - THIRD - dropped, dropped)
        )
        tally.doubt = tally.dropped
        tally.rounded(times, 0)
        found = tally.bracket()
    assert holds(found, THIRD) and holds(found, THIRD + dropped)
    assert found.width <= dropped + 3 * times * UNIT


@either_way
@pytest.mark.parametrize("side", [0, 1])
def test_a_tally_allows_for_underflow(sign, side):
    rare = SMALLEST * (fmpq(1, 1000) if sign > 0 else fmpq(999, 1000))
    with worst_floats(sign) as kind:
        tally = Tally()
        ends = [kind(1 - 50 * rare), kind(50 * (kind(rare) * 1).value)]
        tally.outside, tally.inside = ends if side else ends[::-1]
        for _ in range(50):
            tally.rounded(0, 1)
        assert holds(tally.bracket(), 50 * rare if side else 1 - 50 * rare)


@pytest.mark.parametrize("floats", [nullcontext, plain_doubles])
def test_the_unit_and_the_reading_suit_the_floats(floats):
    with floats():
        kind, unit, smallest = brackets.LONG, brackets._UNIT, brackets._SMALLEST
        info = np.finfo(kind)
        assert unit == exactly(info.eps) / 2 and smallest == fmpq(2) ** info.minexp
        values = [fmpq(a, b) for b in (1, 3, 7, 1023, 1025) for a in (0, 1, b // 2 + 1, b - 1, b)]
        for value in (x / 10**k for x in values for k in (0, 1, 305, 320, 4930, 4945, 6000)):
            found = brackets.long_float(value)
            allowed = brackets.READING * unit * value if value > 2 * smallest else smallest
            assert type(found) is kind and abs(exactly(found) - value) <= allowed


def test_doubles_prove_twelve_digits_and_no_more_than_they_have():
    p, masses = THIRD, dict.fromkeys(range(60), (1 - THIRD, THIRD))
    truth = sum(comb(60, k) * p**k * (1 - p) ** (60 - k) for k in range(30, 61))
    with plain_doubles():
        found = trial_of(ar.k_out_of_n(30, 60))(masses, 100)
        assert brackets.LONG is np.float64
    assert holds(found, truth) and 1e-14 < float(found.width / truth) < 1e-12


@either_way
def test_the_roundings_of_many_short_sums_count(sign):
    with worst_floats(sign) as kind:
        tally = Tally()
        tally.outside = kind(1 - THIRD)
        for _ in range(100):
            tally.inside += tally.total(np.array([kind(THIRD / 100)]))
        assert holds(tally.bracket(), THIRD)


def test_the_roundings_of_the_generators_that_are_not_followed_count(monkeypatch):
    """Five long paths are so unlikely that the sum of their chances is nearly the truth."""
    monkeypatch.setattr(ListTrials, "GENERATORS", 1)
    s = ar.PathSystem(np.eye(5, dtype=int).repeat(15, axis=1))
    truth = 1 - (1 - THIRD**15) ** 5
    with worst_floats(-1):
        found = trial_of(s)(dict.fromkeys(range(75), (1 - THIRD, THIRD)), 1)
    assert holds(found, truth) and found.upper < truth * (1 + 1000 * UNIT)


def test_the_readings_of_generators_that_involve_every_variable_count(monkeypatch):
    """Each needs one of twenty variables in its rare top state, and the others above 0."""
    monkeypatch.setattr(ListTrials, "GENERATORS", 1)
    rare = fmpq(1, 10**9)
    masses = dict.fromkeys(range(20), (1 - THIRD - rare, THIRD, rare))
    with worst_floats(-1):
        found = generator_trials.generator_trial(1 + np.eye(20, dtype=int))(masses, 1)
    truth = (THIRD + rare) ** 20 - THIRD**20
    assert holds(found, truth) and found.upper < truth * (1 + 1000 * UNIT)


@pytest.mark.parametrize("keys", [1, 3])
@pytest.mark.parametrize("effort", [1, 3])
def test_a_join_keeps_the_likeliest_pairs_and_counts_all_the_others(keys, effort):
    rng = random.Random(keys)
    a, b = ([fmpq(rng.randint(1, 99), 100 * n) for _ in range(n)] for n in (4, 200))
    joining = SimpleNamespace(keys_a=np.arange(4) % keys, keys_b=np.arange(200) % keys)
    pairs = {(i, j): a[i] * b[j] for i in range(4) for j in range(200) if (i - j) % keys == 0}
    network = Connection({0: (0, 1)}, 0, frozenset([1]), True, False, True, {})
    with worst_floats(-1) as kind:
        elimination = _Forgetful(network, Ordering([0, 1], 1, 1), {}, effort)
        left, right = elimination._likeliest(joining, *(np.array([*map(kind, x)]) for x in (a, b)))
        found = elimination._tally.bracket()
    kept = [pairs.pop(pair) for pair in zip(left.tolist(), right.tolist())]
    assert NetworkTrials.PAIRS * effort // 2 < len(kept) <= NetworkTrials.PAIRS * effort
    assert min(kept) > max(pairs.values()) * fmpq(99, 100)
    assert sum(pairs.values()) <= found.upper < sum(pairs.values()) * (1 + 1000 * UNIT)
