"""The paper's figures."""

from fractions import Fraction as F

import pytest
import sympy

import algrel as ar

METHODS = ("diagram", "mayer-vietoris", "numerator")
CUTS = ["123", "1258", "13457", "1478", "2346", "24568", "3567", "678"]


@pytest.mark.parametrize("method", METHODS)
def test_series_g(method):
    listed = ar.PathSystem({1: [(1, 1, 1)], 2: [(2, 2, 2)]})
    s = listed.with_probabilities([("0.8", "0.75"), ("0.9", "0.8"), ("0.75", "0.7")])
    assert s == ar.examples.series_g()
    assert [s.reliability(level=j, method=method) for j in (1, 2)] == [F(27, 50), F(21, 50)]
    assert s.minimal_cuts(1) == ((2, 2, 0), (2, 0, 2), (0, 2, 2))
    assert s.minimal_cuts(2) == ((2, 2, 1), (2, 1, 2), (1, 2, 2))


@pytest.mark.parametrize("method", METHODS)
def test_parallel_f(method):
    s = ar.examples.parallel_f()
    assert [s.unreliability(level=j, method=method) for j in (1, 2)] == [F(29, 50), F(23, 50)]
    assert s.minimal_cuts(2) == ((2, 0, 0), (0, 2, 0), (0, 0, 2))
    bounds = s.unreliability_bounds(level=2, side="cuts")
    assert [(b.kind, b.value) for b in bounds] == [
        ("upper", F("0.55")),
        ("lower", F("0.455")),
        ("upper", F("0.46")),
    ]


def test_dual_of_a_binary_series():
    s = ar.examples.binary_series()
    assert s.dual_ideal() == ar.MonomialIdeal("x1, x2, x3")
    assert [b.value for b in s.unreliability_bounds(side="cuts")] == [
        F("0.55"),
        F("0.55") - F("0.095"),
        F("0.46"),
    ]
    assert [b.kind for b in s.reliability_bounds(side="cuts")] == ["lower", "upper", "lower"]


def test_double_bridge():
    s = ar.examples.double_bridge()
    ideal = s.dual_ideal()
    assert ideal == ar.MonomialIdeal([[int(str(i) in cut) for i in range(1, 9)] for cut in CUTS])
    assert ideal.resolution("taylor").summands == 255
    assert ideal.resolution("scarf").ranks == (8, 19, 18, 6)
    assert ideal.betti_numbers() == (8, 17, 14, 4)
    assert [ideal.resolution(kind).summands for kind in ("scarf", "minimal")] == [51, 43]
    assert len(ideal.hilbert_numerator()) == 34
    assert ar.polynomial(s).signed_domination == 4
    q = sympy.Symbol("q")
    assert (
        s.unreliability(ar.failing(q))
        == 2 * q**3 + 4 * q**4 - 2 * q**5 - 13 * q**6 + 14 * q**7 - 4 * q**8
    )
    assert {s.reliability("9/10", method=method) for method in METHODS} == {F(24940791, 25000000)}
    lengths = [
        len(s.reliability_bounds(0.9, side="cuts", resolution=r))
        for r in ("taylor", "scarf", "minimal")
    ]
    assert lengths == [8, 4, 4]


@pytest.mark.parametrize(
    ("source", "target", "paths", "row"),
    [
        ("TO", "CT", 212, [0.977344, 0.994704, 0.999798, 0.994352]),
        ("TS1", "NA", 223, [0.985203, 0.996890, 0.999895, 0.993917]),
    ],
)
def test_table_2_on_the_fitted_reconstruction(source, target, paths, row):
    s = ar.examples.garr_2008_fitted(source, target)
    assert s.count_minimal_paths() == paths
    assert [round(float(s.reliability(p)), 6) for p in (0.9, 0.95, 0.99, None)] == row


def test_table_1_generator_counts():
    def counts(s):
        return [s.count_minimal_paths(j) for j in s.levels]

    assert counts(ar.examples.max_min_times()) == [4, 3, 4, 3, 2, 1]
    assert counts(ar.examples.bridge_flow())[2] == 3
    assert counts(ar.examples.binary_imaged_stand_in()) == [3, 2, 1]
    assert counts(ar.examples.consecutive_stand_in()) == [1, 2, 1]


def test_the_numerator_is_the_ideals_and_substitution_is_not_evaluation():
    numerator = ar.MonomialIdeal([(2, 0), (0, 1)]).hilbert_numerator()
    assert numerator.terms() == {(2, 0): 1, (0, 1): 1, (2, 1): -1}
    assert numerator.substitute([("1/2", "1/3"), 0]) == F(1, 3)


def test_the_dual_uses_the_top_states_as_its_corner():
    s = ar.PathSystem([(1, 1)], max_states=(3, 2))
    assert s.dual_ideal().generators == ((3, 0), (0, 2))
    assert s.ideal().alexander_dual().generators == ((1, 0), (0, 1))
    assert s.ideal().hilbert_numerator().substitute([("1/2", "1/3", 0), (1, 1)]) == F(1, 2)


def test_truncations_leave_the_unit_interval_but_the_tightest_do_not():
    bounds = ar.parallel(5).reliability_bounds("0.9", side="paths", order=2)
    assert [b.value for b in bounds] == [F("4.5"), F("-3.6")]
    assert (bounds.lower, bounds.upper) == (0, 1)
