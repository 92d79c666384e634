"""Rates and lifetimes in files, with their units, and the command `lifetime`."""

import json
import math
from fractions import Fraction as F

import pandas as pd
import pytest
import sympy
from click.testing import CliRunner

import algrel as ar
from algrel.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
E = ar.exponential
PAIR = 'algrel = 1\npaths = [["pump"], ["spare"]]\n'
TREE = 'toplevel "T";\n"T" and "A" "B";\n"A" lambda={};\n"B" lambda={};\n'


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def data(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def law_under(file, heading, cells):
    table = file("r.csv", f"Component;{heading}\npump;{cells}\nspare;{cells}\n")
    return ar.load(file("m.toml", PAIR), probabilities=table).laws["pump"]


@pytest.mark.parametrize(
    ("heading", "cells", "rate"),
    [
        ("Failure rate (per hour)", "1e-4", "1e-4"),
        ("failure_rate", "0,0012345", "0.0012345"),
        ("failureRate [1/h]", "2", "2"),
        ("Failure rate (per year)", "876", "0.1"),
        ("lambda (1/a)", "876", "0.1"),
        ("\u03bb (h\u207b\u00b9)", "3", "3"),
        ("FIT", "250", "250e-9"),
        ("Failure rate (FIT)", "250", "250e-9"),
        ("FPMH", "12", "12e-6"),
        ("Failures per million hours", "12", "12e-6"),
        ("Failure rate (per 10^6 h)", "12", "12e-6"),
        ("Failure rate (/10\u2076 hrs)", "12", "12e-6"),
        ("Failure rate (x10^-6 /h)", "12", "12e-6"),
        ("Failure rate (1e-6/h)", "12", "12e-6"),
        ("Failure rate (%/1000 h)", "12", "12e-5"),
        ("Failure rate;Unit", "12;FIT", "12e-9"),
        ("Failure rate", "12 per day", "0.5"),
        ("MTTF (h);MTTF source", "500;guess", "0.002"),
        ("MTBF (years)", "2", "1/17520"),
        ("Failure rate;MTTF", "0.003;333", "0.003"),
        ("Failure rate;Failure rate unit", "12;FIT", "12e-9"),
        ("Failure rate", "2/hr", "2"),
        ("Annual failure rate", "876", "0.1"),
        ("Failure rate (E-6/h)", "12", "12e-6"),
        ("Failure rate (per 100 years)", "876", "0.001"),
        ("Failure rate;Notes;UoM", "12;new;FIT", "12e-9"),
    ],
)
def test_units(file, heading, cells, rate):
    assert law_under(file, heading, cells) == E(rate)


@pytest.mark.parametrize(
    ("heading", "cells", "message"),
    [
        ("Failure rate (per demand)", "0.1", "per demand.*not understood"),
        ("Failure rate (per km per year)", "0.1", "not understood"),
        ("Failure rate (x10^6 /h)", "1", "ambiguous"),
        ("Failure rate (%)", "1", "not understood"),
        ("MTTF (per hour)", "1", "not understood"),
        ("Failure rate", "-1", "line 2.*0 or more"),
        ("Failure rate", "tbd", "line 2.*'tbd'"),
        ("MTTF", "0", "line 2.*above 0"),
        ("MTTF", "50,000", "thousands"),
        ("MTTF (years);MTTR", "5;8", "mttr needs its unit"),
        ("Failure rate;MTTF", "0.1;500", "not 1 over"),
        ("Distribution;MTTF", "lognormal;5", "only constant rates"),
        ("MTTF;Shape", "5;2", "only constant rates"),
        ("Failure rate;MTTR", "2.000;1,5", "thousands"),
        ("Scale;Shape;MTTR", "5;2;1", "cannot be repaired"),
        ("Distribution;Scale;Shape", "gamma;5;2", "only Weibull"),
    ],
)
def test_refusals(file, heading, cells, message):
    with pytest.raises(ar.AlgrelError, match=message):
        law_under(file, heading, cells)


def test_no_unit_is_dropped(file):
    def laws(text, **options):
        return ar.load(file("m.toml", PAIR), probabilities=file("r.csv", text), **options).laws

    rows = "pump,10\nspare,10\n"
    for column in (2, "MTTFd (years)"):
        found = laws(f"Component,MTTFd (years)\n{rows}", columns={"mttf": column})
        assert found["pump"] == E("1/87600")
    for title in ("Failure rates in FIT", "# rates per year"):
        with pytest.raises(ar.AlgrelError, match="may give the unit"):
            laws(f"{title}\nComponent,Failure rate\n{rows}")
    with pytest.raises(ar.AlgrelError, match=r"line 3.*no unit"):
        laws("Component,Failure rate,Units\npump,100,FIT\nspare,200,\n")
    with pytest.warns(ar.AlgrelWarning, match="taken to be in hours"):
        laws("Component,Failure rate,MTTR (h)\npump,0.2,8\nspare,0.2,8\n")
    given = ["lifetime", file("m.toml", PAIR), "-p", "rate:1 per year", "--time"]
    (row,) = data(*given, "2 years")["times"]
    assert row["reliability"] == pytest.approx(2 * math.exp(-2) - math.exp(-4))
    assert data(*given, "1e9")["times"][0]["reliability"] == 0


def test_a_frame_with_blanks_mixes_kinds_of_law(file):
    model = file("m.toml", 'algrel = 1\npaths = [["a", "b", "c", "d"]]\n')
    columns = {
        "Component": list("abcd"),
        "Failure rate (per year)": [8.76, None, 87.6, None],
        "MTTR (h)": [None, None, 4, None],
        "Weibull scale (days)": [None, 10, None, None],
        "Weibull shape": [None, 1.4, None, None],
        "Reliability": [None, None, None, 0.9],
    }
    system = ar.load(model, probabilities=pd.DataFrame(columns), mission_time=50)
    laws = [E("0.001"), ar.weibull(240, "1.4"), ar.repairable("0.01", "0.25")]
    assert system.laws == dict(zip("abc", laws))
    up = 1 - 0.01 / 0.26 * -math.expm1(-0.26 * 50)
    assert system.reliability() == pytest.approx(0.9 * up * math.exp(-0.05 - (50 / 240) ** 1.4))


def test_a_table_of_rates_gives_a_lifetime_in_one_command(file):
    rates = file("r.csv", "Component,Failure rate (per hour)\npump,1e-4\nspare,2e-4\n")
    given = [file("m.toml", PAIR), "-p", rates]
    found = data("lifetime", *given, "--time", 1000, "--falls-to", 0.5, "--exact")
    assert found["exact"] == {"mttf": "35000/3"}

    def survival(t):
        return math.exp(-t / 1e4) + math.exp(-t / 5e3) - math.exp(-3 * t / 1e4)

    slope = (survival(999.5) - survival(1000.5)) / survival(1000)
    expected = {"time": 1000, "reliability": survival(1000), "hazard": slope}
    assert found["times"] == [pytest.approx(expected, rel=1e-6)]
    assert survival(found["falls_to"][0]["time"]) == pytest.approx(0.5, rel=1e-8)
    later = data("reliability", *given, "--mission-time", 1000)
    assert str(round(survival(1000), 9))[:-1] in json.dumps(later)
    found = data("lifetime", given[0], "-p", "rate:a", "--time", "t")
    assert found["mttf"] == "3/(2*a)"
    assert sympy.S(found["times"][0]["reliability"]) == sympy.S("2*exp(-a*t) - exp(-2*a*t)")


def test_fault_trees(file):
    assert ar.mttf(ar.load(file("t.dft", TREE.format("0.5 dorm=0", "0.5 dorm=0")))) == 3
    repaired = file("r.dft", TREE.format("0.1 repair=1", "0.2 repair=1"))
    assert data("availability", repaired, "--exact")["exact"]["unavailability"] == "1/66"
    assert ar.mttf(ar.load(repaired), {"A": 0}) == 5


def psa(expression, more=""):
    return (
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="e"/>'
        f'</define-gate><define-basic-event name="e">{expression}</define-basic-event>{more}'
        "</define-fault-tree></opsa-mef>"
    )


def test_open_psa(file, tmp_path):
    law = '<exponential><parameter name="r"/><system-mission-time/></exponential>'
    rate = '<define-parameter name="r" unit="years-1"><float value="2"/></define-parameter>'
    yearly = ar.load(file("a.xml", psa(law, rate)), mission_time=1)
    assert (ar.mttf(yearly), yearly.unreliability()) == (4380, -math.expm1(-2))
    numbers = "".join(f'<float value="{x}"/>' for x in (1e-4, 720, 360))
    tested = file("b.xml", psa(f"<periodic-test>{numbers}<system-mission-time/></periodic-test>"))
    ar.save(ar.load(tested), tmp_path / "b.toml")
    for path in (tested, tmp_path / "b.toml"):
        with pytest.raises(ar.AlgrelError, match=r"'e'.*periodic-test"):
            ar.mttf(ar.load(path))


@pytest.mark.parametrize("suffix", ["toml", "json", "xml", "dft"])
@pytest.mark.parametrize("time", [None, "2.5"])
def test_a_tree_keeps_its_laws_and_its_probabilities(file, tmp_path, suffix, time):
    source = file("t.dft", TREE.format("0.00012345", "0.2 repair=1"))
    tree = ar.load(source, mission_time=time)
    ar.save(tree, saved := tmp_path / f"saved.{suffix}")
    assert (ar.load(saved), ar.load(saved).laws) == (tree, tree.laws)
    expected = ar.load(source, mission_time=7).unreliability()
    assert ar.load(saved, mission_time=7).unreliability() == pytest.approx(expected, rel=1e-14)


def test_units_with_outage_rates_and_mean_times(file):
    text = "Unit,Capacity (MW),FOR,MTTF (h),MTTR (h)\nA,50,0.031,1900,60\nB,50,0.02,1960,40\n"
    found = data("availability", file("u.csv", text), "--demand", 60)
    assert found["availability"] == pytest.approx(0.95)
    assert round(found["failure_frequency"], 9) == 0.000984694
    assert ar.load(file("u.csv", text)).reliability(level=2) == F("0.969") * F("0.98")


def test_links(file, tmp_path):
    text = "From,To,MTTF (h),MTTR (h)\ns,a,36484,16\na,t,17166.5,10\ns,t,26535,\n"
    ends = {"source": "s", "target": "t"}
    system = ar.load(file("l.csv", text), **ends)
    laws = [ar.repairable(F(1, 36484), F(1, 16)), ar.repairable(F(2, 34333), "0.1"), E("1/26535")]
    assert [*system.laws.values()] == laws
    assert ar.availability(system) == F(36484, 36500) * F(34333, 34353)
    for name, options in (("again.csv", ends), ("again.toml", {})):
        ar.save(system, tmp_path / name)
        assert ar.load(tmp_path / name, **options).laws == system.laws
    with pytest.warns(ar.AlgrelWarning, match=r"set aside.*per km"):
        assert not ar.load(file("k.csv", "from,to,failure rate (per km)\ns,t,2\n"), **ends).laws


def test_model_files(file, tmp_path):
    text = """
[components]
pump = { failure_rate = "250 FIT", probability = 0.9 }
spare = { standby = { units = [{ mttf = "2 years" }, { failure_rate = "a" }], switch = 0.99 } }
"""
    system = ar.load(file("m.toml", PAIR + text))
    group = ar.standby(E("1/17520"), E(sympy.Symbol("a")), switch=0.99)
    assert system.laws == {"pump": E("250e-9"), "spare": group}
    ar.save(system, tmp_path / "again.json")
    again = ar.load(tmp_path / "again.json")
    assert (again, again.laws) == (system, system.laws)
    with pytest.raises(ar.AlgrelError, match="mission time"):
        system.reliability()
    with pytest.raises(ar.AlgrelError, match="cannot be saved"):
        ar.save(system.with_laws(sympy.exp(-sympy.Symbol("t"))), tmp_path / "x.toml")
    with pytest.raises(ar.AlgrelError, match="no component has a rate"):
        ar.load(file("bare.toml", PAIR), mission_time=1)


def test_a_quotient_of_symbols_is_no_unit(file, tmp_path):
    a, x = sympy.symbols("a x")
    assert data("lifetime", file("m.toml", PAIR), "-p", "rate:1/a")["mttf"] == "3*a/2"
    ends = {"source": "s", "target": "t"}
    system = ar.load(file("l.csv", "from,to,MTTF\ns,m,a\nm,t,x\n"), **ends)
    for name, options in (("again.csv", ends), ("again.toml", {})):
        ar.save(system, tmp_path / name)
        assert [*ar.load(tmp_path / name, **options).laws.values()] == [E(1 / a), E(1 / x)]
    with pytest.raises(ar.AlgrelError, match="not understood"):
        law_under(file, "Failure rate (/)", "1")


def test_a_law_behind_a_long_chain_of_parameters(file):
    chain = '<define-parameter name="r{}"><parameter name="r{}"/></define-parameter>'
    more = "".join(chain.format(i, i + 1) for i in range(1200))
    more += '<define-parameter name="r1200"><float value="0.5"/></define-parameter>'
    law = '<exponential><parameter name="r0"/><system-mission-time/></exponential>'
    assert ar.load(file("a.xml", psa(law, more))).laws == {"e": E("0.5")}
