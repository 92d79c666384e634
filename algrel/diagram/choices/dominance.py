"""Dropping what something else matches or beats in every respect."""

from collections.abc import Callable, Sequence

import numpy as np

from algrel.diagram.core import Array
from algrel.limits import progress
from algrel.tuning import Designs

_BLOCK = 128  # rows that are compared at once


def ranks(values: Array) -> Array:
    """Machine integers in the same order."""
    if values.dtype.kind == "i":
        return values
    rising = values.take(order := values.argsort())
    found = np.zeros(len(values), np.int64)
    found[order[1:]] = (rising[1:] != rising[:-1]).cumsum()
    return found


def exact_ranks(
    floats: Array, margin: float, exact: Callable[[Array], Array | None]
) -> Array | None:
    """The ranks of true values, of which `floats` are a rising function to within `margin`.

    `exact` gives the true values at some places, and is asked only where floats are too close.
    """
    order = floats.argsort()
    is_apart = np.diff(floats[order]) > margin
    found = np.empty(len(floats), np.int64)
    found[order] = np.append(0, is_apart.cumsum()) * len(floats)
    close = order[~(np.append(True, is_apart) & np.append(is_apart, True))]
    if len(close):
        if (values := exact(close)) is None:
            return None
        found[close] += ranks(values)
    return found


def undominated(columns: Sequence[Array], rivals: int | None = None) -> Array:
    """The rows, in order, that no other is at or below in every column; of equals, the first.

    A row is held against at most so many `rivals`, so some that are beaten may stay.
    """
    if 0 < len(columns[0]) <= _BLOCK:
        return _among_few([x if x.dtype != object else ranks(x) for x in columns])
    table = np.array([ranks(column) for column in columns], np.int64)
    if not table.shape[1]:
        return np.zeros(0, np.intp)
    varying = table[(table != table[:, :1]).any(axis=1)]
    if len(varying) < 2:
        return np.array([varying[0].argmin() if len(varying) else 0])
    kept = _by_a_sweep(varying)
    if len(varying) > 2:
        kept = kept[np.lexsort(varying[::-1, kept])]
        kept = kept[_by_blocks(varying[1:, kept], rivals or Designs.OPTION_RIVALS)]
    return np.sort(kept)


def _among_few(columns: Sequence[Array]) -> Array:
    matches = np.logical_and.reduce([column <= column[:, None] for column in columns])
    is_earlier = np.tri(len(matches), k=-1, dtype=bool)
    return np.flatnonzero(~(matches & (is_earlier | ~matches.T)).any(axis=1))


def _by_a_sweep(table: Array) -> Array:
    """Among rows that agree beyond the first two columns, those that nothing beats."""
    order = np.lexsort(table)
    others = table[2:, order]
    group = np.append(0, (others[:, 1:] != others[:, :-1]).any(axis=0).cumsum())
    # Each group lies wholly below those before it, so one running minimum serves them all.
    key = np.unique(table[0, order], return_inverse=True)[1] - group * len(order)
    return order.compress(np.append(True, key[1:] < np.minimum.accumulate(key)[:-1]))


def _by_blocks(table: Array, rivals: int) -> Array:
    """Only an earlier row can beat a later one, and the nearest are the likeliest to."""
    kept = np.zeros(0, np.intp)
    for start in range(0, table.shape[1], _BLOCK):
        progress("comparing options", start, table.shape[1])
        block = np.arange(start, min(start + _BLOCK, table.shape[1]))
        others = np.append(kept[-rivals:], block)
        beats = others < block[:, None]
        for column in table:
            beats &= column[others] <= column[block, None]
        kept = np.append(kept, block[~beats.any(axis=1)])
    return kept


def unbeaten(masses: Array, costs: Array) -> Array:
    """The options that no other matches in every cost and in the chance of each state or less."""
    return undominated([*masses[:, :-1].cumsum(axis=1).T, *costs.T, np.zeros(len(masses), int)])
