"""Sets of small numbers, held as the bits of a Python int."""

from collections.abc import Iterator


def bits(mask: int) -> Iterator[int]:
    """The positions of the set bits."""
    while mask:
        bit = mask & -mask
        yield bit.bit_length() - 1
        mask ^= bit
