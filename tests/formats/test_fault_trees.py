import math
import re
import shutil
import subprocess
from fractions import Fraction as F
from pathlib import Path
from xml.etree import ElementTree

import pytest

import algrel as ar
from algrel.formats.fault_trees import psa_model
from tests.oracle import ROOT
from tests.programs import works

FIXTURE = ROOT / "tests/fixtures/tree.xml"
TREE = FIXTURE.read_text()
VALVE = '<float value="1e-2"/>'
PUMPS = F("0.01") + 2 * F("0.1") * F("0.9") * F("0.2")

SCRAM = shutil.which("scram")
SHARE = Path(SCRAM or ".").resolve().parent.parent / "share" / "scram"
needs_scram = pytest.mark.skipif(
    not (works("scram") and (SHARE / "input").exists()), reason="needs scram and its own models"
)


def load(tmp_path, old, new, **options):
    assert old in TREE
    (tmp_path / "tree.xml").write_text(TREE.replace(old, new))
    return ar.load(tmp_path / "tree.xml", **options)


def test_nested_formulas_components_parameters_and_house_events(tmp_path):
    system = ar.load(FIXTURE)
    assert isinstance(system, ar.CutSystem)
    assert system.reliability() == F("0.99") * (1 - PUMPS)
    assert ar.load(FIXTURE, top="cooling.pumps.lost").unreliability() == PUMPS
    assert load(tmp_path, '<constant value="true"/>', "").unreliability() == F("0.01")


def test_exponential_laws_and_the_mission_time(tmp_path):
    law = '<exponential><float value="1e-20"/><system-mission-time/></exponential>'
    system = load(tmp_path, VALVE, law, mission_time=100)
    assert system.probabilities["valve"].values == (1e-18,)
    with pytest.warns(ar.AlgrelWarning, match="8760"):
        system = load(tmp_path, VALVE, law.replace("1e-20", "1e-4"))
    assert system.reliability() == pytest.approx(math.exp(-0.876) * (1 - PUMPS))


def test_a_model_in_several_files(tmp_path):
    tree, _, data = TREE.partition("<model-data>")
    (tmp_path / "a.xml").write_text(tree + "</opsa-mef>")
    (tmp_path / "b.xml").write_text("<opsa-mef><model-data>" + data)
    assert ar.load([tmp_path / "a.xml", tmp_path / "b.xml"]) == ar.load(FIXTURE)
    with pytest.raises(ar.AlgrelError, match=r"a.xml, line 7: the event 'valve' is not defined"):
        ar.load(tmp_path / "a.xml")


def test_a_long_chain_of_gates(tmp_path):
    gates = "".join(
        f'<define-gate name="g{i}"><or><gate name="g{i + 1}"/><event name="e"/></or></define-gate>'
        for i in range(5000)
    )
    last = '<define-gate name="g5000"><event name="e"/></define-gate><define-basic-event name="e"/>'
    (tmp_path / "t.xml").write_text(
        f'<opsa-mef><define-fault-tree name="t">{gates}{last}</define-fault-tree></opsa-mef>'
    )
    assert ar.load(tmp_path / "t.xml").unreliability("1/3") == F(1, 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("and>", "xor>", "line 8: gate 'top' uses 'xor'"),
        ('<event name="valve"/>', '<not><event name="valve"/></not>', "gate 'top' uses 'not'"),
        (VALVE, "<uniform-deviate/>", "'uniform-deviate' in 'valve'"),
        (VALVE, '<float value="1.5"/>', "line 27: component 'valve'.*outside"),
        (VALVE, '<float value="1e-999999999"/>', "exponent"),
        (VALVE, '<parameter name="r"/>', "'r' is not defined"),
        ('<float value="0.1"/>', '<parameter name="q"/>', "'q' depends on itself"),
        (
            '<basic-event name="a"/>',
            '<gate name="top"/>',
            "cycle: 'top' -> 'cooling.pumps.lost' -> 'top'",
        ),
        ('min="2"', 'min="4"', "min='4' with 3 inputs"),
        ("<model-data>", '<define-substitution name="swap"/><model-data>', "substitution 'swap'"),
        (
            f'<define-basic-event name="valve">{VALVE}</define-basic-event>',
            '<define-CCF-group name="valves"><members><basic-event name="valve"/></members>'
            "</define-CCF-group>",
            "common-cause group 'valves'",
        ),
        (
            "<model-data>",
            '<model-data><define-gate name="other"><event name="valve"/></define-gate>',
            "several top gates.*'top', 'other'",
        ),
        ("<opsa-mef>", '<!DOCTYPE x [<!ENTITY a "aaaa">]><opsa-mef>', "entities"),
        ('<event name="valve"/>', "<or>" * 200 + "</or>" * 200, "nested"),
    ],
    ids=lambda value: value[:25],
)
def test_what_is_not_supported_is_refused_by_name(old, new, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        load(tmp_path, old, new)


@needs_scram
def test_the_fixture_fits_the_schema_and_every_definition_in_it_is_accounted_for():
    subprocess.run([SCRAM, "--validate", FIXTURE], check=True)
    defined = set(re.findall(r'element name="(define-[^"]+)"', (SHARE / "input.rng").read_text()))
    read = {
        f"define-{kind}" for kind in (*psa_model.EVENTS, "parameter", "CCF-group", "substitution")
    }
    inside_those = {"define-phase", "define-functional-event", "define-sequence", "define-branch"}
    assert defined - read - {*psa_model._CONTAINERS, *psa_model._SET_ASIDE} == inside_those


@needs_scram
@pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")
@pytest.mark.parametrize(
    ("files", "refusal"),
    [
        ("Baobab/baobab1.xml Baobab/baobab1-basic-events.xml", None),
        ("Baobab/baobab2.xml Baobab/baobab2-basic-events.xml", None),
        ("Chinese/chinese.xml Chinese/chinese-basic-events.xml", None),
        ("Lift/lift.xml", None),
        ("Theatre/theatre.xml", None),
        ("ThreeMotor/three_motor.xml", None),
        ("TwoTrain/two_train.xml", None),
        ("ne574/ne574.xml", None),
        ("BSCU/BSCU.xml", "deviate"),
        ("SmallTree/SmallTree.xml", "deviate"),
        ("HIPPS/HIPPS.xml", "periodic-test"),
        ("CEA9601/CEA9601.xml CEA9601/CEA9601-basic-events.xml", "uses 'not'"),
        ("TwoTrain/common_cause.xml", "common-cause"),
        ("TwoTrain/substitutions.xml", "substitution"),
    ],
)
def test_the_models_that_come_with_scram(files, refusal):
    paths = [SHARE / "input" / name for name in files.split()]
    if refusal:
        with pytest.raises(ar.AlgrelError, match=refusal):
            ar.load(paths)
        return
    report = subprocess.check_output(
        [SCRAM, "--bdd", "--probability", "true", "--limit-order", "1", *paths]
    )
    results = list(ElementTree.fromstring(report).iter("sum-of-products"))
    assert results
    for result in results:
        system = ar.load(paths, top=result.get("name"))
        assert float(system.unreliability()) == pytest.approx(
            float(result.get("probability")), rel=1e-5
        )
