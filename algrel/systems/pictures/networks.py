"""A network's nodes and links, laid out on the page."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from algrel import text
from algrel.diagram.core import Array
from algrel.limits import check
from algrel.systems.pictures.drawing import INK, PALE, SAND, Drawing, Shape, box_size
from algrel.systems.raw import RawSystem


@runtime_checkable
class GraphModel(Protocol):
    """What the models of networks and of flows have in common. They stand above this package."""

    @property
    def nodes(self) -> tuple[Hashable, ...]: ...
    @property
    def links(self) -> tuple[tuple[int, int], ...]: ...
    @property
    def directed(self) -> bool: ...
    @property
    def source(self) -> int: ...


class Roles(NamedTuple):
    """The targets, and which component each link and each node is, if it can fail."""

    targets: Sequence[int]
    links: dict[int, int]
    nodes: dict[int, int]


def roles_in(model: GraphModel) -> Roles:
    """A flow has one target, and only its links fail. Links come first among the components."""
    fields = vars(model)
    links = len(model.links) if fields.get("links_fail", True) else 0
    return Roles(
        fields["targets"] if "targets" in fields else [fields["target"]],
        {i: i for i in range(links)},
        {node: links + i for i, node in enumerate(fields.get("failing", ()))},
    )


def node_text(system: RawSystem, node: Hashable, component: int | None) -> str:
    """A node's name, and its variable if it can fail and has another name in the ideal."""
    name = text.shorten(text.printable(str(node)), 14)
    variable = name if component is None else system.variables.names[component]
    return name if variable in (name, node) else f"{name}: {variable}"


def network_drawing(system: RawSystem, model: GraphModel) -> Drawing:
    drawing, roles = Drawing(), roles_in(model)
    names = [node_text(system, node, roles.nodes.get(v)) for v, node in enumerate(model.nodes)]
    variables = {i: text.shorten(system.variables.names[x], 14) for i, x in roles.links.items()}
    points = np.array([complex(x, -y) for x, y in places(model)])
    gaps = [abs(points[u] - points[v]) for u, v in model.links if u != v]
    room = (
        (80 if any(bends(model)) else 52)
        + 6 * max(map(len, names))
        + 6 * max(map(len, variables.values()), default=0)
    )
    points *= room / min(gaps, default=1)
    for i, ((u, v), bend) in enumerate(zip(model.links, bends(model))):
        if u == v:
            continue
        curve = along(points[u], points[v], bend, np.linspace(0, 1, 13 if bend else 2))
        drawing.line(*((z.real, z.imag) for z in curve))
        if model.directed:
            _arrowhead(drawing, along(points[u], points[v], bend, np.linspace(0, 1, 99)), names[v])
        if i in variables:
            place = label_place(model, points, i, bend)
            drawing.tag(place.real, place.imag, variables[i])
    for v, point in enumerate(points):
        is_terminal = v == model.source or v in roles.targets
        drawing.box(point.real, point.imag, [names[v]], SAND if is_terminal else PALE)
    return drawing


def _arrowhead(drawing: Drawing, curve: Array, name: str) -> None:
    """At the last point of the curve outside the box of the node where it ends."""
    width, height = box_size([name])
    gaps = curve - curve[-1]
    tip = curve[(abs(gaps.real) > width / 2) | (abs(gaps.imag) > height / 2)][-1]
    back = 8 * (tip - curve[-1]) / abs(tip - curve[-1])
    corners = (tip, tip + back * (1 + 0.35j), tip + back * (1 - 0.35j))
    drawing.shapes.append(Shape([(z.real, z.imag) for z in corners], INK))


def bends(model: GraphModel) -> list[float]:
    """How far each link curves, so that links between the same nodes stay apart."""
    seen, found = Counter[frozenset[int]](), []
    for u, v in model.links:
        repeat = seen[frozenset((u, v))]
        seen[frozenset((u, v))] += 1
        found.append(0.4 * ((repeat + 1) // 2) * (-1) ** (repeat + (u > v)))
    return found


def along(start: complex, end: complex, bend: float, shares: Array) -> Array:
    """Points of a link, which is a parabola, at these shares of the way along it."""
    return np.asarray(start + (end - start) * (shares - 2j * bend * shares * (1 - shares)))


def label_place(model: GraphModel, points: Array, link: int, bend: float) -> complex:
    """The middle of a link, unless another link crosses it there."""
    u, v = model.links[link]
    choices = along(points[u], points[v], bend, np.array([0.5, 0.36, 0.64]))
    others = [
        along(points[a], points[b], 0, np.linspace(0, 1, 41))
        for a, b in model.links
        if {a, b} != {u, v}
    ]
    clearance = abs(choices[:, None] - np.concatenate([points, *others])).min(axis=1)
    enough = 0.1 * abs(points[u] - points[v])
    return complex(choices[np.minimum(clearance, enough).argmax()])


def places(model: GraphModel) -> list[tuple[float, float]]:
    """A place for each node, with the source on the left."""
    import networkx as nx

    check("steps", 3 * len(model.nodes) ** 2, "steps to lay out the graph", "Pass positions.")
    graph = nx.Graph(model.links)
    graph.add_nodes_from(range(len(model.nodes)))
    if not nx.is_connected(graph) or not 2 < len(graph) < 300:
        layouts = [nx.spring_layout(graph, seed=0)]
    else:
        starts = (nx.spring_layout(graph, seed=i) for i in range(8 if len(graph) <= 15 else 1))
        layouts = [nx.kamada_kawai_layout(graph, pos=start) for start in starts]
    links = np.array([link for link in model.links if link[0] != link[1]], int).reshape(-1, 2)
    tried = [np.array([complex(*layout[v]) for v in range(len(graph))]) for layout in layouts]
    points = min(tried, key=lambda points: _crossings(points, links)) if tried[1:] else tried[0]
    target = roles_in(model).targets[-1]
    points *= np.exp(-1j * np.angle(points[target] - points[model.source]))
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
