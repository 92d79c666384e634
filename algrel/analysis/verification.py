"""The exact value by every independent route that fits the budget."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import Any, TypeAlias

import numpy as np

from algrel import text
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.resolutions.tree import check_size
from algrel.aliases import Expr, Probabilities, Real, Sets
from algrel.analysis.claims import (
    Verdict,
    claimed_digits,
    judge_between,
    judge_value,
    read_tolerance,
)
from algrel.analysis.enclosure import Enclosure, enclose, in_words
from algrel.analysis.list_claims import faults_in, is_list, judge_vectors
from algrel.analysis.lookalikes import explained
from algrel.analysis.polynomial import ReliabilityPolynomial
from algrel.attempts import outcome
from algrel.diagram.folds.fold import boxed
from algrel.errors import InputError, LimitError, advising
from algrel.limits import check, current, limits, within
from algrel.notes import holding
from algrel.probability.entries import pmf
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.bounds import brief
from algrel.systems.planner import serving
from algrel.systems.probabilities import ENCLOSE, of_side, side_of
from algrel.systems.questions import Chance
from algrel.systems.raw import RawSystem
from algrel.systems.routes import Route, Use
from algrel.systems.system import CoherentSystem, raw_system

Claim: TypeAlias = Real | Expr | ReliabilityPolynomial | Sets | Mapping[str, Sets]

_OWN_SHARE, _SECONDS = 30, 60
_SHORT_CLAIM = 26
_TREE_SHARE = 8  # each tree may take this share of the step budget


@dataclass(frozen=True, repr=False)
class Verification:
    """A verification holds an exact value, the routes that gave it, and a verdict on any claim.

    `verify` returns one. As a truth value it is the same as `ok`.

    Attributes
    ----------
    ok
        Whether the routes agree and the claim, if there is one, holds.
    value
        The exact result. If no exact route fits, it is the `Enclosure` that judged the claim.
    routes
        The result of each route that ran, by the route's name.
    skipped
        The reason why each of the other routes did not run.
    verdict
        The judgement of the claim, or None without one. It always has `ok` and a `summary`. For a
        list of paths or cuts it has `missing`, `extra` and `not_minimal`. For a number it has the
        `claim` as text, `difference`, `relative_error` and `correct_digits`. Its `matches` names
        what a failed claim is instead: "complement", "rare-event", "min-cut-upper-bound",
        "swapped", "truncation" or None. Its `instead` says the same in words.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.verify(ar.examples.bridge(), "0.9", claim="0.978")
    OK: reliability = 12231/12500
    diagram                           0.97848
    Mayer-Vietoris tree of the ideal  0.97848
    Mayer-Vietoris tree of the dual   0.97848
    enumeration                       0.97848
    elimination                       0.97848
    vertex subsets                    0.97848
    claim 0.978                       correctly rounded, to 3 digits; relative error 0.00049
    """

    ok: bool
    value: Fraction | Expr | Enclosure
    routes: dict[str, Fraction | Expr | Enclosure]
    skipped: dict[str, str]
    verdict: Verdict | None
    _quantity: str
    _sense: str = ""
    _faults: Sequence[list[str]] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"{headline(self)}\n{text.columns(cells(self), left=2)}"

    def _repr_html_(self) -> str:
        return text.html_table([["route", "result"], *cells(self)], headline(self))


def headline(found: Verification) -> str:
    if found.verdict and found.verdict.kind in ("paths", "cuts") and not found.verdict.ok:
        return f"FAILED: the claimed list is not that of the minimal {found.verdict.kind}"
    if isinstance(found.value, Enclosure):
        return f"{'OK' if found.ok else 'FAILED'}: {found._quantity} {in_words(found.value)}"
    exact = isinstance(found.value, Fraction) and found.value.denominator < 10**30
    shown = text.fraction(found.value) if exact else brief(found.value)
    alone = "; only one route ran, so nothing checked it" if len(found.routes) == 1 else ""
    return f"{'OK' if found.ok else 'FAILED'}: {found._quantity} = {shown}{alone}"


def _shown(value: Value) -> str:
    return "proved bounds" if isinstance(value, Enclosure) else brief(value)


def cells(found: Verification) -> list[list[str]]:
    """A row for each route, and rows for the verdict."""
    rows = [
        [route, _shown(value) + ("" if value == found.value else " (disagrees)")]
        for route, value in found.routes.items()
    ]
    rows += [[route, f"did not run: {reason}"] for route, reason in found.skipped.items()]
    if found.verdict:
        claim = found.verdict.claim or ""
        rows += [["claimed", claim]] if len(claim) > _SHORT_CLAIM else []
        heading = f"claim {claim}".strip() if len(claim) <= _SHORT_CLAIM else "claim"
        rows.append([heading, found.verdict.summary])
        if found.verdict.instead:
            rows.append(["it fits instead", found.verdict.instead])
        rows += found._faults
    if found._sense:
        rows.append(["note", found._sense])
    return rows


def _by_diagram(system: RawSystem, table: Table, level: int, of: str) -> Value:
    return system.probability(table, level, of, "diagram")


def _by_tree(system: RawSystem, table: Table, level: int, of: str, own: bool) -> Value:
    side = system.side(table, level, "cuts" if system.failure == own else "paths")
    with limits(steps=current().steps // _TREE_SHARE):
        check_size(side.ideal.count)
        return of_side(side, "mayer-vietoris", inside=side.name == of)


def _by_enumeration(system: RawSystem, table: Table, level: int, of: str) -> Value:
    """Ask the model itself about every state; no ideal or diagram takes part."""
    shape = [top + 1 for top in system.tops]
    check("states", prod(shape) * len(shape), "states times components to enumerate", "")
    wanted = of == system.own_side
    outcomes = [(system.model.level_of(x) >= level) == wanted for x in product(*map(range, shape))]
    values = np.array(outcomes, int).astype(object) * boxed(table.one)
    for masses in table.masses:
        parts = [boxed(m) * part for m, part in zip(masses, values.reshape(len(masses), -1))]
        values = sum(parts[1:], parts[0])
    return table.export(values[0])


ROUTES: dict[str, Callable[[RawSystem, Table, int, str], Value]] = {
    "diagram": _by_diagram,
    "Mayer-Vietoris tree of the ideal": partial(_by_tree, own=True),
    "Mayer-Vietoris tree of the dual": partial(_by_tree, own=False),
    "enumeration": _by_enumeration,
}


def checking_routes(
    system: RawSystem, table: Table, level: int, of: str
) -> tuple[list[Route[Value]], list[Route[Value]]]:
    """Those of every system, of which the diagram is the first; and the model's own."""
    question = Chance(table, level, of == system.own_side)
    question.use = Use.CHECKS
    common = [Route(name, partial(run, system, table, level, of)) for name, run in ROUTES.items()]
    return common, serving(system.routes(question), question)


def _by_every_route(
    system: RawSystem, table: Table, level: int, of: str
) -> tuple[dict[str, Value], dict[str, LimitError]]:
    """Once two routes have run, the model's own get only a share of the budgets."""
    common, own = checking_routes(system, table, level, of)
    results: dict[str, Value] = {}
    refusals = {}
    for route in [*common, *own]:
        share = _OWN_SHARE if route in own and len(results) > 1 else 1
        with limits(nodes=current().nodes // share, terms=current().terms // share):
            found = outcome(route.run)
        if isinstance(found, LimitError):
            refusals[route.name] = found
        else:
            results[route.name] = found
    return results, refusals


def _by_enclosure(
    system: CoherentSystem,
    table: Table,
    level: int,
    quantity: str,
    claim: Claim,
    tolerance: Fraction | None,
    refusal: LimitError,
) -> tuple[Enclosure, Verdict]:
    """A few digits refute most wrong claims, so those are tried first."""
    with holding(), within(_SECONDS):
        needed = len(str(int(1 / tolerance))) if tolerance else claimed_digits(claim)
        for digits in (1, needed + 1, needed + 4):
            found = enclose(system, table, level, quantity, digits, _SECONDS)
            if verdict := judge_between(claim, found.lower, found.upper, tolerance):
                return found, verdict
            if found.digits < digits:
                break
    advice = f"The {quantity} is {in_words(found)}, which neither proves nor refutes the claim."
    raise advising(refusal, advice)


def verify(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    claim: Claim | None = None,
    quantity: str = "reliability",
    tolerance: Real | None = None,
) -> Verification:
    """Compute a value exactly by several routes, and judge someone's claim against it.

    If the system is too large for every route, a number is judged by an enclosure, within a minute.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities; by default, those that the system carries. Floats count as
        the decimals that they print as. A claim about paths or cuts needs no `p`.
    level
        The level to ask about. It may be left out if the system has only one.
    claim
        A fraction or a sympy polynomial, which must be exactly right. Or a decimal, as text or a
        float, which must be correctly rounded. Or `{"paths": [...]}` or `{"cuts": [...]}`, with
        vectors or sets of names, which must be all the minimal ones; a bare list is judged as
        whichever it fits better.
    quantity
        "reliability" or "unreliability".
    tolerance
        A relative error. With it, a number passes exactly when its own is no larger.

    Returns
    -------
    A `Verification`, which is true if the routes agree and the claim holds.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.verify(ar.examples.double_bridge(), 0.9, claim="24940791/25000000").ok
    True
    >>> ar.verify(ar.k_out_of_n(2, 3), claim={"paths": [(1, 1, 0), (1, 0, 1)]}).verdict.missing
    ((0, 1, 1),)
    """
    raw = raw_system(system)
    level = raw.level(level)
    of = side_of(quantity)
    if isinstance(claim, HilbertNumerator | ReliabilityPolynomial):
        claim = claim._sympy_()
    allowed = read_tolerance(tolerance)
    if allowed is not None and (claim is None or is_list(claim)):
        raise InputError("a tolerance needs a claim that is a number")
    if p is None and is_list(claim) and len(raw.rows) < len(raw.names):
        p = [pmf([Fraction(1, top + 1)] * (top + 1)) for top in system.max_states]
        quantity += " with all states equally likely"
    table = raw.table(p)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("verification is exact: pass numbers or symbols, not arrays or balls")
    if getattr(claim, "free_symbols", None) and table.kind != Kind.SYMPY:
        raise InputError(f"the claim {text.show(claim)} has symbols: pass them in p too")
    table = table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FRACTION)

    routes, refusals = _by_every_route(raw, table, level, of)
    skipped = {name: error.reason for name, error in refusals.items()}
    if not routes:
        if claim is None or is_list(claim) or table.kind == Kind.SYMPY:
            raise advising(refusals["diagram"], ENCLOSE)
        enclosure, judged = _by_enclosure(
            system, table, level, quantity, claim, allowed, refusals["diagram"]
        )
        found: dict[str, Any] = {"enclosure": enclosure}
        return Verification(
            judged.ok, enclosure, found, skipped, judged, quantity, raw.sense_note(p)
        )
    results = list(routes.values())
    value = max(results, key=results.count)
    verdict = None
    if is_list(claim):
        verdict = judge_vectors(claim, raw, level)
    elif claim is not None:
        verdict = judge_value(claim, value, allowed)
        if not verdict.ok:
            risk = value if of == "cuts" else 1 - value
            verdict = explained(verdict, claim, risk, raw, table, level, of, allowed)
    ok = results.count(value) == len(results) and (verdict is None or verdict.ok)
    faults = faults_in(verdict, raw) if verdict else []
    return Verification(ok, value, routes, skipped, verdict, quantity, raw.sense_note(p), faults)
