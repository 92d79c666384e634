"""The work of each command, put into a `Printer` both as text and as data."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any, cast

from algrel import examples, text
from algrel.algebra.ideal import raw_ideal
from algrel.algebra.vectors import as_tuples
from algrel.analysis.enclosure import Enclosure, enclosures, in_words
from algrel.analysis.importance import importance as importance_of
from algrel.analysis.polynomial import failure_coefficients
from algrel.analysis.polynomial import polynomial as polynomial_of
from algrel.analysis.verification import cells, headline
from algrel.analysis.verification import verify as verification_of
from algrel.cli.inputs import in_symbols
from algrel.cli.printer import (
    Printer,
    count_for_json,
    enclosure_for_json,
    for_json,
    in_full,
    readable,
)
from algrel.display.explanation import explain as derivation_of
from algrel.errors import InputError, LimitError
from algrel.formats.algebra_tools.polynomials import Terms, json_terms, polynomial_text, terms_of
from algrel.formats.algebra_tools.scripts import ideal_text
from algrel.formats.saving import save
from algrel.limits import time_left, within
from algrel.notes import warn
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, is_sympy
from algrel.systems.bounds import caption_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_LARGE = 20_000  # nodes; in a smaller diagram exact arithmetic takes no time to speak of
_FEW_LEVELS = 20
_SUFFIXES = {"4ti2": ".mat", "macaulay2": ".m2", "singular": ".sing", "cocoa": ".cocoa5"}


def check_probabilities(system: RawSystem) -> None:
    if system.names and not system.rows:
        raise InputError("the model has no probabilities: give them with -p")


def table_for(system: RawSystem, exact: bool) -> Table:
    check_probabilities(system)
    table = system.table(None)
    return (
        table
        if table.kind == Kind.SYMPY
        else table_of(table.rows, Kind.FRACTION if exact else Kind.FLOAT)
    )


def one_level(system: RawSystem, level: int | None) -> int:
    if level is None and len(system.levels) > 1:
        raise InputError(
            f"the system has levels 1 to {len(system.levels)}: choose one with --level"
        )
    return system.level(level)


def levels_of(system: RawSystem, level: int | None) -> list[int]:
    return list(system.levels) if level is None else [system.level(level)]


def _exact(value: Value, wanted: bool) -> dict[str, str]:
    return {"exact": in_full(value)} if wanted else {}


def _without_second_column(rows: list[list[str]]) -> list[list[str]]:
    return [[row[0], *row[2:]] for row in rows]


def _is_large(system: RawSystem, table: Table, level: int) -> bool:
    if system.model.is_best_in_one_pass:
        return True
    if route := system.ways(table.sort, table.price, system.own_side)[0]:
        return route.cost > _LARGE
    try:
        return system.model.diagram(level).size > _LARGE
    except LimitError:
        return True


def enclosed(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    exact: bool,
    digits: int,
    seconds: float,
) -> None:
    raw = raw_system(system)
    table, levels = table_for(raw, exact=True), levels_of(raw, level)
    out.data["levels"] = []
    with within(seconds):
        for done, j in enumerate(levels):
            found = enclosures(raw, table, j, digits, time_left() / (len(levels) - done))
            data = {quantity: enclosure_for_json(x) for quantity, x in found.items()}
            for quantity, enclosure in found.items():
                heading = f"level {j}: {quantity}" if len(raw.levels) > 1 else quantity
                out.line(f"{heading} {in_words(enclosure)}")
                if exact:
                    data[quantity]["fractions"] = [
                        in_full(enclosure.lower),
                        in_full(enclosure.upper),
                    ]
                    form = "  = {}" if enclosure.lower == enclosure.upper else "  from {} to {}"
                    out.line(form.format(*data[quantity]["fractions"]))
            out.data["levels"].append({"level": j, "enclosure": data})
            if min(x.digits for x in found.values()) < digits:
                message = f"level {j} has fewer than {digits} digits: more --seconds may give them"
                warn(message, stacklevel=1)


def _reliabilities(
    system: CoherentSystem, table: Table, level: int | None, method: str
) -> Iterator[tuple[int, Value, Value]]:
    raw, exact = raw_system(system), table_for(raw_system(system), exact=True)
    if (
        level is None
        and method == "auto"
        and len(raw.levels) > _FEW_LEVELS
        and raw.model.has_one_pass
    ):
        masses = system.distribution(cast(Any, exact))
        for j, below in zip(raw.levels, accumulate(masses)):
            yield (j, below, 1 - below) if raw.failure else (j, 1 - below, below)
        return
    for j in levels_of(raw, level):
        good: Value = 0
        bad: Value = 0
        if table.kind == Kind.FLOAT and method == "auto" and _is_large(raw, table, j):
            good, bad = raw.probability(table, j, "paths"), raw.probability(table, j, "cuts")
        if min(good, bad) < 1e-290:  # floats were not needed, or are past their range
            good = raw.probability(exact, j, "paths", method)
            bad = 1 - good
        yield j, good, bad


def reliability(
    system: CoherentSystem, out: Printer, level: int | None, exact: bool, method: str
) -> None:
    raw = raw_system(system)
    table = table_for(raw, exact)
    physical = system.performances != (0, *raw.levels)
    rows = [["level", "performance", "reliability", "unreliability"]]
    out.data["levels"] = []
    for j, good, bad in _reliabilities(system, table, level, method):
        amount = Fraction(raw.model.performances[j])
        found = {"level": j, "reliability": for_json(good), "unreliability": for_json(bad)}
        found |= {"performance": for_json(amount)} if physical else {}
        out.data["levels"].append(found | _exact(good, exact))
        rows.append([str(j), readable(amount), readable(good), readable(bad)])
    if table.kind == Kind.SYMPY:
        for row in rows[1:]:
            out.line(f"R{row[0]} = {row[-2]}\nU{row[0]} = {row[-1]}")
        return
    out.table(rows if physical else _without_second_column(rows), left=0)
    if exact:
        for found in out.data["levels"]:
            out.line(f"R{found['level']} = {found['exact']}")


def polynomial(
    system: CoherentSystem, out: Printer, level: int | None, form: str, latex: bool
) -> None:
    raw = raw_system(system)
    level = one_level(raw, level)
    if raw.failure and form == "p":
        message = "in R(p), p is the probability that a component works; --form q has failures"
        warn(message, stacklevel=1)
    if form == "working-sets":
        counts = polynomial_of(system, level).working_sets
        out.data["working_sets"] = [*map(text.fraction, counts)]
        out.table(
            [["size", "working sets"], *([str(k), text.fraction(n)] for k, n in enumerate(counts))],
            left=0,
        )
        return
    names: Sequence[str]
    terms: Terms
    if form == "q":
        coefficients = failure_coefficients(polynomial_of(system, level))
        names, terms = ["q"], [((i,), c) for i, c in enumerate(coefficients) if c]
    elif form == "p":
        names, terms = terms_of(polynomial_of(system, level))
    elif form == "numerator":
        names, terms = terms_of(system.ideal(level).hilbert_numerator())
    else:
        names, terms = (
            terms_of(system.reliability(system.symbols(), level))
            if system.components
            else terms_of(polynomial_of(system, level))
        )
    if out.as_json:
        out.data = json_terms(names, terms)
    else:
        left = {"p": "R(p)", "q": "U(q)", "numerator": "N", "full": "R"}[form]
        *legend, body = polynomial_text(names, terms, ".tex" if latex else ".txt").splitlines()
        out.line("\n".join([*legend, f"{left} = {body}"]))


def formula(
    system: CoherentSystem,
    out: Printer,
    flags: Mapping[str, Any],
    level: int | None,
    syntax: str,
    unreliability: bool,
) -> None:
    from algrel.analysis.formula import formula as formula_for
    from algrel.formulas.formula import exported

    level = one_level(raw_system(system), level)
    quantity = "unreliability" if unreliability else "reliability"
    symbolic = in_symbols(system, flags)
    found = formula_for(symbolic, symbolic.probabilities, level, quantity)
    written = exported(found, syntax)
    out.line(written.rstrip("\n"))
    if out.as_json:
        out.data = {
            "quantity": quantity,
            "symbols": [*map(str, found.symbols)],
            "steps": [[str(name), str(step)] for name, step in found.steps],
            "result": str(found.result),
            "operations": found.operations,
            "text": written,
        }


def bounds(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    exact: bool,
    unreliability: bool,
    **how: Any,
) -> None:
    raw = raw_system(system)
    compute = system.unreliability_bounds if unreliability else system.reliability_bounds
    found = compute(table_for(raw, exact=True), one_level(raw, level), **how)
    shown = in_full if exact else readable
    title, quantity, _, hint = caption_of(found)
    out.data = {"quantity": quantity, "side": found.side, "bounds": []}
    rows = [["order", "kind", "value", "summands"]]
    for order, kind, value, summands in found:
        entry = {
            "order": order,
            "kind": kind,
            "value": for_json(value),
            "summands": count_for_json(summands),
        }
        out.data["bounds"].append(entry | _exact(value, exact))
        rows.append([str(order), kind, shown(value, kind), text.count(summands)])
    out.data |= {"lower": for_json(found.lower), "upper": for_json(found.upper)}
    out.line(title)
    out.table(rows, left=4 if is_sympy(found.lower) else 0)
    out.line(f"{shown(found.lower, 'lower')} <= {quantity} <= {shown(found.upper, 'upper')}")
    if hint:
        hint = hint.replace('side="', "--side ").replace(
            '", or `enclose`', ", or `reliability --digits 6`"
        )
        warn(hint, stacklevel=1)


def counted(total: int, shown: int, noun: str, which: str = "") -> str:
    part = f"; {shown:,} shown (--limit 0 lists all)" if shown < total else ""
    return f"# {text.plural(total, noun)}{which}{part}"


def ideal(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    dual: bool,
    syntax: str,
    betti: bool,
    limit: int,
) -> None:
    raw = raw_system(system)
    level = one_level(raw, level)
    found = system.dual_ideal(level) if dual else system.ideal(level)
    labels = [*map(text.label, raw.names)]
    total = found.count_generators()
    out.data = {"variables": found.variables, "components": labels, "count": count_for_json(total)}
    if syntax in _SUFFIXES:
        out.data["script"] = ideal_text(found, _SUFFIXES[syntax], labels)
        out.line(out.data["script"].rstrip("\n"))
    else:
        out.data["generators"] = as_tuples(raw_ideal(found).first(limit or total))
        out.line(counted(total, len(out.data["generators"]), "generator"))
        for x, name in zip(found.variables, map(text.readable, raw.names)):
            if x != name:
                out.line(f"# {x}: {name}")
        for vector in out.data["generators"]:
            out.line(text.monomial(vector, found.variables))
    if betti:
        out.data["betti"] = found.betti_numbers()
        out.line(str(found.resolution("minimal").table()))


def importance(
    system: CoherentSystem, out: Printer, level: int | None, measure: str, exact: bool, limit: int
) -> None:
    raw = raw_system(system)
    table = None if measure == "structural" else table_for(raw, exact)
    found = importance_of(system, table, measure, one_level(raw, level))
    entries = [
        (name, k, value)
        for name, row in found.items()
        for k, value in enumerate(row if isinstance(row, tuple) else [row], 1)
    ]
    if table is None or table.kind != Kind.SYMPY:
        entries.sort(key=lambda entry: -entry[2])
    shown = entries[: limit or None]
    out.data = {"measure": measure, "count": len(entries)}
    out.data["importance"] = [
        {"component": text.label(name), "state": k, "value": for_json(value)} | _exact(value, exact)
        for name, k, value in shown
    ]
    several = len(entries) > len(found)
    rows = [["component", "state", text.printable(measure)]]
    written = in_full if exact else readable
    rows += [[text.readable(name), str(k), written(value)] for name, k, value in shown]
    if len(shown) < len(entries):
        out.line(counted(len(entries), len(shown), "value"))
    out.table(rows if several else _without_second_column(rows), left=3)


def verify(
    system: CoherentSystem,
    out: Printer,
    level: int | None,
    claim: Any,
    unreliability: bool,
    tolerance: str | None,
) -> bool:
    raw = raw_system(system)
    level = one_level(raw, level)
    if isinstance(claim, dict):
        ((side, listed),) = claim.items()
        state = int(side == raw.own_side)  # of a binary component that is only named

        def named(members: dict[str, int | None]) -> dict[Hashable, int]:
            return {x: state if k is None else k for x, k in members.items()}

        claim = {side: [named(item) if isinstance(item, dict) else item for item in listed]}
    table = None if isinstance(claim, dict) and not raw.rows else table_for(raw, exact=True)
    quantity = "unreliability" if unreliability else "reliability"
    found = verification_of(system, table, level, claim, quantity, tolerance)
    if isinstance(found.value, Enclosure):
        out.data = {"ok": found.ok, "enclosure": enclosure_for_json(found.value), "routes": {}}
    else:
        out.data = {"ok": found.ok, "value": for_json(found.value), "exact": in_full(found.value)}
        out.data["routes"] = {route: in_full(value) for route, value in found.routes.items()}
    out.data["skipped"] = found.skipped
    if verdict := found.verdict:
        difference = None if verdict.difference is None else in_full(verdict.difference)
        relative = None if verdict.relative_error is None else for_json(verdict.relative_error)
        out.data["claim"] = vars(verdict) | {"difference": difference, "relative_error": relative}
    out.line(headline(found))
    out.table(cells(found), header=False, left=2)
    return found.ok


def explain(
    system: CoherentSystem, out: Printer, level: int | None, latex: bool, **how: Any
) -> None:
    raw = raw_system(system)
    derivation = derivation_of(system, None, one_level(raw, level), **how)
    out.data = {"text": derivation.text, "latex": derivation.latex()}
    out.line(out.data["latex" if latex else "text"].rstrip("\n"))


def convert(system: CoherentSystem, out: Printer, output: str, level: int | None) -> None:
    save(system, output, level)
    out.data["written"] = output
    out.line(f"wrote {text.printable(output)}")


def list_examples(out: Printer) -> None:
    rows = [[name, examples.provenance(name)] for name in examples.names()]
    out.data["examples"] = [{"name": name, "provenance": about} for name, about in rows]
    out.table([["example:NAME", "what it is"], *rows], left=2)
