"""What a page is about. On a page, the masses of a component's states run from the worst."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from algrel import text
from algrel.diagram.core import Diagram
from algrel.pictures.drawing import Figure
from algrel.probability.chains import Chain
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, as_fraction
from algrel.systems.raw import RawSystem

_MOST_FIGURES = 4  # states, whose masses fit in a component's box


class Cell(NamedTuple):
    text: str
    is_number: bool = False


class Listing(NamedTuple):
    """A table, of which the first rows are shown."""

    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    remark: str = ""  # what it is ranked by, and how much it leaves out


def figure(value: float | Fraction, digits: int = 6) -> Cell:
    shown = "inf" if value == math.inf else text.decimal(Fraction(value), digits)
    return Cell(shown, is_number=True)


@dataclass(frozen=True)
class Subject:
    system: RawSystem
    level: int

    @cached_property
    def exact(self) -> Table | None:
        """The probabilities as fractions, if every component has them as plain numbers."""
        rows = [self.system.rows.get(name) for name in self.system.names]
        numbers = [row for row in rows if row and row.kind <= Kind.FLOAT]
        return table_of(numbers, Kind.FRACTION) if len(numbers) == len(rows) else None

    @cached_property
    def floats(self) -> Table | None:
        return self.exact and table_of(self.exact.rows, Kind.FLOAT)

    @cached_property
    def masses(self) -> list[list[Fraction] | None]:
        """Of each component that has plain numbers."""
        rows = map(self.system.rows.get, self.system.names)
        order = -1 if self.system.failure else 1
        return [
            [*map(as_fraction, row.masses[::order])] if row and row.kind <= Kind.FLOAT else None
            for row in rows
        ]

    @property
    def figures(self) -> list[Figure]:
        return [_figure(masses, self.system.failure) for masses in self.masses]

    @property
    def is_repaired(self) -> bool:
        return any(isinstance(law, Chain) for law in self.system.laws.values())

    @property
    def working(self) -> Diagram:
        """The diagram of working, in states that rise from the worst."""
        return self.system.ideal("paths", self.level).diagram

    def own_state(self, place: int, state: int) -> int:
        """As the user numbers it."""
        return self.system.tops[place] - state if self.system.failure else state

    def name(self, place: int) -> str:
        return text.readable(self.system.names[place])


def _figure(masses: list[Fraction] | None, failure: bool) -> Figure:
    """The chance of failure, or of each of a few states. Room is kept for one that comes later."""
    if not masses or len(masses) > _MOST_FIGURES:
        return Figure("\u2007" * 4)
    shown = masses[:1] if len(masses) == 2 else masses[:: -1 if failure else 1]
    return Figure("/".join(text.decimal(mass, 3) for mass in shown))
