"""The states of two parts of an undirected network, joined into those of their union.

A state is spelled as in `partitions.py`, with a row for each vertex on the part's boundary. Only
row 0 differs: it says whether the part alone has settled the question. A settled state keeps
nothing else but which vertices have failed.

Let a be a terminal. One part has the rows a, b and the state (0, 3, 3): they are connected. Another
has the rows b, c and the state (0, 2, 2). In the rows a, b, c they join to (0, 3, 3, 3).
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from algrel.diagram.arithmetic import Products, products
from algrel.diagram.core import Array
from algrel.diagram.merge import distinct
from algrel.graphs.partitions import FAILED, first_of_block, open_blocks, with_union
from algrel.limits import progress
from algrel.tuning import Eliminations

OPEN, CONNECTED, CUT = 0, 1, 2  # of two parts, the greater holds for their union


class Seam(NamedTuple):
    """How two parts lie in their union. Rows count from 1."""

    first: tuple[int, ...]  # the rows of the first part's vertices
    second: tuple[int, ...]
    all_terminals: bool  # each terminal is inside the union or on its boundary
    closing: bool  # the last vertex has all its links now, and leaves the boundary

    @property
    def rows(self) -> int:
        return max((0, *self.first, *self.second))


class Joining:
    """The join of two tables, a and b, as pairs of their columns.

    Trying every pair would take 17 million for two tables of all the partitions of 8 vertices. But
    the states of b that agree in their first rows make the same unions there, and after a union
    many states of a are equal. So `advance` applies b's rows one at a time and merges what it can,
    which leaves 170,000 pairs. A column of a goes with the columns of b that have its key.
    """

    def __init__(self, a: Array, b: Array, seam: Seam) -> None:
        self._seam, self.rows = seam, list(seam.second)  # those still to be applied
        self._a, self._b = _spread(a, seam.first, seam.rows), _spread(b, seam.second, seam.rows)
        # To begin with, a key says which of the shared vertices have failed.
        shared = sorted({*seam.first} & {*seam.second})
        failed = np.hstack([self._a[shared], self._b[shared]]) == FAILED
        keys = np.zeros(failed.shape[1], np.intp)
        if failed.any():
            keys = distinct(failed.view(np.uint8))[1]
        self.keys_a, self.keys_b = np.split(keys, [a.shape[1]])

    @property
    def pairs(self) -> int:
        return int(_counts(self.keys_a, self.keys_b).sum(dtype=np.int64))

    def advance(self, allow: Callable[[int], None]) -> Products:
        """Apply one row of b. Returns how the values of a's new columns come from the old."""
        row = self.rows.pop(0)
        examples, keys = distinct(np.array([self.keys_b, self._b[row]]))
        left, right = _matches(self.keys_a, self.keys_b.take(examples), allow)
        b = self._b.take(examples, axis=1)
        digits = _as_digits(np.arange(len(examples)), b.dtype)

        def states(left: Array, right: Array) -> Array:
            united = _united(self._a.take(left, axis=1), b.take(right, axis=1), [row])
            return np.vstack([united, digits.take(right, axis=1)])

        found, groups = _merged(states, left, right)
        self._a, self.keys_b = found[: len(b)], keys
        self.keys_a = np.empty(found.shape[1], np.intp)
        self.keys_a[groups] = right
        return products(left, None, groups)

    def finish(self, allow: Callable[[int], None]) -> tuple[Array, Products]:
        return self.of_pairs(*_matches(self.keys_a, self.keys_b, allow))

    def of_pairs(self, left: Array, right: Array) -> tuple[Array, Products]:
        """The distinct states that these pairs give, and how their values come from the pairs'."""

        def states(left: Array, right: Array) -> Array:
            a, b = self._a.take(left, axis=1), self._b.take(right, axis=1)
            np.maximum(a[0], b[0], out=a[0])
            return _judged(_united(a, b, self.rows), self._seam)

        found, groups = _merged(states, left, right)
        return found, products(left, right, groups)


def _counts(keys_a: Array, keys_b: Array) -> Array:
    """For each column of a, how many of b have its key."""
    return np.bincount(keys_b, minlength=keys_a.max(initial=0) + 1).take(keys_a)


def _matches(keys_a: Array, keys_b: Array, allow: Callable[[int], None]) -> tuple[Array, Array]:
    counts = _counts(keys_a, keys_b)
    allow(int(counts.sum(dtype=np.int64)))
    order = keys_b.argsort(kind="stable")
    return ranges(order, keys_b.take(order).searchsorted(keys_a), counts)


def ranges(order: Array, starts: Array, counts: Array) -> tuple[Array, Array]:
    """The pairs of each i with the counts[i] items of `order` from starts[i] on."""
    left = np.arange(len(counts), dtype=np.int32).repeat(counts)
    places = np.arange(len(left)) + (starts + counts - counts.cumsum()).take(left)
    return left, order.astype(np.int32).take(places)


def _as_digits(numbers: Array, dtype: np.dtype[Any]) -> Array:
    """Numbers as columns of a narrower type."""
    return numbers.astype(np.uint32).view(dtype).reshape(len(numbers), -1).T.copy()


def _merged(
    states_of: Callable[[Array, Array], Array], left: Array, right: Array
) -> tuple[Array, Array]:
    """The distinct states of some pairs, made in batches, and which one each pair gives."""
    found, groups, count = [], [], 0
    for start in range(0, max(len(left), 1), Eliminations.BATCH):
        if start:
            progress("joining parts", start, len(left))
        states = states_of(
            left[start : start + Eliminations.BATCH], right[start : start + Eliminations.BATCH]
        )
        chosen, own = distinct(states)
        found.append(states.take(chosen, axis=1))
        groups.append((own + count).astype(np.int32))
        count += len(chosen)
    if len(found) == 1:
        return found[0], groups[0]
    states = np.hstack(found)
    chosen, merged = distinct(states)
    return states.take(chosen, axis=1), merged.astype(np.int32).take(np.concatenate(groups))


def _alone(rows: int, like: Array) -> Array:
    """A column in which every vertex is a block of its own."""
    return np.arange(0, first_of_block(rows + 1, terminal=False), 2, dtype=like.dtype)[:, None]


def _spread(states: Array, rows: tuple[int, ...], total: int) -> Array:
    """The same states in the rows of the union."""
    names = [first_of_block(row, terminal) for row in (0, *rows) for terminal in (False, True)]
    spread = _alone(total, states).repeat(states.shape[1], axis=1)
    spread[0] = states[0]
    spread[list(rows)] = np.array(names, states.dtype).take(states[1:])
    return spread


def _united(states: Array, other: Array, rows: list[int]) -> Array:
    """Each of these vertices joins the first member of the block that it has in the other part."""
    states[rows] *= other[rows] != FAILED
    count = states.shape[1]
    columns = np.arange(count)
    for row in rows:
        first = np.where(other[row] == FAILED, row, other[row] >> 1).astype(np.intp)
        block = states.take(first * count + columns) | (other[row] & 1)
        states = with_union(states, states[row], block)
    return states


def _judged(states: Array, seam: Seam) -> Array:
    outcome = states[0]
    if seam.all_terminals:
        outcome[(outcome == OPEN) & (open_blocks(states) == 1)] = CONNECTED
    if seam.closing:
        outcome[(outcome == OPEN) & (states[-1] == first_of_block(seam.rows, terminal=True))] = CUT
        states = states[:-1]
    settled = np.flatnonzero(outcome)
    states[1:, settled] = _alone(len(states) - 1, states)[1:] * (states[1:, settled] != FAILED)
    return states
