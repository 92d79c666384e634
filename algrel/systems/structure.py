"""The part of a system that needs no probabilities: components, levels, ideals, paths and cuts."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable
from functools import cached_property

from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.ideal import MonomialIdeal, ideal_of
from algrel.algebra.vectors import as_tuples
from algrel.aliases import Probabilities, Real, State
from algrel.diagram.core import Vector
from algrel.errors import InputError
from algrel.systems.model import Amount, read_amount
from algrel.systems.named_sets import MinimalSets, NamedSet, named_sets
from algrel.systems.probabilities import OTHER_SIDE
from algrel.systems.raw import RawSystem
from algrel.text import show


class Structure(Frozen):
    _raw: RawSystem

    @property
    def components(self) -> tuple[Hashable, ...]:
        """The names of the components, in the order of every vector. Unnamed, they are x1, x2, ...

        >>> import algrel as ar
        >>> ar.series("pump", "valve").components
        ('pump', 'valve')
        """
        return self._raw.components.names

    @property
    def max_states(self) -> Vector:
        """The top state of each component.

        >>> import algrel as ar
        >>> ar.PathSystem([(2, 0, 1)]).max_states
        (2, 1, 1)
        """
        return self._raw.components.tops

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The levels 1, ..., M.

        >>> import algrel as ar
        >>> ar.series(2, max_state=3).levels
        (1, 2, 3)
        """
        return tuple(self._raw.levels)

    @property
    def performances(self) -> tuple[Amount, ...]:
        """The physical amount that each level 0, ..., M stands for; without one, the level.

        >>> import algrel as ar
        >>> ar.examples.three_pipes().performances
        (0, 1500, 1800, 2000, 3500)
        """
        return tuple(self._raw.model.performances)

    def level_for(self, demand: Real) -> int:
        """The lowest level whose performance is `demand` or more.

        >>> import algrel as ar
        >>> ar.examples.three_pipes().level_for(1900)
        3
        """
        scale = self._raw.model.performances
        level = bisect_left(scale, read_amount(demand, "the demand"))
        if not 0 < level < len(scale):
            raise InputError(
                f"the demand {show(demand)} is {'never' if level else 'always'} met: the "
                f"performance runs from {show(scale[0])} to {show(scale[-1])}"
            )
        return level

    def structure(self, state: State) -> int:
        """The level of the system at a state: a vector, or a mapping by name.

        >>> import algrel as ar
        >>> ar.series(3, max_state=2).structure((2, 1, 2))
        1
        """
        return self._raw.model.level_of(self._raw.state(state))

    def ideal(self, level: int | None = None) -> MonomialIdeal:
        """The ideal of the states at `level` or above: the paths of a path system, the cuts of a
        cut system. Its variables are the components' names if those are all identifiers.

        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).ideal()
        MonomialIdeal('a*b, a*c')
        """
        return self._ideal(self._raw.own_side, level)

    def dual_ideal(self, level: int | None = None) -> MonomialIdeal:
        """The Alexander dual of `ideal(level)`, with the top states as its corner.

        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).dual_ideal()
        MonomialIdeal('a, b*c')
        """
        return self._ideal(OTHER_SIDE[self._raw.own_side], level)

    def _ideal(self, side: str, level: int | None) -> MonomialIdeal:
        raw = self._raw.ideal(side, level)
        return kept(self, raw, lambda: ideal_of(raw))

    def minimal_paths(self, level: int | None = None) -> tuple[Vector, ...]:
        """In a path system, the least states that reach the level. In a cut system, the greatest
        states of failure that stay below it. In descending lexicographic order.

        >>> import algrel as ar
        >>> ar.k_out_of_n(2, 3).minimal_paths()
        ((1, 1, 0), (1, 0, 1), (0, 1, 1))
        """
        return as_tuples(self._raw.vectors("paths", level))

    def minimal_cuts(self, level: int | None = None) -> tuple[Vector, ...]:
        """In a path system, the greatest states that stay below the level. In a cut system, the
        least states of failure that reach it. In descending lexicographic order.

        >>> import algrel as ar
        >>> ar.series(3, max_state=2).minimal_cuts(1)
        ((2, 2, 0), (2, 0, 2), (0, 2, 2))
        """
        return as_tuples(self._raw.vectors("cuts", level))

    def cut_sets(
        self,
        level: int | None = None,
        max_size: int | None = None,
        p: Probabilities | None = None,
        cutoff: Real | None = None,
        limit: int | None = None,
    ) -> tuple[NamedSet, ...]:
        """The minimal cuts by name: the smallest first, or with `p` or `cutoff` the likeliest.

        In a binary system each is a frozenset of names. Otherwise it maps the components that
        matter to their states, as in `minimal_cuts`.

        `max_size` keeps those with at most so many components, `cutoff` those with at least that
        probability, and `limit` the first so many. The rest are never listed. With `max_size` no
        diagram is needed, so this works on a system that is too large to solve. To rank by the
        system's own probabilities, pass a `cutoff`, which may be 0.

        >>> import algrel as ar
        >>> s = ar.or_gate("valve", ar.and_gate("pump", "spare"))
        >>> s.cut_sets(limit=1)
        (frozenset({'valve'}),)
        >>> [sorted(cut) for cut in s.cut_sets(p={"valve": 1e-4, "pump": 0.1, "spare": 0.1})]
        [['pump', 'spare'], ['valve']]
        >>> ar.series("a", "b", max_state=2).cut_sets(level=2)
        ({'a': 1}, {'b': 1})
        """
        return named_sets(self._raw, "cuts", level, max_size, p, cutoff, limit)

    def path_sets(
        self,
        level: int | None = None,
        max_size: int | None = None,
        p: Probabilities | None = None,
        cutoff: Real | None = None,
        limit: int | None = None,
    ) -> tuple[NamedSet, ...]:
        """The minimal paths by name, chosen and ranked as `cut_sets` does.

        >>> import algrel as ar
        >>> ar.parallel("mains", ar.series("engine", "fuel")).path_sets(max_size=1)
        (frozenset({'mains'}),)
        """
        return named_sets(self._raw, "paths", level, max_size, p, cutoff, limit)

    def cut_sizes(self, level: int | None = None) -> dict[int, int]:
        """{size: how many minimal cuts have so many components}. They are not listed.

        >>> import algrel as ar
        >>> ar.examples.bridge().cut_sizes()
        {2: 2, 3: 2}
        """
        return MinimalSets(self._raw, "cuts", level).sizes()

    def path_sizes(self, level: int | None = None) -> dict[int, int]:
        """{size: how many minimal paths have so many components}. They are not listed.

        >>> import algrel as ar
        >>> ar.k_out_of_n(30, 60).path_sizes()
        {30: 118264581564861424}
        """
        return MinimalSets(self._raw, "paths", level).sizes()

    def count_minimal_paths(self, level: int | None = None) -> int:
        """The number of minimal paths. They are not listed.

        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_paths()
        668
        """
        return self._raw.count("paths", level)

    def count_minimal_cuts(self, level: int | None = None) -> int:
        """The number of minimal cuts. They are not listed.

        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_cuts()
        3622
        """
        return self._raw.count("cuts", level)
