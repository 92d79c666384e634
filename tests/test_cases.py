"""The answers of the reference cases, which were computed without algrel."""

from fractions import Fraction as F

import pytest

import algrel as ar
from tests.oracle import CASES, expected, needs_cases

pytestmark = needs_cases

IDEALS = expected("ideals/expected.json")


def figures(key, slow=lambda case: False):
    return [
        pytest.param(name, marks=[pytest.mark.slow] * slow(case))
        for name, case in IDEALS.items()
        if key in case
    ]


def load(name):
    return ar.load(CASES / "ideals" / f"{name}.mat")


def tails(system):
    return [
        [F(99 - 3 * (i % 10) - 15 * k, 100) for k in range(top)]
        for i, top in enumerate(system.max_states)
    ]


@pytest.mark.parametrize("name", IDEALS)
def test_reliability_and_counts(name):
    system, case = load(name), IDEALS[name]
    assert system.reliability(tails(system)) == F(case["reliability_exact"])
    assert system.reliability([[*map(float, row)] for row in tails(system)]) == pytest.approx(
        case["reliability"], rel=1e-14
    )
    assert (len(system.components), system.count_minimal_paths()) == (
        case["components"],
        case["minimal_paths"],
    )
    if "minimal_cuts" in case:
        assert system.count_minimal_cuts() == len(system.minimal_cuts()) == case["minimal_cuts"]


@pytest.mark.parametrize(
    "name", figures("numerator_terms", lambda case: case.get("numerator_terms", 0) > 300_000)
)
def test_numerators(name):
    system = load(name)
    assert len(system.ideal().hilbert_numerator()) == IDEALS[name]["numerator_terms"]
    assert system.reliability(tails(system), method="numerator") == F(
        IDEALS[name]["reliability_exact"]
    )


@pytest.mark.parametrize(
    "name", figures("components", lambda case: "cocoalib_summands" not in case)
)
def test_the_tree_is_exact_and_within_five_percent_of_cocoalibs(name):
    system, case = load(name), IDEALS[name]
    last = system.reliability_bounds(tails(system), side="paths")[-1]
    assert last.value == F(case["reliability_exact"])
    if "cocoalib_summands" in case:
        assert last.summands <= 1.05 * case["cocoalib_summands"]


@pytest.mark.parametrize("name", figures("betti") + figures("betti_of_dual"))
def test_betti_numbers(name):
    case = IDEALS[name]
    ideal = load(name).ideal() if "betti" in case else load(name).dual_ideal()
    assert list(ideal.betti_numbers(32003)) == case.get("betti", case.get("betti_of_dual"))


def test_a_numerator_that_would_abort_flint_is_refused():
    with ar.limits(terms=5_000_000), pytest.raises(ar.LimitError):
        load("grid-5").ideal().hilbert_numerator()


@pytest.mark.parametrize("case", expected("literature.json"), ids=lambda case: case["name"])
def test_the_literature_from_its_models(case):
    system = ar.examples.get(case["name"])
    assert system == system.with_probabilities([ar.pmf(row) for row in case["pmf"]])
    assert system.performances[1:] == tuple(level["performance"] for level in case["levels"])
    for level in case["levels"]:
        assert ["".join(map(str, path)) for path in system.minimal_paths(level["level"])] == level[
            "minimal_paths"
        ]
        assert system.reliability(level=level["level"]) == F(level["reliability"])


@pytest.mark.parametrize(
    "case",
    expected("networks/expected.json"),
    ids=lambda case: f"{case['file']} {case['terminals']}",
)
def test_networks(case):
    system = ar.load(CASES / "networks" / case["file"], terminals=case["terminals"], floats=True)
    assert system.reliability() == pytest.approx(case["reliability"], abs=5.1e-13, rel=0)


@pytest.mark.parametrize(
    "name",
    [
        name
        for name, case in expected("fault-trees/expected.json").items()
        if case["coherent"] and len(case) > 1
    ],
)
def test_fault_trees(name):
    system, case = (
        ar.load(CASES / "fault-trees" / f"{name}.xml"),
        expected("fault-trees/expected.json")[name],
    )
    assert float(f"{float(system.unreliability()):.6g}") == case["top_probability"]
    if "minimal_cuts" in case:
        assert system.count_minimal_cuts() == case["minimal_cuts"]


def test_a_tree_that_is_not_coherent_is_refused_with_its_gate():
    with pytest.raises(ar.AlgrelError, match="gate 'r1' is not monotone"):
        ar.load(CASES / "fault-trees" / "das9601.xml")


@pytest.mark.slow
def test_a_tree_out_of_reach_meets_a_limit():
    with pytest.raises(ar.LimitError):
        ar.load(CASES / "fault-trees" / "nus9601.xml", floats=True).unreliability()


@pytest.mark.slow
def test_the_cuts_of_a_fault_tree_are_solved_as_a_list():
    tree = ar.load(CASES / "fault-trees" / "baobab1.xml")
    cuts = tree.cut_sets()
    assert len(cuts) == 46_188
    assert ar.CutSystem.from_sets(cuts).unreliability(0.01) == pytest.approx(0.000101708, rel=1e-5)
