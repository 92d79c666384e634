"""Which bounds to use. They are applied in turn, so the likeliest to prune comes first."""

from collections.abc import Callable
from itertools import pairwise
from math import prod
from typing import TypeAlias

import numpy as np

from algrel.diagram.choices.endings import Endings
from algrel.diagram.choices.grids import MOST_CELLS, Grid, along, cells_for, mixtures, scarce
from algrel.diagram.choices.partial import Batch, first_batch
from algrel.diagram.choices.prices import Market, Priced
from algrel.diagram.choices.stages import Course
from algrel.diagram.core import Array
from algrel.tuning import Designs

Bound: TypeAlias = Callable[[Batch], Array]
# From a course, the room, the scores of the two ends, and the operations that it may spend.
Relaxation: TypeAlias = Callable[[Course, Array, Array, int], list[Bound]]


def of_budgets(course: Course, room: Array, ends: Array, work: int) -> list[Bound]:
    """Several budgets are merged into one, in the few proportions that bound best."""
    if course.is_a_chain and course.stages:
        market = Market(course, room)
        prices = market.good_prices()
        return [Priced(market, prices[:1], ends), Priced(market, prices[1:], ends)]
    shares, start = mixtures(scarce(course, room), len(room)), first_batch(course, room)
    if work <= Designs.FIRST_WORK:
        shares = [np.mean(shares, axis=0)]
    if len(shares) > Designs.GRIDS:
        few = min(cells_for(course, work // len(shares)), Designs.ROUGH_STEPS * len(course.stages))
        shares.sort(key=lambda x: -Grid(course, room, along(x, room, few), ends)(start)[0])
    shares = shares[: Designs.GRIDS]
    cells = min(cells_for(course, work // len(shares)), Designs.STEPS_EACH * len(course.stages) + 1)
    return [Grid(course, room, along(x, room, cells), ends) for x in shares]


def of_stock(course: Course, room: Array, ends: Array, work: int) -> list[Bound]:
    """Each resource is the stock of one option, and neighbours are alike.

    With an axis for each, the table is over the sets that are left. If that is too large,
    neighbours share an axis.
    """
    cells = cells_for(course, work)
    for axes in range(max(len(room), 1), 0, -1):
        borders = [len(room) * i // axes for i in range(axes + 1)]
        if prod(int(room[a:b].sum()) + 1 for a, b in pairwise(borders)) <= cells:
            break
    gauge = np.eye(axes).repeat(np.diff(borders), axis=0)
    grid = Grid(course, room, gauge, ends)
    return [grid, Endings(course, room, ends, min(work // Designs.ENDING_WORK, MOST_CELLS))]
