"""Folds: one pass over the diagram, from the bottom up, gives a probability or a polynomial."""

from collections.abc import Iterator
from itertools import accumulate
from math import lcm, prod
from typing import Any

import numpy as np

from algrel.diagram.core import Array, Diagram, Layer, Weights
from algrel.diagram.merge import ascending
from algrel.errors import LimitError
from algrel.limits import check, progress
from algrel.tuning import Folds

_TERM_BITS = 512  # the room that the budget allows one term
_WORDS_PER_TERM = 60  # the operations on machine words that it allows one term
_ALLOCATION = 12  # what it costs that a coefficient is longer than a word
_SMALL = 1000  # nodes: the first few are no guide to the rest
_PARTS_PER_RESULT = 40  # the terms of a whole layer, for each term that the result will have

USE_A_FORMULA = (
    "Use `formula`, which expands nothing: ar.formula(system), a numerator's formula(), or the "
    "command `algrel formula`. Numbers, or fewer distinct symbols, also need far less room."
)


def boxed(value: object) -> Array:
    """A scalar that numpy will not unpack; FLINT's polynomials look like sequences to it."""
    box = np.empty((), object)
    box[()] = value
    return box


def node_values(diagram: Diagram, masses: Weights, ends: tuple[Any, Any], dtype: type) -> Array:
    """Each node's expected value, given those of the two constants. Nothing is subtracted."""
    values: Array = np.empty(diagram.size, dtype)
    values[:2] = ends
    for done, (layer, span) in enumerate(diagram.spans()):
        progress("folding layers", done, len(diagram.layers))
        values[span] = np.dot(np.array(masses(layer), dtype), values.take(layer.children))
    return values


def sweep(diagram: Diagram, masses: Weights, outcome: int, points: int) -> Array:
    """The probability of `outcome` at many points; a mass is an array with one entry a point."""
    result = np.empty(points)
    batch = max(1, Folds.CELLS // diagram.size)
    for start in range(0, points, batch):
        part = slice(start, min(start + batch, points))
        values = np.empty((diagram.size, part.stop - start))
        values[outcome], values[1 - outcome] = 1, 0
        for layer, span in diagram.spans():
            weights = np.array([mass[part] for mass in masses(layer)])
            np.einsum("bnp,bp->np", values[layer.children], weights, out=values[span])
        result[part] = values[diagram.root]
    return result


def rational(diagram: Diagram, masses: Weights) -> tuple[int, int]:
    """The ideal's probability as a numerator and a denominator, with no gcd taken on the way."""
    rows = [masses(layer) for layer in diagram.layers]
    common = [lcm(*(int(mass.denominator) for mass in row)) for row in rows]
    lengths = accumulate(denominator.bit_length() for denominator in common)
    sizes = zip(diagram.layers, lengths, common)
    work = sum(x.size * words_of(bits) * words_of(d.bit_length()) for x, bits, d in sizes)
    check_work(work, "exact fractions", "Pass floats.")
    weights = [
        [int(mass.numerator) * (denominator // int(mass.denominator)) for mass in row]
        for row, denominator in zip(rows, common)
    ]
    thin = work < Folds.THIN * len(rows)
    return (_on_one_scale if thin else _on_rising_scales)(diagram, weights, common)


def _on_one_scale(diagram: Diagram, weights: list[list[int]], common: list[int]) -> tuple[int, int]:
    """Every value is held multiplied by all the denominators: long numbers, but few calls."""
    scale = prod(common)
    values = np.empty(diagram.size, object)
    values[:2] = 0, scale
    for (layer, span), row, denominator in zip(diagram.spans(), weights, common):
        values[span] = np.dot(np.array(row, object), values.take(layer.children)) // denominator
    return values[diagram.root], scale


def _on_rising_scales(
    diagram: Diagram, weights: list[list[int]], common: list[int]
) -> tuple[int, int]:
    """A node's value is held multiplied by the denominators of its own layer and those below."""
    values = np.empty(diagram.size, object)
    values[:2] = 0, 1
    height = np.zeros(diagram.size, np.int32)
    denominators: list[int] = []
    scale = 1
    for (layer, span, spent), row, denominator in zip(_releasing(diagram), weights, common):
        room = layer.size * (scale.bit_length() + denominator.bit_length()) // _TERM_BITS
        check("terms", 4 * room, "room for exact fractions", "Pass floats.")
        # A child further down lacks the denominators of the layers that it skips.
        heights = height.take(layer.children)
        present = ascending(heights)
        skipped = np.array(_products(denominators, present.tolist(), scale), object)
        total: Any = 0
        for weight, children, which in zip(row, layer.children, present.searchsorted(heights)):
            total = total + (skipped * weight).take(which) * values.take(children)
        values[span] = total
        values[spent] = None
        denominators.append(denominator)
        height[span] = len(denominators)
        scale *= denominator
    return values[diagram.root], scale


def _products(factors: list[int], starts: list[int], whole: int) -> list[int]:
    """The product of factors[start:] for each of the ascending `starts`."""
    products, product, stop = [], 1, len(factors)
    for start in reversed(starts):
        if start == 0:
            product = whole
        else:
            for factor in factors[start:stop]:
                product *= factor
        products.append(product)
        stop = start
    return products[::-1]


def polynomial(
    diagram: Diagram, tails: Weights, one: Any, variables: int = 1, most: int | None = None
) -> Any:
    """The fold N = N_0 + sum of tail_k (N_k - N_(k-1)), in any of FLINT's polynomial types.

    With x^k for the tail it gives the Hilbert numerator. FLINT aborts when memory runs out, so
    each layer's terms are bounded before it is made. `variables` is the size of the ring. If the
    result is of no use with more than `most` terms, the fold stops when it is plainly longer.
    """
    values = np.empty(diagram.size, object)
    values[0], values[1] = one * 0, one
    lengths = np.zeros(diagram.size, np.int64)
    lengths[1] = 1
    held = work = 0
    for layer, span, spent in _releasing(diagram):
        factors = tails(layer)[1:]
        growth = 1 + 2 * max(map(len, factors)) if hasattr(one, "context") else 1
        ahead = int(lengths.take(layer.children).sum()) * growth // 2
        room = (held + ahead) * (1 + variables // 64)
        check("terms", room, "terms of the expanded polynomial and its parts", USE_A_FORMULA)
        total = values.take(layer.children[0])
        for factor, lower, upper in zip(factors, layer.children, layer.children[1:]):
            at = np.flatnonzero(lower != upper)
            gains = values.take(upper[at]) - values.take(lower[at])
            if hasattr(one, "imul"):  # the gains are new objects, so they can hold the result
                for gain, before in zip(gains, total[at]):
                    gain.imul(factor)
                    gain.iadd(before)
                total[at] = gains
            else:
                total[at] += boxed(factor) * gains
        values[span] = total
        lengths[span] = [len(value) for value in total]
        made = int(lengths[span].sum())
        held += made - int(lengths.take(spent).sum())
        values[spent] = None
        longest = total[lengths[span].argmax()]
        cost = made * term_words(longest, variables)
        work += cost
        to_come = cost * (diagram.size - span.stop) // layer.size  # if nodes grow no longer
        if most is not None:
            _check_length(lengths[span], variables >= max(len(diagram.layers) // 2, 16), most)
        if span.stop > _SMALL:
            check_work(work + to_come, "the expanded polynomial", USE_A_FORMULA)
    return values[diagram.root]


def words_of(bits: int) -> int:
    return 1 + bits // 64


def term_words(polynomial: Any, variables: int) -> int:
    """The cost of one of its terms. Those of a sparse polynomial carry their exponents."""
    if hasattr(polynomial, "context"):
        middle = polynomial.coefficient(len(polynomial) // 2) if polynomial else 0
        words, extra = words_of(int(middle.numerator).bit_length()), 4 + variables // 8
    else:
        words, extra = words_of(polynomial.height_bits()), 0
    return words + extra + (_ALLOCATION if words > 1 else 0)


def check_work(words: int, what: str, advice: str) -> None:
    """Refuse arithmetic that would fit in memory, but take minutes."""
    check("terms", words // _WORDS_PER_TERM, f"work on {what}", advice)


def _check_length(lengths: Array, many_variables: bool, most: int) -> None:
    """With a variable for each tail, a node is the result at some point, and so is no longer."""
    foreseen = int(lengths.max()) // 2
    if many_variables:
        foreseen = max(foreseen, int(lengths.sum()) // _PARTS_PER_RESULT)
    if foreseen > most:
        what = "terms foreseen for the expanded polynomial"
        raise LimitError(what, foreseen, "sympy_terms", most, USE_A_FORMULA)


def largest_product(diagram: Diagram, tails: Weights, dtype: type) -> Any:
    """The greatest product of tails over the vectors of the ideal; a generator attains it."""
    values: Array = np.zeros(diagram.size, dtype)
    values[1] = 1
    for layer, span in diagram.spans():
        weights: Array = np.array(tails(layer), dtype)
        values[span] = (weights[:, None] * values.take(layer.children)).max(axis=0)
    return values[diagram.root]


def _releasing(diagram: Diagram) -> Iterator[tuple[Layer, slice, Array]]:
    """Each layer with its span, and the nodes that no layer above it needs."""
    count = len(diagram.layers)
    last_use = np.full(diagram.size, count, np.min_scalar_type(count))
    for i, layer in enumerate(diagram.layers):
        last_use[layer.children] = i
    last_use[:2] = count
    nodes = last_use.argsort(kind="stable")
    starts = last_use.take(nodes).searchsorted(np.arange(count + 1, dtype=last_use.dtype)).tolist()
    for i, (layer, span) in enumerate(diagram.spans()):
        progress("folding layers", i, count)
        yield layer, span, nodes[starts[i] : starts[i + 1]]
