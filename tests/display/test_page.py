"""The report's page as text: what it says, and what it leaves out."""

import hashlib
import json
import pickle
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from html import unescape

import numpy as np
import pandas as pd
import pytest
import sympy
from click.testing import CliRunner

import algrel as ar
from algrel.cli import main
from algrel.display.page import contents, live
from algrel.display.page.mathml import mathml
from tests.display.test_pictures import TREE
from tests.oracle import ROOT

BRIDGE = ar.examples.bridge()


def text_of(report):
    body = re.sub(r"(?s)<(style|script).*?</\1>", "", report.html())
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", body)).split())


def run(*words, status=0):
    result = CliRunner().invoke(main, [*map(str, words)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_the_bridge_has_every_part():
    shown = text_of(ar.report(BRIDGE, 0.9))
    for words in [
        "Unreliability 0.02152 Reliability 0.97848",
        "6 routes gave the same fraction",
        "exactly 269/12500",
        "from s to t",
        "The system has 4 minimal cuts",
        "a-b 0.0162",  # 2 p^2 q^2, by Birnbaum
        "The formula",
        "total: 4 5 2",
        "1 4 upper 0.022 0 0.022",  # 2 q^2 + 2 q^3
        f"algrel {ar.__version__}",
    ]:
        assert words in shown


def test_the_record_of_a_file(tmp_path):
    path = tmp_path / "cuts.csv"
    path.write_bytes(b"Minimal cut sets\na,b\nc\na,b,c\n")
    (events := tmp_path / "events.csv").write_text(
        "event,probability of failure\na,0.1\nb,0.2\nc,0.3\n"
    )
    with pytest.warns(ar.AlgrelWarning):
        system = pickle.loads(pickle.dumps(ar.load(path, probabilities=events)))
    run("report", path, "-p", events, "-o", tmp_path / "r.html")
    for html in (ar.report(system).html(), (tmp_path / "r.html").read_text("utf-8")):
        for file in (path, events):
            assert hashlib.sha256(file.read_bytes()).hexdigest() in html
        assert "Note: cuts.csv: some sets repeat" in html and "3 cut sets" in html
        assert "<title>cuts.csv</title>" in html and str(tmp_path) not in html
        assert "not all those" not in html and "was changed" not in html
    assert "not all those that were read from cuts.csv" in text_of(ar.report(system, 0.5))
    assert "was changed after it was read" in text_of(ar.report(system.dual()))


def test_what_is_too_large_is_named_and_the_rest_comes():
    with ar.limits(nodes=20_000):
        report = ar.report(ar.k_out_of_n(200, 400), 0.5)
    assert any("need the diagram" in name for name in report.left_out)
    assert "0.48006534" in text_of(report) and "Left out" in text_of(report)


def test_when_time_is_short_the_value_is_enclosed(monkeypatch):
    monkeypatch.setattr(contents, "_SECONDS", 0)
    report = ar.report(ar.examples.garr_2009(), 0.9)
    assert "the staircase" not in report.left_out
    assert "the minimal cuts" in report.left_out and "0.0220144" in text_of(report)


def test_a_diagram_that_is_too_large_to_send(monkeypatch):
    monkeypatch.setattr(live, "_MOST_BRANCHES", 3)
    report = ar.report(BRIDGE, 0.9)
    assert [*report.left_out] == ["editing"] and "0.02152" in text_of(report)


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize(
    "system, p",
    [
        (ar.PathSystem([], (1,)), 0.5),
        (ar.CutSystem([(0, 0)]), 0.5),
        (ar.series("\n", "\x00", "\ud800"), 1),
        (BRIDGE, sympy.Symbol("p")),
        (BRIDGE.dual(), 0),
        (ar.series("a", "b"), pd.Series({"b": 0.9987655, "a": "1/3"})),
        (ar.series(ar.component("a", 0.9), "b"), None),
        (ar.network([("s", "s"), ("s", "t"), ("s", "t")], "s", "t", failing_nodes="all"), 0.9),
        (ar.series(2, max_state=30), ar.pmf([0.5, *[0] * 29, 0.5])),
        (ar.series("a", "b").with_laws(ar.exponential(sympy.Symbol("r"))), None),
        (ar.examples.parallel_f(), None),
    ],
)
def test_odd_systems_have_a_page(system, p, tmp_path):
    ar.save(report := ar.report(system, p), tmp_path / "r.html")
    assert (tmp_path / "r.html").read_text("utf-8") == report.html()
    for picture in re.findall(r"<svg.*?</svg>", report.html()):
        assert ET.fromstring(picture).tag.endswith("svg")


def test_refusals(tmp_path):
    with pytest.raises(ar.AlgrelError, match="takes no arrays"):
        ar.report(BRIDGE, ar.tails(np.array([0.1, 0.2])))
    with pytest.raises(ar.AlgrelError, match=r"saved as \.html"):
        ar.save(ar.report(BRIDGE), tmp_path / "r.pdf")
    assert "saved as .html" in run("report", "example:bridge", "-o", "r.pdf", status=2).stderr
    assert "saved as .svg" in run("plot", "example:bridge", "-o", "r.gif", status=2).stderr


def test_mathml():
    root = ET.fromstring(f"<p>{mathml('R = 1 - p_tank*(2*x12^3)')}</p>".replace("<wbr>", ""))
    assert "".join(root.itertext()) == "R=1\u2212ptank\u2062(2\u2062x123)"
    assert root.find(".//msup/msub/mtext").text == "12"


def test_a_demand_chooses_the_level(tmp_path):
    told = run(
        "report", "example:three-pipes", "--demand", 1800, "-o", tmp_path / "r.html", "--json"
    )
    assert json.loads(told.stdout)["written"].endswith("r.html")
    assert "a performance of 1800 or more" in (tmp_path / "r.html").read_text("utf-8")


def test_the_help_is_in_groups():
    own, _, rest = run("report", "--help").stdout.partition("Probabilities:")
    assert (
        re.findall(r"(?m)^  (?:-., )?(--[a-z]+)", own)
        == "--level --demand --output --json --help".split()
    )
    assert "For a network:\n  --source" in rest


PICTURES = next(x for x in main.commands["plot"].params if x.name == "show").type.choices


@pytest.mark.parametrize("show", PICTURES)
def test_each_picture_is_written(show, tmp_path):
    model = (
        ["example:series-g", "--level", 1]
        if show == "staircase"
        else ["example:bridge", "-p", "rate:0.001" if show == "time" else 0.9]
    )
    run("plot", *model, "--show", show, "-o", tmp_path / "p.svg")
    assert ET.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("suffix, start", [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_other_formats(suffix, start, tmp_path):
    ar.save(TREE, tmp_path / "tree.toml")
    run("plot", tmp_path / "tree.toml", "-o", tmp_path / f"p.{suffix}")
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)


def test_a_page_and_an_svg_need_no_matplotlib(tmp_path):
    script = "import sys; sys.modules['matplotlib'] = None; from algrel.cli import main; main()"
    for command, name in (("report", "r.html"), ("plot", "p.svg")):
        words = [command, "example:bridge", "-o", str(tmp_path / name)]
        subprocess.run([sys.executable, "-c", script, *words], check=True, cwd=ROOT)
        assert "<svg" in (tmp_path / name).read_text("utf-8")


def test_a_mission_is_reported_whole():
    flight = ar.phased(
        [ar.series("a"), ar.series("a"), ar.series("a")], [1, 1, 1], ar.exponential(0.1)
    )
    shown = text_of(ar.report(flight))
    assert "survives all 3 phases" in shown and "Reliability 0.740818220682" in shown  # exp(-0.3)


def test_repair_gives_availabilities():
    shown = text_of(ar.report(ar.series("a"), ar.repairable(0.01, 0.09)))
    assert "Unavailability 0.1 " in shown and "long run" in shown and "repaired at 0.09" in shown


def test_a_warning_on_the_probabilities_is_on_the_page():
    with pytest.warns(ar.AlgrelWarning):
        report = ar.report(ar.series("a"), pd.Series({"a": 0.01}, name="failure"))
    assert "Note: the values named 'failure'" in text_of(report)


def test_long_names_of_nodes_stay_apart():
    ends = "Substation North", "Substation South"
    assert "Substation North Substation South" in text_of(ar.report(ar.network([ends], *ends)))
