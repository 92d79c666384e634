"""Titles, labels and the names of parts survive composing, saving and converting."""

import json
import pickle
import random
import subprocess
import warnings
from fractions import Fraction as F
from xml.etree import ElementTree

import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.cli.commands import main
from tests.formats.test_fault_trees import needs_scram
from tests.oracle import CASES, needs_cases, states

pytestmark = pytest.mark.filterwarnings("error::algrel.AlgrelWarning")

AWKWARD = ["pump A", "Ventil ü", 'a "b"', "top", "g1", "block1", "</x>&", "1st", "a.b", "x" * 70]
AWKWARD += ["pump_A", "_gate1"]


def again(system, path):
    ar.save(system, path)
    return ar.load(path)


def words(system):
    """With the cuts of each part."""
    parts = {name: (set(x.components), cuts(x)) for name, x in system.parts.items()}
    return system.title, system.labels, parts


def cuts(system):
    named = (dict(zip(system.components, x)) for j in system.levels for x in system.minimal_cuts(j))
    return {frozenset(x.items()) for x in named}


@st.composite
def trees(draw, mixed=False):
    """A random tree with shared, repeated and unnamed gates, and each named gate's function."""
    rng = random.Random(draw(st.integers(0, 10**9)))
    events, names = list("abcde"), rng.sample(AWKWARD, len(AWKWARD))
    nodes = [(x, lambda state, x=x: state[x]) for x in events]
    functions = {}
    for turn in range(size := rng.randint(1, 7)):
        below = rng.choices(nodes, k=rng.randint(1, 3))
        below += nodes[len(events) :] if turn == size - 1 else []
        if mixed and rng.random() < 0.4:  # a block, in which they all change their kind
            below = [(ar.parallel(ar.component(x) if x in events else x), f) for x, f in below]
        k = rng.randint(1, len(below))
        gate = ar.at_least_gate(k, [x for x, _ in below])

        def function(state, k=k, below=below):
            return sum(f(state) for _, f in below) >= k

        if rng.random() < 0.7:
            label = rng.choice([None, "Loses\n  <all> cooling", rng.choice(AWKWARD)])
            gate, functions[names[turn]] = gate.named(names[turn], label), function
        nodes.append((gate.as_path_system() if mixed and rng.random() < 0.3 else gate, function))
    return nodes[-1][0].as_cut_system(), functions


@given(trees(mixed=True))
def test_each_part_is_the_gate_that_was_named(case):
    s, functions = case
    assert s.parts.keys() == functions.keys()
    for name, part in s.parts.items():
        for state in states(part.max_states):
            assert part.structure(state) == functions[name](dict(zip(part.components, state)))
        assert s.as_path_system().parts[name] == part.as_path_system()
    assert words(pickle.loads(pickle.dumps(s))) == words(s)


@pytest.mark.parametrize("suffix", [".toml", ".json", ".xml"])
@given(trees(mixed=True))
def test_words_survive_saving(suffix, tmp_path_factory, case):
    s, _ = case
    read = again(s, tmp_path_factory.mktemp("words") / f"tree{suffix}")
    assert (read, words(read)) == (s, words(s))


@given(trees())
def test_galileo_keeps_the_names_and_says_what_it_cannot(tmp_path_factory, case):
    s, _ = case
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        read = again(s, tmp_path_factory.mktemp("words") / "tree.dft")
    said = " ".join(str(x.message) for x in notes)
    assert ("no room for the labels" in said) == bool(s.labels)
    assert len(read.parts) == len(s.parts)
    for name, part in s.parts.items():
        if name in read.parts:
            assert set(read.parts[name].cut_sets()) == set(part.cut_sets())
        else:
            assert "cannot hold every name" in said


def stated(path):
    """Each definition's label, connective and inputs, read without algrel."""
    found = {}
    for x in ElementTree.parse(path).iter():
        if x.tag in ("define-gate", "define-basic-event", "define-house-event"):
            (formula,) = (y for y in x if y.tag not in ("label", "attributes"))
            numbers = {k: F(v) if formula.tag == "float" else v for k, v in formula.items()}
            inputs = [(y.tag, y.get("name")) for y in formula]
            found[x.tag, x.get("name")] = x.findtext("label"), formula.tag, numbers, inputs
    return found


@needs_cases
def test_the_cooling_tree_goes_through_toml_and_back(tmp_path):
    source = CASES / "inputs" / "cooling-25-events.xml"
    for old, new in ((source, "a.toml"), (tmp_path / "a.toml", "b.xml")):
        result = CliRunner().invoke(main, ["convert", str(old), str(tmp_path / new)])
        assert (result.exit_code, result.stderr) == (0, "")
    assert stated(tmp_path / "b.xml") == stated(source)
    assert ar.load(tmp_path / "b.xml").title == "ECCS"


PLANT = """<opsa-mef><define-fault-tree name="Plant"><label>Loss of
  feed water</label>
<define-gate name="TOP"><label>No feed</label><or><gate name="A"/><gate name="B"/>
  <gate name="Off"/></or></define-gate>
<define-gate name="A"><and><basic-event name="x"/><basic-event name="y"/></and></define-gate>
<define-gate name="B"><label>The same as A</label><and><basic-event name="x"/>
  <basic-event name="y"/></and></define-gate>
<define-gate name="Off"><and><house-event name="H"/><gate name="Alias"/></and></define-gate>
<define-gate name="Alias"><gate name="Just-z"/></define-gate>
<define-gate name="Just-z"><basic-event name="z"/></define-gate>
<define-house-event name="H"><label>In maintenance</label><constant value="false"/>
</define-house-event>
<define-basic-event name="x"><label>Pump x</label><float value="0.0012345"/></define-basic-event>
<define-basic-event name="y"><float value="0.2"/></define-basic-event>
<define-basic-event name="z"><float value="0.3"/></define-basic-event>
</define-fault-tree></opsa-mef>"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.xml").write_text(PLANT)
    return tmp_path / "plant.xml"


def test_equal_gates_aliases_and_house_events_stay_as_stated(plant, tmp_path):
    s = ar.load(plant)
    assert s.title == "Loss of feed water"
    assert s.labels == {
        "TOP": "No feed",
        "B": "The same as A",
        "H": "In maintenance",
        "x": "Pump x",
    }
    both = F("0.0012345") * F("0.2")
    values = {"TOP": both, "A": both, "B": both, "Off": 0, "Alias": F("0.3"), "Just-z": F("0.3")}
    assert {name: part.unreliability() for name, part in s.parts.items()} == values
    assert list(s.parts)[:4] == ["TOP", "A", "B", "Off"]
    read = again(again(s, tmp_path / "a.toml"), tmp_path / "b.xml")
    assert words(read) == words(s) and stated(tmp_path / "b.xml") == stated(plant)


@needs_scram
def test_scram_takes_the_words(plant, tmp_path):
    s = ar.or_gate(ar.load(plant).named("pump 1", "Line 1\nline 2"), ar.and_gate("x", "z"))
    for system in (s, ar.load(plant)):
        ar.save(system, tmp_path / "saved.xml")
        subprocess.run(["scram", "--validate", tmp_path / "saved.xml"], check=True)


def test_gates_that_a_negation_takes_are_named_when_it_matters(tmp_path):
    (file := tmp_path / "not.xml").write_text(
        """<opsa-mef><define-fault-tree name="system">
        <define-gate name="T"><or><gate name="P"/><gate name="Odd"/></or></define-gate>
        <define-gate name="Odd"><and><not><gate name="P"/></not><basic-event name="c"/></and>
        </define-gate>
        <define-gate name="P"><and><basic-event name="a"/><basic-event name="b"/></and>
        </define-gate>
        <define-basic-event name="a"/><define-basic-event name="b"/><define-basic-event name="c"/>
        </define-fault-tree></opsa-mef>"""
    )
    s = ar.load(file)
    assert list(s.parts) == ["T", "P"] and s == ar.or_gate(ar.and_gate("a", "b"), "c")
    with pytest.warns(ar.AlgrelWarning, match="'Odd' went"):
        ar.save(s, tmp_path / "not.toml")


@pytest.mark.parametrize(
    ("suffix", "lost"),
    [
        (".dft", "the labels of 'TOP'"),
        (".m2", "the names of the parts 'TOP'"),
        (".sing", "the labels of 'TOP'"),
        (".mat", "the title"),
        (".cocoa5", "the title"),
    ],
)
def test_a_format_without_room_says_so(suffix, lost, plant, tmp_path):
    with pytest.warns(ar.AlgrelWarning) as notes:
        ar.save(ar.load(plant), file := tmp_path / f"plant{suffix}")
    assert any("no room for" in str(x.message) and lost in str(x.message) for x in notes)
    if suffix in (".dft", ".m2", ".sing"):
        assert ar.load(file).title == "Loss of feed water"
        assert ar.load(file).labels == ({} if suffix == ".dft" else {"x": "Pump x"})


def test_a_network_keeps_its_words(tmp_path):
    (file := tmp_path / "net.toml").write_text(
        'algrel = 1\ntitle = "Backbone"\nname = "grid"\nlabel = "The grid"\n'
        'components = [{ name = ["s", "t"], label = "Sea cable" }]\n'
        '[network]\nsource = "s"\ntarget = "t"\nlinks = [["s", "t"], ["s", "a"], ["a", "t"]]'
    )
    s = ar.load(file)
    assert (s.title, s.labels) == ("Backbone", {("s", "t"): "Sea cable", "grid": "The grid"})
    for system in (s, s.dual(), s.as_cut_system(), ar.series("tank", s), ar.or_gate("tank", s)):
        assert words(again(system, tmp_path / "again.json")) == words(system)
        assert "grid" in system.parts
    assert ar.series("tank", s).parts["grid"].structure({("t", "s"): 1, "s-a": 0, "a-t": 0}) == 1
    with pytest.warns(ar.AlgrelWarning, match="no room for the title"):
        ar.save(s, tmp_path / "links.csv")
    with pytest.warns(ar.AlgrelWarning, match="no room for the names of the parts 'grid'"):
        ar.save(s, tmp_path / "net.dot")
    assert 'n0 -- n1 [label="Sea cable"]' in (tmp_path / "net.dot").read_text()


def test_parts_with_amounts(tmp_path):
    units = [ar.component(f"u{i}", 0.9987655, values=(0, 50)) for i in range(2)]
    line = ar.component("line", "0.99", values=(0, 80)).named("line", "The 110 kV line")
    s = ar.series(ar.total(units).named("station"), line).named("plant")
    assert list(s.parts) == ["plant", "station"] and s.labels == {"line": "The 110 kV line"}
    assert s.parts["station"].performances == (0, 50, 100)
    assert words(again(s, tmp_path / "plant.toml")) == words(s)
    with pytest.warns(ar.AlgrelWarning, match="the names of the parts 'station'"):
        ar.save(s, tmp_path / "plant.xml", level=1)


def test_equality_ignores_the_words_and_copies_keep_them(plant):
    s = ar.load(plant)
    assert s.named("other", "words") == s and hash(s.named("other")) == hash(s)
    assert s.named("other").labels["other"] == "No feed" and "TOP" not in s.named("other").parts
    p = pd.Series({"z": 0.5, "x": 0.0012345, "y": 0.25})
    for copy in (s.with_probabilities(p), s.with_order(["z"]), s.dual().dual(), s.renamed({})):
        assert words(copy) == words(s)
    assert s.renamed({"x": ("pump", 1)}).labels["pump", 1] == "Pump x"
    with pytest.warns(ar.AlgrelWarning, match="'B' is now"):
        assert s.renamed({"x": "B"}).labels["B (2)"] == "The same as A"
    assert ar.or_gate("w", s.renamed(str.upper)).parts["A"].components == ("X", "Y")


def test_one_name_is_one_part(plant, tmp_path):
    s = ar.load(plant)
    assert list(ar.and_gate(s, ar.load(plant), s.parts["A"]).parts).count("A") == 1
    with pytest.warns(ar.AlgrelWarning, match=r"'A' is now 'A \(2\)'"):
        both = ar.and_gate(s, s.renamed("other {}".format))
    assert both.parts["A (2)"].components == ("other x", "other y")
    assert both.labels["B (2)"] == "The same as A"
    assert words(again(both, tmp_path / "both.toml")) == words(both)
    with pytest.warns(ar.AlgrelWarning, match="'B' is now"):
        assert "B" in ar.or_gate(s, "B").components


@pytest.mark.parametrize(
    ("name", "label", "message"),
    [
        ("x", None, "taken by a component"),
        ("A", None, "taken by a part"),
        (" ", None, "blank"),
        (float("nan"), None, "must be text"),
        ("fine", pd.NA, "a label must be text"),
    ],
)
def test_bad_names_are_refused(name, label, message, plant):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(plant).named(name, label)


def test_the_command_gives_each_part(plant):
    result = CliRunner().invoke(main, ["reliability", str(plant), "--parts", "-p", "z=0.5"])
    assert ["B", "0.9997531", "0.0002469", "The", "same", "as", "A"] in [
        line.split() for line in result.stdout.splitlines()
    ]
    result = CliRunner().invoke(main, ["reliability", str(plant), "--parts", "--json", "--exact"])
    parts = {x["name"]: x for x in json.loads(result.stdout)["parts"]}
    assert parts["Alias"]["levels"][0]["exact"] == "7/10" and parts["TOP"]["label"] == "No feed"


def test_a_refused_part_does_not_hide_the_others(tmp_path):
    vote = ar.k_out_of_n(200, 400).renamed("unit {}".format).named("vote")
    s = ar.parallel("a", ar.series("a", vote)).named("all")  # which is just a
    ar.save(s.with_probabilities(0.9), file := tmp_path / "s.toml")
    words = ["reliability", str(file), "--parts", "--exact", "--max-terms", "100"]
    result = CliRunner().invoke(main, words)
    rows = [line.split() for line in result.stdout.splitlines()]
    assert rows[-2:] == [["all", "9/10", "1/10"], ["vote", "refused", "refused"]]
    assert result.exit_code == 3


@pytest.mark.parametrize("suffix", [".xml", ".dft"])
@pytest.mark.parametrize(("event", "gate"), [("pump A", "pump_A"), (("s", "t"), "s-t"), (1, "1")])
def test_a_gate_named_as_an_event_is_spelled_stays_apart(event, gate, suffix, tmp_path):
    s = ar.or_gate([event, ar.and_gate("x", "y").named(gate)])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*cannot hold every name")
        assert again(s, tmp_path / f"tree{suffix}").cut_sizes() == {1: 1, 2: 1}


def test_a_part_equals_the_system_that_was_named(plant, tmp_path):
    gate = ar.and_gate("b", ar.or_gate("c", "a")).named("gate")
    assert again(ar.or_gate("a", gate), tmp_path / "s.toml").parts["gate"] == gate
    assert all(x == ar.load(plant, top=name) for name, x in ar.load(plant).parts.items())


def test_the_words_of_a_system_inside_a_file(tmp_path):
    (file := tmp_path / "nested.toml").write_text(
        'algrel = 1\nname = "whole"\n[blocks]\n'
        'top = { series = ["p", "sub"], label = "Top" }\np = { parallel = ["a", "b"] }\n'
        'sub = { system = { title = "Inner", blocks = { p = { series = ["c", "d"] } } } }'
    )
    with pytest.warns(ar.AlgrelWarning) as notes:
        s = ar.load(file)
    assert [note.filename for note in notes] == [__file__] * 2
    assert "'p' is now 'p (2)'" in str(notes[0].message) and "'Inner'" in str(notes[1].message)
    assert (list(s.parts), s.labels) == (["whole", "top", "p", "sub", "p (2)"], {"top": "Top"})


def test_a_system_is_not_taken_for_a_name():
    pair = ar.series("a", "b")
    with pytest.raises(ar.AlgrelError, match="take systems as parts"):
        ar.weighted_k_out_of_n(2, {pair: 1, "x": 1})
    with pytest.raises(ar.AlgrelError, match="take systems as parts"):
        ar.PathSystem.from_sets([{pair, "x"}])
