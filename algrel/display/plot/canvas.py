"""A `Drawing` on matplotlib's axes. Import this only after `style.pyplot` has found matplotlib."""

from collections.abc import Sequence
from typing import Any

from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text

from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.pictures.drawing import INK, Drawing, Label, side_by_side

_MOST_INCHES = 150  # of a new figure; its pixels must fit in memory


class _ScaledText(Text):
    """Text that grows and shrinks with the drawing, so that it fits its box on any axes."""

    def __init__(self, label: Label) -> None:
        baseline = label.y + 0.35 * label.size
        super().__init__(label.x, baseline, label.text, ha="center", parse_math=False)
        self.set(fontsize=label.size, color="black", in_layout=False)
        self._size = label.size

    def draw(self, renderer: Any) -> None:
        (left, _), (right, _) = self.get_transform().transform([(0, 0), (self._size, 0)])
        self.set_fontsize((right - left) / renderer.points_to_pixels(1))
        super().draw(renderer)


def painted(sheets: Sequence[Drawing], ax: Axes | None) -> Axes:
    """Several sheets are arranged to suit the shape of the user's axes."""
    box = ax.get_window_extent() if ax else None
    drawing = side_by_side(sheets, box.width / max(box.height, 1) if box else 1.4)
    (left, top, right, bottom), (width, height) = drawing.extent(), drawing.size()
    per_inch = max(64, width / _MOST_INCHES, height / _MOST_INCHES)
    ax = style.axes(ax, (width / per_inch + 0.1, height / per_inch + 0.1))
    room = ax.get_window_extent()
    pen = min(room.width / width, room.height / height, 1.4) / 1.4  # thinner where it is shrunk
    for points, dashed, *_ in drawing.lines:
        dashes = (0, (3, 2)) if dashed else "-"
        ax.add_line(Line2D(*zip(*points), color=INK, lw=pen, ls=dashes, zorder=1))
    for points, fill, outlined, _ in drawing.shapes:
        ax.add_patch(Polygon(points, fc=fill, ec=INK if outlined else "none", lw=pen, zorder=2))
    for label in drawing.labels:
        ax.add_artist(_ScaledText(label))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    return ax
