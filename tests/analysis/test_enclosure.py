"""`enclose`, and the refusals and reports that lead to it."""

import json
import math
from fractions import Fraction as F
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from click.testing import CliRunner
from hypothesis import given

import algrel as ar
from algrel.cli import main
from tests.oracle import CASES, cases, expected, needs_cases

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7))


def grid():
    return ar.network(GRID, 0, 48)


@pytest.fixture(scope="module")
def exact():
    return grid().unreliability("0.99")


def too_wide():
    """No exact route fits, so that a system whose value is known must be enclosed."""
    return ar.limits(width=2)


@given(cases())
def test_a_small_system_is_exact(case):
    e = ar.enclose(case.system, case.p, case.level)
    assert (e.lower, e.upper, e.digits) == (case.reliability, case.reliability, math.inf)


@pytest.mark.parametrize("digits", [0, 3, 9, 12])
def test_it_tightens_to_the_digits(exact, digits):
    with too_wide():
        e = ar.enclose(grid(), 0.99, quantity="unreliability", digits=digits)
    assert e.lower < exact < e.upper and exact in e and e.digits >= digits
    assert e.lower / F(10) ** (e.digits + 1) < e.upper - e.lower <= e.lower / F(10) ** e.digits
    assert len(str(e.lower)) < 60
    lower, upper = repr(e).partition("[")[2].partition("]")[0].split(", ")
    assert F(lower) <= e.lower and e.upper <= F(upper)


def test_more_digits_than_floats_have():
    s = ar.network(nx.grid_2d_graph(9, 9), (0, 0), (8, 8))
    e = ar.enclose(s, 0.9987655, digits=30)
    assert e.digits >= 30 and s.reliability("0.9987655") in e


def test_extreme_probabilities():
    q = F(1, 10**100)
    with too_wide():
        e = ar.enclose(grid(), ar.failing(q), quantity="unreliability")
    assert e.digits >= 6 and grid().unreliability(ar.failing(q)) in e


def test_sure_outcomes_are_exact():
    with too_wide():
        found = [ar.enclose(grid(), p, quantity="unreliability") for p in (0, 1)]
    assert [(e.lower, e.upper) for e in found] == [(1, 1), (0, 0)]


def test_probabilities_from_pandas():
    s = grid()
    p = pd.Series({name: 1 - 0.0012345 * (i % 5) for i, name in enumerate(s.components)})
    with too_wide():
        e = ar.enclose(s, p[::-1], quantity="unreliability", digits=np.int64(5))
        with pytest.raises(ar.AlgrelError, match=r"\(0, 7\)"):
            ar.enclose(s, p.where(p < 1))
    assert e.digits >= 5 and s.unreliability(p.map(lambda x: F(repr(x)))) in e


def test_when_time_runs_out_it_warns_and_still_holds(exact):
    with too_wide(), pytest.warns(ar.AlgrelWarning, match="not 6: the time ran out"):
        e = ar.enclose(grid(), 0.99, quantity="unreliability", seconds=1e-6)
    assert exact in e


def test_when_no_effort_would_help_it_says_so():
    with too_wide(), pytest.warns(ar.AlgrelWarning, match="more time would not help"):
        e = ar.enclose(ar.network(nx.wheel_graph(8), 0, 2), 0.99, digits=50)
    assert e.digits >= 12


def test_a_large_network_inside_blocks():
    inner = ar.network(nx.grid_2d_graph(12, 12), (0, 0), (11, 11))
    s = ar.series("pump", ar.parallel("spare", inner))
    with too_wide():
        e = ar.enclose(s, 0.999, quantity="unreliability", digits=9)
        own = ar.enclose(inner, 0.999, quantity="unreliability")
    assert e.digits >= 9
    assert float(e.lower) == pytest.approx(0.001 + 0.999 * 0.001 * float(own.lower), rel=1e-8)


def test_a_flow_whose_levels_cannot_be_known():
    s = ar.flow_network(
        [(u, v, (0, 155 if u % 2 else 622)) for u, v in GRID.edges if v < 28], 0, 27
    )
    with too_wide():
        e = ar.enclose(s, 0.99, demand=300.5, digits=5)
        with pytest.raises(ar.LimitError, match="demand"):
            ar.enclose(s, 0.99, level=2)
    assert e.digits >= 5 and s.reliability("0.99", s.level_for(300.5)) in e
    assert ar.enclose(ar.examples.three_pipes(), demand=1900).lower == (
        ar.examples.three_pipes().reliability(level=3)
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": sympy.Symbol("p")}, "plain numbers"),
        ({"p": np.full((3, 3), 0.5)}, "plain numbers|component"),
        ({"p": 0.9, "digits": 2.5}, "digits.*2.5"),
        ({"p": 0.9, "seconds": 0}, "seconds.*0"),
        ({"p": 0.9, "seconds": math.nan}, "seconds.*nan"),
        ({"p": 0.9, "quantity": "risk"}, "risk"),
        ({"p": 0.9, "level": 1, "demand": 1}, "not both"),
        ({}, "pass p"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.enclose(ar.series(2), **arguments)


@pytest.mark.parametrize("ask", ["reliability", "unreliability", "distribution"])
def test_a_refused_value_points_to_enclose(ask):
    with too_wide(), pytest.raises(ar.LimitError, match=r"ar\.enclose"):
        getattr(grid(), ask)(0.99)


def test_a_refusal_is_not_kept_past_its_budget(exact):
    s = grid()
    with too_wide(), pytest.raises(ar.LimitError):
        s.count_minimal_cuts()
    assert s.unreliability("0.99", method="diagram") == exact


def test_verify_judges_by_an_enclosure(exact):
    def judged(claim):
        with too_wide():
            return ar.verify(grid(), 0.99, claim=claim, quantity="unreliability")

    right = judged(f"{float(exact):.7e}")
    assert right.ok and exact in right.value and repr(right).startswith("OK: unreliability in [")
    assert "too high by at least" in judged(f"{float(exact) * 1.000001:.7e}").verdict.summary
    assert not judged("1/5000").ok and not judged(sympy.Rational(1, 2)).ok
    with pytest.raises(ar.LimitError, match="neither proves nor refutes"):
        judged(exact)
    with pytest.raises(ar.LimitError, match="enclose"):
        judged(None)


def test_bounds_that_say_nothing_suggest_the_other_side():
    s = ar.examples.garr_2009()
    assert 'try side="cuts"' in repr(s.reliability_bounds(0.9, side="paths", order=2))
    assert "try" not in repr(s.reliability_bounds(0.9, side="cuts", order=2))
    shown = run("bounds example:garr-2009 --side paths --order 1")
    assert "try --side cuts" in shown.stderr


def run(line):
    return CliRunner().invoke(main, line.split())


def test_at_the_command_line(tmp_path, exact):
    nx.write_edgelist(GRID, tmp_path / "grid.edgelist", data=False)
    model = f"{tmp_path / 'grid.edgelist'} --source 0 --target 48 -p 0.99 --max-width 2"
    refused = run(f"reliability {model}")
    assert refused.exit_code == 3 and "--digits" in refused.stderr
    for command in ("reliability --digits 6", "report"):
        found = json.loads(run(f"{command} {model} --json").stdout)["levels"][0]["enclosure"]
        assert found["unreliability"]["lower"] <= exact <= found["unreliability"]["upper"]
        assert found["reliability"]["lower"] <= 1 - exact <= found["reliability"]["upper"]
        assert found["unreliability"]["digits"] >= 6
    assert "proved bounds" in run(f"report {model}").stdout
    assert run(f"verify {model} --claim 0.999796").exit_code == 0
    assert run(f"verify {model} --claim 0.999797 --json").exit_code == 1
    assert run(f"cuts {model} --max-size 2").stdout.splitlines()[:2] == [
        "# 2 minimal cuts of size at most 2",
        "0-7, 0-1      # 0.0001",
    ]


def test_progress_in_python(capsys):
    with ar.progress(after=0):
        grid().reliability(0.9)
    shown = capsys.readouterr().err
    assert " of " in shown and shown.endswith(" \r")
    with ar.progress():
        ar.series(2).reliability(0.9)
    assert not capsys.readouterr().err


def test_progress_in_a_notebook(monkeypatch):
    display = pytest.importorskip("IPython.display")
    shown = []

    def update(content, **options):
        shown.append(content["text/plain"])
        return SimpleNamespace(update=update)

    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr(display, "display", update)
    with ar.progress(after=0):
        grid().reliability(0.9)
    assert " of " in shown[0] and shown[-1] == ""


@needs_cases
@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    expected("large-networks/expected.json"),
    ids=lambda case: f"{case['file']} {case['terminals']}",
)
def test_large_networks(case):
    s = ar.load(CASES / "large-networks" / case["file"], terminals=case["terminals"])
    e = ar.enclose(s, 0.99, digits=9)
    lower, upper = case.get("between") or [case.get("reliability") or s.reliability(0.99)] * 2
    assert e.digits >= 9 and e.lower <= upper + 1e-13 and lower - 1e-13 <= e.upper


@needs_cases
@pytest.mark.slow
def test_a_fault_tree_out_of_reach():
    s = ar.load(CASES / "fault-trees" / "nus9601.xml")
    e = ar.enclose(s, quantity="unreliability", digits=2, seconds=300)
    assert e.digits >= 2 and "9.94453321e-06" in e


def test_a_route_that_is_only_too_long_in_fractions_runs_in_balls():
    dense = ar.network(nx.complete_graph(100), terminals="all")
    found = ar.enclose(dense, 0.0312345, digits=20)
    assert found.digits >= 20
    assert float(found.lower) == pytest.approx(dense.reliability(0.0312345), rel=1e-12)
