"""The first failure under repair, against a joint chain that lists every state."""

import math
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

import algrel as ar
from algrel.tuning import Absorption

a, m, t = sympy.symbols("a m t")


def generator(system, chains, level):
    """On the working states of performance, with the best one first."""
    paths = system.as_path_system()
    level = level if isinstance(system, ar.PathSystem) else len(system.levels) + 1 - level
    every = product(*(range(top, -1, -1) for top in paths.max_states))
    states = [x for x in every if paths.structure(x) >= level]
    matrix = sympy.zeros(len(states))
    for row, state in enumerate(states):
        for i, chain in enumerate(chains):
            for (start, stop), rate in chain.rates.items():
                if state[i] == start:
                    matrix[row, row] -= rate
                    if (moved := (*state[:i], stop, *state[i + 1 :])) in states:
                        matrix[row, states.index(moved)] += rate
    return matrix


def mean_of(matrix, moment=1):
    inverse = (-matrix).to_DM().to_field().inv().to_Matrix()
    return math.factorial(moment) * (inverse**moment * sympy.ones(matrix.rows, 1))[0]


@st.composite
def repaired(draw):
    tops = draw(st.lists(st.integers(1, 2), min_size=1, max_size=3))
    vector = st.tuples(*(st.integers(0, top) for top in tops)).filter(any)
    kind = draw(st.sampled_from([ar.PathSystem, ar.CutSystem]))
    system = kind(draw(st.lists(vector, min_size=1, max_size=3)), tops)
    if draw(st.booleans()):
        system = ar.k_out_of_n(draw(st.integers(1, 3)), 3, max_state=tops[0])
    rates = st.sampled_from([F(1, 3), F(2)])
    pool = {
        1: [ar.repairable(draw(rates), draw(rates)) for _ in range(2)],
        2: [ar.markov({(2, 1): 1, (2, 0): draw(rates), (1, 0): 3, (0, 2): 5, (1, 2): 1})] * 2,
    }
    return system, [draw(st.sampled_from(pool[top])) for top in system.max_states]


def in_floats(chain):
    return ar.markov({move: float(rate) for move, rate in chain.rates.items()})


@settings(max_examples=30)
@given(repaired(), st.integers(1, 2))
def test_against_the_whole_joint_chain(case, moment):
    system, chains = case
    matrix = generator(system, chains, 1)
    mean = mean_of(matrix, moment)
    assert ar.mttf(system, chains, level=1, moment=moment) == mean
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Absorption, "BLOCK", 2)
        found = ar.mttf(system, [*map(in_floats, chains)], level=1, moment=moment)
    assert found == pytest.approx(float(mean), rel=1e-12)
    dense, times = np.array(matrix, float), [0, 0.3, 7]
    rows = [expm(dense * x)[0] for x in times]
    for cheap in (0, 10**12):  # each way of following the chain
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Absorption, "STEP", cheap)
            patch.setattr(Absorption, "DENSE", 1e-3 + cheap)
            found = ar.reliability_over_time(system, chains, times, level=1)
        assert found == pytest.approx([row.sum() for row in rows], rel=1e-9, abs=0)
    hazards = [-(row @ dense).sum() / row.sum() for row in rows]
    assert ar.hazard(system, chains, times, level=1) == pytest.approx(hazards, rel=1e-8)


def test_closed_forms():
    chain = ar.repairable(a, m)
    assert ar.mttf(ar.parallel(2), chain) == (3 * a + m) / (2 * a**2)
    assert ar.mttf(ar.k_out_of_n(2, 3), chain) == (5 * a + m) / (6 * a**2)
    bridge, point = ar.examples.bridge(), {a: F(2, 7), m: F(5, 3)}
    expected = generator(bridge, [ar.repairable(*point.values())] * 5, 1)
    for moment in (1, 2):
        assert ar.mttf(bridge, chain, moment=moment).subs(point) == mean_of(expected, moment)


def test_a_pair_over_time_in_symbols():
    found = ar.reliability_over_time(ar.parallel(2), ar.repairable(a, m), t)
    expected = expm(np.array([[-0.6, 0.6], [2, -2.3]]) * 1.5)[0].sum()
    assert float(found.subs({a: 0.3, m: 2, t: 1.5})) == pytest.approx(expected)
    assert ar.reliability_over_time(ar.series(3), ar.repairable(a, m), t) == sympy.exp(-3 * a * t)
    with pytest.raises(ar.AlgrelError, match="give times as numbers"):
        ar.reliability_over_time(ar.parallel(3), ar.repairable(a, m), t)


def birth_and_death(k, n, failure, repair):
    """The mean time from j failed to j + 1 follows from that from j - 1 to j."""
    steps = [0]
    for j in range(n - k + 1):
        steps.append((1 + j * repair * steps[-1]) / ((n - j) * failure))
    return sum(steps)


@pytest.mark.parametrize(("k", "n"), [(57, 60), (1, 6), (198, 200)])
def test_like_components_are_counted_and_digits_are_kept(k, n):
    system, expected = ar.k_out_of_n(k, n), birth_and_death(k, n, F("1.2345e-6"), F(2))
    assert ar.mttf(system, ar.repairable("1.2345e-6", 2)) == expected
    chain = ar.repairable(1.2345e-6, 2)
    assert ar.mttf(system, chain) == pytest.approx(float(expected), rel=1e-13)
    late = ar.reliability_over_time(system, chain, float(expected))
    assert late == pytest.approx(math.exp(-1), rel=1e-6)


def test_components_that_only_look_alike_are_not_counted():
    ring, chains = ar.consecutive_k_out_of_n(2, 5, circular=True), [ar.repairable(1, 3)] * 5
    assert ar.mttf(ring, chains) == mean_of(generator(ring, chains, 1))


def test_unrepaired_components_and_constants_beside_repair():
    system, pump = ar.series(ar.parallel("a", "b"), "c", "d"), ar.repairable(1, 4)
    chains = [pump, pump, ar.repairable(F(1, 2), 0)]
    expected = mean_of(generator(ar.series(ar.parallel("a", "b"), "c"), chains, 1)) * F(9, 10)
    assert ar.mttf(system, [pump, pump, ar.exponential("0.5"), "0.9"]) == expected
    assert ar.mttf(system, [pump, pump, sympy.exp(-t / 2), ar.failing("0.1")], t) == expected
    with pytest.raises(ar.AlgrelError, match=r"'c'.*must be a chain, an exponential"):
        ar.mttf(system, [pump, pump, ar.weibull(1, 2), 1])
    with pytest.raises(ar.AlgrelError, match="infinite"):
        ar.mttf(ar.parallel(2), [pump, "0.5"])


def test_a_chain_built_by_hand():
    one_crew = ar.markov({(2, 1): 3 * a, (1, 2): m, (1, 0): 2 * a})
    assert ar.mttf(one_crew) == (5 * a + m) / (6 * a**2)
    chain = ar.markov({(2, 1): 0.6, (1, 2): 2, (1, 0): 0.3})
    expected = expm(np.array([[-0.6, 0.6], [2, -2.3]]) * 4)[0].sum()
    assert ar.reliability_over_time(chain, 4) == pytest.approx(expected)


def test_too_many_states_are_refused_with_another_way():
    chains = [ar.repairable(0.001 * i, 1) for i in range(1, 31)]
    with pytest.raises(ar.LimitError, match=r"mean_up_time.*long run"):
        ar.mttf(ar.k_out_of_n(15, 30), chains)
