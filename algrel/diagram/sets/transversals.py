"""The Alexander dual of a list whose diagram shares nothing, by a search of minimal transversals.

An *item* is a bound x < t on one variable, and it *hits* the generators that x^t divides. A dual
generator is a set of items that hit every generator, in which each item has a *witness*: a
generator with exactly x^t that no other item hits. The search takes the open generator that the
fewest items could hit, and tries each of those (Murakami and Uno, 2014). A generator is held as the
bits of its items. So one AND over an item's witnesses gives all the items that would leave it none,
and one AND over the open generators gives all those that would finish.

Take (x*y, y*z), as 110 and 011. Their AND is 010, so {y} is a transversal. The other way to hit
x*y is x, whose witness 110 then bars y. That leaves 011 open, and z finishes {x, z}.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from algrel.diagram.core import Array, Vector
from algrel.diagram.lists.generators import ranked
from algrel.diagram.sets.packing import Packing
from algrel.limits import progress
from algrel.tuning import Transversals

_ONE = np.uint64(1)


class _Batch(NamedTuple):
    """Sets of the same size. Masks have a row for each word of bits."""

    keys: Array  # keys[set]: its dual generator so far
    usable: Array  # usable[word, set]: the items that it may still take
    lengths: Array  # lengths[j, set]: the witnesses of its item j, and last its open generators
    masks: Array  # masks[word, generator]: those generators, in the order of `lengths`
    weight: float = 1  # the sets that each stands for, in a sample


class _Branches(NamedTuple):
    batch: _Batch
    starts: Array  # of the runs of its masks
    sets: Array
    items: Array
    usable: Array

    def only(self, rows: slice | Array) -> "_Branches":
        return self._replace(
            sets=self.sets[rows], items=self.items[rows], usable=self.usable[:, rows]
        )


class Estimate(NamedTuple):
    generators: float  # of the dual
    work: float  # words of masks


class Search:
    """The generators need not be minimal, but `is_searchable` must hold of them."""

    def __init__(self, generators: Array, corner: Sequence[int]) -> None:
        ranks, thresholds = ranked(generators)
        firsts = _firsts(thresholds)
        words = -(-(firsts[-1] + len(thresholds[-1]) - 1) // 64)
        self.packing = Packing(len(corner), max(corner))
        self._powers = np.zeros((64 * words, self.packing.words), np.uint64)
        self._item = _packed(np.eye(64 * words, dtype=bool))
        self._from_item = _packed(~np.tri(64 * words, k=-1, dtype=bool))
        self._masks = np.zeros((words, len(generators)), np.uint64)
        self._continued = np.zeros((words, 1), np.uint64)  # the items with a higher one beside them
        for variable, (first, own) in enumerate(zip(firsts, thresholds)):
            word, shift = divmod(first, 64)
            for i, threshold in enumerate(own[1:], first):
                self._powers[i] = self.packing.power(variable, corner[variable] + 1 - threshold)
            if len(own) > 1:
                self._masks[word] |= ((_ONE << ranks[variable].astype(np.uint64)) - _ONE) << shift
                self._continued[word] |= ((1 << len(own) - 2) - 1) << shift

    def packed(self) -> Iterator[Array]:
        """The dual's generators, packed, some at a time."""
        waiting: list[_Batch | _Branches] = [self._first()]
        count = 0
        while waiting:
            progress("listing the dual", count)
            top = waiting.pop()
            batch = top if isinstance(top, _Batch) else self._taken(top)
            finished, branches = self._branched(batch)
            count += len(finished)
            yield finished
            step = max(Transversals.BATCH * len(batch.keys) // batch.masks.size, 1)
            waiting += [
                branches.only(slice(i, i + step)) for i in range(0, len(branches.sets), step)
            ]

    def estimate(self) -> Estimate:
        """From a sample of the sets of each size."""
        batch, count, work = self._first(), 0.0, 0.0
        draw = np.random.default_rng(0)
        while True:
            finished, branches = self._branched(batch)
            count += batch.weight * len(finished)
            work += batch.weight * int(batch.lengths.sum(axis=0)[branches.sets].sum())
            if not (total := len(branches.sets)):
                return Estimate(count, work * len(self._masks))
            sample = draw.permutation(total)[: Transversals.SAMPLE]
            weight = batch.weight * total / len(sample)
            batch = self._taken(branches.only(sample))._replace(weight=weight)

    def _first(self) -> _Batch:
        usable = np.bitwise_or.reduce(self._masks, axis=1, keepdims=True)
        return _Batch(self.packing.zero(), usable, np.array([[self._masks.shape[1]]]), self._masks)

    def _highest(self, masks: Array) -> Array:
        """Of each variable's items, the one of which the generator could be a witness."""
        return masks & ~(masks >> _ONE & self._continued) if self._continued.any() else masks

    def _branched(self, batch: _Batch) -> tuple[Array, _Branches]:
        """The transversals that one more item makes, and the other items to try."""
        lengths, masks = batch.lengths, batch.masks
        starts = (lengths.cumsum() - lengths.ravel()).reshape(lengths.shape)
        common = np.bitwise_and.reduceat(masks, starts.ravel(), axis=1).reshape(-1, *lengths.shape)
        open_, firsts = masks[:, starts[-1, 0] :], starts[-1] - starts[-1, 0]
        usable = batch.usable & ~np.bitwise_or.reduce(common[:, :-1], axis=1)
        usable &= np.bitwise_or.reduceat(self._highest(open_), firsts, axis=1)
        sets, items = _each_bit(usable & common[:, -1])
        finished = batch.keys.take(sets, axis=0) + self._powers.take(items, axis=0)
        usable &= ~common[:, -1]
        ways = open_ & usable.repeat(lengths[-1], axis=1)
        scores = np.bitwise_count(ways).sum(axis=0, dtype=np.int64) << 32 | np.arange(ways.shape[1])
        tried = ways.take(np.minimum.reduceat(scores, firsts) & 0xFFFFFFFF, axis=1)
        sets, items = _each_bit(tried)
        # So that no set is found twice, a branch may not take the items of the branches after it.
        later = tried.take(sets, axis=1) & self._from_item.take(items, axis=1)
        return finished, _Branches(batch, starts, sets, items, usable.take(sets, axis=1) & ~later)

    def _taken(self, branches: _Branches) -> _Batch:
        batch, starts, sets, items, usable = branches
        lengths = batch.lengths.take(sets, axis=1)
        firsts = lengths.cumsum() - lengths.ravel()
        places = (starts.take(sets, axis=1).ravel() - firsts).repeat(lengths.ravel())
        places += np.arange(len(places))
        masks, count = batch.masks.take(places, axis=1), len(sets)
        bits = np.tile(self._item.take(items, axis=1), len(lengths)).repeat(lengths.ravel(), axis=1)
        border = firsts[-count]  # where the open generators begin
        witnesses = (
            _any_bit(self._highest(masks[:, border:]) & bits[:, border:]).nonzero()[0] + border
        )
        missed = (~_any_bit(np.bitwise_and(masks, bits, out=bits))).nonzero()[0]
        left = np.diff(missed.searchsorted(firsts), append=len(missed)).reshape(lengths.shape)
        own = np.diff(witnesses.searchsorted(firsts[-count:]), append=len(witnesses))
        old = missed.searchsorted(border)
        return _Batch(
            batch.keys.take(sets, axis=0) + self._powers.take(items, axis=0),
            usable,
            np.vstack([left[:-1], own, left[-1]]),
            masks.take(np.concatenate([missed[:old], witnesses, missed[old:]]), axis=1),
        )


def _any_bit(masks: Array) -> Array:
    return np.asarray(reduce(or_, masks) != 0)


def _firsts(thresholds: Sequence[Vector]) -> list[int]:
    """The bit of each variable's first item. Its items lie in one word."""
    found, first = [], 0
    for own in thresholds:
        if first % 64 + len(own) - 1 > 64:
            first += -first % 64
        found.append(first)
        first += len(own) - 1
    return found


def is_searchable(generators: Array) -> bool:
    """Whether none is 1, and their items fit a few words."""
    if not generators.size or not generators.any(axis=1).all():
        return False
    counts = [len(own) - 1 for own in ranked(generators)[1]]
    return max(counts) < 64 and sum(counts) <= Transversals.MOST_ITEMS


def _each_bit(masks: Array) -> tuple[Array, Array]:
    """For each bit that is set, its column and its number."""
    octets = np.ascontiguousarray(masks.T, "<u8").view(np.uint8)
    places = np.unpackbits(octets, bitorder="little").view(bool).nonzero()[0]
    return np.divmod(places, 64 * len(masks))


def _packed(rows: Array) -> Array:
    """Each row of truth values as a column of words."""
    return np.ascontiguousarray(np.packbits(rows, axis=1, bitorder="little").view("<u8").T)
