"""Strips: copies of a cell in a row or a ring, such as ladders, grids, fans and wheels."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, overload

from algrel.algebra.vectors import whole_number
from algrel.aliases import Links, Name, Nodes, Symbol
from algrel.diagram.machines.loop import Loop
from algrel.errors import InputError
from algrel.graphs.frontier import sweep
from algrel.graphs.periods import COPIES, Sample, strip_loop
from algrel.limits import check
from algrel.models.connectivity import Network
from algrel.models.family import Family, Pattern, is_open
from algrel.models.links import read_topology
from algrel.models.networks import network
from algrel.models.sizes import read_circular
from algrel.models.topology import Link, Topology
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import plural, show


@dataclass(frozen=True)
class _Strip:
    cell: Topology
    joins: tuple[Link, ...]
    fixed: frozenset[Hashable]
    circular: bool
    source: Hashable
    target: Hashable
    terminals: tuple[Hashable, ...] | None

    def _at(self, copy: int, vertex: Hashable) -> Hashable:
        return vertex if vertex in self.fixed else (copy, vertex)

    def _placed(self, links: Iterable[Link], first: int, second: int) -> list[Link]:
        return [
            Link(self._at(first, x.u), self._at(second, x.v), None, x.probability) for x in links
        ]

    def member(self, n: int) -> CoherentSystem:
        """Its links are those of copy 0, and then for each copy its joins and its own."""
        size = len(self.cell.number) + len(self.cell.links) + len(self.joins)
        check("states", n * size, "vertices and links", "Pass a sympy symbol as n, for a family.")
        links = []
        for copy in range(n):
            links += self._placed(self.joins if copy else (), copy - 1, copy)
            links += self._placed(self.cell.links, copy, copy)
        links += self._placed(self.joins if self.circular else (), n - 1, 0)
        nodes = {self._at(i, v): self.cell.nodes.get(v) for i in range(n) for v in self.cell.number}
        graph: Any = Topology(links, self.cell.directed, nodes)
        source = None if self.source is None else self._at(0, self.source)
        if self.terminals is None:
            return network(graph, source, [self._at(n - 1, self.target)])
        terminals = [self._at(copy, v) for copy in range(n) for v in self.terminals]
        return network(graph, source, terminals=terminals)

    def loop(self, level: int) -> Loop:
        model = raw_system(self.member(COPIES)).model
        assert isinstance(model, Network)
        terminals = {model.source, *model.targets}
        ends = {i: link for i, link in enumerate(model.links) if link[0] != link[1]}
        if alone := terminals.difference(*ends.values()):
            raise InputError(f"the terminal {show(model.nodes[min(alone)])} has no link")
        own, joins = len(self.cell.links), len(self.joins)
        inside = sweep({i: ends[i] for i in range(own) if i in ends}).links
        stages = []
        for copy in range(COPIES + 1):
            start = copy * (own + joins)
            order = [*range(start - joins, start), *(start + i for i in inside)]
            stages.append([i for i in order if i in ends])
        failing = {v: len(model.links) + i for i, v in enumerate(model.failing)}
        number = {node: i for i, node in enumerate(model.nodes)}
        twins = {
            number[self._at(copy, v)]: number[self._at(copy + 1, v)]
            for copy in range(1, COPIES - 1)
            for v in self.cell.number
        }
        targets = frozenset(model.targets)
        return strip_loop(
            Sample(ends, stages, twins, model.directed, model.source, targets, failing)
        )


@overload
def strip(
    cell: Links,
    n: int,
    joins: Links | None = None,
    source: Name = None,
    target: Name = None,
    terminals: Nodes = None,
    fixed: Nodes = (),
    circular: bool = False,
) -> CoherentSystem: ...
@overload
def strip(
    cell: Links,
    n: Symbol,
    joins: Links | None = None,
    source: Name = None,
    target: Name = None,
    terminals: Nodes = None,
    fixed: Nodes = (),
    circular: bool = False,
) -> Family: ...
def strip(
    cell: Links,
    n: int | Symbol,
    joins: Links | None = None,
    source: Name = None,
    target: Name = None,
    terminals: Nodes = None,
    fixed: Nodes = (),
    circular: bool = False,
) -> CoherentSystem | Family:
    """Make a network from n copies of a graph, such as a ladder, a grid, a fan or a wheel.

    Give either a `source` and a `target`, or `terminals`.

    Parameters
    ----------
    cell
        The graph to copy, as for `network`. If it is directed, so are the joins.
    n
        The number of copies, or a sympy symbol.
    joins
        Pairs (u, v), each of which links u in one copy to v in the next, and may have a probability
        as a third item. By default every vertex that is not fixed is joined to itself.
    source, target
        A vertex of the first copy, and a vertex of the last.
    terminals
        A list of vertices that are terminals in every copy, or "all".
    fixed
        The vertices that all copies share, such as the hub of a wheel.
    circular
        Whether the last copy is joined to the first.

    Returns
    -------
    A network in which the vertex v of the copy i = 0, 1, ... is named (i, v); or, if `n` is a
    symbol, the `Family` of those networks.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> ar.strip([("top", "bottom")], 2, source="top", target="bottom").reliability("0.9")
    Fraction(9639, 10000)
    >>> fans = ar.strip([("hub", "rim")], sympy.Symbol("n"), fixed=["hub"], terminals="all")
    >>> fans.recurrence()
    (p*(3 - 2*p), -p**2*(1 - p))
    """
    topology = read_topology(cell, None, flow=False)
    if not topology.number:
        raise InputError("the cell has no vertices")
    read_circular(circular)
    shared = frozenset(_vertices(topology, fixed, "fixed vertex"))
    _check_names(topology, shared)
    if terminals is not None and target is not None:
        raise InputError("give a source and a target, or terminals, but not both")
    for vertex, role in ((source, "source"), (target, "target")):
        if terminals is None or vertex is not None:
            topology.vertex(vertex, role)
    everywhere = isinstance(terminals, str) and terminals == "all"
    chosen = topology.number if everywhere else _vertices(topology, terminals, "terminal")
    found = _Strip(
        topology,
        _read_joins(joins, topology, shared),
        shared,
        circular,
        source,
        target,
        None if terminals is None else tuple(chosen),
    )
    if not is_open(n):
        return found.member(whole_number(n, "n", least=1))
    pattern = Pattern(found.member, found.loop, 3 if circular else 1, COPIES, COPIES - 1)
    name = (
        f"{'rings' if circular else 'strips'} of a cell with {plural(len(topology.links), 'link')}"
    )
    return Family(n, name, pattern)


def _vertices(cell: Topology, given: Any, role: str) -> list[Hashable]:
    """A list of vertices, or just one."""
    if given is None:
        return []
    single = isinstance(given, str) or not isinstance(given, Iterable)
    single = single or (isinstance(given, tuple) and given in cell.number)
    names = list(cell.number)
    return [names[v] for v in cell.vertices([given] if single else given, role)]


def _check_names(cell: Topology, fixed: frozenset[Hashable]) -> None:
    for name in fixed:
        pair = isinstance(name, tuple) and len(name) == 2 and isinstance(name[0], int)
        if pair and name[1] in cell.number.keys() - fixed:  # type: ignore[index]
            raise InputError(f"the fixed vertex {show(name)} has the name of a copy's: rename it")


def _read_joins(joins: Any, cell: Topology, fixed: frozenset[Hashable]) -> tuple[Link, ...]:
    if joins is None:
        return tuple(Link(v, v) for v in cell.number if v not in fixed)
    listed = joins.edges(data=True) if hasattr(joins, "is_multigraph") else joins
    found = read_topology(listed.tolist() if hasattr(listed, "tolist") else listed, True, False)
    for link in found.links:
        for vertex in link[:2]:
            cell.vertex(vertex, "end of a join")
    return tuple(found.links)
