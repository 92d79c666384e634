"""The bounds of Funnemark and Natvig that the paper takes from Gåsemyr and Natvig.

Both bound the probability of an ideal by its generators alone: from below by the likeliest one,
and from above by treating them as independent. The paths and the cuts give two bounds each.
"""

from math import prod

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.folds import fold
from algrel.limits import check
from algrel.probability.polynomials import product
from algrel.probability.tables import Rows, Table
from algrel.probability.values import Kind, Value, as_float
from algrel.systems.probabilities import Side


def likeliest(side: Side) -> Value:
    """The reliability, if the likeliest generator were the only one."""
    ideal, table, name = side

    def largest(tails: Rows, one: Value) -> list[Value]:
        weights = lambda layer: [tails[layer.variable][k] for k in layer.thresholds]  # noqa: E731
        return [one * fold.largest_product(ideal.diagram, weights, object)]

    def each(tails: Rows, one: Value) -> list[Value]:
        return _probabilities(side, tails, one) or [one * 0]

    formula = each if table.kind == Kind.SYMPY else largest
    values = table.evaluate(formula, lambda found: [_reliability(v, side) for v in found])
    return table.extreme(values, greatest=name == "paths")


def independent(side: Side) -> Value:
    """The reliability, if the generators were independent events."""

    def coproduct(tails: Rows, one: Value) -> list[Value]:
        _check_size(side, tails)
        return [1 - product([1 - value for value in _probabilities(side, tails, one)], one)]

    def in_floats(table: Table) -> list[Value]:
        logarithm = _log_of_none(side.ideal.matrix, table.tails)
        return [float(np.exp(logarithm) if side.name == "cuts" else 0 - np.expm1(logarithm))]

    if side.table.kind in (Kind.FLOAT, Kind.ARRAY):
        return side.table.pointwise(in_floats)[0]
    return side.table.evaluate(coproduct, lambda found: [_reliability(found[0], side)])[0]


def _check_size(side: Side, tails: Rows) -> None:
    """The exact product has a factor for each generator, and nothing in it cancels."""
    generators = side.ideal.matrix
    if side.table.kind == Kind.SYMPY:
        longest = max((len(tail) for row in tails for tail in row), default=1)
        if any(not tail.is_constant() for row in tails for tail in row):
            terms = 10 * len(generators) * longest
            check("sympy_terms", terms, "room for the expanded product", "Pass numbers.")
        return
    longest = max((tail.q.bit_length() for row in tails for tail in row), default=0)
    check(
        "steps", int(np.count_nonzero(generators)) * longest, "bits of the product", "Pass floats."
    )


def _reliability(value: Value, side: Side) -> Value:
    return value if side.name == "paths" else 1 - value


def _probabilities(side: Side, tails: Rows, one: Value) -> list[Value]:
    check("steps", int(np.count_nonzero(side.ideal.matrix)), "exact products", "Pass floats.")
    factors = ([row[k] for row, k in zip(tails, g) if k] for g in side.ideal.matrix.tolist())
    if side.table.kind == Kind.SYMPY:
        return [product(each, one) for each in factors]
    return [prod(each, start=one) for each in factors]


def _log_of_none(generators: Array, tails: Rows) -> float:
    """The logarithm of the product of 1 - pr(generator), with no digits lost near 0 or 1."""
    logs = np.zeros(len(generators))
    with np.errstate(divide="ignore"):
        for row, column in zip(tails, generators.T):
            each = [np.log1p(as_float(t - 1)) if 2 * t > 1 else np.log(as_float(t)) for t in row]
            logs += np.take(each, column)
        return float(np.where(logs > -1, np.log(-np.expm1(logs)), np.log1p(-np.exp(logs))).sum())
