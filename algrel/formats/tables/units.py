"""A table of units with their capacities, as the system that delivers their sum."""

from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.cells import capacity_in, number_in
from algrel.formats.tables.layout import Columns, Table, with_named_header
from algrel.formats.tables.lines import Line
from algrel.formats.tables.unit_headings import (
    hours_in,
    is_summary,
    note_summaries,
    other_power,
    unit_heading,
)
from algrel.headings import read_headings
from algrel.limits import check
from algrel.models.composition import component, total
from algrel.probability.chains import Chain, repairable
from algrel.probability.components import read_names
from algrel.probability.rows import read_row
from algrel.systems.system import CoherentSystem
from algrel.text import show


def units_table(lines: list[Line], columns: Columns) -> Table | None:
    """The table, if it has a header with a capacity, and none with the ends of links."""
    named = with_named_header(lines, columns)
    for i, line in enumerate(lines[:20]):
        if named and line is not named.header:
            continue
        usual = named.headings if named else read_headings(line.cells)
        taken = {
            unit_heading(cell, x, set()).role
            for cell, x in zip(line.cells, usual)
            if x.role != "other"
        }
        headings = [unit_heading(cell, x, taken) for cell, x in zip(line.cells, usual)]
        roles = [heading.role for heading in headings]
        if {"source", "target"} <= {*roles}:
            return None
        if (
            "capacity" in roles
            and len(roles) - roles.count("other") > 1
            and not any(map(number_in, line.cells))
        ):
            rows = [x for x in lines[i + 1 :] if x.cells != line.cells and not x.is_comment]
            return Table(headings, line, lines[:i], rows)
    return None


def read_units(path: Path, table: Table) -> CoherentSystem:
    table.check_sense(failure=False)
    capacity, count = table.column("capacity") or 0, table.column("count")
    name, headings = next(iter(table.columns("name")), None), _headings(table)
    summaries = {x.number for x in table.rows if is_summary(next(filter(None, x.cells)))}
    note_summaries(path, summaries)
    rows = [line for line in table.rows if line.number not in summaries]
    if not rows:
        raise InputError("has no units")
    rates = _rate_columns(table)
    if rates and table.probabilities and not _agree(table, rows, rates):
        note(path, "its probabilities are used, and are not exactly what its rates of repair give")
        rates = []
    units = []
    for number, line in enumerate(rows, 1):
        with located(f"line {line.number}"):
            entry: Any = _chain(table, line, rates) if rates else table.entry(line)
            label = f"x{number}" if name is None else str(line.cell(name))
            values = _values(line, capacity)
            for own in _names(label, None if count is None else line.cell(count)):
                units.append(component(own, entry, values=values, kind="G"))
        check("states", 20 * len(units), "room for the units", "")
    read_names([unit.components[0] for unit in units], "unit")
    used = {capacity, count, name, *rates, *table.probabilities}
    if unread := [x for i, x in enumerate(headings) if x and i not in used]:
        hint = "; head one count if it says how many units there are" if count is None else ""
        note(path, f"the columns {show(unread)} are set aside{hint}")
    if power := other_power(headings[capacity]):
        note(path, f"its capacities are in {power}, and demands must be too: nothing is converted")
    for i in table.columns("plain"):
        if all(0 < (number_in(line.cell(i)) or 0) < 0.5 for line in rows):
            note(path, f"{show(headings[i])} is read as availability; for outages, head it FOR")
    return total(units)


def _headings(table: Table) -> list[str]:
    return table.header.cells if table.header else []


def _names(label: str, count: str | None) -> list[str]:
    if not label:
        raise InputError("the unit has no name")
    many = 1 if count is None else number_in(count)
    if many is None or many < 0 or many % 1:
        raise InputError(f"the number of units {show(count)} is not a whole number")
    check("states", 20 * int(many), "room for the units", "")
    return [label] if many == 1 else [f"{label}-{i + 1}" for i in range(int(many))]


def _values(line: Line, column: int) -> list[Fraction]:
    amounts: Any = capacity_in(line.cell(column), None, line.cells)
    values = amounts if isinstance(amounts, list) else [Fraction(0), amounts]
    if min(values) < 0:
        raise InputError(f"the capacity {show(line.cell(column))} is negative")
    return values


def _rate_columns(table: Table) -> list[int]:
    """Those of failure and of repair, if it has both."""
    pair = [
        table.columns(a) or table.columns(b)
        for a, b in (("mttf", "failure rate"), ("mttr", "repair rate"))
    ]
    return [found[0] for found in pair] if all(pair) else []


def _agree(table: Table, rows: list[Line], columns: list[int]) -> bool:
    """Whether each probability is exactly the steady state of its rates."""
    with suppress(InputError):
        pairs = ((_chain(table, line, columns), table.entry(line)) for line in rows)
        return all(read_row(a, 1, False).masses == read_row(b, 1, False).masses for a, b in pairs)
    return False


def _chain(table: Table, line: Line, columns: list[int]) -> Chain:
    """In the unit of time of both columns; or in hours, if they name different ones."""
    headings = [_headings(table)[i] for i in columns]
    lengths = [*map(hours_in, headings)]
    if lengths.count(None) == 1 and {*lengths} != {None, 1}:
        raise InputError(f"both of the columns {show(headings)} must name their unit of time")
    rates = []
    for i, length in zip(columns, lengths):
        role, _, percent = table.headings[i]
        number, is_time = number_in(line.cell(i)), role in ("mttf", "mttr")
        if number is None or (is_time and not number):
            raise InputError(f"the {role} {show(line.cell(i))} must be a positive number")
        number = number / 100 if percent and "%" not in line.cell(i) else number
        rate = 1 / number if is_time else number
        rates.append(rate / length if length and lengths[0] != lengths[1] else rate)
    return repairable(*rates)
