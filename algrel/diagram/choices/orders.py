"""An order of the variables in which the bounds are closer.

A choice that is made early gains little from seeing how the others fared. So the choices that
matter most should come first, and the variables without a choice last.
"""

from functools import partial

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.choices.stages import Course, course_of
from algrel.diagram.choices.task import Task
from algrel.diagram.core import Vector
from algrel.tuning import Designs


def important_first(task: Task, picks: Vector, size: int) -> Course | None:
    """As many are moved as a course of this size can bear. `picks` are those of a good design."""
    order, most = _by_importance(task, picks), Designs.SWELLING * max(size, Designs.SMALL_COURSE)
    while order:
        build = partial(course_of, task, order)
        if course := attempt(build, steps=Designs.REORDER_STEPS, nodes=6 * most):
            return course
        order = order[: len(order) // 2]
    return None


def _by_importance(task: Task, picks: Vector) -> list[int]:
    """The variables with a choice, by Birnbaum's measure."""
    ranked = np.argsort([-slopes.sum() for slopes in task.slopes(picks)], kind="stable").tolist()
    return [variable for variable in ranked if len(task.menus[variable].costs) > 1]
