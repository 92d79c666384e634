"""A model is the way a system was stated. It knows components by position, and no probabilities."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from algrel.algebra.frozen import Frozen, is_kept, kept
from algrel.attempts import outcome
from algrel.diagram.arithmetic import Alike, Arithmetic, Calculation, DualCalculation
from algrel.diagram.brackets import Trial, dual_trial
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.folds.spreads import of_diagrams
from algrel.diagram.gates.circuit import Circuit
from algrel.diagram.lists.generator_trials import generator_trial
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.machines.forgetting import forgetful
from algrel.diagram.machines.machine import Machine, run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_generators, of_machine
from algrel.errors import AlgrelError, InputError, LimitError, advising
from algrel.limits import Budgets, check, current
from algrel.probability.labelled import unpadded
from algrel.probability.values import as_fraction, is_sympy, read_value
from algrel.text import show

Amount: TypeAlias = int | Fraction  # a physical quantity: a capacity, a weight, a performance


def read_exact(value: object, what: str) -> fmpq:
    """A number, exactly; a float is the decimal it prints as."""
    try:
        number = read_value(str(value) if is_sympy(value) else value)[0]
    except AlgrelError:
        number = None
    if not isinstance(number, fmpq):
        raise InputError(f"{what} must be a finite number, not {show(value)}")
    return number


def read_amount(value: object, what: str) -> Amount:
    if type(value) is int:
        return value
    number = read_exact(value, what)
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


class StatedGates(NamedTuple):
    """A circuit in which a variable past the components stands for a part of the system.

    A part is a model, its level, and the places of its components in the system.
    """

    circuit: Circuit
    root: int
    parts: Mapping[int, tuple["Model", int, Sequence[int]]]


@dataclass(frozen=True, eq=False)
class Model(Frozen):
    # The order in which to read the components, if the user has given one. It changes no result.
    order: Vector | None = field(default=None, kw_only=True, compare=False)

    @property
    def performances(self) -> Sequence[Amount]:
        """What each level 0..M stands for."""
        raise NotImplementedError

    def level_of(self, state: Vector) -> int:
        """The structure function, straight from the definition: `verify` relies on that."""
        raise NotImplementedError

    def machine(self, level: int) -> Machine:
        """A machine that decides a level. A model that has none overrides the methods below."""
        raise NotImplementedError

    def build(self, level: int) -> Diagram:
        """Make the diagram of a level. Callers want `diagram`, which keeps it."""
        return run(self.machine(level)).diagram()

    def trial(self, level: int) -> Trial:
        """A way to bound the probability of a level, however large its diagram."""
        return forgetful(partial(self.machine, level))

    def small_sets(self, level: int, search: Search) -> SmallSets:
        """The minimal vectors of one side in which few components matter, without a diagram."""
        return of_machine(self.machine(level), search)

    @property
    def has_one_pass(self) -> bool:
        """Whether `masses` needs no diagram for each level."""
        return False

    @property
    def is_best_in_one_pass(self) -> bool:
        """Whether `masses` is quicker than even the diagram of one level."""
        return False

    def masses(self, arithmetic: Arithmetic) -> Array:
        """The probability of each level, with nothing subtracted."""
        return self.masses_by_diagrams(arithmetic)

    def masses_by_diagrams(self, arithmetic: Arithmetic) -> Array:
        return of_diagrams([*map(self.diagram, range(1, len(self.performances)))], arithmetic)

    def routes(self, alike: Alike) -> dict[str, Calculation]:
        """By name, the ways to the probability of its only level that need no diagram."""
        return {}

    def ways(self, alike: Alike, price: float) -> list[Calculation | None]:
        """The routes worth trying and None for the diagram, the cheapest first. Arithmetic makes
        a route's work `price` times as dear as in floats.
        """
        return [None]

    def in_order(self, order: Vector) -> "Model":
        return replace(self, order=order)

    def diagram(self, level: int) -> Diagram:
        """A refusal is kept too, and given again unless some budget has been raised."""
        refusals: dict[Budgets, LimitError] = kept(self, ("refusals", level), dict)

        def built() -> Diagram:
            for budgets, refusal in refusals.items():
                if all(now <= then for now, then in zip(current(), budgets)):
                    raise advising(refusal, "")
            found = outcome(partial(self.build, level))
            if isinstance(found, LimitError):
                refusals[current()] = advising(found, "")  # a copy, which gains no traceback
                raise found
            return found

        return kept(self, level, built)

    def has_built(self, level: int) -> bool:
        return is_kept(self, level)

    def generators(self, level: int) -> Array | None:
        """Generators of the level's ideal, if the model was given them."""
        return None

    def gates(self, level: int) -> StatedGates | None:
        """The gates of a level, for a picture, if the model was stated in gates or blocks."""
        return None

    def minimal_sets(self, level: int) -> list[Vector] | None:
        """The members of each minimal generator, if the model has them as a long binary list."""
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
        return from_generators(self.generators(level), self.order)

    def trial(self, level: int) -> Trial:
        return generator_trial(self.generators(level))

    def small_sets(self, level: int, search: Search) -> SmallSets:
        return of_generators(self.generators(level), search)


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

    def trial(self, level: int) -> Trial:
        return dual_trial(self.model.trial(len(self.performances) - level))

    def small_sets(self, level: int, search: Search) -> SmallSets:
        other = search._replace(inside=not search.inside)
        return self.model.small_sets(len(self.performances) - level, other)

    @property
    def has_one_pass(self) -> bool:
        return self.model.has_one_pass

    @property
    def is_best_in_one_pass(self) -> bool:
        return self.model.is_best_in_one_pass

    def masses(self, arithmetic: Arithmetic) -> Array:
        return self.model.masses(arithmetic.mirrored())[::-1]

    def routes(self, alike: Alike) -> dict[str, Calculation]:
        return {name: DualCalculation(route) for name, route in self.model.routes(alike).items()}

    def ways(self, alike: Alike, price: float) -> list[Calculation | None]:
        return [way and DualCalculation(way) for way in self.model.ways(alike, price)]

    def in_order(self, order: Vector) -> Model:
        return Dual(self.model.in_order(order), self.tops)


def dual_of(model: Model, tops: Vector) -> Model:
    return model.model if isinstance(model, Dual) else Dual(model, tops)
