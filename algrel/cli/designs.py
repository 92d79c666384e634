"""The command `optimize`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from algrel import text
from algrel.analysis.design.options import Option, Redundancy
from algrel.analysis.design.result import Design, table_of_designs
from algrel.cli.inputs import pairs_of
from algrel.cli.printer import Printer, for_json, in_full
from algrel.errors import InputError
from algrel.examples.allocation import FYFFE_TABLE
from algrel.formats.asked import Asked
from algrel.formats.designs import optimize, read_option_table, tradeoff
from algrel.formats.tables.layouts.options import resource_name
from algrel.systems.system import CoherentSystem, raw_system


def print_design(
    system: CoherentSystem,
    out: Printer,
    table: str,
    budget: Sequence[str],
    reach: str | None,
    minimize: str | None,
    traded: str | None,
    level: Sequence[str],
    seconds: float,
    no_mixing: bool,
    option_column: Sequence[str],
    option_sheet: str | None,
    option_lines: str | None,
    exact: bool,
) -> None:
    given = pairs_of(budget, "--budget takes RESOURCE=AMOUNT, as in cost=130")
    limits = {resource_name(name): amount for name, amount in given.items()}
    if len(limits) < len(budget):
        raise InputError("--budget names a resource twice")
    minimize, traded = (name and resource_name(name) for name in (minimize, traded))
    if traded and (reach or minimize):
        raise InputError("give --tradeoff or --reach, not both")
    if minimize and not reach:
        raise InputError("--minimize needs --reach, the reliability to reach")
    asked = Asked(
        columns=pairs_of(option_column, "--option-column takes MEANING=COLUMN"),
        sheet=option_sheet,
        lines=option_lines,
        components=raw_system(system).components,
        resources=tuple(filter(None, [minimize, traded, *limits])),
    )
    path = FYFFE_TABLE if table == "example:fyffe" else Path(table)
    choices = read_option_table(path, asked)
    for name, choice in choices.items() if no_mixing else ():
        choices[name] = replace(choice, mixing=False) if isinstance(choice, Redundancy) else choice
    if traded:
        designs = tradeoff(system, choices, traded, limits, _levels(level), seconds)
        out.data["designs"] = [_for_json(design, exact) for design in designs]
        out.line(table_of_designs(designs))
        return
    design = optimize(system, choices, limits, _levels(level), seconds, reach, minimize)
    out.data |= _for_json(design, exact)
    out.line(repr(design))
    if exact:
        out.line(f"reliability = {in_full(design.reliability)}")


def _levels(given: Sequence[str]) -> int | Mapping[int, str] | None:
    usage = "--level takes a number, or several as LEVEL=WEIGHT"
    if len(given) == 1 and given[0].isdecimal():
        return int(given[0])
    weights = pairs_of(given, usage)
    if len(weights) < len(given) or not all(map(str.isdecimal, weights)):
        raise InputError(f"{usage}, not {text.show(' '.join(given))}")
    return {int(level): weight for level, weight in weights.items()} or None


def _for_json(design: Design, exact: bool) -> dict[str, Any]:
    def costs(amounts: Mapping[str, Any]) -> dict[str, Any]:
        return {name: for_json(Fraction(amount)) for name, amount in amounts.items()}

    def described(option: Option) -> dict[str, Any]:
        units = {"units": [unit.name for unit in option.units]} if option.units else {}
        return {"name": option.name, "costs": costs(option.costs)} | units

    chosen: dict[Any, Any] = design.chosen
    figures = {"reliability": design.reliability, "unreliability": design.unreliability}
    found = {key: for_json(value) for key, value in figures.items()}
    found |= {"optimal": design.optimal, "bound": for_json(design.bound)}
    found["costs"] = costs(design.costs)
    found["chosen"] = {text.label(name): described(option) for name, option in chosen.items()}
    return found | ({"exact": {key: in_full(x) for key, x in figures.items()}} if exact else {})
