"""The links of an adjacency matrix, from an array or from a file."""

from collections.abc import Hashable, Sequence
from typing import Any

from algrel.errors import InputError
from algrel.models.topology import Link, Topology
from algrel.text import show


def matrix_topology(
    matrix: Sequence[Sequence[Any]], nodes: Sequence[Hashable], directed: bool, flow: bool
) -> Topology:
    """An entry of 0 is no link. The others are capacities in a flow, and otherwise probabilities,
    unless they are all 1. An undirected matrix is symmetric, or has only one triangle filled.
    """
    entries = {(i, j): x for i, row in enumerate(matrix) for j, x in enumerate(row) if x and i != j}
    if not directed:
        entries = _one_triangle(entries, nodes)
    plain = all(x == 1 for x in entries.values())
    links = []
    for (i, j), x in entries.items():
        if flow:
            links.append(Link(nodes[i], nodes[j], capacity=x))
        elif 0 < x <= 1:
            links.append(Link(nodes[i], nodes[j], probability=None if plain else x))
        else:
            raise InputError(
                f"the entry {show(x)} from {show(nodes[i])} to {show(nodes[j])} is no probability. "
                "For capacities, ask for a flow network; for lengths or parallel links, list the "
                "links"
            )
    return Topology(links, directed, dict.fromkeys(nodes))


def _one_triangle(
    entries: dict[tuple[int, int], Any], nodes: Sequence[Hashable]
) -> dict[tuple[int, int], Any]:
    upper = {(i, j): x for (i, j), x in entries.items() if i < j}
    lower = {(j, i): x for (i, j), x in entries.items() if i > j}
    if upper and lower and upper != lower:
        i, j = min(pair for pair in upper | lower if upper.get(pair) != lower.get(pair))
        raise InputError(
            f"the matrix is not symmetric, as between {show(nodes[i])} and {show(nodes[j])}: if "
            "its links run one way, ask for a directed network"
        )
    return upper or lower
