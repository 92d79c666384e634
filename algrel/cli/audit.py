"""`algrel verify --claim-report`: every figure of a report, in one table."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from algrel import text
from algrel.analysis.audit import Audit, Finding
from algrel.analysis.claims import read_tolerance
from algrel.cli.inputs import read_model
from algrel.cli.printer import Printer
from algrel.errors import AlgrelWarning, InputError
from algrel.formats.fault_trees.psa_report import Report, Section
from algrel.formats.loading import OPEN_PSA
from algrel.systems.system import CoherentSystem, raw_system

_MOST_SHOWN, _MOST_IN_JSON = 3, 1000  # wrong figures of one kind


def print_audit(
    model: str, options: Mapping[str, Any], out: Printer, path: str, tolerance: str | None
) -> bool:
    report, allowed = Report(Path(path)), read_tolerance(tolerance)
    sections = [x for x in report.sections if options["top"] in (None, x.top)]
    sections = [x for x in sections if options["phase"] in (None, x.phase)]
    if not sections:
        raise InputError(f"{text.printable(path)} has no result for that --top or --phase")
    if len(sections) > 1 and Path(model).suffix.lower() not in (*OPEN_PSA, ".dft"):
        raise InputError(
            f"{text.printable(path)} has several top gates, and the model is one system"
        )
    rows, results = [["figure", "report", "algrel", "verdict"]], []
    total = wrong = 0
    for section in sections:
        system = _system(model, options, report, section)
        reported = report.reported(section, system.components)
        doubt = 0.0
        if (
            options["mission_time"] is None
            and (later := report.latest_time)
            and system.probabilities
        ):
            doubt = _apart(system, _system(model, options, report, section, later))
        kinds: dict[str, list[Finding]] = {}
        for finding in Audit(system, reported, allowed, doubt).findings():
            kinds.setdefault(finding.figure, []).append(finding)
            total, wrong = total + 1, wrong + (not finding.ok)
        title = section.top + (f", phase {section.phase}" if section.phase else "")
        rows += [[f"gate {text.printable(title)}", "", "", ""]] if len(sections) > 1 else []
        rows += [row for findings in kinds.values() for row in _rows(findings)]
        result = {
            "top": section.top,
            "phase": section.phase,
            "approximation": reported.approximation,
        }
        results.append(result | {"figures": [*map(_data, kinds.values())]})
    out.data = {"ok": not wrong, "count": total, "wrong": wrong, "results": results}
    out.data["not_judged"] = report.not_judged
    figures = text.plural(total, "figure")
    out.line(f"FAILED: {wrong:,} of {figures} wrong" if wrong else f"OK: {figures}, all right")
    out.table(rows, left=4)
    if report.not_judged:
        out.line(f"Not judged: {text.listing(report.not_judged)}")
    return not wrong


def _system(
    model: str,
    options: Mapping[str, Any],
    report: Report,
    section: Section,
    time: str | None = None,
) -> CoherentSystem:
    """The model under the report's settings. The command's own flags win."""
    given, suffix = dict(options), Path(model).suffix.lower()
    if suffix in OPEN_PSA:
        given |= {"top": section.top, "phase": section.phase}
        given["no_common_causes"] = options["no_common_causes"] or not report.common_causes
    if suffix in (*OPEN_PSA, ".dft") and options["mission_time"] is None:
        given["mission_time"] = time or report.mission_time
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no probability depends", AlgrelWarning)
        return read_model(model, **given)


def _apart(first: CoherentSystem, second: CoherentSystem) -> float:
    """The greatest relative difference between the probabilities of their events."""
    pairs = zip(*(raw_system(system).rows.values() for system in (first, second)))
    return max(
        (abs(float(b.tails[1] / a.tails[1] - 1)) for a, b in pairs if a != b and a.tails[1]),
        default=0,
    )


def _rows(findings: list[Finding]) -> list[list[str]]:
    """A figure that is alone of its kind; or else a count, and the first wrong ones."""

    def row(heading: str, finding: Finding) -> list[str]:
        verdict = "; ".join(filter(None, ["right" if finding.ok else "WRONG", finding.remark]))
        cells = [heading, finding.claimed, finding.value]
        return [*(text.shorten(text.printable(cell), 40) for cell in cells), verdict]

    if not findings[0].of:
        return [row(findings[0].figure, findings[0])]
    wrong = [finding for finding in findings if not finding.ok]
    verdict = f"{len(wrong):,} of {len(findings):,} WRONG" if wrong else f"{len(findings):,} right"
    return [
        [findings[0].figure, "", "", verdict],
        *(row(f"  {x.of}", x) for x in wrong[:_MOST_SHOWN]),
    ]


def _data(findings: list[Finding]) -> dict[str, Any]:
    wrong = [finding for finding in findings if not finding.ok]
    details = wrong[:_MOST_IN_JSON] if findings[0].of else findings
    return {
        "figure": findings[0].figure,
        "ok": not wrong,
        "count": len(findings),
        "wrong": len(wrong),
        "details": [finding._asdict() for finding in details],
    }
