"""The derivatives of an ideal's probability by all the tails, from one pass down and one up.

The derivative by P(x >= k) is the sum, over the nodes that pivot on x, of the probability of
reaching the node times the difference between its children on either side of k.
"""

from collections.abc import Callable
from math import lcm, prod
from typing import Any

import numpy as np

from algrel.diagram.core import Array, Diagram, Weights
from algrel.diagram.folds.fold import USE_A_FORMULA, boxed, check_work, node_values
from algrel.limits import check

Power = tuple[int, int]  # a variable and a threshold


def powers_of(diagram: Diagram) -> list[Power]:
    """The tails that matter, in the order of every gradient."""
    return [(layer.variable, k) for layer in diagram.layers for k in layer.thresholds[1:]]


def in_floats(diagram: Diagram, masses: Weights) -> tuple[Array, Array]:
    """The derivatives, and for each the size of the terms that were subtracted to get it."""
    if not diagram.layers:
        return np.zeros(0), np.zeros(0)
    # The real part is the probability of the ideal and the imaginary part that of its complement:
    # each difference is taken in whichever is smaller.
    values = node_values(diagram, masses, (1j, 1), complex)
    reach = np.zeros(diagram.size)
    reach[diagram.root] = 1
    spans = list(diagram.spans())
    for layer, span in reversed(spans):
        np.add.at(
            reach, layer.children.ravel(), np.multiply.outer(masses(layer), reach[span]).ravel()
        )
    steps = [
        (layer.children, b, span) for layer, span in spans for b in range(1, len(layer.children))
    ]
    below = np.concatenate([children[b - 1] for children, b, _ in steps])
    above = np.concatenate([children[b] for children, b, _ in steps])
    weight = np.concatenate([reach[span] for *_, span in steps]) * (below != above)
    starts = np.cumsum([0, *(span.stop - span.start for *_, span in steps[:-1])])
    low, high = values.take(below), values.take(above)
    gain = np.where(high.real < low.imag, high.real - low.real, low.imag - high.imag)
    size = np.minimum(high.real, low.imag)
    return np.add.reduceat(weight * gain, starts), np.add.reduceat(weight * size, starts)


def in_rationals(diagram: Diagram, masses: Weights) -> tuple[list[int], int]:
    """The numerators of the derivatives, and their common denominator."""
    rows = {layer.variable: masses(layer) for layer in diagram.layers}
    divisors = {v: lcm(*(int(mass.denominator) for mass in row)) for v, row in rows.items()}
    whole = {v: [int(mass * divisors[v]) for mass in row] for v, row in rows.items()}
    scale = prod(divisors.values())
    check(
        "terms",
        diagram.size * (1 + scale.bit_length() // 256),
        "room for fractions",
        "Pass floats.",
    )
    check_work(
        diagram.size * (1 + scale.bit_length() // 64) ** 2, "exact fractions", "Pass floats."
    )
    # Every value is held multiplied by `scale`, so each division is exact.
    found = _passes(
        diagram, lambda layer: whole[layer.variable], scale, lambda v, x: x // divisors[v]
    )
    return [value // scale for value in found], scale


def in_objects(diagram: Diagram, masses: Weights, one: Any) -> list[Any]:
    """The derivatives in balls or in polynomials."""
    held = 0

    def watched(variable: int, values: Array) -> Array:
        nonlocal held
        held += sum(len(value) for value in values if hasattr(value, "context"))
        check("terms", 4 * held, "terms of the polynomials at the nodes", USE_A_FORMULA)
        return values

    return _passes(diagram, masses, one, watched)


def _passes(
    diagram: Diagram, masses: Weights, one: Any, settle: Callable[[int, Array], Array]
) -> list[Any]:
    values, reach = np.empty(diagram.size, object), np.empty(diagram.size, object)
    reach.fill(one * 0)
    values[0], values[1], reach[diagram.root] = one * 0, one, one
    spans = list(diagram.spans())
    for layer, span in spans:
        parts = [boxed(mass) * values.take(row) for mass, row in zip(masses(layer), layer.children)]
        values[span] = settle(layer.variable, sum(parts[1:], parts[0]))
    for layer, span in reversed(spans):
        share = settle(layer.variable, reach[span])
        for mass, row in zip(masses(layer), layer.children):
            np.add.at(reach, row, boxed(mass) * share)
    return [
        np.dot(reach[span], values.take(above) - values.take(below))
        for layer, span in spans
        for below, above in zip(layer.children, layer.children[1:])
    ]
