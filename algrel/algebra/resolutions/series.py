"""Polynomials in t whose coefficients are large objects, with the methods of FLINT's own."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from algrel.probability.polynomials import added, check_terms, times


class Monomials:
    """A sum of polarized monomials with the repeats kept: a coefficient that lists summands."""

    __slots__ = ("masks",)

    def __init__(self, masks: list[int]) -> None:
        self.masks = masks

    def __add__(self, other: "Monomials") -> "Monomials":
        return Monomials(self.masks + other.masks)

    def __mul__(self, other: "Monomials") -> "Monomials":
        return Monomials([a | b for b in other.masks for a in self.masks])


class Series:
    """Each coefficient is kept as a list of parts, and added up when it is first needed."""

    def __init__(self, parts: Sequence[list[Any]], held: list[int]) -> None:
        self._parts = list(parts)
        self._held = held  # FLINT terms made so far, shared by all the series of one fold

    @classmethod
    def one(cls, coefficient: Any) -> "Series":
        return cls([[coefficient]], [0])

    def __len__(self) -> int:
        return len(self._parts)

    def __getitem__(self, i: int) -> Any:
        """The coefficient of t^i, or None where there is none."""
        parts = self._parts[i]
        if len(parts) > 1:
            parts[:] = [added(parts)]
        return parts[0] if parts else None

    def __add__(self, other: "Series") -> "Series":
        pairs = zip_longest(self._parts, other._parts, fillvalue=list[Any]())
        return Series([a + b for a, b in pairs], self._held)

    def __sub__(self, one: "Series") -> "Series":
        """Only the constant term, which is always `one`, is ever taken away."""
        return Series([[], *self._parts[1:]], self._held)

    def __mul__(self, factor: Any) -> "Series":
        return self.mul_low(Series([[factor]], self._held), len(self))

    def mul_low(self, other: "Series", length: int) -> "Series":
        parts: list[list[Any]] = [[] for _ in range(min(length, len(self) + len(other) - 1))]
        for i in range(min(len(self), length)):
            for j in range(min(len(other), length - i)):
                if self._parts[i] and other._parts[j]:
                    parts[i + j].append(part := times(self[i], other[j]))
                    if hasattr(part, "context"):
                        self._held[0] += len(part)
                        check_terms(self._held[0], part.context().nvars())
        return Series(parts, self._held)

    def truncate(self, length: int) -> "Series":
        return Series(self._parts[:length], self._held)

    def left_shift(self, places: int) -> "Series":
        return Series([[] for _ in range(places)] + self._parts, self._held)
