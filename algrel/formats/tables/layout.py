"""The layout of a table: its titles, its header if it has one, and what each column holds."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.headings import (
    Heading,
    entry_of,
    in_percent,
    is_probability,
    number_in,
    read_heading,
    speaks_of,
)
from algrel.formats.tables.sheets import Line, read_sheets
from algrel.text import listing, show

_HEADINGS = "source, target, and reliability or failure probability"


@dataclass
class Table:
    headings: list[Heading]
    header: Line | None
    titles: list[Line]
    rows: list[Line]

    def columns(self, role: str) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if heading.role == role]

    def column(self, role: str) -> int | None:
        found = self.columns(role)
        if len(found) > 1 and self.header:
            names = " and ".join(show(self.header.cells[i]) for i in found)
            raise InputError(f"line {self.header.number}: {names} both head the {role}: keep one")
        return found[0] if found else None

    @property
    def probabilities(self) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if is_probability(heading)]

    def entry(self, line: Line) -> object:
        """The probabilities in a row."""
        advice = "with decimal commas, separate the columns by semicolons"
        if len(line.cells) > len(self.headings):
            raise InputError(
                f"{len(line.cells)} cells where {len(self.headings)} are expected; {advice}"
            )
        for i in self.probabilities:
            spare = i + 1 < len(self.headings) and self.headings[i + 1].role == "other"
            if spare and line.cell(i) == "0" and line.cell(i + 1).isdecimal():
                raise InputError(
                    f"is 0,{line.cell(i + 1)[:20]} one number? Write a zero as 0.0; {advice}"
                )
        return entry_of([(self.headings[i], line.cell(i)) for i in self.probabilities])

    def check_sense(self, failure: bool) -> None:
        """Refuse probabilities that the table itself suggests would be misread.

        A plain column is about to be read as failing if `failure`, and otherwise as working.
        """
        plain = self.columns("plain")
        advice = "head the column 'reliability' or 'failure probability'"
        bare = any(
            not self.headings[i].percent and not line.cell(i).endswith("%")
            for i in self.probabilities
            for line in self.rows
        )
        for title in self.titles:
            words = " ".join(title.cells)
            if plain and speaks_of(words, not failure):
                sense = "working" if failure else "failure"
                raise InputError(f"line {title.number}: the title speaks of {sense}: {advice}")
            if bare and in_percent(words):
                raise InputError(
                    f"line {title.number}: the title speaks of percent: put % in the "
                    "heading, or take it out of the title"
                )
        if plain and not self.header:
            numbers = [number_in(line.cell(plain[0])) for line in self.rows]
            if all(x is not None and 0 <= 2 * (1 - x if failure else x) < 1 for x in numbers):
                side = (
                    "above 1/2, as reliabilities"
                    if failure
                    else "below 1/2, as failure probabilities"
                )
                raise InputError(
                    f"line {self.rows[0].number}: there is no header and every value is {side} "
                    f"would be: {advice}"
                )

    def note_unread(self, path: Path, read: list[int | None]) -> None:
        cells = enumerate(self.header.cells if self.header else [])
        if unread := [cell for i, cell in cells if cell and i not in [*read, *self.probabilities]]:
            hints = ["; ask for a flow network to use capacities"] * bool(
                {*self.columns("capacity")} - {*read}
            )
            hints += ["; probabilities go under 'reliability' or 'failure probability'"] * (
                not self.probabilities
            )
            note(path, f"the columns {show(unread)} are set aside{''.join(hints)}")


def _has_number(line: Line) -> bool:
    with located(f"line {line.number}"):
        return any(number_in(cell) is not None for cell in line.cells)


def _with_header(lines: list[Line]) -> Table | None:
    for i, line in enumerate(lines[:20]):
        headings = [read_heading(cell) for cell in line.cells]
        roles = {heading.role for heading in headings}
        edges = {"source", "target"} <= roles
        if (edges or (line.filled > 1 and any(map(is_probability, headings)))) and not _has_number(
            line
        ):
            if any(
                above.filled == line.filled and not above.is_comment and _is_data(above)
                for above in lines[:i]
            ):
                return None
            if not edges and not roles & {"name", "source", "target"}:
                unknown = [j for j, h in enumerate(headings) if h.role == "other" and line.cells[j]]
                if len(unknown) == 1:
                    headings[unknown[0]] = Heading("name")
            rows = [row for row in lines[i + 1 :] if row.cells != line.cells]
            return Table(headings, line, lines[:i], rows)
    return None


def _is_data(line: Line) -> bool:
    number = number_in(line.cells[-1])
    return (
        0 <= number <= 1
        if number is not None
        else not any(" " in c or ":" in c for c in line.cells)
    )


def read_table(path: Path, sheet: str | None, keys: int | None) -> Table:
    """`keys` is how many columns name a row when there is no header; None: all but the last."""
    sheets = read_sheets(path, sheet)
    headed = [table for lines in sheets.values() if (table := _with_header(lines))]
    if len(headed) > 1 and keys == 2:
        headed = [table for table in headed if table.column("source") is not None]
    if len(sheets) > 1 and len(headed) != 1:
        raise InputError(f"choose one of its sheets with `sheet`: {listing([*map(show, sheets)])}")
    table = headed[0] if headed else _without_header(next(iter(sheets.values())), keys)
    if comments := [line.number for line in table.rows if line.is_comment]:
        note(path, f"comment lines are set aside: {listing([*map(str, comments)])}")
        table.rows = [line for line in table.rows if not line.is_comment]
    if not table.rows:
        raise InputError("has no rows of data")
    return table


def _without_header(lines: list[Line], keys: int | None) -> Table:
    start = next(
        (i for i, line in enumerate(lines) if line.filled > 1 and not line.is_comment), len(lines)
    )
    rows = lines[start:]
    if not rows:
        raise InputError("has no rows of two or more columns")
    margin = min(next(i for i, cell in enumerate(line.cells) if cell) for line in rows)
    width = Counter(len(line.cells) for line in rows[::-1]).most_common(1)[0][0] - margin
    roles = ["name"] if (keys or width - 1) == 1 else ["source", "target"]
    first, column = rows[0], margin + len(roles)
    names = Counter(cell for line in rows for cell in line.cells[margin:column])
    strangers = len(rows) > 2 and all(
        names[c] == 1 and number_in(c) is None for c in first.cells[margin:column]
    )
    worded = number_in(first.cell(column)) is None and any(
        _has_number(Line(r.number, r.cells[column:])) for r in rows
    )
    if width > len(roles) + 1 or worded or (strangers and width == 2 and keys == 2):
        raise InputError(
            f"line {first.number}: cannot tell what the columns {show(first.cells)} hold: head "
            f"them {_HEADINGS if keys else 'component, and reliability or failure probability'}"
        )
    headings = [
        Heading(role) for role in ["other"] * margin + roles + ["plain"] * (width > len(roles))
    ]
    return Table(headings, None, lines[:start], rows)
