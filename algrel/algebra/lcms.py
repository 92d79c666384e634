"""The lcms of an ideal's generators: their lattice, and the filtration by how many are joined."""

from dataclasses import replace
from typing import Any

from algrel import text
from algrel.algebra.arithmetic import unit_ideal
from algrel.algebra.raw import RawIdeal
from algrel.diagram.core import Diagram
from algrel.limits import check, check_listing, progress

_VECTORS_PER_NODE = 20  # the room of a node of a networkx graph, with its links


def filtration(ideal: RawIdeal, k: int) -> RawIdeal:
    if k == 0:
        found = unit_ideal(ideal.variables)
    elif k > ideal.count:
        found = ideal.part(Diagram((), 0))
    else:
        found = ideal if k == 1 else ideal.part(ideal.minimal.multiples_of_many(k)[-1])
    return replace(found, components=ideal.components)


def lattice(ideal: RawIdeal) -> Any:
    """The covers of an lcm are the least of its lcms with one more generator."""
    import networkx as nx

    polarization, advice = ideal.tree.polarization, "The lattice is for ideals with few generators."
    elements, places, covers = [0], {0: 0}, []
    for done, lower in enumerate(elements):
        progress("listing lcms", done, len(elements))
        check_listing(_VECTORS_PER_NODE * len(elements), ideal.n, "room for the lattice", advice)
        check("steps", len(elements) * ideal.count // 2, "steps to list the lattice", advice)
        least: list[int] = []
        for upper in sorted({lower | g for g in polarization.masks} - {lower}):
            if all(other & ~upper for other in least):  # a divisor is a smaller int
                least.append(upper)
                if places.setdefault(upper, len(elements)) == len(elements):
                    elements.append(upper)
                covers.append((done, places[upper]))
    vectors, graph = polarization.vectors(elements), nx.DiGraph()
    for vector in sorted(vectors, key=sum):
        graph.add_node(vector, monomial=text.monomial(vector, ideal.variables.names))
    graph.add_edges_from((vectors[a], vectors[b]) for a, b in covers)
    return graph
