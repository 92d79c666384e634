"""The part of a graph that can matter to its terminals."""

from collections.abc import Iterable


def between_terminals(
    ends: dict[int, tuple[int, int]], terminals: Iterable[int]
) -> dict[int, tuple[int, int]]:
    """The links on some simple path between two terminals.

    With a hub joined to every terminal, they are those that share a cycle with the hub.
    """
    import networkx as nx

    hub = -1
    graph = nx.Graph([link for link in ends.values() if link[0] != link[1]])
    graph.add_edges_from((hub, terminal) for terminal in terminals)
    kept = {v for block in nx.biconnected_components(graph) if hub in block for v in block}
    return {i: (u, v) for i, (u, v) in ends.items() if u != v and u in kept and v in kept}
