"""What a column's heading, or a graph attribute's name, says that it holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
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


def speaks_of(text: str, failure: bool) -> bool:
    """Whether a title or a name has to do with failing, or with working."""
    stems = (
        r"fail|unreliab|unavail|outage|\b(down|fault)" if failure else r"\b(reliab|availab|work)"
    )
    return bool(re.search(stems, " ".join(words_of(text))))


def in_percent(text: str) -> bool:
    return bool(re.search(r"%|\bper ?cent|\bpct\b", text, re.IGNORECASE))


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
        if heading.role == "other":
            known = "source, target, reliability, failure probability, capacity or component"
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


_SET_WORDS = {
    "set": "minimal min minimum cut cuts cutset cutsets mcs path paths pathset pathsets mps tie "
    "set sets product products",
    "event": "event events basic component components member members element elements input inputs",
    "number": "no nr n num number id index rank row unnamed",
    "size": "order size length cardinality count",
    "aside": "frequency freq value contribution percent share cumulative importance total fv prob "
    "probability description comment comments note notes remark remarks",
}
_SET_ROLES = {word: role for role, words in _SET_WORDS.items() for word in words.split()}


def role_of(heading: str) -> str:
    """What a column of a table of sets holds: a key of `_SET_WORDS`, "other", or "" if unheaded."""
    words = [x for x in words_of(heading) if x not in ("of", "in", "the") and not x.isdecimal()]
    roles = {_SET_ROLES.get(word, "other") for word in words}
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
