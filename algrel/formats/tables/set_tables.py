"""Tables of cut sets or path sets: a set to a row, as names or as a matrix of zeros and ones."""

import re
from contextlib import suppress
from pathlib import Path

from algrel.diagram.sparse import minimal_among
from algrel.errors import InputError, LimitError
from algrel.formats.files import note
from algrel.formats.tables.lines import Line
from algrel.formats.tables.set_cells import Members
from algrel.formats.tables.set_headings import LABEL, header_of, role_of, sides_in
from algrel.formats.tables.set_matrices import matrix_sets
from algrel.formats.tables.set_rows import headed_sets, unheaded_sets
from algrel.formats.tables.spellings import note_doubts
from algrel.limits import at_most
from algrel.systems.system import CoherentSystem, CutSystem, PathSystem
from algrel.text import listing, show

_STEPS_PER_NAME = 20


def side_of_table(lines: list[Line], title: str = "") -> str | None:
    """The side, "cuts" or "paths", if the header, or else a title, speaks of only one."""
    header = header_of(lines)
    above = lines[: _titles(lines) + 1 if header is None else header]
    headings = [] if header is None else lines[header].cells
    for texts in (headings, [x for line in above for x in line.cells], [title]):
        if len(sides := sides_in(texts)) == 1:
            return sides.pop()
    return None


def read_set_table(path: Path, lines: list[Line], side: str) -> CoherentSystem:
    if side_of_table(lines) not in (None, side):
        note(path, f"it is read as {side}, as asked, though it speaks of {side_of_table(lines)}")
    rows, names = sets_in(path, lines)
    note_doubts(path, list(dict.fromkeys(x for row in rows for x in row.names)), "event")
    _note_needless(path, rows)
    kind = CutSystem if side == "cuts" else PathSystem
    return kind.from_sets([row.names for row in rows], names)


def sets_in(path: Path, lines: list[Line]) -> tuple[list[Members], list[str] | None]:
    """The sets; and for a matrix, the names of all its columns."""
    lines = _data(path, lines)
    if matrix := matrix_sets(lines):
        return matrix
    header = header_of(lines)
    if header is not None and _is_title(lines[header], lines[header + 1 :]):
        lines, header = lines[header + 1 :], None
    if header is None:
        rows = unheaded_sets(path, _without_prose(path, lines[_titles(lines) :]))
    else:
        below = [line for line in lines[header + 1 :] if line.cells != lines[header].cells]
        rows = headed_sets(path, lines[header], below) if below else []
    if not rows:
        raise InputError("has no sets")
    return rows, None


def _speaks_of_sets(line: Line) -> bool:
    first = next(filter(None, line.cells))
    return not re.match(LABEL, first) and bool(sides_in([first]))


def _titles(lines: list[Line]) -> int:
    """How many lines come before the sets, where there is no header."""
    count = 0
    for i, line in enumerate(lines[:10]):
        heading = line.filled == 1 and role_of(line.cells[-1]) in ("set", "event")
        heading = heading and line.cells[-1].replace(" ", "").isalpha()
        if _speaks_of_sets(line) or (i == count and (line.is_comment or heading)):
            count = i + 1
    return count


def _is_title(line: Line, below: list[Line]) -> bool:
    """Whether it is a title with a comma in it, rather than a header."""
    roles = [role_of(cell) for cell in line.cells if cell]
    ragged = {len(row.cells) for row in below} != {len(line.cells)}
    numbered = all(re.fullmatch(LABEL, row.cells[0]) for row in below)
    return roles[0] == "set" and set(roles[1:]) == {"other"} and ragged and not numbered


def _without_prose(path: Path, lines: list[Line]) -> list[Line]:
    """A first line in plain words is a title, if no word of it comes again."""

    def is_prose(line: Line) -> bool:
        return any(re.search(r"[^\W\d_]{3,} [a-z]{2,}(\s|$)", cell) for cell in line.cells)

    if len(lines) < 2:
        return lines
    apart = (
        lines[1].number > lines[0].number + 1
        and lines[-1].number - lines[1].number == len(lines) - 2
    )
    prose = is_prose(lines[0]) and not any(map(is_prose, lines[1:]))
    if prose or (apart and len(lines) > 2):
        words = set(re.findall(r"\w+", " ".join(lines[0].cells)))
        if not any(words & set(re.findall(r"\w\w+", " ".join(line.cells))) for line in lines[1:]):
            note(path, f"line {lines[0].number}, {show(lines[0].cells)}, is taken for a title")
            return lines[1:]
    return lines


def _data(path: Path, lines: list[Line]) -> list[Line]:
    """Without comments, the headings of sections, and totals."""

    def is_data(line: Line) -> bool:
        first = next(filter(None, line.cells))
        section = line.filled == 1 and re.fullmatch(r"(?i).*\b(order|size) [0-9]+:?", first)
        total = re.fullmatch(r"(?i)(grand )?(total|sum):?", first) and not any(
            cell[:1].isalpha() for cell in line.cells if cell is not first
        )
        header = line.cells[0] == "#" and header_of([line]) == 0
        return header or not (line.is_comment or section or total)

    data, aside = list[Line](), []
    for line in lines:
        if is_data(line):
            data.append(line)
        elif data:
            aside.append(str(line.number))
    if aside:
        note(path, f"comments, totals and headings are set aside: lines {listing(aside)}")
    return data


def _note_needless(path: Path, rows: list[Members]) -> None:
    """Sets that repeat or contain another change nothing, but are a slip of whoever listed them."""
    number: dict[str, int] = {}
    sets = [tuple(sorted({number.setdefault(x, len(number)) for x in row.names})) for row in rows]
    with at_most(steps=_STEPS_PER_NAME * sum(map(len, sets)) + 10_000), suppress(LimitError):
        minimal, needless = set(minimal_among(sets)), []
        for row, members in zip(rows, sets):
            if members not in minimal:
                needless.append(str(row.line))
            minimal.discard(members)
        if needless:
            note(path, f"some sets repeat or contain another: lines {listing(needless)}")
