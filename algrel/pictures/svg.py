"""A drawing as SVG. It has a white ground, so that it can be read in a dark notebook too."""

from collections.abc import Sequence
from html import escape

from algrel import text
from algrel.pictures.drawing import INK, NO_MARK, WHITE, Drawing, Figure, Mark, Point, Remark

_GREY = "#555555"


def svg(drawing: Drawing, is_marked: bool = False) -> str:
    """If it `is_marked`, each element says what it stands for, and a transfer links to its gate."""

    def marks(mark: Mark) -> str:
        named = {"data-place": mark.component, "data-node": mark.node}
        return "".join(f' {key}="{x}"' for key, x in named.items() if is_marked and x is not None)

    (left, top, *_), (width, height) = drawing.extent(), drawing.size()
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}pt" height="{height:.0f}pt" '
        f'viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}" style="background:{WHITE}" '
        f'font-family="sans-serif" text-anchor="middle"><g stroke="{INK}" fill="none">'
    ]
    for line in drawing.lines:
        dashes = ' stroke-dasharray="3 2"' if line.dashed else ""
        pen = f' stroke="{line.colour}" stroke-width="{line.width:g}"' * (line.colour != INK)
        parts.append(f'<polyline points="{_listed(line.points)}"{dashes}{pen}{marks(line.mark)}/>')
    for points, fill, outlined, mark in drawing.shapes:
        stroke = "" if outlined else ' stroke="none"'
        shape = f'<polygon points="{_listed(points)}" fill="{fill}"{stroke}{marks(mark)}/>'
        if is_marked and mark.link:
            shape = f'<a href="#{mark.link}" aria-label="Go to gate {mark.link}">{shape}</a>'
        parts.append(shape)
    parts.append("</g>")
    for tag, (x, y) in drawing.anchors.items() if is_marked else ():
        parts.append(f'<circle id="{tag}" cx="{x:.1f}" cy="{y:.1f}" r="1" fill="none"/>')
    for x, y, words, size, mark in drawing.labels:
        place = f'x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:g}"'
        look = f' fill="{_GREY}"' * isinstance(words, Remark)
        look += marks(mark if isinstance(words, Figure) else NO_MARK)
        parts.append(f"<text {place}{look}>{escape(text.printable(words))}</text>")
    return "".join(parts) + "</svg>"


def _listed(points: Sequence[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
