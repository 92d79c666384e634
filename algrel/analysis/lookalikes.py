"""What a failed claim is instead: the slips and the approximations that other tools make."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from algrel.algebra.raw import RawIdeal
from algrel.analysis.claims import Verdict, judge_value
from algrel.attempts import attempt
from algrel.diagram.sets import ranking
from algrel.limits import check
from algrel.probability.tables import Rows, Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.probabilities import Side
from algrel.systems.product_bounds import independent
from algrel.systems.raw import RawSystem

_MOST_ORDER = 8
_SMALL = {"nodes": 3_000_000, "steps": 1_500_000, "vectors": 300_000, "terms": 3_000_000}
_FLOAT_NOISE = Fraction(1, 10**9)
_TREES = {"taylor": "inclusion-exclusion", "mayer-vietoris": "the Mayer-Vietoris resolution"}


class _Candidate(NamedTuple):
    name: str
    words: str
    risk: Value  # the unreliability that it would give


def explained(
    verdict: Verdict,
    claim: Any,
    risk: Value,
    system: RawSystem,
    table: Table,
    level: int,
    of: str,
    tolerance: Fraction | None,
) -> Verdict:
    """A failed verdict, with the first thing that the claim does fit. `risk` is the true one."""
    if judge_value(claim, 1 - risk if of == "paths" else risk).ok:  # it is only too short
        return verdict
    other = "unreliability" if of == "paths" else "reliability"
    searches: list[Callable[[], Iterator[_Candidate]]] = [
        lambda: iter([_Candidate("complement", f"the {other}", 1 - risk)]),
        partial(_rare_event, system, table, level),
        partial(_min_cut_bound, system, table, level, verdict.kind == "decimal"),
        partial(_swapped, system, table, level, other),
        partial(_truncations, system, table, level, "taylor", "cuts"),
        partial(_small_cuts, system, table, level),
        partial(_truncations, system, table, level, "mayer-vietoris", "cuts"),
        *(partial(_truncations, system, table, level, kind, "paths") for kind in _TREES),
    ]

    def first_fit(search: Callable[[], Iterator[_Candidate]]) -> Verdict | None:
        for name, words, value in search():
            if _fits(claim, 1 - value if of == "paths" else value, verdict, tolerance):
                return replace(verdict, matches=name, instead=words)
        return None

    for search in searches:
        if (found := attempt(partial(first_fit, search), **_SMALL)) is not None:
            return found
    return verdict


def _fits(claim: Any, value: Value, failed: Verdict, tolerance: Fraction | None) -> bool:
    """To its digits; or, for a long decimal, as nearly as floats would have come."""
    verdict = judge_value(claim, value)
    if verdict.relative_error is None or failed.relative_error is None:
        return verdict.ok
    if tolerance is not None and verdict.relative_error <= tolerance:
        return True
    if abs(verdict.difference) >= abs(failed.difference):
        return False
    near = verdict.relative_error <= min(_FLOAT_NOISE, failed.relative_error / 1000)
    return verdict.ok or (near and verdict.kind == "decimal")


def _sum_of(side: Side, max_size: int | None = None) -> Value:
    sets = ranking.generators(side.ideal.minimal, max_size)
    if side.table.kind == Kind.SYMPY:
        check("sympy_terms", ranking.total(sets, lambda *_: 1, 1), "terms of the sum", "")

    def formula(tails: Rows, one: Value) -> list[Value]:
        return [ranking.total(sets, lambda i, k: tails[i][k], one)]

    return side.table.evaluate(formula)[0]


def _rare_event(system: RawSystem, table: Table, level: int) -> Iterator[_Candidate]:
    words = "the rare-event sum of the minimal cuts' probabilities"
    yield _Candidate("rare-event", words, _sum_of(system.side(table, level, "cuts")))


def _independent(cuts: Side, in_floats: bool) -> Value:
    """The risk if the cuts were independent. It is a long fraction, so floats may stand in."""
    if not in_floats or cuts.table.kind == Kind.SYMPY:
        return 1 - independent(cuts)
    return Fraction(independent(Side(cuts.ideal, table_of(cuts.table.rows, Kind.FLOAT), "paths")))


def _min_cut_bound(
    system: RawSystem, table: Table, level: int, in_floats: bool
) -> Iterator[_Candidate]:
    words = "the min-cut upper bound, which takes the minimal cuts to be independent"
    risk = _independent(system.side(table, level, "cuts"), in_floats)
    yield _Candidate("min-cut-upper-bound", words, risk)


def _swapped(system: RawSystem, table: Table, level: int, other: str) -> Iterator[_Candidate]:
    risk = system.probability(table.mirrored(), level, "cuts")
    words = "with the probabilities of working and of failing swapped"
    yield _Candidate("swapped", f"the value {words}", risk)
    yield _Candidate("swapped", f"the {other} {words}", 1 - risk)


def _truncations(
    system: RawSystem, table: Table, level: int, kind: str, name: str
) -> Iterator[_Candidate]:
    side = system.side(table, level, name)
    free = side.ideal.resolution(kind)
    for order in range(1, _MOST_ORDER + 1):
        sums = side.table.evaluate(partial(free.sums, depth=order))
        if len(sums) < order:
            return
        value = sum(-x if i % 2 else x for i, x in enumerate(sums))
        words = f"the truncation of order {order} of {_TREES[kind]}, from the {name}"
        yield _Candidate("truncation", words, value if name == "cuts" else 1 - value)


def _small_cuts(system: RawSystem, table: Table, level: int) -> Iterator[_Candidate]:
    cuts = system.side(table, level, "cuts")
    for size in list(ranking.sizes(ranking.generators(cuts.ideal.minimal)))[:-1][:_MOST_ORDER]:
        which = f"the minimal cuts truncated at order {size}"
        yield _Candidate("truncation", f"the rare-event sum of {which}", _sum_of(cuts, size))
        rows = cuts.ideal.matrix
        small = RawIdeal(cuts.ideal.variables, rows[(rows > 0).sum(axis=1) <= size], tidy=True)
        risk = cuts.table.export(cuts.table.probability(small.diagram))
        yield _Candidate("truncation", f"the probability of {which}", risk)
        bound = _independent(cuts._replace(ideal=small), in_floats=True)
        yield _Candidate("truncation", f"the min-cut upper bound of {which}", bound)
