"""Densities of lifetimes as tables, which can be convolved.

A table holds t f(t) as a function of log t, where lifetimes of any scale look alike. It is a
Chebyshev series on each of some pieces, and a piece is halved until its last terms are negligible.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from algrel.diagram.core import Array
from algrel.limits import progress

_NODES = chebyshev.chebpts1(16)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))
_GAUSS = np.polynomial.legendre.leggauss(12)
_RELATIVE, _ABSOLUTE = 1e-11, 1e-16  # the last terms: beside a piece's height, and beside 1
_NARROW_MASS = 1e-13  # the error that a narrow piece may have in its mass
_MOST_PIECES = 250


class Density(NamedTuple):
    edges: Array  # in log t
    series: Array  # series[term, piece]

    def _values(self, series: Array, times: Array) -> tuple[Array, Array]:
        """Of some series on the pieces, and the piece of each time. Outside, those at the end."""
        with np.errstate(divide="ignore"):
            x = np.clip(np.log(times), self.edges[0], self.edges[-1])
        piece = np.minimum(np.searchsorted(self.edges, x, "right"), len(self.edges) - 1) - 1
        start, stop = self.edges[piece], self.edges[piece + 1]
        place = (2 * x - start - stop) / (stop - start)
        return chebyshev.chebval(place, series[:, piece], tensor=False), piece

    def at(self, times: Array) -> Array:
        found = np.zeros(times.shape)
        held = (times > np.exp(self.edges[0])) & (times < np.exp(self.edges[-1]))
        found[held] = np.maximum(self._values(self.series, times[held])[0], 0) / times[held]
        return found

    def masses(self, times: Array) -> tuple[Array, Array]:
        """After each time and before it, each summed from its own end."""
        halves = np.diff(self.edges) / 2
        rising = chebyshev.chebint(self.series, lbnd=-1) * halves
        falling = -chebyshev.chebint(self.series, lbnd=1) * halves
        whole = np.maximum(rising.sum(axis=0), 0)
        (before, piece), (after, _) = (self._values(x, times) for x in (rising, falling))
        after += np.append(whole[:0:-1].cumsum()[::-1], 0)[piece]
        before += np.append(0, whole.cumsum())[piece]
        return np.where(times < np.exp(self.edges[-1]), after, 0), before

    @property
    def mass(self) -> float:
        return float(self.masses(np.zeros(1))[0][0])

    @property
    def error(self) -> float:
        """In any of its masses, as the last terms suggest."""
        return float(abs(self.series[-2:]).sum(axis=0) @ np.diff(self.edges))


def tabulated(density: Callable[[Array], Array], edges: Array) -> Density:
    """`edges` are in log t. They span the density, and mark where it may change."""
    edges = np.unique(edges.round(13))
    starts, stops, centre = edges[:-1], edges[1:], np.median(edges)
    done: list[tuple[Array, Array]] = []
    count = len(starts)
    while len(starts):
        progress("convolving laws", count)
        times = np.exp((starts + stops) / 2 + np.outer(_NODES, stops - starts) / 2)
        heights = times * density(times.ravel()).reshape(times.shape)
        series = _TO_SERIES @ heights
        floor = _ABSOLUTE * np.exp(-2 * np.maximum(starts - centre, 0))  # late times weigh more
        floor += _NARROW_MASS / (stops - starts) * (stops - starts < 1e-3)  # as beside a pole
        excess = abs(series[-2:]).sum(axis=0) / (_RELATIVE * heights.max(axis=0) + floor + 1e-300)
        rough = (excess > 1) & (stops - starts > 1e-9) & (count < _MOST_PIECES)
        done.append((starts[~rough], series[:, ~rough]))
        middles, count = (starts + stops)[rough] / 2, count + int(rough.sum())
        starts, stops = np.append(starts[rough], middles), np.append(middles, stops[rough])
    starts, series = (np.concatenate(parts, axis=-1) for parts in zip(*done))
    return Density(np.append(np.sort(starts), edges[-1]), series[:, starts.argsort()])


def convolved(first: Density, second: Density, times: Array) -> Array:
    """The density of their sum."""
    batches = np.array_split(times, len(times) // 50 + 1)
    return np.concatenate([_half(first, second, x) + _half(second, first, x) for x in batches])


def _half(short: Density, long: Density, times: Array) -> Array:
    """The part in which `short` takes under half of the time. It is cut at the edges of both."""
    t, own = times[:, None], np.exp(short.edges)
    cuts = np.hstack([np.tile(own, (len(t), 1)), t - np.exp(long.edges), t / 2])
    cuts = np.log(np.sort(np.clip(cuts, own[0], np.clip(t / 2, own[0], own[-1])), axis=1))
    row, piece = np.nonzero(np.diff(cuts) > 0)
    halves = np.diff(cuts)[row, piece] / 2
    u = np.exp(cuts[row, piece, None] + np.outer(halves, 1 + _GAUSS[0]))
    parts = (u * short.at(u) * long.at(t[row] - u)) @ _GAUSS[1] * halves
    return np.bincount(row, parts, len(times)).astype(float)
