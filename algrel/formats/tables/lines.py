"""The rows of a table, as numbered lines of text."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from algrel.formats.tables.cells import checked, is_error

_GUARDED = re.compile(r"'+[=+@#%-]")  # an apostrophe keeps a spreadsheet from seeing a formula
_COMMENT = re.compile("[#%](?![0-9])")


class Line(NamedTuple):
    number: int
    cells: list[str]  # trimmed, and without the empty ones at the end
    is_comment: bool = False

    def text(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def cell(self, column: int) -> str:
        """The value in a column that is to be read."""
        return checked(self.text(column))

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def tidy(name: str) -> str:
    """Names that look the same are the same."""
    return unicodedata.normalize("NFC", name.strip().strip("\u200b\ufeff"))


def _tidied(cell: str) -> str:
    text = cell.strip() if cell.isascii() else tidy(cell)
    text = text[1:] if text[:1] == "'" and _GUARDED.match(text) else text
    # A long table repeats a few names, which are then kept once.
    is_name = type(cell) is str and text[:1].isalpha()
    return sys.intern(text) if is_name else type(cell)(text)


def lines_of(rows: Iterable[tuple[int, list[str]]]) -> list[Line]:
    """The rows that are not empty."""
    lines = []
    for number, row in rows:
        cells = [*map(_tidied, row)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells, is_comment(tidy(row[0]))))
    return lines


def is_comment(start: str) -> bool:
    """Whether a row with this first cell is a comment."""
    return bool(_COMMENT.match(start)) and (not is_error(start) or "##" in start)
