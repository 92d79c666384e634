"""A `Drawing` on matplotlib's axes. Import this only after `style.pyplot` has found matplotlib."""

from typing import Any

from matplotlib.patches import Polygon
from matplotlib.text import Text

from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.pictures.drawing import INK, Drawing, Label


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


def painted(drawing: Drawing, ax: Axes | None) -> Axes:
    (left, top, right, bottom), (width, height) = drawing.extent(), drawing.size()
    ax = style.axes(ax, (width / 64 + 0.1, height / 64 + 0.1))
    for points, dashed in drawing.lines:
        ax.plot(*zip(*points), color=INK, lw=1, ls=(0, (3, 2)) if dashed else "-", zorder=1)
    for points, fill, outlined in drawing.shapes:
        ax.add_patch(Polygon(points, fc=fill, ec=INK if outlined else "none", lw=1, zorder=2))
    for label in drawing.labels:
        ax.add_artist(_ScaledText(label))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    return ax
