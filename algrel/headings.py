"""What a column's heading, or a graph attribute's name, says that it holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from algrel.errors import InputError
from algrel.text import show, suggestion

_FILLER = set("node vertex link edge arc component of the in id name event basic bus".split())


_ROLES = {
    "source": {*"source from src start origin tail u 1 a first fbus".split(), "end a", "a end"},
    "target": {
        *"target to dst dest destination sink end head v 2 b second tbus".split(),
        "end b",
        "b end",
    },
    "capacity": {"capacity", "capacities", "cap"},
    "link name": {"algrel"},
    "name": {"", "label", "part", "item", "element", "unit", "tag"},
}


_CHANCE = {"probability", "probabilities", "prob", "p", "pr", "chance"}


_WORKING = set("reliability availability rel working works up success survival uptime".split())


_FAILING = set("failure fail failed failing fails unreliability unavailability outage down".split())
_FAILING |= {"q", "pf", "pof", "pfd", "pfail", "failprob"}


HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("d", "day", "days"), Fraction(24)),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), Fraction(8760)),
}
POWERS = {"w", "kw", "mw", "gw", "kva", "mva"}
_MEASURES = {*HOURS, *POWERS, *"per pu p u 1 percent mwh occ f r pcs fit million".split()}


class Heading(NamedTuple):
    """`role` is source, target, name, link name, capacity, other, or a form of probability:
    plain, working, failing, tail or mass.
    """

    role: str
    state: int = 0
    percent: bool = False


def words_of(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return re.findall(r"[^\W\d_]+|[0-9]+", spaced.casefold())


def has_word(text: str, words: set[str]) -> bool:
    return not words.isdisjoint(words_of(text))


def speaks_of(text: str, failure: bool) -> bool:
    """Whether a title or a name has to do with failing, or with working."""
    stems = (
        r"fail|unreliab|unavail|outage|\b(down|fault)" if failure else r"\b(reliab|availab|work)"
    )
    return bool(re.search(stems, " ".join(words_of(text))))


def in_percent(text: str) -> bool:
    return bool(re.search(r"%|\bper ?cent|\bpct\b", text, re.IGNORECASE))


def hours_in(heading: str) -> Fraction | None:
    """The length of the unit of time that it names."""
    return next((HOURS[word] for word in words_of(heading)[1:] if word in HOURS), None)


def other_power(heading: str) -> str:
    """The unit of power that it names, if that is not MW."""
    found = re.search(r"(?i)\b(kw|gw|w|kva)\b", heading)
    return found[0] if found else ""


def is_measure(text: str) -> bool:
    """Whether it is only a unit of measure, such as (MW), %, 1/h or a dash."""
    return text != "1" and _MEASURES.issuperset(words_of(text))


def is_rate(heading: str, loosely: bool = False) -> bool:
    """Whether it heads rates or mean times. Some call a probability a rate, but not per hour."""
    words = words_of(heading)
    timed = re.search(r"(?i)(/|\bper[ _-]|_per_)\s*(\S+ )?(h|hrs?|hours?)\b|\bFITs?\b", heading)
    rated = not {"rate", "rates", "lambda", "\u03bb"}.isdisjoint(words)
    if timed or not {"mttf", "mtbf", "mttr"}.isdisjoint(words) or (rated and hours_in(heading)):
        return not _CHANCE.intersection(words)
    return loosely and rated and (speaks_of(heading, failure=True) or len(words) == 1)


def is_scaled(heading: str) -> bool:
    """Whether its numbers are in thousandths, say, or in hours a year."""
    scale = r"\b1e[-+]?[0-9]|\b10\s*(\^|\*\*|-[0-9]|\u207b)|\u2030|\bppm\b"
    return bool(re.search(rf"(?i){scale}|\b(h|hrs?|hours|min\w*|days) ?(/|per) ?(a\b|y)", heading))


def read_heading(text: str) -> Heading:
    words = words_of(text)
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


def is_probability(heading: Heading) -> bool:
    return heading.role in ("plain", "working", "failing", "tail", "mass")


def read_headings(texts: Sequence[str]) -> list[Heading]:
    """A whole header. x0, x1, ... are masses only where nothing says that they are coordinates."""
    headings = [read_heading(text) for text in texts]
    words = [words_of(text) for text in texts]
    doubtful = [len(w) == 2 and w[0] == "x" and h.role == "mass" for w, h in zip(words, headings)]
    others = any(is_probability(h) and not bare for h, bare in zip(headings, doubtful))
    if others or ["x", "0"] not in words or any(w[:1] == ["y"] for w in words):
        return [Heading("other") if bare else h for h, bare in zip(headings, doubtful)]
    return headings


def named_headings(texts: Sequence[str], columns: Mapping[str, object]) -> list[Heading]:
    """The header, where `columns` maps some meanings to a heading or to a number from 1."""
    chosen: dict[int, Heading] = {}
    folded = [text.strip().casefold() for text in texts]
    for meaning, column in columns.items():
        heading = read_heading(str(meaning))
        if heading.role == "other" and (law := law_heading(str(meaning))) and not law[1]:
            heading = Heading(law[0])
        if heading.role == "other":
            known = "source, target, reliability, failure probability, rates, capacity or component"
            raise InputError(f"a column can hold the {known}, but not {show(meaning)}")
        if (wanted := str(column).strip().casefold()) in folded:
            place = folded.index(wanted)
        elif wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(texts):
            place = int(wanted) - 1
        else:
            raise InputError(f"there is no column {show(column)}{suggestion(column, texts)}")
        if place in chosen:
            raise InputError(f"the column {show(column)} is given two meanings")
        chosen[place] = heading._replace(percent=heading.percent or in_percent(texts[place]))
    taken = {_family(heading) for heading in chosen.values()}
    rest = [Heading("other") if _family(h) in taken else h for h in read_headings(texts)]
    return [chosen.get(i, heading) for i, heading in enumerate(rest)]


def _family(heading: Heading) -> str:
    return "probability" if is_probability(heading) else heading.role


_LAW_WORDS = {
    "failure rate": r"(base |constant |link )?(failure|fail|hazard)[ -]?rates?"
    r"( ?[(,]?(\u03bb|lambda)\)?)?"
    r"|lambda|\u03bb|failures(?= ?/| per)|(?=fits?( rate)?$|fpmh$)",
    "repair rate": r"repair[ -]?rates?( ?[(,]?(\u03bc|mu)\)?)?|mu|\u03bc",
    "mttf": "mttf|mtbf|mean time (to|between) failures?|mean life(time)?",
    "mttr": "mttr|mdt|(mean )?repair time|mean time to repair|mean down ?time",
    "scale": r"(weibull )?(scale|eta|\u03b7|characteristic life)( \(?(eta|\u03b7)\)?)?"
    "|weibull alpha",
    "shape": r"(weibull )?(shape|beta|\u03b2)( \(?(beta|\u03b2|k)\)?)?$",
}
LAW_ROLES = tuple(_LAW_WORDS)


def plain_text(text: str) -> str:
    """In small letters, with spaces between its words, and a caret before a power."""
    text = re.sub(
        "(?<![\u207b\u2070-\u2079\u00b9\u00b2\u00b3])(?=[\u207b\u2070-\u2079\u00b9\u00b2\u00b3])",
        "^",
        text,
    )
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFKC", text))
    return " ".join(text.replace("\u2212", "-").casefold().split())


def law_heading(text: str, bare_rate: bool = False) -> tuple[str, str] | None:
    """What it holds, which is one of `LAW_ROLES`, and the rest of it, which should be a unit."""
    plain = re.sub(r"^fit rate", "fit", plain_text(text))
    plain = re.sub(r"^(?:annual|yearly) (.*?)( ?[(\[](1 ?/|/|per).*)?$", r"\1 per year", plain)
    patterns = [*_LAW_WORDS.items(), *[("failure rate", "rates?")] * bare_rate]
    for role, pattern in patterns:
        if found := re.match(f"(?:{pattern})(?:(?<![a-z])|(?![a-z]))", plain):
            return role, plain[found.end() :].strip()
    return None


_SET_WORDS = {
    "set": "minimal min minimum cut cuts cutset cutsets mcs path paths pathset pathsets mps tie "
    "set sets product products",
    "event": "event events basic component components member members element elements input "
    "inputs initiating initiator",
    "number": "no nr n num number id index rank row unnamed",
    "size": "order size length cardinality count",
    "figure": "frequency freq percent cumulative total prob probability",
    "comment": "value contribution share importance fv description comment comments note notes "
    "remark remarks",
}
_SET_ROLES = {word: role for role, words in _SET_WORDS.items() for word in words.split()}


def role_of(heading: str) -> str:
    """What a column of a table of sets holds: a key of `_SET_WORDS`, "other", or "" if unheaded."""
    words = [x for x in words_of(heading) if x not in ("of", "in", "the") and not x.isdecimal()]
    roles = {_SET_ROLES.get(word, "other") for word in words}
    if not words:
        return {"": "", "#": "number", "%": "figure"}.get(heading, "other")
    if is_probability(read_heading(heading)):
        return "figure"
    tagged = re.search(r"[A-Z0-9][-_][A-Z0-9]", heading)  # as an event is: TOTAL-LOSS
    if not tagged and roles & {"figure", "comment"}:
        return "comment" if "comment" in roles else "figure"
    if "other" in roles:
        return "other"
    if "size" in roles or ("of" in words_of(heading) and roles == {"number", "event"}):
        return "size"
    if roles == {"set"} and "#" in heading:
        return "number"
    return next(role for role in ("event", "number", "set") if role in roles)


_UNIT_FILLER = {*HOURS, *POWERS, "per", "in", "f", "r", "pu", "1"}
_UNIT_WORDS = {
    "capacity": "capacity, size, unit size, rating, pmax, p max, unit capacity, net capacity, "
    "rated capacity, installed capacity, max cap, max capacity, maximum capacity, max output",
    "failing": "for, efor, eford, efo rd, forced outage rate",
    "name": "generator, gen uid, plant, unit name, unit type, unit group, type",
    "count": "count, units, unit count, num units, number of units, no of units, quantity, qty, "
    "units installed, anzahl",
    "mttf": "mttf, mean time to failure",
    "mttr": "mttr, mean time to repair, repair time",
    "failure rate": "failure rate, outage rate, lambda, \u03bb",
    "repair rate": "repair rate, mu, \u03bc",
}
_UNIT_ROLES = {words: role for role, each in _UNIT_WORDS.items() for words in each.split(", ")}


def unit_heading(text: str, usual: Heading) -> Heading:
    """What a column of a table of units holds. `usual` is what it would hold in any table."""
    words = words_of(re.sub(r"(?<=\b\w)\.", "", text))  # as in F.O.R.
    if usual.role == "capacity" and {"factor", "credit", "cost"} & {*words}:
        return Heading("other")
    if usual.role != "other" or not words:
        return usual
    core = " ".join(word for word in words if word not in _UNIT_FILLER)
    role = _UNIT_ROLES.get(core, "capacity" if not core and words[0] in POWERS else "other")
    glossed = {_UNIT_ROLES.get(" ".join(words_of(part))) for part in re.split(r"[(\[]", text)}
    if (core == "outage rate" or "failing" in glossed) and hours_in(text) is None:
        role = "failing"
    return Heading(role, percent=in_percent(text))


def state_heading(text: str, usual: Heading) -> Heading:
    """What a column of a table of capacity states holds. It may also be outage or cumulative."""
    words, found = set(words_of(text)) - POWERS, unit_heading(text, usual)
    if words & _CHANCE:
        if words & {"cumulative", "cum", "exceedance"}:
            return Heading("cumulative")
        own = words - _CHANCE <= {"state", "individual", "exact", "of", "the"}
        return Heading("plain", percent=in_percent(text)) if own else found
    is_amount = "capacity" in words or has_word(text, POWERS)
    if is_amount and words & {"out", "outage", "outages", "unavailable", "lost"}:
        return Heading("outage")
    if is_amount and words <= {"capacity", "available", "in", "service", "output"}:
        return Heading("capacity")
    return found
