"""The choice of a route: its order, its falling through, and what the command says of it."""

import json
from fractions import Fraction as F
from math import comb, inf

import networkx as nx
import pytest
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main
from algrel.systems import planner
from algrel.systems.questions import Chance, Distribution
from algrel.systems.routes import Question, Route, Use
from algrel.systems.system import raw_system


class Asked(Question):
    use = Use.FLOATS


def route(name, cost, planning=0, serves=Use.ANSWERS, budget=None, log=None):
    def run():
        if budget:
            raise ar.LimitError(name, 2, budget, 1, "")
        return name

    def estimate():
        if log is not None:
            log.append(name)
        return cost

    return Route(name, run, serves, estimate, planning)


def test_the_cheapest_route_that_serves_and_fits_is_taken():
    routes = [
        route("dear", 30),
        route("refused", 10, budget="nodes"),
        route("for fractions", 1, serves=Use.OTHER_VALUES),
        route("middling", 20),
    ]
    found = planner.answer(routes, Asked())
    assert (found.value, found.route, list(found.refused)) == ("middling", "middling", ["refused"])
    assert planner.answer(routes, Asked(), "for fractions").value == "for fractions"


@pytest.mark.parametrize(("patient", "taken"), [(False, "quick"), (True, "best")])
def test_a_route_is_estimated_only_if_that_can_pay(patient, taken):
    log, question = [], Asked()
    question.patient = patient
    routes = [route("best", 1, planning=100, log=log), route("quick", 50, log=log)]
    assert planner.answer(routes, question).route == taken
    assert log == (["quick", "best"] if patient else ["quick"])


def test_a_route_that_was_not_estimated_is_still_a_fallback():
    routes = [route("last", 1, planning=inf), route("first", 5, budget="steps")]
    assert planner.answer(routes, Asked()).route == "last"


def test_the_refusal_with_the_best_advice_is_given():
    routes = [route("a", 1, budget="width"), route("b", 2, budget="terms")]
    with pytest.raises(ar.LimitError, match="terms"):
        planner.answer(routes, Asked())


def taken(system, p, level=1):
    raw = raw_system(system)
    table = raw.table(p)
    return raw.answer(Chance(table, level, True) if level else Distribution(table, raw.levels))


def tree_of_triangles(n):
    """A binary tree in which siblings are linked: its treewidth is 2, and its sweep is wide."""
    return [(v, (v - 1) // 2) for v in range(1, n)] + [(v, v + 1) for v in range(1, n - 1, 2)]


def test_each_kind_of_system_takes_its_route():
    fleet = ar.total([ar.component(i, values=(0, 2**i)) for i in range(7)])
    grid = ar.network(nx.grid_2d_graph(5, 5), (0, 0), (4, 4))
    dense = ar.network(nx.complete_graph(20), terminals="all")
    branching = ar.network(tree_of_triangles(2047), terminals="all")
    assert taken(ar.examples.bridge(), 0.9).route == "diagram"
    assert taken(grid, 0.9).route == taken(grid.dual(), 0.9).route == "sweep of the core"
    assert taken(grid, "0.9").route == taken(grid, 0.9).route == "diagram"  # now that it is built
    assert taken(dense, 0.9).route == taken(dense.as_cut_system(), "0.9").route == "vertex subsets"
    assert taken(branching, "0.9").route == "elimination"
    assert taken(branching, 0.9).route == "elimination of the core"
    assert taken(fleet, 0.9, 64).route == taken(fleet.dual(), "0.9", None).route == "one pass"


@pytest.mark.parametrize("p", [0.9, F(9, 10)], ids=str)
def test_an_order_leaves_the_other_routes_open(p):
    s = ar.network(tree_of_triangles(255), terminals="all")
    ordered = s.with_order(s.components)
    assert ordered.reliability(p) == pytest.approx((3 * p**2 - 2 * p**3) ** 127, rel=1e-12, abs=0)
    with pytest.raises(ar.LimitError, match="width"):
        ordered.reliability(p, method="diagram")
    dense = ar.network(nx.complete_graph(20), terminals="all")
    assert taken(dense.with_order(dense.components[::-1]), p).route == "vertex subsets"


def run(*words):
    result = CliRunner().invoke(main, ["reliability", *map(str, words)])
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_command_says_which_route_it_took(tmp_path):
    assert run("example:bridge", "-p", 0.9, "--verbose").endswith("route: diagram, exactly\n")
    assert "route: numerator" in run("example:bridge", "-p", 0.9, "--verbose", "--method=numerator")
    assert "route" not in run("example:bridge", "-p", 0.9, "--json")
    ar.save(ar.network(nx.complete_graph(20), terminals="all"), file := tmp_path / "dense.toml")
    (level,) = json.loads(run(file, "-p", 0.5, "--verbose", "--json"))["levels"]
    assert level["route"] == "vertex subsets"


@pytest.mark.parametrize("kind", "GF")
@pytest.mark.parametrize("q", ["0.0012345", "1e-5"])
def test_many_levels_keep_their_digits_past_the_range_of_floats(kind, q, tmp_path):
    n, q = 80, F(q)
    ar.save(ar.total([f"u{i}" for i in range(n)], kind=kind), file := tmp_path / "fleet.toml")
    levels = json.loads(run(file, "-p", q, "--json"))["levels"]
    rare = "unreliability" if kind == "F" else "reliability"
    for j in (1, 2, 40, 79, 80):
        tail = sum(comb(n, i) * q**i * (1 - q) ** (n - i) for i in range(j, n + 1))
        assert abs(F(levels[j - 1][rare]) / tail - 1) < 1e-11
