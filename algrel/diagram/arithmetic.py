"""Calculations, which give a probability with no diagram. They only add and multiply."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from algrel.diagram.core import Array
from algrel.limits import progress
from algrel.tuning import Folds

Alike: TypeAlias = Callable[[int], Hashable]  # equal for variables with equal probabilities


class Arithmetic(NamedTuple):
    """A kind of value. If a value is itself an array, it lies along a second axis."""

    masses: Callable[[int], Sequence[Any]]  # of a variable's states
    one: Any
    dtype: Any = object
    multiply: Callable[[Array, Array], Array] = np.multiply

    def mirrored(self) -> "Arithmetic":
        return self._replace(masses=lambda variable: self.masses(variable)[::-1])

    def array(self, values: Sequence[Any]) -> Array:
        if self.dtype is not object:
            return np.array(values, self.dtype)
        return np.fromiter(values, object, len(values))  # np.array would unpack polynomials


class Products(NamedTuple):
    """The sums of a[left] * b[right] over runs, which begin at the places in `starts`."""

    left: Array
    right: Array | None  # None: the sums of a[left] alone
    starts: Array

    def of(self, a: Array, b: Array, arithmetic: Arithmetic) -> Array:
        if not len(self.left):
            return a[:0]
        if self.right is None:
            return np.asarray(np.add.reduceat(a.take(self.left, axis=0), self.starts))
        if arithmetic.dtype is not object or len(self.left) <= Folds.OBJECTS:
            terms = arithmetic.multiply(a.take(self.left, axis=0), b.take(self.right, axis=0))
            return np.asarray(np.add.reduceat(terms, self.starts))
        sums = np.full(len(self.starts), 0, object)
        for start in range(0, len(self.left), Folds.OBJECTS):
            progress("multiplying", start, len(self.left))
            places = np.arange(start, min(start + Folds.OBJECTS, len(self.left)))
            terms = arithmetic.multiply(a[self.left[places]], b[self.right[places]])
            np.add.at(sums, self.starts.searchsorted(places, side="right") - 1, terms)
        return sums


def products(left: Array, right: Array | None, groups: Array) -> Products:
    """For each group 0, 1, ..., the sum over its pairs. Every group has some."""
    counts = np.bincount(groups)
    order = groups.astype(np.min_scalar_type(len(counts))).argsort(kind="stable")
    starts = counts.cumsum() - counts
    return Products(left.take(order), None if right is None else right.take(order), starts)


class Calculation(Protocol):
    # Whether scaling the masses of a variable scales both outcomes alike, so integers will do.
    homogeneous: bool

    @property
    def cost(self) -> float:
        """An estimate of `size` that takes little work."""

    @property
    def size(self) -> int:
        """The number of products."""

    def work(self, cost: Callable[[int, int], int]) -> int:
        """The total, if a product of values that involve i and j variables takes cost(i, j)."""

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        """The probabilities of the states outside the ideal, and inside it."""


class DualCalculation:
    """That of the dual system, in which every state and both outcomes change places."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation, self.homogeneous, self.cost = (
            calculation,
            calculation.homogeneous,
            calculation.cost,
        )

    @property
    def size(self) -> int:
        return self._calculation.size

    def work(self, cost: Callable[[int, int], int]) -> int:
        return self._calculation.work(cost)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        return self._calculation.outcomes(arithmetic.mirrored())[::-1]
