"""Networks and flow networks, from networkx graphs or from lists of links."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from algrel.aliases import Graph, Name, Nodes
from algrel.errors import InputError, InputTypeError
from algrel.limits import check
from algrel.models.connectivity import Network
from algrel.models.flows import Flow
from algrel.probability.components import Components, read_names
from algrel.systems.model import Amount, Model, read_amount, read_scale
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import show, suggestion


class Link(NamedTuple):
    u: Hashable
    v: Hashable
    name: Hashable = None  # left out: (u, v), or (u, v, key) if any links are parallel
    probability: object = None
    capacity: object = None


@dataclass
class Topology:
    """A graph whose links keep the order in which they were given."""

    links: Sequence[Link]
    directed: bool = False
    nodes: Mapping[Hashable, object] = field(default_factory=dict)  # with probabilities, or None

    def __post_init__(self) -> None:
        ends = (end for link in self.links for end in link[:2])
        self.number = {node: i for i, node in enumerate(dict.fromkeys([*self.nodes, *ends]))}
        self.ends = tuple((self.number[link.u], self.number[link.v]) for link in self.links)

    @classmethod
    def of(cls, graph: Any) -> Topology:
        if isinstance(graph, Topology):
            return graph
        if not hasattr(graph, "is_multigraph"):
            raise InputTypeError(f"expected a networkx graph, not {show(graph)}")
        edges = (
            graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
        )
        links = [
            Link(edge[0], edge[1], tuple(edge), data.get("probability"), data.get("capacity"))
            for *edge, data in edges
        ]
        return cls(links, graph.is_directed(), dict(graph.nodes(data="probability")))

    def vertex(self, node: object, role: str) -> int:
        if node is None:
            raise InputError(f"a network needs a {role}: give a source and a target, or terminals")
        if not isinstance(node, Hashable) or node not in self.number:
            hint = suggestion(node, self.number)
            raise InputError(f"the {role} {show(node)} is not a node of the graph{hint}")
        return self.number[node]

    def vertices(self, nodes: object, role: str) -> tuple[int, ...]:
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            raise InputError(f'{role}s must be a list of nodes or "all", not {show(nodes)}')
        return tuple(sorted({self.vertex(node, role) for node in nodes}))

    def link_names(self) -> tuple[list[Hashable], dict[Hashable, int]]:
        """The links' names, and the other ways to write them."""
        pairs = [ends if self.directed else tuple(sorted(ends)) for ends in self.ends]
        repeats, seen = Counter(pairs), Counter[tuple[int, ...]]()
        names: list[Hashable] = []
        aliases: dict[Hashable, int] = {}
        for i, ((u, v, name, *_), pair) in enumerate(zip(self.links, pairs)):
            default = (u, v, seen[pair]) if len(repeats) < len(pairs) else (u, v)
            seen[pair] += 1
            names.append(name := default if name is None else name)
            if isinstance(name, tuple) and name[:2] == (u, v):
                keys = [name[2:], ()] if repeats[pair] == 1 else [name[2:]]
                for ends in [(u, v)] if self.directed else [(u, v), (v, u)]:
                    aliases.update({(*ends, *key): i for key in keys if (*ends, *key) != name})
        return names, aliases


def _system(
    model: Model, topology: Topology, tops: Sequence[int], failing: Sequence[int] = ()
) -> CoherentSystem:
    """`tops` is empty if the links are not components."""
    names, aliases = topology.link_names() if tops else ([], {})
    nodes = list(topology.number)
    names += [nodes[v] for v in failing]
    entries = [link.probability for link in topology.links if tops]
    entries += [topology.nodes.get(nodes[v]) for v in failing]
    components = Components(read_names(names), (*tops, *[1] * len(failing)), aliases=aliases)
    try:
        rows = {names[i]: components.row(i, e) for i, e in enumerate(entries) if e is not None}
    except InputError as error:
        confused = isinstance(model, Flow) and " need " in str(error)
        raise InputError(f"{error}. {_FEWER_STATES}" if confused else str(error)) from None
    return system_of(RawSystem(model, components, rows))


def network(
    graph: Graph,
    source: Name = None,
    target: Nodes = None,
    *,
    terminals: Nodes = None,
    require: str = "all",
    failing_nodes: Nodes = None,
    failing_links: bool = True,
) -> CoherentSystem:
    """The system that works when a networkx graph connects its terminals.

    Give a `source` and a `target`; a source and a list of targets, with `require` "all" or "any";
    or `terminals`, a list or "all". In a directed graph the source must reach the terminals.

    The components are the edges, in `graph.edges` order, and then the failing nodes: a list,
    "all", "inner" (all but the terminals), or by default those with a probability. With
    `failing_links=False` only nodes fail. Probabilities come from the attribute "probability".

    >>> import algrel as ar
    >>> import networkx as nx
    >>> ar.network(nx.cycle_graph(4), 0, 2).reliability("0.9")
    Fraction(9639, 10000)
    >>> ar.network(nx.cycle_graph(4), terminals="all").count_minimal_paths()
    4
    """
    topology = Topology.of(graph)
    everyone = tuple(range(len(topology.number)))
    require_all = choice(require, ("all", "any"), "requirement") == "all"
    if terminals is None:
        start = topology.vertex(source, "source")
        several = isinstance(target, Iterable) and not isinstance(target, str | tuple | frozenset)
        several |= (
            isinstance(target, tuple)
            and target not in topology.number
            and all(isinstance(node, Hashable) and node in topology.number for node in target)
        )
        targets = topology.vertices(target if several else [target], "target")
    else:
        if target is not None or not require_all:
            raise InputError(
                'terminals must all be connected: for a target or "any", give a source and targets'
            )
        everywhere = isinstance(terminals, str) and terminals == "all"
        targets = everyone if everywhere else topology.vertices(terminals, "terminal")
        if source is None and topology.directed:
            raise InputError("in a directed graph, give the source that must reach the terminals")
        start = targets[0] if source is None and targets else topology.vertex(source, "source")
    if not targets:
        raise InputError("the list of targets or terminals is empty")

    if failing_nodes is None:
        failing_nodes = [node for node, p in topology.nodes.items() if p is not None]
    if isinstance(failing_nodes, str):
        inner = choice(failing_nodes, ("all", "inner"), "choice of failing nodes") == "inner"
        spared = {start, *targets} if inner else set()
        failing = tuple(v for v in everyone if v not in spared)
    else:
        failing = topology.vertices(failing_nodes, "failing node")
    if not isinstance(failing_links, bool):
        raise InputError(f"failing_links must be true or false, not {show(failing_links)}")
    nodes, ends = tuple(topology.number), topology.ends
    model = Network(
        nodes, ends, topology.directed, start, targets, require_all, failing_links, failing
    )
    return _system(model, topology, [1] * len(ends) if failing_links else [], failing)


def flow_network(graph: Graph, source: Name, target: Name) -> CoherentSystem:
    """The system whose level is the greatest flow from the source to the target.

    The edge attribute "capacity" is the top state: a link in state k carries k, and level j is a
    flow of j or more. Or it lists what each state carries, such as (0, 50, 100); the levels are
    then the flows that can occur, in order: see `performances` and `level_for`.

    >>> import algrel as ar
    >>> import networkx as nx
    >>> graph = nx.MultiGraph([("s", "t", {"capacity": (0, 50, 100)})] * 2)
    >>> s = ar.flow_network(graph, "s", "t")
    >>> s.reliability(ar.pmf("0.1", "0.3", "0.6"), level=s.level_for(150))
    Fraction(18, 25)
    """
    topology = Topology.of(graph)
    ends = topology.vertex(source, "source"), topology.vertex(target, "target")
    if ends[0] == ends[1]:
        raise InputError(
            f"the source and the target are both {show(source)}: the flow has no limit"
        )
    for node, p in topology.nodes.items():
        if p is not None:
            raise InputError(
                f"the node {show(node)} has a probability, but in a flow only links fail"
            )
    capacities = tuple(_capacities(link) for link in topology.links)
    check("states", sum(map(len, capacities)), "states of the links", _FEWER_STATES)
    model = Flow(tuple(topology.number), topology.ends, topology.directed, *ends, capacities)
    return _system(model, topology, [len(row) - 1 for row in capacities])


_FEWER_STATES = "A capacity is a top state; for a link that is up or down, write (0, capacity)."


def _capacities(link: Link) -> Sequence[Amount]:
    what = f"the capacity of the link {show(link[:2])}"
    if isinstance(link.capacity, Iterable) and not isinstance(link.capacity, str):
        scale = read_scale(link.capacity, what)
        if scale[0] < 0:
            raise InputError(f"{what} is negative: {show(link.capacity)}")
        return range(len(scale)) if scale == tuple(range(len(scale))) else scale
    top = read_amount(link.capacity, what)
    if top == 0:  # a component needs two states
        return (0, 0)
    if not isinstance(top, int) or not 1 <= top < 2**31:
        raise InputError(
            f"{what} must be a whole number from 0 up, not {show(top)}. {_FEWER_STATES}"
        )
    return range(top + 1)


def graph_model(system: CoherentSystem, purpose: str) -> Network | Flow:
    """The model of a system that was made from a graph, for work that only such a one allows."""
    raw = raw_system(system)
    if not isinstance(raw.model, Network | Flow) or raw.failure:
        raise InputError(f"only a system made by network or flow_network can be {purpose}")
    return raw.model
