"""Monomials as Python ints.

Each variable has a field of bits, one for each exponent that occurs, and a monomial sets the bits
of the exponents up to its own. Then lcm is `|`, a divides b when `a & ~b == 0`, and resolutions
are those of a squarefree ideal. The bits are independent events: the bit of the exponent k has
probability P(>= k) / P(>= the exponent before it).
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

import numpy as np

from algrel.algebra.resolutions.colons import Rule, by_degree, lexicographic
from algrel.algebra.vectors import as_tuples
from algrel.diagram.bits import as_masks, as_rows, bits, halves
from algrel.diagram.core import Array, Vector
from algrel.diagram.lists.generators import best_automaton, ranked
from algrel.diagram.lists.order import is_folded
from algrel.tuning import PivotTrees

# Up to this many generators, fields follow the variables, as they would on a blackboard.
_FEW = 24


class Polarization:
    _structured = False  # of a tree that was pickled before there were two rules

    def __init__(self, generators: Array) -> None:
        self.n = generators.shape[1]
        self.ranks, thresholds = ranked(generators)
        # Ties among pivots go by the fields' order. One that suits the diagram keeps related
        # generators together, which gives a smaller tree with more sharing.
        reordered = _FEW < len(generators) <= PivotTrees.MOST_ORDERED
        automaton = best_automaton(self.ranks) if reordered else None
        order = automaton.order if automaton else range(self.n)
        self._structured = _looks_symmetric(self.ranks) or (
            automaton is not None and is_folded(automaton.width, len(generators))
        )
        # For each bit: its variable, its exponent, and the exponent before it.
        self.steps = [(v, b, a) for v in order for a, b in zip(thresholds[v], thresholds[v][1:])]
        variables, exponents = ([step[i] for step in self.steps] for i in (0, 1))
        self.masks = as_masks(generators[:, variables] >= exponents)
        self._continuing = sum(1 << bit for bit, step in enumerate(self.steps) if step[2])
        self._tall = any(k > before + 1 for _, k, before in self.steps)

    @property
    def rule(self) -> Rule:
        """The order of the pivots of the Mayer-Vietoris tree."""
        return lexicographic if self._structured else by_degree

    def of_power(self, variable: int, exponent: int) -> int:
        return sum(
            1 << i for i, (v, k, _) in enumerate(self.steps) if v == variable and k <= exponent
        )

    def degree(self, mask: int) -> int:
        if not self._tall:
            return mask.bit_count()
        return sum(self.steps[bit][1] for bit in bits(self.top_bits(mask)))

    def top_bits(self, mask: int) -> int:
        """The highest set bit of each field."""
        return mask & ~((mask & self._continuing) >> 1)

    def vectors(self, masks: Sequence[int]) -> tuple[Vector, ...]:
        present = as_rows(masks, len(self.steps))
        tallest = max((exponent for _, exponent, _ in self.steps), default=0)
        matrix = np.zeros((len(masks), self.n), np.min_scalar_type(tallest))
        for column, (variable, exponent, _) in zip(present.T, self.steps):
            matrix[column != 0, variable] = exponent
        return as_tuples(matrix)


def _looks_symmetric(ranks: Array) -> bool:
    """Whether there are several states, and each is as common in one variable as in any other.

    So it is in a generalized k-out-of-n system, where pivots by degree mix the levels, and give up
    to three times the summands of the minimal resolution.
    """
    used = np.sort(ranks[ranks.any(axis=1)], axis=1)
    return bool(used.max(initial=0) > 1 and (used == used[0]).all())


def weigher(weights: Sequence[Any], one: Any, times: Any = mul) -> Callable[[int], Any]:
    """The function that gives a monomial the product of its bits' weights."""

    known = {0: one} | {1 << bit: weight for bit, weight in enumerate(weights)}

    def weigh(mask: int) -> Any:
        found = known.get(mask)
        if found is None:
            low, high = halves(mask)
            found = known[mask] = times(weigh(low), weigh(high))
        return found

    return weigh
