"""Sets as a matrix of zeros and ones, or of crosses: a column for each event, or else a row."""

import re

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.layouts.set_headers import is_no_event, set_header
from algrel.formats.tables.layouts.set_names import MARKS, Members, is_label, is_probability
from algrel.formats.tables.layouts.set_roles import aligned
from algrel.formats.tables.layouts.sets import Sets, sets_meaning, side_for
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import is_summary, leave_footers
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.headings import role_of
from algrel.probability.components import default_names, read_names
from algrel.text import show

_REMARKS = re.compile(r"(?i)(description|comment|note|remark)s?")


def read_set_matrix(reading: Reading) -> Meaning | None:
    side = side_for(reading)
    if not side or reading.asked.columns or not (headings := _begin(reading)):
        return None
    if reading.header and aligned(reading.header, reading.rows) != reading.header:
        return None
    first = next((i for i, text in enumerate(headings) if not _REMARKS.fullmatch(text)), 0)
    columns = [i for i, text in enumerate(headings) if _may_be_marks(reading, i, text, i == first)]
    columns = [i for i in columns if not _is_order(reading, i, headings[i], columns)]
    if not _is_matrix(reading.rows, columns, [headings[i] for i in columns]):
        return None
    reading.evidence = Evidence.CERTAIN
    if first not in columns:
        _leave_sums(reading, first, columns)
    marks = {i: [_mark(line, i, headings[i]) for line in reading.rows] for i in columns}
    top = (reading.header or reading.rows[0]).number
    if first not in marks and _is_transposed(reading.column(first), [headings[i] for i in marks]):
        names, rows = [x.cell(first) for x in reading.rows], [(top, x) for x in marks.values()]
        reading.roles = {first: "event"} | dict.fromkeys(marks, "set")
    else:
        _leave_outcome(reading, marks, headings)
        names = [headings[i] for i in marks] if reading.header else [*default_names(len(marks))]
        rows = [(line.number, row) for line, *row in zip(reading.rows, *marks.values())]
        reading.roles |= dict.fromkeys(marks, "event")
    others = [i for i in range(len(headings)) if i not in reading.roles]
    reading.leave_columns(others, "not the marks of an event")
    with located(f"line {top}"):
        read_names(names, "event")
    sets = [Members(i, [name for name, mark in zip(names, row) if mark]) for i, row in rows]
    if empty := [row.line for row in sets if not row.names]:
        raise InputError(f"line {empty[0]}: a set with no event would decide the system alone")
    return sets_meaning(reading, Sets(side, sets, names))


def _begin(reading: Reading) -> list[str]:
    """The headings, which may be blank; or none, if no line near the top is a row of marks."""
    spaced = [x for x in reading.rows[:20] if len(x.cells) == 1 and _is_row(x.cells[0].split())]
    if any(" " in x.cells[0] for x in spaced) and len(reading.rows[-1].cells) == 1:
        reading.rows = [x._replace(cells=" ".join(x.cells).split()) for x in reading.rows]
    lines = [x for x in reading.rows[:20] if not x.is_comment or x.cells[0] == "#"]
    remarks = {i for x in lines for i, cell in enumerate(x.cells) if _REMARKS.fullmatch(cell)}

    def is_row(line: Line) -> bool:
        cells = [x for i, x in enumerate(line.cells) if x and (i not in remarks or x in MARKS)]
        is_allowed = reading.asked.is_data(line.number) or not reading.asked.spans
        return is_allowed and _is_row(cells) and (len(line.cells) > 1 or cells[0] in "xX")

    start = next((i for i, line in enumerate(lines) if is_row(line)), None)
    above = set_header(lines[: start - 1], reading.asked) if start else None
    has_figures = any(is_probability(cell) for line in lines[:start] for cell in line.cells)
    has_figures |= any(x.cells[0].isdecimal() and len(x.cells) > 1 for x in lines[:start][:-1])
    if start is None or has_figures or (above and "other" not in map(role_of, above.line.cells)):
        return []
    width = max(len(line.cells) for line in reading.rows if is_row(line))
    header = (
        lines[start - 1] if start and len(lines[start - 1].cells) >= max(width - 1, 2) else None
    )
    headings = [""] * (width - len(header.cells)) + header.cells if header else [""] * width
    reading.begin(header and header._replace(cells=headings), lines[start].number)
    reading.leave_comments()
    leave_footers(reading, is_row)
    return headings


def _is_row(cells: list[str]) -> bool:
    """Whether all but a label in front are marks or numbers."""
    return any(x in MARKS for x in cells) and all(x in MARKS or is_figure(x) for x in cells[1:])


def _may_be_marks(reading: Reading, column: int, heading: str, is_first: bool) -> bool:
    """Rather than the labels or the probabilities of the sets."""
    cells, role = [line.text(column) for line in reading.rows], role_of(heading)
    is_counted = any(cells == [*map(str, range(i, i + len(cells)))] for i in (0, 1))
    if reading.header and not heading:
        return False
    if all(cell in MARKS for cell in cells):
        is_plain = heading.isalpha() or is_label(heading)
        heads_numbers = role in ("number", "set") and (is_first or not is_plain)
        is_short = cells == ["0", "1"] or (cells == ["1"] and role == "set")
        if is_short and heads_numbers and heading.isalpha():
            raise InputError(f"{show(heading)} may be an event, or number the sets: rename it")
        return not (is_counted and heads_numbers) and not (
            _REMARKS.fullmatch(heading) and not any(cells)
        )
    is_slip = reading.header and all(map(is_figure, cells)) and not is_counted
    are_labels = is_first and len(set(cells)) == len(cells) and not is_slip
    is_aside = role in ("figure", "comment", "number") or any(map(is_probability, cells))
    return not (are_labels or is_aside)


def _is_matrix(rows: list[Line], columns: list[int], headings: list[str]) -> bool:
    """Events may have numbers as names, but no set has one twice, or has names above them."""
    if len(columns) < 2 or any(map(is_no_event, headings)):
        return False
    cells = [[line.text(i) for i in columns] for line in rows]
    if (marks := {cell for row in cells for cell in row}) <= MARKS.keys():
        return any(headings) or len({x[0].isdecimal() for x in marks - {"", "-"}}) == 1
    if all(role_of(heading) == "other" for heading in headings):
        return any("0" in row for row in cells)
    return any(row.count(mark) > 1 for row in cells for mark in "01")


def _mark(line: Line, column: int, heading: str) -> bool:
    if (cell := line.cell(column)) not in MARKS:
        raise InputError(
            f"line {line.number}: a matrix of sets holds 0 and 1, but its column "
            f"{show(heading or column + 1)} has {show(cell)}"
        )
    return MARKS[cell]


def _counts(cell: str, cells: list[str]) -> bool:
    return (rough(cell) or 0) == sum(MARKS.get(x, False) for x in cells)


def _is_order(reading: Reading, column: int, heading: str, columns: list[int]) -> bool:
    others = [i for i in columns if i != column]
    counted = (_counts(x.text(column), [*map(x.text, others)]) for x in reading.rows)
    is_order = role_of(heading) == "size" and all(counted)
    if is_order and all(line.text(column) in MARKS for line in reading.rows):
        raise InputError(f"{show(heading)} may be an event or the sets' order: rename or delete it")
    return is_order


def _leave_sums(reading: Reading, labels: int, columns: list[int]) -> None:
    *rows, last = reading.rows
    counted = (_counts(last.text(i), [line.text(i) for line in rows]) for i in columns)
    if is_summary(last.text(labels)) and all(counted):
        leave = reading.doubt if all(last.text(i) in MARKS for i in columns) else reading.presume
        leave([last], "a total, since it counts the marks above it")


def _is_transposed(labels: list[str], headings: list[str]) -> bool:
    if all(re.fullmatch("[CKP][0-9]+", x) for x in headings) and not all(map(is_label, labels)):
        raise InputError("the sets may be its rows or its columns: head those MCS 1, MCS 2, ...")
    return all(is_label(x) and not is_figure(x) for x in headings)


def _leave_outcome(reading: Reading, marks: dict[int, list[bool]], headings: list[str]) -> None:
    """A column that is marked in every set may be the top event, or an event that initiates all."""
    for i in [i for i, column in marks.items() if all(column)]:
        is_apart = i == max(marks) and i - 1 not in marks
        if is_apart and reading.fork(leaning=True):
            reading.suspects.add(headings[i])
            reading.leave_columns([i], "the outcome, since it is always 1 and stands apart")
            del marks[i]
        elif len(reading.rows) > 1:
            message = "is read as an event in every set; if it is the top event, delete its column"
            reading.notes.append(f"{show(headings[i] or i + 1)} {message}")
