"""The staircase of an ideal in two or three variables."""

from __future__ import annotations

from itertools import product
from typing import Any, TypeAlias

import numpy as np

from algrel.algebra.ideal import MonomialIdeal, raw_ideal
from algrel.diagram.core import Array
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError
from algrel.systems.probabilities import OTHER_SIDE
from algrel.systems.system import CoherentSystem, raw_system

Words: TypeAlias = tuple[str, str, str, str]  # inside, outside, least inside, greatest outside

_MOST_CELLS, _MOST_LABELS = 2000, 24
_STONE, _CORNER, _GENERATOR = "#F2F2F2", "#F5A66B", "#7CC4F0"
_LIGHT = (0.84, 0.68, 1.0)  # on the faces across each axis
_SMALL_CUBE = 0.55


def staircase(
    ideal: MonomialIdeal | CoherentSystem, level: int | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the states in an ideal of two or three variables, with its minimal paths and cuts.

    With three variables, the states outside the ideal are a pile of cubes. Its outer corners are
    the greatest of them, and the minimal generators sit in its nooks.

    Parameters
    ----------
    ideal
        An ideal, or a system, which stands for its `ideal(level)`.
    level
        The level to draw, if the system has several.
    ax
        The axes to draw on, made with `projection="3d"` for three variables.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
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
    if len(shape) == 2:
        ax = style.axes(ax, (6.0, 3.8))
        handles = _flat(ax, inside, least, greatest, words)
        ax.set(xlabel=titles[0], ylabel=titles[1])
    else:
        if ax is not None and ax.name != "3d":
            raise InputError('three variables need an Axes made with projection="3d"')
        ax = style.axes(ax, (7.2, 4.8), projection="3d")
        handles = _solid(ax, inside, least, greatest, words)
        ax.set(xlabel=titles[0], ylabel=titles[1], zlabel=titles[2])
        style.whole_ticks(ax.zaxis)
    for axis in (ax.xaxis, ax.yaxis):
        style.whole_ticks(axis)
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    return ax


def _flat(ax: Axes, inside: Array, least: Array, greatest: Array, words: Words) -> list[Any]:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    edges = [np.arange(size + 1) - 0.5 for size in inside.shape]
    colours = ListedColormap(["white", style.PALE])
    ax.pcolormesh(*edges, inside.T, cmap=colours, vmin=0, vmax=1, edgecolors="#BBBBBB", lw=0.5)
    ax.set_aspect("equal")
    return [
        Patch(fc=style.PALE, ec=style.GREY, label=words[0]),
        ax.scatter(*least.T, s=70, marker="o", color=style.BLUE, label=words[2]),
        ax.scatter(*greatest.T, s=70, marker="X", color=style.RED, label=words[3]),
    ]


def _solid(ax: Axes, inside: Array, least: Array, greatest: Array, words: Words) -> list[Any]:
    """A cube for each state outside the ideal, and a small one for each generator in its nook.

    Seen from the side of the high states, no part of such a pile hides a step or a nook.
    """
    from matplotlib.patches import Patch
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

    corners = set(map(tuple, greatest.tolist()))
    pile, nooks = [], []
    for axis, step in enumerate(np.eye(3, dtype=int)):
        for state in np.argwhere(~inside):
            if state[axis] + 1 == inside.shape[axis] or inside[tuple(state + step)]:
                colour = _CORNER if tuple(state) in corners else _STONE
                pile.append(_face(state, 1, axis, colour))
        nooks += [_face(state, _SMALL_CUBE, axis, _GENERATOR) for state in least]
    ax.computed_zorder = False
    for order, faces in enumerate((pile, nooks), 1):
        if faces:
            squares, colours = zip(*faces)
            ax.add_collection3d(
                Poly3DCollection(squares, facecolors=colours, ec="#444444", lw=0.6, zorder=order)
            )
    if len(least) + len(greatest) <= _MOST_LABELS and max(inside.shape) <= 6:
        for states, spot in ((greatest, (0.72, 0.72, 1)), (least, (0.25, 0.25, _SMALL_CUBE))):
            for state in states:
                on_top = state - 0.5 + np.array(spot)
                name = "".join(map(str, state))
                size = min(36 / max(inside.shape), 10)
                ax.text(*on_top, name, ha="center", va="center", size=size, zorder=3)
    x, y, z = ((-0.5, size - 0.5) for size in inside.shape)
    ax.set(xlim=x, ylim=y, zlim=z, proj_type="ortho")
    ax.view_init(28, 40)
    ax.set_box_aspect(np.maximum(inside.shape, max(inside.shape) / 3), zoom=0.9)
    ax.grid(False)
    kinds = ((_STONE, words[1]), (_GENERATOR, words[2]), (_CORNER, words[3]))
    return [Patch(fc=colour, ec="#444444", label=word) for colour, word in kinds]


def _face(state: Array, side: float, axis: int, colour: str) -> tuple[Array, Array]:
    """The face towards higher states of a cube in the lowest corner of a cell, and its shade."""
    from matplotlib.colors import to_rgb

    square = np.insert([(0, 0), (1, 0), (1, 1), (0, 1)], axis, 1, axis=1)
    return state - 0.5 + side * square, np.array(to_rgb(colour)) * _LIGHT[axis]
