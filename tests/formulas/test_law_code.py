"""Every function that a law may contain, as a call, as Python and as C."""

import subprocess

import numpy as np
import pytest
import sympy
from sympy import Max, Min, Piecewise, exp
from sympy.printing.c import C99CodePrinter
from sympy.printing.numpy import SciPyPrinter

import algrel as ar
from tests.programs import require

T, K = sympy.symbols("t k")
POINTS = [(2.5, 0.3), (0.75, 0.9), (1.3, 0.0012345)]  # of k and t
SAME_IN_C = """exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh
atanh erf erfc gamma loggamma factorial sqrt cbrt""".split()
IN_C = [
    *(getattr(sympy, name)(T) for name in SAME_IN_C),
    *(f(3 * T - K) for f in (sympy.Abs, sympy.sign, sympy.floor, sympy.ceiling, sympy.frac)),
    sympy.Heaviside(T - K / 2),
    sympy.Mod(T - 3, K),
    sympy.Mod(T, -K),
    sympy.acosh(1 + T),
    sympy.atan2(T, K),
    sympy.beta(T, K),
    sympy.log(T, 10),
    T**K,
    1 / sympy.sqrt(T),
    exp(-sympy.pi * T),
    sympy.E * sympy.EulerGamma * sympy.zeta(3) * T,
    exp(-(10**30) * T**40),
    Max(T, K, 1),
    Min(1, (K / T) ** 3),
    Piecewise((1, T < K / 2), (exp(-((T - K / 2) ** 1.5)), True)),
    Piecewise((1, (T > 0.1) & ~(T > K)), (0, (T < 0.01) | (K < 1)), (T, True)),
    Piecewise((1, T < K), (3, True)) / Piecewise((2, T < 1), (4, True)),
]
NOT_IN_C = [
    sympy.uppergamma(K, T),
    sympy.lowergamma(K, T),
    sympy.betainc(K, 2, 0, T),
    sympy.betainc_regularized(K, 2, 0, T),
    sympy.besselj(K, T),
    sympy.besseli(K, T),
    sympy.besselk(K, T),
    sympy.Ei(T),
    sympy.LambertW(T),
    sympy.polygamma(1, T),
]
ONLY_CALLED = [sympy.zeta(2 + T), sympy.erfinv(T), sympy.hyper([1], [K], -T), sympy.expint(K, T)]


def formula_with(function):
    """In a numerator, a denominator and a power, where lost parentheses would show."""
    squashed = sympy.atan(K / (9 + T / (function + 9) + function**2) + T / 3)
    law = (
        squashed / 2 if function.is_Piecewise else sympy.atan(K / function) ** 2 / 9 + squashed / 3
    )
    law = squashed / 2 if any(function.subs({K: k, T: t}) == 0 for k, t in POINTS) else law
    values = [
        0.9 * float(law.subs({K: sympy.Float(k, 30), T: sympy.Float(t, 30)}).evalf(30))
        for k, t in POINTS
    ]
    return ar.formula(ar.series(2), [law, "0.9"]), pytest.approx(values, rel=1e-9)


def by_python(formula):
    space = {}
    exec(formula.code("python"), space)
    return space["reliability"]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("function", [*IN_C, *NOT_IN_C, *ONLY_CALLED], ids=str)
def test_calls_and_python(function):
    formula, true = formula_with(function)
    assert [formula(*point) for point in POINTS] == true
    assert formula(*np.array(POINTS).T).tolist() == true
    try:
        code = by_python(formula)
    except ar.AlgrelError:
        assert function in ONLY_CALLED
    else:
        assert [code(point) for point in POINTS] == true
        assert code(np.array(POINTS).T).tolist() == true


def test_c_compiles_and_agrees(tmp_path):
    require("cc")
    source, calls, truths = ["#include <stdio.h>"], [], []
    for i, function in enumerate(IN_C):
        formula, true = formula_with(function)
        source.append(formula.code("c").replace("double reliability", f"double f{i}"))
        calls += [f'printf("%.17g ", f{i}((double[]){{{k}, {t}}}));' for k, t in POINTS]
        truths.append(true)
    main = ["int main(void) {", *calls, "return 0; }\n"]
    (tmp_path / "main.c").write_text("\n".join([*source, *main]))
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]
    subprocess.run(["cc", *flags, "main.c", "-lm", "-o", "main"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "main"], capture_output=True, check=True).stdout
    found = np.array(printed.split(), float).reshape(len(IN_C), -1).tolist()
    assert [f for f, values, true in zip(IN_C, found, truths) if values != true] == []


@pytest.mark.parametrize("function", [*NOT_IN_C, *ONLY_CALLED], ids=str)
def test_c_names_the_function_that_it_lacks(function):
    with pytest.raises(ar.AlgrelError, match=f"C has no function {function.func.__name__}"):
        formula_with(function)[0].code("c")


def test_a_quotient_of_incomplete_gamma_functions():
    a = sympy.Symbol("a")
    law = sympy.uppergamma(K, T + a) / sympy.uppergamma(K, a)
    formula = ar.formula(ar.series(2), [law, "0.9"])
    found = [formula(1, 2.5, 1), by_python(formula)([1, 2.5, 1])]
    assert found == pytest.approx([0.58232] * 2, abs=5e-6)


@pytest.mark.parametrize("branch", [lambda x: x, lambda x: Piecewise((x, T > 1e6), (1, True))])
def test_code_that_has_another_value_is_refused(branch, monkeypatch):
    monkeypatch.setattr(SciPyPrinter, "_print_erfc", lambda *_: "0.25", raising=False)
    monkeypatch.setattr(C99CodePrinter, "_print_erfc", lambda *_: "0.25", raising=False)
    law = branch(sympy.erfc(T / 12345))
    formula = ar.formula(ar.series(1), law)
    for language in ("python", "c"):
        with pytest.raises(ar.AlgrelError, match="does not have its value"):
            formula.code(language)
    assert formula(2e6) == 0


def test_derivatives_of_steps_and_corners():
    slope = ar.formula(ar.series(1), sympy.Heaviside(K - T) * exp(-T)).diff(T)
    assert slope(2.0, 1.0) == by_python(slope)([2.0, 1.0]) == pytest.approx(-np.exp(-1))
    assert slope(2.0, 3.0) == 0
    with pytest.raises(ar.AlgrelError, match="no value at its step"):
        slope(1.0, 1.0)
    assert ar.formula(ar.series(1), exp(-abs(T - K))).diff(T)(1.0, 3.0) == -np.exp(-2)
    with pytest.raises(ar.AlgrelError, match="no value in floats"):
        ar.formula(ar.series(1), sympy.Function("S")(T))(1.0)


def test_a_case_that_does_not_hold_may_divide_by_zero():
    assert ar.formula(ar.series(1), Min(1, (10 / T) ** 3))(0.0) == 1
