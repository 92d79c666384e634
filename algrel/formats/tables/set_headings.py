"""What the titles and headings of a table of cut sets or path sets say."""

import re
from collections.abc import Iterable

from algrel.formats.tables.cells import number_in
from algrel.formats.tables.lines import Line
from algrel.headings import is_probability, read_heading, words_of

_PHRASES = {
    "cuts": r"\b(cut ?sets?|min\w* cuts?)\b|^(mcs|cuts?)( no| id| number| [0-9]+)?$",
    "paths": r"\b((path|tie) ?sets?|min\w* paths?)\b|^(mps|paths?)( no| id| number| [0-9]+)?$",
}
_WORDS = {
    "set": "minimal min minimum cut cuts cutset cutsets mcs path paths pathset pathsets mps tie "
    "set sets product products",
    "event": "event events basic component components member members element elements input inputs",
    "number": "no nr n num number id index rank row unnamed",
    "size": "order size length cardinality count",
    "aside": "frequency freq value contribution percent share cumulative importance total fv prob "
    "probability description comment comments note notes remark remarks",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}

# "Cut set 3", "MCS-3", "#3" or "3.": the number of a row, and no event.
LABEL = r"(?i:(?:min\w* )?(?:cut ?set|path ?set|cut|path|mcs|mps|cs|set)[ _#-]*|#)?[0-9]{1,9}"


def sides_in(texts: Iterable[str]) -> set[str]:
    """Which of "cuts" and "paths" the texts speak of."""
    spoken = [" ".join(words_of(text)) for text in texts]
    return {side for side, phrase in _PHRASES.items() if any(re.search(phrase, x) for x in spoken)}


def role_of(heading: str) -> str:
    """One of the keys of `_WORDS`; or "other", or "" for no heading."""
    words = [x for x in words_of(heading) if x not in ("of", "in", "the") and not x.isdecimal()]
    roles = {_ROLES.get(word, "other") for word in words}
    if not words:
        return {"": "", "#": "number", "%": "aside"}.get(heading, "other")
    if ("aside" in roles and not re.search(r"[A-Z0-9][-_][A-Z0-9]", heading)) or is_probability(
        read_heading(heading)
    ):
        return "aside"
    if "other" in roles:
        return "other"
    if "size" in roles or ("of" in words_of(heading) and roles == {"number", "event"}):
        return "size"
    if roles == {"set"} and "#" in heading:
        return "number"
    return next(role for role in ("event", "number", "set") if role in roles)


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
