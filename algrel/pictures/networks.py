"""A network's nodes and links, laid out on the page."""

import textwrap
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from algrel import text
from algrel.diagram.core import Array
from algrel.graphs.stated import Graph
from algrel.limits import check
from algrel.pictures.drawing import INK, PALE, SAND, Drawing, Figure, Mark, Shape, box_size

_FEW_NODES, _ROOM_PER_NODE = 15, 135


def node_text(variables: Sequence[str], node: Hashable, component: int | None) -> str:
    """A node's name, and its variable if it can fail and has another name in the ideal."""
    name = text.printable(str(node))
    name = name if len(name) <= 26 else f"{name[:12]}...{name[-11:]}"
    variable = name if component is None else variables[component]
    return name if variable in (name, node) else f"{name}: {variable}"


def _node_lines(variables: Sequence[str], node: Hashable, component: int | None) -> list[str]:
    if component is not None and isinstance(variables[component], Figure):
        return [*_on_lines(node_text(variables, node, None)), variables[component]]
    return _on_lines(node_text(variables, node, component))


def _on_lines(name: str) -> list[str]:
    return textwrap.wrap(name, 14, break_long_words=False) or [name]


def network_drawing(graph: Graph, variables: Sequence[str]) -> Drawing:
    """`variables` has the text of each component."""
    drawing, failing = Drawing(), graph.failing_nodes
    names = [_node_lines(variables, node, failing.get(v)) for v, node in enumerate(graph.nodes)]
    tags = {i: text.shorten(variables[i], 22) for i in graph.failing_links}
    points = np.array([complex(x, -y) for x, y in places(graph)])
    gaps = [abs(points[u] - points[v]) for u, v in graph.links if u != v]
    room = (
        (70 if any(bends(graph)) else 42)
        + 0.6 * max(box_size(lines)[0] for lines in names)
        + 6 * max(map(len, tags.values()), default=0)
    )
    scale = room / max(min(gaps, default=1), 1e-9)
    # A large network has a few short links, which must not set its size.
    most = _ROOM_PER_NODE * len(points) ** 0.5 / max(np.ptp(points.real), np.ptp(points.imag), 1e-9)
    points *= scale if len(points) <= _FEW_NODES else min(scale, most)
    for i, ((u, v), bend) in enumerate(zip(graph.links, bends(graph))):
        if u == v:
            continue
        curve = along(points[u], points[v], bend, np.linspace(0, 1, 13 if bend else 2))
        mark = Mark(component=i if i in tags else None)
        drawing.line(*((z.real, z.imag) for z in curve), mark=mark)
        if graph.directed:
            _arrowhead(drawing, along(points[u], points[v], bend, np.linspace(0, 1, 99)), names[v])
        if i in tags:
            place = label_place(graph, points, i, bend)
            drawing.tag(place.real, place.imag, tags[i], mark)
    for v, point in enumerate(points):
        fill, mark = SAND if v in graph.terminals else PALE, Mark(component=failing.get(v))
        drawing.box(point.real, point.imag, names[v], fill, mark=mark)
    return drawing


def _arrowhead(drawing: Drawing, curve: Array, lines: Sequence[str]) -> None:
    """At the last point of the curve outside the box of the node where it ends."""
    width, height = box_size(lines)
    gaps = curve - curve[-1]
    tip = [curve[0], *curve[(abs(gaps.real) > width / 2) | (abs(gaps.imag) > height / 2)]][-1]
    back = 8 * (tip - curve[-1]) / abs(tip - curve[-1])
    corners = (tip, tip + back * (1 + 0.35j), tip + back * (1 - 0.35j))
    drawing.shapes.append(Shape([(z.real, z.imag) for z in corners], INK))


def bends(graph: Graph) -> list[float]:
    """How far each link curves, so that links between the same nodes stay apart."""
    seen, found = Counter[frozenset[int]](), []
    for u, v in graph.links:
        repeat = seen[frozenset((u, v))]
        seen[frozenset((u, v))] += 1
        found.append(0.4 * ((repeat + 1) // 2) * (-1) ** (repeat + (u > v)))
    return found


def along(start: complex, end: complex, bend: float, shares: Array) -> Array:
    """Points of a link, which is a parabola, at these shares of the way along it."""
    return np.asarray(start + (end - start) * (shares - 2j * bend * shares * (1 - shares)))


def label_place(graph: Graph, points: Array, link: int, bend: float) -> complex:
    """The middle of a link, unless another link crosses it there."""
    u, v = graph.links[link]
    choices = along(points[u], points[v], bend, np.array([0.5, 0.36, 0.64]))
    others = [
        along(points[a], points[b], 0, np.linspace(0, 1, 41))
        for a, b in graph.links
        if {a, b} != {u, v}
    ]
    clearance = abs(choices[:, None] - np.concatenate([points, *others])).min(axis=1)
    enough = 0.1 * abs(points[u] - points[v])
    return complex(choices[np.minimum(clearance, enough).argmax()])


def places(graph: Graph) -> list[tuple[float, float]]:
    """A place for each node, with the source on the left."""
    import networkx as nx

    check("steps", 3 * len(graph.nodes) ** 2, "steps to lay out the graph", "Pass positions.")
    plain, n = nx.Graph(graph.links), len(graph.nodes)
    plain.add_nodes_from(range(n))
    if not nx.is_connected(plain) or not 2 < n < 300:
        layouts = [nx.spring_layout(plain, seed=0)]
    else:
        starts = (nx.spring_layout(plain, seed=i) for i in range(8 if n <= 15 else 1))
        layouts = [nx.kamada_kawai_layout(plain, pos=start) for start in starts]
    links = np.array([link for link in graph.links if link[0] != link[1]], int).reshape(-1, 2)
    tried = [np.array([complex(*layout[v]) for v in range(n)]) for layout in layouts]
    points = min(tried, key=lambda points: _crossings(points, links)) if tried[1:] else tried[0]
    target = graph.targets[-1]
    points *= np.exp(-1j * np.angle(points[target] - points[graph.source]))
    for _ in range(300 if len(points) < 300 else 0):
        points += 0.2 * _crowding(points, links)
    return [(z.real, z.imag) for z in points]


def _crossings(points: Array, links: Array) -> int:
    """Two links cross when each has the ends of the other on its two sides."""
    start, end = points[links[:, 0]], points[links[:, 1]]
    sides = [((tip[:, None] - start) * np.conj(end - start)).imag for tip in (start, end)]
    parted = sides[0] * sides[1] < -1e-9
    return int((parted & parted.T).sum()) // 2


def _crowding(points: Array, links: Array) -> Array:
    """The push on each node away from the nodes, and other nodes' links, that it would hide."""

    def push(gaps: Array, room: float) -> Array:
        return np.asarray(gaps / np.maximum(abs(gaps), 1e-12) * np.maximum(room - abs(gaps), 0))

    nudge = 1e-6j * np.arange(len(points))[:, None]  # parts those that coincide exactly
    start, span = points[links[:, 0]], points[links[:, 1]] - points[links[:, 0]]
    along = ((points[:, None] - start) / (span + 1e-12)).real
    beside = push(points[:, None] + nudge - start - along * span, 0.07) * (abs(along - 0.5) < 0.48)
    total: Array = push(points[:, None] - points + nudge - nudge.T, 0.15).sum(axis=1) + beside.sum(
        axis=1
    )
    for end in (0, 1):
        np.subtract.at(total, links[:, end], beside.sum(axis=0) / 2)
    return total
