"""What a search is about."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.diagram.core import Array, Diagram, Layer
from algrel.diagram.folds import fold


class Menu(NamedTuple):
    """The options of one variable."""

    masses: Array  # masses[option, state], as integers over one denominator
    costs: Array  # costs[option, resource], as whole numbers


@dataclass(frozen=True)
class Task:
    """A design's *loss* is the weighted chance of being outside each ideal. Weights sum to 1."""

    diagrams: Sequence[Diagram]
    weights: Sequence[fmpq]
    menus: Sequence[Menu]

    def branch_masses(self, layer: Layer) -> Array:
        return np.add.reduceat(self.menus[layer.variable].masses, layer.thresholds, axis=1)

    @cached_property
    def ideal_loss(self) -> fmpq:
        """With the best chance of each state that any option has, whatever it costs."""

        def masses(layer: Layer) -> Sequence[fmpq]:
            below = [0, *self.branch_masses(layer).cumsum(axis=1).min(axis=0)]
            return [fmpq(b - a, below[-1]) for a, b in pairwise(below)]

        chances = (fmpq(*fold.rational(diagram, masses)) for diagram in self.diagrams)
        return 1 - sum((weight * x for weight, x in zip(self.weights, chances)), fmpq(0))
