"""Tightening the bounds on a probability, until they have enough digits or the time is up."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from flint import arb, fmpq

from algrel.attempts import attempt, outcome
from algrel.diagram.brackets import Bracket, Masses, Trial
from algrel.errors import LimitError
from algrel.limits import OutOfTimeError, at_most, current, time_left, within
from algrel.probability.precision import precision
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, dyadic

Exact = Callable[[Table], object]  # the probability by an exact route, in the table's kind

_AT_ONCE = {"nodes": 1_500_000, "steps": 60_000, "terms": 2_000_000}
_WITHIN_MEMORY = {"nodes": 12_000_000, "steps": 2_500_000}
_FIRST_EFFORT, _LEAST_GROWTH, _RACING_GROWTH, _MOST_GROWTH = 16, 1.4, 4, 12
_RACING = 1000  # up to this effort, several trials may still be in the race
_NODES_PER_STATE = 16
_PATIENCE = 2.0  # seconds of trials, before an exact route is given a second chance
_SPARE_PLACES = 4
_LONG_DIGITS = 18  # no trial has more


def digits_of(bracket: Bracket) -> float:
    """The largest d with width <= lower * 10^-d; infinite if exact, and -inf if there is none."""
    if not bracket.width or not bracket.lower:
        return -math.inf if bracket.width else math.inf
    ratio = bracket.lower / bracket.width
    digits = math.floor(_log10(ratio)) + 1
    while fmpq(10) ** digits > ratio:
        digits -= 1
    return digits


def _log10(value: fmpq) -> float:
    return math.log10(int(value.p)) - math.log10(int(value.q))


def _in_decimals(bracket: Bracket) -> Bracket:
    """Rounded outwards a few places past its width, so that its fractions are short."""
    if not bracket.width:
        return bracket
    unit = fmpq(10) ** (math.floor(_log10(bracket.width)) - _SPARE_PLACES)
    return Bracket((bracket.lower / unit).floor() * unit, (bracket.upper / unit).ceil() * unit)


class Tightening:
    """`trial` makes the trial of the wanted quantity. The caller sets the time, with `within`.

    With `both`, the complement must have the digits too.
    """

    def __init__(
        self,
        table: Table,
        exact: Exact | None,
        trial: Callable[[], Trial],
        digits: int,
        both: bool = False,
    ) -> None:
        self._rows, self._exact, self._trial, self._digits = table.rows, exact, trial, digits
        self._masses: Masses = {i: row.masses for i, row in enumerate(table.rows)}
        self._both, self._second_chance = both, True
        self.found = Bracket()
        self.exhausted = False  # the trials can do no better within the budgets

    @property
    def done(self) -> bool:
        return digits_of(self._harder) >= self._digits

    @property
    def _harder(self) -> Bracket:
        """The bracket whose digits count."""
        return min(self.found, self.found.complement()) if self._both else self.found

    def run(self) -> Bracket:
        with suppress(OutOfTimeError):
            with at_most(**_AT_ONCE):
                self._solve(Kind.FMPQ, min(time_left() / 3, 2 * _PATIENCE))
                if not self.done:  # long fractions may be all that stood in the way
                    self._solve(Kind.BALL, min(time_left() / 4, 2 * _PATIENCE))
            if not self.done:
                ending = outcome(lambda: self._raise_the_effort(self._trial()))
                self.exhausted |= isinstance(ending, LimitError)
            if not self.done:  # more effort is of no use, but an exact route may be
                with at_most(**_WITHIN_MEMORY):
                    self._solve(Kind.BALL, time_left())
        return self.found

    def _solve(self, kind: Kind, seconds: float) -> None:
        if self._exact is None:
            return
        bits = 4 * self._digits + 64 + len(self._rows).bit_length()
        with within(seconds), suppress(OutOfTimeError), precision(bits):
            value = attempt(partial(self._exact, table_of(self._rows, kind)))
            if isinstance(value, arb):
                ball = Bracket(dyadic(value.lower()), dyadic(value.upper()))
                self.found = self.found.meet(_in_decimals(ball))
            elif isinstance(value, fmpq):
                self.found = Bracket(value, value)

    def _raise_the_effort(self, trial: Trial) -> None:
        effort, growth, began = _FIRST_EFFORT, 1.0, time.monotonic()
        most = max(current().nodes // _NODES_PER_STATE, effort)
        while True:
            before, start = self.found, time.monotonic()
            bracket = trial(self._masses, effort)
            seconds = max(time.monotonic() - start, 1e-6)
            self.found = before.meet(_in_decimals(bracket))
            self.exhausted = bracket.final or effort == most
            if self.done or self.exhausted:
                return
            if self._second_chance and start + seconds - began > _PATIENCE and effort > _RACING:
                self._second_chance = False
                with at_most(**_WITHIN_MEMORY):
                    self._solve(Kind.BALL, time_left() / 8)
                if self.done:
                    return
            if effort < _RACING:
                growth = _RACING_GROWTH
            else:  # a run that is cut short is worth nothing
                growth = min(self._foreseen(before, growth), 0.7 * time_left() / seconds)
            if growth < _LEAST_GROWTH or time_left() < 0:
                return
            effort = min(int(effort * growth), most)

    def _foreseen(self, before: Bracket, growth: float) -> float:
        """The growth that gives the digits, if the width keeps falling as a power of the effort."""
        now = self._harder
        power = _log10(before.width / now.width) / math.log10(max(growth, _LEAST_GROWTH))
        if not now.lower or power < 0.1:
            return _MOST_GROWTH
        missing = _log10(now.width / now.lower) + min(self._digits, _LONG_DIGITS)
        return float(max(2, min(_MOST_GROWTH, 1.5 * 10 ** min(missing / power, 2))))
