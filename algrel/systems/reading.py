"""Reading and checking the minimal paths or cuts that a user lists."""

import inspect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from algrel.algebra.vectors import count_divisors, read_vectors, whole_number
from algrel.diagram.core import Array
from algrel.errors import InputError, InputTypeError
from algrel.probability.components import Components, default_names, read_names
from algrel.systems.model import Listed
from algrel.text import natural_key, show


def check_function(function: Any, what: str) -> None:
    try:
        inspect.signature(function).bind(())
    except TypeError:
        raise InputTypeError(
            f"{what} must be a function of one tuple, unlike {show(function)}"
        ) from None
    except ValueError:
        pass  # a built-in such as min, which does not say what it takes


def by_level(given: object) -> list[Any]:
    """The entries of levels 1..M, from a mapping or from a single level's entry."""
    if not isinstance(given, Mapping):
        return [given]
    levels = sorted(whole_number(level, "a level", least=1) for level in given)
    if levels != list(range(1, len(levels) + 1)) or not levels:
        raise InputError(f"the levels must be 1, 2, ..., M with none left out, not {show(levels)}")
    return [given[level] for level in levels]


def read_listed(
    given: object, max_states: object, names: object, failure: bool
) -> tuple[Listed, Components]:
    noun = "cut" if failure else "path"
    known = None if names is None else read_names(names)
    if known is None and isinstance(max_states, Mapping):
        known = tuple(max_states)
    anonymous = known is None
    if isinstance(max_states, Iterable) and not isinstance(max_states, Mapping):
        max_states = tuple(max_states)
        known = default_names(len(max_states)) if known is None else known
    levels = by_level(given)
    matrices = []
    for level, vectors in enumerate(levels, 1):
        place = f"level-{level} {noun}" if len(levels) > 1 else noun
        matrices.append(read_vectors(vectors, known, place))
        if known is None and len(matrices[-1]):
            known = default_names(matrices[-1].shape[1])
    known = known or ()
    matrices = [matrix.reshape(len(matrix), len(known)) for matrix in matrices]

    largest = np.max([matrix.max(axis=0, initial=1) for matrix in matrices], axis=0).tolist()
    tops = tuple(largest) if max_states is None else read_tops(max_states, known)
    for i, top in enumerate(tops):
        if largest[i] > top:
            row = next(row for matrix in matrices for row in matrix if row[i] > top).tolist()
            raise InputError(
                f"component {show(known[i])} has the state {row[i]} in the {noun} "
                f"{show(tuple(row))}, above its top state {top}"
            )
    _check_nesting(matrices)
    return Listed(tuple(matrices)), Components(known, tops, failure, anonymous)


def read_tops(max_states: object, names: Sequence[Hashable]) -> tuple[int, ...]:
    """The top states, from one number, a sequence or a mapping by name."""
    given: list[object]
    if isinstance(max_states, Mapping):
        components = Components(tuple(names), ())
        found = components.by_position(max_states)
        components.complete(found, "top state")
        given = [found[i] for i in range(len(names))]
    else:
        given = list(max_states) if isinstance(max_states, Iterable) else [max_states] * len(names)
    if len(given) != len(names):
        raise InputError(f"max_states has {len(given)} entries for {len(names)} components")
    return tuple(
        top
        if type(top) is int and top == 1
        else whole_number(top, f"the top state of {show(x)}", 1)
        for x, top in zip(names, given)
    )


def _check_nesting(matrices: Sequence[Array]) -> None:
    for level, (lower, upper) in enumerate(pairwise(matrices), 1):
        outside = upper[count_divisors(lower, upper) == 0]
        if len(outside):
            raise InputError(
                f"the levels do not nest: the state {show(tuple(outside[0].tolist()), 400)} "
                f"reaches level {level + 1} but not level {level}"
            )


def vectors_of_sets(
    given: object, names: object
) -> tuple[dict[int, list[list[Any]]], tuple[Hashable, ...]]:
    """Vectors from sets of names, or from mappings of names to states."""
    levels = []
    for sets in by_level(given):
        if isinstance(sets, str) or not isinstance(sets, Iterable):
            raise InputTypeError(f"expected a list of sets of names, not {show(sets)}")
        levels.append([_states_of(members) for members in sets])
    if names is None:
        found = {name for level in levels for states in level for name in states}
        names = sorted(found, key=lambda name: (natural_key(name), repr(name)))
    components = Components(read_names(names), ())

    def vector(states: Mapping[Hashable, object]) -> list[object]:
        entries: list[object] = [0] * len(components.names)
        for i, state in components.by_position(states).items():
            entries[i] = state
        return entries

    return {j: [*map(vector, level)] for j, level in enumerate(levels, 1)}, components.names


def _states_of(members: object) -> Mapping[Hashable, object]:
    if isinstance(members, Mapping):
        return members
    if not isinstance(members, str) and isinstance(members, Iterable):
        try:
            return dict.fromkeys(members, 1)
        except TypeError:
            pass
    raise InputTypeError(f"{show(members)} is not a set of names")
