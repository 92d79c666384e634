"""The first terms of the unreliability, for which only the small cuts matter."""

from __future__ import annotations

from typing import Any

import sympy

from algrel.algebra.vectors import whole_number
from algrel.aliases import Expr, Probabilities, Symbol
from algrel.analysis.time.laws import read_laws, symbolic_rows
from algrel.diagram.folds import truncated
from algrel.diagram.sets.small_sets import Search
from algrel.errors import InputError, InputTypeError
from algrel.formulas.recurrences import coefficients
from algrel.formulas.taylor import taylor_polynomial
from algrel.limits import at_most
from algrel.probability.entries import failing
from algrel.probability.labelled import as_mapping
from algrel.probability.laws import Lifetime
from algrel.probability.polynomials import SymbolRing, expression
from algrel.probability.tables import Table
from algrel.probability.values import Kind, as_sympy, is_sympy
from algrel.systems.planner import answer
from algrel.systems.raw import RawSystem
from algrel.systems.routes import Diagrams, Question, Route, Use, by_diagrams
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import listing, natural_key, show

_MOST_ORDER = 1000
_FEW_CUTS = 200_000  # more are better taken from the diagram, if it fits


def expansion(
    system: CoherentSystem,
    order: int,
    p: Probabilities | None = None,
    symbol: Symbol | None = None,
    level: int | None = None,
) -> Expr:
    """Find the first terms of the unreliability's Taylor series at 0, exactly.

    They say how a system fails when failures are rare. Only cuts with at most `order` components
    matter to them, so they can be found for a system that is far too large to solve.

    Parameters
    ----------
    system
        The system, of either kind.
    order
        The highest power to keep.
    p
        The components' probabilities, as sympy expressions. By default each fails with the
        probability q, unless the system carries probabilities that have the `symbol`. Laws such as
        `ar.exponential(a)` or `s.laws` are expanded in the time, which is t by default. In a path
        system, `exp(-a*t)` is a lifetime too.
    symbol
        The symbol in whose powers to expand. It may be left out if `p` has only one.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A sympy polynomial in the symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> ar.expansion(ar.examples.bridge(), 3)
    2*q**3 + 2*q**2
    >>> a, t = sympy.symbols("a t")
    >>> ar.expansion(ar.k_out_of_n(2, 3), 2, sympy.exp(-a * t), t)
    3*a**2*t**2
    """
    raw = raw_system(system)
    order = whole_number(order, "the order", most=_MOST_ORDER)
    if symbol is not None and not (is_sympy(symbol) and symbol.is_Symbol):
        raise InputTypeError(f"the symbol must be one of sympy's, not {show(symbol)}")
    if _has_lifetimes(p):
        symbol = sympy.Symbol("t") if symbol is None else symbol
        rows = symbolic_rows(raw, read_laws(raw, p, symbol), symbol)
        p = [row.mirrored() if raw.failure else row for row in rows]
    carried = (x for row in raw.rows.values() if row.kind == Kind.SYMPY for x in row.tails)
    if p is None and not (symbol and any(as_sympy(x).has(symbol) for x in carried)):
        symbol = sympy.Symbol("q") if symbol is None else symbol
        if max(raw.tops, default=1) > 1:
            raise InputError(
                "with several states, give p, as in ar.pmf(q**2, q, 1 - q - q**2) "
                "or -p pmf:q^2:q:1-q-q^2"
            )
        p = failing(symbol)
    cuts, level = raw.facing("cuts", level)
    table = raw.table(p) if raw.failure else raw.table(p).mirrored()
    question = _ForAnExpansion(table, _the_symbol(table, symbol), order, level)
    return question.in_sympy(answer(_routes(cuts, question), question).value)


def _has_lifetimes(p: object) -> bool:
    named = as_mapping(p)
    entries = named.values() if named else p if isinstance(p, list | tuple) else [p]
    return any(isinstance(entry, Lifetime) for entry in entries)


def _the_symbol(table: Table, given: Any) -> Any:
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("an expansion is made from symbols and numbers, not arrays or balls")
    rows = {id(row): row for row in table.rows}.values()
    found = {x for row in rows for tail in row.tails for x in as_sympy(tail).free_symbols}
    names = listing([*map(str, sorted(found, key=natural_key))]) or "none"
    if given is None and not found:
        raise InputError("p has no symbol to expand in: leave it out, or give expressions")
    if given is None and len(found) != 1:
        raise InputError(f"say which `symbol` to expand in: those of p are {names}")
    if given is not None and given not in found and table.rows:
        twin = ", though one has its name and other assumptions" * (str(given) in map(str, found))
        raise InputError(f"the symbols of p are {names}, and {show(given)} is none of them{twin}")
    return found.pop() if given is None else given


class _ForAnExpansion(Question[Any]):
    """The table is in states of failure. Series are polynomials whose first atom is the symbol."""

    use = Use.FORMULAS

    def __init__(self, table: Table, symbol: Any, order: int, level: int) -> None:
        self.levels = [level]
        distinct = dict.fromkeys(tail for row in table.rows for tail in row.tails)
        series = {x: taylor_polynomial(as_sympy(x), symbol, order) for x in distinct}
        self._ring = ring = SymbolRing([symbol, *series.values()])
        elements = {tail: ring.element(x) for tail, x in series.items()}
        tails = [[elements[tail] for tail in row.tails] for row in table.rows]
        self.series = truncated.Series(tails, ring.one, order)

    def by_diagrams(self, diagrams: Diagrams) -> Any:
        return truncated.of_diagram(diagrams(self.levels[0]), self.series)

    def in_sympy(self, value: Any) -> Any:
        """With each coefficient gathered before its power."""
        atoms = self._ring.atoms
        parts = enumerate(coefficients(value))
        return sympy.Add(*(expression(c, atoms) * atoms[0] ** k for k, c in parts))


def _routes(cuts: RawSystem, question: _ForAnExpansion) -> list[Route[Any]]:
    """The small cuts first, unless no cut is too large to matter."""
    (level,), size = question.levels, question.series.most_failures()
    diagram = by_diagrams(question, cuts.model.diagram)

    def by_small_cuts() -> Any:
        with at_most(vectors=_FEW_CUTS):
            found = cuts.model.small_sets(level, Search(True, cuts.tops, size))
        return truncated.of_generators(found, question.series)

    if size >= len(cuts.names):
        return [diagram]
    return [Route("small cuts", by_small_cuts, Use.FORMULAS, lambda: 0), diagram]
