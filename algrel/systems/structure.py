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
        """The components' names, in the order of every vector. By default they are x1, x2, ...

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series("pump", "valve").components
        ('pump', 'valve')
        """
        return self._raw.components.names

    @property
    def max_states(self) -> Vector:
        """The top state of each component.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.PathSystem([(2, 0, 1)]).max_states
        (2, 1, 1)
        """
        return self._raw.components.tops

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The levels 1, ..., M that the system can be asked about.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(2, max_state=3).levels
        (1, 2, 3)
        """
        return tuple(self._raw.levels)

    @property
    def performances(self) -> tuple[Amount, ...]:
        """The physical amount that each level 0, ..., M stands for, or else the level itself.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.three_pipes().performances
        (0, 1500, 1800, 2000, 3500)
        """
        return tuple(self._raw.model.performances)

    def level_for(self, demand: Real) -> int:
        """Find the level at which the system meets a demand.

        Parameters
        ----------
        demand
            A physical amount, in the unit of `performances`.

        Returns
        -------
        The lowest level whose performance is `demand` or more. A demand that is always met, or
        never, is refused.

        Examples
        --------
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
        """Evaluate the structure function, which gives the system's level in a state.

        Parameters
        ----------
        state
            The state of each component, as a vector or as a mapping by name.

        Returns
        -------
        The level, from 0 to M.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(3, max_state=2).structure((2, 1, 2))
        1
        """
        return self._raw.model.level_of(self._raw.state(state))

    def ideal(self, level: int | None = None) -> MonomialIdeal:
        """Find the monomial ideal of the states in which the system is at a level or above.

        Its generators are the minimal paths of a path system, or the minimal cuts of a cut system.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A `MonomialIdeal`. Its variables are the components' names if those are all identifiers, and
        otherwise x1, x2, ...

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).ideal()
        MonomialIdeal('a*b, a*c')

        References
        ----------
        Giglio and Wynn (2004), *Monomial ideals and the Scarf complex for coherent systems in
        reliability theory*.
        """
        return self._ideal(self._raw.own_side, level)

    def dual_ideal(self, level: int | None = None) -> MonomialIdeal:
        """Find the ideal of the other side: a path system's cuts, or a cut system's paths.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The Alexander dual of `ideal(level)`, with the components' top states as its corner.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).dual_ideal()
        MonomialIdeal('a, b*c')

        References
        ----------
        Bigatti, Pascual-Ortigosa and Sáenz-de-Cabezón (2021), *A C++ class for multi-state
        algebraic reliability computations*, arXiv:2109.08458.
        """
        return self._ideal(OTHER_SIDE[self._raw.own_side], level)

    def _ideal(self, side: str, level: int | None) -> MonomialIdeal:
        raw = self._raw.ideal(side, level)
        return kept(self, raw, lambda: ideal_of(raw))

    def minimal_paths(self, level: int | None = None) -> tuple[Vector, ...]:
        """List the minimal paths, which are the worst states in which the system still works.

        In a path system they are the least states that reach the level. In a cut system they are
        the greatest states of failure that stay below it.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A tuple of state vectors, in descending lexicographic order. `path_sets` gives names
        instead.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.k_out_of_n(2, 3).minimal_paths()
        ((1, 1, 0), (1, 0, 1), (0, 1, 1))

        References
        ----------
        Boedigheimer and Kapur (1994), *Customer-driven reliability models for multistate coherent
        systems*.
        """
        return as_tuples(self._raw.vectors("paths", level))

    def minimal_cuts(self, level: int | None = None) -> tuple[Vector, ...]:
        """List the minimal cuts, which are the best states in which the system has failed.

        In a path system they are the greatest states that stay below the level. In a cut system
        they are the least states of failure that reach it.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A tuple of state vectors, in descending lexicographic order. `cut_sets` gives names instead.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(3, max_state=2).minimal_cuts(1)
        ((2, 2, 0), (2, 0, 2), (0, 2, 2))

        References
        ----------
        Boedigheimer and Kapur (1994), *Customer-driven reliability models for multistate coherent
        systems*.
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
        """List the minimal cuts by name, with the smallest or the likeliest first.

        The cuts that you do not ask for are never listed.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.
        max_size
            Keep the cuts with at most so many components. This needs no diagram, so it works on a
            system that is too large to solve.
        p
            The components' probabilities. With them, the likeliest cuts come first.
        cutoff
            Keep the cuts with at least this probability, and put the likeliest first. Pass 0 to
            rank all the cuts by the probabilities that the system carries.
        limit
            Keep only the first so many.

        Returns
        -------
        A tuple of cuts. In a binary system each is a frozenset of names. Otherwise it maps the
        components that matter to their states, as in `minimal_cuts`.

        Examples
        --------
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
        """List the minimal paths by name, with the smallest or the likeliest first.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.
        max_size, p, cutoff, limit
            These choose and rank the paths, as they do the cuts in `cut_sets`.

        Returns
        -------
        A tuple of paths, each a frozenset of names or a mapping from names to states.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.parallel("mains", ar.series("engine", "fuel")).path_sets(max_size=1)
        (frozenset({'mains'}),)
        """
        return named_sets(self._raw, "paths", level, max_size, p, cutoff, limit)

    def cut_sizes(self, level: int | None = None) -> dict[int, int]:
        """Count the minimal cuts of each size, without listing them.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A dictionary from a number of components to the number of cuts that have so many.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.bridge().cut_sizes()
        {2: 2, 3: 2}
        """
        return MinimalSets(self._raw, "cuts", level).sizes()

    def path_sizes(self, level: int | None = None) -> dict[int, int]:
        """Count the minimal paths of each size, without listing them.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        A dictionary from a number of components to the number of paths that have so many.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.k_out_of_n(30, 60).path_sizes()
        {30: 118264581564861424}
        """
        return MinimalSets(self._raw, "paths", level).sizes()

    def count_minimal_paths(self, level: int | None = None) -> int:
        """Count the minimal paths without listing them.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        Their number.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_paths()
        668
        """
        return self._raw.count("paths", level)

    def count_minimal_cuts(self, level: int | None = None) -> int:
        """Count the minimal cuts without listing them.

        Parameters
        ----------
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        Their number.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_cuts()
        3622
        """
        return self._raw.count("cuts", level)
