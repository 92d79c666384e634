import gc
import pickle
import sys
import weakref
from fractions import Fraction as F
from itertools import accumulate
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.algebra.ideal import raw_ideal
from tests.oracle import assert_is, boundary, cases, chance, divides

METHODS = ("auto", "diagram", "mayer-vietoris", "numerator")
KINDS = ("mayer-vietoris", "taylor", "scarf", "lyubeznik", "minimal")


@given(cases())
def test_three_methods_paths_and_cuts_agree_with_enumeration(case):
    s = case.system
    assert_is(s, case.phi)
    masses = tuple(chance(lambda x, j=j: case.phi(x) == j, case.masses) for j in (0, *s.levels))
    for method in METHODS:
        assert s.reliability(case.p, case.level, method) == case.reliability
        assert s.unreliability(case.p, case.level, method) == 1 - case.reliability
        assert s.distribution(case.p, method) == masses
    assert s.count_minimal_paths(case.level) == len(s.minimal_paths(case.level))
    assert s.count_minimal_cuts(case.level) == len(s.minimal_cuts(case.level))


@given(cases())
def test_duality(case):
    s, top = case.system.with_probabilities(case.p), len(case.generators)
    assert_is(s.dual(), lambda x: top - case.phi([t - k for t, k in zip(case.tops, x)]))
    relisted = case.kind({j: s.dual().ideal(j).generators for j in s.levels}, case.tops)
    assert relisted.dual() == case.system
    other = s.as_cut_system() if case.kind is ar.PathSystem else s.as_path_system()
    assert type(other) is not case.kind
    assert other.reliability(level=top + 1 - case.level) == case.reliability
    assert other.as_path_system() == s.as_path_system()


@given(
    cases(), st.sampled_from(KINDS), st.sampled_from(["paths", "cuts", "auto"]), st.integers(1, 4)
)
def test_every_truncation_is_on_its_right_side(case, kind, side, order):
    s, exact = case.system, case.reliability
    bounds = s.reliability_bounds(case.p, case.level, kind, side)
    assert all(b.value >= exact if b.kind == "upper" else b.value <= exact for b in bounds)
    assert bounds.lower == bounds.upper == exact
    twins = s.unreliability_bounds(case.p, case.level, kind, side)
    assert [(1 - b.value, b.kind == "upper") for b in twins] == [
        (b.value, b.kind == "lower") for b in bounds
    ]
    early = case.system.reliability_bounds(case.p, case.level, kind, side, order)
    assert list(early) == list(bounds)[:order]
    assert 0 <= early.lower <= exact <= early.upper <= 1


@given(cases(), st.sampled_from(KINDS))
def test_truncations_are_the_sums_of_the_listed_summands(case, kind):
    free = case.system.ideal(case.level).resolution(kind)
    sums = [
        (-1) ** i
        * sum(
            n * chance(lambda x, b=b: divides(b, x), case.masses)
            for b, n in free.multidegrees(i).items()
        )
        for i in range(len(free.ranks))
    ]
    s = case.system
    compute, side = (
        (s.reliability_bounds, "paths")
        if case.kind is ar.PathSystem
        else (s.unreliability_bounds, "cuts")
    )
    found = compute(case.p, case.level, kind, side)
    assert [(b.value, b.summands) for b in found] == list(
        zip(accumulate(sums), accumulate(free.ranks))
    )


@given(cases())
def test_product_bounds_follow_their_definitions(case):
    own, other = boundary(case.phi, case.tops, case.level)
    above = [chance(lambda x, v=v: divides(v, x), case.masses) for v in own]
    below = [chance(lambda x, v=v: divides(x, v), case.masses) for v in other]
    paths, cuts = (above, below) if case.kind is ar.PathSystem else (below, above)
    s = case.system
    lower = {
        s.max_min_path_bound: max(paths, default=0),
        s.coproduct_min_cut_bound: prod(1 - c for c in cuts),
    }
    upper = {
        s.min_max_cut_bound: 1 - max(cuts, default=0),
        s.coproduct_min_path_bound: 1 - prod(1 - c for c in paths),
    }
    floats = [ar.pmf([*map(float, row)]) for row in case.masses]
    for bound, value in (lower | upper).items():
        assert bound(case.p, case.level) == value
        assert bound(floats, case.level) == pytest.approx(float(value), rel=1e-12)
    assert max(lower.values()) <= case.reliability <= min(upper.values())


def test_the_automatic_side_has_fewer_generators():
    assert ar.k_out_of_n(2, 6).reliability_bounds(0.9).side == "cuts"
    assert ar.k_out_of_n(5, 6).reliability_bounds(0.9).side == "paths"


def test_low_orders_need_neither_the_whole_tree_nor_a_diagram():
    s = ar.PathSystem(ar.examples.garr_2009().minimal_paths()[:20])
    with ar.limits(nodes=0, steps=450):
        assert len(s.reliability_bounds("0.1", order=2)) == 2
    with ar.limits(steps=50), pytest.raises(ar.LimitError):
        s.reliability_bounds("0.1", side="paths")


def test_a_probability_lists_nothing():
    with ar.limits(vectors=0):
        assert ar.k_out_of_n(31, 61).reliability("1/2") == F(1, 2)


def test_long_chains_do_not_reach_the_recursion_limit():
    n, limit = 1200, sys.getrecursionlimit()
    s = ar.PathSystem([(1,) * n])
    assert {s.reliability("1/2", method=m) for m in METHODS} == {F(1, 2**n)}
    assert s.count_minimal_cuts() == n
    assert s.reliability_bounds("1/2", side="cuts").lower == F(1, 2**n)
    assert s == ar.series(n)
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: ar.PathSystem([(1, -2)], components="a b".split()),
            "'b' must be at least 0, not -2",
        ),
        (lambda: ar.PathSystem([(1, 0), (1,)]), r"path 2, \(1,\), has 1 entries"),
        (lambda: ar.CutSystem([(3, 0)], (2, 2), ["a", "b"]), "'a' has the state 3"),
        (
            lambda: ar.PathSystem({1: [(1, 1)], 2: [(2, 0)]}),
            r"\(2, 0\) reaches level 2 but not level 1",
        ),
        (lambda: ar.PathSystem({1: [(1,)], 3: [(2,)]}), "none left out"),
        (lambda: ar.PathSystem([(1, 1)], components=["a", "a"]), "'a' is repeated"),
        (lambda: ar.PathSystem([{1, 2}]), "from_sets"),
        (lambda: ar.PathSystem.from_sets(["ab"]), "not a set of names"),
        (lambda: ar.series(2).structure((1, 2)), "'x2' has the state 2"),
        (lambda: ar.series(2).reliability(), "pass p"),
        (lambda: ar.series(2).reliability(0.5, level=2), "no level 2"),
        (lambda: ar.series(2, max_state=2).minimal_paths(), "level="),
        (lambda: ar.series(2).reliability(0.5, method="diagrm"), "did you mean 'diagram'"),
        (lambda: ar.series(2).reliability_bounds(0.5, order=0), "order"),
    ],
)
def test_bad_systems(make, message):
    with pytest.raises(ar.AlgrelError, match=message):
        make()


@pytest.mark.parametrize(
    ("budget", "work"),
    [
        ("nodes", lambda: ar.k_out_of_n(20, 40).reliability(0.5)),
        ("vectors", lambda: ar.k_out_of_n(5, 10).minimal_cuts()),
        ("terms", lambda: ar.k_out_of_n(5, 10).ideal().hilbert_numerator()),
        ("terms", lambda: (s := ar.parallel(12)).reliability_bounds(s.symbols(), side="paths")),
        ("terms", lambda: (s := ar.parallel(12)).reliability_bounds(s.symbols(), side="cuts")),
        ("sympy_terms", lambda: ar.parallel(10).ideal().hilbert_numerator().as_sympy()),
        ("steps", lambda: ar.k_out_of_n(5, 10).ideal().resolution("scarf").ranks),
        ("states", lambda: ar.from_structure_function(min, [1] * 10)),
    ],
)
def test_budgets(budget, work):
    with (
        ar.limits(**{budget: 100}),
        pytest.raises(ar.LimitError, match=rf"limit of 100 .* ar.limits\({budget}=") as caught,
    ):
        work()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_unknown_budget_is_refused():
    with pytest.raises(ar.AlgrelError, match="did you mean 'nodes'"), ar.limits(node=1):
        pass


@pytest.mark.parametrize("name", ar.examples.names())
def test_systems_pickle_and_hash_after_use(name):
    s = ar.examples.get(name)
    s.count_minimal_cuts(1)
    copy = pickle.loads(pickle.dumps(s))
    assert copy == s
    assert hash(copy) == hash(s)
    assert copy.count_minimal_paths(1) == s.count_minimal_paths(1)


def test_memory_is_released_with_the_system():
    gc.disable()
    try:
        s = ar.or_gate(ar.and_gate("a", "b"), ar.and_gate("b", "c"))
        s.reliability_bounds(0.9)
        s.ideal().hilbert_numerator()
        watched = [
            weakref.ref(x)
            for x in (s, s.ideal(), raw_ideal(s.ideal()).diagram, s.dual_ideal().resolution())
        ]
        del s
        assert [ref() for ref in watched] == [None] * 4
    finally:
        gc.enable()
