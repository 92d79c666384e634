"""A network as a drawing for Graphviz."""

from algrel import text
from algrel.models.flows import Flow
from algrel.models.networks import graph_model
from algrel.systems.system import CoherentSystem


def dot_text(system: CoherentSystem) -> str:
    model = graph_model(system, "saved as a drawing")
    terminals = {model.source, *([model.target] if isinstance(model, Flow) else model.targets)}
    lines = ["digraph {" if model.directed else "graph {"]
    for v, node in enumerate(model.nodes):
        name = text.label(node).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        ring = ", peripheries=2" if v in terminals else ""
        lines.append(f'  n{v} [label="{name}"{ring}];')
    lines += [f"  n{u} {'->' if model.directed else '--'} n{v};" for u, v in model.links]
    return "\n".join([*lines, "}\n"])
