import random
from collections import Counter
from itertools import combinations
from math import comb

import numpy as np
import pytest
from hypothesis import given

import algrel as ar
from tests.oracle import alternating, ideals, inclusion_exclusion, least, states

KINDS = ("mayer-vietoris", "taylor", "scarf", "lyubeznik", "minimal", "splitting")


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
