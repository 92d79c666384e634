"""A circuit as a state machine.

A gate is live while its value is open and can still reach the root through live gates. Among ANDs
and ORs, a settled input of a live gate must be neutral, so the set of live gates says all that the
variables read so far have left. Each gate has one int, with a bit for every state of the layer:
one pass over the gates advances all the states.
"""

from itertools import count

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machine import Machine, verdicts
from algrel.diagram.module import Module, Order

Gates = dict[int, tuple[bool, tuple[int, ...]]]  # whether it is an OR, and its inputs

_MOST_GATES = 5000


def suits(module: Module) -> bool:
    gates = module.gates.values()
    size = sum(1 if gate.sort else 2 * gate.k * len(gate.inputs) for gate in gates)
    return size <= _MOST_GATES and not any(gate.diagram for gate in gates)


def _ands_and_ors(module: Module) -> Gates:
    gates: Gates = {}
    fresh = count(-1, -1)
    for number, gate in module.gates.items():
        if gate.sort:
            gates[number] = (gate.sort == "or", gate.inputs)
            continue
        reached: dict[int, int] = {}  # reached[j]: at least j of the inputs so far
        for done, node in enumerate(reversed(gate.inputs), 1):
            for j in range(min(done, gate.k), max(gate.k - len(gate.inputs) + done - 1, 0), -1):
                gates[both := next(fresh)] = (False, (node, reached[j - 1]) if j > 1 else (node,))
                gates[either := next(fresh)] = (True, (both, reached[j]) if j < done else (both,))
                reached[j] = either
        gates[number] = (True, (reached[gate.k],))
    return gates


class _Sweep:
    def __init__(self, module: Module, order: Order) -> None:
        self.root, self.gates = module.root, _ands_and_ors(module)
        self.thresholds = [(0, *sorted(thresholds)) for thresholds in order.values()]
        position = {variable: i for i, variable in enumerate(order)}
        self.asks: list[dict[int, int]] = [{} for _ in order]
        self.support: dict[int, int] = {}  # the positions below each node, as bits
        for number, (variable, threshold) in module.leaves.items():
            self.asks[position[variable]][number] = threshold
            self.support[number] = 1 << position[variable]
        self.parents: dict[int, list[int]] = {number: [] for number in self.gates}
        for number, (_, inputs) in self.gates.items():
            self.support[number] = 0
            for i in inputs:
                self.support[number] |= self.support[i]
                self.parents.get(i, []).append(number)
        self.row = dict.fromkeys(self.gates, 0)  # gates that are live together share a row
        self.results: list[tuple[Array, Array]] = []

    def step(self, position: int, states: Array, branch: int) -> tuple[Array, Array]:
        if branch == 0:
            n = states.shape[1]
            packed = np.packbits(states, axis=1, bitorder="little")
            rows = [int.from_bytes(row.tobytes(), "little") for row in packed]
            live = {number: rows[row] for number, row in self.row.items()}
            after = [self._read(position, k, live, (1 << n) - 1) for k in self.thresholds[position]]
            shared: dict[tuple[int, ...], int] = {}
            self.row = {
                number: shared.setdefault(tuple([still[number] for still, _ in after]), len(shared))
                for number in reversed(after[0][0])
            }
            self.results = []
            for b, (_, ends) in enumerate(after):
                missed, reached = _unpacked(ends, n).view(bool)
                self.results.append(
                    (_unpacked([r[b] for r in shared], n), verdicts(reached, missed))
                )
        return self.results[branch]

    def _read(
        self, position: int, state: int, live: dict[int, int], everywhere: int
    ) -> tuple[dict[int, int], list[int]]:
        """Where each gate stays live, root first, and where the root turns false and true."""
        turned: tuple[dict[int, int], dict[int, int]] = ({}, {})
        for number, threshold in self.asks[position].items():
            turned[state >= threshold][number] = everywhere
        support = self.support
        for number, alive in live.items():
            if support[number] >> position & 1:
                is_or, inputs = self.gates[number]
                absorbing, neutral = turned[is_or], turned[not is_or]
                hit, spent = 0, alive
                for i in inputs:
                    if i in absorbing:
                        hit |= absorbing[i]
                    if spent and support[i] >> position:
                        spent &= ~live.get(i, everywhere) | neutral.get(i, 0)
                if hit:
                    absorbing[number] = hit & alive
                if spent:
                    neutral[number] = spent
        still: dict[int, int] = {}
        for number, alive in reversed(live.items()):
            if support[number] >> position > 1:
                wanted = everywhere if number == self.root else 0
                for parent in self.parents[number]:
                    wanted |= still[parent]
                still[number] = wanted & (
                    alive ^ turned[0].get(number, 0) ^ turned[1].get(number, 0)
                )
        return still, [ends.get(self.root, 0) for ends in turned]


def _unpacked(rows: list[int], n: int) -> Array:
    size = n // 8 + 1
    packed = np.frombuffer(b"".join([row.to_bytes(size, "little") for row in rows]), np.uint8)
    return np.unpackbits(packed.reshape(len(rows), size), axis=1, count=n, bitorder="little")


def machine_of(module: Module, order: Order) -> Machine:
    sweep = _Sweep(module, order)
    return Machine(list(order), sweep.thresholds, np.ones(1, np.uint8), sweep.step)
