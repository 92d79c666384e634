"""The names in the cells of a table of sets: A * B, or A, B, or A B, or A.B, or {'A', 'B'}."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.cells import checked
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.reading import Reading
from algrel.formats.tables.spellings import whole_spelling
from algrel.text import show

# "Cut set 3", "MCS-3", "#3" or "3": the number of a row, and no event.
LABEL = r"(?i:(?:min\w* )?(?:cut ?set|path ?set|cut|path|mcs|mps|cs|set)[ _#-]*|#)?[0-9]{1,9}"

# A table joins its names by the first of these that it has, so that the others may be in names.
_TIMES = r"[*\n\u00b7\u00d7\u2022\u2227\u2229]"
_JOINS = [*map(re.compile, (_TIMES, ";", ",", r"\|", r"\s(?:AND|[.^&])\s", r"\s(?:and|x)\s", "&"))]
_QUOTED = re.compile(r"""(?:[\s,]*(?:'[^']+'|"[^"]+"))+[\s,]*""")
_WORD = re.compile(r"\[[^\[\]]*\]|\S+")  # a common cause is written [a b]
_DOTTED_NUMBERS = re.compile(r"[1-9][0-9]*(\.[1-9][0-9]*)+")
_DOTTED = re.compile(rf"[^\W\d][^.]*(\. ?[^\W\d][^.]*)+|{_DOTTED_NUMBERS.pattern}")
_HYPHENATED = re.compile(r"[1-9][0-9]*(-[0-9]+)+")
_SLASHED = re.compile(r"[^/]{3,}(/[^/]{3,})+")  # unlike I/O
_WEAK_JOINS = {" ": "spaces", ".": "dots", "-": "hyphens", "/": "slashes"}
_LABEL = re.compile(rf"{LABEL}([.):]|\.0)?")
_PREFIX = re.compile(rf"(?:{LABEL}|[CKP][0-9]+)(?:\s*[:=]|[.)]\s)\s*")
_OPENING = re.compile(r"""frozenset\(\{|(?:array\()?\[(?=['"])|[{(]|\[(?=['"]|[^\]]*(,|$))""")
_NOT_MONOTONE = re.compile(
    r"[-/\\~!\u00ac]\s*\w.*|(NOT|not)([ (].*)?|(.* )?(OR|or)( .*)?|\+|.*\w ?\+ ?\w.*|.*\w'"
)
_BLANK = re.compile(r"[-=_.\u2013\u2014]*|nan|NaN|<NA>|None|(?i:n/a|n\.a\.)")
ONE_NAME = re.compile(r"[^\W\d_]{3} (\w|[0-9]+)$|\b[A-Z][a-z]+ [a-z]{2}| (of|to|in) ")  # Pump A

MARKS = {
    **dict.fromkeys("1 1.0 x X true True TRUE yes Yes \u2713 \u2714".split(), True),
    **dict.fromkeys(["", *"0 0.0 - false False FALSE no No".split()], False),
}


class Members(NamedTuple):
    line: int
    names: list[str]
    printed: str = ""  # the probability of the set


def is_fraction(cell: str) -> bool:
    return is_figure(cell) and not cell.isdecimal() and not whole_spelling(cell).isdecimal()


def is_probability(cell: str) -> bool:
    """Whether it is a number that no event would be called."""
    return is_fraction(cell) and (cell.endswith("%") or (rough(cell) or 0) < 1)


def is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell))


def is_joined(cell: str) -> bool:
    return any(join.search(cell) for join in _JOINS)


def _is_number(cell: str) -> bool:
    """With a decimal comma too, though 1,2 is two events."""
    return is_figure(cell) and not re.fullmatch("[1-9][0-9]*,[0-9]+", cell)


def is_wordy(cell: str) -> bool:
    return not (cell.isdecimal() or _is_number(cell) or is_label(cell) or _BLANK.fullmatch(cell))


def _parts(cell: str, join: re.Pattern[str] | None) -> list[str]:
    """Without a label in front, as in "MCS 3: ", or the brackets of a set."""
    if _is_number(checked(cell)) and not _DOTTED_NUMBERS.fullmatch(cell):
        return [cell]
    for start in (_PREFIX, _OPENING):
        if found := start.match(cell):
            cell = cell[found.end() :]
    for opening, closing in ("()", "{}", "[]"):
        if cell.endswith(closing) and cell.count(closing) > cell.count(opening):
            cell = cell[:-1]
    if _QUOTED.fullmatch(cell):
        return [quoted[1:-1] for quoted in re.findall(r"""'[^']+'|"[^"]+\"""", cell)]
    parts = (part.strip() for part in (join.split(cell) if join else [cell]))
    return [part for part in parts if not _BLANK.fullmatch(part)]


def split_cells(reading: Reading, rows: Sequence[Members]) -> list[Members]:
    """Each row's cells as names. Spaces or dots part them only where nothing else does."""
    asked = reading.asked.join
    wordy = set(filter(is_wordy, {cell for row in rows for cell in row.names}))
    across = any(len(wordy.intersection(row.names)) > 1 for row in rows)
    join = next((x for x in _JOINS[: 1 if across else None] if any(map(x.search, wordy))), None)
    if asked:
        join = None if asked == "none" else re.compile(re.escape(asked))
    parts: dict[str, list[str]] = {}
    for line, cells, _ in rows:
        with located(f"line {line}"):
            if sum(cell.count("{") for cell in cells) > 1:
                raise InputError("it has several sets: put each on a line of its own")
            parts.update((cell, _parts(cell, join)) for cell in cells if cell not in parts)
    if not (asked or across or join) and all(len(names) < 2 for names in parts.values()):
        parts = _parted_further(reading, parts, rows)
    split = (Members(i, [x for cell in cells for x in parts[cell]], p) for i, cells, p in rows)
    return [row for row in split if row.names]


def _parted_further(
    reading: Reading, parts: dict[str, list[str]], rows: Sequence[Members]
) -> dict[str, list[str]]:
    """The order of the sets, or a table of events, may refute this. 7.16 may be two events."""
    are_lone = all(len(row.names) == 1 for row in rows)
    names = [x for found in parts.values() for x in found if are_lone or is_wordy(x)]
    mark, pieces, is_likely = _weak_join([name for name in names if not is_probability(name)])
    if not pieces:
        return parts
    is_parted = reading.fork(leaning=is_likely)
    reading.options["join"] = mark if is_parted else "none"
    if not is_parted:
        return parts
    reading.suspects.update(pieces)
    whole, words = next(iter(pieces.items()))
    reading.notes.append(
        f"{_WEAK_JOINS[mark]} part the names, so {show(whole)} is {show(words)}; if it is one "
        "name, say --join none"
    )
    return {cell: pieces.get(found[0], found) if found else [] for cell, found in parts.items()}


def _weak_join(names: list[str]) -> tuple[str, dict[str, list[str]], bool]:
    """A mark that may as well be part of the names, what it parts, and whether that is likely."""
    spaced = {name: words for name in names if len(words := _WORD.findall(name)) > 1}
    if spaced and not all(word.endswith(".") for words in spaced.values() for word in words[:-1]):
        return " ", spaced, not any(map(ONE_NAME.search, spaced))
    for mark, pattern in ((".", _DOTTED), ("-", _HYPHENATED), ("/", _SLASHED)):
        marked = [name for name in names if mark in name]
        if marked and all(map(pattern.fullmatch, marked)):
            pieces = {name: [*map(str.strip, name.split(mark))] for name in marked}
            are_words = mark == "." and not any(map(is_figure, pieces[marked[0]]))
            return mark, pieces, are_words and bool(spaced or not _may_be_scoped(pieces.values()))
    return "", {}, False


def _may_be_scoped(names: Collection[list[str]]) -> bool:
    """As in pumps.A and pumps.B: a first part is only ever first, or is unlike the last."""
    firsts, later = Counter(x[0] for x in names), {part for x in names for part in x[1:]}
    is_shared = any(uses > 1 and part not in later for part, uses in firsts.items())
    return is_shared or any(x[0].isupper() != x[-1].isupper() for x in names)


def _without_padding(reading: Reading, rows: list[Members]) -> list[Members]:
    """R fills short rows with NA, and numerical programs fill them with 0."""
    for pad in {"NA", "0"} - reading.asked.events if len({len(x.names) for x in rows}) == 1 else ():
        padded = [x.names[x.names.index(pad) :] for x in rows if pad in x.names]
        is_last = all(set(end) == {pad} for end in padded) and all(x.names[0] != pad for x in rows)
        if 0 < len(padded) < len(rows) and is_last:
            are_numbers = any(x.isdecimal() and x != pad for row in rows for x in row.names)
            if pad == "0" and are_numbers and max(map(len, padded)) == 1:
                raise InputError(
                    "0 only ends rows, so it may just fill them: leave those cells blank, or if "
                    "it is an event, put it first in a row"
                )
            reading.notes.append(f"{pad} only fills the short rows, and is taken for no event")
            return [x._replace(names=[name for name in x.names if name != pad]) for x in rows]
    return rows


def as_names(reading: Reading, rows: list[Members]) -> list[Members]:
    """Checked, and with 3 for 3.0."""
    rows = _without_padding(reading, rows)
    spelled: dict[str, str] = {}
    for line, names, _ in rows:
        for name in (name for name in names if name not in spelled):
            if _NOT_MONOTONE.fullmatch(name):
                reason = "negates or adds events, and a set can only join them"
                raise InputError(f"line {line}: {show(name)} {reason}")
            if is_probability(name) or not any(c.isalnum() for c in name):
                raise InputError(f"line {line}: {show(name)} stands among the events")
            spelled[name] = whole_spelling(name)
    repeating = [row for row in rows if len(set(row.names)) < len(row.names)]
    if 2 * len(repeating) > len(rows) - 1 > 0 or {"True", "False"} <= spelled.keys():
        line, names, _ = (repeating or rows)[0]
        raise InputError(
            f"line {line}: {show(names)} looks like marks, and not names; if the table is a "
            "matrix, fill it with 0 and 1, and head each column with its event"
        )
    return [Members(line, [spelled[x] for x in names], printed) for line, names, printed in rows]


def check_no_stray_numbers(reading: Reading, rows: Sequence[Members]) -> None:
    """A number at one end of most sets, where the other names are words, is no event."""
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        ended = [x for x in rows if len(x.names) > 1 and x.names[end].isdecimal()]
        ended = [row for row in ended if row.names[end] not in reading.asked.events]
        is_apart = not any(name.isdecimal() for row in ended for name in row.names[rest])
        if is_apart and 2 * len(ended) > len(rows):
            raise unclear_number(ended[0])


def unclear_number(row: Members) -> InputError:
    return InputError(
        f"line {row.line}: cannot tell whether the number in {show(row.names)} is an event: head "
        "the columns, as in No, Event 1, Event 2"
    )


def check_no_groups(rows: Sequence[Members]) -> None:
    gaps = {b.line - a.line > 1 for a, b in pairwise(rows)}
    if gaps == {True, False} and all(len(row.names) == 1 for row in rows):
        raise InputError(
            "it has one event to a line, in groups: if each group is a set, number the sets in a "
            "column headed No; otherwise take out the blank lines"
        )
