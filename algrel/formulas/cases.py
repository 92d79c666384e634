"""The nodes of a pivot diagram as plain tuples, so that they can be restricted and regrouped.

A node is a *case*: what is left of the system once some components are known. It asks a `Pivot`,
which is a component or a whole module, and has a child for each answer. Equal cases are one node.
"""

import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from algrel.diagram.core import Diagram, Vector


class Pivot(NamedTuple):
    """A component, with the states at which its branches start, or else the case `module`."""

    depth: int  # its place in the order; a module stands where its first member did
    variable: int = -1
    thresholds: Vector = (0, 1)
    module: int = 0


_NOTHING = Pivot(sys.maxsize)


class Cases:
    """Cases 0 and 1 are the constants. Children come before their parents."""

    def __init__(self, diagram: Diagram) -> None:
        self.pivot: list[Pivot] = [_NOTHING, _NOTHING]
        self.children: list[Vector] = [(), ()]
        self._known: dict[tuple[Pivot, Vector], int] = {}
        for height, (variable, thresholds, children) in enumerate(diagram.layers):
            pivot = Pivot(len(diagram.layers) - height, variable, thresholds)
            for below in children.T.tolist():
                self._known[pivot, tuple(below)] = len(self.pivot)
                self.pivot.append(pivot)
                self.children.append(tuple(below))

    def case(self, pivot: Pivot, children: Sequence[int]) -> int:
        if children[0] == children[-1]:  # the cases grow with the state, so all are equal
            return children[0]
        key = (pivot, tuple(children))
        if key not in self._known:
            self._known[key] = len(self.pivot)
            self.pivot.append(pivot)
            self.children.append(key[1])
        return self._known[key]

    def below(self, root: int, deepest: int = sys.maxsize - 1) -> list[int]:
        """The root and the cases under it, as far as a depth, with children first."""
        found, waiting = set(), [root]
        while waiting:
            case = waiting.pop()
            if case not in found and self.pivot[case].depth <= deepest:
                found.add(case)
                waiting += self.children[case]
        return sorted(found)

    def pivots(self, cases: Sequence[int]) -> list[Pivot]:
        return sorted({self.pivot[case] for case in cases})

    def child(self, case: int, pivot: Pivot, branch: int) -> int:
        """Where an answer leads from a case, which need not ask that pivot."""
        return self.children[case][branch] if self.pivot[case] == pivot else case

    def restricted(self, root: int, known: Mapping[Pivot, int]) -> int:
        """The case that is left when some pivots take known branches."""
        becomes = {0: 0, 1: 1}
        for case in self.below(root):
            pivot, children = self.pivot[case], [becomes[c] for c in self.children[case]]
            becomes[case] = children[known[pivot]] if pivot in known else self.case(pivot, children)
        return becomes[root]
