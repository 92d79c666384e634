"""The sheets of a file or a data frame, and the choice of one. A text file has just one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from algrel.errors import InputError
from algrel.formats.files import note, read_bytes, read_text
from algrel.formats.tables.cells import Numeric
from algrel.formats.tables.delimited import delimiter_of, one_to_a_line, split_text
from algrel.formats.tables.lines import Line, lines_of
from algrel.formats.tables.workbooks import read_workbook
from algrel.probability.labelled import is_missing, rows_of
from algrel.text import listing, show, suggestion

SUFFIXES = (".csv", ".tsv", ".txt", ".edgelist", ".edges", ".dat", ".adjlist", ".xlsx")

Source = Any  # a Path, or a data frame

# Spaces may part columns, but not in a table of sets; and a list of amounts may have one column.
Split = Literal["columns", "sets", "amounts"]


@dataclass
class Sheet:
    place: object
    lines: Callable[[Split], list[Line]]
    title: str = ""
    is_visible: bool = True
    hidden_rows: tuple[str, ...] = ()
    is_labelled: bool = False  # its first line has the names of a frame's columns

    @property
    def is_spreadsheet(self) -> bool:
        return str(self.place).lower().endswith((".csv", ".tsv", ".xlsx"))


def sheet_of_lines(place: object, lines: list[Line], *more: Any) -> Sheet:
    return Sheet(place, lambda split: lines, *more)


def sheet_of_text(place: object, text: str) -> Sheet:
    split_at = cache(lambda delimiter: split_text(text, delimiter))

    @cache
    def lines(split: Split) -> list[Line]:
        single = one_to_a_line(text) if split == "amounts" else None
        return single or split_at(delimiter_of(text, of_sets=split == "sets"))

    return Sheet(place, lines)


def place_of(source: Source) -> object:
    return source if isinstance(source, Path) else "the data frame"


def sheets_of(source: Source) -> list[Sheet]:
    if not isinstance(source, Path):
        return [_sheet_of_frame(source)]
    if source.suffix.lower() == ".xlsx":
        return [sheet_of_lines(source, *tab) for tab in read_workbook(read_bytes(source))]
    return [sheet_of_text(source, read_text(source))]


def _sheet_of_frame(frame: Any) -> Sheet:
    """Its lines are numbered as in its CSV file. An index of bare numbers is no part of it."""
    index, titles = frame.index, frame.columns.tolist()
    numbered = index.dtype.kind in "iu" and index.name is None
    is_labelled = titles != [*range(len(titles))]
    rows = [titles if is_labelled else [], *map(list, rows_of(frame))]
    if not numbered or (is_labelled and set(index) == set(titles)):
        labels = [index.names, *rows_of(index.to_frame(index=False))]
        rows = [[*label, *row] if row else [] for label, row in zip(labels, rows)]
    lines = lines_of(enumerate(([*map(_text_of, row)] for row in rows), 1))
    return sheet_of_lines(place_of(frame), lines, "", True, (), is_labelled)


def _text_of(value: Any) -> str:
    if isinstance(value, list | tuple | set | frozenset):
        members = value if isinstance(value, list | tuple) else sorted(value, key=str)
        return str(value) if type(value) is tuple else str([*map(str, members)])
    text = "" if is_missing(value) else str(value)
    return Numeric(text.removesuffix(".0")) if "float" in type(value).__name__ else text


def chosen_sheet(
    sheets: list[Sheet], name: object, tests: Sequence[Callable[[Sheet], object]], option: str
) -> Sheet:
    """By its name; or the only visible one; or the only one to pass the first test that any do."""
    if not sheets:
        raise InputError("has no sheet of cells")
    titles = {sheet.title: sheet for sheet in sheets}
    if name is not None and str(name) not in titles.keys() - {""}:
        hint = ": only xlsx files have sheets" if "" in titles else suggestion(name, titles)
        raise InputError(f"has no sheet {show(name)}{hint}")
    sheet = titles[str(name)] if name is not None else _visible_sheet(sheets, tests, option)
    if sheet.hidden_rows:
        note(sheet.place, f"rows that are hidden are read too: {listing(sheet.hidden_rows)}")
    return sheet


def _visible_sheet(
    sheets: list[Sheet], tests: Sequence[Callable[[Sheet], object]], option: str
) -> Sheet:
    filled = [sheet for sheet in sheets if not sheet.title or sheet.lines("columns")]
    visible = [sheet for sheet in filled if sheet.is_visible]
    if hidden := listing([show(sheet.title) for sheet in filled if not sheet.is_visible]):
        note(sheets[0].place, f"hidden sheets are set aside: {hidden}; name one with `{option}`")
    if len(visible) > 1:
        passed = ([*filter(test, visible)] for test in tests)
        visible = next(filter(None, passed), [])
    if filled and len(visible) != 1:
        titles = listing([show(sheet.title) for sheet in filled])
        raise InputError(f"choose one of its sheets with `{option}`: {titles}")
    return (visible or sheets)[0]
