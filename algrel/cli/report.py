"""The layout of `algrel report`."""

from fractions import Fraction
from typing import Any

from algrel import text
from algrel.analysis.enclosure import in_words
from algrel.analysis.polynomial import written
from algrel.cli.printer import Printer, count_for_json, enclosure_for_json, for_json, readable
from algrel.cli.results import levels_of
from algrel.display.report import Report, report
from algrel.errors import LimitError
from algrel.models.connectivity import Network
from algrel.models.flows import Flow
from algrel.systems.printing import summary
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST_LEVELS = 8
_MOST_DIGITS = 300


def print_report(system: CoherentSystem, out: Printer, level: int | None) -> None:
    raw = raw_system(system)
    levels = levels_of(raw, level)
    reports = [report(raw, j) for j in levels[: None if out.as_json else _MOST_LEVELS]]
    out.data = {"components": len(raw.names), "levels": [*map(_data, reports)]}
    out.line(summary(raw) + _terminals(raw))
    for found in reports:
        if len(raw.levels) > 1:
            amount = Fraction(raw.model.performances[found.level])
            physical = f", performance {readable(amount)}" if amount != found.level else ""
            out.line(f"\nLevel {found.level}{physical}")
        out.table(_facts(raw, found), header=False, left=2)
        if found.counts:
            out.line()
            out.table(_sides(found))
        for part, error in found.left_out.items():
            out.line(f"Left out: {part} ({_why(error)})")
    if len(reports) < len(levels):
        out.line(f"\nLeft out: levels {_MOST_LEVELS + 1} to {levels[-1]}; choose one with --level")
        out.line("`algrel adequacy` gives the expected performance, and the loss against a demand.")


def _why(error: LimitError) -> str:
    if error.budget in ("width", "nodes"):
        return error.reason
    return f"past {error.limit:,} {error.budget}; see --max-{error.budget.replace('_', '-')}"


def _terminals(system: RawSystem) -> str:
    model = system.model
    if not isinstance(model, Network | Flow):
        return ""
    targets = [model.target] if isinstance(model, Flow) else model.targets
    names = [text.label(model.nodes[v]) for v in targets if v != model.source or len(targets) == 1]
    ends = f"from {text.label(model.nodes[model.source])} to {text.listing(names, most=4)}"
    return f"\nNetwork of {text.plural(len(model.nodes), 'node')}, {ends}"


def _facts(system: RawSystem, found: Report) -> list[list[str]]:
    names = [*map(text.label, system.names[:6])]
    rows = [["components", text.listing(names, len(system.names), most=6) or "none"]]
    if found.reliability is not None:
        good = found.reliability if found.exact is None else found.exact
        bad = found.unreliability if found.exact is None else 1 - found.exact
        rows += [
            [name, text.shorten(readable(value), 600)]
            for name, value in (("reliability", good), ("unreliability", bad))
        ]
    elif found.enclosures:
        rows += [[quantity, in_words(x).lstrip("= ")] for quantity, x in found.enclosures.items()]
        rows.append(
            ["", "too large to solve, so these are proved bounds: see `reliability --digits`"]
        )
    elif not system.rows:
        rows.append(["reliability", "the model has no probabilities: give them with -p"])
    if found.exact is not None:
        fraction = text.fraction(found.exact)
        long = f"{len(fraction) - 1:,} digits: see `algrel reliability --exact`"
        rows.append(["as a fraction", fraction if len(fraction) <= _MOST_DIGITS else long])
    if found.polynomial is not None:
        coefficients = found.polynomial.coefficients
        shown = written(coefficients, "p", latex=False, most=40)
        shown = shown if len(shown) <= 700 else written(coefficients, "p", latex=False, most=5)
        rows.append(["identical components", "R(p) = " + text.shorten(shown, 700)])
        if system.failure:
            rows.append(["", "where p is the probability that a component works"])
    return rows


def _sides(found: Report) -> list[list[str]]:
    def row(title: str, cells: dict[str, str]) -> list[str]:
        return [title, *(cells.get(side, "-") for side in ("paths", "cuts"))]

    counts = found.counts.items()
    rows = [
        ["", "paths", "cuts"],
        row("minimal", {side: text.count(n) for side, n in counts}),
        row(
            "summands, Mayer-Vietoris", {side: text.count(n) for side, n in found.summands.items()}
        ),
        row(
            "summands, inclusion-exclusion",
            {
                side: text.count(2**n - 1)
                if n < 30
                else f"2^{n} - 1"
                if n < 10**9
                else f"2^({text.count(n)})"
                for side, n in counts
            },
        ),
    ]
    for order in range(max(map(len, found.bounds.values()), default=0)):
        chosen = {side: b[order] for side, b in found.bounds.items() if order < len(b)}
        cells = {
            side: f"R {'<=' if b.kind == 'upper' else '>='} {readable(b.value, b.kind)}"
            for side, b in chosen.items()
        }
        rows.append(row(f"bound of order {order + 1}", cells))
    return rows


def _data(found: Report) -> dict[str, Any]:
    data: dict[str, Any] = {"level": found.level}
    if found.reliability is not None:
        data |= {
            "reliability": for_json(found.reliability),
            "unreliability": for_json(found.unreliability),
        }
    if found.enclosures:
        data["enclosure"] = {name: enclosure_for_json(x) for name, x in found.enclosures.items()}
    if found.exact is not None:
        data["exact"] = text.fraction(found.exact)
    if found.polynomial is not None:
        data["polynomial"] = [*map(text.fraction, found.polynomial.coefficients)]
    data |= {f"minimal_{side}": count_for_json(n) for side, n in found.counts.items()}
    data["summands"] = {side: count_for_json(n) for side, n in found.summands.items()}
    data["bounds"] = {
        side: [{"order": b.order, "kind": b.kind, "value": for_json(b.value)} for b in bounds]
        for side, bounds in found.bounds.items()
    }
    return data | {"left_out": {part: error.reason for part, error in found.left_out.items()}}
