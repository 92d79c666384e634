"""A network, with a path, a cut or importance shown."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from algrel.aliases import Name, Result, State
from algrel.diagram.core import Array
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.limits import check
from algrel.models.connectivity import Network
from algrel.models.flows import Flow
from algrel.models.networks import graph_model
from algrel.systems.system import CoherentSystem, raw_system


def network(
    system: CoherentSystem,
    path: State | None = None,
    cut: State | None = None,
    importance: Mapping[Name, Result | tuple[Result, ...]] | None = None,
    positions: Mapping[Hashable, tuple[float, float]] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a system made by `network` or `flow_network`, with its terminals in orange.

    `path` and `cut` are vectors from `minimal_paths` and `minimal_cuts`; `importance` is the
    result of that function. `positions` places the nodes.

    >>> import algrel as ar
    >>> s = ar.examples.bridge()
    >>> ax = ar.plot.network(s, path=s.minimal_paths()[0])
    >>> [label.get_text() for label in ax.get_legend().get_texts()]
    ['terminal', 'path']
    """
    model, raw = graph_model(system, "drawn"), raw_system(system)
    plt = style.pyplot()
    from matplotlib.patches import FancyArrowPatch, Patch

    large = len(model.nodes) > 15
    ax = style.axes(ax, (9, 6.5) if large else (5.5, 3.6))
    terminals = {model.source, *([model.target] if isinstance(model, Flow) else model.targets)}
    legend = [Patch(color=style.ORANGE, label="terminal")]
    looks: dict[int, dict[str, Any]] = {}  # by component
    if importance is not None:
        given = raw.components.by_position(importance).items()
        values = {i: style.number(max(v) if isinstance(v, tuple) else v) for i, v in given}
        scale = plt.Normalize(
            0, max((v for v in values.values() if np.isfinite(v)), default=1) or 1, clip=True
        )
        colours = plt.cm.ScalarMappable(scale, "viridis_r")
        looks = {
            i: {"color": colours.to_rgba(v), "lw": 1.5 + 4 * scale(v)} for i, v in values.items()
        }
        ax.figure.colorbar(colours, ax=ax, label="importance", shrink=0.7)
    look: dict[str, Any]
    for label, vector, look in (
        ("path", path, {"color": style.BLUE, "lw": 3.5}),
        ("cut", cut, {"color": style.RED, "lw": 3, "ls": (0, (1, 1.6))}),
    ):
        if vector is not None:
            absent = system.max_states if label == "cut" else [0] * len(system.components)
            looks |= {i: look for i, k in enumerate(raw.state(vector)) if k != absent[i]}
            legend.append(plt.Line2D([], [], label=label, **look))

    places = _places(model, positions)
    links = len(model.links) if isinstance(model, Flow) or model.links_fail else 0
    failing = {} if isinstance(model, Flow) else {v: links + i for i, v in enumerate(model.failing)}
    for v, node in enumerate(model.nodes):
        look = looks.get(failing.get(v, -1), {"color": style.GREY, "lw": 1})
        box: dict[str, Any] = {
            "boxstyle": "round,pad=0.25",
            "fc": style.ORANGE if v in terminals else "white",
        }
        box |= {"ec": look["color"], "lw": look["lw"]}
        name = style.plain(node, 14)
        x, y = places[v]
        ax.text(x, y, name, ha="center", va="center", fontsize=7 if large else 11, bbox=box)
    seen = Counter[frozenset[int]]()
    for i, (u, v) in enumerate(model.links):
        repeat = seen[frozenset((u, v))]
        seen[frozenset((u, v))] += 1
        bend = 0.2 * ((repeat + 1) // 2) * (-1) ** (repeat + (u > v))
        look = looks.get(i if i < links else -1, {"color": style.GREY, "lw": 1.2})
        if u != v:
            head: dict[str, Any] = (
                {"arrowstyle": "-|>", "shrinkB": 11} if model.directed else {"arrowstyle": "-"}
            )
            ax.add_patch(
                FancyArrowPatch(
                    places[u],
                    places[v],
                    connectionstyle=f"arc3,rad={bend}",
                    mutation_scale=14,
                    **head,
                    **look,
                )
            )
    ax.update_datalim(places)
    ax.margins(0.06 if large else 0.12)
    ax.autoscale_view()
    ax.legend(handles=legend, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    ax.set_axis_off()
    return ax


def _places(model: Network | Flow, positions: Mapping[Hashable, Any] | None) -> list[Any]:
    import networkx as nx

    if positions is not None:
        if missing := [node for node in model.nodes if node not in positions]:
            raise InputError(f"there is no position for the node {missing[0]!r}")
        return [positions[node] for node in model.nodes]
    check("steps", 3 * len(model.nodes) ** 2, "steps to lay out the graph", "Pass positions.")
    graph = nx.Graph(model.links)
    graph.add_nodes_from(range(len(model.nodes)))
    if not nx.is_connected(graph) or not 2 < len(graph) < 300:
        layout = nx.spring_layout(graph, seed=0)
    else:
        layout = nx.kamada_kawai_layout(graph, pos=nx.spring_layout(graph, seed=0))
    points = np.array([complex(*layout[v]) for v in range(len(model.nodes))])
    target = model.target if isinstance(model, Flow) else model.targets[-1]
    points *= np.exp(-1j * np.angle(points[target] - points[model.source]))  # source on the left
    links = np.array([link for link in model.links if link[0] != link[1]], int).reshape(-1, 2)
    for _ in range(300 if len(points) < 300 else 0):
        points += 0.2 * _crowding(points, links)
    return [(z.real, z.imag) for z in points]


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
