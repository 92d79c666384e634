"""Partial designs, in batches. Exact masses are made only where floats are too close."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from algrel.diagram.choices.dominance import exact_ranks, ranks, undominated
from algrel.diagram.choices.stages import Course, Stage
from algrel.diagram.choices.task import in_floats
from algrel.diagram.core import Array
from algrel.diagram.merge import ascending
from algrel.limits import progress
from algrel.tuning import Designs

TINY = 1e-290  # what underflow can have cost a float, many times over

_EXACT_BYTES = 200_000_000  # of the exact masses that are remembered
_INTEGER_BYTES = 40  # of a Python integer and its pointer, beside its digits
_CLEAR_OF_UNDERFLOW = 1e-270


class Known(NamedTuple):
    """The exact masses of some designs of a batch."""

    designs: Array  # in rising order
    masses: Array

    def of(self, designs: Array) -> Array:
        return self.masses.take(self.designs.searchsorted(designs), axis=0)

    def beside(self, other: "Known | None") -> "Known":
        if other is None:
            return self
        order = (designs := np.append(self.designs, other.designs)).argsort()
        return Known(designs[order], np.concatenate([self.masses, other.masses])[order])


@dataclass(eq=False)
class Trail:
    """How each design of a batch came about: by an option, from one in the batch before."""

    before: "Trail | None"
    stage: Stage | None
    origins: Array
    options: Array
    scale: int  # the denominator of the exact masses
    known: Known | None = None

    def followed(self, stage: Stage, origins: Array, options: Array) -> "Trail":
        return Trail(self, stage, origins, options, self.scale * stage.denominator)

    def lineage(self) -> list["Trail"]:
        """This and those before it, back to the start."""
        found = [self]
        while (before := found[-1].before) is not None:
            found.append(before)
        return found

    def picks(self, designs: Array) -> dict[int, Array]:
        """For each variable so far, the place in its menu of each design's option."""
        found: dict[int, Array] = {}
        for trail in self.lineage():
            if trail.stage:
                found.update(
                    zip(trail.stage.variables, trail.stage.picks[trail.options[designs]].T)
                )
                designs = trail.origins[designs]
        return found

    @property
    def bytes_each(self) -> int:
        return (self.stage.width if self.stage else 1) * (
            _INTEGER_BYTES + self.scale.bit_length() // 7
        )

    def can_afford(self, count: int) -> bool:
        return count <= max(_EXACT_BYTES // self.bytes_each, 2)

    def exact(self, designs: Array) -> Array:
        """Their masses, times `scale`."""
        wanted, trail, needed = [], self, designs
        while trail.before and len(unknown := trail._unknown(needed)):
            wanted.append((trail, unknown))
            trail, needed = trail.before, trail.origins[unknown]
        remembering = deque(x for x in trail.lineage()[-2::-1] if x.known)
        held = sum(x._bytes for x in remembering)
        for trail, unknown in reversed(wanted):
            assert trail.before and trail.before.known and trail.stage
            progress("settling close designs", len(unknown))
            parents, origins = np.unique(trail.origins[unknown], return_inverse=True)
            after = trail.stage.after(
                trail.before.known.of(parents), origins, trail.options[unknown]
            )
            trail.known = Known(unknown, after).beside(trail.known)
            held += trail._bytes
            while held > _EXACT_BYTES and remembering:
                held -= remembering[0]._bytes
                remembering.popleft().known = None
            remembering.append(trail)
        assert self.known
        return self.known.of(designs)

    def _unknown(self, designs: Array) -> Array:
        found = ascending(designs)
        return found[~np.isin(found, self.known.designs)] if self.known else found

    @property
    def _bytes(self) -> int:
        return len(self.known.designs) * self.bytes_each if self.known else 0


class Batch(NamedTuple):
    """Designs that have passed the same stages."""

    depth: int
    masses: Array  # masses[design, node]
    left: Array  # left[design, resource]: what may still be spent, above the least
    bounds: Array  # no way to finish the design has a lower score
    trail: Trail

    @property
    def size(self) -> int:
        return len(self.bounds)

    def only(self, rows: Array) -> "Batch":
        old = self.trail
        trail = Trail(old.before, old.stage, old.origins[rows], old.options[rows], old.scale)
        if old.known:
            kept = np.flatnonzero(np.isin(rows, old.known.designs))
            trail.known = Known(kept, old.known.of(rows[kept]))
        masses, left = self.masses.take(rows, axis=0), self.left.take(rows, axis=0)
        return Batch(self.depth, masses, left, self.bounds[rows], trail)


def first_batch(course: Course, room: Array) -> Batch:
    first = np.zeros(1, np.int32)
    trail = Trail(None, None, first, first, sum(course.start), Known(first, course.start[None]))
    return Batch(0, in_floats(course.start)[None], room[None], np.full(1, -np.inf), trail)


def extended(batch: Batch, stage: Stage, rows: slice) -> Batch:
    """Some of the designs, each with every option that it can pay for."""
    left = batch.left[rows]
    can_pay = np.ones((len(left), len(stage.costs)), bool)
    for own, costs in zip(left.T, stage.costs.T):
        can_pay &= costs <= own[:, None]
    origins, options = (x.astype(np.int32) for x in can_pay.nonzero())
    masses = stage.after(batch.masses[rows], origins, options)
    left = left.take(origins, axis=0) - stage.costs.take(options, axis=0)
    origins += rows.start
    trail = batch.trail.followed(stage, origins, options)
    return Batch(batch.depth + 1, masses, left, batch.bounds.take(origins), trail)


def joined(batches: Sequence[Batch]) -> Batch:
    """Those that came from one batch."""
    if len(batches) == 1:
        return batches[0]
    parts = [(x.masses, x.left, x.bounds, x.trail.origins, x.trail.options) for x in batches]
    masses, left, bounds, origins, options = map(np.concatenate, zip(*parts))
    old = batches[0].trail
    trail = Trail(old.before, old.stage, origins, options, old.scale)
    return Batch(batches[0].depth, masses, left, bounds, trail)


def sifted(batch: Batch, margin: float, rivals: int | None = None) -> Batch:
    """Without designs that another one is proved to match, however they are finished."""
    assert batch.trail.stage
    if batch.size < 2:
        return batch
    if not batch.trail.stage.is_ordered:
        return batch.only(_without_twins(batch, margin))
    columns = []
    for j in range(1, batch.masses.shape[1]):
        if (column := _ranks_below(batch, j, margin)) is None:
            return batch
        columns.append(column)
    return batch.only(undominated([*columns, *-batch.left.T], rivals or Designs.RIVALS))


def _ranks_below(batch: Batch, node: int, margin: float) -> Array | None:
    """By the mass on the nodes before this one. Its odds keep their digits near 0 and near 1."""
    below, above = batch.masses[:, :node].sum(axis=1), batch.masses[:, node:].sum(axis=1)
    odds = np.log(below + _CLEAR_OF_UNDERFLOW) - np.log(above + _CLEAR_OF_UNDERFLOW)
    return exact_ranks(odds, 4 * margin + 1e-12, partial(_exact_below, batch.trail, node))


def _exact_below(trail: Trail, node: int, designs: Array) -> Array | None:
    return trail.exact(designs)[:, :node].sum(axis=1) if trail.can_afford(len(designs)) else None


def _without_twins(batch: Batch, margin: float) -> Array:
    """Twins have the same masses, as when like parts trade options. The cheaper one will do."""
    weights = 1 / np.sqrt(np.arange(2, batch.masses.shape[1] + 2) + np.pi)
    marks = np.log(batch.masses + TINY) @ weights
    order = marks.argsort()
    is_apart = np.diff(marks[order]) > (4 * margin + 1e-12) * weights.sum()
    is_alone = np.append(True, is_apart) & np.append(is_apart, True)
    if is_alone.all():
        return np.arange(batch.size)
    close, family = order[~is_alone], np.append(0, is_apart.cumsum())[~is_alone]
    by_cost = np.lexsort([*(-ranks(x) for x in batch.left[close].T[::-1]), family])
    close, family = close[by_cost], family[by_cost]
    left, places = batch.left[close], np.arange(len(close))
    is_first = np.append(True, family[1:] != family[:-1])
    is_dearer = is_first | np.append(True, (left[1:] != left[:-1]).any(axis=1))
    cheapest, same_cost = (np.maximum.accumulate(places * x) for x in (is_first, is_dearer))
    rival = np.where((left[cheapest] >= left).all(axis=1), cheapest, same_cost)
    suspects, rivals = close[rival != places], close[rival[rival != places]]
    is_kept = np.ones(batch.size, bool)
    if len(suspects) and batch.trail.can_afford(2 * len(suspects)):
        own, other = np.split(batch.trail.exact(np.append(suspects, rivals)), 2)
        is_kept[suspects] = (own != other).any(axis=1)
    return np.flatnonzero(is_kept)
