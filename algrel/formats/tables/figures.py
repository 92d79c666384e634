"""Printed numbers as evidence. They are rounded, so floats do; no result comes from here."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from algrel.formats.tables.cells import number_in

_PLAIN = re.compile(r"[-+]?(?=[.,]?[0-9])[0-9]*(?:[.,]([0-9]*))?(?:[eE]([-+]?[0-9]{1,2}))?\s*%?")
_HUGE = Fraction(10**300)
_MOST_ROUNDING = 0.05  # of a sum. A figure of one digit is more often exact than rounded


def rough(cell: str) -> float | None:
    if cell[:1] not in "0123456789.,+-":
        return None
    if _PLAIN.fullmatch(cell):
        return float(cell.replace(",", ".").rstrip("%")) / (100 if cell.endswith("%") else 1)
    number = number_in(cell)
    return None if number is None else float(max(min(number, _HUGE), -_HUGE))


def is_figure(cell: str) -> bool:
    return rough(cell) is not None


def rounding(cell: str) -> float:
    """Half a unit of its last digit."""
    if not (found := _PLAIN.fullmatch(cell)):
        return 0
    return 0.5 * 10.0 ** (int(found[2] or 0) - len(found[1] or "") - 2 * cell.endswith("%"))


def agrees(cell: str, value: float, terms: Sequence[str] = ()) -> bool:
    """Whether the cell is the value, but for its own rounding and that of the value's terms."""
    slack = rounding(cell) + sum(rounding(term) for term in terms if not term.isdecimal())
    gap = abs(printed - value) if (printed := rough(cell)) is not None else math.inf
    return gap <= min(slack, _MOST_ROUNDING * abs(value)) + 1e-12 * abs(value)


def is_whole(total: Fraction, cells: Sequence[str], scale: int = 1) -> bool:
    """Whether shares that were printed as these cells add up to 1, but for their rounding."""
    slack = sum(rounding(x) / (1 if x.endswith("%") else scale) for x in cells)
    return abs(total - 1) <= min(slack, 0.002)


def rises_evenly(numbers: Sequence[float]) -> bool:
    steps = [b - a for a, b in pairwise(numbers)]
    return bool(steps) and 0 < min(steps) >= 0.9 * max(steps)
