"""The paper's method, worked out as at a blackboard."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from algrel import text
from algrel.algebra.vectors import as_tuples
from algrel.aliases import Probabilities
from algrel.diagram.core import Vector
from algrel.display.derivation import Derivation, Formula, Math, Step
from algrel.errors import InputError
from algrel.limits import check_listing
from algrel.probability.components import default_names
from algrel.probability.tables import table_of
from algrel.probability.values import Kind, Value, is_sympy
from algrel.systems.bounds import Bounds, brief
from algrel.systems.probabilities import Side
from algrel.systems.raw import BARE_MEANS_FAILURE, RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST = 40  # items of any one list


def explain(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    resolution: str = "mayer-vietoris",
    side: str = "auto",
) -> Derivation:
    """The worked derivation of the reliability: paths, ideal, side, summands, what cancels, the
    substitution, each bound and the result. Long lists are cut short.

    Without probabilities it works in a symbol p, or in `symbols()` if there are more states.

    >>> import algrel as ar
    >>> "R = 0.972" in ar.explain(ar.k_out_of_n(2, 3), "0.9").text
    True
    """
    raw = raw_system(system)
    level = raw.level(level)
    if p is None and not raw.rows:
        import sympy

        binary = set(raw.tops) <= {1}
        p = sympy.Symbol("pq"[raw.failure]) if binary else system.symbols()
    table = raw.table(p)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("a derivation needs numbers or symbols, not arrays or balls")
    table = table if table.kind == Kind.SYMPY else table_of(table.rows, Kind.FRACTION)
    chosen = raw.side(table, level, side)
    free = chosen.ideal.resolution(resolution)
    check_listing(free.summands(), len(raw.names), "summands to explain", "Ask for the bounds.")
    modules = [free.multidegrees(i) for i in reversed(range(len(free.ranks(None))))][::-1]
    sums = chosen.table.evaluate(lambda tails, one: free.sums(tails, one, None))
    bounds = Bounds(chosen, resolution, "reliability", None)
    return Derivation(
        [
            _system(raw, level, [[table.export(t) for t in row[1:]] for row in table.tails]),
            *_generators(raw, level),
            _side(raw, level, chosen, side == "auto"),
            _summands(modules, free.title, chosen.ideal.count),
            _cancellation(modules),
            _substitution(raw, chosen, sums),
            _bounds(bounds),
            _result(chosen, len(sums), bounds.lower),
        ]
    )


def _word(symbol: str) -> Math:
    return Math(symbol, symbol)


def _indexed(letter: str, i: int) -> Math:
    return Math(f"{letter}{i}", f"{letter}_{{{i}}}")


_DOTS = Math("...", r"\ldots")


def _monomial(vector: Vector) -> Math:
    names = default_names(len(vector))
    return Math(text.monomial(vector, names), text.monomial(vector, names, True).replace(r"\,", ""))


def _signed(terms: Iterable[tuple[Math, bool]], total: int) -> list[Math]:
    """The pieces of "= a + b - c", from terms that each say whether they are subtracted."""
    pieces: list[Math] = []
    for term, negative in terms:
        sign = ("- " if negative else "+ ") if pieces else "= -" if negative else "= "
        pieces.append(Math(sign + term.plain, sign + term.latex))
    if total > len(pieces):
        note = f"({text.plural(total, 'term')})"
        pieces.append(Math(f"+ ... {note}", rf"+ \cdots \text{{ {note}}}"))
    return pieces or [_word("= 0")]


def _polynomial(terms: Mapping[Vector, int]) -> list[Math]:
    shown = []
    for vector, c in list(terms.items())[:_MOST]:
        plain, latex = _monomial(vector)
        term = Math(text.signed_sum([(abs(c), plain)]), text.signed_sum([(abs(c), latex)], r"\,"))
        shown.append((term, c < 0))
    return _signed(shown, len(terms))


def _value(value: Value) -> list[Math]:
    if is_sympy(value) and not value.is_Rational:
        import sympy

        terms = value.as_ordered_terms() if len(value.args) < 500 else value.args
        signs = [(term, term.could_extract_minus_sign()) for term in terms[:_MOST]]
        symbols = list(value.free_symbols)
        plain = dict(zip(symbols, text.latex_variables(tuple(map(str, symbols)))))
        bodies = [(-term if minus else term, minus) for term, minus in signs]
        shown = [
            (Math(text.printable(str(t)), sympy.latex(t, symbol_names=plain)), m) for t, m in bodies
        ]
        return _signed(shown, len(terms))
    number = Fraction(int(value.numerator), int(value.denominator))
    decimal = text.decimal(number)
    mantissa, _, power = decimal.partition("e")
    latex = rf"{mantissa} \times 10^{{{int(power)}}}" if power else decimal
    if Fraction(decimal) == number:
        return [Math(f"= {decimal}", f"= {latex}")]
    rough = Math(f"~ {decimal}", rf"\approx {latex}")
    return [_word(f"= {number}"), rough] if number.denominator < 10**18 else [rough]


def _cut_short(rows: list[list[str]], total: int) -> list[list[str]]:
    if total < len(rows):  # which count the header
        return rows
    return [*rows, ["...", f"{text.count(total)} in all"] + [""] * (len(rows[0]) - 2)]


def _system(system: RawSystem, level: int, tails: Sequence[Sequence[Value]]) -> Step:
    kind, sense = ("cut", "failure") if system.failure else ("path", "performance")
    event = "stays below" if system.failure else "reaches"
    rows = [["variable", "component", "states", "P(state >= 1), ..."]]
    for i, (name, row) in enumerate(zip(system.names[:_MOST], tails), 1):
        shown = text.listing([*map(brief, row[:6])], len(row), most=6)
        rows.append([f"x{i}", text.shorten(text.label(name), 34), f"0..{len(row)}", shown])
    prose = (
        f"A {kind} system of {text.plural(len(tails), 'independent component')}, whose states "
        f"measure {sense}. R is the probability that it {event} level {level}, and U = 1 - R."
    )
    if system.failure:
        prose += " " + BARE_MEANS_FAILURE
    return Step("The system", prose, table=_cut_short(rows, len(tails)))


def _ideal(letter: str, vectors: Sequence[Vector], total: int) -> Formula:
    items = [*map(_monomial, vectors)] or [_word("0")]
    if total > len(vectors):
        items.append(_DOTS)
    pieces = [Math(f"{item.plain},", rf"{item.latex},\;") for item in items[:-1]]
    pieces.append(Math(f"{items[-1].plain}>", rf"{items[-1].latex} \rangle"))
    pieces[0] = Math(f"= <{pieces[0].plain}", rf"= \langle {pieces[0].latex}")
    return Formula(_word(letter), pieces)


def _generators(system: RawSystem, level: int) -> list[Step]:
    noun = "cut" if system.failure else "path"
    ideal = system.ideal(system.own_side, level)
    total, shown = ideal.count, as_tuples(ideal.first(_MOST))
    rows = [["state", "components"]]
    for vector in shown:
        state = text.shorten(" ".join(map(str, vector)), 34)
        rows.append([state, text.shorten(members(system, vector, 0), 160)])
    return [
        Step(
            f"Minimal {noun}s",
            f"The least states that reach level {level}: {text.plural(total, 'minimal ' + noun)}.",
            table=_cut_short(rows, total) if shown else (),
        ),
        Step(
            "The ideal",
            "Write each state as a monomial. A state reaches the level exactly when its monomial "
            f"is a multiple of a minimal {noun}'s, so those states form an ideal.",
            [_ideal("I", shown, total)],
        ),
    ]


def members(system: RawSystem, vector: Vector, absent: int | None) -> str:
    """The components of a path or cut, leaving out those at `absent` (None: at their top)."""
    idle = system.tops if absent is None else [absent] * len(vector)
    states = {i: k for i, k in enumerate(vector) if k != idle[i]}
    return members_text(system, states, absent is not None)


def members_text(system: RawSystem, states: Mapping[int, int], at_least: bool) -> str:
    parts = []
    for i, k in states.items():
        bound = "" if system.tops[i] == 1 else f" {'>=' if at_least else '<='} {k}"
        parts.append(text.label(system.names[i]) + bound)
    return ", ".join(parts) or "(none)"


def _side(system: RawSystem, level: int, side: Side, by_rule: bool) -> Step:
    counts = [
        text.plural(system.ideal(s + "s", level).count, "minimal " + s) for s in ("path", "cut")
    ]
    reason = "Fewer generators usually give fewer summands, so" if by_rule else "As asked,"
    prose = f"The system has {' and '.join(counts)}. {reason} we work with the {side.name}"
    quantity = "R" if side.name == "paths" else "U"
    if side.name == system.own_side:
        return Step("The side", f"{prose}, that is with I. Its probability is {quantity}.")
    prose += (
        ", that is with the Alexander dual J of I. There an exponent counts the steps down from a "
        f"component's top state, and the probability of J is {quantity}."
    )
    dual = _ideal("J", as_tuples(side.ideal.first(_MOST)), side.ideal.count)
    return Step("The side", prose, [dual])


def _summands(modules: Sequence[Mapping[Vector, int]], title: str, generators: int) -> Step:
    ranks = [sum(module.values()) for module in modules]
    prose = (
        f"The {title.replace('Minimal', 'minimal')} resolution has "
        f"{text.plural(sum(ranks), 'summand')}, where "
        f"inclusion-exclusion has {text.count((1 << generators) - 1)}. By homological degree there "
        f"are {', '.join(map(text.count, ranks)) or 'none'}."
    )
    formulas = [Formula(_indexed("F", i), _polynomial(module)) for i, module in enumerate(modules)]
    return Step("Summands", prose, formulas)


def _alternating(letter: str, count: int) -> list[Math]:
    return _signed(((_indexed(letter, i), bool(i % 2)) for i in range(count)), count)


def _cancellation(modules: Sequence[Mapping[Vector, int]]) -> Step:
    even, odd = Counter[Vector](), Counter[Vector]()
    for i, module in enumerate(modules):
        (odd if i % 2 else even).update(module)
    both = even & odd
    left = {v: even[v] - odd[v] for module in modules for v in module if even[v] != odd[v]}
    prose = "The alternating sum of the summands is the numerator N of the Hilbert series. "
    prose += (
        f"C occurs with both signs, which cancels {text.plural(both.total(), 'pair')}."
        if both
        else "No monomial occurs with both signs, so nothing cancels."
    )
    prose += f" Collected, N has {text.plural(len(left), 'term')}."
    formulas = [Formula(_word("C"), _polynomial(both))] if both else []
    formulas.append(Formula(_word("N"), _alternating("F", len(modules))))
    return Step("What cancels", prose, [*formulas, Formula(_word("N"), _polynomial(left))])


def _substitution(system: RawSystem, side: Side, sums: Sequence[Value]) -> Step:
    if set(system.tops) <= {1}:
        verb = "works" if side.name == "paths" else "has failed"
        rule = f"each variable by the probability that its component {verb}"
    else:
        event = (
            "in state k or above"
            if (side.name == system.own_side)
            else "k or more steps below its top"
        )
        rule = "the k-th power of a variable by the probability that its component is "
        rule += f"{event}; this is not a power"
    prose = f"Replace {rule}. Each F becomes a sum of probabilities S."
    return Step(
        "Substitution", prose, [Formula(_indexed("S", i), _value(s)) for i, s in enumerate(sums)]
    )


def _bounds(bounds: Bounds) -> Step:
    prose = "Stopping the alternating sum early gives bounds on R, in turn from each side. "
    prose += "They may leave [0, 1], and the last is exact."
    formulas = []
    for bound in bounds:
        sign = Math("<=", r"\le") if bound.kind == "upper" else Math(">=", r"\ge")
        note = f"(order {bound.order}, {text.plural(bound.summands, 'summand')})"
        pieces = [Math(f"{sign.plain} B{bound.order}", f"{sign.latex} B_{{{bound.order}}}")]
        pieces += [*_value(bound.value), Math(f" {note}", rf"\qquad \text{{{note}}}")]
        formulas.append(Formula(_word("R"), pieces))
    return Step("Bounds", prose, formulas)


def _result(side: Side, count: int, reliability: Value) -> Step:
    formulas = [
        Formula(_word("R" if side.name == "paths" else "U"), _alternating("S", count)),
        Formula(_word("U"), _value(1 - reliability)),
        Formula(_word("R"), _value(reliability)),
    ]
    return Step("Result", "The whole sum is exact.", formulas)
