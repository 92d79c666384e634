"""The sheets of an xlsx workbook, as a person who opens it sees them."""

import io
import re
import zipfile
from typing import Any, NamedTuple

from algrel.errors import InputError, LimitError
from algrel.formats.tables.cells import Numeric, Uncalculated
from algrel.formats.tables.lines import Line, lines_of
from algrel.limits import check
from algrel.notes import silenced
from algrel.text import printable


class Tab(NamedTuple):
    lines: list[Line]
    title: str
    is_visible: bool
    hidden_rows: tuple[str, ...]


def read_workbook(data: bytes) -> list[Tab]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(member.file_size for member in archive.infolist())
        check("file_bytes", unpacked, "the unpacked size of the workbook", "Save one sheet as CSV.")
        with silenced("openpyxl"):  # about styles and extensions, which hold no data
            return _tabs(data, archive)
    except Exception as error:  # openpyxl lets the errors of zip, XML and its own checks through
        if isinstance(error, LimitError):
            raise
        raise InputError(
            f"is not a readable xlsx workbook ({printable(str(error)[:200])})"
        ) from None


def _tabs(data: bytes, archive: zipfile.ZipFile) -> list[Tab]:
    from openpyxl import load_workbook  # with defusedxml installed, it expands no entities
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    parts = {sheet.name: part.target for sheet, part in reader.parser.find_sheets()}
    settings = archive.read(reader.parser.workbook_part_name)
    tabs = []
    for sheet in reader.wb.worksheets:
        xml, rows = archive.read(parts[sheet.title]), _cells(sheet)
        texts = [[_cell_text(cell) for cell in row] for row in rows]
        if re.search(rb"<(\w+:)?f[ >/]", xml):
            formulas = _cells(load_workbook(io.BytesIO(data), read_only=True)[sheet.title])
            for i, j in _uncalculated(rows, formulas, settings):
                written = formulas[i][j].value
                texts[i][j] = Uncalculated(getattr(written, "text", written))
        tags = (tag.decode() for tag in re.findall(rb'<row [^>]*hidden="(?:1|true)"[^>]*>', xml))
        hidden = tuple(number for tag in tags for number in re.findall(r' r="([0-9]+)"', tag))
        lines = lines_of(enumerate(texts, 1))
        tabs.append(Tab(lines, sheet.title, sheet.sheet_state == "visible", hidden))
    return tabs


def _cells(sheet: Any) -> list[Any]:
    sheet.reset_dimensions()
    rows, cells = [], 0
    for row in sheet.iter_rows():
        cells += len(row) + 1
        check("file_bytes", 10 * cells, "room for the sheet's cells", "Delete the empty ones.")
        rows.append(row)
    return rows


def _uncalculated(values: list[Any], formulas: list[Any], settings: bytes) -> list[tuple[int, int]]:
    """The places of the formulas without a result.

    Some programs store 0 for every result, and ask for a calculation when the workbook is opened.
    """
    places = [
        (i, j) for i, row in enumerate(formulas) for j, x in enumerate(row) if x.data_type == "f"
    ]
    pending = re.search(rb'fullCalcOnLoad="(1|true)"', settings)
    if pending and not any(values[i][j].value for i, j in places):
        return places
    # An empty result that is marked as text was calculated.
    return [
        (i, j) for i, j in places if (values[i][j].value, values[i][j].data_type) == (None, "n")
    ]


def _cell_text(cell: Any) -> str:
    value = cell.value
    # A cell that shows 99% holds 0.99; a quoted or escaped % is only a suffix, and scales nothing.
    if isinstance(value, int | float) and "%" in cell.number_format:
        scaled = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
        return f"{value * (100 if scaled else 1):.15g}%"
    if isinstance(value, float):
        return Numeric(f"{value:.15g}")  # all that a spreadsheet shows, and all that was typed
    return "" if value is None else str(value)
