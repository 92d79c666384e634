"""A calculation as a program: it runs on values that record their operations."""

from collections.abc import Callable

from flint import fmpq

from algrel.diagram.arithmetic import Arithmetic, Calculation
from algrel.formulas.program import ONE, Program
from algrel.limits import check

_STEPS_PER_PRODUCT = 8  # of the step budget, for each product that is recorded


class _Recorded:
    __slots__ = ("node", "program")

    def __init__(self, program: Program, node: int) -> None:
        self.program, self.node = program, node

    def _node_of(self, other: "_Recorded | int") -> int:
        return self.program.number(fmpq(other)) if isinstance(other, int) else other.node

    def __add__(self, other: "_Recorded | int") -> "_Recorded":
        a, b, nodes = self.node, self._node_of(other), self.program.nodes
        whole = nodes[a] == ("difference", ONE, b) or nodes[b] == ("difference", ONE, a)
        return _Recorded(self.program, ONE if whole else self.program.add(a, b))

    def __mul__(self, other: "_Recorded | int") -> "_Recorded":
        return _Recorded(self.program, self.program.multiply(self.node, self._node_of(other)))

    __radd__, __rmul__ = __add__, __mul__


def along(calculation: Calculation, program: Program, up: Callable[[int], int]) -> int:
    """The node of the calculation's ideal. `up` gives that of a binary variable's state 1."""
    advice = "For values, `reliability` needs far less room."
    check("steps", _STEPS_PER_PRODUCT * calculation.size, "steps to write the formula", advice)

    def masses(variable: int) -> list[_Recorded]:
        node = up(variable)
        return [_Recorded(program, program.complement(node)), _Recorded(program, node)]

    one = _Recorded(program, ONE)
    return int((one * calculation.outcomes(Arithmetic(masses, one))[1]).node)
