"""Node-link JSON, as networkx and D3 write it."""

from collections.abc import Hashable
from typing import cast

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.graphs.attributes import Attributed, Attributes, direction
from algrel.formats.model_files.document import flag, items, one_of, table
from algrel.systems.descriptions import Document, read_name
from algrel.text import show, suggestion


def is_node_link(document: object) -> bool:
    listed = isinstance(document, dict) and ("links" in document or "edges" in document)
    return listed and "algrel" not in cast(Document, document)


def read_node_link(document: Document, asked: Asked) -> Attributed:
    """A node without an id goes by its position, as in D3."""
    key = one_of(document, ("links", "edges")) or ""
    nodes: dict[Hashable, Attributes] = {}
    for position, node in enumerate(items(document.get("nodes", []))):
        with located(f"node {position + 1}"):
            data = dict(node) if isinstance(node, dict) else {"id": node}
            name = read_name(data.pop("id", position))
            if nodes.setdefault(name, data) is not data:
                raise InputError(f"the id {show(name)} is repeated")
    named = {data["name"]: x for x, data in nodes.items() if isinstance(data.get("name"), str)}
    edges, marks = [], []
    for number, edge in enumerate(items(document[key]), 1):
        with located(f"link {number}"):
            data = dict(table(edge, ["source", "target"]))
            ends = [read_name(data.pop(end)) for end in ("source", "target")]
            ends = [end if end in nodes else named.get(end, end) for end in ends]
            for end in ends:
                if end not in nodes and "nodes" in document:
                    raise InputError(f"{show(end)} is not among the nodes{suggestion(end, nodes)}")
                nodes.setdefault(end, {})
            edges.append((ends[0], ends[1], data))
            marks.append(flag(data, "directed", flag(document, "directed")))
    return Attributed(nodes, edges, direction(marks, flag(document, "directed"), asked))
