"""Tables of cut sets and path sets, as people and tools write them."""

import warnings
from fractions import Fraction as F

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from tests.cli.test_commands import run

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

SETS = [["V"], ["PA", "PB"], ["DA", "DB", "G"]]
EVENTS = [["V", 1e-4], ["PA", 3e-3], ["PB", 3e-3], ["DA", 0.02], ["DB", 0.02], ["G", 0.01]]
RISK = 1 - (1 - F("1e-4")) * (1 - F("9e-6")) * (1 - F("4e-6"))


def load(tmp_path, text, suffix=".csv", **options):
    (file := tmp_path / f"sets{suffix}").write_text(text.replace(" / ", "\n") + "\n", "utf-8")
    return ar.load(file, **options)


@pytest.mark.parametrize(
    "text",
    [
        "Cut set,Event 1,Event 2,Event 3 / 1,V,, / 2,PA,PB, / 3,DA,DB,G",
        "Cut set / V / PA * PB / DA * DB * G",
        "Cut sets / V / PA,PB / DA,DB,G",
        "Minimal cut sets, plant A / V / PA,PB / DA,DB,G",
        "Plant A: minimal cut sets /  / No;Events;Probability / "
        "1;V;0,0001 / 2;PA, PB;9e-6 / 3;DA, DB, G;4E-06",
        'MCS,Prob / V,1e-4 / "PA, PB",9e-6 / "DA, DB, G",4e-6 / Total,1.13e-4',
        "Cut set,Probability / V,1e-4 / PA,PB,9e-6 / DA,DB,G,4e-6",
        "#,Order,Frequency,%,Cutset / 1,1,1e-4,88.5,V / 2,2,9e-6,8,PA PB / 3,3,4e-6,3.5,DA DB G",
        "Cut set,Events,Comment / K1,V,stuck shut / K2,PA & PB, / K3,DA & DB & G,blackout",
        "Cut set,First,Second,Third / 1,V / 2,PA,PB / 3,DA,DB,G",
        "Cut set No.,Basic events,, / 1,V / 2,PA,PB / 3,DA,DB,G",
        "Cut set,Event / 1,V / 2,PA / 2,PB / 3,DA / ,DB / ,G",
        ",cut set,p / 0,['V'],0.0001 / 1,\"['PA', 'PB']\",9e-6 / "
        "2,\"frozenset({'DA', 'DB', 'G'})\",4e-6",
        "Cut set / V / PA * PB / Cut sets (continued) / DA * DB * G",
        "No,Cut set,,Event,Q / 1,V,,V,0.1 / 2,PA*PB,,PA,0.1 / 3,DA*DB*G,,PB,0.1",
        "#,Prob,Cut Set / Total,1e-3,Displaying 3 / "
        "1,1e-4,V / 2,9e-4,PA / ,,PB / 3,0.1,DA / ,,DB / ,,G",
        "Prob,Cut Set / 1e-4,V / 9e-4,PA / ,PB / 0.1,DA / ,DB / ,G",
        "Cut sets / ------ / V / PA x PB / DA x DB x G / Top event probability,3.4e-3",
        "Cut sets / ['V'] / ['PA' 'PB'] / ['DA' 'DB' 'G']",
        "# minimal cuts / V / PA, PB / DA, DB, G",
        "Cut sets of order 1 / V / Cut sets of order 2 / PA PB / Cut sets of order 3 / DA DB G",
        "Cut set 1: {V} / Cut set 2: {PA, PB} / Cut set 3: {DA, DB, G}",
        "MCS 1,V / MCS 2,PA,PB / MCS 3,DA,DB,G",
        "Cut set,V,PA,PB,DA,DB,G,Probability / 1,1,0,0,0,0,0,1e-4 / "
        "2,0,1,1,0,0,0,9e-6 / 3,0,0,0,1,1,1,4e-6",
        "Event,MCS 1,MCS 2,MCS 3 / V,x / PA,,x / PB,,x / DA,,,x / DB,,,x / G,,,x",
    ],
)
def test_tables_that_say_what_they_hold(text, tmp_path):
    system = load(tmp_path, text)
    assert isinstance(system, ar.CutSystem)
    assert set(system.cut_sets()) == set(map(frozenset, SETS)) and len(system.components) == 6


@pytest.mark.parametrize(
    "text",
    [
        "V / PA,PB / DA,DB,G",
        "V / PA PB / DA DB G",
        "V / PA\tPB / DA\tDB\tG",
        "V / PA*PB / DA*DB*G",
        "V / PA AND PB / DA AND DB AND G",
        ",0,1,2 / 0,V,, / 1,PA,PB, / 2,DA,DB,G",
        "0,1,2 / V,n.a.,n.a. / PA,PB, / DA,DB,G",
        "V,-,- / PA,PB,- / DA,DB,G",
        "(V) / (PA, PB) / (DA, DB, G)",
        "1,V,0.0001 / 2,PA,PB,0.000009 / 3,DA,DB,G,4e-6",
        "1. V / 2. PA PB / 3. DA DB G",
        "4 1e-4 V / 7 9e-6 PA PB / 9 4e-6 DA DB G",
        "1,1,V / 2,2,PA,PB / 3,3,DA,DB,G",
        "CS1;V / CS2;PA * PB / CS3;DA * DB * G",
        "Cooling water failures / V / PA PB / DA DB G",
        "RUN 7 /  / V / PA,PB / DA,DB,G",
        "Event 1,Event 2,Event 3 / V / PA,PB / DA,DB,G",
        "No,Components,Unavailability / 1,V,1e-4 / 2,PA;PB,9e-6 / 3,DA;DB;G,4e-6",
        "V,PA,PB,DA,DB,G / 1,0,0,0,0,0 / 0,1,1,0,0,0 / 0,0,0,1,1,1",
        "V PA PB DA DB G / 1 0 0 0 0 0 / 0 1 1 0 0 0 / 0 0 0 1 1 1",
        "V,PA,PB,DA,DB,G / x / ,x,x / ,,,x,x,x",
        ",V,PA,PB,DA,DB,G / 0,True,False,False,False,False,False / 1,0,1,1,0,0,0 / 2,0,0,0,1,1,1",
    ],
)
@pytest.mark.parametrize("holds", ["cuts", "paths"])
def test_tables_that_must_be_told(text, holds, tmp_path):
    with pytest.raises(ar.AlgrelError, match="--holds"):
        load(tmp_path, text)
    system = load(tmp_path, text, holds=holds)
    assert isinstance(system, ar.CutSystem) == (holds == "cuts")
    sets = system.cut_sets() if holds == "cuts" else system.path_sets()
    assert set(sets) == set(map(frozenset, SETS)) and len(system.components) == 6


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("1,2 / 4,5 / 1,3,5", "1 2, 4 5, 1 3 5"),
        ("1.0,2.0, / 4.0,5.0, / 1.0,3.0,5.0", "1 2, 4 5, 1 3 5"),
        ("Event 1,Event 2 / 1,4 / 2,5", "1 4, 2 5"),
        ("Cut set,Event 1,Event 2 / 1,1,4 / 2,2,5", "1 4, 2 5"),
        ('Cut set,Probability / "1,2",0.01 / 3,0.1', "1 2, 3"),
        ("P,Q / R", "P Q, R"),
        ("event1,event2 / event3", "event1 event2, event3"),
        ("MCS-PUMP,V / W", "MCS-PUMP V, W"),
        ("1,1,0 / 0,0,1", "x1 x2, x3"),
        ("0,1,2 / 3,1", "0 1 2, 1 3"),
        ("A(1) B(2) / C", "A(1) B(2), C"),
    ],
)
def test_names_that_look_like_something_else(text, sets, tmp_path):
    found = load(tmp_path, text, holds="cuts").cut_sets()
    assert set(found) == {frozenset(members.split()) for members in sets.split(",")}


@pytest.mark.parametrize(
    ("text", "sets"),
    [
        ("Cut set / Loss of grid / Pump A * I&C", [{"Loss of grid"}, {"Pump A", "I&C"}]),
        ("Loss of grid / Pump A * Pump B", [{"Loss of grid"}, {"Pump A", "Pump B"}]),
        ("Event 1,Event 2 / I&C,Fire and gas", [{"I&C", "Fire and gas"}]),
        ("No,Cut set / 1,V / 2,Pump C / ,DG", [{"V"}, {"Pump C", "DG"}]),
        ("No,Cut set,Description / 1,V,valve / 2,PA,pump / ,X,x", [{"V"}, {"PA", "X"}]),
        ("N,M / 1,0 / 0,1 / 1,1", [{"M"}, {"N"}]),
    ],
)
def test_names_stay_whole(text, sets, tmp_path):
    assert set(load(tmp_path, text, holds="cuts").cut_sets()) == set(map(frozenset, sets))


@pytest.mark.parametrize("text", ["PUMP A,PUMP B / [a b]", "PUMP A * PUMP B / [a b]"])
def test_names_with_spaces(text, tmp_path):
    assert load(tmp_path, text, holds="cuts").cut_sets() == ({"[a b]"}, {"PUMP A", "PUMP B"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,4 / 2,5 / 3,6", "may number the rows"),
        ("A * B'", "negates"),
        ("A*B+A*C", "'B\\+A' negates or adds"),
        ("{A},{B,C}", "several sets"),
        ("Cut sets / V / A,B /  / Event,Q / V,0.1 / A,0.1 / B,0.1", "one table in a sheet"),
        ("Cut sets / V / A,B / Path sets / V,A / V,B", "line 4 heads a second table"),
        ("Cut set,V,A,B / 1,Y,N,N / 2,N,Y,Y", "fill it with 0 and 1"),
        (",C1,C2 / V,1,0 / A,0,1 / B,0,1", "its rows or its columns"),
        ("V /  / A / B /  / C / D", "in groups"),
        ("A * /B", "line 1: '/B' negates"),
        ("A / B + C", "line 2: '\\+' negates or adds"),
        ("A,B,0.1 / C,D / E,0.2", "line 2: cannot tell"),
        ("Order,Events / 1,A / 3,B C", "line 3: the order is '3'"),
        ("Cut set,System / A,water / B,power", "whether the column 'System'"),
        ("A,B / 2,0 / 0,1", "line 2: .* column 'A' has '2'"),
        ("A,B / 1,0 / 0,0", "line 3: a set with no event"),
        ("A,A / 1,0 / 0,1", "'A' is repeated"),
        ("A,#REF! / B", "line 1: '#REF!' is a spreadsheet's error"),
        ("Cut set,Probability", "has no sets"),
        ("", "has no sets"),
    ],
)
def test_what_is_unclear_is_refused(text, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        load(tmp_path, text, holds="cuts")


@given(
    st.lists(
        st.sets(st.sampled_from(["A-1", "b_2", "Ü3", "VLV.4", "E5", "Q"]), min_size=1), min_size=1
    ),
    st.sampled_from([",", " * ", " ", ";", "\t", ", "]),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["", "Minimal path sets\n", "Study of path sets, 2026\n\n"]),
)
def test_random_layouts(tmp_path_factory, sets, join, numbered, weighed, title):
    rows = [
        [str(i)] * numbered + [join.join(sorted(members))] + ["1.2345e-03"] * weighed
        for i, members in enumerate(sets, 1)
    ]
    text = title + "\n".join((join if join in ";\t " else ",").join(row) for row in rows)
    assert load(tmp_path_factory.mktemp("sets"), text, holds="paths") == ar.PathSystem.from_sets(
        sets
    )


def test_a_frame_with_blanks(tmp_path):
    frame = pd.DataFrame(
        [[*x, None, None][:3] for x in SETS], columns=["Event 1", "Event 2", "Event 3"]
    ).rename_axis("Cut set")
    frame.to_csv(tmp_path / "sets.csv")
    frame.to_excel(tmp_path / "sets.xlsx")
    assert (
        ar.load(tmp_path / "sets.csv")
        == ar.load(tmp_path / "sets.xlsx")
        == ar.CutSystem.from_sets(SETS)
    )


def notes_of(load):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return load(), " ".join(str(warning.message) for warning in caught)


def test_needless_sets_are_named(tmp_path):
    _, notes = notes_of(lambda: load(tmp_path, "Cut sets / A / B C / A D / C B"))
    assert "repeat or contain another: lines 4, 5" in notes


def test_an_event_table_may_have_unused_events_but_no_slips(tmp_path):
    events = tmp_path / "events.csv"
    text = "Event,Probability\n" + "".join(f"{x},{q}\n" for x, q in EVENTS)
    events.write_text(text + "SPARE,\n")
    system, notes = notes_of(
        lambda: load(tmp_path, "Cut sets / V / PA PB / DA DB G", probabilities=events)
    )
    assert system.unreliability() == RISK and "does not use 'SPARE'" in notes
    events.write_text(text.replace("PB", "PBB"))
    with pytest.raises(
        ar.AlgrelError, match="line 4: there is no component 'PBB'; did you mean 'PB'"
    ):
        ar.load(tmp_path / "sets.csv", probabilities=events)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_the_events_may_be_another_sheet(tmp_path):
    events = [["Event", "Probability"], *EVENTS]
    book = workbook(
        tmp_path / "a.xlsx", Notes=[["by the night shift"]], Events=events, Cutsets=SETS
    )
    for options in ({}, {"probabilities": book}, {"probability_sheet": "Events"}):
        assert ar.load(book, **options).unreliability() == RISK
    book = workbook(tmp_path / "b.xlsx", Old=events, Data=SETS, New=events)
    system, notes = notes_of(lambda: ar.load(book, holds="cuts"))
    assert not system.probabilities and "`probability_sheet`: 'Old', 'New'" in notes
    assert "0.000112998664004" in run("reliability --holds cuts --probability-sheet New", book)


def test_a_table_as_a_claim(tmp_path):
    ar.save(ar.CutSystem.from_sets(SETS), model := tmp_path / "model.toml")
    book = workbook(tmp_path / "claim.xlsx", Cuts=[*SETS, ["V", "G"]])
    assert "{G, V}" in run(f"verify {model} --claim-cuts", book, status=1)
    load(tmp_path, "Cut set,Probability / V,1e-4 / PA * PB,9e-6 / DA * DB * G,4e-6")
    assert "exactly the 3 minimal cuts" in run(
        f"verify {model} --claim-cuts", tmp_path / "sets.csv"
    )


@pytest.mark.parametrize(
    "columns, message",
    [
        ({"No": [1, 2], "Event 1": ["A", "B"], "Event 2": [None, "C"]}, "'No' is not headed"),
        ({"Event 1": ["A", "B"], "Event 2": [None, "C"], "P": [0.1, 0.0012345]}, "figure 0.1"),
        ({"Cut set": ["A", "B * C"]}, "'B \\* C', which looks like several"),
        ({"Cut set": ["A", "B C"]}, "'Cut set' is not headed"),
        (
            {"Rang": [1, 2], "Event 1": ["A", "B"], "Event 2": [None, "C"]},
            "'Rang' has only numbers",
        ),
    ],
)
def test_a_frame_with_more_than_names_is_refused(columns, message):
    with pytest.raises(ValueError, match=message):
        ar.CutSystem.from_sets(pd.DataFrame(columns))


def test_the_advice_for_such_a_frame_works(tmp_path):
    frame = pd.DataFrame({"No": [1, 2], "Event 1": ["A", "B"], "Event 2": [None, "C"]})
    frame.to_csv(tmp_path / "sets.csv", index=False)
    names = frame[["Event 1", "Event 2"]]
    systems = [ar.CutSystem.from_sets(x) for x in (names, names.to_numpy())]
    for system in [*systems, ar.load(tmp_path / "sets.csv", holds="cuts")]:
        assert system.unreliability(0.1) == 0.109
