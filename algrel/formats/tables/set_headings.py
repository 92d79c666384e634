"""What the titles and headings of a table of cut sets or path sets say."""

import re
from collections.abc import Iterable

from algrel.formats.tables.cells import number_in
from algrel.formats.tables.lines import Line
from algrel.headings import role_of, words_of

_PHRASES = {
    "cuts": r"\b(cut ?sets?|min\w* cuts?)\b|^(mcs|cuts?)( no| id| number| [0-9]+)?$",
    "paths": r"\b((path|tie) ?sets?|min\w* paths?)\b|^(mps|paths?)( no| id| number| [0-9]+)?$",
}

# "Cut set 3", "MCS-3", "#3" or "3.": the number of a row, and no event.
LABEL = r"(?i:(?:min\w* )?(?:cut ?set|path ?set|cut|path|mcs|mps|cs|set)[ _#-]*|#)?[0-9]{1,9}"


def sides_in(texts: Iterable[str]) -> set[str]:
    """Which of "cuts" and "paths" the texts speak of."""
    spoken = [" ".join(words_of(text)) for text in texts]
    return {side for side, phrase in _PHRASES.items() if any(re.search(phrase, x) for x in spoken)}


def header_of(lines: list[Line]) -> int | None:
    """The place of the line that heads the columns. Names such as "Event 1" may be data."""
    found = []
    for i, line in enumerate(lines[:20]):
        if len(line.cells) < 2 or any(number_in(cell) is not None for cell in line.cells):
            continue
        known = [
            x for x in line.cells if role_of(x) not in ("", "other") and (len(x) > 2 or x == "#")
        ]
        later = (x for row in lines[i + 1 : i + 200] if row.cells != line.cells for x in row.cells)
        if all(role_of(x) == "event" for x in known) and "event" in map(role_of, later):
            continue
        if known and not any(re.fullmatch(LABEL, x) for x in line.cells[:1]):
            plain = sum(cell.isalpha() or " " in cell or cell == "#" for cell in known)
            if plain or len(known) == line.filled:
                found.append((len(known) > 1, -i))
    return -max(found)[1] if found else None
