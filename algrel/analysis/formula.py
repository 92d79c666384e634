"""A system's reliability as a formula."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from algrel.aliases import Probabilities
from algrel.diagram.arithmetic import Calculation
from algrel.errors import InputError
from algrel.formulas.formula import Formula, Subject, formula_of
from algrel.probability.rows import Row
from algrel.probability.tables import Table
from algrel.probability.values import Kind, as_sympy
from algrel.systems.planner import answer
from algrel.systems.probabilities import side_of
from algrel.systems.raw import RawSystem
from algrel.systems.routes import Diagrams, Question, Use
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import label, natural_key, readable, show


class _ForAFormula(Question[Formula]):
    use, patient = Use.FORMULAS, True
    price = 10  # a diagram's formula is reduced and factored, and a calculation's is not

    def __init__(self, table: Table, level: int, subject: Subject) -> None:
        self._table, self.levels, self._subject = table, [level], subject

    def sort(self, component: int) -> Hashable:
        return self._table.sort(component)

    def by_diagrams(self, diagrams: Diagrams) -> Formula:
        return formula_of(diagrams(self.levels[0]), self._tail, self._subject)

    def by_calculation(self, calculation: Calculation) -> Formula:
        return formula_of(calculation, self._tail, self._subject)

    def _tail(self, variable: int, k: int) -> Any:
        return as_sympy(self._table.rows[variable].tails[k])


def formula(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    quantity: str = "reliability",
) -> Formula:
    """Write a system's reliability as a compact formula, which is never expanded.

    Parts in series or in parallel become products, however the system was stated. The size of the
    formula follows that of the system's diagram.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        Any mix of sympy symbols, expressions and numbers. By default it is `system.symbols()`,
        which also fill in what a mapping leaves out.
    level
        The level to ask about. It may be left out if the system has only one.
    quantity
        "reliability" or "unreliability".

    Returns
    -------
    A `Formula`.

    Examples
    --------
    >>> import algrel as ar
    >>> import sympy
    >>> ar.formula(ar.network([(1, 2), (2, 3), (1, 3)], 1, 3))
    R = 1 - (1 - p3)*(1 - p1*p2)
    # p1: 1-2, p2: 2-3, p3: 1-3
    >>> ar.formula(ar.parallel(3), [sympy.Symbol("p"), 0.9, "75%"])
    R = 1 - 0.025*(1 - p)
    """
    raw, side = raw_system(system), side_of(quantity)
    facing, level = raw.facing(side, level)
    table = raw.table(with_symbols(system, p))
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("a formula is made from symbols and numbers: call it with arrays or balls")
    owned = [_symbols_in(row) for row in table.rows]
    symbols = tuple(dict.fromkeys(symbol for own in owned for symbol in own))
    subject = Subject(
        quantity, symbols, _meanings(raw, owned), owners=_owners(raw, table.rows, owned)
    )
    question = _ForAFormula(table if facing is raw else table.mirrored(), level, subject)
    return answer(facing.routes(question), question).value


def with_symbols(system: CoherentSystem, p: Any) -> Any:
    """`p`, with a component's own symbols wherever it says nothing."""
    if p is None:
        return system.symbols()
    raw = raw_system(system)
    named = raw.components.by_name(raw.completed(p))
    if named is None:
        return p
    given = raw.components.by_position(named)  # a blank stays, and is refused
    if len(given) == len(raw.names):
        return p
    own = {raw.names[i]: x for i, x in enumerate(system.symbols()) if i not in given}
    used = {x for i, entry in given.items() for x in _symbols_in(raw.components.row(i, entry))}
    for name, symbols in own.items():
        if shared := used.intersection(symbols if isinstance(symbols, tuple) else [symbols]):
            raise InputError(
                f"{min(map(str, shared))} is also the symbol of component {show(name)}: choose "
                "another, or give it to that component too"
            )
    return own | {raw.names[i]: entry for i, entry in given.items()}


def _symbols_in(row: Row) -> list[Any]:
    each = (sorted(as_sympy(tail).free_symbols, key=natural_key) for tail in row.tails)
    return list(dict.fromkeys(symbol for found in each for symbol in found))


def _owners(system: RawSystem, rows: Sequence[Row], owned: list[list[Any]]) -> dict[Any, Hashable]:
    """The symbols that are, as they stand, the probability of one named component."""
    uses = Counter(symbol for own in owned for symbol in own)
    taken = set(map(str, uses))
    return {
        own[0]: name
        for name, row, own in zip(system.names, rows, owned)
        if list(row.tails[1:]) == own and len(own) == uses[own[0]] == 1
        if isinstance(name, str | tuple) and name not in taken
    }


def _meanings(system: RawSystem, owned: list[list[Any]]) -> dict[Any, str]:
    """The component of each symbol that has just one, unless the symbol is named after it."""
    owners = Counter(symbol for own in owned for symbol in own)
    return {
        symbol: readable(name)
        for name, own in zip(system.names, owned)
        for symbol in own
        if owners[symbol] == 1
        and not system.components.anonymous
        and f"_{label(name)}_" not in f"_{symbol}_"
    }
