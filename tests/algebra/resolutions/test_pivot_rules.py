import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.algebra.resolutions import colons
from algrel.algebra.resolutions.polarization import Polarization
from algrel.tuning import PivotTrees
from tests.benchmarks.workloads import generalized_paths, shuffled
from tests.oracle import ideals

P = ar.tails(0.9, 0.5, 0.0012345)


@pytest.mark.parametrize("rule", [colons.by_degree, colons.lexicographic])
@pytest.mark.parametrize("few", [0, 64])
@given(ideals(most=9), st.integers(1, 4))
def test_sharing_changes_no_summand(rule, few, case, order):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Polarization, "rule", property(lambda _: rule))
        patch.setattr(PivotTrees, "FEW_GENERATORS", few)
        ideal, again = (ar.MonomialIdeal(case[1], len(case[0])) for _ in range(2))
        relevant = [node for node in ideal.mayer_vietoris_tree() if node.relevant]
        walked = Counter((node.dimension, g) for node in relevant for g in node.generators)
        resolution = ideal.resolution()
        degrees = range(len(resolution.ranks))
        assert walked == {(i, b): n for i in degrees for b, n in resolution.multidegrees(i).items()}
        assert Counter(i for i, _ in walked.elements()) == dict(enumerate(resolution.ranks))
        # A tree that is grown only to this depth begins alike.
        shallow = again.resolution().multidegrees(order - 1)
        assert shallow == {b: n for (i, b), n in walked.items() if i == order - 1}


@pytest.mark.parametrize(
    "ks, n",
    [
        ((3, 2, 1), 4),
        ((4, 2, 1), 5),
        ((5, 3, 2), 6),
        ((4, 2, 1), 6),
        ((5, 2, 3), 6),
        ((5, 4, 3, 2), 6),
    ],
)
def test_the_tree_of_a_generalized_system_is_minimal(ks, n):
    ideal = ar.MonomialIdeal(shuffled(generalized_paths(ks, n), random.Random(n)))
    assert ideal.resolution().ranks == ideal.betti_numbers()


def test_bounds_of_a_low_order_are_those_of_the_whole_tree():
    rows = shuffled(generalized_paths((6, 4, 2), 7), random.Random(1))
    whole = ar.PathSystem(rows).reliability_bounds(P, side="paths")
    for order in (1, 2, 3):
        part = ar.PathSystem(rows).reliability_bounds(P, side="paths", order=order)
        assert list(part) == list(whole[:order])
