"""The picture that suits a system: its fault tree, its network or its block diagram."""

from collections.abc import Sequence
from typing import NamedTuple

from algrel import text
from algrel.graphs.stated import Graph
from algrel.pictures.blocks import block_diagram
from algrel.pictures.drawing import Drawing, Figure
from algrel.pictures.fault_trees import fault_tree
from algrel.pictures.logic import Logic, TooLargeError
from algrel.pictures.networks import network_drawing
from algrel.systems.logic import logic_of
from algrel.systems.raw import RawSystem

_MOST_NODES, _MOST_LINKS = 160, 400


class Portrait(NamedTuple):
    kind: str
    sheets: list[Drawing]
    logic: Logic | None = None  # a fault tree's is of failing, and a block diagram's of working


def portrait(system: RawSystem, level: int | None, figures: Sequence[Figure] = ()) -> Portrait:
    """`figures` has a line to add for each component, such as its probability."""
    if system.failure:
        logic = logic_of(system, "cuts", level, figures)
        return Portrait("fault tree", fault_tree(logic), logic)
    if graph := system.graph:
        if len(graph.nodes) > _MOST_NODES or len(graph.links) > _MOST_LINKS:
            raise TooLargeError(f"it has {len(graph.nodes):,} nodes and {len(graph.links):,} links")
        drawing = network_drawing(graph, figures or system.variables.names)
        drawing.caption([f"The terminals are orange: {terminals_in_words(graph)}."])
        return Portrait("network", [drawing])
    logic = logic_of(system, "paths", level, figures)
    return Portrait("block diagram", [block_diagram(logic)], logic)


def terminals_in_words(graph: Graph) -> str:
    targets = graph.targets
    if len(graph.terminals) == len(graph.nodes) > 4:
        return f"from {text.label(graph.nodes[graph.source])} to all other nodes"
    names = [text.label(graph.nodes[v]) for v in targets if v != graph.source or len(targets) == 1]
    return f"from {text.label(graph.nodes[graph.source])} to {text.listing(names, most=4)}"
