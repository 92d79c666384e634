"""A component that fails and is repaired: a small continuous-time Markov chain."""

from __future__ import annotations

from collections.abc import Mapping
from operator import index
from typing import Any

import numpy as np
from flint import fmpq

from algrel.aliases import Expr, Real, StatedRow, Times
from algrel.errors import InputError, InputTypeError
from algrel.probability import markov_math
from algrel.probability.entries import Entry
from algrel.probability.labelled import as_mapping
from algrel.probability.processes import Process
from algrel.probability.rows import read_row
from algrel.probability.values import (
    Kind,
    Value,
    as_float,
    as_kind,
    as_sympy,
    is_sympy,
    read_times,
    read_value,
)
from algrel.text import show

_MOST_STATE = 200


class Chain(Process):
    """A chain describes a component that moves between its states at constant rates.

    `markov` and `repairable` return one. Its states measure performance, in either kind of system.
    Wherever a component's probabilities are asked for, a chain stands for its steady state.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.parallel(2).reliability(ar.repairable(1, 9))
    Fraction(99, 100)
    """

    @property
    def rates(self) -> dict[tuple[int, int], Real | Expr]:
        """The rates, as a dictionary from pairs of states (from, to).

        Examples
        --------
        >>> import algrel as ar
        >>> ar.repairable(0.001, 0.25).rates
        {(0, 1): 0.25, (1, 0): 0.001}
        """
        return {(a, b): as_kind(rate, self._kind) for a, b, rate in self._rates}

    def steady_state(self) -> StatedRow:
        """Find the probability of each state in the long run.

        A chain is refused if that depends on where it starts.

        Returns
        -------
        The masses as a `pmf`, which are exact if the rates are.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.repairable("0.01", "0.49").steady_state()
        pmf(1/50, 49/50)
        """
        masses = tuple(as_kind(mass, self._kind) for mass in self._steady)
        return Entry("pmf", masses, of_performance=True)

    def at(self, t: Times | Expr, start: int | StatedRow | None = None) -> StatedRow:
        """Find the probability of each state at a given time.

        Parameters
        ----------
        t
            A time, or an array of times. A chain of two states also takes a symbol, and may have
            symbols as its rates.
        start
            The state at the time 0, or a `pmf` of the states; by default, the top state.

        Returns
        -------
        The masses as a `pmf`. Without symbols they are floats, and even a tiny one keeps its
        digits.

        Examples
        --------
        >>> import algrel as ar
        >>> import sympy
        >>> ar.repairable(1, 3).at(sympy.Symbol("t")).values[1]
        3/4 + exp(-4*t)/4
        """
        first = _read_start(start, self._size)
        if is_sympy(t) or self._kind == Kind.SYMPY or any(map(is_sympy, first)):
            symbols = [
                x for x in (t, *first, *self._moves.values()) if getattr(x, "free_symbols", 0)
            ]
            if self._size == 2:
                return Entry("pmf", self._in_symbols(t, first), of_performance=True)
            if symbols:
                raise InputError(
                    f"with {show(symbols[0])}, a transient needs a chain of two states: give "
                    f"numbers for the {self._size} states of {show(self)}"
                )
        times = read_times(t)
        rates = {move: _in_floats(rate) for move, rate in self._moves.items()}
        masses = markov_math.transient(rates, np.array([*map(_in_floats, first)]), times.ravel())
        values = [x.reshape(times.shape) if times.ndim else float(x[0]) for x in masses.T]
        return Entry("pmf", tuple(values), of_performance=True)

    def _in_symbols(self, t: Any, first: list[Value]) -> tuple[Value, ...]:
        time, kind = read_value(np.zeros(2) if np.ndim(t) else t)
        if kind in (Kind.ARRAY, Kind.BALL) or as_sympy(time).is_negative:
            raise InputError(f"with symbols, t must be one symbol or one time, not {show(t)}")
        down, up = (as_sympy(self._moves.get(move, fmpq(0))) for move in ((1, 0), (0, 1)))
        return markov_math.two_states(down, up, [*map(as_sympy, first)], as_sympy(time))

    def __getstate__(self) -> dict[str, Any]:
        return {"_rates": self._rates, "_kind": self._kind}

    def __repr__(self) -> str:
        rates = ", ".join(f"{move}: {show(rate)}" for move, rate in self.rates.items())
        return f"markov({{{rates}}})"


def _in_floats(value: Value) -> float:
    return as_float(value) if isinstance(value, fmpq) else float(value)


def _read_start(start: object, size: int) -> list[Value]:
    if isinstance(start, Entry | Chain | list | tuple):
        row = read_row(
            Entry("pmf", tuple(start)) if isinstance(start, list | tuple) else start,
            size - 1,
            False,
        )
        if row.kind in (Kind.ARRAY, Kind.BALL):
            raise InputError("the start must have numbers or symbols, not arrays or balls")
        return list(row.masses)
    state = size - 1 if start is None else _read_state(start, "the start", size - 1)
    return [fmpq(int(k == state)) for k in range(size)]


def _read_state(state: Any, what: str, most: int) -> int:
    whole = int(state) if isinstance(state, float) and state.is_integer() else state
    if not hasattr(whole, "__index__") or not 0 <= index(whole) <= most:
        raise InputError(f"{what} must be a state from 0 to {most}, not {show(state)}")
    return index(whole)


def markov(rates: Mapping[tuple[int, int], Real | Expr]) -> Chain:
    """Describe a component that fails and is repaired, as a continuous-time Markov chain.

    Its states 0, 1, ... measure performance, so a move down is a failure and a move up is a repair.
    A move may jump over states.

    Parameters
    ----------
    rates
        A mapping from pairs of states (from, to) to numbers or sympy expressions. Symbols count as
        positive.

    Returns
    -------
    A `Chain`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.markov({(2, 1): 1, (1, 0): 2, (0, 2): 4}).steady_state()
    pmf(1/7, 2/7, 4/7)
    """
    given = as_mapping(rates)
    if not given:
        raise InputTypeError(f"expected rates as {{(from, to): rate}}, not {show(rates)}")
    found, kinds = [], set()
    for move, rate in given.items():
        if not isinstance(move, tuple) or len(move) != 2 or move[0] == move[1]:
            raise InputError(f"a rate is from one state to another, unlike {show(move)}")
        a, b = (_read_state(x, f"each end of {show(move)}", _MOST_STATE) for x in move)
        value, kind = read_positive(rate, f"the rate from {a} to {b}", "a rate")
        found.append((a, b, value))
        kinds.add(kind)
    exact = [(a, b, as_sympy(x) if Kind.SYMPY in kinds else x) for a, b, x in found]
    return Chain(tuple(sorted(exact, key=lambda move: move[:2])), max(kinds))


def read_positive(given: object, what: str, noun: str = "a number") -> tuple[Value, Kind]:
    """A rate or a time, exactly. It may be 0, and its symbols count as positive."""
    try:
        value, kind = read_value(given)
    except (InputError, InputTypeError) as error:
        raise type(error)(f"{what}: {str(error).replace('a probability', noun)}") from None
    if kind in (Kind.ARRAY, Kind.BALL) or _is_no_rate(value):
        raise InputError(
            f"{what} must be 0 or more, and a plain number or a symbol, not {show(given)}"
        )
    return value, kind


def _is_no_rate(value: Value) -> bool:
    if isinstance(value, fmpq):
        return bool(value < 0)
    import sympy

    positive = value.xreplace({x: sympy.Dummy(positive=True) for x in value.free_symbols})
    return bool(value.is_negative or positive.is_negative or value.is_infinite)


def repairable(failure_rate: Real | Expr, repair_rate: Real | Expr) -> Chain:
    """Describe a binary component that fails and is repaired at constant rates.

    Parameters
    ----------
    failure_rate
        One divided by the mean time to failure.
    repair_rate
        One divided by the mean time to repair.

    Returns
    -------
    A `Chain` with the states 0 (down) and 1 (up).

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> ar.repairable(*sympy.symbols("a m")).steady_state()
    pmf(a/(a + m), m/(a + m))
    """
    return markov({(1, 0): failure_rate, (0, 1): repair_rate})
