"""The definitions of an Open-PSA model, over one or more files, and its rules for names."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from algrel.errors import InputError
from algrel.formats.files import located, note, read_text
from algrel.formats.safe_xml import parse_xml
from algrel.text import printable, show, suggestion

EVENTS = ("gate", "basic-event", "house-event")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_SET_ASIDE = {
    "define-event-tree": "event trees",
    "define-initiating-event": "event trees",
    "define-rule": "event trees",
    "define-alignment": "alignments and their phases",
    "define-extern-library": "external libraries",
    "define-extern-function": "external libraries",
}


class Definition(NamedTuple):
    kind: str  # one of EVENTS, "parameter", or "member" of a common-cause group
    name: str  # a private name has its whole path
    element: Element
    scope: str


def body(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


class PsaModel:
    def __init__(self, paths: Sequence[Path]) -> None:
        self.definitions: list[Definition] = []
        self.size = 0
        self._places: dict[Element, tuple[Path, int]] = {}
        # Parameters have names of their own; the key's first part says whether it is one.
        self._public: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        for path in paths:
            with located(path):
                root, lines = parse_xml(read_text(path))
                if root.tag != "opsa-mef":
                    raise InputError(f"is not an Open-PSA model: its root is {show(root.tag)}")
            self._places.update({element: (path, line) for element, line in lines.items()})
            self.size += len(lines)
            self._collect(root, "", "public")
            for what in dict.fromkeys(_SET_ASIDE[e.tag] for e in root if e.tag in _SET_ASIDE):
                note(path, f"{what} are set aside; the result is that of the fault tree alone")

    def refusal(self, element: Element, message: str) -> InputError:
        path, line = self._places[element]
        return InputError(f"{printable(str(path))}, line {line}: {message}")

    def name_of(self, element: Element) -> str:
        if not (name := element.get("name", "").strip()):
            raise self.refusal(element, f"<{printable(element.tag)}> has no name")
        return name

    def _collect(self, container: Element, scope: str, role: str) -> None:
        for element in body(container):
            kind = element.tag.removeprefix("define-")
            own_role = element.get("role", role).strip()
            if element.tag in _CONTAINERS:
                inner = scope if kind == "model-data" else f"{scope}.{self.name_of(element)}"
                self._collect(element, inner.lstrip("."), own_role)
            elif element.tag != kind and kind in (*EVENTS, "parameter"):
                self._define(kind, self.name_of(element), element, scope, own_role)
            elif kind == "CCF-group":
                for member in element.findall("members/*"):
                    self._define("member", self.name_of(member), element, scope, own_role)
            elif kind == "substitution":
                raise self.refusal(
                    element, f"the substitution {show(element.get('name'))} is not supported"
                )
            elif element.tag.endswith("include"):
                raise self.refusal(element, "includes are not followed: give all the files instead")
            elif element.tag not in _SET_ASIDE or container.tag != "opsa-mef":
                raise self.refusal(element, f"{show(element.tag)} is not an Open-PSA definition")

    def _define(self, kind: str, name: str, element: Element, scope: str, role: str) -> None:
        path = f"{scope}.{name}".lstrip(".")
        definition = Definition(kind, path if role == "private" else name, element, scope)
        tables = [(self._by_path, path)]
        if role != "private":
            tables.append((self._public, name))
        for table, key in tables:
            if table.setdefault((kind == "parameter", key), definition) is not definition:
                raise self.refusal(element, f"{show(name)} is defined twice")
        self.definitions.append(definition)

    def find(self, reference: Element, scope: str) -> Definition | None:
        """A name is looked up in its own container first, then among public names and paths."""
        name, parameter = self.name_of(reference), reference.tag == "parameter"
        local = self._by_path.get((parameter, f"{scope}.{name}"))
        return local or (self._by_path if "." in name else self._public).get((parameter, name))

    def resolve(self, reference: Element, scope: str) -> Definition:
        kind = reference.get("type", reference.tag) if reference.tag == "event" else reference.tag
        name, found = self.name_of(reference), self.find(reference, scope)
        if found is None:
            hint = suggestion(
                name, [d.name for d in self.definitions[:2000] if kind in (d.kind, "event")]
            )
            hint = hint if "mean" in hint and len(self.definitions) < 20 else ""
            raise self.refusal(
                reference,
                f"the {printable(kind)} {show(name)} is not defined in the files given{hint}",
            )
        if found.kind == "member":
            group = show(found.element.get("name"))
            raise self.refusal(
                reference,
                f"{show(name)} is in the common-cause group {group}, which is not supported",
            )
        if kind not in ("event", found.kind):
            raise self.refusal(
                reference, f"{show(name)} is a {found.kind}, not a {printable(kind)}"
            )
        return found
