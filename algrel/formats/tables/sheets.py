"""The one sheet of a file that is to be read. A text file has just one."""

from collections.abc import Callable
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import note, read_bytes, read_text
from algrel.formats.tables.delimited import read_delimited
from algrel.formats.tables.lines import Line
from algrel.formats.tables.workbooks import Sheet, read_workbook
from algrel.text import listing, show, suggestion

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".edgelist", ".edges", ".dat", ".adjlist")
SUFFIXES = (*TEXT_SUFFIXES, ".xlsx")


def read_sheet(path: Path, name: str | None, fits: Callable[[list[Line]], bool]) -> list[Line]:
    """The sheet of that name; or the only visible one, or the only visible one that `fits`."""
    if path.suffix.lower() != ".xlsx":
        if name is not None:
            raise InputError(f"has no sheet {show(name)}: only xlsx files have sheets")
        return read_delimited(read_text(path))
    sheets = read_workbook(read_bytes(path))
    if name is not None and str(name) not in sheets:
        raise InputError(f"has no sheet {show(name)}{suggestion(name, sheets)}")
    sheet = _visible_sheet(path, sheets, fits) if name is None else sheets[str(name)]
    if sheet.hidden_rows:
        note(path, f"rows that are hidden are read too: {listing(sheet.hidden_rows)}")
    return sheet.lines


def _visible_sheet(
    path: Path, sheets: dict[str, Sheet], fits: Callable[[list[Line]], bool]
) -> Sheet:
    filled = {name: sheet for name, sheet in sheets.items() if sheet.lines}
    visible = [sheet for sheet in filled.values() if sheet.visible]
    if hidden := [show(name) for name, sheet in filled.items() if not sheet.visible]:
        note(path, f"hidden sheets are set aside: {listing(hidden)}; name one with `sheet`")
    if len(visible) > 1:
        visible = [sheet for sheet in visible if fits(sheet.lines)]
    if filled and len(visible) != 1:
        raise InputError(f"choose one of its sheets with `sheet`: {listing([*map(show, filled)])}")
    return visible[0] if visible else Sheet([])
