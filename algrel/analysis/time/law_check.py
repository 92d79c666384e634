"""A survival function from `sympy.stats` is a claim, and is held against the densities.

Each check answers True, False, or None if it could not be made.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import islice, pairwise
from typing import Any

import numpy as np
import sympy
from scipy.integrate import quad

from algrel.analysis.time import balls
from algrel.formulas.law_code import in_floats
from algrel.formulas.samples import sample_points

Function = Callable[[float], float]

_POINTS = 2
_TOLERANCE = 1e-6
_MOST_TIMES = 600
_DRAWS, _BY_CHANCE = 20_000, 0.03  # that is eight standard deviations


def fits_density(
    survival: Any, distribution: Any, t: Any, numbers: Mapping[Any, Any]
) -> bool | None:
    """It must fall by the density's integral within the support, and not at all outside it."""

    def fits(point: Mapping[Any, Any]) -> bool:
        start, stop = _support(distribution, point)
        chance, density = (_function(x, t, point) for x in (survival, distribution.pdf(t)))
        outside = [(start * x, 1) for x in (0.01, 0.6, 0.999) if start > 0]
        outside += [(stop * x, 0) for x in (1.001, 1.3, 2.7, 100) if 0 < stop < math.inf]
        if not all(abs(chance(time) - value) < _TOLERANCE for time, value in outside):
            return False
        if stop <= 0:
            return abs(chance(1.0)) < _TOLERANCE
        marks = _marks(chance, max(start, 0), stop, 0.3)
        if not _spans_all(marks, start >= 0):
            return False
        inner = [x for x in marks if 1e-4 < x[1] < 1 - 1e-4]
        for (a, before), (b, after) in pairwise(inner[:: len(inner) // 6 + 1]):
            mass, error = _mass(density, max(start, 0), a, b)
            if not abs(before - after - mass) < _TOLERANCE + 10 * error:
                return False
        return True

    return _at_points(fits, survival, [distribution], t, numbers)


def _mass(density: Function, start: float, a: float, b: float) -> tuple[float, float]:
    """With its error. In the logarithm of the age, a long tail is short."""

    def integrand(u: float) -> float:
        return density(start + math.exp(u)) * math.exp(u)

    ends = math.log(a - start), math.log(b - start)
    mass, error, *_ = quad(integrand, *ends, epsabs=1e-8, epsrel=0, full_output=True)
    return mass, error


def fits_draws(
    survival: Any, variable: Any, parts: Mapping[Any, Any], t: Any, numbers: Mapping[Any, Any]
) -> bool | None:
    """For a function of independent variables, each of which has its survival in `parts`."""
    names = {x: sympy.Dummy() for x in parts}
    formula = variable.xreplace(names)

    def fits(point: Mapping[Any, Any]) -> bool:
        rng = np.random.default_rng(0)
        drawn: dict[Any, Any] = {x: float(value) for x, value in point.items()}
        for part, own in parts.items():
            start, stop = _support(part.pspace.distribution, point)
            times, chances = zip(*_marks(_function(own, t, point), start, stop, 0.005)[::-1])
            drawn[names[part]] = np.interp(rng.random(_DRAWS), chances, times)
        with np.errstate(all="ignore"):
            lives = in_floats(formula, drawn)
        ages = [*np.quantile(lives, [0.1, 0.3, 0.5, 0.7, 0.9]), *lives.max() * np.array([1.2, 3])]
        chance, near = _function(survival, t, point), 1 + 1e-9  # a time may have a mass of its own
        return all(
            abs(chance(x * near) - np.mean(lives > x * near)) < _BY_CHANCE for x in ages if x > 0
        )

    distributions, more = [x.pspace.distribution for x in parts], formula.free_symbols
    return _at_points(fits, survival, distributions, t, numbers, more - {*names.values()})


def _at_points(
    fits: Callable[[Mapping[Any, Any]], bool],
    survival: Any,
    distributions: Iterable[Any],
    t: Any,
    numbers: Mapping[Any, Any],
    more: Iterable[Any] = (),
) -> bool | None:
    symbols = survival.free_symbols.union(more, *(x.free_symbols for x in distributions))
    points = ({**numbers, **x} for x in sample_points(symbols - {t, *numbers}))
    suited = (x for x in points if all(_suits(each, x) for each in distributions))
    try:
        verdicts = [fits(point) for point in islice(suited, _POINTS)]
    except (NameError, NotImplementedError, TypeError, ValueError):  # it has no values in floats
        return None
    return all(verdicts) if verdicts else None


def _suits(distribution: Any, point: Mapping[Any, Any]) -> bool:
    try:
        distribution.check(*(x.xreplace(point) for x in distribution.args))
    except (ValueError, TypeError):
        return not distribution.free_symbols
    return True


def _support(distribution: Any, point: Mapping[Any, Any]) -> tuple[float, float]:
    support = distribution.set.xreplace(point)
    return float(support.inf), float(support.sup)


def _function(expression: Any, t: Any, point: Mapping[Any, Any]) -> Function:
    function = balls.compiled(expression, t, point)
    return lambda time: balls.roughly(function, time)


def _marks(chance: Function, start: float, stop: float, most: float) -> list[tuple[float, float]]:
    """Times with their chances, from near 1 to near 0, and falling by at most so much at a step."""
    width = stop - start if stop < math.inf else max(start, 1)
    marks = {time: chance(time) for time in (start + 0.3 * width, start + 0.7 * width)}
    low, high = marks
    while marks[low] < 1 - 1e-5 and (low := start + (low - start) ** 2 / width / 4) > start:
        marks[low] = chance(low)
    while marks[high] > 1e-5 and (high := _further(high, stop, width)) < min(stop, 1e300):
        marks[high] = chance(high)
    waiting = [*pairwise(sorted(marks))]
    while waiting and len(marks) < _MOST_TIMES:
        a, b = waiting.pop()
        middle = start + math.sqrt(a - start) * math.sqrt(b - start)
        if marks[a] - marks[b] > most and a < middle < b:
            marks[middle] = chance(middle)
            waiting += [(a, middle), (middle, b)]
    return sorted(marks.items())


def _further(time: float, stop: float, width: float) -> float:
    if stop < math.inf:
        return stop - (stop - time) ** 2 / width / 4
    return time * (4 if time < 1e12 * width else 1e12)


def _spans_all(marks: list[tuple[float, float]], from_one: bool) -> bool:
    """Whether the chances fall to 0, and from 1 too. Floats cannot see all of a steep end."""
    chances = [chance for _, chance in marks]
    falls = all(-_TOLERANCE < b < a + _TOLERANCE for a, b in pairwise([1, *chances]))
    return falls and chances[-1] < 0.3 and (chances[0] > 0.7 or not from_one)
