import os
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.formats.expressions import parse_value
from tests.models.test_models import compositions, flows, networks
from tests.oracle import ROOT, cases, some_masses

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

VERSION_1 = ROOT / "tests" / "fixtures" / "version-1"
Q = sympy.Symbol("q", positive=True)
views = st.sampled_from(["", "dual", "as_cut_system", "as_path_system", "dual as_cut_system"])


@pytest.mark.parametrize(
    ("name", "level", "reliability"),
    [
        ("paths.toml", 2, 0.42),
        ("cuts.toml", 1, F("0.99") - F("0.099") * Q),
        ("vectors.json", 1, F(5, 8)),
        ("network.toml", 1, F("0.99") * F("0.8") / 2),
        ("flow.toml", 2, F("0.75")),
        ("family.toml", 1, F("0.6561") + 4 * F("0.0729") + 2 * F("0.0081")),
        ("blocks.toml", 3, F(3520, 4341)),
        ("gates.toml", 1, F("0.9") * (1 - F("0.1") * F("0.028"))),
    ],
)
def test_version_1_files_open(name, level, reliability):
    assert ar.load(VERSION_1 / name).reliability(level=level) == reliability


def assert_round_trip(system, folder, view=""):
    for method in view.split():
        system = getattr(system, method)()
    for suffix in ("toml", "json"):
        ar.save(system, path := folder / f"model.{suffix}")
        loaded = ar.load(path)
        assert loaded == system
        assert loaded.performances == system.performances
        assert loaded.probabilities == system.probabilities
        levels = system.levels if len(system.levels) < 1000 else system.levels[-2:]
        assert all(loaded.ideal(j).generators == system.ideal(j).generators for j in levels)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("models")


def with_masses(system):
    return system.with_probabilities([ar.pmf(row) for row in some_masses(system.max_states)])


@given(cases(), views, st.data())
def test_listed_systems_round_trip(folder, case, view, data):
    names = st.text(max_size=4) | st.integers(0, 5) | st.tuples(st.text(max_size=2), st.integers())
    chosen = data.draw(
        st.lists(names, min_size=len(case.tops), max_size=len(case.tops), unique=True)
    )
    for system in (case.system, case.system.renamed(chosen), case.system.renamed("c{}".format)):
        assert_round_trip(system, folder, view)
        assert_round_trip(system.with_probabilities(case.p), folder, view)


@given(
    st.one_of(
        networks().map(lambda case: ar.network(case[0], **case[1])),
        flows().map(lambda graph: ar.flow_network(graph, 0, 1)),
        compositions().map(lambda case: case[0]),
    ),
    views,
)
def test_models_round_trip(folder, system, view):
    assert_round_trip(system, folder, view)
    assert_round_trip(with_masses(system), folder, view)
    assert_round_trip(with_masses(system.renamed("block{}".format)), folder, view)


@pytest.mark.parametrize("view", ["", "as_cut_system"])
@pytest.mark.parametrize(
    "system",
    [
        *map(ar.examples.get, ar.examples.names()),
        *sorted(VERSION_1.iterdir()),
        ar.load(ROOT / "tests/fixtures/tree.xml"),
        ar.weighted_k_out_of_n([1, "5/2"], {"a": 1, "b": "1/3", "c": 2}, "F"),
        ar.weighted_k_out_of_n(2, [1, 2]),
        ar.k_out_of_n(2, ["x3", "x1", "x2"]),
        ar.series(2).with_probabilities([ar.failing(1e-300), 0.1]),
        ar.series(2).with_probabilities(
            [sympy.exp(-Q * sympy.Symbol("λ") ** F(3, 2)), sympy.Symbol("E") / 3]
        ),
        ar.series(ar.examples.bridge(), ar.parallel(2), "z"),
        ar.PathSystem([], (1, 2)),
        ar.CutSystem([()]),
    ],
)
def test_particular_systems_round_trip(system, view, folder):
    system = system if isinstance(system, ar.CoherentSystem) else ar.load(system)
    assert_round_trip(system, folder, view)


def test_a_system_with_billions_of_paths_is_saved_as_it_was_stated(tmp_path):
    system = ar.series(
        ar.network(nx.grid_2d_graph(12, 12), (0, 0), (11, 11)), ar.k_out_of_n(50, 100)
    )
    with ar.limits(nodes=0, vectors=0, steps=0):
        ar.save(system, tmp_path / "big.toml")
        assert ar.load(tmp_path / "big.toml") == system


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "model.toml"
    ar.save(ar.series(2), path)
    with pytest.raises(ar.AlgrelError, match="arrays"):
        ar.save(ar.series(3).with_probabilities(ar.tails(np.ones(2))), path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ar.AlgrelError, match="No space"):
        ar.save(ar.series(3), path)
    assert list(tmp_path.iterdir()) == [path]
    assert ar.load(path) == ar.series(2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("algrel = 2\npaths = []", "version 2.*upgrade"),
        ("paths = []", "algrel = 1"),
        ("algrel = 1\npath = []", "unknown key 'path'; did you mean 'paths'"),
        ("algrel = 1\npaths = []\ncuts = []", "found paths and cuts"),
        ("algrel = 1\npaths = [['a']]\ncomponents.a.faling = 0.1", "'a': unknown key 'faling'"),
        ("algrel = 1\npaths = [['b']]\ncomponents.a = 0.1", "no component 'b'"),
        ("algrel = 1\npaths = [['a']]\ncomponents.a = 1e-999999999", "exponent"),
        ("algrel = 1\npaths = [['a']]\ncomponents.a = nan", "nan"),
        ("algrel = 1\npaths = [{a = 1000000000}]", "at most 10000"),
        ("algrel = 1\nfamily = {type = 'series', n = 2, k = 1}", "unknown key 'k'"),
        ("algrel = 1\ngates.a.or = ['b', 'x']\ngates.b.and = ['a']", "cycle: 'a' -> 'b' -> 'a'"),
        ("algrel = 1\ngates.a.or = ['x']\ngates.b.and = ['y']", "'a', 'b'"),
        ("algrel = 1\ncomponents = ['pump']\nblocks.a.series = ['pmup']", "did you mean 'pump'"),
        ("algrel = 1\npaths = " + "[" * 5000 + "]" * 5000, "nested"),
        ("algrel = 1\npaths = [", "not valid TOML"),
    ],
    ids=lambda value: value[:40],
)
def test_bad_model_files(text, message, tmp_path):
    (tmp_path / "m.toml").write_text(text)
    with pytest.raises(ar.AlgrelError, match=f"m.toml.*{message}"):
        ar.load(tmp_path / "m.toml")


def test_a_decimal_too_long_for_a_float_stays_exact(tmp_path):
    (tmp_path / "m.toml").write_text(
        "algrel = 1\npaths = [[1]]\nprobability = 0.99999999999999999999"
    )
    assert ar.load(tmp_path / "m.toml").unreliability() == F(1, 10**20)


def test_the_grammar():
    p, rate, t, e = sympy.symbols("p lambda t E")
    assert parse_value("1 - 1e-3") == F(999, 1000)
    assert parse_value("-p^2 + 2^-1 / 2 * 3") == F(3, 4) - p**2
    assert parse_value("exp(-(lambda*t)**1.5) * sqrt(E)") == sympy.exp(
        -((rate * t) ** F(3, 2))
    ) * sympy.sqrt(e)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "p.conjugate()",
        "open(p)",
        "9^9^9^9",
        "((9^999)^999)^999",
        "exp(exp(exp(exp(9))))",
        "(a+b+c+d+e+f)^500",
        "2^(x+1e9)",
        "1/(p-p)",
        "0^-1",
        "(" * 500 + "p" + ")" * 500,
        "-" * 5000 + "p",
        "2 p",
        "p +",
    ],
    ids=lambda value: value[:30],
)
def test_what_the_grammar_refuses(text):
    with pytest.raises(ar.AlgrelError, match="cannot read"):
        parse_value(text)
