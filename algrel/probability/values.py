"""The one door for a single value: whatever a user passes becomes an exact number and a kind."""

import math
import re
import sys
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from itertools import islice
from numbers import Rational
from typing import Any, NamedTuple, TypeAlias, cast

import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from algrel.errors import InputError, InputFormError, InputTypeError
from algrel.probability.labelled import as_sequence, is_missing, is_series, values_of
from algrel.text import show

# A number of any kind: a Fraction, a float, an fmpq, an arb, an array or a sympy expression.
Value: TypeAlias = Any

MOST_EXPONENT = 10_000

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


class Kind(IntEnum):
    """The kind of a result is the greatest kind among the values; the last three do not mix."""

    FRACTION = 0
    FMPQ = 1
    FLOAT = 2
    ARRAY = 3
    BALL = 4
    SYMPY = 5


def is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def is_short(expression: Any) -> bool:
    """Whether sympy may be asked about its sign. On a long one it looks for roots, for minutes."""
    from sympy import preorder_traversal

    return (
        expression.is_number or next(islice(preorder_traversal(expression), 40, None), None) is None
    )


def parse_number(text: str) -> fmpq | None:
    """The exact value of 0.9, 9e-1, 9/10 or 90%; None if the text is no number."""
    body = text.strip()
    if body.endswith("%"):
        value = _parse_decimal(body[:-1].rstrip())
        return None if value is None else value / 100
    top, slash, bottom = body.partition("/")
    if not slash:
        return _parse_decimal(body)
    numerator, denominator = _parse_decimal(top.strip()), _parse_decimal(bottom.strip())
    if numerator is None or denominator is None:
        return None
    if not denominator:
        raise InputError(f"{show(text)} divides by zero")
    return numerator / denominator


def _parse_decimal(text: str) -> fmpq | None:
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, part, power = match.groups("")
    if len(power.lstrip("+-0")) > 6 or len(power) > 99 or abs(int(power or 0)) > MOST_EXPONENT:
        raise InputError(f"the exponent of {show(text)} is past the limit of {MOST_EXPONENT:,}")
    digits = fmpz(sign.strip("+") + whole + part)
    exponent = int(power or 0) - len(part)
    return fmpq(digits * 10**exponent) if exponent >= 0 else fmpq(digits, fmpz(10) ** -exponent)


def read_value(value: object) -> tuple[Value, Kind]:
    """Rationals and floats become fmpq; balls, arrays and sympy expressions stay what they are."""
    if type(value) is Fraction:
        return fmpq(value.numerator, value.denominator), Kind.FRACTION
    if type(value) is float and math.isfinite(value):
        return fmpq(*Decimal(repr(value)).as_integer_ratio()), Kind.FLOAT
    if value is not None and is_missing(value):
        raise InputFormError(f"the value is missing: {show(value)} is not a number")
    if isinstance(value, float | np.floating | Decimal | str):
        number = parse_number(str(value))
        if number is None:
            worded = isinstance(value, str) and value.isidentifier()
            hint = "; for a symbol, pass sympy.Symbol" if worded else ""
            raise InputError(f"{show(value)} is not a number{hint}")
        return number, Kind.FRACTION if isinstance(value, str | Decimal) else Kind.FLOAT
    if isinstance(value, fmpq | fmpz):
        return fmpq(value), Kind.FMPQ
    if is_sympy(value):
        return _read_expression(value), Kind.SYMPY
    if isinstance(value, Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator)), Kind.FRACTION
    if isinstance(value, arb):
        if not value.is_finite():
            raise InputError(f"{show(value)} is not a finite number")
        return value, Kind.BALL
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiu":
        if np.ma.is_masked(value):
            place = np.argwhere(np.ma.getmaskarray(value))[0].tolist()
            raise InputError(f"the value at index {place} of the array is masked")
        value = np.asarray(value)
        if value.ndim == 0:
            return read_value(value[()])
        short = value.dtype.kind == "f" and value.dtype.itemsize < 8
        return np.array(value.astype(str) if short else value, float), Kind.ARRAY
    error = InputFormError if value is None else InputTypeError
    raise error(f"{show(value)} ({type(value).__name__}) is not a probability")


def _read_expression(value: Any) -> Value:
    import sympy

    if value.is_Symbol and len(value.assumptions0) == 1 and value.is_commutative:
        return value  # nothing is known of it, and asking takes sympy long
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if not isinstance(value, sympy.Expr) or value.is_Matrix or not value.is_commutative:
        raise InputTypeError(f"{show(value)} ({type(value).__name__}) is not a probability")
    if value.has(sympy.nan, sympy.zoo) or (is_short(value) and value.is_extended_real is False):
        raise InputError(f"{show(value)} is not a real number")
    floats = value.atoms(sympy.Float)
    return value.xreplace({x: as_sympy(read_value(_printed(x))[0]) for x in floats})


def _printed(number: Any) -> str:
    """A sympy Float as the decimal it came from; sympy shows only 15 digits of a double."""
    return repr(float(number)) if number._prec <= 53 and float(number) else str(number)


@Rational.register
class _InLowestTerms(NamedTuple):
    """`Fraction` copies a rational as it is. Given two integers it takes their gcd, slowly."""

    numerator: int
    denominator: int


def as_fraction(value: fmpq) -> Fraction:
    return Fraction(cast(Rational, _InLowestTerms(int(value.p), int(value.q))))


def as_fmpq(value: int | Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def as_float(value: fmpq) -> float:
    try:
        return int(value.p) / int(value.q)
    except OverflowError:  # a raw truncation can be astronomically far outside [0, 1]
        return math.inf if value > 0 else -math.inf


def as_sympy(value: Value) -> Any:
    import sympy

    return sympy.Rational(int(value.p), int(value.q)) if isinstance(value, fmpq) else value


def as_kind(value: Value, kind: Kind) -> Value:
    """An exact value, as one that can meet results of that kind. For arrays, that is a float."""
    if kind in (Kind.FLOAT, Kind.ARRAY):
        return as_float(value)
    if kind == Kind.FRACTION:
        return as_fraction(value)
    if kind == Kind.SYMPY:
        return as_sympy(value)
    return arb(value) if kind == Kind.BALL else value


def dyadic(point: arb) -> fmpq:
    """The exact value of a ball of radius zero."""
    mantissa, exponent = point.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def as_array(value: Any) -> Any:
    """A list or a Series of numbers as an array, with no blank in it; anything else as it is."""
    if is_series(value):
        labelled = list(zip(value.index, values_of(value)))
    elif not isinstance(value, np.ndarray) and (items := as_sequence(value)) is not None:
        labelled = list(enumerate(items))
    else:
        if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isnan(value).any():
            raise InputError(
                f"the value at index {np.argwhere(np.isnan(value))[0].tolist()} is nan"
            )
        return value
    for label, item in labelled:
        if is_missing(item) or not isinstance(read_value(item)[0], fmpq):
            raise InputError(f"the entry at {show(label)} is {show(item)}, and not a number")
    return np.array([as_float(read_value(item)[0]) for _, item in labelled])


def read_times(times: object) -> NDArray[Any]:
    try:
        if np.asarray(times).dtype.kind in "mM":
            raise InputError(
                "the times are dates or durations: give them as numbers in the laws' own unit, as "
                "in durations / numpy.timedelta64(1, 'h')"
            )
        grid: Any = np.ma.filled(np.ma.array(times, float), np.nan)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputTypeError(f"t must be a sympy symbol or times, not {show(times)}") from None
    if len(bad := np.flatnonzero(~(grid >= 0))):
        place = f" (number {bad[0] + 1} of the times)" if grid.ndim else ""
        raise InputError(f"times must be 0 or more, not {grid.flat[bad[0]]}{place}")
    return np.asarray(grid)
