"""The network in a file, whichever way its graph is written."""

import re
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, cast

from algrel.errors import InputError
from algrel.formats.files import note, read_text
from algrel.formats.graphs import edge_text
from algrel.formats.graphs.attributes import topology_of
from algrel.formats.graphs.node_link import read_node_link
from algrel.formats.graphs.options import Reading
from algrel.formats.model_files.document import parse_data
from algrel.formats.tables.delimited import read_delimited
from algrel.formats.tables.lines import tidy
from algrel.formats.tables.links import is_link_table
from algrel.formats.tables.shapes import read_graph_table
from algrel.formats.tables.sheets import read_sheet
from algrel.formats.tables.spellings import whole_spelling
from algrel.models.connectivity import Network
from algrel.models.links import both_ways
from algrel.models.networks import flow_network, network
from algrel.models.topology import Topology
from algrel.probability.labelled import names_in
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import label, listing, show

NOT_CONNECTED = "the terminals are not connected even when nothing fails"
NETWORK_OPTIONS = ("source", "target", "terminals", "require", "failing_nodes", "failing_links")


def read_network(path: Path, options: Mapping[str, Any]) -> CoherentSystem:
    """`options` are those of `network` and the fields of `Reading`."""
    asked = {name: _listed(x) for name, x in options.items() if name in NETWORK_OPTIONS}
    reading = {name: x for name, x in options.items() if name not in asked}
    how = Reading(**reading, mentioned=_mentioned(asked))
    topology = _topology(path, how)
    if how.merge_links:
        topology = topology.merged()
    elif how.directed is None and (
        doubt := both_ways(
            topology, "directed=True (--directed)", "merge_links=True (--merge-links)"
        )
    ):
        note(path, doubt)
    system = network_of(topology, how.flow, asked)
    _note_disconnection(path, topology, system)
    return system


def _listed(given: object) -> object:
    """Nodes that come in a collection, as a list that can be read twice."""
    several = isinstance(given, Iterable) and not isinstance(given, str | tuple)
    return names_in(cast(Iterable[Any], given)) if several else given


def _mentioned(asked: Mapping[str, Any]) -> tuple[str, ...]:
    nodes = []
    for key in ("source", "target", "terminals", "failing_nodes"):
        given = asked.get(key)
        if isinstance(given, Iterable) and not isinstance(given, str):
            nodes += list(given)
        elif given is not None and key in ("source", "target"):
            nodes.append(given)
    return tuple(tidy(str(node)) for node in nodes)


def _topology(path: Path, how: Reading) -> Topology:
    suffix = path.suffix.lower()
    if suffix == ".xlsx" or how.sheet is not None:
        lines = read_sheet(path, how.sheet, lambda found: is_link_table(found, how.columns))
        return read_graph_table(path, lines, how)
    text = read_text(path)
    if suffix == ".json":
        return topology_of(path, read_node_link(parse_data(text, is_json=True), how), how)
    if suffix in (".gml", ".graphml"):
        from algrel.formats.graphs.markup import read_gml, read_graphml  # networkx loads slowly

        graph = read_gml(text, how) if suffix == ".gml" else read_graphml(path, text, how)
        return topology_of(path, graph, how)
    if edge_text.has_dictionaries(text):
        return topology_of(path, edge_text.read_with_dictionaries(text, how), how)
    if edge_text.is_dimacs(text):
        return edge_text.read_dimacs(path, text, how)
    if re.search(r"^\*vertices\b", text, re.IGNORECASE | re.MULTILINE):
        raise InputError("is a Pajek file: save it as GraphML, GML or a list of links")
    return read_graph_table(path, read_delimited(text), how)


def never_connected(system: CoherentSystem) -> bool:
    return isinstance(raw_system(system).model, Network) and not system.structure(system.max_states)


def _note_disconnection(path: Path, topology: Topology, system: CoherentSystem) -> None:
    pieces = topology.pieces()
    facts = []
    if len(pieces) > 1:
        smallest = listing([show(node) for node in min(pieces, key=len)], most=4)
        facts.append(f"the graph is disconnected: it has {len(pieces)} pieces, one of {smallest}")
    if never_connected(system):
        hint = "is a node misspelt?" if len(pieces) > 1 else "its links run only one way"
        facts.append(f"{NOT_CONNECTED}; {hint}")
    if facts:
        note(path, "; ".join(facts))


def network_of(topology: Topology, flow: bool, options: dict[str, Any]) -> CoherentSystem:
    """The network of a file's graph, whose nodes are all text."""
    options = dict(options)
    for key in ("source", "target", "terminals", "failing_nodes"):
        given = options.get(key)
        if key in ("source", "target") and isinstance(given, tuple):  # one node, or several
            given = next((x for x in (label(given), str(given)) if x in topology.number), given)
        if isinstance(given, Iterable) and not isinstance(given, str):
            options[key] = [_node(topology, node) for node in names_in(given)]
        elif given is not None and key in ("source", "target"):
            options[key] = _node(topology, given)
    if not flow:
        return network(topology, **options)
    if extra := options.keys() - {"source", "target"}:
        raise InputError(f"a flow has one source and one target: {min(extra)} does not apply")
    return flow_network(topology, options.get("source"), options.get("target"))


def _node(topology: Topology, given: object) -> Hashable:
    """The node of that name; or the only one that differs in case, by ".0" or by a label's id."""
    name = tidy(str(given))
    for spelling in (name, label(given) if isinstance(given, tuple) else name):
        if spelling in topology.number:
            return spelling
    fits = [
        x
        for x in topology.number
        if name.casefold() in (str(x).casefold(), str(x).rpartition("#")[0].casefold())
        or whole_spelling(name) == whole_spelling(str(x))
    ]
    if len(fits) > 1:
        raise InputError(
            f"the node {show(given)} is ambiguous: it fits {listing([*map(label, fits)])}"
        )
    return fits[0] if fits else name
