"""A model is the way a system was stated. It knows components by position, and no probabilities."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq

from algrel.algebra.frozen import Frozen, kept
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.generators import from_generators
from algrel.errors import AlgrelError, InputError
from algrel.limits import check
from algrel.probability.labelled import unpadded
from algrel.probability.values import as_fraction, is_sympy, read_value
from algrel.text import show

Amount: TypeAlias = int | Fraction  # a physical quantity: a capacity, a weight, a performance


def read_amount(value: object, what: str) -> Amount:
    """A number, exactly; a float is the decimal it prints as."""
    if type(value) is int:
        return value
    try:
        number = read_value(str(value) if is_sympy(value) else value)[0]
    except AlgrelError:
        number = None
    if not isinstance(number, fmpq):
        raise InputError(f"{what} must be a finite number, not {show(value)}")
    return int(number.p) if number.q == 1 else as_fraction(number)


def read_scale(values: Any, what: str, strict: bool = True) -> tuple[Amount, ...]:
    """The rising amounts that states stand for. Unless `strict`, neighbours may be equal."""
    if isinstance(values, str) or not hasattr(values, "__len__") or not hasattr(values, "__iter__"):
        raise InputError(f"{what} must be a sequence of numbers, not {show(values)}")
    check("states", len(values), what, "Use fewer states.")
    scale = tuple(read_amount(value, f"each of {what}") for value in unpadded(values))
    falls = any(a > b or (strict and a == b) for a, b in itertools.pairwise(scale))
    if len(scale) < 2 or falls:
        raise InputError(f"{what} must be two or more numbers in rising order, not {show(values)}")
    return scale


class Model(Frozen):
    @property
    def performances(self) -> Sequence[Amount]:
        """What each level 0..M stands for."""
        raise NotImplementedError

    def level_of(self, state: Vector) -> int:
        """The structure function, straight from the definition: `verify` relies on that."""
        raise NotImplementedError

    def build(self, level: int) -> Diagram:
        """Make the diagram of a level. Callers want `diagram`, which keeps it."""
        raise NotImplementedError

    def diagram(self, level: int) -> Diagram:
        return kept(self, level, lambda: self.build(level))

    def generators(self, level: int) -> Array | None:
        """Generators of the level's ideal, if the model was given them."""
        return None


@dataclass(frozen=True, eq=False)
class Listed(Model):
    """The paper's way: generators for each level."""

    matrices: tuple[Array, ...]
    scale: tuple[Amount, ...] = ()

    @property
    def performances(self) -> Sequence[Amount]:
        return self.scale or range(len(self.matrices) + 1)

    def level_of(self, state: Vector) -> int:
        return sum(bool((matrix <= state).all(axis=1).any()) for matrix in self.matrices)

    def generators(self, level: int) -> Array:
        return self.matrices[level - 1]

    def build(self, level: int) -> Diagram:
        return from_generators(self.generators(level))


@dataclass(frozen=True)
class Dual(Model):
    """M - structure(tops - state)."""

    model: Model
    tops: Vector

    @property
    def performances(self) -> Sequence[Amount]:
        return range(len(self.model.performances))

    def level_of(self, state: Vector) -> int:
        mirrored = tuple(top - k for top, k in zip(self.tops, state))
        return len(self.performances) - 1 - self.model.level_of(mirrored)

    def build(self, level: int) -> Diagram:
        return self.model.diagram(len(self.performances) - level).dual(self.tops)


def dual_of(model: Model, tops: Vector) -> Model:
    return model.model if isinstance(model, Dual) else Dual(model, tops)
