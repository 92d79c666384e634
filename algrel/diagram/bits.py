"""Sets of small numbers, held as the bits of a Python int."""

from collections.abc import Iterator, Sequence

import numpy as np

from algrel.diagram.core import Array


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits."""
    while mask:
        bit = mask & -mask
        yield bit.bit_length() - 1
        mask ^= bit


def halves(mask: int) -> tuple[int, int]:
    """Two or more bits, split into the lower and the higher ones.

    The split is at the roundest position between the outer bits, so similar sets have equal halves.
    """
    lowest, highest = (mask & -mask).bit_length() - 1, mask.bit_length() - 1
    unit = (lowest ^ highest).bit_length() - 1
    place = highest >> unit << unit
    high = mask >> place << place
    return mask ^ high, high


def as_masks(rows: Array) -> list[int]:
    """Each row of zeros and ones as an int, with the first column in the lowest bit."""
    packed = np.packbits(rows, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def as_rows(masks: Sequence[int], n: int) -> Array:
    """The reverse of `as_masks`, for ints of at most n bits."""
    size = n // 8 + 1
    packed = np.frombuffer(b"".join([mask.to_bytes(size, "little") for mask in masks]), np.uint8)
    return np.unpackbits(packed.reshape(len(masks), size), axis=1, count=n, bitorder="little")
