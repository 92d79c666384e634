"""The table of a user's rule. This is the only place where their functions are called."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from algrel.algebra.vectors import read_state, whole_number
from algrel.diagram.core import Array
from algrel.diagram.machines.memory import ADVICE, Rule
from algrel.diagram.merge import ascending
from algrel.errors import InputError, InputTypeError
from algrel.limits import check, progress
from algrel.models.sizes import MOST_LEVELS
from algrel.probability.values import is_sympy
from algrel.text import printable, show

_STATES_PER_MOVE = 10  # of the budget, in a family, whose transfer matrix must be far smaller


def tabulated(step: Any, start: Hashable, outcome: Any, top: int, n: int | None) -> Rule:
    """For n components, or with None for any number.

    The outcome is asked only of memories in which the components can end. The others get 0.
    """
    for function, name in ((step, "step"), (outcome, "outcome")):
        if not callable(function):
            raise InputTypeError(f"the {name} must be a function, not {show(function)}")
    memories, moves = _explored(step, start, top, n)
    outcomes = np.zeros(len(memories), np.int32)
    for i in _last_memories(moves, n).tolist():
        outcomes[i] = _level(outcome, memories[i])
    return Rule(moves, outcomes)


def _explored(step: Any, start: Hashable, top: int, n: int | None) -> tuple[list[Hashable], Array]:
    """Breadth first. A memory that is first met after the last component leads to itself."""
    _check_hashable(start, "the start is")
    memories, numbers, rows = [start], {start: 0}, list[list[int]]()
    depth = 0
    while len(rows) < len(memories) and depth != n:
        depth += 1
        if n is None:  # each component more is a class more in the transfer matrix
            check("steps", depth**2, _endless(memories), ADVICE)
        for memory in memories[len(rows) :]:
            row = []
            for state in range(top + 1):
                after = _called(step, "step", memory, state)
                try:
                    row.append(numbers.setdefault(after, len(memories)))
                except TypeError:
                    _check_hashable(after, f"step({show(memory)}, {state}) gave")
                    raise
                if row[-1] == len(memories):
                    memories.append(after)
            rows.append(row)
            if len(rows) % 256 == 0:
                _check_size(memories, top, n)
    rows += [[i] * (top + 1) for i in range(len(rows), len(memories))]
    return memories, np.array(rows, np.int32).T.copy()


def _endless(memories: list[Hashable]) -> str:
    count = len(memories)
    return f"room for a memory that has not closed up after {count:,} values"


def _check_size(memories: list[Hashable], top: int, n: int | None) -> None:
    progress("tabulating the rule", len(memories))
    moves = len(memories) * (top + 1) * (_STATES_PER_MOVE if n is None else 1)
    check("states", moves, f"{_endless(memories)}, such as {show(memories[-1], 40)}", ADVICE)


def _last_memories(moves: Array, n: int | None) -> Array:
    if n is None:
        return ascending(moves)
    layers, first_met = [np.zeros(1, np.int32)], dict[bytes, int]()
    for depth in range(n):
        progress("following the rule", depth, n)
        if (since := first_met.setdefault(layers[-1].tobytes(), depth)) < depth:
            return layers[since + (n - since) % (depth - since)]
        layers.append(ascending(moves[:, layers[-1]]))
        check("nodes", depth * len(layers[-1]) // 2, "room for the diagram", ADVICE)
    return layers[-1]


def _called(function: Callable[..., Any], name: str, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except MemoryError:
        raise
    except Exception as error:
        place = f"on the memory {show(arguments[0])}"
        place += f" and the state {arguments[1]}" if arguments[1:] else ""
        reason = printable(f"{type(error).__name__}: {error}")
        raise InputError(f"the {name} failed {place}, with {reason}") from error


def _check_hashable(memory: object, what: str) -> None:
    try:
        hash(memory)
    except TypeError:
        raise InputTypeError(
            f"{what} {show(memory)}, but a memory must be hashable: use a tuple or a frozenset"
        ) from None


def _level(outcome: Any, memory: Hashable) -> int:
    level = _called(outcome, "outcome", memory)
    if isinstance(level, bool) or (is_sympy(level) and level in (True, False)):
        return int(bool(level))
    what = f"the outcome of the memory {show(memory)}"
    return whole_number(read_state(level, what), what, most=MOST_LEVELS)
