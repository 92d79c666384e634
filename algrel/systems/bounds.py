"""Truncation bounds: the partial sums of a resolution's alternating sum."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple, overload

import numpy as np

from algrel import text
from algrel.algebra.frozen import Frozen
from algrel.algebra.vectors import whole_number
from algrel.aliases import Result
from algrel.attempts import advised
from algrel.probability.tables import Formula, Table, table_of
from algrel.probability.values import Kind, Value, is_sympy
from algrel.systems.probabilities import OTHER_SIDE, Side

_MOST_SHOWN = 20
_VAGUE = 0.9
_SPLITTING = 'With resolution="splitting", bounds list no paths or cuts.'


class Bound(NamedTuple):
    """A bound is the value of a resolution's alternating sum when it is stopped at one order.

    Attributes
    ----------
    order
        How many homological degrees were summed.
    kind
        "upper" or "lower".
    value
        The partial sum, which may lie outside [0, 1].
    summands
        The number of summands up to this order.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.parallel(2).reliability_bounds("0.9", side="paths")[0]
    Bound(order=1, kind='upper', value=Fraction(9, 5), summands=2)
    """

    order: int
    kind: str
    value: Result
    summands: int


class Bounds(Frozen, Sequence[Bound]):
    """This is a sequence with the `Bound` of each order of one resolution.

    `CoherentSystem.reliability_bounds` returns one. The bounds need not improve at each step, so
    `lower` and `upper` pick the best.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.examples.parallel_f().unreliability_bounds(level=2, side="cuts")
    Bounds on the unreliability, from the Mayer-Vietoris resolution of the cuts
    order   kind  value  summands
        1  upper   0.55         3
        2  lower  0.455         6
        3  upper   0.46         7
    """

    _sense = ""

    def __init__(
        self,
        side: Side,
        resolution: str,
        quantity: str,
        order: int | None,
        formula: Formula | None = None,  # the sums by degree, if components are dependent
        sense: str = "",  # a line on how the probabilities were read
    ) -> None:
        self._sense = sense
        order = None if order is None else whole_number(order, "the order", least=1)
        free = side.ideal.resolution(resolution)
        # From the other side, the truncations bracket the complement: upper and lower swap.
        direct = (side.name == "paths") == (quantity == "reliability")

        def truncations(sums: list[Value]) -> list[Value]:
            running = accumulate(-s if i % 2 else s for i, s in enumerate(sums))
            return [value if direct else 1 - value for value in running]

        with advised("" if resolution == "splitting" else _SPLITTING, "vectors", "steps"):
            values = side.table.evaluate(formula or partial(free.sums, depth=order), truncations)
        counts = accumulate(free.ranks(order))
        self._bounds = tuple(
            Bound(t, "upper" if t % 2 == direct else "lower", value, count)
            for t, (value, count) in enumerate(zip(values, counts), 1)
        )
        self._complete = order is None or len(values) < order or order >= free.count
        self._empty_sum = int(not direct)
        self._rows, self._side, self._quantity = side.table.rows, side.name, quantity
        self._kind = side.table.kind
        name = free.title.lower() if free.title in ("Minimal", "Splitting") else free.title
        self._title = f"Bounds on the {quantity}, from the {name} resolution of the {side.name}"

    @overload
    def __getitem__(self, i: int) -> Bound: ...
    @overload
    def __getitem__(self, i: slice) -> Sequence[Bound]: ...
    def __getitem__(self, i: int | slice) -> Bound | Sequence[Bound]:
        return self._bounds[i]

    def __len__(self) -> int:
        return len(self._bounds)

    @property
    def side(self) -> str:
        """The ideal that was resolved, which is "paths" or "cuts".

        Examples
        --------
        >>> import algrel as ar
        >>> ar.parallel(3).reliability_bounds(0.9).side
        'cuts'
        """
        return self._side

    @property
    def lower(self) -> Result:
        """The tightest lower bound within [0, 1]. It is exact if no order was left out.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.bridge().reliability_bounds(0.9, side="cuts", order=2).lower
        0.978
        """
        return self._tightest("lower", 0)

    @property
    def upper(self) -> Result:
        """The tightest upper bound within [0, 1]. It is exact if no order was left out.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.bridge().reliability_bounds(0.9, side="cuts", order=2).upper
        0.9785
        """
        return self._tightest("upper", 1)

    def _tightest(self, kind: str, trivial: int) -> Value:
        table: Table = table_of(self._rows, self._kind)
        if self._complete:
            return self[-1].value if self else table.export(self._empty_sum)
        values = [bound.value for bound in self if bound.kind == kind]
        return table.extreme([table.export(trivial), *values], greatest=kind == "lower")

    @property
    def _hint(self) -> str:
        """Where to turn, if the truncations narrow [0, 1] by less than a tenth."""
        if self._kind > Kind.FLOAT or self._complete:
            return ""
        if float(self._tightest("upper", 1) - self._tightest("lower", 0)) < _VAGUE:
            return ""
        other = OTHER_SIDE[self._side]
        return (
            f"These bounds say next to nothing. The {self._side} suit components that seldom "
            f'{"work" if other == "cuts" else "fail"}: try side="{other}", or `enclose`.'
        )

    def _cells(self) -> list[list[str]]:
        rows = [
            [str(b.order), b.kind, brief(b.value, b.kind), text.count(b.summands)]
            for b in self[:_MOST_SHOWN]
        ]
        if len(self) > len(rows):
            rows.append(["..."] * 4)
        return [["order", "kind", "value", "summands"], *rows]

    def __repr__(self) -> str:
        notes = "\n".join(filter(None, [self._hint, self._sense]))
        return f"{self._title}\n{text.columns(self._cells())}\n{notes}".rstrip()

    def _repr_html_(self) -> str:
        return text.html_table(
            self._cells(), " ".join(filter(None, [f"{self._title}.", self._hint, self._sense]))
        )


class Caption(NamedTuple):
    title: str
    quantity: str  # "reliability" or "unreliability"
    complete: bool  # no order was left out, so the last truncation is exact
    hint: str


def caption_of(bounds: Bounds) -> Caption:
    """What a table or a plot has to say about the bounds."""
    return Caption(bounds._title, bounds._quantity, bounds._complete, bounds._hint)


def brief(value: Any, kind: str = "") -> str:
    """A value in a few characters, for a table."""
    if isinstance(value, np.ndarray):
        return f"array of shape {value.shape}"
    if is_sympy(value) and not value.is_Rational:
        many = value.is_Add and len(value.args) > 40
        return (
            f"{len(value.args):,} terms" if many else text.printable(text.shorten(str(value), 70))
        )
    if hasattr(value, "denominator"):
        return text.decimal(Fraction(int(value.numerator), int(value.denominator)), kind=kind)
    return f"{value:.12g}" if isinstance(value, float) else str(value)
