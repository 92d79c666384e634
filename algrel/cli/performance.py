"""The commands `adequacy` and `availability`."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from algrel import examples
from algrel.analysis.demand import adequacy_of, read_demands, supply_of
from algrel.analysis.time import repair
from algrel.cli.printer import Printer, for_json, in_full, readable
from algrel.cli.results import level_asked, table_for
from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.demands import read_demand_table
from algrel.formats.expressions import parse_value
from algrel.notes import warn
from algrel.probability.values import Value, parse_number
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import listing, show


def _demand(given: str, asked: Asked) -> object:
    if given == "example:rts79":
        return examples.rts79_load()
    if parse_number(given) is not None:
        return given
    if given[:1].isdecimal() and not Path(given).suffix[1:].isalpha():
        raise InputError(f"--demand takes a plain number or a file, not {show(given)}")
    return read_demand_table(Path(given), asked)


def _print(out: Printer, found: dict[str, Value], exact: bool, words: dict[str, str]) -> None:
    out.data |= {key: for_json(value) for key, value in found.items()}
    if exact:
        out.data["exact"] = {key: in_full(value) for key, value in found.items()}
    names = {key: words.get(key, key.replace("_", " ")) for key in found}
    out.table([[names[key], readable(value)] for key, value in found.items()], header=False, left=2)
    for key, value in found.items() if exact else ():
        out.line(f"{names[key]} = {in_full(value)}")


def adequacy(
    system: CoherentSystem,
    out: Printer,
    demand: str | None,
    demand_column: str | None,
    demand_sheet: str | None,
    demand_weights: str | None,
    demand_lines: str | None,
    exact: bool,
) -> None:
    named = {"demand": demand_column, "weight": demand_weights}
    columns = {meaning: x for meaning, x in named.items() if x is not None}
    asked = Asked(columns=columns, sheet=demand_sheet, lines=demand_lines)
    demands = None if demand is None else read_demands(_demand(demand, asked))
    supply = supply_of(system, table_for(raw_system(system), exact))
    found, words = {"expected_performance": supply.mean(supply.amounts)}, {}
    if demands:
        result: Any = adequacy_of(supply, demands)
        found |= {"loss_probability": result.loss_probability, "shortfall": result.shortfall}
        out.data["periods"] = periods = result.periods
        if periods > 1:
            found["periods_lost"] = result.loss_probability * periods
            found["total_shortfall"] = result.shortfall * periods
            words["periods_lost"] = f"periods with a loss, of {periods:,}"
            words["total_shortfall"] = "shortfall in all of them"
    _print(out, found, exact, words)


def availability(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    demand: str | None,
    time: str | None,
    exact: bool,
) -> None:
    raw = raw_system(system)
    level = level_asked(system, level, demand)
    if (amount := Fraction(raw.model.performances[level])) != level:
        out.data["performance"] = for_json(amount)
        out.line(f"Level {level}: a performance of {readable(amount)} or more")
    fixed = [show(name) for name in raw.rows if name not in raw.laws]
    if fixed and raw.laws:
        warn(f"these have no rates, and never change: {listing(fixed)}")
    t = None if time is None else parse_value(time)
    table = repair.table_at(raw, None, t)
    found = {
        "availability": repair.availability(system, None, t, level),
        "unavailability": system.unreliability(table, level),
    }
    if t is None:
        long_run = repair.LongRun(system, table, level)
        found["failure_frequency"] = long_run.frequency()
        for key, side in (("mean_up_time", "paths"), ("mean_down_time", "cuts")):
            with suppress(InputError):  # it is never up, or never down
                found[key] = long_run.mean_time(side)
    _print(out, found, exact and not isinstance(found["availability"], float), {})
