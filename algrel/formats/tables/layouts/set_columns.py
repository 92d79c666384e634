"""Sets under a header. They are held to their numbers and their orders."""

import re
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.layouts.set_headers import is_no_event
from algrel.formats.tables.layouts.set_margins import leave_remarks
from algrel.formats.tables.layouts.set_names import (
    Members,
    as_names,
    check_no_groups,
    check_no_stray_numbers,
    is_joined,
    is_label,
    is_wordy,
    split_cells,
)
from algrel.formats.tables.layouts.set_roles import NUMERIC, aligned, is_astray, roles_under
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import (
    Entry,
    adds_up,
    is_prose,
    is_summary,
    leave_footers,
    leave_summaries,
)
from algrel.formats.tables.reading import Reading, RefutedError
from algrel.headings import has_word
from algrel.text import show

_PROBABILITY = re.compile(r"(?i)(.*(prob|unavail)[^%]*|[pq])")


class Row(NamedTuple):
    line: Line
    events: list[str]
    cells: list[str]  # one under each heading, however many events there are
    number: str
    figure: str


def headed_sets(reading: Reading, header: Line) -> list[Members]:
    reading.header = header = aligned(header, reading.rows)
    roles = roles_under(header, reading)
    numbers = reading.column(roles.index("number"))[:50] if "number" in roles else []
    are_numbered = 2 * sum(map(is_label, numbers)) >= len(numbers) > 0
    rows = _rows(reading, roles, are_numbered)
    _leave_other_columns(reading, header, roles, are_numbered)
    printed = [
        i for i, text in enumerate(header.cells[: len(roles)]) if _PROBABILITY.fullmatch(text)
    ]
    groups = _gathered(reading, rows, "number" in roles)
    cells = [
        Members(first.line.number, events, first.cells[printed[0]] if printed else "")
        for first, events in groups
    ]
    sets = as_names(reading, split_cells(reading, cells))
    _check_is_no_matrix(header, rows, roles, sets)
    if not any(row.number or row.figure for row in rows):
        check_no_groups(sets)
    if all(len(row.line.cells) > len(roles) for row in rows):
        check_no_stray_numbers(reading, sets)
    if "size" in roles:
        _check_orders(sets, {row.line.number: row.cells[roles.index("size")] for row in rows})
    _check_nothing_is_astray(reading, rows, roles, {name for x in sets for name in x.names})
    return sets


def _row(line: Line, roles: list[str]) -> Row:
    """A line that is longer than the header has more events, after which come its numbers."""
    extra, last = len(line.cells) - len(roles), len(roles) - roles[::-1].index("event")
    cells, more = line.cells + [""] * -extra if extra < 0 else line.cells, []
    if extra > 0:
        cells, more = cells[:last] + cells[last + extra :], cells[last : last + extra]
        if not all(map(is_figure, cells[last:])) or more[0] == "0":
            raise InputError(f"line {line.number}: it has more cells than the header has")
    events = [cell for role, cell in zip(roles, cells) if role == "event"] + more
    number, figure = (cells[roles.index(x)] if x in roles else "" for x in ("number", "figure"))
    return Row(line, [*filter(None, events)], cells, number, figure)


def _rows(reading: Reading, roles: list[str], are_numbered: bool) -> list[Row]:
    """Without footers and summaries. Among numbered sets, those have no number."""

    def is_whole(line: Line) -> bool:
        has_events = any(line.text(i) for i, role in enumerate(roles) if role == "event")
        is_odd = are_numbered and is_wordy(line.text(roles.index("number")))
        return (has_events or len(line.cells) > len(roles)) and not is_odd

    def entry(row: Row) -> Entry:
        if not (whole := is_whole(row.line)):
            label = next(filter(is_wordy, row.line.cells), "")
        else:
            label = "" if are_numbered or len(row.events) != 1 else row.events[0]
        lacks_order = "size" in roles and not row.cells[roles.index("size")] and is_summary(label)
        return Entry(
            row.line, "" if is_joined(label) else label, row.figure, whole and not lacks_order
        )

    leave_footers(reading, is_whole)
    if not any(reading.column(i) for i in range(roles.index("event"))):
        leave_remarks(reading)
    rows = [_row(line, roles) for line in reading.rows]
    entries = [*map(entry, rows)]
    for i in {0, len(rows) - 1} if len(rows) > 1 else ():
        line, others = rows[i].line, entries[:i] + entries[i + 1 :]
        speaks_of_sets = any(is_no_event(x) and is_prose(x) for x in rows[i].events)
        is_total = not entries[i].is_whole and ("100%" in line.cells or adds_up(entries[i], others))
        if speaks_of_sets or is_total:
            reading.presume([line], "a summary of the sets")
        elif rows[i].events and not entries[i].is_whole:
            reading.doubt([line], "no set, since it has no number as the others do")
    leave_summaries(reading, entries, unnamed=not are_numbered)
    left = reading.left_lines
    return [row for row in rows if row.line.number not in left]


def _leave_other_columns(
    reading: Reading, header: Line, roles: list[str], are_numbered: bool
) -> None:
    if "number" in roles and not are_numbered:
        reading.leave_columns([roles.index("number")], "labels of the sets, and not their events")
    others = [i for i, role in enumerate(roles) if role == "comment"]
    for i in (i for i, x in enumerate(roles) if x != "event" and has_word(header.text(i), {"top"})):
        if len(tops := sorted({*filter(is_wordy, reading.column(i))})) > 1:
            raise InputError(f"it has the top events {show(tops)}: choose the `lines` of one")
    reading.leave_columns(others, "not events")


def _gathered(reading: Reading, rows: list[Row], has_numbers: bool) -> list[tuple[Row, list[str]]]:
    """With one event to a line, a set goes on until a new number or figure marks the next."""
    marks = [x.number if has_numbers else x.figure and f"line {x.line.number}" for x in rows]
    is_wide, filled = any(len(row.events) > 1 for row in rows), [x for x in rows if x.events]
    unmarked = [row for row, mark in zip(rows, marks) if row.events and not mark]
    if is_wide and has_numbers and unmarked and any(marks):
        raise _goes_on(unmarked[0])
    if is_wide or not any(marks):
        marks = [f"line {row.line.number}" for row in rows]
    groups: dict[str, tuple[Row, list[str]]] = {}
    current = ""
    for row, mark in zip(rows, marks):
        current = mark or current
        groups.setdefault(current, (row, []))[1].extend(row.events)
    empty = [row for row, events in groups.values() if not events]
    for row in empty:
        if row.number and (rough(row.figure) or is_wordy(row.number)):
            raise InputError(f"line {row.line.number}: its set has no event")
    reading.leave([row.line for row in empty], "it has no event")
    if len(groups) - len(empty) < len(filled):
        if joined := [row for row in filled if re.search("[*,;]", row.events[0])]:
            raise _goes_on(joined[0])
        reading.notes.append("lines with the same number, or with none, are read as one set")
    return [group for group in groups.values() if group[1]]


def _goes_on(row: Row) -> InputError:
    return InputError(
        f"line {row.line.number}: some lines have several events, and some lack a number of their "
        "own, as if they went on with the set above: put each set on one line, and number it"
    )


def _check_is_no_matrix(
    header: Line, rows: list[Row], roles: list[str], sets: list[Members]
) -> None:
    """Its events would be named like headings."""
    bits, others = {"0", "1"}, [i for i, role in enumerate(roles) if role != "event"]
    if all(bits.issuperset(x.names) for x in sets) and any(
        all(row.cells[i] in bits for row in rows) for i in others
    ):
        problem = "it may head a matrix, or sets of the events 0 and 1: rename its columns"
        raise InputError(f"line {header.number}: {problem}")


def _check_orders(sets: list[Members], orders: dict[int, str]) -> None:
    for line, names, _ in sets:
        if rough(orders[line]) not in (None, len(set(names))):
            order = show(orders[line])
            raise RefutedError(f"line {line}: the order is {order}, but it has {show(names)}")


def _check_nothing_is_astray(
    reading: Reading, rows: list[Row], roles: list[str], names: set[str]
) -> None:
    """A word among figures, or a label that is an event elsewhere, is in the wrong column."""
    for i, role in enumerate(roles):
        cells = {row.cells[i]: row.line.number for row in rows} if role != "event" else {}
        words = {cell for cell in cells if cell[:1].isalpha() and is_wordy(cell)}
        reading.suspects |= words
        is_mixed = role != "number" and any(map(is_figure, cells))
        for cell, line in cells.items() if role in NUMERIC else ():
            is_event = cell in words and (is_mixed or cell in names)
            if is_event or (is_figure(cell) and is_astray(cell, role)):
                heading = show(reading.header and reading.header.text(i))
                raise InputError(f"line {line}: {show(cell)} does not belong under {heading}")
