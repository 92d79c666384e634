"""Bounds for a list of generators.

The likeliest generators are followed by a machine that forgets, whose state says which of those
that have been begun can still be finished. The others add at most the sum of their chances.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from flint import fmpq

from algrel.diagram.brackets import (
    LONG,
    READING,
    Bracket,
    Masses,
    Race,
    Tally,
    Trial,
    certain,
    long_float,
)
from algrel.diagram.core import Array
from algrel.diagram.lists.generators import ranked
from algrel.diagram.lists.order import closing_order
from algrel.diagram.machines.forgetting import forgetful, heaviest
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.tuning import ListTrials

_TINY = 1e-300  # covers underflow
_SLACK = 2.0**-50  # covers the roundings that one factor or term brings


def generator_trial(generators: Array) -> Trial:
    if not len(generators) or not generators.any(axis=1).all():
        return certain(int(len(generators) > 0))
    return Race(partial(_run, generators, order) for order in (closing_order, _commonest_first))


def _commonest_first(columns: Array) -> list[int]:
    return list((-np.count_nonzero(columns, axis=1)).argsort(kind="stable").tolist())


def _tails(masses: Masses, variable: int, states: Array) -> Array:
    """The chance of each of these states or above."""
    needed, places = np.unique(states, return_inverse=True)
    tails = [long_float(sum(masses[variable][k:], fmpq(0))) for k in needed.tolist()]
    return np.array(tails).take(places)


def _run(
    generators: Array, order: Callable[[Array], list[int]], masses: Masses, effort: int
) -> Bracket:
    chances, others = np.ones(len(generators), LONG), Tally()
    for variable, column in enumerate(generators.T):
        chances[column > 0] *= _tails(masses, variable, column[column > 0])
        others.rounded(READING + 1, 2 * len(column))
    most = min(ListTrials.GENERATORS * effort, ListTrials.MOST_CELLS // generators.shape[1])
    kept = heaviest(chances, max(most, 1))
    found = forgetful(partial(_machine, generators[kept], order))(masses, effort)
    if kept.all():
        return found
    others.drop(chances[~kept])
    return Bracket(found.lower, min(found.upper + others.bracket().upper, fmpq(1)))


def _machine(generators: Array, order_of: Callable[[Array], list[int]]) -> Machine:
    ranks, thresholds = ranked(generators)
    used = np.flatnonzero(ranks.any(axis=1))
    order = used[order_of(ranks[used])].tolist()
    needs = ranks[order]  # needs[position, generator] is a branch
    first = (needs > 0).argmax(axis=0)
    last = len(order) - 1 - (needs[::-1] > 0).argmax(axis=0)

    def begun(position: int) -> Array:
        """The generators that have rows after this position."""
        return np.flatnonzero((first <= position) & (position < last))

    def step(position: int, states: Array, branch: int) -> tuple[Array, Array]:
        before = begun(position - 1)
        own = np.concatenate([before, np.flatnonzero(first == position)])
        alive = np.ones((len(own), states.shape[1]), np.uint8)
        alive[: len(before)] = states[:-1]
        alive[needs[position, own] > branch] = 0
        reached = alive[last[own] == position].any(axis=0)
        going = np.flatnonzero(last[own] > position)
        alive = alive[going[own[going].argsort()]]
        missed = ~alive.any(axis=0) & (position >= first.max())
        padding = states[-1:]  # so that a state is never empty
        return np.vstack([alive, padding]), verdicts(reached, missed)

    def ceiling(masses: Masses) -> Callable[[int, Array], Array]:
        """The sum, over the generators still possible, of the chance of what they lack."""
        lacking = np.ones((len(order) + 1, len(generators)))
        for position, variable in reversed(list(enumerate(order))):
            tails = _tails(masses, variable, generators[:, variable]).astype(float)
            lacking[position] = lacking[position + 1] * tails + _TINY
        slack = 1 + (len(order) + len(generators)) * _SLACK

        def bound(position: int, states: Array) -> Array:
            rows, chances = begun(position), lacking[position + 1]
            total = (
                np.einsum("g,gs->s", chances[rows], states[:-1]) + chances[first > position].sum()
            )
            return np.asarray(np.minimum(total * slack, 1.0))

        return bound

    steps = [thresholds[variable] for variable in order]
    return Machine(order, steps, np.zeros(1, np.uint8), step, ceiling=ceiling)
