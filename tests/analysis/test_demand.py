"""Whole distributions, and performance against a demand, beside enumeration."""

import math
import random
from collections import Counter
from fractions import Fraction as F
from itertools import product

import numpy as np
import pandas as pd
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel import tuning
from algrel.diagram.arithmetic import Arithmetic
from algrel.systems.system import raw_system
from tests.cli.test_commands import data, run
from tests.models.test_models import compositions, flows
from tests.oracle import cases

rngs = st.randoms(use_true_random=False)


def random_masses(system, rng):
    rows = [[rng.randint(0, 4) + (k == 0) for k in range(top + 1)] for top in system.max_states]
    return [[F(w, sum(row)) for w in row] for row in rows]


def enumerated(system, masses):
    found = [F(0)] * (len(system.levels) + 1)
    for state in product(*(range(top + 1) for top in system.max_states)):
        found[system.structure(state)] += math.prod(row[k] for row, k in zip(masses, state))
    return found


def assert_one_pass(system, rng):
    masses, model = random_masses(system, rng), raw_system(system).model
    expected = enumerated(system, masses)
    exact = Arithmetic(lambda i: [fmpq(x.numerator, x.denominator) for x in masses[i]], fmpq(1))
    assert [F(int(x.p), int(x.q)) for x in model.masses(exact)] == expected
    floats = Arithmetic(lambda i: [np.array([float(x)] * 2) for x in masses[i]], np.ones(2), float)
    assert model.masses(floats)[:, 1].tolist() == pytest.approx(expected, rel=1e-12, abs=0)
    assert list(system.distribution([*map(ar.pmf, masses)])) == expected


@given(compositions(), rngs, st.booleans(), st.sampled_from([0, 64]))
def test_compositions(case, rng, dual, few):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning.Levels, "FEW_CASES", few)
        assert_one_pass(case[0].dual() if dual else case[0], rng)


@given(flows(), rngs)
def test_flows(graph, rng):
    assert_one_pass(ar.flow_network(graph, 0, max(graph)), rng)


@given(cases(), rngs)
def test_listed_systems(case, rng):
    assert_one_pass(case.system, rng)


def random_plant(rng, depth, units):
    if not depth:
        return rng.choice(units)
    parts = [random_plant(rng, rng.randrange(depth), units) for _ in range(rng.randint(2, 4))]
    return rng.choice([ar.total, ar.total, ar.series, ar.parallel, lambda x: ar.k_out_of_n(2, x)])(
        parts
    )


@pytest.mark.parametrize("seed", range(40))
def test_plants_with_shared_units(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(tuning.Levels, "FEW_CASES", rng.choice([0, 64]))
    monkeypatch.setattr(tuning.Levels, "LONG_SUM", 2)
    amounts = [0, 0.5, 3, 7, 7.25, 20, 10**15 if seed % 4 == 0 else 31]
    units = [
        ar.component(x, values=sorted(rng.sample(amounts, rng.randint(2, 3)))) for x in "abcde"
    ]
    system = random_plant(rng, 2 + seed % 2, units)
    assert_one_pass(system, rng)
    masses, level = random_masses(system, rng), rng.choice(system.levels)
    for method in ("auto", "diagram"):
        found = system.reliability([*map(ar.pmf, masses)], level, method)
        assert found == sum(enumerated(system, masses)[level:])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_ranks_of_many_states(k):
    assert_one_pass(ar.k_out_of_n(k, 3, max_state=20), random.Random(k))


def units(*capacities):
    return ar.total([ar.component(f"u{i}", values=(0, x)) for i, x in enumerate(capacities)])


def test_every_kind_of_value():
    system, p = units(1, 2, 4, 8, 16, 32), sympy.Symbol("p")
    ones = [k.bit_count() for k in range(64)]
    assert system.distribution(p) == tuple((p**k * (1 - p) ** (6 - k)).expand() for k in ones)
    assert ar.expected_performance(system, p) == 63 * p
    assert system.reliability(p, 32) == p
    assert ar.expected_performance(system, arb("0.9")).overlaps(arb("56.7"))
    assert ar.expected_performance(system, fmpq(1, 3)) == fmpq(21)
    sweep = ar.adequacy(system, 32, ar.tails(np.array([0.25, 0.9987655])))
    assert sweep.loss_probability == pytest.approx([0.75, 0.0012345], rel=1e-12)
    tiny = [1.2345e-30 ** (6 - k) for k in ones]
    assert system.distribution(ar.failing(1.2345e-30)) == pytest.approx(tiny, rel=1e-13, abs=0)


def test_many_units_behind_one_bus():
    bus = ar.component("bus", "0.99", values=(0, 10_000))
    lines = [ar.series(ar.component(f"g{i}", "0.9", values=(0, 100 + i)), bus) for i in range(40)]
    assert ar.expected_performance(ar.total(lines)) == F("0.891") * sum(range(100, 140))


def test_a_ring_of_buses():
    buses = [ar.component(f"b{i}", 0.99, values=(0, 10_000)) for i in range(16)]
    own = [ar.component(f"u{i}", 0.95, values=(0, 100 + 7 * i)) for i in range(16)]
    ring = ar.total([ar.series(own[i], ar.parallel(buses[i - 1], buses[i])) for i in range(16)])
    assert ar.expected_performance(ring) == pytest.approx(0.95 * 0.9999 * sum(range(100, 212, 7)))


@given(compositions(), rngs)
def test_adequacy(case, rng):
    system = case[0]
    if system.performances == (0, *system.levels):
        system = system.as_path_system()
    if isinstance(system, ar.CutSystem):
        return
    masses = random_masses(system, rng)
    p, law = [*map(ar.pmf, masses)], list(zip(system.performances, enumerated(system, masses)))
    loads = [
        rng.choice(system.performances) + rng.choice([0, 0, F(1, 3), -1, 10**6]) for _ in range(5)
    ]
    loss = sum(m for x, m in law for d in loads if x < d) / F(5)
    shortfall = sum(m * max(d - x, 0) for x, m in law for d in loads) / F(5)
    for demand in (loads, {d: F(n, 5) for d, n in Counter(loads).items()}):
        for stated in (system.with_probabilities(p), system.with_probabilities(p).as_cut_system()):
            found = ar.adequacy(stated, demand)
            assert (found.loss_probability, found.shortfall) == (loss, shortfall)
    assert ar.expected_performance(system, p) == sum(x * m for x, m in law)


def test_amounts_of_failure_are_no_performance():
    with pytest.raises(ar.AlgrelError, match="measure failure"):
        ar.adequacy(ar.component("leak", values=(0, 30), kind="F"), 1, 0.5)


def test_demands_as_users_have_them():
    system = units(100, 50).with_probabilities(0.9987655)
    hours = pd.Series([0, 60.5, 200], pd.date_range("2026-01-01", periods=3, freq="h"))
    for demand in (hours, hours.to_frame(), hours.to_numpy(), iter(["0", "60.5", 200])):
        assert ar.adequacy(system, demand).loss_probability == pytest.approx(1.0012345 / 3)
    assert (
        ar.adequacy(system, 0).shortfall == ar.adequacy(system, np.array(0.0)).loss_probability == 0
    )
    for demand, message in [
        (hours.where(hours > 0), "demand at 2026-01-01 00:00:00 must be a finite number"),
        ([1, None], "demand at 1 must"),
        ([], "no demand"),
        ({1: 0.5, 2: 0.4}, "sum to 0.9"),
        ({1: 1.5, 2: -0.5}, "outside"),
        (hours.value_counts(normalize=True), "to_dict"),
        (pd.Series({90: 0.9, 210: 0.1}), "to_dict"),
        (pd.DataFrame({"a": [1], "b": [2]}), "one column"),
        (math.inf, "finite"),
    ]:
        with pytest.raises(ar.AlgrelError, match=message):
            ar.adequacy(system, demand)


def test_the_reliability_test_system():
    system, loads = ar.examples.rts79(), ar.examples.rts79_load()
    law = {0: F(1)}
    for name, entry in system.probabilities.items():
        after, size, up = Counter(), int(name[1:].partition("-")[0]), entry.values[0]
        for total, mass in law.items():
            after[total + size] += mass * up
            after[total] += mass * (1 - up)
        law = after
    assert dict(zip(system.performances, system.distribution())) == law and len(law) == 3180
    year = ar.adequacy(system, loads)
    assert round(year.loss_probability * year.periods, 7) == F("9.3941755")
    assert round(year.shortfall * year.periods, 3) == F("1176.298")
    peak = system.level_for(2850)
    loss = sum(mass for total, mass in law.items() if total < 2850)
    assert system.unreliability(level=peak) == system.unreliability(None, peak, "diagram") == loss
    found = data("adequacy example:rts79 --demand example:rts79 --exact")
    assert F(found["exact"]["periods_lost"]) == year.loss_probability * 8736
    assert len(data("reliability example:rts79")["levels"]) == 3179


def written(path, text):
    path.write_text(text.replace(" / ", "\n") + "\n")
    return path


@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize(
    "text",
    [
        "component,capacity,availability / a,100,0.9 / b,100,0.9 / c,50,0.8",
        "Plant A / Unit;Capacity (MW);FOR (%);Fuel / a;100;10;gas / b;100;10;oil / c;50;20;wind",
        "Type,Size (MW),Number of units,Forced outage rate / A,100,2,0.1 / B,50,1,0.2 / Total,250",
        "Unit,Pmax,Capacity factor,F.O.R. / a,100,0.5,0.1 / b,100,0.5,0.1 / c,50,0.3,0.2",
        "Unit,MW,Unit count,EFORd / a,100,2,0.1 / c,50,1,0.2 / Total installed,250,3,0.12",
        "MW,Outage rate (per year),MTTR (h) / 100,8.76,1000/9 / 100,1,8760/9 / 50,2,1095",
        "MW,Failure rate (%/yr),MTTR (years),FOR / 100,10,10/9,0.1 / 100,1,100/9,0.1 / 50,25,1,0.2",
        "MW,MTTF (h),MTTR (h) / 100,900,100 / 100,450,50 / 50,4,1",
        "Name,Capacity,Failure rate,Repair rate / a,100,0.01,0.09 / b,100,1,9 / c,50,1,4",
        "unit,capacity,P(0),P(1),P(2) / ab,0/100/200,0.01,0.18,0.81 / c,50,0.2,0.8,",
    ],
)
def test_tables_of_units(text, tmp_path):
    system = ar.load(written(tmp_path / "units.csv", text))
    assert system.distribution() == units(100, 100, 50).distribution(["0.9", "0.9", "0.8"])
    assert system.performances == (0, 50, 100, 150, 200, 250)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("unit,capacity,availability / a,,0.9", "line 2: the capacity '' is not"),
        ("unit,capacity,availability / a,10,", "line 2: the probability is missing"),
        ("unit,capacity,availability / a,-1,0.9", "negative"),
        ("unit,capacity,availability / a,1,0.9 / a,1,0.9", "'a' is repeated"),
        ("unit,capacity,count / a,1,1.5", "not a whole number"),
        ("unit,capacity,Failure rate (per year),MTTR / a,1,2,3", "name their unit of time"),
    ],
)
def test_bad_units(text, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.load(written(tmp_path / "units.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "0 / 60.5 / 60.5 / 200",
        "Hourly load in MW / 0 / 60.5 / 60.5 / 200",
        "Time;Load (MW) / 2026-01-01 00:00;0 / 2026-01-01 01:00;60,5 / x;60,5 / y;200",
        "demand, / 0, / 60.5, / 60.5, / 200,",
        "Hour,Demand (MW),Wind (MW) / 1,0,3 / 2,60.5,3 / 3,60.5,3 / 4,200,3 / Total,321,12",
        "Load,Probability of occurrence / 0,0.25 / 60.5,0.5 / 200,0.25",
        "hours,demand / 1,0 / 2,60.5 / 3,60.5 / 4,200",
        "demand,probability / 0,0.25 / 60.5,50% / 200,1/4",
    ],
)
def test_files_of_demands(text, tmp_path):
    ar.save(units(100, 50), model := tmp_path / "m.toml")
    found = data("adequacy -p 0.9 --demand", written(tmp_path / "d.csv", text), model)
    assert found["loss_probability"] == pytest.approx(0.3)
    assert found["expected_performance"] == pytest.approx(135)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("demand / 60,5 / 70,5", "decimal commas in quotes"),
        ("demand / n/a / 60", "line 2: the demand 'n/a'"),
        ('demand / 60 / "" / 70', "line 3: the demand"),
        ("9O / 60", "line 1: the demand '9O'"),
        ("Load (% of peak) / 60", "shares of a peak"),
        ("demand / 60%", "not an amount"),
        ("Hour;Load / 1;1.090 / 2;950,5", "thousands mark"),
        ("t,load / 1,60 / 2,70 / ,130", "if it is a total"),
        ("Hour,2024,2025 / 1,90,100", "cannot tell which column"),
        ("demand,hours / 50,8760 / 60,3000 / 70,8", "may be cumulative"),
        ("t,load / 1,60 / 2,", "line 3: the demand '' is not"),
        ("demand / 60 / NaN", "line 3: the demand 'NaN'"),
        ("demand", "has no demands"),
    ],
)
def test_bad_files_of_demands(text, message, tmp_path):
    file = written(tmp_path / "d.csv", text)
    assert message in run("adequacy example:three-pipes --demand", file, status=2)
