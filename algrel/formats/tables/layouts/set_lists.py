"""Sets with no header above their columns. Events are told from numbers by their values."""

import re
from collections import Counter

from algrel.errors import InputError
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.layouts.set_margins import leave_remarks
from algrel.formats.tables.layouts.set_names import (
    Members,
    as_names,
    check_no_groups,
    check_no_stray_numbers,
    is_fraction,
    is_label,
    is_probability,
    split_cells,
    unclear_number,
)
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import Entry, is_prose, is_summary, leave_summaries
from algrel.formats.tables.reading import Reading
from algrel.formats.tables.spellings import whole_spelling
from algrel.text import listing, show

_OPENS_A_SET = re.compile(r"(?i)((min\w* )?(cut|path) ?set|mcs|mps)[ #]+[0-9]+[:.)]?")
_FACTOR = re.compile(r"[0-9]+ ?([*&]|[,;] )")  # a number that is joined to a name is an event
_LABEL_AND_FIGURE = re.compile(r"([^\W\d][\w .()-]*?:?)[\s=]+([0-9.]\S*)( [0-9.]\S*)*")


def listed_sets(reading: Reading) -> list[Members]:
    _leave_summaries(reading)
    leave_remarks(reading, titles_too=not reading.header)
    reading.rest = "events, and any numbers of their set"
    openings = [
        x for x in reading.rows if _OPENS_A_SET.fullmatch(x.cells[0]) and len(x.filled) == 1
    ]
    reading.leave(openings, "it opens a set", quiet=True)
    rows = split_cells(reading, [Members(line.number, line.cells) for line in reading.rows])
    if openings:
        return as_names(reading, _gathered(rows, openings))
    rows = _without_probabilities(reading, rows)
    check_no_groups(rows)
    firsts = [row.names[0] for row in rows]
    if len(rows) > 1 and all(re.fullmatch(f"[CKP]{i}", x) for i, x in enumerate(firsts, 1)):
        advice = "are read as events; if they are labels, head them No"
        reading.notes.append(f"{listing(firsts, most=3)} {advice}")
    is_factor = any(_FACTOR.match(cell) for line in reading.rows[:200] for cell in line.cells)
    if are_numbered := not is_factor and _has_row_numbers(rows):
        is_stray = len(rows) == 1 and is_figure(firsts[0]) and firsts != ["1"]
        if is_stray or reading.asked.events.issuperset(firsts):
            raise unclear_number(rows[0])
        reading.notes.append(f"{listing(firsts, most=3)} are taken to number the rows")
        rows = [row._replace(names=row.names[1:]) for row in rows]
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        are_sizes = len(rows) + are_numbered > 1 and all(_is_size(x.names, end) for x in rows)
        if are_sizes and rows[0].names[end] in reading.asked.events:
            raise unclear_number(rows[0])
        if are_sizes:
            reading.notes.append(f"{rows[0].names[end]} in line {rows[0].line} is the set's order")
            rows = [row._replace(names=row.names[rest]) for row in rows]
    check_no_stray_numbers(reading, rows)
    return as_names(reading, rows)


def _leave_summaries(reading: Reading) -> None:
    """Only a line of one label and then figures can be one."""
    figures, has_numbers = [], []
    for line in reading.rows:
        words = " ".join(line.cells).replace(";", " ").split()
        figures.append(next(filter(is_fraction, words), ""))
        has_numbers.append(any(map(str.isdecimal, words[1:])))
    are_weighed = 2 * len([*filter(None, figures)]) > max(len(figures), 2)
    are_weighed |= any(x and not is_summary(y.filled[0]) for x, y in zip(figures, reading.rows))
    are_weighed |= all(x or is_prose(y.filled[0]) for x, y in zip(figures, reading.rows))
    are_numbers = any(has_numbers[:-1])
    uses, entries = Counter(cell for line in reading.rows for cell in line.cells), []
    for line, figure in zip(reading.rows, figures):
        found = _LABEL_AND_FIGURE.fullmatch(" ".join(line.filled))
        is_lone = found and found[1].rstrip(":") in line.filled[0]
        is_whole = are_weighed if figure else are_numbers or uses[line.filled[0]] > 1
        entries.append(Entry(line, found[1] if found and is_lone else "", figure, is_whole))
    leave_summaries(reading, entries, unnamed=True)


def _gathered(rows: list[Members], openings: list[Line]) -> list[Members]:
    """Each line such as "Cut set 2" is followed by the events of that set."""
    sets: list[Members] = []
    for row in sorted([*rows, *(Members(line.number, []) for line in openings)]):
        if not row.names:
            sets.append(row)
        elif sets:
            sets[-1].names.extend(row.names)
        else:
            raise InputError(f"line {row.line}: {show(row.names)} stands above the first set")
    if empty := [row.line for row in sets if not row.names]:
        raise InputError(f"line {empty[0]}: its set has no event")
    return sets


def _is_size(names: list[str], end: int) -> bool:
    return names[end] == str(len(names) - 1) and sum(map(is_figure, names)) == 1 < len(names)


def _without_probabilities(reading: Reading, rows: list[Members]) -> list[Members]:
    if not any(map(is_probability, {name for row in rows for name in row.names})):
        return rows
    figures = [[*filter(is_fraction, row.names)] for row in rows]
    usual, sets = max(Counter(map(len, figures)).most_common(1)[0][0], 1), []
    for (line, names, _), own in zip(rows, figures):
        rest = [name for name in names if name not in own]
        if len(own) == usual - 1 and whole_spelling(names[-1]) in ("0", "1"):
            own.append(rest.pop())
        if not rest or len(own) != usual:
            raise InputError(
                f"line {line}: cannot tell the events in {show(names)} from its numbers: head the "
                "columns, as in Cut set and Probability"
            )
        sets.append(Members(line, rest, own[0]))
    quoted = listing([own[0] for own in figures[:3]], len(figures), most=3)
    reading.notes.append(f"the figures {quoted} are taken for the probabilities of the sets")
    return sets


def _has_row_numbers(rows: list[Members]) -> bool:
    if not rows or not all(len(row.names) > 1 and is_label(row.names[0]) for row in rows):
        return False
    numbers = [int(re.findall("[0-9]+", row.names[0])[0]) for row in rows]
    rests = [row.names[1:] for row in rows]
    if len(set(numbers)) < len(numbers):
        return False
    if not is_figure(rows[0].names[0]):  # such as CS1, which may be one of several such events
        return not any(is_label(x) and not is_figure(x) for rest in rests for x in rest)
    has_sizes = any(all(_is_size(rest, end) for rest in rests) for end in (0, -1))
    if has_sizes or not any(is_figure(x) for rest in rests for x in rest):
        return True
    if (
        len(rows) > 1
        and sorted(numbers) in ([*range(len(rows))], [*range(1, len(rows) + 1)])
        and numbers == sorted(numbers)
    ):
        raise InputError(
            "its first column may number the rows, or hold events: add a header that says which, "
            "such as No, Event 1, Event 2"
        )
    return False
