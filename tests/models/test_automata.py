"""Automata, sliding windows, lattices and hop limits, against their definitions."""

import pickle
import random
import re
from ast import literal_eval
from fractions import Fraction as F
from functools import reduce
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.cli.commands import main
from tests.oracle import assert_is, chance, divides, series_terms, some_masses, states

N, Q, Z = sympy.symbols("n q z")


def random_rule(rng, top, monotone):
    """Memories are points of a small box. Each monotone map of it takes a maximum of minima."""
    sides = [rng.randint(1, 2) for _ in range(rng.randint(1, 2))]

    def table(tops, most):
        values = {x: rng.randint(0, most) for x in states(tops)}
        if not monotone:
            return values
        marks = {x: k for x, k in values.items() if rng.random() < 0.35}
        return {x: max([0, *(k for y, k in marks.items() if divides(y, x))]) for x in values}

    moves, ends = [table([*sides, top], side) for side in sides], table(sides, rng.randint(1, 3))
    start = tuple(rng.randint(0, side) for side in sides)
    return lambda memory, k: tuple(x[(*memory, k)] for x in moves), start, ends.__getitem__


@st.composite
def rules(draw, monotone=True):
    rng = random.Random(draw(st.integers(0, 10**9)))
    top = rng.randint(1, 2)
    step, start, outcome = rule = random_rule(rng, top, monotone)
    return rule, top, rng.choice("GF"), lambda x: outcome(reduce(step, x, start))


def round_trips(system, folder):
    for suffix in (".toml", ".json"):
        ar.save(system, folder / f"system{suffix}")
        yield ar.load(folder / f"system{suffix}")
    yield pickle.loads(pickle.dumps(system))


@given(rules(), st.integers(1, 5))
def test_a_monotone_rule_is_its_system(tmp_path_factory, case, n):
    rule, top, kind, phi = case
    s = ar.automaton(*rule, n, top, kind)
    assert isinstance(s, ar.CutSystem) == (kind == "F")
    assert_is(s, phi)
    for copy in round_trips(s, tmp_path_factory.mktemp("rule")):
        assert_is(copy, phi)


@given(rules())
def test_the_family_of_a_rule(case):
    rule, top, kind, phi = case
    family = pickle.loads(pickle.dumps(ar.automaton(*rule, N, top, kind)))
    (row,) = some_masses([top])
    for level in family[1].levels:
        series = series_terms(family.generating_function(ar.pmf(row), Z, level), Z, 5)
        for n in range(1, 6):
            reached = chance(lambda x, j=level: phi(x) >= j, [row] * n)
            truth = reached if kind == "G" else 1 - reached
            assert family.reliability(ar.pmf(row), n, level) == truth
            assert family[n].reliability(ar.pmf(row), level) == truth
            assert series[n] == truth


@given(rules(monotone=False), st.sampled_from([1, 2, 3, 4, N]))
def test_a_rule_is_refused_exactly_if_it_falls(case, n):
    rule, top, kind, phi = case
    try:
        ar.automaton(*rule, n, top, kind)
    except ar.AlgrelError as error:
        low, high = map(literal_eval, re.findall(r"\([\d, ]*\)", str(error)))
        assert len(low) == len(high) and n in (N, len(low))
        assert divides(low, high) and phi(low) > phi(high)
    else:
        for size in range(1, 5) if n == N else [n]:
            vectors = list(states([top] * size))
            assert all(phi(x) <= phi(y) for x in vectors for y in vectors if divides(x, y))


def test_a_rule_may_be_monotone_for_some_sizes_only():
    rule = (lambda m, x: (1 - m[0], m[1] or x), (0, 0), lambda m: m[1] != m[0])
    assert ar.automaton(*rule, 1000) == ar.parallel(1000)
    for n in (1001, N):
        with pytest.raises(ar.AlgrelError, match="not monotone"):
            ar.automaton(*rule, n)


def test_a_memory_may_grow_with_a_number_as_n():
    total = ar.automaton(lambda m, x: m + x, 0, lambda m: m, pd.Index(list("abcdef")), 2)
    p = pd.DataFrame({"P(0)": 0.0012345, "P(1)": 0.5, "P(2)": 0.4987655}, list("fedcba"))
    assert total.distribution(p) == pytest.approx(
        ar.total(list("abcdef"), max_state=2).distribution(p), rel=1e-13, abs=0
    )
    history = ar.automaton(lambda m, x: (*m, x), (), lambda m: m[4] and m[0], 5)
    assert history.minimal_paths() == ((1, 0, 0, 0, 1),)
    assert ar.automaton(lambda m, x: m + x, 0, lambda m: m >= 150, 300).count_minimal_cuts() == (
        ar.k_out_of_n(150, 300).count_minimal_cuts()
    )


@pytest.mark.parametrize(
    ("step", "start", "n"),
    [(lambda m, x: m + x, 0, N), (lambda m, x: (*m, x), (), N), (lambda m, x: (*m, x), (), 40)],
    ids=["count", "history", "long history"],
)
def test_a_memory_that_never_closes_up(step, start, n):
    with ar.limits(states=200_000), pytest.raises(ar.LimitError, match="cap each count"):
        ar.automaton(step, start, bool, n)


@pytest.mark.parametrize(
    ("step", "outcome", "message"),
    [
        (lambda m, x: 1 // (2 - m - x), bool, "the memory 1 and the state 1, with ZeroDivision"),
        (lambda m, x: x, lambda m: {0: 0}[m], "outcome failed on the memory 1, with KeyError"),
        (lambda m, x: [x], bool, r"step\(0, 0\) gave \[0\], but a memory must be hashable"),
        (lambda m, x: x, lambda m: None, "the outcome of the memory 0 must be a whole number"),
        (lambda m, x: x, lambda m: m - 1, "at least 0"),
        (lambda m, x: x, lambda m: m / 2, "not 0.5"),
        (3, bool, "the step must be a function"),
    ],
)
def test_a_fault_in_the_users_functions(step, outcome, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.automaton(step, 0, outcome, 3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "moves = [[0, 2], [1, 1]]\noutcomes = [0, 1]",
            "memory 0 must be at most 1",
        ),
        ("moves = [[0, 1], [1, 1]]\noutcomes = [0]", "each memory needs an outcome"),
        ("moves = [[0, 1], [1, 1]]\noutcomes = [1, 0]", "not monotone"),
        ("moves = [[0], [1, 1]]\noutcomes = [0, 1]", "memory 1 needs"),
        ("moves = []\noutcomes = []", "each memory needs an outcome"),
    ],
)
def test_a_saved_table_is_checked(table, message, tmp_path):
    (file := tmp_path / "a.toml").write_text(
        f'algrel = 1\n[family]\ntype = "automaton"\nn = 3\n{table}'
    )
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(file)


def check_members(family, sizes, member, p):
    series = series_terms(family.generating_function(p, Z), Z, sizes[-1])
    for n in sizes:
        truth = member(n).reliability(p)
        assert family[n] == member(n) and family.reliability(p, n) == truth
        assert series[n] == truth


@given(st.data(), st.integers(1, 2), st.integers(1, 3), st.booleans(), st.sampled_from("GF"))
def test_sliding_windows(tmp_path_factory, data, top, r, circular, kind):
    k, n = data.draw(st.integers(1, r * top)), data.draw(st.integers(r, 5))

    def phi(x):
        starts = range(n if circular else n - r + 1)
        return all(sum(x[(i + j) % n] for j in range(r)) >= k for i in starts)

    s = ar.sliding_window(k, r, n, top, circular, kind)
    assert_is(s, phi)
    assert all(x == s for x in round_trips(s, tmp_path_factory.mktemp("window")))
    family, p = ar.sliding_window(k, r, N, top, circular, kind), ar.pmf(some_masses([top])[0])
    check_members(
        family, range(r, r + 4), lambda n: ar.sliding_window(k, r, n, top, circular, kind), p
    )


def test_a_long_window_is_a_consecutive_system():
    line = ar.consecutive_k_out_of_n(300, 700, kind="F").as_path_system()
    assert ar.sliding_window(1, 300, 700).unreliability(0.0012345) == pytest.approx(
        line.unreliability(0.0012345), rel=1e-12
    )


BLOCKS = st.lists(st.tuples(st.integers(1, 3), st.integers(1, 3)), min_size=1, max_size=3)


@given(BLOCKS, st.sampled_from([(3, 3), (2, 4), (4, 2), (1, 5), (3, 1)]), st.booleans())
def test_lattices(tmp_path_factory, blocks, shape, circular):
    m, n = shape
    cuts = [
        {(i + a, (j + b) % n) for a in range(r) for b in range(s)}
        for r, s in blocks
        for i, j in product(range(m - r + 1), range(n if circular else n - s + 1))
        if s <= n
    ]
    if not cuts:
        with pytest.raises(ar.AlgrelError, match="fits the shape"):
            ar.lattice(blocks, shape, circular)
        return
    s = ar.lattice(blocks, shape, circular)
    assert isinstance(s, ar.CutSystem) and s.components == tuple(product(range(m), range(n)))
    assert_is(s, lambda x: any(all(x[i * n + j] for i, j in cut) for cut in cuts))
    assert set(s.cut_sets()) == {frozenset(x) for x in cuts if not any(y < x for y in cuts)}
    assert s.path_sets(max_size=2) == tuple(x for x in s.path_sets() if len(x) <= 2)
    folder = tmp_path_factory.mktemp("lattice")
    for system in (s, s.as_path_system(), s.renamed(s.components[::-1]).with_probabilities(0.1)):
        assert all(x == system for x in round_trips(system, folder))


@given(BLOCKS, st.integers(1, 2), st.booleans())
def test_families_of_lattices(blocks, m, circular):
    blocks = [(min(r, m), s) for r, s in blocks]
    family = ar.lattice(blocks, (m, N), circular)
    sizes = range(family.first, 7)
    check_members(family, sizes, lambda n: ar.lattice(blocks, (m, n), circular), F(1, 3))


@pytest.mark.parametrize(
    ("blocks", "counts"),
    [((2, 2), [15, 417, 42176, 15701273]), ([(1, 2), (2, 1)], [7, 63, 1234, 55447])],
)
def test_counts_of_square_lattices(blocks, counts):
    for n, count in enumerate(counts, 2):
        assert ar.lattice(blocks, (n, n)).reliability("1/2") == F(count, 2 ** (n * n))
        assert ar.lattice(np.array(blocks), (n, N)).reliability("1/2", n) == F(count, 2 ** (n * n))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ar.lattice((2, 0), (3, 3)), "at least 1"),
        (lambda: ar.lattice((2, 2, 2), (3, 3)), "a block must be two numbers"),
        (lambda: ar.lattice([], (3, 3)), "a block must be two numbers"),
        (lambda: ar.lattice(pd.DataFrame([[1, 2], [2, None]]), (3, 3)), "whole number"),
        (lambda: ar.lattice((2, 2), 3), "the shape must be two numbers"),
        (lambda: ar.lattice((2, 2), (N, 3)), "only the number of columns"),
        (lambda: ar.sliding_window(4, 3, 5), "holds at most 3"),
        (lambda: ar.sliding_window(2, 6, 5), "r, of 5 components"),
        (lambda: ar.network([(0, 1)], 0, 1, max_hops=-1), "max_hops must be at least 0"),
        (lambda: ar.network([(0, 1), (1, 2)], terminals="all", max_hops=1), "give the source"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ar.AlgrelError, match=message):
        call()


@pytest.mark.filterwarnings("ignore:.*terminals are not connected")
@given(st.integers(0, 10**9), st.booleans(), st.sampled_from(["all", "any"]))
def test_hop_limits(tmp_path_factory, seed, directed, require):
    rng = random.Random(seed)
    links = [*pairwise(range(5)), *(tuple(rng.choices(range(5), k=2)) for _ in range(4))]
    targets, failing = rng.sample(range(5), rng.choice([1, 1, 2])), rng.sample(range(5), seed % 3)
    hops, links_fail = rng.randint(0, 3), not failing or rng.random() < 0.7
    options = {"failing_nodes": failing, "failing_links": links_fail, "directed": directed}
    s = ar.network(links, 0, targets, require=require, max_hops=hops, **options)

    def phi(x):
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
        graph.add_nodes_from(range(5))
        graph.add_edges_from(link for i, link in enumerate(links) if not links_fail or x[i])
        graph.remove_nodes_from(v for v in failing if not x[s.components.index(v)])
        near = nx.single_source_shortest_path_length(graph, 0, hops) if 0 in graph else {}
        return (all if require == "all" else any)(t in near for t in targets)

    assert_is(s, phi)
    assert s.cut_sets(max_size=2) == tuple(x for x in s.cut_sets() if len(x) <= 2)
    assert all(x == s for x in round_trips(s, tmp_path_factory.mktemp("hops")))


def test_hops_where_the_paths_are_many():
    """Between two nodes of a layered graph, only paths that go straight on are short enough."""
    layers = [[0], *([(i, j) for j in range(3)] for i in range(20)), [1]]
    links = [link for a, b in pairwise(layers) for link in product(a, b)]
    s = ar.network(links, 0, 1, max_hops=21)
    assert s.count_minimal_paths() == 3**20
    assert s.reliability("0.9") == ar.network(links, 0, 1, directed=True).reliability("0.9")


def test_hops_from_a_file(tmp_path):
    (file := tmp_path / "ring.csv").write_text("from,to\na,b\nb,c\nc,d\nd,e\ne,a\n")
    assert ar.load(file, source="a", target="c", max_hops=2).reliability("0.9") == F(81, 100)
    words = ["reliability", str(file), "--source=a", "--target=c", "-p", "0.9", "--max-hops=2"]
    assert "0.81" in CliRunner().invoke(main, words).stdout


def test_an_edge_list_does_not_drop_the_limit_on_hops(tmp_path):
    ring = ar.network([(i, (i + 1) % 5) for i in range(5)], 0, 2, max_hops=2)
    with pytest.raises(ar.AlgrelError, match="lose the limit on hops"):
        ar.save(ring, tmp_path / "ring.csv")


def test_doubtful_names_are_pointed_out():
    import pandas as pd

    with pytest.warns(ar.AlgrelWarning, match="a blank among the names"):
        ar.sliding_window(1, 2, pd.Series(["a", None, "c"]))
    with pytest.warns(ar.AlgrelWarning, match="pass its `index`"):
        ar.sliding_window(1, 2, pd.Series({"a": 0.9, "b": 0.8}))
