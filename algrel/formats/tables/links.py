"""A table with a row for each link."""

from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.graphs.options import MIXED_DIRECTIONS, Reading
from algrel.formats.tables.cells import capacity_in, number_in
from algrel.formats.tables.layout import (
    NAME_THEM,
    Columns,
    Table,
    read_table,
    with_header,
    with_named_header,
)
from algrel.formats.tables.lines import Line
from algrel.formats.tables.spellings import with_one_spelling
from algrel.headings import Heading
from algrel.models.topology import Link, Topology
from algrel.probability.rows import read_row
from algrel.text import show


def is_link_table(lines: list[Line], columns: Columns) -> bool:
    table = with_named_header(lines, columns) or with_header(lines)
    return table is not None and bool(table.columns("source"))


def read_links(path: Path, lines: list[Line], how: Reading, headless: bool = False) -> Topology:
    table = read_table(path, lines, 2, how.columns, headless)
    source, target = _ends(path, table)
    if not table.header and not how.columns:
        _settle_third_column(path, table, how.flow)
    capacity = table.column("capacity") if how.flow else None
    if how.flow and capacity is None:
        raise InputError(f"a flow network needs a column headed capacity; head one so, {NAME_THEM}")
    table.check_sense(failure=False)
    name = table.column("link name")
    links = []
    for line in table.rows:
        with located(f"line {line.number}"):
            ends = line.cell(source), line.cell(target)
            _check_ends(table, line, ends, (source, target))
            entry = table.entry(line)
            if entry is not None:
                read_row(entry, 1, failure=False, at_least=how.flow)
            amount = None
            if capacity is not None:
                amount = capacity_in(line.cell(capacity), entry, line.cells)
            own = None if name is None else str(line.cell(name)) or None
            links.append(Link(str(ends[0]), str(ends[1]), own, entry, amount))
    directed, marks = _direction(table, how.directed)
    table.note_unread(path, [source, target, capacity, name, marks])
    return Topology(with_one_spelling(path, links), directed)


def _ends(path: Path, table: Table) -> tuple[int, int]:
    """Under headings that are not understood, the ends are two columns with names in common."""
    source, target = table.column("source"), table.column("target")
    if source is not None and target is not None:
        return source, target
    header = table.header or table.rows[0]
    unknown = [i for i in table.columns("other") if header.cells[i]]
    if source is None and target is None and len(unknown) == 2:
        first, second = ({line.cell(i) for line in table.rows} for i in unknown)
        if first & second:
            note(
                path,
                f"the columns {show([header.cells[i] for i in unknown])} are taken for the ends",
            )
            return unknown[0], unknown[1]
    raise InputError(
        f"line {header.number}: an edge list needs columns headed source and target, not "
        f"{show(header.cells)}: head them so, {NAME_THEM}. A table of probabilities goes with a "
        "model, as `p`"
    )


def _settle_third_column(path: Path, table: Table, flow: bool) -> None:
    """With no header, numbers beside the links are probabilities only if they can be."""
    for i in table.columns("plain"):
        numbers = [number_in(line.cell(i)) for line in table.rows]
        if flow:
            table.headings[i] = Heading("capacity")
        elif all(x is not None for x in numbers) and not all(0 <= (x or 0) <= 1 for x in numbers):
            table.headings[i] = Heading("other")
            note(
                path,
                f"the numbers in column {i + 1} are set aside, since some are outside [0, 1]. If "
                "they are percentages or capacities, say so with `columns` or ask for a flow",
            )
        elif all(x in (0, 1) for x in numbers):
            note(
                path,
                f"the whole numbers in column {i + 1} are read as probabilities, so those links "
                "never change. If they are weights, give the probabilities with `p`",
            )


def _check_ends(table: Table, line: Line, ends: tuple[str, str], columns: tuple[int, int]) -> None:
    if not all(ends):
        hint = "" if table.header else "; for lists of neighbours, use the layout 'adjacency-list'"
        raise InputError(f"a link needs a source and a target: found {show(line.cells)}{hint}")
    repeated = table.header and ends == tuple(table.header.cells[i] for i in columns)
    if repeated and number_in(line.cells[-1]) is None:
        raise InputError("a second, different header: keep one table in a file")


def _direction(table: Table, asked: bool | None) -> tuple[bool, int | None]:
    """Whether the links run one way, and the column that says so, as Gephi's Type does."""
    for i in table.columns("other"):
        marks = ["".join(line.cells[i : i + 1]).casefold() for line in table.rows]
        if "directed" not in marks and "undirected" not in marks:
            continue
        one_way = [mark == "directed" for mark in marks]
        if asked is None and len(set(one_way)) > 1:
            line = table.rows[one_way.index(not one_way[0])]
            raise InputError(f"line {line.number}: {MIXED_DIRECTIONS}")
        return one_way[0] if asked is None else asked, i
    return bool(asked), None
