"""Monomials as Python ints.

Each variable has a field of bits, one for each exponent that occurs, and a monomial sets the bits
of the exponents up to its own. Then lcm is `|`, a divides b when `a & ~b == 0`, and resolutions
are those of a squarefree ideal. The bits are independent events: the bit of the exponent k has
probability P(>= k) / P(>= the exponent before it).
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from typing import Any

import numpy as np

from algrel.algebra.vectors import as_tuples
from algrel.diagram.bits import bits
from algrel.diagram.core import Array, Vector
from algrel.diagram.generators import best_automaton, ranked

# Up to this many generators, fields follow the variables, as they would on a blackboard.
_FEW = 24
_MANY = 30_000  # past this, choosing an order costs more than it saves


class Polarization:
    def __init__(self, generators: Array) -> None:
        self.n = generators.shape[1]
        self.ranks, thresholds = ranked(generators)
        # Ties among pivots go by the fields' order. One that suits the diagram keeps related
        # generators together, which gives a smaller tree with more sharing.
        worth_it = _FEW < len(generators) <= _MANY
        order = best_automaton(self.ranks).order if worth_it else range(self.n)
        # For each bit: its variable, its exponent, and the exponent before it.
        self.steps = [(v, b, a) for v in order for a, b in zip(thresholds[v], thresholds[v][1:])]
        variables, exponents = ([step[i] for step in self.steps] for i in (0, 1))
        packed = np.packbits(generators[:, variables] >= exponents, axis=1, bitorder="little")
        self.masks = [int.from_bytes(row.tobytes(), "little") for row in packed]
        self._continuing = sum(1 << bit for bit, step in enumerate(self.steps) if step[2])
        self._tall = any(k > before + 1 for _, k, before in self.steps)

    def of_power(self, variable: int, exponent: int) -> int:
        return sum(
            1 << i for i, (v, k, _) in enumerate(self.steps) if v == variable and k <= exponent
        )

    def degree(self, mask: int) -> int:
        if not self._tall:
            return mask.bit_count()
        return sum(self.steps[bit][1] for bit in bits(self.top_bits(mask)))

    def top_bits(self, mask: int) -> int:
        """The highest set bit of each field."""
        return mask & ~((mask & self._continuing) >> 1)

    def vectors(self, masks: Sequence[int]) -> tuple[Vector, ...]:
        size = len(self.steps) // 8 + 1
        packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), np.uint8)
        present = np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little")
        tallest = max((exponent for _, exponent, _ in self.steps), default=0)
        matrix = np.zeros((len(masks), self.n), np.min_scalar_type(tallest))
        for column, (variable, exponent, _) in zip(present.T, self.steps):
            matrix[column != 0, variable] = exponent
        return as_tuples(matrix)


def weigher(weights: Sequence[Any], one: Any, times: Any = None) -> Callable[[int], Any]:
    """The function that gives a monomial the product of its bits' weights."""

    @cache
    def part(octet: int, shift: int) -> Any:
        return prod((weights[shift + bit] for bit in bits(octet)), start=one)

    def weigh(mask: int) -> Any:
        value = one
        while mask:
            shift = ((mask & -mask).bit_length() - 1) & ~7
            octet = mask >> shift & 255
            value = times(value, part(octet, shift)) if times else value * part(octet, shift)
            mask ^= octet << shift
        return value

    return weigh
