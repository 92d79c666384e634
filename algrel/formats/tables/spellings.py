"""One node under two spellings, which would cut a network in two without a word."""

import re
import unicodedata
from collections.abc import Collection, Hashable

from algrel.formats.tables.cells import number_in
from algrel.models.topology import Link
from algrel.text import listing, show

_AS_A_FLOAT = re.compile(r"[0-9]{1,15}\.0+|[0-9](\.[0-9]{1,18})?[eE]\+[01][0-9]")
_NO_NAME = {"nan", "n/a", "<na>", "null", "-", "?"}


def whole_spelling(name: str) -> str:
    """3 for 3.0 or 3E+00, as pandas and spreadsheets write a column that has a blank in it."""
    number = number_in(name) if _AS_A_FLOAT.fullmatch(name) else None
    return str(number) if number is not None and number.denominator == 1 else name


def with_one_spelling(links: list[Link], notes: list[str]) -> list[Link]:
    """3.0 is the node 3 if there is one, and no name such as 3.1 shows that points matter."""
    names = list(dict.fromkeys(str(end) for link in links for end in link[:2]))
    wholes = {name: whole_spelling(name) for name in names}
    plain = set(names) if all(whole.isdecimal() for whole in wholes.values()) else set()
    same: dict[Hashable, str] = {x: y for x, y in wholes.items() if x != y and y in plain}
    for name, whole in list(same.items())[:1]:
        notes.append(f"{show(name)} is read as the node {show(whole)}")
    note_doubts([name for name in names if name not in same], "node", notes)
    return [link._replace(u=same.get(link.u, link.u), v=same.get(link.v, link.v)) for link in links]


def note_doubts(names: Collection[str], noun: str, notes: list[str]) -> None:
    first: dict[str, str] = {}
    alike = []
    for name in names:
        key = "".join(whole_spelling(unicodedata.normalize("NFKC", name)).split())
        key = key.casefold() if len(key) > 2 else key  # a and A are often two nodes
        if first.setdefault(key, name) != name:
            alike.append(f"{show(first[key])} and {show(name)}")
    if alike:
        notes.append(f"{listing(alike, most=3)} are read as different {noun}s; is one misspelt?")
    if blanks := [name for name in names if name.casefold() in _NO_NAME]:
        notes.append(f"{show(blanks[0])} is read as a name; is a value missing?")
