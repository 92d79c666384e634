"""Ways to state one component's probabilities outright."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from algrel.aliases import Number
from algrel.probability.values import Value
from algrel.text import show


@dataclass(frozen=True, repr=False)
class Entry:
    form: Literal["tails", "pmf", "working", "failing"]
    values: tuple[Value, ...]

    def __repr__(self) -> str:
        return f"{self.form}({', '.join(map(show, self.values))})"


def _spread(values: tuple[Value, ...]) -> tuple[Value, ...]:
    return tuple(values[0]) if len(values) == 1 and isinstance(values[0], list | tuple) else values


def tails(*values: Number | Sequence[Number]) -> Entry:
    """P(state >= 1), ..., P(state >= top), for one component or for all of them.

    A numpy array is one value, so `tails(array)` sweeps all binary components together.

    >>> import algrel as ar
    >>> ar.series(3, max_state=2).reliability(ar.tails("0.9", "0.5"), level=2)
    Fraction(1, 8)
    """
    return Entry("tails", _spread(values))


def pmf(*values: Number | Sequence[Number]) -> Entry:
    """The masses of the states 0, ..., top. They must sum to 1; floats, to within 1e-12.

    >>> import algrel as ar
    >>> ar.series(3, max_state=2).reliability(ar.pmf("0.1", "0.4", "0.5"), level=2)
    Fraction(1, 8)
    """
    return Entry("pmf", _spread(values))


def working(p: Number) -> Entry:
    """The probability that a binary component works, whatever the kind of system.

    >>> import algrel as ar
    >>> ar.or_gate("pump", "valve").reliability(ar.working("0.9"))
    Fraction(81, 100)
    """
    return Entry("working", (p,))


def failing(q: Number) -> Entry:
    """The probability that a binary component has failed, whatever the kind of system.

    >>> import algrel as ar
    >>> ar.parallel(2).unreliability(ar.failing(1e-20))
    1e-40
    """
    return Entry("failing", (q,))
