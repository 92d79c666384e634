"""What the headings of a table of units say, and which rows of such tables only sum up."""

import re
from fractions import Fraction
from pathlib import Path

from algrel.formats.files import note
from algrel.headings import Heading, in_percent, words_of
from algrel.text import listing

HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("d", "day", "days"), Fraction(24)),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), Fraction(8760)),
}
POWERS = ("w", "kw", "mw", "gw", "kva", "mva")

_FILLER = {*HOURS, *POWERS, "per", "in", "f", "r", "pu"}
_ROLES = {
    "capacity": "capacity, size, unit size, rating, pmax, p max, unit capacity, net capacity, "
    "rated capacity, installed capacity",
    "failing": "for, efor, eford, efo rd, forced outage rate",
    "name": "generator, plant, unit name, unit type, unit group, type",
    "count": "count, units, unit count, num units, number of units, no of units, quantity, qty",
    "mttf": "mttf, mean time to failure",
    "mttr": "mttr, mean time to repair, repair time",
    "failure rate": "failure rate, outage rate, lambda, \u03bb",
    "repair rate": "repair rate, mu, \u03bc",
}
_ROLE_OF = {words: role for role, each in _ROLES.items() for words in each.split(", ")}
_SUMMARY = re.compile(
    r"(?i)((grand|sub)[ -]?)?totals?\b.*|(sum|average|mean|peak|max|min|system):?"
)


def unit_heading(cell: str, usual: Heading, taken: set[str]) -> Heading:
    """`usual` is what it means in any table, and `taken` what the other columns do."""
    words = words_of(re.sub(r"(?<=\b\w)\.", "", cell))  # as in F.O.R.
    if usual.role == "capacity" and {"factor", "credit", "cost"} & {*words}:
        return Heading("other")
    if usual.role != "other" or not words:
        return usual
    core = " ".join(word for word in words if word not in _FILLER)
    role = _ROLE_OF.get(core, "capacity" if not core and words[0] in POWERS else "other")
    if core == "outage rate" and hours_in(cell) is None:
        role = "failing"
    return usual if role in taken else Heading(role, percent=in_percent(cell))


def hours_in(heading: str) -> Fraction | None:
    """The length of the unit of time that it names."""
    return next((HOURS[word] for word in words_of(heading)[1:] if word in HOURS), None)


def other_power(heading: str) -> str:
    """The unit of power that it names, if that is not MW."""
    found = re.search(r"(?i)\b(kw|gw|w|kva)\b", heading)
    return found[0] if found else ""


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(label))


def note_summaries(path: Path, numbers: set[int]) -> None:
    if numbers:
        lines = listing([*map(str, sorted(numbers))])
        note(path, f"totals and the like are set aside: lines {lines}")
