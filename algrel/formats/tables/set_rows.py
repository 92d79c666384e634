"""Which cells of a row hold a set, and which its number, its size or its probability."""

import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import note
from algrel.formats.tables.cells import number_in
from algrel.formats.tables.lines import Line
from algrel.formats.tables.set_cells import (
    Members,
    as_names,
    is_figure,
    is_fraction,
    is_joined,
    is_label,
    is_probability,
    split_cells,
)
from algrel.formats.tables.spellings import whole_spelling
from algrel.headings import role_of
from algrel.text import listing, show

# Without a header, they are told apart by their values.


def unheaded_sets(path: Path, lines: list[Line]) -> list[Members]:
    rows = split_cells(path, [Members(line.number, line.cells) for line in lines])
    rows = _without_probabilities(path, rows)
    _check_groups(rows)
    firsts = [names[0] for _, names in rows]
    if len(rows) > 1 and all(re.fullmatch(f"[CKP]{i}", x) for i, x in enumerate(firsts, 1)):
        note(
            path, f"{listing(firsts, most=3)} are read as events; if they are labels, head them No"
        )
    if _has_row_numbers(rows):
        note(path, f"{listing(firsts, most=3)} are taken to number the rows")
        rows = [Members(line, names[1:]) for line, names in rows]
    for place in (0, -1):
        if all(_is_size(names, place) for _, names in rows):
            rows = [Members(line, names[:-1] if place else names[1:]) for line, names in rows]
    return as_names(rows)


def _check_groups(rows: list[Members]) -> None:
    gaps = {b.line - a.line > 1 for a, b in pairwise(rows)}
    if gaps == {True, False} and all(len(row.names) == 1 for row in rows):
        raise InputError(
            "it has one event to a line, in groups: if each group is a set, number the sets in a "
            "column headed No; otherwise take out the blank lines"
        )


def _is_size(names: list[str], place: int) -> bool:
    return names[place] == str(len(names) - 1) and sum(map(is_figure, names)) == 1 < len(names)


def _without_probabilities(path: Path, rows: list[Members]) -> list[Members]:
    if not any(is_probability(x) for _, names in rows for x in names):
        return rows
    rests = [[x for x in names if not is_fraction(x)] for _, names in rows]
    counts = [len(row.names) - len(rest) for row, rest in zip(rows, rests)]
    usual = max(Counter(counts).most_common(1)[0][0], 1)
    for (line, names), rest, count in zip(rows, rests, counts):
        certain = count == usual - 1 and whole_spelling(names[-1]) in ("0", "1")
        if certain:
            rest.pop()
        if not rest or not (certain or count == usual):
            raise InputError(
                f"line {line}: cannot tell the events in {show(names)} from its numbers: head the "
                "columns, as in Cut set and Probability"
            )
    note(path, "the probabilities of the sets are set aside: they follow from those of the events")
    return [Members(row.line, rest) for row, rest in zip(rows, rests)]


def _has_row_numbers(rows: list[Members]) -> bool:
    if not rows or not all(len(names) > 1 and is_label(names[0]) for _, names in rows):
        return False
    numbers = [int(re.findall("[0-9]+", names[0])[0]) for _, names in rows]
    if len(set(numbers)) < len(numbers):
        return False
    counting = len(rows) > 1 and numbers[0] < 2 and numbers == [*range(numbers[0], numbers[-1] + 1)]
    rests = [names[1:] for _, names in rows]
    if not is_figure(rows[0].names[0]):  # such as CS1, which may be one of several such events
        return not any(is_label(x) and not is_figure(x) for rest in rests for x in rest)
    if not any(is_figure(x) for rest in rests for x in rest):
        return True
    if any(all(_is_size(rest, place) for rest in rests) for place in (0, -1)):
        return True
    if counting:
        raise InputError(
            "its first column may number the rows, or hold events: add a header that says which, "
            "such as No, Event 1, Event 2"
        )
    return False


# With a header


def headed_sets(path: Path, header: Line, lines: list[Line]) -> list[Members]:
    roles = _roles(header, lines)
    if aside := [x for x, role in zip(header.cells, roles) if x and role == "aside"]:
        note(path, f"the columns {show(aside)} are set aside")
    rows, sizes, marks = [], {}, {}
    for line in lines:
        pairs = list(zip(_roles_in(line, roles), line.cells))
        sizes[line.number] = dict(pairs).get("size")
        figures = [f"line {line.number}" for role, x in pairs if role != "event" and is_figure(x)]
        marks[line.number] = (
            dict(pairs).get("number", "") if "number" in roles else "".join(figures)
        )
        rows.append(Members(line.number, [cell for role, cell in pairs if role == "event"]))
    if empty := [str(row.line) for row in rows if not any(row.names)]:
        note(path, f"lines with no event are set aside: {listing(empty)}")
    rows = as_names(split_cells(path, _gathered(path, [x for x in rows if any(x.names)], marks)))
    if not any(marks.values()):
        _check_groups(rows)
    for number, names in rows:
        if (size := sizes[number]) and number_in(size) not in (None, len(set(names))):
            raise InputError(f"line {number}: the order is {show(size)}, but it has {show(names)}")
    return rows


def _roles_in(line: Line, roles: list[str]) -> list[str]:
    """A line with more cells than the header has more events, after which come its numbers."""
    extra, last = len(line.cells) - len(roles), len(roles) - roles[::-1].index("event")
    if extra <= 0:
        return roles
    if not all(map(is_figure, line.cells[last + extra :])) or line.cells[last : last + 1] == ["0"]:
        raise InputError(f"line {line.number}: it has more cells than the header has")
    return roles[:last] + ["event"] * extra + roles[last:]


def _roles(header: Line, lines: list[Line]) -> list[str]:
    """For each column: "event", "number", "size" or "aside"."""
    roles = [*map(role_of, header.cells)]
    columns = [[x for line in lines for x in line.cells[i : i + 1] if x] for i in range(len(roles))]
    for i, cells in enumerate(columns):
        if (
            roles[i] in ("other", "")
            and all(map(is_figure, cells))
            and any(map(is_fraction, cells))
        ):
            roles[i] = "aside"
    gaps = [i for i, role in enumerate(roles) if not role and not columns[i]]
    for i in (i for i in gaps if {"event", "set"} & {*roles[:i]} and any(roles[i:])):
        roles[i:] = ["aside"] * len(roles[i:])  # another table stands beside it
    longer = any(len(line.cells) > len(roles) for line in lines)
    for i, cells in enumerate(columns):
        later = {role for role, rest in zip(roles[i + 1 :], columns[i + 1 :]) if rest}
        if _numbers_the_rows(roles[i], cells, later, longer):
            roles[i] = "number"
        if roles[i] in ("event", "set"):
            break
    doubtful = [i for i, role in enumerate(roles) if role in ("other", "event") and columns[i]]
    if doubtful and "set" in roles and ("event" not in roles or "other" not in roles):
        raise InputError(
            f"line {header.number}: cannot tell whether the column "
            f"{show(header.cells[doubtful[0]])} belongs to the sets: head it Comment, or head "
            "all their columns Event"
        )
    others = "aside" if {"event", "set"} & {*roles} else "event"
    roles = [{"set": "event", "": "event", "other": others}.get(role, role) for role in roles]
    if "event" not in roles and not longer:
        raise InputError(f"line {header.number}: no column holds the events: head one Events")
    return roles if "event" in roles else [*roles, "event"]


def _numbers_the_rows(role: str, cells: list[str], later: set[str], longer: bool) -> bool:
    """A column headed Cut set may hold the sets, or only their numbers if others have events."""
    labels = all(map(is_label, cells))
    if role in ("set", "", "other") and later & {"event", "set"}:
        return labels or (len(set(cells)) == len(cells) and not any(map(is_joined, cells)))
    distinct = len(set(cells)) == len(cells)
    return role == "set" and labels and distinct and (longer or bool(later & {"other", ""}))


def _gathered(path: Path, rows: list[Members], marks: dict[int, str]) -> list[Members]:
    """With one event to a line, a set goes on until a new number or probability marks the next."""
    if any(len(row.names) > 1 for row in rows) or not any(marks.values()):
        return rows
    sets: dict[str, Members] = {}
    current = ""
    for line, names in rows:
        current = marks[line] or current
        sets.setdefault(current, Members(line, [])).names.extend(names)
    if len(sets) == len(rows):
        return rows
    if joined := [row.line for row in rows if re.search(r"[*,;]", row.names[0])]:
        raise InputError(
            f"line {joined[0]}: it has a whole set, but some lines lack a number of their own, "
            "as if they went on with the set above: number every set"
        )
    note(path, "lines with the same number, or with none, are read as one set")
    return list(sets.values())
