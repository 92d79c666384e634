"""A file of demands: a load curve, or demands with their probabilities."""

import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note, read_text
from algrel.formats.tables.cells import is_error, number_in, probability_in
from algrel.formats.tables.lines import Line, lines_of
from algrel.formats.tables.sheets import chosen_sheet, read_sheets
from algrel.formats.tables.unit_headings import POWERS, is_summary, note_summaries, other_power
from algrel.headings import in_percent, words_of
from algrel.text import show, suggestion

_DEMAND = {"demand", "demands", "load", "loads"}
_CHANCE = {"probability", "probabilities", "prob", "p", "chance"}
_DURATIONS = {"hours", "duration", "weight", "count", "frequency", "days", "periods", "share"}
_ONE_CELL = re.compile(r'\s*("[^"]*"|[-+0-9.eE]*|[^\W\d][^,;\t|]*|#.*)[\s,;]*')
_NO_HEADING = re.compile(r"(?i)[-+]?([0-9].*|nan|inf(inity)?|n/?a|null|none)")


def read_demand_file(
    path: Path, column: str | None = None, sheet: str | None = None
) -> list[Fraction] | dict[Fraction, Fraction]:
    with located(path):
        headings, rows = _table(path, _lines(path, column, sheet), column)
        place = _place(headings, max(len(line.cells) for line in rows), column)
        _check_unit(path, "".join(headings[place : place + 1]))
        amounts = _amounts(rows, place)
        if negative := [line.number for line, amount in zip(rows, amounts) if amount < 0]:
            note(path, f"line {negative[0]} has a negative demand, which is always met")
        if not headings and amounts[0] == 0:
            note(path, "its first line, 0, is read as a demand and not as a heading")
        if (weights := _weights(headings, rows, place)) is None:
            return amounts
        found = dict.fromkeys(amounts, Fraction(0))
        for line, amount in zip(rows, amounts):
            with located(f"line {line.number}"):
                found[amount] += probability_in(line.cell(weights), in_percent(headings[weights]))
        return found


def _has(heading: str, words: set[str]) -> bool:
    return bool(words & set(words_of(heading)))


def _heads_demands(line: Line, column: str | None) -> bool:
    named = column is not None and not column.isdecimal() and column in line.cells
    return named or any(_has(cell, {*_DEMAND, *POWERS}) for cell in line.cells)


def _lines(path: Path, column: str | None, sheet: str | None) -> list[Line]:
    if path.suffix.lower() != ".xlsx" and sheet is None:
        rows = read_text(path).split("\n")
        if all(map(_ONE_CELL.fullmatch, rows)):
            # pandas writes a missing value as "", which is no mere empty line.
            cells = (row.strip() if row.strip() == '""' else row.strip('",; \t') for row in rows)
            return lines_of(enumerate(([cell] for cell in cells), 1))
    sheets = read_sheets(path)

    def fits(title: str) -> bool:
        cells = [title, *(x for line in sheets[title].lines[:20] for x in line.cells)]
        return column in cells or any(_has(cell, _DEMAND) for cell in cells)

    return sheets[chosen_sheet(path, sheets, sheet, fits, "--demand-sheet")].lines


def _is_worded(cell: str) -> bool:
    return (
        bool(cell)
        and not _NO_HEADING.fullmatch(cell)
        and not is_error(cell)
        and number_in(cell) is None
    )


def _table(path: Path, lines: list[Line], column: str | None) -> tuple[list[str], list[Line]]:
    """The headings, and the rows that are periods."""
    lines = [line for line in lines if not line.is_comment]
    start = next(
        (i for i, x in enumerate(lines) if not any(map(_is_worded, x.cells[-1:]))), len(lines)
    )
    start = min(
        start, next((i for i, x in enumerate(lines) if any(map(number_in, x.cells))), start)
    )
    above = [i for i, line in enumerate(lines[:start]) if _heads_demands(line, column)]
    if above:
        start = above[-1] + 1
    elif (
        lines[start + 1 :]
        and _is_worded(lines[start].cells[0])
        and not _is_worded(lines[start + 1].cells[0])
    ):
        start += 1  # its other headings are numbers, such as years
    rows = lines[start:]
    summaries = {x.number for x in rows if x.filled > 1 and is_summary(x.cells[0])}
    note_summaries(path, summaries)
    if not (periods := [line for line in rows if line.number not in summaries]):
        raise InputError("has no demands")
    if len(periods) > 2 and not periods[-1].cells[0] and all(x.cells[0] for x in periods[:-1]):
        raise InputError(f"line {periods[-1].number}: it has no label; if it is a total, delete it")
    if gaps := [
        a.number + 1 for a, b in pairwise(lines[max(start - 1, 0) :]) if b.number > a.number + 1
    ]:
        note(path, f"line {gaps[0]} has no demand, and counts as no period")
    return lines[start - 1].cells if start else [], periods


def _place(headings: list[str], width: int, column: str | None) -> int:
    if column is not None:
        if column in headings:
            return headings.index(column)
        if column.isdecimal() and len(column) < 9 and 1 <= int(column) <= width:
            return int(column) - 1
        raise InputError(f"there is no column {show(column)}{suggestion(column, headings)}")
    fitting = [i for i, x in enumerate(headings) if _has(x, _DEMAND)]
    fitting = fitting or [i for i, x in enumerate(headings) if _has(x, {*POWERS})]
    if max(width, len(headings)) == 1:
        return 0
    if len(headings) < width and fitting:
        raise InputError("its rows are longer than its header: put decimal commas in quotes")
    if len(fitting) != 1:
        raise InputError(
            "cannot tell which column has the demands: head just one demand, or name it with "
            "--demand-column"
        )
    return fitting[0]


def _check_unit(path: Path, heading: str) -> None:
    if in_percent(heading) or re.search(r"(?i)\bp\.?u\b|per[ -]unit", heading):
        raise InputError(f"{show(heading)} holds shares of a peak: multiply them by it")
    if power := other_power(heading):
        note(path, f"its demands are in {power}, and capacities must be too: nothing is converted")


def _amounts(rows: list[Line], place: int) -> list[Fraction]:
    commas = any("," in cell for line in rows for cell in line.cells[place : place + 1])
    thousands = re.compile(rf"[1-9][0-9]{{0,2}}[,{'.' if commas else ''}][0-9]{{3}}")
    amounts = []
    for line in rows:
        with located(f"line {line.number}"):
            cell = line.cell(place)
            if (amount := number_in(cell)) is None or "%" in cell:
                raise InputError(f"the demand {show(cell)} is not an amount")
            if thousands.fullmatch(cell):
                raise InputError(f"the demand {show(cell)} is ambiguous: is that a thousands mark?")
        amounts.append(amount)
    return amounts


def _weights(headings: list[str], rows: list[Line], place: int) -> int | None:
    """The column of probabilities, if there is one."""
    others = [(i, heading) for i, heading in enumerate(headings) if i != place]
    for i, heading in others:
        if _has(heading, {"exceedance", "exceeding", "cumulative"}):
            raise InputError(f"{show(heading)} is cumulative: give each demand's own probability")
        if _has(heading, _CHANCE):
            return i
    for i, heading in others:
        if _has(heading, _DURATIONS) and not _counts_the_rows(rows, i):
            raise InputError(
                f"the column {show(heading)} may weigh the demands: give each its probability in "
                "a column headed so, or a row for each period"
            )
    return None


def _counts_the_rows(rows: list[Line], column: int) -> bool:
    numbers = [number_in(line.cell(column)) for line in rows]
    return numbers[0] is not None and numbers == [numbers[0] + i for i in range(len(rows))]
