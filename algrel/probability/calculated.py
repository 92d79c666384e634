"""A calculation's two outcomes in each kind of value, with long work foreseen."""

from collections.abc import Sequence
from math import lcm, prod
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from algrel.diagram.arithmetic import Arithmetic, Calculation
from algrel.diagram.core import Array
from algrel.diagram.folds.fold import USE_A_FORMULA, check_work, words_of
from algrel.probability.polynomials import each_times
from algrel.probability.values import Value
from algrel.tuning import Folds

_OVERHEAD = 60  # what an operation on Python objects costs, in operations on machine words
_GCD = 6  # what it costs that a fraction is kept in lowest terms


def _product_cost(a: int, b: int) -> int:
    """Of two numbers or polynomials of so many words. Long products are far below quadratic."""
    return _OVERHEAD + (a + b) * min(a, b, 40) // 2


def in_fractions(calculation: Calculation, masses: Sequence[Sequence[fmpq]]) -> tuple[fmpq, fmpq]:
    common = [lcm(*(int(mass.q) for mass in row)) for row in masses]
    bits = 1 + sum(x.bit_length() for x in common) // len(common)
    work = calculation.work(lambda i, j: _product_cost(words_of(i * bits), words_of(j * bits)))
    check_work(work * (1 if calculation.homogeneous else _GCD), "exact fractions", "Pass floats.")
    if not calculation.homogeneous:
        outside, inside = calculation.outcomes(Arithmetic(masses.__getitem__, fmpq(1)))
        return fmpq(outside), fmpq(inside)
    scaled = [[(mass * scale).p for mass in row] for row, scale in zip(masses, common)]
    outside, inside = calculation.outcomes(Arithmetic(scaled.__getitem__, fmpz(1)))
    found = fmpq(inside, outside + inside)
    return 1 - found, found


def in_arrays(
    calculation: Calculation, masses: Sequence[Sequence[Array]], points: int
) -> tuple[Array, Array]:
    found = np.empty((2, points))
    batch = max(1, Folds.CELLS // max(calculation.size // Folds.PRODUCTS_PER_CELL, 1))
    for start in range(0, points, batch):
        part = slice(start, start + batch)
        rows = [[mass[part] for mass in row] for row in masses]
        found[:, part] = calculation.outcomes(
            Arithmetic(rows.__getitem__, np.ones_like(rows[0][0]), float)
        )
    return found[0], found[1]


def most_terms(masses: Sequence[Sequence[Value]]) -> int:
    """A bound on the terms of any polynomial that has one mass of each variable in each product."""
    degrees = np.array([row[-1].degrees() for row in masses], np.int64).clip(0)
    return prod((degrees.sum(axis=0) + 1).tolist())


def in_polynomials(
    calculation: Calculation, masses: Sequence[Sequence[Value]], one: Any
) -> tuple[Any, Any]:
    each = -(-most_terms(masses) // len(masses))  # the terms that a variable adds
    bits = 1 + max(int(c.q).bit_length() for row in masses for c in [*row[-1].coeffs(), fmpq(1)])

    def words(variables: int) -> int:
        return (1 + variables * each) * words_of(variables * bits // 2)

    work = calculation.work(
        lambda i, j: 4 * _product_cost(words(i), words(j)) if j else words(i) * 4
    )
    check_work(
        work if calculation.homogeneous else work // 8, "the expanded polynomial", USE_A_FORMULA
    )
    # Vertex subsets multiply long powers of the chances of failing, which are monomials in 1 - p.
    ring = one.context()
    flipped = [1 - x for x in ring.gens()]
    mirrors = [[mass.compose(*flipped) for mass in row] for row in masses]
    if (
        not calculation.homogeneous
        and sum(len(x[0]) - len(y[0]) for x, y in zip(mirrors, masses)) < 0
    ):
        found = calculation.outcomes(Arithmetic(mirrors.__getitem__, one, object, each_times))
        inside = (one * found[1]).compose(*flipped)
    else:
        inside = calculation.outcomes(Arithmetic(masses.__getitem__, one, object, each_times))[1]
    return one - inside, one * inside
