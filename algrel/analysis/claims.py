"""Judging a claim against an exact result."""

import math
import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from algrel import text
from algrel.diagram.core import Vector
from algrel.errors import InputError
from algrel.probability.values import Value, as_fraction, as_sympy, is_sympy, read_value
from algrel.systems.model import read_amount

_PRINTED = re.compile(r"[+-]?([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?\s*(%?)")
_DOUBLE_DIGITS, _FEW_UNITS = 15, 32


@dataclass(frozen=True)
class Verdict:
    """`kind` is "exact", "decimal", "paths" or "cuts"; fields that it does not use are empty."""

    kind: str
    ok: bool
    summary: str
    difference: Value = None
    correct_digits: int | None = None
    missing: tuple[Vector, ...] = field(default=())
    extra: tuple[Vector, ...] = field(default=())
    not_minimal: tuple[Vector, ...] = field(default=())
    claim: str | None = None  # a number or an expression, as it was written
    relative_error: Fraction | None = None
    matches: str | None = None  # what a failed claim is instead
    instead: str | None = None  # the same in words


def _brief(value: Value) -> str:
    if is_sympy(value) and value.is_Rational:
        value = Fraction(int(value.p), int(value.q))
    shown = text.fraction(value) if isinstance(value, Fraction) else text.printable(str(value))
    return (
        shown
        if len(shown) < 60 or not isinstance(value, Fraction)
        else f"about {text.decimal(value, 6)}"
    )


def read_tolerance(tolerance: object) -> Fraction | None:
    if tolerance is None:
        return None
    if (amount := read_amount(tolerance, "the tolerance")) < 0:
        raise InputError(f"the tolerance {text.show(tolerance)} is negative")
    return Fraction(amount)


def judge_value(claim: Any, value: Value, tolerance: Fraction | None = None) -> Verdict:
    """A `tolerance` takes the place of the rules on digits."""
    if is_sympy(claim) and claim.is_Float:
        claim = str(claim) if claim._prec != 53 else float(claim)
    verdict = _compared(claim, value)
    written = text.shorten(_brief(Fraction(claim) if type(claim) is int else claim).strip(), 200)
    if any(getattr(x, "free_symbols", None) for x in (value, verdict.difference)):
        if tolerance is not None:
            raise InputError("a tolerance is for numbers, and here are symbols")
        return replace(verdict, claim=written)
    size, error = (abs(_as_fraction(x)) for x in (value, verdict.difference))
    relative = error / size if size else None if error else Fraction(0)
    ok, summary = verdict.ok, verdict.summary
    if tolerance is not None and error:
        ok = error <= tolerance * size
        limit = f"{'within' if ok else 'outside'} the tolerance {text.decimal(tolerance, 6)}"
        summary = limit if ok else f"{limit}; {summary}"
    if relative:
        summary += f"; relative error {text.decimal(relative, 2 if relative < 10 else 4)}"
    return replace(verdict, ok=ok, summary=summary, claim=written, relative_error=relative)


def _compared(claim: Any, value: Value) -> Verdict:
    claimed = read_value(claim)[0]
    if isinstance(claimed, np.ndarray) or hasattr(claimed, "rad"):
        raise InputError(
            f"a claim must be a fraction, a decimal or a polynomial, not {text.show(claim)}"
        )
    if is_sympy(value) and value.is_Rational:
        value = Fraction(int(value.p), int(value.q))
    if is_sympy(claimed) or is_sympy(value):
        truth = as_sympy(read_value(value)[0])
        own = {str(symbol): symbol for symbol in truth.free_symbols}
        claimed = as_sympy(claimed)
        claimed = claimed.xreplace({x: own[str(x)] for x in claimed.free_symbols if str(x) in own})
        if not (truth.is_number and _printed(claim)):
            difference = (claimed - truth).expand()
            return _exact(difference if difference.is_polynomial() else difference.simplify())
        value = Fraction(Decimal(str(truth.evalf(len(str(claim)) + 30))))
        claimed = read_value(claim)[0]
    difference = as_fraction(claimed) - value
    printed = _printed(claim)
    return _decimal(printed, difference, value) if printed else _exact(difference)


def judge_between(
    claim: Any, lower: Fraction, upper: Fraction, tolerance: Fraction | None = None
) -> Verdict | None:
    """The verdict, if it is the same for every value between the bounds."""
    ends = [judge_value(claim, end, tolerance) for end in (lower, upper)]
    if getattr(ends[0].difference, "free_symbols", None) or ends[0].ok != ends[1].ok:
        return None
    if not ends[0].ok and ends[0].difference * ends[1].difference <= 0:
        return None
    nearer, further = sorted(ends, key=lambda verdict: abs(verdict.difference))
    if nearer.ok:
        return further
    by = text.decimal(abs(_as_fraction(nearer.difference)), 3, "lower")
    side = "high" if nearer.difference > 0 else "low"
    right = (
        min(verdict.correct_digits or 0 for verdict in ends) if nearer.kind == "decimal" else None
    )
    return replace(nearer, summary=f"wrong: too {side} by at least {by}", correct_digits=right)


def _as_fraction(number: Value) -> Fraction:
    if not is_sympy(number):
        return Fraction(number)
    return Fraction(str(number if number.is_Rational else abs(number).evalf(30)))


def claimed_digits(claim: object) -> int:
    """The significant digits of a printed decimal. An exact claim counts as a long one."""
    printed = _printed(claim)
    return len((printed[1] + printed[2]).lstrip("0")) if printed else 12


def _printed(claim: object) -> re.Match[str] | None:
    """The parts of a decimal as it was printed. A whole number is an exact claim."""
    if not isinstance(claim, str | float | np.floating | Decimal) or str(claim).strip().isdigit():
        return None
    return _PRINTED.fullmatch(str(claim).strip())


def _exact(difference: Value) -> Verdict:
    if difference == 0:
        return Verdict("exact", True, "exactly right", difference)
    summary = f"wrong: claim - value = {text.shorten(_brief(difference), 400)}"
    return Verdict("exact", False, summary, difference)


def _last_place(printed: re.Match[str]) -> Fraction:
    _, part, power, percent = printed.groups("")
    return Fraction(10) ** (int(power or 0) - len(part) - 2 * bool(percent))


def _decimal(printed: re.Match[str], difference: Fraction, value: Fraction) -> Verdict:
    unit, shown = _last_place(printed), len((printed[1] + printed[2]).lstrip("0"))
    if not shown and value:
        summary = f"no digit is right: the value is {text.decimal(value, 3)}"
        return Verdict("decimal", False, summary, difference, 0)
    if 2 * abs(difference) <= unit:
        summary = f"correctly rounded, to {text.plural(shown, 'digit')}"
        return Verdict("decimal", True, summary, difference, shown)
    # A digit is right when the error is at most half a unit in its place.
    right = 0
    if value:
        place = Fraction(10) ** Decimal(text.decimal(value, 40)).adjusted()
        while right < shown - 1 and 2 * abs(difference) <= place:
            right, place = right + 1, place / 10
    if shown >= 16 and printed[0] == repr(float(value)):
        return Verdict("decimal", True, "the nearest double-precision number", difference, right)
    if shown >= _DOUBLE_DIGITS and (units := _units_away(value + difference, value)):
        summary = f"a double that is {text.plural(units, 'unit')} in its last place away"
    else:
        slight = 2 * abs(difference) < 3 * unit and 2 * abs(difference) <= value
        summary = "misrounded" if slight else "wrong"
        summary += f": {right} of {text.plural(shown, 'digit')} right"
    summary += f"; claim - value = {text.decimal(difference, 3)}"
    return Verdict("decimal", False, summary, difference, right)


def _units_away(claimed: Fraction, value: Fraction) -> int:
    """How many doubles lie from one to the other, if they are few and the claim is a double."""
    if abs(claimed) > 2 or not value:
        return 0
    double, nearest = float(claimed), float(value)
    written = {Fraction(f"{double:.{digits}g}") for digits in range(_DOUBLE_DIGITS, 21)}
    units = round(abs(Fraction(double) - Fraction(nearest)) / Fraction(math.ulp(nearest)))
    return units if units <= _FEW_UNITS and claimed in written else 0
