"""Ways to state one component's probabilities outright."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from algrel.aliases import Name, Number
from algrel.probability.values import Value
from algrel.text import show


@dataclass(frozen=True, repr=False)
class Entry:
    form: Literal["tails", "pmf", "working", "failing"]
    values: tuple[Value, ...]
    of_performance: bool = field(default=False, compare=False)  # even in a cut system

    def __repr__(self) -> str:
        return f"{self.form}({', '.join(map(show, self.values))})"


def spread(values: tuple[Value, ...]) -> tuple[Value, ...]:
    """Values that came as one list, as if they had come one by one."""
    return tuple(values[0]) if len(values) == 1 and isinstance(values[0], list | tuple) else values


def tails(*values: Number | Sequence[Number]) -> Entry:
    """State a component's probabilities as its tails, the chances of each state or above.

    Parameters
    ----------
    *values
        P(state >= 1), ..., P(state >= top). A numpy array is one value, so `tails(array)` sweeps
        all binary components together.

    Returns
    -------
    An entry for `p`, which may serve one component or all of them.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.series(3, max_state=2).reliability(ar.tails("0.9", "0.5"), level=2)
    Fraction(1, 8)
    """
    return Entry("tails", spread(values))


def pmf(*values: Number | Sequence[Number]) -> Entry:
    """State a component's probabilities as its masses, the chances of exactly each state.

    Parameters
    ----------
    *values
        The masses of the states 0, ..., top: one by one, or as one list, flat array, or mapping
        from the states. They must sum to 1, and floats to within 1e-12.

    Returns
    -------
    An entry for `p`, which may serve one component or all of them.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.series(3, max_state=2).reliability(ar.pmf("0.1", "0.4", "0.5"), level=2)
    Fraction(1, 8)
    """
    return Entry("pmf", spread(values))


def working(p: Number | Mapping[Name, Number]) -> Entry:
    """State the probability that a binary component works, in either kind of system.

    Parameters
    ----------
    p
        The probability, or a mapping or Series with one for each component.

    Returns
    -------
    An entry that may stand wherever probabilities are asked for.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.or_gate("pump", "valve").reliability(ar.working("0.9"))
    Fraction(81, 100)
    """
    return Entry("working", (p,))


def failing(q: Number | Mapping[Name, Number]) -> Entry:
    """State the probability that a binary component has failed, in either kind of system.

    Parameters
    ----------
    q
        The probability, or a mapping or Series with one for each component.

    Returns
    -------
    An entry that may stand wherever probabilities are asked for.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.parallel(2).unreliability(ar.failing(1e-20))
    1e-40
    """
    return Entry("failing", (q,))


def says_its_sense(entry: object) -> bool:
    """Whether it means the same in a path system and in a cut system."""
    if isinstance(entry, Entry):
        return entry.of_performance or entry.form in ("working", "failing")
    return hasattr(entry, "steady_state")
