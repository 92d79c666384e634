"""Edge lists and probability tables."""

from collections.abc import Hashable
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.headings import capacity_in, number_in
from algrel.formats.layout import read_table
from algrel.formats.sheets import Line
from algrel.models.networks import Link, Topology
from algrel.probability.components import Components
from algrel.probability.rows import Row, read_row
from algrel.text import show


def read_edge_list(path: Path, sheet: str | None, directed: bool, flow: bool) -> Topology:
    table = read_table(path, sheet, keys=2)
    source, target = table.column("source"), table.column("target")
    capacity = table.column("capacity") if flow else None
    if source is None or target is None:
        assert table.header
        raise InputError(
            f"line {table.header.number}: an edge list needs columns headed source and target, "
            f"not {show(table.header.cells)}; a table of probabilities goes with a model, as `p`"
        )
    if flow and capacity is None:
        raise InputError("a flow network needs a column headed capacity")
    table.check_sense(failure=False)
    links = []
    for line in table.rows:
        with located(f"line {line.number}"):
            ends = line.cell(source), line.cell(target)
            if not all(ends):
                raise InputError(f"a link needs a source and a target: found {show(line.cells)}")
            if (
                table.header
                and ends == (table.header.cell(source), table.header.cell(target))
                and number_in(line.cells[-1]) is None
            ):
                raise InputError("a second, different header: keep one table in a file")
            if not directed and any(
                line.cell(i).casefold() == "directed" for i in table.columns("other")
            ):
                raise InputError("the link is marked as directed: ask for a directed network")
            entry = table.entry(line)
            if entry is not None:
                read_row(entry, 1, failure=False, at_least=flow)
            amount = None if capacity is None else capacity_in(line.cell(capacity), entry)
            links.append(Link(*ends, None, entry, amount))
    table.note_unread(path, [source, target, capacity])
    return Topology(links, directed)


def read_probability_table(path: Path, components: Components) -> dict[Hashable, Row]:
    table = read_table(path, None, keys=None)
    source, target = table.column("source"), table.column("target")
    # Of several columns such as ID and Name, the one that names the components.
    name = max(
        table.columns("name"),
        key=lambda i: sum(line.cell(i) in components._labels for line in table.rows),
        default=None,
    )
    if not table.probabilities or (name is None and None in (source, target)):
        raise InputError(
            "needs a column headed component (or source and target), and one headed reliability "
            "or failure probability"
        )
    table.check_sense(components.failure)
    rows: dict[int, Row] = {}

    def position(line: Line) -> int:
        if source is None or target is None:
            return components.position(line.cell(name or 0))
        link = f"{line.cell(source)}-{line.cell(target)}"
        i, repeat = components.position(link), 1
        while i in rows and f"{link}#{repeat}" in components._labels:  # a parallel link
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
