"""Edge lists and probability tables: finding the header, and reading the rows under it."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.headings import (
    Heading,
    capacity_in,
    entry_of,
    is_probability,
    number_in,
    read_heading,
    speaks_of_failure,
)
from algrel.formats.sheets import Line, read_sheets
from algrel.models.networks import Link, Topology
from algrel.probability.components import Components
from algrel.probability.rows import Row, read_row
from algrel.text import listing, show

_HEADINGS = "source, target, and reliability or failure probability"


@dataclass
class _Table:
    headings: list[Heading]
    header: Line | None
    titles: list[Line]
    rows: list[Line]

    def column(self, role: str) -> int | None:
        found = [i for i, heading in enumerate(self.headings) if heading.role == role]
        if len(found) > 1 and self.header and role != "name":
            names = " and ".join(show(self.header.cells[i]) for i in found)
            raise InputError(f"line {self.header.number}: {names} both head the {role}: keep one")
        # Beside a column of names there may be one of row numbers.
        named = [i for i in found if self.header and self.header.cells[i].casefold() != "id"]
        return (named or found)[0] if found else None

    def entry(self, line: Line) -> object:
        if len(line.cells) > len(self.headings):
            raise InputError(
                f"{len(line.cells)} cells where {len(self.headings)} are expected; with decimal "
                "commas, separate the columns by semicolons"
            )
        return entry_of(
            [(h, line.cell(i)) for i, h in enumerate(self.headings) if is_probability(h)]
        )

    def check_sense(self) -> None:
        """Refuse a plain column that is about to be read as working but may be of failure."""
        plain = [i for i, heading in enumerate(self.headings) if heading.role == "plain"]
        advice = "head the column 'reliability' or 'failure probability'"
        for title in self.titles if plain else ():
            if speaks_of_failure(" ".join(title.cells)):
                raise InputError(f"line {title.number}: the title speaks of failure: {advice}")
        if plain and not self.header:
            with located("a cell"):
                numbers = [number_in(line.cell(plain[0])) for line in self.rows]
            if all(number is not None and 0 <= 2 * number < 1 for number in numbers):
                raise InputError(
                    f"line {self.rows[0].number}: there is no header and every value is below "
                    f"1/2, as failure probabilities would be: {advice}"
                )


def _has_number(line: Line) -> bool:
    with located(f"line {line.number}"):
        return any(number_in(cell) is not None for cell in line.cells)


def _with_header(lines: list[Line]) -> _Table | None:
    for i, line in enumerate(lines[:20]):
        headings = [read_heading(cell) for cell in line.cells]
        roles = {heading.role for heading in headings}
        edges = {"source", "target"} <= roles
        if (edges or (line.filled > 1 and any(map(is_probability, headings)))) and not _has_number(
            line
        ):
            if any(above.filled == line.filled and _is_data(above) for above in lines[:i]):
                return None
            if not edges and not roles & {"name", "source", "target"}:
                unknown = [j for j, h in enumerate(headings) if h.role == "other" and line.cells[j]]
                if len(unknown) == 1:
                    headings[unknown[0]] = Heading("name")
            rows = [row for row in lines[i + 1 :] if row.cells != line.cells]
            return _Table(headings, line, lines[:i], rows)
    return None


def _is_data(line: Line) -> bool:
    number = number_in(line.cells[-1])
    return (
        0 <= number <= 1
        if number is not None
        else not any(" " in c or ":" in c for c in line.cells)
    )


def _read_table(path: Path, sheet: str | None, keys: int | None) -> _Table:
    """`keys` is how many columns name a row when there is no header; None: all but the last."""
    sheets = read_sheets(path, sheet)
    headed = [table for lines in sheets.values() if (table := _with_header(lines))]
    if len(headed) > 1 and keys == 2:
        headed = [table for table in headed if table.column("source") is not None]
    if len(sheets) > 1 and len(headed) != 1:
        raise InputError(f"choose one of its sheets with `sheet`: {listing([*map(show, sheets)])}")
    table = headed[0] if headed else _without_header(next(iter(sheets.values())), keys)
    if not table.rows:
        raise InputError("has no rows of data")
    return table


def _without_header(lines: list[Line], keys: int | None) -> _Table:
    start = next((i for i, line in enumerate(lines) if line.filled > 1), len(lines))
    rows = lines[start:]
    if not rows:
        raise InputError("has no rows of two or more columns")
    margin = min(next(i for i, cell in enumerate(line.cells) if cell) for line in rows)
    width = Counter(len(line.cells) for line in rows[::-1]).most_common(1)[0][0] - margin
    roles = ["name"] if (keys or width - 1) == 1 else ["source", "target"]
    first, column = rows[0], margin + len(roles)
    names = Counter(cell for line in rows for cell in line.cells[margin:column])
    strangers = len(rows) > 2 and all(
        names[c] == 1 and number_in(c) is None for c in first.cells[margin:column]
    )
    worded = number_in(first.cell(column)) is None and any(
        _has_number(Line(r.number, r.cells[column:])) for r in rows
    )
    if width > len(roles) + 1 or worded or (strangers and width == 2 and keys == 2):
        raise InputError(
            f"line {first.number}: cannot tell what the columns {show(first.cells)} hold: head "
            f"them {_HEADINGS if keys else 'component, and reliability or failure probability'}"
        )
    headings = [
        Heading(role) for role in ["other"] * margin + roles + ["plain"] * (width > len(roles))
    ]
    return _Table(headings, None, lines[:start], rows)


def read_edge_list(path: Path, sheet: str | None, directed: bool, flow: bool) -> Topology:
    table = _read_table(path, sheet, keys=2)
    source, target, capacity = map(table.column, ("source", "target", "capacity"))
    if source is None or target is None:
        assert table.header
        raise InputError(
            f"line {table.header.number}: an edge list needs columns headed source and target, "
            f"not {show(table.header.cells)}; a table of probabilities goes with a model, as `p`"
        )
    if flow and capacity is None:
        raise InputError("a flow network needs a column headed capacity")
    table.check_sense()
    links = []
    for line in table.rows:
        with located(f"line {line.number}"):
            if not line.cell(source) or not line.cell(target):
                raise InputError(f"a link needs a source and a target: found {show(line.cells)}")
            entry = table.entry(line)
            amount = (
                capacity_in(line.cell(capacity), entry) if flow and capacity is not None else None
            )
            if entry is not None:
                read_row(entry, 1, failure=False, at_least=flow)
            links.append(Link(line.cell(source), line.cell(target), None, entry, amount))
    if capacity is not None and not flow:
        note(path, "the capacities are set aside; ask for a flow network to use them")
    if table.header:
        unread = [c for c, h in zip(table.header.cells, table.headings) if c and h.role == "other"]
        if unread and (links[0].probability is None or any(map(speaks_of_failure, unread))):
            note(
                path,
                f"the columns {show(unread)} are set aside; "
                "probabilities go under 'reliability' or 'failure probability'",
            )
    return Topology(links, directed)


def read_probability_table(path: Path, components: Components) -> dict[Hashable, Row]:
    table = _read_table(path, None, keys=None)
    name, source, target = map(table.column, ("name", "source", "target"))
    if not any(map(is_probability, table.headings)) or (name is None and None in (source, target)):
        raise InputError(
            "needs a column of components, or source and target, and one of probabilities"
        )
    if not components.failure:
        table.check_sense()
    rows: dict[int, Row] = {}
    for line in table.rows:
        with located(f"line {line.number}"):
            if source is not None and target is not None:
                link = f"{line.cell(source)}-{line.cell(target)}"
                i, repeat = components.position(link), 0
                while i in rows and f"{link}#{(repeat := repeat + 1)}" in components._labels:
                    i = components.position(f"{link}#{repeat}")
            else:
                assert name is not None
                i = components.position(line.cell(name))
            if i in rows:
                raise InputError(f"component {show(components.names[i])} is listed twice")
            rows[i] = components.row(i, table.entry(line))
    components.complete(rows)
    return {components.names[i]: row for i, row in rows.items()}
