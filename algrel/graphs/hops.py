"""Reaching a vertex within so many links, as a circuit that grows with the hops and not the paths.

A gate says that an arc u -> v ends a working walk from the source of at most h links. The walk
never turns straight back, which would add nothing but would tie the gates together.
"""

from collections.abc import Iterable
from typing import NamedTuple

from algrel.diagram.gates.circuit import Circuit
from algrel.graphs.connection import Connection
from algrel.limits import check


class _Arc(NamedTuple):
    tail: int
    head: int
    link: int


def hop_circuit(network: Connection, hops: int) -> tuple[Circuit, int]:
    arcs = [_Arc(u, v, link) for link, (u, v) in network.ends.items()]
    arcs += [] if network.directed else _reversed(arcs)
    source, targets = network.source, sorted(network.targets)
    if len(targets) == 1 and _degree(arcs, source) < _degree(arcs, targets[0]):
        # The diagram is much smaller if the top gate is at the end with fewer links.
        arcs, source, targets = _reversed(arcs), targets[0], [source]
    circuit = Circuit()

    def works(vertex: int) -> int:
        return circuit.literal(network.failing[vertex], 1) if vertex in network.failing else 1

    to_go = _distances(_reversed(arcs), targets)
    lone_target = targets[0] if len(targets) == 1 else None
    arcs = [x for x in arcs if x.head != source and x.head in to_go and x.tail != lone_target]
    arrivals: dict[int, list[tuple[int, int]]] = {}  # at each vertex: from where, and the gate
    inputs = 0
    for hop in range(1, hops + 1):
        earlier, arrivals = arrivals, {}
        for tail, head, link in arcs:
            if hop + to_go[head] <= hops and (tail == source or tail in earlier):
                ways = [gate for origin, gate in earlier.get(tail, ()) if origin != head]
                before = works(source) if tail == source else circuit.at_least(1, ways)
                own = circuit.literal(link, 1) if network.links_fail else 1
                if gate := circuit.at_least(3, [before, own, works(head)]):
                    arrivals.setdefault(head, []).append((tail, gate))
                inputs += 3 + len(ways)
        check("steps", 5 * inputs, "steps to count the hops", "Allow fewer hops.")
    reached = [
        works(v) if v == source else circuit.at_least(1, [x for _, x in arrivals.get(v, ())])
        for v in targets
    ]
    return circuit, circuit.at_least(len(reached) if network.require_all else 1, reached)


def _reversed(arcs: list[_Arc]) -> list[_Arc]:
    return [_Arc(head, tail, link) for tail, head, link in arcs]


def _degree(arcs: list[_Arc], vertex: int) -> int:
    return sum(vertex in arc[:2] for arc in arcs)


def _distances(arcs: list[_Arc], starts: Iterable[int]) -> dict[int, int]:
    return distances((arc[:2] for arc in arcs), starts)


def distances(arcs: Iterable[tuple[int, int]], starts: Iterable[int]) -> dict[int, int]:
    """The fewest arcs from any start to each vertex that can be reached."""
    onward: dict[int, list[int]] = {}
    for u, v in arcs:
        onward.setdefault(u, []).append(v)
    found = dict.fromkeys(starts, 0)
    queue = list(found)
    for u in queue:
        for v in onward.get(u, ()):
            if v not in found:
                found[v] = found[u] + 1
                queue.append(v)
    return found
