"""The pivot diagram, laid out in rows.

A branch that skips a row gets a waypoint in it, which takes up room as a node does, so that no
branch runs behind a node. Each row is then sorted by the mean position of its neighbours.
"""

import textwrap
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import fmean

import numpy as np

from algrel import text
from algrel.algebra.raw import RawIdeal
from algrel.algebra.vectors import as_tuples, minimalised
from algrel.diagram.core import Layer, Vector
from algrel.errors import InputError
from algrel.pictures.drawing import PALE, WHITE, Drawing, Point, box_size, text_width

_MOST_NODES = 60
_FEW_NODES = 12  # with more, 0 and 1 are repeated: long branches to them would hide the rest
_MOST_GENERATORS, _MOST_LINES, _LINE = 12, 4, 24  # of an ideal that is written in its node
_PORT = 24  # between the branches of a node
_GAP, _DROP = 16, 48  # between neighbours in a row, and between rows


@dataclass(eq=False)
class _Spot:
    """A node, or with no lines a waypoint."""

    row: int
    lines: list[str]
    fill: str = WHITE
    x: float = 0
    least: float = 0  # the width that the marks on its branches need
    above: list["_Spot"] = field(default_factory=list)
    below: list["_Spot"] = field(default_factory=list)

    @property
    def size(self) -> Point:
        return box_size(self.lines, self.least) if self.lines else (0, 0)


@dataclass
class _Branch:
    spots: list[_Spot]
    states: str  # empty where the dashes say it all
    dashed: bool


def pivot_diagram(ideal: RawIdeal) -> Drawing:
    diagram = ideal.diagram
    if diagram.size - 2 > _MOST_NODES:
        raise InputError(
            f"the diagram has {text.count(diagram.size - 2)} nodes, and more than {_MOST_NODES} "
            "would be too many to read: draw a smaller system"
        )
    drawing = Drawing()
    if diagram.root < 2:
        drawing.box(0, 0, [str(diagram.root)], WHITE)
        return drawing
    ideals = _ideals_in_words(ideal)
    rows, branches = _graph(ideal, ideals)
    _arrange(rows)
    heights = [max(spot.size[1] for spot in row) for row in rows]
    middles = np.cumsum([0, *((a + b) / 2 + _DROP for a, b in pairwise(heights))]).tolist()
    for row, y in zip(rows, middles):
        for spot in row:
            if spot.lines:
                drawing.box(spot.x, y, spot.lines, spot.fill, spot.least)
    for branch in branches:
        _draw_branch(drawing, branch, middles, heights)
    left = drawing.extent()[0]
    for variable, y in zip(diagram.order, middles):
        title = _row_title(ideal, variable)
        if ideals or title != ideal.variables.names[variable]:
            drawing.write(left - _GAP - text_width(title) / 2, y, [title])
    notes = (
        ["Each box is an ideal, and its row pivots on the variable at the left."] if ideals else []
    )
    if any(branch.states for branch in branches):
        notes.append("A branch is marked with the states that take it.")
    else:
        notes.append("The state 0 takes the dashed branch, and 1 the solid one.")
    drawing.caption([*notes, "The states in the ideal end at 1."])
    return drawing


def _row_title(ideal: RawIdeal, variable: int) -> str:
    name = ideal.variables.names[variable]
    component = text.readable(ideal.components.names[variable]) if ideal.components else name
    return text.shorten(name if component == name else f"{name} ({component})", 30)


def _ideals_in_words(ideal: RawIdeal) -> dict[int, list[str]]:
    """The generators of each node, or nothing if some node has no room for them."""
    if ideal.count > _MOST_GENERATORS:
        return {}
    generators: dict[int, tuple[Vector, ...]] = {0: (), 1: ((0,) * ideal.n,)}
    words = {}
    for (variable, thresholds, children), span in ideal.diagram.spans():
        for node, below in enumerate(children.T.tolist(), span.start):
            multiples = [
                (*vector[:variable], threshold, *vector[variable + 1 :])
                for threshold, child in zip(thresholds, below)
                for vector in generators[child]
            ]
            generators[node] = as_tuples(minimalised(np.array(multiples)))
            monomials = [text.monomial(x, ideal.variables.names) for x in generators[node]]
            words[node] = textwrap.wrap(", ".join(monomials), _LINE, break_long_words=False)
            if len(words[node]) > _MOST_LINES or max(map(len, words[node])) > 2 * _LINE:
                return {}
    return words


def _graph(
    ideal: RawIdeal, ideals: dict[int, list[str]]
) -> tuple[list[list[_Spot]], list[_Branch]]:
    """The spots of each row from the top, and the branches that run through them."""
    diagram = ideal.diagram
    spans = list(diagram.spans())[::-1]
    rows: list[list[_Spot]] = [[] for _ in range(len(spans) + 1)]

    def added(row: int, lines: list[str], fill: str = WHITE) -> _Spot:
        rows[row].append(_Spot(row, lines, fill))
        return rows[row][-1]

    spots = {}
    for row, (layer, span) in enumerate(spans):
        name = text.shorten(ideal.variables.names[layer.variable], _LINE)
        for node in range(span.start, span.stop):
            spots[node] = added(row, ideals.get(node, [name]), PALE)
    if diagram.size - 2 <= _FEW_NODES:
        spots |= {end: added(len(spans), [str(end)]) for end in (0, 1)}
    tops = ideal.components.tops if ideal.components else (None,) * ideal.n
    is_binary = max(ideal.components.tops if ideal.components else ideal.corner) == 1
    branches = []
    for row, (layer, span) in enumerate(spans):
        for node in range(span.start, span.stop):
            for child, first, last in _runs(layer, node - span.start):
                end = spots.get(child) or added(row + 1, [str(child)])
                way = [spots[node], *(added(r, []) for r in range(row + 1, end.row)), end]
                for upper, lower in pairwise(way):
                    upper.below.append(lower)
                    lower.above.append(upper)
                states = "" if is_binary else _states(first, last, tops[layer.variable])
                spots[node].least += _PORT if states else 0
                branches.append(_Branch(way, states, dashed=first == 0))
    return rows, branches


def _runs(layer: Layer, column: int) -> list[tuple[int, int, int | None]]:
    """Each child of a node, with the first and last state that lead to it; None is no last."""
    pairs = zip(layer.children[:, column].tolist(), layer.thresholds)
    starts = [next(run) for _, run in groupby(pairs, key=lambda pair: pair[0])]
    lasts = [*(first - 1 for _, first in starts[1:]), None]
    return [(child, first, last) for (child, first), last in zip(starts, lasts)]


def _states(first: int, last: int | None, top: int | None) -> str:
    if first == (top if last is None else last):
        return str(first)
    return f"≥{first}" if last is None else f"{first}-{last}"


def _arrange(rows: list[list[_Spot]]) -> None:
    """Sweep down and up, moving each spot towards its neighbours in the row just placed."""
    for sweep in range(9):
        for row in rows[::-1] if sweep % 2 else rows:
            wishes = {spot: _wish(spot, upwards=bool(sweep % 2)) for spot in row}
            row.sort(key=wishes.__getitem__)
            _spread(row, [wishes[spot] for spot in row])


def _wish(spot: _Spot, upwards: bool) -> float:
    if upwards:
        return fmean([other.x for other in spot.below] or [spot.x])
    # Among the children of one node, those of lower states go to the left.
    return fmean([other.x + other.below.index(spot) / 100 for other in spot.above] or [spot.x])


def _spread(row: list[_Spot], wishes: list[float]) -> None:
    """The places nearest to the wishes that keep the row's order and its gaps."""
    from scipy.optimize import isotonic_regression

    least = np.cumsum([0, *((a.size[0] + b.size[0]) / 2 + _GAP for a, b in pairwise(row))])
    for spot, x in zip(row, isotonic_regression(wishes - least).x + least):
        spot.x = float(x)


def _draw_branch(
    drawing: Drawing, branch: _Branch, middles: list[float], heights: list[float]
) -> None:
    """Straight down within a row, and in an S from each row to the next."""
    shares = np.linspace(0, 1, 13)
    eased = (shares + shares**2 * (3 - 2 * shares)) / 2
    points: list[Point] = []
    for upper, lower in pairwise(branch.spots):
        start, end = _port(upper, lower, upper.below), _port(lower, upper, lower.above)
        top = middles[upper.row] + heights[upper.row] / 2
        bottom = middles[lower.row] - heights[lower.row] / 2
        points.append((start, middles[upper.row]))
        if upper.lines and branch.states:
            drawing.tag(start, top + 9, branch.states)
            top += 16
        points += zip(start + (end - start) * eased, top + (bottom - top) * shares)
        points.append((end, middles[lower.row]))
    drawing.line(*points, dashed=branch.dashed)


def _port(spot: _Spot, other: _Spot, neighbours: list[_Spot]) -> float:
    """Where on a box the branch to a neighbour is attached. They are spread along its edge."""
    rank = sorted(neighbours, key=lambda neighbour: neighbour.x).index(other)
    step = min(spot.size[0] / len(neighbours), _PORT)
    return spot.x + step * (rank - (len(neighbours) - 1) / 2)
