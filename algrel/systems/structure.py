"""The part of a system that needs no probabilities: components, levels, ideals, paths and cuts."""

from bisect import bisect_left
from collections.abc import Hashable, Mapping
from functools import cached_property, partial

import numpy as np

from algrel.algebra.frozen import Frozen
from algrel.algebra.ideal import MonomialIdeal, is_tiny
from algrel.algebra.variables import Variables
from algrel.algebra.vectors import as_tuples, read_vectors, whole_number
from algrel.diagram.core import Array, Vector
from algrel.errors import InputError
from algrel.probability.components import Components
from algrel.systems.model import Amount, Model, read_amount
from algrel.text import show


class Structure(Frozen):
    _model: Model
    _components: Components

    @property
    def components(self) -> tuple[Hashable, ...]:
        """The names of the components, in the order of every vector. Unnamed, they are x1, x2, ...

        >>> import algrel as ar
        >>> ar.series("pump", "valve").components
        ('pump', 'valve')
        """
        return self._components.names

    @property
    def max_states(self) -> Vector:
        """The top state of each component.

        >>> import algrel as ar
        >>> ar.PathSystem([(2, 0, 1)]).max_states
        (2, 1, 1)
        """
        return self._components.tops

    @cached_property
    def levels(self) -> tuple[int, ...]:
        """The levels 1, ..., M.

        >>> import algrel as ar
        >>> ar.series(2, max_state=3).levels
        (1, 2, 3)
        """
        return tuple(range(1, len(self._model.performances)))

    @property
    def performances(self) -> tuple[Amount, ...]:
        """The physical amount that each level 0, ..., M stands for; without one, the level.

        >>> import algrel as ar
        >>> ar.examples.three_pipes().performances
        (0, 1500, 1800, 2000, 3500)
        """
        return tuple(self._model.performances)

    def level_for(self, demand: object) -> int:
        """The lowest level whose performance is `demand` or more.

        >>> import algrel as ar
        >>> ar.examples.three_pipes().level_for(1900)
        3
        """
        scale = self._model.performances
        level = bisect_left(scale, read_amount(demand, "the demand"))
        if not 0 < level < len(scale):
            raise InputError(
                f"the demand {show(demand)} is {'never' if level else 'always'} met: the "
                f"performance runs from {show(scale[0])} to {show(scale[-1])}"
            )
        return level

    def _level(self, level: int | None) -> int:
        top = len(self.levels)
        if level is None:
            if top > 1:
                raise InputError(f"the system has levels 1 to {top}: choose one with level=")
            return 1
        level = whole_number(level, "the level", least=1, most=None)
        if level > top:
            physical = self._model.performances[-1] != top
            hint = "; for a physical demand, use level_for" if physical else ""
            raise InputError(f"there is no level {show(level)}: the top level is {top}{hint}")
        return level

    def _state(self, state: object) -> Vector:
        if isinstance(state, Mapping):
            found = self._components.by_position(state)
            self._components.complete(found, "state")
            state = [found[i] for i in range(len(found))]
        vector = as_tuples(read_vectors([state], self.components, "state"))[0]
        for name, k, top in zip(self.components, vector, self.max_states):
            if k > top:
                raise InputError(f"component {show(name)} has the state {k}, above its top {top}")
        return vector

    def structure(self, state: object) -> int:
        """The level of the system at a state: a vector, or a mapping by name.

        >>> import algrel as ar
        >>> ar.series(3, max_state=2).structure((2, 1, 2))
        1
        """
        return self._model.level_of(self._state(state))

    @cached_property
    def _variables(self) -> Variables:
        names = [name for name in self.components if isinstance(name, str) and name.isidentifier()]
        if self._components.anonymous or len(names) < len(self.components):
            return Variables.positions(len(self.components))
        return Variables(tuple(names))

    def ideal(self, level: int | None = None) -> MonomialIdeal:
        """The ideal of the states at `level` or above: the paths of a path system, the cuts of a
        cut system. Its variables are the components' names if those are all identifiers.

        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).ideal()
        MonomialIdeal('a*b, a*c')
        """
        level = self._level(level)
        if ("ideal", level) not in self._kept:
            source = partial(self._model.diagram, level)
            ideal = MonomialIdeal._of(source, self._variables, self._components)
            ideal._rows, ideal._tiny = self._model.generators(level), is_tiny(self.max_states)
            self._kept["ideal", level] = ideal
        found: MonomialIdeal = self._kept["ideal", level]
        return found

    def dual_ideal(self, level: int | None = None) -> MonomialIdeal:
        """The Alexander dual of `ideal(level)`, with the top states as its corner.

        >>> import algrel as ar
        >>> ar.series("a", ar.parallel("b", "c")).dual_ideal()
        MonomialIdeal('a, b*c')
        """
        level = self._level(level)
        if ("dual", level) not in self._kept:
            self._kept["dual", level] = self.ideal(level)._dual(self.max_states)
        found: MonomialIdeal = self._kept["dual", level]
        return found

    def _is_own(self, side: str) -> bool:
        return (side == "cuts") == self._components.failure

    def _ideal_of(self, side: str, level: int | None) -> MonomialIdeal:
        return self.ideal(level) if self._is_own(side) else self.dual_ideal(level)

    def _vectors(self, side: str, level: int | None, most: int | None = None) -> Array:
        ideal = self._ideal_of(side, level)
        rows = ideal._matrix if most is None else ideal._first(most)
        if self._is_own(side):
            return rows
        tops = np.array(self.max_states, np.min_scalar_type(max(self.max_states, default=0)))
        return np.asarray(tops - rows[::-1])

    def minimal_paths(self, level: int | None = None) -> tuple[Vector, ...]:
        """In a path system, the least states that reach the level. In a cut system, the greatest
        states of failure that stay below it. In descending lexicographic order.

        >>> import algrel as ar
        >>> ar.k_out_of_n(2, 3).minimal_paths()
        ((1, 1, 0), (1, 0, 1), (0, 1, 1))
        """
        return as_tuples(self._vectors("paths", level))

    def minimal_cuts(self, level: int | None = None) -> tuple[Vector, ...]:
        """In a path system, the greatest states that stay below the level. In a cut system, the
        least states of failure that reach it. In descending lexicographic order.

        >>> import algrel as ar
        >>> ar.series(3, max_state=2).minimal_cuts(1)
        ((2, 2, 0), (2, 0, 2), (0, 2, 2))
        """
        return as_tuples(self._vectors("cuts", level))

    def count_minimal_paths(self, level: int | None = None) -> int:
        """The number of minimal paths. They are not listed.

        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_paths()
        668
        """
        return self._ideal_of("paths", level).count_generators()

    def count_minimal_cuts(self, level: int | None = None) -> int:
        """The number of minimal cuts. They are not listed.

        >>> import algrel as ar
        >>> ar.examples.garr_2009().count_minimal_cuts()
        3622
        """
        return self._ideal_of("cuts", level).count_generators()
