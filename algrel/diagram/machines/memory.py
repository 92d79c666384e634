"""A rule with a finite memory, as a table of integers, and the machines that it makes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from algrel.diagram.core import Array, Vector
from algrel.diagram.machines.loop import Loop, loop_of
from algrel.diagram.machines.machine import UNDECIDED, Machine, verdicts
from algrel.diagram.merge import ascending, distinct
from algrel.limits import check, progress

ADVICE = "Let the memory hold less: cap each count, as in min(count + 1, k)."


class Fall(NamedTuple):
    """Two state vectors, of which the lower has the higher outcome."""

    lower: Vector
    higher: Vector


@dataclass(frozen=True, eq=False)
class Rule:
    """moves[state, memory] is the next memory. Memory 0 is the start."""

    moves: Array
    outcomes: Array  # of each memory, if the components end there

    def merged(self) -> "Rule":
        """With one memory for all that have equal futures, numbered as they are first met."""
        classes, count = self.outcomes, 0
        while True:
            chosen, classes = distinct(np.vstack([classes, classes.take(self.moves)]))
            progress("merging memories", len(chosen), len(classes))
            if len(chosen) in (count, len(classes)):
                break
            count = len(chosen)
        firsts = np.sort(np.unique(classes, return_index=True)[1])
        numbers = classes.take(firsts).argsort().take(classes)
        return Rule(numbers.take(self.moves[:, firsts]).astype(np.int32), self.outcomes[firsts])

    def outcome_of(self, states: Vector) -> int:
        memory = 0
        for state in states:
            memory = self.moves[state, memory]
        return int(self.outcomes[memory])

    # Machines

    @cached_property
    def _extremes(self) -> tuple[Array, Array]:
        """The least and the greatest outcome that each memory can still come to."""
        least, most = self.outcomes, self.outcomes
        while True:
            lower = np.minimum(least, least.take(self.moves).min(axis=0))
            higher = np.maximum(most, most.take(self.moves).max(axis=0))
            if (lower == least).all() and (higher == most).all():
                return least, most
            least, most = lower, higher

    def machine(self, n: int, level: int | None) -> Machine:
        """With no level, it measures the outcome."""

        def step(position: int, memories: Array, state: int) -> tuple[Array, Array]:
            after, is_last = self.moves[state].take(memories), position == n - 1
            if level is None:
                undecided = np.full(after.shape[1], UNDECIDED, np.int8)
                return self.outcomes.take(after) if is_last else after, undecided
            least, most = (self.outcomes, self.outcomes) if is_last else self._extremes
            return after, verdicts(least.take(after[0]) >= level, most.take(after[0]) < level)

        thresholds = [tuple(range(len(self.moves)))] * n
        return Machine(range(n), thresholds, np.zeros(1, np.int32), step, advice=ADVICE)

    def loop(self, level: int) -> Loop:
        """Position 0 repeats, and position 1 is the last component."""
        return loop_of(self.machine(2, level), range(1))

    # Monotonicity

    def fall(self, n: int | None) -> Fall | None:
        """The proof that it is not monotone on n components; or, with None, on some number.

        Two copies read the same states, but where their memories agree, the second may read a
        state that is one higher. A pair of memories is the number first * size + second. For
        every n at once, only new pairs are followed, so the walk ends.
        """
        size = len(self.outcomes)
        layers = [np.zeros(1, np.int64)]
        seen, work = np.zeros(0, np.int64), 0
        known: dict[bytes, Array] = {}  # the next layer, since layers soon repeat
        while len(layers[-1]) and len(layers) - 1 != n:
            if (key := layers[-1].tobytes()) not in known:
                work += len(layers[-1]) * len(self.moves)
                check("nodes", 4 * work, "room to prove that the rule is monotone", ADVICE)
                progress("proving the rule monotone", len(layers), n)
                known[key] = ascending(np.concatenate([x for *_, x in self._onward(layers[-1])]))
            pairs = known[key]
            if n is None:
                pairs = np.setdiff1d(pairs, seen, assume_unique=True)
                seen = np.concatenate([seen, pairs])
            layers.append(pairs)
            if n in (None, len(layers) - 1):
                falls = pairs[self.outcomes.take(pairs // size) > self.outcomes.take(pairs % size)]
                if len(falls):
                    return self._traced(layers[:-1], falls[0])
        return None

    def _onward(self, pairs: Array) -> list[tuple[int, int, Array, Array]]:
        """Each two states that may be read, with the pairs that may read them and their next."""
        size, top = len(self.outcomes), len(self.moves) - 1
        agreeing = pairs[pairs // size == pairs % size]
        choices = [(k, k, pairs) for k in range(top + 1)]
        choices += [(k, k + 1, agreeing) for k in range(top)]
        moves = self.moves
        return [
            (
                a,
                b,
                own,
                moves[a].take(own // size).astype(np.int64) * size + moves[b].take(own % size),
            )
            for a, b, own in choices
        ]

    def _traced(self, layers: list[Array], pair: int) -> Fall:
        read = []
        for pairs in reversed(layers):
            a, b, own, after = next(x for x in self._onward(pairs) if pair in x[3])
            pair = own[after == pair][0]
            read.append((a, b))
        return Fall(*zip(*reversed(read)))
