"""The maps of each resolution are those of a resolution."""

import pickle
from itertools import combinations, pairwise

import pytest
import sympy
from flint import fmpq, fmpq_mat, nmod_mat
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.text import latex_document
from tests.algebra.resolutions.test_resolutions import KINDS
from tests.oracle import divides, ideals
from tests.programs import compile_latex

_TRIANGLES = {"123", "134", "145", "156", "126", "235", "346", "245", "356", "246"}
PLANE = ar.MonomialIdeal(
    "*".join(f"x{v}" for v in t) for t in combinations("123456", 3) if "".join(t) not in _TRIANGLES
)


def assert_resolves(ideal, kind, characteristic):
    resolution, x = ideal.resolution(kind, characteristic), sympy.symbols(ideal.variables)
    length = len(resolution.ranks)
    bases = [[(0,) * len(x)]]
    bases += [
        [b for b, n in resolution.multidegrees(i).items() for _ in range(n)]
        for i in range(length + 1)
    ]
    assert list(resolution.differential(0)) == ideal.as_sympy()

    # Each entry is a number times the quotient of two multidegrees, so the numbers say it all.
    numbers = []
    for i in range(length + 1):
        matrix = resolution.differential(i)
        assert matrix.shape == (len(bases[i]), len(bases[i + 1]))
        numbers.append({})
        for (row, column), entry in matrix.todok().items():
            c, monomial = entry.as_coeff_Mul()
            steps = [e - f for e, f in zip(bases[i + 1][column], bases[i][row])]
            assert min(steps) >= 0 and monomial == sympy.Mul(*map(pow, x, steps))
            assert kind != "minimal" or i == 0 or any(steps)
            numbers[i][row, column] = c

    def strand(i, b):
        rows, columns = (
            [k for k, d in enumerate(own) if divides(d, b)] for own in bases[i : i + 2]
        )
        cells = [sympy.S(numbers[i].get((r, c), 0)) for r in rows for c in columns]
        if characteristic:
            assert all(c.q == 1 for c in cells)
            return nmod_mat(len(rows), len(columns), [*map(int, cells)], characteristic)
        return fmpq_mat(len(rows), len(columns), [fmpq(c.p, c.q) for c in cells])

    for b in ideal.lcm_lattice():
        maps = [strand(i, b) for i in range(length + 1)]
        assert maps[0].rank() == (b in ideal)
        for lower, upper in pairwise(maps):
            assert (lower * upper).rank() == 0 and lower.rank() + upper.rank() == lower.ncols()


@pytest.mark.parametrize("kind", KINDS)
@given(ideals(most=6), st.sampled_from([0, 2, 3]))
def test_every_complex_is_exact(kind, case, characteristic):
    assert_resolves(ar.MonomialIdeal(case[1], len(case[0])), kind, characteristic)


@pytest.mark.parametrize("kind", ["mayer-vietoris", "minimal", "splitting", "scarf"])
@pytest.mark.parametrize("characteristic", [0, 2, 3])
def test_the_projective_plane(kind, characteristic):
    assert_resolves(PLANE, kind, characteristic)


def test_the_projective_plane_differs_in_characteristic_two():
    shapes = [PLANE.resolution("minimal", p).differential(3).shape for p in (0, 2, 3)]
    assert shapes == [(6, 0), (7, 1), (6, 0)]
    assert [(PLANE.regularity(p), PLANE.is_cohen_macaulay(p)) for p in (0, 2)] == [
        (3, True),
        (4, False),
    ]
    assert PLANE.resolution("minimal", 2).table().splitlines()[0].endswith("over GF(2)")


def test_the_cuts_of_the_double_bridge():
    ideal = ar.examples.double_bridge().dual_ideal()
    for kind in ("mayer-vietoris", "lyubeznik", "minimal"):
        assert_resolves(ideal, kind, 0)


def test_a_differential_is_a_sympy_matrix_with_its_multidegrees(tmp_path):
    resolution = ar.MonomialIdeal("pump_a*y, y*z, z^3").resolution("taylor")
    first, second = resolution.differential(1), resolution.differential(2)
    assert isinstance(first, sympy.Matrix) and (first * second).is_zero_matrix
    assert pickle.loads(pickle.dumps(first)) == first == sympy.Matrix(first)
    assert r"\mathrm{pump\_a} y z^{3} \\ \hline" in second._repr_latex_()
    assert "hline" not in (first * second)._repr_latex_()
    wide = PLANE.resolution().differential(1)._repr_latex_()
    compile_latex(latex_document(f"{first._repr_latex_()}\n\n{wide}"), tmp_path)


def test_a_large_resolution_has_no_maps():
    with pytest.raises(ar.LimitError, match="small ideals"):
        ar.k_out_of_n(30, 60).ideal().resolution("splitting").differential(1)
