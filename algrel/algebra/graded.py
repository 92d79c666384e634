"""What the diagram says of an ideal when every variable has degree 1."""

import math
from typing import Any

import numpy as np
from flint import fmpq

from algrel.algebra.cones import cones_per_branch
from algrel.algebra.frozen import kept
from algrel.algebra.raw import RawIdeal
from algrel.diagram.core import Diagram
from algrel.diagram.folds import fold
from algrel.errors import InputError
from algrel.limits import check
from algrel.probability.polynomials import expression, integer_ring
from algrel.probability.values import Kind, as_kind, as_sympy, read_value
from algrel.text import show


def numerator(ideal: RawIdeal) -> Any:
    """The numerator of the Hilbert series, as a sparse polynomial in one variable."""
    ring = integer_ring(1)

    def folded() -> Any:
        t = ring.gen(0)
        return fold.polynomial(ideal.diagram, lambda x: [t**k for k in x.thresholds], t**0)

    return kept(ideal, "graded numerator", folded)


def series(ideal: RawIdeal, t: object) -> Any:
    """At a symbol, a name or an expression; or at a number, exactly and rounded last."""
    import sympy

    value, kind = read_value(sympy.Symbol(t) if isinstance(t, str) and t.isidentifier() else t)
    if kind in (Kind.ARRAY, Kind.BALL):
        raise InputError(f"t must be a symbol or a number, not {show(t)}")
    if value == 1 and ideal.n:
        raise InputError("the Hilbert series has a pole at t = 1")
    if kind == Kind.SYMPY:
        return expression(numerator(ideal), [as_sympy(value)]) / (1 - as_sympy(value)) ** ideal.n
    terms = list(numerator(ideal).terms())
    words = sum(int(k) for (k,), _ in terms) * value.height_bits() // 64
    fold.check_work(100 * words, "exact fractions", "Pass a symbol.")
    found = sum((c * value ** int(k) for (k,), c in terms), fmpq(0)) / (1 - value) ** ideal.n
    return as_kind(found, kind)


def monomials_of_degree(ideal: RawIdeal, d: int) -> int:
    terms = {int(k): int(c) for (k,), c in numerator(ideal).terms() if k <= d}
    if not ideal.n:
        return terms.get(d, 0)
    check("steps", len(terms) * min(ideal.n, max(d, 0)) // 10, "steps for the binomials", "")
    return sum(c * math.comb(d - k + ideal.n - 1, ideal.n - 1) for k, c in terms.items())


def codimension_and_degree(diagram: Diagram) -> tuple[float, int]:
    """The monomials outside the ideal lie in cones, and the largest cones give both.

    On a path to the zero ideal, each branch but the last holds its variable to a finite range. So
    this is the fewest such branches on a path, and the number of cones with that many.
    """
    never = len(diagram.layers) + 1
    fewest, cones = np.zeros(diagram.size, np.int64), np.zeros(diagram.size, object)
    fewest[1], cones[0] = never, 1
    for layer, span in diagram.spans():
        ranges = np.array(cones_per_branch(layer), object)
        held = fewest.take(layer.children)
        held[:-1] += 1
        fewest[span] = held.min(axis=0)
        cones[span] = ranges @ np.where(held == fewest[span], cones.take(layer.children), 0)
    return math.inf if diagram.root == 1 else int(fewest[diagram.root]), int(cones[diagram.root])
