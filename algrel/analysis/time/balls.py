"""A sympy expression at a point, with all its digits, however much cancels inside it.

It is evaluated in FLINT's balls, which know their own error, at a precision that rises until that
error is small. So 1 - (1 + t) exp(-t) is as good at t = 1e-30 as at t = 1.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

import mpmath
import sympy
from flint import arb, ctx
from sympy.core.relational import Relational

from algrel.probability.values import read_value

Function: TypeAlias = Callable[[arb], Any]  # of the time

_PRECISIONS = (80, 240, 720, 2400)  # bits; the last tells 1 - 1e-600 from 1
_GOOD_BITS = 54
_NEGLIGIBLE = arb(2) ** -1080  # less than any float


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

    def each(parts: Sequence[Any]) -> list[Function]:
        return [compiled(part, t, numbers) for part in parts]

    if expression == t:
        return lambda time: time
    if expression in numbers:
        return compiled(numbers[expression], t, {})
    if expression is sympy.true or expression is sympy.false:
        return lambda _: bool(expression)
    if expression.is_Rational or expression.is_Float:
        exact = read_value(str(read_value(expression)[0]))[0]
        return lambda _: arb(exact)
    if isinstance(expression, sympy.Piecewise):
        cases = [each(case) for case in expression.args]
        return lambda time: next((f(time) for f, holds in cases if holds(time)), arb.nan())
    if isinstance(expression, Relational):
        # Compared as floats, a time that is typed like a break point is that break point.
        left, right = each(expression.args)
        compare = _COMPARISONS[expression.rel_op]
        return lambda time: compare(float(left(time)), float(right(time)))
    if expression.func not in _OPERATIONS:
        return _by_mpmath(expression.xreplace(numbers), t)
    operation, parts = _OPERATIONS[expression.func], each(expression.args)
    return lambda time: operation(*[part(time) for part in parts])


def _by_mpmath(expression: Any, t: Any) -> Function:
    """For a function that FLINT lacks. mpmath is trusted to all but its last few bits."""
    function = sympy.lambdify(t, expression, "mpmath")

    def ball(time: arb) -> arb:
        with mpmath.workprec(ctx.prec):
            try:
                value = mpmath.mpf(mpmath.chop(function(mpmath.mpf(float(time)))))
            except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
                return arb.nan()
        if not mpmath.isfinite(value):
            return arb(float(value))
        mantissa, exponent = abs(value).man_exp
        size = arb(int(mantissa)) * arb(2) ** int(exponent) * arb(1, (1, 8 - ctx.prec))
        return -size if value < 0 else size

    return ball


def as_floats(function: Callable[[arb], Sequence[arb]], time: float) -> list[float]:
    """Each of the function's values to the last bit of a float; nan where it has none."""
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            balls = function(arb(time))
        if all(map(_is_sharp, balls)):
            break
    return [_as_float(ball) if _is_sharp(ball) else math.nan for ball in balls]


def _is_sharp(ball: arb) -> bool:
    return bool(ball.rel_accuracy_bits() >= _GOOD_BITS or abs(ball) < _NEGLIGIBLE)


def _as_float(ball: arb) -> float:
    return 0.0 if abs(ball) < _NEGLIGIBLE else float(ball)
