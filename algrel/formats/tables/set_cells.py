"""The names in the cells of a table of sets: A * B, or A, B, or A B, or {'A', 'B'}."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.cells import checked, number_in
from algrel.formats.tables.set_headings import LABEL
from algrel.formats.tables.spellings import whole_spelling
from algrel.text import show

JOINS = re.compile(r"[*,;&|\n\u00b7\u00d7\u2227\u2229]|\s(?:AND|and|\.)\s")

_WORD = re.compile(r"\[[^\[\]]*\]|\S+")  # a common cause is written [a b]
_PREFIX = re.compile(rf"(?:{LABEL}|[CKP][0-9]+)(?:\s*[:=]|[.)]\s)\s*")
_OPENING = re.compile(r"""frozenset\(\{|[{(]|\[(?=['"]|[^\]]*(,|$))""")
_NOT_MONOTONE = re.compile(r"[/~!\u00ac]\s*\w.*|(NOT|not)( .*)?|(.* )?(\+|OR|or)( .*)?")
_BLANKS = {"", "-", "\u2013", "\u2014", "nan", "NaN", "<NA>", "None", "N/A", "n/a", "."}


class Members(NamedTuple):
    line: int
    names: list[str]


def is_figure(cell: str) -> bool:
    return cell[:1] in "0123456789.,+-" and number_in(cell) is not None


def is_fraction(cell: str) -> bool:
    return is_figure(cell) and not whole_spelling(cell).isdecimal()


def is_probability(cell: str) -> bool:
    """Whether it is a number that no event would be called."""
    return is_fraction(cell) and (cell.endswith("%") or (number_in(cell) or 0) < 1)


def is_label(cell: str) -> bool:
    return bool(re.fullmatch(rf"{LABEL}([.):]|\.0)?", cell))


def _bare(cell: str) -> str:
    """Without a label in front, as in "MCS 3: ", or the brackets of a set."""
    for start in (_PREFIX, _OPENING):
        if found := start.match(cell):
            cell = cell[found.end() :]
    for opening, closing in ("()", "{}", "[]"):
        if cell.endswith(closing) and cell.count(closing) > cell.count(opening):
            cell = cell[:-1]
    return cell


def _parts(cell: str) -> list[str]:
    if is_figure(checked(cell)) and not re.fullmatch("[1-9][0-9]*,[0-9]+", cell):
        return [cell]
    parts = (part.strip(" '\"") for part in JOINS.split(_bare(cell)))
    return [part for part in parts if part not in _BLANKS]


def split_cells(rows: Sequence[Members]) -> list[Members]:
    """Each row's cells as names. Spaces part them only in a table where nothing else does."""
    known: dict[str, list[str]] = {}
    split = []
    for line, cells in rows:
        with located(f"line {line}"):
            known.update({cell: _parts(cell) for cell in cells if cell not in known})
        split.append(Members(line, [name for cell in cells for name in known[cell]]))
    counts = (sum(not is_figure(x) and not is_label(x) for x in row.names) for row in split)
    if all(count < 2 for count in counts):
        split = [Members(i, [x for cell in cells for x in _words(cell)]) for i, cells in split]
    return [row for row in split if row.names]


def _words(cell: str) -> list[str]:
    return [cell] if is_label(cell) else _WORD.findall(cell)


def as_names(rows: list[Members]) -> list[Members]:
    """Checked, and with 3 for 3.0."""
    spelled: dict[str, str] = {}
    for line, names in rows:
        for name in (name for name in names if name not in spelled):
            if _NOT_MONOTONE.fullmatch(name):
                reason = "negates or adds events, and a set can only join them"
                raise InputError(f"line {line}: {show(name)} {reason}")
            if is_probability(name):
                raise InputError(f"line {line}: {show(name)} stands among the events")
            spelled[name] = whole_spelling(name)
    return [Members(line, [spelled[x] for x in names]) for line, names in rows]
