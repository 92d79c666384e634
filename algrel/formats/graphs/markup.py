"""GraphML and GML, through networkx."""

import re
import warnings
from collections import Counter
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import tostring

import networkx as nx

from algrel.errors import InputError
from algrel.formats.files import located, note, read_text
from algrel.formats.safe_xml import parse_xml
from algrel.formats.tables.headings import (
    capacity_in,
    entry_of,
    is_probability,
    read_heading,
    speaks_of,
)
from algrel.formats.tables.sheets import tidy
from algrel.models.networks import Link, Topology
from algrel.text import printable, show


def read_graph(path: Path, flow: bool) -> Topology:
    """Nodes go by their labels; a label that repeats is followed by # and the node's id."""
    text = read_text(path)
    is_gml = path.suffix.lower() == ".gml"
    source = _as_multigraph(text) if is_gml else _without_edge_keys(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parse = nx.parse_gml if is_gml else nx.parse_graphml
            graph = parse(source, **({"label": "id"} if is_gml else {"force_multigraph": True}))
    except Exception as error:  # networkx lets the errors of its conversions through
        raise InputError(f"is not a readable graph: {printable(str(error)[:200])}") from None

    labels = {node: tidy(str(data.get("label", node))) for node, data in graph.nodes(data=True)}
    uses = Counter(labels.values())
    names = {node: x if uses[x] == 1 and x else f"{x}#{node}" for node, x in labels.items()}
    if len(set(names.values())) < len(names):
        raise InputError("its nodes cannot be told apart by label and id")
    nodes: dict[Hashable, object] = {}
    for node, data in graph.nodes(data=True):
        with located(f"node {show(names[node])}"):
            nodes[names[node]] = _entry(_defaults(graph, "node_default") | data)
    links, capacities = [], False
    for u, v, own in graph.edges(data=True):
        data = _defaults(graph, "edge_default") | own
        with located(f"link {show((names[u], names[v]))}"):
            entry = _entry(data)
            given = [str(x) for key, x in data.items() if read_heading(str(key)).role == "capacity"]
            capacities |= bool(given)
            if flow and not given:
                raise InputError("it has no capacity")
            links.append(
                Link(
                    names[u], names[v], None, entry, capacity_in(given[0], entry) if flow else None
                )
            )
    if capacities and not flow:
        note(path, "the capacities are set aside; ask for a flow network to use them")
    keys = {
        str(key) for *_, data in [*graph.edges(data=True), *graph.nodes(data=True)] for key in data
    }
    chancy = (key for key in keys if speaks_of(key, True) or speaks_of(key, False))
    if unread := sorted(key for key in chancy if not is_probability(read_heading(key))):
        note(path, f"the attributes {show(unread)} are set aside: they are not probabilities")
    return Topology(links, graph.is_directed(), nodes)


def _defaults(graph: Any, key: str) -> dict[str, Any]:
    found = graph.graph.get(key)
    return found if isinstance(found, dict) else {}


def _entry(data: Mapping[Any, Any]) -> object:
    headings = [(read_heading(str(key)), str(x)) for key, x in data.items()]
    return entry_of([pair for pair in headings if is_probability(pair[0])])


def _as_multigraph(text: str) -> str:
    """The Topology Zoo repeats edges without saying "multigraph 1"."""

    def edit(match: re.Match[str]) -> str:
        if match["open"]:
            return match[0] + " multigraph 1 "
        # networkx takes 1e-3 for the integer 1 and a key e; as text, any number stays whole.
        return f'"{match[0]}"' if match["real"] else "" if match["drop"] else match[0]

    pattern = (
        r'"[^"]*"|#.*|(?P<open>\bgraph\s*\[)|(?P<drop>\b(?:multigraph|key)\s+[0-9]+\b)'
        r"|(?P<real>(?<![\w.])[+-]?[0-9.]+[eE][+-]?[0-9]+\b)"
    )
    return re.sub(pattern, edit, text)


def _without_edge_keys(text: str) -> str:
    """Give each edge an id of its own: networkx merges parallel edges that share one."""
    root, lines = parse_xml(text)
    graphs = [element for element in root.iter() if element.tag.rpartition("}")[2] == "graph"]
    if len(graphs) != 1:
        raise InputError(f"holds {len(graphs)} GraphML graphs, where one is expected")
    for i, element in enumerate(root.iter()):
        space, _, tag = element.tag.rpartition("}")
        element.tag = element.tag if space else "{http://graphml.graphdrawing.org/xmlns}" + tag
        if tag == "edge":
            element.set("id", f"e{i}")
            if None in (element.get("source"), element.get("target")):
                raise InputError(f"line {lines[element]}: an edge needs a source and a target")
    return tostring(root, encoding="unicode")
