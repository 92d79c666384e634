"""One body of tests, over every kind of value."""

import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F
from math import comb

import numpy as np
import pytest
import sympy
from flint import arb, ctx, fmpq
from hypothesis import given

import algrel as ar
from tests.oracle import cases

METHODS = ("diagram", "mayer-vietoris", "numerator")
P = sympy.Symbol("p", positive=True)

KINDS = {
    "Fraction": (F, F),
    "text": (str, F),
    "Decimal": (lambda x: Decimal(x.numerator) / x.denominator, F),
    "float": (float, float),
    "float32": (lambda x: np.float32(float(x)), float),
    "fmpq": (lambda x: fmpq(x.numerator, x.denominator), fmpq),
    "arb": (lambda x: arb(x.numerator) / x.denominator, arb),
    "sympy": (sympy.Rational, sympy.Expr),
    "array": (lambda x: np.full((2, 3), float(x)), np.ndarray),
}


def close(value, exact):
    if isinstance(value, arb):
        with ctx.workprec(300):
            return value.contains(arb(exact.numerator) / exact.denominator) and value.rad() < 1e-12
    if isinstance(value, float | np.ndarray):
        return np.allclose(value, float(exact), rtol=1e-12, atol=0)
    return F(str(value)) == exact


def results(s, p):
    found = [s.reliability(p, 2, method) for method in METHODS]
    found += [s.unreliability(p, 2, method) for method in METHODS]
    found += [*s.distribution(p), *s.distribution(p, "numerator")]
    for side in ("paths", "cuts"):
        bounds = s.reliability_bounds(p, 1, side=side, order=2)
        found += [*(b.value for b in bounds), bounds.lower, bounds.upper]
    found += [b.value for b in s.reliability_bounds(p, 1, "scarf")]
    found += [
        f(p, 1)
        for f in (
            s.max_min_path_bound,
            s.min_max_cut_bound,
            s.coproduct_min_cut_bound,
            s.coproduct_min_path_bound,
        )
    ]
    for measure in ("birnbaum", "criticality", "fussell-vesely", "raw", "rrw"):
        found += ar.importance(s, p, measure, 1)["x1"]
    return [*found, s.ideal(1).hilbert_numerator().substitute(p), *ar.reliability_range(s, p, p, 1)]


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("kind", "GF")
def test_the_result_follows_the_values(name, kind):
    convert, result = KINDS[name]
    s = ar.generalized_k_out_of_n((3, 2), 4, kind)
    tails = [(F(9, 10), F(1, 2)), (F(4, 5), F(1, 4)), (F(7, 10), F(7, 10)), (F(3, 5), F(0))]
    p = [tuple(map(convert, row)) for row in tails]
    for value, exact in zip(results(s, p), results(s, tails), strict=True):
        assert isinstance(value, result)
        assert close(value, exact)
    carried = pickle.loads(pickle.dumps(s.with_probabilities(p)))
    assert close(carried.reliability(level=2), s.reliability(tails, 2))
    assert close(s.reliability(carried.probabilities, 2), s.reliability(tails, 2))


@given(cases())
def test_symbols_give_the_polynomial_of_the_numbers(case):
    s = case.system
    symbols = s.symbols()
    at = {
        x: sympy.Rational(sum(masses[k:]))
        for row, masses in zip(symbols, case.masses)
        for k, x in enumerate(row if isinstance(row, tuple) else [row], 1)
    }
    (polynomial,) = {s.reliability(symbols, case.level, method) for method in METHODS}
    assert polynomial == polynomial.expand()
    assert polynomial.xreplace(at) == case.reliability
    for kind in ("mayer-vietoris", "lyubeznik"):
        bounds = [s.reliability_bounds(p, case.level, kind, order=2) for p in (symbols, case.p)]
        assert [b.value.xreplace(at) for b in bounds[0]] == [b.value for b in bounds[1]]


def test_expressions_and_the_callers_own_symbols():
    rate, t = sympy.symbols("λ t", positive=True)
    law = sympy.exp(-rate * t)
    assert ar.parallel(2).reliability(law) == 2 * law - law**2
    assert ar.series(2).reliability([P, 0.1]) == P / 10
    assert ar.series(2).reliability([sympy.Float(0.1) * P, 1 - P]) == P / 10 - P**2 / 10
    assert (
        ar.series(1, max_state=2).distribution(ar.pmf((1 - P) ** 2, 2 * P * (1 - P), P**2))[2]
        == P**2
    )
    assert ar.PathSystem.from_sets([{"E", "I"}]).reliability(
        ar.PathSystem.from_sets([{"E", "I"}]).symbols()
    ) == sympy.Symbol("p_E") * sympy.Symbol("p_I")
    assert ar.parallel(2).max_min_path_bound([P, P**2]).subs(P, F(1, 2)) == F(1, 2)


def test_floats_keep_a_small_relative_error():
    tail = sum(comb(60, k) * F(9, 10) ** k * F(1, 10) ** (60 - k) for k in range(30))
    s = ar.k_out_of_n(30, 60)
    assert s.unreliability(0.9) == pytest.approx(float(tail), rel=1e-13, abs=0)
    assert s.reliability(0.9) <= 1
    for n in (4, 20):
        for p in (0.9999999999, np.array([0.9999999999])):
            for method in METHODS[:2]:
                assert ar.parallel(n).unreliability(ar.tails(p), method=method) == pytest.approx(
                    10.0 ** (-10 * n), rel=1e-13, abs=0
                )
    assert ar.parallel(3).coproduct_min_path_bound(1e-40) == pytest.approx(3e-40, rel=1e-12, abs=0)
    assert ar.parallel(40).reliability_bounds(0.9, side="paths")[-1].value == 1.0


@pytest.mark.parametrize("wrap", [float, lambda x: np.array([x, x])])
def test_a_tiny_middle_level_is_not_lost_between_two_large_ones(wrap):
    p = ar.pmf(0.5, wrap(1e-40), 0.5)
    assert ar.series(1, max_state=2).distribution(p)[1] == pytest.approx(1e-40, rel=1e-12, abs=0)


def test_a_sweep_is_the_single_evaluations():
    s, grid = ar.examples.garr_2009(), np.linspace(0, 1, 7)
    assert s.reliability(ar.tails(grid)) == pytest.approx(
        [s.reliability(p) for p in grid], rel=1e-13
    )
    assert ar.series(2).reliability([grid[:, None], grid]) == pytest.approx(np.outer(grid, grid))
    assert ar.series(2).reliability(np.array([0.5, 0.2])) == 0.1


def test_balls_that_touch_zero_and_precision():
    ball = arb(0, 1e-9)
    assert all(
        ar.series(2, max_state=2).reliability(ar.tails(ball, ball), 2, m).contains(0)
        for m in METHODS
    )
    with ctx.workprec(300):
        assert ar.examples.bridge().reliability(arb(1) / 3).rad() < 1e-80


def test_working_and_failing_mean_the_same_in_both_kinds():
    s = ar.series(2)
    for system in (s, s.as_cut_system()):
        assert system.reliability([ar.working("0.9"), ar.failing("0.2")]) == F(18, 25)
    assert s.as_cut_system().reliability("0.1") == F(81, 100)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ((1.5, 0), "1.5 is outside"),
        ((0.5, "-1/3"), "'-1/3' is outside"),
        ((float("nan"), 0), "nan is not a number"),
        ((Decimal("Infinity"), 0), "Infinity"),
        ((sympy.nan, 0), "nan"),
        ((sympy.sqrt(2), 0), r"sqrt\(2\) is outside"),
        ((sympy.I, 0), "I is not a real"),
        ((arb(2), 0), "is outside"),
        ((np.array([0.5, np.nan]), 0), r"nan at index \[1\]"),
        ((0.5, 0.6), "cannot rise.* 0.5 .* 0.6"),
        ((np.array([0.7, 0.5]), 0.6), r"cannot rise.*index \[1\]"),
        (ar.pmf(0.5, 0.3, 0.1), "sum to 0.9"),
        (ar.pmf("1/3", "1/3", "0.3333333333333333"), "not 1"),
        (ar.pmf(P, P, P), r"sum to 3\*p"),
        ((0.2, 0.3, 0.5), "use ar.pmf"),
        (0.5, "need 2 values"),
        (ar.working(0.5), "binary"),
        (("1e-999999999", 0), "exponent"),
        (("1/0", 0), "divides by zero"),
        ((None, 0), "None"),
        ((True, 0), "True"),
        ((P, arb(0)), "cannot be mixed"),
    ],
)
def test_bad_probabilities_name_the_component_and_the_value(entry, message):
    with pytest.raises(ar.AlgrelError, match=f"component 'b': .*{message}"):
        ar.series("a", "b", max_state=2).reliability([(1, 1), entry], 1)


@pytest.mark.parametrize(
    ("p", "message"),
    [
        ({"pump": 1}, "no probability for component 'valve'"),
        ({"pump": 1, "valv": 1}, "no component 'valv'; did you mean 'valve'"),
        ([1, 1, 1], "3 entries for 2 components"),
        (np.linspace(0, 1, 5), "ar.tails"),
        ([np.zeros(2), np.zeros(3)], "broadcast"),
    ],
)
def test_bad_collections(p, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.series("pump", "valve").reliability(p)


def test_sympy_is_imported_only_when_it_is_needed():
    program = """
import sys, algrel as ar
assert not {"numpy", "flint"} & set(sys.modules)
s = ar.examples.garr_2009()
s.reliability(), s.reliability(0.9), s.reliability_bounds(order=1)
ar.polynomial(s), ar.importance(s)
print("sympy" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
