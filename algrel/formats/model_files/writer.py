"""Writing algrel's own model file: the system as it was stated, never as a list of its paths."""

import json
from typing import Any

import tomli_w

from algrel.errors import InputError
from algrel.formats.files import MOST_DEPTH
from algrel.formats.model_files.components import (
    written_components,
    written_symbols,
    written_time,
)
from algrel.formats.model_files.document import VERSION, depth_of
from algrel.models.block_documents import JOINS
from algrel.probability.components import Components
from algrel.systems.descriptions import Document, Writing
from algrel.systems.model import Model
from algrel.systems.raw import RawSystem
from algrel.systems.words import Words


def model_text(system: RawSystem, as_json: bool) -> str:
    symbols: dict[str, Any] = {}
    too_deep = InputError(f"its parts are nested more than {MOST_DEPTH} deep")
    try:
        document = {"algrel": VERSION, **_document(system, symbols)}
    except RecursionError:
        raise too_deep from None
    if depth_of(document) > MOST_DEPTH:
        raise too_deep
    if facts := written_symbols(symbols):
        document["symbols"] = facts
    return _json(document, "") + "\n" if as_json else _toml(document)


def _document(system: RawSystem, symbols: dict[str, Any]) -> Document:
    words = system.words

    def inner(model: Model, components: Components) -> Document:
        labels = {x: label for x, label in words.labels.items() if x in model.part_names}
        return _document(RawSystem(model, components, words=Words(labels=labels)), symbols)

    structure = system.model.document(Writing(system.components, words, inner))
    document: Document = {} if words.title is None else {"title": words.title}
    if words.name is not None and not structure.keys() & JOINS.keys():
        document["name"] = words.name
        document |= {"label": words.labels[words.name]} if words.name in words.labels else {}
    is_a_graph = bool(structure.keys() & {"network", "flow"})
    # A network or a mission is always stated as a path system; mirroring takes the dual as well.
    mirror = system.failure and (is_a_graph or "phases" in structure)
    flags = {"dual": structure.pop("dual", False) != mirror, "mirror": mirror}
    document |= {key: True for key, is_on in flags.items() if is_on}
    document |= written_time(system, symbols)
    components = written_components(system, symbols, "mission_time" in document)
    has_own_names = is_a_graph or ("family" in structure and system.components.anonymous)
    if (
        not has_own_names
        or system.rows
        or system.timing.laws
        or words.labels.keys() & set(system.names)
    ):
        document["components"] = components
        structure.get("family", {}).pop("n", None)
    if "family" in structure:
        structure["family"]["kind"] = "GF"[system.failure]
    return document | structure


# Both writers put one path, link or component on a line, which their libraries would not.


def _json(value: Any, indent: str) -> str:
    flat = json.dumps(value, ensure_ascii=False)
    if len(flat) <= 88 or depth_of(value) < 2:
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        lines = [inner + _json(item, inner) for item in value]
    else:
        lines = [f"{inner}{_json(key, '')}: {_json(item, inner)}" for key, item in value.items()]
    return f"{flat[0]}\n" + ",\n".join(lines) + f"\n{indent}{flat[-1]}"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(x)}" for key, x in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return str(value) if type(value) is int else tomli_w.dumps({"v": value})[4:-1]


def _key(key: str) -> str:
    return tomli_w.dumps({key: 0})[:-5]


def _toml(document: Document) -> str:
    def assignment(key: str, value: Any) -> str:
        flat = _inline(value)
        if len(flat) > 80 and isinstance(value, list) and depth_of(value) > 1:
            flat = "[\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]"
        return f"{_key(key)} = {flat}\n"

    parts = [assignment(key, x) for key, x in document.items() if not isinstance(x, dict)]
    for name, section in document.items():
        if isinstance(section, dict):
            parts += [f"\n[{name}]\n", *(assignment(key, x) for key, x in section.items())]
    return "".join(parts)
