"""A table of probabilities, with a row for each component of a model."""

from collections.abc import Hashable
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.layout import (
    NAME_THEM,
    Columns,
    read_table,
    with_header,
    with_named_header,
)
from algrel.formats.tables.lines import Line
from algrel.formats.tables.sheets import read_sheet
from algrel.probability.components import Components
from algrel.probability.rows import Row
from algrel.text import show


def read_probability_table(
    path: Path, components: Components, columns: Columns
) -> dict[Hashable, Row]:
    lines = read_sheet(
        path, None, lambda found: bool(with_named_header(found, columns) or with_header(found))
    )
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
            f"or failure probability; head them so, {NAME_THEM}"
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

    for line in table.rows:
        with located(f"line {line.number}"):
            if (i := position(line)) in rows:
                raise InputError(f"component {show(components.names[i])} is listed twice")
            rows[i] = components.row(i, table.entry(line))
    components.complete(rows)
    table.note_unread(path, [name, source, target])
    return {components.names[i]: row for i, row in rows.items()}
