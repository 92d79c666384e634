"""A chart of one curve of probabilities."""

import math
from collections.abc import Sequence

from algrel.pictures.drawing import SMALL_FONT, Drawing, Line, Point, text_width

_WIDTH, _HEIGHT = 400, 170
_BLUE, _FAINT = "#0072B2", "#DDDDDD"
_MOST_DECADES = 16


def round_step(span: float, count: int = 6) -> float:
    """The least of 1, 2 and 5 times a power of ten of which so many cover the span."""
    power = 10.0 ** math.floor(math.log10(span / count))
    return next(k * power for k in (1, 2, 5, 10) if k * power * count >= span * (1 - 1e-9))


def chart(points: Sequence[Point], across: str, up: str, is_logarithmic: bool = False) -> Drawing:
    """The x of the points rise. On a logarithmic scale, the very smallest are not drawn."""
    xs, ys = zip(*points)
    if is_logarithmic:
        least = min((y for y in ys if y > 0), default=1)
        low, high = max(math.floor(math.log10(least)), -_MOST_DECADES), 0.0
        low = min(low, -1)
        shown = [(x, math.log10(y)) for x, y in points if y >= 10.0**low]
        step = max(round_step(-low), 1)
        rows = [(-i * step, f"1e-{i * step:g}" if i else "1") for i in range(int(-low // step) + 1)]
    else:
        shown, step = [*points], round_step(max(*ys, 1e-300))
        low, high = 0, step * max(math.ceil(max(ys) / step - 1e-9), 1)
        rows = [(i * step, f"{i * step:.3g}") for i in range(round(high / step) + 1)]
    first, span = xs[0], (xs[-1] - xs[0]) or 1

    def at(x: float, y: float) -> Point:
        return (x - first) / span * _WIDTH, (high - y) / (high - low) * _HEIGHT

    drawing, step = Drawing(), round_step(span)
    for y, words in rows:
        drawing.lines.append(Line([at(first, y), at(first + span, y)], colour=_FAINT))
        drawing.write(-5 - text_width(words, SMALL_FONT) / 2, at(first, y)[1], [words], SMALL_FONT)
    for i in range(math.ceil(first / step), math.floor((first + span) / step + 1e-9) + 1):
        x = at(i * step, low)[0]
        drawing.line((x, _HEIGHT), (x, _HEIGHT + 3))
        drawing.write(x, _HEIGHT + 11, [f"{i * step:.6g}"], SMALL_FONT)
    drawing.line((0, 0), (0, _HEIGHT), (_WIDTH, _HEIGHT))
    drawing.lines.append(Line([at(x, y) for x, y in shown], colour=_BLUE, width=2))
    drawing.write(_WIDTH / 2, _HEIGHT + 27, [across])
    drawing.write(_WIDTH / 2, -14, [up])
    return drawing
