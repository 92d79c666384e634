import json
import os
import signal
import subprocess
import sys
from fractions import Fraction as F

import pytest
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main
from tests.oracle import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
PROGRAM = [sys.executable, "-m", "algrel"]
ON_A_MODEL = [
    name
    for name in main.commands
    if name
    not in ("examples", "convert", "adequacy", "availability", "lifetime", "optimize", "plot")
]


def run(line, *more, status=0):
    result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stderr if status > 1 else result.stdout


def data(line, *more, status=0):
    return json.loads(run(line, *more, "--json", status=status))


def test_the_json_of_reliability():
    row = {"level": 1, "reliability": 0.54, "unreliability": 0.46}
    assert data("reliability example:binary-series") == {"levels": [row]}
    assert data("reliability example:binary-series --exact") == {
        "levels": [row | {"exact": "27/50"}]
    }


@pytest.mark.parametrize("command", ON_A_MODEL)
@pytest.mark.parametrize(
    "model",
    [
        "example:bridge -p 0.9",
        "example:bridge -p p",
        "example:parallel-f --level 2",
        "zero",
        "unit",
    ],
)
def test_every_command_prints_text_and_json(command, model, tmp_path):
    more = []
    if model in ("zero", "unit"):
        more = [tmp_path / "m.mat"]
        more[0].write_text("0 2\n" if model == "zero" else "1 2\n0 0\n")
    line = f"{command} {'-p 0.5' if more else model}"
    line += " --form full" * (command == "polynomial" and "level" in model)
    assert run(line, *more).strip()
    assert data(line, *more)
    assert "Example" in run(f"{command} --help")


def test_probabilities_on_the_command_line():
    def exact(line, *more):
        return data(f"reliability {line} --exact", *more)["levels"][-1]["exact"]

    assert exact("example:binary-series -p x1=1/2 -p failing:10%") == "81/200"
    assert exact("example:binary-series -p x1=1") == "27/40"
    assert (
        exact("example:series-g -p 0.9:0.5")
        == exact("example:series-g -p pmf:0.1:0.4:0.5")
        == "1/8"
    )
    assert exact("example:binary-series -p exp(-t)") == "exp(-3*t)"
    assert exact("", "-p", FIXTURES / "table.csv", FIXTURES / "version-1/cuts.toml") == "3861/4000"


def test_networks_and_conversion(tmp_path):
    run("convert --source zürich --target Genève", FIXTURES / "links.csv", tmp_path / "m.toml")
    assert ar.load(tmp_path / "m.toml") == ar.load(
        FIXTURES / "links.csv", source="Zürich", target="Genève"
    )
    both = data("reliability --terminals Zürich,Genève", FIXTURES / "links.csv")
    assert both == data("reliability", tmp_path / "m.toml")
    assert (
        data(
            "paths --source Zürich --target NA --target Bern --any-target --directed",
            FIXTURES / "links.csv",
        )["levels"][0]["count"]
        == 2
    )


def test_long_lists_are_counted_and_cut(tmp_path):
    ar.save(ar.k_out_of_n(20, 40), tmp_path / "m.toml")
    first, *rest = run("paths --limit 3", tmp_path / "m.toml").splitlines()
    assert "137,846,528,820" in first
    assert [line.count("x") for line in rest] == [20] * 3
    assert "--max-vectors" in run("paths --limit 0", tmp_path / "m.toml", status=3)


def test_fractions_of_any_length():
    exact = data(f"reliability example:binary-series --exact -p 1/{'3' * 2000}")["levels"][0][
        "exact"
    ]
    assert len(exact) == 2 + 5999


def test_claims(tmp_path):
    assert data("verify example:bridge -p 0.9 --claim 0.978")["claim"]["correct_digits"] == 3
    assert not data("verify example:bridge -p 0.9 --claim 0.977", status=1)["ok"]
    run("verify example:bridge -p p --claim 2*p^2+2*p^3-5*p^4+2*p^5")
    for model in (
        "example:bridge",
        "example:bridge-flow --level 2",
        "example:parallel-f --level 2",
    ):
        for side in ("paths", "cuts"):
            (listed := tmp_path / "list.txt").write_text(run(f"{side} {model}"))
            run(f"verify {model} --claim-{side}", listed)
            listed.write_text("\n".join(listed.read_text().splitlines()[:-1]))
            assert (
                len(data(f"verify {model} --claim-{side}", listed, status=1)["claim"]["missing"])
                == 1
            )


def test_printed_bounds_are_rounded_outwards():
    printed = run("bounds example:bridge -p failing:1e-7 --side cuts --order 1")
    assert "0.999999999999 <= reliability <= 1" in printed


def test_importance_is_sorted():
    rows = data("importance example:bridge -p 0.9 --exact")["importance"]
    assert (rows[-1]["component"], F(rows[-1]["exact"])) == ("a-b", F(81, 5000))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("report example:garr-2009 --source MI2", "did you mean 'MI-2'"),
        ("report example:brige", "did you mean 'bridge'"),
        ("report bridge", "example:bridge"),
        ("report absent.toml", "cannot be read"),
        ("report example:bridge --source a", "does not apply"),
        ("reliability example:bridge", "-p"),
        ("reliability example:bridge -p 1.5", "outside"),
        ("reliability example:bridge -p 0,9", "ambiguous"),
        ("reliability example:bridge -p print(1)", "not a function"),
        ("bounds example:series-g", "--level"),
    ],
)
def test_mistakes(line, message):
    assert message in run(line, status=2)


def test_names_stay_text_in_a_terminal(tmp_path):
    ar.save(ar.series("[bold]a[/]", "\x1b[2Jb").with_probabilities(0.5), tmp_path / "m.toml")
    for command in ("report", "paths", "importance", "explain", "ideal"):
        output = run(command, tmp_path / "m.toml")
        assert "[bold]a[/]" in output
        assert r"\x1b[2Jb" in output


def test_help_imports_nothing_heavy():
    heavy = {"numpy", "flint", "sympy", "networkx", "rich"}
    program = f"import sys, algrel.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
    assert ar.__version__ in run("--version")
    assert len(data("examples")["examples"]) == len(ar.examples.names())


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*PROGRAM, "cuts", "example:garr-2009", "--limit", "0"], **pipes
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_at_a_terminal_and_ctrl_c(tmp_path):
    ar.save(ar.k_out_of_n(3000, 6000), tmp_path / "m.toml")
    screen, terminal = os.openpty()
    command = [*PROGRAM, "polynomial", tmp_path / "m.toml"]
    with subprocess.Popen(
        command, stderr=terminal, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        shown = os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
    shown += os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)
    assert b" layers: " in shown
    assert shown.strip().endswith(b"interrupted")
    assert process.returncode == 130


def test_a_bare_value_for_a_cut_system_is_explained():
    tree = FIXTURES / "tree.xml"
    for command in ("report", "reliability", "bounds", "importance", "verify", "explain"):
        notes = data(f"{command} -p 0.1", tree)["notes"]
        assert any("-p 0.1 is a probability of failure" in note for note in notes)
    assert "notes" not in data("reliability example:bridge -p 0.1")
    assert "probability of failure" not in str(data("reliability -p failing:0.1", tree))
    assert "component works" in str(data("polynomial", tree)["notes"])


def test_the_flags_that_settle_how_a_file_is_read(tmp_path):
    def value(line, name):
        return data(f"reliability -p 0.9 {line}", FIXTURES / "ordinary" / name)["levels"][0][
            "reliability"
        ]

    assert value("--source 1 --target 4 --layout counted", "count-line.txt") == 0.729
    assert value("--source 1 --target 2 --first-node 0", "adjacency-4x4.csv") == 0.9639
    assert value("--source a --target c --merge-links", "both-directions.csv") == 0.81
    assert value("--source a --target c --undirected", "yed-no-arrows.graphml") == 0.981
    assert value("--source 1 --target 3 --node-names name", "names.gml") == 0.81
    assert value("--ideal I", "then-dual.m2") == 0.891
    (tmp_path / "g.csv").write_text("x,y,z\na,b,0.25\n")
    found = data(
        "reliability --terminals all --column from=x --column to=y --column q=z", tmp_path / "g.csv"
    )
    assert found["levels"][0]["reliability"] == 0.75


def test_formulas():
    assert "# p1: s-a, p2: s-b" in run("formula example:bridge")
    assert run("formula example:bridge -p p -p a-b=0") == "R = 1 - (1 - p**2)**2\n"
    assert data("formula example:bridge -p a-b=0")["symbols"] == ["p1", "p2", "p4", "p5"]
    found = data("formula example:garr-2009 --unreliability")
    assert found["operations"] < 500
    assert len(found["symbols"]) == 56
    space = {}
    exec(run("formula example:bridge --format python"), space)
    assert space["reliability"]([F(9, 10)] * 5) == F(12231, 12500)
    assert "double unreliability(" in run("formula example:bridge --format c --unreliability")
    assert run("formula example:bridge --format latex").startswith("\\documentclass")
    assert "--level" in run("formula example:series-g", status=2)
    assert "algrel formula" in run("polynomial example:garr-2009 --form full", status=3)


def test_an_infinite_mean_does_not_hide_the_symbols():
    printed = run("lifetime example:bridge -p rate:a -p s-a=0.5 -p a-t=1 --time 5")
    assert "exp(-10*a)" in printed
