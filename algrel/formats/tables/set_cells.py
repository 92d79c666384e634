"""The names in the cells of a table of sets: A * B, or A, B, or A B, or {'A', 'B'}."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.tables.cells import checked, number_in
from algrel.formats.tables.set_headings import LABEL
from algrel.formats.tables.spellings import whole_spelling
from algrel.text import show

# A table joins its names by the first of these that it has, so that the others may be in names.
_JOINS = [
    re.compile(pattern)
    for pattern in (
        r"[*\n\u00b7\u00d7\u2022\u2227\u2229]",
        ";",
        ",",
        r"\|",
        r"\s(?:AND|[.^&])\s",
        r"\s(?:and|x)\s",
        "&",
    )
]
_QUOTED = re.compile(r"""(?:[\s,]*(?:'[^']+'|"[^"]+"))+[\s,]*""")
_WORD = re.compile(r"\[[^\[\]]*\]|\S+")  # a common cause is written [a b]
_PREFIX = re.compile(rf"(?:{LABEL}|[CKP][0-9]+)(?:\s*[:=]|[.)]\s)\s*")
_OPENING = re.compile(r"""frozenset\(\{|(?:array\()?\[(?=['"])|[{(]|\[(?=['"]|[^\]]*(,|$))""")
_NOT_MONOTONE = re.compile(
    r"[-/\\~!\u00ac]\s*\w.*|(NOT|not)([ (].*)?|(.* )?(OR|or)( .*)?|\+|.*\w ?\+ ?\w.*|.*\w'"
)
_BLANK = re.compile(r"[-=_.\u2013\u2014]*|nan|NaN|<NA>|None|(?i:n/a|n\.a\.)")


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


def is_joined(cell: str) -> bool:
    return any(join.search(cell) for join in _JOINS)


def _is_number(cell: str) -> bool:
    """With a decimal comma too, though 1,2 is two events."""
    return is_figure(cell) and not re.fullmatch("[1-9][0-9]*,[0-9]+", cell)


def _is_wordy(cell: str) -> bool:
    return not (_is_number(cell) or is_label(cell) or _BLANK.fullmatch(cell))


def _parts(cell: str, join: re.Pattern[str] | None) -> list[str]:
    if _is_number(checked(cell)):
        return [cell]
    cell = _bare(cell)
    if _QUOTED.fullmatch(cell):
        return [quoted[1:-1] for quoted in re.findall(r"""'[^']+'|"[^"]+\"""", cell)]
    parts = (part.strip() for part in (join.split(cell) if join else [cell]))
    return [part for part in parts if not _BLANK.fullmatch(part)]


def split_cells(path: Path, rows: Sequence[Members]) -> list[Members]:
    """Each row's cells as names. Spaces part them only in a table where nothing else does."""
    wordy = set(filter(_is_wordy, {cell for row in rows for cell in row.names}))
    across = any(sum(cell in wordy for cell in row.names) > 1 for row in rows)
    join = next((x for x in _JOINS[: 1 if across else None] if any(map(x.search, wordy))), None)
    known: dict[str, list[str]] = {}
    split = []
    for line, cells in rows:
        with located(f"line {line}"):
            if sum(cell.count("{") for cell in cells) > 1:
                raise InputError("it has several sets: put each on a line of its own")
            known.update({cell: _parts(cell, join) for cell in cells if cell not in known})
        split.append(Members(line, [name for cell in cells for name in known[cell]]))
    if not across and not join and all(len(parts) < 2 for parts in known.values()):
        spaced = [Members(i, [x for cell in cells for x in _words(cell)]) for i, cells in split]
        if first := next((new for old, new in zip(split, spaced) if old != new), None):
            note(path, f"spaces part the names, so line {first.line} has {show(first.names)}")
        split = spaced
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
            if is_probability(name) or not any(c.isalnum() for c in name):
                raise InputError(f"line {line}: {show(name)} stands among the events")
            spelled[name] = whole_spelling(name)
    repeating = [row for row in rows if len(set(row.names)) < len(row.names)]
    if 2 * len(repeating) > len(rows) - 1 > 0:
        raise InputError(
            f"line {repeating[0].line}: {show(repeating[0].names)} repeats a name; if the table is "
            "a matrix, fill it with 0 and 1"
        )
    return [Members(line, [spelled[x] for x in names]) for line, names in rows]
