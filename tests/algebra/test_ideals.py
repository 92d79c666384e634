import pickle
import warnings
from functools import reduce
from operator import and_

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.algebra.resolutions.kinds import RESOLUTIONS
from tests.oracle import alternating, divides, ideals, inclusion_exclusion, least, states, vectors


@given(ideals())
def test_generators_numerator_and_dual(case):
    tops, given = case
    ideal = ar.MonomialIdeal(given, len(tops))
    assert ideal.generators == least(given)
    assert ideal.hilbert_numerator().terms() == alternating(inclusion_exclusion(least(given)))
    dual = ideal.alexander_dual(tops)
    outside = [x for x in states(tops) if not any(divides(g, x) for g in given)]
    assert dual.generators == least(tuple(t - k for t, k in zip(tops, x)) for x in outside)
    assert dual.count_generators() == len(dual.generators)
    assert dual.alexander_dual(tops).generators == ideal.generators
    assert dual.alexander_dual(tops) == ideal
    assert hash(dual.alexander_dual(tops)) == hash(ideal)
    parts = ideal.irreducible_components()
    assert reduce(and_, parts, ar.MonomialIdeal([[0] * len(tops)])) == ideal
    assert all(sum(map(bool, g)) == 1 for part in parts for g in part.generators)
    assert not any(a <= b for a in parts for b in parts if a is not b)


@given(st.data(), st.booleans())
def test_arithmetic(data, as_diagrams):
    tops, first = data.draw(ideals())
    second = data.draw(vectors(tops))
    m = data.draw(st.sampled_from(list(states(tops))))
    a, b = (ar.MonomialIdeal(g, len(tops)) for g in (first, second))
    if as_diagrams:
        a, b = (ideal.alexander_dual(tops).alexander_dual(tops) for ideal in (a, b))
    assert (a + b).generators == least(first + second)
    assert (a & b).generators == least(tuple(map(max, f, g)) for f in first for g in second)
    assert a.colon(m).generators == least(tuple(max(x - y, 0) for x, y in zip(g, m)) for g in first)
    assert (m in a) == any(divides(g, m) for g in first)
    assert (a <= b) == all(any(divides(g, f) for g in second) for f in first)
    assert (a == b) == (least(first) == least(second))


def test_every_form_of_input_gives_the_same_ideal():
    x, y, z = sympy.symbols("x y z")
    a, b, c = flint.fmpz_mpoly_ctx.get(("x", "y", "z"), "deglex").gens()
    forms = [
        "x^2*y, y*z",
        "<x**2*y, z*y>",
        [x**2 * y, 3 * y * z],
        [a**2 * b, b * c],
        np.array([[2, 1, 0], [0, 1, 1]]),
    ]
    assert {ar.MonomialIdeal(form).generators for form in forms} == {((2, 1, 0), (0, 1, 1))}
    assert (
        ar.MonomialIdeal(forms[3]).hilbert_numerator().as_flint() == a**2 * b + b * c - a**2 * b * c
    )
    assert ar.MonomialIdeal(forms[3]).as_flint() == forms[3]
    assert ar.MonomialIdeal("x") + ar.MonomialIdeal("y*z") == ar.MonomialIdeal("z*y, x")
    assert ar.MonomialIdeal("x") != ar.MonomialIdeal("y")


def test_results_are_in_the_callers_symbols_and_names_are_not_evaluated():
    x = sympy.Symbol("x", positive=True)
    assert ar.MonomialIdeal([x**2]).hilbert_series() == x**2 / (1 - x)
    numerator = ar.MonomialIdeal("E*I, S*N, λ").hilbert_numerator()
    assert sympy.sympify(numerator).free_symbols == set(sympy.symbols("E I S N λ"))
    assert len(numerator.as_flint()) == 7


def test_a_flint_numerator_is_a_copy():
    numerator = ar.MonomialIdeal([(1, 0), (0, 1)]).hilbert_numerator()
    numerator.as_flint()[(1, 0)] = 99
    assert numerator.terms()[1, 0] == 1


def test_a_long_staircase():
    ideal = ar.MonomialIdeal([(a, 500 - a) for a in range(501)])
    assert (len(ideal.hilbert_numerator()), ideal.alexander_dual().count_generators()) == (
        1001,
        500,
    )


def test_large_exponents_cost_nothing():
    ideal = ar.MonomialIdeal([(10**9, 0), (300, 300), (0, 10**9)])
    assert ideal.betti_numbers() == (3, 2)
    assert ideal.alexander_dual().generators == ((10**9 - 299, 1), (1, 10**9 - 299))
    assert ideal.hilbert_numerator().terms()[10**9, 300] == -1


@pytest.mark.parametrize(("given", "ranks"), [([], ()), ([(0, 0)], (1,)), ("0", ()), ("1", (1,))])
def test_the_zero_and_unit_ideals(given, ranks):
    ideal = ar.MonomialIdeal(given)
    assert {ideal.resolution(kind).ranks for kind in RESOLUTIONS} == {ranks}
    assert (
        ideal.hilbert_numerator().as_sympy()
        == len(ranks)
        == ideal.hilbert_numerator().substitute("1/2")
    )
    assert (
        ideal.alexander_dual().count_generators()
        == 1 - len(ranks)
        == len(ideal.irreducible_components())
    )
    assert ideal.polarize() == ideal + ideal == ideal & ideal == ideal.colon(ideal.corner)
    assert (
        len(ideal.as_sympy())
        == len(ideal.as_flint())
        == len(ideal.mayer_vietoris_tree().generators)
        == len(ranks)
    )
    assert (ideal.hilbert_series() == 0) == (not ranks)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([(1, -1)], "'x2' must be at least 0, not -1"),
        ([(1, 1), (1,)], r"generator 2, \(1,\), has 1 entries"),
        ([(1.5, 0)], "'x1' must be a whole number, not 1.5"),
        ("x + y", "not a monomial"),
        ("x^-1", "not a monomial"),
        ([1 / sympy.Symbol("x")], "not a monomial"),
        ([sympy.Symbol("x") + 1], "not a monomial"),
        (7, "as a list"),
    ],
)
def test_bad_generators(given, message):
    with pytest.raises(ar.AlgrelError, match=message) as caught:
        ar.MonomialIdeal(given)
    assert isinstance(caught.value, ValueError | TypeError)


def test_a_corner_below_a_generator_is_refused():
    with pytest.raises(ar.AlgrelError, match="1 for x"):
        ar.MonomialIdeal("x^2").alexander_dual((1,))


def test_ideals_are_immutable_and_pickle_after_use():
    ideal = ar.MonomialIdeal("x*y, y*z")
    for thing in (ideal, ideal.hilbert_numerator(), ideal.alexander_dual()):
        assert pickle.loads(pickle.dumps(thing)) == thing
    assert ideal.betti_numbers() == pickle.loads(pickle.dumps(ideal.resolution("minimal"))).ranks
    with pytest.raises(AttributeError):
        ideal.generators = ()


@pytest.mark.parametrize("names", ["x y", "x0 x1", "é ü"])
def test_a_flint_numerator_is_the_users_own_copy(names):
    numerator = ar.MonomialIdeal([(2, 0), (0, 1)], names).hilbert_numerator()
    numerator.as_flint().imul(5)
    assert numerator.as_flint().to_dict() == {(2, 0): 1, (0, 1): 1, (2, 1): -1}
    assert numerator == ar.MonomialIdeal("a^2, b").hilbert_numerator()
    assert numerator != ar.MonomialIdeal("a, b^2").hilbert_numerator()


def test_the_short_notation_of_macaulay2():
    with pytest.warns(ar.AlgrelWarning, match="'abd' is read as one variable.*'a b c d e f'"):
        assert len(ar.MonomialIdeal("abd,ace,bcf,def").variables) == 4
    ideal = ar.MonomialIdeal("abd,ace,bcf,def", variables="a b c d e f")
    assert ideal == ar.MonomialIdeal("a*b*d, a*c*e, b*c*f, d*e*f")
    assert tuple(ideal.betti_numbers()) == (4, 6, 3)
    assert ar.MonomialIdeal("x2y, y10", variables="x y") == ar.MonomialIdeal("x^2*y, y^10")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(ar.MonomialIdeal("pump, valve, x1, x2").variables) == 4
