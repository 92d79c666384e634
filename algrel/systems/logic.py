"""The logic of a system's picture: as it was stated, or else by its minimal sets.

A block diagram shows the side of the paths, and a fault tree the side of the cuts. On either side
a literal's threshold is an exponent of that side's ideal, so the gates are monotone on both.
"""

from collections.abc import Sequence
from functools import cache

from algrel import text
from algrel.diagram.core import Diagram, Vector
from algrel.diagram.gates.circuit import Literal
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.pictures.drawing import Figure, described, wrapped
from algrel.pictures.logic import MOST_BOXES, Logic, TooLargeError
from algrel.systems.descriptions import Inner
from algrel.systems.flattening import Flattening
from algrel.systems.model import Model
from algrel.systems.raw import RawSystem

_MOST_SETS = 30


def logic_of(
    system: RawSystem, side: str, level: int | None, figures: Sequence[Figure] = ()
) -> Logic:
    """`figures` has a line to add for each component, such as its probability."""
    level, is_own, n = system.level(level), side == system.own_side, len(system.names)
    if n > MOST_BOXES:
        raise TooLargeError(f"the system has {text.count(n)} components")
    own_name, _, labels, _ = system.words

    @cache
    def statement(literal: Literal) -> list[str]:
        """In the system's own states."""
        i, top = literal.variable, system.tops[literal.variable]
        bound = f" ≥ {literal.threshold}" if is_own else f" ≤ {top - literal.threshold}"
        name = text.readable(system.names[i])
        lines = [*described(name, labels.get(system.names[i])), *figures[i : i + 1]]
        lines[len(wrapped(name)) - 1] += bound if top > 1 else ""
        return lines

    has_levels = len(system.levels) > 1
    if has_levels:
        event = f"system ≥ {level}" if is_own else f"system ≤ {level - 1}"
    else:
        event = "system works" if side == "paths" else "system fails"
    # A gate's name tells of the side that it was written for.
    gates = _ForAPicture(system.tops, side, has_names=is_own)
    root = gates.added(Inner(system.model, level, range(n), mirrored=not is_own))
    names = {node: described(x, labels.get(x)) for node, x in gates.circuit.names.items()}
    top = [event] if own_name is None or not is_own else described(own_name, labels.get(own_name))
    return Logic(gates.circuit, root, statement, names, event, top, has_levels, root in gates.lists)


class _ForAPicture(Flattening):
    def __init__(self, tops: Vector, side: str, has_names: bool) -> None:
        super().__init__(tops, keeps_name=lambda node: has_names and node > 1)
        self._side = side
        self.lists: set[int] = set()  # the nodes that are an OR of minimal sets

    def added(self, part: Inner[Model]) -> int:
        model, level, places, mirrored = part
        if model.is_stated_in_gates:
            return super().added(part)
        tops = [self._tops[i] for i in places]
        diagram = model.diagram(level).dual(tops) if mirrored else model.diagram(level)
        asked = [
            self.circuit.literal(places[layer.variable], threshold)
            for layer in sorted(diagram.layers, key=lambda layer: layer.variable)
            for threshold in layer.thresholds[1:]
        ]
        # Sets that the user listed stay as they are, even if they happen to be a vote.
        k = _vote(diagram) if model.generators(level) is None else None
        if k:
            return self.circuit.at_least(k, asked)
        minimal = MinimalVectors(diagram)
        if minimal.count > _MOST_SETS:
            raise TooLargeError(f"it needs {text.count(minimal.count)} minimal {self._side}")
        sets = []
        packing = Packing(len(tops), max(tops))
        for row in packing.descending(minimal.keys(packing, minimal.count)).tolist():
            members = [self.circuit.literal(i, k) for i, k in zip(places, row) if k]
            sets.append(self.circuit.at_least(len(members), members))
        node = self.circuit.at_least(1, sets)
        self.lists.update([node] if len(sets) > 1 else [])
        return node


def _vote(diagram: Diagram) -> int | None:
    """k, if the ideal is "at least k of n", where each of the n has one threshold."""
    if diagram.root < 2 or any(len(layer.thresholds) > 2 for layer in diagram.layers):
        return None
    # How many of the n must be met to get from each node to 1: it must not matter which.
    needed = {1: 0}
    for depth, (layer, span) in enumerate(diagram.spans(), 1):
        below = {k: node for node, k in needed.items()} | {depth: 0}
        needed = {1: 0}
        for node, (low, high) in enumerate(layer.children.T.tolist(), span.start):
            k = next((k for k in below if (below[k], below.get(k - 1)) == (low, high)), None)
            if k is None:
                return None
            needed[node] = k
    return needed[diagram.root]
