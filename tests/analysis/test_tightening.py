"""The way from trials and balls to an enclosure, on a clock that the tests move."""

import math
import random
import sys
import warnings
from contextlib import nullcontext
from fractions import Fraction as F
from itertools import count
from types import SimpleNamespace

import pytest
from flint import arb, fmpq

import algrel as ar
from algrel.analysis.tightening import Tightening, digits_of
from algrel.diagram.brackets import Bracket
from algrel.limits import progress, time_left, within
from algrel.probability.values import Kind
from algrel.systems.raw import RawSystem
from algrel.systems.system import raw_system
from tests.floats import plain_doubles
from tests.known import SYSTEMS, forget_early, fraction, known, refuse

THIRD = fmpq(1, 3)
either_width = pytest.mark.parametrize("floats", [nullcontext, plain_doubles])


def set_clock(monkeypatch, monotonic):
    for name in ("limits", "analysis.tightening", "graphs.vertex_order"):
        clock = SimpleNamespace(monotonic=monotonic)
        monkeypatch.setattr(sys.modules[f"algrel.{name}"], "time", clock)


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It stands still, unless a test moves it."""
    clock = SimpleNamespace(now=100.0)
    set_clock(monkeypatch, lambda: clock.now)
    return clock


@pytest.fixture
def only_trials(monkeypatch):
    forget_early(monkeypatch)
    monkeypatch.setattr(RawSystem, "probability", refuse)


def enclosed(name, rarity=1, **options):
    """The enclosure of the chance of level 1, and that chance."""
    s, masses, truth = known(name, rarity)
    quantity = "unreliability" if isinstance(s, ar.CutSystem) else "reliability"
    p = [ar.pmf(*map(fraction, row)) for row in masses]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ar.AlgrelWarning)
        return ar.enclose(s, p, 1, quantity, **options), fraction(truth)


@pytest.mark.parametrize("name", ["failing vertices", "directed", "paths", "fault tree", "dual"])
def test_a_deadline_at_any_moment_leaves_the_truth_inside(name, only_trials, monkeypatch):
    set_clock(monkeypatch, count().__next__)  # each look at the clock takes a second
    for seconds in range(1, 200):
        found, truth = enclosed(name, digits=9, seconds=seconds)
        assert found.lower <= truth <= found.upper
        if found.digits >= 9:
            break
    assert seconds > 10 and found.digits >= 9


@either_width
@pytest.mark.parametrize("name", SYSTEMS)
def test_more_digits_are_asked_than_the_floats_have(name, floats, only_trials):
    with floats():
        found, truth = enclosed(name, fmpq(1, 1000), digits=40)
    assert found.lower < truth < found.upper and 12 <= found.digits < 40


def test_a_value_too_small_for_doubles_is_not_taken_for_zero(only_trials):
    with plain_doubles():
        found, truth = enclosed("wheel", fmpq(1, 10**100))
    assert found.lower == 0 < truth < found.upper < 1e-300


@pytest.mark.parametrize("digits", [0, 6, 60, 600])
def test_a_ball_keeps_its_radius(digits):
    truth = sum(F(math.comb(60, k) * 2 ** (60 - k), 3**60) for k in range(30, 61))
    with ar.limits(terms=0):  # no room for fractions
        found = ar.enclose(ar.k_out_of_n(30, 60), "1/3", digits=digits)
    assert found.lower < truth < found.upper and found.digits >= max(digits, 18)


def tightening(trial=None, exact=None, digits=6, **options):
    table = raw_system(ar.series(2)).table("1/2")
    return Tightening(table, exact, (lambda: trial) if trial else refuse, digits, **options)


def test_both_ends_of_a_ball_are_kept():
    found = tightening(exact=lambda table: arb(0.5, 2**-30)).run()
    assert found.lower <= fmpq(2**29 - 1, 2**30) and fmpq(2**29 + 1, 2**30) <= found.upper
    assert digits_of(found) == 8


def test_bounds_are_shortened_outwards():
    rng = random.Random(0)
    for _ in range(50):
        lower = fmpq(rng.randrange(1, 3**40), 3**41)
        given = Bracket(lower, lower + fmpq(1, 7 ** rng.randint(1, 60)), final=True)
        found = tightening(lambda masses, effort, given=given: given).run()
        assert found.lower <= given.lower and given.upper <= found.upper
        assert found.width < given.width * fmpq(1001, 1000)
        assert all(x.q < 10**6 / given.width for x in found[:2])


def test_digits_are_counted_exactly_where_logarithms_cannot_tell():
    lower, hair = fmpq(1, 7000), fmpq(1, 3**1000)
    for digits in [*range(-3, 60), 400]:
        upper = lower + lower / fmpq(10) ** digits
        found = [digits_of(Bracket(lower, upper + x)) for x in (-hair, 0, hair)]
        assert found == [digits, digits, digits - 1]


def test_the_digits_of_a_point_and_of_a_bound_at_zero():
    zero = fmpq(0)
    ends = [(THIRD, THIRD), (zero, zero), (zero, THIRD)]
    assert [digits_of(Bracket(*x)) for x in ends] == [math.inf, math.inf, -math.inf]


class Narrowing:
    """A trial whose width is effort^-power, and which takes `pace` seconds for a unit of effort."""

    def __init__(self, clock, truth=THIRD, power=2, pace=0.0):
        self.clock, self.truth, self.power, self.pace, self.efforts = clock, truth, power, pace, []

    def __call__(self, masses, effort):
        assert len(self.efforts) < 30
        self.efforts.append(effort)
        self.clock.now += self.pace * effort
        progress("", 0)
        half = fmpq(1, 2 * effort**self.power)
        return Bracket(max(self.truth - half, fmpq(0)), min(self.truth + half, fmpq(1)))


@pytest.mark.parametrize("digits", [1, 5, 7, 9, 11])
def test_the_effort_rises_to_little_more_than_the_digits_need(clock, digits):
    trial = Narrowing(clock)
    found = tightening(trial, digits=digits).run()
    assert found.lower < THIRD < found.upper and digits_of(found) >= digits
    needed = math.sqrt(3 * 10**digits)
    assert trial.efforts[-2:][0] < max(needed, 17) and sum(trial.efforts) < 6 * needed


@pytest.mark.parametrize(("power", "digits"), [(1, 3), (2, 7), (3, 10), (4, 14)])
def test_the_last_effort_is_foreseen_from_the_race(clock, power, digits):
    trial = Narrowing(clock, power=power)
    tightening(trial, digits=digits).run()
    needed = (3 * 10**digits) ** (1 / power)
    assert trial.efforts[-2] < needed < trial.efforts[-1] < 2 * needed
    assert trial.efforts[-3] < 1000


def test_a_width_that_does_not_fall_is_tried_up_to_the_budget():
    given = Bracket(fmpq(1, 4), fmpq(1, 2))
    work = tightening(lambda masses, effort: given)
    assert not work.exhausted and work.run() == given and work.exhausted


def test_an_exact_route_that_never_ends_leaves_time_for_the_trials(clock):
    def endless(table):
        clock.now += time_left() + 0.001
        progress("", 0)

    with within(3):
        found = tightening(Narrowing(clock, pace=0.01), endless, digits=3).run()
    assert found.lower < THIRD < found.upper and digits_of(found) >= 3


def test_only_the_side_that_was_asked_needs_its_digits(clock):
    found = tightening(Narrowing(clock, fmpq(2999, 3000))).run()
    assert digits_of(found.complement()) < 6 <= digits_of(found)


@pytest.mark.parametrize("truth", [fmpq(1, 3000), fmpq(2999, 3000)], ids=str)
def test_both_sides_get_their_digits(clock, truth):
    found = tightening(Narrowing(clock, truth), both=True).run()
    assert found.lower < truth < found.upper
    assert found.width * 10**6 <= min(truth, 1 - truth)


@pytest.mark.parametrize("truth", [THIRD, fmpq(0)], ids=str)
def test_the_effort_stops_at_the_budget(clock, truth):
    trial = Narrowing(clock, truth)
    work = tightening(trial, digits=30)
    with ar.limits(nodes=16 * 50_000):
        found = work.run()
    assert found.lower <= truth < found.upper and work.exhausted and not work.done
    assert trial.efforts == sorted(set(trial.efforts)) and trial.efforts[-1] == 50_000


def test_no_run_is_begun_that_the_deadline_would_cut_short(clock):
    work = tightening(Narrowing(clock, pace=1e-3), digits=30)
    with within(60):
        found = work.run()
    assert 130 < clock.now < 160 and not work.exhausted and found.lower < THIRD < found.upper


def test_a_trial_that_is_refused_proves_nothing():
    work = tightening(exact=refuse)
    assert work.run()[:2] == (0, 1) and work.exhausted and not work.done


@pytest.mark.parametrize("pace", [0, 1e-3])
def test_an_exact_route_gets_more_room_after_slow_or_useless_trials(clock, pace):
    trial, kinds = Narrowing(clock, pace=pace), []

    def exact(table):
        kinds.append(table.kind)
        with ar.limits() as budgets:
            return arb(THIRD) if budgets.nodes > 5_000_000 else refuse()

    found = tightening(trial, exact, digits=30).run()
    assert found.lower < THIRD < found.upper and digits_of(found) >= 30
    assert kinds == [Kind.FMPQ, Kind.BALL, Kind.BALL]
    assert (trial.efforts[-1] < 100_000) == bool(pace)
