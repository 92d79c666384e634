"""Networks and flow networks."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from algrel.algebra.ideal import MonomialIdeal, ideal_of
from algrel.algebra.raw import RawIdeal
from algrel.algebra.variables import Variables
from algrel.algebra.vectors import read_state
from algrel.aliases import Links, Name, Nodes
from algrel.errors import InputError, of_both_types
from algrel.graphs.stated import Graph
from algrel.limits import check, check_listing
from algrel.models.connectivity import Network
from algrel.models.flows import Flow
from algrel.models.hop_limits import HopLimited
from algrel.models.links import read_topology
from algrel.models.topology import Link, Topology
from algrel.probability.components import Components, read_names
from algrel.systems.model import Amount, Model, read_amount, read_scale
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.systems.timing import carried
from algrel.text import show

F = TypeVar("F", bound=Callable[..., Any])


def _also_for_other_graphs(make: F) -> F:
    """Errors are of both types, unless the graph is networkx's or has already been read."""

    @wraps(make)
    def checked(*arguments: Any, **options: Any) -> Any:
        graph = arguments[0] if arguments else options.get("graph")
        with of_both_types(not hasattr(graph, "is_multigraph") and not isinstance(graph, Topology)):
            return make(*arguments, **options)

    return cast(F, checked)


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
        rows, timing = carried(components, enumerate(entries))
    except InputError as error:
        confused = isinstance(model, Flow) and " need " in str(error)
        raise InputError(f"{error}. {_FEWER_STATES}" if confused else str(error)) from None
    return system_of(RawSystem(model, components, rows, timing=timing))


@_also_for_other_graphs
def network(
    graph: Links,
    source: Name = None,
    target: Nodes = None,
    *,
    terminals: Nodes = None,
    require: str = "all",
    failing_nodes: Nodes = None,
    failing_links: bool = True,
    directed: bool | None = None,
    max_hops: int | None = None,
) -> CoherentSystem:
    """Make the system that works when the working links of a graph connect its terminals.

    Give either a `source` and a `target`, or `terminals`. In a directed graph, the source must
    reach the others.

    Parameters
    ----------
    graph
        A networkx graph; a list of links (u, v) or (u, v, probability); a data frame with columns
        such as source, target and reliability; or an adjacency matrix. In a networkx graph, links
        and nodes have their probabilities in the attribute "probability".
    source
        The node at which paths begin.
    target
        The node to reach, or a list of them.
    terminals
        A list of nodes that must all be connected, or "all".
    require
        Whether "all" of several targets must be reached, or "any" one.
    failing_nodes
        The nodes that can fail: a list, "all", or "inner" for all but the terminals. By default
        they are those that have a probability.
    failing_links
        Whether links can fail. If not, only nodes do.
    directed
        Whether links run one way. By default only those of a directed networkx graph do.
    max_hops
        The most links by which the source may reach a target. With three or more `terminals`, give
        the `source` too.

    Returns
    -------
    A `PathSystem`. Its components are the links, in the order of `graph.edges`, and then the
    failing nodes.

    Examples
    --------
    >>> import algrel as ar
    >>> import networkx as nx
    >>> ar.network(nx.cycle_graph(4), 0, 2).reliability("0.9")
    Fraction(9639, 10000)
    >>> ar.network([(0, 1), (1, 2)], 0, 2).reliability("0.9")
    Fraction(81, 100)
    >>> ar.network(nx.cycle_graph(4), terminals="all").count_minimal_paths()
    4
    """
    topology = read_topology(graph, directed, flow=False)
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
        if source is None and max_hops is not None and len(targets) > 2:
            raise InputError("with max_hops, give the source from which the hops are counted")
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
    stated = nodes, ends, topology.directed, start, targets, require_all, failing_links, failing
    hops = len(nodes) if max_hops is None else read_state(max_hops, "max_hops")
    model = HopLimited(*stated, hops) if hops < len(nodes) - 1 else Network(*stated)
    return _system(model, topology, [1] * len(ends) if failing_links else [], failing)


@_also_for_other_graphs
def flow_network(
    graph: Links, source: Name, target: Name, *, directed: bool | None = None
) -> CoherentSystem:
    """Make the system whose performance is the greatest flow from a source to a target.

    Parameters
    ----------
    graph
        The graph, as for `network`, except that the third item of a listed link is its capacity. In
        a networkx graph that is the attribute "capacity". A whole number is the link's top state:
        in the state k it carries k. A sequence such as (0, 50, 100) says what each state carries.
    source, target
        The nodes at which the flow enters and leaves.
    directed
        Whether links run one way. By default only those of a directed networkx graph do.

    Returns
    -------
    A `PathSystem` of the links. If the capacities are top states, level j is a flow of j or more.
    Otherwise the levels number the flows that can occur: see `CoherentSystem.performances` and
    `CoherentSystem.level_for`.

    Examples
    --------
    >>> import algrel as ar
    >>> import networkx as nx
    >>> graph = nx.MultiGraph([("s", "t", {"capacity": (0, 50, 100)})] * 2)
    >>> s = ar.flow_network(graph, "s", "t")
    >>> s.reliability(ar.pmf("0.1", "0.3", "0.6"), level=s.level_for(150))
    Fraction(18, 25)
    """
    topology = read_topology(graph, directed, flow=True)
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
        scale = read_scale(link.capacity, what, strict=False)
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


def graph_of(system: CoherentSystem, purpose: str) -> Graph:
    """The graph that a system was made from, for work that only such a system allows."""
    if (graph := raw_system(system).graph) is None:
        raise InputError(f"only a system made by network or flow_network can be {purpose}")
    return graph


@_also_for_other_graphs
def edge_ideal(graph: Links) -> MonomialIdeal:
    """Make the ideal with a variable for each node of a graph, and a generator for each link.

    Read as cuts, it describes a system that fails when two neighbours have failed.

    Parameters
    ----------
    graph
        The graph, as for `network`.

    Returns
    -------
    A `MonomialIdeal` with the generator `u*v` for each link (u, v). Unless the nodes' names are all
    identifiers, its variables are x1, x2, ... in the order of the nodes.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.edge_ideal([("a", "b"), ("b", "c")])
    MonomialIdeal('a*b, b*c')
    """
    topology = read_topology(graph, None, flow=False)
    nodes = tuple(topology.number)
    check_listing(len(topology.ends), len(nodes), "generators", "Use a smaller graph.")
    rows = np.zeros((len(topology.ends), len(nodes)), np.uint8)
    for row, (u, v) in zip(rows, topology.ends):
        row[u] += 1
        row[v] += 1
    return ideal_of(RawIdeal(Variables.for_names(nodes), rows))
