"""The probability of an ideal, from its algebra, and that of each level."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from algrel.algebra.numerator import substituted
from algrel.algebra.raw import RawIdeal
from algrel.attempts import attempt
from algrel.diagram.core import Diagram
from algrel.errors import InputError
from algrel.probability.tables import Rows, Table
from algrel.probability.values import Kind, Value
from algrel.text import show, suggestion

ENCLOSE = "With numbers, `ar.enclose` or `algrel reliability --digits 6` gives proved bounds."
OTHER_SIDE = {"paths": "cuts", "cuts": "paths"}
METHODS = ("auto", "diagram", "mayer-vietoris", "numerator")

# A difference of floats this much smaller than its terms has lost too many digits.
CANCELLATION = 1e-3


def choice(value: object, options: Sequence[str], what: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"there is no {what} {show(value)}{suggestion(value, options)}")
    return value


def side_of(quantity: object) -> str:
    """The side whose ideal has this quantity as its probability."""
    chosen = choice(quantity, ("reliability", "unreliability"), "quantity")
    return "paths" if chosen == "reliability" else "cuts"


class Side(NamedTuple):
    """An ideal, the table that goes with it, and which of the system's two ideals it is."""

    ideal: RawIdeal
    table: Table
    name: str  # "paths": its probability is the reliability; "cuts": the unreliability


def fewer_generators(own: RawIdeal, dual: RawIdeal) -> RawIdeal:
    """The paper's rule. A dual that cannot even be counted is no choice."""
    size, other = own.count, attempt(lambda: dual.count)
    return dual if other is not None and other < size else own


def of_side(side: Side, method: str, inside: bool) -> Value:
    """The probability of the side's ideal, or of its complement, exported.

    The method is "numerator" or "mayer-vietoris".
    """
    ideal, table, _ = side

    def formula(tails: Rows, one: Value) -> list[Value]:
        if method == "numerator":
            return substituted(ideal.numerator, tails, one)
        sums = ideal.tree.sums(tails, one, None)
        return [sum(sums[::2], one * 0) - sum(sums[1::2], one * 0)]

    return table.evaluate(formula, lambda values: values if inside else [1 - values[0]])[0]


def level_masses(diagrams: Sequence[Diagram], table: Table) -> list[Value]:
    """The probability of each level 0..M, exported, from the diagrams of levels 1..M."""
    above = [table.one, *(table.probability(diagram) for diagram in diagrams), table.one * 0]
    if table.kind not in (Kind.FLOAT, Kind.ARRAY):
        return [table.export(a - b) for a, b in pairwise(above)]
    above[0], above[-1] = 1.0, 0.0
    below = [0.0, *(table.probability(diagram, inside=False) for diagram in diagrams), 1.0]
    masses, doubtful = [], np.False_
    for (a, b), (c, d) in zip(pairwise(above), pairwise(below)):
        masses.append(np.where(a < d, a - b, d - c))
        doubtful = doubtful | (masses[-1] < np.minimum(b, c) * CANCELLATION)
    return table.repaired(masses, doubtful, lambda exact: level_masses(diagrams, exact))
