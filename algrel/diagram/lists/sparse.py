"""Sets of variables as rising tuples, for lists that would be too large as a matrix."""

from collections.abc import Iterable, Sequence
from typing import Any

from algrel.diagram.core import Vector
from algrel.diagram.gates.circuit import Circuit
from algrel.limits import check, progress

_END = -1


def minimal_among(sets: Iterable[Vector]) -> list[Vector]:
    """Those that contain no other, each once. The smaller ones wait in a trie for the larger."""
    trie: dict[int, Any] = {}
    kept, steps = [], 0
    for members in sorted(set(sets), key=lambda members: (len(members), members)):
        waiting, own = [trie], set(members)
        while waiting and _END not in waiting[-1]:
            node = waiting.pop()
            waiting += [node[variable] for variable in node.keys() & own]
            steps += 1
        if not waiting:
            kept.append(members)
            node = trie
            for variable in members:
                node = node.setdefault(variable, {})
            node[_END] = None
        check("steps", steps, "steps to compare the sets", "")
        if len(kept) % 1024 == 0:
            progress("comparing sets", len(kept))
    return kept


def as_circuit(sets: Sequence[Vector]) -> tuple[Circuit, int]:
    circuit = Circuit()
    gates = [circuit.at_least(len(x), [circuit.literal(i, 1) for i in x]) for x in sets]
    return circuit, circuit.at_least(1, gates)
