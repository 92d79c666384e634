"""Sets as a matrix of zeros and ones, or of crosses: a column for each event, or else a row."""

import re

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.lines import Line
from algrel.formats.tables.set_cells import Members, is_figure, is_label, is_probability
from algrel.formats.tables.set_headings import header_of
from algrel.headings import role_of
from algrel.probability.components import default_names, read_names
from algrel.text import show

_MARKS = {
    **dict.fromkeys(
        ("1", "1.0", "x", "X", "true", "True", "TRUE", "yes", "Yes", "\u2713", "\u2714"), True
    ),
    **dict.fromkeys(("0", "0.0", "", "-", "false", "False", "FALSE", "no", "No"), False),
}


def matrix_sets(lines: list[Line]) -> tuple[list[Members], list[str]] | None:
    """The sets and the names of all the events; or None if it is no matrix."""
    if all(len(x.cells) == 1 and _is_row(x.cells[0].split()) for x in lines[-2:]):
        lines = [line._replace(cells=" ".join(line.cells).split()) for line in lines]
    start = next((i for i, line in enumerate(lines[:20]) if _is_row(line.cells)), None)
    if start is None or _has_another_header(lines[: max(start - 1, 0)]):
        return None
    body = lines[start:]
    width = max(len(line.cells) for line in body)
    header = (
        lines[start - 1] if start and len(lines[start - 1].cells) >= max(width - 1, 2) else None
    )
    headings = [""] * (width - len(header.cells)) + header.cells if header else [""] * width
    columns = {i: [line.cell(i) for line in body] for i in range(len(headings))}
    columns = {i: x for i, x in columns.items() if _may_be_marks(i, x, headings[i], bool(header))}
    if len(columns) < 2 or not _is_matrix(list(columns.values()), [headings[i] for i in columns]):
        return None
    for i, cells in columns.items():
        for line, cell in zip(body, cells):
            if cell not in _MARKS:
                raise InputError(
                    f"line {line.number}: a matrix of sets holds 0 and 1, but its column "
                    f"{show(headings[i] or i + 1)} has {show(cell)}"
                )
    if 0 not in columns and all(
        is_label(headings[i]) and not is_figure(headings[i]) for i in columns
    ):
        names, rows = [line.cell(0) for line in body], list(columns.values())
        places = [(header or body[0]).number] * len(rows)
    elif 0 not in columns and _may_be_transposed(
        [x.cell(0) for x in body], [headings[i] for i in columns]
    ):
        raise InputError("the sets may be its rows or its columns: head those MCS 1, MCS 2, ...")
    else:
        names = [headings[i] for i in columns] if header else list(default_names(len(columns)))
        rows, places = [*map(list, zip(*columns.values()))], [line.number for line in body]
    with located(f"line {(header or body[0]).number}"):
        read_names(names, "event")
    sets = [
        Members(i, [x for x, mark in zip(names, row) if _MARKS[mark]])
        for i, row in zip(places, rows)
    ]
    if empty := [row.line for row in sets if not row.names]:
        raise InputError(f"line {empty[0]}: a set with no event would decide the system alone")
    return sets, names


def _has_another_header(lines: list[Line]) -> bool:
    above = header_of(lines)
    return above is not None and sum(role_of(x) != "other" for x in lines[above].cells) > 1


def _is_row(cells: list[str]) -> bool:
    """Whether all but a label in front are marks or numbers."""
    numeric = all(cell in _MARKS or is_figure(cell) for cell in cells[1:])
    return (
        numeric
        and any(cell in _MARKS for cell in cells if cell)
        and (len(cells) > 1 or cells[0] in "xX")
    )


def _may_be_transposed(labels: list[str], headings: list[str]) -> bool:
    short = re.compile("[CKP][0-9]+")
    return all(map(short.fullmatch, headings)) and not all(map(is_label, labels))


def _may_be_marks(place: int, cells: list[str], heading: str, headed: bool) -> bool:
    """Rather than the labels, the sizes or the probabilities of the sets."""
    role = role_of(heading)
    numbers = place == 0 and role in ("number", "set") and len(set(cells)) == len(cells)
    if headed and (not heading or role == "size" or numbers):
        return False
    if all(cell in _MARKS for cell in cells):
        return True
    labels = (
        place == 0 and len(set(cells)) == len(cells) and not (headed and all(map(is_figure, cells)))
    )
    return not (labels or role in ("aside", "number") or any(map(is_probability, cells)))


def _is_matrix(columns: list[list[str]], headings: list[str]) -> bool:
    """Events may have numbers as names, but no set has one twice, or has names above them."""
    if all(cell in _MARKS for cells in columns for cell in cells):
        return True
    if all(role_of(heading) == "other" for heading in headings):
        return any("0" in cells for cells in columns)
    return any(row.count(mark) > 1 for row in zip(*columns) for mark in "01")
