"""Connectivity by eliminating vertices, which pays for treewidth where a sweep pays for pathwidth.

A part of the network is summed up by a table: the ways in which it can connect its boundary, each
with its probability. Every link starts as a part. To eliminate a vertex, the parts that touch it
are joined, and it leaves their boundary. The last part has no boundary, and holds the answer.

Parts that share a vertex which can fail are not independent. So a table is conditional on which of
its boundary vertices have failed, and a vertex's own probability comes in when it leaves.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from heapq import heapify, heappop, heapreplace
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np

from algrel.diagram.arithmetic import Arithmetic, Products
from algrel.diagram.core import Array
from algrel.graphs.connection import Connection
from algrel.graphs.joins import CONNECTED, CUT, OPEN, Joining, Seam
from algrel.graphs.min_fill import Ordering
from algrel.graphs.partitions import FAILED, first_of_block, label_type
from algrel.limits import check, progress
from algrel.tuning import Eliminations

_ADVICE = "Exact reliability is exponential in the width."
_NODES_PER_PAIR = 4  # the share of the node budget that a pair takes while it is merged


class Part(NamedTuple):
    boundary: tuple[int, ...]  # the last to leave comes first
    states: Array
    values: Array  # one for each state
    terminals: int = 0  # how many have been eliminated inside it
    variables: int = 1  # how many it involves


class Elimination:
    """A calculation. It keeps how states join, so other probabilities cost only arithmetic."""

    homogeneous = True

    def __init__(self, network: Connection, order: Ordering) -> None:
        self.network, self.order = network, order
        self.terminals, self.cost = network.terminals, order.cost
        self._turn = {vertex: turn for turn, vertex in enumerate(order.vertices)}
        self._dtype = label_type(order.width + 1)
        self._tables: dict[tuple[Any, ...], Array] = {}
        self._joins: dict[tuple[int, int, Seam], tuple[Array, list[Products]]] = {}
        self._pairs = 0  # in the joins that are kept
        self._log: list[tuple[int, int, int]] = []  # each join's pairs, and its parts' variables

    @cached_property
    def size(self) -> int:
        self.outcomes(Arithmetic(lambda _: (0.0, 1.0), 1.0, float))
        return sum(pairs for pairs, _, _ in self._log)

    def work(self, cost: Callable[[int, int], int]) -> int:
        return self.size and sum(pairs * cost(i, j) for pairs, i, j in self._log)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        self._log = []
        waiting: dict[int | None, list[Part]] = {}
        for part in self._first_parts(arithmetic):
            waiting.setdefault(part.boundary[-1] if part.boundary else None, []).append(part)
        for turn, vertex in enumerate(self.order.vertices):
            progress("eliminating vertices", turn, len(self._turn))
            around = self._union(waiting.pop(vertex), arithmetic)
            part = self._join(around, self._vertex(vertex, arithmetic), arithmetic, closing=True)
            waiting.setdefault(part.boundary[-1] if part.boundary else None, []).append(part)
        whole = self._union(waiting[None], arithmetic)
        found = dict(zip(whole.states[0].tolist(), whole.values))
        zero = arithmetic.one * 0
        return found.get(CUT, zero), found.get(CONNECTED, zero)

    # The parts to begin with

    def _first_parts(self, arithmetic: Arithmetic) -> Iterator[Part]:
        network = self.network
        for link in network.ends:
            yield self._link(link, arithmetic)
        # Elsewhere terminals are taken to work. If one fails, the network is cut.
        for vertex in sorted(self.terminals & network.failing.keys()):
            values = arithmetic.array(arithmetic.masses(network.failing[vertex]))
            yield Part((), self._table([(CUT,), (OPEN,)]), values)

    def _spellings(self, vertex: int, row: int) -> list[int]:
        """What a vertex that stands alone may hold."""
        terminal = vertex in self.terminals
        alone = first_of_block(row, terminal)
        return [FAILED, alone] if vertex in self.network.failing and not terminal else [alone]

    def _link(self, link: int, arithmetic: Arithmetic) -> Part:
        u, v = sorted(self.network.ends[link], key=self._turn.__getitem__, reverse=True)
        *with_a_failed_end, (a, b) = product(self._spellings(u, 1), self._spellings(v, 2))
        both = a | (b & 1)
        ways, masses = [(both, both)], [arithmetic.one]
        if self.network.links_fail:
            ways, masses = [(a, b), *ways], list(arithmetic.masses(link))
        if with_a_failed_end:
            masses += [sum(masses[1:], masses[0])] * len(with_a_failed_end)
        states = self._table([(OPEN, *way) for way in ways + with_a_failed_end])
        return Part((u, v), states, arithmetic.array(masses))

    def _vertex(self, vertex: int, arithmetic: Arithmetic) -> Part:
        ways = self._spellings(vertex, 1)
        fails = len(ways) > 1
        masses = arithmetic.masses(self.network.failing[vertex]) if fails else [arithmetic.one]
        states = self._table([(OPEN, way) for way in ways])
        return Part((vertex,), states, arithmetic.array(masses), variables=int(fails))

    def _table(self, columns: list[tuple[int, ...]]) -> Array:
        key = tuple(columns)
        if key not in self._tables:
            self._tables[key] = np.array(columns, self._dtype).T.copy()
        return self._tables[key]

    def known(self, states: Array) -> Array:
        """The one copy of this table that is kept, so that equal tables share their joins."""
        return self._tables.setdefault((states.shape, states.tobytes()), states)

    # Joining

    def _union(self, parts: list[Part], arithmetic: Arithmetic) -> Part:
        """The two with the fewest states are joined first."""
        ages = count()
        queue = [(len(part.values), next(ages), part) for part in parts]
        heapify(queue)
        while len(queue) > 1:
            smaller = heappop(queue)[-1]
            part = self._join(queue[0][-1], smaller, arithmetic, closing=False)
            heapreplace(queue, (len(part.values), next(ages), part))
        return queue[0][-1]

    def _join(self, a: Part, b: Part, arithmetic: Arithmetic, closing: bool) -> Part:
        terminals = self.terminals
        boundary = sorted({*a.boundary, *b.boundary}, key=self._turn.__getitem__, reverse=True)
        inside = a.terminals + b.terminals
        first, second = (tuple([1 + boundary.index(v) for v in x.boundary]) for x in (a, b))
        all_terminals = inside + len(terminals.intersection(boundary)) == len(terminals)
        states, steps = self.joined(a, b, Seam(first, second, all_terminals, closing))
        values = a.values
        for step in steps:
            values = step.of(values, b.values, arithmetic)
            self._log.append(
                (len(step.left), a.variables, 0 if step.right is None else b.variables)
            )
        if closing and boundary.pop() in terminals:
            inside += 1
        return self.trimmed(
            Part(tuple(boundary), states, values, inside, a.variables + b.variables)
        )

    def trimmed(self, part: Part) -> Part:
        """What is carried on of a part that has just been made."""
        return part

    def joined(self, a: Part, b: Part, seam: Seam) -> tuple[Array, list[Products]]:
        """The states of the union, and the steps that make their values from those of the parts."""
        key = (id(a.states), id(b.states), seam)  # every table is kept, so no id is used twice
        if key not in self._joins:
            joining, steps = Joining(a.states, b.states, seam), []
            while len(joining.rows) > 1 and _is_worth_a_step(joining):
                steps.append(joining.advance(self._allow))
            states, last = joining.finish(self._allow)
            self._joins[key] = self.known(states), [*steps, last]
        return self._joins[key]

    def _allow(self, pairs: int) -> None:
        what = f"room to eliminate a network of width {self.order.width}"
        check("nodes", max(self._pairs + pairs, _NODES_PER_PAIR * pairs), what, _ADVICE)
        self._pairs += pairs


def _is_worth_a_step(joining: Joining) -> bool:
    few = max(Eliminations.FEW_PAIRS, Eliminations.PAIRS_PER_STATE * len(joining.keys_a))
    return joining.pairs > few
