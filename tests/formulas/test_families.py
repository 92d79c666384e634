import math
import pickle
import random
from fractions import Fraction as F
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from flint import arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import algrel as ar
from tests.oracle import chance

N, P, Z = sympy.symbols("n p z")
Q = 1 - P
RUNG = nx.path_graph(2)
kinds = st.sampled_from("GF")


def series_of(function, count):
    """The first Taylor coefficients of a rational function of z, by long division."""
    top, bottom = (sympy.Poly(x, Z).all_coeffs()[::-1] for x in function.as_numer_denom())
    found = []
    for i in range(count):
        earlier = sum(b * c for b, c in zip(bottom[1:], reversed(found)))
        found.append(sympy.expand(((top[i] if i < len(top) else 0) - earlier) / bottom[0]))
    return found


def assert_family(family, p, level=None, count=9):
    """Every form agrees with the members. `p` is exact."""
    sizes = range(family.first, family.first + count)
    values = [family[n].reliability(p, level) for n in sizes]
    assert [family.reliability(p, n, level) for n in sizes] == values
    assert [family.unreliability(p, n, level) for n in sizes] == [1 - x for x in values]
    function = family.generating_function(p, Z, level)
    assert series_of(function, sizes.stop) == [0] * sizes.start + values
    assert sympy.gcd(*function.as_numer_denom()).is_number
    c = family.recurrence(p, level)
    assert len(c) == sympy.degree(function.as_numer_denom()[1], Z)
    late = [family.reliability(p, 30 + i, level) for i in range(len(c) + 1)]
    assert late[-1] == sum(a * b for a, b in zip(c, late[-2::-1]))
    closed = family.reliability(p, level=level)
    for n, value in list(zip(sizes, values))[:: count // 3]:
        assert abs(closed.subs(N, n).evalf(40) - value) < 1e-30


@st.composite
def counting_families(draw):
    kind, top, k = draw(kinds), draw(st.integers(1, 3)), draw(st.integers(1, 3))
    ks = draw(st.lists(st.integers(1, 3), min_size=top, max_size=top))
    rule = draw(st.sampled_from(["any", "all"]))
    make = draw(
        st.sampled_from(
            [
                lambda n: ar.series(n, kind=kind, max_state=top),
                lambda n: ar.parallel(n, kind=kind, max_state=top),
                lambda n: ar.k_out_of_n(k, n, kind, top),
                lambda n: ar.k_out_of_n(n - k, n, kind, top),
                lambda n: ar.generalized_k_out_of_n(ks, n, kind),
                lambda n: ar.consecutive_k_out_of_n(ks, n, kind, rule=rule),
                lambda n: ar.consecutive_k_out_of_n(ks, n, kind, True, rule=rule),
            ]
        )
    )
    weights = draw(st.lists(st.integers(0, 9), min_size=top + 1, max_size=top + 1).filter(any))
    return make, ar.pmf([F(w, sum(weights)) for w in weights]), draw(st.integers(1, top))


@given(counting_families())
def test_counting_families_against_their_members(case):
    make, p, level = case
    family = make(N)
    assert family[family.first + 2] == make(family.first + 2)
    assert_family(family, p, level)


def random_strip(seed):
    rng = random.Random(seed)
    size, circular = rng.randint(1, 3), rng.random() < 0.3
    cell = nx.MultiGraph()
    cell.add_nodes_from(range(size))
    pair = lambda: (rng.randrange(size), rng.randrange(size))  # noqa: E731
    cell.add_edges_from([*nx.path_graph(size).edges, *(pair() for _ in range(rng.randint(0, 2)))])
    if size == 3 and rng.random() < 0.3:
        cell.remove_edge(0, 1)
        cell.add_edge(0, 2)
    fixed = rng.sample(range(size), rng.randint(circular and size == 3, size - 1))
    joins = rng.choice([None, [pair() for _ in range(rng.randint(1, 3))]])
    if size == 1 and joins is not None:
        joins = [(0, 0)] * len(joins)
    ends = rng.choice(
        [
            dict(zip(("source", "target"), pair())),
            {"terminals": "all"},
            {"terminals": rng.sample(range(size), rng.randint(1, size))},
        ]
    )
    return cell, {"joins": joins, "fixed": fixed, "circular": circular, **ends}


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=30)
def test_strips_against_their_members(seed, failing_node):
    cell, options = random_strip(seed)
    if failing_node:
        cell.nodes[seed % len(cell)]["probability"] = 0.5
    assert_family(ar.strip(cell, N, **options), F(seed % 7 + 1, 9))


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=30)
def test_directed_strips_against_their_members(seed, failing_node):
    cell, options = random_strip(seed)
    rng = random.Random(seed)
    arcs = [
        arc for link in cell.edges() for arc in rng.sample([link, link[::-1]], rng.randint(1, 2))
    ]
    directed = nx.MultiDiGraph(arcs)
    directed.add_nodes_from(cell)
    if failing_node:
        directed.nodes[seed % len(cell)]["probability"] = 0.5
    family, p = ar.strip(directed, N, **{"source": 0, **options}), F(seed % 7 + 1, 9)
    for n in (5, 6, 7, 10):
        assert family.reliability(p, n) == family[n].reliability(p)


def test_the_directed_crossed_ladder():
    joins = [(u, v) for u in (0, 1) for v in (0, 1)]
    assert_family(ar.strip(nx.DiGraph([(0, 1), (1, 0)]), N, joins, 0, 1), F(2, 3))


@given(st.integers(0, 10**6))
@settings(max_examples=30)
def test_members_against_enumeration(seed):
    cell, options = random_strip(seed)
    at = lambda i, v: v if v in options["fixed"] else (i, v)  # noqa: E731
    joins = options["joins"] or [(v, v) for v in cell if v not in options["fixed"]]
    links = [(at(i, u), at(i, v)) for i in range(2) for u, v in cell.edges()]
    links += [(at(i, u), at(1 - i, v)) for i in range(1 + options["circular"]) for u, v in joins]
    if len(links) > 10:
        return
    chosen = options.get("terminals")
    terminals = [at(i, v) for i in range(2) for v in (cell if chosen == "all" else chosen or ())]
    terminals = terminals or [at(0, options["source"]), at(1, options["target"])]

    def works(x):
        graph = nx.Graph([link for link, up in zip(links, x) if up])
        graph.add_nodes_from(terminals)
        return set(terminals) <= nx.node_connected_component(graph, terminals[0])

    truth = chance(works, [[F(1, 3), F(2, 3)]] * len(links))
    assert ar.strip(cell, 2, **options).reliability("2/3") == truth


def lucas(a, first, second, n):
    for _ in range(n):
        first, second = second, sympy.expand(a * second - Q * first)
    return first


@pytest.mark.parametrize(
    ("options", "known"),
    [
        ({}, lambda n: P ** (2 * n - 1) * lucas(1 + 3 * Q, 0, 1, n)),
        ({"fixed": [0]}, lambda n: P**n * lucas(1 + 2 * Q, 0, 1, n)),
        (
            {"fixed": [0], "circular": True},
            lambda n: P**n * (lucas(1 + 2 * Q, 2, 1 + 2 * Q, n) - 2 * Q**n),
        ),
    ],
    ids=["ladder", "fan", "wheel"],
)
def test_all_terminal_closed_forms(options, known):
    family = ar.strip(RUNG, N, terminals="all", **options)
    series, closed = series_of(family.generating_function(P, Z), 10), family.reliability(P)
    for n in range(family.first, 10):
        assert series[n] == family.reliability(P, n) == sympy.expand(known(n))
    assert sympy.simplify(closed.subs(N, 4).expand() - known(4)) == 0


def test_the_ladder_between_opposite_corners():
    known = P * Z * (1 - P**2 * Q * Z)
    known /= (1 - P * Q * Z) * (1 - P * (1 + 2 * P * Q) * Z + P**3 * Q * Z**2)
    family = ar.strip(RUNG, N, source=0, target=1)
    assert sympy.cancel(family.generating_function(P, Z) - known) == 0


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_consecutive_failures(k):
    family = ar.consecutive_k_out_of_n(k, N, "F")
    known = (1 - Q**k * Z**k) / (1 - Z + P * Q**k * Z ** (k + 1))
    before = sum(Z**n for n in range(family.first))
    assert sympy.cancel(before + family.generating_function(ar.working(P), Z) - known) == 0
    closed = family.reliability(ar.working(P))
    assert closed.has(sympy.RootSum) == (k > 2)
    assert sympy.simplify(closed.subs(N, 7) - series_of(known, 8)[7]) == 0


def test_complete_graphs():
    known = {1: sympy.S.One}
    for n in range(2, 8):
        parts = (math.comb(n - 1, j - 1) * known[j] * Q ** (j * (n - j)) for j in range(1, n))
        known[n] = sympy.expand(1 - sum(parts))
        s = ar.network(nx.complete_graph(n), terminals="all")
        assert ar.polynomial(s)(P) == known[n]
        assert ar.formula(s, P)("2/7") == known[n].subs(P, sympy.Rational(2, 7))


def test_two_graphs_of_which_neither_is_uniformly_the_more_reliable():
    def without(links):
        kept = [x for x in combinations(range(6), 2) if x not in links]
        return ar.polynomial(ar.network(kept, terminals="all"))

    first, second = (
        without([(0, 1), (1, 2), (3, 4), (4, 5)]),
        without([(0, 1), (1, 2), (2, 3), (4, 5)]),
    )
    assert first(P) - second(P) == sympy.expand(P**5 * Q**4 * (2 * P**2 - 4 * P + 1))


def test_a_root_outside_the_brown_colbourn_disc():
    graph = nx.MultiGraph([*combinations(range(4), 2), *[(0, 1), (2, 3)] * 5])
    polynomial = ar.polynomial(ar.network(graph, terminals="all"))
    roots = polynomial.roots("q")
    assert len(roots) == 16
    largest = max(map(abs, roots), key=float)
    assert largest > 1
    assert float(largest) == pytest.approx(1.0017284931, abs=5e-11)
    expected = sympy.Poly(polynomial.in_p(), P).sqf_part().nroots(n=30, maxsteps=200)
    for root in polynomial.roots():
        assert min(abs(complex(root) - complex(x)) for x in expected) < 1e-14
    assert len(ar.plot.roots({"K4": polynomial}).collections[0].get_offsets()) == 16


def test_a_polynomial_is_callable_and_goes_into_sympy():
    R = ar.polynomial(ar.k_out_of_n(30, 60))
    exact = sum(math.comb(60, k) * F(1, 10) ** k * F(9, 10) ** (60 - k) for k in range(30, 61))
    assert (R("0.1"), R(0.1), R(ar.failing(0.9))) == (exact, float(exact), float(exact))
    assert R(pd.Series([0.1, 1])).tolist() == [float(exact), 1]
    assert R(arb("0.1")).contains(fmpq(exact.numerator, exact.denominator))
    small = ar.polynomial(ar.parallel(2))
    assert (sympy.latex(small), sympy.sympify(small)) == ("- p^{2} + 2 p", 2 * P - P**2)
    with pytest.raises(ar.AlgrelError, match="at 1"):
        R(pd.Series([0.1, None]))


def test_grids_in_a_symbolic_p():
    family = ar.strip(nx.path_graph(3), N, source=0, target=2)
    series = series_of(family.generating_function(P, Z).subs(P, sympy.Rational(3, 4)), 26)
    closed = family.reliability(P)
    for n in (1, 2, 7, 25):
        grid = ar.network(nx.grid_2d_graph(n, 3), (0, 0), (n - 1, 2))
        assert series[n] == grid.reliability("3/4")
    assert closed.subs({N: 25, P: sympy.Rational(3, 4)}) == series[25]
    assert float(closed.subs(P, 0.75).subs(N, 25)) == pytest.approx(float(series[25]), rel=1e-14)
    far = closed.subs(P, sympy.Rational(99, 100)).subs(N, 10**6).evalf()
    assert float(far) == pytest.approx(family.reliability(0.99, 10**6), rel=1e-13)


def test_values_at_a_billion():
    q, n = fmpq(12345, 10**13), 10**9
    with ctx.workprec(300):
        truth = (1 - arb(q)) ** n + n * q * (1 - arb(q)) ** (n - 1)
    family = ar.k_out_of_n(N - 1, N)
    assert family.reliability(ar.failing(1.2345e-9), n) == pytest.approx(float(truth), rel=1e-15)
    ball = family.reliability(ar.failing(arb(q)), 1e9)
    assert ball.contains(truth)
    assert ball.rad() < 1e-6
    swept = family.unreliability(ar.failing(np.array([1.2345e-9, 1e-30])), n)
    assert swept == pytest.approx([float(1 - truth), n * (n - 1) / 2 * 1e-60], rel=1e-12, abs=0)
    with pytest.raises(ar.LimitError, match="floats or balls"):
        family.reliability("0.9", n)


def test_unlike_links_carry_their_own_probabilities():
    r = sympy.Symbol("r")
    joins = pd.DataFrame({"from": [0, 1, None], "to": [0, 1, None], "reliability": [P, 0.9, None]})
    family = pickle.loads(pickle.dumps(ar.strip([(0, 1, r)], N, joins, source=0, target=1)))
    ladder = [((i, 0), (i, 1), r) for i in range(4)]
    ladder += [((i, v), (i + 1, v), (P, 0.9)[v]) for i in range(3) for v in (0, 1)]
    truth = ar.network(ladder, (0, 0), (3, 1)).reliability()
    assert series_of(family.generating_function(z=Z), 5)[4] == truth


def test_early_members_that_break_the_pattern():
    family = ar.consecutive_k_out_of_n(3, N, circular=True)
    assert_family(family, F(1, 3))
    assert_family(ar.strip(nx.path_graph(1), N, source=0, target=0, circular=True), F(1, 3))
    lost = ar.strip([(0, 1)], N, joins=[], source=0, target=1)
    assert [lost.reliability(P).subs(N, n) for n in (1, 2, 3)] == [P, 0, 0]
    assert lost.recurrence() == ()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: ar.k_out_of_n(3, N)[2], "at least 3, not 2"),
        (lambda: ar.series(N).reliability(0.9, 2.5), "whole number"),
        (lambda: ar.series(2 * N), "not the expression"),
        (lambda: ar.k_out_of_n(N / 2, N), "n - k"),
        (lambda: ar.k_out_of_n(P, N), "k must be"),
        (lambda: ar.series(N).reliability(1 / N), "may not depend on n"),
        (lambda: ar.series(N).generating_function(Z, Z), "may not depend on z"),
        (lambda: ar.series(N).reliability({"x1": 0.9}, 3), "share one"),
        (lambda: ar.series(N).reliability([0.9, 0.8], 2), "need 1 value"),
        (lambda: ar.series(N).reliability(math.nan, 2), "missing"),
        (lambda: ar.series(N).reliability(arb(0.5)), "at a number n"),
        (lambda: ar.series(N, max_state=2).recurrence(), "choose one with level"),
        (lambda: ar.strip(RUNG, N), "needs a source"),
        (lambda: ar.strip(RUNG, N, [(0, 2)], 0, 1), "join 2 is not a node"),
        (lambda: ar.strip(RUNG, N, fixed=["hub"], terminals="all"), "'hub' is not a node"),
        (lambda: ar.strip(RUNG, 10**9, terminals="all"), "symbol as n"),
        (lambda: ar.strip(nx.path_graph(7), N, terminals="all").recurrence(), "narrower cell"),
        (lambda: ar.formula(ar.series(N)), r"F\[7\]"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ask()


def test_floats_put_into_an_expression_in_n_keep_their_digits():
    n, p = sympy.symbols("n p")
    family = ar.strip(nx.path_graph(3), n, source=0, target=2)
    found = family.reliability(p)
    for size, x in [(10, 0.99), (100, 0.999), (40, 0.0012345)]:
        true = pytest.approx(family.reliability(x, n=size), rel=1e-10, abs=0)
        assert float(found.subs({p: x, n: size})) == true
        assert float(found.subs(n, size).subs(p, x)) == true
    with pytest.raises(ar.AlgrelError, match="numpy array"):
        sympy.lambdify((p, n), found)


def test_a_far_member_in_symbols():
    n, p = sympy.symbols("n p")
    assert ar.parallel(n).reliability(p, n=10**9) == 1 - (1 - p) ** 10**9


def test_a_family_is_no_part():
    with pytest.raises(ar.AlgrelError, match="take a member"):
        ar.series(ar.k_out_of_n(2, sympy.Symbol("n")), "a")
