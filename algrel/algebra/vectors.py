"""Exponent vectors in bulk, as the rows of a matrix: reading, sorting and dividing them."""

import struct
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from operator import index
from typing import Any

import numpy as np

from algrel.diagram.core import Array, Vector
from algrel.diagram.lists.generators import ranked, with_zero
from algrel.errors import InputError, InputTypeError
from algrel.limits import progress
from algrel.probability.components import read_names
from algrel.probability.labelled import as_mapping, is_blank, is_frame, is_series, rows_of
from algrel.text import show
from algrel.tuning import Divisors

MOST_STATE = 2**31 - 2


def whole_number(value: Any, what: str, least: int = 0, most: int | None = MOST_STATE) -> int:
    try:
        number = index(value)
    except TypeError:
        raise InputTypeError(f"{what} must be a whole number, not {show(value)}") from None
    if number < least:
        raise InputError(f"{what} must be at least {least}, not {show(number)}")
    if most is not None and number > most:
        raise InputError(f"{what} must be at most {most}, not {show(number)}")
    return number


def read_state(value: Any, what: str, least: int = 0) -> int:
    """A state from an array or a table, where whole numbers are often floats or booleans."""
    whole = isinstance(value, np.bool_) or (
        isinstance(value, float | np.floating) and value % 1 == 0
    )
    return whole_number(int(value) if whole else value, what, least)


def read_vectors(vectors: object, names: Sequence[Hashable] | None, noun: str) -> Array:
    """The vectors as a matrix, checked. `names`, if known, fixes their length."""
    if isinstance(vectors, str | bytes | Mapping) or not isinstance(vectors, Iterable):
        raise InputTypeError(f"expected a list of {noun}s, not {show(vectors)}")
    if hasattr(vectors, "mask") and np.ma.is_masked(vectors):
        raise InputError(f"the array of {noun}s has masked entries")
    vectors = np.asarray(vectors) if isinstance(vectors, np.ndarray) else vectors
    rows: Any = vectors if isinstance(vectors, np.ndarray) and vectors.ndim else list(vectors)
    if not len(rows):
        width = rows.shape[1] if isinstance(rows, np.ndarray) and rows.ndim == 2 else 0
        return np.zeros((0, width if names is None else len(names)), np.uint8)
    matrix = _quickly(rows)
    if matrix is None or (names is not None and matrix.shape[1] != len(names)):
        matrix = _carefully(rows, names, noun)
    return matrix.astype(np.min_scalar_type(matrix.max(initial=0)))


def _quickly(rows: Any) -> Array | None:
    """The matrix if all is plainly well."""
    if isinstance(rows, np.ndarray):
        if rows.dtype.kind == "b" or (rows.dtype.kind == "f" and np.isin(rows, range(256)).all()):
            rows = rows.astype(np.uint8)
        plain = rows.ndim == 2 and rows.dtype.kind in "iu"
        return (
            rows
            if plain and 0 <= rows.min(initial=0) <= rows.max(initial=0) <= MOST_STATE
            else None
        )
    if not set(map(type, rows)) <= {tuple, list} or len(set(map(len, rows))) > 1:
        return None
    try:
        packed = b"".join(map(bytes, rows))
    except (TypeError, ValueError):
        return None
    return np.frombuffer(packed, np.uint8).reshape(len(rows), len(rows[0]))


def _carefully(rows: Any, names: Sequence[Hashable] | None, noun: str) -> Array:
    checked: list[list[int]] = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, str | bytes | set | frozenset | Mapping) or not isinstance(
            row, Iterable
        ):
            hint = "; for sets of names, use from_sets" if isinstance(row, set | frozenset) else ""
            raise InputTypeError(f"{noun} {number} is {show(row)}, not a vector of integers{hint}")
        entries = row.tolist() if isinstance(row, np.ndarray) else list(row)
        place = f"{noun} {number}, {show(tuple(entries))}"
        if names is None:
            names = [f"x{i + 1}" for i in range(len(entries))]
        if len(entries) != len(names):
            raise InputError(f"{place}, has {len(entries)} entries where {len(names)} are expected")
        if not all(type(e) is int and 0 <= e <= MOST_STATE for e in entries):
            pairs = zip(names, entries)
            entries = [read_state(e, f"{place}: the entry for {show(x)}") for x, e in pairs]
        checked.append(entries)
    return np.array(checked, np.int64)


def descending(matrix: Array) -> Array:
    """The distinct rows in descending lexicographic order."""
    if not matrix.size:
        return matrix[:1]
    # Rows are packed into a few 64-bit keys, the first column in the highest bits.
    width = max(int(matrix.max()).bit_length(), 1)
    keys = []
    for start in range(0, matrix.shape[1], 63 // width):
        part = matrix[:, start : start + 63 // width]
        weights = 1 << width * np.arange(part.shape[1], dtype=np.int64)[::-1]
        keys.append(np.einsum("ij,j->i", part, weights, dtype=np.int64, casting="unsafe"))
    order = (keys[0].argsort() if len(keys) == 1 else np.lexsort(keys[::-1]))[::-1]
    packed = np.array(keys).take(order, axis=1)
    fresh = np.append(True, (packed[:, 1:] != packed[:, :-1]).any(axis=0))
    return np.asarray(np.ascontiguousarray(matrix).take(order[fresh], axis=0))


def as_tuples(matrix: Array) -> tuple[Vector, ...]:
    if matrix.size and matrix.max() < 256:
        return tuple(struct.iter_unpack(f"{matrix.shape[1]}B", matrix.astype(np.uint8).tobytes()))
    return tuple(map(tuple, matrix.tolist()))


def count_divisors(generators: Array, vectors: Array) -> Array:
    """For each vector, how many of the generators divide it.

    A large job is halved on one column: the vectors below a threshold there meet only the
    generators below it. The degree counts as a column.
    """
    if len(generators) * len(vectors) <= Divisors.FEW_PAIRS:
        return _count_by_bits(generators, vectors)
    tallest = max(int(x.sum(axis=1, dtype=np.int64).max()) for x in (generators, vectors))
    degrees = [x.sum(axis=1, dtype=np.min_scalar_type(tallest)) for x in (generators, vectors)]
    divisors, multiples = map(np.column_stack, zip((generators, vectors), degrees))
    counts = np.zeros(len(vectors), np.int64)
    waiting, done = [(divisors, np.arange(len(vectors)))], 0
    while waiting:
        divisors, which = waiting.pop()
        part = multiples.take(which, axis=0)
        many = len(divisors) * len(which) > Divisors.FEW_PAIRS and len(which) > Divisors.FEW_VECTORS
        if many and (cut := _best_cut(divisors, part)):
            column, most = cut
            low = part[:, column] <= most
            waiting += [
                (divisors[divisors[:, column] <= most], which[low]),
                (divisors, which[~low]),
            ]
        else:
            counts[which] = _count_by_bits(divisors[:, :-1], part[:, :-1])
            progress("comparing monomials", done := done + len(which), len(vectors))
    return counts


def _best_cut(divisors: Array, vectors: Array) -> tuple[int, int] | None:
    """The column and threshold that spare most pairs in a sample, if that is a fair share."""
    divisors, vectors = (x[:: 1 + len(x) // Divisors.SAMPLE] for x in (divisors, vectors))
    thresholds = np.sort(vectors, axis=0)[[len(vectors) // 4, len(vectors) // 2], None]
    spared = (vectors <= thresholds).mean(axis=1) * (divisors > thresholds).mean(axis=1)
    spared[(vectors <= thresholds).all(axis=1)] = 0
    row, column = np.unravel_index(spared.argmax(), spared.shape)
    cut = int(column), int(thresholds[row, 0, column])
    return cut if spared.max() > Divisors.LEAST_SPARED else None


def _count_by_bits(generators: Array, vectors: Array) -> Array:
    if len(generators) * vectors.size <= Divisors.FEW_ENTRIES:
        columns = np.ascontiguousarray(generators.T)[:, None]
        return np.asarray((columns <= vectors.T[:, :, None]).all(axis=0).sum(axis=1))
    if len(vectors) > Divisors.MOST_VECTORS:
        parts = (vectors[block] for block in _blocks(len(vectors), Divisors.MOST_VECTORS))
        return np.concatenate([_count_by_bits(generators, part) for part in parts])
    counts = np.zeros(len(vectors), np.int64)
    ranks, thresholds = ranked(generators)
    for block in _blocks(len(generators), Divisors.MOST_GENERATORS):
        # fits[k]: the generators, as bits, whose exponent has rank k or less.
        dividing = np.full((len(vectors), -(-(block.stop - block.start) // 8)), 255, np.uint8)
        dividing &= np.packbits(np.ones(block.stop - block.start, bool))
        for column, steps, states in zip(ranks, thresholds, vectors.T):
            present = with_zero(column[block])
            fits = np.packbits(column[block] <= present[:, None], axis=1)
            dividing &= fits[np.searchsorted(np.take(steps, present), states, "right") - 1]
        counts += np.bitwise_count(dividing).sum(axis=1, dtype=np.int64)
    return counts


def _blocks(total: int, size: int) -> Iterator[slice]:
    return (slice(start, min(start + size, total)) for start in range(0, total, size))


def minimalised(matrix: Array) -> Array:
    """The rows that no other divides, in descending lexicographic order."""
    rows = descending(matrix)
    degrees = rows.sum(axis=1, dtype=np.int64)
    if not len(rows) or degrees.min() == degrees.max():
        return rows
    return rows.compress(count_divisors(rows, rows) == 1, axis=0)


def is_edge_view(thing: object) -> bool:
    """Whether it is the `edges` of a networkx graph, whose pairs of nodes look like vectors."""
    return type(thing).__module__.startswith("networkx") and "Edge" in type(thing).__name__


def labelled_vectors(given: Any) -> tuple[Any, tuple[Hashable, ...] | None]:
    """The vectors of a data frame or of some Series, with their labels; a blank is 0.

    Anything else comes back as it is, with no labels.
    """
    if is_frame(given):
        labels, rows = given.columns.tolist(), rows_of(given)
    elif isinstance(given, list | tuple) and given and all(map(is_series, given)):
        mappings = [as_mapping(row) or {} for row in given]
        labels = list(dict.fromkeys(label for row in mappings for label in row))
        rows = [tuple(row.get(label) for label in labels) for row in mappings]
    else:
        return given, None
    filled = [[0 if is_blank(x) else x for x in row] for row in rows if not all(map(is_blank, row))]
    return filled, None if labels == list(range(len(labels))) else read_names(labels)
