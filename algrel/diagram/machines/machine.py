"""Diagrams from state machines.

A machine reads the components in a fixed order and remembers only what can still matter. It is
run on all its states at once: they are the columns of a matrix. Equal states merge on the way
down, and equal ideals on the way back up, so a machine need not be minimal.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Masses
from algrel.diagram.core import Array, Diagram, Layer, Vector, trimmed
from algrel.diagram.merge import distinct
from algrel.limits import check, progress

UNDECIDED = -1

# One layer may take this share of the node budget, since building it needs far more memory than
# keeping it.
_LAYER_SHARE = 16
_NODES_PER_LAYER = 300  # what even the thinnest layer costs
_FEWER = "Use fewer components. If they are alike, a sympy symbol as n gives a family of any size."
_LONG_BYTES = 100  # for an integer that is too long for numpy, and for merging it


class Machine(NamedTuple):
    """`step(position, states, branch)` returns the next states, and for each a verdict: the level
    that the system is sure to end at, or UNDECIDED. A machine that measures something decides
    nothing: its last states are single numbers, and their ranks are the levels.
    """

    variables: Sequence[int]
    thresholds: Sequence[Vector]  # of each position
    start: Array
    step: Callable[[int, Array, int], tuple[Array, Array]]
    what: str = "the diagram"
    advice: str = "State the system in smaller, independent parts."
    # The nodes expected below each layer, as a multiple of its own: a lost cause stops early.
    plateau: Sequence[int] = ()
    # Given the masses: for the states after a position, upper bounds on the chance of the level.
    ceiling: Callable[[Masses], Callable[[int, Array], Array]] | None = None


def verdicts(reached: Array, missed: Array | bool) -> Array:
    """The verdicts of a machine with one level."""
    return (reached | missed).view(np.int8) + reached.view(np.int8) - np.int8(1)


@dataclass(frozen=True)
class Run:
    """Every transition of a machine: to a state of the next layer, or to ~verdict."""

    layers: tuple[Layer, ...]  # from the top down
    outcomes: Vector = (0, 1)  # what each level stands for

    def diagram(self, level: int = 1) -> Diagram:
        """The diagram of the states whose verdict is `level` or more."""
        decided = (np.arange(len(self.outcomes))[::-1] >= level).astype(np.int32)
        layers: list[Layer] = []
        size = 2
        # States with equal ideals form a class. Classes are numbered afresh in each layer, which
        # keeps the keys short; `nodes` gives each its number in the diagram.
        classes, nodes = decided, np.arange(2, dtype=np.int32)
        for variable, thresholds, transitions in reversed(self.layers):
            progress("merging layers", len(layers), len(self.layers))
            below = classes.take(transitions)
            chosen, groups = distinct(below)
            children = nodes.take(below.take(chosen, axis=1))
            # The ideals grow with the state, so a node is redundant if its outer children agree.
            needed = children[0] != children[-1]
            found = np.where(needed, needed.cumsum(dtype=np.int32) + (size - 1), children[0])
            numbers = np.where(found < 2, found, np.arange(2, len(found) + 2, dtype=np.int32))
            classes = np.concatenate([numbers.take(groups), decided])
            nodes = np.concatenate([nodes[:2], found])
            if needed.any():
                layers.append(trimmed(variable, thresholds, children.compress(needed, axis=1)))
                size += layers[-1].size
        return Diagram(tuple(layers), int(nodes[classes[0]]))

    def chances(self, arithmetic: Arithmetic) -> tuple[Any, ...]:
        """The probability of each verdict, by carrying every state's own down to them.

        Each branch of the machine must be a single state of its variable.
        """
        zero, levels = arithmetic.one * 0, len(self.outcomes)
        values, decided = arithmetic.array([arithmetic.one]), arithmetic.array([zero] * levels)
        for done, (variable, _, transitions) in enumerate(self.layers):
            progress("folding layers", done, len(self.layers))
            masses = arithmetic.masses(variable)
            count = max(int(transitions.max()) + 1, 0)
            after = np.full((count + levels, *values.shape[1:]), zero, values.dtype)
            after[count:] = decided * sum(masses[1:], masses[0])
            for mass, targets in zip(masses, transitions):
                np.add.at(after, targets, values * mass)
            values, decided = after[:count], after[count:]
        return tuple(decided[::-1])


def advance(machine: Machine, position: int, states: Array) -> tuple[Layer, Array]:
    """The transitions of some states at one position, and the distinct states that they lead to."""
    thresholds = machine.thresholds[position]
    steps = [machine.step(position, states, branch) for branch in range(len(thresholds))]
    verdict = np.concatenate([v for _, v in steps])
    alive = np.flatnonzero(verdict == UNDECIDED)
    states = np.concatenate([s for s, _ in steps], axis=1).take(alive, axis=1)
    chosen, groups = distinct(states)
    transitions = ~verdict.astype(np.int32)
    transitions[alive] = groups
    children = transitions.reshape(len(thresholds), -1)
    return Layer(machine.variables[position], thresholds, children), states.take(chosen, axis=1)


def state_bytes(states: Array) -> int:
    return len(states) * (_LONG_BYTES if states.dtype == object else states.itemsize)


class Running:
    """A machine part of the way down. It can wait, and go on later."""

    def __init__(self, machine: Machine) -> None:
        check("nodes", _NODES_PER_LAYER * len(machine.variables), "room for the layers", _FEWER)
        self._machine, self._states = machine, machine.start.reshape(-1, 1)
        self._layers: list[Layer] = []
        self.total = 0  # nodes so far

    @property
    def _size(self) -> int:
        return int(self._states.shape[1]) * len(self._machine.thresholds[len(self._layers)]) // 2

    @property
    def room(self) -> int:
        """What the next layer needs of the budget of nodes."""
        size, plateau = self._size, self._machine.plateau
        ahead = size * plateau[len(self._layers)] if plateau else 0
        peak = size * _LAYER_SHARE * (1 + state_bytes(self._states) // 48)
        return max(self.total + size + ahead, peak)

    def step(self) -> Run | None:
        """Make the next layer. After the last, it gives the whole run."""
        machine, layers = self._machine, self._layers
        progress("building layers", len(layers), len(machine.variables))
        check("nodes", self.room, f"room for {machine.what}", machine.advice)
        self.total += self._size
        layer, self._states = advance(machine, len(layers), self._states)
        layers.append(layer)
        if not self._states.shape[1]:
            return Run(tuple(layers))
        if len(layers) < len(machine.thresholds):
            return None
        outcomes, ranks = np.unique(self._states[0], return_inverse=True)
        last = layer._replace(children=~ranks.astype(np.int32).take(layer.children))
        return Run((*layers[:-1], last), tuple(outcomes.tolist()))


def run(machine: Machine) -> Run:
    running = Running(machine)
    while not (found := running.step()):
        pass
    return found
