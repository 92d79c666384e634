"""Where a system came from, for its report. Like its words, this plays no part in its equality."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from algrel.probability.rows import Row
from algrel.systems.model import Model

Reading = tuple[str, tuple[tuple[str, ...], ...]]  # a sentence, and the rows of any table under it


class Origin(NamedTuple):
    name: str
    model: Model  # as it was read
    rows: Mapping[Hashable, Row]
    files: tuple[tuple[str, str], ...] = ()  # the name and the SHA-256 checksum of each
    readings: tuple[Reading, ...] = ()
    notes: tuple[str, ...] = ()
    about: str = ""

    def changes(self, model: Model, rows: Mapping[Hashable, Row]) -> str:
        """A sentence, if a system is no longer the one that was read."""
        if model is not self.model and model != self.model:
            return f"The system was changed after it was read from {self.name}."
        if rows is not self.rows and rows != self.rows:
            return f"Its names or probabilities are not all those that were read from {self.name}."
        return ""
