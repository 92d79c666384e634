"""Vectors packed into 64-bit words, in which they are quick to build and to sort.

Every variable has a field of the same width, and the first variable has the highest bits of the
first word. So adding two keys multiplies their monomials, if those share no variable, and keys
compare as their vectors do in lexicographic order. In fields of 2 bits, (3, 0, 1) begins 11 00 01.
"""

import numpy as np

from algrel.diagram.core import Array


class Packing:
    """For vectors of length n with entries up to `tallest`. A key is a row of words."""

    def __init__(self, n: int, tallest: int) -> None:
        self._n = n
        self._width = next(width for width in (1, 2, 4, 8, 16, 32) if tallest < 1 << width)
        self.words = max(-(-n * self._width // 64), 1)

    def zero(self) -> Array:
        """One key: that of the monomial 1."""
        return np.zeros((1, self.words), np.uint64)

    def power(self, variable: int, exponent: int) -> Array:
        word, before = divmod(variable * self._width, 64)
        key = self.zero()
        key[0, word] = exponent << (64 - before - self._width)
        return key

    def descending(self, keys: Array) -> Array:
        """The vectors, as the rows of a matrix in descending lexicographic order."""
        if self.words == 1:
            keys = np.sort(keys, axis=0)[::-1]
        else:
            keys = keys.take(np.lexsort(keys.T[::-1])[::-1], axis=0)
        return np.ascontiguousarray(self._fields(keys.astype(">u8"))[:, : self._n])

    def _fields(self, keys: Array) -> Array:
        width = self._width
        if width >= 8:
            return keys.view(f">u{width // 8}").astype(f"u{width // 8}")
        octets = keys.view(np.uint8)[:, : -(-self._n * width // 8)]
        if width == 1:
            return np.unpackbits(octets, axis=1)
        shifts = np.arange(8 - width, -1, -width, dtype=np.uint8)
        table = (np.arange(256, dtype=np.uint8)[:, None] >> shifts) & (2**width - 1)
        fields: Array = table.take(octets, axis=0)
        return fields.reshape(len(keys), octets.shape[1] * len(shifts))
