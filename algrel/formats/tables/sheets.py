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


def read_sheets(path: Path, of_sets: bool = False) -> dict[str, Sheet]:
    """By name. That of a text file is empty."""
    if path.suffix.lower() == ".xlsx":
        return read_workbook(read_bytes(path))
    return {"": Sheet(read_delimited(read_text(path), of_sets))}


def read_sheet(path: Path, name: str | None, fits: Callable[[list[Line]], bool]) -> list[Line]:
    sheets = read_sheets(path)
    return sheets[chosen_sheet(path, sheets, name, lambda x: fits(sheets[x].lines))].lines


def chosen_sheet(
    path: Path,
    sheets: dict[str, Sheet],
    name: str | None,
    fits: Callable[[str], bool],
    option: str = "sheet",
) -> str:
    """The sheet of that name; or the only visible one, or the only visible one that `fits`."""
    if name is not None and "" in sheets:
        raise InputError(f"has no sheet {show(name)}: only xlsx files have sheets")
    if name is not None and str(name) not in sheets:
        raise InputError(f"has no sheet {show(name)}{suggestion(name, sheets)}")
    name = _visible_sheet(path, sheets, fits, option) if name is None else str(name)
    if rows := sheets[name].hidden_rows:
        note(path, f"rows that are hidden are read too: {listing(rows)}")
    return name


def _visible_sheet(
    path: Path, sheets: dict[str, Sheet], fits: Callable[[str], bool], option: str
) -> str:
    filled = [name for name, sheet in sheets.items() if sheet.lines]
    visible = [name for name in filled if sheets[name].visible]
    if hidden := [show(name) for name in filled if name not in visible]:
        note(path, f"hidden sheets are set aside: {listing(hidden)}; name one with `{option}`")
    if len(visible) > 1:
        visible = [name for name in visible if fits(name)]
    if not sheets:
        raise InputError("has no sheet of cells")
    if filled and len(visible) != 1:
        raise InputError(
            f"choose one of its sheets with `{option}`: {listing([*map(show, filled)])}"
        )
    return visible[0] if visible else next(iter(sheets))
