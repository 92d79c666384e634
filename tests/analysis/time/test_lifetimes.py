import math
from fractions import Fraction as F
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import scipy.integrate
import scipy.stats
import sympy
import sympy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import algrel as ar
from tests.analysis.test_analysis import working_sets
from tests.oracle import cases, chance

T, RATE = sympy.symbols("t λ", positive=True)
BRIDGE = ar.examples.bridge()
BINOMIAL = getattr(scipy.stats, "Binomial", None)  # since scipy 1.16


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
        (sympy.exp(-RATE * T**2 - T), "λ"),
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


ONE = ar.series(1)
decimals = st.integers(10**4, 10**7).map(lambda n: n / 10**6)  # such as 1.234567
scales = st.tuples(decimals, st.integers(-6, 6)).map(lambda x: float(f"{x[0]}e{x[1]}"))
shapes = st.integers(300_000, 6_000_000).map(lambda n: n / 10**6)


def numerical_mttf(*arguments, **options):
    """The value, and the error that is stated for it."""
    with pytest.warns(ar.AlgrelWarning, match="integrated numerically") as notes:
        value = ar.mttf(*arguments, **options)
    return value, float(str(notes[-1].message).split()[-1])


def assert_honest(found, truth, digits=9):
    value, error = found
    assert abs(value - truth) <= error <= 10.0**-digits * truth


@pytest.mark.parametrize(
    ("law", "value", "mean"),
    [
        (sympy.exp(-0.0012345 * T), 0.539426, 1 / 0.0012345),
        (sympy.exp(-T / 8760.0), 0.944521, 8760),
        (sympy.exp(-((T / 1000) ** 1.5)), 0.702189, 1000 * math.gamma(5 / 3)),
        (sympy.stats.Weibull("W", 1000, 1.5), 0.702189, 1000 * math.gamma(5 / 3)),
    ],
)
@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
def test_decimal_parameters(law, value, mean):
    assert ar.reliability_over_time(ONE, law, 500) == pytest.approx(value, abs=5e-7)
    assert float(ar.reliability_over_time(ONE, law, T).subs(T, 500)) == pytest.approx(
        value, abs=5e-7
    )
    assert float(ar.mttf(ONE, law, T)) == pytest.approx(mean, rel=1e-11)
    assert ar.hazard(ONE, law, 500) == pytest.approx(float(ar.hazard(ONE, law, T).subs(T, 500)))


def test_a_decimal_shape_is_the_fraction():
    decimal, exact = (sympy.stats.Weibull("W", 1000, k) for k in (1.5, sympy.Rational(3, 2)))
    assert ar.reliability_over_time(ONE, decimal, T) == ar.reliability_over_time(ONE, exact, T)


@settings(max_examples=25)
@given(scales, shapes, st.sampled_from(["expression", "variable", "scipy"]))
def test_weibull_laws_against_their_closed_forms(scale, shape, form):
    law = {
        "expression": sympy.exp(-((T / scale) ** shape)),
        "variable": sympy.stats.Weibull("W", scale, shape),
        "scipy": scipy.stats.weibull_min(shape, scale=scale),
    }[form]
    ages = np.array([1e-12, 0.01, 0.7, 1.3])
    failed, rate = -np.expm1(-(ages**shape)), shape / scale * ages ** (shape - 1)
    pair, times = ar.parallel(2), scale * ages
    assert ar.reliability_over_time(pair, law, times) == pytest.approx(1 - failed**2, rel=1e-12)
    # The hazard of a pair is in proportion to the chance of an early failure.
    hazard = 2 * failed * rate / (1 + failed)
    assert ar.hazard(pair, law, times) == pytest.approx(hazard, rel=1e-11, abs=0)
    mean = scale * math.gamma(1 + 1 / shape) * (2 - 2 ** (-1 / shape))
    assert_honest(numerical_mttf(pair, law, T), mean)
    if form != "scipy":
        curve = ar.reliability_over_time(pair, law, T).evalf(subs={T: times[2]})
        assert float(curve) == pytest.approx(1 - failed[2] ** 2)


@settings(max_examples=2)
@given(scales, shapes)
@pytest.mark.parametrize(
    ("make", "twin"),
    [
        (lambda s, k: sympy.stats.Gamma("G", k, s), lambda s, k: scipy.stats.gamma(k, scale=s)),
        (lambda s, k: (1 + T / s) ** -(k + 1), lambda s, k: scipy.stats.lomax(k + 1, scale=s)),
        (
            lambda s, k: sympy.stats.LogNormal("L", math.log(s), k / 3),
            lambda s, k: scipy.stats.lognorm(k / 3, scale=s),
        ),
        (
            lambda s, k: s * sympy.stats.Beta("B", k, 2.5),
            lambda s, k: scipy.stats.beta(k, 2.5, scale=s),
        ),
        (
            lambda s, k: sympy.exp(-k * (sympy.exp(T / s) - 1), evaluate=False),
            lambda s, k: scipy.stats.gompertz(k, scale=s),
        ),
    ],
)
def test_other_laws_against_scipy(make, twin, scale, shape):
    law, known = make(scale, shape), twin(scale, shape)
    times = known.ppf([1e-9, 0.01, 0.5, 0.99])
    hazard = 2 * known.cdf(times) * known.pdf(times) / (1 - known.cdf(times) ** 2)
    assert ar.hazard(ar.parallel(2), law, times) == pytest.approx(hazard, rel=1e-8, abs=0)
    assert numerical_mttf(ONE, law, T)[0] == pytest.approx(known.mean(), rel=1e-7)


@pytest.mark.parametrize(
    ("make", "twin"),
    [
        (lambda: sympy.stats.BetaPrime("X", 1.7, 2.3), scipy.stats.betaprime(1.7, 2.3)),
        (
            lambda: sympy.stats.BoundedPareto("X", 1.7, 0.5, 4),
            scipy.stats.truncpareto(1.7, 8, 0, 0.5),
        ),
        (lambda: sympy.stats.Chi("X", 3), scipy.stats.chi(3)),
        (lambda: sympy.stats.PowerFunction("X", 1.7, 0.5, 4), scipy.stats.powerlaw(1.7, 0.5, 3.5)),
        (
            lambda: sympy.stats.Pareto("X", 0.87654, 1.234567),
            scipy.stats.pareto(1.234567, 0, 0.87654),
        ),
        (lambda: sympy.stats.Triangular("X", 0.5, 4.5, 1.5), scipy.stats.triang(0.25, 0.5, 4)),
        (lambda: sympy.stats.Exponential("X", 0.8) + 0.5, scipy.stats.expon(0.5, 1.25)),
        (lambda: sympy.stats.Normal("X", 2.5, 0.7), scipy.stats.norm(2.5, 0.7)),
    ],
)
def test_random_variables_against_scipy(make, twin):
    times = [0, 0.3, 1, 2.5, 7]
    assert ar.reliability_over_time(ONE, make(), times) == pytest.approx(twin.sf(times), rel=1e-9)


@pytest.mark.parametrize("name", ["Benini", "ShiftedGompertz"])
def test_random_variables_against_their_densities(name):
    law = getattr(sympy.stats, name)("X", *(1.3, 0.7, 0.9)[: 3 if name == "Benini" else 2])
    density = sympy.lambdify(T, sympy.stats.density(law)(T))
    above = scipy.integrate.quad(density, 2, np.inf)[0]
    assert ar.reliability_over_time(ONE, law, 2) == pytest.approx(above, rel=1e-7)


def test_early_failures_keep_their_digits_whatever_cancels():
    erlang = (1 + 0.0012345 * T) * sympy.exp(-0.0012345 * T)
    known, t = scipy.stats.gamma(2, scale=1 / 0.0012345), 1e-25
    assert ar.hazard(ar.parallel(2), erlang, t) == pytest.approx(
        2 * known.cdf(t) * known.pdf(t), rel=1e-12, abs=0
    )
    stages = ar.tails(sympy.exp(-T), sympy.exp(-2 * T))
    assert ar.hazard(ar.parallel(2, max_state=2), stages, t, 1) == pytest.approx(
        2 * t, rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    ("system", "laws", "mean"),
    [
        (ONE, scipy.stats.uniform(1095.5, 0.5), 1095.75),
        (ar.parallel(2), [scipy.stats.uniform(0, 1), scipy.stats.uniform(0, 2)], 13 / 12),
        (ONE, scipy.stats.invgauss(0.5), 0.5),
        (ONE, scipy.stats.lomax(1.2), 5),
        (ONE, scipy.stats.pareto(1.01), 101),
        (ONE, scipy.stats.triang(0.001, 3, 700), 3 + 700 * 1.001 / 3),
        (ONE, scipy.stats.weibull_min(0.5, loc=1000), 1002),
        (ONE, scipy.stats.lognorm(4), math.exp(8)),
        (ONE, scipy.stats.Normal(mu=1e6, sigma=0.01), 1e6),
        (ONE, scipy.stats.rv_histogram(([1, 0, 3], [0, 1, 50, 51]), density=False), 38),
        (ONE, sympy.Piecewise((sympy.exp(-T), T < 7.25), (0, True)), -math.expm1(-7.25)),
        (ar.k_out_of_n(250, 500), scipy.stats.expon(), sum(1 / k for k in range(250, 501))),
    ],
)
def test_the_stated_error_is_honest(system, laws, mean):
    assert_honest(numerical_mttf(system, laws, T), mean, digits=8)


@settings(max_examples=20)
@given(st.lists(st.tuples(scales, scales), min_size=2, max_size=2))
def test_uniform_laws_against_the_exact_integral(pairs):
    def failed(t):
        return math.prod(min(max((t - F(a)) / F(w), 0), 1) for a, w in pairs)

    ends = sorted({F(0), *(F(a) + F(w) * k for a, w in pairs for k in (0, 1))})
    simpson = (
        (b - a) * (6 - failed(a) - 4 * failed((a + b) / 2) - failed(b)) / 6
        for a, b in pairwise(ends)
    )
    laws = [scipy.stats.uniform(a, w) for a, w in pairs]
    assert_honest(numerical_mttf(ar.parallel(2), laws), float(sum(simpson)))


@pytest.mark.parametrize("n", [14, 60])
def test_many_distinct_rates_are_not_expanded(n):
    rates = [round(0.001 + 0.0012345 * math.sqrt(i), 9) for i in range(n)]
    survival = lambda t: 1 - math.prod(-math.expm1(-r * t) for r in rates)  # noqa: E731
    known = scipy.integrate.quad(survival, 0, 1e5, points=[1e3, 1e4], epsrel=1e-12)[0]
    value, _ = numerical_mttf(ar.parallel(n), [sympy.exp(-r * T) for r in rates], T)
    assert value == pytest.approx(known, rel=1e-10)


def test_a_few_decimal_rates_stay_exact():
    a, b = F("0.0012345"), F("0.000987")
    laws = pd.Series({"x2": sympy.exp(-0.000987 * T), "x1": sympy.exp(-0.0012345 * T)})
    assert ar.mttf(ar.parallel(2), laws, T) == 1 / a + 1 / b - 1 / (a + b)


@pytest.mark.parametrize(
    ("laws", "message"),
    [
        ([sympy.exp(-T), sympy.Symbol("p")], "symbols p, t"),
        *([(BINOMIAL(n=10, p=0.5), "Binomial is a discrete")] if BINOMIAL else []),
        (scipy.stats.poisson(3), "poisson is a discrete"),
        (scipy.stats.weibull_min, "weibull_min needs its parameters"),
        (scipy.stats.weibull_min(-1), "outside their range"),
        (scipy.stats.expon(scale=[1, 2]), "not one continuous"),
        (lambda t: 1, "Python function"),
        ([sympy.exp(-T), math.nan], "'x2'.*missing"),
    ],
)
def test_laws_that_are_refused_by_name(laws, message):
    for ask in (ar.reliability_over_time, ar.hazard):
        with pytest.raises(ar.AlgrelError, match=message):
            ask(ar.series(2), laws, [0.5, 1])
    with pytest.raises(ar.AlgrelError):
        ar.mttf(ar.series(2), laws)


def test_a_law_that_grows_has_no_mttf():
    for rate in (sympy.Symbol("r"), RATE):
        with pytest.raises(ar.AlgrelError, match="does not decay"):
            ar.mttf(ONE, sympy.exp(rate * T), T)


@pytest.mark.parametrize(("shape", "limit"), [(0.5, 1), (0.45, math.inf), (0.55, 0), (2, 0)])
def test_the_hazard_at_the_start_is_its_limit(shape, limit):
    for law in (scipy.stats.weibull_min(shape), sympy.exp(-(T**shape))):
        assert ar.hazard(ar.parallel(2), law, 0) == pytest.approx(limit, rel=1e-10, abs=0)


SHAPE, LOW, HIGH = sympy.symbols("k a b")


@pytest.mark.parametrize("moment", [1, 2, 3])
@pytest.mark.parametrize(
    ("laws", "twins"),
    [
        (sympy.exp(-((T / LOW) ** SHAPE)), scipy.stats.weibull_min(1.7, scale=1.25)),
        (sympy.exp(-LOW * T**1.5), scipy.stats.weibull_min(1.5, scale=1.25 ** (-1 / 1.5))),
        (
            [sympy.exp(-((T / x) ** SHAPE)) for x in (LOW, HIGH, 2, 0.0012345, LOW)],
            [scipy.stats.weibull_min(1.7, scale=x) for x in (1.25, 3.5, 2, 0.0012345, 1.25)],
        ),
        (
            sympy.stats.Weibull("W", 8 * LOW, sympy.Rational(3, 2)),
            scipy.stats.weibull_min(1.5, scale=10),
        ),
        (sympy.stats.Uniform("U", LOW, HIGH), scipy.stats.uniform(1.25, 2.25)),
        (
            [sympy.stats.Uniform("U", 0.0012345 * i, 2.5 + i) for i in range(5)],
            [scipy.stats.uniform(0.0012345 * i, 2.5 + i - 0.0012345 * i) for i in range(5)],
        ),
        (sympy.Max(0, 1 - T / LOW), scipy.stats.uniform(0, 1.25)),
        (sympy.stats.Triangular("X", 0, 4, 1), scipy.stats.triang(0.25, 0, 4)),
    ],
)
def test_moments_in_closed_form_against_quadrature(laws, twins, moment):
    exact = ar.mttf(BRIDGE, laws, T, moment=moment)
    assert not exact.has(sympy.Integral)
    value = exact.evalf(30, subs={SHAPE: 1.7, LOW: 1.25, HIGH: 3.5})
    assert float(value) == pytest.approx(numerical_mttf(BRIDGE, twins, moment=moment)[0], rel=1e-9)


def test_moments_that_are_known():
    uniform = [sympy.stats.Uniform("U", 0, 1), sympy.stats.Uniform("V", 0, 2)]
    assert ar.mttf(ar.parallel(2), uniform) == F(13, 12)
    assert ar.mttf(ar.k_out_of_n(3, 7), uniform[0], moment=2) == F(5 * 6, 8 * 9)
    assert ar.mttf(ar.series(3), sympy.exp(-RATE * T), T, moment=4) == 24 / (3 * RATE) ** 4
    weibull = ar.mttf(ar.series(3), sympy.exp(-((T / LOW) ** SHAPE)), T)
    assert weibull == LOW * sympy.gamma(1 + 1 / SHAPE) / 3 ** (1 / SHAPE)
    with pytest.raises(ar.AlgrelError, match="whether a or b is the later"):
        ar.mttf(ar.parallel(2), [sympy.stats.Uniform("U", 0, x) for x in (LOW, HIGH)])
    with pytest.raises(ar.AlgrelError, match="moment must be at least 1"):
        ar.mttf(ONE, uniform[0], moment=0)


def test_a_float_that_is_a_reciprocal_is_read_as_one():
    assert ar.mttf(ONE, sympy.exp(-T / 8760.0), T) == 8760
    assert ar.mttf(ONE, sympy.exp(-T / 1234.56), T) == F("1234.56")


def test_a_law_that_begins_late():
    law, known = sympy.exp(-((sympy.Max(T - 500.0, 0) / 8760.0) ** 0.7)), scipy.stats.weibull_min
    expected = [0, known.pdf(1000, 0.7, 500, 8760) / known.sf(1000, 0.7, 500, 8760)]
    assert ar.hazard(ONE, law, [100, 1000]) == pytest.approx(expected, rel=1e-12)
    with pytest.raises(ar.AlgrelError, match="Max"):
        ar.hazard(ONE, sympy.exp(-0.0012345 * (T - 500.5)), 1000)


def test_a_gamma_law_with_a_large_whole_shape():
    assert float(ar.mttf(ONE, sympy.stats.Gamma("X", 100.0, 87.6))) == pytest.approx(8760)


def test_constants_among_the_laws_of_a_cut_system():
    tree, law = ar.or_gate("a", "b"), sympy.exp(-0.001 * T)
    value = pytest.approx(0.999 * math.exp(-0.1))
    assert ar.reliability_over_time(tree, {"a": law, "b": ar.failing(0.001)}, 100) == value
    with pytest.warns(ar.AlgrelWarning, match="probability of working"):
        assert ar.reliability_over_time(tree, {"a": law, "b": 0.999}, 100) == value
    with pytest.warns(ar.AlgrelWarning, match="failure rate"):
        ar.reliability_over_time(ar.series(2), [0.0012, 0.0034], 100)


@pytest.mark.parametrize("times", [pd.to_timedelta([1, 24], "h"), pd.Series(pd.to_datetime([1]))])
def test_durations_have_no_unit_in_common_with_a_law(times):
    with pytest.raises(ar.AlgrelError, match="own unit"):
        ar.reliability_over_time(ONE, sympy.exp(-T), times)


@pytest.mark.parametrize("wrong", [lambda x: 1 - x, lambda x: 2 * x])
def test_a_law_in_symbols_that_is_no_survival_function(wrong):
    t, a, k = sympy.symbols("t a k")
    with pytest.raises(ar.AlgrelError, match="still working"):
        ar.mttf(ar.series(2), wrong(sympy.exp(-((t / a) ** k))), t)
