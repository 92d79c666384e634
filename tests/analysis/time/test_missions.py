"""Phased missions against enumeration, and the importances that involve time or two components."""

import math
import pickle
from fractions import Fraction as F
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import algrel as ar

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
a, b, t = sympy.symbols("a b t")
E = ar.exponential

FLIGHT = """
algrel = 1
[components]
left = { weibull = { scale = 1500, shape = 1.4 } }
right = { weibull = { scale = 1500, shape = 1.4 } }
gear = { weibull = { scale = 4000, shape = 2 } }
navigation = { failure_rate = 2e-4 }
[[phases]]
duration = 0.2
paths = [["left", "right", "gear"]]
[[phases]]
duration = 10
paths = [["left", "navigation"], ["right", "navigation"]]
[[phases]]
duration = 0.3
cuts = [["left"], ["right"], ["gear"]]
"""


def test_the_flight(tmp_path):
    ground, cruise = ar.series("left", "right", "gear"), ar.parallel("left", "right")
    laws = dict.fromkeys(["left", "right"], ar.weibull(1500, 1.4))
    laws |= {"gear": scipy.stats.weibull_min(2, scale=4000), "navigation": E(2e-4)}
    phases = [ground, ar.series(cruise, "navigation"), ground]
    flight = ar.phased(phases, pd.Series([0.2, 10, 0.3]), pd.Series(laws))
    assert round(flight.unreliability(level=3), 6) == 0.003963
    (tmp_path / "flight.toml").write_text(FLIGHT)
    read = ar.load(tmp_path / "flight.toml")
    assert read.unreliability(level=3) == pytest.approx(flight.unreliability(level=3), rel=1e-12)
    for system in (flight, read, flight.as_cut_system()):
        for name in ("m.toml", "m.json"):
            ar.save(system, tmp_path / name)
            assert ar.load(tmp_path / name) == system
    assert pickle.loads(pickle.dumps(flight)) == flight
    assert ar.verify(flight, level=3)


sets = st.lists(st.sets(st.sampled_from("xyz"), min_size=1), min_size=1, max_size=3)
rates = st.sampled_from([0.0012345, 0.3, None])


@settings(max_examples=30)
@given(st.lists(st.tuples(sets, st.booleans()), min_size=1, max_size=3), st.data())
def test_against_enumeration(stated, data):
    kinds = (ar.PathSystem, ar.CutSystem)
    phases = [kinds[is_cut].from_sets([*map(sorted, own)]) for own, is_cut in stated]
    names, count = sorted({x for phase in phases for x in phase.components}), len(phases)
    plan = {x: [0.1, *(data.draw(rates) for _ in phases[1:])] for x in names}
    lengths = [1.5, 0.25, 4][:count]
    mission = ar.phased(phases, lengths, {x: [r and E(r) for r in plan[x]] for x in names})

    def mass(name, k):
        tails = [1, *np.exp(-np.cumsum([(r or 0) * x for r, x in zip(plan[name], lengths)])), 0]
        return tails[k] - tails[k + 1]

    def passes(j, survived):
        own, is_cut = stated[j]
        return is_cut != any(all((survived[x] > j) != is_cut for x in each) for each in own)

    for level in mission.levels:
        states = (dict(zip(names, x)) for x in product(range(count + 1), repeat=len(names)))
        good = [x for x in states if all(passes(j, x) for j in range(level))]
        expected = sum(math.prod(mass(*pair) for pair in x.items()) for x in good)
        assert mission.reliability(level=level) == pytest.approx(expected)
    small = mission.cut_sets(count, max_size=1)
    assert list(small) == [x for x in mission.cut_sets(count, max_size=3) if len(x) < 2]
    assert len(small) == sum(sum(k < count for k in x) < 2 for x in mission.minimal_cuts(count))


def test_symbols_demands_and_laws_by_phase():
    pair = ["x", "y"]
    phases = {"start": ar.parallel(pair), "run": ar.series("x")}
    found = ar.phased(phases, {"run": t, "start": 1}, [dict.fromkeys(pair, E(a)), {"x": E(b)}])
    assert sympy.simplify(found.reliability(level=2) - sympy.exp(-a - b * t)) == 0
    once = ar.phased([ar.series("x")] * 2, [1, 1], {"x": 0.9})
    twice = ar.phased([ar.series("x")] * 2, [1, 1], {"x": [0.9, 0.9]})
    assert [x.reliability(level=2) for x in (once, twice)] == pytest.approx([0.9, 0.81])
    rare = ar.phased([ar.series("x").with_laws(E(1e-20))] * 2, [1, 2])
    assert rare.unreliability(level=2) == pytest.approx(3e-20, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("durations", "laws", "message"),
    [
        ([1], E(1), "2 phases, but 1 duration"),
        ([1, -1], E(1), "duration of phase 2"),
        ([1, None], E(1), "duration of phase 2"),
        ([1, 1], [E(1), E(2)], "for the components or for the phases"),
        ([1, 1], {"x": E(1)}, "no law for component 'y'"),
        ([1, 1], pd.Series({"x": E(1), "y": None}), "'y' needs one law"),
        ([1, 1], [{"x": E(1), "y": E(1)}, {"x": E(1)}], "'y' has no law in phase 2"),
        ([1, 1], ar.repairable(1, 2), "has the repair"),
    ],
)
def test_refusals(durations, laws, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.phased([ar.series("x", "y")] * 2, durations, laws)


def by_orders(system, rates):
    """Each order of failures has the chance that its components fail in turn."""
    shares = [0] * len(rates)
    for order in permutations(range(len(rates))):
        chance = math.prod(rates[i] / sum(rates[j] for j in order[k:]) for k, i in enumerate(order))
        state = [1] * len(rates)
        for i in order:
            state[i] = 0
            if not system.structure(state):
                shares[i] += chance
                break
    return shares


def test_barlow_proschan():
    bridge, own = ar.examples.bridge(), [F(1), F(2), F("0.0012345"), F(1, 2), F(3)]
    expected = by_orders(bridge, own)
    for system in (bridge, bridge.as_cut_system()):
        assert [*ar.barlow_proschan(system, [*map(E, own)]).values()] == expected
    laws = [scipy.stats.weibull_min(0.7, scale=float(x) ** (-1 / 0.7)) for x in own]
    assert [*ar.barlow_proschan(bridge, laws).values()] == pytest.approx(expected, abs=1e-9)
    alike = ar.barlow_proschan(bridge, scipy.stats.lognorm(1))
    assert [*alike.values()] == by_orders(bridge, [F(1)] * 5)
    found = ar.barlow_proschan(ar.series("x", "y"), [sympy.exp(-a * t), E(b)], t)
    assert found == {"x": a / (a + b), "y": b / (a + b)}
    # In parallel, x is last by the time 1 with the integral of exp(-u) (1 - exp(-2 u)).
    early = ar.barlow_proschan(ar.parallel("x", "y"), [E(1), E(2)], 1)["x"]
    lost = [-math.expm1(-k) for k in (1, 2, 3)]
    assert early == pytest.approx((lost[0] - lost[2] / 3) / (lost[0] * lost[1]))


def test_joint_importance_is_the_second_derivative():
    bridge, p = ar.examples.bridge(), sympy.symbols("p:5")
    names, formula = bridge.components, bridge.reliability(p)
    point = [0.9, 0.0012345, 1 - 1e-9, 0.5, 0.7]
    for i, j in permutations(range(5), 2):
        slope = formula.diff(p[i], p[j]).expand()
        assert ar.joint_importance(bridge, p, names[i], names[j]) == slope
        value = float(slope.subs(zip(p, map(sympy.Rational, map(str, point)))))
        dual = bridge.with_probabilities(pd.Series(point).tolist()).as_cut_system()
        assert ar.joint_importance(dual, None, names[i], names[j]) == pytest.approx(value)
    swept = ar.joint_importance(ar.series(3), ar.working(np.array([0.2, 0.7])), "x1", "x2")
    assert swept == pytest.approx([0.2, 0.7])
    steps = ar.PathSystem([(2, 1)], (2, 2))
    assert ar.joint_importance(steps, ar.tails("0.9", "0.5"), "x1", "x2") == ((0, 0), (1, 0))
    with pytest.raises(ar.AlgrelError, match="two components"):
        ar.joint_importance(steps, None, "x1", "x1")
