"""A system's performance against a demand."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from algrel import text
from algrel.aliases import Probabilities, Result
from algrel.errors import InputError, InputTypeError
from algrel.models.units import is_physical
from algrel.probability.labelled import is_series, is_unlabelled, values_of
from algrel.probability.values import Kind, Value, as_float, as_fmpq, as_fraction, as_kind
from algrel.systems.bounds import brief
from algrel.systems.model import read_exact
from algrel.systems.system import CoherentSystem, raw_system

_SLACK = 1e-9  # how far from 1 the probabilities of the demands may sum, when they are floats


@dataclass(frozen=True, repr=False)
class Adequacy:
    """An adequacy says how often, and by how much, a system falls short of a demand.

    `adequacy` returns one. Both its figures are for one period. If the demands are the hours of a
    year, multiply them by `periods`: the first becomes the expected hours of loss in the year, and
    the second the expected energy that is not served.

    Attributes
    ----------
    loss_probability
        The probability that the performance is strictly below the demand.
    shortfall
        The mean of what is lacking, where a demand that is met counts as 0.
    periods
        The number of equally likely demands, if a list of them was given, and otherwise 1.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.adequacy(ar.series(1), [0, 1, 2], "0.9")
    loss probability  0.366666666667  in 3 periods: 1.1
    shortfall         0.4             in 3 periods: 1.2
    """

    loss_probability: Result
    shortfall: Result
    periods: int = 1

    def __repr__(self) -> str:
        rows = []
        for name, value in (
            ("loss probability", self.loss_probability),
            ("shortfall", self.shortfall),
        ):
            whole = f"in {self.periods:,} periods: {brief(value * self.periods)}"
            rows.append([name, brief(value), whole if self.periods > 1 else ""])
        return text.columns(rows, left=3)


class Demands(NamedTuple):
    amounts: list[fmpq]  # rising
    chances: list[fmpq]
    periods: int


def _amount(value: object, what: str) -> fmpq:
    if isinstance(value, str) and "%" in value:
        raise InputError(f"{what} is {text.show(value)}: give an amount, and not a share")
    return read_exact(value, what)


def read_demands(demand: Any) -> Demands:
    if isinstance(demand, Mapping):
        return _weighted(demand)
    if not _is_several(demand):
        return Demands([_amount(demand, "the demand")], [fmpq(1)], 1)
    if is_series(demand) and _may_be_a_law(demand):
        raise InputError(
            "the Series may hold the probabilities of its labels, or the demands themselves: pass "
            ".to_dict() or .to_numpy()"
        )
    if isinstance(demand, set | frozenset):
        raise InputTypeError("a set has lost the demands that repeat: pass a list")
    values = values_of(demand) if is_series(demand) else list(demand)
    if not values:
        raise InputError("there is no demand: the list is empty")
    places = demand.index if is_series(demand) else range(len(values))
    amounts = sorted(_amount(x, f"the demand at {place}") for place, x in zip(places, values))
    return Demands(amounts, [fmpq(1, len(amounts))] * len(amounts), len(amounts))


def _is_several(demand: object) -> bool:
    listed = isinstance(demand, Iterable) and not isinstance(demand, str)
    return listed and getattr(demand, "ndim", 1) > 0


def _may_be_a_law(series: Any) -> bool:
    if series.name in ("proportion", "count", "probability"):
        return True
    numeric = series.index.dtype.kind in "fiu" and series.dtype.kind == "f"
    return numeric and not is_unlabelled(series) and abs(series.sum() - 1) < 1e-3


def _weighted(given: Mapping[Any, Any]) -> Demands:
    pairs = []
    for amount, chance in given.items():
        what = f"the probability of the demand {text.show(amount)}"
        pairs.append((_amount(amount, "a demand"), read_exact(chance, what)))
        if not 0 <= pairs[-1][1] <= 1:
            raise InputError(f"{what} is {text.show(chance)}, which is outside [0, 1]")
    total = sum((chance for _, chance in pairs), fmpq(0))
    inexact = any(isinstance(chance, float | np.floating) for chance in given.values())
    if abs(as_float(total - 1)) > _SLACK or (total != 1 and not inexact):
        raise InputError(f"the probabilities of the demands sum to {as_float(total)}, not 1")
    pairs.sort()
    return Demands([amount for amount, _ in pairs], [chance / total for _, chance in pairs], 1)


class Supply(NamedTuple):
    """The rising performances of a system, and their probabilities as the user gets them."""

    amounts: list[fmpq]
    masses: Sequence[Value]
    kind: Kind

    def mean(self, values: Sequence[fmpq]) -> Value:
        """Of a function of the performance, whose exact values are these."""
        pairs = [(mass, value) for mass, value in zip(self.masses, values) if value]
        if self.kind == Kind.FRACTION:  # FLINT adds long fractions far faster
            return as_fraction(sum((as_fmpq(mass) * value for mass, value in pairs), fmpq(0)))
        terms = (mass * as_kind(value, self.kind) for mass, value in pairs)
        if self.kind == Kind.FLOAT:
            return math.fsum(terms)
        if self.kind == Kind.SYMPY:
            import sympy

            return sympy.Add(*terms)
        return sum(terms, self.masses[0] * 0)


def supply_of(system: CoherentSystem, p: object) -> Supply:
    raw = raw_system(system)
    table: Any = raw.table(p)
    if raw.failure and is_physical(raw.model.performances):
        raise InputError(
            "the values of this cut system measure failure, and not performance: state it as a "
            "path system, with what each state delivers"
        )
    masses = system.distribution(table)[:: -1 if raw.failure else 1]
    amounts = (raw.mirrored() if raw.failure else raw).model.performances
    return Supply([*map(as_fmpq, amounts)], masses, table.kind)


def expected_performance(system: CoherentSystem, p: Probabilities | None = None) -> Result:
    """Find the mean of the amount that a system delivers.

    Parameters
    ----------
    system
        The system. A cut system counts as its `as_path_system()`.
    p
        The components' probabilities; by default, those that the system carries.

    Returns
    -------
    The mean of the system's `performances`, as a value of the same kind as `p`.

    Examples
    --------
    >>> import algrel as ar
    >>> units = ar.total(ar.component("a", values=(0, 100)), ar.component("b", values=(0, 50)))
    >>> ar.expected_performance(units, "0.9")
    Fraction(135, 1)
    """
    supply = supply_of(system, p)
    return supply.mean(supply.amounts)


def adequacy_of(supply: Supply, demands: Demands) -> Adequacy:
    """From the greatest performance down, the demands above it gather."""
    waiting, chance, amount = list(zip(demands.amounts, demands.chances)), fmpq(0), fmpq(0)
    losses, shortfalls = [], []
    for performance in reversed(supply.amounts):
        while waiting and waiting[-1][0] > performance:
            demand, weight = waiting.pop()
            chance, amount = chance + weight, amount + weight * demand
        losses.append(chance)
        shortfalls.append(amount - chance * performance)
    loss = supply.mean(losses[::-1])
    loss = min(loss, 1.0) if supply.kind == Kind.FLOAT else loss
    return Adequacy(loss, supply.mean(shortfalls[::-1]), demands.periods)
