"""From sympy into a program, and from a program to the steps in which it is written down."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, reduce
from itertools import count
from typing import Any

import sympy
from flint import fmpq

from algrel.formulas.program import ZERO, Program, operands
from algrel.probability.values import as_sympy

_ALWAYS_WHOLE = 40  # operations: a formula as short as this is one expression
_SOMETIMES_WHOLE = 250  # and so is one as short as this, if it repeats little
_STEP = 10  # the most operations in one step of any other


def recorded(expression: Any, program: Program) -> int:
    """The node of a sympy expression that has no floats."""
    node = _recorded(expression, program)
    program.given.add(node)
    return node


def _recorded(expression: Any, program: Program) -> int:
    if expression.is_Rational:
        return program.number(fmpq(int(expression.p), int(expression.q)))
    if expression.is_Add or _has_minus(expression):
        terms = sympy.Add.make_args(expression)
        plus = (recorded(x, program) for x in terms if not _has_minus(x))
        less = (recorded(-x, program) for x in terms if _has_minus(x))
        return program.subtract(*(reduce(program.add, part, ZERO) for part in (plus, less)))
    if expression.is_Mul:
        return reduce(program.multiply, (recorded(x, program) for x in expression.args))
    if expression.is_Pow and expression.exp.is_Integer:
        return program.power(recorded(expression.base, program), int(expression.exp))
    return program.leaf(expression)


def _has_minus(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


class Layout:
    """Which nodes are steps with names of their own: those that are shared, or long."""

    def __init__(self, program: Program, root: int, symbols: Sequence[Any]) -> None:
        self.program, self.root, self.symbols = program, root, symbols
        self._needed = program.needed(root)

    @cached_property
    def whole_size(self) -> int:
        """The operations of the formula written as one expression; past 2^62, that."""
        size: dict[int, int] = {}
        for i in self._needed:
            inner = operands(self.program.nodes[i])
            size[i] = min(1 + sum(size[x] for x in inner), 2**62) if inner else 0
        return size[self.root]

    @cached_property
    def depth(self) -> int:
        """How deeply sums and products alternate in that expression."""
        nodes = self.program.nodes
        depth: dict[int, int] = {}
        for i in self._needed:
            inner = operands(nodes[i])
            depth[i] = max((depth[x] + (nodes[x][0] != nodes[i][0]) for x in inner), default=0)
        return depth[self.root]

    @cached_property
    def named(self) -> dict[int, int]:
        """The steps' nodes, each with its number."""
        nodes = self.program.nodes
        inner = [i for i in self._needed if operands(nodes[i])]
        if self.whole_size <= max(_ALWAYS_WHOLE, min(_SOMETIMES_WHOLE, 1.3 * len(inner))):
            return {}
        uses = Counter(x for i in inner for x in operands(nodes[i]))
        named = {i for i in inner if uses[i] > 1}
        size: Counter[int] = Counter()
        for i in inner:
            inline = sorted((x for x in operands(nodes[i]) if x not in named), key=size.__getitem__)
            while 1 + sum(size[x] for x in inline) > _STEP:
                named.add(inline.pop())
            size[i] = 1 + sum(size[x] for x in inline)
        return {i: number for number, i in enumerate(sorted(named), 1)}

    @cached_property
    def step_symbols(self) -> dict[int, Any]:
        """t1, t2, ..., unless a symbol could be mistaken for one of those."""
        taken = {str(symbol).rstrip("0123456789").rstrip("_") for symbol in self.symbols}
        stems = (letter * length for length in count(1) for letter in "tuvw")
        stem = next(stem for stem in stems if stem not in taken)
        return {i: sympy.Symbol(f"{stem}{number}") for i, number in self.named.items()}

    @cached_property
    def _rank(self) -> dict[int, tuple[int, int]]:
        """Factors are written numbers first, then by their size and their first symbol."""
        position = {symbol: i for i, symbol in enumerate(self.symbols)}
        rank: dict[int, tuple[int, int]] = {}
        for i in self._needed:
            node = self.program.nodes[i]
            if node[0] == "number":
                rank[i] = (0, len(position))
            elif node[0] == "leaf":
                rank[i] = (1, min(map(position.__getitem__, node[1].free_symbols), default=0))
            else:
                sizes, firsts = zip(*(rank[x] for x in operands(node)))
                rank[i] = (min(sum(sizes), 2), min(firsts))
        return rank

    def _joined(self, i: int) -> list[int]:
        """The operands of a sum or a product, with those of unnamed ones like it."""
        nodes, found, waiting = self.program.nodes, [], list(self.program.nodes[i][:0:-1])
        while waiting:
            x = waiting.pop()
            if nodes[x][0] == nodes[i][0] and x not in self.named:
                waiting += nodes[x][:0:-1]
            else:
                found.append(x)
        return found

    def _factors(self, i: int) -> list[tuple[int, int]]:
        """The bases and exponents of a product or a power, in the order of writing."""
        if self.program.nodes[i][0] == "power":
            return [self.program.as_power(i)]
        found = [(x, 1) if x in self.named else self.program.as_power(x) for x in self._joined(i)]
        if self.program.powers:
            gathered: Counter[int] = Counter()
            for base, exponent in found:
                gathered[base] += exponent
            found = list(gathered.items())
        return sorted(found, key=lambda factor: self._rank[factor[0]])

    @cached_property
    def operations(self) -> int:
        """As they are written. A power counts the products of repeated squaring."""

        def inside(i: int) -> int:
            node = self.program.nodes[i]
            parts, own = operands(node), 1
            if not parts:
                return 0
            if node[0] in ("product", "power"):
                parts, exponents = zip(*self._factors(i))
                squarings = (max(e.bit_length() + e.bit_count() - 2, 0) for e in exponents)
                own = len(parts) - 1 + sum(squarings)
            return own + sum(inside(x) for x in parts if x not in self.named)

        return sum(map(inside, [*self.named, self.root]))

    def expression(
        self, i: int, names: Mapping[int, Any], leaf: Callable[[Any], Any], evaluate: bool
    ) -> Any:
        """A node in sympy, with `names` for steps. Unless `evaluate`, nothing is reordered."""

        def part(x: int) -> Any:
            return names[x] if x in self.named else self.expression(x, names, leaf, evaluate)

        kind, *given = self.program.nodes[i]
        if kind in ("number", "leaf"):
            return leaf(as_sympy(given[0]))
        if kind in ("sum", "difference"):
            first, *rest = map(part, self._joined(i) if kind == "sum" else given)
            if kind == "difference":
                rest = [_minus(rest[0], evaluate)]
            # Only the first term may lose its brackets: y + 1 - x is not y + (1 - x) in floats.
            leading = () if given[0] == ZERO else sympy.Add.make_args(first)
            return sympy.Add(*leading, *rest, evaluate=evaluate)
        factors = [
            part(x) if e == 1 else sympy.Pow(part(x), e, evaluate=evaluate)
            for x, e in self._factors(i)
        ]
        return sympy.Mul(*factors, evaluate=evaluate)


def _minus(term: Any, evaluate: bool) -> Any:
    first, *rest = sympy.Mul.make_args(term)
    return sympy.Mul(*([-first] if first.is_Number else [-1, first]), *rest, evaluate=evaluate)
