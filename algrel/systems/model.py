"""A model is the way a system was stated. It knows components by position, and no probabilities."""

import itertools
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias, TypeVar

from flint import fmpq

from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.vectors import as_tuples
from algrel.attempts import outcome
from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import Trial, dual_trial
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.folds.spreads import of_diagrams
from algrel.diagram.gates.circuit import Circuit, NamedCircuit
from algrel.diagram.lists.generator_trials import generator_trial
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.machines.forgetting import forgetful
from algrel.diagram.machines.machine import Machine, run
from algrel.diagram.sets.small_sets import Search, SmallSets, of_generators, of_machine
from algrel.errors import AlgrelError, InputError, LimitError, advising
from algrel.graphs.stated import Graph
from algrel.limits import Budgets, check, current
from algrel.probability.labelled import unpadded
from algrel.probability.values import as_fraction, is_sympy, read_value
from algrel.systems.descriptions import Document, Inner, Part, StatedGates, Writing
from algrel.systems.routes import DualQuestion, Question, Route, by_diagrams
from algrel.text import fraction, show

T = TypeVar("T")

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


def written_amount(amount: Amount) -> int | str:
    return amount if isinstance(amount, int) and abs(amount) < 2**53 else fraction(amount)


def spelled_out(circuit: Circuit, diagram: Diagram) -> int:
    check("vectors", 5 * diagram.size, "room for a gate for each node", "Save it as .toml.")
    return circuit.spelled_out(diagram)


def gates_of_sets(sets: Iterable[Iterable[int]]) -> StatedGates["Model"]:
    circuit = NamedCircuit()
    members = ([circuit.literal(i, 1) for i in x] for x in sets)
    return StatedGates(circuit, circuit.at_least(1, [circuit.at_least(len(x), x) for x in members]))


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
        """Bounds on the probability of a level, however large its diagram."""
        return forgetful(partial(self.machine, level))

    def trial_of_demand(self, demand: Amount) -> Callable[[], Trial] | None:
        """What makes the trial of a performance, if even the levels would need the diagram."""
        return None

    def small_sets(self, level: int, search: Search) -> SmallSets:
        """The minimal vectors of one side in which few components matter, without a diagram."""
        return of_machine(self.machine(level), search)

    def masses(self, arithmetic: Arithmetic) -> Array:
        """The probability of each level, with nothing subtracted."""
        return self.masses_by_diagrams(arithmetic)

    def masses_by_diagrams(self, arithmetic: Arithmetic) -> Array:
        return of_diagrams([*map(self.diagram, range(1, len(self.performances)))], arithmetic)

    def routes(self, question: Question[T]) -> list[Route[T]]:
        """The routes worth weighing for this question. One of them is named "diagram"."""
        return [by_diagrams(question, self.diagram)]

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

    def generators(self, level: int) -> Array | None:
        """Generators of the level's ideal, if the model was given them."""
        return None

    def minimal_sets(self, level: int) -> list[Vector] | None:
        """The members of each minimal generator, if the model has them as a long binary list."""
        return None

    # How it describes itself

    def document(self, writing: Writing["Model"]) -> Document:
        """Its structure in a model file."""
        raise InputError("a system of this kind has no form in a model file")

    def gates(self, level: int) -> StatedGates["Model"]:
        """The gates of a level. Unless it `is_stated_in_gates`, its components must be binary."""
        circuit = NamedCircuit()
        return StatedGates(circuit, spelled_out(circuit, self.diagram(level)))

    @property
    def is_stated_in_gates(self) -> bool:
        return False

    @property
    def graph(self) -> Graph | None:
        return None

    @property
    def has_phases(self) -> bool:
        """Whether its levels count the phases of a mission that are survived."""
        return False

    @property
    def amounts(self) -> Mapping[int, Sequence[Amount]]:
        """What the states stand for, of each component that was given amounts."""
        return {}

    @property
    def part_names(self) -> Collection[str]:
        """Of the gates, blocks and constants below its top."""
        return ()

    def parts(self) -> dict[str, Part["Model"]]:
        """Those gates and blocks."""
        return {}

    def with_parts_renamed(self, names: Mapping[str, str]) -> "Model":
        return self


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

    def document(self, writing: Writing[Model]) -> Document:
        names = writing.components.names
        by_name = all(isinstance(x, str) for x in names) and not writing.components.anonymous

        def written(vector: Vector) -> object:
            if not by_name:
                return list(vector)
            states = {name: k for name, k in zip(names, vector) if k}
            return list(states) if max(vector, default=0) <= 1 else states

        levels = {str(j): [*map(written, as_tuples(m))] for j, m in enumerate(self.matrices, 1)}
        scale = {"performances": [*map(written_amount, self.scale)]} if self.scale else {}
        side = "cuts" if writing.components.failure else "paths"
        return scale | {side: levels if len(levels) > 1 else levels["1"]}

    def gates(self, level: int) -> StatedGates[Model]:
        return gates_of_sets(row.nonzero()[0].tolist() for row in self.generators(level))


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

    def masses(self, arithmetic: Arithmetic) -> Array:
        return self.model.masses(arithmetic.mirrored())[::-1]

    def routes(self, question: Question[T]) -> list[Route[T]]:
        return self.model.routes(DualQuestion(question, self.diagram, len(self.performances) - 1))

    def in_order(self, order: Vector) -> Model:
        return Dual(self.model.in_order(order), self.tops)

    def document(self, writing: Writing[Model]) -> Document:
        return {"dual": True} | self.model.document(writing)

    def gates(self, level: int) -> StatedGates[Model]:
        circuit, n = NamedCircuit(), len(self.tops)
        inner = Inner(self.model, len(self.performances) - level, range(n), mirrored=True)
        return StatedGates(circuit, circuit.literal(n, 1), {n: inner})

    @property
    def is_stated_in_gates(self) -> bool:
        return True

    @property
    def part_names(self) -> Collection[str]:
        return self.model.part_names

    def parts(self) -> dict[str, Part[Model]]:
        return {
            name: Part(dual_of(model, tuple(self.tops[i] for i in places)), places)
            for name, (model, places) in self.model.parts().items()
        }

    def with_parts_renamed(self, names: Mapping[str, str]) -> Model:
        return Dual(self.model.with_parts_renamed(names), self.tops)


def dual_of(model: Model, tops: Vector) -> Model:
    return model.model if isinstance(model, Dual) else Dual(model, tops)
