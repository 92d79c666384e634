"""A graph with a line for the neighbours of each node, which the line names or not."""

from collections import Counter
from collections.abc import Iterable

from algrel.errors import InputError
from algrel.formats.tables.cells import checked
from algrel.formats.tables.layouts.graphs import begin_numbers, graph_meaning, whole_numbers
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.models.topology import Link, Topology


def read_neighbours(reading: Reading) -> Meaning | None:
    """Line i has the neighbours of node i."""
    rows = [whole_numbers(line.cells) or [] for line in begin_numbers(reading)]
    first = 0 if any(0 in row for row in rows) else 1
    arcs = [(u, v) for u, row in enumerate(rows, first) for v in row]
    fits = bool(rows) and all(rows) and all(v < first + len(rows) for _, v in arcs)
    if reading.asked.layout and not fits:
        raise InputError("its lines are not the numbers of each node's neighbours")
    if not reading.asked.layout:
        is_mutual = Counter(arcs) == Counter((v, u) for u, v in arcs if u != v)
        same_as_links = sorted(map(sorted, rows)) == sorted([u, v] for u, v in arcs if u < v)
        if not fits or not is_mutual or same_as_links:
            return None
        if any(len(row) != 2 for row in rows):
            reading.evidence = Evidence.LIKELY
        reading.notes.append("line i is read as the neighbours of node i")
    reading.options["layout"] = "neighbours"
    return _graph(reading, [(str(u), str(v)) for u, v in arcs], [])


def read_adjacency_list(reading: Reading) -> Meaning | None:
    """Each line has a node of its own, and then that node's neighbours."""
    rows = begin_numbers(reading)
    nodes = [str(line.cells[0]).removesuffix(":") for line in rows]
    if not reading.asked.layout:
        ends = {cell for line in rows for cell in line.cells[:2]}
        further = {cell for line in rows for cell in line.cells[2:]}
        if len(set(nodes)) < len(nodes) or further <= {"0", "1"} or not further <= ends:
            return None
    reading.options["layout"], reading.roles[0] = "adjacency-list", "node"
    arcs = [(checked(u), str(checked(v))) for u, x in zip(nodes, rows) for v in x.cells[1:] if v]
    return _graph(reading, arcs, nodes)


def _graph(reading: Reading, arcs: Iterable[tuple[str, str]], nodes: list[str]) -> Meaning:
    """In an undirected graph, a link may be listed from one of its ends or from both."""
    directed, reading.rest = bool(reading.asked.directed), "neighbours"
    links, unanswered = [], Counter[tuple[str, str]]()
    for u, v in arcs:
        if unanswered[v, u] and not directed:
            unanswered[v, u] -= 1
        else:
            unanswered[u, v] += 1
            links.append(Link(u, v))
    return graph_meaning(Topology(links, directed, dict.fromkeys(nodes)))
