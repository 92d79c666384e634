"""The definitions of an Open-PSA model, and its rules for names."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from algrel.formats.fault_trees.psa_files import Source
from algrel.formats.files import note
from algrel.text import printable, show, suggestion

EVENTS = ("gate", "basic-event", "house-event")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_SET_ASIDE = {
    "define-event-tree": "event trees",
    "define-initiating-event": "event trees",
    "define-rule": "event trees",
    "define-extern-library": "external libraries",
    "define-extern-function": "external libraries",
}


class Definition(NamedTuple):
    kind: str  # one of EVENTS, or "parameter"
    name: str  # a private name has its whole path
    element: Element  # for a member of a common-cause group, the group's
    scope: str


def body(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


class PsaModel:
    def __init__(self, source: Source) -> None:
        self.refusal, self.size = source.refusal, len(source.places)
        self.roots = source.roots
        self.path = source.places[source.roots[0]][0]
        self.definitions: list[Definition] = []
        self.undeclared: list[Definition] = []
        self.groups: dict[Element, list[Definition]] = {}  # the members of common-cause groups
        self.phases: dict[str, Element] = {}  # by the names alignment.phase
        # Parameters have names of their own; the key's first part says whether it is one.
        self._public: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        for root in source.roots:
            for what in dict.fromkeys(_SET_ASIDE[e.tag] for e in root if e.tag in _SET_ASIDE):
                message = f"{what} are set aside; the result is that of the fault tree alone"
                note(source.places[root][0], message)
            self._collect([x for x in body(root) if x.tag not in _SET_ASIDE], "", "public")

    def name_of(self, element: Element) -> str:
        if not (name := element.get("name", "").strip()):
            raise self.refusal(element, f"<{printable(element.tag)}> has no name")
        return name

    def _collect(self, elements: list[Element], scope: str, role: str) -> None:
        for element in elements:
            kind = element.tag.removeprefix("define-")
            own_role = element.get("role", role).strip()
            if element.tag in _CONTAINERS:
                inner = scope if kind == "model-data" else f"{scope}.{self.name_of(element)}"
                self._collect(body(element), inner.lstrip("."), own_role)
            elif element.tag != kind and kind in (*EVENTS, "parameter"):
                self._define(kind, self.name_of(element), element, scope, own_role)
            elif kind == "CCF-group":
                self.groups[element] = [
                    self._define("basic-event", self.name_of(member), element, scope, own_role)
                    for member in element.findall("members/*")
                ]
            elif kind == "alignment":
                for phase in element.findall("define-phase"):
                    self.phases[f"{self.name_of(element)}.{self.name_of(phase)}"] = phase
            elif kind == "substitution":
                raise self.refusal(
                    element, f"the substitution {show(element.get('name'))} is not supported"
                )
            else:
                raise self.refusal(element, f"{show(element.tag)} is not an Open-PSA definition")

    def _define(self, kind: str, name: str, element: Element, scope: str, role: str) -> Definition:
        path = f"{scope}.{name}" if scope else name
        definition = Definition(kind, path if role == "private" else name, element, scope)
        tables = [(self._by_path, path)]
        if role != "private":
            tables.append((self._public, name))
        for table, key in tables:
            if table.setdefault((kind == "parameter", key), definition) is not definition:
                raise self.refusal(element, f"{show(name)} is defined twice")
        self.definitions.append(definition)
        return definition

    def find(self, reference: Element, scope: str) -> Definition | None:
        """A name is looked up in its own container first, then among public names and paths.

        If it is in both, and only one is of the kind that the reference says, that one is meant.
        """
        name, parameter = self.name_of(reference), reference.tag == "parameter"
        local = self._by_path.get((parameter, f"{scope}.{name}"))
        outer = self._public.get((parameter, name)) or self._by_path.get((parameter, name))
        if local is outer or not (local and outer):
            return local or outer
        fitting = [x for x in (local, outer) if x.kind == _kind_of(reference)]
        return fitting[0] if fitting else local

    def resolve(self, reference: Element, scope: str) -> Definition:
        """An event that is defined nowhere is a basic event, unless it is said to be another."""
        kind, found = _kind_of(reference), self.find(reference, scope)
        if found and found.kind == kind:
            return found
        name = self.name_of(reference)
        if found is None and kind in ("event", "basic-event"):
            found = self._define("basic-event", name, reference, "", "public")
            self.undeclared.append(found)
        if found is None:
            hint = suggestion(name, [d.name for d in self.definitions[:2000] if kind == d.kind])
            hint = hint if "mean" in hint and len(self.definitions) < 20 else ""
            raise self.refusal(
                reference,
                f"the {printable(kind)} {show(name)} is not defined in the files given{hint}",
            )
        if kind not in ("event", found.kind):
            raise self.refusal(
                reference, f"{show(name)} is a {found.kind}, not a {printable(kind)}"
            )
        return found


def _kind_of(reference: Element) -> str:
    if reference.tag == "event":
        return reference.get("type", "event").strip()
    return reference.tag.removeprefix("set-")
