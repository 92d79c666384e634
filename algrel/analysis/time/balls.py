"""A sympy expression at a point, with all its digits, however much cancels inside it.

It is evaluated in FLINT's balls, which know their own error, at a precision that rises until that
error is small. So 1 - (1 + t) exp(-t) is as good at t = 1e-30 as at t = 1.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, reduce
from typing import Any, TypeAlias

import mpmath
import sympy
from flint import arb, ctx, fmpq
from sympy.core.relational import Relational

from algrel.errors import InputError
from algrel.probability.precision import NEGLIGIBLE, by_mpmath, in_mpmath, is_sharp, precision
from algrel.probability.values import read_value

Function: TypeAlias = Callable[[arb], Any]  # of the time

_PRECISIONS = (80, 240, 720, 2400)  # bits; the last tells 1 - 1e-600 from 1
_GOOD_BITS = 54


def _power(base: arb, exponent: arb) -> arb:
    if base.is_zero() and exponent < 0:
        return arb.pos_inf()
    return base**exponent


def _beta_below(a: arb, b: arb, x: arb) -> arb:
    """The regularized incomplete beta function. FLINT's series barely converges close to 1."""
    if x.mid() > 0.5:
        return 1 - _beta_below(b, a, 1 - x)
    if x.contains(0):  # the function rises from 0, where it has a branch point
        return arb(0) if x.is_zero() else arb(0).union(x.upper().beta_lower(a, b, 1))
    return x.beta_lower(a, b, 1)


_OPERATIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *parts: reduce(operator.add, parts),
    sympy.Mul: lambda *parts: reduce(operator.mul, parts),
    sympy.Pow: _power,
    sympy.Min: lambda *parts: reduce(arb.min, parts),
    sympy.Max: lambda *parts: reduce(arb.max, parts),
    sympy.Abs: abs,
    sympy.And: lambda *parts: all(parts),
    sympy.Or: lambda *parts: any(parts),
    sympy.Not: operator.not_,
    sympy.ITE: lambda holds, then, otherwise: then if holds else otherwise,
    sympy.Heaviside: lambda x, at_zero: arb(1 if x > 0 else 0 if x < 0 else at_zero),
    sympy.DiracDelta: lambda x, *_: arb.pos_inf() if x.contains(0) else arb(0),
    sympy.lowergamma: lambda s, x: x.gamma_lower(s),
    sympy.uppergamma: lambda s, x: x.gamma_upper(s),
    sympy.betainc_regularized: lambda a, b, x, y: _beta_below(a, b, y) - _beta_below(a, b, x),
    **{
        getattr(sympy, name): getattr(arb, name)
        for name in "exp log erf erfc gamma sin cos atan sinh cosh tanh".split()
    },
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def compiled(expression: Any, t: Any, numbers: Mapping[Any, Any]) -> Function:
    """The expression as a function of t, with `numbers` for its other symbols."""

    @cache
    def of(part: Any) -> Function:
        if part == t:
            return lambda time: time
        if part in numbers:
            return of(sympy.S(numbers[part]))
        if part is sympy.true or part is sympy.false:
            return lambda _: bool(part)
        if part.is_Rational or part.is_Float:
            exact = fmpq(int(part.p), int(part.q)) if part.is_Rational else _as_decimal(part)
            return lambda _: arb(exact)
        if part is sympy.pi:
            return lambda _: arb.pi()
        if isinstance(part, sympy.Piecewise):
            cases = [[*map(of, case)] for case in part.args]
            return lambda time: next((f(time) for f, holds in cases if holds(time)), arb.nan())
        if isinstance(part, Relational):
            left, right = map(of, part.args)
            return lambda time: _holds(_COMPARISONS[part.rel_op], left(time), right(time))
        if part.func not in _OPERATIONS:
            return _by_mpmath(part.xreplace(numbers), t)
        operation, operands = _OPERATIONS[part.func], [*map(of, part.args)]
        return lambda time: operation(*[operand(time) for operand in operands])

    return of(expression)


def _as_decimal(number: Any) -> Any:
    return read_value(str(read_value(number)[0]))[0]


class _TooWideError(Exception):
    """A condition cannot be decided at this precision."""


def _holds(compare: Callable[[float, float], bool], left: arb, right: arb) -> bool:
    """Compared as floats, a time that is typed like a break point is that break point."""
    are_finite = left.is_finite() and right.is_finite()
    if are_finite and left.overlaps(right) and not (_is_sharp(left) and _is_sharp(right)):
        raise _TooWideError
    return compare(_as_float(left), _as_float(right))


def _by_mpmath(expression: Any, t: Any) -> Function:
    """For a function that FLINT lacks. mpmath is trusted to all but its last few bits."""
    function = by_mpmath(t, expression)

    def ball(time: arb) -> arb:
        with in_mpmath(bits := ctx.prec) as context:
            try:
                value = context.mpf(context.chop(function(context.mpf(float(time)))))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                return arb.nan()
        if not context.isfinite(value):
            return arb(float(value))
        mantissa, exponent = value.man_exp
        size = arb(abs(int(mantissa))) * arb(2) ** int(exponent) * arb(1, (1, 8 - bits))
        return -size if value < 0 else size

    return ball


def as_floats(function: Callable[[arb], Sequence[arb]], time: float) -> list[float]:
    """Each of the function's values to the last bit of a float; nan where it has none."""
    for bits in _PRECISIONS:
        with precision(bits), suppress(_TooWideError):
            balls = function(arb(time))
            if all(map(_is_sharp, balls)) or bits == _PRECISIONS[-1]:
                return [_as_float(ball) if _is_sharp(ball) else math.nan for ball in balls]
    raise InputError(f"cannot tell which case of the law holds at t = {time:g}")


def along(function: Callable[[arb], Sequence[arb]], times: Sequence[float]) -> list[list[float]]:
    """`as_floats` at each time. The first precision is set once for them all."""
    found = []
    with precision(_PRECISIONS[0]):
        for time in times:
            try:
                balls = function(arb(time))
            except _TooWideError:
                balls = [arb.nan()]
            is_done = all(map(_is_sharp, balls))
            found.append([*map(_as_float, balls)] if is_done else as_floats(function, time))
    return found


def at(function: Function, time: float) -> float:
    return as_floats(lambda t: [arb(function(t))], time)[0]


def roughly(function: Function, time: float) -> float:
    """Right to ten digits, which the first precision nearly always gives."""
    with precision(_PRECISIONS[0]), suppress(_TooWideError):
        if is_sharp(ball := function(arb(time)), 34):
            return float(ball)
    return at(function, time)


def _is_sharp(ball: arb) -> bool:
    return bool(is_sharp(ball, _GOOD_BITS) or abs(ball) < NEGLIGIBLE)


def _as_float(ball: arb) -> float:
    return 0.0 if abs(ball) < NEGLIGIBLE else float(ball)
