"""A table holds every component's row in one kind of value, and knows how to compute in it.

Inside a table, values are FLINT numbers or polynomials (or floats and arrays where nothing is
subtracted). `export` turns one into what the user gets back.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

import numpy as np
from flint import arb, fmpq

from algrel.diagram.arithmetic import Arithmetic, Calculation
from algrel.diagram.brackets import LONG, long_float
from algrel.diagram.core import Array, Diagram, Layer
from algrel.diagram.folds import fold
from algrel.errors import InputError, LimitError
from algrel.limits import check, current
from algrel.probability import calculated
from algrel.probability.polynomials import SymbolRing, each_times, expression
from algrel.probability.precision import precision
from algrel.probability.rows import Row, broadcast, common_kind
from algrel.probability.values import Kind, Value, as_float, as_fraction, dyadic, read_value

Rows: TypeAlias = Sequence[Sequence[Value]]
Formula: TypeAlias = Callable[[Rows, Value], list[Value]]
Carrier: TypeAlias = Callable[[Arithmetic], Array]
Finish: TypeAlias = Callable[[list[Value]], list[Value]]


def table_of(rows: Sequence[Row], kind: Kind | None = None) -> "Table":
    kind = common_kind({row.kind for row in rows}) if kind is None else kind
    special = {Kind.FLOAT: Floats, Kind.ARRAY: Arrays, Kind.BALL: Balls, Kind.SYMPY: Symbols}
    return special.get(kind, Table)(rows, kind)


class Table:
    """Exact rationals; the other kinds override what differs."""

    one: Value = fmpq(1)
    price: float = 4  # of a calculation's arithmetic beside a fold's, where floats have 1

    def __init__(self, rows: Sequence[Row], kind: Kind) -> None:
        self.rows, self.kind = rows, kind

    def mirrored(self) -> "Table":
        """The table of top - state."""
        mirrors = {key: row.mirrored() for key, row in self._distinct.items()}
        return type(self)([mirrors[id(row)] for row in self.rows], self.kind)

    @cached_property
    def _distinct(self) -> dict[int, Row]:
        return {id(row): row for row in self.rows}

    def _convert(self, value: Value) -> Value:
        return value

    def _converted(self, part: str, convert: Callable[[Value], Value]) -> Rows:
        done = {key: [*map(convert, getattr(row, part))] for key, row in self._distinct.items()}
        return [done[id(row)] for row in self.rows]

    @cached_property
    def masses(self) -> Rows:
        return self._converted("masses", self._convert)

    @cached_property
    def tails(self) -> Rows:
        return self._converted("tails", self._convert)

    def branch_masses(self, layer: Layer) -> Sequence[Value]:
        masses = self.masses[layer.variable]
        if len(masses) == len(layer.thresholds):
            return masses
        spans = pairwise((*layer.thresholds, len(masses)))
        return [sum(masses[start + 1 : stop], masses[start]) for start, stop in spans]

    def branch_tails(self, layer: Layer) -> Sequence[Value]:
        return [self.tails[layer.variable][k] for k in layer.thresholds]

    def probability(self, diagram: Diagram, inside: bool = True) -> Value:
        """The probability of a state inside the ideal, or outside it. Not yet exported."""
        value = fmpq(*fold.rational(diagram, self.branch_masses))
        return value if inside else 1 - value

    def outcomes(self, calculation: Calculation) -> tuple[Value, Value]:
        """The probabilities outside the ideal and inside it, without a diagram. Not exported."""
        return calculated.in_fractions(calculation, self.masses)

    def carried(self, masses: Carrier) -> Array:
        """The result of a pass that only adds and multiplies. Not exported."""
        return masses(Arithmetic(self.masses.__getitem__, self.one))

    def sort(self, component: int) -> int:
        """A number that is the same for components with equal rows."""
        return self._sorts[component]

    @cached_property
    def _sorts(self) -> list[int]:
        numbers: dict[object, int] = {}
        own = {
            key: numbers.setdefault(row.key, len(numbers)) for key, row in self._distinct.items()
        }
        return [own[id(row)] for row in self.rows]

    def evaluate(self, formula: Formula, finish: Finish = list) -> list[Value]:
        """Export finish(formula(tails, one)), computed exactly and rounded last.

        Each value of the formula must not fall when a tail rises; `finish` may subtract.
        """
        return [self.export(value) for value in finish(formula(self.tails, self.one))]

    def pointwise(self, compute: Callable[["Table"], list[Value]]) -> list[Value]:
        """compute(self); for arrays, the results at every point stacked."""
        return compute(self)

    def repaired(
        self, values: list[Value], doubtful: Value, compute: Callable[["Table"], list[Value]]
    ) -> list[Value]:
        """Export floats, but where a subtraction left them `doubtful`, compute them exactly."""
        if doubtful:
            values = compute(Table(self.rows, Kind.FMPQ))
        return [self.export(value) for value in values]

    def export(self, value: Value) -> Value:
        return as_fraction(fmpq(value)) if self.kind == Kind.FRACTION else fmpq(value)

    def exported(self, values: Array) -> tuple[Value, ...]:
        return tuple(map(self.export, values))

    def ratio(self, top: Value, bottom: Value, what: str) -> Value:
        """The exported quotient: infinity if only the denominator is zero."""
        if bottom == 0:
            if top == 0:
                raise InputError(f"{what} is 0/0 at these probabilities")
            return math.inf
        return self.export(top / bottom)

    def extreme(self, values: Sequence[Value], greatest: bool) -> Value:
        """The greatest or least of some exported values."""
        return max(values) if greatest else min(values)


class Floats(Table):
    """Floats in the diagram, whose weights are all positive; exact everywhere else."""

    price = 1

    @cached_property
    def masses(self) -> Rows:
        return self._converted("masses", as_float)

    def probability(self, diagram: Diagram, inside: bool = True) -> Value:
        if len(diagram.layers) <= 12 and diagram.size <= 200:  # rounding last costs nothing here
            return as_float(Table(self.rows, Kind.FMPQ).probability(diagram, inside))
        values = fold.node_values(diagram, self.branch_masses, (not inside, inside), float)
        return min(values[diagram.root], 1.0)

    def outcomes(self, calculation: Calculation) -> tuple[Value, Value]:
        masses = self._converted("masses", long_float)
        outside, inside = calculation.outcomes(Arithmetic(masses.__getitem__, LONG(1), LONG))
        return min(float(outside), 1.0), min(float(inside), 1.0)

    def carried(self, masses: Carrier) -> Array:
        rows = self._converted("masses", long_float)
        return np.minimum(masses(Arithmetic(rows.__getitem__, LONG(1), LONG)), 1)

    def export(self, value: Value) -> Value:
        return as_float(value) if isinstance(value, fmpq) else float(value)

    def exported(self, values: Array) -> tuple[Value, ...]:
        return tuple(values.astype(float).tolist())


class Arrays(Table):
    """A sweep. Values are flat inside, and take the arrays' common shape on export."""

    one, price = 1.0, 1.5

    @cached_property
    def shape(self) -> tuple[int, ...]:
        arrays = [row.masses[0] for row in self._distinct.values() if row.kind == Kind.ARRAY]
        return tuple(broadcast(arrays)[0].shape)

    def _convert(self, value: Value) -> Value:
        number = as_float(value) if isinstance(value, fmpq) else value
        return np.broadcast_to(number, self.shape).reshape(-1)

    def probability(self, diagram: Diagram, inside: bool = True) -> Value:
        swept = fold.sweep(diagram, self.branch_masses, int(inside), math.prod(self.shape))
        return np.minimum(swept, 1.0)

    def outcomes(self, calculation: Calculation) -> tuple[Value, Value]:
        outside, inside = calculated.in_arrays(calculation, self.masses, math.prod(self.shape))
        return np.minimum(outside, 1.0), np.minimum(inside, 1.0)

    def carried(self, masses: Carrier) -> Array:
        ones = np.ones(math.prod(self.shape))
        return np.minimum(masses(Arithmetic(self.masses.__getitem__, ones, float)), 1)

    def _at(self, point: int) -> Table:
        rows = {}
        for key, row in self._distinct.items():
            if row.kind == Kind.ARRAY:
                masses = [read_value(self._convert(mass)[point])[0] for mass in row.masses]
                # The largest mass takes up the rounding, so small ones keep their digits.
                masses[masses.index(max(masses))] += 1 - sum(masses)
                row = Row(tuple(masses), tuple(accumulate(masses[::-1]))[::-1], Kind.FLOAT)
            rows[key] = row
        return Floats([rows[id(row)] for row in self.rows], Kind.FLOAT)

    def pointwise(self, compute: Callable[[Table], list[Value]]) -> list[Value]:
        if not math.prod(self.shape):
            raise InputError("the array of probabilities is empty")
        results = [compute(self._at(point)) for point in range(math.prod(self.shape))]
        return [self.export(np.array(column, float)) for column in zip(*results)]

    def evaluate(self, formula: Formula, finish: Finish = list) -> list[Value]:
        return self.pointwise(lambda table: table.evaluate(formula, finish))

    def repaired(
        self, values: list[Value], doubtful: Value, compute: Callable[[Table], list[Value]]
    ) -> list[Value]:
        for point in np.flatnonzero(doubtful).tolist():
            for column, value in zip(values, self._at(point).repaired([], True, compute)):
                column[point] = value
        return [self.export(column) for column in values]

    def export(self, value: Value) -> Value:
        return (np.zeros(math.prod(self.shape)) + value).reshape(self.shape)

    def extreme(self, values: Sequence[Value], greatest: bool) -> Value:
        return (np.maximum if greatest else np.minimum).reduce(values)


class Balls(Table):
    """arb balls, at the precision in force. Every result encloses the true value."""

    one, price = arb(1), 2

    @precision()
    def _convert(self, value: Value) -> Value:
        return arb(value)

    @precision()
    def probability(self, diagram: Diagram, inside: bool = True) -> Value:
        ends = (arb(1 - inside), arb(int(inside)))
        return fold.node_values(diagram, self.branch_masses, ends, object)[diagram.root]

    @precision()
    def outcomes(self, calculation: Calculation) -> tuple[Value, Value]:
        return calculation.outcomes(Arithmetic(self.masses.__getitem__, self.one))

    @precision()
    def carried(self, masses: Carrier) -> Array:
        return super().carried(masses)

    @precision()
    def evaluate(self, formula: Formula, finish: Finish = list) -> list[Value]:
        # The formula is monotone, so its values at the two ends of the balls enclose it.
        ends = []
        for end in (arb.lower, arb.upper):
            rows = [[max(dyadic(end(tail)), fmpq(0)) for tail in row] for row in self.tails]
            ends.append(formula([list(accumulate(row, min)) for row in rows], fmpq(1)))
        return [arb(value) for value in finish([arb(a).union(arb(b)) for a, b in zip(*ends)])]

    @precision()
    def export(self, value: Value) -> Value:
        return arb(value)

    @precision()
    def ratio(self, top: Value, bottom: Value, what: str) -> Value:
        if arb(bottom).contains(0) and not bottom == 0:
            raise InputError(f"the denominator of {what}, {bottom}, may be zero")
        return arb(super().ratio(top, bottom, what))

    @precision()
    def extreme(self, values: Sequence[Value], greatest: bool) -> Value:
        *_, last = accumulate(values, arb.max if greatest else arb.min)
        return last


class Symbols(Table):
    """Polynomials in FLINT, in the atoms of the caller's expressions."""

    def __init__(self, rows: Sequence[Row], kind: Kind, ring: SymbolRing | None = None) -> None:
        super().__init__(rows, kind)
        self.ring = ring or SymbolRing([x for row in self._distinct.values() for x in row.tails])
        self.one = self.ring.one

    def _convert(self, value: Value) -> Value:
        return self.ring.element(value)

    @cached_property
    def masses(self) -> Rows:
        return [[a - b for a, b in pairwise([*row, 0])] for row in self.tails]

    def probability(self, diagram: Diagram, inside: bool = True) -> Value:
        variables, most = len(self.ring.atoms), current().sympy_terms
        value = fold.polynomial(diagram, self.branch_tails, self.one, variables, most)
        return value if inside else 1 - value

    def outcomes(self, calculation: Calculation) -> tuple[Value, Value]:
        terms, most = calculated.most_terms(self.masses), current().sympy_terms
        if terms > most:
            what = "terms foreseen for the expanded polynomial"
            raise LimitError(what, terms, "sympy_terms", most, fold.USE_A_FORMULA)
        return calculated.in_polynomials(calculation, self.masses, self.one)

    def carried(self, masses: Carrier) -> Array:
        made = 0

        def multiply(a: Array, b: Array) -> Array:
            nonlocal made
            products = each_times(a, b)
            made += sum(map(len, products)) * (1 + len(self.ring.atoms) // 8)
            check("terms", made, "terms of the expanded distribution", fold.USE_A_FORMULA)
            return products

        return masses(Arithmetic(self.masses.__getitem__, self.one, object, multiply))

    def export(self, value: Value) -> Value:
        return expression(self.one * value, self.ring.atoms)

    def exported(self, values: Array) -> tuple[Value, ...]:
        terms = sum(map(len, values)) // 4
        check("sympy_terms", terms, "room for the expanded distribution", fold.USE_A_FORMULA)
        return super().exported(values)

    def ratio(self, top: Value, bottom: Value, what: str) -> Value:
        import sympy

        if self.export(bottom) == 0:
            return sympy.sympify(super().ratio(self.export(top), 0, what))
        common = (self.one * top).gcd(self.one * bottom)
        return self.export(top / common) / self.export(bottom / common)

    def extreme(self, values: Sequence[Value], greatest: bool) -> Any:
        import sympy

        # sympy would try to compare every pair of polynomials, slowly and in vain.
        numbers = all(value.is_number for value in values)
        return (sympy.Max if greatest else sympy.Min)(*values, evaluate=numbers)
