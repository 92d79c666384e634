import numpy as np
import pytest
from hypothesis import given

import algrel as ar
from algrel.diagram import generators as builder
from algrel.diagram import merge
from tests.oracle import alternating, ideals, inclusion_exclusion, least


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
