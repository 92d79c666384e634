"""What the layouts of graphs share."""

from fractions import Fraction
from itertools import dropwhile
from typing import NamedTuple

from algrel.formats.tables.cells import number_in
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import leave_footers
from algrel.formats.tables.reading import Meaning, Reading
from algrel.formats.tables.wording import entry_text
from algrel.models.topology import Link, Topology
from algrel.text import plural

_TRUTHS = {"true": Fraction(1), "false": Fraction(0)}


def graph_meaning(graph: Topology) -> Meaning:
    def describe(link: Link) -> str:
        ends = f"{link.u} {'->' if graph.directed else '-'} {link.v}"
        return ", ".join(filter(None, [ends, entry_text(link.probability)]))

    links = plural(len(graph.links), "directed link" if graph.directed else "link")
    summary = f"{links} between {plural(len(graph.number), 'node')}"
    return Meaning(summary, graph.links, describe, graph, [*map(str, graph.number)])


def begin_numbers(reading: Reading) -> list[Line]:
    """Begin a table that has no header, and mostly numbers."""
    reading.begin(None)
    reading.leave_comments()
    leave_footers(reading, lambda line: any(x[0].isdecimal() for x in line.filled[1:]))
    return reading.rows


def whole_numbers(cells: list[str]) -> list[int] | None:
    whole = all(cell.isascii() and cell.isdecimal() and len(cell) < 10 for cell in cells)
    return [*map(int, cells)] if whole else None


class Grid(NamedTuple):
    first: Line
    entries: list[list[Fraction]]
    labels: list[str] | None = None
    has_row_labels: bool = False


def grid_of(lines: list[Line]) -> Grid | None:
    """The lines as a square of numbers, perhaps with labels above it and to its left."""
    rows = [*dropwhile(lambda x: len(x.filled) < 2, (x for x in lines if not x.is_comment))]
    if not rows or max(len(line.cells) for line in rows) < len(rows) - 1:
        return None
    margin = min(line.cells.index(line.filled[0]) for line in rows)
    head, *body = cells = [line.cells[margin:] for line in rows]
    labels, left, n = head[-len(body) :], [row[0] for row in body], len(body)
    is_worded = number_in(head[0]) is None
    # Numbers above rows that are no wider are a first link, as in 1 2, 1 3, 2 3.
    may_be_labels = len(head) in (n, n + is_worded) and (is_worded or max(map(len, cells)) == n + 1)
    if n > 1 and may_be_labels and sorted(labels) == sorted(set(left)):
        ordered = [body[left.index(label)][1:] for label in labels]
        if entries := _square(ordered):
            return Grid(rows[0], entries, [*map(str, labels)], has_row_labels=True)
    if len(head) == len(set(head)) == n and (entries := _square(body)):
        return Grid(rows[0], entries, [*map(str, head)])
    entries = _square(cells) if all(len(row) == len(cells) for row in cells) else None
    return Grid(rows[0], entries) if entries else None


def _square(rows: list[list[str]]) -> list[list[Fraction]] | None:
    """A blank, a dash or a missing end of a row is 0."""
    cells = {cell for row in rows for cell in row} - {"", "-"}
    known = {cell: _TRUTHS.get(cell.casefold(), number_in(cell)) for cell in cells}
    if None in known.values() or any(len(row) > len(rows) for row in rows):
        return None
    padded = (row + ["0"] * (len(rows) - len(row)) for row in rows)
    return [[known.get(cell) or Fraction(0) for cell in row] for row in padded]
