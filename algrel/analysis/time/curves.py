"""Laws in floats. The chance of having failed is computed apart, so that it keeps its digits."""

import math
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from flint import arb
from scipy.optimize import brentq

from algrel.analysis.time import balls
from algrel.analysis.time.breaks import as_cases, linear_root, switches
from algrel.analysis.time.convolution import Density, tabulated
from algrel.analysis.time.laws import SLACK, TIME, WRONG_SENSE, Law
from algrel.analysis.time.spares import failure_density
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.notes import warn
from algrel.probability.values import as_sympy, read_value
from algrel.text import listing, show

LATEST = 1e300
_WORST_UNIT = 1e-6  # of a standby: the largest error that is stated, and not refused

# The chances, of having failed and of still working, at which a law's quantiles are taken.
_LEVELS = np.array([1e-15, 1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 0.3, 0.5])


class Curve:
    """Each method takes a flat array of times."""

    error = 0.0  # of its chances, beyond rounding

    def chances(self, times: Array) -> tuple[Array, Array]:
        """The probabilities of still working and of having failed, checked."""
        with np.errstate(all="ignore"):
            working, failed = self._chances(times)
        if (lost := np.isnan(working) | np.isnan(failed)).any():
            # Formulas overflow far out in the tails, where the answer is plain.
            early, late = times < self.quantiles.min(), times > self.quantiles.max()
            if (unknown := lost & ~early & ~late).any():
                raise InputError(f"the law has no value at t = {times[unknown][0]:g}")
            working, failed = np.where(lost, early, working), np.where(lost, late, failed)
        _check_survival(working, times)
        return np.clip(working, 0, 1), np.clip(failed, 0, 1)

    def _chances(self, times: Array) -> tuple[Array, Array]:
        raise NotImplementedError

    def density(self, times: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def quantiles(self) -> Array:
        """Positive times that mark out where the law falls."""
        with np.errstate(all="ignore"):
            found = self._quantiles()
        found = found[(found > 0) & (found < LATEST)]
        return found if len(found) else np.ones(1)

    def _quantiles(self) -> Array:
        raise NotImplementedError

    def breaks(self) -> list[float]:
        """The times at which the law is known not to be smooth."""
        return []


def curve_of(law: Law) -> Curve:
    if law.survival is None:
        return _Spares(law) if law.units else _Distribution(law.given)
    if law.unknowns:
        names = listing(sorted(map(str, law.unknowns)))
        raise InputError(
            f"{show(law.given)} has the symbols {names}: this needs a number for all but the time"
        )
    try:
        curve = _weibull(law) or _Expression(law)
        curve.chances(np.ones(1))
    except InputError:
        raise
    except (NotImplementedError, NameError, TypeError, ValueError):
        raise InputError(f"{show(law.given)} cannot be evaluated in floats") from None
    return curve


def _check_survival(values: Array, times: Array) -> None:
    order = times.argsort()
    values, times = values[order], times[order]
    bad = (values < -SLACK) | (values > 1 + SLACK)
    bad[1:] |= np.diff(values) > SLACK
    if bad.any():
        raise InputError(
            f"the law rises, or leaves [0, 1], at t = {times[bad][0]:.3g}: {WRONG_SENSE}"
        )


class _Distribution(Curve):
    """One of scipy's, of the older kind with `sf` or of the newer with `ccdf`."""

    def __init__(self, law: Any) -> None:
        self._law, self._older = law, hasattr(law, "sf")

    def _chances(self, times: Array) -> tuple[Array, Array]:
        return (self._law.sf if self._older else self._law.ccdf)(times), self._law.cdf(times)

    def density(self, times: Array) -> Array:
        return np.asarray(self._law.pdf(times))

    def _quantiles(self) -> Array:
        law = self._law
        early, late = (law.ppf, law.isf) if self._older else (law.icdf, law.iccdf)
        try:
            return np.concatenate([early(_LEVELS), late(_LEVELS)])
        except (ValueError, RuntimeError):  # scipy's search for a root gave up in a tail
            return _searched_quantiles(self)

    def breaks(self) -> list[float]:
        return [float(end) for end in self._law.support()]


class _Weibull(Curve):
    """exp(-(t / scale)^shape), which is most laws in practice, at numpy's speed."""

    def __init__(self, scale: float, shape: float) -> None:
        self._scale, self._shape = scale, shape

    def _chances(self, times: Array) -> tuple[Array, Array]:
        exposure = (times / self._scale) ** self._shape
        return np.exp(-exposure), -np.expm1(-exposure)

    def density(self, times: Array) -> Array:
        age = times / self._scale
        rate = self._shape / self._scale * age ** (self._shape - 1)
        return np.asarray(rate * np.exp(-(age**self._shape)))

    def _quantiles(self) -> Array:
        exposures = -np.concatenate([np.log1p(-_LEVELS), np.log(_LEVELS)])
        return np.asarray(self._scale * exposures ** (1 / self._shape))


def _weibull(law: Law) -> Curve | None:
    if law.survival.func is not sympy.exp:
        return None
    rate, power = sympy.expand_power_base(-law.survival.exp).as_independent(TIME, as_Add=False)
    base, shape = power.as_base_exp()
    if base != TIME or shape.has(TIME) or not (rate.is_positive and shape.is_positive):
        return None
    a, b = (balls.compiled(x, TIME, law.parameters.numbers) for x in (rate, shape))
    scale, shape = balls.as_floats(lambda t: [a(t) ** (-1 / b(t)), b(t)], 0.0)
    return _Weibull(scale, shape) if 0 < scale < LATEST else None


class _Expression(Curve):
    def __init__(self, law: Law) -> None:
        self._law = law
        self._survival = self._compiled(law.survival)

    def _compiled(self, expression: Any) -> balls.Function:
        return balls.compiled(expression, TIME, self._law.parameters.numbers)

    def _chances(self, times: Array) -> tuple[Array, Array]:
        def both(time: arb) -> list[arb]:
            working = self._survival(time)
            return [working, 1 - working]

        finite = np.minimum(times, LATEST).tolist()
        working, failed = np.array(balls.along(both, finite)).reshape(-1, 2).T
        return working, failed

    @cached_property
    def _slope(self) -> balls.Function:
        return self._compiled(sympy.piecewise_fold(as_cases(self._law.survival)).diff(TIME))

    def density(self, times: Array) -> Array:
        found = [-balls.at(self._slope, x) for x in times.tolist()]
        return np.array(found)

    def _quantiles(self) -> Array:
        return _searched_quantiles(self)

    def breaks(self) -> list[float]:
        found = []
        for switch in switches(self._law.survival):
            if (root := linear_root(switch)) is None:
                found += _sign_changes(self._compiled(switch), self.quantiles)
            else:
                found.append(balls.at(self._compiled(root), 0.0))
        return found


class _Spares(Curve):
    """A standby, by numerical convolution."""

    def __init__(self, law: Law) -> None:
        units = [*map(curve_of, law.units)]
        self._main, self._switch = units[0], float(as_sympy(read_value(law.given.switch)[0]))
        dormant = float(as_sympy(read_value(law.given.dormant)[0]))
        breaks = [np.array([0, *(x for x in unit.breaks() if 0 < x < LATEST)]) for unit in units]
        tables = [*map(_table_of, units, breaks)]
        for number, table in enumerate(tables, 1):
            if not abs(table.mass - 1) + table.error < _WORST_UNIT:
                raise InputError(
                    f"unit {number} of the standby cannot be convolved: its density sums to "
                    f"{table.mass:.7g}. It must fall from 1 to 0, without a jump or a late pole"
                )
        self._table, error = failure_density(tables, breaks, dormant, self._switch)
        self.error = max(10 * error, 1e-12) + sum(unit.error for unit in units)
        warn(f"a standby was convolved numerically; estimated error of its law {self.error:.0e}")

    def _chances(self, times: Array) -> tuple[Array, Array]:
        working, failed = (x / self._table.mass for x in self._table.masses(times))
        return working, failed

    def density(self, times: Array) -> Array:
        """Before the table, only a failed switch counts, unless the main unit's is infinite."""
        found = self._table.at(times)
        if (early := times <= np.exp(self._table.edges[0])).any():
            is_finite = np.isfinite(self._main.density(np.zeros(1)))
            main = self._main.density(times[early])
            found[early] = np.where(is_finite, (1 - self._switch) * main, np.nan)
        return found

    def _quantiles(self) -> Array:
        return _searched_quantiles(self)


def _table_of(curve: Curve, breaks: Array) -> Density:
    """It reaches so far out that even a heavy tail shows in the mean."""
    times = [*np.sort(curve.quantiles)]
    while times[-1] < 1e200 and curve.chances(np.array(times[-1:]))[0][0] > 1e-40:
        times.append(times[-1] * 4)
    inside = breaks[(breaks > 0) & (breaks < times[-1])]
    with np.errstate(all="ignore"):
        return tabulated(lambda t: np.nan_to_num(curve.density(t)), np.log([*times, *inside]))


def _sign_changes(switch: balls.Function, quantiles: Array) -> list[float]:
    """Those that show between the quantiles, or just beyond them."""
    times = np.unique([quantiles.min() / 4, *quantiles, quantiles.max() * 4]).tolist()
    value = partial(balls.at, switch)
    spans = ((a, b) for (a, x), (b, y) in pairwise(zip(times, map(value, times))) if x * y <= 0)
    return [brentq(value, a, b, xtol=1e-300, disp=False) for a, b in spans]


def _searched_quantiles(curve: Curve) -> Array:
    """By bisection in the logarithm of the time, for all the levels at once."""

    def passed(logarithms: Array) -> Array:
        working, failed = curve._chances(np.exp(logarithms))
        return np.append(failed[: len(_LEVELS)] > _LEVELS, working[len(_LEVELS) :] < _LEVELS)

    low, high = np.full((2, 2 * len(_LEVELS)), [[-1.0], [1.0]])
    for _ in range(math.ceil(math.log2(math.log(LATEST)))):  # widen, until the level is inside
        low, high = np.where(passed(low), 2 * low, low), np.where(passed(high), high, 2 * high)
        low, high = np.clip([low, high], -math.log(LATEST), math.log(LATEST))
    inside = passed(high) & ~passed(low)
    for _ in range(40):
        middle = (low + high) / 2
        beyond = passed(middle)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return np.asarray(np.exp(high[inside]))
