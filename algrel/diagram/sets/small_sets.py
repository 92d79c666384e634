"""The minimal vectors in which few components matter, found without a diagram.

They are those of an ideal, or of its dual, whose states count down from the top. The sets are held
in a zero-suppressed store, as in `minimal.py`, and whatever has too many members is left out at
once. That loses nothing, since a part of a small set is small.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from algrel.diagram.core import Array, Layer, Vector
from algrel.diagram.gates.circuit import Circuit, Literal
from algrel.diagram.gates.module import useful_counts
from algrel.diagram.machines.machine import Machine, advance, state_bytes
from algrel.diagram.sets.bounded_sets import BoundedSets, Members
from algrel.limits import check, progress

SmallSets: TypeAlias = list[Members]

_SMALLER = "Ask for a smaller `max_size`."
_NEVER = 1 << 30


class Search(NamedTuple):
    inside: bool  # the generators of the ideal, and not those of its dual
    tops: Vector
    size: int  # the most components that may matter

    def exponents(self, variable: int, thresholds: Vector) -> Vector:
        """Those of a layer's branches, from the one in which the variable does not matter."""
        if self.inside:
            return thresholds
        return (0, *(self.tops[variable] + 1 - t for t in reversed(thresholds[1:])))


def of_constant(level: int, search: Search) -> SmallSets:
    return [{}] if level == search.inside else []


def of_machine(machine: Machine, search: Search) -> SmallSets:
    """The machine forgets each state that cannot be reached with few enough components."""
    states, used = machine.start.reshape(-1, 1), np.zeros(1, np.int32)
    layers, total = [], 0
    for position in range(len(machine.variables)):
        progress("finding small sets", position, len(machine.variables))
        total += len(used)
        peak = len(used) * (8 + state_bytes(states) // 6)
        check("nodes", max(total, peak), "room for the small sets", _SMALLER)
        (variable, thresholds, children), states = advance(machine, position, states)
        children = children if search.inside else children[::-1]
        after = np.full(states.shape[1] + 2, _NEVER, np.int32)  # verdicts index the last two
        for branch, targets in enumerate(children):
            np.minimum.at(after, targets, used + (branch > 0))
        kept = after[:-2] <= search.size
        wanted = [~1, ~0] if search.inside else [~0, ~1]
        numbers = np.concatenate([np.where(kept, kept.cumsum() - 1, ~0), wanted]).astype(np.int32)
        exponents = search.exponents(variable, thresholds)
        layers.append((Layer(variable, exponents, numbers.take(children)), used))
        states, used = states.compress(kept, axis=1), after[:-2][kept]
        if not len(used):
            break
    return _of_layers(layers, search.size)


def _of_layers(layers: list[tuple[Layer, Array]], size: int) -> SmallSets:
    """From the bottom up. A layer comes with the fewest members that lead to each of its states."""
    store = BoundedSets({layer.variable: layer.thresholds for layer, _ in layers}, _SMALLER)
    sets, needed = np.array([[1, 0], [0, _NEVER]], np.int64)  # of the next states, then ~1 and ~0
    with store.room():
        for (variable, exponents, children), used in reversed(layers):
            costs = needed.take(children) + (np.arange(len(children)) > 0)[:, None]
            fewest = costs.min(axis=0)
            hopeful = np.flatnonzero(used + fewest <= size)
            found = np.zeros(len(used), np.int64)
            below, spare = sets.take(children[:, hopeful]).T, size - used[hopeful]
            found[hopeful] = [
                store.pivot(variable, exponents, branches, most)
                for branches, most in zip(below.tolist(), spare.tolist())
            ]
            sets, needed = np.append(found, [1, 0]), np.append(fewest, [0, _NEVER])
        return store.listed(int(sets[0]))


def of_generators(generators: Array, search: Search) -> SmallSets:
    circuit, gates = Circuit(), []
    if search.inside:
        generators = generators[np.count_nonzero(generators, axis=1) <= search.size]
    for row in generators:
        literals = [circuit.literal(i, int(row[i])) for i in np.flatnonzero(row).tolist()]
        gates.append(circuit.at_least(len(literals), literals))
    return of_circuit(circuit, circuit.at_least(1, gates), {}, search)


def of_circuit(
    circuit: Circuit, root: int, parts: Mapping[int, SmallSets], search: Search
) -> SmallSets:
    """Gate by gate. A variable among the `parts` stands for a system that has those small sets."""
    if root < 2:
        return of_constant(root, search)
    leaves: dict[int, SmallSets] = {}
    for number, node in enumerate(circuit.nodes):
        if isinstance(node, Literal) and node.variable in parts:
            leaves[number] = parts[node.variable]
        elif isinstance(node, Literal):
            leaves[number] = [
                {node.variable: search.exponents(node.variable, (0, node.threshold))[1]}
            ]
    asked: dict[int, set[int]] = {}
    for members in (members for sets in leaves.values() for members in sets):
        for variable, exponent in members.items():
            asked.setdefault(variable, set()).add(exponent)
    store, size = BoundedSets(asked, _SMALLER), search.size
    with store.room():
        found = {number: store.of(sets, size) for number, sets in leaves.items()}
        for number, (k, inputs, _) in circuit.gates_under(root).items():
            needed = k if search.inside else len(inputs) + 1 - k
            found[number] = _at_least(store, needed, [found[i] for i in inputs], size)
        return store.listed(found[root])


def _at_least(store: BoundedSets, k: int, inputs: list[int], size: int) -> int:
    if k == 1:
        return store.minimal(store.union_of(inputs))
    inputs.sort(key=store.depth.__getitem__, reverse=True)
    reached = [1] + [0] * k  # reached[j]: at least j of the inputs so far
    for done, node in enumerate(inputs, 1):
        for j in useful_counts(k, len(inputs), done):
            with_it = store.product(node, reached[j - 1], size)
            reached[j] = store.minimal(store.union(reached[j], with_it))
    return reached[k]
