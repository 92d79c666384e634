"""A graph as an adjacency matrix."""

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.layouts.graphs import (
    Grid,
    begin_numbers,
    graph_meaning,
    grid_of,
    whole_numbers,
)
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.models.adjacency import matrix_topology


def read_matrix(reading: Reading) -> Meaning | None:
    asked, grid = reading.asked, grid_of(begin_numbers(reading))
    if grid is None and asked.layout:
        raise InputError("is not a square matrix of numbers")
    if grid is None or not (evidence := Evidence.CERTAIN if asked.layout else _evidence(grid)):
        return None
    reading.evidence, reading.options["layout"] = evidence, "matrix"
    reading.begin(grid.first if grid.labels else None, grid.first.number)
    reading.rest = "links to the column's node"
    if grid.has_row_labels:
        reading.roles[min(x.cells.index(x.filled[0]) for x in reading.rows)] = "node"
    nodes = grid.labels or _numbered(len(grid.entries), asked)
    if not grid.labels:
        span = f"{nodes[0]} to {nodes[-1]}"
        reading.notes.append(f"it is read as an adjacency matrix, with the nodes {span}")
    chances = [x for i, row in enumerate(grid.entries) for x in row[:i] + row[i + 1 :] if x]
    if chances and 2 * max(chances) < 1:
        reading.notes.append("every entry is below 1/2, and is read as the probability of working")
    return graph_meaning(matrix_topology(grid.entries, nodes, bool(asked.directed), asked.flow))


def _evidence(grid: Grid) -> Evidence | None:
    """With two or three columns it might be a list of links, so it takes more to be a matrix."""
    entries, n = grid.entries, len(grid.entries)
    diagonal = {entries[i][i] for i in range(n)}
    if grid.has_row_labels:
        return Evidence.CERTAIN
    if n > 3:
        return Evidence.LIKELY if diagonal <= {0, 1} else None
    is_symmetric = entries == [list(column) for column in zip(*entries)]
    is_worded = grid.labels is not None and whole_numbers(grid.first.cells) is None
    if diagonal != {0}:
        return None
    if is_symmetric and (n == 3 or is_worded):
        return Evidence.LIKELY
    return None if grid.labels or (n == 2 and max(map(max, entries)) > 1) else Evidence.POSSIBLE


def _numbered(n: int, asked: Asked) -> list[str]:
    if asked.first_node is not None:
        first = asked.first_node
    elif "0" in asked.mentioned:
        first = 0
    elif str(n) in asked.mentioned or not asked.mentioned:
        first = 1
    else:
        raise InputError(
            "as a matrix its rows have no labels, so the nodes may be numbered from 0 or from 1: "
            "choose with `first_node` (--first-node)"
        )
    return [str(first + i) for i in range(n)]
