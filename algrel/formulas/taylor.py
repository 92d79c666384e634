"""The Taylor polynomial of a law at 0, from the right. What sympy gives for it is checked."""

from typing import Any

import sympy

from algrel.errors import InputError
from algrel.formulas.samples import sample_points
from algrel.text import show

_NEAR = 60  # the check is at 10 to the minus so much


def taylor_polynomial(value: Any, symbol: Any, order: int) -> Any:
    """Expanded, so that the symbol stands only in whole powers."""
    if value.is_polynomial(symbol):
        terms = sympy.Poly(value, symbol).terms() if value.has(symbol) else [((0,), value)]
        return sympy.Add(*(c * symbol**k for (k,), c in terms if k <= order)).expand()
    for guess in (_by_derivatives, _by_series):
        try:
            found = guess(value, symbol, order)
            if found.is_polynomial(symbol) and _fits(found, value, symbol, order):
                return found.expand()
        except (ArithmeticError, NotImplementedError, TypeError, ValueError, sympy.PoleError):
            continue
    raise InputError(
        f"no Taylor polynomial of {show(value)} in {show(symbol)} at 0 was found, through the "
        f"order {order}. For a fractional power, put a new symbol in its place"
    )


def _by_derivatives(value: Any, symbol: Any, order: int) -> Any:
    total = value.subs(symbol, 0)
    for k in range(1, order + 1):
        value = (value.diff(symbol) / k).expand()
        total += value.subs(symbol, 0) * symbol**k
    return total


def _by_series(value: Any, symbol: Any, order: int) -> Any:
    return value.series(symbol, 0, order + 1).removeO()


def _fits(polynomial: Any, value: Any, symbol: Any, order: int) -> bool:
    """Whether the rest is far below the last power, near 0 and with numbers for other symbols."""
    point = next(sample_points(value.free_symbols - {symbol}))
    small = sympy.Rational(1, 10**_NEAR)
    digits = _NEAR * (order + 2)
    ends = [x.subs(point).subs(symbol, small).evalf(digits) for x in (polynomial, value)]
    # The scale of the coefficients is unknown, so the last one says what is small.
    allowed = small**order * (1 + abs(polynomial.subs(point).subs(symbol, 1))) / 10 ** (_NEAR // 20)
    return bool(all(x.is_finite for x in ends) and abs(ends[0] - ends[1]) < allowed)
