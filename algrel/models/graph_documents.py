"""What the `network` and the `flow` of a model file have in common."""

from collections.abc import Hashable, Sequence

from algrel.graphs.stated import Graph
from algrel.models.topology import Link, Topology
from algrel.systems.descriptions import Document, written_name


def graph_document(graph: Graph, components: Sequence[Hashable], own: Document) -> Document:
    """With the keys of one of them in `own`. Each link is a table."""
    nodes = [*map(written_name, graph.nodes)]
    topology = Topology(
        [Link(graph.nodes[u], graph.nodes[v]) for u, v in graph.links], graph.directed
    )
    links = [{"from": nodes[u], "to": nodes[v]} for u, v in graph.links]
    for i, default in zip(graph.failing_links, topology.link_names()[0]):
        if components[i] != default:
            links[i]["name"] = written_name(components[i])
    document: Document = {"source": nodes[graph.source], **own}
    if graph.directed:
        document["directed"] = True
    if tuple(topology.number) != graph.nodes:
        document["nodes"] = nodes
    return document | {"links": links}
