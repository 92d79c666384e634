"""Bounds for parts in series, with no table over the budget.

Their hazards, -log(reliability), add up. Put a price on each resource, let each part choose its
least hazard plus bill, and refund the worth of the budget: no design within the budget has less
hazard than that. Any prices give a bound, so the search for good ones needs no care.
"""

import numpy as np

from algrel.diagram.choices.grids import IMPOSSIBLE, scarce
from algrel.diagram.choices.partial import TINY, Batch
from algrel.diagram.choices.stages import Course
from algrel.diagram.core import Array
from algrel.limits import progress
from algrel.tuning import Designs

_LEAST_CHANCE = 1e-300  # a lower one counts as this, which only lowers its hazard


class Market:
    """The options of a chain, with costs as shares of the room."""

    def __init__(self, course: Course, room: Array) -> None:
        self.margin = course.margin
        self.scale = np.zeros(len(room))
        limited = scarce(course, room)
        self.scale[limited] = 1 / np.maximum(room[limited].astype(float), 1)
        chances = np.concatenate([x.floats @ (x.children[:, 1:] == (0, 1)) for x in course.stages])
        failing, working = np.minimum(chances[:, 0], 0.5), np.maximum(chances[:, 1], _LEAST_CHANCE)
        self.hazards = np.where(failing < 0.5, -np.log1p(-failing), -np.log(working))
        self.costs = np.concatenate([x.costs for x in course.stages]).astype(float) * self.scale
        self.starts = np.cumsum([0, *(len(x.costs) for x in course.stages[:-1])])
        self.room = room.astype(float) * self.scale

    def least(self, prices: Array) -> Array:
        """For each row of prices and each stage, the least hazard plus bill."""
        return np.minimum.reduceat(prices @ self.costs.T + self.hazards, self.starts, axis=1)

    def good_prices(self) -> Array:
        """The best that are found come first, and then others at all distances from them."""
        draw = np.random.default_rng(0).standard_normal
        best = self._best(np.outer(10.0 ** np.arange(-280, 9, 12), np.ones(len(self.room))))
        best = self._best(np.outer(4.0 ** np.arange(-20, 21), best))
        for spread in 3 * 0.7 ** np.arange(min(len(self.starts) // 2, Designs.PRICE_ROUNDS)):
            progress("pricing the resources", 0)
            trials = best * np.exp(spread * draw((Designs.PRICES, len(best))))
            best = self._best(np.vstack([best, trials]))
        spreads = np.geomspace(0.02, 3, Designs.PRICES)[:, None]
        near = best * np.exp(spreads * draw((Designs.PRICES, len(best))))
        return np.vstack([best, near, best * 0])

    def regrets(self, prices: Array) -> Array:
        """For each stage, what its second best option loses at these prices."""
        totals = np.split(self.costs @ prices + self.hazards, self.starts[1:])
        return np.array([np.diff(np.sort(np.append(x, np.inf))[:2])[0] for x in totals])

    def _best(self, prices: Array) -> Array:
        bills, refunds = self.least(prices).sum(axis=1), prices @ self.room
        return np.asarray(prices[(bills * (1 - self.margin) - refunds).argmax()])


class Priced:
    """The best bound that any of some prices give. `ends` score the failure and the success."""

    def __init__(self, market: Market, prices: Array, ends: Array) -> None:
        self._ends, margin = ends, market.margin + len(market.room) * 2.0**-50
        self._refunds = prices * market.scale * (1 + margin)
        self._bills = _from_each_on(market.least(prices).T) * (1 - margin)
        self._worst = _from_each_on(np.maximum.reduceat(market.hazards, market.starts)) * (
            1 + margin
        )

    def __call__(self, batch: Batch) -> Array:
        refunds = self._refunds @ batch.left.T.astype(float)
        hazard = np.maximum((self._bills[batch.depth, :, None] - refunds).max(axis=0), 0)
        failed, going = batch.masses.T
        scores = (failed - going * np.expm1(-hazard)) * self._ends[0]
        scores += going * np.exp(-hazard) * self._ends[1]
        return np.where(hazard > self._worst[batch.depth] + TINY, IMPOSSIBLE, scores)


def _from_each_on(terms: Array) -> Array:
    return np.concatenate([terms[::-1].cumsum(axis=0)[::-1], terms[:1] * 0])
