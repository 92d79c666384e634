"""A table of probabilities, with a row for each component of a model."""

from collections.abc import Hashable
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.layout import (
    Columns,
    read_table,
    with_header,
    with_named_header,
)
from algrel.formats.tables.lines import Line
from algrel.formats.tables.set_tables import side_of_table
from algrel.formats.tables.sheets import chosen_sheet, read_sheets
from algrel.formats.tables.workbooks import Sheet
from algrel.probability.components import Components
from algrel.probability.rows import Row
from algrel.text import listing, show, suggestion


def has_probabilities(sheet: Sheet, title: str, columns: Columns) -> bool:
    """Whether it has a header with a probability, and is no table of sets."""
    table = with_named_header(sheet.lines, columns) or with_header(sheet.lines)
    return bool(table and table.probabilities) and not side_of_table(sheet.lines, title)


def read_probability_table(
    path: Path, components: Components, columns: Columns, sheet: str | None = None
) -> dict[Hashable, Row]:
    sheets = read_sheets(path)

    def fits(title: str) -> bool:
        return has_probabilities(sheets[title], title, columns)

    lines = sheets[chosen_sheet(path, sheets, sheet, fits, "probability_sheet")].lines
    return probabilities_in(path, lines, components, columns)


def probabilities_in(
    path: Path, lines: list[Line], components: Components, columns: Columns
) -> dict[Hashable, Row]:
    table = read_table(path, lines, 0, columns)
    source, target = table.column("source"), table.column("target")
    # Of several columns such as ID and Name, the one that names the components.
    name = max(
        table.columns("name"),
        key=lambda i: sum(
            x in components.labels for line in table.rows for x in line.cells[i : i + 1]
        ),
        default=None,
    )
    if not table.probabilities or (name is None and None in (source, target)):
        raise InputError(
            "needs a column headed component (or source and target), and one headed reliability "
            "or failure probability, which a failure rate is not; head them so, or say which is "
            "which with `columns` (--column probability=NAME)"
        )
    table.check_sense(components.failure)
    if components.failure and table.columns("plain"):
        note(path, "this is a cut system, so these are read as probabilities of failure")
    rows: dict[int, Row] = {}

    def position(line: Line) -> int:
        if source is None or target is None:
            return components.position(line.cell(name or 0))
        link = f"{line.cell(source)}-{line.cell(target)}"
        i, repeat = components.position(link), 1
        while i in rows and f"{link}#{repeat}" in components.labels:  # a parallel link
            i, repeat = components.position(f"{link}#{repeat}"), repeat + 1
        return i

    # A list of events may serve many models. If it leaves one out, a strange name may be a slip.
    used = table.rows
    if None in (source, target) and not any(isinstance(x, tuple) for x in components.names):
        used = [x for x in table.rows if {*x.cells[name or 0 :][:1]} <= components.labels.keys()]
    known = {line.number for line in used}
    unused = [line for line in table.rows if line.number not in known]
    for line in used:
        with located(f"line {line.number}"):
            if (i := position(line)) in rows:
                raise InputError(f"component {show(components.names[i])} is listed twice")
            rows[i] = components.row(i, table.entry(line))
    missing = [x for i, x in enumerate(components.names) if i not in rows]
    for line in unused[:200] if missing else ():
        if "mean" in (hint := suggestion(line.cells[name or 0], missing[:200])):
            unknown = show(line.cells[name or 0])
            raise InputError(f"line {line.number}: there is no component {unknown}{hint}")
    components.complete(rows)
    if unused:
        strange = listing([show(line.cells[name or 0]) for line in unused[:8]], len(unused))
        note(path, f"the model does not use {strange}")
    table.note_unread(path, [name, source, target])
    return {components.names[i]: row for i, row in rows.items()}
