"""The rows of a table, as numbered lines of text."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from algrel.formats.tables.cells import checked, is_error


class Line(NamedTuple):
    number: int
    cells: list[str]  # trimmed, and without the empty ones at the end
    is_comment: bool = False

    def cell(self, column: int) -> str:
        """The value in a column that is to be read."""
        return checked(self.cells[column]) if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def tidy(name: str) -> str:
    """Names that look the same are the same."""
    return unicodedata.normalize("NFC", name.strip().strip("\u200b\ufeff"))


def lines_of(rows: Iterable[tuple[int, list[str]]]) -> list[Line]:
    """The rows that are not empty."""
    lines = []
    for number, row in rows:
        # An apostrophe keeps a spreadsheet from reading what follows as a formula.
        cells = [type(cell)(re.sub(r"^'(?='*[=+@#%-])", "", tidy(cell))) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells, is_comment(tidy(row[0]))))
    return lines


def is_comment(start: str) -> bool:
    """Whether a row with this first cell is a comment."""
    return bool(re.match("[#%](?![0-9])", start)) and (not is_error(start) or "##" in start)
