"""Elimination that forgets: a join tries only the likeliest pairs, and keeps the heaviest states.

Every outcome is either followed to the end or lies in some pair or state that was dropped, so the
sum of their probabilities bounds what is unknown.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from algrel.diagram.arithmetic import Arithmetic, Products
from algrel.diagram.brackets import LONG, READING, Bracket, Masses, Tally, long_float
from algrel.diagram.core import Array
from algrel.diagram.machines.forgetting import heaviest
from algrel.graphs.connection import Connection
from algrel.graphs.elimination import Elimination, Part
from algrel.graphs.joins import Joining, Seam, ranges
from algrel.graphs.min_fill import Ordering
from algrel.graphs.partitions import FAILED
from algrel.limits import current
from algrel.tuning import NetworkTrials

_BYTES_PER_NODE = 6  # of the node budget, for the pairs of one join


def by_elimination(network: Connection, order: Ordering, masses: Masses, effort: int) -> Bracket:
    """A trial, once the network and the order are given."""
    return _Forgetful(network, order, masses, effort).bracket()


class _Forgetful(Elimination):
    def __init__(self, network: Connection, order: Ordering, masses: Masses, effort: int) -> None:
        super().__init__(network, order)
        self._masses: Callable[[int], list[Any]] = cache(
            lambda variable: [*map(long_float, masses[variable])]
        )
        self._tally = Tally()
        room = _BYTES_PER_NODE * current().nodes // (60 + 2 * order.width)
        self._most_pairs = max(min(NetworkTrials.PAIRS * effort, room), 1)
        self._most_states = NetworkTrials.STATES * effort

    def bracket(self) -> Bracket:
        tally = self._tally
        tally.outside, tally.inside = self.outcomes(Arithmetic(self._masses, LONG(1), LONG))
        variables = len(self.network.ends) + len(self.network.failing)
        tally.rounded((READING + 1) * variables, 2 * variables)
        return tally.bracket()

    def joined(self, a: Part, b: Part, seam: Seam) -> tuple[Array, list[Products]]:
        # Only tables that are known are kept alive, as the key of a kept join needs.
        few = len(a.values) * len(b.values) <= min(NetworkTrials.FEW_PAIRS, self._most_pairs)
        if few:
            a, b = (x._replace(states=self.known(x.states)) for x in (a, b))
            states, steps = super().joined(a, b, seam)
        else:
            joining = Joining(a.states, b.states, seam)
            weights = self._chances(a, ()), self._chances(b, a.boundary)
            states, step = joining.of_pairs(*self._likeliest(joining, *weights))
            steps = [step]
        for step in steps:
            longest = np.diff(step.starts, append=len(step.left)).max(initial=0)
            self._tally.rounded(int(longest) + 1, len(step.left))
        return states, steps

    def trimmed(self, part: Part) -> Part:
        if len(part.values) <= self._most_states:
            return part
        chances = self._chances(part, ())
        kept = heaviest(chances, self._most_states)
        self._tally.drop(chances[~kept])
        return part._replace(states=part.states.compress(kept, axis=1), values=part.values[kept])

    def _chances(self, part: Part, given: tuple[int, ...]) -> Array:
        """The probability of each state, no longer conditional on vertices but those given."""
        chances, network = part.values, self.network
        for row, vertex in enumerate(part.boundary, 1):
            if vertex in network.failing and vertex not in self.terminals and vertex not in given:
                down, up = self._masses(network.failing[vertex])
                chances = chances * np.where(part.states[row] == FAILED, down, up)
                self._tally.rounded(1, len(chances))
        return chances

    def _likeliest(self, joining: Joining, a: Array, b: Array) -> tuple[Array, Array]:
        """Each state of a goes with the heaviest of b's that have its key; the rest are dropped."""
        staircase = _Staircase(joining, a, b)
        counts = staircase.counts(self._most_pairs)
        if (short := counts < staircase.lengths).any():
            rests = staircase.rests().take((staircase.starts + counts)[short])
            self._tally.rounded(len(b) + 1, len(rests))
            self._tally.drop(a[short] * rests)
        return ranges(staircase.order, staircase.starts, counts)


class _Staircase:
    """The pairs whose product is above a threshold. Logarithms only choose; they prove nothing."""

    def __init__(self, joining: Joining, a: Array, b: Array) -> None:
        depths_a, depths_b = (-np.log(x + np.finfo(LONG).tiny).astype(float) for x in (a, b))
        self._deepest = max(depths_a.max(initial=0), 0) + max(depths_b.max(initial=0), 0) + 2
        # One sorted scale holds b by key, and within a key from the heaviest down.
        scale = 3.0 * self._deepest * joining.keys_b + depths_b
        self.order = scale.argsort()
        self._scale, self._b = scale[self.order], b[self.order]
        self._keys = joining.keys_b[self.order]
        self._offsets = 3.0 * self._deepest * joining.keys_a - depths_a
        self.starts: Array = self._keys.searchsorted(joining.keys_a)
        self.lengths: Array = self._keys.searchsorted(joining.keys_a, side="right") - self.starts

    def counts(self, most: int) -> Array:
        """How many partners each state of a may have, for no more than `most` pairs in all."""
        if self.lengths.sum(dtype=np.int64) <= most:
            return self.lengths
        low, high, best = -1.0, self._deepest, np.zeros_like(self.lengths)
        while high - low > NetworkTrials.TOLERANCE:
            depth = (low + high) / 2
            reach = self._scale.searchsorted(self._offsets + depth)
            counts = np.clip(reach - self.starts, 0, self.lengths)
            fits = counts.sum(dtype=np.int64) <= most
            low, high, best = (depth, high, counts) if fits else (low, depth, best)
        return best

    def rests(self) -> Array:
        """For each place in the order, the mass of b from there to the end of its key."""
        groups = np.split(self._b, np.flatnonzero(np.diff(self._keys)) + 1)
        return np.concatenate([group[::-1].cumsum()[::-1] for group in groups])
