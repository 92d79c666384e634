"""Upper bounds on the chance that a circuit still comes true, for each state of `live_gates`.

Monotone events of independent variables are positively correlated (Harris). So an OR is at most as
likely as if its inputs were independent. An AND is at most as likely as its least likely input, and
such bounds multiply between inputs that share no variable still to be read.

Only those products add up the relative errors of their inputs, and their factors share no variable.
So the root's error is at most a few roundings for each input of a gate, times the variables.
"""

from typing import Any

import numpy as np

from algrel.diagram.brackets import Masses
from algrel.diagram.core import Array
from algrel.diagram.gates.circuit import Literal
from algrel.tuning import GateTrials

_TINY = 1e-300  # covers underflow
_SLACK = 2.0**-50  # covers the roundings that one input brings


class Ceilings:
    """`support` has the positions below each node as bits."""

    def __init__(
        self,
        gates: dict[int, tuple[bool, tuple[int, ...]]],
        support: dict[int, int],
        leaves: dict[int, Literal],
        masses: Masses,
    ) -> None:
        self._gates, self._support = gates, support
        inputs = sum(len(own) for _, own in gates.values())
        self._slack = 1 + inputs * len(leaves) * _SLACK
        self._leaves = {
            number: max(float(sum(masses[variable][threshold:])), _TINY)
            for number, (variable, threshold) in leaves.items()
        }

    def of(self, position: int, states: Array, rows: dict[int, int]) -> Array:
        """`rows` says where each open gate's liveness is, with inputs first and the root last."""
        batch = GateTrials.BATCH
        starts = range(0, states.shape[1], batch)
        return np.concatenate([self._of(position, states[:, i : i + batch], rows) for i in starts])

    def _of(self, position: int, states: Array, rows: dict[int, int]) -> Array:
        bounds: dict[int, Any] = {}
        lives = states.astype(float)
        deads, ever_live = 1 - lives, states.max(axis=1).tolist()
        for number in (gate for gate, row in rows.items() if ever_live[row]):
            is_or, inputs = self._gates[number]
            parts, gates = [], []
            for i in inputs:
                unread = self._support[i] >> position + 1
                if unread and i in self._leaves:
                    parts.append((unread, self._leaves[i]))
                elif i in bounds:  # where it is no longer live, it was neutral
                    own, row = bounds[i], rows[i]
                    gates.append(
                        (unread, own * lives[row] if is_or else np.maximum(own, deads[row]))
                    )
            parts += gates  # after the leaves, which are plain floats
            bounds[number] = _any_of(parts) if is_or else _all_of(parts)
        return np.broadcast_to(np.minimum(bounds[number] * self._slack, 1.0), states.shape[1:])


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
        product = np.maximum(product * bound, _TINY)
    return product
