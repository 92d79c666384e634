"""A picture as lines, shapes and labels. Lengths are in points, and y runs down the page."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple, TypeAlias

from algrel import text

Point: TypeAlias = tuple[float, float]

INK, WHITE, PALE, SAND = "#333333", "#FFFFFF", "#DCECF6", "#FBE3B0"
FONT, SMALL_FONT = 10.0, 8.5
LEADING = 1.25  # the height of a line of text, in font sizes
_MARGIN = 6


class Line(NamedTuple):
    points: Sequence[Point]
    dashed: bool = False


class Shape(NamedTuple):
    points: Sequence[Point]
    fill: str
    outlined: bool = True


class Label(NamedTuple):
    """One line of text, by its centre."""

    x: float
    y: float
    text: str
    size: float


@dataclass
class Drawing:
    """Lines lie at the back, shapes cover them, and labels are in front."""

    lines: list[Line] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(self, *points: Point, dashed: bool = False) -> None:
        self.lines.append(Line(points, dashed))

    def write(self, x: float, y: float, lines: Sequence[str], size: float = FONT) -> None:
        for i, line in enumerate(lines):
            down = (i - (len(lines) - 1) / 2) * size * LEADING
            self.labels.append(Label(x, y + down, line, size))

    def box(self, x: float, y: float, lines: Sequence[str], fill: str, least: float = 0) -> None:
        """Text in a rectangle whose centre is (x, y), and whose width is `least` or more."""
        self.shapes.append(Shape(rectangle(x, y, *box_size(lines, least)), fill))
        self.write(x, y, lines)

    def tag(self, x: float, y: float, words: str) -> None:
        """Small text that hides the line which it names."""
        patch = rectangle(x, y, text_width(words, SMALL_FONT) + 3, SMALL_FONT * LEADING)
        self.shapes.append(Shape(patch, WHITE, outlined=False))
        self.write(x, y, [words], SMALL_FONT)

    def disc(self, x: float, y: float, radius: float, fill: str) -> None:
        self.shapes.append(Shape(arc(x, y, radius, radius, 0, 360), fill))

    def caption(self, notes: Sequence[str]) -> None:
        """Sentences under all that has been drawn."""
        left, _, right, bottom = self.extent()
        lines = textwrap.wrap(" ".join(notes), max(int((right - left) / 5), 48))
        middle = bottom + 4 + len(lines) * SMALL_FONT * LEADING / 2
        self.write((left + right) / 2, middle, lines, SMALL_FONT)

    def extent(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom, with a margin."""
        points = [point for line in self.lines for point in line.points]
        points += [point for shape in self.shapes for point in shape.points]
        for x, y, words, size in self.labels:
            points += rectangle(x, y, text_width(words, size), size * LEADING)
        xs, ys = zip(*points)
        return min(xs) - _MARGIN, min(ys) - _MARGIN, max(xs) + _MARGIN, max(ys) + _MARGIN

    def size(self) -> Point:
        left, top, right, bottom = self.extent()
        return right - left, bottom - top


def text_width(words: str, size: float = FONT) -> float:
    """A generous estimate for a sans-serif font, since the reader's own is not known."""

    def width(c: str) -> float:
        if c in "mwMW@%" or unicodedata.east_asian_width(c) in "WF":
            return 1.0
        if c in "fijlrtI.,:;-() ":
            return 0.4
        return 0.64 if c.islower() or c.isdigit() else 0.78

    return size * sum(map(width, words))


def wrapped(name: str) -> list[str]:
    """A name on a few short lines. A very long one keeps its ends, which tell names apart."""
    if len(name) > 54:
        name = f"{name[:32]}...{name[-16:]}"
    return textwrap.wrap(name, 18) or [""]


def box_size(lines: Sequence[str], least: float = 0) -> Point:
    return max(*map(text_width, lines), 12, least - 12) + 12, len(lines) * FONT * LEADING + 9


def rectangle(x: float, y: float, width: float, height: float) -> list[Point]:
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return [(x + i * width / 2, y + j * height / 2) for i, j in corners]


def arc(x: float, y: float, across: float, up: float, start: int, end: int) -> list[Point]:
    """Part of an ellipse with these two radii, between two angles in degrees."""
    steps = abs(end - start) // 15
    angles = (math.radians(start + (end - start) * i / steps) for i in range(steps + 1))
    return [(x + across * math.cos(angle), y - up * math.sin(angle)) for angle in angles]


def svg(drawing: Drawing) -> str:
    """The drawing on a white ground, so that it can be read in a dark notebook too."""

    def listed(points: Sequence[Point]) -> str:
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)

    (left, top, *_), (width, height) = drawing.extent(), drawing.size()
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}pt" height="{height:.0f}pt" '
        f'viewBox="{left:.1f} {top:.1f} {width:.1f} {height:.1f}" style="background:{WHITE}" '
        f'font-family="sans-serif" text-anchor="middle"><g stroke="{INK}" fill="none">'
    ]
    for points, dashed in drawing.lines:
        dashes = ' stroke-dasharray="3 2"' if dashed else ""
        parts.append(f'<polyline points="{listed(points)}"{dashes}/>')
    for points, fill, outlined in drawing.shapes:
        stroke = "" if outlined else ' stroke="none"'
        parts.append(f'<polygon points="{listed(points)}" fill="{fill}"{stroke}/>')
    parts.append("</g>")
    for x, y, words, size in drawing.labels:
        place = f'x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:g}"'
        parts.append(f"<text {place}>{escape(text.printable(words))}</text>")
    return "".join(parts) + "</svg>"
