"""A straight-line program: arithmetic that is recorded instead of done.

A value is the number of the node that computes it. Equal operations are one node, and operands come
before their results. With the leaves a and b as nodes 2 and 3, the formula 1 - a*b is

    4: ("product", 2, 3)
    5: ("difference", ONE, 4)
"""

from typing import Any, TypeAlias

from flint import fmpq

# ("number", value), ("leaf", sympy expression), ("power", base, integer), or "sum", "difference"
# or "product" with two operands.
Node: TypeAlias = tuple[Any, ...]

ZERO, ONE = 0, 1


def operands(node: Node) -> tuple[int, ...]:
    if node[0] in ("number", "leaf"):
        return ()
    return node[1:2] if node[0] == "power" else node[1:]


class Program:
    """Each method returns a node, and makes none where a rule such as 1*x = x answers."""

    def __init__(self, powers: bool = True) -> None:
        self.powers = powers  # whether equal factors gather into a power
        self.nodes: list[Node] = [("number", fmpq(0)), ("number", fmpq(1))]
        # The nodes of the user's own expressions. Their factors need not be probabilities.
        self.given: set[int] = set()
        self._known = {node: i for i, node in enumerate(self.nodes)}

    def _stored(self, *node: Any) -> int:
        found = self._known.setdefault(node, len(self.nodes))
        if found == len(self.nodes):
            self.nodes.append(node)
        return found

    def number(self, value: fmpq) -> int:
        return self._stored("number", value)

    def leaf(self, expression: Any) -> int:
        """A symbol, or a part such as exp(-r*t) that is no arithmetic."""
        return self._stored("leaf", expression)

    def _negated(self, node: Node) -> int | None:
        """x, if the node is written -x."""
        if node[0] == "number" and node[1] < 0:
            return self.number(-node[1])
        return node[2] if node[:2] == ("difference", ZERO) else None

    def add(self, a: int, b: int) -> int:
        x, y = self.nodes[a], self.nodes[b]
        if ZERO in (a, b):
            return a or b
        if x[0] == y[0] == "number":
            return self.number(x[1] + y[1])
        if (size := self._negated(y)) is not None:
            return self.subtract(a, size)
        if (size := self._negated(x)) is not None:
            return self.subtract(b, size)
        return self._stored("sum", a, b)

    def subtract(self, a: int, b: int) -> int:
        x, y = self.nodes[a], self.nodes[b]
        if b in (ZERO, a):
            return a if b == ZERO else ZERO
        if y[0] == "difference" and y[1] == a:
            return int(y[2])
        if x[0] == y[0] == "number":
            return self.number(x[1] - y[1])
        if (size := self._negated(y)) is not None:
            return self.add(a, size)
        return self._stored("difference", a, b)

    def complement(self, a: int) -> int:
        return self.subtract(ONE, a)

    def multiply(self, a: int, b: int) -> int:
        a, b = min(a, b), max(a, b)
        x, y = self.nodes[a], self.nodes[b]
        if a in (ZERO, ONE):
            return b if a == ONE else ZERO
        if x[0] == y[0] == "number":
            return self.number(x[1] * y[1])
        for signed, other in ((x, b), (y, a)):
            if (size := self._negated(signed)) is not None:
                return self.subtract(ZERO, self.multiply(size, other))
        (base, i), (same, j) = self.as_power(a), self.as_power(b)
        if self.powers and base == same:
            return self.power(base, i + j)
        return self._stored("product", a, b)

    def as_power(self, a: int) -> tuple[int, int]:
        node = self.nodes[a]
        return (node[1], node[2]) if node[0] == "power" else (a, 1)

    def power(self, a: int, exponent: int) -> int:
        if exponent in (0, 1):
            return a if exponent else ONE
        if self.nodes[a][0] == "number":
            return self.number(self.nodes[a][1] ** exponent)
        if self.powers or exponent < 0:
            base, inner = self.as_power(a)
            return base if inner * exponent == 1 else self._stored("power", base, inner * exponent)
        half = self.power(a, exponent // 2)
        return self.multiply(self.multiply(half, half), a if exponent % 2 else ONE)

    def repeat(self, node: Node, given: list[int]) -> int:
        """The operation of another program's node, on these operands."""
        if node[0] == "power":
            return self.power(given[0], node[2])
        if not given:
            return self._stored(*node)
        return {"sum": self.add, "difference": self.subtract, "product": self.multiply}[node[0]](
            *given
        )

    def needed(self, root: int, given: frozenset[int] = frozenset()) -> list[int]:
        """The nodes that `root` needs beyond those given, operands first."""
        found, waiting = {root}, [root]
        while waiting:
            for operand in operands(self.nodes[waiting.pop()]):
                if operand not in found and operand not in given:
                    found.add(operand)
                    waiting.append(operand)
        return sorted(found)
