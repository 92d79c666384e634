"""What a search is about."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.diagram.core import Array, Diagram, Layer
from algrel.diagram.folds import fold, gradient


def in_floats(masses: Array) -> Array:
    """Rows of integers, each as shares of its sum, rounded correctly."""
    return np.asarray(masses / masses.sum(axis=-1, keepdims=True), float)


class Menu(NamedTuple):
    """The options of one variable."""

    masses: Array  # masses[option, state], as integers over one denominator
    costs: Array  # costs[option, resource], as whole numbers

    @property
    def tails(self) -> Array:
        """Each less 1, which keeps the digits of those near it."""
        masses = in_floats(self.masses)
        return np.hstack([masses[:, :1] * 0, -masses[:, :-1].cumsum(axis=1)])


@dataclass(frozen=True)
class Task:
    """A design's *loss* is the weighted chance of being outside each ideal. Weights sum to 1."""

    diagrams: Sequence[Diagram]
    weights: Sequence[fmpq]
    menus: Sequence[Menu]

    def branch_masses(self, layer: Layer) -> Array:
        return np.add.reduceat(self.menus[layer.variable].masses, layer.thresholds, axis=1)

    def loss(self, picks: Sequence[int]) -> fmpq:
        return self._loss(lambda layer: self.branch_masses(layer)[picks[layer.variable]])

    @cached_property
    def ideal_loss(self) -> fmpq:
        """With the best chance of each state that any option has, whatever it costs."""
        return self._loss(
            lambda x: np.diff(self.branch_masses(x).cumsum(axis=1).min(axis=0), prepend=0)
        )

    def _loss(self, integers: Callable[[Layer], Array]) -> fmpq:
        def masses(layer: Layer) -> list[fmpq]:
            row = integers(layer)
            return [fmpq(mass, sum(row)) for mass in row]

        chances = (fmpq(*fold.rational(diagram, masses)) for diagram in self.diagrams)
        return 1 - sum((weight * x for weight, x in zip(self.weights, chances)), fmpq(0))

    def slopes(self, picks: Sequence[int]) -> list[Array]:
        """For each variable and state, Birnbaum's importance in this design."""

        def masses(layer: Layer) -> list[float]:
            row = self.menus[layer.variable].masses[picks[layer.variable]]
            return list(in_floats(np.add.reduceat(row, layer.thresholds)))

        found = [np.zeros(menu.masses.shape[1]) for menu in self.menus]
        for diagram, weight in zip(self.diagrams, self.weights):
            slopes, _ = gradient.in_floats(diagram, masses)
            for (variable, state), slope in zip(gradient.powers_of(diagram), slopes):
                found[variable][state] += float(weight) * slope
        return found
