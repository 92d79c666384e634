"""A moment in closed form is a claim, and is held against a numerical integral.

A rough integral, in numpy, confirms nearly every claim in a few milliseconds. It knows nothing of
the laws' break points. Only if it disagrees is the careful one of `quadrature.py` asked.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from flint import arb

from algrel.analysis.time import balls
from algrel.analysis.time.laws import SLACK, TIME, Law, LawRows
from algrel.analysis.time.quadrature import Estimate, InfiniteError, rough_moment
from algrel.diagram.core import Array, Diagram
from algrel.diagram.folds import fold
from algrel.errors import InputError
from algrel.formulas.samples import sample_points
from algrel.notes import warn
from algrel.probability.rows import Row
from algrel.probability.tables import table_of
from algrel.probability.values import Kind

Point = Mapping[Any, Any]

_POINTS = 2
_TOLERANCE = 1e-5
_ALL_TIMES = np.exp(np.arange(-30, 40, 0.5))
_FAR = np.array([1e30, 1e60])

_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: np.add,
    sympy.Mul: np.multiply,
    sympy.Pow: np.power,
    sympy.Min: np.minimum,
    sympy.Max: np.maximum,
    sympy.And: np.logical_and,
    sympy.Or: np.logical_or,
    sympy.Heaviside: np.heaviside,
    sympy.Lt: np.less,
    sympy.Le: np.less_equal,
    sympy.Gt: np.greater,
    sympy.Ge: np.greater_equal,
}


def objection(
    claim: Any,
    diagram: Diagram,
    laws: LawRows,
    moment: int,
    supports: Sequence[Any],
    integral: Callable[[LawRows], Estimate],
) -> str:
    """What the integral gives instead of the claim, at some values of the symbols; or nothing."""
    distinct = list({law: None for row in laws for law in row})
    confirmed = 0
    for point in sample_points({x for law in distinct for x in law.unknowns}):
        try:
            if any(x.xreplace(point).is_empty for x in supports):
                continue
            with np.errstate(all="ignore"):
                values = {law: _values_of(law, point) for law in distinct}
                if not all(_is_bounded(law(_ALL_TIMES)) for law in values.values()):
                    continue
                scale = _scale(claim, moment, point)
                agrees = _roughly_agrees(scale, _reliability(diagram, laws, values), moment)
            if not agrees and (found := _instead(scale, moment, _at(point, laws), integral)):
                place = ", ".join(f"{x} = {float(value):.3g}" for x, value in point.items())
                return found + (f" at {place}" if place else "")
        except (InputError, NameError, NotImplementedError, TypeError):
            continue  # the laws are none at this point, or have a function with no values
        if (confirmed := confirmed + 1) == _POINTS:
            break
    if not confirmed:
        warn("the closed form is not checked, since no values of its symbols were found to suit")
    return ""


def _scale(claim: Any, moment: int, point: Point) -> float:
    """The claim as a time, which a float can hold even if the moment is high."""
    if claim is sympy.oo:
        return math.inf
    value = balls.compiled(claim, TIME, point)

    def root(time: arb) -> list[arb]:
        found = value(time)
        return [abs(found).root(moment) * found.sgn() if not found.is_zero() else found]

    if math.isnan(scale := balls.as_floats(root, 0.0)[0]):
        raise InputError("the closed form has no value here")
    return scale


def _roughly_agrees(scale: float, reliability: Callable[[Array], Array], moment: int) -> bool:
    if scale == math.inf:
        far, farther = np.log(reliability(_FAR)) + moment * np.log(_FAR)
        return bool(farther > far - 1)
    if scale <= 0:
        return not scale and not reliability(_ALL_TIMES).any()
    return abs(rough_moment(lambda x: reliability(scale * x), moment) - 1) < _TOLERANCE


def _instead(
    scale: float, moment: int, laws: LawRows, integral: Callable[[LawRows], Estimate]
) -> str:
    try:
        value, error = integral(laws)
    except InfiniteError:
        value, error = math.inf, 0
    with np.errstate(over="ignore"):
        claimed = math.copysign(np.float64(abs(scale)) ** moment, scale)
    if math.isclose(claimed, value, rel_tol=_TOLERANCE, abs_tol=10 * error):
        return ""
    return f"the closed form gives {claimed:.6g}, and a numerical integral {value:.6g}"


def _at(point: Point, laws: LawRows) -> LawRows:
    found = {x: replace(x, survival=x.survival.xreplace(point)) for row in laws for x in row}
    return [tuple(found[law] for law in row) for row in laws]


def _is_bounded(values: Array) -> bool:
    return bool((abs(values - 0.5) <= 0.5 + SLACK).all())


def _reliability(
    diagram: Diagram, laws: LawRows, values: Mapping[Law, Callable[[Array], Array]]
) -> Callable[[Array], Array]:
    """The closed form holds even where a better state's law passes a worse one's, so this does."""

    def at(times: Array) -> Array:
        rows = {}
        for row in set(laws):
            tails = (np.ones(len(times)), *(values[law](times) for law in row))
            rows[row] = Row((*(a - b for a, b in pairwise(tails)), tails[-1]), tails, Kind.ARRAY)
        table = table_of([rows[row] for row in laws], Kind.ARRAY)
        return np.zeros(len(times)) + fold.sweep(diagram, table.branch_masses, 1, len(times))

    return at


def _values_of(law: Law, point: Point) -> Callable[[Array], Array]:
    numbers = {**law.parameters.numbers, **point}

    def compiled(part: Any) -> Callable[[Array], Any]:
        if part == TIME:
            return lambda times: times
        if part is sympy.true or part.is_Rational or part in numbers:
            value = 1.0 if part is sympy.true else float(numbers.get(part, part))
            return lambda _: value
        if isinstance(part, sympy.Piecewise):
            cases = [(compiled(holds), compiled(formula)) for formula, holds in part.args]
            return lambda t: np.select(
                [c(t) + 0 * t > 0 for c, _ in cases], [f(t) for _, f in cases]
            )
        if part.func is sympy.exp:
            exponent = compiled(part.exp)
            return lambda times: np.exp(exponent(times))
        if part.func in _OPERATIONS:
            operation, parts = _OPERATIONS[part.func], [*map(compiled, part.args)]
            return lambda times: reduce(operation, [each(times) for each in parts])
        slowly = balls.compiled(part, TIME, numbers)
        if not part.has(TIME):
            constant = balls.at(slowly, 0.0)
            return lambda _: constant
        return np.vectorize(lambda time: balls.at(slowly, time))

    survival = compiled(law.survival)
    return lambda times: np.nan_to_num(survival(times) + np.zeros(len(times)))
