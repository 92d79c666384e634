"""A table of units with their capacities, as the system that delivers their sum."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.tables.cells import capacity_in, number_in
from algrel.formats.tables.figures import agrees, rough
from algrel.formats.tables.headers import Header, find_header
from algrel.formats.tables.laws import LawColumns
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import Entry, is_summary, leave_footers, leave_summaries
from algrel.formats.tables.reading import Meaning, Reading
from algrel.formats.tables.wording import entry_text
from algrel.headings import (
    Heading,
    has_word,
    hours_in,
    other_power,
    read_heading,
    unit_heading,
    words_of,
)
from algrel.limits import check
from algrel.probability.chains import Chain, repairable
from algrel.probability.components import read_names
from algrel.probability.laws import Timed
from algrel.probability.rows import read_row
from algrel.text import exact_decimal, plural, show

_SHARED_NAMES = {"type", "group", "plant", "bus", "node"}


class Unit(NamedTuple):
    name: str
    capacities: list[Fraction]  # of its states
    entry: Any


def units_meaning(units: list[Unit], summary: str = "") -> Meaning:
    def describe(unit: Unit) -> str:
        capacities = "/".join(map(exact_decimal, unit.capacities))
        return ", ".join(filter(None, [f"{unit.name}: {capacities}", entry_text(unit.entry)]))

    most = exact_decimal(sum((max(unit.capacities) for unit in units), Fraction(0)))
    summary = f"{summary or plural(len(units), 'unit')} with a capacity of {most} in all"
    return Meaning(summary, units, describe, units)


def unit_header(lines: list[Line], asked: Asked) -> Header | None:
    """One with a capacity and something more, but not the ends of links."""

    def understand(texts: list[str], usual: list[Heading]) -> list[Heading] | None:
        found = [*map(unit_heading, texts, usual)]
        taken = {x.role for x, y in zip(found, usual) if y.role != "other"} - {"name"}
        headings = [y if y.role == "other" and x.role in taken else x for x, y in zip(found, usual)]
        roles = [heading.role for heading in headings if heading.role != "other"]
        is_graph = {"source", "target"} <= {*roles}
        return headings if "capacity" in roles and len(roles) > 1 and not is_graph else None

    return find_header(lines, asked, understand)


def read_units(reading: Reading) -> Meaning | None:
    if not (header := unit_header(reading.rows, reading.asked)):
        return None
    reading.options["holds"] = "units"
    header.begin(reading)
    header.check_sense(reading, failure=False)
    capacity, count = header.column("capacity") or 0, header.column("count")
    rates = _rate_columns(header)
    for i in header.probabilities if rates else ():
        header.headings[i] = header.headings[i] if reading.column(i) else Heading("other")
    sums = [line.text(capacity) for line in reading.rows if is_summary(line.filled[0])]
    _leave_margins(reading, [capacity, *(header.probabilities or rates)[:1]], header)
    if count is not None and set(reading.column(count)) != {"1"}:
        _check_capacity_is_of_one(reading, header.text(capacity), reading.column(capacity), sums)
    beside = (
        rates if rates and header.probabilities and not _agree(header, reading.rows, rates) else []
    )
    if beside:
        reading.notes.append(
            "its probabilities are not exactly what its rates give: they are used, but the rates "
            "answer questions about time"
        )
    if (
        rates
        and (lengths := {hours_in(header.text(i)) for i in rates}) - {None, 1}
        and len(lengths) == 1
    ):
        reading.notes.append(
            f"times are in the unit of {show(header.text(rates[0]))}, and not in hours"
        )
    laws = None if rates else LawColumns(header, reading, needed=False)
    name, units = _name_column(header, reading), list[Unit]()
    if count is None:
        whole = [i for i in header.columns("other") if _may_count(reading.column(i))]
        reading.leave_columns(
            whole, "not needed; head one count if it says how many units there are"
        )
    header.use(reading, [name, capacity, count, *rates, *header.probabilities])
    for number, line in enumerate(reading.rows, 1):
        with located(f"line {line.number}"):
            entry = _chain(header, line, rates) if rates and not beside else header.entry(line)
            if not (label := f"x{number}" if name is None else str(line.cell(name))):
                raise InputError("the unit has no name")
            many = 1 if count is None else _count(line.cell(count))
            check("states", 20 * (len(units) + many), "room for the units", "")
            capacities = _capacities(line, capacity)
            if entry is not None and many:
                read_row(entry, len(capacities) - 1, failure=False)
            if len(capacities) == 2:
                with suppress(InputError):  # beside its probability, it may have no rates
                    entry = Timed(_chain(header, line, beside), entry) if beside else entry
                entry = laws.entry(line, entry) if laws else entry
            units += [Unit(label, capacities, entry)] * many
    if name is not None and _SHARED_NAMES.isdisjoint(words_of(header.text(name))):
        read_names(reading.column(name), "unit")
    _note_doubts(reading, header, capacity)
    return units_meaning(_numbered(units))


def _may_count(cells: list[str]) -> bool:
    return "".join(cells).isdecimal() and len(max(cells, key=len)) < 3 and set(cells) != {"1"}


def _check_capacity_is_of_one(
    reading: Reading, heading: str, capacities: list[str], sums: list[str]
) -> None:
    """Beside a number of units, it may be that of them all, as a plain total would suggest."""
    plain = sum(rough(cell) or 0 for cell in capacities)
    signs = has_word(heading, {"installed"}) + any(agrees(cell, plain) for cell in sums)
    doubt = f"{show(heading)} may be for all the units of a row, and not for each"
    if signs > 1 or has_word(heading, {"total"}):
        raise InputError(f"{doubt}: give that of one unit, and head it unit capacity")
    if signs:
        reading.notes.append(f"{doubt}, as it is read")


def _leave_margins(reading: Reading, needed: list[int], header: Header) -> None:
    def is_whole(line: Line) -> bool:
        return all(map(line.text, needed))

    def count(line: Line) -> float:
        return next((rough(line.text(i)) or 0 for i in header.columns("count")), 1)

    def entry(line: Line) -> Entry:
        label = line.text(names[0]) if names and line.text(names[0]) else line.filled[0]
        return Entry(
            line, label, "".join(line.text(needed[0]).split()), is_whole(line), count(line)
        )

    names = header.columns("name")
    entries = [*map(entry, reading.rows)]
    leave_footers(reading, is_whole)
    leave_summaries(reading, entries)
    if not reading.rows:
        raise InputError("has no units")


def _name_column(header: Header, reading: Reading) -> int | None:
    """The first that tells the units apart, if one does. Headings of any table come first."""
    names = sorted(
        header.columns("name"), key=lambda i: read_heading(header.text(i)).role != "name"
    )
    distinct = (i for i in names if len(set(reading.column(i))) == len(reading.rows))
    return next(distinct, names[0] if names else None)


def _numbered(units: list[Unit]) -> list[Unit]:
    """Units that share a name become steam-1, steam-2, ..."""
    uses, seen = Counter(unit.name for unit in units), Counter[str]()
    for i, unit in enumerate(units):
        seen[unit.name] += 1
        if uses[unit.name] > 1:
            units[i] = unit._replace(name=f"{unit.name}-{seen[unit.name]}")
    read_names([unit.name for unit in units], "unit")
    return units


def _count(cell: str) -> int:
    if (many := number_in(cell)) is None or many < 0 or many % 1:
        raise InputError(f"the number of units {show(cell)} is not a whole number")
    return int(many)


def _capacities(line: Line, column: int) -> list[Fraction]:
    amounts: Any = capacity_in(line.cell(column), None, line.cells)
    values = amounts if isinstance(amounts, list) else [Fraction(0), amounts]
    if min(values) < 0:
        raise InputError(f"the capacity {show(line.cell(column))} is negative")
    return values


def _note_doubts(reading: Reading, header: Header, capacity: int) -> None:
    if power := other_power(header.text(capacity)):
        message = f"its capacities are in {power}, and demands must be too: nothing is converted"
        reading.notes.append(message)
    for i in header.columns("plain"):
        if all(0 < (rough(cell) or 0) < 0.5 for cell in reading.column(i)):
            heading = show(header.text(i))
            reading.notes.append(f"{heading} is read as availability; for outages, head it FOR")


def _rate_columns(header: Header) -> list[int]:
    """Those of failure and of repair, if it has both."""
    failure = header.columns("mttf") or header.columns("failure rate")
    repair = header.columns("mttr") or header.columns("repair rate")
    return [failure[0], repair[0]] if failure and repair else []


def _agree(header: Header, rows: list[Line], rates: list[int]) -> bool:
    """Whether each probability is exactly the steady state of its rates."""
    with suppress(InputError):
        pairs = ((_chain(header, line, rates), header.entry(line)) for line in rows)
        return all(read_row(a, 1, False).masses == read_row(b, 1, False).masses for a, b in pairs)
    return False


def _chain(header: Header, line: Line, columns: list[int]) -> Chain:
    """In the unit of time of both columns; or in hours, if they name different ones."""
    texts = [*map(header.text, columns)]
    lengths = [*map(hours_in, texts)]
    if lengths.count(None) == 1 and {*lengths} != {None, 1}:
        raise InputError(f"both of the columns {show(texts)} must name their unit of time")
    rates = []
    for i, length in zip(columns, lengths):
        role, _, percent = header.headings[i]
        number, is_time = number_in(line.cell(i)), role in ("mttf", "mttr")
        if number is None or (is_time and not number):
            raise InputError(f"the {role} {show(line.cell(i))} must be a positive number")
        number = number / 100 if percent and "%" not in line.cell(i) else number
        rate = 1 / number if is_time else number
        rates.append(rate / length if length and lengths[0] != lengths[1] else rate)
    if lengths.count(None) == 1 and rates[0] > rates[1]:
        raise InputError(
            f"it would be down most of the time: name the units of time in {show(texts)}"
        )
    return repairable(*rates)
