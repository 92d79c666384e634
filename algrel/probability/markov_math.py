"""Steady states and transients of small continuous-time Markov chains. Nothing is subtracted."""

from collections.abc import Sequence
from math import factorial
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from algrel.diagram.core import Array
from algrel.diagram.folds.fold import check_work
from algrel.errors import InputError
from algrel.limits import check, progress
from algrel.probability.values import Value

Rates: TypeAlias = dict[tuple[int, int], Value]  # by (from, to); none is zero

_EXTRA_TERMS = 18  # of the series for half a jump, beyond those that reach the furthest state


def closed_classes(size: int, rates: Rates) -> list[list[int]]:
    """The sets of states that the chain moves about in, and never leaves."""
    reach = np.eye(size, dtype=bool)
    for a, b in rates:
        reach[a, b] = True
    for k in range(size):
        reach |= reach[:, [k]] & reach[k]
    closed = {
        tuple(np.flatnonzero(row).tolist()) for i, row in enumerate(reach) if reach[row, i].all()
    }
    return sorted(map(list, closed))


def steady_state(size: int, rates: Rates, states: list[int], symbolic: bool) -> tuple[Value, ...]:
    """In the one closed class, by the elimination of Grassmann, Taksar and Heyman."""
    moves = {(a, b): rate for (a, b), rate in rates.items() if a in states}
    one: Any = fmpq(1)
    if symbolic:
        import sympy

        _, (one, *elements) = sympy.sfield([sympy.S.One, *moves.values()])
        moves = dict(zip(moves, elements))
    shares, work = {}, 0
    for k in states[:0:-1]:  # a visit to k becomes a move from where it began to where it ends
        arriving = {a: moves.pop((a, k)) for a in states if (a, k) in moves}
        leaving = {b: moves.pop((k, b)) for b in states if (k, b) in moves}
        total = sum(leaving.values(), one * 0)
        shares[k] = {a: rate / total for a, rate in arriving.items()}
        size_of = (
            len(total.numer) * len(total.denom) * 300
            if symbolic
            else 1 + total.height_bits() // 200
        )
        work += len(arriving) * len(leaving) * size_of
        check(
            "steps", work, "steps to find the steady state", "Use fewer states, or fewer symbols."
        )
        for a, share in shares[k].items():
            for b in leaving.keys() - {a}:
                moves[a, b] = moves.get((a, b), one * 0) + share * leaving[b]
    weights = {states[0]: one}
    for k in states[1:]:
        weights[k] = sum((weights[a] * share for a, share in shares[k].items()), one * 0)
    total = sum(weights.values(), one * 0)
    masses = [weights.get(k, one * 0) / total for k in range(size)]
    return tuple(mass.as_expr() if symbolic else mass for mass in masses)


def transient(rates: Rates, start: Array, times: Array) -> Array:
    """A row of masses for each time.

    A step so short that it has half a jump is a Poisson mixture of powers of the jump matrix, in
    which no term is negative. It is squared until it reaches the time.
    """
    size = len(start)
    jumps = np.zeros((size, size))
    for move, rate in rates.items():
        jumps[move] = rate
    pace = 1.25 * jumps.sum(axis=1).max() or 1.0
    with np.errstate(over="ignore"):
        if not np.isfinite(pace * times).all():
            raise InputError(
                "a time or a rate is too large for floats; for the long run, take the steady state"
            )
    jumps = jumps / pace + np.diag(1 - jumps.sum(axis=1) / pace)
    squarings = np.maximum(np.frexp(pace * times)[1] + 1, 0)
    work = int(squarings.sum() + len(times) * (size + _EXTRA_TERMS) // size) * size**3
    check_work(work // 4, "the transient", "Ask for fewer times.")
    powers = np.array([np.linalg.matrix_power(jumps, k) for k in range(size + _EXTRA_TERMS)])
    found = np.empty((len(times), size))
    batch = max(1, 2_000_000 // (size + _EXTRA_TERMS) ** 2)
    for first in range(0, len(times), batch):
        progress("following chains", first, len(times))
        part = slice(first, first + batch)
        mean = np.ldexp(pace * times[part], -squarings[part])
        ratios = mean[:, None] / np.arange(1, len(powers))
        weights = np.column_stack([np.ones(len(mean)), ratios.cumprod(axis=1)])
        steps = _stochastic(np.tensordot(weights, powers, 1))
        for done in range(squarings[part].max()):
            short = squarings[part] > done
            steps[short] = _stochastic(steps[short] @ steps[short])
        found[part] = _stochastic(start @ steps)
    return found


def _stochastic(rows: Array) -> Array:
    return np.asarray(rows / rows.sum(axis=-1, keepdims=True))


def two_states(down: Any, up: Any, start: Sequence[Any], t: Any) -> tuple[Any, Any]:
    import sympy

    if (total := down + up) == 0:
        return start[0], start[1]
    moving = sympy.together(start[1] - up / total) * sympy.exp(-total * t)
    return down / total - moving, up / total + moving


def decay(size: int, rates: Rates, t: Any) -> list[Any]:
    """The masses at the time t of a chain that starts at its top and only moves down, in sympy.

    Each is a sum of terms c t^m exp(-r t), held as {(r, m): c}.
    """
    import sympy

    masses: dict[int, dict[tuple[Any, int], Any]] = {}
    for k in reversed(range(size)):
        own = sympy.Add(*(rate for (a, _), rate in rates.items() if a == k)).expand()
        terms = masses[k] = {(own, 0): sympy.S(int(k == size - 1))}
        for (a, b), rate in rates.items():
            for (r, m), c in masses[a].items() if b == k else ():
                for key, part in inflow(r, m, own):
                    terms[key] = terms.get(key, 0) + rate * c * part
        check("steps", 3000 * size * len(terms), "steps to solve the chain", "Use fewer states.")
    return [
        sympy.Add(*(sympy.factor(c) * t**m * sympy.exp(-r * t) for (r, m), c in masses[k].items()))
        for k in range(size)
    ]


def inflow(r: Any, m: int, own: Any) -> list[tuple[tuple[Any, int], Any]]:
    """The terms of the integral of s^m exp(-r s) exp(-own (t - s)) from 0 to t."""
    import sympy

    if r == own:
        return [((r, m + 1), sympy.Rational(1, m + 1))]
    parts = [
        ((r, j), -factorial(m) // factorial(j) / (r - own) ** (m + 1 - j)) for j in range(m + 1)
    ]
    return [*parts, ((own, 0), -parts[0][1])]
