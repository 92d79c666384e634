"""Cut sets or path sets, each as the names of its events."""

import re
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.headers import candidates
from algrel.formats.tables.layouts.set_columns import headed_sets
from algrel.formats.tables.layouts.set_headers import is_no_event, set_header, side_of, sides_in
from algrel.formats.tables.layouts.set_lists import listed_sets
from algrel.formats.tables.layouts.set_margins import leave_interruptions
from algrel.formats.tables.layouts.set_names import Members
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.formats.tables.spellings import note_doubts
from algrel.text import natural_key, plural

# A lone word that may head a list, and may as well be an event.
_CAPTIONS = ("set", "cut", "path", "product", "event", "component")


class Sets(NamedTuple):
    side: str
    rows: list[Members]
    names: list[str] | None  # of a matrix's columns


def side_for(reading: Reading) -> str | None:
    """None if neither the user nor the table says that it holds sets."""
    asked, spoken = reading.asked, side_of(reading.sheet)
    side = asked.holds or min(sides_in(map(str, asked.columns)), default=spoken)
    if spoken not in (None, side):
        reading.notes.append(f"it is read as {side}, as asked, though it speaks of {spoken}")
    reading.options["holds"] = side or ""
    return side


def sets_meaning(reading: Reading, sets: Sets) -> Meaning:
    if not sets.rows:
        raise InputError("has no sets")
    names = dict.fromkeys(sets.names or (name for row in sets.rows for name in row.names))
    note_doubts(names, "event", reading.notes)
    if len(sets.rows) > 2 and all(len(row.names) == 1 for row in sets.rows) and not sets.names:
        reading.notes.append("each set is one event; if a cell has several, part them with *")
    count = plural(len(sets.rows), f"{sets.side.removesuffix('s')} set")
    summary = f"{count} over {plural(len(names), 'event')}"
    return Meaning(summary, sets.rows, _describe, sets, names)


def _describe(row: Members) -> str:
    return "{" + ", ".join(sorted(set(row.names), key=natural_key)) + "}"


def read_sets(reading: Reading) -> Meaning | None:
    if not (side := side_for(reading)):
        return None
    reading.evidence = Evidence.LIKELY
    header = _header_of_pandas(reading) or _header(reading)
    reading.begin(header or _caption(reading))
    leave_interruptions(reading, side)
    if not reading.rows:
        raise InputError("has no sets")
    rows = headed_sets(reading, header) if header else listed_sets(reading)
    meaning = sets_meaning(reading, Sets(side, rows, None))
    for line in reading.titles if not reading.asked.spans else ():
        parts = {part.strip() for cell in line.filled for part in cell.split("*")}
        if not parts.isdisjoint(meaning.names) and " " not in "".join(parts - {*meaning.names}):
            raise InputError(
                f"line {line.number} has events, but a line below it heads a table: keep one "
                "table in a sheet"
            )
    return meaning


def _header(reading: Reading) -> Line | None:
    if not (header := set_header(reading.rows, reading.asked)):
        return None
    if header.is_firm or reading.asked.spans:
        return header.line
    above = reading.rows[: reading.rows.index(header.line)]
    is_first = all(line.is_comment or " " in line.filled[0] for line in above)
    return header.line if is_first and reading.supposes([header.line], leaning=False) else None


def _header_of_pandas(reading: Reading) -> Line | None:
    """It heads the columns of a plain frame 0, 1, 2, and leaves that of its index blank."""
    cells = reading.rows[0].cells if reading.rows else []
    has_index = cells[:1] == [""]
    if not cells or cells[has_index:] != [*map(str, range(len(cells) - has_index))]:
        return None
    below = {cell for line in reading.rows[1:] for cell in line.filled}
    if not has_index and all(map(is_figure, below)):
        if len(cells) > 1 and "0" not in below and reading.sheet.is_spreadsheet:
            reading.notes.append("its first line is read as a set; if pandas wrote it, delete it")
        return None
    header = reading.rows[0]._replace(
        cells=["No"] * has_index + ["Events"] * (len(cells) - has_index)
    )
    reading.rows = [header, *reading.rows[1:]]
    return header


def _caption(reading: Reading) -> Line | None:
    """A line such as "Minimal cut sets", which heads no column in particular."""
    lines = [x for x in candidates(reading.rows, reading.asked)[:10] if not x.is_comment]
    for i, line in enumerate(lines):
        text, rest = line.filled[0], [x for x in reading.rows[:200] if x.number > line.number]
        if "*" in text or (len(line.filled) > 1 and " " not in text):
            return None
        if " " in text and is_no_event(text) and rest:
            return line
        is_first = all(" " in above.filled[0] for above in lines[:i])
        recurs = any(text in re.split(r"[\s*,;]+", cell) for x in rest for cell in x.cells)
        if not recurs and (is_no_event(text) or (is_first and text.casefold() in _CAPTIONS)):
            is_likely = is_no_event(text) or text.islower() or not reading.asked.holds
            is_likely &= is_first or bool(sides_in([text]))
            return line if reading.supposes([line], leaning=is_likely) else None
    return None
