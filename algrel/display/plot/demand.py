"""The distribution of a system's performance, against a demand."""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from algrel.aliases import Demand, Probabilities
from algrel.analysis.demand import adequacy_of, supply_of
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.formats.demands import demands_of
from algrel.probability.values import Kind, as_float
from algrel.systems.system import CoherentSystem

_LOWEST = 1e-3  # the plot reaches down to this share of the loss probability


def adequacy(
    system: CoherentSystem,
    demand: Demand | None = None,
    p: Probabilities | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot P(performance <= x) beside P(demand > x). Load is lost where the two overlap.

    Parameters
    ----------
    system
        The system that supplies the demand.
    demand
        The demand, as for `adequacy`. Without it only the performance is drawn.
    p
        The probabilities, as numbers. By default they are the system's own.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.plot.adequacy(ar.examples.three_pipes(), [1500, 1900]).get_xlabel()
    'performance or demand, x'
    """
    demands = None if demand is None else demands_of(demand)
    supply = supply_of(system, p)
    if supply.kind in (Kind.ARRAY, Kind.SYMPY):
        raise InputError("a plot needs one number for each probability")
    amounts = np.array([*map(as_float, supply.amounts)])
    below = np.cumsum([*map(style.number, supply.masses)])
    ax = style.axes(ax)
    ax.step(amounts, below, where="post", color=style.BLUE, label="P(performance \u2264 x)")
    floor = max(below[below > 0].min() / 2, 1e-12)
    if demands:
        loads = [*map(as_float, demands.amounts)]
        above = [*map(as_float, accumulate(demands.chances[::-1]))][::-1]
        start = min(amounts[0], loads[0])
        ax.step([start, *loads, loads[-1]], [1, *above, 0], color=style.RED, label="P(demand > x)")
        loss = style.number(adequacy_of(supply, demands).loss_probability)
        ax.set_title(f"Loss probability {loss:.4g}")
        floor = max(below[below > 0].min() / 2, loss * _LOWEST) if loss else floor
    ax.set(xlabel="performance or demand, x", ylabel="probability", yscale="log", ylim=(floor, 1.5))
    ax.legend()
    return ax
