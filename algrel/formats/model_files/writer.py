"""Writing algrel's own model file: the system as it was stated, never as a list of its paths."""

import json
from typing import Any

import tomli_w

from algrel.algebra.vectors import as_tuples
from algrel.errors import InputError
from algrel.formats.files import MOST_DEPTH
from algrel.formats.model_files.blocks import written_blocks
from algrel.formats.model_files.components import (
    written_amount,
    written_components,
    written_symbols,
)
from algrel.formats.model_files.document import VERSION, Document, depth_of, written_name
from algrel.models.blocks import Blocks
from algrel.models.connectivity import Network
from algrel.models.counting import Consecutive, KOutOfN, Weighted
from algrel.models.flows import Flow
from algrel.models.topology import Link, Topology
from algrel.systems.model import Dual, Listed
from algrel.systems.raw import RawSystem
from algrel.systems.sparse import SparseListed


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
    dual = isinstance(system.model, Dual)
    stated = system.dual() if dual else system
    model = stated.model
    # A network is always stated as a path system; mirroring it takes the dual as well.
    mirror = system.failure and isinstance(model, Network | Flow)
    document: Document = {
        key: True for key, on in (("dual", dual != mirror), ("mirror", mirror)) if on
    }
    components = written_components(system, symbols)
    bare = not system.rows and (system.components.anonymous or isinstance(model, Network | Flow))
    if not bare or isinstance(model, Listed | SparseListed | Blocks):
        document["components"] = components
    if isinstance(model, Listed):
        return document | _listed(stated, model)
    if isinstance(model, SparseListed):
        names = [*map(written_name, system.names)]
        return document | {stated.own_side: [[names[i] for i in x] for x in model.sets]}
    if isinstance(model, Blocks):
        return document | written_blocks(stated, model, lambda part: _document(part, symbols))
    if isinstance(model, Network | Flow):
        return document | {
            "flow" if isinstance(model, Flow) else "network": _network(stated, model)
        }
    family: Document
    if isinstance(model, Weighted):
        amounts = {"threshold": model.thresholds, "weights": model.weights}
        family = {"type": "weighted"} | {k: [*map(written_amount, v)] for k, v in amounts.items()}
    elif isinstance(model, Consecutive):
        family = {
            "type": "consecutive",
            "k": list(model.ks),
            "circular": model.circular,
            "rule": model.rule,
        }
    else:
        assert isinstance(model, KOutOfN)
        family = {"type": "generalized", "ks": list(model.ks)}
        family = family if len(model.ks) > 1 else {"type": "k-out-of-n", "k": model.ks[0]}
    if bare and not isinstance(model, Weighted):
        family["n"] = len(system.names)
    return document | {"family": family | {"kind": "GF"[system.failure]}}


def _listed(system: RawSystem, model: Listed) -> Document:
    names = system.names
    readable = all(isinstance(x, str) for x in names) and not system.components.anonymous

    def written(vector: tuple[int, ...]) -> object:
        if not readable:
            return list(vector)
        states = {name: k for name, k in zip(names, vector) if k}
        return list(states) if max(vector, default=0) <= 1 else states

    levels = {str(j): [*map(written, as_tuples(m))] for j, m in enumerate(model.matrices, 1)}
    scale = {"performances": [*map(written_amount, model.scale)]} if model.scale else {}
    return scale | {
        "cuts" if system.failure else "paths": levels if len(levels) > 1 else levels["1"]
    }


def _network(system: RawSystem, model: Network | Flow) -> Document:
    nodes = [*map(written_name, model.nodes)]
    ends = [(model.nodes[u], model.nodes[v]) for u, v in model.links]
    topology = Topology([Link(*pair) for pair in ends], model.directed)
    links: list[Any] = [{"from": nodes[u], "to": nodes[v]} for u, v in model.links]
    named = len(links) if isinstance(model, Flow) or model.links_fail else 0
    for link, name, default in zip(links[:named], system.names, topology.link_names()[0]):
        link.update({} if name == default else {"name": written_name(name)})
    document: Document = {"source": nodes[model.source]}
    if isinstance(model, Flow):
        document["target"] = nodes[model.target]
        for link, row in zip(links, model.capacities):
            link["capacity"] = (
                row[-1] if isinstance(row, range) or row == (0, 0) else [*map(written_amount, row)]
            )
    else:
        links = [[*link.values()] if len(link) == 2 else link for link in links]
        document["targets"] = [nodes[v] for v in model.targets]
        document |= {} if model.require_all else {"require": "any"}
        document |= {} if model.links_fail else {"failing_links": False}
        document |= {"failing_nodes": [nodes[v] for v in model.failing]} if model.failing else {}
        if system.names[named:] != tuple(model.nodes[v] for v in model.failing):
            document["node_names"] = [*map(written_name, system.names[named:])]
    document |= {"directed": True} if model.directed else {}
    document |= {} if tuple(topology.number) == model.nodes else {"nodes": nodes}
    return document | {"links": links}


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
