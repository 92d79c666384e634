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
from algrel.tuning import Efforts

Exact = Callable[[Table], object]  # the probability by an exact route, in the table's kind

_NODES_PER_STATE = 16  # of the node budget, for each unit of effort
_SPARE_PLACES = 4  # decimal places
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
            self._solve_at_once(Kind.FMPQ, Efforts.FRACTIONS_SHARE)
            if not self.done:  # long fractions may be all that stood in the way
                self._solve_at_once(Kind.BALL, Efforts.BALLS_SHARE)
            if not self.done:
                ending = outcome(lambda: self._raise_the_effort(self._trial()))
                self.exhausted |= isinstance(ending, LimitError)
            if not self.done:  # more effort is of no use, but an exact route may be
                self._solve_within_memory(time_left())
        return self.found

    def _solve_at_once(self, kind: Kind, share: float) -> None:
        nodes, steps, terms = Efforts.FIRST_NODES, Efforts.FIRST_STEPS, Efforts.FIRST_TERMS
        with at_most(nodes=nodes, steps=steps, terms=terms):
            self._solve(kind, min(share * time_left(), Efforts.FIRST_SECONDS))

    def _solve_within_memory(self, seconds: float) -> None:
        with at_most(nodes=Efforts.LATER_NODES, steps=Efforts.LATER_STEPS):
            self._solve(Kind.BALL, seconds)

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
        effort, growth, began = Efforts.FIRST, 1.0, time.monotonic()
        most = max(current().nodes // _NODES_PER_STATE, effort)
        while True:
            before, start = self.found, time.monotonic()
            bracket = trial(self._masses, effort)
            seconds = max(time.monotonic() - start, 1e-6)
            self.found = before.meet(_in_decimals(bracket))
            self.exhausted = bracket.final or effort == most
            if self.done or self.exhausted:
                return
            slow = start + seconds - began > Efforts.PATIENCE
            if self._second_chance and slow and effort > Efforts.RACING:
                self._second_chance = False
                self._solve_within_memory(time_left() * Efforts.SECOND_SHARE)
                if self.done:
                    return
            if effort < Efforts.RACING:
                growth = Efforts.RACING_GROWTH
            else:  # a run that is cut short is worth nothing
                affordable = Efforts.RUN_SHARE * time_left() / seconds
                growth = min(self._foreseen(before, growth), affordable)
            if growth < Efforts.LEAST_GROWTH or time_left() < 0:
                return
            effort = min(int(effort * growth), most)

    def _foreseen(self, before: Bracket, growth: float) -> float:
        """The growth that gives the digits, if the width keeps falling as a power of the effort."""
        now = self._harder
        power = _log10(before.width / now.width) / math.log10(max(growth, Efforts.LEAST_GROWTH))
        if not now.lower or power < Efforts.STALLED:
            return Efforts.MOST_GROWTH
        missing = _log10(now.width / now.lower) + min(self._digits, _LONG_DIGITS)
        needed = Efforts.OVERSHOOT * 10 ** min(missing / power, 2)
        return float(max(Efforts.USUAL_GROWTH, min(Efforts.MOST_GROWTH, needed)))
