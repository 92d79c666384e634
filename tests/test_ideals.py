import pickle
import random
from collections import Counter
from functools import reduce
from itertools import combinations
from math import comb
from operator import and_

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram import generators as builder
from algrel.diagram import merge
from tests.oracle import alternating, divides, ideals, inclusion_exclusion, least, states, vectors

KINDS = ("mayer-vietoris", "taylor", "scarf", "lyubeznik", "minimal")


def modules_of(resolution):
    return [resolution.multidegrees(i) for i in range(len(resolution.ranks))]


def betti_by_taylor_strands(generators):
    """The homology of the Taylor complex over the field, one multidegree at a time."""
    strands = {}
    for size in range(1, len(generators) + 1):
        for face in combinations(generators, size):
            strands.setdefault((tuple(map(max, zip(*face))), size), []).append(face)

    def rank(lcm, size):
        rows, columns = strands.get((lcm, size), []), strands.get((lcm, size - 1), [])
        signs = [{face[:i] + face[i + 1 :]: (-1) ** i for i in range(size)} for face in rows]
        matrix = [[sign.get(column, 0) for column in columns] for sign in signs]
        return np.linalg.matrix_rank(matrix) if rows and columns else 0

    betti = {
        (b, n - 1): len(faces) - rank(b, n) - rank(b, n + 1) for (b, n), faces in strands.items()
    }
    return {key: value for key, value in betti.items() if value}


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


@given(ideals(most=8))
def test_resolutions(case):
    tops, given = case
    ideal, minimal = ar.MonomialIdeal(given, len(tops)), least(given)
    betti = betti_by_taylor_strands(minimal)
    for kind in KINDS:
        first = ar.MonomialIdeal(given, len(tops)).resolution(kind).multidegrees(1)
        resolution = ideal.resolution(kind)
        modules = modules_of(resolution)
        assert first == (modules[1] if len(modules) > 1 else {})
        assert alternating(modules) == alternating(inclusion_exclusion(minimal))
        assert resolution.ranks == tuple(sum(module.values()) for module in modules)
        assert all(modules[i].get(b, 0) >= n for (b, i), n in betti.items())
        assert resolution.table().splitlines()[3].split()[1:] == [*map(str, resolution.ranks)]
    assert modules_of(ideal.resolution("taylor")) == inclusion_exclusion(minimal)
    found = modules_of(ideal.resolution("minimal"))
    assert {(b, i): n for i, module in enumerate(found) for b, n in module.items()} == betti
    assert ideal.polarize().betti_numbers() == ideal.betti_numbers()


@given(ideals(most=8))
def test_the_shared_tree_has_the_summands_of_the_plain_one(case):
    ideal = ar.MonomialIdeal(case[1], len(case[0]))
    walked = Counter(
        (node.dimension, g)
        for node in ideal.mayer_vietoris_tree()
        if node.relevant
        for g in node.generators
    )
    modules = modules_of(ideal.resolution())
    assert walked == {(i, b): n for i, module in enumerate(modules) for b, n in module.items()}


def test_scarf_of_a_generic_ideal_is_minimal():
    ideal = ar.MonomialIdeal("x^4, y^4, z^4, x^3*y^2*z, x*y^3*z^2, x^2*y*z^3")
    assert modules_of(ideal.resolution("scarf")) == modules_of(ideal.resolution("minimal"))


def test_the_projective_plane_has_other_betti_numbers_in_characteristic_2():
    triangles = ["123", "134", "145", "156", "126", "235", "346", "245", "356", "246"]
    missing = [t for t in combinations("123456", 3) if "".join(t) not in triangles]
    ideal = ar.MonomialIdeal([[int(v in t) for v in "123456"] for t in missing])
    assert ideal.betti_numbers() == ideal.betti_numbers(3) == (10, 15, 6)
    assert ideal.betti_numbers(2) == (10, 15, 7, 1)


@pytest.mark.parametrize("characteristic", [1, 4, -3, 2**89 - 1, 2.0])
def test_a_characteristic_that_would_abort_flint_is_refused(characteristic):
    with pytest.raises(ar.AlgrelError, match="characteristic"):
        ar.MonomialIdeal("x*y, y*z").betti_numbers(characteristic)


def test_closed_forms_for_k_out_of_n():
    ideal = ar.k_out_of_n(4, 11).ideal()
    assert ideal.betti_numbers() == tuple(comb(11, 4 + i) * comb(3 + i, 3) for i in range(8))
    taylor = ideal.resolution("taylor")
    assert (taylor.ranks[164], taylor.summands) == (comb(330, 165), 2**330 - 1)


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
    assert {ideal.resolution(kind).ranks for kind in KINDS} == {ranks}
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


@given(ideals())
def test_the_builder_for_wide_automata(case):
    tops, given = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(builder, "_MOST_PAIRS", 0)
        terms = ar.MonomialIdeal(given, len(tops)).hilbert_numerator().terms()
    assert terms == alternating(inclusion_exclusion(least(given)))


@pytest.mark.parametrize("shape", [(3, 40), (12, 5000), (30, 5000)])
@pytest.mark.parametrize("colliding", [False, True])
def test_merging_is_exact_even_when_hashes_collide(shape, colliding, monkeypatch):
    if colliding:
        monkeypatch.setattr(merge, "scramble", lambda values: values & np.uint64(1))
    random = np.random.default_rng(1)
    columns = random.integers(0, 9, shape, np.uint8)[:, random.integers(0, shape[1], shape[1])]
    chosen, groups = merge.distinct(columns)
    assert len(chosen) == len({*map(tuple, columns.T.tolist())})
    assert (columns[:, chosen[groups]] == columns).all()


@pytest.mark.parametrize("seed", range(12))
def test_betti_numbers_where_pairing_faces_is_not_enough(seed):
    """Hochster's formula for the top multidegree, from whole boundary matrices."""
    rng, n = random.Random(seed), 9
    generators = rng.sample(list(combinations(range(n), 3)), 36)
    faces = [
        [f for f in combinations(range(n), size) if any(set(g).isdisjoint(f) for g in generators)]
        for size in range(n + 1)
    ]

    def rank(size):
        if not (0 < size <= n and faces[size]):
            return 0
        signs = [{f[:i] + f[i + 1 :]: (-1) ** i for i in range(size)} for f in faces[size]]
        return np.linalg.matrix_rank([[s.get(f, 0) for f in faces[size - 1]] for s in signs])

    free = ar.MonomialIdeal([[int(v in g) for v in range(n)] for g in generators]).resolution(
        "minimal"
    )
    found = [free.multidegrees(i).get((1,) * n, 0) for i in range(n)]
    assert found == [len(faces[i]) - rank(i) - rank(i + 1) for i in range(n)]


@pytest.mark.parametrize("seed", range(4))
def test_colons_of_many_generators(seed):
    layer = [x for x in states((2,) * 6) if sum(x) == 6]
    ideal = ar.MonomialIdeal(random.Random(seed).sample(layer, 50))
    plain = Counter(
        node.dimension
        for node in ideal.mayer_vietoris_tree()
        if node.relevant
        for _ in node.generators
    )
    assert dict(enumerate(ideal.resolution().ranks)) == plain
