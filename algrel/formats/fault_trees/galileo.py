"""Static fault trees in Galileo's format. Each statement becomes an Open-PSA definition."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from algrel.errors import InputError
from algrel.formats.fault_trees.laws import SAVED_TIME
from algrel.formats.fault_trees.psa_files import Source
from algrel.formats.fault_trees.psa_words import MADE_UP
from algrel.formats.files import located, note, read_text
from algrel.probability.values import parse_number
from algrel.text import listing, show

TITLE = "// title: "  # a first line that begins so
TIME = "// mission time: "

_TOKEN = re.compile(
    r'\s+|//[^\n]*|/\*.*?\*/|("[^"\n]*"|[;=]|(?:[^\s";=/]|/(?![/*]))+)|(.)', re.DOTALL
)
_DYNAMIC = re.compile(
    r"(pand|por|seq|[cwh]sp|spare|[fpr]dep|mutex|[0-9]*insp|ru\b).*", re.IGNORECASE
)

# For each set of attributes: the Open-PSA law, and its parameters before the time.
_LAWS = {
    frozenset({"lambda"}): ("exponential", ["lambda"]),
    frozenset({"lambda", "repair"}): ("GLM", ["0", "lambda", "repair"]),
}
# Attributes that change nothing in a static tree: at these values, or with None at any.
_IDLE = {"dorm": None, "res": (0,), "cov": (0, 1), "repl": (1,), "phases": (1,), "repair": (0,)}


def read_galileo(path: Path, source: Source) -> None:
    root = Element("opsa-mef")
    source.places[root] = path, 1
    with located(path):
        text = read_text(path)
        if title := re.match(f"{TITLE}(.*)", text):
            SubElement(root, "label").text = title[1]
        if made_up := re.search(rf"^// {MADE_UP}: (\w+)$", text, re.MULTILINE):
            SubElement(SubElement(root, "attributes"), "attribute", name=MADE_UP, value=made_up[1])
        if time := re.search(rf"^{TIME}([0-9./e+-]+)$", text, re.MULTILINE):
            SubElement(
                SubElement(root, "define-parameter", name=SAVED_TIME), "float", value=time[1]
            )
            source.places.update(dict.fromkeys(root[-1].iter(), (path, 1)))
        for line, words in _statements(text):
            with located(f"line {line}"):
                if words[0].lower() == "toplevel":
                    _set_top(root, words)
                    continue
                root.append(_definition(words))
            source.places.update(dict.fromkeys(root[-1].iter(), (path, line)))
    events = {x.attrib["name"]: x for x in root if x.tag == "define-basic-event"}
    if (top := root.get("top", "")) in events:  # a tree of one event
        root.set("top", gate := f"top of {top}")
        SubElement(SubElement(root, "define-gate", name=gate), "event", name=top)
        source.places.update(dict.fromkeys(root[-1].iter(), (path, 1)))
    if repaired := [show(name) for name, x in events.items() if x.find("GLM") is not None]:
        note(path, f"{listing(repaired, most=4)} can be repaired, so these are unavailabilities")
    source.roots.append(root)


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """The words of each statement, with the line where it begins."""
    line, start, words = 1, 1, list[str]()
    for token in _TOKEN.finditer(text):
        if token[2]:
            raise InputError(f"line {line}: a quotation mark or a comment is not closed")
        if token[1] == ";" and words:
            yield start, words
            words = []
        elif token[1] and token[1] != ";":
            start = start if words else line
            words.append(token[1])
        line += token[0].count("\n")
    if words:
        raise InputError(f"line {start}: the statement does not end in a semicolon")


def _name(word: str) -> str:
    if word == "=" or not word.strip('" '):
        raise InputError(f"{show(word)} is not a name; is a semicolon missing?")
    return word.strip('" ')


def _set_top(root: Element, words: list[str]) -> None:
    if len(words) != 2 or "top" in root.attrib:
        raise InputError("there must be one toplevel, with one name; is a semicolon missing?")
    root.set("top", _name(words[1]))


def _definition(words: list[str]) -> Element:
    name = _name(words[0])
    if words[0] == "param":
        raise InputError("parameters are not supported: write numbers in their place")
    if len(words) > 1 and _DYNAMIC.fullmatch(words[1]):
        raise InputError(
            f"{show(name)} is a dynamic gate, {show(words[1])}: the order of failures matters to "
            "it. Only and, or and votes are read"
        )
    if len(words) == 1 or words[2:3] == ["="]:
        return _basic_event(name, words[1:])
    kind, inputs = words[1].lower(), [*map(_name, words[2:])]
    if slip := [word for word in words[2:] if re.fullmatch("and|or|[0-9]+of[0-9]+", word)]:
        raise InputError(f"{show(slip[0])} is among the inputs; is a semicolon missing?")
    gate = Element("define-gate", name=name)
    if vote := re.fullmatch(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})", kind):
        if vote[3] and int(vote[3]) != len(inputs):
            raise InputError(f"{show(name)} is {kind}, but has {len(inputs)} inputs")
        formula = SubElement(gate, "atleast", min=vote[1] or vote[2])
    elif kind in ("and", "or"):
        formula = SubElement(gate, kind)
    else:
        raise InputError(f"{show(name)} has the unknown gate {show(words[1])}")
    formula.extend([Element("event", name=x) for x in inputs])
    return gate


def _basic_event(name: str, words: list[str]) -> Element:
    keys, values = [key.lower() for key in words[::3]], words[2::3]
    if len(words) % 3 or set(words[1::3]) - {"="} or len(set(keys)) < len(keys):
        raise InputError(
            f"{show(name)} needs attributes such as prob=0.1, each once, and a semicolon"
        )
    given = {}
    for key, value in zip(keys, values):
        if (number := parse_number(value)) is None:
            raise InputError(f"{show(name)} has {show(value)} for {show(key)}, which is no number")
        if key not in _IDLE or number not in (_IDLE[key] or [number]):
            given[key] = value
    event = Element("define-basic-event", name=name)
    if given.keys() == {"prob"}:
        SubElement(event, "float", value=given["prob"])
    elif frozenset(given) in _LAWS:
        tag, parameters = _LAWS[frozenset(given)]
        law = SubElement(event, tag)
        law.extend([Element("float", value=given.get(key, key)) for key in parameters])
        SubElement(law, "system-mission-time")
    elif given:
        attributes = " ".join(f"{key}={value}" for key, value in given.items())
        raise InputError(
            f"{show(name)} has {show(attributes)}: an event is read with prob, with lambda, or "
            "with lambda and repair"
        )
    return event
