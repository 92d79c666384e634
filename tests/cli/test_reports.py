"""Other tools' reports are judged figure by figure, and fault trees gate by gate."""

import re
import subprocess

import pytest

import algrel as ar
from tests.cli.test_commands import data, run
from tests.formats.test_fault_trees import (
    SCRAM,
    SCRAM_MODELS,
    SHARE,
    events,
    group,
    model,
    needs_scram,
    tag,
)

# Worked by hand for (a and b) or c, with the probabilities 0.1, 0.2 and 0.05.
REPORT = """<report><information><software name="SCRAM" version="0"/>
<calculated-quantity name="Minimal Cut Sets"><calculation-method name="BDD"><limits>
<product-order>20</product-order></limits></calculation-method></calculated-quantity>
<calculated-quantity name="Probability Analysis" approximation="none"/></information><results>
<sum-of-products name="top" basic-events="3" products="2" probability="0.069" distribution="1 1">
<product order="1" probability="0.05" contribution="0.714286"><basic-event name="c"/></product>
<product order="2" probability="0.02" contribution="0.285714">
<basic-event name="a"/><basic-event name="b"/></product>
</sum-of-products><importance name="top" basic-events="3">
<basic-event name="a" occurrence="1" probability="0.1" MIF="0.19" CIF="0.275362" DIF="0.347826"
 RAW="3.47826" RRW="1.38"/>
<basic-event name="b" occurrence="1" probability="0.2" MIF="0.095" CIF="0.275362" DIF="0.42029"
 RAW="2.10145" RRW="1.38"/>
<basic-event name="c" occurrence="1" probability="0.05" MIF="0.98" CIF="0.710145" DIF="0.724638"
 RAW="14.4928" RRW="3.45"/>
</importance><measure name="top"/></results></report>"""
C = REPORT.splitlines()[5]  # the product {c}


@pytest.fixture
def tree(tmp_path):
    system = ar.or_gate(ar.and_gate("a", "b"), "c").with_probabilities([0.1, 0.2, 0.05])
    ar.save(system, tmp_path / "t.xml")
    return tmp_path / "t.xml"


def judged(tree, report, *flags, status=0):
    (path := tree.with_name("r.xml")).write_text(report)
    if status > 1:
        return run("verify", tree, "--claim-report", path, *flags, status=status)
    found = data("verify", tree, "--claim-report", path, *flags, status=status)
    assert found["ok"] == (not status)
    return {x["figure"]: x for result in found["results"] for x in result["figures"] if not x["ok"]}


def test_an_honest_report(tree):
    assert judged(tree, REPORT) == {}
    shown = run("verify", tree, "--claim-report", tree.with_name("r.xml"))
    assert shown.startswith("OK: 34 figures") and "Not judged: measure of top" in shown
    ar.save(ar.load(tree).as_path_system(), tree.with_suffix(".toml"))
    assert judged(tree.with_suffix(".toml"), REPORT) == {}


def test_every_figure_is_checked(tree):
    start = REPORT.index("<results>")
    figures = list(re.compile(r'="([0-9][0-9. ]*)"').finditer(REPORT, start))
    assert len(figures) == 32
    for figure in figures:
        changed = figure[1][:-1] + str((int(figure[1][-1]) + 1) % 10)
        report = REPORT[: figure.start(1)] + changed + REPORT[figure.end(1) :]
        assert len(judged(tree, report, status=1)) == 1


@pytest.mark.parametrize(
    ("old", "new", "figure", "remark"),
    [
        (C, "", "minimal cuts", "missing"),
        (C, C + C, "minimal cuts", "twice"),
        ('<basic-event name="b"/></product>', "</product>", "minimal cuts", "no cut"),
        (
            '"c"/></product>',
            '"c"/><basic-event name="a"/></product>',
            "minimal cuts",
            "not minimal",
        ),
        ('"c"/></product>', '"z"/></product>', "minimal cuts", "an event that the tree does not"),
        (
            '<basic-event name="c"/>',
            '<not><basic-event name="c"/></not>',
            "minimal cuts",
            "an event",
        ),
        (">20<", ">1<", "minimal cuts", "past the report's own limits"),
        ('"0.069"', '"0.07"', "probability", "rare-event sum"),
        ('"0.069"', '"0.931"', "probability", "the reliability"),
        ('"0.069"', '"nan"', "probability", ""),
        ('"none"', '"rare-event"', "probability", "exactly it is 0.069"),
        ('name="b" occ', 'name="a" occ', "importance", "missing"),
        ('RRW="3.45"', 'RRW="0"', "RRW", ""),
    ],
    ids=range(13),
)
def test_tampering(tree, old, new, figure, remark):
    assert old in REPORT
    assert (
        remark in judged(tree, REPORT.replace(old, new), status=1)[figure]["details"][0]["remark"]
    )


def test_a_tolerance_and_a_cut_off(tree):
    assert judged(tree, REPORT.replace('"0.069"', '"0.06901"'), "--tolerance", "1e-3") == {}
    summary = '<sum-of-products name="top" products="1" probability="0.069">'
    head = REPORT[: REPORT.index("<sum-of")].replace(
        "</limits>", "<cut-off>0.03</cut-off></limits>"
    )
    short = f"{head}{summary}{C.replace('0.714286', '1')}</sum-of-products></results></report>"
    assert judged(tree, short) == {}
    assert "minimal cuts" in judged(tree, short.replace("0.03<", "0.01<"), status=1)
    assert judged(tree, REPORT.replace("</limits>", "<cut-off>0.03</cut-off></limits>")) == {}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("report>", "opsa-mef>", "not an Open-PSA report"),
        ('"0.069"', '"0,069"', "line 5: the probability '0,069' is not a number"),
        ('"none"', '"guess"', "approximation ['guess'] is unknown"),
        ('name="top"', 'name="tip"', "there is no gate 'tip'"),
    ],
)
def test_what_cannot_be_judged(tree, old, new, message):
    assert message in judged(tree, REPORT.replace(old, new), status=2)


@needs_scram
@pytest.mark.parametrize("files", SCRAM_MODELS[1:])
@pytest.mark.parametrize(
    "flags", ["--bdd --ccf true", "--rare-event -l 3", "--mcub --ccf true -l 4 --mission-time 900"]
)
def test_the_reports_of_scram(files, flags, tmp_path):
    first, *more = (SHARE / "input" / name for name in files.split())
    wanted = f"{flags} --probability true --importance true -o".split()
    subprocess.run(
        [SCRAM, *wanted, tmp_path / "r.xml", first, *more], check=True, capture_output=True
    )
    rest = [x for path in more for x in ("--with", path)]
    assert run("verify", first, *rest, "--claim-report", tmp_path / "r.xml").startswith("OK")


@needs_scram
def test_a_report_on_what_algrel_wrote(tmp_path):
    ar.save(ar.examples.bridge().with_probabilities(0.9987655), tmp_path / "t.xml")
    command = [SCRAM, "--probability", "true", "--importance", "true", tmp_path / "t.xml"]
    assert judged(tmp_path / "t.xml", subprocess.check_output(command, text=True)) == {}


def test_each_top_gate(tmp_path):
    others = [tag("define-gate", tag(x, *events("bc")), name=x) for x in ("and", "xor")]
    path = model(tmp_path, tag("or", *events("ab")), *others[:1], group("MGL", "yz", [(2, 0.1)]))
    found = data("reliability -p 0.1 -p c=0.5", path)["tops"]
    assert [(x["top"], x["levels"][0]["unreliability"]) for x in found] == [
        ("top", 0.19),
        ("and", 0.05),
    ]
    assert run("cuts", path).split("\n\n")[1] == "# top gate and\n# 1 minimal cut\nb, c\n"
    assert "several top gates" in run("verify -p 0.1 --claim 0.81", path, status=2)
    assert "several top gates" in run("convert", path, tmp_path / "t.toml", status=2)
    path = model(tmp_path, tag("or", *events("ab")), *others)
    assert "xor: " in run("cuts", path, status=2)


def test_the_order_of_cuts(tmp_path):
    rare = ar.or_gate(ar.at_least_gate(2, [f"e{i}" for i in range(12)]), "single")
    ar.save(rare.with_probabilities([0.1] * 12 + [1e-6]), path := tmp_path / "t.toml")
    heading, first, *_ = run("cuts", path).splitlines()
    assert first.split() == ["single", "#", "1e-6"] and "1 of size 1, 66 of size 2" in heading
    assert "74.2% of the summed probability 0.660001" in heading
    assert "single" not in run("cuts --sort probability", path) + run("cuts --cutoff 0.01", path)
    assert data("cuts --limit 0", path)["levels"][0]["cuts"] == [*map(list, rare.minimal_cuts())]
    level = data("cuts --sort size --limit 2", path)["levels"][0]
    assert (level["probabilities"], level["sizes"]) == ([1e-6, 0.01], {"1": 1, "2": 66})
    (tmp_path / "cuts.txt").write_text(run("cuts --limit 0", path))
    assert "exactly the 67" in run("verify --claim-cuts", tmp_path / "cuts.txt", path)


def test_a_cutoff_with_a_limit_lists_no_more_than_it_must(tmp_path):
    ar.save(ar.k_out_of_n(15, 30, kind="F").with_probabilities(0.5), path := tmp_path / "t.toml")
    assert run("cuts --cutoff 0 --limit 2", path).startswith("# 155,117,520 minimal cuts")
    assert run("cuts --cutoff 1e-9 --limit 2", path).startswith("# many minimal cuts")


@needs_scram
@pytest.mark.parametrize("name", ["SmallTree", "HIPPS", "BSCU"])
def test_a_mission_time_that_the_report_has_rounded(name, tmp_path):
    tree = SHARE / "input" / name / f"{name}.xml"
    flags = "--probability true --importance true --mission-time 1234.5678 -o".split()
    subprocess.run([SCRAM, *flags, tmp_path / "r.xml", tree], check=True)
    assert run("verify", tree, "--claim-report", tmp_path / "r.xml").startswith("OK")
