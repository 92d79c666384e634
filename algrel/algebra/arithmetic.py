"""Operations on ideals: on their rows where those are few, and otherwise on their diagrams."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from algrel.algebra import vectors
from algrel.algebra.raw import RawIdeal
from algrel.algebra.variables import Variables
from algrel.diagram.core import Array, Layer
from algrel.diagram.folds.fold import node_values
from algrel.diagram.forest import combined, is_subset, rebranched
from algrel.errors import InputError
from algrel.limits import check, check_listing, progress
from algrel.notes import warn
from algrel.text import show
from algrel.tuning import Divisors

_PRODUCTS_PER_VECTOR = 8  # products of monomials that count as one vector, or as one step
_STEPS_PER_PRODUCT = 100  # of the step budget, for even the smallest product of ideals


def _placed(ideal: RawIdeal, variables: Variables, places: Sequence[int]) -> RawIdeal:
    """The same ideal in a larger ring, where variable i stands at places[i]."""
    if len(variables.names) == ideal.n and list(places) == list(range(ideal.n)):
        return ideal
    if ideal.rows is None:
        return RawIdeal(variables, source=partial(ideal.diagram.relabelled, places))
    rows = np.zeros((len(ideal.rows), len(variables.names)), ideal.rows.dtype)
    rows[:, list(places)] = ideal.rows
    return RawIdeal(variables, rows)


def _warn_of_positions(a: RawIdeal, b: RawIdeal) -> None:
    first, second = a.components, b.components
    if not first or not second or (a.variables.named and b.variables.named):
        return
    if first.names != second.names and not (first.anonymous or second.anonymous):
        x, y = next(pair for pair in zip_longest(first.names, second.names) if pair[0] != pair[1])
        message = (
            f"the ideals are matched by position, so {show(x)} is taken for {show(y)}: not all "
            "the components' names can be variables. Rename them, or compose the systems"
        )
        warn(message)


def _aligned(a: RawIdeal, b: RawIdeal) -> tuple[RawIdeal, RawIdeal, Variables]:
    variables, places = a.variables.joined(b.variables)
    _warn_of_positions(a, b)
    return _placed(a, variables, range(a.n)), _placed(b, variables, places), variables


def ideal_sum(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    a, b, variables = _aligned(a, b)
    if a.rows is not None and b.rows is not None:
        return RawIdeal(variables, np.concatenate([a.rows, b.rows]))
    return RawIdeal(variables, source=partial(combined, a.diagram, b.diagram, True))


def intersection(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    a, b, variables = _aligned(a, b)
    if a.few_rows is not None and b.few_rows is not None:
        pairs = len(a.matrix) * len(b.matrix)
        if pairs <= Divisors.PAIRWISE:
            lcms = np.maximum(a.matrix[:, None], b.matrix)
            return RawIdeal(variables, lcms.reshape(pairs, a.n))
    return RawIdeal(variables, source=partial(combined, a.diagram, b.diagram, False))


def product(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    a, b, variables = _aligned(a, b)
    unlisted = a.few_rows is None or b.few_rows is None
    if unlisted and not any(x and y for x, y in zip(a.corner, b.corner)):
        return intersection(a, b)
    advice = "A product's generators are listed: use smaller ideals, or a lower power."
    check_listing(a.count * b.count // _PRODUCTS_PER_VECTOR, a.n, "room for the products", advice)
    dtype = _exponent_type(max((x + y for x, y in zip(a.corner, b.corner)), default=0))
    sums = a.matrix.astype(dtype)[:, None] + b.matrix.astype(dtype)
    rows = vectors.descending(sums.reshape(a.count * b.count, a.n))
    check_listing(len(rows), a.n, "products to compare", advice)
    return RawIdeal(variables, vectors.minimalised(rows), tidy=True)


def _exponent_type(tallest: int) -> np.dtype[Any]:
    if tallest > vectors.MOST_STATE:
        raise InputError(
            f"the exponent {show(tallest)} is past the limit of {vectors.MOST_STATE:,}"
        )
    return np.min_scalar_type(tallest)


def power(ideal: RawIdeal, k: int) -> RawIdeal:
    """One factor at a time, since squaring would make far more products than it keeps."""
    if k == 0:
        return unit_ideal(ideal.variables)
    dtype = _exponent_type(k * max(ideal.corner, default=0))
    if ideal.count <= 1:
        return RawIdeal(ideal.variables, (ideal.matrix.astype(np.int64) * k).astype(dtype))
    found, steps = ideal, 0
    for done in range(1, k):
        progress("multiplying ideals", done, k)
        # A power has more generators than the one before, so the work to come is at least this.
        each = found.count * ideal.count // _PRODUCTS_PER_VECTOR + _STEPS_PER_PRODUCT
        check("steps", steps + each * (k - done), "steps to take the power", "Use a lower one.")
        found, steps = product(found, ideal), steps + each
    return found


def unit_ideal(variables: Variables) -> RawIdeal:
    return RawIdeal(variables, np.zeros((1, len(variables.names)), np.uint8))


def _with_exponents(ideal: RawIdeal, change: Callable[[Any, Any], Any]) -> RawIdeal:
    """Each power x^k of a generator becomes x^change(x, k). It takes numbers, and arrays."""
    if ideal.few_rows is not None:
        rows = change(np.arange(ideal.n), ideal.matrix.astype(np.int64))
        return RawIdeal(ideal.variables, rows.astype(ideal.matrix.dtype))
    diagram = rebranched(ideal.diagram, lambda variable, k: int(change(variable, k)))
    return ideal.part(diagram)


def radical(ideal: RawIdeal) -> RawIdeal:
    if max(ideal.corner, default=0) <= 1:
        return ideal
    return _with_exponents(ideal, lambda _, k: np.minimum(k, 1))


def quotient(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    """(a : b)."""
    a, b, variables = _aligned(a, b)

    def by(row: Array) -> RawIdeal:
        return _with_exponents(a, lambda variable, k: np.maximum(k - row[variable], 0))

    return (
        reduce(intersection, map(by, b.matrix.astype(np.int64)))
        if b.count
        else unit_ideal(variables)
    )


def saturation(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    """The union of the (a : b^k). Only the radical of b matters, and high enough powers of it."""
    a, b, variables = _aligned(a, b)
    tallest = max(a.corner, default=0)
    rows = radical(b).matrix.astype(_exponent_type(tallest))
    return quotient(a, RawIdeal(variables, rows * tallest))


def is_contained(a: RawIdeal, b: RawIdeal) -> bool:
    a, b, _ = _aligned(a, b)
    if a.few_rows is not None and b.few_rows is not None:
        return bool(vectors.count_divisors(b.few_rows, a.few_rows).all())
    if a.rows is not None and len(a.rows) <= Divisors.FEW_LOOKUPS:
        return all(row in b.diagram for row in a.rows.tolist())
    return is_subset(a.diagram, b.diagram)


def are_equal(a: RawIdeal, b: RawIdeal) -> bool:
    named = a.variables.named and b.variables.named
    comparable = named or a.n == b.n or not (a.n and b.n)
    if a is b or not comparable:
        return a is b
    return not _plainly_differ(a, b) and is_contained(a, b) and is_contained(b, a)


def _plainly_differ(a: RawIdeal, b: RawIdeal) -> bool:
    """Two large diagrams take long to compare, but equal ones have equal probabilities."""
    if a.rows is not None or b.rows is not None:
        return False

    def masses(layer: Layer) -> list[float]:
        return [a - b for a, b in pairwise([*(1 / (1 + k) for k in layer.thresholds), 0])]

    first, second = (node_values(x.diagram, masses, (0, 1), float)[x.diagram.root] for x in (a, b))
    return not math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-200)


def polarized(ideal: RawIdeal) -> RawIdeal:
    old = ideal.variables
    widths = [max(top, 1) for top in ideal.corner]
    advice = "The resolutions and the numerator need no polarization."
    check_listing(max(len(ideal.matrix), 64), sum(widths), "polarized generators", advice)
    taken, names = set(old.names), []
    for name, width in zip(old.names, widths):
        stem = name + "_"
        while width > 1 and any(f"{stem}{k + 1}" in taken for k in range(width)):
            stem += "_"
        names += [name] if width == 1 else [f"{stem}{k + 1}" for k in range(width)]
        taken.update(names[-width:])
    exponents = [k for width in widths for k in range(width)]
    rows = (np.repeat(ideal.matrix, widths, axis=1) > exponents).astype(np.uint8)
    return RawIdeal(Variables(tuple(names), old.named, old.symbols), rows)
