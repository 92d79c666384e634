"""A unit with spares.

Let f be the density of the time at which the group turns to a spare. The spare is alive then with
the chance exp(-d t). If it is not, the group turns to the next at once; if it is, and the switch
works, it does so after the spare's own lifetime. The last turn, or a failed switch, is the failure.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy

from algrel.analysis.time.convolution import Density, convolved, tabulated
from algrel.diagram.core import Array
from algrel.limits import check
from algrel.probability.markov_math import inflow
from algrel.probability.ratios import lowest_terms

_Terms = dict[tuple[Any, int], Any]  # the sum of c t^m exp(-r t), as {(r, m): c}
_MOST_SEEDS = 40


def exact_survival(rates: Sequence[Any], dormant: Any, switch: Any, t: Any) -> Any:
    """For exponential units: the sum, over the units, of the chance that it is the one at work."""
    main, *spares = map(sympy.expand, rates)
    survival: _Terms = {(main, 0): sympy.S.One}
    turning: _Terms = {(main, 0): main}
    work = 0
    for own in spares:
        working: _Terms = {}
        for (r, m), c in list(turning.items()):
            alive = sympy.expand(r + dormant)
            _add(turning, (alive, m), -c)
            for key, part in inflow(alive, m, own):
                _add(working, key, switch * c * part)
                work += 4000
        check("steps", work, "steps to solve the standby", "Use fewer unlike spares.")
        for key, c in working.items():
            _add(survival, key, c)
            _add(turning, key, own * c)
        turning = {key: c for key, c in turning.items() if c != 0}
    return sympy.Add(*(c * t**m * sympy.exp(-r * t) for (r, m), c in survival.items()))


def _add(terms: _Terms, key: tuple[Any, int], part: Any) -> None:
    total = terms.get(key, 0) + part
    terms[key] = total if total.is_Rational else lowest_terms(total)


def failure_density(
    units: Sequence[Density], breaks: Sequence[Array], dormant: float, switch: float
) -> tuple[Density, float]:
    """For any units, each with the times at which it is not smooth. Also its estimated error."""
    turning, corners, refused = units[0], breaks[0], list[Density]()
    error = sum(unit.error + abs(unit.mass - 1) for unit in units)
    for spare, own in zip(units[1:], breaks[1:]):
        alive = tabulated(partial(_alive, turning, dormant), turning.edges)
        corners = np.unique([*corners, *np.add.outer(corners, own).ravel()])[:_MOST_SEEDS]
        turn = partial(_next_turn, turning, alive, spare, dormant, switch)
        turning = tabulated(turn, _seeds(turning, spare, corners))
        refused.append(alive)
        error += alive.error + turning.error

    def density(times: Array) -> Array:
        return np.asarray(turning.at(times) + (1 - switch) * sum(x.at(times) for x in refused))

    found = tabulated(density, turning.edges)
    return found, error + found.error + abs(found.mass - 1)


def _alive(turning: Density, dormant: float, times: Array) -> Array:
    return np.asarray(turning.at(times) * np.exp(-dormant * times))


def _next_turn(
    turning: Density, alive: Density, spare: Density, dormant: float, switch: float, times: Array
) -> Array:
    passed = turning.at(times) * -np.expm1(-dormant * times)
    return np.asarray(passed + switch * convolved(alive, spare, times))


def _seeds(first: Density, second: Density, corners: Array) -> Array:
    """Edges where the first has its mass, and where the sum has."""
    places = np.linspace(0, 1, _MOST_SEEDS // 2)
    a, b = (np.quantile(x.edges, places) for x in (first, second))
    return np.concatenate([a, np.logaddexp(a, b), np.log(corners[corners > np.exp(a[0])])])
