"""CSV, TSV and xlsx files as numbered rows of text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from algrel.errors import InputError, LimitError
from algrel.formats.files import read_bytes, read_text
from algrel.formats.tables.headings import read_heading
from algrel.limits import check
from algrel.text import printable, show, suggestion

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


class Line(NamedTuple):
    number: int
    cells: list[str]  # trimmed, and without the empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return bool(re.match("#(?![0-9])", self.cells[0]))

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def tidy(name: str) -> str:
    """Names that look the same are the same."""
    return unicodedata.normalize("NFC", name.strip().strip("\u200b\ufeff"))


def _lines(rows: list[tuple[int, list[str]]]) -> list[Line]:
    lines = []
    for number, row in rows:
        # An apostrophe keeps a spreadsheet from reading what follows as a formula.
        cells = [re.sub(r"^'(?='*[=+@#-])", "", tidy(cell)) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(number, cells))
    return lines


def read_sheets(path: Path, sheet: str | None) -> dict[str, list[Line]]:
    """The sheets that are not empty; a text file is one sheet."""
    if path.suffix.lower() != ".xlsx":
        if sheet is not None:
            raise InputError(f"has no sheet {show(sheet)}: only xlsx files have sheets")
        return {"": _read_delimited(read_text(path))}
    sheets = _read_workbook(read_bytes(path))
    if sheet is None:
        return {name: lines for name, lines in sheets.items() if lines} or {"": []}
    if str(sheet) not in sheets:
        raise InputError(f"has no sheet {show(sheet)}{suggestion(sheet, sheets)}")
    return {sheet: sheets[str(sheet)]}


def _delimiter(sample: str, candidates: str) -> str:
    """The one that gives a header that is understood; or else the one that splits the rows."""
    counts = dict.fromkeys(candidates, 0)
    for delimiter in candidates:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            split = [cells for row in reader if len(cells := [c for c in row if c.strip()]) > 1]
            counts[delimiter] = len(split)
            for cells in split[:20] if delimiter != " " else ():
                if sum(read_heading(cell).role != "other" for cell in cells) > 1:
                    return delimiter
    # A title may have commas or spaces of its own, so an earlier candidate wins a near tie.
    most = max(counts.values())
    return next(d for d in candidates if counts[d] >= max(most - 3, most / 2))


def _read_delimited(text: str) -> list[Line]:
    delimiters = "\t;,| "
    if declared := re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE):
        if declared[1] in '"\n':
            raise InputError(f"line 1: {show(declared[1])} cannot separate columns")
        delimiters, text = declared[1], "\n" + text[declared.end() :]
    sample = "\n".join(text[:200_000].split("\n")[:200])
    delimiter = _delimiter(sample, delimiters)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for row in reader:
            if any(cell.count("\n") and cell.count(delimiter) > 1 for cell in row):
                raise InputError(f"line {start}: a quotation mark is not closed")
            if delimiter == " " and row[:1] == ["#"] and len(row) > 1:  # a header may be a comment
                row = ["# " + row[1], *row[2:]]
            rows.append((start, row))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}") from None
    return _lines(rows)


def _read_workbook(data: bytes) -> dict[str, list[Line]]:
    import openpyxl  # with defusedxml installed, it expands no entities

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check("file_bytes", unpacked, "the unpacked size of the workbook", "Save one sheet as CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _read_worksheet(sheet) for sheet in book.worksheets}
    except LimitError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own checks through
        raise InputError(
            f"is not a readable xlsx workbook ({printable(str(error)[:200])})"
        ) from None


def _read_worksheet(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()
    rows, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row) + 1
        check("file_bytes", 10 * cells, "room for the sheet's cells", "Delete the empty ones.")
        rows.append((number, [_cell_text(cell) for cell in row]))
    return _lines(rows)


def _cell_text(cell: Any) -> str:
    value = cell.value
    # A cell that shows 99% holds 0.99; a quoted or escaped % is only a suffix, and scales nothing.
    if isinstance(value, int | float) and "%" in cell.number_format:
        scaled = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return f"{value * (100 if scaled else 1):.15g}%"
    if isinstance(value, float):
        return f"{value:.15g}"  # all that a spreadsheet shows, and all that was typed
    return "" if value is None else str(value)
