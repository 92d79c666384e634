"""Passes over a program: its value, its derivative, and its form for floats."""

import operator
from collections import Counter
from collections.abc import Callable
from functools import cache
from typing import Any

import sympy
from flint import fmpq
from sympy.codegen.cfunctions import expm1

from algrel.formulas.expressions import recorded
from algrel.formulas.program import ONE, ZERO, Node, Program, operands
from algrel.probability.values import Value, as_sympy

_OPERATORS = {"sum": operator.add, "difference": operator.sub, "product": operator.mul}


def evaluated(program: Program, root: int, given: Callable[[Node], Value | None]) -> Value:
    """`given` has the values of numbers and leaves. For other nodes it may answer None."""
    needed = program.needed(root)
    uses = Counter(x for i in needed for x in operands(program.nodes[i]))
    values: dict[int, Value] = {}
    for i in needed:
        node = program.nodes[i]
        if (value := given(node)) is not None:
            values[i] = value
        elif node[0] == "power":
            values[i] = values[node[1]] ** node[2]
        else:
            values[i] = _OPERATORS[node[0]](values[node[1]], values[node[2]])
        for operand in operands(node):
            uses[operand] -= 1
            if not uses[operand]:  # it may be a long array
                del values[operand]
    return values[root]


def derivative(program: Program, root: int, symbol: Any) -> tuple[Program, int]:
    new = Program()
    value: dict[int, int] = {}
    slope: dict[int, int] = {}
    for i in program.needed(root):
        node = program.nodes[i]
        values, slopes = ([of[x] for x in operands(node)] for of in (value, slope))
        value[i] = new.repeat(node, values)
        if i in program.given:
            new.given.add(value[i])
        if node[0] == "leaf" and node[1].has(symbol):
            slope[i] = recorded(_slope(node[1], symbol), new)
        elif not any(slopes):
            slope[i] = ZERO
        elif node[0] == "product":
            slope[i] = new.add(*map(new.multiply, slopes, reversed(values)))
        elif node[0] == "power":
            outer = new.multiply(new.number(fmpq(node[2])), new.power(values[0], node[2] - 1))
            slope[i] = new.multiply(outer, slopes[0])
        else:
            slope[i] = new.repeat(node, slopes)
    return new, slope[root]


def _slope(part: Any, symbol: Any) -> Any:
    """sympy takes a plain symbol to be complex, and then has no derivative of an absolute value."""
    if not part.has(sympy.Abs, sympy.sign):
        return part.diff(symbol)
    real = {x: sympy.Dummy(real=True) for x in part.free_symbols if not x.is_real}
    slope = part.xreplace(real).diff(real.get(symbol, symbol))
    return slope.xreplace({dummy: x for x, dummy in real.items()})


def for_floats(program: Program, root: int) -> tuple[Program, int]:
    """The same function, written so that a tiny result keeps its digits.

    People write 1 - (1 - a)(1 - b), which is 0 in floats when a and b are 1e-20. This writes
    a + (1 - a) b, in which the rounding of 1 - a is small beside a. Powers become products.
    """
    new = Program(powers=False)

    def either(a: int, b: int) -> int:
        return new.add(a, new.multiply(new.complement(a), b))

    def any_of(a: int, count: int) -> int:
        if count == 1:
            return a
        half = any_of(a, count // 2)
        return either(either(half, half), a if count % 2 else ZERO)

    @cache
    def value(i: int) -> int:
        node = program.nodes[i]
        if node[0] == "difference" and node[1] == ONE:
            return complement(node[2])
        return new.repeat(node, [value(x) for x in operands(node)])

    @cache
    def complement(i: int) -> int:
        kind, *parts = program.nodes[i]
        if kind == "difference" and parts[0] == ONE:
            return value(parts[1])
        if kind == "product" and i in program.given:
            return _complement_of_given(program, i, new)
        if kind == "product":
            return either(complement(parts[1]), complement(parts[0]))
        if kind == "power" and parts[1] > 0:
            return any_of(complement(parts[0]), parts[1])
        if kind == "leaf" and parts[0].func is sympy.exp:
            return new.subtract(ZERO, new.leaf(expm1(parts[0].exp)))
        return new.complement(value(i))

    needed = program.needed(root)
    complemented: set[int] = set()
    for i in reversed(needed):
        node = program.nodes[i]
        if node[:2] == ("difference", ONE) or (i in complemented and node[0] != "sum"):
            complemented.update(operands(node))
    for i in needed:  # operands first, so that the calls never nest deeply
        value(i)
        if i in complemented:
            complement(i)
    return new, value(root)


def _complement_of_given(program: Program, node: int, new: Program) -> int:
    """Over one denominator, so that 1 - m/(l + m) is l/(l + m)."""
    plain = evaluated(program, node, lambda x: None if operands(x) else as_sympy(x[1]))
    return recorded(sympy.together(1 - plain), new)
