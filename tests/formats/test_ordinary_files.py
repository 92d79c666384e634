"""Files as people and other programs write them: the right value, or a word on the doubt."""

import json
import math
import re
import zipfile
from fractions import Fraction as F

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import algrel as ar
from tests.oracle import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

FOLDER = ROOT / "tests" / "fixtures" / "ordinary"
ALL, A_TO_C, S_TO_T = (
    {"terminals": "all"},
    {"source": "a", "target": "c"},
    {"source": "s", "target": "t"},
)
ONE_TO_FOUR = {"source": 1, "target": 4}


def value(path, **options):
    system = ar.load(path, **options)
    return system.reliability(None if system.probabilities else "0.9")


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("hidden-sheet.xlsx", S_TO_T, "0.99"),
        ("count-line.txt", ONE_TO_FOUR | {"layout": "counted"}, "0.729"),
        ("count-line.txt", ONE_TO_FOUR | {"layout": "links"}, "0.8019"),
        ("adjacency-list-square.txt", ONE_TO_FOUR | {"layout": "neighbours"}, "0.9639"),
        ("both-directions.csv", A_TO_C | {"merge_links": True}, "0.81"),
        ("yed-no-arrows.graphml", A_TO_C | {"directed": False}, "0.981"),
        ("key-for-all.graphml", S_TO_T, "0.18225"),
        ("names.gml", {"source": "1", "target": "3", "node_names": "name"}, "0.45"),
        ("names.gml", {"source": "1", "target": "3", "node_names": "id"}, "0.72"),
        ("names.gml", {"source": "2", "target": "4"}, "0.72"),
        ("names.gml", {"source": 0, "target": 2}, "0.45"),
        ("directed-edge.gml", S_TO_T, "0"),
        ("directed-edge.gml", {"source": "t", "target": "s"}, "0.9"),
        ("links.edgelist", A_TO_C, "0.81"),
        ("networkx-default.txt", A_TO_C, "0.81"),
        ("node-link.json", A_TO_C, "0.81"),
        ("distances.csv", A_TO_C, "0.81"),
        ("other-headings.csv", ALL, "0.972"),
        ("adjacency-4x4.csv", ALL, "0.9477"),
        ("adjacency-4x4.csv", ONE_TO_FOUR, "0.9639"),
        ("coordinates.csv", S_TO_T, "0.9"),
    ],
)
def test_the_right_value(name, options, right):
    assert value(FOLDER / name, **options) == F(right)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("formula-row.xlsx", ALL, "line .*never calculated"),
        ("error-cells.xlsx", ALL, "line .*#N/A"),
        ("count-line.txt", ONE_TO_FOUR, "line 1: .*'links'.*'counted'.*--layout"),
        ("adjacency-list-square.txt", ONE_TO_FOUR, "line 1: .*'links'.*'neighbours'.*--layout"),
        ("names.gml", {"source": "1", "target": "3"}, "id of one node and the name.*node_names"),
        ("adjacency-4x4.csv", {"source": 1, "target": 2}, "from 0 or from 1.*first_node"),
        ("reassigned.m2", {}, "line 2: the variable 'y'"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(ar.AlgrelError, match=f"{name}.*{message}"):
        ar.load(FOLDER / name, **options)


@pytest.mark.parametrize(
    ("name", "options", "doubt"),
    [
        ("both-directions.csv", A_TO_C, "both directions"),
        ("yed-no-arrows.graphml", A_TO_C, "no arrow"),
        ("unit-weights.txt", {"source": 1, "target": 3}, "weights"),
        ("distances.csv", A_TO_C, "column 3 are set aside"),
        ("hidden-sheet.xlsx", S_TO_T, "hidden sheets"),
        ("then-dual.m2", {}, "not run: 3"),
    ],
)
def test_notes(name, options, doubt):
    with pytest.warns(ar.AlgrelWarning, match=doubt):
        ar.load(FOLDER / name, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("4 3\n1 2 0.9\n2 3 0.9\n3 4 0.9\n", {}),
        ("4\n1 2\n2 3\n3 4\n", {}),
        ("% made by hand\n4 4 3\n1 2\n2 3\n3 4\n", {}),
        ("c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n", {}),
        ("1\t2 0.9\n2 3\t0.9\n3  4   0.9\n", {}),
        ("1 2 # the first\n2 3\n3 4\n", {}),
        ("2\n1 3\n2 4\n3\n", {}),
        ("1 2\n2 1 3\n3 2 4\n4 3\n", {"layout": "adjacency-list"}),
        ("von;nach\n1;2\n2;3\n3;4\n", {}),
        ("von,nach,reliability\n1,2,0.9\n2,3,0.9\n3,4,0.9\n", {}),
        (
            "Ausfall %,nach,von\n10,2,1\n10,3,2\n10,4,3\n",
            {"columns": {"source": "von", "target": "nach", "failure probability": "ausfall %"}},
        ),
        ("1,2,7,0.1\n2,3,7,0.1\n3,4,7,0.1\n", {"columns": {"failure probability": 4}}),
        (
            "1 2 {'probability': np.float64(0.9)}\n2 3 {'probability': 0.9, 'km': 2}\n"
            "3 4 {'p': '90%'}\n",
            {},
        ),
        (",1,2,3,4\n1,,0.9,,\n2,,,0.9,\n3,,,,0.9\n4,,,,\n", {}),
    ],
)
def test_a_path_of_three_links(text, options, tmp_path):
    assert value(written(tmp_path, "g.dat", text), **ONE_TO_FOUR, **options) == F("0.729")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nc,d\nd,e\n", "disconnected.*layout 'links'.*--column"),
        ("1 2 3\n2 3 4\n3 4 1\n", "'links'.*'adjacency-list'"),
        ("0,1\n1,0\n", "'links'.*'matrix'"),
        ("0,1,0,0\n0,0,1,0\n1,0,0,1\n0,0,0,0\n", "not symmetric.*directed"),
        ("0,2,0,0\n2,0,1,0\n0,1,0,1\n0,0,1,0\n", "no probability"),
        ("from,to\na,b\n#N/A,c\n", "line 3: '#N/A'"),
        ("from,to\na,#REF!\n", "line 2: '#REF!'"),
        ("*Vertices 2\n*Edges\n1 2\n", "Pajek"),
    ],
)
def test_tables_that_need_a_word_from_the_user(text, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(written(tmp_path, "g.csv", text), **ALL)


def test_a_disconnected_graph_is_told_so(tmp_path):
    path = written(tmp_path, "g.csv", "a,b\nc,d\nd,e\n")
    with pytest.warns(ar.AlgrelWarning, match="disconnected: it has 2 pieces"):
        assert value(path, layout="links", **ALL) == 0
    assert value(written(tmp_path, "g.txt", "3 1\n1 2 0.9\n"), **ALL) == 0


WRITERS = {
    "g.edgelist": nx.write_edgelist,
    "g.edges": lambda g, path: nx.write_edgelist(g, path, data=["probability"]),
    "g.graphml": nx.write_graphml,
    "g.gml": nx.write_gml,
    "g.json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g, edges="links"))),
    "matrix.csv": lambda g, path: nx.to_pandas_adjacency(g, weight="probability").to_csv(path),
    "matrix.xlsx": lambda g, path: nx.to_pandas_adjacency(g, weight="probability").to_excel(path),
    "matrix.dat": lambda g, path: np.savetxt(
        path, nx.to_numpy_array(g, weight="probability"), "%g"
    ),
    "links.csv": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
}


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=15)
@given(st.integers(3, 6), st.integers(0, 10**6), st.booleans())
def test_what_other_programs_write_is_read_rightly_or_refused(
    tmp_path_factory, name, n, seed, directed
):
    graph = nx.gnp_random_graph(n, 0.6, seed, directed)
    assume(not nx.number_of_isolates(graph))
    for i, link in enumerate(graph.edges):
        graph.edges[link]["probability"] = (0.9, 0.75, 0.987654)[i % 3]
    WRITERS[name](graph, path := tmp_path_factory.mktemp("graphs") / name)
    try:
        found = ar.load(path, source=0, target=n - 1, directed=directed, floats=True)
    except ar.AlgrelError as error:
        assert n == 3
        assert "--layout" in str(error)
    else:
        assert found.reliability() == pytest.approx(ar.network(graph, 0, n - 1).reliability())


def workbook(folder, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(folder / "links.xlsx")
    return folder / "links.xlsx"


def test_a_numeric_cell_has_a_decimal_point(tmp_path):
    path = workbook(tmp_path, [["from", "to", "capacity", "p"], ["s", "t", 2.048, 0.9]])
    assert ar.load(path, flow=True, **S_TO_T).performances == (0, F("2.048"))


def test_formulas_matter_only_where_they_are_read(tmp_path):
    header = ["from", "to", "reliability", "cost"]
    assert value(workbook(tmp_path, [header, ["s", "t", 0.5, "=1+1"]]), **S_TO_T) == F("0.5")
    path = workbook(tmp_path, [header, ["s", "t", "=1-0.25"]])
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}

    def with_result(result):
        with zipfile.ZipFile(path, "w") as target:
            for name, data in parts.items():
                target.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>%s</v>" % result, data))
        return path

    assert value(with_result(b"0.75"), **S_TO_T) == F("0.75")
    with pytest.raises(ar.AlgrelError, match="never calculated"):
        ar.load(with_result(b"0"), **S_TO_T)


@pytest.mark.parametrize(
    "name", ["string.m2", "vars.m2", "transcript.m2", "then-dual.m2", "ideal.sing"]
)
def test_scripts_as_they_are_typed(name):
    assert ar.load(FOLDER / name).ideal() == ar.MonomialIdeal("a*b, b*c")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("i.m2", 'S = ZZ/101[a..c]; I = ideal "a2b, bc"\nbetti res I'),
        ("i.m2", "n = 3\nR = QQ[x_1..x_n]\nI = ideal {x_1^2*x_2,\n  x_2*x_3} -- two"),
        ("i.m2", "QQ[x_(1,1), x_(1,2), y]\nmonomialIdeal(x_(1,1)^2*x_(1,2), x_(1,2)*y)"),
        ("i.m2", "R = QQ[a,b,c, MonomialOrder => Lex]\nI = ideal matrix{{a^2*b, b*c}}"),
        (
            "i.m2",
            "i1 : R = QQ[a..c];\n\ni2 : I = ideal(a^2*b,\n       b*c)\n\n"
            "     2\no2 = ideal (a b, b*c)",
        ),
        (
            "i.sing",
            'LIB "monomialideal.lib";\nring r = 0,(x,y,z),dp; // a ring\n'
            "ideal i = x2y,\n yz;\ni = std(i);",
        ),
        (
            "i.sing",
            "ring r = 32003, x(1..3), (dp,C);\nideal I = x(1)^2*x(2), x(2)*x(3);\nideal J = I^2;",
        ),
        ("i.sing", "> ring r = 0,(x,y,z),dp;\n> ideal I = x2y,yz;\n> I;\nI[1]=x2y\nI[2]=yz"),
    ],
)
def test_other_ways_to_type_an_ideal(name, text, tmp_path):
    assert ar.load(written(tmp_path, name, text)).minimal_paths() == ((2, 1, 0), (0, 1, 1))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("i.m2", "R = QQ[x,y]/(x^2)\nI = ideal(x*y)", "plain polynomial ring"),
        ("i.m2", "R = QQ[x,y]\nI = ideal(x) + ideal(y)", "plain list"),
        ("i.m2", "R = QQ[x,y]\n(x,y) = (y,x)\nI = ideal(x)", "new value"),
        ("i.m2", "R = QQ[x,y]\nI = ideal(x)\nJ = ideal(y)", "ideals I, J: choose"),
        ("i.sing", "ring r=0,(x,y),dp; ideal I=x; I=I,y;", "new value"),
        ("i.sing", "ring r=0,(x,y),dp; ideal I=x; I[2]=y;", "new value"),
        ("i.sing", "ring r=0,(x,y),dp; poly y=x2; ideal I=xy;", "new value"),
        ("i.sing", "ring r=0,(x,y),dp; ideal I=x-y;", "not a monomial"),
    ],
)
def test_scripts_that_would_have_to_be_run(name, text, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(written(tmp_path, name, text))


def test_one_of_several_ideals(tmp_path):
    path = written(tmp_path, "i.m2", "R = QQ[x,y]\nI = ideal(x)\nJ = ideal(y)")
    assert ar.load(path, ideal="J").minimal_paths() == ((0, 1),)


@pytest.mark.parametrize(
    ("rows", "value", "word"),
    [
        ("1.0,2\n2.0,3\n1.0,3", "0.981", "'2.0' is read as the node '2'"),
        ("1E+00,2\n2E+00,3\n1E+00,3", "0.981", "is read as the node '2'"),
        ("1,Bari\nBARI,3\n1,3", "0.9", "'Bari' and 'BARI' are read as different"),
        ("1,2.0\n2,3\n1,3\n3,2.1", "0.9", "'2.0' and '2' are read as different"),
        ("1,nan\nnan,3", "0.81", "is a value missing"),
        ("1,Z\xc3\xbcrich\nZ\xfcrich,3\n1,3", "0.9", "line 2 looks like UTF-8"),
    ],
)
def test_two_spellings_of_a_node_never_pass_in_silence(rows, value, word, tmp_path):
    (path := tmp_path / "links.csv").write_bytes(f"from,to\n{rows}\n".encode("latin-1"))
    with pytest.warns(ar.AlgrelWarning, match=word):
        assert ar.load(path, source=1, target=3).reliability("0.9") == F(value)


TRIANGLE = [(1, 2, 0.9), (1, 3, 0.9), (2, 3, 0.9)]


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("g.adjlist", lambda g, path: nx.write_adjlist(g, path)),
        ("g.edgelist", lambda g, path: nx.write_edgelist(g, path, data=False)),
        ("g.txt", lambda g, path: np.savetxt(path, TRIANGLE)),
        ("g.csv", lambda g, path: pd.DataFrame(TRIANGLE).to_csv(path, index=False)),
        ("g.csv", lambda g, path: (nx.to_pandas_adjacency(g) > 0).to_csv(path)),
    ],
)
def test_a_triangle_as_libraries_write_it(name, write, tmp_path):
    write(nx.Graph([link[:2] for link in TRIANGLE]), tmp_path / name)
    assert ar.load(tmp_path / name, source=1, target=3).reliability("0.9") == F("0.981")


def test_a_default_header_that_may_be_a_link_is_noted(tmp_path):
    pd.DataFrame([(1, 2), (2, 3)]).to_csv(tmp_path / "g.csv", index=False)
    with pytest.warns(ar.AlgrelWarning, match="if it is a header"):
        ar.load(tmp_path / "g.csv", terminals="all")


def test_a_saved_grid_takes_its_own_terminals(tmp_path):
    ar.save(ar.network(nx.grid_2d_graph(2, 2), (0, 0), (1, 1)), tmp_path / "g.csv")
    for ends in ({"source": (0, 0), "target": (1, 1)}, {"terminals": [(0, 0), (1, 1)]}):
        assert ar.load(tmp_path / "g.csv", **ends).reliability("0.9") == F("0.9639")


def test_macaulay2_with_two_indices_and_a_named_list(tmp_path):
    script = "R = QQ[x_(1,1)..x_(2,2)]\nL = {x_(1,1)*x_(2,2), x_(1,2)}\nI = monomialIdeal L\n"
    (tmp_path / "i.m2").write_text(script)
    assert ar.load(tmp_path / "i.m2").minimal_paths() == ((1, 0, 0, 1), (0, 1, 0, 0))


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize(
    ("name", "risk"),
    [
        *((x, 0.28) for x in ("type-spaces.xml", "xfta-root.xml", "deviate.xml", "include.xml")),
        ("static.dft", 0.28),
        ("not-house.xml", 0.1),
        ("vote-on-aliases.xml", 0.1),
        ("private-gate.xml", 0.19),
        ("ccf.xml", 0.026272),
        ("periodic.xml", 0.504973),
    ],
)
def test_fault_trees(name, risk):
    assert ar.load(FOLDER / name).unreliability() == pytest.approx(risk, rel=1e-6)


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
def test_fault_trees_that_need_more():
    assert ar.load(FOLDER / "undeclared.xml").cut_sets() == ({"a"}, {"b"})
    cuts = ar.load(FOLDER / "cut-sets.csv", probabilities=FOLDER / "events.csv")
    assert float(cuts.unreliability()) == 0.0001129986640036
    for name, message in [
        ("not.xml", r"true when just the events \{'a'\} occur, and false once 'b'"),
        ("negative-repair.xml", "repair rate"),
        ("two-tops.xml", "'top', 'other'"),
    ]:
        with pytest.raises(ar.AlgrelError, match=message):
            ar.load(FOLDER / name)


def test_dialects_of_open_psa_and_graphml():
    tree = ar.load(FOLDER / "xfta-dialect.xml", mission_time=100)
    assert tree.unreliability() == pytest.approx(-0.02 * math.expm1(-0.12345))
    assert value(FOLDER / "older-namespace.graphml", **S_TO_T) == F("0.9")


def test_a_histogram_has_weights_or_values():
    with pytest.warns(ar.AlgrelWarning, match="as its weight, as SCRAM does.*--histograms values"):
        assert ar.load(FOLDER / "histogram.xml").unreliability() == 1
    tree = ar.load(FOLDER / "histogram.xml", histograms="values")
    assert tree.unreliability() == pytest.approx(-math.expm1(-100 * (30 * 2e-4 + 10 * 6e-4) / 40))
    with pytest.raises(ar.AlgrelError, match="'value'"):
        ar.load(FOLDER / "histogram.xml", histograms="value")
