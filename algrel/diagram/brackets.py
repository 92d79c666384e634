"""Proved bounds on the probability of an ideal, and the trials that give them.

A trial adds and multiplies floats that are never negative. Each operation is then off by a factor
within 1 +- u, and a sum of products in which no term went through more than k roundings is off by a
factor within 1 +- ku / (1 - ku). A product that underflows may instead lose as much as the smallest
normal float, and what multiplies it later is a probability. `Tally` widens by both, in rationals.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from algrel.attempts import attempt
from algrel.diagram.core import Array, Vector
from algrel.limits import OutOfTimeError

LONG = np.longdouble  # 64 bits and exponents to 4,932 on x86; elsewhere it may be a plain float


def _precision() -> int:
    """The bits that arithmetic really keeps, whatever the type claims."""
    bits = 1
    while LONG(1) + np.ldexp(LONG(1), -bits) > 1:
        bits += 1
    return bits


_BITS = _precision()
_UNIT = fmpq(1, 2**_BITS)


def exactly(value: Any) -> fmpq:
    return fmpq(*value.as_integer_ratio())


_SMALLEST = exactly(np.finfo(LONG).tiny)
READING = 5  # the roundings by which `long_float` may be off


def long_float(value: fmpq) -> Any:
    """A probability, cut off at the precision."""
    top, bottom = int(value.p), int(value.q)
    shift = _BITS - 1 + bottom.bit_length() - top.bit_length()
    return np.ldexp(LONG((top << shift) // bottom), -min(shift, 1 << 20))


class Bracket(NamedTuple):
    lower: fmpq = fmpq(0)
    upper: fmpq = fmpq(1)
    final: bool = False  # more effort would not help

    @property
    def width(self) -> fmpq:
        return self.upper - self.lower

    def complement(self) -> "Bracket":
        return Bracket(1 - self.upper, 1 - self.lower, self.final)

    def meet(self, other: "Bracket") -> "Bracket":
        lower, upper = max(self.lower, other.lower), min(self.upper, other.upper)
        return Bracket(lower, upper, self.final or other.final)


def between(worse: Bracket, better: Bracket) -> Bracket:
    """The bracket of a system, from those of one that is surely worse and one surely better."""
    return Bracket(worse.lower, better.upper)


Masses: TypeAlias = Mapping[int, Sequence[fmpq]]  # of the states of each variable

# The second argument is the effort: roughly, how many states may be kept at once.
Trial: TypeAlias = Callable[[Masses, int], Bracket]


def branch_masses(masses: Sequence[fmpq], thresholds: Vector) -> list[fmpq]:
    return [sum(masses[a:b], fmpq(0)) for a, b in pairwise((*thresholds, len(masses)))]


class Tally:
    """Where the probability went in one run, and how much rounding it met on the way."""

    def __init__(self) -> None:
        self.inside = self.outside = self.dropped = LONG(0)
        self.doubt = LONG(0)  # at most so much of what was dropped belongs inside
        self.complete = True
        self._compounded = self._once = self._products = 0

    def rounded(self, times: int, products: int) -> None:
        """Note a step of so many products, which every term may go through."""
        self._compounded += times
        self._products += products

    def total(self, terms: Array) -> Any:
        """A sum that is only added to the tally, so that no term goes through two of them."""
        self._once = max(self._once, len(terms))
        self.rounded(2, len(terms))
        return terms.sum()

    def drop(self, masses: Array, shares: Array | None = None) -> None:
        """`shares` are the parts of the masses that may belong inside; by default all may."""
        self.complete = self.complete and not len(masses)
        self.dropped += self.total(masses)
        self.doubt += self.total(masses if shares is None else shares)

    def bracket(self) -> Bracket:
        error = (self._compounded + self._once) * _UNIT
        lost = 2 * self._products * _SMALLEST

        def least(value: Any) -> fmpq:
            return max((exactly(value) - lost) * (1 - error), fmpq(0))

        def most(value: Any, more: Any) -> fmpq:
            return (exactly(value) + exactly(more) + lost) / (1 - error)

        direct = Bracket(least(self.inside), most(self.inside, self.doubt), self.complete)
        other = Bracket(least(self.outside), most(self.outside, self.dropped))
        return direct.meet(other.complement())


class Race:
    """Several trials as one. Each time that the effort grows, the worse half drops out."""

    def __init__(self, trials: Iterable[Trial]) -> None:
        self._trials, self._effort = list(trials), 0

    def __call__(self, masses: Masses, effort: int) -> Bracket:
        if 0 < self._effort < effort:
            del self._trials[(len(self._trials) + 1) // 2 :]
        self._effort = effort
        found, widths = Bracket(), {}
        with suppress(OutOfTimeError):
            for trial in self._trials:
                if bracket := attempt(partial(trial, masses, effort)):
                    found, widths[trial] = found.meet(bracket), bracket.width
                if found.final:
                    break
            self._trials = sorted(widths, key=widths.__getitem__)
        return found if self._trials else Bracket(final=True)


def dual_trial(trial: Trial) -> Trial:
    def mirrored(masses: Masses, effort: int) -> Bracket:
        return trial({i: row[::-1] for i, row in masses.items()}, effort).complement()

    return mirrored


def certain(outcome: int) -> Trial:
    """The trial of a constant."""
    return lambda masses, effort: Bracket(fmpq(outcome), fmpq(outcome), final=True)
