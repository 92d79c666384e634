"""Graphs in tables that are not plain lists of links, and the evidence that tells them apart.

"4 3" may be a link, or the numbers of nodes and links, or the neighbours of the first node. A
layout is chosen only if no other fits; otherwise the user is asked.
"""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple, cast

from algrel.errors import InputError
from algrel.formats.files import note
from algrel.formats.graphs.options import Reading
from algrel.formats.tables.cells import checked, number_in
from algrel.formats.tables.layout import with_header
from algrel.formats.tables.lines import Line
from algrel.formats.tables.links import read_links
from algrel.limits import check
from algrel.models.adjacency import matrix_topology
from algrel.models.topology import Link, Topology
from algrel.text import show

_TRUTHS = {"true": Fraction(1), "false": Fraction(0)}


def read_graph_table(path: Path, lines: list[Line], how: Reading) -> Topology:
    if not how.layout:
        lines = _without_default_header(path, lines, how)
    data = [line for line in lines if not line.is_comment]
    usual = "adjacency-list" if path.suffix.lower() == ".adjlist" else None
    layout = how.layout or usual or _layout(path, lines, data, how)
    if layout == "matrix":
        return _matrix(path, data, how)
    if layout == "counted":
        return _counted(path, data, how)
    if layout in ("neighbours", "adjacency-list"):
        return _lists(data, layout, how)
    return read_links(path, lines, how, headless=layout == "links" and not with_header(lines))


def _without_default_header(path: Path, lines: list[Line], how: Reading) -> list[Line]:
    """pandas heads the columns of a frame without names 0, 1, 2, which looks like a link."""
    if len(lines) < 2 or path.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        return lines
    first, *rest = lines
    if first.cells == ["0", "1", "2"] and all(len(line.cells) == 3 for line in rest):
        thirds = [number_in(line.cells[2]) for line in rest]
        ends = all(_whole_numbers(Line(0, x.cells[:2])) or not number_in(x.cells[0]) for x in rest)
        if ends and all(x is not None and 0 < x < 1 for x in thirds):
            note(path, f"line {first.number}, 0 1 2, is taken for a header")
            return rest
    if first.cells == ["0", "1"]:
        repeated = any(sorted(line.cells) == first.cells for line in rest)
        if repeated or "0" not in {*how.mentioned, *(x for line in rest for x in line.cells)}:
            note(path, f"line {first.number}, 0 1, is read as a link; if it is a header, delete it")
    return lines


def _either(line: Line, readings: Mapping[str, str]) -> InputError:
    choices = "; or ".join(f"{what} (layout {show(name)})" for name, what in readings.items())
    return InputError(
        f"line {line.number}: {show(line.cells)} may be {choices}. Choose with `layout` (--layout)"
    )


def _layout(path: Path, lines: list[Line], data: list[Line], how: Reading) -> str | None:
    """None for a list of links, with or without a header."""
    rows = list(dropwhile(lambda line: line.filled < 2, data))
    if not rows or how.columns:
        return None
    grid = _grid(rows)
    if grid and grid.rows_labelled:
        return "matrix"
    if with_header(lines):
        return None
    if grid and _is_matrix(grid, rows[0]):
        return "matrix"
    if _is_neighbours(data):
        note(path, "line i is read as the neighbours of node i")
        return "neighbours"
    if _is_counted(path, rows):
        note(path, f"line {rows[0].number} is read as the numbers of nodes and links")
        return "counted"
    if _may_be_adjacency_list(data):
        readings = {"links": "a link and its value", "adjacency-list": "a node and its neighbours"}
        raise _either(next(line for line in data if line.filled > 2), readings)
    return None


def _whole_numbers(line: Line) -> list[int] | None:
    whole = all(cell.isascii() and cell.isdecimal() and len(cell) < 10 for cell in line.cells)
    return [*map(int, line.cells)] if whole else None


# Adjacency matrices


class _Grid(NamedTuple):
    entries: list[list[Fraction]]
    labels: list[str] | None
    rows_labelled: bool


def _grid(rows: list[Line]) -> _Grid | None:
    """The rows as a square of numbers, perhaps with labels above it and to its left."""
    margin = min(next(i for i, cell in enumerate(line.cells) if cell) for line in rows)
    head, *body = cells = [line.cells[margin:] for line in rows]
    if max(map(len, cells)) < len(body):
        return None
    labels, left = head[-len(body) :], [row[0] for row in body]
    # Numbers above rows that are no wider are a first link, as in 1 2, 1 3, 2 3.
    above = number_in(head[0]) is None or max(map(len, cells)) == len(body) + 1
    if (
        above
        and len(body) > 1
        and len(head) <= len(body) + 1
        and sorted(labels) == sorted(set(left))
    ):
        ordered = [body[left.index(label)][1:] for label in labels]
        if (entries := _square(ordered)) and (len(head) == len(body) or number_in(head[0]) is None):
            return _Grid(entries, [*map(str, labels)], True)
    if len(head) == len(set(head)) == len(body) and (entries := _square(body)):
        return _Grid(entries, [*map(str, head)], False)
    entries = _square(cells) if all(len(row) == len(cells) for row in cells) else None
    return _Grid(entries, None, False) if entries else None


def _square(rows: list[list[str]]) -> list[list[Fraction]] | None:
    """A blank, a dash or a missing end of a row is 0."""
    cells = {cell for row in rows for cell in row} - {"", "-"}
    known = {cell: _TRUTHS.get(cell.casefold(), number_in(cell)) for cell in cells}
    if None in known.values() or any(len(row) > len(rows) for row in rows):
        return None
    padded = (row + ["0"] * (len(rows) - len(row)) for row in rows)
    return [[known.get(cell) or Fraction(0) for cell in row] for row in padded]


def _is_matrix(grid: _Grid, first: Line) -> bool:
    """With two or three columns it might be a list of links, so it takes more evidence."""
    entries, n = grid.entries, len(grid.entries)
    diagonal = {entries[i][i] for i in range(n)}
    if n > 3:
        return diagonal <= {0, 1}
    symmetric = entries == [list(column) for column in zip(*entries)]
    worded = grid.labels is not None and _whole_numbers(first) is None
    if diagonal != {0} or (grid.labels and not (symmetric and (worded or n == 3))):
        return False
    if symmetric and (n == 3 or worded):
        return True
    if n == 2 and max(map(max, entries)) > 1:
        return False
    raise _either(first, {"links": "a link", "matrix": "a row of an adjacency matrix"})


def _matrix(path: Path, data: list[Line], how: Reading) -> Topology:
    rows = list(dropwhile(lambda line: line.filled < 2, data))
    if not rows or (grid := _grid(rows)) is None:
        raise InputError("is not a square matrix of numbers")
    n = len(grid.entries)
    if not grid.labels:
        first = _first_node(n, how)
        note(path, f"it is read as an adjacency matrix, with the nodes {first} to {first + n - 1}")
    nodes = grid.labels or [str(first + i) for i in range(n)]
    topology = matrix_topology(grid.entries, nodes, bool(how.directed), how.flow)
    chances = [cast(Fraction, link.probability) for link in topology.links if link.probability]
    if chances and max(chances) < Fraction(1, 2):
        note(path, "every entry is below 1/2, and each is read as the probability of working")
    return topology


def _first_node(n: int, how: Reading) -> int:
    if how.first_node is not None:
        return how.first_node
    if "0" in how.mentioned:
        return 0
    if str(n) in how.mentioned or not how.mentioned:
        return 1
    raise InputError(
        "its rows have no labels, so the nodes may be numbered from 0 or from 1: choose with "
        "`first_node` (--first-node)"
    )


# A line of counts


def _is_counted(path: Path, rows: list[Line]) -> bool:
    """Whether the first row gives the numbers of nodes and of links."""
    first, *links = rows
    counts = _whole_numbers(first)
    if not counts or not links or len(counts) > 3 or len(set(counts[:-1])) > 1:
        return False
    nodes = {cell for line in links for cell in line.cells[:2]}
    numbered = all(_whole_numbers(Line(0, [node])) for node in nodes)
    enough = max([len(nodes), *(int(node) - 1 for node in nodes if numbered)])
    reversed_counts = counts == [len(links), len(nodes)]
    if not reversed_counts and not (counts[-1] == len(links) and counts[0] >= enough):
        return False
    if not numbered or all(line.filled != first.filled for line in links):
        return True
    if reversed_counts and counts[0] != counts[1]:
        note(path, f"line {first.number} is read as a link; if it counts them, see `layout`")
        return False
    if len(counts) == 3:  # as a link it would be a loop
        return True
    raise _either(first, {"links": "a link", "counted": "the numbers of nodes and links"})


def _counted(path: Path, data: list[Line], how: Reading) -> Topology:
    rows = list(dropwhile(lambda line: _whole_numbers(line) is None, data))
    if not rows:
        raise InputError("has no line of counts")
    counts, links = _whole_numbers(rows[0]) or [], rows[1:]
    if len(counts) > 1 and len(links) not in counts:
        raise InputError(f"line {rows[0].number}: {len(links)} links follow {show(rows[0].cells)}")
    topology = read_links(path, links, how, headless=True)
    return with_unlisted_nodes(topology, counts[0] if counts[-1] == len(links) else counts[-1])


def with_unlisted_nodes(topology: Topology, count: int) -> Topology:
    """With the numbered nodes that the count announces and no link touches."""
    check("states", count, "nodes", "Check the line of counts.")
    first = 0 if "0" in topology.number else 1
    numbers = [str(first + i) for i in range(count)]
    if count <= len(topology.number):
        return topology
    if not set(topology.number) <= set(numbers):
        raise InputError(f"{count} nodes are announced, but the links name {len(topology.number)}")
    return Topology(topology.links, topology.directed, dict.fromkeys([*topology.number, *numbers]))


# Lists of neighbours


def _numbered_arcs(data: list[Line]) -> list[tuple[int, int]] | None:
    """If line i can be the neighbours of node i, the arcs that it gives."""
    rows = [numbers for line in data if (numbers := _whole_numbers(line))]
    if len(rows) < len(data):
        return None
    first = min(min(map(min, rows)), 1)
    arcs = [(u, v) for u, row in enumerate(rows, first) for v in row]
    return arcs if all(v < first + len(rows) for _, v in arcs) else None


def _is_neighbours(data: list[Line]) -> bool:
    arcs = _numbered_arcs(data)
    if not arcs or any(u == v for u, v in arcs) or Counter(arcs) != Counter(a[::-1] for a in arcs):
        return False
    if any(line.filled != 2 for line in data):
        return True
    as_links = sorted(sorted(map(int, line.cells)) for line in data)
    if as_links == sorted([u, v] for u, v in arcs if u < v):  # the two readings agree
        return False
    raise _either(data[0], {"links": "a link", "neighbours": "the neighbours of the first node"})


def _may_be_adjacency_list(data: list[Line]) -> bool:
    """Whether each line may begin with a node of its own, and go on to that node's neighbours."""
    heads = [line.cells[0] for line in data]
    nodes = {cell for line in data for cell in line.cells[:2]}
    further = {cell for line in data for cell in line.cells[2:]}
    return len(set(heads)) == len(heads) and bool(further - {"0", "1"}) and further <= nodes


def _lists(data: list[Line], layout: str, how: Reading) -> Topology:
    """In an undirected graph, a link may be listed from one of its ends or from both."""
    if layout == "adjacency-list":
        nodes = [str(line.cell(0)).removesuffix(":") for line in data]
        arcs = [(u, str(checked(v))) for u, x in zip(nodes, data) for v in x.cells[1:] if v]
    elif data and (numbered := _numbered_arcs(data)):
        nodes, arcs = [], [(str(u), str(v)) for u, v in numbered]
    else:
        raise InputError("its lines are not the numbers of each node's neighbours")
    links, unanswered = [], Counter[tuple[str, str]]()
    for u, v in arcs:
        if unanswered[v, u] and not how.directed:
            unanswered[v, u] -= 1
        else:
            unanswered[u, v] += 1
            links.append(Link(u, v))
    return Topology(links, bool(how.directed), dict.fromkeys(nodes))
