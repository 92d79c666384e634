"""Every operation on ideals, against its definition and against Macaulay2."""

import json
import math
import pickle
import random
import subprocess
from fractions import Fraction as F
from functools import reduce
from itertools import combinations, product
from operator import and_

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.algebra import vectors
from algrel.tuning import Divisors
from tests.algebra.resolutions.test_resolutions import betti_by_taylor_strands
from tests.oracle import cases, chance, divides, ideals, least, some_masses, states
from tests.programs import require

T = sympy.Symbol("t")


def holds(generators, x):
    return any(divides(g, x) for g in generators)


def made(generators, n, unlisted):
    """From its generators; or as a double dual, which has only a diagram."""
    ideal = ar.MonomialIdeal(generators, n)
    return ideal.alexander_dual([3] * n).alexander_dual([3] * n) if unlisted else ideal


@st.composite
def pairs(draw):
    tops, first = draw(ideals(most=5))
    second = draw(st.lists(st.tuples(*(st.integers(0, top) for top in tops)), max_size=3))
    n = len(tops)
    return n, first, second, *(made(x, n, draw(st.booleans())) for x in (first, second))


def times(a, b):
    return least(tuple(map(sum, zip(g, h))) for g in a for h in b)


@given(pairs())
def test_arithmetic(case):
    n, a, b, i, j = case
    box = list(states([3] * n))
    assert (i * j).generators == times(a, b)
    assert [(i**k).generators for k in (0, 1, 3)] == [((0,) * n,), least(a), times(a, times(a, a))]
    assert i.radical().generators == least(
        x for x in states([1] * n) if holds(a, [3 * e for e in x])
    )
    for found, k in [(i.colon(j), 1), (i.saturation(j), 3)]:
        inside = (x for x in box if all(holds(a, [e + k * f for e, f in zip(x, g)]) for g in b))
        assert found.generators == least(inside)
        assert pickle.loads(pickle.dumps(found)) == found


def variables_of(prime):
    assert all(sum(g) == 1 for g in prime.generators)
    return frozenset(g.index(1) for g in prime.generators)


@given(pairs())
def test_primes_and_dimensions(case):
    n, a, _, i, _ = case
    subsets = [frozenset(s) for k in range(n + 1) for s in combinations(range(n), k)]
    covers = [s for s in subsets if all(any(g[v] for v in s) for g in a)]
    minimal = {s for s in covers if not any(t < s for t in covers)}
    colons = (least(tuple(max(e - f, 0) for e, f in zip(g, m)) for g in a) for m in states([3] * n))
    associated = {frozenset(g.index(1) for g in c) for c in colons if all(sum(g) == 1 for g in c)}
    assert sorted(map(variables_of, i.minimal_primes()), key=sorted) == sorted(minimal, key=sorted)
    assert sorted(map(variables_of, i.associated_primes()), key=sorted) == sorted(
        associated, key=sorted
    )
    parts = i.primary_decomposition()
    assert reduce(and_, parts, ar.MonomialIdeal([(0,) * n])) == i
    for part, prime in zip(parts, i.associated_primes(), strict=True):
        assert part.radical() == prime
        assert {v for v, top in enumerate(part.corner) if top} == variables_of(prime)

    height = min(map(len, covers), default=math.inf)
    assert (i.codimension(), i.dimension()) == (height, max(n - height, -1))
    smallest = [s for s in covers if len(s) == height]
    boxes = (product(*(range(3) if v in s else [3] for v in range(n))) for s in smallest)
    assert i.degree() == sum(not holds(a, x) for box in boxes for x in box)


@given(pairs())
def test_the_series_and_the_numbers_of_the_betti_table(case):
    n, a, _, i, _ = case
    counts = [sum(sum(x) == d and holds(a, x) for x in states([d] * n)) for d in range(5)]
    assert [i.hilbert_function(d) for d in range(-1, 5)] == [0, *counts]
    series = i.hilbert_series(T)
    assert [series.diff(T, d).subs(T, 0) / math.factorial(d) for d in range(3)] == counts[:3]
    exact = series.subs(T, sympy.Rational("0.0012345"))
    assert i.hilbert_series("0.0012345") == F(exact.p, exact.q)
    assert i.hilbert_series(0.0012345) == float(F(exact.p, exact.q))

    betti = betti_by_taylor_strands(least(a))
    length = max((k for _, k in betti), default=-1)
    assert i.regularity() == max((sum(b) - k for b, k in betti), default=-math.inf)
    assert i.projective_dimension() == length
    assert i.depth() == (math.inf if holds(a, [0] * n) else n - length - 1)
    assert i.is_cohen_macaulay() == (holds(a, [0] * n) or i.codimension() == length + 1)


def lcm(generators, n):
    return tuple(map(max, zip((0,) * n, *generators, (0,) * n)))


@given(pairs())
def test_lcms_and_cones(case):
    n, a, _, i, _ = case
    a = least(a)
    by_size = [{lcm(some, n) for some in combinations(a, k)} for k in range(len(a) + 2)]
    assert [i.lcm_filtration(k).generators for k in range(len(a) + 2)] == [*map(least, by_size)]
    order = nx.DiGraph()
    order.add_nodes_from(set().union(*by_size))
    order.add_edges_from((x, y) for x in order for y in order if x != y and divides(x, y))
    lattice = i.lcm_lattice()
    assert set(lattice) == set(order)
    assert set(lattice.edges) == set(nx.transitive_reduction(order).edges)

    def in_cone(x, cone):
        each = zip(i.variables, x, cone.exponents)
        return all(e >= f if name in cone.free else e == f for name, e, f in each)

    cones = i.disjoint_cones()
    assert all(
        sum(in_cone(x, c) for c in cones) == holds(a, x)
        for x in states([4] * min(n, 4) + [2] * (n - 4))
    )


@given(cases(), st.none() | st.integers(1, 3))
def test_simultaneous_cuts(case, most):
    s = case.system
    cuts = s.minimal_cuts(case.level)
    top = len(cuts) if most is None else most

    def occurring(x):
        return min(
            sum(divides(*((c, x) if case.kind is ar.CutSystem else (x, c))) for c in cuts), top
        )

    law = tuple(chance(lambda x, k=k: occurring(x) == k, case.masses) for k in range(top + 1))
    assert ar.simultaneous_cuts(s, case.p, case.level, most) == law


@given(pairs())
def test_depolarization(case):
    *_, i, _ = case
    squarefree = i if max(i.corner) <= 1 else i.polarize()
    j, names = pickle.loads(pickle.dumps(i.depolarize())), squarefree.variables
    sets = {frozenset(x for x, e in zip(names, g) if e) for g in squarefree.generators}
    chains = list(j.chains.values())
    assert {frozenset(x for c, e in zip(chains, g) for x in c[:e]) for g in j.generators} == sets
    assert j.betti_numbers() == i.betti_numbers()

    # No fewer variables will do: so many are pairwise such that each occurs without the other.
    holders = {frozenset(s for s in sets if x in s) for x in names} - {frozenset()}
    apart = nx.Graph((a, b) for a, b in combinations(holders, 2) if not (a <= b or b <= a))
    assert len(chains) == max(map(len, nx.find_cliques(apart)), default=min(len(holders), 1))

    if chains:
        p = [row[1] for row in some_masses([1] * len(names))]
        expected = squarefree.hilbert_numerator().substitute(p)
        assert ar.PathSystem(j).reliability(j.probabilities(p)) == expected


def test_a_network_as_a_smaller_multi_state_system():
    s = ar.network([("s", "a"), ("a", "b"), ("b", "t"), ("s", "t")], "s", "t")
    j = s.ideal().depolarize()
    assert [*j.chains.values()] == [(("s", "a"), ("a", "b"), ("b", "t")), (("s", "t"),)]
    p = pd.Series({("t", "s"): 0.0012345, ("s", "a"): 0.9, ("a", "b"): 0.8, ("b", "t"): 0.7})
    assert ar.PathSystem(j).reliability(j.probabilities(p)) == pytest.approx(s.reliability(p))
    with pytest.raises(ar.AlgrelError, match="'a', 'b'"):
        j.probabilities(p.where(p != 0.8))


def test_the_depolarization_of_the_literature():
    j = ar.MonomialIdeal("x*y*z, x*y*t, y*z*t, y*t*u").depolarize()
    assert (len(j.variables), j.betti_numbers()) == (3, (4, 4, 1))


def test_large_ideals_that_are_never_listed():
    i = ar.k_out_of_n(30, 60).ideal()
    assert (i.codimension(), i.degree(), i.regularity()) == (31, math.comb(60, 31), 30)
    assert i.is_cohen_macaulay() and i.hilbert_function(30) == math.comb(60, 30)
    assert i.colon((1,) + (0,) * 59).count_generators() == math.comb(59, 29)
    assert i.hilbert_numerator().substitute(0.0012345) == pytest.approx(
        ar.k_out_of_n(30, 60).reliability(0.0012345), rel=1e-13, abs=0
    )
    assert ar.k_out_of_n(20, 40, max_state=2).ideal(2).radical() == ar.k_out_of_n(20, 40).ideal()
    a, b = (ar.k_out_of_n(15, [f"{x}{k}" for k in range(30)]).ideal() for x in "ab")
    assert (a * b).count_generators() == math.comb(30, 15) ** 2
    maximal = ar.MonomialIdeal(np.eye(100, dtype=int))
    assert sympy.cancel(maximal.hilbert_series(T) - 1 / (1 - T) ** 100) == -1


def test_tall_exponents():
    i = ar.MonomialIdeal("x^200*y, y^1000000")
    assert (i * i).corner == (400, 2_000_000) and (i * "x^100").corner == (300, 1_000_000)
    assert (i.degree(), i.regularity(), i.hilbert_function(201)) == (1, 1_000_199, 1)
    assert (ar.MonomialIdeal("x*y") ** 10**9).generators == ((10**9, 10**9),)


@given(st.integers(0, 10**9))
def test_divisors_are_counted_alike_in_halves(seed):
    rng = np.random.default_rng(seed)
    a, b = (rng.integers(0, rng.integers(2, 5), (150, 6), dtype=np.uint8) for _ in "ab")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Divisors, "FEW_PAIRS", 50)
        patch.setattr(Divisors, "FEW_VECTORS", 3)
        assert (vectors.count_divisors(a, b) == (a <= b[:, None]).all(axis=2).sum(axis=1)).all()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda i: i**-1, "power must be at least 0"),
        (lambda i: i**1.5, "whole number"),
        (lambda i: i**10**8, "lower one"),
        (lambda i: i ** (2 * 10**9), "exponent"),
        (lambda i: i * 0.5, "0.5"),
        (lambda i: i.hilbert_series(1), "pole"),
        (lambda i: i.hilbert_function(2.5), "2.5"),
        (lambda i: i.lcm_filtration(-1), "at least 0"),
        (lambda i: i.regularity(4), "prime"),
        (lambda i: ar.k_out_of_n(30, 60).ideal() ** 2, "lower"),
        (lambda i: ar.k_out_of_n(30, 60).ideal().minimal_primes(), "alexander_dual"),
        (lambda i: ar.k_out_of_n(30, 60).ideal().disjoint_cones(), "formula"),
        (lambda i: ar.k_out_of_n(30, 60).ideal().hilbert_series(), "single grading"),
        (lambda i: ar.simultaneous_cuts(ar.k_out_of_n(30, 60), 0.9), "small `most`"),
        (lambda i: ar.parallel(40).ideal().lcm_lattice(), "few generators"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ask(ar.MonomialIdeal("x^2, y"))


_SCRIPT = """
R = QQ[x_0..x_{last}];
mon = v -> product(#v, k -> R_k^(v#k));
I = monomialIdeal apply({first}, mon); J = monomialIdeal apply({second}, mon);
vecs = K -> apply(flatten entries mingens K, m -> first exponents m);
print toString {{vecs(I*J), vecs(I^3), vecs radical I, vecs(I:J), vecs saturate(I, J),
  apply(minimalPrimes I, vecs), apply(associatedPrimes I, vecs),
  apply(primaryDecomposition I, Q -> vecs radical Q),
  dim I, codim I, degree I, {last} + 1 - pdim(R^1/I), regularity I, pdim module I,
  apply(7, d -> hilbertFunction(d, module I))}};
"""


def test_macaulay2_agrees(tmp_path):
    require("M2")
    rng, script, found = random.Random(2026), [], []
    for _ in range(60):
        n, top = rng.randint(2, 7), rng.choice([1, 1, 2, 3])
        drawn = [[rng.randint(0, top) for _ in range(n)] for _ in range(rng.randint(3, 22))]
        rows = [row for row in drawn if sum(row) >= max(n * top // 3, 1)] + [[top] * n] * 3
        first, second = (
            json.dumps(x).translate(str.maketrans("[]", "{}")) for x in (rows[2:], rows[:2])
        )
        script.append(_SCRIPT.format(last=n - 1, first=first, second=second))
        found.append((ar.MonomialIdeal(rows[2:]), ar.MonomialIdeal(rows[:2])))
    (tmp_path / "all.m2").write_text("".join(script))
    output = subprocess.check_output(["M2", "--script", tmp_path / "all.m2"], text=True)

    def generators(rows):
        return tuple(sorted(map(tuple, rows), reverse=True))

    for line, (i, j) in zip(output.splitlines(), found, strict=True):
        theirs = json.loads(line.translate(str.maketrans("{}", "[]")))
        ours = [i * j, i**3, i.radical(), i.colon(j), i.saturation(j)]
        assert [x.generators for x in ours] == [*map(generators, theirs[:5])]
        radicals = [part.radical() for part in i.primary_decomposition()]
        for primes, listed in zip(
            [i.minimal_primes(), i.associated_primes(), radicals], theirs[5:8]
        ):
            assert sorted(x.generators for x in primes) == sorted(map(generators, listed))
        assert theirs[8:] == [
            *(i.dimension(), i.codimension(), i.degree(), i.depth()),
            *(i.regularity(), i.projective_dimension()),
            [i.hilbert_function(d) for d in range(7)],
        ]


def test_systems_whose_names_cannot_be_variables():
    a, b = ar.series("pump A", "valve").ideal(), ar.series("pump B", "valve").ideal()
    with pytest.warns(ar.AlgrelWarning, match="'pump A' is taken for 'pump B'"):
        a + b
    assert a.saturation("pump A") == a.colon({"pump A": 1}) == ar.MonomialIdeal([(0, 1)])
    with pytest.raises(ar.AlgrelError, match="not one monomial"):
        a.colon("x1, x2")


@pytest.mark.parametrize("given", [None, float("nan"), pd.NA, {"x"}, frozenset({1})], ids=repr)
def test_a_blank_or_a_set_is_no_monomial(given):
    ideal = ar.MonomialIdeal("x*y, z^2")
    for operation in (ideal.__contains__, ideal.colon, ideal.saturation):
        with pytest.raises(TypeError, match="not one monomial"):
            operation(given)


def test_a_depolarization_keeps_tiny_probabilities_and_takes_long_chains():
    j = ar.series("tank", "valve", ar.parallel("pump", "spare")).ideal().depolarize()
    risk = ar.PathSystem(j).unreliability(j.probabilities(ar.failing(1.2345e-17)))
    assert risk == pytest.approx(2.469e-17, rel=1e-12, abs=0)
    assert ar.series(4000).ideal().depolarize().generators == ((4000,),)
