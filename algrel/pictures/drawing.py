"""A picture as lines, shapes and labels. Lengths are in points, and y runs down the page."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from algrel.headings import words_of

Point: TypeAlias = tuple[float, float]

INK, WHITE, PALE, SAND = "#333333", "#FFFFFF", "#DCECF6", "#FBE3B0"
FONT, SMALL_FONT = 10.0, 8.5
LEADING = 1.25  # the height of a line of text, in font sizes
PAGE_WIDTH = 680  # what is wider is wrapped or split, where it can be
_MARGIN, _BETWEEN = 6, 24


class Remark(str):
    """A line in small print, such as a label."""


class Figure(Remark):
    """A line that gives a component's probability, and so may change on a live page."""


class Mark(NamedTuple):
    """What a part of the picture stands for."""

    component: int | None = None
    node: int | None = None  # of its logic
    link: str | None = None  # the anchor that it leads to


NO_MARK = Mark()


class Line(NamedTuple):
    points: Sequence[Point]
    dashed: bool = False
    mark: Mark = NO_MARK
    colour: str = INK
    width: float = 1


class Shape(NamedTuple):
    points: Sequence[Point]
    fill: str
    outlined: bool = True
    mark: Mark = NO_MARK


class Label(NamedTuple):
    """One line of text, by its centre."""

    x: float
    y: float
    text: str
    size: float
    mark: Mark = NO_MARK


@dataclass
class Drawing:
    """Lines lie at the back, shapes cover them, and labels are in front."""

    lines: list[Line] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    anchors: dict[str, Point] = field(default_factory=dict)

    def line(self, *points: Point, dashed: bool = False, mark: Mark = NO_MARK) -> None:
        self.lines.append(Line(points, dashed, mark))

    def write(
        self, x: float, y: float, lines: Sequence[str], size: float = FONT, mark: Mark = NO_MARK
    ) -> None:
        sizes = [_size(line, size) for line in lines]
        top = y - sum(sizes) * LEADING / 2
        for line, own in zip(lines, sizes):
            self.labels.append(Label(x, top + own * LEADING / 2, line, own, mark))
            top += own * LEADING

    def box(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        fill: str,
        least: float = 0,
        mark: Mark = NO_MARK,
    ) -> None:
        """Text in a rectangle whose centre is (x, y), and whose width is `least` or more."""
        self.shapes.append(Shape(rectangle(x, y, *box_size(lines, least)), fill, mark=mark))
        self.write(x, y, lines, mark=mark)

    def tag(self, x: float, y: float, words: str, mark: Mark = NO_MARK) -> None:
        """Small text that hides the line which it names."""
        patch = rectangle(x, y, text_width(words, SMALL_FONT) + 3, SMALL_FONT * LEADING)
        self.shapes.append(Shape(patch, WHITE, outlined=False, mark=mark))
        self.write(x, y, [words], SMALL_FONT, mark)

    def disc(self, x: float, y: float, radius: float, fill: str, mark: Mark = NO_MARK) -> None:
        self.shapes.append(Shape(arc(x, y, radius, radius, 0, 360), fill, mark=mark))

    def paste(self, other: "Drawing", right: float, down: float) -> None:
        def moved(points: Sequence[Point]) -> list[Point]:
            return [(x + right, y + down) for x, y in points]

        self.lines += [line._replace(points=moved(line.points)) for line in other.lines]
        self.shapes += [shape._replace(points=moved(shape.points)) for shape in other.shapes]
        self.labels += [
            label._replace(x=label.x + right, y=label.y + down) for label in other.labels
        ]
        self.anchors.update(zip(other.anchors, moved([*other.anchors.values()])))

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
        for x, y, words, size, _ in self.labels:
            points += rectangle(x, y, text_width(words, size), size * LEADING)
        xs, ys = zip(*points)
        return min(xs) - _MARGIN, min(ys) - _MARGIN, max(xs) + _MARGIN, max(ys) + _MARGIN

    def size(self) -> Point:
        left, top, right, bottom = self.extent()
        return right - left, bottom - top


@lru_cache(maxsize=10_000)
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


def described(name: str, label: str | None) -> list[str]:
    """A name, and in small print the start of its label, if that says more."""
    if label and words_of(label) == words_of(name):
        label = None
    remarks = textwrap.wrap(label or "", 22, max_lines=4, placeholder="...")
    return [*wrapped(name), *map(Remark, remarks)]


def _size(line: str, usual: float = FONT) -> float:
    return SMALL_FONT if isinstance(line, Remark) else usual


def box_size(lines: Sequence[str], least: float = 0) -> Point:
    widths = (text_width(line, _size(line)) for line in lines)
    return max(*widths, 12, least - 12) + 12, sum(_size(x) for x in lines) * LEADING + 9


def rectangle(x: float, y: float, width: float, height: float) -> list[Point]:
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return [(x + i * width / 2, y + j * height / 2) for i, j in corners]


def arc(x: float, y: float, across: float, up: float, start: int, end: int) -> list[Point]:
    """Part of an ellipse with these two radii, between two angles in degrees."""
    steps = abs(end - start) // 15
    angles = (math.radians(start + (end - start) * i / steps) for i in range(steps + 1))
    return [(x + across * math.cos(angle), y - up * math.sin(angle)) for angle in angles]


def side_by_side(sheets: Sequence[Drawing], shape: float = 1.4) -> Drawing:
    """The sheets in rows, on a page that is about `shape` times as wide as it is tall."""
    sizes = [sheet.size() for sheet in sheets]
    area = sum((width + _BETWEEN) * (height + _BETWEEN) for width, height in sizes)
    room = max(math.sqrt(1.3 * area * shape), *(width for width, _ in sizes))
    page, x, y, bottom = Drawing(), 0.0, 0.0, 0.0
    for sheet, (width, height) in zip(sheets, sizes):
        if x + width > room:
            x, y = 0, bottom + _BETWEEN
        page.paste(sheet, x - sheet.extent()[0], y - sheet.extent()[1])
        x, bottom = x + width + _BETWEEN, max(bottom, y + height)
    return page
