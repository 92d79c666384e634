"""A moment of a lifetime by quadrature: the integral of m t^(m-1) R(t) over all times.

The work is done in u = log t, where lifetimes of any scale look alike. The range is cut at the
laws' quantiles and break points. Each piece is integrated by two different rules, Gauss-Legendre
and tanh-sinh, and is halved until they agree. The second crowds its points at a piece's ends, so a
corner that no law declared cannot hide there.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.integrate import fixed_quad, tanhsinh

from algrel.analysis.time.curves import LATEST, Curve
from algrel.diagram.core import Array
from algrel.errors import InputError

Integrand = Callable[[Array], Array]
Rules = Callable[[Integrand, Array, Array], tuple[Array, Array]]

_EDGE = math.log(LATEST)
_STRIDE = 2.0  # in u, of the search for where the integrand ends
_NEGLIGIBLE = 1e-17  # beside the integrand's peak
_MOST_QUANTILES = 40
_MOST_PIECES = 600  # that are halved in all
_TOLERANCE = 1e-13  # of one piece, beside the whole integral

# The stated error is this many times the rules' disagreement, and never less than what rounding in
# the laws may cost.
_CAUTION = 10
_ROUNDING = 1e-12


# In u, around a lifetime of about 1.
_ROUGH_EDGES = np.array([-20, -8, -3, -1, -0.3, 0.3, 1, 2, 4, 8, 20, 60])
_ROUGH_TOLERANCE = 1e-7
_GAUSS = np.polynomial.legendre.leggauss(12)
_LEGENDRE = np.polynomial.Legendre.basis(8)
_NODES = np.array([-1, *_LEGENDRE.deriv().roots(), 1])
_LOBATTO = _NODES, 2 / (9 * 8 * _LEGENDRE(_NODES) ** 2)


class InfiniteError(InputError):
    pass


class Estimate(NamedTuple):
    value: float
    error: float


def _integrand(reliability: Callable[[Array], Array], moment: int) -> Integrand:
    def integrand(u: Array) -> Array:
        chances = reliability(np.exp(u.ravel())).reshape(u.shape)
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(moment * np.sign(chances) * np.exp(moment * u + np.log(abs(chances))))

    return integrand


def rough_moment(reliability: Callable[[Array], Array], moment: int) -> float:
    """The integral to about six digits, quickly. The unit of time must make its value near 1."""
    integrand = _integrand(reliability, moment)
    return _integral(integrand, _ROUGH_EDGES, _quick_rules, _ROUGH_TOLERANCE).value


def lifetime_moment(
    reliability: Callable[[Array], Array], curves: Sequence[Curve], moment: int
) -> Estimate:
    integrand = _integrand(reliability, moment)
    breaks = np.log([x for curve in curves for x in curve.breaks() if 0 < x < LATEST])
    quantiles = np.unique(np.log(np.concatenate([[1.0], *(curve.quantiles for curve in curves)])))
    thinned = quantiles[np.linspace(0, len(quantiles) - 1, _MOST_QUANTILES).astype(int)]
    edges, heights = _widened(integrand, np.union1d(thinned, breaks))
    if not heights.any():
        return Estimate(0.0, 0.0)
    tail = _tail(integrand, edges, heights, breaks)
    alive = np.flatnonzero(heights > _NEGLIGIBLE * heights.max())
    body = _integral(integrand, edges[max(alive[0] - 1, 0) : alive[-1] + 2], _two_rules, _TOLERANCE)
    value = body.value + tail.value
    return Estimate(value, body.error + tail.error + _ROUNDING * moment * value)


def _widened(integrand: Integrand, edges: Array) -> tuple[Array, Array]:
    """More edges on both sides, until the integrand is negligible; and its heights at them all."""
    heights = integrand(edges)
    steps = _STRIDE * np.arange(1, 9)
    while heights[0] >= _NEGLIGIBLE * heights.max() and edges[0] - steps[-1] > -_EDGE:
        more = edges[0] - steps[::-1]
        edges, heights = np.append(more, edges), np.append(integrand(more), heights)
    while edges[-1] + steps[-1] < _EDGE:  # at least once, to see a law go wrong past its end
        more = edges[-1] + steps
        edges, heights = np.append(edges, more), np.append(heights, integrand(more))
        if not heights[-1] > _NEGLIGIBLE * heights.max():
            break
    return edges, heights


def _tail(integrand: Integrand, edges: Array, heights: Array, breaks: Array) -> Estimate:
    """What lies past the reach of floats, or of a law's digits, if R falls as a power of t."""
    last = np.flatnonzero(heights)[-1]
    ended = last + 1 < len(edges)
    if ended and np.isclose(edges[last : last + 2, None], breaks, rtol=0, atol=1e-6).any():
        return Estimate(0.0, 0.0)
    if ended and edges[last + 1] - edges[last] < _STRIDE / 2:  # R ends among the quantiles
        return Estimate(0.0, 0.0)
    if heights[last] <= _ROUNDING * heights.max() < math.inf:
        return Estimate(0.0, float(heights[last]))
    far, near, here = integrand(edges[last] - _STRIDE * np.array([2, 1, 0]))
    with np.errstate(all="ignore"):
        decays = np.log([far / near, near / here]) / _STRIDE
    if not (decays > 1e-3).all():
        raise InfiniteError(
            "the MTTF is infinite, or R(t) falls too slowly to integrate numerically"
        )
    rough, rest = here / decays
    return Estimate(0.0, 2 * rest) if ended else Estimate(rest, _CAUTION * abs(rough - rest))


def _integral(integrand: Integrand, edges: Array, rules: Rules, tolerance: float) -> Estimate:
    starts, stops = edges[:-1], edges[1:]
    value = error = 0.0
    halved = 0
    while len(starts):
        first, second = rules(integrand, starts, stops)
        gaps = abs(first - second)
        rough = gaps > tolerance * (value + second.sum())
        halved += int(rough.sum())
        if halved > _MOST_PIECES:  # the laws themselves are not that accurate
            rough[:] = False
        value += second[~rough].sum()
        error += _CAUTION * gaps[~rough].sum()
        middles = (starts[rough] + stops[rough]) / 2
        starts, stops = np.append(starts[rough], middles), np.append(middles, stops[rough])
    return Estimate(float(value), float(error))


def _quick_rules(integrand: Integrand, starts: Array, stops: Array) -> tuple[Array, Array]:
    """Lobatto's rule and Gauss's, in one call. The first has points at the ends of a piece."""
    halves, split = (stops - starts) / 2, len(_LOBATTO[0])
    heights = integrand(starts[:, None] + halves[:, None] * (1 + np.append(_LOBATTO[0], _GAUSS[0])))
    return halves * (heights[:, :split] @ _LOBATTO[1]), halves * (heights[:, split:] @ _GAUSS[1])


def _two_rules(integrand: Integrand, starts: Array, stops: Array) -> tuple[Array, Array]:
    widths = stops - starts

    def stretched(x: Array, start: Array, width: Array) -> Array:
        return np.asarray(integrand(start + width * x) * width)

    gauss = fixed_quad(stretched, 0, 1, (starts[:, None], widths[:, None]), n=24)[0]
    crowded = tanhsinh(stretched, 0, 1, args=(starts, widths), minlevel=3, maxlevel=3).integral
    return gauss, crowded
