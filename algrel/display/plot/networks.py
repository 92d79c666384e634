"""A network, with a path, a cut or importance shown."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Set
from typing import Any

import numpy as np

from algrel.aliases import Name, Result, State
from algrel.diagram.core import Array
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.graphs.stated import Graph
from algrel.models.networks import graph_of
from algrel.pictures import networks
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST_LABELS = 30
_IMPORTANCE = (style.GREY, style.RED, "#5B0A3C")  # each stands out from white


def network(
    system: CoherentSystem,
    path: State | Set[Name] | None = None,
    cut: State | Set[Name] | None = None,
    importance: Mapping[Name, Result | tuple[Result, ...]] | None = None,
    positions: Mapping[Hashable, tuple[float, float]] | None = None,
    ax: Axes | None = None,
    labels: bool | None = None,
) -> Axes:
    """Draw a network, with its terminals in orange and each link labelled with its variable.

    Parameters
    ----------
    system
        A system made by `network` or `flow_network`.
    path, cut
        One from `path_sets` or `cut_sets`, or a vector from `minimal_paths` or `minimal_cuts`,
        whose links are to stand out.
    importance
        The result of `importance`, by which to colour the links.
    positions
        A point (x, y) for each node. By default the source is on the left.
    ax
        The axes to draw on. By default there is a new figure.
    labels
        Whether to show the variables. By default they are shown if there are at most 30 links.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.examples.bridge()
    >>> ax = ar.plot.network(s, path=s.minimal_paths()[0])
    >>> [label.get_text() for label in ax.get_legend().get_texts()]
    ['terminal', 'path']
    """
    graph, raw = graph_of(system, "drawn"), raw_system(system)
    plt = style.pyplot()
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Patch

    large = len(graph.nodes) > 15
    ax = style.axes(ax, (9, 6.5) if large else (5.5, 3.6))
    terminals, failing, variables = graph.terminals, graph.failing_nodes, raw.variables.names
    legend = [Patch(color=style.ORANGE, label="terminal")]
    looks: dict[int, dict[str, Any]] = {}  # by component
    if importance is not None:
        given = raw.components.by_position(importance).items()
        values = {i: style.number(max(v) if isinstance(v, tuple) else v) for i, v in given}
        scale = plt.Normalize(
            0, max((v for v in values.values() if np.isfinite(v)), default=1) or 1, clip=True
        )
        colours = plt.cm.ScalarMappable(scale, LinearSegmentedColormap.from_list("", _IMPORTANCE))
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
            looks |= dict.fromkeys(_members(raw, vector, is_cut=label == "cut"), look)
            legend.append(plt.Line2D([], [], label=label, **look))

    places = _places(graph, positions)
    labelled = len(graph.links) <= _MOST_LABELS if labels is None else labels
    for v, node in enumerate(graph.nodes):
        look = looks.get(failing.get(v, -1), {"color": style.GREY, "lw": 1})
        box: dict[str, Any] = {
            "boxstyle": "round,pad=0.25",
            "fc": style.ORANGE if v in terminals else "white",
        }
        box |= {"ec": look["color"], "lw": look["lw"]}
        name = style.plain(
            networks.node_text(variables, node, failing.get(v) if labelled else None)
        )
        x, y = places[v]
        ax.text(x, y, name, ha="center", va="center", fontsize=7 if large else 11, bbox=box)
    points = np.array([complex(x, y) for x, y in places])
    for i, ((u, v), bend) in enumerate(zip(graph.links, networks.bends(graph))):
        if u == v:
            continue
        look = looks.get(i if graph.links_fail else -1, {"color": style.GREY, "lw": 1.2})
        curve = networks.along(points[u], points[v], bend, np.array([0, 0.5, 1]))
        _draw_link(ax, curve, graph.directed, look)
        if labelled and graph.links_fail:
            place = networks.label_place(graph, points, i, bend)
            name = style.plain(variables[i], 14)
            box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
            size = 6 if large else 9.5
            ax.text(place.real, place.imag, name, ha="center", va="center", size=size, bbox=box)
    ax.update_datalim(places)
    ax.margins(0.06 if large else 0.12)
    ax.autoscale_view()
    ax.legend(handles=legend, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    ax.set_axis_off()
    return ax


def _members(system: RawSystem, given: Any, is_cut: bool) -> list[int]:
    """The places of the components that matter in it."""
    absent = system.tops if is_cut else [0] * len(system.tops)
    if isinstance(given, Set):
        return [*map(system.components.position, given)]
    if isinstance(given, Mapping):
        named = system.components.by_position(given)
        given = [named.get(i, state) for i, state in enumerate(absent)]
    return [i for i, state in enumerate(system.state(given)) if state != absent[i]]


def _places(graph: Graph, positions: Mapping[Hashable, Any] | None) -> list[Any]:
    if positions is None:
        return networks.places(graph)
    if missing := [node for node in graph.nodes if node not in positions]:
        raise InputError(f"there is no position for the node {missing[0]!r}")
    return [positions[node] for node in graph.nodes]


def _draw_link(ax: Axes, curve: Array, directed: bool, look: dict[str, Any]) -> None:
    """The curve is given by its two ends and its middle."""
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.path import Path

    start, middle, end = curve
    points = [(z.real, z.imag) for z in (start, 2 * middle - (start + end) / 2, end)]
    path = Path(points, [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    ax.add_patch(FancyArrowPatch(path=path, arrowstyle="-", **look))
    if directed:
        shares = np.array([0.76, 0.8])
        tail, tip = np.polyval(np.polyfit([0, 0.5, 1], curve, 2), shares)
        head = {"arrowstyle": "-|>", "color": look["color"], "mutation_scale": 16}
        ax.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=head)
    ax.update_datalim([(middle.real, middle.imag)])
