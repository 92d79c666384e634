"""Charts of bounds, reliability curves, summand counts and importance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle
from math import log10
from typing import Any

import numpy as np

from algrel import text
from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.algebra.resolutions.kinds import RESOLUTIONS
from algrel.aliases import Laws, Name, Result, Times
from algrel.analysis.time.lifetimes import reliability_over_time
from algrel.attempts import attempt
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.probability.entries import working
from algrel.probability.values import Value
from algrel.systems.bounds import Bounds, caption_of
from algrel.systems.system import CoherentSystem, raw_system


def bounds(found: Bounds, ax: Axes | None = None, error: bool = False) -> Axes:
    """Plot truncation bounds against their order.

    A bound outside [0, 1] is drawn hollow, at the edge. To compare several results, draw them on
    axes made with `sharex=True` and `sharey=True`.

    Parameters
    ----------
    found
        The result of `reliability_bounds` or `unreliability_bounds`.
    ax
        The axes to draw on. By default there is a new figure.
    error
        Whether to plot each bound's distance from the exact value instead, on a logarithmic scale.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.plot.bounds(ar.examples.double_bridge().reliability_bounds(0.7)).get_xlabel()
    'order of truncation'
    """
    style.expect(found, Bounds, "the result of reliability_bounds")
    _, quantity, complete, _ = caption_of(found)
    if error and not complete:
        raise InputError("the error needs the exact value: compute the bounds without an order")
    ax = style.axes(ax)
    for kind, marker, colour in (("upper", "v", style.RED), ("lower", "^", style.BLUE)):
        chosen = [b for b in (found[:-1] if error else found) if b.kind == kind]
        orders = np.array([b.order for b in chosen])
        exact: Value = found.lower
        raw = np.array([style.number(abs(b.value - exact) if error else b.value) for b in chosen])
        values = raw if error else np.clip(raw, 0, 1)
        ax.plot(orders, values, marker=marker, color=colour, label=f"{kind} bound")
        if (outside := values != raw).any():
            label = f"{kind} bound outside [0, 1]"
            ax.plot(
                orders[outside], values[outside], marker, color=colour, mfc="white", label=label
            )
    if complete and not error:
        ax.axhline(style.number(found.lower), color=style.GREY, ls=":", label="exact")
    ylabel = f"error in the {quantity}" if error else quantity
    ax.set(xlabel="order of truncation", ylabel=ylabel, title=f"Bounds from the {found.side}")
    if error:
        ax.set_yscale("log")
    else:
        ax.ticklabel_format(axis="y", useOffset=False)
    style.whole_ticks(ax.xaxis)
    ax.legend()
    return ax


def reliability(
    systems: CoherentSystem | Mapping[str, CoherentSystem],
    survival: Laws | None = None,
    times: Times | None = None,
    level: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the reliability against that of identical binary components, or against time.

    Parameters
    ----------
    systems
        One system, or a mapping from labels to systems.
    survival
        The components' lifetime laws, as for `reliability_over_time`.
    times
        The times to plot. Without `survival`, the laws are those that each system carries.
    level
        The level to plot, if the systems have several.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> from scipy.stats import expon
    >>> ar.plot.reliability(ar.parallel(2), expon(), [0, 1, 2]).get_xlabel()
    'time t'
    """
    if survival is not None and times is None:
        raise InputError("give both survival and times, or neither")
    ax = style.axes(ax)
    grid: Any = np.linspace(0, 1, 201) if times is None else times
    named = systems if isinstance(systems, Mapping) else {"": systems}
    lines = []
    for system, colour, dashes in zip(
        named.values(), cycle(style.COLOURS), cycle(("-", "--", "-.", ":"))
    ):
        if times is None:
            values = raw_system(system).probability(working(grid), level, "paths")
        else:
            values = reliability_over_time(system, survival, grid, level)
        lines += ax.plot(
            grid, np.zeros(len(grid)) + np.asarray(values, float), color=colour, ls=dashes
        )
    ax.set(
        xlabel="component reliability p" if times is None else "time t", ylabel="system reliability"
    )
    ax.set_ylim(-0.02, 1.02)
    if isinstance(systems, Mapping):
        ax.legend(lines, [style.plain(name) for name in named])
    return ax


def summands(
    ideal: MonomialIdeal, resolutions: Sequence[str] = RESOLUTIONS, ax: Axes | None = None
) -> Axes:
    """Plot the number of summands in each resolution. One that is past a budget is marked so.

    Parameters
    ----------
    ideal
        The ideal to resolve.
    resolutions
        The names of the resolutions to compare. By default they are all compared.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ax = ar.plot.summands(ar.examples.double_bridge().dual_ideal(), ["taylor", "minimal"])
    >>> [label.get_text() for label in ax.texts]
    ['43', '255']
    """
    style.expect(ideal, MonomialIdeal, "an ideal")
    counts: dict[str, int | None] = {}
    for kind in resolutions:
        resolution = raw_ideal(ideal).resolution(kind)
        counts[resolution.title] = attempt(resolution.summands)
    ax = style.axes(ax, (6.4, 1.2 + 0.4 * len(counts)))
    known = sorted(counts.items(), key=lambda item: (item[1] is None, item[1] or 0))
    wide = max(n or 0 for _, n in known) > 1000
    lengths = [log10(n or 1) if wide else n or 0 for _, n in known]
    bars = ax.barh([name for name, _ in known], lengths, color=style.BLUE)
    ax.bar_label(
        bars, ["past the budget" if n is None else text.count(n) for _, n in known], padding=3
    )
    ax.set_xlim(0, 1.35 * max(*lengths, 1))
    ax.set(xlabel="summands (log10)" if wide else "summands", ylabel="resolution")
    return ax


def importance(
    values: Mapping[Name, Result | tuple[Result, ...]],
    label: str = "importance",
    most: int = 15,
    ax: Axes | None = None,
) -> Axes:
    """Plot a bar for each of the most important components.

    Parameters
    ----------
    values
        The result of `importance`.
    label
        The name of the measure, for the axis.
    most
        The greatest number of bars.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.plot.importance(ar.importance(ar.examples.bridge(), 0.9), "Birnbaum").get_xlabel()
    'Birnbaum'
    """
    style.expect(values, Mapping, "the result of importance")
    bars = []
    for name, value in values.items():
        if isinstance(value, tuple):
            states = enumerate(value, 1)
            bars += [(f"{style.plain(name)}, state {k}", style.number(v)) for k, v in states]
        else:
            bars.append((style.plain(name), style.number(value)))
    shown = sorted(bars, key=lambda bar: -bar[1])[:most][::-1]
    ax = style.axes(ax, (6.4, 1.2 + 0.26 * len(shown)))
    longest = max((v for _, v in shown if np.isfinite(v)), default=0) or 1
    drawn = ax.barh(range(len(shown)), [min(v, 1.1 * longest) for _, v in shown], color=style.BLUE)
    ax.bar_label(drawn, [f"{v:.3g}" for _, v in shown], padding=3)
    ax.set_yticks(range(len(shown)), [name for name, _ in shown])
    part = f" ({len(shown)} of {len(bars)})" if len(bars) > len(shown) else ""
    ax.set(xlabel=label, ylabel="component" + part, xlim=(0, 1.27 * longest))
    return ax
