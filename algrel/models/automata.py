"""Any system with a finite memory, from the user's own step and outcome."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar, overload

import numpy as np

from algrel.algebra.vectors import read_vectors, whole_number
from algrel.aliases import Name, Symbol
from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.core import Array, Vector
from algrel.diagram.folds import spreads
from algrel.diagram.machines.loop import Loop
from algrel.diagram.machines.machine import Machine, run
from algrel.diagram.machines.memory import Rule
from algrel.errors import InputError
from algrel.models.family import Family, Pattern, is_open
from algrel.models.file_types import in_model_files
from algrel.models.sizes import MOST_LEVELS, read_size, sized_system
from algrel.models.tabulation import tabulated
from algrel.systems.descriptions import Document, Writing
from algrel.systems.model import Amount, Model
from algrel.systems.routes import Question, Route, in_one_pass
from algrel.systems.system import CoherentSystem
from algrel.text import number_of, show
from algrel.tuning import Levels

T = TypeVar("T")
M = TypeVar("M", bound=Hashable)


@dataclass(frozen=True)
class Automaton(Model):
    """moves[memory][state] is the next memory, and memory 0 is the start."""

    moves: tuple[Vector, ...]
    outcomes: Vector
    n: int

    @cached_property
    def _rule(self) -> Rule:
        return Rule(np.array(self.moves, np.int32).T.copy(), np.array(self.outcomes, np.int32))

    @cached_property
    def performances(self) -> Sequence[Amount]:
        return range(max(*self.outcomes, 1) + 1)

    def level_of(self, state: Vector) -> int:
        return self._rule.outcome_of(state)

    def machine(self, level: int) -> Machine:
        return self._rule.machine(self.n, level)

    def loop(self, level: int) -> Loop:
        return self._rule.loop(level)

    def routes(self, question: Question[T]) -> list[Route[T]]:
        if len(question.levels) < Levels.FEW:
            return super().routes(question)
        return in_one_pass(question, self.masses, self.n * len(self.moves), self.diagram)

    def masses(self, arithmetic: Arithmetic) -> Array:
        measured = run(self._rule.machine(self.n, None))
        found = spreads.Spread(np.array(measured.outcomes), spreads.of_run(measured, arithmetic))
        return spreads.on(found, np.arange(len(self.performances)), arithmetic)

    def document(self, writing: Writing[Model]) -> Document:
        table = {"moves": [*map(list, self.moves)], "outcomes": list(self.outcomes)}
        return {"family": {"type": "automaton", "n": self.n, **table}}


@overload
def automaton(
    step: Callable[[M, int], M],
    start: M,
    outcome: Callable[[M], int],
    n: int | Iterable[Name],
    max_state: int = 1,
    kind: str = "G",
) -> CoherentSystem: ...
@overload
def automaton(
    step: Callable[[M, int], M],
    start: M,
    outcome: Callable[[M], int],
    n: Symbol,
    max_state: int = 1,
    kind: str = "G",
) -> Family: ...
def automaton(
    step: Callable[[M, int], M],
    start: M,
    outcome: Callable[[M], int],
    n: int | Iterable[Name] | Symbol,
    max_state: int = 1,
    kind: str = "G",
) -> CoherentSystem | Family:
    """Make the system of any rule that reads the components in turn, with a finite memory.

    The functions are called once for each memory that can occur, and then only their table is
    kept, so the system can be saved and pickled. A rule is refused if a higher state can ever give
    a lower outcome.

    Parameters
    ----------
    step
        `step(memory, state)` gives the memory after a component in that state. A memory is any
        hashable value. In a family there must be finitely many, so cap every count.
    start
        The memory before the first component.
    outcome
        `outcome(memory)` gives the system's level if the components end there. A bool is 0 or 1.
    n
        A number of components, a list of their names, or a sympy symbol.
    max_state
        The components' top state.
    kind
        "G" if states and levels measure performance, or "F" if they measure failure.

    Returns
    -------
    A system, or a `Family` if `n` is a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> def step(run, failed):
    ...     return 2 if run == 2 else (run + 1) * failed
    >>> ar.automaton(step, 0, lambda run: run == 2, 4, kind="F").ideal()
    MonomialIdeal('x1*x2, x2*x3, x3*x4')
    >>> ar.automaton(step, 0, lambda run: run == 2, sympy.Symbol("n"), kind="F").recurrence()
    (1 - q, q*(1 - q))
    """
    top = whole_number(max_state, "max_state", 1, MOST_LEVELS)
    names = None if is_open(n) else read_size(n)
    size = None if names is None else len(names)
    model = _checked(tabulated(step, start, outcome, top, size).merged(), size)
    if names is not None:
        return sized_system(model, n, names, top, kind)
    pattern = Pattern(partial(_member, model.moves, model.outcomes, kind), model.loop, 1, 2, 1)
    return Family(n, f"an automaton with {number_of(len(model.moves), 'memory state')}", pattern)


def _member(moves: tuple[Vector, ...], outcomes: Vector, kind: str, n: int) -> CoherentSystem:
    return sized_system(Automaton(moves, outcomes, n), n, read_size(n), len(moves[0]) - 1, kind)


def _checked(rule: Rule, n: int | None) -> Automaton:
    if fall := rule.fall(n):
        lower, higher = (f"{show(x, 400)} give {rule.outcome_of(x)}" for x in fall)
        raise InputError(f"the rule is not monotone: the states {lower}, but {higher}")
    moves = tuple(map(tuple, rule.moves.T.tolist()))
    return Automaton(moves, tuple(rule.outcomes.tolist()), n or 1)


@in_model_files("automaton", "moves outcomes", "n kind")
def _from_its_table(moves: Any, outcomes: Any, n: int, kind: str = "G") -> CoherentSystem:
    for memory, row in enumerate(moves if isinstance(moves, list) else ()):
        if not isinstance(row, list) or len(row) != len(moves[0]):
            raise InputError(f"the memory {memory} needs a move for each state, not {show(row)}")
        for move in row:
            whole_number(move, f"each move of the memory {memory}", most=len(moves) - 1)
    table = read_vectors(moves, None, "memory")
    (levels,) = read_vectors([outcomes], None, "list of outcomes")
    if not len(table) or table.shape[1] < 2 or len(levels) != len(table):
        raise InputError("each memory needs an outcome, and a move for each of two or more states")
    whole_number(int(levels.max()), "each outcome", most=MOST_LEVELS)
    names = read_size(n)
    model = _checked(Rule(table.T.astype(np.int32), levels.astype(np.int32)), n)
    return sized_system(model, n, names, table.shape[1] - 1, kind)
