"""The reliability block diagram: the system works when working blocks join its two ends."""

from collections import Counter
from typing import NamedTuple

from algrel.pictures.drawing import INK, PALE, SAND, SMALL_FONT, WHITE, Drawing, box_size
from algrel.pictures.logic import MOST_BOXES, Logic, TooLargeError

_WIRE, _GAP = 14, 9  # between blocks in series, and between branches
_VOTER = 15  # the radius of the circle that says k/n


class _Room(NamedTuple):
    width: float
    height: float


def block_diagram(logic: Logic) -> Drawing:
    layout = _Layout(logic)
    drawing, width = layout.drawing, layout.rooms[logic.root].width
    layout.draw(logic.root, 0, 0)
    for inner, outer in ((0, -_WIRE), (width, width + _WIRE)):
        drawing.line((inner, 0), (outer, 0))
        drawing.disc(outer, 0, 2.5, INK)
    notes = []
    if logic.has_levels:
        notes.append(f"The ends are joined when {logic.event}.")
    if logic.is_listed:
        notes.append("Each branch is a minimal path.")
    if layout.repeated:
        notes.append("An orange component stands in more than one place.")
    drawing.caption(notes)
    return drawing


class _Layout:
    """Each node gets a rectangle, which its wire enters and leaves at half its height."""

    def __init__(self, logic: Logic) -> None:
        self.logic, self.drawing = logic, Drawing()
        self.rooms: dict[int, _Room] = {}
        uses = Counter[int | None]()
        waiting = [logic.root]
        while waiting:
            node = waiting.pop()
            if gate := logic.gate(node):
                waiting += gate.inputs
            else:
                uses[logic.variable(node)] += 1
            if uses.total() > MOST_BOXES:
                raise TooLargeError(f"it needs more than {MOST_BOXES} blocks")
        self.repeated = {variable for variable, count in uses.items() if count > 1}
        self._measure(logic.root)

    def _measure(self, node: int) -> _Room:
        gate = self.logic.gate(node)
        if gate is None:
            room = _Room(*box_size(self.logic.words(node)))
        else:
            widths, heights = zip(*map(self._measure, gate.inputs))
            gaps = len(gate.inputs) - 1
            if gate.sort == "and":
                room = _Room(sum(widths) + gaps * _WIRE, max(heights))
            else:
                voter = 0 if gate.sort else 2 * _VOTER + _WIRE
                room = _Room(max(widths) + 2 * _WIRE + voter, sum(heights) + gaps * _GAP)
        self.rooms[node] = room
        return room

    def draw(self, node: int, left: float, y: float) -> None:
        gate = self.logic.gate(node)
        if gate is None:
            fill = SAND if self.logic.variable(node) in self.repeated else PALE
            self.drawing.box(left + self.rooms[node].width / 2, y, self.logic.words(node), fill)
        elif gate.sort == "and":
            self._series(gate.inputs, left, y)
        else:
            self._branches(node, gate.k, gate.inputs, left, y)

    def _series(self, parts: tuple[int, ...], left: float, y: float) -> None:
        for i, part in enumerate(parts):
            if i:
                self.drawing.line((left - _WIRE, y), (left, y))
            self.draw(part, left, y)
            left += self.rooms[part].width + _WIRE

    def _branches(self, node: int, k: int, parts: tuple[int, ...], left: float, y: float) -> None:
        """Parts side by side. Unless one of them is enough, they meet in a voter."""
        width, height = self.rooms[node]
        widest = max(self.rooms[part].width for part in parts)
        join, top = left + widest + 2 * _WIRE, y - height / 2
        for part in parts:
            room = self.rooms[part]
            start, middle = left + _WIRE + (widest - room.width) / 2, top + room.height / 2
            self.drawing.line((left, y), (left, middle), (start, middle))
            self.draw(part, start, middle)
            self.drawing.line((start + room.width, middle), (join, middle), (join, y))
            top += room.height + _GAP
        if k > 1:
            centre = left + width - _VOTER - _WIRE / 2
            self.drawing.line((join, y), (left + width, y))
            self.drawing.disc(centre, y, _VOTER, WHITE)
            self.drawing.write(centre, y, [f"{k}/{len(parts)}"], SMALL_FONT)
