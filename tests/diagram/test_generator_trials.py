"""The trial of a list of generators: its ceiling, and what the unfollowed generators add."""

import random
from math import prod

import numpy as np
import pytest
from flint import fmpq

from algrel.diagram.brackets import exactly
from algrel.diagram.lists import generator_trials
from algrel.diagram.lists.generator_trials import generator_trial
from algrel.diagram.machines.machine import UNDECIDED
from algrel.tuning import ListTrials
from tests.known import expectation
from tests.oracle import divides, states


def in_order(rows):
    return generator_trials._machine(np.array(rows), lambda columns: [*range(len(columns))])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rarity", [1, 10**3, 10**200], ids=["even", "rare", "underflow"])
def test_the_ceiling_is_the_sum_of_what_the_possible_generators_lack(seed, rarity):
    rng, tops = random.Random(seed), (2, 1, 1, 2, 1)
    rows = [*rng.sample([x for x in states(tops) if sum(x) == 3], 7), tops]
    weights = [[fmpq(rng.randint(1, 99), rarity**k) for k in range(top + 1)] for top in tops]
    masses = {i: [weight / sum(row) for weight in row] for i, row in enumerate(weights)}
    machine = in_order(rows)
    bound, alive = machine.ceiling(masses), {(): machine.start.reshape(-1, 1)}
    for position, thresholds in enumerate(machine.thresholds):
        steps = {
            (*read, k): machine.step(position, state, branch)
            for read, state in alive.items()
            for branch, k in enumerate(thresholds)
        }
        alive = {read: state for read, (state, verdict) in steps.items() if verdict == UNDECIDED}
        for read, state in alive.items():
            possible = [g for g in rows if divides(g[: len(read)], read)]
            lacks = [[sum(masses[i][g[i] :]) for i in range(len(read), 5)] for g in possible]
            wanted = min(sum(map(prod, lacks)), fmpq(1))
            found = exactly(bound(position, state)[0])
            assert possible and wanted <= found < wanted + wanted / 10**13 + fmpq(1, 10**290)


def test_the_ceiling_allows_for_the_rounding_of_every_factor():
    """As a double, each is too small by nearly half a unit."""
    p = 1 - fmpq(9, 16 * 2**53)
    machine = in_order([[1] * 200])
    bound = machine.ceiling({i: [1 - x, x] for i, x in enumerate([p] * 199 + [fmpq(3, 4)])})
    state, _ = machine.step(0, machine.start.reshape(-1, 1), 1)
    assert exactly(bound(0, state)[0]) >= p**198 * 3 / 4


def test_the_ceiling_allows_for_the_rounding_of_every_term():
    """Added one by one to the first, in doubles, the others would all be lost."""
    half, rare = fmpq(1, 2), fmpq(1, 2**55)
    machine = in_order([(1, 1), *[(1, 2)] * 3000])
    bound = machine.ceiling({0: [half, half], 1: [half, half - rare, rare]})
    state, _ = machine.step(0, machine.start.reshape(-1, 1), 1)
    assert exactly(bound(0, state)[0]) >= half + 3000 * rare


def test_a_variable_that_no_generator_involves():
    masses = dict.fromkeys(range(3), (fmpq(2, 3), fmpq(1, 3)))
    found = generator_trial(np.array([(1, 0, 1)]))(masses, 5)
    assert found.lower <= fmpq(1, 9) <= found.upper and float(found.width) < 1e-12


@pytest.mark.parametrize("effort", [1, 2])
def test_states_and_generators_are_dropped_in_one_run(effort, monkeypatch):
    """The generator that is not followed is too unlikely to make up for the states."""
    monkeypatch.setattr(ListTrials, "GENERATORS", 10 // effort)
    rows = [(*x, 0) for x in states((1,) * 5) if sum(x) == 3] + [(0, 0, 0, 0, 0, 1)]
    masses = [[1 - p, p] for p in [fmpq(2, 5)] * 5 + [fmpq(1, 10**6)]]
    truth = expectation([int(sum(x[:5]) >= 3 or x[5]) for x in states((1,) * 6)], masses)
    found = generator_trial(np.array(rows))(dict(enumerate(masses)), effort)
    assert found.lower + fmpq(1, 100) < truth <= found.upper <= 1 and not found.final


@pytest.mark.parametrize(("rows", "chance"), [([], 0), ([(0, 0)], 1), ([(1, 0), (0, 0)], 1)])
def test_the_trial_of_a_constant_needs_no_masses(rows, chance):
    assert generator_trial(np.array(rows, int).reshape(-1, 2))({}, 1) == (chance, chance, True)
