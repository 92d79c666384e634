"""Repairable systems, beside the Markov chain of the whole system."""

import math
import pickle
from fractions import Fraction as F
from itertools import permutations, product

import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.linalg import expm

import algrel as ar
from tests.cli.test_commands import data, run
from tests.oracle import cases

A, B, M, T = sympy.symbols("a b m t", positive=True)


def random_rates(top, rng):
    """A cycle through every state, and some other moves."""
    moves = {(k, (k - 1) % (top + 1)) for k in range(top + 1)}
    moves |= {move for move in permutations(range(top + 1), 2) if rng.randint(0, 2) == 2}
    return {move: F(rng.randint(1, 9), rng.randint(1, 4)) for move in sorted(moves)}


@given(cases(), st.randoms(use_true_random=False))
def test_beside_the_chain_of_the_whole_system(case, rng):
    system, level, tops = case.system, case.level, case.system.max_states
    states = list(product(*(range(top + 1) for top in tops)))  # of performance
    assume(1 < len(states) <= 150)
    rates, cut_system = [random_rates(top, rng) for top in tops], isinstance(system, ar.CutSystem)
    own = [tuple(top - k for top, k in zip(tops, s)) if cut_system else s for s in states]
    up = np.array([(system.structure(s) >= level) != cut_system for s in own])
    generator = np.zeros((len(states), len(states)))
    for (row, state), (i, moves) in product(enumerate(states), enumerate(rates)):
        for (a, b), rate in moves.items():
            if state[i] == a:
                generator[row, states.index((*state[:i], b, *state[i + 1 :]))] = rate
    generator -= np.diag(generator.sum(axis=1))
    steady = np.linalg.solve(
        np.vstack([generator.T[1:], np.ones(len(states))]), np.eye(len(states))[-1]
    )
    frequency = steady[up] @ generator[np.ix_(up, ~up)].sum(axis=1)
    chains = [*map(ar.markov, rates)]
    found = ar.availability(system, chains, level=level)
    assert type(found) is F and found == pytest.approx(steady[up].sum())
    assert system.reliability([c.steady_state() for c in chains], level) == found
    assert ar.failure_frequency(system, chains, level) == pytest.approx(frequency)
    transient = [expm(generator * t)[-1, up].sum() for t in (0, 0.3, 2)]
    assert ar.availability(system, chains, [0, 0.3, 2], level) == pytest.approx(transient)
    if 0 < found < 1:
        assert ar.mean_up_time(system, chains, level) == pytest.approx(found / frequency)
        assert ar.mean_down_time(system, chains, level) == pytest.approx((1 - found) / frequency)


def test_in_symbols():
    pump, pair = ar.repairable(A, M), ar.and_gate("x", "y")
    assert ar.failure_frequency(pair, pump) == 2 * A**2 * M / (A + M) ** 2
    assert ar.mean_down_time(pair, pump) == 1 / (2 * M)
    down = A / (A + M) * (1 - sympy.exp(-(A + M) * T))
    assert (ar.availability(pair, pump, T) - 1 + down**2).simplify() == 0
    assert (pump.at(T, start=0).values[1] - M / A * down).simplify() == 0
    masses = ar.markov({(2, 1): A, (1, 0): B, (0, 2): M}).steady_state().values
    assert (masses[2] - 1 / A / (1 / A + 1 / B + 1 / M)).simplify() == 0
    assert ar.availability(pair, ar.repairable(0.0012345, 0.5), T).subs(T, 0) == 1


@pytest.mark.parametrize("t", [1e-9, 0.37, 8760, 1e12])
def test_tiny_masses_of_a_stiff_chain_keep_their_digits(t):
    rates = {
        (3, 2): 1.2345e-9,
        (2, 1): 3e-8,
        (1, 0): 7e-7,
        (2, 3): 500.0,
        (0, 3): 0.01,
        (1, 2): 2.0,
    }
    with mpmath.workdps(120):
        generator = mpmath.zeros(4)
        for (a, b), rate in rates.items():
            generator[a, b], generator[a, a] = rate, generator[a, a] - rate
        expected = [float(x) for x in mpmath.expm(generator * t)[3, :]]
    assert ar.markov(rates).at(t).values == pytest.approx(expected, rel=1e-11, abs=0)


def test_floats_series_and_constants():
    rates = pd.DataFrame({"fail": [1.2345e-12, 2e-12], "mend": [0.5, 0.25]}, ["x", "y"])
    chains = rates.apply(lambda row: ar.repairable(row.fail, row.mend), axis=1)
    pair = ar.parallel("y", "x")
    risk = 1.2345e-12 / 0.5 * 2e-12 / 0.25
    assert pair.unreliability(chains) == pytest.approx(risk, rel=1e-9, abs=0)
    assert ar.failure_frequency(pair, chains) == pytest.approx(0.75 * risk, rel=1e-9, abs=0)
    mixed = {"x": ar.repairable(1, 9), "y": ar.failing("0.5")}
    assert ar.failure_frequency(pair, mixed) == F(9, 20)
    assert ar.repairable(1, 1).at(1.0, ar.pmf(0.5, 0.5)).values == pytest.approx((0.5, 0.5))
    assert ar.markov({(1, 0): 2}).steady_state() == ar.pmf(1, 0)
    assert ar.mean_down_time(ar.parallel(40), ar.repairable(1e-9, 1.0)) == 0.025
    assert ar.mean_up_time(pair, ar.repairable(0, 1)) == math.inf


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
def test_a_chain_without_repair_is_a_lifetime():
    wear, one = ar.markov({(2, 1): A, (1, 0): B, (2, 0): M}), ar.series(1, max_state=2)
    assert (ar.mttf(one, wear, level=1) - (1 + A / B) / (A + M)).simplify() == 0
    assert ar.mttf(one, wear, level=2) == 1 / (A + M)
    equal = ar.markov({(3, 2): 2, (2, 1): 2, (1, 0): 2})
    assert ar.mttf(ar.series(1, max_state=3), equal, level=1) == F(3, 2)
    close = ar.markov({(3, 2): 0.0012345, (2, 1): 0.00123451, (1, 0): 0.0012345, (3, 1): 1e-4})
    pair, times = ar.parallel(2, max_state=3), [0, 1e-3, 500, 20_000]
    for level in pair.levels:
        found = ar.reliability_over_time(pair, close, times, level)
        assert found == pytest.approx(ar.availability(pair, close, times, level), rel=1e-10, abs=0)
    assert float(ar.mttf(ar.parallel(2), ar.markov({(1, 0): 0.0012345}))) == pytest.approx(
        1.5 / 0.0012345
    )
    mixed = [ar.repairable(2, 0), sympy.exp(-T)]
    assert ar.hazard(ar.series(2), mixed, 1.0) == pytest.approx(3)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: ar.markov({(2, 1): 1, (2, 0): 1}).steady_state(), r"no unique .*\[0\], \[1\]"),
        (lambda: ar.availability(ar.series(1), ar.repairable(0, 0)), "no unique steady state"),
        (lambda: ar.repairable(-0.1, 1), "rate from 1 to 0 must be 0 or more"),
        (lambda: ar.repairable(1, float("nan")), "rate from 0 to 1: the value is missing"),
        (lambda: ar.markov({(1, 1): 1}), "from one state to another"),
        (lambda: ar.markov({("up", "down"): 1}), "must be a state"),
        (lambda: ar.repairable(-sympy.Symbol("a"), 1), "must be 0 or more"),
        (lambda: ar.markov([1]), "expected rates"),
        (lambda: ar.repairable(1, 1).at(-1), "0 or more"),
        (lambda: ar.repairable(1, 1).at(math.inf), "steady state"),
        (lambda: ar.repairable(1, 1).at(1, start=2), "from 0 to 1"),
        (lambda: ar.markov({(2, 1): 1, (1, 0): 1}).at(T), "two states"),
        (lambda: ar.availability(ar.series(2), 0.9), "no component has a chain"),
        (lambda: ar.availability(ar.series(2)), "no component has a chain"),
        (
            lambda: ar.availability(ar.series("x", "y"), {"x": ar.repairable(1, 1)}),
            "no chain for .*'y'",
        ),
        (lambda: ar.availability(ar.series(1, max_state=2), ar.repairable(1, 1), 1, 1), r"0\.\.2"),
        (lambda: ar.barlow_proschan(ar.parallel(2), ar.repairable(1, 1)), "has the repair"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ask()


@pytest.mark.parametrize("suffix", [".toml", ".json"])
@pytest.mark.parametrize("rate", [0.0012345, "1/3", A])
def test_systems_carry_their_chains(suffix, rate, tmp_path):
    wear = ar.markov({(2, 1): rate, (1, 0): 2, (0, 2): 5})
    parts = ar.component("x", wear, max_state=2), ar.component("y", ar.repairable(rate, 1))
    for system in (ar.total(parts), ar.total(parts).as_cut_system()):
        ar.save(system, tmp_path / f"m{suffix}")
        for again in (ar.load(tmp_path / f"m{suffix}"), pickle.loads(pickle.dumps(system))):
            assert again == system and again.probabilities["y"].rates.keys() == {(0, 1), (1, 0)}
            assert ar.failure_frequency(again, level=2) == ar.failure_frequency(system, level=2)
    assert system != system.with_probabilities(
        {x: c.steady_state() for x, c in system.probabilities.items()}
    )
    with pytest.raises(ar.AlgrelError, match="cannot hold the rates"):
        ar.save(ar.or_gate(parts[1]), tmp_path / "m.xml")


def test_at_the_command_line():
    found = data("availability example:binary-series -p repairable:1:9 --exact")["exact"]
    assert found == {
        "availability": "729/1000",
        "unavailability": "271/1000",
        "failure_frequency": "2187/1000",
        "mean_up_time": "1/3",
        "mean_down_time": "271/2187",
    }
    later = data("availability example:binary-series -p repairable:1:9 --time 0.1")
    assert later["availability"] == pytest.approx((0.9 + 0.1 / math.e) ** 3)
    assert "-p repairable:" in run("availability example:bridge -p 0.9", status=2)
