"""A store of shared binary nodes, for work that goes node by node.

A node asks one question, "is this variable at this threshold or above?". The questions about a
variable stand together, the highest threshold first, so a pivot with several branches is a chain
of nodes. Questions are numbered by depth: 0 is asked first. Nodes 0 and 1 ask nothing.

The store only makes sure that no node is held twice. What a node means, and so which nodes are
redundant, is for its subclasses: `Forest` holds ideals, and `MonomialSets` sets of monomials.
"""

import sys
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager

from algrel.diagram.core import Diagram
from algrel.limits import recursion

_BOTTOM = sys.maxsize


def questions_of(diagrams: Iterable[Diagram]) -> dict[int, set[int]]:
    """The thresholds of each variable, in the order in which the diagrams first ask about it."""
    asked: dict[int, set[int]] = {}
    for diagram in diagrams:
        for layer in reversed(diagram.layers):
            asked.setdefault(layer.variable, set()).update(layer.thresholds[1:])
    return asked


class NodeStore:
    """Node f asks questions[depth[f]], and goes on to high[f] on yes and to low[f] on no."""

    def __init__(self, asked: Mapping[int, Iterable[int]]) -> None:
        self.questions = [(v, t) for v, ts in asked.items() for t in sorted(ts, reverse=True) if t]
        self.depth, self.low, self.high = [_BOTTOM, _BOTTOM], [0, 1], [0, 1]
        self.unique: list[dict[int, int]] = [{} for _ in self.questions]

    def room(self) -> AbstractContextManager[None]:
        """Operations recurse once per question: run them inside this."""
        return recursion(2 * len(self.questions) + 50)

    def stored(self, depth: int, low: int, high: int) -> int:
        """The number of the node with these parts, which is made if it is new."""
        fresh = len(self.low)
        found = self.unique[depth].setdefault(low << 32 | high, fresh)
        if found == fresh:
            self.depth.append(depth)
            self.low.append(low)
            self.high.append(high)
        return found
