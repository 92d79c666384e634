"""The page's formula, and the algebra behind it."""

import re
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import fmpz_poly
from markupsafe import Markup

from algrel import text
from algrel.algebra.numerator import in_order
from algrel.algebra.resolutions.betti_table import cells_of
from algrel.analysis.formula import formula
from algrel.attempts import attempt
from algrel.diagram.folds import fold
from algrel.display.page.clock import LeftOutError
from algrel.display.page.mathml import mathml
from algrel.display.page.subject import Cell, Listing, Subject, figure
from algrel.formulas.formula import exported
from algrel.systems.bounds import Bounds, caption_of
from algrel.systems.system import system_of

_MOST_NODES, _MOST_OPERATIONS = 2000, 700  # of a formula's diagram, and of the formula
_MOST_GENERATORS, _MOST_TERMS = 30, 40
_MOST_RESOLVED = 20_000  # generators
# Resolutions and orders, until one is small enough.
_TRUNCATIONS = (
    ("mayer-vietoris", 30),
    ("splitting", 4),
    ("mayer-vietoris", 2),
    ("mayer-vietoris", 1),
)


class Typeset(NamedTuple):
    lines: list[Markup]
    remark: str


def formula_of(subject: Subject) -> Typeset:
    system = subject.system
    if (nodes := subject.working.size) > _MOST_NODES:
        raise LeftOutError(f"its diagram has {nodes:,} nodes; `algrel formula` writes it")
    quantity = "unreliability" if system.failure else "reliability"
    found = formula(system_of(system), None, subject.level, quantity)
    if found.operations > _MOST_OPERATIONS:
        raise LeftOutError(f"it has {found.operations:,} operations; `algrel formula` writes it")
    steps = re.split(r"\n(?! )", re.sub(r"(?m)^#.*\n", "", exported(found, "text")).strip())
    letter, verb = ("q", "has failed") if system.failure else ("p", "works")
    remark = f"Each {letter} is the probability that its component {verb}"
    if max(system.tops, default=1) > 1:
        remark += ", or with a further index k, that it is in state k or above"
    if system.variables.names != system.names:
        remark += f". {letter}1 goes with the variable x1 in the table of inputs, and so on"
    return Typeset([*map(mathml, steps)], remark + ".")


def ideal_of(subject: Subject) -> Typeset:
    system = subject.system
    ideal = system.ideal(system.own_side, subject.level)
    rows = ideal.first(_MOST_GENERATORS).tolist()
    shown = ", ".join(text.monomial(row, system.variables.names) for row in rows) or "0"
    more, noun = ideal.count - len(rows), system.own_side[:-1]
    remark = f"Each minimal {noun} is a generator, so it has {text.count(ideal.count)}."
    remark += f" The list leaves out {text.count(more)}." if more else ""
    listed = shown + ", \u2026" * bool(more)
    return Typeset([mathml(f"I = \u27e8{listed}\u27e9")], remark)


def numerator_of(subject: Subject) -> Typeset:
    """In one variable, if it is too long in all of them."""
    system = subject.system
    ideal, names = system.ideal(system.own_side, subject.level), system.variables.names
    quantity = "unreliability" if system.failure else "reliability"
    remark = f"With the probability of each power in its place, it is the {quantity}."
    if (terms := attempt(lambda: ideal.numerator.terms(), terms=200_000)) is None:
        t, names = fmpz_poly([0, 1]), ("t",)
        graded = fold.polynomial(ideal.diagram, lambda x: [t**k for k in x.thresholds], t**0)
        terms = {(degree,): int(c) for degree, c in enumerate(graded.coeffs()) if c}
        remark = "It is too long to write in all its variables, so here each of them is t."
    first = in_order(terms.items())[:_MOST_TERMS]
    written = text.signed_sum((c, text.monomial(exponents, names)) for exponents, c in first)
    more = len(terms) - len(first)
    remark += f" Of its {len(terms):,} terms, {more:,} are left out." if more else ""
    return Typeset([mathml(f"N = {written}" + " + \u2026" * bool(more))], remark)


def betti_of(subject: Subject) -> Listing:
    ideal = subject.system.ideal(subject.system.own_side, subject.level)
    if ideal.count > _MOST_RESOLVED:
        raise LeftOutError(f"the ideal has {text.count(ideal.count)} generators")
    table = system_of(subject.system).ideal(subject.level).resolution("minimal").table()
    head, *rows = cells_of(table)
    remark = "These are over the rationals. The column is the homological degree i, "
    remark += "and the row is the total degree less i."
    return Listing(head, [[*map(Cell, row)] for row in rows], remark)


class Truncations(NamedTuple):
    listing: Listing
    intervals: list[tuple[float, float]]  # what is known of the unreliability after each


def truncations_of(subject: Subject) -> Truncations:
    """From the side whose first terms come closer: the cuts, unless the system seldom works."""
    system, level = subject.system, subject.level
    seldom_works = system.probability(subject.floats, level, "paths", "diagram") < 0.5
    side = system.side(subject.exact, level, "paths" if seldom_works else "cuts")

    for resolution, order in _TRUNCATIONS:
        bounds = attempt(partial(Bounds, side, resolution, "unreliability", order), steps=100_000)
        if bounds is not None:
            break
    else:
        raise LeftOutError(f"the system has {text.count(side.ideal.count)} minimal {side.name}")
    caption, rows, intervals = caption_of(bounds), [], []
    low, high = Fraction(0), Fraction(1)
    for order, kind, value, summands in bounds:
        assert isinstance(value, Fraction)
        is_last = caption.complete and order == len(bounds)
        low = max(low, value) if is_last or kind == "lower" else low
        high = min(high, value) if is_last or kind == "upper" else high
        intervals.append((float(low), float(high)))
        ends = [Cell(text.decimal(x, 10, end)) for x, end in ((low, "lower"), (high, "upper"))]
        own = Cell(text.decimal(value, 10, "" if is_last else kind))
        what = Cell("exact" if is_last else kind)
        rows.append([figure(order), Cell(text.count(summands)), what, own, *ends])
    headings = ("order", "summands", "kind", "truncation", "at least", "at most")
    more = "" if caption.complete else " Higher orders are left out."
    return Truncations(Listing(headings, rows, f"{caption.title}.{more}"), intervals)
