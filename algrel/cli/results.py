"""The work of each command, put into a `Printer` both as text and as data."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from algrel import examples, text
from algrel.algebra.ideal import raw_ideal
from algrel.algebra.vectors import as_tuples
from algrel.analysis.enclosure import Enclosure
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
from algrel.errors import InputError
from algrel.formats.algebra_tools.polynomials import Terms, json_terms, polynomial_text, terms_of
from algrel.formats.algebra_tools.scripts import ideal_text
from algrel.formats.saving import save
from algrel.notes import warn
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value, as_sympy, is_sympy
from algrel.systems.bounds import caption_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.systems.timing import NO_TIME

_SUFFIXES = {"4ti2": ".mat", "macaulay2": ".m2", "singular": ".sing", "cocoa": ".cocoa5"}


def check_probabilities(system: RawSystem) -> None:
    if system.timing.laws.keys() - system.rows.keys():
        raise InputError(NO_TIME)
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


def level_asked(system: CoherentSystem, level: int | None, demand: str | None) -> int:
    if demand is not None and level is not None:
        raise InputError("give --level or --demand, not both")
    return one_level(raw_system(system), level if demand is None else system.level_for(demand))


def levels_of(system: RawSystem, level: int | None) -> list[int]:
    return list(system.levels) if level is None else [system.level(level)]


def exact_for_json(value: Value, wanted: bool) -> dict[str, str]:
    return {"exact": in_full(value)} if wanted else {}


def without_second_column(rows: list[list[str]]) -> list[list[str]]:
    return [[row[0], *row[2:]] for row in rows]


def polynomial(
    system: CoherentSystem, out: Printer, level: int | None, form: str, latex: bool
) -> None:
    raw = raw_system(system)
    level = one_level(raw, level)
    if raw.failure and form == "p":
        message = "in R(p), p is the probability that a component works; --form q has failures"
        warn(message)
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
        names, terms = terms_of(system.ideal(level).hilbert_numerator(), out.as_json)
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


def expansion(
    system: CoherentSystem, out: Printer, level: int | None, order: int, latex: bool
) -> None:
    """In q for identical components, unless the probabilities have a symbol of their own."""
    import sympy

    from algrel.analysis.expansion import expansion as expansion_of

    raw = raw_system(system)
    level, table = one_level(raw, level), raw.table(None) if raw.rows else None
    own = table if table and table.kind == Kind.SYMPY else None
    tails = (as_sympy(tail) for row in own.rows for tail in row.tails) if own else ()
    symbols = sorted({x for tail in tails for x in tail.free_symbols}, key=text.natural_key)
    if len(symbols) > 1:
        symbols = [x for x in symbols if x.name == "t"] or symbols
    if len(symbols) > 1:
        names = text.listing([*map(str, symbols)])
        raise InputError(f"--order needs one symbol, or t among several, and there are {names}")
    if raw.rows and not symbols:
        warn("the probabilities have no symbol, so each component fails with the probability q")
        system = system_of(replace(raw, rows={}))
    (symbol,) = symbols or [sympy.Symbol("q")]
    found = expansion_of(system, order, cast(Any, own) if symbols else None, symbol, level)
    terms = [(k, c) for (k,), c in sympy.Poly(found, symbol).terms()[::-1] if c]
    if out.as_json:
        rows = [{"exponents": [k], "coefficient": str(c)} for k, c in terms]
        out.data = {"variables": [str(symbol)], "terms": rows, "order": order}
        return
    x = text.monomial([1], [str(symbol)], latex)
    rest = f"O({text.monomial([order + 1], [str(symbol)], latex)})"
    parts = [c * symbol**k for k, c in terms]
    if latex:
        spelled = text.latex_symbols(found.free_symbols)
        written = [sympy.latex(part, symbol_names=spelled) for part in parts]
    else:
        written = [text.printable(str(part)).replace("**", "^") for part in parts]
    out.line(f"U({x}) = " + " + ".join([*written, rest]).replace("+ -", "- "))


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
        out.data["bounds"].append(entry | exact_for_json(value, exact))
        rows.append([str(order), kind, shown(value, kind), text.count(summands)])
    out.data |= {"lower": for_json(found.lower), "upper": for_json(found.upper)}
    out.line(title)
    out.table(rows, left=4 if is_sympy(found.lower) else 0)
    out.line(f"{shown(found.lower, 'lower')} <= {quantity} <= {shown(found.upper, 'upper')}")
    if hint:
        hint = hint.replace('side="', "--side ").replace(
            '", or `enclose`', ", or `reliability --digits 6`"
        )
        warn(hint)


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
        {"component": text.label(name), "state": k, "value": for_json(value)}
        | exact_for_json(value, exact)
        for name, k, value in shown
    ]
    several = len(entries) > len(found)
    rows = [["component", "state", text.printable(measure)]]
    written = in_full if exact else readable
    rows += [[text.readable(name), str(k), written(value)] for name, k, value in shown]
    if len(shown) < len(entries):
        out.line(counted(len(entries), len(shown), "value"))
    out.table(rows if several else without_second_column(rows), left=3)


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
