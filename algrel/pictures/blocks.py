"""The reliability block diagram: the system works when working blocks join its two ends."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from algrel.limits import recursion
from algrel.pictures.drawing import (
    INK,
    PAGE_WIDTH,
    PALE,
    SAND,
    SMALL_FONT,
    WHITE,
    Drawing,
    Mark,
    Point,
    box_size,
)
from algrel.pictures.logic import MOST_BOXES, Logic, TooLargeError

_WIRE, _GAP = 14, 9  # between blocks in series, and between branches
_VOTER = 15  # the radius of the circle that says k/n
_LEAST_ROW = 250  # a series is wrapped no narrower, however deep it lies


class _Room(NamedTuple):
    width: float
    height: float
    parts: tuple["_Room", ...] = ()
    node: int = 0


def block_diagram(logic: Logic) -> Drawing:
    with recursion(3 * len(logic.circuit.nodes)):
        layout = _Layout(logic)
        drawing, ends = layout.drawing, layout.draw_whole()
    for (x, y), outwards in zip(ends, (-_WIRE, _WIRE)):
        drawing.line((x, y), (x + outwards, y))
        drawing.disc(x + outwards, y, 2.5, INK)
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
        self._whole = self._measure(logic.root, PAGE_WIDTH - 2 * _WIRE)

    def _measure(self, node: int, most: float) -> _Room:
        """A series that is wider than `most` goes on in further rows."""
        gate = self.logic.gate(node := self.logic.unnamed(node))
        if gate is None:
            return _Room(*box_size(self.logic.words(node)), node=node)
        frame = 2 * _WIRE + (0 if gate.sort else 2 * _VOTER + _WIRE)
        parts = tuple(self._measure(x, max(most - frame, _LEAST_ROW)) for x in gate.inputs)
        if gate.sort != "and":
            height = sum(x.height + _GAP for x in parts) - _GAP
            return _Room(max(x.width for x in parts) + frame, height, parts, node)
        if _row(parts).width <= most:
            return _Room(*_row(parts)[:2], (_row(parts),), node)
        rows: list[list[_Room]] = [[]]
        for part in parts:
            if rows[-1] and _row([*rows[-1], part]).width > most - frame:
                rows.append([])
            rows[-1].append(part)
        lines = tuple(map(_row, rows))
        height = sum(x.height + 2 * _GAP for x in lines) - 2 * _GAP
        return _Room(max(x.width for x in lines) + frame, height, lines, node)

    def draw_whole(self) -> tuple[Point, Point]:
        """It gives the two ends of the wire."""
        gate = self.logic.gate(self._whole.node)
        if gate and gate.sort == "and":
            return self._series(self._whole, 0, 0)
        self._draw(self._whole, 0, 0)
        return (0, 0), (self._whole.width, 0)

    def _draw(self, room: _Room, left: float, y: float) -> None:
        gate, right = self.logic.gate(room.node), left + room.width
        if gate is None:
            fill = SAND if self.logic.variable(room.node) in self.repeated else PALE
            words, mark = self.logic.words(room.node), self.logic.mark(room.node)
            self.drawing.box(left + room.width / 2, y, words, fill, mark=mark)
        elif gate.sort == "and":
            start, end = self._series(room, left, y)
            if len(room.parts) > 1:
                self.drawing.line((left, y), (left, start[1]), start)
                self.drawing.line(end, (right, end[1]), (right, y))
        else:
            self._branches(room, gate.k, left, y)

    def _series(self, room: _Room, left: float, y: float) -> tuple[Point, Point]:
        """Each row runs from left to right, and the wire comes back between the rows."""
        indent = (room.width - max(row.width for row in room.parts)) / 2
        start, top = left + indent, y - room.height / 2
        ends: list[Point] = []
        for row in room.parts:
            x, middle = start, top + row.height / 2
            if ends:
                out, back, between = ends[-1][0] + _WIRE / 2, x - _WIRE / 2, top - _GAP
                corners = (out, ends[-1][1]), (out, between), (back, between), (back, middle)
                self.drawing.line(ends[-1], *corners, (x, middle))
            for i, part in enumerate(row.parts):
                if i:
                    self.drawing.line((x - _WIRE, middle), (x, middle))
                self._draw(part, x, middle)
                x += part.width + _WIRE
            ends += [(start, middle), (start + row.width, middle)]
            top += row.height + 2 * _GAP
        return ends[0], ends[-1]

    def _branches(self, room: _Room, k: int, left: float, y: float) -> None:
        """Parts side by side. Unless one of them is enough, they meet in a voter."""
        widest = max(part.width for part in room.parts)
        join, top = left + widest + 2 * _WIRE, y - room.height / 2
        for part in room.parts:
            start, middle = left + _WIRE + (widest - part.width) / 2, top + part.height / 2
            self.drawing.line((left, y), (left, middle), (start, middle))
            self._draw(part, start, middle)
            self.drawing.line((start + part.width, middle), (join, middle), (join, y))
            top += part.height + _GAP
        if k > 1:
            centre = left + room.width - _VOTER - _WIRE / 2
            self.drawing.line((join, y), (left + room.width, y))
            self.drawing.disc(centre, y, _VOTER, WHITE, Mark(node=room.node))
            self.drawing.write(centre, y, [f"{k}/{len(room.parts)}"], SMALL_FONT)


def _row(parts: Sequence[_Room]) -> _Room:
    width = sum(part.width + _WIRE for part in parts) - _WIRE
    return _Room(width, max(part.height for part in parts), tuple(parts))


def loose_blocks(boxes: Sequence[Sequence[str]]) -> Drawing:
    """A box for each component, where the structure has no picture."""
    width, height = (max(sizes) for sizes in zip(*map(box_size, boxes)))
    drawing, across = Drawing(), max(int(PAGE_WIDTH // (width + _GAP)), 1)
    for i, words in enumerate(boxes):
        x, y = i % across * (width + _GAP), i // across * (height + _GAP)
        drawing.box(x, y, words, PALE, width, Mark(component=i))
    return drawing
