"""The exact value by every independent route that fits the budget."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import Any

import numpy as np

from algrel import text
from algrel.algebra.tree import check_size
from algrel.analysis.claims import Verdict, is_list, judge_value, judge_vectors
from algrel.diagram.fold import boxed
from algrel.errors import InputError, LimitError
from algrel.limits import check, current, limits
from algrel.probability.entries import pmf
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, is_sympy
from algrel.systems.bounds import brief
from algrel.systems.probabilities import choice, of_side
from algrel.systems.system import CoherentSystem, read_system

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
    value: Value
    routes: dict[str, Value]
    skipped: dict[str, str]
    verdict: Verdict | None
    _quantity: str

    def __bool__(self) -> bool:
        return self.ok

    def _headline(self) -> str:
        exact = isinstance(self.value, Fraction) and self.value.denominator < 10**30
        shown = text.fraction(self.value) if exact else brief(self.value)
        alone = "; only one route ran, so nothing checked it" * (len(self.routes) == 1)
        return f"{'OK' if self.ok else 'FAILED'}: {self._quantity} = {shown}{alone}"

    def _cells(self) -> list[list[str]]:
        rows = [
            [route, brief(value) + " (disagrees)" * bool(value != self.value)]
            for route, value in self.routes.items()
        ]
        rows += [[route, f"did not run: {reason}"] for route, reason in self.skipped.items()]
        if self.verdict:
            rows.append(["claim", self.verdict.summary])
            for name in ("missing", "extra", "not_minimal"):
                if vectors := getattr(self.verdict, name):
                    shown = text.listing([*map(text.show, vectors[:3])], len(vectors), most=3)
                    rows.append([name.replace("_", " "), shown])
        return rows

    def __repr__(self) -> str:
        return f"{self._headline()}\n{text.columns(self._cells(), left=2)}"

    def _repr_html_(self) -> str:
        return text.html_table([["route", "result"], *self._cells()], self._headline())


def _by_diagram(system: CoherentSystem, table: Table, level: int, of: str) -> Value:
    return system._probability(table, level, "diagram", of)


def _by_tree(system: CoherentSystem, table: Table, level: int, of: str, own: bool) -> Value:
    side = system._side(table, level, "cuts" if system._failure == own else "paths")
    with limits(steps=current().steps // _TREE_SHARE):
        check_size(side.ideal.count_generators())
        return of_side(side, "mayer-vietoris", inside=side.name == of)


def _by_enumeration(system: CoherentSystem, table: Table, level: int, of: str) -> Value:
    """Ask the model itself about every state; no ideal or diagram takes part."""
    shape = [top + 1 for top in system.max_states]
    check("states", prod(shape) * len(shape), "states times components to enumerate", "")
    wanted = system._is_own(of)
    outcomes = [(system._model.level_of(x) >= level) == wanted for x in product(*map(range, shape))]
    values = np.array(outcomes, int).astype(object) * boxed(table.one)
    for masses in table.masses:
        parts = [boxed(m) * part for m, part in zip(masses, values.reshape(len(masses), -1))]
        values = sum(parts[1:], parts[0])
    return table.export(values[0])


ROUTES: dict[str, Callable[[CoherentSystem, Table, int, str], Value]] = {
    "diagram": _by_diagram,
    "Mayer-Vietoris tree of the ideal": partial(_by_tree, own=True),
    "Mayer-Vietoris tree of the dual": partial(_by_tree, own=False),
    "enumeration": _by_enumeration,
}


def verify(
    system: CoherentSystem,
    p: object = None,
    level: int | None = None,
    claim: Any = None,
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
    level = read_system(system)._level(level)
    choice(quantity, ("reliability", "unreliability"), "quantity")
    of = "paths" if quantity == "reliability" else "cuts"
    claim = claim._sympy_() if hasattr(claim, "_sympy_") and hasattr(claim, "_kept") else claim
    if p is None and is_list(claim) and len(system._rows) < len(system.components):
        p = [pmf([Fraction(1, top + 1)] * (top + 1)) for top in system.max_states]
        quantity += " with all states equally likely"
    table = system._table(p)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("verification is exact: pass numbers or symbols, not arrays or balls")
    if is_sympy(claim) and claim.free_symbols and table.kind != Kind.SYMPY:
        raise InputError(f"the claim {text.show(claim)} has symbols: pass them in p too")
    table = table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FRACTION)

    routes, refusals = {}, {}
    for name, route in ROUTES.items():
        try:
            routes[name] = route(system, table, level, of)
        except LimitError as error:
            refusals[name] = error.with_traceback(None)
    if not routes:
        raise refusals["diagram"]
    results = list(routes.values())
    value = max(results, key=results.count)
    verdict = None
    if claim is not None:
        verdict = (
            judge_vectors(claim, system, level) if is_list(claim) else judge_value(claim, value)
        )
    ok = results.count(value) == len(results) and (verdict is None or verdict.ok)
    skipped = {name: error.reason for name, error in refusals.items()}
    return Verification(ok, value, routes, skipped, verdict, quantity)
