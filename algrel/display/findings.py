"""The facts of the report on a terminal. A part past a budget is left out, with the reason."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeVar

from algrel import text
from algrel.algebra.resolutions.tree import check_size
from algrel.analysis.enclosure import Enclosure, enclosures
from algrel.analysis.polynomial import ReliabilityPolynomial, polynomial
from algrel.attempts import outcome
from algrel.errors import LimitError
from algrel.limits import Budgets, current, limits
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.bounds import Bounds
from algrel.systems.portraits import terminals_in_words
from algrel.systems.raw import RawSystem
from algrel.systems.system import system_of

T = TypeVar("T")

# A report should come at once, so its extras get less than the usual budgets, unless those are set.
QUICK = {"steps": 400_000, "terms": 1_000_000}
_FIRST_ORDERS = 3
_DIGITS, _SECONDS = 6, 15  # of an enclosure, in place of a value that is refused


@dataclass
class Findings:
    level: int
    solved: bool = False  # the diagram is within the budgets
    reliability: Value = None
    unreliability: Value = None
    enclosures: dict[str, Enclosure] = field(default_factory=dict)  # by quantity
    exact: Fraction | None = None
    polynomial: ReliabilityPolynomial | None = None
    counts: dict[str, int] = field(default_factory=dict)  # of minimal "paths" and "cuts"
    summands: dict[str, int] = field(default_factory=dict)
    bounds: dict[str, Bounds] = field(default_factory=dict)
    left_out: dict[str, LimitError] = field(default_factory=dict)

    def attempt(self, part: str, compute: Callable[..., T], *arguments: Any) -> T | None:
        found = outcome(lambda: compute(*arguments))
        if isinstance(found, LimitError):
            self.left_out[part] = found
            return None
        return found


def quickly() -> AbstractContextManager[Budgets]:
    unset = [name for name in QUICK if getattr(current(), name) == getattr(Budgets(), name)]
    return limits(**{name: QUICK[name] for name in unset})


def numbers_of(system: RawSystem, kind: Kind) -> Table | None:
    """The system's probabilities as floats or as fractions, if it has them and they are numbers."""
    if not system.rows or (table := system.table(None)).kind == Kind.SYMPY:
        return None
    return table_of(table.rows, kind)


def values(system: RawSystem, level: int) -> Findings:
    """Only the reliability and the unreliability, or proved bounds in their place."""
    found = Findings(level)
    if system.rows or not system.names:
        table = system.table(None)
        found.attempt("the reliability", _reliability, found, system, table)
        if table.kind != Kind.SYMPY and found.reliability is None:
            found.enclosures = enclosures(system, table, level, _DIGITS, _SECONDS)
    return found


def findings(system: RawSystem, level: int) -> Findings:
    found = values(system, level)
    table = system.table(None) if system.rows or not system.names else None
    solved = found.attempt("everything that needs the diagram", system.model.diagram, level)
    found.solved = solved is not None
    with quickly():
        if solved and table and table.kind != Kind.SYMPY:
            exact = table_of(table.rows, Kind.FRACTION)
            found.exact = found.attempt("the fraction", system.probability, exact, level, "paths")
        if solved and set(system.tops) <= {1}:
            found.polynomial = found.attempt("the polynomial", polynomial, system_of(system), level)
        for side in ("paths", "cuts"):
            if solved or (
                (side == system.own_side) and system.ideal(side, level).few_rows is not None
            ):
                _side(found, system, table, side)
    return found


def _reliability(found: Findings, system: RawSystem, table: Table) -> None:
    quick = table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FLOAT)
    found.reliability = system.probability(quick, found.level, "paths")
    found.unreliability = system.probability(quick, found.level, "cuts")


def _side(found: Findings, system: RawSystem, table: Table | None, side: str) -> None:
    ideal = system.ideal(side, found.level)
    count = found.attempt(f"the count of the {side}", lambda: ideal.count)
    if count is None:
        return
    found.counts[side] = count

    def summands() -> None:
        check_size(count)
        found.summands[side] = ideal.tree.summands()

    def bounds(numbers: Table) -> None:
        check_size(count)
        order = _FIRST_ORDERS if side in found.summands else 2
        chosen = system.side(numbers, found.level, side)
        found.bounds[side] = Bounds(chosen, "mayer-vietoris", "reliability", order)

    found.attempt(f"the summands of the {side}", summands)
    if table and table.kind != Kind.SYMPY:
        found.attempt(f"the bounds from the {side}", bounds, table_of(table.rows, Kind.FRACTION))


def description(system: RawSystem) -> str:
    noun = "binary component" if set(system.tops) == {1} else "component"
    size = text.number_of(len(system.names), noun)
    if len(system.levels) > 1:
        size += f" and {len(system.levels):,} levels"
    if system.failure:
        return f"A cut system, whose states measure failure, with {size}."
    if (graph := system.graph) is None:
        return f"A system with {size}."
    ends = terminals_in_words(graph)
    return f"A network of {text.number_of(len(graph.nodes), 'node')}, {ends}, with {size}."


def middle_level(levels: Sequence[int]) -> int:
    return levels[(len(levels) - 1) // 2]
