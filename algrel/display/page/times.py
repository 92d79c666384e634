"""A system with laws, at a row of times."""

from typing import NamedTuple

import numpy as np

from algrel.analysis.time.missions import at_mission_time
from algrel.display.page.clock import LeftOutError
from algrel.display.page.subject import Subject
from algrel.errors import InputError
from algrel.limits import progress
from algrel.notes import holding
from algrel.pictures.charts import chart, round_step
from algrel.pictures.drawing import Drawing
from algrel.probability.values import as_float, is_sympy

_STEPS = 40
_DECADES = range(-6, 13)  # in which a horizon is sought


class Times(NamedTuple):
    chart: Drawing
    remark: str
    times: list[float]
    masses: list[list[list[float]]]  # masses[time][component]
    start: int  # the time that the slider begins at


def times_of(subject: Subject) -> Times:
    """Up to twice the mission time, or else until most of the change has come."""
    mission = subject.system.timing.mission_time
    has_mission = mission is not None and not is_sympy(mission) and mission > 0
    horizon = 2 * as_float(mission) if has_mission else _horizon(subject)
    times = [float(f"{t:.12g}") for t in np.linspace(0, horizon, _STEPS + 1)]
    risks, masses = zip(*(_at(subject, t) for t in times))
    quantity = "unavailability" if subject.is_repaired else "unreliability"
    remark = "This is the probability that the system is failed at each time."
    if subject.is_repaired:
        remark += " With repair, that is not the chance that it has ever failed."
    picture = chart([*zip(times, risks)], "time, in the unit of the laws", quantity)
    return Times(picture, remark, times, list(masses), _STEPS // 2 * has_mission)


def _at(subject: Subject, time: float) -> tuple[float, list[list[float]]]:
    progress("following the laws", 0)
    try:
        with holding():
            then = Subject(at_mission_time(subject.system, time), subject.level)
    except InputError as error:
        raise LeftOutError(str(error)) from None
    if not then.floats:
        raise LeftOutError("not every component has a law or a probability in plain numbers")
    masses = [[*map(float, row or [])] for row in then.masses]
    return then.system.probability(then.floats, then.level, "cuts"), masses


def _horizon(subject: Subject) -> float:
    first, last = (_at(subject, t)[0] for t in (0, 10.0 ** _DECADES[-1]))
    trials = (k * 10.0**power for power in _DECADES for k in (1, 2, 5))
    late = (t for t in trials if abs(_at(subject, t)[0] - first) >= 0.95 * abs(last - first) > 0)
    return round_step(next(late, 1), 1)
