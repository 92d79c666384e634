import math
from fractions import Fraction as F
from itertools import permutations, product

import networkx as nx
import pytest
import sympy
import sympy.stats
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.analysis import verification
from tests.oracle import boundary, cases, chance, divides, states

P, T, RATE = sympy.symbols("p t λ", positive=True)
BRIDGE = ar.examples.bridge()


def working_sets(case):
    """The works function of a binary case, on states where 1 means up."""
    flip = int(case.kind is ar.CutSystem)
    return lambda x: case.works(tuple(k ^ flip for k in x))


def by_definition(case, measure, i, k):
    path = case.kind is ar.PathSystem
    up, down = (k, k - 1) if path else (k - 1, k)
    masses = (
        [[F(1, len(row))] * len(row) for row in case.masses]
        if measure == "structural"
        else case.masses
    )

    def held(state):
        return chance(lambda x: not case.works((*x[:i], state, *x[i + 1 :])), masses)

    risk, slope = 1 - case.reliability, held(down) - held(up)
    cuts = [z for z in boundary(case.phi, case.tops, case.level)[path] if z[i] == down]
    return {
        "birnbaum": (slope, 1),
        "structural": (slope, 1),
        "criticality": (slope * sum(masses[i][:k] if path else masses[i][k:]), risk),
        "fussell-vesely": (
            chance(lambda x: any(divides(x, z) if path else divides(z, x) for z in cuts), masses),
            risk,
        ),
        "risk-achievement": (held(down), risk),
        "risk-reduction": (risk, held(up)),
    }[measure]


@pytest.mark.parametrize(
    "measure",
    [
        "birnbaum",
        "structural",
        "criticality",
        "fussell-vesely",
        "risk-achievement",
        "risk-reduction",
    ],
)
@given(cases())
def test_importance(measure, case):
    pairs = [
        by_definition(case, measure, i, k)
        for i, top in enumerate(case.tops)
        for k in range(1, top + 1)
    ]

    def computed(p):
        found = ar.importance(case.system, p, measure, case.level).values()
        return [v for row in found for v in (row if isinstance(row, tuple) else [row])]

    if (0, 0) in pairs:
        with pytest.raises(ar.AlgrelError, match="0/0"):
            computed(case.p)
        return
    exact = [a / b if b else math.inf for a, b in pairs]
    assert computed(case.p) == exact
    assert computed([ar.pmf([*map(float, row)]) for row in case.masses]) == pytest.approx(
        exact, rel=1e-9, abs=0
    )


def test_importance_in_symbols_and_in_tiny_floats():
    assert ar.importance(BRIDGE, "9/10")["a", "b"] == F(81, 5000)
    assert ar.importance(BRIDGE, P)["a", "b"] == (2 * P**2 * (1 - P) ** 2).expand()
    assert ar.importance(ar.parallel(2), P, "criticality")["x1"] == 1
    assert ar.importance(ar.parallel(2), P, "rrw")["x1"] == sympy.oo
    s = ar.series(ar.parallel("a", "b"), "c")
    p = {"a": 0.5, "b": ar.failing(1e-30), "c": 0.5}
    assert ar.importance(s, p)["a"] == pytest.approx(5e-31, rel=1e-12, abs=0)
    assert ar.importance(s, p, "rrw")["c"] == pytest.approx(1e30, rel=1e-12)


@given(cases(binary=True))
def test_polynomial_forms_and_signature(case):
    works, n = working_sets(case), len(case.tops)
    forms = ar.polynomial(case.system, case.level)
    counts = tuple(sum(works(x) for x in states(case.tops) if sum(x) == k) for k in range(n + 1))
    reliability = sympy.expand(sum(c * P**k * (1 - P) ** (n - k) for k, c in enumerate(counts)))
    assert forms.working_sets == counts
    assert forms.in_p(P) == reliability
    assert forms.in_q(P) == (1 - reliability.subs(P, 1 - P)).expand()
    assert forms.leading_term(P) == forms.in_q(P).as_leading_term(P)
    assert forms.signed_domination == reliability.coeff(P, n)
    fatal = [0] * n
    for order in permutations(range(n)):
        alive = [works([int(j not in order[:i]) for j in range(n)]) for i in range(n + 1)]
        for i in range(n):
            fatal[i] += alive[i] and not alive[i + 1]
    assert ar.signature(case.system, case.level) == tuple(F(c, math.factorial(n)) for c in fatal)


@given(cases(binary=True), st.data())
def test_survival_signature(case, data):
    types = [data.draw(st.sampled_from("abc")) for _ in case.tops]
    outcomes = {}
    for x in states(case.tops):
        up = tuple(sum(k for k, t in zip(x, types) if t == kind) for kind in sorted(set(types)))
        outcomes.setdefault(up, []).append(working_sets(case)(x))
    assert ar.survival_signature(case.system, types, case.level) == {
        up: F(sum(o), len(o)) for up, o in outcomes.items()
    }


def test_the_survival_signature_from_the_r_package_reliabilitytheory():
    links = [
        ("s", 1),
        (1, 2),
        (1, 3),
        (2, 4),
        (3, 4),
        (2, 5),
        (3, 6),
        (4, 5),
        (4, 6),
        (5, "t"),
        (6, "t"),
    ]
    s = ar.network(nx.Graph(links), "s", "t", failing_nodes="inner", failing_links=False)
    known = {(1, 2): F(1, 9), (1, 3): F(1, 3), (2, 2): F(4, 9), (2, 3): F(2, 3)}
    expected = {up: known.get(up, int(up[0] == 3)) for up in product(range(4), repeat=2)}
    assert ar.survival_signature(s, [{1, 2, 5}, {3, 4, 6}]) == expected
    assert ar.survival_signature(s, {v: "AB"[v in (3, 4, 6)] for v in range(1, 7)}) == expected


def test_signatures_of_the_bridge_and_of_hundreds_of_components():
    assert ar.signature(BRIDGE) == (0, F(1, 5), F(3, 5), F(1, 5), 0)
    assert ar.signature(ar.k_out_of_n(280, 300)) == tuple(int(i == 21) for i in range(1, 301))
    found = ar.survival_signature(ar.k_out_of_n(195, 200), [i % 2 for i in range(200)])
    assert all(value == (sum(up) >= 195) for up, value in found.items())


@given(cases(binary=True), cases(binary=True))
def test_comparison_has_the_right_sign_everywhere(a, b):
    found = ar.compare(a.system, b.system, (a.level, b.level))
    for p in (F(k, 23) for k in range(1, 23)):
        gap = chance(working_sets(a), [(1 - p, p)] * len(a.tops)) - chance(
            working_sets(b), [(1 - p, p)] * len(b.tops)
        )
        (better,) = (r.better for r in found.regions if float(r.start) < p < float(r.stop))
        assert better == ("first" if gap > 0 else "second" if gap < 0 else "neither")
    for root in found.crossings:
        assert abs(found.difference.subs(sympy.Symbol("p"), root.evalf(40))) < 1e-30


def test_crossings_are_exact_and_a_tangency_is_not_one():
    assert ar.compare(BRIDGE, ar.series(1)).crossings == (F(1, 2),)
    pairs = ar.series(ar.parallel("a", "b"), ar.parallel("c", "d"))
    assert ar.compare(pairs, ar.series(1)).crossings == ((3 - sympy.sqrt(5)) / 2,)
    # With A for 2-out-of-3 and B for one component, these two differ by (A - B)^2.
    a, other = ar.k_out_of_n(2, list("abc")), ar.k_out_of_n(2, list("def"))
    first = ar.parallel(ar.series(a, other), ar.series("x", "y"))
    second = ar.parallel(ar.series(a, "x"), ar.series(other, "y"))
    found = ar.compare(first, second)
    assert (found.crossings, found.touches) == ((), (F(1, 2),))
    assert found.regions == ((0, 1, "first"),)


@given(cases(binary=True), st.fractions(0, 1, max_denominator=20))
def test_required_reliability_inverts_the_polynomial(case, p):
    works, n = working_sets(case), len(case.tops)
    target = chance(works, [(1 - p, p)] * n)
    assert ar.required_reliability(case.system, target, case.level) == (
        p if works((1,) * n) != works((0,) * n) else 0
    )


@given(cases(binary=True), st.data())
def test_the_range_is_that_of_the_corners(case, data):
    ends = [data.draw(st.tuples(*[st.fractions(0, 1, max_denominator=9)] * 2)) for _ in case.tops]
    corners = [chance(case.works, [(1 - p, p) for p in corner]) for corner in product(*ends)]
    assert ar.reliability_range(case.system, *zip(*ends), case.level) == (
        min(corners),
        max(corners),
    )


@given(cases(), st.sampled_from(["mayer-vietoris", "taylor", "minimal"]), st.data())
def test_dependent_components(case, kind, data):
    weights = data.draw(
        st.dictionaries(st.sampled_from(list(states(case.tops))), st.integers(1, 9), min_size=1)
    )
    table = {x: F(w, sum(weights.values())) for x, w in weights.items()}
    exact = sum(mass for x, mass in table.items() if case.works(x))
    found = []
    for joint in (table, lambda v: sum(mass for x, mass in table.items() if divides(v, x))):
        assert ar.dependent_reliability(case.system, joint, case.level) == exact
        found.append(list(ar.dependent_bounds(case.system, joint, case.level, kind)))
        assert all(b.value >= exact if b.kind == "upper" else b.value <= exact for b in found[-1])
    assert found[0] == found[1]


def test_common_cause():
    assert ar.dependent_reliability(*ar.examples.common_cause()) == F(99, 100) * F(972, 1000)
    assert ar.dependent_reliability(ar.parallel(2), lambda v: P if any(v) else 1) == P
    with pytest.raises(ar.AlgrelError, match="not 1"):
        ar.dependent_reliability(ar.parallel(2), {(0, 0): 0.5, (1, 1): 0.4})


@given(cases())
def test_every_route_gives_the_enumerated_value(case):
    found = ar.verify(case.system, case.p, case.level, claim=case.reliability)
    assert found.ok
    assert list(found.routes.values()) == [case.reliability] * 4


@pytest.mark.parametrize("route", verification.ROUTES)
def test_a_corrupt_route_fails_verification(route, monkeypatch):
    honest = verification.ROUTES[route]
    monkeypatch.setitem(verification.ROUTES, route, lambda *given: honest(*given) + F(1, 10**30))
    found = ar.verify(BRIDGE, "0.9")
    assert not found.ok
    assert found.value == F("0.97848")
    assert next(line for line in repr(found).splitlines() if "disagrees" in line).startswith(route)


def test_routes_past_the_budget_are_named():
    found = ar.verify(ar.k_out_of_n(20, 40), "1/2")
    assert (list(found.routes), len(found.skipped)) == (["diagram"], 3)
    assert "only one route" in repr(found)


@pytest.mark.parametrize(
    ("claim", "ok", "digits"),
    [
        ("0.97848", True, 5),
        ("0.978", True, 3),
        (0.98, True, 2),
        ("97.85%", True, 4),
        ("9.7848000e-1", True, 8),
        ("0.9784", False, 3),
        ("0.97848001", False, 7),
        ("0.5", False, 0),
        ("0.0", False, 0),
        ("12231/12500", True, None),
        (F(97849, 100000), False, None),
        ("1", False, None),
    ],
)
def test_claimed_numbers(claim, ok, digits):
    found = ar.verify(BRIDGE, 0.9, claim=claim)
    assert (found.ok, found.verdict.correct_digits) == (ok, digits)


def test_claimed_polynomials_and_lists():
    assert ar.verify(ar.parallel(2), P, claim=1 - (1 - P) ** 2).ok
    assert ar.verify(ar.parallel(2), P, claim=2 * P).verdict.difference == P**2
    assert ar.verify(BRIDGE, P, claim=ar.polynomial(BRIDGE)).ok
    assert ar.verify(BRIDGE, "0.9", claim="0.02152", quantity="unreliability").ok
    s = ar.k_out_of_n(2, list("abc"))
    verdict = ar.verify(s, claim={"paths": [{"a", "b"}, (1, 1, 1), (0, 0, 1), (1, 0, 1)]}).verdict
    assert (verdict.missing, verdict.extra, verdict.not_minimal) == (
        ((0, 1, 1),),
        ((0, 0, 1),),
        ((1, 1, 1),),
    )
    assert ar.verify(ar.series("a", "b"), claim={"cuts": [{"a"}, {"b"}]}).ok
    assert not ar.verify(s, claim={"paths": s.minimal_cuts()}).ok
    assert ar.verify(s, claim=s.minimal_cuts()).verdict.kind == "cuts"
