"""The cheapest design that is good enough, and all that are unbeaten. The first resource counts."""

import math
from contextlib import suppress
from time import monotonic
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.diagram.choices.chains import unbeaten_designs
from algrel.diagram.choices.descent import Found, designs_in
from algrel.diagram.choices.search import Outcome, Search
from algrel.limits import OutOfTimeError, within
from algrel.tuning import Designs

_STEPS_WHEN_LATE = 16  # into which a range of costs is cut once the time is up
_GRACE = 3  # seconds after that, for those steps


class Cheapest(NamedTuple):
    best: Found
    least: int  # no design that is good enough costs less
    is_proved: bool


def cheapest(search: Search, ceiling: fmpq, best: Found, deadline: float) -> Cheapest:
    """Of those whose loss is at most `ceiling`, as that of `best` is.

    Quick passes halve the range of costs, and full searches then prove its end.
    """
    least = low = 0
    end = max(deadline, monotonic()) + _GRACE
    while best.costs[0] - low > best.costs[0] // _steps(deadline) and monotonic() < end:
        middle = (low + best.costs[0]) // 2
        outcome = search.best(search.room_with(middle), deadline, ceiling, is_quick=True)
        if outcome.best:
            best = outcome.best
        else:
            low, least = middle + 1, middle + 1 if outcome.is_proved else least
    while least < best.costs[0] and monotonic() < deadline:
        outcome = search.best(search.room_with(best.costs[0] - 1), deadline, ceiling)
        if outcome.best:
            best = outcome.best
        elif outcome.is_proved:
            least = best.costs[0]
    outcome = search.best(search.room_with(best.costs[0]), deadline, best.loss)
    best = min(best, outcome.best or best)
    return Cheapest(best, least, outcome.is_proved and least == best.costs[0])


def _steps(deadline: float) -> int:
    return Designs.COST_STEPS if monotonic() < deadline else _STEPS_WHEN_LATE


def front(search: Search, deadline: float) -> list[Outcome]:
    """The designs that no other beats in both loss and cost, the cheapest first.

    Once the time is up, the rest of the range is only sampled, and nothing more counts as proved.
    """
    found = _listed(search, (deadline - monotonic()) / 2) or _searched(search, deadline)
    kept: list[Outcome] = []
    least = fmpq(2)
    for design, outcome in sorted(found, key=lambda pair: (pair[0].costs[0], pair[0])):
        if design.loss < least:
            kept.append(outcome)
            least = design.loss
    return kept


def _listed(search: Search, seconds: float) -> list[tuple[Found, Outcome]]:
    """With no search, if few partial designs are unbeaten, as in a chain."""
    with suppress(OutOfTimeError), within(seconds):
        batch = unbeaten_designs(search.course, search.room, Designs.FRONT_CELLS)
        if batch and batch.size and batch.trail.can_afford(batch.size):
            designs = designs_in(batch, np.arange(batch.size), search.room)
            return [(x, Outcome(x, x.loss, is_proved=True)) for x in designs]
    return []


def _searched(search: Search, deadline: float) -> list[tuple[Found, Outcome]]:
    """Each is the best that is cheaper than the one before."""
    found: list[tuple[Found, Outcome]] = []
    most, step, end = int(search.room[0]), 0, math.inf
    while most >= 0:
        outcome = search.best(search.room_with(most), deadline)
        if not outcome.best:
            for _, last in found[-1:]:  # there may be cheaper ones that were not found
                last.is_proved &= outcome.is_proved
            break
        if not step and monotonic() >= deadline:
            step, end = most // _STEPS_WHEN_LATE + 1, monotonic() + _GRACE
        if monotonic() > end:
            step *= 4
        outcome.is_proved &= not step
        found.append((outcome.best, outcome))
        most = min(outcome.best.costs[0] - 1, max(most - step, 0))
    return found
