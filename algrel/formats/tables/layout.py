"""The layout of a table: its titles, its header if it has one, and what each column holds."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.cells import entry_in, number_in
from algrel.formats.tables.lines import Line
from algrel.headings import (
    Heading,
    in_percent,
    is_probability,
    named_headings,
    read_headings,
    speaks_of,
)
from algrel.text import listing, show, suggestion

Columns = Mapping[str, object]  # from a meaning, such as "source", to a heading or a number

NAME_THEM = "or say which is which with `columns` (--column source=NAME)"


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
            if spare and line.cell(i) == "0" and "".join(line.cells[i + 1 : i + 2]).isdecimal():
                raise InputError(
                    f"is 0,{line.cell(i + 1)[:20]} one number? Write a zero as 0.0; {advice}"
                )
        return entry_in([(self.headings[i], line.cell(i)) for i in self.probabilities])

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
            message = f"the columns {show(unread)} are set aside"
            if {*self.columns("capacity")} - {*read}:
                message += "; ask for a flow network to use capacities"
            if not self.probabilities:
                message += "; if one holds probabilities, name it with `columns`"
            note(path, message)


def _has_number(line: Line) -> bool:
    with located(f"line {line.number}"):
        return any(number_in(cell) is not None for cell in line.cells)


def with_header(lines: list[Line]) -> Table | None:
    """The table, if one of its first lines is a header that is understood."""
    for i, line in enumerate(lines[:20]):
        headings = read_headings(line.cells)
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
            return _under(lines, i, headings)
    return None


def _is_data(line: Line) -> bool:
    number = number_in(line.cells[-1])
    return (
        0 <= number <= 1
        if number is not None
        else not any(" " in c or ":" in c for c in line.cells)
    )


def _under(lines: list[Line], header: int, headings: list[Heading]) -> Table:
    rows = [row for row in lines[header + 1 :] if row.cells != lines[header].cells]
    return Table(headings, lines[header], lines[:header], rows)


def with_named_header(lines: list[Line], columns: Columns) -> Table | None:
    """The table, if one of its first lines has every heading that `columns` names."""
    wanted = {str(x).strip().casefold() for x in columns.values() if not str(x).isdecimal()}
    for i, line in enumerate(lines[:20] if wanted else []):
        cells = [line.cells[0].lstrip("#% "), *line.cells[1:]]
        if wanted <= {cell.casefold() for cell in cells}:
            return _under(lines, i, named_headings(cells, columns))
    return None


def read_table(
    path: Path, lines: list[Line], keys: int, columns: Columns, headless: bool = False
) -> Table:
    """`keys` is how many columns name a row when there is no header; 0: all but the last."""
    table = None if headless else with_named_header(lines, columns) or with_header(lines)
    if table is None:
        table = _without_header(path, lines, keys, columns, headless)
    elif table.header and columns and not with_named_header(lines, columns):
        table.headings = named_headings(table.header.cells, columns)
    if comments := [line.number for line in table.rows if line.is_comment]:
        note(path, f"comment lines are set aside: {listing([*map(str, comments)])}")
        table.rows = [line for line in table.rows if not line.is_comment]
    if not table.rows:
        raise InputError("has no rows of data")
    return table


def _without_header(
    path: Path, lines: list[Line], keys: int, columns: Columns, headless: bool
) -> Table:
    """A table with no header that is understood. Its first row may still be one."""
    start = next(
        (i for i, line in enumerate(lines) if line.filled > 1 and not line.is_comment), len(lines)
    )
    rows = [line for line in lines[start:] if not line.is_comment]
    if not rows:
        raise InputError("has no rows of two or more columns")
    margin = min(next(i for i, cell in enumerate(line.cells) if cell) for line in rows)
    width = Counter(len(line.cells) for line in rows[::-1]).most_common(1)[0][0] - margin
    first = rows[0]
    roles = ["name"] if (keys or width - 1) == 1 else ["source", "target"]
    if width > len(roles):
        roles.append("plain")
    headings = [Heading(role) for role in ["other"] * margin + roles]
    if columns:
        with located(f"line {first.number}"):
            headings = _by_number(first, columns, headings[: margin + 2] if keys == 2 else [])
    table = Table(headings, None, lines[:start], lines[start:])
    names = [i for i, h in enumerate(headings) if h.role in ("name", "source", "target")]
    worded = not headless and _is_worded(rows, table.probabilities)
    if (worded or width > len(roles)) and not columns:
        what = "source, target" if keys else "component"
        advice = NAME_THEM if keys else NAME_THEM.replace("source", "probability")
        raise InputError(
            f"line {first.number}: cannot tell what the columns {show(first.cells)} hold: head "
            f"them {what}, and reliability or failure probability, {advice}"
        )
    if worded or (not headless and keys == 2 and _is_worded(rows, names, every=True)):
        note(path, f"line {first.number}, {show(first.cells)}, is taken for a header")
        return _under(lines, start, headings)
    if not headless and keys == 2 and not table.probabilities and _stands_apart(rows, names):
        raise InputError(
            f"line {first.number}: {show(first.cells)} is a header, or else a link that touches no "
            "other, so that the graph is disconnected. For a link, give the layout 'links'. For a "
            f"header, write source and target, {NAME_THEM}"
        )
    return table


def _by_number(first: Line, columns: Columns, usual: list[Heading]) -> list[Heading]:
    """The columns that are given by number. Otherwise the ends of a link stay in place."""
    for column in columns.values():
        if not str(column).isdecimal():
            raise InputError(f"there is no column {show(column)}{suggestion(column, first.cells)}")
    headings = named_headings([""] * len(first.cells), columns)
    for i, heading in enumerate(usual):
        if headings[i].role == "other" and heading not in headings:
            headings[i] = heading
    return headings


def _is_worded(rows: list[Line], columns: list[int], every: bool = False) -> bool:
    """Whether the first row has words in these columns, where some later row, or every one, has
    numbers.
    """
    numeric = [
        [number_in(x) is not None for i in columns for x in r.cells[i : i + 1]] for r in rows
    ]
    later = [bool(row) and all(row) for row in numeric[1:]]
    return bool(later) and not any(numeric[0]) and (all(later) if every else any(later))


def _stands_apart(rows: list[Line], columns: list[int]) -> bool:
    uses = Counter(cell for line in rows for i in columns for cell in line.cells[i : i + 1])
    ends = [rows[0].cell(i) for i in columns]
    return len(rows) > 2 and all(uses[end] == 1 and number_in(end) is None for end in ends)
