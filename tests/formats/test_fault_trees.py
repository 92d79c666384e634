import math
import random
import re
import shutil
import subprocess
from fractions import Fraction as F
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import given

import algrel as ar
from algrel.diagram.gates import negation
from algrel.formats.fault_trees import psa_model
from tests.models.test_models import compositions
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
    with pytest.raises(ar.AlgrelError, match=r"a.xml, line 8: the house-event 'summer' is not"):
        ar.load(tmp_path / "a.xml")
    with pytest.warns(ar.AlgrelWarning, match="not defined are basic events .*'vale'"):
        assert "vale" not in load(tmp_path, '<event name="valve', '<event name="vale').probabilities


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
        ("and>", "xor>", "gate 'top' is not monotone"),
        ("and>", "pand>", "line 8: gate 'top' uses 'pand'"),
        ('<event name="valve"/>', '<gate name="vale"/>', "the gate 'vale' is not defined"),
        (VALVE, "<uniform-deviate/>", "uniform-deviate in 'valve' has no value"),
        (VALVE, '<extern-function name="f"/>', "'extern-function' in 'valve' is not supported"),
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
            "common-cause group 'valves' has no distribution",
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
        f"define-{kind}"
        for kind in (*psa_model.EVENTS, "parameter", "CCF-group", "substitution", "alignment")
    }
    inside_those = {"define-phase", "define-functional-event", "define-sequence", "define-branch"}
    assert defined - read - {*psa_model._CONTAINERS, *psa_model._SET_ASIDE} == inside_those


def by_scram(*paths, flags="--bdd --ccf true --limit-order 1"):
    command = [SCRAM, "--probability", "true", *flags.split(), *paths]
    results = ElementTree.fromstring(subprocess.check_output(command)).iter("sum-of-products")
    return [x.attrib for x in results if "initiating-event" not in x.attrib]


def assert_agrees(*paths):
    results = by_scram(*paths)
    assert results
    for result in results:
        phase = f"{result['alignment']}.{result['phase']}" if "phase" in result else None
        value = ar.load(list(paths), top=result["name"], phase=phase).unreliability()
        assert float(f"{float(value):.6g}") == pytest.approx(
            float(result["probability"]), rel=1.1e-6, abs=0
        )


SCRAM_MODELS = [
    "Baobab/baobab1.xml Baobab/baobab1-basic-events.xml",
    "Baobab/baobab2.xml Baobab/baobab2-basic-events.xml",
    *(
        f"Chinese/chinese.xml Chinese/{x}.xml"
        for x in ("chinese-basic-events", "high-prob", "mcs_prob", "mixed_mcs_prob")
    ),
    *(f"TwoTrain/{x}.xml" for x in ("two_train", "common_cause", "two_train_alignment")),
    *(f"{x}/{x}.xml" for x in ("BSCU", "HIPPS", "SmallTree", "ne574")),
    *("Lift/lift.xml", "Theatre/theatre.xml", "ThreeMotor/three_motor.xml"),
    "EventTrees/gas_leak/gas_leak_reactive.xml",
]
quiet = pytest.mark.filterwarnings("ignore::algrel.AlgrelWarning")


@needs_scram
@quiet
@pytest.mark.parametrize("files", SCRAM_MODELS)
def test_the_models_that_come_with_scram(files):
    assert_agrees(*(SHARE / "input" / name for name in files.split()))


@needs_scram
@pytest.mark.parametrize(
    ("files", "refusal"),
    [
        ("CEA9601/CEA9601.xml CEA9601/CEA9601-basic-events.xml", "not monotone"),
        ("TwoTrain/substitutions.xml", "substitution"),
    ],
)
def test_those_that_are_refused(files, refusal):
    with pytest.raises(ar.AlgrelError, match=refusal):
        ar.load([SHARE / "input" / name for name in files.split()])


def tag(name, /, *parts, **attributes):
    inner = "".join(x if isinstance(x, str) else f'<float value="{x}"/>' for x in parts)
    return (
        f"<{name}{''.join(f' {key}={str(x)!r}' for key, x in attributes.items())}>{inner}</{name}>"
    )


def events(names):
    return [tag("basic-event", name=name) for name in names]


def model(folder, formula, *definitions, file="m.xml"):
    tree = tag("define-fault-tree", tag("define-gate", formula, name="top"), *definitions)
    (folder / file).write_text(
        tag("opsa-mef", tree.replace("<define-fault-tree>", '<define-fault-tree name="t">'))
    )
    return folder / file


def with_value(folder, expression):
    return model(folder, *events("a"), tag("define-basic-event", expression, name="a"))


def complete_test(time, available=1, repair=0.1):
    return tag("periodic-test", 1e-3, 4e-3, repair, 720, 100, 0.02, 24, available, 0.9, 0.03, time)


EXPRESSIONS = [
    *(tag("periodic-test", 1e-3, 720, 360, time) for time in (0, 100, 360, 1080, 5000)),
    *(
        tag("periodic-test", 1e-3, mu, 720, 360, t)
        for t in (9, 365, 1080, 8760)
        for mu in (0, 1e-3, 0.05)
    ),
    *(complete_test(t, up) for t in (50, 110, 124, 820, 830, 5000) for up in (0, 1)),
    complete_test(9000, repair=1e-3),
    tag("GLM", 0.01, 1e-3, 0.02, 100),
    tag("Weibull", 1000, 1.5, 10, 500),
    tag("uniform-deviate", 0.1, 0.4),
    tag("normal-deviate", 0.3, 0.01),
    tag("lognormal-deviate", 0.0012345, 3, 0.95),
    tag("lognormal-deviate", -7, 0.5),
    tag("gamma-deviate", 3, 0.001),
    tag("beta-deviate", 2, 700),
    tag("histogram", 0.01, tag("bin", 0.02, 3), tag("bin", 0.1, 1), tag("bin", 0.3, 0.5)),
    *(
        tag("add", 0.5, tag("div", tag(name, 0.4), 4))
        for name in ("sin", "cos", "tan", "asin", "atan", "sinh", "tanh")
    ),
    tag("div", tag("acos", 0.4), tag("cosh", 2)),
    tag("div", tag("mod", 17, 5), tag("add", tag("ceil", 3.2), tag("floor", 3.7))),
    tag("mean", 0.1, 0.2, 0.6),
    *(
        tag("ite", tag(x, 1, 2), 0.1, 0.2)
        for x in ("eq", "df", "lt", "gt", "leq", "geq", "and", "or")
    ),
    tag("switch", tag("case", tag("not", 1), 0.1), tag("case", 1, 0.2), 0.3),
]


@needs_scram
@quiet
@pytest.mark.parametrize("expression", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_expressions_beside_scram(expression, tmp_path):
    assert_agrees(with_value(tmp_path, expression))


def test_a_periodic_test_keeps_tiny_values_and_takes_many_periods(tmp_path):
    risk = ar.load(with_value(tmp_path, tag("periodic-test", 1e-15, 1e6, 10, 0, 1e12 + 4)))
    assert risk.unreliability() == pytest.approx(4e-15, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (tag("GLM", 0.01, 1e-3, -5e-4, 100), "repair rate must be 0 or more, not -0.0005"),
        (tag("GLM", 1.5, 1e-3, 1, 100), "on demand must be from 0 to 1"),
        (tag("exponential", -1e-3, -1), "failure rate must be"),
        (tag("Weibull", 10, -1, 0, 5), "shape must be above 0"),
        (tag("Weibull", 10, 1, -3, 5), "time shift must be"),
        (tag("periodic-test", 1e-3, 0, 1, 5), "between tests must be above 0"),
        (tag("periodic-test", 1e-3, 1, 5), "4, 5 or 11 parameters, not 3"),
        (tag("uniform-deviate", 0.4, 0.1), "width must be"),
        (tag("lognormal-deviate", 0.1, 0.5, 0.95), "error factor must be"),
        (tag("beta-deviate", -1, -3), "first shape must be"),
        (tag("histogram", 0.2, tag("bin", 0.1, 1)), "width of a bin"),
        (tag("log", -1), "no value at -1"),
        (tag("ite", 1, 0.1), "a default"),
    ],
    ids=range(13),
)
def test_parameters_outside_their_range(expression, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=f"line 1: .*'a'.*{message}"):
        ar.load(with_value(tmp_path, expression))


def group(kind, members, factors, total=0.0123):
    levels = [tag("factor", x, **({"level": k} if k else {})) for k, x in factors]
    parts = tag("members", *events(members)), tag("distribution", total), tag("factors", *levels)
    return tag("define-CCF-group", *parts, model=kind).replace("group ", 'group name="g" ', 1)


@needs_scram
@pytest.mark.parametrize(
    ("kind", "factors"),
    [
        ("beta-factor", [(4, 0.1)]),
        ("beta-factor", [(None, 0.1)]),
        ("MGL", [(2, 0.1), (3, 0.3), (4, 0.6)]),
        ("MGL", [(None, 0.1), (None, 0.3)]),
        ("alpha-factor", [(1, 0.9), (2, 0.06), (3, 0.03), (4, 0.01)]),
        ("alpha-factor", [(2, 0.1), (1, 0.8)]),
        ("phi-factor", [(1, 0.7), (2, 0.2), (3, 0.06), (4, 0.04)]),
    ],
)
@pytest.mark.parametrize("used", ["abcd", "abd"])
def test_common_causes_beside_scram(kind, factors, used, tmp_path):
    assert_agrees(
        model(tmp_path, tag("atleast", *events(used), min=2), group(kind, "abcd", factors))
    )


def test_a_beta_factor_by_hand(tmp_path):
    path = model(tmp_path, tag("and", *events("ab")), group("beta-factor", "ab", [(2, 0.2)], 0.1))
    assert ar.load(path).cut_sets() == ({"[a b]"}, {"[a]", "[b]"})
    assert ar.load(path).unreliability() == F("0.026272")
    assert ar.load(path, common_causes=False).unreliability() == F("0.01")


@pytest.mark.parametrize(
    ("kind", "factors", "message"),
    [
        ("beta-factor", [(2, 0.1)], "the level 3"),
        ("MGL", [(2, 0.1), (2, 0.1)], "each once"),
        ("MGL", [(2, 1.1)], "factor must be from 0 to 1"),
        ("phi-factor", [(1, 0.5), (2, 0.4)], "add up to 1, not 0.9"),
        ("alpha", [(1, 1)], "did you mean 'alpha-factor'"),
    ],
)
def test_bad_groups(kind, factors, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=f"group 'g': .*{message}"):
        ar.load(model(tmp_path, *events("a"), group(kind, "abc", factors)))


TRUTH = {
    "and": all,
    "or": any,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "xor": lambda x: sum(x) % 2 == 1,
    "iff": lambda x: x[0] == x[1],
    "imply": lambda x: x[0] <= x[1],
    "not": lambda x: not x[0],
    "cardinality": lambda x: sum(x) == 1,
}


def random_formula(rng, depth):
    """Its text, and its value as a function of the set of the events that occur."""
    if not depth:
        name = rng.choice("abcd")
        return tag("event", name=name), lambda state: name in state
    kind = rng.choice([*TRUTH, "and", "or", "or"])
    count = {"not": 1, "iff": 2, "imply": 2}.get(kind, rng.randint(2, 3))
    texts, values = zip(*(random_formula(rng, rng.randrange(depth)) for _ in range(count)))
    bounds = {"min": 1, "max": 1} if kind == "cardinality" else {}
    return tag(kind, *texts, **bounds), lambda state: TRUTH[kind]([f(state) for f in values])


@quiet
@pytest.mark.parametrize("sampling", [True, False])
def test_negation_is_accepted_exactly_when_the_top_is_monotone(sampling, tmp_path, monkeypatch):
    if not sampling:
        monkeypatch.setattr(negation, "_by_sampling", lambda module: None)
    rng, accepted = random.Random(7), 0
    states = [set(x) for k in range(5) for x in combinations("abcd", k)]
    for _ in range(600):
        formula, value = random_formula(rng, 3)
        try:
            system = ar.load(model(tmp_path, formula))
        except ar.AlgrelError as error:
            *ones, more = re.findall("'([abcd])'", str(error))
            assert value(set(ones)) and not value({*ones, more})
            continue
        accepted += 1
        for state in states:
            assert system.structure([int(x in state) for x in system.components]) == value(state)
    assert 100 < accepted < 500


@quiet
def test_a_harmless_negation_needs_no_diagram_of_the_whole(tmp_path):
    rng, names = random.Random(1), [f"e{i}" for i in range(200)]
    hard = [tag("and", *events(rng.sample(names, 3))) for _ in range(600)]
    either = tag("or", *events("a"), tag("and", tag("not", *events("a")), *events("b")))
    with ar.limits(steps=100_000):
        system = ar.load(model(tmp_path, tag("or", either, *hard)))
    assert set(system.cut_sets(max_size=1)) == {frozenset("a"), frozenset("b")}


DATA = tag("opsa-mef", tag("model-data", tag("define-basic-event", 0.25, name="a")))
XINCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{}" {}/>'


def including(folder, include):
    path = model(folder, *events("a"))
    path.write_text(path.read_text().replace("</opsa-mef>", f"{include}</opsa-mef>"))
    return path


@pytest.mark.parametrize(
    "include",
    [
        XINCLUDE.format("sub/my%20data.xml", 'xpointer="xpointer(/opsa-mef/*)"'),
        XINCLUDE.format("sub/my data.xml", 'xpointer="xpointer(//model-data)"'),
        XINCLUDE.format("sub/../sub/via.xml", ""),
        '<include file="sub/my data.xml"/>',
    ],
)
def test_includes(include, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/my data.xml").write_text(DATA)
    (tmp_path / "sub/via.xml").write_text(tag("open-psa", XINCLUDE.format("my data.xml", "")))
    assert ar.load(including(tmp_path, include)).unreliability() == F(1, 4)


@pytest.mark.parametrize(
    ("href", "more", "message"),
    [
        ("../outside.xml", "", "in or below"),
        ("{}/outside.xml", "", "in or below"),
        ("link.xml", "", "in or below"),
        ("file:data.xml", "", "in or below"),
        ("m.xml", "", "includes itself"),
        ("none.xml", "", "there is no file 'none.xml'"),
        ("data.xml", 'parse="text"', "file of XML"),
        ("data.xml", 'xpointer="xpointer(/nothing)"', "selects nothing"),
    ],
)
def test_includes_that_are_not_followed(href, more, message, tmp_path):
    (folder := tmp_path / "model").mkdir()
    for path in (tmp_path / "outside.xml", folder / "data.xml"):
        path.write_text(DATA)
    (folder / "link.xml").symlink_to(tmp_path / "outside.xml")
    with pytest.raises(ar.AlgrelError, match=f"m.xml, line 1: .*{message}"):
        ar.load(including(folder, XINCLUDE.format(href.format(tmp_path), more)))


GALILEO = """// Two of three pumps, or the valve
toplevel "plant";
"plant" or "pumps" valve; /* a name needs
no quotes */ "pumps" 2of3 "p.1" "p 2" "p3";
"p.1" prob=0.1; "p 2" prob = 1e-1 dorm=0.5; "p3" prob=1/10 cov=0 res=0 repl=1;
valve lambda=1.2345e-4 dorm=0;
"""


def galileo(folder, old="", new="", **options):
    (folder / "t.dft").write_text(GALILEO.replace(old, new))
    return ar.load(folder / "t.dft", mission_time=100, **options)


@quiet
def test_galileo(tmp_path):
    assert galileo(tmp_path).reliability() == pytest.approx(0.972 * math.exp(-0.012345))
    assert galileo(tmp_path, "2of3", "vot2", top="pumps").unreliability() == F("0.028")
    assert galileo(tmp_path, 'toplevel "plant"', "toplevel p3").unreliability() == F("0.1")
    down = 1.2345e-4 / 0.10012345 * -math.expm1(-10.012345)
    assert galileo(tmp_path, "dorm=0;", "repair=0.1;").reliability() == pytest.approx(
        0.972 * (1 - down)
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        *(
            ("2of3", x, f"line 4: 'pumps' is a dynamic gate, '{x}'")
            for x in ("pand", "wsp", "seq", "por")
        ),
        (
            "valve lambda",
            '"d" fdep p3 valve; valve lambda',
            "line 6: 'd' is a dynamic gate, 'fdep'",
        ),
        ("valve lambda", '"d" pdep=0.2 p3 valve; valve lambda', "dynamic gate, 'pdep'"),
        ("2of3", "2of4", "has 3 inputs"),
        ("2of3", "xor", "unknown gate 'xor'"),
        ("cov=0", "cov=0.9", "'p3' has 'prob=1/10 cov=0.9'"),
        ("prob=0.1", "prob=1.1", "line 5: component 'p.1'"),
        ("prob=0.1", "prob=x", "which is no number"),
        ("prob=0.1;", "prob=0.1", "line 5: .*semicolon"),
        ("valve;", "valve", "line 3: .*semicolon"),
        ("dorm=0;", "dorm=0", "line 6: .*semicolon"),
        ('"p3";', '"p3;', "line 4: a quotation mark"),
    ],
)
def test_what_galileo_refuses(old, new, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        galileo(tmp_path, old, new)


def binary_systems():
    q = [0.0012345, F(1, 3), ar.failing(1e-20), "0.5", 1]
    bridge, vote = ar.examples.bridge(), ar.k_out_of_n(2, ["top", "g1", "x y", "x_y", 7])
    systems = [bridge, bridge.dual(), vote, vote.as_cut_system(), ar.consecutive_k_out_of_n(2, 5)]
    systems += [ar.series("a", ar.parallel("b", bridge)), ar.at_least_gate(2, "a", "a", "b", "c")]
    systems += [
        ar.PathSystem([(1, 1, 0, 0), (0, 1, 1, 0)]),
        ar.or_gate("only"),
        ar.weighted_k_out_of_n(3, [1, 2, 3]),
    ]
    return [s.with_probabilities([q[i % 5] for i in range(len(s.components))]) for s in systems]


@quiet
@pytest.mark.parametrize("system", binary_systems())
def test_saved_trees_load_as_the_same_machine(system, tmp_path):
    expected = ar.verify(system).value
    for name in ("t.xml", "t.dft"):
        ar.save(system, tmp_path / name)
        assert ar.load(tmp_path / name).reliability() == expected
    loaded, cuts = ar.load(tmp_path / "t.xml"), system.as_cut_system()
    assert (loaded.components, loaded.minimal_cuts()) == (cuts.components, cuts.minimal_cuts())
    if works("scram"):
        assert float(by_scram(tmp_path / "t.xml")[0]["probability"]) == pytest.approx(
            1 - expected, 1e-5
        )


@quiet
@given(compositions())
def test_saved_compositions(tmp_path_factory, case):
    system, path = case[0], tmp_path_factory.mktemp("tree") / "t.xml"
    for level in system.levels if set(system.max_states) == {1} else ():
        ar.save(system, path, level)
        assert set(ar.load(path).cut_sets()) == set(system.cut_sets(level))


@pytest.mark.parametrize(
    ("system", "name", "message"),
    [
        (ar.series(2, max_state=2), "t.xml", "binary events"),
        (ar.series(1).with_probabilities(sympy.Symbol("p")), "t.xml", "holds numbers"),
        (ar.CutSystem([(0,)]), "t.dft", "no constant"),
    ],
)
def test_what_is_no_fault_tree(system, name, message, tmp_path):
    with pytest.raises(ar.AlgrelError, match=message):
        ar.save(system, tmp_path / name)
