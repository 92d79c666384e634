"""A network as a drawing for Graphviz."""

from pathlib import Path

from algrel import text
from algrel.formats.losses import note_lost_words
from algrel.models.networks import graph_of
from algrel.systems.system import CoherentSystem, raw_system


def dot_text(system: CoherentSystem, path: Path) -> str:
    graph, labels = graph_of(system, "saved as a drawing"), system.labels
    shown = {i: _quoted(labels[x]) for i, x in enumerate(system.components) if x in labels}
    lines = ["digraph {" if graph.directed else "graph {"]
    if system.title is not None:
        lines.append(f"  label={_quoted(system.title)};")
    terminals, failing = graph.terminals, graph.failing_nodes
    for v, node in enumerate(graph.nodes):
        ring = ", peripheries=2" if v in terminals else ""
        beside = f", xlabel={shown[failing[v]]}" if failing.get(v) in shown else ""
        lines.append(f"  n{v} [label={_quoted(text.label(node))}{ring}{beside}];")
    for i, (u, v) in enumerate(graph.links):
        beside = f" [label={shown[i]}]" if graph.links_fail and i in shown else ""
        lines.append(f"  n{u} {'->' if graph.directed else '--'} n{v}{beside};")
    note_lost_words(path, raw_system(system), title=True, labels=set(system.components))
    return "\n".join([*lines, "}\n"])


def _quoted(words: str) -> str:
    escaped = words.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{escaped}"'
