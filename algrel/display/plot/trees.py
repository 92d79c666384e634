"""The Mayer-Vietoris tree, drawn."""

from __future__ import annotations

import textwrap
from typing import Any

from algrel.algebra.ideal import MonomialIdeal
from algrel.algebra.resolutions.pivot_tree import MayerVietorisTree, key_of, last_monomials
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.errors import InputError

_MOST_NODES = 41
_MOST_LINES = 5


def tree(root: MayerVietorisTree | MonomialIdeal, depth: int = 4, ax: Axes | None = None) -> Axes:
    """Draw the Mayer-Vietoris tree, with relevant nodes shaded and each pivot in brackets.

    A key under it gives the component of each variable that has another name.

    Parameters
    ----------
    root
        An ideal, or a node of its `mayer_vietoris_tree`.
    depth
        The number of rows to draw below the root.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> len(ar.plot.tree(ar.MonomialIdeal("x*y, y*z")).texts)
    3
    """
    root = root.mayer_vietoris_tree() if isinstance(root, MonomialIdeal) else root
    style.expect(root, MayerVietorisTree, "an ideal or its tree")
    places: list[tuple[MayerVietorisTree, float, int]] = []
    edges: list[tuple[tuple[float, float], tuple[int, int]]] = []
    leaves = 0

    def place(node: MayerVietorisTree, row: int) -> float:
        nonlocal leaves
        if len(places) > _MOST_NODES or row > _MOST_NODES:
            raise InputError(f"more than {_MOST_NODES} nodes would not be legible: lower the depth")
        children = [child for child in (node.left, node.right) if child] if row < depth else []
        below = [place(child, row + 1) for child in children]
        leaves += not children
        x = sum(below) / 2 if children else leaves
        edges.extend(((x, other), (-row, -row - 1)) for other in below)
        places.append((node, x, row))
        return x

    place(root, 0)
    rows = max(row for *_, row in places) + 1
    longest = max(len(last_monomials(node, 1)[-1].replace("*", "")) for node, *_ in places)
    tallest = max(len(last_monomials(node, _MOST_LINES)) for node, *_ in places) + 1
    size = max(5.5, leaves * max(0.62, 0.25 + 0.062 * longest)), 0.7 + rows * (0.3 + 0.17 * tallest)
    key = _key(root, width=int(size[0] * 14))
    ax = style.axes(ax, (size[0], size[1] + 0.17 * len(key)))
    for xs, ys in edges:
        ax.plot(xs, ys, color=style.GREY, lw=1, zorder=1)
    for node, x, row in places:
        shown = [_typeset(m) for m in last_monomials(node, _MOST_LINES, latex=True)]
        if len(shown) > 1:
            shown[-1] = f"[{shown[-1]}]"
        lines = [f"({node.position}, {node.dimension})", *shown]
        box = {"boxstyle": "round", "fc": style.PALE if node.relevant else "white"}
        box |= {
            "ec": style.BLUE if node.relevant else style.GREY,
            "ls": "--" if row == depth and node.pivot else "-",
        }
        ax.text(x, -row, "\n".join(lines), ha="center", va="center", fontsize=9, bbox=box)
    ax.set(xlim=(0.4, leaves + 0.6), ylim=(0.5 - rows, 0.5))
    continues = any(row == depth and node.pivot for node, _, row in places)
    cut = "; dashed: continues" if continues else ""
    ax.set_title(f"(position, homological degree); shaded: relevant; [pivot]{cut}", fontsize=9)
    if key:
        below: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, 0),
            "frameon": False,
        }
        ax.legend([], [], title="\n".join(key), title_fontsize=9, **below)
    ax.set_axis_off()
    return ax


def _key(root: MayerVietorisTree, width: int) -> list[str]:
    """Lines that say which component each variable stands for."""
    entries = [f"{x}: {style.plain(own)}".replace(" ", "\xa0") for x, own in key_of(root)]
    return textwrap.wrap(",  ".join(entries), width, break_on_hyphens=False)


def _typeset(latex: str) -> str:
    return latex if latex in ("...", "0") else "$" + latex.replace(r"\,", "") + "$"
