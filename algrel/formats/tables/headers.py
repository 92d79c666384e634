"""The header of a table with a row for each thing, and the probabilities under it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import mode

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.cells import entry_in, number_in
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Reading
from algrel.headings import (
    Heading,
    has_word,
    in_percent,
    is_measure,
    is_probability,
    is_rate,
    is_scaled,
    named_headings,
    read_headings,
    speaks_of,
)
from algrel.text import show, suggestion

# From the texts of a line and what they mean in any table, to what they mean in a certain layout.
# None says that the line is not its header.
Understanding = Callable[[list[str], list[Heading]], list[Heading] | None]

_NEAR_THE_TOP = 20
_ROLES = {
    "plain": "probability",
    "working": "probability of working",
    "failing": "probability of failure",
    "mass": "probability of state {}",
    "tail": "probability of state {} or more",
}
_UNIT = {"unit", "units"}
_HEAD_IT = "head the column 'reliability' or 'failure probability'"


def candidates(lines: list[Line], asked: Asked) -> list[Line]:
    """The lines that may be a header."""
    if not asked.spans:
        return lines[:_NEAR_THE_TOP]
    first = min(span.start for span in asked.spans)
    return [line for line in lines if line.number < first][-_NEAR_THE_TOP:]


def recurs(line: Line, lines: list[Line]) -> bool:
    """Whether one of its cells is also in a later line, other than a copy of it."""
    cells = set(line.filled)
    later = (x for x in lines if x.number > line.number and x.cells != line.cells)
    return any(not cells.isdisjoint(x.cells) for x in later if not x.is_comment)


@dataclass
class Header:
    headings: list[Heading]
    texts: list[str] = field(default_factory=list)
    line: Line | None = None  # None: the columns go by their places
    measures: Line | None = None  # a row of units below it

    def text(self, column: int) -> str:
        return self.texts[column] if column < len(self.texts) else ""

    def columns(self, *roles: str) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if heading.role in roles]

    def column(self, role: str) -> int | None:
        found = self.columns(role)
        if len(found) > 1 and self.line:
            names = " and ".join(show(self.text(i)) for i in found)
            raise InputError(f"line {self.line.number}: {names} both head the {role}: keep one")
        return found[0] if found else None

    @property
    def probabilities(self) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if is_probability(heading)]

    def begin(self, reading: Reading, first: int = 0) -> None:
        reading.begin(self.line, first)
        if self.measures in reading.rows[:1] and not reading.asked.spans:
            reading.leave(reading.rows[:1], "the units of the columns", quiet=True)
        reading.leave_comments()
        if self.line and not reading.asked.spans and not recurs(self.line, reading.rows):
            again = [line for line in reading.rows if line.cells == self.line.cells]
            reading.leave(again, "the header again", quiet=True)

    def use(self, reading: Reading, columns: Iterable[int | None], hint: str = "") -> None:
        """Give these columns their roles, and set the others aside."""
        for i in (i for i in columns if i is not None):
            role, state, percent = self.headings[i]
            reading.roles[i] = _ROLES.get(role, role).format(state) + ", in percent" * percent
        unused = [i for i in range(len(self.headings)) if i not in reading.roles]
        reading.leave_columns(unused, "not needed" + hint)

    def entry(self, line: Line) -> object:
        """The probabilities in a row."""
        for i in self.probabilities:
            if (
                line.text(i) == "0"
                and line.text(i + 1).isdecimal()
                and i + 1 in self.columns("other")
            ):
                raise InputError(
                    f"is 0,{line.text(i + 1)[:20]} one number? Write a zero as 0.0; with decimal "
                    "commas, separate the columns by semicolons"
                )
        return entry_in([(self.headings[i], line.cell(i)) for i in self.probabilities])

    def check_sense(self, reading: Reading, failure: bool) -> None:
        """Refuse probabilities that the table itself suggests would be misread.

        A plain column is about to be read as failing if `failure`, and otherwise as working.
        """
        for i in self.probabilities:
            self._check_heading(reading, i, failure)
        plain = self.columns("plain")
        bare = [i for i in self.probabilities if not self.headings[i].percent]
        for title in reading.titles:
            words, place = " ".join(title.cells), f"line {title.number}: the title speaks of"
            if plain and speaks_of(words, not failure):
                raise InputError(f"{place} {'working' if failure else 'failure'}: {_HEAD_IT}")
            if in_percent(words) and any("%" not in x for i in bare for x in reading.column(i)):
                raise InputError(
                    f"{place} percent: put % in the heading, or take it out of the title"
                )
        if plain and not self.line:
            numbers = [rough(line.text(plain[0])) for line in reading.rows]
            if all(x is not None and 0 <= (1 - x if failure else x) < 0.5 for x in numbers):
                side = "above 1/2, as reliabilities" if failure else "below 1/2, as risks"
                raise InputError(
                    f"line {reading.rows[0].number}: there is no header and every value is {side} "
                    f"would be: {_HEAD_IT}"
                )

    def _check_heading(self, reading: Reading, column: int, failure: bool) -> None:
        """`columns` may have given it a meaning that its own words deny."""
        text, role = self.text(column), self.headings[column].role
        if is_rate(text, loosely=role != "failing"):
            raise InputError(rates_are_no_probabilities(text))
        beside = reading.column(column + 1) if has_word(self.text(column + 1), _UNIT) else []
        for unit in [text, *(x for x in beside if is_measure(x) or is_scaled(x))]:
            if is_scaled(unit) or (unit != text and (in_percent(unit) or is_rate(unit))):
                raise InputError(
                    f"{show(unit)} gives its numbers a unit: write plain probabilities"
                )
        as_failure = role == "failing" or (role == "plain" and failure)
        if speaks_of(text, not as_failure) and not speaks_of(text, as_failure):
            sense = "failure" if as_failure else "working"
            reading.notes.append(f"{show(text)} is read as the probability of {sense}, as asked")


def rates_are_no_probabilities(heading: str) -> str:
    return (
        f"the column {show(heading)} holds rates or times, and not probabilities. They give one "
        "only for a mission time: head it failure rate, MTTF or MTTR, or say so with `columns` "
        "(--column 'failure rate=NAME'), and give `mission_time` (--mission-time)"
    )


def header_at(lines: list[Line], line: Line) -> Header:
    """With a row of units below it, if there is one. Its headings mean what they do anywhere."""
    below = next((x for x in lines if x.number > line.number), line)
    is_plain = any(re.search(r"%|\w\w|[(\[]", cell) for cell in below.cells)
    is_plain |= set(below.filled) == {"-"} or (set(below.filled) == {"h"} and not below.text(0))
    fits = is_plain and len(below.cells) <= len(line.cells) and all(map(is_measure, below.filled))
    texts = [f"{x} {below.text(i)}".strip() if fits else x for i, x in enumerate(line.cells)]
    return Header(read_headings(line.cells), texts, line, below if fits else None)


def find_header(lines: list[Line], asked: Asked, understand: Understanding) -> Header | None:
    """The line that has the headings which `columns` names, or the first that is understood."""
    wanted = {str(x).strip().casefold() for x in asked.columns.values() if not str(x).isdecimal()}
    first = candidates(lines, asked)
    line = next((x for x in first if wanted and wanted <= {*map(str.casefold, _texts(x))}), None)
    cells = _texts(line) if line else []
    if line is None:
        headers = (header_at(lines, x) for x in first if not any(map(is_figure, x.cells)))
        line = next((x.line for x in headers if understand(x.texts, x.headings)), None)
        above = first[: first.index(line)] if line and not asked.spans else []
        if line is None or any(_is_row(x, line) for x in above):
            return None
    header = header_at(lines, line)
    usual = named_headings(cells or line.cells, asked.columns)
    for i, text in enumerate(header.texts):
        if is_probability(usual[i]) and in_percent(text):
            usual[i] = usual[i]._replace(percent=True)
    headings = understand(header.texts, usual)
    return replace(header, headings=headings) if headings else None


def _texts(line: Line) -> list[str]:
    return [line.cells[0].lstrip("#% "), *line.cells[1:]]


def column_named(column: object, headings: Sequence[str], width: int) -> int:
    """Its place, from its heading or its number."""
    if (text := str(column)) in headings:
        return headings.index(text)
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= width:
        return int(text) - 1
    raise InputError(f"there is no column {show(column)}{suggestion(column, headings)}")


def _is_row(line: Line, header: Line) -> bool:
    """Whether a line above a header looks like one of the rows, rather than a title."""
    if line.is_comment or len(line.filled) != len(header.filled):
        return False
    if (number := number_in(line.cells[-1])) is not None:
        return 0 <= number <= 1
    return not any(" " in cell or ":" in cell for cell in line.cells)


def by_place(reading: Reading, usual: Callable[[int], list[str]]) -> Header:
    """Begin a table that has no header that is understood. `usual` has the roles for a width."""
    asked = reading.asked
    rows = [x for x in reading.rows if len(x.filled) > 1 and not x.is_comment]
    if not (rows := [x for x in rows if asked.is_data(x.number) or not asked.spans]):
        raise InputError("has no rows of two or more columns")
    margin, first = min(line.cells.index(line.filled[0]) for line in rows), rows[0]
    width = mode(len(line.cells) - margin for line in reversed(rows))
    header = Header([Heading(role) for role in ["other"] * margin + usual(width)])
    if asked.columns:
        header = Header(_by_number(first, asked, header.headings))
    are_figures = [{is_figure(x.text(i)) for i in header.probabilities} for x in rows]
    is_worded = are_figures[0] == {False} and {True} in are_figures
    is_worded &= not asked.layout and not asked.spans
    if not asked.columns and (is_worded or margin + width > len(header.headings)):
        names = ", ".join(role for role in usual(width) if role != "plain")
        raise InputError(
            f"line {first.number}: cannot tell what the columns {show(first.cells)} hold: head "
            f"them {names}, and reliability or failure probability, or say which is which with "
            "`columns` (--column MEANING=NAME)"
        )
    header = Header(header.headings, first.cells, first) if is_worded else header
    header.begin(reading, first.number)
    return header


def _by_number(first: Line, asked: Asked, usual: list[Heading]) -> list[Heading]:
    """The columns that are given by number. Otherwise the ends of a link stay in place."""
    are_numbers = all(str(column).isdecimal() for column in asked.columns.values())
    headings = named_headings(
        [""] * len(first.cells) if are_numbers else first.cells, asked.columns
    )
    for i, heading in enumerate(usual[: len(headings)]):
        is_end = heading.role in ("source", "target")
        if is_end and heading not in headings and headings[i].role == "other":
            headings[i] = heading
    return headings
