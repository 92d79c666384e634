"""Every cell of a table is accounted for: the right system, or a refusal that shows the rivals."""

import json
import shlex
from collections import Counter
from fractions import Fraction as F

import pandas as pd
import pytest
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main
from tests.formats.generated_tables import generate, outcome
from tests.oracle import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")

TABLES = ROOT / "tests" / "fixtures" / "tables"
ONE_AND_A_PAIR = 1 - F("0.99") * F("0.9999")
ONE_AND_TWO_PAIRS = 1 - F("0.99") * F("0.9999") ** 2
WEIGHED = (115 * F("0.0396") + 250 * F("0.0004")) / 365


@pytest.fixture(autouse=True)
def _among_the_tables(monkeypatch):
    monkeypatch.chdir(TABLES)


@pytest.fixture
def written(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def run(line, *more):
    return CliRunner().invoke(main, [*shlex.split(line), *map(str, more)], catch_exceptions=False)


def risk(line, *more):
    """The unreliability or the loss probability that a command gives, exactly."""
    result = run(f"{line} {' '.join(map(str, more))} --exact --json")
    assert result.exit_code == 0, result.output
    data = json.loads(result.stdout)
    if "levels" in data:
        return 1 - F(data["levels"][0]["exact"])
    return F(data["exact"]["loss_probability"])


@pytest.mark.parametrize(
    ("line", "right"),
    [
        ("reliability cuts-number-on-own-line.csv -p events.csv", ONE_AND_A_PAIR),
        ("reliability cuts-shifted-header.csv -p events.csv", ONE_AND_TWO_PAIRS),
        ("reliability cuts-summary-row.csv -p 0.01", ONE_AND_TWO_PAIRS),
        ("reliability cuts-dots.csv -p 0.01", ONE_AND_TWO_PAIRS),
        ("reliability cuts-dots.csv -p 0.01 --join none", 1 - F("0.99") ** 3),
        ("reliability cuts-matrix-output-column.csv --holds cuts -p 0.01", ONE_AND_A_PAIR),
        ("reliability cuts-like-a-title.csv --holds cuts -p 0.01", ONE_AND_TWO_PAIRS),
        ("reliability cuts-extra-columns.tsv --column 'cut set=cut_set' -p 0.01", ONE_AND_A_PAIR),
        (
            "reliability links-like-a-header.csv --source source --target sink -p 0.9 "
            "--layout links",
            F("0.019"),
        ),
        ("adequacy two-units.csv --demand demand-occurrences.csv", WEIGHED),
        ("adequacy capacity-states.csv --demand 30", F("0.0004")),
        ("adequacy outage-table.csv --demand 50", F("0.0396")),
        ("adequacy units-peak.csv --demand 130", F("0.0448")),
        ("adequacy units-bus-id.csv --demand 50", F("0.02")),
        ("adequacy units-types.csv --demand 60", F("0.001332")),
        ("adequacy units-for-outage.csv --demand 60", F("0.19")),
    ],
)
def test_tables_as_tools_export_them(line, right):
    assert risk(line) == right


@pytest.mark.parametrize(
    ("heading", "weights"),
    [("Weeks", (2, 14, 36)), ("% of time", (5, 25, 70)), ("Probability", ("0.1", "0.3", "0.6"))],
)
def test_demands_have_weights(heading, weights, written):
    rows = "".join(f"{load},{weight}\n" for load, weight in zip((70, 50, 30), weights))
    high, low = F(weights[0]) + F(weights[1]), F(weights[2])
    right = (high * F("0.0396") + low * F("0.0004")) / (high + low)
    path = written(f"Load (MW),{heading}\n{rows}")
    assert risk("adequacy two-units.csv --demand", path) == right
    units = ar.load("two-units.csv")
    for table in (path, str(path), pd.read_csv(path)):
        assert ar.adequacy(units, table).loss_probability == right


def test_a_row_of_units_and_spaced_thousands(written):
    units = written("Unit,Capacity,FOR\n,MW,%\nA,1\u00a0200,4\nB,300,10\n", "units.csv")
    demands = written("Hour,Load\nh,MW\n1,1\u00a0300\n2,200\n", "load.csv")
    assert risk("adequacy", units, "--demand", demands) == (F("0.136") + F("0.004")) / 2


@pytest.mark.parametrize("more", ["", "--column 'probability=Failure rate (per hour)'"])
def test_rates_are_never_taken_for_probabilities(more, tmp_path):
    ar.save(ar.parallel(["pump", "spare"]), tmp_path / "m.toml")
    result = run(f"reliability -p failure-rates.csv {more}", tmp_path / "m.toml")
    assert result.exit_code == 2
    assert "holds rates" in result.stderr
    assert "mission time" in result.stderr


def test_an_empty_column_of_probabilities_gives_way_to_rates(written):
    path = written("Unit,Max Cap,FOR,MTTF,MTTR\nA,20,,450,50\nB,76,,1960,40\n")
    assert risk("adequacy", path, "--demand 96") == 1 - F("0.9") * F("0.98")


def test_numbers_that_dots_may_join(written):
    cuts = written("No,Cut set\n1,2\n2,7.16\n3,8.16\n")
    with pytest.raises(ar.AlgrelError, match=r"(?s)join \. gives.*\{7, 16\}.*none gives.*\{7.16\}"):
        ar.load(cuts)
    pairs = {frozenset(["2"]), frozenset(["7", "16"]), frozenset(["8", "16"])}
    assert set(ar.load(cuts, join=".").cut_sets()) == pairs
    events = written("Event,q\n2,0.1\n7,0.1\n8,0.1\n16,0.1\n", "events.csv")
    assert set(ar.load(cuts, probabilities=events).cut_sets()) == pairs
    assert ar.load(cuts, join="none").cut_sizes() == {1: 3}


def test_the_events_decide_whether_a_dot_is_part_of_a_name(written):
    events = written("Event,q\nTANK,0.01\nPA.PB,0.01\nVA.VB,0.01\n")
    assert risk("reliability cuts-dots.csv -p", events) == 1 - F("0.99") ** 3


def test_a_capacity_that_may_be_an_outage(written):
    rows = "0,0.9604,1\n40,0.0392,0.0396\n80,0.0004,0.0004\n"
    with pytest.raises(ar.AlgrelError, match="may be the capacity that is out"):
        ar.load(written(f"Capacity,Probability,CumProb\n{rows}"))
    for heading, right in (("Capacity out", "0.0396"), ("Available capacity", "0.9996")):
        path = written(f"{heading},Probability,CumProb\n{rows}")
        assert risk("adequacy", path, "--demand 50") == F(right)
    with pytest.warns(ar.AlgrelWarning, match="may be the capacity that is out"):
        ar.load(written("Capacity,Probability\n0,0.7\n10,0.2\n20,0.1\n"))


def test_units_or_states_are_shown_side_by_side(written):
    path = written("Capacity,Probability\n100,0.6\n50,0.4\n")
    with pytest.raises(ar.AlgrelError, match=r"(?s)--holds units gives.*--holds states gives"):
        ar.load(path)
    assert risk("adequacy", path, "--demand 60 --holds units") == F("0.4")
    assert risk("adequacy", path, "--demand 50 --holds units") == F("0.24")
    assert risk("adequacy", path, "--demand 50 --holds states") == 0


@pytest.mark.parametrize(
    "text",
    [
        "Cut set,Prob\nA,0.01\nB*C,0.002\nRare event approximation,0.012\nMCUB,0.01198",
        "Cut sets\nSingle failures\nA\nSecond order\nB * C",
        '"","Event 1","Event 2"\n"1","A",NA\n"2","B","C"',
        "Cut set,Event 1,Event 2\n1,A,0\n2,B,C",
        "Cut set,Initiating event,Event 1\n1,A,\n2,B,C",
        "No.,Cut set\n1,A\n2,B. C",
        "Minimal cut sets,Minimal path sets\nA,A B\nB C,A C",
        "#;Cut set\n1;A\n2;B, C",
    ],
)
def test_more_ways_to_list_two_cuts(text, written):
    assert ar.load(written(text), holds="cuts").cut_sets() == (frozenset("A"), frozenset("BC"))


@pytest.mark.parametrize(
    "text",
    [
        "Hour,Load\n1,70\n2,30\n3,30\nDaily peak,70",
        "Hour,Load\n1,70\n2,30\n3,30\nLoad factor,0.62",
        "0\n70.0\n30.0\n30.0",
        ",0\n0,70\n1,30\n2,30",
    ],
)
def test_more_ways_to_list_three_demands(text, written):
    right = (F("0.0396") + 2 * F("0.0004")) / 3
    assert risk("adequacy two-units.csv --demand", written(text)) == right


@pytest.mark.parametrize(
    ("holds", "text", "message"),
    [
        ("cuts", "Cut set\n1-2\n4-5\n1-3-5", r"join - gives.*\{1, 2\}"),
        ("cuts", "Cut set,Event 1,Event 2\n1,1,0\n2,4,5", "0 only ends rows"),
        ("cuts", "Top event,Cut set,Order\nT1,A*B,2\nT2,C,1", "the top events"),
        ("cuts", "Set,Min\n0,1\n1,0", "may head a matrix"),
        ("units", "Unit,MW,FOR\nA,50,0.1\nB,20,0.1\nPlant subtotal,20,0.1", "may be data"),
        ("units", "Type,Units,Installed capacity,FOR\nA,2,80,0.1\nTotal,2,80,", "all the units"),
        ("units", "Unit,MW,Failure rate,MTTR (h)\nA,100,9.125,40", "units of time"),
        ("demands", "Hours,Load\n0-6,90\n6-18,140\n18-24,210", "different lengths"),
        ("demands", "Hour,Load\n1,90\n2,140\n3,210\nMittelwert,146.7", "may be data"),
    ],
)
def test_tables_that_cannot_be_read_for_sure(holds, text, message, written):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.receipt(written(text), holds=holds)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Event,Probability,Unit\na,0.3,%", "a unit"),
        ("Event,Unavailability\n,h/yr\na,0.3", "a unit"),
        ("Event,Probability\n,x 1E-3\na,0.3", "line 2"),
        ("Event,Probability,Lambda\na,0,1e-4", "the probability 0"),
    ],
)
def test_numbers_that_are_not_plain_probabilities(text, message, written):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(written("Cut set\na", "cuts.csv"), probabilities=written(text))


def test_lines_says_where_the_data_are(written):
    path = written("A,B\nC,D\nE,F\n")
    assert ar.load(path, holds="cuts", lines="1,3").components == ("A", "B", "E", "F")
    with pytest.raises(ar.AlgrelError, match="lines must be text"):
        ar.load(path, holds="cuts", lines="3-1")


def test_data_frames_with_blanks():
    cuts = pd.DataFrame({"Event 1": ["TANK", "PUMP-A"], "Event 2": [None, "PUMP-B"]})
    events = pd.DataFrame({"Event": ["TANK", "PUMP-A", "PUMP-B"], "q": [0.0012345, 0.01, 0.01]})
    system = ar.load(cuts, holds="cuts", probabilities=events)
    assert system.reliability() == (1 - F("0.0012345")) * F("0.9999")
    events.loc[1, "q"] = None
    with pytest.raises(ar.AlgrelError, match=r"line 3.*missing"):
        ar.load(cuts, holds="cuts", probabilities=events)


@pytest.mark.parametrize("name", ["units-types.csv", "capacity-states.csv", "cuts-dots.csv"])
def test_a_data_frame_is_read_as_its_file_is(name):
    assert ar.load(pd.read_csv(name)) == ar.load(name)


def test_a_receipt_quotes_what_is_set_aside():
    receipt = ar.receipt("cuts-shifted-header.csv", probabilities="events.csv")
    assert receipt.summary.splitlines() == [
        "cuts-shifted-header.csv: 3 cut sets over 5 events, from lines 3 to 5",
        "events.csv: the probabilities of 5 components, from lines 2 to 6",
    ]
    for shown in (repr(receipt), receipt._repr_html_()):
        assert "{PUMP-A, PUMP-B}" in shown
        assert "Displaying 3 of 3 cut sets" in shown


def test_a_receipt_escapes_the_files_text(written):
    receipt = ar.receipt(written("No,Cut set,Comment\n1,A * B,<script>\x1b[2J\n"))
    assert "<script>" not in receipt._repr_html_()
    assert "\x1b" not in repr(receipt)


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("demand-occurrences.csv", "3 weighted demands from 30 to 70, from lines 2 to 4"),
        ("events.csv", "the probabilities of 5 components, from lines 2 to 6"),
        ("../links.csv", "5 links between 4 nodes, from lines 2 to 6"),
        ("outage-table.csv", "1 component of 3 states"),
        ("../tree.xml", "a cut system of"),
    ],
)
def test_any_file_has_a_receipt(name, summary):
    assert summary in ar.receipt(name).summary
    assert summary in run("read", name).stdout
    assert summary in json.loads(run("read --json", name).stdout)["files"][0]["summary"]


def test_every_command_says_what_it_read():
    result = run("cuts cuts-summary-row.csv")
    first, second = result.stderr.splitlines()
    assert first == "read: cuts-summary-row.csv: 3 cut sets over 5 events, from lines 3 to 5"
    assert "Displaying 3 of 3 cut sets" in second


@pytest.mark.parametrize("first", [0, 300])
def test_generated_tables_are_never_misread(first, tmp_path):
    outcomes = {seed: outcome(*generate(seed, tmp_path)) for seed in range(first, first + 300)}
    assert [seed for seed, result in outcomes.items() if result == "misread"] == []
    assert Counter(outcomes.values())["read"] > 270


# About one table in 5,000 is as hard as these.
HARD_SEEDS = """100623 103019 104406 106177 106347 106676 107651 107714 107778 108541 112395
112513 112651 113174 113687 113866 116563 119247 200767 210937 217288 219877
304393 308378 312984 313154 405222 406031 408862 415438 415907 418101 418164
500481 502544 508665 516081 609833 610111 611871 717325 801894 802808 804048
813530 816800 819611 919967""".split()


def test_hard_tables_are_never_misread(tmp_path):
    assert [x for x in HARD_SEEDS if outcome(*generate(int(x), tmp_path)) == "misread"] == []
