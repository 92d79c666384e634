"""The models of the classical families, whose machines only count."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate, groupby
from math import lcm
from typing import TypeVar

import numpy as np

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Bracket, Masses, Trial, between
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.folds import spreads
from algrel.diagram.gates.circuit import NamedCircuit
from algrel.diagram.machines.forgetting import forgetful
from algrel.diagram.machines.loop import Loop, loop_of
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.limits import check
from algrel.systems.descriptions import Document, StatedGates, Writing
from algrel.systems.model import Amount, Model, written_amount
from algrel.systems.routes import Question, Route, in_one_pass
from algrel.tuning import ListTrials, Sums

T = TypeVar("T")


FEWER_COMPONENTS = "The work grows as k times n - k: use fewer components."


def integers(amounts: Sequence[Amount]) -> tuple[list[int], int]:
    """The amounts over their common denominator, and that denominator."""
    scale = lcm(*(Fraction(amount).denominator for amount in amounts))
    return [int(amount * scale) for amount in amounts], scale


def total_machine(need: Amount, units: Mapping[int, Sequence[Amount]]) -> Machine:
    """The variables, whose states carry these rising amounts, carry `need` or more in all."""
    scale = integers([need, *(x for row in units.values() for x in row)])[1]
    gains = {i: [int((x - row[0]) * scale) for x in row] for i, row in units.items()}
    lacking = int((need - sum(row[0] for row in units.values())) * scale)
    return _gaining_machine(lacking, gains, {i: tuple(range(len(row))) for i, row in units.items()})


def _threshold_machine(need: int, weights: Sequence[int], state: int) -> Machine:
    """The components at `state` or above weigh `need` or more."""
    gains = {i: (0, weight) for i, weight in enumerate(weights)}
    return _gaining_machine(need, gains, dict.fromkeys(gains, (0, state)))


def _gaining_machine(
    need: int, gains: Mapping[int, Sequence[int]], thresholds: Mapping[int, Vector]
) -> Machine:
    """Each branch of a variable gains so much. A state is what is lacking."""
    order = sorted(gains, key=lambda i: -gains[i][-1])
    rows = [gains[i] for i in order]
    to_come = list(accumulate([0, *(row[-1] for row in rows[:0:-1])]))[::-1]
    dtype = np.int64 if need + to_come[0] + rows[0][-1] < 2**62 else object
    alike = rows[0] == rows[-1]
    totals = {} if alike else _last_totals(rows, dtype)

    def step(position: int, lacking: Array, branch: int) -> tuple[Array, Array]:
        if branch:
            lacking = lacking - rows[position][branch]
        verdict = verdicts(lacking[0] <= 0, lacking[0] > to_come[position])
        if position in totals:  # lacking a little is lacking the least total that covers it
            lacking = totals[position].take(totals[position].searchsorted(lacking), mode="clip")
        return lacking, verdict

    advice = FEWER_COMPONENTS if alike else "Round the weights to fewer digits."
    start = np.array([need], dtype)
    return Machine(order, [thresholds[i] for i in order], start, step, advice=advice)


def _last_totals(rows: Sequence[Sequence[int]], dtype: type) -> dict[int, Array]:
    """For the last positions, every total that the gains after them can make.

    Unlike weights double the states at each step. These meet them in the middle.
    """
    found: dict[int, Array] = {}
    totals: Array = np.zeros(1, dtype)
    for position in reversed(range(max(len(rows) // 2, len(rows) - 21), len(rows))):
        found[position] = totals
        if len(totals) * len(rows[position]) > Sums.MOST_TOTALS:
            break
        totals = np.unique(np.concatenate([totals + gain for gain in rows[position]]))
    return found


@dataclass(frozen=True)
class Weighted(Model):
    """At level j when the components in state 1 weigh thresholds[j - 1] or more."""

    thresholds: tuple[Amount, ...]
    weights: tuple[Amount, ...]

    @property
    def performances(self) -> Sequence[Amount]:
        return (0, *self.thresholds)

    def level_of(self, state: Vector) -> int:
        total = sum(weight * k for weight, k in zip(self.weights, state))
        return sum(total >= threshold for threshold in self.thresholds)

    def machine(self, level: int) -> Machine:
        (need, *weights), _ = integers([self.thresholds[level - 1], *self.weights])
        return _threshold_machine(need, weights, 1)

    def trial(self, level: int) -> Trial:
        """Forgetting is of little use where no total is likely, so the weights are rounded."""
        (need, *weights), _ = integers([self.thresholds[level - 1], *self.weights])

        def rounded(masses: Masses, effort: int) -> Bracket:
            states = ListTrials.TOTALS * effort
            unit = -(-need // states)
            if unit <= 1:
                return forgetful(partial(self.machine, level))(masses, states)
            down, up = [w // unit for w in weights], [-(-w // unit) for w in weights]
            machines = (partial(_threshold_machine, -(-need // unit), x, 1) for x in (down, up))
            return between(*(forgetful(machine)(masses, states) for machine in machines))

        return rounded

    def document(self, writing: Writing[Model]) -> Document:
        amounts = {"threshold": self.thresholds, "weights": self.weights}
        written = {key: [*map(written_amount, row)] for key, row in amounts.items()}
        return {"family": {"type": "weighted", **written}}


@dataclass(frozen=True)
class KOutOfN(Model):
    """At level j or above when, for some l >= j, ks[l - 1] components are at l or above."""

    ks: Vector
    n: int

    @property
    def performances(self) -> Sequence[Amount]:
        return range(len(self.ks) + 1)

    def level_of(self, state: Vector) -> int:
        met = (j for j, k in enumerate(self.ks, 1) if sum(x >= j for x in state) >= k)
        return max(met, default=0)

    def _is_best_as_a_rank(self, levels: int) -> bool:
        """With one k it is a rank, whose work grows as the square of k, or of n - k."""
        k = self.ks[0]
        return min(k, self.n + 1 - k) ** 2 < levels // 4 and set(self.ks) == {k}

    def routes(self, question: Question[T]) -> list[Route[T]]:
        if not self._is_best_as_a_rank(len(question.levels)):
            return super().routes(question)
        return in_one_pass(question, self.masses, self.n * len(self.ks), self.diagram)

    def masses(self, arithmetic: Arithmetic) -> Array:
        if not self._is_best_as_a_rank(len(self.ks)):
            return super().masses(arithmetic)
        rows = [arithmetic.array(arithmetic.masses(i)) for i in range(self.n)]
        top = len(self.ks)
        parts = [spreads.gathered(np.arange(len(row)).clip(0, top), row) for row in rows]
        return spreads.on(
            spreads.ranked(self.ks[0], parts, arithmetic), np.arange(top + 1), arithmetic
        )

    def build(self, level: int) -> Diagram:
        if len(_counts_that_matter(self.ks, level)) == 1:
            k = self.ks[level - 1]
            check("nodes", k * (self.n - k + 1), "room for the diagram", FEWER_COMPONENTS)
        return super().build(level)

    def machine(self, level: int) -> Machine:
        counts = _counts_that_matter(self.ks, level)
        if len(counts) == 1:
            return _threshold_machine(counts[level], [1] * self.n, level)
        gains = np.triu(np.ones((len(counts), len(counts) + 1), np.int32), 1)

        def step(position: int, lacking: Array, branch: int) -> tuple[Array, Array]:
            hopeless = self.n - position  # more than the components to come
            lacking = np.minimum(lacking - gains[:, branch, None], hopeless)
            lacking[1:][lacking[1:] >= np.minimum.accumulate(lacking[:-1])] = hopeless
            least = lacking.min(axis=0)
            return lacking + (lacking == hopeless), verdicts(least <= 0, least == hopeless)

        start = np.array([*counts.values()], np.int32)
        return Machine(range(self.n), [(0, *counts)] * self.n, start, step, advice=FEWER_COMPONENTS)

    def document(self, writing: Writing[Model]) -> Document:
        if len(self.ks) > 1:
            return {"family": {"type": "generalized", "ks": list(self.ks), "n": self.n}}
        return {"family": {"type": "k-out-of-n", "k": self.ks[0], "n": self.n}}

    def gates(self, level: int) -> StatedGates[Model]:
        circuit = NamedCircuit()
        inputs = [circuit.literal(i, 1) for i in range(self.n)]
        return StatedGates(circuit, circuit.at_least(self.ks[0], inputs))


def _counts_that_matter(ks: Vector, level: int) -> dict[int, int]:
    """By state. A higher state matters only if fewer components need to reach it."""
    counts = {level: ks[level - 1]}
    for state, k in enumerate(ks[level:], level + 1):
        if k < min(counts.values()):
            counts[state] = k
    return counts


def counting_loop(ks: Vector, level: int) -> Loop:
    """k-out-of-n for every n. Position 0 repeats, and position 1 is the last component."""
    counts = _counts_that_matter(ks, level)
    gains = np.triu(np.ones((len(counts), len(counts) + 1), np.int32), 1)

    def step(position: int, lacking: Array, branch: int) -> tuple[Array, Array]:
        lacking = lacking - gains[:, branch, None]
        return lacking, verdicts(lacking.min(axis=0) <= 0, position == 1)

    start = np.array([*counts.values()], np.int32)
    return loop_of(Machine((0, 0), [(0, *counts)] * 2, start, step), range(1))


def sparing_loop(spares: int, level: int) -> Loop:
    """(n - spares)-out-of-n for every n, with positions as in `counting_loop`."""

    def step(position: int, left: Array, branch: int) -> tuple[Array, Array]:
        left = left if branch else left - 1
        return left, verdicts((left[0] >= 0) & (position == 1), left[0] < 0)

    return loop_of(Machine((0, 0), [(0, level)] * 2, np.array([spares]), step), range(1))


@dataclass(frozen=True)
class Consecutive(Model):
    """Run l holds when ks[l - 1] consecutive components are at l or above. Level j needs some run
    l >= j under the rule "any", and every run l <= j under the rule "all".
    """

    ks: Vector
    n: int
    circular: bool
    rule: str

    @property
    def performances(self) -> Sequence[Amount]:
        return range(len(self.ks) + 1)

    def level_of(self, state: Vector) -> int:
        line = state + state if self.circular else state
        held = [
            any(up and len(list(group)) >= k for up, group in groupby(x >= j for x in line))
            for j, k in enumerate(self.ks, 1)
        ]
        if self.rule == "all":
            return [*held, False].index(False)
        return max((j for j, holds in enumerate(held, 1) if holds), default=0)

    def machine(self, level: int) -> Machine:
        states = range(1, level + 1) if self.rule == "all" else range(level, len(self.ks) + 1)
        ks = np.array([self.ks[state - 1] for state in states], np.int32)[:, None]
        up = np.triu(np.ones((len(ks), len(ks) + 1), bool), 1)

        # For each run: its current length, which stays at k once it holds, and on a circle the
        # length of the run that opened the line.
        def step(position: int, memory: Array, branch: int) -> tuple[Array, Array]:
            length, opening = memory[: len(ks)], memory[len(ks) :]
            on = up[:, branch, None]
            if self.circular:
                opening = opening + (on & (opening == position))
            length = np.where(length == ks, ks, (length + 1) * on)
            last = position == self.n - 1
            holds = length + opening * last >= ks
            reached = holds.all(axis=0) if self.rule == "all" else holds.any(axis=0)
            return np.concatenate([length, opening * ~holds]), verdicts(reached, last)

        start = np.zeros(2 * len(ks), np.int32)
        return Machine(range(self.n), [(0, *states)] * self.n, start, step)

    def document(self, writing: Writing[Model]) -> Document:
        keys = {"k": list(self.ks), "circular": self.circular, "rule": self.rule, "n": self.n}
        return {"family": {"type": "consecutive", **keys}}


def consecutive_loop(model: Consecutive, level: int) -> Loop:
    """The model has two components more than its longest run, and the last but one repeats.

    By then the run that opened the line has ended or holds, so a step no longer needs its position.
    """
    return loop_of(model.machine(level), range(model.n - 2, model.n - 1))
