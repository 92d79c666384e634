"""Parts in series. Each becomes one stage, whose options are the part's unbeaten designs."""

from itertools import pairwise

import numpy as np

from algrel.diagram.choices.partial import Batch, extended, first_batch, sifted
from algrel.diagram.choices.prices import Market
from algrel.diagram.choices.stages import Course, Stage
from algrel.diagram.core import Array
from algrel.limits import progress
from algrel.tuning import Designs

_IN_SERIES = np.array([[0, 0], [0, 1]], np.int32)


def unbeaten_designs(course: Course, room: Array, most: int) -> Batch | None:
    """All within the room, with no search; or None if a stage would make over `most` masses."""
    batch = first_batch(course, room)
    for stage in course.stages:
        progress("listing designs", batch.depth, len(course.stages))
        if batch.size > 1 and batch.size * len(stage.costs) * stage.width > most:
            return None
        batch = extended(batch, stage, slice(0, batch.size))
        batch = sifted(batch, course.margin, Designs.OPTION_RIVALS)
    return batch


def contracted(course: Course, room: Array) -> Course:
    """A part begins and ends at a cut with only one node beside the failure."""
    widths = [len(course.start), *(stage.width for stage in course.stages)]
    joints = sorted({0, *(i for i, width in enumerate(widths) if width == 2)})
    stages: list[Stage] = []
    for start, stop in pairwise(joints):
        part = course.stages[start:stop]
        is_a_part = widths[start] == 2 and 1 < len(part) < len(course.stages)
        whole = _as_one(part, room) if is_a_part else None
        stages += [whole] if whole else part
    return Course(course.start, tuple(stages))


def _as_one(part: tuple[Stage, ...], room: Array) -> Stage | None:
    course = Course(np.array([0, 1], object), part)
    batch = unbeaten_designs(course, room, Designs.PART_CELLS)
    if batch is None or not batch.size or not batch.trail.can_afford(batch.size):
        return None
    designs, trail = np.arange(batch.size), batch.trail
    picks = trail.picks(designs)
    masses = trail.exact(designs)
    options = np.array([*picks.values()]).T
    return Stage(tuple(picks), options, masses, room - batch.left, _IN_SERIES, 2, True)


def plainest_first(chain: Course, room: Array) -> Course:
    """Parts in series may come in any order, and few designs live until the close choices come."""
    market = Market(chain, room)
    order = np.argsort(-market.regrets(market.good_prices()[0]), kind="stable")
    return Course(chain.start, tuple(chain.stages[i] for i in order))
