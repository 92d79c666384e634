"""The unbeaten ways to fill a place with units.

A place keeps *tallies*. Each unit adds a random amount to each, and the place gains a state for
each demand that a tally meets. To need k units is to count them, in a tally for each of their
states. Chances are integers, over one denominator for each unit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from algrel.diagram.choices.dominance import unbeaten, undominated
from algrel.diagram.choices.stages import Moves
from algrel.diagram.core import Array, Vector
from algrel.limits import check, progress
from algrel.tuning import Designs

_WHAT = "room for the ways to fill a place"
_ADVICE = "Give the redundancy a `most`, or fewer kinds of unit."


class Unit(NamedTuple):
    costs: Vector
    tallies: tuple[tuple[tuple[int, int], ...], ...]  # for each, the amounts with their chances


class Fillings(NamedTuple):
    counts: Array  # counts[filling, kind of unit]
    costs: Array  # costs[filling, resource]
    tallies: Array  # tallies[filling, tally, amount]

    def only(self, rows: Array) -> "Fillings":
        return Fillings(self.counts[rows], self.costs[rows], self.tallies[rows])


@dataclass(frozen=True)
class Filler:
    units: tuple[Unit, ...]
    denominator: int
    demands: Vector  # on each tally
    least: int  # units
    most: int | None
    mixing: bool

    @cached_property
    def _amounts(self) -> Array:
        """All that a tally can reach. More than the last demand counts as that."""
        steps = {amount for unit in self.units for tally in unit.tallies for amount, _ in tally}
        found, fresh, size = {0, self.demands[-1]}, {0}, 0
        while fresh and size != self.most:
            fresh = {x + step for x in fresh for step in steps if x + step < self.demands[-1]}
            found, fresh, size = found | fresh, fresh - found, size + 1
            check("states", 100 * len(found), _WHAT, _ADVICE)
        return np.array(sorted(found), object)

    @cached_property
    def _additions(self) -> list[tuple[Moves, Array]]:
        """For each tally: where each amount that is added leads, and its chance in each unit."""
        found = []
        for tallies in zip(*([*map(dict, unit.tallies)] for unit in self.units)):
            steps = sorted({amount for tally in tallies for amount in tally})
            children = [self._amounts[:-1].searchsorted(self._amounts + step) for step in steps]
            chances = np.array(
                [[tally.get(step, 0) for step in steps] for tally in tallies], object
            )
            found.append((Moves(np.array(children), len(self._amounts)), chances))
        return found

    def fillings(self, allowance: Sequence[float]) -> tuple[Array, Array, Array]:
        """The counts, the costs and the masses of all within the allowance, but for beaten ones.

        The masses run from the worst state, and have one denominator.
        """
        dearest = map(max, zip(*(unit.costs for unit in self.units)))
        most = [min(x, cost * self.most) if self.most else x for x, cost in zip(allowance, dearest)]
        return _remembered(self, tuple(most))

    def _fillings(self, allowance: Sequence[float]) -> tuple[Array, Array, Array]:
        by_size = list(self._by_size(np.array(allowance, object)))
        scaled = [x.tallies * self.denominator**k for k, x in enumerate(reversed(by_size))]
        counts, costs, _ = map(np.concatenate, zip(*by_size))
        below = np.concatenate(scaled[::-1]).cumsum(axis=2)
        at_demands = below[..., self._amounts.searchsorted(self.demands) - 1]
        whole = below[:, 0, -1:]
        masses = np.diff(np.hstack([whole * 0, at_demands.reshape(len(whole), -1), whole]))
        enough = np.flatnonzero(counts.sum(axis=1) >= self.least)
        kept = enough[unbeaten(masses[enough], costs[enough])]
        return counts[kept], costs[kept], masses[kept]

    def _by_size(self, allowance: Array) -> Iterator[Fillings]:
        """Those of no unit, of one, and so on while another changes anything."""
        costs, kinds = np.array([x.costs for x in self.units], object), np.arange(len(self.units))
        tallies = np.zeros((1, len(self._additions), len(self._amounts)), object)
        tallies[..., 0] = 1
        found = Fillings(0 * kinds[None], 0 * costs[:1], tallies)
        may_add: Array = np.ones((1, len(kinds)), bool)
        work = 0
        for size in count(1):
            yield found
            origins, added = may_add.nonzero()
            spent = found.costs[origins] + costs[added]
            fits = (spent <= allowance).all(axis=1)
            if size - 1 == self.most or not fits.any():
                return
            origins, added = origins[fits], added[fits]
            words = 1 + size * self.denominator.bit_length() // 256
            check("states", work := work + len(origins) * tallies.size * words // 2, _WHAT, _ADVICE)
            progress("filling a place, with units", size)
            before = found.tallies
            after = np.empty((len(origins), *before.shape[1:]), object)
            for i, (moves, chances) in enumerate(self._additions):
                after[:, i] = moves.after(before[:, i], origins, chances[added])
            counts = found.counts[origins] + (added[:, None] == kinds)
            found = Fillings(counts, spent[fits], after)
            # Kinds are added in their order, so that no filling is made twice.
            may_add = kinds >= added[:, None] if self.mixing else kinds == added[:, None]
            if self.most is None and size > self.least:
                changes = (after != before[origins] * self.denominator).any(axis=(1, 2))
                found, may_add = found.only(changes), may_add[changes]
            if self.mixing and len(may_add) > Designs.MANY_FILLINGS:
                found = _unbeaten(found)
                may_add = np.ones(found.counts.shape, bool)


# Many places are alike, and people try one budget after another.
_remembered = lru_cache(maxsize=32)(Filler._fillings)


def _unbeaten(found: Fillings) -> Fillings:
    """However many more units are added."""
    below = found.tallies.cumsum(axis=2)[..., :-1].reshape(len(found.tallies), -1)
    return found.only(undominated([*below.T, *found.costs.T]))
