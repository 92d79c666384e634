"""Reading minimal paths or cuts that come as sets of names, or as mappings from names to states."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from algrel.algebra.vectors import is_edge_view, read_state
from algrel.diagram.core import Array
from algrel.errors import InputError, InputFormError, InputTypeError
from algrel.headings import role_of
from algrel.limits import check_listing
from algrel.notes import warn
from algrel.probability.components import Components, read_names
from algrel.probability.labelled import (
    as_mapping,
    is_blank,
    is_frame,
    is_missing,
    is_series,
    is_unlabelled,
    names_in,
    rows_of,
)
from algrel.systems.model import Model
from algrel.systems.reading import by_level, read_listed, read_tops
from algrel.systems.sparse import SparseListed
from algrel.text import natural_key, show
from algrel.tuning import Divisors

States = Mapping[Hashable, int]

_JOINED = re.compile(r"\S\s*[*;,\u00b7\u2227\u2229]\s*\S|\s(&|AND)\s")
_FEW_CELLS = 10_000_000


def read_sets(
    given: object, max_states: object, names: object, failure: bool
) -> tuple[Model, Components]:
    known = None if names is None else read_names(names)
    levels = [_read_level(sets, known or ()) for sets in by_level(given)]
    if known is None:
        found = {name for level in levels for states in level for name in states}
        known = tuple(sorted(found, key=lambda name: (natural_key(name), repr(name))))
    components = Components(known, ())
    placed = [[components.by_position(states) for states in level] for level in levels]
    if _is_long_and_binary(placed, len(known)):
        tops = (1,) * len(known) if max_states is None else read_tops(max_states, known)
        if set(tops) == {1}:
            sets = tuple(tuple(sorted(states)) for states in placed[0])
            return SparseListed(sets, len(known)), Components(known, tops, failure)
    matrices = {j: _matrix(level, len(known)) for j, level in enumerate(placed, 1)}
    return read_listed(matrices, max_states, known, failure)


def _is_long_and_binary(levels: Sequence[Sequence[Mapping[int, int]]], n: int) -> bool:
    long = len(levels[0]) > Divisors.PAIRWISE or len(levels[0]) * n > _FEW_CELLS
    return long and len(levels) == 1 and all(k == 1 for x in levels[0] for k in x.values())


def _matrix(level: Sequence[Mapping[int, int]], n: int) -> Array:
    advice = "State the system with gates or blocks, which need no table of its sets."
    check_listing(len(level), n, "sets to hold as vectors", advice)
    tallest = max((k for states in level for k in states.values()), default=0)
    matrix = np.zeros((len(level), n), np.min_scalar_type(tallest))
    for row, states in zip(matrix, level):
        row[list(states)] = list(states.values())
    return matrix


def _read_level(sets: Any, known: Sequence[Hashable]) -> list[States]:
    if is_frame(sets):
        sets = _rows_of_names(sets)
    elif is_edge_view(sets):
        sets = [edge[:2] for edge in sets]
    if isinstance(sets, str) or not isinstance(sets, Iterable):
        raise InputTypeError(f"expected a list of sets of names, not {show(sets)}")
    given = list(sets)
    if any(type(members) is list and not members for members in given) and any(
        map(_is_filled_list, given)
    ):
        message = (
            "an empty list is the empty set, which alone decides the system: is it a blank line?"
        )
        warn(message)
    declared = {name for name in known if is_blank(name)}
    found = (_states_of(members, declared) for members in given if not is_missing(members))
    return [states for states in found if states is not None]


def _is_filled_list(members: object) -> bool:
    return type(members) is list and bool(members)


def _rows_of_names(frame: Any) -> list[tuple[Any, ...]]:
    rows = rows_of(frame)
    if rows and all(is_blank(cell) or cell in (0, 1) for row in rows for cell in row):
        raise InputFormError(
            "a table of zeros and ones holds vectors, not names: pass it to PathSystem or CutSystem"
        )
    worded = any(isinstance(cell, str) and not is_blank(cell) for row in rows for cell in row)
    for heading, cells in zip(frame.columns, zip(*rows)):
        if doubt := _not_names(heading, [x for x in cells if not is_blank(x)], worded):
            raise InputError(
                f"the column {show(heading)} {doubt}, but from_sets takes each cell for one name. "
                "Pass only the columns of names; or give the frame to `load`, "
                "which reads headings. If they are all names, pass frame.to_numpy()"
            )
    return rows


def _not_names(heading: Hashable, cells: Sequence[Any], among_words: bool) -> str:
    """Why a column of a frame seems to hold something other than one name to a cell, if it does."""
    numbers = [cell for cell in cells if isinstance(cell, Real)]
    if fractions := [x for x in numbers if x % 1]:
        return f"has the figure {show(fractions[0])}"
    if joined := [x for x in cells if isinstance(x, str) and _JOINED.search(x)]:
        return f"has {show(joined[0])}, which looks like several names"
    if cells and isinstance(heading, str) and role_of(heading) not in ("event", "other", ""):
        return "is not headed as a column of names"
    if among_words and len(cells) > 1 and len(numbers) == len(cells) and isinstance(heading, str):
        return "" if role_of(heading) == "event" else "has only numbers"
    return ""


def _states_of(members: Any, declared: set[Hashable]) -> States | None:
    """None for a row of a table that is all padding."""
    if is_series(members):
        members = _mapping_or_names(members)
    if isinstance(members, Mapping):
        filled = {name: k for name, k in members.items() if not is_missing(k)}
        states = {x: read_state(k, f"the state of {show(x)}") for x, k in filled.items()}
        return states if states or not members else None
    if not isinstance(members, str) and isinstance(members, Iterable):
        cells = members.tolist() if isinstance(members, np.ndarray) else list(members)
        try:
            names = dict.fromkeys([*names_in(cells), *declared.intersection(cells)], 1)
        except TypeError:
            pass
        else:
            return names if names or not cells else None
    raise InputTypeError(f"{show(members)} is not a set of names")


def _mapping_or_names(series: Any) -> Any:
    """A Series of states goes by its labels. One row of a table of names does not hold states."""
    values = names_in(series.tolist())
    if is_unlabelled(series) or not all(isinstance(x, Real) for x in values):
        return series.tolist()
    if series.name is not None and len(set(values)) == len(values) and max(values, default=0) > 1:
        raise InputError(
            f"the row {show(series.name)} may hold the states of {show(series.index.tolist())} or "
            f"the names {show(values)}: pass row.to_dict() or row.tolist()"
        )
    return as_mapping(series)
