import numpy as np
import pytest
from hypothesis import given

import algrel as ar
from algrel.diagram import merge
from algrel.tuning import Folds, Lists
from tests.oracle import (
    alternating,
    chance,
    divides,
    ideals,
    inclusion_exclusion,
    least,
    some_masses,
)


@pytest.mark.parametrize("setting", ["MOST_PAIRS", "FEW_PAIRS", "FEW_STEPS"])
@given(ideals())
def test_by_unions_by_subsets_and_by_one_after_the_other(setting, case):
    tops, given = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Lists, setting, 0)
        terms = ar.MonomialIdeal(given, len(tops)).hilbert_numerator().terms()
    assert terms == alternating(inclusion_exclusion(least(given)))


@pytest.mark.parametrize("thin", [0, 10**9])
@given(ideals())
def test_fractions_on_either_scale(thin, case):
    tops, given = case
    masses = some_masses(tops)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Folds, "THIN", thin)
        found = ar.PathSystem(given, max_states=tops).reliability([ar.pmf(*x) for x in masses])
    assert found == chance(lambda x: any(divides(g, x) for g in given), masses)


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
