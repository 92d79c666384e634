"""Reading and checking the minimal paths or cuts that a user lists."""

import inspect
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.algebra.vectors import (
    count_divisors,
    is_edge_view,
    labelled_vectors,
    read_state,
    read_vectors,
    whole_number,
)
from algrel.diagram.core import Array, Vector
from algrel.errors import InputError, InputTypeError, of_both_types
from algrel.probability.components import Components, default_names, read_names
from algrel.probability.labelled import by_component, is_pandas
from algrel.systems.model import Listed
from algrel.text import show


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
    if not isinstance(given, Mapping) or is_edge_view(given):
        return [given]
    levels = sorted(whole_number(level, "a level", least=1) for level in given)
    if levels != list(range(1, len(levels) + 1)) or not levels:
        raise InputError(f"the levels must be 1, 2, ..., M with none left out, not {show(levels)}")
    return [given[level] for level in levels]


class _Level(NamedTuple):
    vectors: object
    labels: tuple[Hashable, ...] | None = None  # of the columns, where they have any
    tops: Vector | None = None


def _with_labels(given: object) -> _Level:
    if isinstance(given, MonomialIdeal):
        ideal = raw_ideal(given)
        if own := ideal.components:
            return _Level(ideal.matrix, None if own.anonymous else own.names, own.tops)
        return _Level(ideal.matrix, ideal.variables.names if ideal.variables.named else None)
    if is_edge_view(given):
        raise InputTypeError("the edges of a graph are sets of nodes, not vectors: use from_sets")
    return _Level(*labelled_vectors(given))


def _placed(matrix: Array, labels: Sequence[Hashable], names: Sequence[Hashable]) -> Array:
    """The columns in the components' order."""
    places = Components(tuple(names), ()).by_position({x: i for i, x in enumerate(labels)})
    placed = np.zeros((len(matrix), len(names)), matrix.dtype)
    placed[:, list(places)] = matrix[:, list(places.values())]
    return placed


def read_listed(
    given: object, max_states: object, names: object, failure: bool
) -> tuple[Listed, Components]:
    noun = "cut" if failure else "path"
    known = None if names is None else read_names(names)
    if known is None:
        max_states = by_component(max_states, None) or max_states
    if known is None and isinstance(max_states, Mapping):
        known = read_names(list(max_states))
    levels = [_with_labels(vectors) for vectors in by_level(given)]
    if known is None and any(level.labels for level in levels):
        known = tuple(dict.fromkeys(x for level in levels for x in level.labels or ()))
    if (
        max_states is None
        and levels[0].tops
        and len(levels[0].tops) == len(known or levels[0].tops)
    ):
        max_states = (
            dict(zip(levels[0].labels, levels[0].tops)) if levels[0].labels else levels[0].tops
        )
    anonymous = known is None
    if known is None and isinstance(max_states, Iterable):
        max_states = tuple(max_states)
        known = default_names(len(max_states))
    matrices = []
    for number, (vectors, labels, _) in enumerate(levels, 1):
        place = f"level-{number} {noun}" if len(levels) > 1 else noun
        matrix = read_vectors(vectors, labels or known, place)
        matrices.append(_placed(matrix, labels, known or ()) if labels else matrix)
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
    check_nesting(matrices)
    return Listed(tuple(matrices)), Components(known, tops, failure, anonymous)


def read_tops(max_states: object, names: Sequence[Hashable]) -> tuple[int, ...]:
    """The top states, from one number, a sequence or a mapping by name."""
    with of_both_types(is_pandas(max_states)):
        return _read_tops(max_states, names)


def _read_tops(max_states: object, names: Sequence[Hashable]) -> tuple[int, ...]:
    given = Components(tuple(names), ()).in_order(max_states, "top state")
    if given is None:
        given = list(max_states) if isinstance(max_states, Iterable) else [max_states] * len(names)
    if len(given) != len(names):
        raise InputError(f"max_states has {len(given)} entries for {len(names)} components")
    return tuple(
        top if type(top) is int and top == 1 else read_state(top, f"the top state of {show(x)}", 1)
        for x, top in zip(names, given)
    )


def check_nesting(matrices: Sequence[Array]) -> None:
    for level, (lower, upper) in enumerate(pairwise(matrices), 1):
        outside = upper[count_divisors(lower, upper) == 0]
        if len(outside):
            raise InputError(
                f"the levels do not nest: the state {show(tuple(outside[0].tolist()), 400)} "
                f"reaches level {level + 1} but not level {level}"
            )
