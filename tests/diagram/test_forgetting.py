"""What a trial chooses to keep, and how trials race."""

import numpy as np
import pytest
from flint import fmpq

import algrel as ar
from algrel.diagram.brackets import LONG, Bracket, Race, Tally, between
from algrel.diagram.machines.forgetting import forgetful, heaviest
from algrel.diagram.machines.machine import UNDECIDED, Machine
from algrel.graphs.forgetful_elimination import by_elimination
from algrel.graphs.min_fill import best_orders
from algrel.limits import OutOfTimeError
from algrel.systems.system import raw_system
from tests.known import known, refuse

HALF = fmpq(1, 2)


@pytest.mark.parametrize("scale", ["1", "1e-300", "0"])
@pytest.mark.parametrize("most", [1, 2, 5, 6, 7])
def test_the_heaviest_are_kept(most, scale):
    weights = np.array([3, 9, 1, 5, 7, 2], LONG) * LONG(scale)
    assert sorted(weights[heaviest(weights, most)]) == sorted(weights)[-most:]


@pytest.mark.parametrize("most", [10, 900, 2500])
def test_the_heaviest_of_many_are_kept_however_light(most):
    """numpy sorts a short array whole, wherever it was asked to divide it."""
    ranks = np.random.default_rng(0).permutation(3000)
    weights = (ranks + 1).astype(LONG) * np.finfo(LONG).tiny
    assert (heaviest(weights, most) == (ranks >= 3000 - most)).all()


def copying(ceiling=None):
    """It remembers the first of two variables. The level is reached if both are 1 or above."""

    def step(position, states, branch):
        verdict = np.where(position, (states[0] > 0) & (branch > 0), UNDECIDED)
        return states + branch, verdict

    thresholds = [(0, 1, 2, 3), (0, 1)]
    return forgetful(lambda: Machine([0, 1], thresholds, np.zeros(1, int), step, ceiling=ceiling))


MASSES = {0: [fmpq(k, 10) for k in (4, 1, 3, 2)], 1: [HALF, HALF]}


def ends(bracket):
    return pytest.approx((float(bracket.lower), float(bracket.upper)), abs=1e-13)


@pytest.mark.parametrize(
    ("effort", "bounds"), [(1, (0, 0.6)), (2, (0.15, 0.45)), (3, (0.25, 0.35)), (4, (0.3, 0.3))]
)
def test_the_width_is_the_mass_that_was_dropped(effort, bounds):
    found = copying()(MASSES, effort)
    assert ends(found) == bounds and found.final == (effort == 4)


def test_a_ceiling_says_what_is_worth_keeping_and_what_was_lost():
    trial = copying(lambda masses: lambda position, states: 0.5 * (states[0] > 0))
    assert ends(trial(MASSES, 1)) == (0.15, 0.3)


def test_the_node_budget_limits_what_is_kept():
    s, masses, truth = known("dense")
    graph = raw_system(s).model._connection
    with ar.limits(nodes=0):
        assert ends(copying()(MASSES, 1000)) == (0, 0.6)
    with ar.limits(nodes=400):
        found = by_elimination(graph, best_orders(graph, 9)[0], dict(enumerate(masses)), 1000)
    assert found.lower <= truth <= found.upper and not found.final


def test_a_run_is_final_only_if_it_dropped_nothing():
    tally, finals = Tally(), []
    for masses in ([], [0.25], []):
        tally.drop(np.array(masses, LONG))
        finals.append(tally.bracket().final)
    assert finals == [True, False, False]


def test_brackets_combine():
    a, b = Bracket(fmpq(1, 5), HALF, True), Bracket(fmpq(1, 3), fmpq(3, 4))
    assert a.meet(b) == b.meet(a) == (fmpq(1, 3), HALF, True)
    assert a.complement() == (HALF, fmpq(4, 5), True) and Bracket() == (0, 1, False)
    assert between(a, a._replace(upper=b.upper)) == (fmpq(1, 5), fmpq(3, 4), False)


def runner(k, log, final=False):
    def trial(masses, effort):
        log.append(k)
        return Bracket(HALF - fmpq(k, 20), HALF + fmpq(k, 20), final)

    return trial


def test_the_worse_half_drops_out_when_the_effort_grows():
    log, rounds = [], []
    race = Race([refuse, *(runner(k, log) for k in (5, 2, 4, 1, 3))])
    for effort in (1, 1, 2, 1, 8, 9, 10):
        assert race({}, effort) == (fmpq(9, 20), fmpq(11, 20), False)
        rounds.append("".join(map(str, log)))
        log.clear()
    assert rounds == ["52413", "12345", "123", "123", "12", "1", "1"]


def test_a_race_ends_at_a_final_trial_or_at_the_deadline():
    def late(masses, effort):
        raise OutOfTimeError

    log = []
    assert Race([runner(2, log, final=True), runner(1, log)])({}, 1).final and log == [2]
    assert Race([runner(5, log), late, runner(1, log)])({}, 1) == (fmpq(1, 4), fmpq(3, 4), False)
    assert Race([late])({}, 1) == (0, 1, False) and Race([refuse])({}, 1) == (0, 1, True)
