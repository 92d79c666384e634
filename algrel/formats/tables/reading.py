"""A reading: one way to give every cell of a table a role.

A layout is a function that fills in a `Reading` and returns its `Meaning`. It returns None if the
table is not of its kind, and raises an error if the table is, but cannot be read.

All lines start as data. One stops being data only by becoming the header, or by being left out for
a reason, so nothing can be dropped unseen. Where a layout cannot be sure, it calls `fork`, and the
driver runs it again to follow the other branch.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.lines import Line
from algrel.formats.tables.sheets import Sheet


class RefutedError(InputError):
    """The reading contradicts something else in the file, or what is known from elsewhere."""


class Evidence(IntEnum):
    """How strongly a table speaks for a layout. The layouts with the most evidence compete."""

    POSSIBLE = 1
    LIKELY = 2
    CERTAIN = 3


class Meaning(NamedTuple):
    summary: str  # such as "3 cut sets over 5 events"
    items: Sequence[Any]  # the sets, links, units, ...
    describe: Callable[[Any], str]  # equal meanings have the same descriptions, in any order
    value: Any  # what the system is made from
    names: Collection[str] = ()


class Left(NamedTuple):
    """Lines or a column that are not data."""

    noun: str
    texts: dict[int, str]  # by the number of the line or the column
    reason: str
    is_quiet: bool = False  # it is so plainly not data that only the receipt shows it


@dataclass
class Reading:
    asked: Asked
    sheet: Sheet
    rows: list[Line]
    branches: list[bool] = field(default_factory=list)  # taken at each fork
    leanings: list[bool] = field(default_factory=list)  # whether each fork prefers its first branch
    evidence: Evidence = Evidence.POSSIBLE
    options: dict[str, str] = field(default_factory=dict)  # that ask for just this reading
    flags: str = "--"  # how those begin on the command line
    header: Line | None = None
    titles: list[Line] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)  # by column, from 0
    rest: str = ""  # the role of all other columns, if they have one
    left: list[Left] = field(default_factory=list)
    suspects: set[str] = field(default_factory=set)  # cells that are not names, it is supposed
    notes: list[str] = field(default_factory=list)

    def fork(self, leaning: bool = False) -> bool:
        """True, and False in another run; with `leaning`, only if this run is refuted."""
        self.leanings.append(leaning)
        if len(self.branches) < len(self.leanings):
            self.branches.append(True)
        return self.branches[len(self.leanings) - 1]

    def leave(self, lines: Iterable[Line], reason: str, quiet: bool = False) -> None:
        """Leave out lines that cannot be data."""
        if texts := {line.number: ", ".join(line.filled) for line in lines}:
            self.left.append(Left("line", texts, reason, quiet))
            self.rows = [line for line in self.rows if line.number not in texts]

    def supposes(self, lines: Sequence[Line], leaning: bool) -> bool:
        """Whether this run takes the lines for something other than data."""
        if self.asked.spans:
            return not any(self.asked.is_data(line.number) for line in lines)
        if not self.fork(leaning):
            return False
        self.suspects.update(cell for line in lines for cell in line.cells)
        return True

    def presume(self, lines: Sequence[Line], reason: str) -> None:
        """Leave out lines, unless that is refuted."""
        self.leave(lines if lines and self.supposes(lines, leaning=True) else [], reason)

    def doubt(self, lines: Sequence[Line], reason: str) -> None:
        """Read the table both without these lines and with them."""
        self.leave(lines if lines and self.supposes(lines, leaning=False) else [], reason)

    def begin(self, header: Line | None, first: int = 0) -> None:
        """The data lie below the header, if there is one, and from the line `first` on."""
        number = header.number if header else 0
        first = max(first, number + 1)
        if self.asked.spans:
            first = min(span.start for span in self.asked.spans)
        self.header = header
        self.titles = [x for x in self.rows if x.number < first and x.number != number]
        self.rows = [line for line in self.rows if line.number >= first]
        plain = [x for x in self.titles if x.is_comment or " " in " ".join(x.filled[:1])]
        reason = "a title, since a header follows" if header else "a title, above the first row"
        self.leave(plain, reason, quiet=True)
        self.leave([line for line in self.titles if line not in plain], reason)
        self.suspects.update(cell for x in self.titles if not x.is_comment for cell in x.cells)

    def leave_comments(self, among: list[Line] | None = None) -> None:
        first = next((line.number for line in self.rows if not line.is_comment), 0)
        comments = [line for line in (self.rows if among is None else among) if line.is_comment]
        self.leave([line for line in comments if line.number < first], "a comment", quiet=True)
        self.leave([line for line in comments if line.number > first], "a comment")

    @property
    def left_lines(self) -> set[int]:
        return {number for left in self.left if left.noun == "line" for number in left.texts}

    def column(self, place: int) -> list[str]:
        """Its filled cells."""
        return [cell for line in self.rows if (cell := line.text(place))]

    def leave_columns(self, places: Iterable[int], reason: str, quiet: bool = False) -> None:
        texts = {}
        for i in places:
            self.roles[i] = "set aside"
            cells, heading = self.column(i), self.header.text(i) if self.header else ""
            if cells or heading:
                quoted = ", ".join([*cells[:3], "..."] if len(cells) > 3 else cells)
                texts[i + 1] = f"{heading}: {quoted}" if heading and cells else heading or quoted
        if texts:
            self.left.append(Left("column", texts, reason, quiet))


class Fit(NamedTuple):
    reading: Reading
    meaning: Meaning
