"""FLINT polynomials with their size bounded first, and their passage to and from sympy."""

from collections.abc import Sequence
from math import comb, prod
from operator import add
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from algrel.diagram.core import Array
from algrel.diagram.folds.fold import USE_A_FORMULA, term_words
from algrel.limits import check
from algrel.probability.values import Value, as_sympy


def integer_ring(n: int) -> Any:
    """FLINT takes only ASCII names and keeps every ring for ever, so inside they are x0, x1, ..."""
    return fmpz_mpoly_ctx.get(("x", max(n, 1)), "lex")


def check_terms(terms: int, variables: int) -> None:
    check("terms", terms * (1 + variables // 64), "terms of the expanded polynomial", USE_A_FORMULA)


def _most_terms(a: Value, b: Value) -> int:
    """Of the product of two polynomials."""
    pairs = len(a) * len(b)
    if pairs <= 1000:
        return pairs
    return min(pairs, prod(int(i + j) + 1 for i, j in zip(a.degrees(), b.degrees())))


def times(a: Value, b: Value) -> Value:
    """a * b, refused if they are polynomials whose product may not fit."""
    if hasattr(a, "context") and hasattr(b, "context") and len(a) * len(b) > 1000:
        check_terms(_most_terms(a, b), a.context().nvars())
    return a * b


def each_times(a: Array, b: Array) -> Array:
    """a * b for arrays of polynomials, refused if the products may not fit together."""
    if len(a) and len(b):
        terms = sum(_most_terms(x, y) for x, y in np.broadcast(a, b))
        check_terms(terms * max(term_words(x[-1], 0) for x in (a, b)) // 4, a[0].context().nvars())
    return np.asarray(a * b)


def product(factors: Sequence[Value], one: Value) -> Value:
    """The product, taken in a balanced tree so that long exact numbers meet late."""
    if len(factors) < 2:
        return factors[0] if factors else one
    half = len(factors) // 2
    return times(product(factors[:half], one), product(factors[half:], one))


def added(parts: Sequence[Value]) -> Value:
    """The sum of one or more parts, in a balanced tree so that long ones are seldom copied."""
    if hasattr(parts[0], "context"):
        check_terms(sum(map(len, parts)), parts[0].context().nvars())
    while len(parts) > 1:
        parts = [*map(add, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
    return parts[0]


def evaluated(polynomial: Any, values: Sequence[Value], one: Value) -> Value:
    """An integer polynomial at rationals or at polynomials, one for each of its variables."""
    values = list(values) or [one]
    if not polynomial:
        return one * 0
    if isinstance(one, fmpq):
        return fmpq_mpoly(polynomial)(*values)
    ring = one.context()
    powers = [(value, int(d)) for value, d in zip(values, polynomial.degrees()) if d and value]
    sparse = len(polynomial) * prod(comb(len(value) + d - 1, d) for value, d in powers)
    degrees = zip(*([int(e) * d for e in value.degrees()] for value, d in powers))
    check_terms(min(sparse, prod(sum(column) + 1 for column in degrees)), ring.nvars())
    return fmpq_mpoly(polynomial).compose(*values, ctx=ring)


def expression(polynomial: Any, atoms: Sequence[Any]) -> Any:
    """The polynomial in sympy, with atoms[i] for its i-th variable."""
    import sympy

    advice = f"{USE_A_FORMULA} In FLINT, as_flint() holds more terms."
    check("sympy_terms", len(polynomial), "terms of the sympy expression", advice)
    return sympy.Add(
        *(
            sympy.Mul(as_sympy(fmpq(c)), *(x ** int(e) for x, e in zip(atoms, exponents) if e))
            for exponents, c in polynomial.terms()
        )
    )


class SymbolRing:
    """Polynomials in the atoms of some expressions: symbols, and whole parts such as exp(-t)."""

    def __init__(self, expressions: Sequence[Any]) -> None:
        found = (atom for e in expressions for _, powers in _split(e) for atom, _ in powers)
        self.atoms = list(dict.fromkeys(found))
        check("terms", len(self.atoms) ** 2 // 4, "room for so many symbols", USE_A_FORMULA)
        self._context = fmpq_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self._variables = dict(zip(self.atoms, self._context.gens()))
        self.one = self._context.constant(1)

    def element(self, value: Any) -> Any:
        total = self.one * 0
        for coefficient, powers in _split(value):
            total += prod(
                (self._variables[x] ** e for x, e in powers), start=self.one * coefficient
            )
        return total


def _split(value: Any) -> list[tuple[fmpq, list[tuple[Any, int]]]]:
    """An expression as terms, each a rational and powers of atoms. Nothing is expanded."""
    import sympy

    terms = []
    for term in sympy.Add.make_args(as_sympy(value)):
        coefficient, rest = term.as_coeff_Mul(rational=True)
        powers = [
            (f.base, int(f.exp)) if f.is_Pow and f.exp.is_Integer and f.exp > 0 else (f, 1)
            for f in sympy.Mul.make_args(rest)
            if f != 1
        ]
        terms.append((fmpq(int(coefficient.p), int(coefficient.q)), powers))
    return terms
