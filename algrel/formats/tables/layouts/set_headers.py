"""The header of a table of sets, and whether they are cuts or paths."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.headers import candidates
from algrel.formats.tables.layouts.set_names import LABEL, is_label
from algrel.formats.tables.lines import Line
from algrel.formats.tables.sheets import Sheet
from algrel.headings import role_of, words_of
from algrel.text import show, suggestion

_PHRASES = {
    "cuts": r"\b(cut ?sets?|min\w* cuts?)\b|^(mcs|cuts?)( no| id| number| [0-9]+)?$",
    "paths": r"\b((path|tie) ?sets?|min\w* paths?)\b|^(mps|paths?)( no| id| number| [0-9]+)?$",
}
_SAMPLE = 200  # the lines below a header that are held against it


class SetHeader(NamedTuple):
    line: Line
    is_firm: bool  # rather than a set of events that are named like headings


def sides_in(texts: Iterable[str]) -> set[str]:
    """Which of "cuts" and "paths" the texts speak of."""
    spoken = [" | ".join(" ".join(words_of(x)) for x in re.split("[,;*&]", text)) for text in texts]
    return {side for side, phrase in _PHRASES.items() if any(re.search(phrase, x) for x in spoken)}


def is_about_sets(meaning: object) -> bool:
    """Of a meaning in `columns`."""
    return bool(sides_in([str(meaning)])) or meaning in ("events", "order", "number", "comment")


def is_no_event(text: str) -> bool:
    """Whether it names sets or their events as only a heading would: Cut set, but not Cut."""
    words = words_of(text)
    if re.match(LABEL, text) or not words:
        return False
    if len(words) > 1:
        are_events = words[0] == "basic" or words[-1].endswith("s")
        return bool(sides_in([text])) or (
            role_of(text) == "event" and are_events and text[-1].isalpha()
        )
    return role_of(text) in ("set", "event") and words[0].endswith(("s", "tset", "hset"))


def side_of(sheet: Sheet) -> str | None:
    """If its header, or else a title, or else its name, speaks of just one."""
    lines = sheet.lines("sets")[:_SAMPLE]
    header = set_header(lines, Asked())
    if header:
        above = lines[: lines.index(header.line)]
    else:
        first = next((i for i, x in enumerate(lines[:10]) if is_no_event(x.filled[0])), 0)
        end = next((i for i, x in enumerate(lines) if i >= first and not x.is_comment), 0)
        above = lines[: end + 1]
    titles = [cell for line in above for cell in line.cells]
    for texts in (header.line.cells if header else [], titles, [sheet.title]):
        if len(sides := sides_in(texts)) == 1:
            return sides.pop()
    return None


def set_header(lines: list[Line], asked: Asked) -> SetHeader | None:
    """A line of two or more headings. One that has several known words is preferred to a title."""
    if wanted := {str(x) for x in asked.columns.values() if not str(x).isdecimal()}:
        for line in candidates(lines, asked):
            if wanted <= set(line.cells):
                return SetHeader(line, True)
        texts = [cell for line in lines[:3] for cell in line.filled]
        missing = min(wanted - set(texts) or wanted)
        raise InputError(f"there is no column {show(missing)}{suggestion(missing, texts)}")
    found = []
    for line in candidates(lines, asked):
        start = lines.index(line) + 1
        below = [x for x in lines[start : start + _SAMPLE] if not x.is_comment]
        if header := as_header(line, [x for x in below if x.cells != line.cells]):
            found.append(header)
    return max(found, key=lambda x: (x.is_firm, len(_known(x.line)) > 1), default=None)


def as_header(line: Line, below: list[Line]) -> SetHeader | None:
    cells, roles = line.filled, [*map(role_of, line.filled)]
    is_remark = line.is_comment and line.cells[0] != "#"
    if len(line.cells) < 2 or is_remark or any(map(is_figure, cells)) or is_label(line.cells[0]):
        return None
    words = {word for x in below for cell in x.cells for word in re.split(r"[\s*,;]+", cell)}
    recurs = not words.isdisjoint(cells) and all(x.isalnum() and not is_no_event(x) for x in cells)
    if not recurs and _heads_numbers(line, below):
        return SetHeader(line, True)
    if recurs or not _known(line) or _is_title(roles, line, below):
        return None
    if any(map(is_no_event, cells)) or _is_series(cells, below):
        return SetHeader(line, True)
    if {*roles} <= {"set", "event", "comment"} and {*roles} != {"comment"}:
        is_firm = len(set(cells)) < len(cells) or any(
            x in ("Comment", "Description") for x in cells
        )
        return None if any(x[-1].isdecimal() for x in cells) else SetHeader(line, is_firm)
    return None


def _is_series(cells: list[str], below: list[Line]) -> bool:
    """As Event 1, Event 2 is, unless events below are named so too."""

    def numbered(texts: list[str]) -> list[str]:
        return [x for x in texts if x[-1].isdecimal() and role_of(x) == "event"]

    numbers = [int(re.findall("[0-9]{1,9}", text)[-1]) for text in numbered(cells)]
    counts = numbers[:2] in ([0, 1], [1, 2]) or (numbers == [1] and " " in numbered(cells)[0])
    return counts and not any(numbered(line.filled) for line in below)


def _known(line: Line) -> list[str]:
    return [x for x in line.filled if role_of(x) != "other" and (len(x) > 2 or x == "#")]


def _heads_numbers(line: Line, below: list[Line]) -> bool:
    """Whether one of its words stands above numbers, where events would stand above names."""
    for i, heading in enumerate(line.cells if any(len(x.cells) > 1 for x in below) else ()):
        cells = [cell for x in below if (cell := x.text(i))]
        numbers = [cell for cell in cells if is_figure(cell) or is_label(cell)]
        if role_of(heading) in ("number", "size", "figure", "set") and _known(line):
            if numbers and 2 * len(numbers) >= len(cells) and len(line.filled) > 1:
                return True
        elif i == 0 and cells[:2] in (["0", "1"], ["1", "2"]) and not sides_in(line.cells):
            return not any(is_figure(x.text(1)) and x.text(1).isdecimal() for x in below[:2])
    return False


def _is_title(roles: list[str], line: Line, below: list[Line]) -> bool:
    """With a comma in it, as in "Cut sets, plant A"."""
    is_ragged = {len(row.cells) for row in below} != {len(line.cells)}
    return roles[0] == "set" and set(roles[1:]) == {"other"} and is_ragged
