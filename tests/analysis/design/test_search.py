"""The search against enumeration, closed forms and the reference optima."""

import random
from fractions import Fraction as F
from itertools import permutations
from math import prod

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram.choices import descent, partial
from algrel.tuning import Designs
from tests.analysis.design.exhaustive import Problem, some_masses, systems
from tests.oracle import chance, expected, needs_cases

seeds = st.integers(0, 10**9)
TWICE = settings(max_examples=2 * settings().max_examples)

# Small problems end in the first pass. These settings make them need all the machinery.
CRAMPED = {"FIRST_WIDTH": 1, "GROWTH": 2, "FEW_DESIGNS": 0, "SLICE": 1, "SHORT_CHAIN": 0}
CRAMPED |= {"FRONT_CELLS": 0, "FEW_OPTIONS": 0, "MANY_FILLINGS": 0, "COST_STEPS": 2}
EFFORTS = {
    "usual": {},
    "cramped": CRAMPED,
    "coarse": CRAMPED | {"FIRST_WORK": 300, "WORK_GROWTH": 2, "PART_CELLS": 0, "PRICE_ROUNDS": 0},
    "greedy": CRAMPED | {"LARGE_COURSE": 0},
}


@pytest.fixture(params=EFFORTS)
def effort(request, monkeypatch):
    for name, value in EFFORTS[request.param].items():
        monkeypatch.setattr(Designs, name, value)
    if request.param == "coarse":  # batches wait their turn, and exact masses are forgotten
        monkeypatch.setattr(descent, "_SHARE", 10**6)
        monkeypatch.setattr(partial, "_EXACT_BYTES", 3000)


def fitting(designs, names, budget):
    return [d for d in designs if all(x <= budget.get(name, x) for name, x in zip(names, d[1]))]


def some_budget(problem, designs, names):
    """Near what one design needs, so that it is often met exactly, and sometimes not at all."""
    draw, costs = problem.draw, dict(zip(problem.names, problem.draw.choice(designs)[1]))
    return {name: costs[name] + F(draw.choice([0, 0, 1, 7, -2]), 20) for name in names}


def facts(problem, design):
    """What it says of itself, which the system that it carries must bear out."""
    weights = problem.level if isinstance(problem.level, dict) else {problem.level: 1}
    own = sum(w * design.system.reliability(level=j) for j, w in weights.items())
    costs = tuple(design.costs[name] for name in problem.names)
    assert costs == tuple(sum(x.costs[r] for x in design.chosen.values()) for r in problem.names)
    assert (design.reliability, design.unreliability, design.optimal) == (own, 1 - own, True)
    return design.reliability, costs


@TWICE
@given(seeds, st.integers(1, 3))
@example(7102, 1)  # options that all fail with a probability that rounds to 1
def test_the_most_reliable_design(effort, seed, resources):
    problem = Problem(seed, resources)
    designs = problem.designs()
    budget = some_budget(problem, designs, problem.names[: problem.draw.choice([1, 3, 3])])
    if not (allowed := fitting(designs, problem.names, budget)):
        with pytest.raises(ar.AlgrelError, match="no design fits"):
            ar.optimize(problem.system, problem.choices, budget, problem.level)
        return
    design = ar.optimize(problem.system, problem.choices, budget, problem.level)
    assert facts(problem, design) == min(allowed, key=lambda d: (-d[0], d[1]))
    assert design.bound == design.reliability


@TWICE
@given(seeds, st.integers(1, 3))
def test_the_cheapest_design(effort, seed, resources):
    problem = Problem(seed, resources)
    designs = problem.designs()
    budget = some_budget(problem, designs, problem.names[problem.draw.choice([0, 1, 1]) :])
    target = min(problem.draw.choice(designs)[0] + problem.draw.choice([0, F(1, 10**70)]), 1)
    asked = problem.system, problem.choices, budget, problem.level
    if not (allowed := [d for d in fitting(designs, problem.names, budget) if d[0] >= target]):
        with pytest.raises(ar.AlgrelError, match=r"no design (fits|reaches)"):
            ar.optimize(*asked, target=target, minimize="cost")
        return
    design = ar.optimize(*asked, target=target, minimize="cost")
    assert facts(problem, design) == min(allowed, key=lambda d: (d[1][0], -d[0], d[1]))
    assert design.bound == design.costs["cost"]


@given(seeds, st.integers(1, 3))
def test_the_tradeoff(effort, seed, resources):
    problem = Problem(seed, resources)
    designs = problem.designs()
    budget = dict(zip(problem.names[1:], problem.draw.choice(designs)[1][1:]))
    front = []
    for d in sorted(fitting(designs, problem.names, budget), key=lambda d: (d[1][0], -d[0], d[1])):
        front += [d] if not front or d[0] > front[-1][0] else []
    found = ar.tradeoff(problem.system, problem.choices, "cost", budget, problem.level)
    assert [facts(problem, design) for design in found] == front


@given(seeds)
@example(4)
def test_the_best_assignment(effort, seed):
    draw = random.Random(seed)
    every = [system for system in systems(draw) if len(system.components) < 6]
    system = every[seed % len(every)]
    rows = [some_masses(draw, top) for top in system.max_states]
    rows[-1] = rows[0] if len(rows[0]) == len(rows[-1]) and seed % 3 == 0 else rows[-1]
    level, is_cut = draw.choice(list(system.levels)), isinstance(system, ar.CutSystem)
    table = {}

    def works(x):
        return (
            table[x]
            if x in table
            else table.setdefault(x, (system.structure(x) >= level) != is_cut)
        )

    orders = [x for x in permutations(rows) if [*map(len, x)] == [*map(len, rows)]]
    entries = [ar.pmf(row) for row in rows]
    design = ar.best_assignment(system, entries, level)
    assert design.reliability == max(chance(works, order) for order in orders)
    assert design.reliability == system.reliability(design.chosen, level)
    assert sorted(map(id, design.chosen.values())) == sorted(map(id, entries))


def test_a_line_of_ten_has_malons_arrangement():
    """It is best for any probabilities: 1, n, 3, n - 2, ..., n - 3, 4, n - 1, 2 by rising rank."""
    line = ar.consecutive_k_out_of_n(2, 10, kind="F")
    chances = [ar.working(F(60 + 3 * i + i * i // 9, 100)) for i in range(10)]
    best = [chances[rank - 1] for rank in (1, 10, 3, 8, 5, 6, 7, 4, 9, 2)]
    assert ar.best_assignment(line, chances).reliability == line.reliability(best)


@pytest.mark.parametrize("q", [F(1, 10**12), F(1, 10**150), F(1, 10**400), 1 - F(1, 10**30)])
@pytest.mark.parametrize("make", [ar.series, ar.parallel, lambda n: ar.k_out_of_n(2, n)])
def test_differences_that_floats_cannot_see(effort, q, make):
    system, gain = make(4), min(q, 1 - q) / 10**40
    choices = {
        name: [ar.option(ar.failing(q), cost=0), ar.option(ar.failing(q - gain * k), cost=1)]
        for name, k in zip(system.components, (2, 4, 1, 3))
    }
    design = ar.optimize(system, choices, {"cost": 2})
    assert [x.costs["cost"] for x in design.chosen.values()] == [0, 1, 0, 1]


def test_a_long_chain_against_a_plain_recurrence():
    draw = random.Random(5)
    places = [
        [(F(draw.randint(900, 999), 1000), *draw.sample(range(3), 2)) for _ in "abc"]
        for _ in range(40)
    ]
    best = {(0, 0): 1}
    for options in places:
        before, best = best, {}
        for (cost, weight), value in before.items():
            for p, c, w in options:
                if cost + c <= 30 and weight + w <= 28:
                    best[cost + c, weight + w] = max(best.get((cost + c, weight + w), 0), value * p)
    system = ar.series(40)
    lists = [[ar.option(p, cost=c, weight=w) for p, c, w in options] for options in places]
    design = ar.optimize(system, dict(zip(system.components, lists)), {"cost": 30, "weight": 28})
    assert design.reliability == max(best.values())


def test_like_parts_tie_in_astronomically_many_ways():
    grades = [ar.option("0.99", cost=1), ar.option("0.999", cost=2)]
    chain, vote = ar.series(120), ar.k_out_of_n(37, 40)
    design = ar.optimize(chain, dict.fromkeys(chain.components, grades), {"cost": 180})
    assert design.optimal and design.reliability == (F("0.99") * F("0.999")) ** 60
    design = ar.optimize(vote, dict.fromkeys(vote.components, grades), {"cost": 60})
    assert design.optimal and design.reliability == vote.reliability(["0.99", "0.999"] * 20)


def test_a_chain_of_bridges_spends_evenly():
    """A better middle link helps each bridge less than a better outer one would."""
    bridges = [ar.examples.bridge().renamed(lambda x, i=i: f"{i}:{x}") for i in range(25)]
    system, grades = ar.series(*bridges), [ar.option("0.9", cost=0), ar.option("0.99", cost=1)]
    design = ar.optimize(system, dict.fromkeys(system.components, grades), {"cost": 50})
    one = bridges[0]
    pairs = {*permutations(["0.99"] * 2 + ["0.9"] * 3)}
    assert design.optimal and design.reliability == max(map(one.reliability, pairs)) ** 25


def test_a_perfect_part_makes_the_rest_as_cheap_as_can_be():
    system = ar.parallel(ar.k_out_of_n(12, 24), "last")
    choices = {
        name: [ar.option(0.5, cost=1), ar.option(0.6 + i / 97, cost=2)]
        for i, name in enumerate(system.components)
    }
    choices["last"] = [ar.option(0.5, cost=0), ar.option(1, cost=3)]
    design = ar.optimize(system, choices, {"cost": 40})
    assert (design.optimal, design.reliability, design.costs) == (True, 1, {"cost": 27})


def hard():
    grid = ar.network(nx.grid_2d_graph(4, 4), terminals="all")
    draw = random.Random(1).randint
    grades = (("0.7", 1), ("0.8", 2), ("0.9", 4))
    return grid, {
        x: [ar.option(p, cost=c * draw(8, 12)) for p, c in grades] for x in grid.components
    }


def test_when_time_runs_out_the_bound_still_holds():
    (system, choices), asked = hard(), {"budget": {"cost": 300}}
    best = ar.optimize(system, choices, **asked)
    with pytest.warns(ar.AlgrelWarning, match="not proved best"):
        early = ar.optimize(system, choices, **asked, seconds=1e-9)
    assert best.optimal and not early.optimal and early.costs["cost"] <= 300
    assert early.system.reliability() == early.reliability <= best.reliability < early.bound < 1
    assert "not proved best" in repr(early)
    with pytest.warns(ar.AlgrelWarning, match="not proved best"):
        cheap = ar.optimize(system, choices, target=best.reliability, seconds=1e-9)
    assert not cheap.optimal and cheap.reliability >= best.reliability
    assert cheap.bound <= best.costs["cost"] <= cheap.costs["cost"]
    with pytest.warns(ar.AlgrelWarning, match="only samples"):
        front = ar.tradeoff(system, choices, "cost", seconds=1e-9)
    assert len(front) > 2 and not front[1].optimal
    assert front[0].costs["cost"] == sum(x[0].costs["cost"] for x in choices.values())


FYFFE, MIXED = expected("design/fyffe.json"), expected("design/mixed-redundancy.json")


@needs_cases
@pytest.mark.parametrize("mixing", [True, False])
def test_fyffes_optima(mixing):
    system, choices = ar.examples.fyffe(), ar.examples.fyffe_choices(mixing)
    units = [
        [[float(*x.p.values), *x.costs.values()] for x in place.options]
        for place in choices.values()
    ]
    assert units == FYFFE["types"]
    for weight, optima in FYFFE["optimum_by_weight"].items():
        design = ar.optimize(system, choices, {"cost": 130, "weight": weight})
        assert design.optimal
        assert round(float(design.reliability), 9) == optima["mixing" if mixing else "no_mixing"]
        failing = (prod(1 - unit.p.values[0] for unit in x.units) for x in design.chosen.values())
        assert design.reliability == prod(1 - q for q in failing)


@needs_cases
@pytest.mark.parametrize(
    "case", MIXED.get("instances", []), ids=lambda x: f"{x['system']}-{x['instance']}"
)
def test_mixed_redundancy(case):
    paths = MIXED["minimal_paths"][str(case["system"])]
    choices = {
        i: ar.redundancy([ar.option(p, a=a, b=b) for p, a, b in types])
        for i, types in enumerate(case["types"])
    }
    design = ar.optimize(ar.PathSystem.from_sets(paths), choices, dict(zip("ab", case["budget"])))
    assert design.optimal and design.reliability == pytest.approx(case["optimum"], abs=1e-12)
