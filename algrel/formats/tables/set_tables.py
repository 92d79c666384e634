"""Tables of cut sets or path sets: a set to a row, as names or as a matrix of zeros and ones."""

import re
from contextlib import suppress
from pathlib import Path

from algrel.diagram.sparse import minimal_among
from algrel.errors import InputError, LimitError
from algrel.formats.files import note
from algrel.formats.tables.lines import Line
from algrel.formats.tables.set_cells import Members, is_figure, is_joined
from algrel.formats.tables.set_headings import LABEL, header_of, sides_in
from algrel.formats.tables.set_matrices import matrix_sets
from algrel.formats.tables.set_rows import headed_sets, unheaded_sets
from algrel.formats.tables.spellings import note_doubts
from algrel.headings import role_of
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
    lines = _with_headings_for_pandas(lines)
    header = header_of(lines)
    if header is not None and _is_title(lines[header], lines[header + 1 :]):
        start, header = header + 1, None
    else:
        start = _titles(lines) if header is None else header + 1
    below = _one_table(
        path, lines[start:], None if header is None else lines[header], side_of_table(lines)
    )
    if header is None:
        rows = unheaded_sets(path, below if start else _without_prose(path, below))
    else:
        rows = headed_sets(path, lines[header], below) if below else []
    if not rows:
        raise InputError("has no sets")
    names = {name for row in rows for name in row.names}
    for line in lines[: max(start - 1, 0)]:
        if names.issuperset(filter(None, line.cells)) or any(
            "*" in x and names.issuperset(map(str.strip, x.split("*"))) for x in line.cells
        ):
            raise InputError(
                f"line {line.number} has events, but line {lines[start - 1].number} heads a table "
                "below it: keep one table in a sheet"
            )
    return rows, None


def _with_headings_for_pandas(lines: list[Line]) -> list[Line]:
    """It heads the columns of a plain frame 0, 1, 2, and leaves that of its index blank."""
    cells = lines[0].cells if lines else []
    index = cells[:1] == [""]
    if not cells or cells[index:] != [*map(str, range(len(cells) - index))]:
        return lines
    if not index and all(is_figure(x) for line in lines[1:] for x in line.cells if x):
        return lines
    return [lines[0]._replace(cells=["No"] * index + ["Events"] * (len(cells) - index)), *lines[1:]]


def _one_table(path: Path, lines: list[Line], header: Line | None, side: str | None) -> list[Line]:
    """Without its own heading, where that comes again on a new page."""
    kept, again = [], []
    for line in lines:
        if (header and line.cells == header.cells) or (line.filled == 1 and _speaks_of_sets(line)):
            again.append(line)
        elif (
            line.cells[0].isalpha()
            and all(role_of(x) not in ("other", "") for x in line.cells)
            and len(line.cells) > 1
            and max(map(len, line.cells)) > 2
        ):
            raise InputError(f"line {line.number} heads a second table: keep one in a sheet")
        else:
            kept.append(line)
    if other := [x for x in again if side and sides_in(x.cells) - {side}]:
        raise InputError(f"line {other[0].number} heads a second table: keep one in a sheet")
    if again:
        note(path, f"headings are set aside: lines {listing([str(x.number) for x in again])}")
    return kept


def _speaks_of_sets(line: Line) -> bool:
    first = next(filter(None, line.cells))
    return not re.match(LABEL, first) and bool(sides_in([first]))


def _titles(lines: list[Line]) -> int:
    """How many lines come before the sets, where there is no header."""
    first = next((i for i, line in enumerate(lines[:10]) if _speaks_of_sets(line)), None)
    above = lines[: first or 0]
    count = 0 if first is None or any("*" in x for line in above for x in line.cells) else first + 1
    for line in lines[count:10]:
        heading = line.filled == 1 and role_of(line.cells[-1]) in ("set", "event")
        if not (line.is_comment or (heading and line.cells[-1].replace(" ", "").isalpha())):
            break
        count += 1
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
    spaced = (
        re.search(r"\w \w", x) and (is_joined(x) or len(y.cells) > 1)
        for y in lines[1:]
        for x in y.cells
    )
    prose = is_prose(lines[0]) and not any(map(is_prose, lines[1:])) and not any(spaced)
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
        rest = [cell for cell in line.cells if cell][1:]
        total = re.fullmatch(
            r"(?i)(grand )?(total|sum)\b.{0,12}|.* (probability|frequency):?", first
        )
        total = total if rest and is_figure(rest[0]) else None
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
