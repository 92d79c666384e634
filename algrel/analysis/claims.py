"""Judging a claim against an exact result."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from algrel import text
from algrel.algebra.vectors import as_tuples
from algrel.diagram.core import Vector
from algrel.errors import InputError
from algrel.probability.labelled import as_sequence, is_frame, names_in
from algrel.probability.values import Value, as_fraction, as_sympy, is_sympy, read_value
from algrel.systems.raw import RawSystem

_PRINTED = re.compile(r"[+-]?([0-9]*)\.?([0-9]*)(?:[eE]([+-]?[0-9]+))?\s*(%?)")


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


def is_list(claim: object) -> bool:
    return isinstance(claim, Iterable) and not isinstance(claim, str) and not is_sympy(claim)


def _brief(value: Value) -> str:
    if is_sympy(value) and value.is_Rational:
        value = Fraction(int(value.p), int(value.q))
    shown = text.fraction(value) if isinstance(value, Fraction) else text.printable(str(value))
    return (
        shown
        if len(shown) < 60 or not isinstance(value, Fraction)
        else f"about {text.decimal(value, 6)}"
    )


def judge_value(claim: Any, value: Value) -> Verdict:
    if is_sympy(claim) and claim.is_Float:
        claim = str(claim) if claim._prec != 53 else float(claim)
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


def judge_between(claim: Any, lower: Fraction, upper: Fraction) -> Verdict | None:
    """The verdict, if it is the same for every value between the bounds."""
    ends = [judge_value(claim, end) for end in (lower, upper)]
    if getattr(ends[0].difference, "free_symbols", None) or ends[0].ok != ends[1].ok:
        return None
    if not ends[0].ok and ends[0].difference * ends[1].difference <= 0:
        return None
    nearer = min(ends, key=lambda verdict: abs(verdict.difference))
    if nearer.ok:
        return nearer
    by = text.decimal(abs(_as_fraction(nearer.difference)), 3, "lower")
    side = "high" if nearer.difference > 0 else "low"
    right = (
        min(verdict.correct_digits or 0 for verdict in ends) if nearer.kind == "decimal" else None
    )
    return replace(nearer, summary=f"wrong: too {side} by at least {by}", correct_digits=right)


def _as_fraction(number: Value) -> Fraction:
    return Fraction(str(number.evalf(30))) if is_sympy(number) else Fraction(number)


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
    ok = bool(difference == 0)
    summary = (
        "exactly right" if ok else f"wrong: claim - value = {text.shorten(_brief(difference), 400)}"
    )
    return Verdict("exact", ok, summary, difference)


def _decimal(printed: re.Match[str], difference: Fraction, value: Fraction) -> Verdict:
    whole, part, power, percent = printed.groups("")
    unit = Fraction(10) ** (int(power or 0) - len(part) - 2 * bool(percent))
    shown = len((whole + part).lstrip("0"))
    rounded = 2 * abs(difference) <= unit
    if not shown and value:
        return Verdict(
            "decimal",
            False,
            f"no digit is right: the value is {text.decimal(value, 3)}",
            difference,
            0,
        )
    if rounded:
        return Verdict(
            "decimal",
            True,
            f"correctly rounded, to {text.plural(shown, 'digit')}",
            difference,
            shown,
        )
    # A digit is right when the error is at most half a unit in its place.
    right = 0
    if value:
        place = Fraction(10) ** Decimal(text.decimal(value, 40)).adjusted()
        while right < shown - 1 and 2 * abs(difference) <= place:
            right, place = right + 1, place / 10
    if shown >= 16 and printed[0] == repr(float(value)):
        return Verdict("decimal", True, "the nearest double-precision number", difference, right)
    summary = (
        f"misrounded: {right} of {text.plural(shown, 'digit')} right; "
        f"claim - value = {text.decimal(difference, 3)}"
    )
    return Verdict("decimal", False, summary, difference, right)


def judge_vectors(claim: Any, system: RawSystem, level: int) -> Verdict:
    if not isinstance(claim, Mapping):
        listed = _items(claim)
        verdicts = [_judge_side(listed, system, level, side) for side in ("paths", "cuts")]
        return min(verdicts, key=lambda v: (not v.ok, len(v.extra), len(v.missing)))
    if len(claim) != 1 or not {"paths", "cuts"} >= set(claim):
        raise InputError(
            f'a list is claimed as {{"paths": ...}} or {{"cuts": ...}}, not {text.show(claim)}'
        )
    ((side, listed),) = claim.items()
    return _judge_side(listed, system, level, side)


def _items(listed: Any) -> list[Any]:
    """A data frame gives its rows."""
    return [row for _, row in listed.iterrows()] if is_frame(listed) else list(listed)


def _vector(item: Any, system: RawSystem, side: str) -> Vector:
    """A vector, or the set of the components that a path or cut consists of."""
    cells = as_sequence(item) or ()
    named = any(isinstance(cell, str | tuple) for cell in cells)
    if not named and not isinstance(item, set | frozenset | Mapping):
        return system.state(item)
    own = side == system.own_side
    states = item if isinstance(item, Mapping) else dict.fromkeys(names_in(item), int(own))
    given = system.components.by_position(states)
    return system.state([given.get(i, 0 if own else top) for i, top in enumerate(system.tops)])


def _judge_side(listed: Any, system: RawSystem, level: int, side: str) -> Verdict:
    if not is_list(listed):
        raise InputError(f"the claimed {side} must be a list, not {text.show(listed)}")
    claimed = dict.fromkeys(_vector(item, system, side) for item in _items(listed))
    true = dict.fromkeys(as_tuples(system.vectors(side, level)))
    own = side == system.own_side
    genuine = {v: (system.model.level_of(v) >= level) == own for v in claimed if v not in true}
    missing = tuple(v for v in true if v not in claimed)
    extra = tuple(v for v in genuine if not genuine[v])
    loose = tuple(v for v in genuine if genuine[v])
    ok = not (missing or genuine)
    summary = f"exactly the {text.count(len(true))} minimal {side}"
    if not ok:
        summary = (
            f"not the minimal {side}: {len(missing)} missing, {len(extra)} extra (no {side} at "
            f"all), {len(loose)} not minimal"
        )
    return Verdict(side, ok, summary, missing=missing, extra=extra, not_minimal=loose)
