"""Ranks and Betti numbers in n, against closed forms, homology and Macaulay2."""

import subprocess
from functools import cache
from math import comb

import pytest
import sympy
from hypothesis import assume, given

import algrel as ar
from algrel.algebra.ideal import raw_ideal
from tests.models.test_automata import rules
from tests.oracle import series_terms
from tests.programs import require

N, T, Z = sympy.symbols("n t z")


def ranks(series, most):
    """{n: the coefficients of t^0, t^1, ... at z^n}"""
    terms = series_terms(series, Z, most)
    return {n: tuple(sympy.Poly(x, T).all_coeffs()[::-1]) if x else () for n, x in enumerate(terms)}


def ideal(system, side, level=None):
    is_own = (side == "cuts") == isinstance(system, ar.CutSystem)
    return system.ideal(level) if is_own else system.dual_ideal(level)


def by_homology(ideal, characteristic=0):
    """From the listed multidegrees, in which the splitting has no part."""
    minimal = raw_ideal(ideal).resolution("minimal", characteristic)
    return tuple(sum(module.values()) for module in minimal.modules(None))


def ladder(n, **options):
    return ar.strip([(0, 1)], n, **(options or {"source": 0, "target": 1}))


@pytest.mark.parametrize("k", [1, 2, 5])
def test_k_out_of_n(k):
    found = ranks(ar.k_out_of_n(k, N).betti_series(T, Z), 12)
    for n in range(13):
        assert found[n] == tuple(comb(n, k + i) * comb(k + i - 1, k - 1) for i in range(n - k + 1))


@pytest.mark.parametrize("k", [2, 3, 4])
def test_consecutive_k_out_of_n(k):
    @cache
    def b(i, n):
        if n < k or i < 0:
            return 0
        return (
            b(i, n - 1) + b(i - 1, n - k - 1) + b(i - 2, n - k - 1) + (i == 0) + (i == 1 and n > k)
        )

    found = ranks(ar.consecutive_k_out_of_n(k, N, kind="F").betti_series(T, Z, "cuts"), 20)
    assert all(found[n] == tuple(b(i, n) for i in range(n) if b(i, n)) for n in range(21))


FAMILIES = {
    "ladder": (lambda: ladder(N), 6),
    "ladder, all terminals": (lambda: ladder(N, terminals="all"), 5),
    "wheel": (lambda: ladder(N, fixed=[0], terminals="all", circular=True), 5),
    "lattice": (lambda: ar.lattice([(1, 2), (2, 1)], (2, N)), 6),
    "window": (lambda: ar.sliding_window(3, 2, N, max_state=2), 7),
    "spares": (lambda: ar.k_out_of_n(N - 2, N), 7),
}


@pytest.mark.parametrize("side", ["paths", "cuts"])
@pytest.mark.parametrize("name", FAMILIES)
def test_macaulay2_agrees(name, side, tmp_path):
    require("M2")
    family, most = FAMILIES[name][0](), FAMILIES[name][1]
    series = family.betti_series(T, Z, side)
    assert series == family.resolution_series(T, Z, side)
    sizes, script = range(family.first, most + 1), []
    for n in sizes:
        ar.save(ideal(family[n], side), file := tmp_path / "ideal.m2")
        script += [file.read_text(), "C = res I; print apply(length C, i -> rank C_(i + 1));"]
    file.write_text("\n".join(script))
    printed = subprocess.run(["M2", "--script", file], capture_output=True, text=True).stdout
    lines = [line.strip("{}") for line in printed.splitlines() if line.startswith("{")]
    found = ranks(series, most)
    assert [found[n] for n in sizes] == [tuple(map(int, line.split(","))) for line in lines]


@given(rules())
def test_the_series_of_any_rule(case):
    rule, top, kind, _ = case
    family = ar.automaton(*rule, N, top, kind)
    for side in ("paths", "cuts"):
        try:
            with ar.limits(steps=200_000):
                found = ranks(family.resolution_series(T, Z, side, level=1), 5)
        except ar.LimitError:
            assume(False)
        try:
            proved = ranks(family.betti_series(T, Z, side, level=1), 5)
        except ar.AlgrelError:
            proved = None
        for n in range(1, 6):
            member = ideal(family[n], side, 1)
            assert found[n] == member.resolution("splitting").ranks
            assert proved is None or proved[n] == by_homology(member) == by_homology(member, 2)


def test_where_the_proof_fails_the_ranks_are_only_bounds():
    family = ar.generalized_k_out_of_n((3, 2), N)
    with pytest.raises(ar.AlgrelError, match=r"not proved minimal.*resolution_series"):
        family.betti_series(T, Z, level=1)
    found, betti = (
        ranks(family.resolution_series(level=1), 5)[5],
        family[5].ideal(1).betti_numbers(),
    )
    assert found[0] == betti[0] and all(a >= b for a, b in zip(found, betti))
    assert sum((-1) ** i * rank for i, rank in enumerate(found)) == 1


def test_a_splitting_that_does_not_repeat_is_refused():
    with ar.limits(steps=300_000), pytest.raises(ar.LimitError, match="never repeat"):
        ar.consecutive_k_out_of_n(2, N, circular=True).resolution_series(T, Z)


def test_at_zero_the_series_counts_the_paths_of_a_grid():
    grid = ar.strip([(0, 1), (1, 2)], N, source=0, target=2)
    counts = [x[0] for x in list(ranks(grid.betti_series(0), 8).values())[1:]]
    assert counts == [1, 4, 12, 38, 125, 414, 1369, 4522]
    top, bottom = sympy.fraction(grid.betti_series(T, Z))
    assert sympy.gcd(top.expand(), bottom.expand()) == 1


@pytest.mark.parametrize("side", ["paths", "cuts"])
def test_a_long_ladder_lists_nothing(side):
    with ar.limits(vectors=100):
        betti = ideal(ladder(30), side).betti_numbers()
        assert ideal(ladder(30), side).resolution("minimal").table()
    assert betti == ranks(ladder(N).betti_series(T, Z, side), 30)[30]


@pytest.mark.parametrize("arguments", [(Z, Z), ("t", Z), (T, 2), (T, Z, "both"), (T, Z, "cuts", 2)])
def test_bad_arguments(arguments):
    with pytest.raises(ar.AlgrelError):
        ar.series(N).betti_series(*arguments)
