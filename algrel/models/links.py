"""A graph from what users hold in Python: networkx objects, lists, arrays and data frames."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from algrel.algebra.vectors import is_edge_view
from algrel.errors import InputError, InputTypeError
from algrel.headings import Heading, is_probability, read_headings
from algrel.limits import check
from algrel.models.adjacency import matrix_topology
from algrel.models.topology import Link, Topology
from algrel.notes import warn
from algrel.probability.columns import carried, entry_of, with_percent
from algrel.probability.labelled import (
    as_mapping,
    as_sequence,
    is_blank,
    is_frame,
    is_missing,
    is_unlabelled,
    rows_of,
    unpadded,
)
from algrel.text import show

_AS_LINKS = "Pass networkx.from_scipy_sparse_array(matrix)."


def read_topology(graph: Any, directed: bool | None, flow: bool) -> Topology:
    """`directed` is None to go by the graph itself; a list or a table is then undirected."""
    if directed is not None and not isinstance(directed, bool):
        raise InputError(f"directed must be true or false, not {show(directed)}")
    if isinstance(graph, Topology):
        return graph
    if hasattr(graph, "is_multigraph"):
        return _of_networkx(graph, directed)
    if is_edge_view(graph):
        kind = type(graph).__name__
        links = [_link(edge, flow, keyed="Multi" in kind) for edge in _view_items(graph)]
        return Topology(links, kind.startswith(("Out", "In")) if directed is None else directed)
    if hasattr(graph, "tocoo"):  # one of scipy's sparse matrices
        check("states", graph.shape[0] * graph.shape[1] // 10, "room for the matrix", _AS_LINKS)
        graph = graph.toarray()
    if is_frame(graph) and graph.index.nlevels == 2:  # the ends of the links are its labels
        graph = graph.reset_index()
    if _is_matrix(graph):
        nodes = graph.index.tolist() if is_frame(graph) else range(len(graph))
        rows = rows_of(graph[nodes]) if is_frame(graph) else np.asarray(graph).tolist()
        cells = [[0 if is_blank(x) else x for x in row] for row in rows]
        return matrix_topology(cells, nodes, bool(directed), flow)
    topology = Topology(
        _of_frame(graph, flow) if is_frame(graph) else _of_list(graph, flow), bool(directed)
    )
    if directed is None and (doubt := both_ways(topology, "directed=True", "list each once")):
        warn(doubt)
    return topology


def both_ways(topology: Topology, if_directed: str, if_single: str) -> str:
    """A note, if most links are listed in both directions and are about to count twice."""
    doubled = topology.doubled()
    if not doubled or 2 * doubled <= len(topology.links):
        return ""
    return (
        f"{doubled} of the {len(topology.links)} links are listed in both directions, and each "
        f"pair is read as two parallel links. If they run one way, use {if_directed}; if a pair "
        f"is one link, {if_single}"
    )


def _of_networkx(graph: Any, directed: bool | None) -> Topology:
    if directed not in (None, graph.is_directed()):
        raise InputError("a networkx graph says itself whether it is directed: convert it first")
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    links = [
        Link(edge[0], edge[1], tuple(edge), _given(data.get("probability")), data.get("capacity"))
        for *edge, data in edges
    ]
    nodes = {node: _given(p) for node, p in graph.nodes(data="probability")}
    return Topology(links, graph.is_directed(), nodes)


def _given(value: object) -> object:
    return None if is_missing(value) else value


def _view_items(view: Any) -> Iterable[Any]:
    """With their attributes, if the view is one that can still give them."""
    items: Iterable[Any] = view(data=True) if callable(view) else view
    return items


def _is_matrix(graph: Any) -> bool:
    """A square array is a list of links only if it has the shape and the entries of one."""
    if is_frame(graph):
        same_labels = len(graph) == graph.shape[1] and set(graph.index) == set(graph.columns)
        return same_labels and (not is_unlabelled(graph) or _is_matrix(graph.to_numpy()))
    if not isinstance(graph, np.ndarray) or graph.ndim != 2 or len(graph) != graph.shape[1]:
        return False
    if len(graph) > 3:
        return True
    if graph.dtype.kind not in "biuf" or graph.diagonal().any():
        return False
    if (graph != graph.T).any() and (len(graph) == 2 or graph.max() > 1):
        raise InputError(
            f"{show(graph.tolist())} may be an adjacency matrix or a list of links: pass "
            "networkx.from_numpy_array(array) or array.tolist()"
        )
    return True


def _of_list(given: Any, flow: bool) -> list[Link]:
    if (by_ends := as_mapping(given)) is not None:
        if not all(isinstance(ends, tuple) and len(ends) == 2 for ends in by_ends):
            raise InputTypeError(f"the keys of {show(given)} are not links: use networkx.Graph")
        return [_link((*ends, value), flow) for ends, value in by_ends.items()]
    if isinstance(given, str | set | frozenset) or not isinstance(given, Iterable):
        raise InputTypeError(
            f"expected a networkx graph, a list of links or a data frame, not {show(given)}"
        )
    listed = given.tolist() if isinstance(given, np.ndarray) else list(given)
    if listed and all(isinstance(row, Mapping) for row in listed):
        titles = list(dict.fromkeys(title for row in listed for title in row))
        return _of_table(titles, enumerate([*map(row.get, titles)] for row in listed), flow)
    rows = [_cells(row) for row in listed]
    rows = [row for row in rows if not all(map(is_blank, row))]
    thirds = [row[2] for row in rows if len(row) == 3]
    if not flow and thirds and all(type(x) is int for x in thirds):
        raise InputError(
            f"in {show(next(row for row in rows if len(row) == 3))}, the whole number may be a "
            'key, a weight or a probability: leave it out, or write {"probability": 1}'
        )
    return [_link(row, flow) for row in rows]


def _cells(row: Any) -> tuple[Any, ...]:
    if isinstance(row, str | Mapping) or not isinstance(row, Iterable):
        raise InputTypeError(f"a link is a pair of nodes, not {show(row)}")
    return unpadded(row)


def _link(row: Sequence[Any], flow: bool, keyed: bool = False) -> Link:
    """(u, v), and perhaps a probability, a capacity in a flow, or a mapping of attributes."""
    if keyed and len(row) > 2 and (len(row) == 4 or type(row[2]) is int):
        row = (*row[:2], *row[3:])
    if len(row) not in (2, 3) or any(map(is_blank, row[:2])):
        raise InputError(f"a link is two nodes and perhaps one value, not {show(row)}")
    u, v = (int(x) if isinstance(x, float) and x.is_integer() else x for x in row[:2])
    data = row[2] if len(row) == 3 else {}
    if not isinstance(data, Mapping):
        data = {"capacity" if flow else "probability": data}
    return Link(u, v, None, _given(data.get("probability")), data.get("capacity"))


def _of_frame(frame: Any, flow: bool) -> list[Link]:
    titles = frame.columns.tolist()
    if titles == list(range(len(titles))):
        return _of_list(rows_of(frame), flow)
    return _of_table(titles, zip(frame.index, rows_of(frame)), flow)


def _of_table(
    titles: list[Any], rows: Iterable[tuple[Any, Sequence[Any]]], flow: bool
) -> list[Link]:
    """Labelled rows, whose columns are headed as those of a file are."""
    headings = read_headings([str(title) for title in titles])
    places = {}
    for role in ("source", "target", "capacity") if flow else ("source", "target"):
        found = [i for i, heading in enumerate(headings) if heading.role == role]
        if len(found) != 1:
            raise InputError(
                f"one of the columns {show(titles)} must be headed {role}, and {len(found)} are: "
                "rename them"
            )
        places[role] = found[0]
    links = []
    for label, row in rows:
        if not all(map(is_blank, row)):
            try:
                links.append(_headed_link(row, headings, places))
            except (InputError, InputTypeError) as error:
                raise type(error)(f"row {show(label)}: {error}") from None
    return links


def _headed_link(row: Sequence[Any], headings: list[Heading], places: dict[str, int]) -> Link:
    found = [(heading, x) for heading, x in zip(headings, row) if is_probability(heading)]
    entry = None if all(is_blank(x) for _, x in found) else entry_of(found, with_percent)
    capacity = row[places["capacity"]] if "capacity" in places else None
    if capacity is not None and as_sequence(capacity) is None:
        capacity = carried(capacity, entry)
    link = _link((row[places["source"]], row[places["target"]]), flow=False)
    return link._replace(probability=entry, capacity=capacity)
