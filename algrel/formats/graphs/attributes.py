"""From nodes and links with named attributes, as most graph formats have them, to a topology."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from algrel.errors import InputError
from algrel.formats.asked import MIXED_DIRECTIONS, Asked
from algrel.formats.files import located, note
from algrel.formats.tables.cells import Numeric, capacity_in, entry_in
from algrel.formats.tables.lines import tidy
from algrel.headings import Heading, is_probability, named_headings, speaks_of
from algrel.models.topology import Link, Topology
from algrel.systems.probabilities import choice
from algrel.text import show

Attributes = Mapping[Any, Any]


class Attributed(NamedTuple):
    nodes: Mapping[Hashable, Attributes]  # by id
    edges: Sequence[tuple[Hashable, Hashable, Attributes]]
    directed: bool


def topology_of(path: Path, graph: Attributed, asked: Asked) -> Topology:
    names = _node_names(graph.nodes, asked)
    every = [*graph.nodes.values(), *(data for *_, data in graph.edges)]
    keys = list(dict.fromkeys(str(key) for data in every for key in data))
    headings = dict(zip(keys, named_headings(keys, asked.columns)))
    nodes: dict[Hashable, object] = {}
    for node, data in graph.nodes.items():
        with located(f"node {show(names[node])}"):
            nodes[names[node]] = _entry(_cells(data, headings))
    links = []
    for u, v, data in graph.edges:
        with located(f"link {show((names[u], names[v]))}"):
            cells = _cells(data, headings)
            entry = _entry(cells)
            capacity = _capacity(cells, entry) if asked.flow else None
            links.append(Link(names[u], names[v], None, entry, capacity))
    if not asked.flow and any(heading.role == "capacity" for heading in headings.values()):
        note(path, "the capacities are set aside; ask for a flow network to use them")
    chancy = (key for key in keys if speaks_of(key, True) or speaks_of(key, False))
    if unread := sorted(key for key in chancy if not is_probability(headings[key])):
        note(path, f"the attributes {show(unread)} are set aside: they are not probabilities")
    return Topology(links, graph.directed, nodes)


def _cells(data: Attributes, headings: Mapping[str, Heading]) -> list[tuple[Heading, str]]:
    """No graph format has marks for thousands, so a point is a decimal point."""

    def written(value: object) -> str:
        text = "/".join(map(str, value)) if isinstance(value, list) else str(value)
        return text if "," in text else Numeric(text)

    return [(headings[str(key)], written(x)) for key, x in data.items() if x is not None]


def _entry(cells: list[tuple[Heading, str]]) -> object:
    return entry_in([pair for pair in cells if is_probability(pair[0])])


def _capacity(cells: list[tuple[Heading, str]], entry: object) -> object:
    given = [cell for heading, cell in cells if heading.role == "capacity"]
    if not given:
        raise InputError("it has no capacity; name the attribute that holds it with `columns`")
    return capacity_in(given[0], entry)


def _node_names(nodes: Mapping[Hashable, Attributes], asked: Asked) -> dict[Hashable, str]:
    """Nodes go by their labels. Without those they go by id, unless the user means their names."""
    if asked.node_names is not None:
        known = {"id", *(str(key) for data in nodes.values() for key in data)}
        return _names_by(nodes, choice(asked.node_names, sorted(known), "attribute of the nodes"))
    by_label = _names_by(nodes, "label")
    if any("label" in data for data in nodes.values()):
        return by_label
    by_name = _names_by(nodes, "name")
    usual, named = ({x: node for node, x in names.items()} for names in (by_label, by_name))
    if not asked.mentioned or not all(x in named for x in asked.mentioned):
        return by_label
    if not all(x in usual for x in asked.mentioned):
        return by_name
    if twice := [x for x in asked.mentioned if usual[x] != named[x]]:
        raise InputError(
            f"{show(twice[0])} is the id of one node and the name of another: choose 'id' or "
            "'name' with `node_names` (--node-names)"
        )
    return by_label


def _names_by(nodes: Mapping[Hashable, Attributes], key: str) -> dict[Hashable, str]:
    """A value that repeats is followed by # and the node's id."""
    labels = {node: tidy(str(data.get(key, node))) for node, data in nodes.items()}
    uses = Counter(labels.values())
    names = {node: x if uses[x] == 1 and x else f"{x}#{node}" for node, x in labels.items()}
    if len(set(names.values())) < len(names):
        raise InputError(f"its nodes cannot be told apart by {key} and id")
    return names


def direction(marks: Iterable[bool], default: bool, asked: Asked) -> bool:
    """Whether the graph is directed, given what each of its links says."""
    if asked.directed is not None:
        return asked.directed
    if len(found := set(marks)) > 1:
        raise InputError(MIXED_DIRECTIONS)
    return found.pop() if found else default
