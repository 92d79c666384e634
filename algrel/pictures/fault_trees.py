"""The fault tree: the top event, its gates, and the basic events under them.

A gate is drawn once, and elsewhere a transfer triangle stands for it. So a large tree becomes
several sheets, each of which fits a page.
"""

from collections import Counter, deque
from dataclasses import dataclass, field

from algrel.pictures.drawing import (
    PAGE_WIDTH,
    PALE,
    SAND,
    SMALL_FONT,
    WHITE,
    Drawing,
    Mark,
    Shape,
    arc,
    box_size,
    text_width,
)
from algrel.pictures.logic import MOST_BOXES, Logic, TooLargeError

_GATE_WIDTH, _GATE_HEIGHT = 36, 30
_DROP, _GAP = 11, 9  # above and below the line that joins a gate's inputs; between neighbours
_EVENT = 6  # the radius of the circle that marks a basic event
_TRIANGLE = 38, 27  # the width and the height of a transfer
_MOST_ROWS = 5  # of gates, on one sheet
_COLUMN = 7  # inputs; more go into several columns, if there is room


@dataclass(eq=False)
class _Branch:
    """A gate or an event where it is drawn. A gate that has no branches here is a transfer."""

    node: int  # it may be a name, above the gate or the event
    branches: list["_Branch"] = field(default_factory=list)


def fault_tree(logic: Logic) -> list[Drawing]:
    """Its sheets. The first has the top event."""
    tree = _Tree(logic)
    sheets = [_Sheet(tree, top).drawn() for top in tree.tops]
    notes = []
    if logic.is_listed:
        notes.append("Each input of the top gate is a minimal cut.")
    if tree.repeated:
        notes.append("An orange component stands in more than one place.")
    if tree.tags:
        notes.append("A triangle stands for the gate that has the same tag.")
    sheets[0].caption(notes)
    return sheets


class _Tree:
    """Which gates are on which sheet, and how wide each branch is."""

    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        gates = logic.circuit.gates_under(logic.root)
        inputs = [node for gate in gates.values() for node in gate.inputs]
        if (count := len(inputs) - len(logic.names)) > MOST_BOXES:
            raise TooLargeError(f"its gates have {count:,} inputs")
        uses = Counter(map(logic.variable, inputs))
        self.repeated = {x for x, count in uses.items() if count > 1 and x is not None}
        self.in_columns = False
        if not self._shared_out(most=1):
            self.in_columns = True
            self._shared_out(most=len(gates))

    def _shared_out(self, most: int) -> bool:
        """Whether so many sheets are enough. Each takes what fits, the higher gates first."""
        self.tops = [_Branch(self.logic.root)]
        self.tags: dict[int, str] = {}  # of the gates that have a transfer
        placed = {self.logic.root}
        letter = "T" if self.logic.names else "G"  # people call their own gates g1, g2, ...
        for top in self.tops:
            self._unfold(top)
            waiting = deque((branch, 1) for branch in top.branches)
            while waiting:
                branch, row = waiting.popleft()
                if not self.is_gate(branch):
                    continue
                if branch.node not in placed:
                    placed.add(branch.node)
                    self._unfold(branch)
                    if row < _MOST_ROWS and self.width(top) <= PAGE_WIDTH:
                        waiting += ((below, row + 1) for below in branch.branches)
                        continue
                    branch.branches = []
                    self.tops.append(_Branch(branch.node))
                self.tags.setdefault(branch.node, f"{letter}{len(self.tags) + 1}")
            if len(self.tops) > most or (not self.in_columns and self.width(top) > PAGE_WIDTH):
                return False
        return True

    def _unfold(self, branch: _Branch) -> None:
        if gate := self.logic.gate(self.logic.unnamed(branch.node)):
            branch.branches = [_Branch(node) for node in gate.inputs]

    def is_gate(self, branch: _Branch) -> bool:
        return self.logic.gate(self.logic.unnamed(branch.node)) is not None

    def words(self, branch: _Branch) -> list[str]:
        """The lines in its box. A gate without a name has none."""
        titles = self.logic.titles(branch.node)
        if self.is_gate(branch):
            return titles
        event = self.logic.words(self.logic.unnamed(branch.node))
        return [*titles, "=", *event] if titles else event

    def box(self, branch: _Branch) -> tuple[float, float]:
        return box_size(words) if (words := self.words(branch)) else (0, 0)

    def parted(self, branch: _Branch) -> tuple[list[list[_Branch]], list[_Branch]]:
        """A gate's inputs: the ends that stand in columns, and the rest, side by side."""
        ends = [x for x in branch.branches if not x.branches]
        gate = self.logic.gate(self.logic.unnamed(branch.node))
        # Beside other inputs of a vote, a column would look like one input.
        miscounted = gate is not None and not gate.sort and len(ends) < len(branch.branches)
        if not self.in_columns or len(ends) < 2 or miscounted:
            return [], branch.branches
        room = max(int(PAGE_WIDTH // (self.column_width(ends) + 2 * _GAP)), 1)
        count = min(-(-len(ends) // _COLUMN), room)
        length = -(-len(ends) // count)
        columns = [ends[i : i + length] for i in range(0, len(ends), length)]
        return columns, [x for x in branch.branches if x.branches]

    def column_width(self, ends: list[_Branch]) -> float:
        return _DROP + max(
            self.box(x)[0] + (_TRIANGLE[0] + 2 if self.is_gate(x) else 2 * _EVENT) for x in ends
        )

    def width(self, branch: _Branch) -> float:
        return max(self.box(branch)[0], self.inner_width(branch))

    def inner_width(self, branch: _Branch) -> float:
        """Of what is under its box."""
        if not branch.branches:
            return _TRIANGLE[0] if self.is_gate(branch) else 0
        columns, row = self.parted(branch)
        widths = [*map(self.column_width, columns), *map(self.width, row)]
        return self.overhang(branch) + sum(widths) + _GAP * (len(widths) - 1)

    def overhang(self, branch: _Branch) -> float:
        """A lone column hangs by its left side, so its gate reaches out beyond that."""
        columns, row = self.parted(branch)
        is_lone = len(columns) == 1 and not row
        return max(self.box(branch)[0], _GATE_WIDTH) / 2 if is_lone else 0


class _Sheet:
    def __init__(self, tree: _Tree, top: _Branch) -> None:
        self.tree, self.logic, self.top, self.drawing = tree, tree.logic, top, Drawing()

    def drawn(self) -> Drawing:
        x = self._branch(self.top, 0, 0)
        self.drawing.line((x, -_DROP), (x, 0))
        if self.top is self.tree.tops[0]:
            title, mark = self.logic.top_words, self.logic.mark(self.top.node)
            mark = Mark(node=mark.node)
            self.drawing.box(x, -_DROP - box_size(title)[1] / 2, title, WHITE, mark=mark)
        else:
            self._triangle(self.top, x, -_DROP - _TRIANGLE[1], is_heading=True)
        return self.drawing

    def _branch(self, branch: _Branch, left: float, top: float) -> float:
        """Draw a branch, and give the x at which it hangs from its parent."""
        height = self.tree.box(branch)[1]
        x, below = left + self.tree.width(branch) / 2, top + height + (_GAP / 2 if height else 0)
        if branch.branches:
            x = self._gate(branch, left, below)
        elif self.tree.is_gate(branch):
            self._triangle(branch, x, below)
        else:
            self._disc(branch, x, top + height + _EVENT)
        if height:
            self.drawing.line((x, top + height), (x, below))
            self._box(branch, x, top + height / 2)
        tag = self.tree.tags.get(branch.node)
        if tag and branch.branches and branch is not self.top:
            self.drawing.write(x + 9 + text_width(tag) / 2, top - 5, [tag], SMALL_FONT)
            self.drawing.anchors[tag] = x, top
        return x

    def _fill(self, branch: _Branch) -> str:
        variable = self.logic.variable(self.logic.unnamed(branch.node))
        return WHITE if variable is None else SAND if variable in self.tree.repeated else PALE

    def _box(self, branch: _Branch, x: float, y: float) -> None:
        words, mark = self.tree.words(branch), self.logic.mark(branch.node)
        self.drawing.box(x, y, words, self._fill(branch), mark=mark)

    def _disc(self, branch: _Branch, x: float, y: float) -> None:
        mark = Mark(node=branch.node)
        self.drawing.disc(x, y, _EVENT, self._fill(branch), mark)

    def _triangle(self, branch: _Branch, x: float, top: float, is_heading: bool = False) -> None:
        (width, height), tag = _TRIANGLE, self.tree.tags[branch.node]
        corners = [(x, top), (x + width / 2, top + height), (x - width / 2, top + height)]
        mark = Mark(node=branch.node, link=None if is_heading else tag)
        self.drawing.shapes.append(Shape(corners, WHITE, mark=mark))
        self.drawing.write(x, top + 21, [tag], SMALL_FONT if len(tag) < 4 else 7)
        if is_heading:
            self.drawing.anchors[tag] = x, top

    def _gate(self, branch: _Branch, left: float, top: float) -> float:
        tree = self.tree
        (columns, row), width = tree.parted(branch), tree.width(branch)
        half = max(tree.box(branch)[0], _GATE_WIDTH) / 2
        least, most = left + half, left + width - half
        bar, hooks = top + _GATE_HEIGHT + _DROP, []
        left += (width - tree.inner_width(branch)) / 2 + tree.overhang(branch)
        for column in columns:
            hooks.append(left)
            self._column(column, left, bar)
            left += tree.column_width(column) + _GAP
        for below in row:
            hooks.append(self._branch(below, left, bar + _DROP))
            self.drawing.line((hooks[-1], bar), (hooks[-1], bar + _DROP))
            left += tree.width(below) + _GAP
        x = (hooks[0] + hooks[-1]) / 2
        if len(hooks) % 2 and abs(hooks[len(hooks) // 2] - x) < _GATE_WIDTH / 2:
            x = hooks[len(hooks) // 2]
        x = min(max(x, least), most)
        self.drawing.line((min(x, hooks[0]), bar), (max(x, hooks[-1]), bar))
        self.drawing.line((x, top + _GATE_HEIGHT / 2), (x, bar))
        self._symbol(branch, x, top)
        return x

    def _column(self, ends: list[_Branch], x: float, bar: float) -> None:
        top = bar + _GAP
        for end in ends:
            (width, height), is_gate = self.tree.box(end), self.tree.is_gate(end)
            height = max(height, _TRIANGLE[1] * is_gate)
            y, right = top + height / 2, x + _DROP + width
            self.drawing.line((x, bar), (x, y), (right + _TRIANGLE[0] / 2 * is_gate, y))
            if width:
                self._box(end, x + _DROP + width / 2, y)
            if is_gate:
                self._triangle(end, right + 2 + _TRIANGLE[0] / 2, y - _TRIANGLE[1] / 2)
            else:
                self._disc(end, right + _EVENT, y)
            top += height + _GAP / 2

    def _symbol(self, branch: _Branch, x: float, top: float) -> None:
        """A dome for AND. For OR and for a vote, a pointed arch on a curved base."""
        gate = self.logic.gate(self.logic.unnamed(branch.node))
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
        self.drawing.shapes.append(Shape(outline, WHITE, mark=Mark(node=branch.node)))
        word = gate.sort.upper() if gate.sort else f"{gate.k}/{len(gate.inputs)}"
        self.drawing.write(x, top + 17, [word], SMALL_FONT)
