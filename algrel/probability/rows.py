"""One component's distribution, checked and exact."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from flint import arb, fmpq

from algrel.aliases import StatedLaw
from algrel.errors import InputError, InputFormError, InputTypeError
from algrel.probability.entries import Entry, spread
from algrel.probability.labelled import as_mapping, is_series, is_unlabelled, unpadded
from algrel.probability.precision import precision, steady
from algrel.probability.processes import Process, inside, steady_masses
from algrel.probability.values import (
    Kind,
    Value,
    as_float,
    as_fraction,
    as_sympy,
    is_short,
    read_value,
)
from algrel.text import plural, show

_SLACK = 1e-12  # how far from 1 the masses may sum, when they are floats


@dataclass(frozen=True, eq=False)
class Row:
    """masses[k] is P(state = k) and tails[k] is P(state >= k), both from k = 0."""

    masses: tuple[Value, ...]
    tails: tuple[Value, ...]
    kind: Kind
    chain: Process | None = None  # whose steady state it is

    def mirrored(self) -> "Row":
        """The distribution of top - state."""
        if self.kind == Kind.ARRAY:  # sums of masses keep the digits that 1 - tail would lose
            return _from_masses(self.masses[::-1], self.kind)
        with steady(self.kind):
            tails = (self.tails[0], *(1 - tail for tail in self.tails[:0:-1]))
        if self.kind == Kind.BALL:  # either way holds the true value
            summed = _from_masses(self.masses[::-1], self.kind).tails
            tails = tuple(min(pair, key=arb.rad) for pair in zip(tails, summed))
        return Row(self.masses[::-1], tails, self.kind, self.chain)

    def entry(self, failure: bool) -> Entry | Process:
        """An entry that reads back as this row, in its kind of value where that loses nothing."""
        if self.chain:
            return self.chain
        forms = [Entry("tails", self.tails[1:]), Entry("pmf", self.masses)]
        if len(self.masses) == 2:
            forms[1] = Entry("working" if failure else "failing", self.masses[:1])
        if self.kind == Kind.ARRAY:
            return Entry("pmf", self.masses)
        if self.kind == Kind.BALL and self.masses[0].rad() < self.tails[1].rad():
            return forms[1]
        if self.kind not in (Kind.FRACTION, Kind.FLOAT):
            return forms[0]
        for form in forms if self.kind == Kind.FLOAT else ():
            if all(read_value(as_float(value))[0] == value for value in form.values):
                return Entry(form.form, tuple(map(as_float, form.values)))
        return Entry("tails", tuple(map(as_fraction, self.tails[1:])))

    @property
    def key(self) -> tuple[Any, ...]:
        """What says whether two rows are equal."""
        if self.kind == Kind.ARRAY:
            return tuple((mass.shape, mass.tobytes()) for mass in self.masses)
        if self.kind == Kind.BALL:
            return (*map(_ball_parts, self.tails), *map(_ball_parts, self.masses))
        return tuple(read_value(str(t))[0] if _is_rational(t) else t for t in self.tails)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Row):
            return NotImplemented
        if self.chain or other.chain:
            rates = [row.chain and inside(row.chain).rates for row in (self, other)]
            return rates[0] == rates[1] and self.masses == other.masses
        pairs = zip(self.key, other.key)
        return len(self.tails) == len(other.tails) and all(
            type(a) is type(b) and a == b for a, b in pairs
        )

    def __hash__(self) -> int:
        return len(self.tails)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.kind == Kind.BALL:  # balls do not pickle
            return _from_balls, ([*map(_ball_parts, self.tails)], [*map(_ball_parts, self.masses)])
        return Row, (self.masses, self.tails, self.kind, self.chain)


def _is_rational(value: Value) -> bool:
    return bool(getattr(value, "is_Rational", False))


def _ball_parts(ball: arb) -> tuple[Any, Any]:
    return ball.mid().man_exp(), ball.rad().man_exp()


def _ball(middle: Any, radius: Any) -> arb:
    """FLINT rounds a long radius up even if it fits, so the one to give is just below it."""
    mantissa, exponent = radius
    candidates = (arb(middle, radius), arb(middle, ((mantissa << 32) - 1, exponent - 32)))
    return next((x for x in candidates if x.rad().man_exp() == radius), candidates[0])


def _from_balls(tails: Sequence[Any], masses: Sequence[Any] = ()) -> Row:
    """Pickles of the first release hold only the tails."""
    row = _from_tails([_ball(*parts) for parts in tails], Kind.BALL)
    return Row(tuple(_ball(*parts) for parts in masses) or row.masses, row.tails, Kind.BALL)


def common_kind(kinds: set[Kind]) -> Kind:
    apart = sorted(kind for kind in kinds if kind > Kind.FLOAT)
    if len(apart) > 1:
        names = {Kind.ARRAY: "numpy arrays", Kind.BALL: "arb balls", Kind.SYMPY: "sympy objects"}
        raise InputError(f"{names[apart[0]]} and {names[apart[1]]} cannot be mixed")
    return max(kinds, default=Kind.FRACTION)


def read_row(entry: object, top: int, failure: bool, at_least: bool = False) -> Row:
    """The row of a component with states 0..top, which measure failure if `failure`.

    With `at_least` the row may describe more states than that.
    """
    if isinstance(entry, Row):
        return entry
    if type(entry) is float and top == 1 and 0 <= entry <= 1:  # by far the commonest, and in bulk
        return _float_row(entry)
    if type(entry) is Fraction and top == 1 and 0 <= entry.numerator <= entry.denominator:
        return _from_tails([fmpq(1), read_value(entry)[0]], Kind.FRACTION)
    if isinstance(entry, Process):
        size, _, kind = inside(entry)
        if size != top + 1 and not (at_least and size > top):
            raise InputError(f"its states are 0..{top}, but {show(entry)} has 0..{size - 1}")
        row = replace(_from_masses(steady_masses(entry), kind), chain=entry)
        return row.mirrored() if failure else row
    if isinstance(entry, StatedLaw):
        raise InputTypeError(
            f"{show(entry)} is a law, and no probability until there is a time: ask "
            "`reliability_over_time`, or attach it with `with_laws`"
        )
    if isinstance(entry, Entry):
        form, given = entry.form, entry.values[:: -1 if failure and entry.of_performance else 1]
    else:
        form, given = "tails", spread((entry,))
    given = _listed(form, given, top)
    _check_length(entry, form, len(given), top, at_least)
    values, kind = _read_values(given)
    one = _read_one(values[0], kind)
    if form == "pmf":
        return _from_masses(_normalised(values, kind, given), kind)
    for k, (before, after) in enumerate(pairwise(values), 1):
        if where := _negative(before - after):
            raise InputError(
                f"tails cannot rise, but P(>= {k}) is {show(given[k - 1])} and P(>= {k + 1}) is "
                f"{show(given[k])}{where.rstrip()}; for the masses of the states, use ar.pmf(...)"
            )
    row = _from_tails([one, *values], kind)
    return row.mirrored() if form == ("working" if failure else "failing") else row


@lru_cache(maxsize=256)
def _float_row(chance: float) -> Row:
    """Equal floats share a row, which a table then converts only once."""
    return _from_tails([fmpq(1), read_value(chance)[0]], Kind.FLOAT)


def is_flat_array(given: Sequence[object]) -> bool:
    return len(given) == 1 and isinstance(given[0], np.ndarray) and given[0].ndim == 1


def _listed(form: str, given: tuple[Any, ...], top: int) -> tuple[Any, ...]:
    """The values of a row. One array or Series is the row itself, where one value cannot be."""
    several = form == "pmf" or (form == "tails" and top > 1)
    if several and is_flat_array(given):
        given = tuple(given[0])
    elif several and len(given) == 1 and (by_state := as_mapping(given[0])) is not None:
        first = 0 if form == "pmf" else 1
        if set(by_state) == set(states := range(first, first + len(by_state))):
            given = tuple(by_state[k] for k in states)
        elif is_series(given[0]) and is_unlabelled(given[0]):
            given = tuple(by_state.values())
        else:
            raise InputError(f"the labels {show(list(by_state))} are not states from {first} up")
    return unpadded(given)


def _check_length(entry: object, form: str, length: int, top: int, at_least: bool) -> None:
    needed = top + (form == "pmf")
    if length == needed or (at_least and length > needed):
        return
    if form == "pmf":
        raise InputFormError(
            f"states 0..{top} need {needed} masses, but {show(entry)} has {length}"
        )
    if form != "tails":
        raise InputError(f"{show(entry)} is for a binary component, but the states are 0..{top}")
    hint = "; for the masses of the states, use ar.pmf(...)" if length == top + 1 else ""
    wanted = "P(>= 1)" if top == 1 else f"P(>= 1), ..., P(>= {top})"
    raise InputError(
        f"states 0..{top} need {plural(top, 'value')}, {wanted}, but {show(entry)} has "
        f"{length}{hint}"
    )


def _read_values(given: Sequence[object]) -> tuple[list[Value], Kind]:
    values, kinds = zip(*map(read_value, given))
    kind = common_kind(set(kinds))
    for raw, value in zip(given, values):
        if isinstance(value, np.ndarray):
            bad = np.argwhere(~((value >= 0) & (value <= 1)))
            if len(bad):
                raise InputError(
                    f"the probability {value[tuple(bad[0])]} at index {bad[0].tolist()} of the "
                    "array is outside [0, 1]"
                )
        elif _negative(value) or _negative(1 - value):
            raise InputError(f"the probability {show(raw)} is outside [0, 1]")
    if kind == Kind.ARRAY:
        return broadcast([as_float(v) if isinstance(v, fmpq) else v for v in values]), kind
    if kind == Kind.BALL:
        with precision():
            return [arb(v) for v in values], kind
    return list(map(as_sympy, values) if kind == Kind.SYMPY else values), kind


def broadcast(arrays: Sequence[Value]) -> list[Value]:
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = sorted({np.shape(array) for array in arrays} - {()})
        raise InputError(f"arrays of shapes {show(shapes)} do not broadcast together") from None


def _read_one(like: Value, kind: Kind) -> Value:
    if kind == Kind.ARRAY:
        return np.ones(like.shape)
    return arb(1) if kind == Kind.BALL else as_sympy(fmpq(1)) if kind == Kind.SYMPY else fmpq(1)


def _negative(value: Value) -> str:
    """Empty unless the value is certainly below zero; then a blank, or the place in an array."""
    if isinstance(value, np.ndarray):
        bad = np.argwhere(value < 0)
        return f" (at index {bad[0].tolist()})" if len(bad) else ""
    if isinstance(value, fmpq | arb):
        return " " if value < 0 else ""
    return " " if not _is_open(value) and is_short(value) and value.is_extended_negative else ""


def _is_open(value: Value) -> bool:
    """Whether it is p, 1 - p or the like, over whose sign sympy would take milliseconds in vain."""
    if value.is_Symbol:
        return len(value.assumptions0) == 1
    if not value.is_Add or len(value.args) != 2:
        return False
    plus, minus = value.args[0], -value.args[1]
    return bool(minus.is_Symbol and (plus == 1 or (plus.is_Symbol and _is_open(plus))))


def _normalised(masses: list[Value], kind: Kind, given: Sequence[object]) -> list[Value]:
    total: Value = sum(masses[1:], masses[0])
    inexact = any(isinstance(value, float | np.floating) for value in given)
    if kind == Kind.SYMPY:
        total = total if total == 1 else total.expand()
        total = total if total == 1 or total.is_Rational else total.simplify()
        good = total == 1 or (inexact and total.is_Rational and abs(total - 1) <= _SLACK)
    elif kind == Kind.BALL:
        good = total.contains(1)
    elif kind == Kind.ARRAY:
        good = (abs(total - 1) <= _SLACK).all()
    else:
        good = total == 1 or (inexact and abs(as_float(total - 1)) <= _SLACK)
    if not good:
        shown = as_float(total) if kind == Kind.FLOAT else total
        if kind == Kind.ARRAY:
            shown = total.flat[abs(total - 1).argmax()]
        raise InputError(f"the masses {show(tuple(given))} sum to {show(shown)}, not 1")
    return masses if kind == Kind.BALL else [mass / total for mass in masses]


def _from_masses(masses: Sequence[Value], kind: Kind) -> Row:
    with steady(kind):
        above = list(accumulate(masses[:0:-1]))[::-1]
    if kind == Kind.ARRAY:
        above = [np.minimum(tail, 1) for tail in above]
    return Row(tuple(masses), (_read_one(masses[0], kind), *above), kind)


def _from_tails(tails: Sequence[Value], kind: Kind) -> Row:
    subtract = decimal_difference if kind == Kind.ARRAY else operator.sub
    with steady(kind):
        masses = [subtract(a, b) for a, b in pairwise(tails)]
    return Row((*masses, tails[-1]), tuple(tails), kind)


def decimal_difference(a: Value, b: Value) -> Value:
    """a - b, reading the floats as the decimals they print as wherever that shows in the result."""
    difference = a - b
    for i in np.flatnonzero((difference > 0) & (difference < a * 1e-3)):
        difference.flat[i] = as_float(read_value(a.flat[i])[0] - read_value(b.flat[i])[0])
    return difference
