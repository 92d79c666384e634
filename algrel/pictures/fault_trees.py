"""The fault tree: the top event, its gates, and the basic events under them.

A gate with several parents is drawn once, with a name. Elsewhere a transfer triangle stands for it.
"""

from collections import Counter
from dataclasses import dataclass, field

from algrel.pictures.drawing import (
    PALE,
    SAND,
    SMALL_FONT,
    WHITE,
    Drawing,
    Shape,
    arc,
    box_size,
    text_width,
)
from algrel.pictures.logic import MOST_BOXES, Logic, TooLargeError

_GATE_WIDTH, _GATE_HEIGHT = 36, 30
_DROP, _GAP = 11, 9  # above and below the line that joins a gate's inputs; between neighbours
_EVENT = 6  # the radius of the circle that marks a basic event
_WIDE = 620  # a tree wider than this has the events of each gate in a column


@dataclass
class _Branch:
    """A node where it is drawn. A gate that has no branches here is a transfer."""

    node: int
    branches: list["_Branch"] = field(default_factory=list)


def fault_tree(logic: Logic) -> Drawing:
    layout = _Layout(logic)
    layout.in_columns = layout.width(layout.top) > _WIDE
    drawing, title = layout.drawing, [logic.event]
    x = layout.draw(layout.top, 0, 0)
    drawing.line((x, -_DROP), (x, 0))
    drawing.box(x, -_DROP - box_size(title)[1] / 2, title, WHITE)
    notes = []
    if logic.is_listed:
        notes.append("Each input of the top gate is a minimal cut.")
    if layout.repeated:
        notes.append("An orange component stands in more than one place.")
    if layout.names:
        notes.append("A triangle stands for the gate of that name.")
    drawing.caption(notes)
    return drawing


class _Layout:
    def __init__(self, logic: Logic) -> None:
        self.logic, self.drawing, self.in_columns = logic, Drawing(), False
        gates = logic.circuit.gates_under(logic.root)
        inputs = [node for gate in gates.values() for node in gate.inputs]
        if len(inputs) > 2 * MOST_BOXES:
            raise TooLargeError(f"its gates have {len(inputs):,} inputs")
        uses = Counter(map(logic.variable, inputs))
        self.repeated = {x for x, count in uses.items() if count > 1 and x is not None}
        self.names: dict[int, str] = {}  # of the gates that have a transfer
        self.top = self._unfolded(logic.root, set())

    def _unfolded(self, node: int, seen: set[int]) -> _Branch:
        gate = self.logic.gate(node)
        if gate is None:
            return _Branch(node)
        if node in seen:
            self.names.setdefault(node, f"G{len(self.names) + 1}")
            return _Branch(node)
        seen.add(node)
        return _Branch(node, [self._unfolded(below, seen) for below in gate.inputs])

    def _parted(self, branch: _Branch) -> tuple[list[int], list[_Branch]]:
        """A gate's inputs: the events that stand in a column, and the rest, side by side."""
        events = [x.node for x in branch.branches if not self.logic.gate(x.node)]
        gate = self.logic.gate(branch.node)
        # Beside other inputs of a vote, a column would look like one input.
        miscounted = gate is not None and not gate.sort and len(events) < len(branch.branches)
        if not self.in_columns or len(events) < 2 or miscounted:
            return [], branch.branches
        return events, [x for x in branch.branches if self.logic.gate(x.node)]

    def _column_width(self, events: list[int]) -> float:
        return max(box_size(self.logic.words(x))[0] for x in events) + _DROP + 2 * _EVENT

    def width(self, branch: _Branch) -> float:
        if not self.logic.gate(branch.node):
            return box_size(self.logic.words(branch.node))[0]
        if not branch.branches:
            return _GATE_WIDTH
        column, row = self._parted(branch)
        widths = [self.width(below) for below in row]
        if column:
            widths.append(self._column_width(column) + (0 if row else _GATE_WIDTH / 2))
        return sum(widths) + _GAP * (len(widths) - 1)

    def draw(self, branch: _Branch, left: float, top: float) -> float:
        """Draw a branch, and give the x at which it hangs from its parent."""
        if branch.branches:
            return self._gate(branch, left, top)
        x = left + self.width(branch) / 2
        if self.logic.gate(branch.node):
            corners = [(x, top), (x + 18, top + 27), (x - 18, top + 27)]
            self.drawing.shapes.append(Shape(corners, WHITE))
            self.drawing.write(x, top + 20, [self.names[branch.node]], SMALL_FONT)
        else:
            height = box_size(self.logic.words(branch.node))[1]
            self._event(branch.node, x, top + height / 2, (0, height / 2 + _EVENT))
        return x

    def _event(self, node: int, x: float, y: float, circle: tuple[float, float]) -> None:
        fill = SAND if self.logic.variable(node) in self.repeated else PALE
        self.drawing.box(x, y, self.logic.words(node), fill)
        self.drawing.disc(x + circle[0], y + circle[1], _EVENT, fill)

    def _gate(self, branch: _Branch, left: float, top: float) -> float:
        column, row = self._parted(branch)
        bar = top + _GATE_HEIGHT + _DROP
        hooks = []
        if column:
            hooks.append(left if row else left + _GATE_WIDTH / 2)
            self._column(column, hooks[0], bar)
            left += self._column_width(column) + _GAP
        for below in row:
            hooks.append(self.draw(below, left, bar + _DROP))
            self.drawing.line((hooks[-1], bar), (hooks[-1], bar + _DROP))
            left += self.width(below) + _GAP
        x = (hooks[0] + hooks[-1]) / 2
        if len(hooks) % 2 and abs(hooks[len(hooks) // 2] - x) < _GATE_WIDTH / 2:
            x = hooks[len(hooks) // 2]
        self.drawing.line((hooks[0], bar), (hooks[-1], bar))
        self.drawing.line((x, top + _GATE_HEIGHT / 2), (x, bar))
        self._symbol(branch.node, x, top)
        return x

    def _column(self, events: list[int], x: float, bar: float) -> None:
        top = bar + _GAP
        for node in events:
            width, height = box_size(self.logic.words(node))
            y = top + height / 2
            self.drawing.line((x, bar), (x, y), (x + _DROP, y))
            self._event(node, x + _DROP + width / 2, y, (width / 2 + _EVENT, 0))
            top += height + _GAP / 2

    def _symbol(self, node: int, x: float, top: float) -> None:
        """A dome for AND. For OR and for a vote, a pointed arch on a curved base."""
        gate = self.logic.gate(node)
        assert gate
        half, bottom = _GATE_WIDTH / 2, top + _GATE_HEIGHT
        if gate.sort == "and":
            outline = arc(x, top + half, half, half, 0, 180)
            outline += [(x - half, bottom), (x + half, bottom)]
        else:
            rise = _GATE_HEIGHT / 0.75**0.5  # an arc of 60 degrees then reaches the top
            outline = arc(x - half, bottom, 2 * half, rise, 0, 60)
            outline += arc(x + half, bottom, 2 * half, rise, 120, 180)
            outline += arc(x, bottom, half, 5, 180, 0)
        self.drawing.shapes.append(Shape(outline, WHITE))
        word = gate.sort.upper() if gate.sort else f"{gate.k}/{len(gate.inputs)}"
        self.drawing.write(x, top + 17, [word], SMALL_FONT)
        if name := self.names.get(node):
            self.drawing.write(x + 9 + text_width(name) / 2, top - 3, [name], SMALL_FONT)
