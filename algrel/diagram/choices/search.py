"""The best design within budgets: passes of rising width, until one leaves nothing unseen."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import islice
from time import monotonic
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from flint import fmpq

from algrel.diagram.choices.chains import contracted, plainest_first
from algrel.diagram.choices.descent import Descent, Found, widest
from algrel.diagram.choices.greedy import greedy
from algrel.diagram.choices.orders import important_first
from algrel.diagram.choices.relaxations import Bound, Relaxation, of_budgets
from algrel.diagram.choices.stages import Course, course_of
from algrel.diagram.choices.task import Task
from algrel.diagram.core import Array
from algrel.limits import OutOfTimeError, within
from algrel.tuning import Designs


@dataclass
class Outcome:
    best: Found | None = None
    floor: fmpq = field(default_factory=fmpq)  # no design has a lower loss
    is_proved: bool = False


class _Kept(NamedTuple):
    room: Array
    offset: int
    bounds: list[Bound]


class Search:
    """Costs are counted above the least of each menu, and a *room* is a budget less those.

    No later room may be larger than the one that is given here.
    """

    def __init__(self, task: Task, room: Array, relaxation: Relaxation = of_budgets) -> None:
        self._task, self._relaxation, self.room = task, relaxation, room
        self.course = contracted(course_of(task), room)
        self._reordered: list[Course] | None = None
        self._kept: WeakKeyDictionary[Course, dict[int, _Kept]] = WeakKeyDictionary()

    def room_with(self, most: int) -> Array:
        """Of the first resource."""
        return np.array([most, *self.room[1:]], self.room.dtype)

    def best(
        self,
        room: Array,
        deadline: float,
        ceiling: fmpq | None = None,
        is_any_enough: bool = False,
        is_quick: bool = False,
    ) -> Outcome:
        """Among the designs whose loss is at most `ceiling`.

        One narrow pass ignores the deadline. A quick search makes only one more.
        """
        outcome = Outcome(self._first_guess(room, ceiling))
        if outcome.best and is_any_enough:
            return outcome
        courses = [self.course]
        with suppress(OutOfTimeError):
            for effort, width in enumerate(islice(self._widths(), 2 if is_quick else None)):
                with within(deadline - monotonic()) if effort else nullcontext():
                    if effort == 1:
                        courses = self._rivals(room, outcome.best)
                    floors = {}
                    for course in courses:
                        floors[course] = self._pass(course, room, effort, width, ceiling, outcome)
                        if outcome.is_proved or (outcome.best and (is_any_enough or is_quick)):
                            return outcome
                    courses.sort(key=floors.__getitem__, reverse=True)
                    courses = courses[: 1 if effort >= Designs.RACED_PASSES else None]
        return outcome

    def _first_guess(self, room: Array, ceiling: fmpq | None) -> Found | None:
        if self.course.is_a_chain or self.course.size < Designs.LARGE_COURSE:
            return None
        found = greedy(self._task, room)
        return found if found and (ceiling is None or found.loss <= ceiling) else None

    def _widths(self) -> Iterator[int | None]:
        width, most = Designs.FIRST_WIDTH, widest(self.course, self.room)
        yield min(width, most)
        while (width := width * Designs.GROWTH) < most:
            yield width
        yield None

    def _pass(
        self,
        course: Course,
        room: Array,
        effort: int,
        width: int | None,
        ceiling: fmpq | None,
        outcome: Outcome,
    ) -> fmpq:
        """Improve the outcome, and give this pass's own floor."""
        if best := outcome.best:
            ceiling = best.loss
            if len(room) and best.loss == self._task.ideal_loss:
                # Nothing is more reliable, so only a cheaper design can be better.
                room = np.array([best.costs[0], *room[1:]], room.dtype)
        offset = int(ceiling is not None and 2 * ceiling > 1)
        descent = Descent(course, room, self._bounds(course, room, offset, effort), offset)
        try:
            floor = descent.run(ceiling, width and min(width, widest(course, room)))
        finally:
            if (found := descent.best) and (ceiling is None or found.loss <= ceiling):
                outcome.best = min(found, best or found)
        outcome.is_proved = floor is None
        floor = fmpq(1) if floor is None else floor
        outcome.floor = max(outcome.floor, floor)
        if outcome.best:
            outcome.floor = min(outcome.floor, outcome.best.loss)
        return floor

    def _bounds(self, course: Course, room: Array, offset: int, effort: int) -> list[Bound]:
        """Those of a slightly larger room serve again."""
        effort = 0 if course.is_a_chain and self._relaxation is of_budgets else effort
        grade = min((effort + 1) // 2, Designs.REFINEMENTS)
        kept = self._kept.setdefault(course, {}).get(grade)
        if not (kept and kept.offset == offset and _is_near(room, kept.room)):
            work = Designs.FIRST_WORK * Designs.WORK_GROWTH**grade
            bounds = self._relaxation(course, room, np.array([1.0, 0.0]) - offset, work)
            self._kept[course][grade] = kept = _Kept(room, offset, bounds)
        return kept.bounds

    def _rivals(self, room: Array, design: Found | None) -> list[Course]:
        """The orders of the stages that compete once the first pass has not settled the matter."""
        if self.course.is_a_chain:
            is_long = len(self.course.stages) > Designs.SHORT_CHAIN
            return [plainest_first(self.course, room) if is_long else self.course]
        if self._reordered is None and design:
            found = important_first(self._task, design.picks, self.course.size)
            self._reordered = [contracted(found, self.room)] if found else []
        return [*(self._reordered or []), self.course]


def _is_near(room: Array, larger: Array) -> bool:
    return bool(((room <= larger) & (room >= larger - larger // 8)).all())
