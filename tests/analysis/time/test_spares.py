"""Standby groups, against closed forms, chains and scipy's quadrature."""

import math
import pickle
import re
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import sympy
import sympy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import expm

import algrel as ar

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
a, b, d, s, t = sympy.symbols("a b d s t")
ONE, E = ar.series(1), ar.exponential


def test_closed_forms_in_lowest_terms():
    assert ar.mttf(ONE, ar.standby(E(a), E(b))) == (a + b) / (a * b)
    assert ar.mttf(ONE, ar.standby(E(a), E(a), dormant=d)) == (2 * a + d) / (a * (a + d))
    assert ar.mttf(ONE, ar.standby(E(a), E(b), switch=s)) == (a * s + b) / (a * b)
    assert ar.mttf(ONE, ar.standby(sympy.exp(-a * t), E(a), E(a)), t) == 3 / a
    found = ar.reliability_over_time(ONE, ar.standby(E(a), E(a)), t)
    assert sympy.expand(found - (1 + a * t) * sympy.exp(-a * t)) == 0


def by_a_chain(rates, dormant, switch, times):
    """A state is the unit at work, with the spares that are still alive."""
    spares = range(1, len(rates))
    sets = [tuple(i for i in spares if mask >> i & 1) for mask in range(0, 2 ** len(rates), 2)]
    states = [(unit, alive) for unit in range(len(rates)) for alive in sets]
    matrix = np.zeros((len(states), len(states)))
    for row, (unit, alive) in enumerate(states):
        matrix[row, row] = -rates[unit] - dormant * len(alive)
        for i in alive:
            matrix[row, states.index((unit, tuple(x for x in alive if x != i)))] += dormant
        if alive:
            matrix[row, states.index((alive[0], alive[1:]))] += switch * rates[unit]
    return [expm(matrix * x)[states.index((0, tuple(spares)))].sum() for x in times]


@settings(max_examples=12)
@given(
    st.lists(st.sampled_from([0.5, 1.0, 1.5, 1.0012345]), min_size=2, max_size=3),
    st.sampled_from([0, 0.5]),
    st.sampled_from([1, 0.9]),
)
def test_exact_and_numerical_groups_against_a_chain(rates, dormant, switch):
    times = [0, 0.01, 1, 9]
    expected = by_a_chain(rates, dormant, switch, times)
    for units in (map(E, rates), (scipy.stats.expon(scale=1 / x) for x in rates)):
        law = ar.standby(*units, dormant=dormant, switch=switch)
        assert ar.reliability_over_time(ONE, law, times) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("shape", [0.5, 1.4, 12])
def test_the_stated_error_holds(shape):
    unit, other = scipy.stats.weibull_min(shape, scale=1500), scipy.stats.weibull_min(2, scale=3)
    law = ar.standby(ar.weibull(1500, shape), ar.weibull(3, 2))
    with pytest.warns(ar.AlgrelWarning, match="convolved numerically") as caught:
        found = ar.reliability_over_time(ONE, law, 1400)
    error = float(re.search(r"\S+$", str(caught[0].message))[0])
    expected = quad(lambda u: other.pdf(u) * unit.sf(1400 - u), 0, 30, epsabs=1e-14)[0]
    assert abs(found - expected) < error < 1e-8
    assert ar.mttf(ONE, law) == pytest.approx(unit.mean() + other.mean(), rel=1e-9)


def test_sums_of_random_variables():
    x, y = sympy.stats.Exponential("X", a), sympy.stats.Exponential("Y", b)
    assert ar.mttf(ONE, x + y) == (a + b) / (a * b)
    u, v = sympy.stats.Uniform("U", 0, 1), sympy.stats.Uniform("V", 0, 2)
    found = ar.reliability_over_time(ONE, u + v, [0.5, 1.5, 2.5, 4])
    assert found == pytest.approx([15 / 16, 0.5, 1 / 16, 0], abs=1e-10)


def test_heavy_tails_and_hazards():
    law = ar.standby(scipy.stats.lomax(1.5), scipy.stats.lognorm(2))
    assert ar.mttf(ONE, law) == pytest.approx(2 + math.exp(2), rel=1e-8)
    with pytest.raises(ar.AlgrelError, match="infinite"):
        ar.mttf(ONE, ar.standby(scipy.stats.lomax(0.9), E(1)))
    erlang, times = ar.standby(scipy.stats.expon(), E(1)), np.array([0, 1e-4, 1, 8])
    assert ar.hazard(ONE, erlang, times) == pytest.approx(times / (1 + times), rel=1e-7)
    with pytest.raises(ar.AlgrelError, match="too small for a numerical convolution"):
        ar.hazard(ONE, erlang, 60)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: E(-1), "failure rate must be 0 or more"),
        (lambda: E(float("nan")), "failure rate.*missing"),
        (lambda: E(pd.Series([0.1])), "`map`"),
        (lambda: ar.weibull(0, 1), "scale must be above 0"),
        (lambda: ar.standby(0.001, 0.002), "unit 1.*ar.exponential"),
        (lambda: ar.standby(E(1), pd.Series([E(1), None])), "unit 3"),
        (lambda: ar.standby(E(1), E(1), switch=1.5), "above 1"),
        (lambda: ar.mttf(ONE, ar.standby(ar.weibull(a, 2), E(1))), "must be exponential"),
        (lambda: ONE.reliability(E(1)), "is a law"),
        (lambda: ONE.with_laws(0.001), "ar.exponential"),
        (lambda: ar.mttf(ONE), "carries no laws"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ar.AlgrelError, match=message):
        make()


def test_a_system_carries_its_laws():
    laws = pd.Series({"a": E("0.5"), "b": None, "c": E("0.5")})
    pair = ar.parallel("a", "c").with_laws(laws[["a", "c"]]).named("pair")
    system = ar.series(pair, ar.component("b", "0.9")).with_laws(laws)
    copies = [system.as_cut_system(), system.renamed(str.upper), pickle.loads(pickle.dumps(system))]
    assert [*map(ar.mttf, copies)] == [F(27, 10)] * 3
    assert ar.mttf(system.parts["pair"]) == 3
    assert ar.mttf(system, {"b": 1}) == 3
    assert ar.reliability_over_time(pair, t=2) == ar.reliability_over_time(pair, E(0.5), 2)
    assert ar.expansion(pair, 2, pair.laws) == t**2 / 4
    with pytest.raises(ar.AlgrelError, match="different laws"):
        ar.series(pair, ar.component("a", E(1)))


def test_a_density_with_a_late_pole():
    mild, spare = scipy.stats.weibull_min(0.8, loc=10), scipy.stats.uniform(5, 1)
    assert ar.mttf(ONE, ar.standby(mild, spare)) == pytest.approx(mild.mean() + 5.5, rel=1e-6)
    with pytest.raises(ar.AlgrelError, match="unit 1 of the standby cannot be convolved"):
        ar.mttf(ONE, ar.standby(scipy.stats.weibull_min(0.3, loc=10), spare))


@pytest.mark.parametrize("kind", [TypeError, ValueError])
def test_a_missing_law_or_time_is_an_error_of_both_types(kind):
    for laws, time in ((None, t), (E(1), None)):
        with pytest.raises(kind):
            ar.reliability_over_time(ONE, laws, time)
