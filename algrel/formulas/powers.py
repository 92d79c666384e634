"""One far term of a sequence u T^k v, by repeated squaring, in exact numbers or in balls."""

from collections.abc import Callable
from typing import Any

from flint import arb, arb_mat, fmpq_mat

from algrel.diagram.machines.loop import ADVICE, Loop
from algrel.limits import check, progress
from algrel.probability.precision import NEGLIGIBLE, is_sharp, precision, sharpened
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value

_GUARD_BITS = 40


def far_term(loop: Loop, table: Table, verdict: int, periods: int) -> Value:
    """The probability of the verdict after so many periods, in the table's kind of value."""
    if table.kind in (Kind.FRACTION, Kind.FMPQ):
        denominators = (max(m.q for m in table.branch_masses(layer)) for layer in loop.period)
        bits = periods * sum((d - 1).bit_length() for d in denominators)
        check(
            "steps",
            bits * loop.size**2 // 16,
            "steps for the exact fraction",
            "Pass floats or balls.",
        )
        return table.export(_term(loop, table, verdict, periods, fmpq_mat))

    def in_balls(point: Table) -> list[Value]:
        # No entry is negative, so each product adds a rounding and cancels nothing.
        def term() -> list[arb]:
            return [arb(_term(loop, table_of(point.rows, Kind.BALL), verdict, periods, arb_mat))]

        guard = periods.bit_length() + _GUARD_BITS
        if table.kind == Kind.BALL:
            with precision():  # the user's own, to which the result is rounded
                with precision(53, guard):
                    (ball,) = term()
                return [+ball]
        (ball,) = sharpened(term, guard, lambda x: is_sharp(x, 53) or abs(x) < NEGLIGIBLE)
        return [min(float(ball), 1.0)]

    return table.pointwise(in_balls)[0]


def _term(loop: Loop, table: Table, verdict: int, periods: int, make: Callable[..., Any]) -> Value:
    masses, one = table.branch_masses, table.one
    size = loop.size
    check("steps", size**3 * periods.bit_length() // 40, "steps to raise the matrix", ADVICE)
    rows = loop.transfer(masses, one)
    spread, *dense = (
        [row.get(j, 0) for j in range(size)] for row in [loop.entered(masses, one), *rows]
    )
    vector, matrix = make([spread]), make(dense)
    for bit in range(periods.bit_length()):
        progress("squaring the transfer matrix", bit, periods.bit_length())
        if bit:
            matrix = matrix * matrix
        if periods >> bit & 1:
            vector = vector * matrix
    return (vector * make([[end] for end in loop.endings(masses, one, verdict)]))[0, 0]
