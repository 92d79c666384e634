"""What people type, what they are told, and what they see."""

import json
import pickle
import re
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import sympy
from click.testing import CliRunner
from flint import fmpq

import algrel as ar
from algrel.cli import main
from algrel.limits import listening

PAIR = ar.series("a", "b")
GRADES = [ar.option("0.9", "plain", cost=1, weight=3), ar.option("0.99", "good", cost=3, weight=1)]
BOTH = {"a": GRADES, "b": GRADES}
UNITS = ar.redundancy([ar.option("0.9", "pump", cost=2)])


def test_costs_are_the_decimals_that_were_typed():
    choices = {
        "a": [ar.option(0.5, cost=0), ar.option(0.9987655, cost=0.1)],
        "b": [ar.option(0.5, cost=0), ar.option(0.9, cost=0.2)],
    }
    design = ar.optimize(PAIR, choices, {"cost": 0.3})
    assert (design.costs, design.reliability) == ({"cost": 0.3}, 0.89888895)
    assert ar.optimize(PAIR, choices, {"cost": 0.29999999999999993}).costs == {"cost": 0.1}


def test_costs_too_long_for_machine_integers():
    tiny = F(1, 10**30)
    choices = {
        x: [ar.option("0.5", cost=1), ar.option(p, cost=1 + tiny)]
        for x, p in zip("ab", ("0.6", "0.7"))
    }
    design = ar.optimize(PAIR, choices, {"cost": 2 + tiny})
    assert (design.reliability, design.costs) == (F(7, 20), {"cost": 2 + tiny})


@pytest.mark.parametrize("p", ["1/2", 0.5, fmpq(1, 2), sympy.Rational(1, 2)])
def test_the_reliability_is_of_the_options_kind(p):
    design = ar.optimize(PAIR, {"a": [ar.option(p)], "b": ar.redundancy(ar.option(p), most=2)})
    wanted = PAIR.reliability([p, "3/4"])
    assert type(design.reliability) is type(wanted) and design.reliability == wanted


def test_a_bare_probability_is_of_failure_in_a_fault_tree():
    units = ar.redundancy([ar.option("1e-6", cost=1), ar.option("2e-6", cost=1)], k=2)
    design = ar.optimize(ar.or_gate("a", "b"), {"a": units, "b": ar.option("0")}, {"cost": 3})
    q = F(1, 10**6)
    assert design.unreliability == 3 * q**2 - 2 * q**3 == design.system.unreliability()
    assert design.chosen["a"].units == (units.options[0],) * 3


def test_pandas_with_blanks():
    rows = pd.DataFrame({"p": [0.9, 0.99], "name": ["plain", None], "cost": [1, 2.5]})
    options = [ar.option(**row) for _, row in rows.iterrows()]
    ragged = pd.DataFrame([options, [options[0], None]], index=["a", "b"])
    design = ar.optimize(PAIR, ragged, pd.Series({"cost": 3.5}))
    assert design.chosen == {"a": options[1], "b": options[0]} and "option 2" in repr(design)
    placed = ar.best_assignment(
        ar.series("a", ar.parallel("b", "c")), pd.Series({"old": 0.7, "new": 0.9, "used": 0.8})
    )
    assert re.search("a +new", repr(placed))
    tails = np.array([[0.9, 0.5], [0.8, 0.7]])
    assert ar.best_assignment(ar.PathSystem([(2, 1)], 2), tails).reliability == 0.63


def test_a_target_with_no_limit_on_the_units():
    design = ar.optimize(PAIR, {"a": UNITS, "b": UNITS}, target=1 - F(3, 10**12))
    assert (design.costs, design.optimal) == ({"cost": 48}, True)
    either = ar.parallel("a", "b")
    assert ar.optimize(either, {"a": UNITS, "b": ar.option(1, cost=5)}, target=1).costs["cost"] == 7


def test_a_design_pickles_and_shows():
    design = ar.optimize(PAIR.renamed({"a": "<i>"}), {"<i>": UNITS, "b": GRADES}, {"cost": 50})
    again = pickle.loads(pickle.dumps(design))
    assert again == design and again.system == design.system and repr(again) == repr(design)
    assert "&lt;i&gt;" in design._repr_html_() and "1 - 1e-23" in repr(design)


def test_progress_is_shown():
    heard = []
    with listening(heard.append):
        ar.optimize(PAIR, BOTH, {"cost": 4})
    assert "searching designs, at place: 2 of 2" in heard


FREE = ar.redundancy([ar.option(0.9, "air", cost=0, weight=1)])
REFUSALS = {
    "the cheapest needs 2": lambda: ar.optimize(PAIR, BOTH, {"cost": 1.5}),
    "together: within the others, the cheapest needs 6 of 'cost'": lambda: ar.optimize(
        PAIR, BOTH, {"cost": 3, "weight": 3}
    ),
    "the best that can be had is 0.9801": lambda: ar.optimize(
        PAIR, BOTH, target=0.99, minimize="cost"
    ),
    "the best that can be had is 0.891": lambda: ar.optimize(
        PAIR, BOTH, {"cost": 5}, target=0.9, minimize="cost"
    ),
    "tends to 0.99": lambda: ar.optimize(
        PAIR, {"a": UNITS, "b": GRADES}, target=0.999, minimize="cost"
    ),
    "only tend to it": lambda: ar.optimize(PAIR, {"a": UNITS, "b": UNITS}, target=1),
    "the cost of the option 'x' is -1": lambda: ar.option(0.9, "x", cost=-1),
    "the cost of the option 0.9 must be a finite": lambda: ar.option(0.9, cost=np.nan),
    "component 'a': the unit 'air'": lambda: ar.optimize(
        PAIR, {"a": FREE, "b": GRADES}, {"cost": 9}
    ),
    "component 'b': the unit 'pump'": lambda: ar.tradeoff(PAIR, {"a": GRADES, "b": UNITS}, "cost"),
    "resource 'wieght'; did you mean 'weight'": lambda: ar.optimize(PAIR, BOTH, {"wieght": 9}),
    "no component 'c'": lambda: ar.optimize(PAIR, {"c": GRADES}),
    "neither options nor probabilities for component 'b'": lambda: ar.optimize(PAIR, {"a": GRADES}),
    "component 'a': item 1, 0.9, is no option": lambda: ar.optimize(PAIR, {"a": [0.9]}),
    "component 'a': the list of options is empty": lambda: ar.optimize(PAIR, {"a": []}),
    "component 'a': x: the probability 1.5": lambda: ar.optimize(
        PAIR, BOTH | {"a": ar.option(1.5, "x")}
    ),
    "plain numbers, and p is not": lambda: ar.optimize(
        PAIR, BOTH | {"a": ar.option(sympy.Symbol("p"))}
    ),
    "`values` would not count": lambda: ar.optimize(PAIR, BOTH | {"a": ar.option(0.9, values=5)}),
    "needs 1 demand, and not 2": lambda: ar.optimize(
        PAIR, BOTH | {"a": ar.redundancy(GRADES, demands=[1, 2])}
    ),
    "say which resource": lambda: ar.optimize(PAIR, BOTH, target=0.5),
    "needs a `target`": lambda: ar.optimize(PAIR, BOTH, minimize="cost"),
    "the target 99 is outside": lambda: ar.optimize(PAIR, BOTH, target=99, minimize="cost"),
    "budget must be a mapping": lambda: ar.optimize(PAIR, BOTH, 5),
    "weight of level 1 is negative": lambda: ar.optimize(PAIR, BOTH, level={1: -1}),
    "not both": lambda: ar.redundancy(GRADES, k=2, demands=5),
    "`most`": lambda: ar.redundancy(GRADES, k=3, most=2),
    "3 entries for 2 components": lambda: ar.best_assignment(PAIR, [0.9] * 3),
    "entry 2: the value is missing": lambda: ar.best_assignment(PAIR, [0.9, np.nan]),
    "Give the redundancy a `most`": lambda: ar.optimize(
        PAIR, {"a": UNITS, "b": UNITS}, {"cost": 10**9}
    ),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals(message):
    with ar.limits(states=20_000), pytest.raises(ar.AlgrelError, match=re.escape(message)):
        REFUSALS[message]()


def test_a_misspelt_cost_is_pointed_out():
    with pytest.warns(ar.AlgrelWarning, match="names 'cots' but not 'cost'"):
        ar.optimize(PAIR, {"a": GRADES, "b": ar.option(0.9, cots=4)}, {"cost": 9})


def test_the_plot_has_each_design():
    designs = ar.tradeoff(PAIR, {"a": UNITS, "b": UNITS}, "cost", {"cost": 20})
    ax = ar.plot.tradeoff(designs)
    assert ax.lines[0].get_xdata().tolist() == list(range(4, 22, 2)) and ax.get_yscale() == "logit"
    assert ax.lines[0].get_ydata()[1] == 0.891
    with pytest.raises(ar.AlgrelError, match="no resource 'weight'"):
        ar.plot.tradeoff(designs, "weight")


def run(folder, table, *flags, status=0):
    (path := folder / "options.csv").write_text(table, encoding="utf-8")
    result = CliRunner().invoke(
        main, ["optimize", "example:bridge", "--options", str(path), *flags]
    )
    assert result.exit_code == status, result.output
    return result


LINKS = "".join(
    f"{u},{v},{name},{p},{c}\n"
    for u, v in ("sa", "sb", "ab", "at", "bt")
    for name, p, c in (("A", 0.9, 1), ("B", 0.99, 2))
)
TABLES = [
    "component,option,reliability,cost\n*,A,0.9,1\n*,B,0.99,2\n",
    "Offers of May\n\nGrade;Link;Failure probability (%);Cost (EUR);Remark\n"
    "A;*;10;1,0;x\nB;;1;2,0;y\n",
    f"from,to,type,availability,Cost\n{LINKS}",
]


@pytest.mark.parametrize("table", TABLES)
def test_tables(tmp_path, table):
    found = json.loads(run(tmp_path, table, "--budget", "cost=7", "--json", "--exact").stdout)
    better = [x for x, option in found["chosen"].items() if option["name"] == "B"]
    bridge = ar.examples.bridge()
    pairs = [
        [F(99 if k in (i, j) else 90, 100) for k in range(5)] for i in range(5) for j in range(i)
    ]
    assert F(found["exact"]["reliability"]) == max(map(bridge.reliability, pairs))
    assert (len(better), found["costs"], found["optimal"]) == (2, {"cost": 7}, True)


def test_a_data_frame_as_the_table():
    columns = {"component": ["a", "a", "b"], "reliability": [0.9, 0.8, 0.95], "Cost": [2, 1, 4]}
    frame = pd.DataFrame(columns | {"most": [3, None, None]})
    assert ar.optimize(PAIR, frame, {"Cost": 7}).reliability == F("0.992") * F("0.95")


def test_the_other_questions_on_the_command_line(tmp_path):
    assert "needs less cost" in run(tmp_path, TABLES[0], "--reach", "0.99").stdout
    listed = json.loads(run(tmp_path, TABLES[0], "--tradeoff", "cost", "--json").stdout)
    assert [x["costs"]["cost"] for x in listed["designs"]] == [5, 6, 7, 8, 9, 10]
    assert "0.97848" in run(tmp_path, TABLES[0], "--tradeoff", "cost").stdout


@pytest.mark.parametrize(
    "rows, message",
    [
        ("*,0.9,\n", "line 2: the cost is missing"),
        ("*,0.9,1\n*,0.99,$2\n", "line 3: the cost '$2' is not a plain number"),
        ('*,0.9,"1,200"\n', "thousands mark"),
        ("*,0.9,-1\n", "'-1' is not a plain number of 0 or more"),
        ("s-x,0.9,1\n", "line 2: there is no component 's-x'"),
        ("*,90,1\n", "put % in the heading"),
        ("*,0.9,2\n", "the cheapest needs 10"),
    ],
)
def test_slips_in_a_table(tmp_path, rows, message):
    result = run(tmp_path, f"component,reliability,cost\n{rows}", "--budget", "cost=7", status=2)
    assert message in result.stderr


FEED = (
    "component,option,reliability,cost,capacity (MW),demands (MW)\na,A,0.9,2,500,{}\nb,C,0.95,1,,\n"
)


def test_demands_in_a_table(tmp_path):
    (path := tmp_path / "o.csv").write_text(FEED.format(1000))
    assert ar.optimize(PAIR, path, {"cost": 10}).reliability == F("0.9963") * F("0.95")
    assert "capacity 0/500, demands 1000" in repr(ar.receipt(path, holds="options"))
    path.write_text(FEED.format('"1,000"'))
    with pytest.raises(ar.AlgrelError, match="line 2: the demand '1,000' is ambiguous"):
        ar.optimize(PAIR, path, {"cost": 10})


def test_units_and_totals_are_no_options(tmp_path):
    table = "component,option,reliability,cost\n,,-,EUR\n*,A,0.9,1\n*,B,0.99,2\n,Total,0.999,3\n"
    result = run(tmp_path, table, "--budget", "cost=99")
    assert "Total" not in result.stdout and "line 5" in result.stderr and "line 2" in result.stderr
    limited = "component,reliability,cost,Min units\n*,0.9,1,2\n"
    assert "limit on the number" in run(tmp_path, limited, status=2).stderr


def test_the_heading_of_entries_says_their_sense():
    system = ar.series("v", ar.parallel("a", "b"))
    frame = pd.DataFrame({"failure probability": [0.03, 0.01, 0.02]}, index=list("xyz"))
    assert ar.best_assignment(system, frame).reliability == 0.989406
    assert ar.best_assignment(system, frame.rename_axis("component").reset_index()).optimal
    with pytest.warns(ar.AlgrelWarning, match="failure probability"):
        ar.best_assignment(system, frame["failure probability"])


def test_weights_that_are_no_distribution():
    system, choices = ar.series("a", max_state=2), {"a": ar.option(("0.9", "0.5"))}
    with pytest.warns(ar.AlgrelWarning, match="add up to 2"):
        assert ar.optimize(system, choices, level={1: 1, 2: 1}).reliability == F(7, 5)
