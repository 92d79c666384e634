"""The laws of failure and the random deviates of Open-PSA, as functions of their parameters."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.text import exact_decimal, show

Number: TypeAlias = Fraction | float

YEAR = 8760  # hours; the mission time when none is given, as in SCRAM
SAVED_TIME = "algrel-mission-time"  # the parameter in which `save` keeps any other

_RANGES: dict[str, Callable[[Number], bool]] = {
    "0 or more": lambda x: x >= 0,
    "above 0": lambda x: x > 0,
    "from 0 to 1": lambda x: 0 <= x <= 1,
    "between 0 and 1": lambda x: 0 < x < 1,
    "1 or more": lambda x: x >= 1,
}


def shown(number: Number) -> str:
    return exact_decimal(number)[:40] if isinstance(number, Fraction) else show(number)


def require(allowed: str, **parameters: Number) -> None:
    for name, value in parameters.items():
        if not _RANGES[allowed](value):
            raise InputError(f"the {name.replace('_', ' ')} must be {allowed}, not {shown(value)}")


def exponential(rate: Number, time: Number) -> float:
    require("0 or more", failure_rate=rate, time=time)
    return -math.expm1(-rate * time)


def repairable(demand: Number, rate: Number, repair: Number, time: Number) -> Number:
    require("from 0 to 1", probability_on_demand=demand)
    require("0 or more", failure_rate=rate, repair_rate=repair)
    settled = exponential(rate + repair, time)
    return float(rate / (rate + repair) * settled + demand * (1 - settled)) if settled else demand


def weibull(scale: Number, shape: Number, shift: Number, time: Number) -> float:
    require("above 0", scale=scale, shape=shape)
    require("0 or more", time_shift=shift, time=time)
    return exponential(1.0, math.pow(max(time - shift, 0) / scale, shape))


# A component that is tested periodically is available, or failed and not yet found, or in repair.
# Each stretch of time is a matrix on those three states, and has a row for where it starts.


def periodic_test(*parameters: Number) -> float:
    """Repair takes no time with 4 parameters, and tests take none with 5."""
    if len(parameters) == 4:
        rate, period, first, time = parameters
        _require_schedule(period, first)
        since = time if time <= first else (time - first) % period or period
        return exponential(rate, since)
    if len(parameters) == 5:
        rate, repair, period, first, time = parameters
        return _tested(rate, 0.0, repair, period, first, 0.0, Fraction(0), 1.0, 1.0, 0.0, time)
    if len(parameters) != 11:
        raise InputError(f"it takes 4, 5 or 11 parameters, not {len(parameters)}")
    return _tested(*parameters)


def _require_schedule(period: Number, first: Number) -> None:
    require("above 0", time_between_tests=period)
    require("0 or more", time_of_the_first_test=first)


def _tested(
    rate: Number,
    test_rate: Number,
    repair: Number,
    period: Number,
    first: Number,
    harm: Number,
    duration: Number,
    available: Number,
    coverage: Number,
    bad_restart: Number,
    time: Number,
) -> float:
    _require_schedule(period, first)
    require("0 or more", failure_rate_in_a_test=test_rate, repair_rate=repair)
    require("from 0 to 1", probability_of_harm=harm, coverage=coverage, bad_restart=bad_restart)
    require("from 0 to 1", share_of_the_period_under_test=duration / period)
    if time <= first:
        return exponential(rate, time)

    def running(t: Number) -> Array:
        failed, repaired = exponential(rate, t), exponential(repair, t)
        gap = math.fabs(rate - repair) * t
        spread = -math.expm1(-gap) / gap if gap else 1
        working = (1 - bad_restart) * repair * t * math.exp(-min(rate, repair) * t) * spread
        rows: Any = [
            [math.exp(-rate * t), failed, 0],
            [0, 1, 0],
            [working, max(repaired - working, 0), math.exp(-repair * t)],
        ]
        return np.array(rows, float)

    def testing(t: Number, counts: bool = True) -> Array:
        """Unless it `counts`, one that passes the test is down all the same."""
        failed = harm + (1 - harm) * exponential(test_rate, t)
        passed = (1 - harm) * math.exp(-test_rate * t)
        found = [failed * (1 - coverage), failed * coverage]
        own = [passed, *found] if counts else [0, 1, 0]
        rows: Any = [own, [0, 1 - coverage, coverage], running(t)[2]]
        return np.array(rows, float)

    periods, since = divmod(time - first, period)
    cycle = testing(duration) @ running(period - duration)
    state = running(first)[0] @ np.linalg.matrix_power(cycle, int(periods))
    if since <= duration:
        state = state @ testing(since, bool(available))
    else:
        state = state @ testing(duration) @ running(since - duration)
    return float(state[1:].sum() / state.sum())


# The means of the deviates


def _uniform(least: Number, most: Number) -> Number:
    require("0 or more", width=most - least)
    return (least + most) / 2


def _normal(mean: Number, deviation: Number) -> Number:
    require("0 or more", standard_deviation=deviation)
    return mean


def _lognormal(first: Number, second: Number, level: Number | None = None) -> Number:
    """From the mean and an error factor at some level, or from the logarithm's normal law."""
    if level is None:
        return math.exp(_normal(first, second) + second**2 / 2)
    require("above 0", mean=first)
    require("1 or more", error_factor=second)
    require("between 0 and 1", confidence_level=level)
    return first


def _gamma(shape: Number, scale: Number) -> Number:
    require("above 0", shape=shape, scale=scale)
    return shape * scale


def _beta(alpha: Number, beta: Number) -> Number:
    require("above 0", first_shape=alpha, second_shape=beta)
    return alpha / (alpha + beta)


def _histogram_of_weights(start: Number, *bins: Number) -> Number:
    """Each bin has its upper end and its weight, as SCRAM reads it."""
    spans, weights = list(pairwise([start, *bins[::2]])), bins[1::2]
    for (lower, upper), weight in zip(spans, weights, strict=True):
        require("above 0", width_of_a_bin=upper - lower)
        require("0 or more", weight_of_a_bin=weight)
    return sum(_uniform(*span) * weight for span, weight in zip(spans, weights)) / sum(weights)


def _histogram_of_values(start: Number, *bins: Number) -> Number:
    """Each bin has its upper end and its value, and weighs by its width, as the format says."""
    widths = [upper - lower for lower, upper in pairwise([start, *bins[::2]])]
    for width in widths:
        require("above 0", width_of_a_bin=width)
    return sum(width * value for width, value in zip(widths, bins[1::2], strict=True)) / sum(widths)


LAWS: dict[str, Callable[..., Number]] = {
    "exponential": exponential,
    "GLM": repairable,
    "Weibull": weibull,
    "periodic-test": periodic_test,
}
DEVIATES: dict[str, Callable[..., Number]] = {
    "uniform-deviate": _uniform,
    "normal-deviate": _normal,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": _gamma,
    "beta-deviate": _beta,
    "histogram": _histogram_of_weights,
}
HISTOGRAMS = {"weights": _histogram_of_weights, "values": _histogram_of_values}
