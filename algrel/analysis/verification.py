"""The exact value by every independent route that fits the budget."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import TypeAlias

import numpy as np

from algrel import text
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.resolutions.tree import check_size
from algrel.aliases import Expr, Probabilities, Real, Sets
from algrel.analysis.claims import Verdict, is_list, judge_value, judge_vectors
from algrel.analysis.polynomial import ReliabilityPolynomial
from algrel.diagram.fold import boxed
from algrel.errors import InputError, LimitError
from algrel.limits import check, current, limits
from algrel.probability.entries import pmf
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems.bounds import brief
from algrel.systems.probabilities import of_side, side_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

Claim: TypeAlias = Real | Expr | ReliabilityPolynomial | Sets | Mapping[str, Sets]

_TREE_SHARE = 8  # each tree may take this share of the step budget


@dataclass(frozen=True, repr=False)
class Verification:
    """What `verify` returns. It is true when `ok` is: the routes agree and any claim holds.

    `value` is the exact result, `routes` maps each route that ran to its result, and `skipped`
    maps the others to the reason. `verdict` judges the claim: it has `ok` and a `summary`, and
    `difference` and `correct_digits` for a number, or `missing`, `extra` and `not_minimal` for a
    list.

    >>> import algrel as ar
    >>> ar.verify(ar.examples.bridge(), "0.9", claim="0.97849")
    FAILED: reliability = 12231/12500
    diagram                           0.97848
    Mayer-Vietoris tree of the ideal  0.97848
    Mayer-Vietoris tree of the dual   0.97848
    enumeration                       0.97848
    claim                             misrounded: 4 of 5 digits right; claim - value = 0.00001
    """

    ok: bool
    value: Fraction | Expr
    routes: dict[str, Fraction | Expr]
    skipped: dict[str, str]
    verdict: Verdict | None
    _quantity: str
    _sense: str = ""

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"{headline(self)}\n{text.columns(cells(self), left=2)}"

    def _repr_html_(self) -> str:
        return text.html_table([["route", "result"], *cells(self)], headline(self))


def headline(found: Verification) -> str:
    exact = isinstance(found.value, Fraction) and found.value.denominator < 10**30
    shown = text.fraction(found.value) if exact else brief(found.value)
    alone = "; only one route ran, so nothing checked it" if len(found.routes) == 1 else ""
    return f"{'OK' if found.ok else 'FAILED'}: {found._quantity} = {shown}{alone}"


def cells(found: Verification) -> list[list[str]]:
    """A row for each route, and rows for the verdict."""
    rows = [
        [route, brief(value) + ("" if value == found.value else " (disagrees)")]
        for route, value in found.routes.items()
    ]
    rows += [[route, f"did not run: {reason}"] for route, reason in found.skipped.items()]
    if found.verdict:
        rows.append(["claim", found.verdict.summary])
        for name in ("missing", "extra", "not_minimal"):
            if vectors := getattr(found.verdict, name):
                shown = text.listing([*map(text.show, vectors[:3])], len(vectors), most=3)
                rows.append([name.replace("_", " "), shown])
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


def verify(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    claim: Claim | None = None,
    quantity: str = "reliability",
) -> Verification:
    """Compute the "reliability" or "unreliability" exactly by several routes, and judge a claim.

    Floats in `p` count as the decimals they print as. A claim is:

    - a fraction or a sympy polynomial, which must be exactly equal;
    - a printed decimal, as text or a float, which must be correctly rounded;
    - {"paths": [...]} or {"cuts": [...]}, with vectors or sets of names, which must be all the
      minimal ones. A bare list is judged as whichever it fits better. Lists need no `p`.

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
    if p is None and is_list(claim) and len(raw.rows) < len(raw.names):
        p = [pmf([Fraction(1, top + 1)] * (top + 1)) for top in system.max_states]
        quantity += " with all states equally likely"
    table = raw.table(p)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("verification is exact: pass numbers or symbols, not arrays or balls")
    if getattr(claim, "free_symbols", None) and table.kind != Kind.SYMPY:
        raise InputError(f"the claim {text.show(claim)} has symbols: pass them in p too")
    table = table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FRACTION)

    routes, refusals = {}, {}
    for name, route in ROUTES.items():
        try:
            routes[name] = route(raw, table, level, of)
        except LimitError as error:
            refusals[name] = error.with_traceback(None)
    if not routes:
        raise refusals["diagram"]
    results = list(routes.values())
    value = max(results, key=results.count)
    verdict = None
    if claim is not None:
        verdict = judge_vectors(claim, raw, level) if is_list(claim) else judge_value(claim, value)
    ok = results.count(value) == len(results) and (verdict is None or verdict.ok)
    skipped = {name: error.reason for name, error in refusals.items()}
    return Verification(ok, value, routes, skipped, verdict, quantity, raw.sense_note(p))
