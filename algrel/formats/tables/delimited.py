"""Text whose columns are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from algrel.errors import InputError
from algrel.formats.tables.lines import Line, is_comment, lines_of
from algrel.headings import read_heading, role_of
from algrel.text import show

_ANY_SPACE = "\t "
_DECLARED = re.compile(r'(?i)\A"?sep=(.)"?[;,\t]*\n')
_AMOUNT = r"[-+0-9.eE\u00a0\u2009\u202f]*"
_TEXT = r"(?:[^\W\d]|[(\[])(?:[^,;\t|]*|.* [a-z]+ .*\D)"  # only a sentence may have commas
_ONE_CELL = re.compile(rf'("[^"]*"|{_AMOUNT}|{_TEXT}|#.*)[\s,;]*')


def _is_heading(cell: str, of_sets: bool) -> bool:
    if of_sets:
        return len(cell) > 1 and role_of(cell) != "other"
    return read_heading(cell).role != "other"


def _split_rows(sample: str, delimiter: str) -> list[list[str]]:
    """The filled cells of the rows that it splits."""
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        return [cells for row in reader if len(cells := [c for c in row if c.strip()]) > 1]
    return []


def _parted_by_any_space(text: str) -> bool:
    """Whether tabs and spaces are mixed, rather than spaces being part of the names."""
    lines = [x.strip() for x in text.split("\n") if x.strip() and not is_comment(x.strip())]
    if "\t" not in text or '"' in text or len({len(line.split()) for line in lines}) != 1:
        return False
    numeric = all(re.fullmatch(r"[-+.0-9eE\s]+", line) for line in lines)
    return numeric or len({len(line.split("\t")) for line in lines}) > 1


def delimiter_of(text: str, of_sets: bool) -> str:
    """The one that gives a header that is understood; or else the one that splits the rows.

    In a table of sets, spaces are looked at later, within the cells.
    """
    if declared := _DECLARED.match(text):
        if declared[1] in '"\n':
            raise InputError(f"line 1: {show(declared[1])} cannot separate columns")
        return declared[1]
    sample = "\n".join(text[:200_000].split("\n")[:200])
    splits = {x: _split_rows(sample, x) for x in ("\t;,|" if of_sets else "\t;,| ")}
    for i, (delimiter, rows) in enumerate(splits.items()):
        plain = [
            cells for cells in rows[:20] if set("".join(cells).strip()).isdisjoint([*splits][:i])
        ]
        headings = (sum(_is_heading(x, of_sets) for x in cells) for cells in plain)
        if delimiter != " " and any(count > 1 for count in headings):
            return delimiter
    counts = {x: sum(not is_comment(row[0].strip()) for row in rows) for x, rows in splits.items()}
    # A title may have commas or spaces of its own, so an earlier candidate wins a near tie.
    most = max(counts.values())
    delimiter = next(x for x, count in counts.items() if count >= max(most - 3, most / 2))
    mixed = delimiter in "\t " and not of_sets and _parted_by_any_space(text)
    return _ANY_SPACE if mixed else delimiter


def one_to_a_line(text: str) -> list[Line] | None:
    """The lines, if each has one amount or one heading, which its spaces must not split."""
    rows = [row.strip() for row in text.split("\n")]
    if not all(map(_ONE_CELL.fullmatch, rows)):
        return None
    # pandas writes a missing value as "", which is no mere empty line.
    return lines_of(enumerate(([x if x == '""' else x.strip('",; \t')] for x in rows), 1))


def split_text(text: str, delimiter: str) -> list[Line]:
    return lines_of(_rows(_DECLARED.sub("\n", text), delimiter))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == _ANY_SPACE:
        delimiter, text = " ", text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if any("\n" in cell and cell.count(delimiter) > 1 for cell in row):
                raise InputError(f"line {start}: a quotation mark is not closed")
            yield start, _regrouped(row) if delimiter == " " else row
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}") from None


def _regrouped(words: list[str]) -> list[str]:
    """A header may be a comment, a unit belongs to its heading, and a remark may end a line."""
    cells: list[str] = []
    for word in words:
        if cells == ["#"] or (cells and re.fullmatch(r"[(\[](%|[kMG]W|h)[)\]]", word)):
            cells[-1] += " " + word
        elif word == "#" and len(cells) > 1 and not is_comment(cells[0]):
            break
        else:
            cells.append(word)
    return cells
