"""What a column's heading, or a graph attribute's name, says that it holds."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.expressions import parse_value
from algrel.probability.entries import Entry
from algrel.probability.values import Value, as_fraction, parse_number
from algrel.text import show

_FILLER = set("node vertex link edge arc component of the in id name event basic".split())
_ROLES = {
    "source": {*"source from src start origin tail u 1 a".split(), "end a", "a end"},
    "target": {*"target to dst dest destination sink end head v 2 b".split(), "end b", "b end"},
    "capacity": {"capacity", "capacities", "cap"},
    "name": {"", "label", "part", "item", "element", "unit", "tag"},
}
_CHANCE = {"probability", "probabilities", "prob", "p", "pr", "chance"}
_WORKING = set("reliability availability rel working works up success survival uptime".split())
_FAILING = set("failure fail failed failing fails unreliability unavailability outage down".split())
_FAILING |= {"q", "pf", "pof", "pfd", "pfail", "failprob"}


_RANGE = re.compile(r"0?[.,][0-9]+\s*-\s*[0-9.,]+")


class Heading(NamedTuple):
    """`role` is source, target, name, capacity, plain, working, failing, tail, mass or other."""

    role: str
    state: int = 0
    percent: bool = False


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W\d_]+|[0-9]+", spaced.casefold())


def speaks_of(text: str, failure: bool) -> bool:
    """Whether a title or a name has to do with failing, or with working."""
    stems = (
        r"fail|unreliab|unavail|outage|\b(down|fault)" if failure else r"\b(reliab|availab|work)"
    )
    return bool(re.search(stems, " ".join(_words(text))))


def in_percent(text: str) -> bool:
    return bool(re.search(r"%|\bper ?cent|\bpct\b", text, re.IGNORECASE))


def read_heading(text: str) -> Heading:
    words = _words(text)
    percent = in_percent(text)
    words = [word for word in words if word not in ("percent", "percentage", "pct")]
    core = [word for word in words if word not in _FILLER]
    if not words or "‰" in text:
        return Heading("other")
    if (
        len(core) > 1
        and re.fullmatch("[0-9]{1,4}", core[-1])
        and set(core[:-1]) <= _CHANCE | {"state", "x"}
    ):
        if re.search(">=|≥", text):
            return Heading("tail", int(core[-1]), percent)
        return (
            Heading("other")
            if re.search("[<>≤]", text)
            else Heading("mass", int(core[-1]), percent)
        )
    for role, names in _ROLES.items():
        # A lone letter or digit is a heading only beside "node" or "vertex".
        lone = len(core) == 1 and core[0] in "12ab" and not {"node", "vertex"} & set(words)
        if " ".join(core) in names and not lone:
            return Heading(role)
    rest = [word for word in core if word not in _CHANCE]
    if core[:1] == ["capacity"]:
        return Heading("capacity")
    if not rest:
        return Heading("plain", percent=percent)
    if set(rest) <= _WORKING:
        return Heading("working", percent=percent)
    if set(rest) <= _FAILING:
        return Heading("failing", percent=percent)
    return Heading("other")


def number_in(cell: str) -> Fraction | None:
    """A number as a spreadsheet may hold it, with a decimal comma too."""
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2044", "/")
    number = parse_number(
        text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
    )
    return None if number is None else as_fraction(number)


def probability_in(cell: str, percent: bool) -> Value:
    if (number := number_in(cell)) is not None:
        value = number / 100 if percent and not cell.endswith("%") else number
        if not 0 <= value <= 1:
            hint = "; if it is a percentage, put % in the heading" if 1 < value <= 100 else ""
            raise InputError(f"the probability {show(cell)} is outside [0, 1]{hint}")
        return value
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", cell):
        raise InputError(f"{show(cell)} is a date; was a fraction typed into a spreadsheet?")
    if not cell:
        raise InputError(
            "the probability is missing: the cell is empty, or a formula never calculated"
        )
    # A symbol looks like p, q2 or p_pump. A word, or a range such as 0.8-0.9, is a slip.
    word = cell.isalpha() and len(cell) > 2
    if (
        percent
        or word
        or cell.casefold().strip("#-?") in ("", "na", "n/a", "no")
        or _RANGE.fullmatch(cell)
    ):
        raise InputError(f"{show(cell)} is not a probability")
    return parse_value(cell)


def entry_of(found: list[tuple[Heading, str]]) -> object:
    """One component's entry, from its cells under the probability headings, if any."""
    if not found:
        return None
    roles = {heading.role for heading, _ in found}
    if roles in ({"tail"}, {"mass"}):
        found = sorted(found, key=lambda pair: pair[0].state)
        first = int(roles == {"tail"})
        if [heading.state for heading, _ in found] != list(range(first, first + len(found))):
            raise InputError(
                "head the states P(0), P(1), ... for masses, or P(>=1), P(>=2), ... for tails"
            )
        while len(found) > 1 and not found[-1][1]:  # this component has fewer states
            found.pop()
        values = tuple(probability_in(cell, heading.percent) for heading, cell in found)
        return Entry("tails" if first else "pmf", values)
    if len(found) > 1 and not (len(found) == 2 and roles == {"working", "failing"}):
        raise InputError("more than one column holds probabilities: keep one")
    by_role = {heading.role: probability_in(cell, heading.percent) for heading, cell in found}
    if len(by_role) == 2 and by_role["working"] + by_role["failing"] != 1:
        raise InputError(
            f"the probabilities of working and failing, {show(found[0][1])} and "
            f"{show(found[1][1])}, do not sum to 1"
        )
    if "plain" in by_role:
        return by_role["plain"]
    return (
        Entry("working", (by_role["working"],))
        if "working" in by_role
        else Entry("failing", (by_role["failing"],))
    )


def is_probability(heading: Heading) -> bool:
    return heading.role in ("plain", "working", "failing", "tail", "mass")


def capacity_in(cell: str, entry: object) -> object:
    """0/50/100 lists the states. One number is the top state; of a binary link, what it carries."""
    amounts = []
    for part in cell.split("/"):
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", part.strip()):
            raise InputError(f"the capacity {show(part)} is ambiguous: is that a thousands mark?")
        if (amount := number_in(part)) is None:
            raise InputError(
                f"the capacity {show(cell)} is not a number, or numbers such as 0/50/100"
            )
        amounts.append(amount)
    if len(amounts) > 1:
        return amounts
    states = len(entry.values) + (entry.form != "pmf") if isinstance(entry, Entry) else 2
    return amounts[0] if entry is None or states > 2 else (0, amounts[0])
