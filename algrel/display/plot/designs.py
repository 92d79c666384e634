"""What more of a resource would buy."""

from __future__ import annotations

from collections.abc import Sequence

from algrel.analysis.design.result import Design
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.text import show, suggestion

_CLOSE_TO_ONE = 30  # if the unreliability falls by this factor, the scale shows its nines
_FEW = 150  # designs; more would run together as dots


def tradeoff(
    designs: Sequence[Design], resource: str | None = None, ax: Axes | None = None
) -> Axes:
    """Plot the reliability that each amount of a resource buys.

    Where the designs come close to 1, the scale stretches so that each nine has the same height.
    Designs that are not proved best are hollow.

    Parameters
    ----------
    designs
        What `algrel.tradeoff` returns.
    resource
        The one to draw against. By default it is the one that was traded.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> pumps = ar.redundancy([ar.option(0.9, cost=2)], most=3)
    >>> ar.plot.tradeoff(ar.tradeoff(ar.series("a"), {"a": pumps}, "cost")).get_xlabel()
    'cost'
    """
    wanted = "the list that ar.tradeoff returns"
    style.expect(designs, list | tuple, wanted)
    if not designs:
        raise InputError("there are no designs to plot")
    for design in designs:
        style.expect(design, Design, wanted)
    names = list(designs[0].costs)
    resource = next(iter(names), None) if resource is None else resource
    if resource is None or any(resource not in design.costs for design in designs):
        raise InputError(
            f"the designs have no resource {show(resource)}{suggestion(resource, names)}"
        )
    points = sorted((float(x.costs[resource]), float(x.reliability), x.optimal) for x in designs)
    ax = style.axes(ax)
    ax.step(*zip(*(point[:2] for point in points)), where="post", color=style.BLUE)
    for is_proved in (True, False):
        own = [point[:2] for point in points if point[2] == is_proved]
        if own and not (is_proved and len(own) > _FEW):
            fill, label = (style.BLUE, None) if is_proved else ("white", "not proved best")
            ax.plot(*zip(*own), "o", ms=4, color=style.BLUE, mfc=fill, label=label)
    if not all(design.optimal for design in designs):
        ax.legend(loc="lower right")
    low, high = min(x[1] for x in points), max(x[1] for x in points)
    if low > 0 and 1e-15 < 1 - high < (1 - low) / _CLOSE_TO_ONE:
        ax.set_yscale("logit", one_half="0.5")
        ax.yaxis.set_major_formatter(lambda y, _: f"{y:.15f}".rstrip("0"))
        ax.yaxis.set_minor_formatter("")
    ax.set(xlabel=style.plain(resource), ylabel="reliability")
    ax.grid(alpha=0.3)
    return ax
