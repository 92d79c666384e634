"""Closed forms and sympy's distribution functions are checked before anyone sees them."""

import math
from fractions import Fraction as F
from importlib import import_module
from itertools import pairwise

import numpy as np
import pytest
import scipy.integrate
import scipy.stats
import sympy
import sympy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Heaviside, Max, Min, Piecewise, Rational, exp
from sympy.stats.crv_types import GammaDistribution

import algrel as ar

T, A, B, K = sympy.symbols("t a b k")
ONE, TWO = ar.series(1), ar.series(2)
MTTF = import_module("algrel.analysis.time.mttf")
numerical = pytest.mark.filterwarnings("ignore:.*integrated numerically:algrel.AlgrelWarning")
pytestmark = pytest.mark.filterwarnings("error:.*not checked:algrel.AlgrelWarning")


@pytest.mark.parametrize(
    ("laws", "mean"),
    [
        ([Max(0, 1 - T**2)], F(2, 3)),
        ([Max(0, 1 - (T / 10) ** 2), Max(0, 1 - T / 15)], 5),
        ([Heaviside(4 - T**2)], 2),
        ([Piecewise((1 - T**2 / 2, T**2 < 1), (0, True))], F(5, 6)),
        ([Max(0, 1 - T - T**2)], (5 * sympy.sqrt(5) - 7) / 12),
        ([Max(0, 1 - (T / A) ** 2)], 2 * A / 3),
        ([Min(1, (A / T) ** 3)], 3 * A / 2),
        ([Min(1, A / T)], sympy.oo),
        ([exp(-A * Max(T - B, 0))], B + 1 / A),
        ([sympy.stats.Beta("X", 2, 2)] * 2, F(13, 35)),
        ([sympy.stats.Uniform("U", A, B)], (A + B) / 2),
    ],
)
def test_breaks_that_are_not_linear(laws, mean):
    found = ar.mttf(ar.series(len(laws)), laws, T)
    assert found == mean or sympy.simplify(found - mean) == 0


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        (Min(1, (10 / T) ** 3), 15),
        (Max(0, 1 - sympy.sqrt(T)), 1 / 3),
        (Max(0, 2 * exp(-T) - 1), 1 - math.log(2)),
        (Piecewise((sympy.cos(T), sympy.pi / 2 > T), (0, True)), 1),
    ],
)
def test_breaks_that_are_found_numerically(law, mean):
    with pytest.warns(ar.AlgrelWarning, match="integrated numerically"):
        assert ar.mttf(ONE, law, T) == pytest.approx(mean, rel=1e-11)
    assert ar.reliability_over_time(ONE, law, 0) == 1


@numerical
def test_a_bounded_law_beside_an_exponential():
    def mean(end):
        return ar.mttf(TWO, [sympy.stats.PowerFunction("P", 2, 0, end), exp(-T)], T)

    assert mean(A).subs(A, 1).expand() == 4 / sympy.E - 1
    assert mean(1) == pytest.approx(4 / math.e - 1)


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (sympy.stats.Beta("X", 2, 2), scipy.stats.beta(2, 2)),
        (3 * sympy.stats.Beta("X", 2, 3) + 1, scipy.stats.beta(2, 3, 1, 3)),
        (sympy.stats.PowerFunction("X", 2, 1, 3), scipy.stats.powerlaw(2, 1, 2)),
        (sympy.stats.BoundedPareto("X", 2, 1, 4), scipy.stats.truncpareto(2, 4)),
        (sympy.stats.Reciprocal("X", 0.7, 3.1), scipy.stats.loguniform(0.7, 3.1)),
        (sympy.stats.ContinuousRV(A, 2 * A, sympy.Interval(0, 1)), scipy.stats.powerlaw(2)),
        (sympy.stats.Normal("X", 10**6, 0.0012345), scipy.stats.norm(10**6, 0.0012345)),
        (sympy.stats.Gamma("X", 0.012345, 7), scipy.stats.gamma(0.012345, scale=7)),
    ],
)
def test_a_law_holds_on_both_sides_of_its_support(law, twin):
    times = [0, 0.3, 0.9, 1.2, 2.5, 3.9, 7, 1e9]
    assert ar.reliability_over_time(ONE, law, times) == pytest.approx(twin.sf(times), abs=1e-12)
    at_last = ar.reliability_over_time(ONE, law, T).subs(T, 7)
    assert float(at_last) == pytest.approx(twin.sf(7), abs=1e-12)


def test_a_very_long_tail_is_not_refused():
    found = ar.reliability_over_time(ONE, sympy.stats.LogCauchy("X", 2, 3), 5)
    assert found == pytest.approx(scipy.stats.cauchy(2, 3).sf(math.log(5)))


@pytest.mark.parametrize(
    "slip", [lambda cdf: cdf**2, lambda cdf: cdf * Rational(1001, 1000), lambda cdf: 1 - cdf]
)
@pytest.mark.parametrize("scale", [2, 0.0012345, sympy.Symbol("s", positive=True)])
def test_a_wrong_distribution_function_is_refused(slip, scale, monkeypatch):
    right = GammaDistribution._cdf
    monkeypatch.setattr(GammaDistribution, "_cdf", lambda self, x: slip(right(self, x)))
    with pytest.raises(ar.AlgrelError, match="contradicts its density"):
        ar.reliability_over_time(ONE, sympy.stats.Gamma("X", 3, scale), T)


def test_a_function_of_a_variable_is_held_against_draws(monkeypatch):
    law = A * sympy.stats.Exponential("X", 2)
    assert ar.reliability_over_time(ONE, law, T).subs({A: 4, T: 6}) == exp(-3)
    monkeypatch.setattr("algrel.analysis.time.random_variables._by_sympy", lambda _, t: exp(-t / A))
    with pytest.raises(ar.AlgrelError, match="contradicts the densities of its parts"):
        ar.reliability_over_time(ONE, law, T)


@pytest.mark.parametrize(
    "slip", [lambda x: x * Rational(1001, 1000), lambda x: 0 * x, lambda x: -x]
)
@pytest.mark.parametrize("moment", [1, 3])
def test_a_wrong_closed_form_is_never_returned(slip, moment, monkeypatch):
    right = MTTF._closed_form
    monkeypatch.setattr(MTTF, "_closed_form", lambda *given: slip(right(*given)))
    with pytest.warns(ar.AlgrelWarning, match="numerically, since the closed form gives"):
        found = ar.mttf(TWO, exp(-T), T, moment=moment)
    assert found == pytest.approx(math.factorial(moment) / 2**moment)
    for law in (exp(-A * T), exp(-((T / A) ** K)), sympy.stats.Uniform("U", A, B)):
        with pytest.raises(ar.AlgrelError, match=r"a numerical integral .* at a = "):
            ar.mttf(TWO, law, T, moment=moment)


def test_both_points_count_and_so_does_infinity(monkeypatch):
    for wrong in (1 / Min(A, 1), sympy.oo):
        monkeypatch.setattr(MTTF, "_closed_form", lambda *_, wrong=wrong: wrong)
        with pytest.raises(ar.AlgrelError, match="cannot be trusted"):
            ar.mttf(ONE, exp(-A * T), T)


def test_right_closed_forms_pass_without_the_careful_integral(monkeypatch):
    monkeypatch.setattr(MTTF, "lifetime_moment", lambda *_: pytest.fail("it was needed"))
    assert ar.mttf(ONE, K * exp(-A * T) + (1 - K) * exp(-B * T), T) == K / A + 1 / B - K / B
    assert ar.mttf(ONE, exp((B - A) * T), T) == 1 / (A - B)
    assert ar.mttf(ONE, exp(-T / 10**6), T, moment=100) == math.factorial(100) * 10**600
    assert ar.mttf(ONE, (exp(-T / 10**9) + exp(-T * 10**9)) / 2, T) == F(10**18 + 1, 2 * 10**9)
    assert ar.mttf(ar.parallel(2), [exp(-A * T), "1/2"], T) == sympy.oo
    assert ar.mttf(TWO, [exp(-A * T), 0], T) == 0
    falling = sympy.Symbol("c", negative=True)
    assert ar.mttf(ONE, exp(falling * T), T) == -1 / falling
    states = ar.tails(exp(-B * T), exp(-A * T))
    assert ar.mttf(ar.series(2, max_state=2), states, T, 2) == 1 / (2 * A)


def test_a_closed_form_that_cannot_be_checked_says_so():
    with pytest.warns(ar.AlgrelWarning, match="not checked"):
        assert ar.mttf(ONE, sympy.Function("f")(A) * exp(-T), T) == sympy.Function("f")(A)


def tenths(low, high):
    return st.integers(low, high).map(lambda n: Rational(n, 10))


@st.composite
def bounded_laws(draw):
    """A law, the same in plain floats, and the times at which it breaks."""
    start, width, n = draw(tenths(0, 20)), draw(tenths(1, 30)), draw(st.integers(1, 3))
    a, w, end = float(start), float(width), start + width
    choices = [
        (lambda: Max(0, 1 - (T / end) ** n), lambda t: max(0, 1 - (t / (a + w)) ** n)),
        (lambda: Min(1, (end / T) ** (n + 3)), lambda t: min(1, ((a + w) / t) ** (n + 3))),
        (lambda: Max(0, Min(1, (end - T) / width)), scipy.stats.uniform(a, w).sf),
        (lambda: exp(-n * Max(T - start, 0)), lambda t: math.exp(-n * max(t - a, 0))),
        (lambda: Heaviside(end**2 - T**2) / n, lambda t: (t < a + w) / n),
        (lambda: width * sympy.stats.Beta("X", n, 2) + start, scipy.stats.beta(n, 2, a, w).sf),
        (lambda: sympy.stats.PowerFunction("X", n, start, end), scipy.stats.powerlaw(n, a, w).sf),
    ]
    make, twin = draw(st.sampled_from(choices))
    return make(), twin, [a, a + w]


@numerical
@settings(max_examples=settings().max_examples * 2 // 3)
@given(st.lists(bounded_laws(), min_size=1, max_size=3), st.data())
def test_piecewise_and_bounded_laws_against_an_integral(drawn, data):
    laws, twins, breaks = zip(*drawn)
    k, moment = data.draw(st.integers(1, len(laws))), data.draw(st.integers(1, 2))

    def integrand(t):
        working = np.ones(1)  # the distribution of how many work
        for twin in twins:
            working = np.convolve(working, [1 - twin(t), twin(t)])
        return moment * t ** (moment - 1) * working[k:].sum()

    edges = [*sorted({0, *(x for pair in breaks for x in pair)}), np.inf]
    true = sum(scipy.integrate.quad(integrand, a, b)[0] for a, b in pairwise(edges))
    found = ar.mttf(ar.k_out_of_n(k, len(laws)), list(laws), T, moment=moment)
    assert float(found) == pytest.approx(true, rel=1e-7)
