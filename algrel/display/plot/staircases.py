"""The staircase of an ideal in two or three variables."""

from __future__ import annotations

from itertools import product

import numpy as np

from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.systems.probabilities import OTHER_SIDE
from algrel.systems.system import CoherentSystem, raw_system

_MOST_CELLS = 2000


def staircase(
    ideal: MonomialIdeal | CoherentSystem, level: int | None = None, ax: Axes | None = None
) -> Axes:
    """The states in an ideal, or in a system's ideal at `level`, with its paths and cuts.

    Three variables need an `Axes` with a 3d projection; there the states outside are the solid.

    >>> import algrel as ar
    >>> ar.plot.staircase(ar.MonomialIdeal("x^3, x*y, y^2")).get_xlabel()
    'exponent of x'
    """
    if isinstance(ideal, MonomialIdeal):
        tops = tuple(top + 1 for top in ideal.corner)
        titles = [f"exponent of {style.plain(name)}" for name in ideal.variables]
        words = ("in the ideal", "outside the ideal", "minimal generators", "greatest outside")
    else:
        system = raw_system(ideal)
        ideal, tops = ideal.ideal(level), system.tops
        titles = [f"state of {style.plain(name)}" for name in system.names]
        own, other = system.own_side, OTHER_SIDE[system.own_side]
        j = system.level(level)
        words = (f"level {j} or above", f"below level {j}", f"minimal {own}", f"minimal {other}")
    shape = tuple(top + 1 for top in tops)
    if len(shape) not in (2, 3) or np.prod(shape, dtype=float) > _MOST_CELLS:
        raise InputError(
            f"a staircase needs 2 or 3 variables and at most {_MOST_CELLS} states, not {shape}"
        )
    diagram = raw_ideal(ideal).diagram
    inside = np.array([x in diagram for x in product(*map(range, shape))]).reshape(shape)
    least = np.array(ideal.generators).reshape(-1, len(shape))
    greatest = tops - np.array(ideal.alexander_dual(tops).generators).reshape(-1, len(shape))
    style.pyplot()
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    if len(shape) == 2:
        ax = style.axes(ax, (6.0, 3.8))
        edges = [np.arange(size + 1) - 0.5 for size in shape]
        colours = ListedColormap(["white", style.PALE])
        ax.pcolormesh(*edges, inside.T, cmap=colours, vmin=0, vmax=1, edgecolors="#BBBBBB", lw=0.5)
        ax.set(aspect="equal", xlabel=titles[0], ylabel=titles[1])
        patch, options = Patch(fc=style.PALE, ec=style.GREY, label=words[0]), {}
    else:
        if ax is not None and ax.name != "3d":
            raise InputError('three variables need an Axes made with projection="3d"')
        ax = style.axes(ax, (6.6, 4.4), projection="3d", computed_zorder=False)
        corners = np.indices([size + 1 for size in shape]) - 0.5
        ax.voxels(
            *corners, ~inside, facecolors="#EEEEEE70", edgecolors=style.GREY, lw=0.4, shade=False
        )
        ax.set(xlabel=titles[0], ylabel=titles[1], zlabel=titles[2])
        ax.view_init(24, 35)
        ax.set_box_aspect(None, zoom=0.88)
        patch, options = Patch(fc="#EEEEEE", ec=style.GREY, label=words[1]), {"depthshade": False}
        style.whole_ticks(ax.zaxis)
    marks = [
        ax.scatter(*points.T, s=70, marker=marker, color=colour, label=word, zorder=1000, **options)
        for points, marker, colour, word in zip(
            (least, greatest), "oX", (style.BLUE, style.RED), words[2:]
        )
    ]
    for axis in (ax.xaxis, ax.yaxis):
        style.whole_ticks(axis)
    ax.legend(handles=[patch, *marks], loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return ax
