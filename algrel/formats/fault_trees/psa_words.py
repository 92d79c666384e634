"""Names, labels and titles in Open-PSA, in both directions.

Whatever the format cannot hold as it stands is kept in an attribute, in JSON.
"""

import json
import re
from collections.abc import Hashable
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement

from algrel.formats.fault_trees.psa_model import Definition, PsaModel
from algrel.systems.descriptions import read_name, written_name
from algrel.text import printable, show

OWN_NAME, OWN_LABEL = "algrel-name", "algrel-label"
MADE_UP = "algrel-unnamed"  # of a tree: the name that its top gate has, or would have, if made up
UNTITLED = "system"


def made_up_names(top: str) -> re.Pattern[str]:
    return re.compile(re.escape(top.removesuffix("top")) + "(top|g[0-9]+)")


def _attribute(element: Element, name: str) -> str | None:
    if element.find("attributes") is None:
        return None
    found = element.find(f"attributes/attribute[@name='{name}']")
    return None if found is None else found.get("value", "")


def name_of(model: PsaModel, definition: Definition) -> Hashable:
    own = _attribute(definition.element, OWN_NAME)
    try:
        return definition.name if own is None else read_name(json.loads(own))
    except (ValueError, TypeError, RecursionError):
        message = f"the {OWN_NAME} of {show(definition.name)} is not a name in JSON"
        raise model.refusal(definition.element, message) from None


def label_of(element: Element) -> str | None:
    """An attribute counts only while the label beside it has not been edited."""
    if (label := element.find("label")) is None:
        return None
    shown = " ".join("".join(label.itertext()).split())
    with suppress(ValueError, RecursionError):
        own = json.loads(_attribute(element, OWN_LABEL) or "null")
        if isinstance(own, str) and _as_a_label(own) == shown:
            return own
    return shown or None


def _as_a_label(words: str) -> str:
    return printable(" ".join(words.split()))


class TreeWords:
    """Those of the fault tree that holds the top gate."""

    def __init__(self, model: PsaModel, top: Definition) -> None:
        self._model = model
        trees = (tree for root in model.roots for tree in root.findall("define-fault-tree"))
        own = [tree for tree in trees if tree.get("name", "").strip() == top.scope.split(".")[0]]
        holders = [*own[:1], model.roots[0]]
        names = [x.get("name", "").strip() for x in holders]
        titles = [*map(label_of, holders), *(name for name in names if name != UNTITLED)]
        self.title = next(filter(None, titles), None)
        self._made_up = _attribute(holders[0], MADE_UP)

    def part_name(self, gate: Definition) -> str | None:
        """None if it was made up for a gate that had no name."""
        is_made_up = self._made_up and made_up_names(self._made_up).fullmatch(gate.name)
        if is_made_up and label_of(gate.element) is None:
            return None
        return str(name_of(self._model, gate))


def add_words(element: Element, name: Hashable, label: str | None, **more: str) -> None:
    """To an element that is still empty, and whose own name stands for `name`."""
    attributes = dict(more)
    if name != element.get("name"):
        attributes[OWN_NAME] = json.dumps(written_name(name))
    if label is not None:
        SubElement(element, "label").text = _as_a_label(label)
        if _as_a_label(label) != label:
            attributes[OWN_LABEL] = json.dumps(label)
    if attributes:
        holder = SubElement(element, "attributes")
        holder.extend([Element("attribute", name=key, value=x) for key, x in attributes.items()])
