"""Operations on ideals: on their rows where those are few, and otherwise on their diagrams."""

import math
from collections.abc import Sequence
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from algrel.algebra import vectors
from algrel.algebra.raw import PAIRWISE, RawIdeal
from algrel.algebra.variables import Variables
from algrel.diagram.core import Layer
from algrel.diagram.fold import node_values
from algrel.diagram.forest import combined, is_subset
from algrel.limits import check_listing

_VECTORS_PER_IDEAL = 8


def _placed(ideal: RawIdeal, variables: Variables, places: Sequence[int]) -> RawIdeal:
    """The same ideal in a larger ring, where variable i stands at places[i]."""
    if len(variables.names) == ideal.n and list(places) == list(range(ideal.n)):
        return ideal
    if ideal.rows is None:
        return RawIdeal(variables, source=partial(ideal.diagram.relabelled, places))
    rows = np.zeros((len(ideal.rows), len(variables.names)), ideal.rows.dtype)
    rows[:, list(places)] = ideal.rows
    return RawIdeal(variables, rows)


def _aligned(a: RawIdeal, b: RawIdeal) -> tuple[RawIdeal, RawIdeal, Variables]:
    variables, places = a.variables.joined(b.variables)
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
        if pairs <= PAIRWISE:
            lcms = np.maximum(a.matrix[:, None], b.matrix)
            return RawIdeal(variables, lcms.reshape(pairs, a.n))
    return RawIdeal(variables, source=partial(combined, a.diagram, b.diagram, False))


def quotient(a: RawIdeal, b: RawIdeal) -> RawIdeal:
    """(a : b)."""
    a, b, variables = _aligned(a, b)
    if not b.count:
        return RawIdeal(variables, np.zeros((1, a.n), np.uint8))
    parts = (RawIdeal(variables, np.maximum(a.matrix, row) - row) for row in b.matrix)
    return reduce(intersection, parts)


def is_contained(a: RawIdeal, b: RawIdeal) -> bool:
    a, b, _ = _aligned(a, b)
    if a.few_rows is not None and b.few_rows is not None:
        return bool(vectors.count_divisors(b.few_rows, a.few_rows).all())
    if a.rows is not None and len(a.rows) <= 100:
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


def irreducible_parts(ideal: RawIdeal) -> list[RawIdeal]:
    """One for each generator of the Alexander dual."""
    alexander = ideal.dual(None)
    advice = "Each is a generator of alexander_dual(), which holds them in far less room."
    check_listing(_VECTORS_PER_IDEAL * alexander.count, ideal.n, "room for the components", advice)
    dual = alexander.matrix
    powers = vectors.descending(np.where(dual, np.array(ideal.corner, int) + 1 - dual, 0))
    parts = []
    for row in powers:
        used = np.flatnonzero(row)
        rows = np.zeros((len(used), ideal.n), np.min_scalar_type(row.max(initial=0)))
        rows[np.arange(len(used)), used] = row[used]
        parts.append(RawIdeal(ideal.variables, rows))
    return parts
