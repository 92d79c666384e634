"""`algrel reliability`: exact values with their routes, those of the named parts, and bounds."""

from fractions import Fraction
from functools import partial
from itertools import groupby
from typing import Any

from algrel import text
from algrel.analysis.enclosure import enclosures, in_words
from algrel.analysis.levels import Level, each_level
from algrel.attempts import outcome
from algrel.cli.printer import Printer, enclosure_for_json, for_json, in_full, readable
from algrel.cli.results import exact_for_json, levels_of, table_for, without_second_column
from algrel.cli.statuses import PAST_A_LIMIT
from algrel.errors import LimitError
from algrel.formats.losses import lost_gates
from algrel.limits import time_left, within
from algrel.notes import warn
from algrel.probability.values import Kind
from algrel.systems.parts import parts_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system


def reliability(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    exact: bool,
    method: str,
    verbose: bool,
    parts: bool,
) -> int:
    raw = raw_system(system)
    table = table_for(raw, exact)
    levels = each_level(raw, table, levels_of(raw, level), method)
    out.data["levels"] = _for_json(raw, levels, exact, verbose)
    rows = [["level", "performance", "reliability", "unreliability"]]
    for j, good, bad, _ in levels:
        amount = Fraction(raw.model.performances[j])
        rows.append([str(j), readable(amount), readable(good), readable(bad)])
    if table.kind == Kind.SYMPY:
        for row in rows[1:]:
            out.line(f"R{row[0]} = {row[-2]}\nU{row[0]} = {row[-1]}")
    else:
        out.table(rows if _is_physical(raw) else without_second_column(rows), left=0)
        for x in levels if exact else ():
            out.line(f"R{x.level} = {in_full(x.reliability)}")
    if verbose:
        _print_routes(levels, out)
    return _print_parts(raw, out, exact, method, verbose) if parts else 0


def _is_physical(system: RawSystem) -> bool:
    return tuple(system.model.performances) != (0, *system.levels)


def _for_json(
    system: RawSystem, levels: list[Level], exact: bool, verbose: bool
) -> list[dict[str, Any]]:
    physical, entries = _is_physical(system), []
    for j, good, bad, answer in levels:
        entry = {"level": j, "reliability": for_json(good), "unreliability": for_json(bad)}
        if physical:
            entry["performance"] = for_json(Fraction(system.model.performances[j]))
        if verbose:
            entry["route"] = answer.route
            entry["refused"] = {name: error.reason for name, error in answer.refused.items()}
        entries.append(entry | exact_for_json(good, exact))
    return entries


def _route(found: Level) -> str:
    how = "in floats" if isinstance(found.reliability, float) else "exactly"
    refused = [f"; {name} was refused, {x.reason}" for name, x in found.answer.refused.items()]
    return f"{found.answer.route}, {how}{''.join(refused)}"


def _print_routes(levels: list[Level], out: Printer) -> None:
    """Neighbouring levels that took the same route share a line."""
    runs = [(route, [x.level for x in run]) for route, run in groupby(levels, _route)]
    for route, run in runs:
        which = f"level {run[0]}" if len(run) == 1 else f"levels {run[0]} to {run[-1]}"
        out.line(f"route: {route}" if len(runs) == 1 else f"route of {which}: {route}")


def _print_parts(system: RawSystem, out: Printer, exact: bool, method: str, verbose: bool) -> int:
    """A part that is refused does not hide the others, but it sets the status."""
    parts, labels, status = parts_of(system), system.words.labels, 0
    if system.words.lost:
        warn(lost_gates(system))
    if not parts:
        warn("the model has no named gates or blocks")
    rows = [["part", "level", "performance", "reliability", "unreliability", "route", "label"]]
    has_levels = any(len(part.levels) > 1 for part in parts.values())
    out.data["parts"] = []
    for name, part in parts.items():
        entry: dict[str, Any] = {"name": name, "label": labels.get(name)}
        shown, label = text.printable(name), text.printable(labels.get(name, ""))
        levels = outcome(partial(each_level, part, table_for(part, exact), part.levels, method))
        if isinstance(levels, LimitError):
            warn(f"the part {text.show(name)} was refused: {levels}")
            out.data["parts"].append(entry | {"error": str(levels)})
            rows.append([shown, "", "", "refused", "refused", "", label])
            status = PAST_A_LIMIT
            continue
        out.data["parts"].append(entry | {"levels": _for_json(part, levels, exact, verbose)})
        written, physical = in_full if exact else readable, _is_physical(part)
        for x in levels:
            level = str(x.level) if has_levels else ""
            amount = readable(Fraction(part.model.performances[x.level])) if physical else ""
            values = written(x.reliability), written(x.unreliability)
            rows.append([shown, level, amount, *values, _route(x) if verbose else "", label])
    if parts:
        filled = [column for column in zip(*rows) if any(column[1:])]
        out.line()
        out.table([*zip(*filled)], left=len(filled))
    return status


def enclosed(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    exact: bool,
    verbose: bool,
    digits: int,
    seconds: float,
) -> None:
    raw = raw_system(system)
    table, levels = table_for(raw, exact=True), levels_of(raw, level)
    out.data["levels"] = []
    with within(seconds):
        for done, j in enumerate(levels):
            found = enclosures(raw, table, j, digits, time_left() / (len(levels) - done))
            data = {quantity: enclosure_for_json(x) for quantity, x in found.items()}
            for quantity, enclosure in found.items():
                heading = f"level {j}: {quantity}" if len(raw.levels) > 1 else quantity
                out.line(f"{heading} {in_words(enclosure)}")
                if exact:
                    data[quantity]["fractions"] = [
                        in_full(enclosure.lower),
                        in_full(enclosure.upper),
                    ]
                    form = "  = {}" if enclosure.lower == enclosure.upper else "  from {} to {}"
                    out.line(form.format(*data[quantity]["fractions"]))
            out.data["levels"].append({"level": j, "enclosure": data})
            if min(x.digits for x in found.values()) < digits:
                message = f"level {j} has fewer than {digits} digits: more --seconds may give them"
                warn(message)
    if verbose:
        out.data["route"] = "enclosure"
        out.line("route: enclosure")
