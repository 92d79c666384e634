"""Text whose columns are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from contextlib import suppress

from algrel.errors import InputError
from algrel.formats.tables.lines import Line, is_comment, lines_of
from algrel.headings import read_heading, role_of
from algrel.text import show


def _is_heading(cell: str, of_sets: bool) -> bool:
    if of_sets:
        return len(cell) > 1 and role_of(cell) != "other"
    return read_heading(cell).role != "other"


def _delimiter(sample: str, candidates: str, of_sets: bool) -> str:
    """The one that gives a header that is understood; or else the one that splits the rows."""
    counts = dict.fromkeys(candidates, 0)
    for delimiter in candidates:
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            split = [cells for row in reader if len(cells := [c for c in row if c.strip()]) > 1]
            counts[delimiter] = sum(not is_comment(cells[0].strip()) for cells in split)
            for cells in split[:20] if delimiter != " " else ():
                if sum(_is_heading(cell, of_sets) for cell in cells) > 1:
                    return delimiter
    # A title may have commas or spaces of its own, so an earlier candidate wins a near tie.
    most = max(counts.values())
    return next(d for d in candidates if counts[d] >= max(most - 3, most / 2))


def _parted_by_any_space(text: str) -> bool:
    """Whether tabs and spaces are mixed, rather than spaces being part of the names."""
    lines = [x.strip() for x in text.split("\n") if x.strip() and not is_comment(x.strip())]
    if "\t" not in text or '"' in text or len({len(line.split()) for line in lines}) != 1:
        return False
    numeric = all(re.fullmatch(r"[-+.0-9eE\s]+", line) for line in lines)
    return numeric or len({len(line.split("\t")) for line in lines}) > 1


def read_delimited(text: str, of_sets: bool = False) -> list[Line]:
    """In a table of sets, spaces are looked at later, within the cells."""
    delimiters = "\t;,|" if of_sets else "\t;,| "
    if declared := re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE):
        if declared[1] in '"\n':
            raise InputError(f"line 1: {show(declared[1])} cannot separate columns")
        delimiters, text = declared[1], "\n" + text[declared.end() :]
    sample = "\n".join(text[:200_000].split("\n")[:200])
    delimiter = _delimiter(sample, delimiters, of_sets)
    if delimiter in "\t " and " " in delimiters[1:] and _parted_by_any_space(text):
        delimiter, text = " ", text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for row in reader:
            if any(cell.count("\n") and cell.count(delimiter) > 1 for cell in row):
                raise InputError(f"line {start}: a quotation mark is not closed")
            if delimiter == " " and row[:1] == ["#"] and len(row) > 1:  # a header may be a comment
                row = ["# " + row[1], *row[2:]]
            elif delimiter == " " and "#" in row[2:]:
                row = row[: row.index("#", 2)]
            rows.append((start, row))
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}") from None
    return lines_of(rows)
