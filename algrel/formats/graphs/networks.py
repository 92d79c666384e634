"""The network in a file, whichever way its graph is written."""

import re
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import Any, cast

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import note, read_text
from algrel.formats.graphs import edge_text
from algrel.formats.graphs.attributes import topology_of
from algrel.formats.graphs.node_link import read_node_link
from algrel.formats.model_files.document import parse_data
from algrel.formats.readings import accept
from algrel.formats.tables.kinds import graph_in
from algrel.formats.tables.lines import tidy
from algrel.formats.tables.sheets import Source, place_of, sheet_of_text, sheets_of
from algrel.formats.tables.spellings import whole_spelling
from algrel.models.links import both_ways
from algrel.models.networks import flow_network, network
from algrel.models.topology import Topology
from algrel.probability.labelled import names_in
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import label, listing, show

NOT_CONNECTED = "the terminals are not connected even when nothing fails"
NETWORK_OPTIONS = tuple(
    "source target terminals require failing_nodes failing_links max_hops".split()
)


class NoTerminalsError(InputError):
    """The graph was read, but nothing says what it is to connect."""


def read_network(source: Source, options: Mapping[str, Any]) -> CoherentSystem:
    """`options` are those of `network` and the fields of `Asked`."""
    ends = {name: _listed(x) for name, x in options.items() if name in NETWORK_OPTIONS}
    others = {name: x for name, x in options.items() if name not in ends}
    asked = Asked(**others, mentioned=_mentioned(ends))
    topology = _topology(source, asked)
    if asked.merge_links:
        topology = topology.merged()
    elif asked.directed is None and (
        doubt := both_ways(
            topology, "directed=True (--directed)", "merge_links=True (--merge-links)"
        )
    ):
        note(place_of(source), doubt)
    if ends.keys().isdisjoint(("source", "target", "terminals")):
        raise NoTerminalsError("a network needs a source: give a source and a target, or terminals")
    system = network_of(topology, asked.flow, ends)
    _note_disconnection(place_of(source), topology, system)
    return system


def _listed(given: object) -> object:
    """Nodes that come in a collection, as a list that can be read twice."""
    several = isinstance(given, Iterable) and not isinstance(given, str | tuple)
    return names_in(cast(Iterable[Any], given)) if several else given


def _mentioned(ends: Mapping[str, Any]) -> tuple[str, ...]:
    nodes = []
    for key in ("source", "target", "terminals", "failing_nodes"):
        given = ends.get(key)
        if isinstance(given, Iterable) and not isinstance(given, str):
            nodes += list(given)
        elif given is not None and key in ("source", "target"):
            nodes.append(given)
    return tuple(tidy(str(node)) for node in nodes)


def _topology(path: Source, asked: Asked) -> Topology:
    if not isinstance(path, Path) or path.suffix.lower() == ".xlsx" or asked.sheet is not None:
        return cast(Topology, accept(graph_in(sheets_of(path), asked)))
    suffix = path.suffix.lower()
    text = read_text(path)
    if suffix == ".json":
        return topology_of(path, read_node_link(parse_data(text, is_json=True), asked), asked)
    if suffix in (".gml", ".graphml"):
        from algrel.formats.graphs.markup import read_gml, read_graphml  # networkx loads slowly

        graph = read_gml(text, asked) if suffix == ".gml" else read_graphml(path, text, asked)
        return topology_of(path, graph, asked)
    if edge_text.has_dictionaries(text):
        return topology_of(path, edge_text.read_with_dictionaries(text, asked), asked)
    if edge_text.is_dimacs(text):
        return edge_text.read_dimacs(path, text, asked)
    if re.search(r"^\*vertices\b", text, re.IGNORECASE | re.MULTILINE):
        raise InputError("is a Pajek file: save it as GraphML, GML or a list of links")
    return cast(Topology, accept(graph_in([sheet_of_text(path, text)], asked)))


def never_connected(system: CoherentSystem) -> bool:
    graph = raw_system(system).graph
    return graph is not None and not graph.is_flow and not system.structure(system.max_states)


def _note_disconnection(place: object, topology: Topology, system: CoherentSystem) -> None:
    pieces = topology.pieces()
    facts = []
    if len(pieces) > 1:
        smallest = listing([show(node) for node in min(pieces, key=len)], most=4)
        facts.append(f"the graph is disconnected: it has {len(pieces)} pieces, one of {smallest}")
    if never_connected(system):
        hint = "is a node misspelt?" if len(pieces) > 1 else "its links run only one way"
        if (graph := raw_system(system).graph) and graph.max_hops is not None:
            hint = f"is max_hops = {graph.max_hops} too few?"
        facts.append(f"{NOT_CONNECTED}; {hint}")
    if facts:
        note(place, "; ".join(facts))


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
