import math
from fractions import Fraction as F

import numpy as np
import pytest
import scipy.stats
import sympy
import sympy.stats
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from tests.analysis.test_analysis import working_sets
from tests.oracle import cases, chance

T, RATE = sympy.symbols("t λ", positive=True)
BRIDGE = ar.examples.bridge()


@given(cases(binary=True), st.data())
def test_mttf_and_lifetime_of_exponential_components(case, data):
    works, n = working_sets(case), len(case.tops)
    rates = [F(data.draw(st.integers(1, 6)), 2) for _ in range(n)]

    def remaining(x):  # the mean time in this state, then on to the next
        if not works(x):
            return 0
        after = sum(r * remaining((*x[:i], 0, *x[i + 1 :])) for i, r in enumerate(rates) if x[i])
        return (1 + after) / sum(r * k for r, k in zip(rates, x))

    laws = [sympy.exp(-sympy.Rational(r) * RATE * T) for r in rates]
    assert ar.mttf(case.system, laws, T, case.level) == (
        sympy.oo if works((0,) * n) else remaining((1,) * n) / RATE
    )
    masses = [(-math.expm1(-r), math.exp(-r)) for r in rates]
    frozen = [scipy.stats.expon(scale=float(1 / r)) for r in rates]
    assert ar.reliability_over_time(case.system, frozen, 1.0, case.level) == pytest.approx(
        chance(works, masses)
    )


def test_mttf_in_closed_form():
    a, b = sympy.symbols("a b")
    assert ar.mttf(BRIDGE, sympy.exp(-RATE * T), T) == F(49, 60) / RATE
    assert (
        ar.mttf(BRIDGE.as_cut_system(), sympy.stats.Exponential("X", RATE), T) == F(49, 60) / RATE
    )
    assert ar.mttf(
        ar.parallel(2), [sympy.exp(-a * T), sympy.exp(-b * T)], T
    ) == 1 / a + 1 / b - 1 / (a + b)
    assert ar.mttf(ar.series(1), (1 + a * T) * sympy.exp(-a * T), T) == 2 / a
    assert ar.mttf(ar.series(2), [sympy.exp(-0.001 * T), "1/2"], T) == 500
    stages = ar.tails(2 * sympy.exp(-T) - sympy.exp(-2 * T), sympy.exp(-2 * T))
    assert [ar.mttf(ar.series(1, max_state=2), stages, T, j) for j in (1, 2)] == [F(3, 2), F(1, 2)]
    assert ar.mttf(ar.k_out_of_n(50, 100), sympy.exp(-T), T) == sum(F(1, k) for k in range(50, 101))


@pytest.mark.parametrize(
    ("law", "mean"),
    [
        (sympy.exp(-(T**2)), math.sqrt(math.pi / 2) / 2),
        (sympy.stats.Weibull("W", 10**6, 2), 1e6 * math.sqrt(math.pi / 2) / 2),
        (scipy.stats.uniform(0, 3), 1),
        (scipy.stats.expon(scale=1e-6), 5e-7),
    ],
)
def test_a_numerical_mttf_says_so(law, mean):
    with pytest.warns(ar.AlgrelWarning, match="integrated numerically"):
        assert ar.mttf(ar.series(2), law, T) == pytest.approx(mean, rel=1e-8)


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (1 / (1 + T), "infinite"),
        (sympy.exp(-RATE * T**2), "λ"),
        ((1 + 2 * T) / (2 + 2 * T), "rises"),
        (1 - sympy.exp(-RATE * T), "is 0 at the start"),
        (2 * sympy.exp(-T), "is 2 at the start"),
        (1 - T / 10, "leaves"),
        (0.001, "failure rate"),
        (scipy.stats.geom(0.5), "continuous"),
        (sympy.Function("S")(T), "floats"),
        (sympy.exp(-sympy.Symbol("t")), "assumptions"),
    ],
)
def test_an_mttf_that_cannot_be_had(law, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.mttf(ar.series(1), law, T)


def test_the_hazard_on_a_grid_is_the_symbolic_one():
    grid, law = np.array([1e-9, 0.5, 2, 9]), sympy.exp(-(T**2))
    exact = [
        float(ar.hazard(BRIDGE, law, T).evalf(30, subs={T: sympy.Rational(x)}, maxn=500))
        for x in grid
    ]
    for given_law in (law, scipy.stats.weibull_min(2)):
        assert ar.hazard(BRIDGE, given_law, grid) == pytest.approx(exact, rel=1e-9, abs=0)
