"""What may be put in a component's place."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from algrel.algebra.vectors import whole_number
from algrel.aliases import Name, Probability, Real
from algrel.errors import InputError, InputTypeError
from algrel.probability.labelled import as_sequence, is_blank, unpadded
from algrel.systems.model import Amount, read_amount, read_scale
from algrel.text import exact_decimal, show


@dataclass(frozen=True, repr=False)
class Option:
    """One way to fill a component's place. `option` makes one.

    Attributes
    ----------
    p
        Its probabilities, as an entry.
    name
        Its name, or None.
    values
        What its states deliver, from the worst to the best, or None.
    costs
        What it uses of each resource, as a dictionary.
    units
        If a `redundancy` made it, the options that it is built from, one for each unit.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.option(0.99, "steel", cost=12.5).costs
    {'cost': 12.5}
    """

    p: Probability
    name: Name = None
    values: tuple[Amount, ...] | None = None
    costs: Mapping[str, Real] = field(default_factory=dict)
    units: tuple[Option, ...] = ()

    def __hash__(self) -> int:
        return hash((self.name, self.values, self.units))

    def __repr__(self) -> str:
        name = [] if self.name is None else [show(self.name)]
        values = [f"values=({', '.join(map(exact_decimal, self.values))})"] if self.values else []
        costs = [f"{resource}={show(cost)}" for resource, cost in self.costs.items()]
        return f"option({', '.join([show(self.p), *name, *values, *costs])})"


@dataclass(frozen=True)
class Redundancy:
    """All the ways to fill one place with several units. `redundancy` makes one, and says what its
    attributes `options`, `k`, `most`, `mixing` and `demands` mean.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.redundancy([ar.option(0.9, cost=1)], most=4).most
    4
    """

    options: tuple[Option, ...]
    k: int = 1
    most: int | None = None
    mixing: bool = True
    demands: tuple[Amount, ...] | None = None


def option(
    p: Probability, name: Name = None, values: Real | Sequence[Real] | None = None, **costs: Real
) -> Option:
    """State one thing that could be put in a component's place, and what it costs.

    Parameters
    ----------
    p
        Its probabilities, in numbers: one value, a row, or an entry such as `failing(1e-6)`. In a
        cut system, a bare value is a probability of failure.
    name
        What a design's table calls it.
    values
        For a unit of a `redundancy` with demands: what each state delivers, from the worst to the
        best. One number is the capacity of a unit that either works or delivers nothing.
    **costs
        What it uses of each resource, under any names. They are read exactly, and cannot be
        negative. It uses none of a resource that is left out.

    Returns
    -------
    An `Option`, for `optimize`, `tradeoff` or `redundancy`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.option(0.99, "steel", cost=12.5, weight=3)
    option(0.99, 'steel', cost=12.5, weight=3)
    """
    name = None if is_blank(name) else name
    own = f"the option {show(p if name is None else name)}"
    try:
        hash(name)
    except TypeError:
        raise InputTypeError(
            f"the name of an option must be hashable, unlike {show(name)}"
        ) from None
    for resource, cost in costs.items():
        if resource in ("most", "mixing", "demands"):
            raise InputError(f"`{resource}` is no cost of {own}: pass it to ar.redundancy")
        if read_amount(cost, f"the {resource} of {own}") < 0:
            raise InputError(f"the {resource} of {own} is {show(cost)}, and cannot be negative")
    return Option(p, name, _read_values(values, f"the values of {own}"), costs)


def _items(given: object) -> Sequence[object] | None:
    """A Series is read in its order."""
    return None if isinstance(given, np.generic) else as_sequence(given)


def _read_values(values: object, what: str) -> tuple[Amount, ...] | None:
    if is_blank(values):
        return None
    listed = _items(values)
    scale = read_scale([0, values] if listed is None else listed, what, strict=False)
    if scale[0] < 0:
        raise InputError(f"{what} cannot be negative, as {show(scale[0])} is")
    return scale


def read_options(options: object) -> tuple[Option, ...]:
    listed = [options] if isinstance(options, Option) else _items(options)
    if listed is None:
        raise InputTypeError(f"expected a list of options, not {show(options)}")
    for number, item in enumerate(listed := unpadded(listed), 1):
        if not isinstance(item, Option):
            raise InputTypeError(
                f"item {number}, {show(item)}, is no option: write ar.option(p, cost=...)"
            )
    if not listed:
        raise InputError("the list of options is empty")
    return tuple(listed)


def options_of(stated: Redundancy | Sequence[Option]) -> Sequence[Option]:
    return stated.options if isinstance(stated, Redundancy) else stated


def redundancy(
    options: Option | Iterable[Option],
    k: int = 1,
    most: int | None = None,
    mixing: bool = True,
    demands: Real | Sequence[Real] | None = None,
) -> Redundancy:
    """Let a component's place hold several independent units, and the search decide which.

    Parameters
    ----------
    options
        The kinds of unit. Their costs add up.
    k
        The place works if so many of its units do, and so it holds at least so many. With several
        states, it is in the best state that k of them reach.
    most
        The most units that it may hold. By default only the budget limits them.
    mixing
        Whether units of different kinds may stand together.
    demands
        Rising amounts, one for each of the component's states above the worst. With them, the
        units' `values` add up, and the place's state is the number of demands that the sum meets.

    Returns
    -------
    A `Redundancy`, which may stand in `choices` where a list of options could.

    Examples
    --------
    >>> import algrel as ar
    >>> pumps = ar.redundancy([ar.option("0.9", "A", cost=2), ar.option("0.8", "B", cost=1)], k=2)
    >>> ar.optimize(ar.series("pumps"), {"pumps": pumps}, {"cost": 5}).chosen["pumps"].name
    '5 x B'
    """
    units, k = read_options(options), whole_number(k, "k", least=1)
    most = None if is_blank(most) else whole_number(most, "`most`", least=k)
    if not isinstance(mixing, bool | np.bool_):
        raise InputError(f"`mixing` must be true or false, not {show(mixing)}")
    if is_blank(demands):
        return Redundancy(units, k, most, bool(mixing))
    if k > 1:
        raise InputError(f"give k={k} or `demands`, not both: each says when the place works")
    amounts = [read_amount(x, "each demand") for x in unpadded(_items(demands) or [demands])]
    if amounts != sorted({*amounts}) or amounts[0] <= 0:
        raise InputError(f"the demands must be above 0 and rise, unlike {show(demands)}")
    return Redundancy(units, k, most, bool(mixing), tuple(amounts))
