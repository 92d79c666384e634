"""Lifetime laws as engineers state them, and what a file may say of a component's time."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass
from typing import Any, NamedTuple

from flint import fmpq

from algrel.aliases import Expr, Law, Real, StatedLaw
from algrel.errors import InputError, InputTypeError
from algrel.probability.chains import Chain, read_positive
from algrel.probability.entries import Entry
from algrel.probability.labelled import as_sequence, is_blank, is_pandas
from algrel.probability.values import Kind, Value, as_fraction, as_kind, is_sympy, read_value
from algrel.text import show

_LATE = 5  # an exposure; beyond it, the chance of working is the one to keep the digits of


class Lifetime(StatedLaw):
    """A lifetime is the law of the time for which a component works.

    `exponential`, `weibull` and `standby` return one. It goes wherever a law is asked for, and its
    parameters are its attributes.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.weibull(1500, 1.4).shape
    1.4
    """


@dataclass(frozen=True, repr=False)
class Exponential(Lifetime):
    rate: Any

    def __repr__(self) -> str:
        return f"exponential({show(self.rate)})"


@dataclass(frozen=True, repr=False)
class Weibull(Lifetime):
    scale: Any
    shape: Any

    def __repr__(self) -> str:
        return f"weibull({show(self.scale)}, {show(self.shape)})"


@dataclass(frozen=True, repr=False)
class Standby(Lifetime):
    units: tuple[Any, ...]
    dormant: Any = 0
    switch: Any = 1

    def __repr__(self) -> str:
        parts = [*map(show, self.units)]
        parts += [f"dormant={show(self.dormant)}"] * bool(self.dormant != 0)
        parts += [f"switch={show(self.switch)}"] * bool(self.switch != 1)
        return f"standby({', '.join(parts)})"


@dataclass(frozen=True, repr=False)
class Unread(Lifetime):
    """Its probability depends on the time, but not as a lifetime's does: it is no constant."""

    reason: str

    def __repr__(self) -> str:
        return f"<no lifetime: {self.reason}>"


class Timed(NamedTuple):
    """An entry of a file that has a law, and perhaps a probability beside it."""

    law: Lifetime | Chain
    probability: object = None


def split(entry: object) -> tuple[object, object]:
    """The probability and the law in an entry, each of which may be None."""
    if not isinstance(entry, Timed):
        return (None, entry) if isinstance(entry, Lifetime) else (entry, None)
    law, probability = entry
    if probability is None and isinstance(law, Chain):
        probability = law.steady_state()
    return probability, law


def after(law: object, time: Value) -> Entry | None:
    """The probability at a time, for the common laws in numbers; otherwise None."""
    given: list[Any] = [time]
    if isinstance(law, Exponential | Weibull):
        given += astuple(law)
    elif isinstance(law, Chain) and law.rates.keys() == {(0, 1), (1, 0)}:
        given += [law.rates[1, 0], law.rates[0, 1]]
    if len(given) == 1 or any(map(is_sympy, given)):
        return None
    t, a, *b = (as_fraction(read_value(x)[0]) for x in given)
    try:
        exposure = math.pow(t / a, b[0]) if isinstance(law, Weibull) else float(sum(b, a) * t)
    except OverflowError:
        exposure = math.inf
    if isinstance(law, Chain):
        return Entry("failing", (a / (a + b[0]) * -math.expm1(-exposure) if a else 0.0,))
    if exposure > _LATE:
        return Entry("working", (math.exp(-exposure),))
    return Entry("failing", (-math.expm1(-exposure),))


def _parameter(given: object, what: str, may_be_zero: bool) -> Any:
    """In the kind of number that it was given in."""
    if is_pandas(given):
        raise InputTypeError(f"{what} must be one number: for a column, use its `map` method")
    value, kind = read_positive(given, what)
    if value == 0 and not may_be_zero:
        raise InputError(f"{what} must be above 0, not {show(given)}")
    return as_kind(value, Kind.FRACTION if kind == Kind.FMPQ else kind)


def exponential(rate: Real | Expr) -> Lifetime:
    """State the lifetime of a component that fails at a constant rate, and is not repaired.

    Parameters
    ----------
    rate
        One divided by the mean time to failure, as a number or in symbols.

    Returns
    -------
    The law whose reliability at the time t is exp(-rate t).

    Examples
    --------
    >>> import algrel as ar
    >>> ar.mttf(ar.parallel(2), ar.exponential(0.001))
    1500
    """
    return Exponential(_parameter(rate, "the failure rate", may_be_zero=True))


def weibull(scale: Real | Expr, shape: Real | Expr) -> Lifetime:
    """State the lifetime of a component that wears out, or wears in.

    Parameters
    ----------
    scale
        The characteristic life, by which 63% have failed.
    shape
        Above 1 the failure rate rises with age, and below 1 it falls.

    Returns
    -------
    The law whose reliability at the time t is exp(-(t / scale)^shape).

    Examples
    --------
    >>> import algrel as ar
    >>> round(ar.reliability_over_time(ar.series(2), ar.weibull(1500, 1.4), 100), 6)
    0.95587
    """
    return Weibull(
        _parameter(scale, "the scale", may_be_zero=False),
        _parameter(shape, "the shape", may_be_zero=False),
    )


def standby(main: Law, *spares: Law, dormant: Real | Expr = 0, switch: Real | Expr = 1) -> Lifetime:
    """State the lifetime of a unit with spares, which take over from it one after another.

    The group is one component. A spare is as new when it takes over.

    Parameters
    ----------
    main
        The law of the unit that works first.
    *spares
        The laws of the spares, in the order of their use.
    dormant
        The rate at which each spare fails while it waits: 0 for cold spares. One that has failed
        so is passed over.
    switch
        The probability that each change to a spare succeeds. If it does not, the group has failed.

    Returns
    -------
    A law. It is exact if the units are exponential. Otherwise it is convolved numerically when it
    is used, and an `AlgrelWarning` gives the error.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> a, b = sympy.symbols("a b")
    >>> ar.mttf(ar.series(1), ar.standby(ar.exponential(a), ar.exponential(b)))
    (a + b)/(a*b)
    """
    units = [unit for x in (main, *spares) for unit in as_sequence(x) or [x]]
    for number, unit in enumerate(units, 1):
        is_number = not is_sympy(unit) and (hasattr(unit, "__float__") or isinstance(unit, str))
        if is_number or is_blank(unit):
            raise InputError(
                f"unit {number} of the standby is {show(unit)}, which is no lifetime: for a "
                "failure rate r, pass ar.exponential(r)"
            )
    chance = read_positive(switch, "the switch's probability")[0]
    if chance > 1 if isinstance(chance, fmpq) else (chance - 1).is_positive:
        raise InputError(f"the switch's probability {show(switch)} is above 1")
    return Standby(
        tuple(units),
        _parameter(dormant, "the dormant rate", may_be_zero=True),
        _parameter(switch, "the switch's probability", may_be_zero=True),
    )
