"""A circuit as a state machine.

A gate is live while its value is open and can still reach the root through live gates. Among ANDs
and ORs, a settled input of a live gate must be neutral, so the set of live gates says all that the
variables read so far have left. Each gate has one int, with a bit for every state of the layer:
one pass over the gates advances all the states.

Take root = OR(g, h), g = AND(a, b), h = AND(b, c), and read a. Failing, it leaves {root, h} live;
working, {root, g, h}. With those as states 0 and 1, the ints are root = h = 0b11 and g = 0b10.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from algrel.diagram.bits import as_masks, as_rows
from algrel.diagram.brackets import Masses
from algrel.diagram.core import Array, Diagram
from algrel.diagram.gates.ceilings import Ceilings
from algrel.diagram.gates.circuit import Gate, Literal
from algrel.diagram.gates.module import Module, Order, useful_counts
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.tuning import Circuits

Gates = dict[int, tuple[bool, tuple[int, ...]]]  # whether it is an OR, and its inputs

Masks = dict[int, int]  # for each node, a set of the layer's states, as bits


def unrolled_size(module: Module) -> int:
    return sum(
        2 * gate.diagram.size if gate.diagram else 1 if gate.sort else 2 * gate.k * len(gate.inputs)
        for gate in module.gates.values()
    )


def suits(module: Module) -> bool:
    """Whether the machine may build a whole diagram sooner than combining gates would."""
    plain = not any(gate.diagram for gate in module.gates.values())
    return plain and unrolled_size(module) <= Circuits.MACHINE_GATES


def ands_and_ors(module: Module) -> Gates:
    """The module's gates, with each vote unrolled into a count, and each diagram node by node."""
    gates: Gates = {}
    fresh = count(-1, -1)
    for number, gate in module.gates.items():
        if gate.diagram:
            literals = {module.leaves[i]: i for i in gate.inputs}
            gates[number] = (True, (_unrolled_diagram(gate.diagram, literals, gates, fresh),))
        elif gate.sort:
            gates[number] = (gate.sort == "or", gate.inputs)
        else:
            gates[number] = (True, (_unrolled_vote(gate, gates, fresh),))
    return gates


def _unrolled_vote(vote: Gate, gates: Gates, fresh: Iterator[int]) -> int:
    reached: dict[int, int] = {}  # reached[j]: at least j of the inputs so far
    for done, node in enumerate(reversed(vote.inputs), 1):
        for j in useful_counts(vote.k, len(vote.inputs), done):
            with_it, either = next(fresh), next(fresh)
            gates[with_it] = (False, (node, reached[j - 1]) if j > 1 else (node,))
            gates[either] = (True, (with_it, reached[j]) if j < done else (with_it,))
            reached[j] = either
    return reached[vote.k]


def _unrolled_diagram(
    diagram: Diagram, literals: dict[Literal, int], gates: Gates, fresh: Iterator[int]
) -> int:
    """A node holds when, for some branch, the variable reaches it and the child holds."""
    nodes: list[tuple[int, ...]] = [(), ()]  # the constants need no gate
    for variable, thresholds, children in diagram.layers:
        for column in children.T.tolist():
            ways = [*nodes[column[0]]]
            for threshold, before, child in zip(thresholds[1:], column, column[1:]):
                if child != before:
                    ways.append(next(fresh))
                    gates[ways[-1]] = (
                        False,
                        (literals[Literal(variable, threshold)], *nodes[child]),
                    )
            nodes.append((next(fresh),))
            gates[nodes[-1][0]] = (True, tuple(ways))
    return nodes[diagram.root][0]


class _Settled(NamedTuple):
    """For each node that the last variable settled, the states in which it did."""

    false: Masks
    true: Masks


class _Sweep:
    def __init__(self, module: Module, order: Order) -> None:
        self.root, self.gates = module.root, ands_and_ors(module)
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
        if branch == 0:  # the branches must agree on their rows, so all are made at once
            self.results = self._branches(position, states)
        return self.results[branch]

    def _branches(self, position: int, states: Array) -> list[tuple[Array, Array]]:
        n = states.shape[1]
        everywhere = (1 << n) - 1
        rows = as_masks(states)
        live = {number: rows[row] for number, row in self.row.items()}
        survivors, decided = [], []
        for state in self.thresholds[position]:
            settled = self._settle(position, state, live, everywhere)
            survivors.append(self._still_live(position, live, settled, everywhere))
            ends = [settled.true.get(self.root, 0), settled.false.get(self.root, 0)]
            decided.append(verdicts(*as_rows(ends, n).view(bool)))
        by_branch = self._share_rows(survivors)
        return [(as_rows(masks, n), verdict) for masks, verdict in zip(by_branch, decided)]

    def _settle(self, position: int, state: int, live: Masks, everywhere: int) -> _Settled:
        """From the inputs up: where each gate turns false or true, given this variable's state."""
        settled, support = _Settled({}, {}), self.support
        for number, threshold in self.asks[position].items():
            (settled.true if state >= threshold else settled.false)[number] = everywhere
        for number, alive in live.items():
            if not support[number] >> position & 1:
                continue
            is_or, inputs = self.gates[number]
            absorbing, neutral = (settled.true, settled.false) if is_or else settled
            # One absorbing input settles the gate. So does running out of open inputs.
            hit, exhausted = 0, alive
            for i in inputs:
                if i in absorbing:
                    hit |= absorbing[i]
                if exhausted and support[i] >> position:
                    exhausted &= ~live.get(i, everywhere) | neutral.get(i, 0)
            if hit:
                absorbing[number] = hit & alive
            if exhausted:
                neutral[number] = exhausted
        return settled

    def _still_live(self, position: int, live: Masks, settled: _Settled, everywhere: int) -> Masks:
        """From the root down: where each gate is unsettled and has a live parent."""
        still: Masks = {}
        (false, true), support = settled, self.support
        for number, alive in reversed(live.items()):
            if support[number] >> position > 1:  # it has variables to come
                wanted = everywhere if number == self.root else 0
                for parent in self.parents[number]:
                    wanted |= still[parent]
                still[number] = wanted & (alive ^ false.get(number, 0) ^ true.get(number, 0))
        return still

    def _share_rows(self, survivors: list[Masks]) -> list[list[int]]:
        """Give one row to the gates that agree in every branch. Returns each branch's rows."""
        shared: dict[tuple[int, ...], int] = {}
        self.row = {
            number: shared.setdefault(tuple([still[number] for still in survivors]), len(shared))
            for number in reversed(survivors[0])
        }
        return [[masks[branch] for masks in shared] for branch in range(len(survivors))]


def machine_of(module: Module, order: Order) -> Machine:
    sweep = _Sweep(module, order)

    def ceiling(masses: Masses) -> Callable[[int, Array], Array]:
        ceilings = Ceilings(sweep.gates, sweep.support, module.leaves, masses)
        return lambda position, states: ceilings.of(position, states, sweep.row)

    start = np.ones(1, np.uint8)
    return Machine(list(order), sweep.thresholds, start, sweep.step, ceiling=ceiling)
