import ast
import math
import pickle
import random
import subprocess
from fractions import Fraction as F
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import algrel as ar
from tests.models.test_models import compositions, networks
from tests.oracle import alternating, cases, chance, ideals, inclusion_exclusion, least, some_masses
from tests.programs import compile_latex, require

P, Q, T = sympy.symbols("p q t")
BRIDGE = ar.examples.bridge()
quantities = st.sampled_from(["reliability", "unreliability"])


def tails_of(masses):
    return [sum(row[k:]) for row in masses for k in range(1, len(row))]


def by_steps(f, values):
    known = dict(zip(f.symbols, map(sympy.Rational, values)))
    for name, step in f.steps:
        known[name] = step.xreplace(known)
    return f.result.xreplace(known)


def by_python(f):
    space = {}
    exec(f.code("python"), space)
    return space.get("reliability") or space.get("unreliability") or space["numerator"]


def by_text(f, values):
    """What is printed for people is Python too, once its long lines are joined."""
    space = dict(zip(map(str, f.symbols), values))
    exec(str(f).replace("\n ", " "), space)
    return space.get("R", space.get("U"))


def by_c(f, name, values, folder):
    require("cc")
    ar.save(f, folder / "f.c")
    (folder / "main.c").write_text(
        f'#include <stdio.h>\n#include "f.c"\nint main(void) {{ '
        f"double x[] = {{{', '.join(map(repr, [*values, 0.0]))}}}; "
        f'printf("%.17g", {name}(x)); return 0; }}\n'
    )
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic"]
    subprocess.run(["cc", *flags, "main.c", "-lm", "-o", "main"], cwd=folder, check=True)
    return float(subprocess.run([folder / "main"], capture_output=True, check=True).stdout)


def assert_agrees(f, values, truth):
    assert f(*values) == by_python(f)(values) == by_text(f, values) == truth
    assert by_steps(f, values) == sympy.Rational(truth)
    assert f(*map(float, values)) == pytest.approx(truth, rel=1e-12, abs=1e-15)


@given(cases(), quantities)
def test_listed_systems_against_enumeration(case, quantity):
    f = ar.formula(case.system, level=case.level, quantity=quantity)
    truth = case.reliability if quantity == "reliability" else 1 - case.reliability
    values = tails_of(case.masses)
    assert_agrees(f, values, truth)
    assert f.as_sympy().xreplace(dict(zip(f.symbols, map(sympy.Rational, values)))) == truth


@given(
    st.one_of(
        compositions().map(lambda case: case[0]),
        networks().map(lambda case: ar.network(case[0], **case[1])),
    ),
    quantities,
)
def test_models_against_their_diagrams(s, quantity):
    masses = some_masses(s.max_states)
    for level in s.levels[:3]:
        truth = getattr(s, quantity)([ar.pmf(row) for row in masses], level)
        assert_agrees(ar.formula(s, None, level, quantity), tails_of(masses), truth)


def nested(rng, names, votes):
    """Blocks in which each name occurs once."""
    if len(names) == 1:
        return names[0]
    cuts = sorted(rng.sample(range(1, len(names)), min(rng.randint(1, 3), len(names) - 1)))
    parts = [nested(rng, names[a:b], votes) for a, b in zip([0, *cuts], [*cuts, len(names)])]
    return ar.k_out_of_n(
        rng.randint(1, len(parts)) if votes else rng.choice([1, len(parts)]), parts
    )


@given(st.integers(0, 10**6), st.integers(2, 12))
def test_series_and_parallel_parts_are_found_in_shuffled_paths(seed, n):
    rng = random.Random(seed)
    order = rng.sample(range(n), n)
    paths = nested(rng, [f"c{i}" for i in range(n)], votes=False).minimal_paths()
    s = ar.PathSystem([[path[i] for i in order] for path in paths])
    f = ar.formula(s)
    assert not f.steps
    assert [f.result.count(x) for x in f.symbols] == [1] * n
    values = [F(rng.randint(1, 99), 100) for _ in range(n)]
    assert f(*values) == s.reliability(values)


@given(st.integers(0, 10**6), st.integers(8, 40))
@settings(max_examples=25)
def test_nested_votes_with_multi_state_modules(seed, n):
    rng = random.Random(seed)
    parts = [f"c{i}" for i in range(n)]
    for i in rng.sample(range(n), 3):
        parts[i] = ar.PathSystem([(2, 0), (1, 1), (0, 2)], components=[f"a{i}", f"b{i}"])
    s = nested(rng, parts, votes=True)
    masses = some_masses(s.max_states)
    f = ar.formula(s)
    assert f(*tails_of(masses)) == s.reliability([ar.pmf(row) for row in masses])
    assert f.operations <= 10 * n + 30


def ten_triples(how):
    names = [[f"c{i}{letter}" for letter in "abc"] for i in range(10)]
    if how == "blocks":
        return ar.series([ar.parallel(triple) for triple in names])
    if how == "cuts":
        return ar.CutSystem.from_sets(names).as_path_system()
    return ar.network(nx.MultiGraph([(i, i + 1) for i in range(10)] * 3), 0, 10)


@pytest.mark.parametrize("how", ["blocks", "cuts", "network"])
def test_ten_parallel_triples_are_a_product_of_ten(how):
    s = ten_triples(how)
    f, x = ar.formula(s), s.symbols()
    assert f.result == sympy.Mul(
        *(1 - math.prod(1 - p for p in x[i : i + 3]) for i in range(0, 30, 3))
    )
    assert (f.steps, f.operations) == ((), 69)
    assert ar.formula(s, P).result == (1 - (1 - P) ** 3) ** 10
    with pytest.raises(ar.LimitError, match="formula"):
        s.reliability(x)
    with pytest.raises(ar.LimitError, match="formula"):
        s.ideal().hilbert_numerator().as_sympy()
    assert s.ideal().hilbert_numerator().formula().operations == 69


@pytest.mark.parametrize("s", [BRIDGE, ar.PathSystem(BRIDGE.minimal_paths())])
def test_a_bridge_pivots_on_its_middle_link(s):
    a, b, m, c, d = s.symbols()
    either = lambda x, y: 1 - (1 - x) * (1 - y)  # noqa: E731
    assert ar.formula(s).result == m * either(a, b) * either(c, d) + (1 - m) * either(a * c, b * d)


def test_the_size_follows_the_diagram():
    garr = ar.examples.garr_2009()
    f = ar.formula(garr)
    written = sum(map(sympy.count_ops, [*(step for _, step in f.steps), f.result]))
    assert f.operations < 500
    assert written == pytest.approx(f.operations, rel=0.05)
    values = [F(50 + i, 113) for i in range(len(f.symbols))]
    assert_agrees(f, values, garr.reliability(values))
    ladder = ar.formula(ar.strip(nx.path_graph(2), 100, source=0, target=1))
    assert ladder.operations < 20 * 100
    assert len(repr(ladder).splitlines()) < 20 > ladder._repr_latex_().count(r"\\")
    with pytest.raises(ar.LimitError, match="steps"):
        ladder.as_sympy()


def test_a_deep_chain():
    chain, exact = ar.component(0), F(1, 2)
    for i in range(1, 300):
        chain = ar.series(chain, i) if i % 2 else ar.parallel(i, chain)
        exact = exact / 2 if i % 2 else (1 + exact) / 2
    f = pickle.loads(pickle.dumps(ar.formula(chain)))
    assert_agrees(f, [F(1, 2)] * 300, exact)
    with pytest.raises(ar.LimitError, match="brackets"):
        f.as_sympy()


@given(cases(), quantities, st.data())
@settings(max_examples=30)
def test_derivatives_against_sympy(case, quantity, data):
    f = ar.formula(case.system, level=case.level, quantity=quantity)
    x, y = (data.draw(st.sampled_from(f.symbols)) for _ in range(2))
    expanded = getattr(case.system, quantity)(case.system.symbols(), case.level)
    assert f.diff(x).symbols == f.symbols
    assert f.diff(x).diff(y).as_sympy().expand() == expanded.diff(x, y).expand()
    values = tails_of(case.masses)
    assert by_python(f.diff(x))(values) == expanded.diff(x).subs(zip(f.symbols, values))


@pytest.mark.parametrize("p", [P, 1 - 2 * P, P / (P + T), sympy.exp(-0.0012345 * P * T), P**2])
@pytest.mark.parametrize("quantity", ["reliability", "unreliability"])
def test_expressions_as_probabilities(p, quantity, tmp_path):
    s = ar.k_out_of_n(3, 6)
    f, truth = ar.formula(s, p, quantity=quantity), getattr(s, quantity)(p)
    at = [0.21, 17.0][: len(f.symbols)]
    for found, known in ((f, truth), (f.diff(P), truth.diff(P))):
        value = pytest.approx(float(known.evalf(30, subs={P: 0.21, T: 17})), rel=1e-9)
        assert found(*at) == value
        assert by_python(found)(at) == value
        assert by_c(found, quantity, at, tmp_path) == value


@given(ideals())
def test_numerators_against_inclusion_and_exclusion(ideal):
    tops, generators = ideal
    f = ar.MonomialIdeal(generators, len(tops)).hilbert_numerator().formula()
    terms = alternating(inclusion_exclusion(least(generators)))
    assert f.as_sympy().expand() == sum(
        c * math.prod(map(pow, f.symbols, e)) for e, c in terms.items()
    )


@pytest.mark.parametrize(
    "s",
    [ar.series(9), ar.k_out_of_n(3, 6), BRIDGE, ten_triples("network"), ar.examples.garr_2009()],
)
def test_a_tiny_unreliability_keeps_its_digits(s, tmp_path):
    n = len(s.components)
    values = [(1 + i) * 1e-20 for i in range(n)]
    truth = pytest.approx(float(s.unreliability([ar.failing(str(q)) for q in values])), 1e-13, 0)
    failing = [ar.failing(q) for q in sympy.symbols(f"q:{n}")]
    for system, p in ((s, failing), (s.as_cut_system(), None)):
        f = ar.formula(system, p, quantity="unreliability")
        assert f(*values) == truth
        assert by_python(f)(values) == truth
        assert by_python(f)(np.array([values] * 3).T)[2] == truth
        assert by_c(f, "unreliability", values, tmp_path) == truth
    shared = pytest.approx(float(s.unreliability(ar.failing("1e-20"))), 1e-13, 0)
    for p, at in ((ar.failing(Q), [1e-20]), (sympy.exp(-Q), [1e-20]), (T / (Q + T), [1e-14, 1e6])):
        assert by_python(ar.formula(s, p, quantity="unreliability"))(at) == shared


def test_a_tiny_reliability_keeps_its_digits():
    assert ar.formula(ar.parallel(1000), P)(1e-20) == pytest.approx(1e-17, 1e-13, 0)


@given(cases(), quantities)
@settings(max_examples=8)
def test_the_c_is_compiled_and_run(tmp_path_factory, case, quantity):
    f = ar.formula(case.system, level=case.level, quantity=quantity)
    found = by_c(f, quantity, [*map(float, tails_of(case.masses))], tmp_path_factory.mktemp("c"))
    assert found == pytest.approx(
        chance(lambda x: case.works(x) != (quantity[0] == "u"), case.masses)
    )


def test_every_kind_of_value():
    f, truth = ar.formula(BRIDGE), F(12231, 12500)
    assert (f(*["0.9"] * 5), f(*[fmpq(9, 10)] * 5)) == (truth, fmpq(12231, 12500))
    assert f(*[arb("0.9")] * 5).contains(fmpq(12231, 12500))
    assert f(*[P] * 5).expand() == BRIDGE.reliability(P)
    grid = np.array([[0.5], [0.9]])
    assert f(grid, grid, grid, grid, np.array([0.9, 0.9]))[1] == pytest.approx([truth] * 2)
    by_name = pd.Series(["0.1", "0.2", "0.3", "0.4", "0.5"], [*map(str, f.symbols)])
    assert f(by_name[::-1]) == f(*by_name) == BRIDGE.reliability(list(by_name))
    table = pd.DataFrame({str(x): [0.5, 0.9] for x in f.symbols})
    assert f(table) == pytest.approx([0.5, truth]) == f(*(table[x] for x in table))
    near = ar.formula(ar.series(1), quantity="unreliability")
    assert near(0.999999999999) == 1e-12 == near(np.array([0.999999999999]))[0]


def test_numbers_among_the_symbols():
    p = pd.Series({"c": P, "a": 0.0012345, "b": "90%"})
    f = ar.formula(ar.series("a", ar.parallel("b", "c")), p)
    assert f.symbols == (P,)
    assert "0.0012345" in str(f)
    assert f("0.5") == F("0.0012345") * F("0.95")
    assert ar.formula(BRIDGE, 0.9).result == sympy.Rational(12231, 12500)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda f: f(0.9), r"takes 5 values \(p1, .*not 1"),
        (lambda f: f(0.9, 0.9, math.nan, 0.9, 0.9), "p3.*missing"),
        (lambda f: f(*[pd.Series([0.9, None], ["x", "y"])] * 5), "p1.*at 'y'"),
        (lambda f: f(*[np.array([0.9, np.nan])] * 5), r"index \[1\]"),
        (lambda f: f({"p1": 0.9}), "no value for p2"),
        (lambda f: f.diff("p6"), "did you mean"),
        (lambda f: f.diff(sympy.Symbol("p1", positive=True)), "take it from"),
        (lambda f: f.code("fortran"), "fortran"),
        (lambda f: ar.save(f, "f.json"), r"\.py \.c"),
        (lambda f: ar.formula(BRIDGE, quantity="risk"), "risk"),
        (lambda f: ar.formula(BRIDGE, ar.tails(np.ones(3))), "call it with arrays"),
        (lambda f: ar.formula(BRIDGE, sympy.exp(-T))("0.5"), "no exact value"),
        (lambda f: ar.formula(BRIDGE, 1 / T)(0), "divides by zero"),
    ],
)
def test_bad_input(ask, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ask(ar.formula(BRIDGE))


def test_names_stay_text(tmp_path):
    names = ["*/ exit(1); /*", '"""\nimport os #', "\\input{x}$%", "lambda", "t1", "??/", "Ω", "x"]
    s = ar.k_out_of_n(4, names)
    for f in (ar.formula(s), ar.formula(s, [*map(sympy.Symbol, names)])):
        used = {x.id for x in ast.walk(ast.parse(f.code("python"))) if isinstance(x, ast.Name)}
        assert all(name == "x" or name[1:].isdigit() for name in used)
        assert not {name for name, _ in f.steps} & set(f.symbols)
        assert by_python(f)([0.5] * 8) == by_c(f, "reliability", [0.5] * 8, tmp_path) == 163 / 256
        compile_latex(f.latex(standalone=True), tmp_path)


def test_documents_fit_their_pages(tmp_path):
    long_names = ar.k_out_of_n(3, [f"feedwater_pump_{i}" for i in range(6)])
    systems = [
        ar.examples.garr_2009(),
        ar.examples.double_bridge(),
        ten_triples("cuts"),
        long_names,
    ]
    for s, quantity in product(systems, ["reliability", "unreliability"]):
        ar.save(ar.formula(s, quantity=quantity), tmp_path / "f.tex")
        assert "Overfull" not in compile_latex((tmp_path / "f.tex").read_text(), tmp_path)


def test_series_go_together_by_their_labels():
    f = ar.formula(ar.series("a", "b"))
    first = pd.Series({"jan": 0.9, "feb": 0.1})
    assert f(first, first[::-1]) == pytest.approx([0.81, 0.01])
    with pytest.raises(ar.AlgrelError, match="other labels"):
        f(first, pd.Series({"jan": 0.9, "mar": 0.1}))


def test_what_a_mapping_leaves_out_stays_a_symbol():
    s = ar.series("tank", "pump")
    assert str(ar.formula(s, {"tank": 0.9987})) == "R = 0.9987*p_pump"
    assert sympy.latex(ar.formula(s)) == r"p_{\mathrm{pump}} p_{\mathrm{tank}}"
    with pytest.raises(ar.AlgrelError, match="also the symbol of component 'pump'"):
        ar.formula(s, {"tank": sympy.Symbol("p_pump")})
    with pytest.raises(ar.AlgrelError, match="pump"):
        ar.formula(s, pd.Series({"tank": 0.9987, "pump": None}))


def test_a_formula_says_whose_its_symbols_are_and_takes_their_names():
    f = ar.formula(ar.series("tank", ar.parallel("PT-1", "p1")))
    assert str(f).endswith("\n# p1: tank, p2: PT-1, p3: p1") and repr(f) == str(f)
    assert r"\text{PT-1}" in f._repr_latex_()
    assert f({"tank": "0.5", "PT-1": "0.0012345", "p3": 0}) == sympy.Rational("0.00061725")
    with pytest.raises(ValueError, match="no value for p3"):  # "p1" is the tank's symbol
        f({"p1": 0.5, "PT-1": 0.5})
    rate = sympy.Symbol("rate")
    with pytest.raises(ValueError, match="no value for rate"):  # it is no probability
        ar.formula(ar.series("tank"), sympy.exp(-rate))({"tank": 0.5})


def test_a_closed_form_is_saved_as_latex(tmp_path):
    ar.save(ar.series(sympy.Symbol("n")).reliability(), tmp_path / "r.tex")
    assert (tmp_path / "r.tex").read_text() == "p^{n}\n"
