"""One pass down the stages. It drops each design that is proved worse than the best so far."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from algrel.diagram.choices.grids import IMPOSSIBLE
from algrel.diagram.choices.partial import TINY, Batch, extended, first_batch, joined, sifted
from algrel.diagram.choices.relaxations import Bound
from algrel.diagram.choices.stages import Course
from algrel.diagram.core import Array, Vector
from algrel.limits import progress
from algrel.tuning import Designs

_CELLS = 50_000_000  # of all the batches that wait, which is 400 MB
_SHARE = 16  # a new batch may take this part of the cells that are free


class Found(NamedTuple):
    """A whole design. The lesser of two is the better: by its loss, and then by its costs."""

    loss: fmpq
    costs: Vector  # above the least of each resource
    picks: Vector


def designs_in(batch: Batch, rows: Array, room: Array) -> list[Found]:
    picks = [x.tolist() for _, x in sorted(batch.trail.picks(rows).items())]
    losses = [fmpq(x, batch.trail.scale) for x in batch.trail.exact(rows)[:, 0]]
    costs = map(tuple, (room - batch.left[rows]).tolist())
    return [
        Found(x, c, tuple(row[i] for row in picks)) for i, (x, c) in enumerate(zip(losses, costs))
    ]


def widest(course: Course, room: Array, free: int = _CELLS) -> int:
    """The number of designs that a batch may hold."""
    cells = max((x.width for x in course.stages), default=2) + 3 * len(room) + 3
    return max(free // (_SHARE * cells), 1)


class Descent:
    """A design's *score* is its loss less `offset`, which is 1 if that keeps more digits."""

    def __init__(self, course: Course, room: Array, bounds: Sequence[Bound], offset: int) -> None:
        self._course, self._room, self._bounds, self._offset = course, room, bounds, offset
        self._cutoff = IMPOSSIBLE / 2  # designs that are bounded above it are dropped
        self._unseen = np.inf  # the least bound of those that were dropped for lack of width
        self._last_choice = max(
            (i for i, x in enumerate(course.stages, 1) if len(x.costs) > 1), default=0
        )
        self.best: Found | None = None

    def run(self, ceiling: fmpq | None, width: int | None) -> fmpq | None:
        """Look for the best design whose loss is at most `ceiling`.

        With a `width`, only so many of the most promising go on from each stage. The result is a
        loss that none of the others is below, or None if there were none.
        """
        self._lower_to(ceiling)
        waiting = [(first_batch(self._course, self._room), 0)]
        while waiting:
            batch, done = waiting.pop()
            if batch.depth == len(self._course.stages):
                self._finish(batch)
                continue
            held = sum(x.masses.size + 3 * x.left.size for x, _ in waiting)
            held += sum(len(x.origins) for x in batch.trail.lineage())
            most = width or widest(self._course, self._room, _CELLS - held)
            after, done = self._advance(batch, done, most, is_whole=width is None)
            if done < batch.size:
                waiting.append((batch, done))
            if after.size:
                waiting.append((after, 0))
        if self._unseen > self._cutoff:
            return None
        least = self._unseen - 2 * self._course.margin * abs(self._unseen) - TINY
        return max(fmpq(*max(least, -1.0).as_integer_ratio()) + self._offset, fmpq(0))

    def _widened(self, score: float) -> float:
        return score + 4 * self._course.margin * abs(score) + TINY

    def _lower_to(self, loss: fmpq | None) -> None:
        if loss is not None:
            score = loss - self._offset
            self._cutoff = min(self._cutoff, self._widened(int(score.p) / int(score.q)))

    def _advance(self, batch: Batch, done: int, most: int, is_whole: bool) -> tuple[Batch, int]:
        """The next batch, from the designs after the first `done`; and how many are done then."""
        stage, kept = self._course.stages[batch.depth], None if is_whole else most
        cells = len(stage.costs) * (stage.width + len(self._room))
        step = max(Designs.SLICE // cells, 1)
        parts: list[Batch] = []
        count, is_full = 0, False
        while done < batch.size and not is_full:
            progress("searching designs, at place", batch.depth + 1, len(self._course.stages))
            parts.append(self._promising(extended(batch, stage, slice(done, done + step))))
            done, count = done + step, count + parts[-1].size
            if count > 2 * most and done < batch.size:
                merged = self._narrowed(joined(parts), kept)
                parts, count = [merged], merged.size
                is_full = count > most
        return self._narrowed(joined(parts), kept), done

    def _promising(self, batch: Batch) -> Batch:
        for bound in self._bounds:
            batch = batch._replace(bounds=np.maximum(batch.bounds, bound(batch)))
            batch = batch.only(np.flatnonzero(batch.bounds <= self._cutoff))
        if batch.size and batch.depth == self._last_choice:
            scores = np.max([bound(batch) for bound in self._bounds], axis=0)  # now they are exact
            batch = batch.only(np.flatnonzero(scores <= self._widened(scores.min())))
        return batch

    def _narrowed(self, batch: Batch, most: int | None) -> Batch:
        """Sifted, and with the most promising first."""
        if most is not None and batch.size > 2 * most:
            batch = self._best_of(batch, 2 * most)
        if batch.size <= min(most or batch.size, Designs.FEW_DESIGNS):
            return batch
        return self._best_of(sifted(batch, self._course.margin), most)

    def _best_of(self, batch: Batch, most: int | None) -> Batch:
        order = batch.bounds.argsort(kind="stable")
        if most is not None and batch.size > most:
            self._unseen = min(self._unseen, float(batch.bounds[order[most]]))
        return batch.only(order[:most])

    def _finish(self, batch: Batch) -> None:
        """Those that floats cannot tell from the best are compared exactly."""
        for start in range(0, batch.size, 256):
            rows = np.arange(start, min(start + 256, batch.size))
            if len(rows := rows[batch.bounds[rows] <= self._cutoff]):
                found = designs_in(batch, rows, self._room)
                self.best = min([*found, self.best] if self.best else found)
                self._lower_to(self.best.loss)
