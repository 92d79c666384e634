"""The two questions about values: the chance of one level, and the distribution over all."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np

from algrel.diagram.arithmetic import Calculation
from algrel.limits import check
from algrel.probability.tables import Carrier, Table
from algrel.probability.values import Kind, Value
from algrel.systems.probabilities import level_masses
from algrel.systems.routes import Chances, Diagrams, Question, Use

T = TypeVar("T")


class _AboutValues(Question[T]):
    """Its answers are exported."""

    def __init__(self, table: Table, levels: Sequence[int]) -> None:
        self.table, self.levels, self.price = table, levels, table.price
        self.use = Use.FLOATS if table.kind == Kind.FLOAT else Use.OTHER_VALUES

    def sort(self, component: int) -> Hashable:
        return self.table.sort(component)


class Chance(_AboutValues[Value]):
    """The probability of a state inside the level's ideal, or outside it."""

    def __init__(self, table: Table, level: int, inside: bool) -> None:
        super().__init__(table, [level])
        self._level, self._inside = level, inside

    def by_diagrams(self, diagrams: Diagrams) -> Value:
        return self.table.export(self.table.probability(diagrams(self._level), self._inside))

    def by_calculation(self, calculation: Calculation) -> Value:
        return self.table.export(self.table.outcomes(calculation)[self._inside])

    def by_masses(self, masses: Carrier) -> Value:
        table = self.table
        total = np.split(table.carried(masses), [self._level])[self._inside].sum(axis=0)
        rounded = table.kind in (Kind.FLOAT, Kind.ARRAY)
        return table.export(np.minimum(total, 1) if rounded else total)

    def by_chances(self, chances: Chances) -> Value:
        return chances(self.table, self._level, self._inside)


class Distribution(_AboutValues[tuple[Value, ...]]):
    """The probability of each level 0..M, where `levels` are 1..M."""

    def by_diagrams(self, diagrams: Diagrams) -> tuple[Value, ...]:
        self._check_the_levels()
        return tuple(level_masses([*map(diagrams, self.levels)], self.table))

    def by_calculation(self, calculation: Calculation) -> tuple[Value, ...]:
        return tuple(map(self.table.export, self.table.outcomes(calculation)))

    def by_masses(self, masses: Carrier) -> tuple[Value, ...]:
        return self.table.exported(self.table.carried(masses))

    def by_chances(self, chances: Chances) -> tuple[Value, ...]:
        self._check_the_levels()

        def masses(exact: Table) -> list[Value]:
            above = [chances(exact, level, True) for level in self.levels]
            return [a - b for a, b in zip([1, *above], [*above, 0])]

        if self.table.kind in (Kind.FLOAT, Kind.ARRAY):
            return tuple(self.table.pointwise(lambda point: point.repaired([], True, masses)))
        return tuple(masses(self.table))

    def _check_the_levels(self) -> None:
        """Before thousands of them are solved one by one."""
        if len(self.levels) > 1000:
            work = len(self.levels) * sum(len(row.masses) + 499 for row in self.table.rows) // 8
            check("steps", work, "steps to solve every level", "Ask for the levels that matter.")
