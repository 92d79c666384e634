"""A file of demands: a load curve, or demands with their probabilities."""

import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note, read_text
from algrel.formats.tables.cells import number_in, probability_in
from algrel.formats.tables.lines import Line, lines_of
from algrel.formats.tables.sheets import read_sheet
from algrel.headings import read_heading, words_of
from algrel.text import show, suggestion

_DEMAND = {"demand", "demands", "load", "loads", "mw", "kw", "gw"}
_ONE_CELL = re.compile(r'\s*("[^"]*"|[-+0-9.eE]*|[^\W\d][^,;\t|]*|#.*)\s*')
_DURATIONS = {"hours", "duration", "weight", "count", "frequency", "days", "periods"}


def _is_demand(heading: str) -> bool:
    return bool(_DEMAND & set(words_of(heading)))


def _lines(path: Path, column: str | None, sheet: str | None) -> list[Line]:
    def fits(lines: list[Line]) -> bool:
        return any(x == column or _is_demand(x) for line in lines[:20] for x in line.cells)

    if path.suffix.lower() != ".xlsx" and sheet is None:
        rows = read_text(path).split("\n")
        if all(_ONE_CELL.fullmatch(row) for row in rows):
            return lines_of(enumerate(([row.strip('" \t')] for row in rows), 1))
    return read_sheet(path, sheet, fits)


def read_demand_file(
    path: Path, column: str | None = None, sheet: str | None = None
) -> list[Fraction] | dict[Fraction, Fraction]:
    with located(path):
        lines = [line for line in _lines(path, column, sheet) if not line.is_comment]
        start = next(
            (
                i
                for i, line in enumerate(lines)
                if any(number_in(x) is not None for x in line.cells)
            ),
            None,
        )
        if start is None:
            raise InputError("has no demands")
        rows = lines[start:]
        headings = lines[start - 1].cells if start else []
        width = max(len(line.cells) for line in rows)
        place = _place(headings, width, column)
        if gaps := [a.number + 1 for a, b in pairwise(rows) if b.number > a.number + 1]:
            note(path, f"line {gaps[0]} has no demand, and counts as no period")
        for i, heading in enumerate(headings if width > 1 else []):
            if i != place and _DURATIONS & set(words_of(heading)) and not _counts_the_rows(rows, i):
                raise InputError(
                    f"the column {show(heading)} may weigh the demands: give each its "
                    "probability in a column headed so, or a row for each period"
                )
        amounts = [_amount(line, place) for line in rows]
        chances = [
            i for i, x in enumerate(headings) if read_heading(x).role == "plain" and i != place
        ]
        if not chances:
            return amounts
        found: dict[Fraction, Fraction] = {}
        for line, amount in zip(rows, amounts):
            with located(f"line {line.number}"):
                percent = read_heading(headings[chances[0]]).percent
                found[amount] = found.get(amount, Fraction(0)) + probability_in(
                    line.cell(chances[0]), percent
                )
        return found


def _counts_the_rows(rows: list[Line], column: int) -> bool:
    numbers = [number_in(line.cell(column)) for line in rows]
    return numbers[0] is not None and numbers == [numbers[0] + i for i in range(len(rows))]


def _place(headings: list[str], width: int, column: str | None) -> int:
    if column is not None:
        if column in headings:
            return headings.index(column)
        if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
            return int(column) - 1
        raise InputError(f"there is no column {show(column)}{suggestion(column, headings)}")
    if width == 1:
        return 0
    fitting = [i for i, heading in enumerate(headings) if _is_demand(heading)]
    if len(fitting) != 1 or len(headings) < width:
        raise InputError(
            "cannot tell which column has the demands: head one demand, or name it with "
            "--demand-column. With decimal commas, put the numbers in quotes"
        )
    return fitting[0]


def _amount(line: Line, place: int) -> Fraction:
    with located(f"line {line.number}"):
        cell = line.cell(place)
        if (amount := number_in(cell)) is None:
            raise InputError(f"the demand {show(cell)} is not a number")
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", cell):
            raise InputError(f"the demand {show(cell)} is ambiguous: is that a thousands mark?")
        return amount
