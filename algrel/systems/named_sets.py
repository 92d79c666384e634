"""Minimal cuts and paths by the components that matter in them: chosen, ranked and counted."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property, partial
from itertools import islice, takewhile
from math import prod
from typing import TypeAlias

import numpy as np
from flint import fmpq

from algrel.algebra.vectors import whole_number
from algrel.attempts import advised, attempt, outcome
from algrel.diagram.core import Array
from algrel.diagram.sets import ranking
from algrel.diagram.sets.bounded_sets import Members
from algrel.diagram.sets.small_sets import Search, SmallSets
from algrel.errors import InputError, LimitError
from algrel.limits import at_most, check, current
from algrel.probability.tables import Rows, table_of
from algrel.probability.values import Kind, as_float
from algrel.systems.model import read_exact
from algrel.systems.raw import RawSystem
from algrel.text import show

NamedSet: TypeAlias = frozenset[Hashable] | Mapping[Hashable, int]

_FEW = 100_000  # small sets; more are better ranked in a diagram, if it fits
_CHOOSE = "Choose among them with `limit`, `cutoff` or `max_size`."
_NO_DIAGRAM = "With a `max_size`, the small ones need no diagram."


class MinimalSets:
    """Those of one side and level, up to a size. Exponents are those of the side's ideal.

    They are a list where one is at hand, or where the size allows a search without a diagram.
    Otherwise they stay in the diagram of generators.
    """

    def __init__(
        self, system: RawSystem, side: str, level: int | None, max_size: int | None = None
    ) -> None:
        self._system, self._side, self._level = system, side, system.level(level)
        self._size = None if max_size is None else whole_number(max_size, "max_size", least=0)

    @cached_property
    def _held(self) -> SmallSets | ranking.Sets:
        if (listed := self._at_hand()) is not None:
            return [x for x in listed if self._size is None or len(x) <= self._size]
        if self._size is None:
            with advised(_NO_DIAGRAM):
                return self._in_the_diagram()
        search = Search(self._side == self._system.own_side, self._system.tops, self._size)
        searched = partial(self._system.model.small_sets, self._level, search)
        with at_most(vectors=_FEW):
            few = outcome(searched)
        if not isinstance(few, LimitError):
            return few
        if (held := attempt(self._in_the_diagram)) is not None:
            return held
        if few.budget != "vectors":
            raise few
        return searched()

    def _at_hand(self) -> SmallSets | None:
        if self._side != self._system.own_side:
            return None
        if (sets := self._system.model.minimal_sets(self._level)) is not None:
            return [dict.fromkeys(members, 1) for members in sets]
        ideal = self._system.ideal(self._side, self._level)
        return None if ideal.few_rows is None else _members(ideal.matrix)

    def _in_the_diagram(self) -> ranking.Sets:
        return ranking.generators(self._system.ideal(self._side, self._level).minimal, self._size)

    @cached_property
    def count(self) -> int:
        if isinstance(self._held, list):
            return len(self._held)
        return int(ranking.total(self._held, lambda *_: 1, 1))

    def sizes(self) -> dict[int, int]:
        if isinstance(self._held, list):
            return dict(sorted(Counter(map(len, self._held)).items()))
        return ranking.sizes(self._held)

    def tails(self, p: object) -> Rows:
        """The exact chances of the exponents, from `p` or from the system's own probabilities."""
        table = self._system.table(p)
        if table.kind in (Kind.ARRAY, Kind.BALL, Kind.SYMPY):
            raise InputError("sets are ranked by numbers, and not by symbols, arrays or balls")
        table = table_of(table.rows, Kind.FRACTION)
        return (table if self._side == self._system.own_side else table.mirrored()).tails

    def total(self, tails: Rows) -> float:
        """The sum of all their probabilities."""
        floats = [[*map(as_float, row)] for row in tails]
        if isinstance(self._held, list):
            return float(sum(prod(floats[i][k] for i, k in x.items()) for x in self._held))
        return float(ranking.total(self._held, lambda i, k: floats[i][k], 1.0))

    def first(
        self, tails: Rows | None = None, cutoff: object = None, limit: object = None
    ) -> SmallSets:
        """The likeliest first if there are `tails`; otherwise, and among equals, the smallest."""
        least = fmpq(0) if cutoff is None else _read_cutoff(cutoff)
        most = self.count if limit is None else whole_number(limit, "limit", most=None)
        most = min(most, self.count)
        check("vectors", 0 if least else most, f"minimal {self._side} to list", _CHOOSE)
        held = self._held
        if isinstance(held, ranking.Sets) and most == self.count and not least:
            held = ranking.listed(held)
        if isinstance(held, list):
            found = sorted(held, key=ranking.place)
            if tails is None:
                return found[:most]
            pairs = sorted(((chance_of(x, tails), x) for x in found), key=lambda pair: -pair[0])
            return [members for chance, members in pairs[:most] if chance >= least]
        ranked = ranking.best_first(held, lambda i, k: tails[i][k] if tails else fmpq(1))
        if tails and not least:
            ranked = _impossible_last(ranked, held, tails)
        likely = takewhile(lambda pair: pair[0] >= least, ranked)
        found = [members for _, members in islice(likely, min(most, current().vectors + 1))]
        check("vectors", len(found), f"minimal {self._side} to list", _CHOOSE)
        return found

    def states(self, members: Members) -> Members:
        """The system's own states of the components that matter, in their order."""
        own, tops = self._side == self._system.own_side, self._system.tops
        return {i: k if own else tops[i] - k for i, k in sorted(members.items())}


def _impossible_last(
    ranked: Iterator[tuple[fmpq, Members]], sets: ranking.Sets, tails: Rows
) -> Iterator[tuple[fmpq, Members]]:
    """A factor of 0 makes all that follow it tie, which a node's best path cannot know."""
    yield from takewhile(lambda pair: pair[0], ranked)
    in_order = (members for _, members in ranking.best_first(sets, lambda *_: fmpq(1)))
    yield from ((fmpq(0), members) for members in in_order if not chance_of(members, tails))


def chance_of(members: Members, tails: Rows) -> fmpq:
    return prod((tails[i][k] for i, k in members.items()), start=fmpq(1))


def _members(matrix: Array) -> SmallSets:
    found: SmallSets = [{} for _ in matrix]
    rows, columns = np.nonzero(matrix)
    for row, i, k in zip(rows.tolist(), columns.tolist(), matrix[rows, columns].tolist()):
        found[row][i] = k
    return found


def _read_cutoff(cutoff: object) -> fmpq:
    amount = read_exact(cutoff, "the cutoff")
    if not 0 <= amount <= 1:
        raise InputError(f"the cutoff {show(cutoff)} is outside [0, 1]")
    return amount


def named_sets(
    system: RawSystem,
    side: str,
    level: int | None,
    max_size: int | None,
    p: object,
    cutoff: object,
    limit: int | None,
) -> tuple[NamedSet, ...]:
    sets, names = MinimalSets(system, side, level, max_size), system.names
    tails = None if p is None and cutoff is None else sets.tails(p)
    found = sets.first(tails, cutoff, limit)
    if set(system.tops) <= {1}:
        return tuple(frozenset(names[i] for i in members) for members in found)
    return tuple({names[i]: k for i, k in sets.states(members).items()} for members in found)
