"""The end of a derivation: from summands to probabilities, bounds and the result."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from algrel import text
from algrel.diagram.core import Vector
from algrel.display.derivation import Formula, Math, Step
from algrel.display.notation import (
    MOST,
    TIMES,
    Notation,
    alternating,
    equal_to,
    equals,
    expression,
    factor,
    indexed,
    joined,
    remark,
    word,
)
from algrel.display.resolution_steps import Modules
from algrel.probability.components import Components
from algrel.probability.entries import Entry
from algrel.probability.tables import table_of
from algrel.probability.values import Kind, Value
from algrel.systems.bounds import Bounds
from algrel.systems.probabilities import Side
from algrel.systems.raw import RawSystem

_MOST_DEFINED = 6  # new symbols that get a line each


class Working(NamedTuple):
    """The side that is resolved, in the symbols that suit it, and what each new symbol means."""

    side: Side
    meanings: dict[Value, Value]


def in_suitable_symbols(system: RawSystem, side: Side) -> Working:
    """If every symbol enters as 1 - p, call that q: powers of 1 - p, expanded, show nothing."""
    table = side.table
    if table.kind != Kind.SYMPY:
        return Working(side, {})
    import sympy

    rows = [[sympy.sympify(table.export(tail)) for tail in row[1:]] for row in table.tails]
    symbolic = dict.fromkeys(tail for row in rows for tail in row if tail.free_symbols)
    if not symbolic or not all((1 - tail).is_Symbol for tail in symbolic):
        return Working(side, {})
    old, new = "pq" if side.name == "cuts" else "qp"
    names = [str(1 - tail) for tail in symbolic]
    fresh = [
        new + x[1:] if x[0] == old else new if len(names) == 1 else f"{new}_{x}" for x in names
    ]
    if len({*names, *fresh}) < 2 * len(names):
        return Working(side, {})
    symbols = dict(zip(symbolic, map(sympy.Symbol, fresh)))
    entries = [Entry("tails", tuple(symbols.get(tail, tail) for tail in row)) for row in rows]
    renamed = table_of(Components(system.names, system.tops).rows(entries))
    return Working(side._replace(table=renamed), {q: tail for tail, q in symbols.items()})


def one_summand(system: RawSystem, working: Working, modules: Modules, notation: Notation) -> Step:
    side, meanings = working
    if set(system.tops) <= {1}:
        verb = "works" if side.name == "paths" else "has failed"
        prose = f"Replace each variable by the probability that its component {verb}. "
    else:
        is_own = side.name == system.own_side
        event = "in state k or above" if is_own else "k or more steps below its top state"
        prose = (
            "Replace a variable with the exponent k by the probability that its component is "
            f"{event}. The exponent picks a state: nothing is raised to a power. "
        )
    vector = _telling_summand(modules)
    members = [(i, k) for i, k in enumerate(vector) if k]
    if len(members) > 1:
        prose += "Components are independent, so the probabilities multiply. "
    if meanings:
        sense = "failure" if side.name == "cuts" else "working"
        prose += f"On this side it is simpler to work in probabilities of {sense}. "
    prose += "The summand m is an example." if sum(map(len, modules)) > 1 else ""
    values = [side.table.export(side.table.tails[i][k]) for i, k in members]
    events = [_event(system, side.name, notation.variable(i), i, k) for i, k in members]
    pieces = _product(events)
    factors, total = [*map(factor, values)], equal_to(prod(values))
    if len(members) > 1 and total[0].plain != "= " + "*".join(x.plain for x in factors):
        pieces += _product(factors)
    definitions = [Formula(expression(q), equal_to(x)) for q, x in meanings.items()]
    if len(definitions) > _MOST_DEFINED:
        last = definitions[_MOST_DEFINED - 1]
        definitions[_MOST_DEFINED - 1 :] = [Formula(last.left, [*last.pieces, remark("and so on")])]
    summand = Formula(word("m"), equals([notation.monomial(vector)]))
    value = Formula(word("P(m)"), [*pieces, *total])
    return Step("From a summand to its probability", prose.strip(), [*definitions, summand, value])


def _telling_summand(modules: Modules) -> Vector:
    """One of the first summands that are shown, with as many different exponents as can be."""
    shown = [vector for module in modules[1::-1] for vector in list(module)[:MOST]]
    return max(shown, key=lambda vector: (len(set(vector) - {0}), max(vector, default=0)))


def _event(system: RawSystem, side: str, name: Math, i: int, k: int) -> Math:
    if system.tops[i] == 1:
        verb = "works" if side == "paths" else "fails"
        plain, latex = verb, rf"\text{{ {verb}}}"
    elif side == system.own_side:
        plain, latex = f">= {k}", rf"\ge {k}"
    else:
        plain, latex = f"<= {system.tops[i] - k}", rf"\le {system.tops[i] - k}"
    return Math(f"P({name.plain} {plain})", f"P({name.latex} {latex})")


def _product(factors: Sequence[Math]) -> list[Math]:
    if not factors:
        return []
    pieces = equals([factors[0], *(joined(TIMES, x) for x in factors[1:MOST])])
    return pieces + ([Math("* ...", r"\cdots")] if len(factors) > MOST else [])


def sums_by_degree(sums: Sequence[Value]) -> Step:
    prose = "Do the same to every summand, and add up those of each degree. F0 becomes S0"
    prose += {1: ".", 2: ", and F1 becomes S1."}.get(len(sums), ", F1 becomes S1, and so on.")
    formulas = [Formula(indexed("S", i), equal_to(value)) for i, value in enumerate(sums)]
    return Step("The sums", prose, formulas)


def truncations(bounds: Bounds) -> Step:
    """All but the last, which is the result."""
    letter = "R" if bounds.side == "paths" else "U"
    prose = f"Stopping the alternating sum early gives a bound on {letter}: an upper bound after a "
    prose += "sum is added, and a lower bound after one is subtracted. A bound may leave [0, 1]."
    formulas = []
    for bound in bounds[:-1]:
        sign = Math("<=", r"\le") if bound.kind == "upper" else Math(">=", r"\ge")
        first, *rest = alternating("S", bound.order)
        if len(rest) > 3:
            rest = [rest[0], Math("+ ...", r"+ \cdots"), rest[-1]]
        start = Math(sign.plain + first.plain[1:], sign.latex + first.latex[1:])
        cost = remark(text.plural(bound.summands, "summand"))
        formulas.append(Formula(word(letter), [start, *rest, *equal_to(bound.value), cost]))
    return Step("Bounds", prose, formulas)


def result(working: Working, sums: Sequence[Value], value: Value, reliability: Value) -> Step:
    """`value` is that of the side that was resolved, and `reliability` is in the given symbols."""
    letter = "R" if working.side.name == "paths" else "U"
    sources = {0: "With no summands, the sum is 0, and that", 1: "The only summand's probability"}
    prose = f"{sources.get(len(sums), 'The whole alternating sum')} is exactly {letter}."
    pieces = alternating("S", len(sums)) if len(sums) > 1 else []
    if working.meanings or letter == "U":
        pieces += equal_to(value)
    if working.meanings:
        prose += " What follows it is in the symbols that we began with."
    formulas = [Formula(word(letter), pieces)] if pieces else []
    if letter == "R":
        formulas.append(Formula(word("U"), equal_to(1 - reliability)))
    return Step("Result", prose, [*formulas, Formula(word("R"), equal_to(reliability))])
