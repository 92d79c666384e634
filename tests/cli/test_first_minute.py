"""`algrel report`, read as an engineer would read it."""

import re
import shlex
from fractions import Fraction

import networkx as nx
import pytest
import sympy

import algrel as ar
from tests.cli.test_commands import FIXTURES, data, run

SMALL = [name for name in ar.examples.names() if name not in ("garr-2009", "rts79")]
BOUND = re.compile(r"^  ([RU]) ([<>])= (\S+)", re.M)


def squeezed(output):
    return " ".join(output.split())


def commands_in(report):
    return [
        shlex.split(line) for line in re.findall(r"(?:full:|run:|^ ) algrel (.*)", report, re.M)
    ]


def test_the_report_on_garr(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    report = run("report example:garr-2009")
    facts = [
        "probabilities are made up",
        "reliability 0.984923880609",
        "(MI-2)-TO, PI-TO 0.01",  # the two links at TO, each of which fails one time in ten
        "paths 668 2^668 - 1",
        "cuts 3,622",
    ]
    assert [fact for fact in facts if fact not in squeezed(report)] == []
    assert len(BOUND.findall(report)) == 3
    assert max(map(len, report.splitlines())) <= 80
    assert len(report.splitlines()) <= 32


@pytest.mark.parametrize("name", SMALL)
def test_every_example_fits_says_its_origin_and_has_true_bounds(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    system = ar.examples.get(name)
    p = None if system.probabilities else "0.9"
    report = run(f"report example:{name} --level 1" + (f" -p {p}" if p else ""))
    assert ar.examples.provenance(name) in squeezed(report)
    assert [x for x in report.splitlines() if len(x) > 80 and "algrel " not in x] == []
    assert not re.search(r"\b1 (summand|minimal \w+|node|level|component)s\b", report)
    reliability = system.reliability(p, level=1)
    for letter, sign, figure in BOUND.findall(report):
        value, bound = reliability if letter == "R" else 1 - reliability, Fraction(figure)
        assert 0 < bound < min(1, 2 * value)
        assert value < bound if sign == "<" else bound < value
    for fraction in re.findall(r"R = (\d+/\d*)", report):
        assert Fraction(fraction) == reliability


def test_bounds_that_say_nothing_are_not_shown(tmp_path):
    ar.save(ar.k_out_of_n(5, 10), tmp_path / "m.toml")
    assert "Bounds" not in run("report -p 0.5", tmp_path / "m.toml")
    assert len(data("report -p 0.5", tmp_path / "m.toml")["levels"][0]["bounds"]["cuts"]) == 3


def test_the_cuts_and_components_that_matter_come_first(tmp_path):
    tree = ar.or_gate(ar.and_gate("pump", "spare"), "valve")
    ar.save(tree.with_probabilities({"pump": 0.5, "spare": 0.4, "valve": 0.2}), tmp_path / "m.toml")
    report = squeezed(run("report", tmp_path / "m.toml"))
    assert "valve 0.2 pump, spare 0.2" in report
    assert "pump 0.4444 spare 0.4444 valve 0.4444" in report  # 0.16 / 0.36
    assert "U(q) = q + q^2 - q^3" in report


def test_the_commands_that_it_names_give_the_whole(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
    nx.write_edgelist(grid, path := tmp_path / "a grid.edgelist", data=False)
    report = run("report --source 0 --target 11 -p 0.0012345 -p 0-1=1/3", path)
    exact, polynomial = (run("", *words) for words in commands_in(report))
    system = ar.network(grid, 0, 11)
    p = dict.fromkeys(system.components, "0.0012345") | {(0, 1): "1/3"}
    assert Fraction(exact.split()[-1]) == system.reliability(p)
    assert sympy.sympify(polynomial.partition("=")[2]) == system.reliability(sympy.Symbol("p"))
    start = re.search(r"R\(p\) = (.*) \+ \.\.\.", report)[1]
    assert polynomial.startswith(f"R(p) = {start} ")


def test_each_top_gate_names_its_own_command():
    report = run(f"report -p 1/{'7' * 90}", FIXTURES / "ordinary" / "two-tops.xml")
    commands = commands_in(report)
    assert len({words[words.index("--top") + 1] for words in commands}) == 2
    assert all("R1 = " in run("", *words) for words in commands)


def test_a_long_expression_is_cut_between_its_terms(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    report = run("report example:double-bridge -p p -p x1=a -p x2=b")
    shown = re.search(r"^reliability +(.*) \+ \.\.\.$", report, re.M)[1]
    whole = run("", *commands_in(report)[0]).splitlines()[0].partition("=")[2]
    assert set(sympy.Add.make_args(sympy.sympify(shown))) < set(sympy.sympify(whole).args)


def test_a_value_is_never_rounded_to_certainty():
    report = run("report example:binary-series -p failing:1e-30")
    assert "reliability 1 - 3e-30 unreliability 3e-30" in squeezed(report)


def test_several_levels_get_a_table_and_one_of_them_the_details():
    report = squeezed(run("report example:series-g"))
    assert "1 0.54 0.46 2 0.42 0.58 Level 1 (--level chooses another)" in report
    assert [x["level"] for x in data("report example:series-g")["levels"]] == [1, 2]


def test_a_report_names_what_it_leaves_out():
    report = squeezed(run("report example:garr-2009 -p 0.9 --max-steps 2000"))
    assert "0.977985529292" in report
    assert re.search("Left out: .*the summands of the cuts.*--max-steps", report)
    assert "Left out: everything" in run("report example:bridge --max-nodes 1")


def test_links_with_hyphens_are_readable_and_can_be_typed_back(tmp_path):
    links = [("s", "a-1"), ("a-1", "t"), ("s", "t")]
    ar.save(ar.network(links, "s", "t").with_probabilities("0.9"), model := tmp_path / "m.toml")
    for command in ("report", "paths", "cuts", "importance", "ideal", "explain"):
        assert "(a-1)-t" in run(command, model)
    assert data("cuts", model)["components"] == ["s-a-1", "a-1-t", "s-t"]
    assert "a-1-t" in [row["component"] for row in data("importance", model)["importance"]]
    for name in ("(a-1)-t", "a-1-t"):
        assert data(f"reliability -p {name}=0", model)["levels"][0]["reliability"] == 0.9
    (listed := tmp_path / "cuts.txt").write_text(run("cuts", model))
    assert data("verify --claim-cuts", listed, model)["ok"]


def test_no_table_breaks_a_number(monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    line = "importance example:bridge -p 0.123456789123456789 --exact"
    assert data(line)["importance"][0]["exact"] in run(line)
