"""A long list of binary paths or cuts, which takes room only for the members of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.brackets import Trial
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.gates.build import from_circuit
from algrel.diagram.gates.trials import CircuitTrial
from algrel.diagram.lists.generator_trials import generator_trial
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.lists.sparse import as_circuit, minimal_among
from algrel.diagram.sets.small_sets import Search, SmallSets, of_circuit
from algrel.systems.descriptions import Document, StatedGates, Writing, written_name
from algrel.systems.model import Amount, Model, gates_of_sets

_MOST_CELLS = 130_000_000  # of a matrix of the sets; past that they are solved as gates


@dataclass(frozen=True)
class SparseListed(Model):
    sets: tuple[Vector, ...]  # each has the rising positions of its members
    n: int

    @property
    def performances(self) -> Sequence[Amount]:
        return range(2)

    def level_of(self, state: Vector) -> int:
        return int(any(all(state[i] for i in members) for members in self.sets))

    @cached_property
    def _matrix(self) -> Array | None:
        if len(self.sets) * self.n > _MOST_CELLS:
            return None
        matrix = np.zeros((len(self.sets), self.n), np.uint8)
        rows = np.repeat(np.arange(len(self.sets)), [*map(len, self.sets)])
        matrix[rows, np.fromiter(chain.from_iterable(self.sets), np.intp)] = 1
        return matrix

    @cached_property
    def _minimal(self) -> list[Vector] | None:
        return attempt(lambda: minimal_among(self.sets))

    def generators(self, level: int) -> Array | None:
        return self._matrix

    def minimal_sets(self, level: int) -> list[Vector] | None:
        return self._minimal

    def build(self, level: int) -> Diagram:
        if self._matrix is None:
            return from_circuit(*as_circuit(self.sets), self.order)
        return from_generators(self._matrix, self.order)

    def trial(self, level: int) -> Trial:
        if self._matrix is None:
            return CircuitTrial(*as_circuit(self.sets), {}, True, self.order)
        return generator_trial(self._matrix)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        sets = [x for x in self.sets if not search.inside or len(x) <= search.size]
        return of_circuit(*as_circuit(sets), {}, search)

    def document(self, writing: Writing[Model]) -> Document:
        names = [*map(written_name, writing.components.names)]
        side = "cuts" if writing.components.failure else "paths"
        return {side: [[names[i] for i in members] for members in self.sets]}

    def gates(self, level: int) -> StatedGates[Model]:
        return gates_of_sets(self.sets)
