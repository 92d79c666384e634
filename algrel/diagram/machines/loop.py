"""A machine that repeats: a head, a period that may run any number of times, and a tail.

Every state that the period can ever be entered in is found, and states with equal futures are put
in one class. Class 0 is sure to miss the ideal, and class 1 is sure to reach it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from algrel.diagram.core import Array, Layer, Weights
from algrel.diagram.machines.machine import Machine, advance
from algrel.diagram.merge import distinct
from algrel.limits import check

ADVICE = "Use a narrower cell, fewer rows or a smaller k. One member, F[n], needs far less."

Spread = dict[int, Any]  # the probability of each class; those left out have none


@dataclass(frozen=True)
class Loop:
    """Transitions are as in a `Run`. The head and the period lead to the period's states."""

    head: Sequence[Layer]
    period: Sequence[Layer]
    tail: Sequence[Layer]
    classes: Array  # of those states

    @property
    def size(self) -> int:
        """The number of classes."""
        return _count(self.classes) + 1

    def entered(self, masses: Weights, one: Any) -> Spread:
        """Where the head leads."""
        return self._spread(self.head, 0, masses, one)

    def transfer(self, masses: Weights, one: Any) -> list[Spread]:
        """Where one period leads from each class."""
        check("steps", 150 * self.size**2, "steps to make the transfer matrix", ADVICE)
        rows = (self._spread(self.period, state, masses, one) for state in self._representatives())
        return [{0: one}, {1: one}, *rows]

    def endings(self, masses: Weights, one: Any, verdict: int) -> list[Any]:
        """For each class, the probability that the tail ends with the verdict."""
        rows = (self._spread(self.tail, state, masses, one) for state in self._representatives())
        return [row.get(verdict, one * 0) for row in [{0: one}, {1: one}, *rows]]

    def _representatives(self) -> list[int]:
        classes, states = np.unique(self.classes, return_index=True)
        found: list[int] = states[classes > 1].tolist()
        return found

    def _spread(self, layers: Sequence[Layer], start: int, masses: Weights, one: Any) -> Spread:
        at = {start: one}
        for layer in layers:
            after = {state: mass for state, mass in at.items() if state < 0}
            for weight, children in zip(masses(layer), layer.children):
                _add(after, [(children[s], weight * mass) for s, mass in at.items() if s >= 0])
            at = after
        found: Spread = {}
        _add(found, [(~s if s < 0 else self.classes[s], mass) for s, mass in at.items()])
        return found


def _add(spread: Spread, masses: Sequence[tuple[Any, Any]]) -> None:
    for state, mass in masses:
        spread[int(state)] = spread[state] + mass if state in spread else mass


def loop_of(machine: Machine, period: range) -> Loop:
    """The machine must spell its states alike before and after the positions of the period."""
    head, states = _through(machine, range(period.start), machine.start.reshape(-1, 1))
    numbers = {column.tobytes(): i for i, column in enumerate(states.T)}
    fresh, found = states, [states]
    while fresh.shape[1]:
        check("steps", len(numbers) ** 2, "room for the transfer matrix", ADVICE)
        _, reached = _through(machine, period, fresh)
        fresh = reached[:, [column.tobytes() not in numbers for column in reached.T]]
        numbers.update({column.tobytes(): i for i, column in enumerate(fresh.T, len(numbers))})
        found.append(fresh)
    states = np.concatenate(found, axis=1)
    layers, reached = _through(machine, period, states)
    layers[-1] = _renumbered(layers[-1], reached, numbers)
    tail, _ = _through(machine, range(period.stop, len(machine.variables)), states)
    return Loop(head, layers, tail, _classes(layers, tail))


def _through(machine: Machine, positions: range, states: Array) -> tuple[list[Layer], Array]:
    layers = []
    for position in positions:
        check("steps", 100 * states.shape[1], "steps to run one period", ADVICE)
        layer, states = advance(machine, position, states)
        layers.append(layer)
    return layers, states


def _renumbered(layer: Layer, reached: Array, numbers: Mapping[bytes, int]) -> Layer:
    known = np.array([*(numbers[column.tobytes()] for column in reached.T), ~1, ~0])
    return layer._replace(children=known[layer.children])


def _classes(period: Sequence[Layer], tail: Sequence[Layer]) -> Array:
    """States are told apart by the tail, then by one period and the tail, and so on."""
    classes = _before(tail, np.zeros(0, np.intp))
    while True:
        finer = _alike(np.array([classes, _before(period, classes)]))
        if _count(finer) == _count(classes):
            return finer
        classes = finer


def _count(classes: Array) -> int:
    return int(classes.max(initial=1))


def _before(layers: Sequence[Layer], classes: Array) -> Array:
    for layer in reversed(layers):
        classes = _alike(np.append(classes, [1, 0])[layer.children])
    return classes


def _alike(columns: Array) -> Array:
    """A class for each column: 0 or 1 if that is all it holds, and otherwise from 2 up."""
    open_ended = (columns != columns[0]).any(axis=0) | (columns[0] > 1)
    classes: Array = columns[0].copy()
    classes[open_ended] = distinct(columns[:, open_ended])[1] + 2
    return classes
