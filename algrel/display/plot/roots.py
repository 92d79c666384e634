"""The complex roots of reliability polynomials."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np

from algrel.aliases import Name
from algrel.analysis.polynomial import ReliabilityPolynomial, polynomial
from algrel.display.plot import style
from algrel.display.plot.style import Axes
from algrel.systems.system import CoherentSystem

Subject = ReliabilityPolynomial | CoherentSystem


def roots(
    polynomials: Subject | Mapping[Name, Subject], variable: str = "p", ax: Axes | None = None
) -> Axes:
    """Plot the complex roots of reliability polynomials.

    The circle is `|q| = 1`, inside which Brown and Colbourn expected all-terminal roots to lie.

    Parameters
    ----------
    polynomials
        A reliability polynomial or a system, or a mapping from labels to several.
    variable
        The plane to draw: that of "p", or of "q" = 1 - p.
    ax
        The axes to draw on. By default there is a new figure.

    Returns
    -------
    The axes that hold the picture.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.plot.roots(ar.polynomial(ar.examples.bridge()), "q").get_xlabel()
    'real part of q'
    """
    named = polynomials if isinstance(polynomials, Mapping) else {None: polynomials}
    points = {}
    for name, given in named.items():
        style.expect(given, Subject, "a reliability polynomial or a system")
        found = polynomial(given) if isinstance(given, CoherentSystem) else given
        points[name] = np.array([complex(root) for root in found.roots(variable)], complex)
    ax = style.axes(ax, (5.2, 4.6))
    circle = np.exp(np.linspace(0, 2j * np.pi, 361)) + (1 if variable == "p" else 0)
    ax.plot(circle.real, circle.imag, color=style.GREY, linewidth=0.8, linestyle="--")
    for (name, at), colour in zip(points.items(), cycle(style.COLOURS)):
        ax.scatter(at.real, at.imag, s=16, color=colour, label=style.plain(name), zorder=3)
    ax.set(xlabel=f"real part of {variable}", ylabel=f"imaginary part of {variable}", aspect=1)
    if isinstance(polynomials, Mapping) and points:
        ax.legend(frameon=False)
    return ax
