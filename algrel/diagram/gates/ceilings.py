"""Upper bounds on the chance that a circuit still comes true, for each state of `live_gates`.

Monotone events of independent variables are positively correlated (Harris). So an OR is at most as
likely as if its inputs were independent. An AND is at most as likely as its least likely input, and
such bounds multiply between inputs that share no variable still to be read.
"""

from typing import Any

import numpy as np

from algrel.diagram.brackets import Masses
from algrel.diagram.core import Array
from algrel.diagram.gates.circuit import Literal

_TINY = 1e-300  # covers underflow
_SLACK = 2.0**-50  # covers the roundings that one input brings
_BATCH = 30_000  # states; there is an array of them for each gate


class Ceilings:
    """`support` has the positions below each node as bits. Every bound is rounded up."""

    def __init__(
        self,
        gates: dict[int, tuple[bool, tuple[int, ...]]],
        support: dict[int, int],
        leaves: dict[int, Literal],
        masses: Masses,
    ) -> None:
        self._gates, self._support = gates, support
        self._leaves = {
            number: _raised(float(sum(masses[variable][threshold:])), 1)
            for number, (variable, threshold) in leaves.items()
        }

    def of(self, position: int, states: Array, rows: dict[int, int]) -> Array:
        """`rows` says where each open gate's liveness is, with inputs first and the root last."""
        starts = range(0, states.shape[1], _BATCH)
        return np.concatenate([self._of(position, states[:, i : i + _BATCH], rows) for i in starts])

    def _of(self, position: int, states: Array, rows: dict[int, int]) -> Array:
        bounds: dict[int, Any] = {}
        for number in rows:
            is_or, inputs = self._gates[number]
            parts = []
            for i in inputs:
                if unread := self._support[i] >> position + 1:
                    bound = self._leaves[i] if i in self._leaves else bounds[i]
                    if i in rows:  # an input that is no longer live was neutral
                        live = states[rows[i]]
                        bound = bound * live if is_or else np.maximum(bound, 1 - live, dtype=float)
                    parts.append((unread, bound))
            bounds[number] = _raised(_any_of(parts) if is_or else _all_of(parts), len(parts))
        return np.broadcast_to(bounds[number], states.shape[1:])


def _raised(bound: Any, inputs: int) -> Any:
    return np.minimum(bound * (1 + inputs * _SLACK) + _TINY, 1.0)


def _any_of(parts: list[tuple[int, Any]]) -> Any:
    total = parts[0][1]
    for _, bound in parts[1:]:
        total = total + bound * (1 - total)
    return total


def _all_of(parts: list[tuple[int, Any]]) -> Any:
    groups: list[tuple[int, Any]] = []  # no two share a variable
    for unread, bound in parts:
        for other, least in groups:
            if other & unread:
                bound = np.minimum(bound, least)
        sharing = sum(other for other, _ in groups if other & unread)
        groups = [group for group in groups if not group[0] & unread] + [(unread | sharing, bound)]
    product = groups[0][1]
    for _, bound in groups[1:]:
        product = product * bound
    return product
