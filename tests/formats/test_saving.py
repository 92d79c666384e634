"""What is saved loads as the same system, or is refused."""

import warnings
from fractions import Fraction as F

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.text import label
from tests.oracle import cases

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

NAMES = [
    "a",
    "b",
    "c",
    "source",
    "0",
    "1",
    "x y",
    "#1",
    "%",
    "-",
    'é,;"',
    " a",
    "#N/A",
    "",
    0,
    (1, 2),
]
ENTRIES = [
    0.9,
    "1/3",
    1,
    0,
    ar.failing(1e-20),
    1e-20,
    0.0012345,
    sympy.Symbol("p"),
    sympy.Symbol("rate"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


@st.composite
def networks(draw):
    nodes = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=4, unique=True))
    graph = draw(st.sampled_from([nx.MultiGraph, nx.MultiDiGraph]))()
    graph.add_nodes_from(nodes)
    ends = st.sampled_from(nodes)
    graph.add_edges_from(draw(st.lists(st.tuples(ends, ends), min_size=1, max_size=6)))
    source = draw(ends)
    options = draw(st.sampled_from([{"terminals": "all"}, {"target": nodes[-1]}]))
    system = ar.network(graph, source, **options)
    p = [draw(st.sampled_from(ENTRIES)) for _ in system.components]
    as_text = {key: x if x == "all" else label(x) for key, x in options.items()}
    return system.with_probabilities(p), as_text | {"source": label(source)}


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".toml", ".json", ".m2", ".sing"])
@given(networks())
def test_networks(folder, suffix, case):
    system, options = case
    path = folder / f"network{suffix}"
    try:
        ar.save(system, path)
    except ar.AlgrelError as error:
        assert suffix in (".csv", ".tsv")
        assert ".toml" in str(error)
        return
    if suffix in (".csv", ".tsv"):
        again = ar.load(path, **options)
        again = again.renamed(system.components)
    else:
        again = ar.load(path)
    assert again == system


@pytest.mark.parametrize("suffix", [".toml", ".json", ".m2", ".sing", ".mat"])
@given(cases(), st.booleans())
def test_listed_systems(folder, suffix, case, named):
    system = case.kind(case.generators[case.level], case.tops).with_probabilities(case.p)
    system = system.renamed("part {}".format) if named else system
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        ar.save(system, path := folder / f"listed{suffix}")
    if suffix != ".mat":
        assert ar.load(path) == system
        return
    # A matrix has room for nothing but the ideal, and saving says so.
    assert ar.load(path).minimal_paths() == system.ideal().generators
    told = " ".join(str(note.message) for note in notes)
    assert "probabilities" in told
    assert ("names" in told, 'kind "F"' in told) == (named, case.kind is ar.CutSystem)


def test_an_edge_list_keeps_direction_digits_and_names(tmp_path):
    path = tmp_path / "links.csv"
    ar.save(
        ar.network(nx.DiGraph([("s", "t"), ("t", "s")]), "s", "t").with_probabilities("0.9"), path
    )
    assert ar.load(path, source="s", target="t").reliability() == F("0.9")
    ar.save(ar.network([("s", "t")], "s", "t").with_probabilities(ar.failing(1e-20)), path)
    assert ar.load(path, source="s", target="t", floats=True).unreliability() == 1e-20
    ar.save(ar.examples.double_bridge(), path)
    assert ar.load(path, source="s", target="t") == ar.examples.double_bridge()
    lonely = nx.Graph([("s", "t")])
    lonely.add_node("far")
    with pytest.raises(ar.AlgrelError, match="terminal 'far'"):
        ar.save(ar.network(lonely, terminals="all"), path)
