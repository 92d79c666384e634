"""Merging equal states, a whole layer at a time. This is the inner loop of every array builder."""

import numpy as np

from algrel.diagram.core import Array
from algrel.tuning import Merging

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # the increment of splitmix64


def distinct(columns: Array) -> tuple[Array, Array]:
    """Group the equal columns of a matrix of non-negative integers.

    Returns the position of one column from each group, and the group of every column.
    """
    count = columns.shape[1]
    if count <= 1:
        return np.zeros(count, np.intp), np.zeros(count, np.intp)
    if columns.dtype == object:
        columns = np.array([_numbered(row) for row in columns.tolist()])
    weights, capacity = [], 1
    for top in columns.max(axis=1).tolist():
        weights.append(capacity)
        capacity *= top + 1
        if capacity >= 1 << 63:
            return _distinct_by_hash(columns)
    return _distinct_keys(_pack(columns, weights), capacity)


def ascending(values: Array) -> Array:
    """The distinct values. It is np.unique, whose first call spends 10 ms on an import."""
    values = np.sort(values, axis=None)
    fresh = np.ones(len(values), bool)
    fresh[1:] = values[1:] != values[:-1]
    return values.compress(fresh)


def _numbered(row: list[int]) -> list[int]:
    """Small numbers in place of integers that are too long for numpy."""
    numbers: dict[int, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in row]


def scramble(values: Array) -> Array:
    """The splitmix64 mixer: a fixed bijection of 64-bit words that looks random."""
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.asarray(values ^ (values >> np.uint64(31)))


def _pack(columns: Array, weights: list[int]) -> Array:
    if columns.shape[1] < Merging.MANY_TO_PACK:
        return np.asarray(np.array(weights, np.int64) @ columns.astype(np.int64, copy=False))
    # Digits gather in 32-bit words first, which halves the memory traffic.
    keys = np.zeros(columns.shape[1], np.int64)
    start = 0
    while start < len(weights):
        stop = start + 1
        while stop + 1 < len(weights) and weights[stop + 1] // weights[start] < 1 << 32:
            stop += 1
        word = columns[start]
        if stop > start + 1:
            word = word.astype(np.uint32)
            for i in range(start + 1, stop):
                digit = np.uint32(weights[i] // weights[start])
                word += np.multiply(columns[i], digit, dtype=np.uint32, casting="unsafe")
        keys += np.multiply(word, weights[start], dtype=np.int64, casting="unsafe")
        start = stop
    return keys


def _distinct_keys(keys: Array, capacity: int) -> tuple[Array, Array]:
    count = len(keys)
    shift = count.bit_length()
    if count > Merging.FEW_TO_SORT and capacity << shift < 1 << 63:
        # Sorting keys that carry their own positions is several times faster than argsort.
        keys = (keys << shift) | np.arange(count)
        keys.sort()
        positions = keys & ((1 << shift) - 1)
        keys >>= shift
    else:
        positions = keys.argsort()
        keys = keys[positions]
    starts = np.empty(count, bool)
    starts[0] = False
    np.not_equal(keys[1:], keys[:-1], out=starts[1:])
    groups = np.empty(count, np.intp)
    groups[positions] = starts.cumsum()
    starts[0] = True
    return positions.compress(starts), groups


def _distinct_by_hash(columns: Array) -> tuple[Array, Array]:
    # Small numbers come out of the mixer with linear relations, which sums of salts would meet.
    salts = scramble(np.arange(1, len(columns) + 1, dtype=np.uint64) * _GOLDEN)
    if columns.dtype.itemsize == 8:
        keys = scramble(columns.astype(np.uint64) + salts[:, None]).sum(axis=0)
    else:
        keys = np.einsum("i,ij->j", salts, columns, dtype=np.uint64, casting="unsafe")
    # Hashes that leave room for positions sort quicker, and are enough for all but vast layers.
    short = 62 - len(keys).bit_length()
    enough = len(keys) ** 2 < 1 << (short - Merging.SPARE_HASH_BITS)
    for bits in (short, 63) if enough else (63,):
        chosen, groups = _distinct_keys((keys >> np.uint64(64 - bits)).view(np.int64), 1 << bits)
        if (columns.take(chosen[groups], axis=1) == columns).all():  # no two hashes collided
            return chosen, groups
    _, chosen, groups = np.unique(columns, axis=1, return_index=True, return_inverse=True)
    return chosen, groups.ravel()
