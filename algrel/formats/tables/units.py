"""A table of units with their capacities, as the system that delivers their sum."""

from fractions import Fraction
from pathlib import Path
from typing import Any

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.cells import capacity_in, number_in
from algrel.formats.tables.layout import Columns, Table, with_named_header
from algrel.formats.tables.lines import Line
from algrel.headings import Heading, in_percent, read_headings, words_of
from algrel.limits import check
from algrel.models.composition import component, total
from algrel.probability.chains import Chain, repairable
from algrel.probability.components import read_names
from algrel.systems.system import CoherentSystem
from algrel.text import show

_MEASURES = {"mw", "kw", "gw", "mva", "h", "hr", "hrs", "hours", "per", "hour", "year", "yr", "in"}
_ROLES = {
    "capacity": (
        "",
        "size",
        "unit size",
        "rating",
        "pmax",
        "p max",
        "unit capacity",
        "rated capacity",
        "installed capacity",
    ),
    "failing": ("for", "efor", "efor d", "forced outage rate", "outage rate"),
    "name": ("generator", "plant", "unit name", "unit type", "unit group", "type"),
    "count": ("count", "units", "number of units", "no of units", "quantity", "qty"),
    "mttf": ("mttf", "mean time to failure"),
    "mttr": ("mttr", "mean time to repair"),
    "failure rate": ("failure rate", "lambda", "\u03bb"),
    "repair rate": ("repair rate", "mu", "\u03bc"),
}
_ROLE_OF = {words: role for role, each in _ROLES.items() for words in each}


def _own_heading(cell: str, usual: Heading, taken: set[str]) -> Heading:
    words = words_of(cell)
    core = " ".join(word for word in words if word not in _MEASURES)
    if usual.role != "other" or not words or (not core and not words[0].endswith("w")):
        return usual
    role = _ROLE_OF.get(core, "other")
    return usual if role in taken else Heading(role, percent=in_percent(cell))


def units_table(lines: list[Line], columns: Columns) -> Table | None:
    """The table, if it has a header with a capacity, and none with the ends of links."""
    named = with_named_header(lines, columns)
    for i, line in enumerate(lines[:20]):
        if named and line is not named.header:
            continue
        usual = named.headings if named else read_headings(line.cells)
        taken = {heading.role for heading in usual}
        headings = [_own_heading(cell, x, taken) for cell, x in zip(line.cells, usual)]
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
    name = next(iter(table.columns("name")), None)
    rates = _rate_columns(table)
    if rates and table.probabilities:
        note(
            path, "it has probabilities, so its times or rates of failure and repair are set aside"
        )
        rates = []
    units = []
    for number, line in enumerate(table.rows, 1):
        label = f"x{number}" if name is None else str(line.cell(name))
        if label.casefold() in ("total", "sum"):
            note(path, f"line {line.number} is set aside as a total")
            continue
        with located(f"line {line.number}"):
            entry: Any = _chain(table, line, rates) if rates else table.entry(line)
            values = _values(line, capacity)
            for own in _names(label, None if count is None else line.cell(count)):
                units.append(component(own, entry, values=values, kind="G"))
        check("states", 20 * len(units), "room for the units", "")
    if not units:
        raise InputError("has no units")
    read_names([unit.components[0] for unit in units], "unit")
    used = {capacity, count, name, *rates, *table.probabilities}
    if unread := [
        x for i, x in enumerate(table.header.cells if table.header else []) if x and i not in used
    ]:
        note(path, f"the columns {show(unread)} are set aside")
    return total(units)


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
    if not all(pair) or not table.header:
        return []
    cells = [table.header.cells[found[0]] for found in pair]
    yearly = [bool({"year", "yr"} & set(words_of(cell))) for cell in cells]
    if yearly[0] != yearly[1] and not table.probabilities:
        raise InputError(f"the columns {show(cells)} must have the same unit of time")
    return [found[0] for found in pair]


def _chain(table: Table, line: Line, columns: list[int]) -> Chain:
    rates = []
    for i in columns:
        number, is_time = number_in(line.cell(i)), table.headings[i].role in ("mttf", "mttr")
        if number is None or (is_time and not number):
            raise InputError(
                f"the {table.headings[i].role} {show(line.cell(i))} must be a positive number"
            )
        rates.append(1 / number if is_time else number)
    return repairable(*rates)
