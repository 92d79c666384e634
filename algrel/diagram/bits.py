"""Sets of small numbers, held as the bits of a Python int."""

from collections.abc import Iterator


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
