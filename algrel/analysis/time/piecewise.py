"""Moments in closed form for laws with cases: R is integrated from each break point to the next."""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Any, NamedTuple

import sympy
from sympy.core.relational import Relational

from algrel.analysis.time.breaks import as_cases, break_points, taken_as_positive
from algrel.analysis.time.closed_forms import ADVICE, rewritten_table
from algrel.analysis.time.laws import TIME
from algrel.diagram.core import Diagram
from algrel.errors import InputError
from algrel.limits import check
from algrel.probability.rows import Row
from algrel.text import show


class _Term(NamedTuple):
    """coefficient * t^power * exp(-rate * t)"""

    coefficient: Any
    power: Any
    rate: Any


def piecewise_moment(
    diagram: Diagram, rows: Sequence[Row], moment: int, supports: Sequence[Any], any_term: bool
) -> Any:
    """For laws that are polynomials between break points, as uniform ones are; otherwise None.

    With `any_term`, they may have other powers and exponentials too. The order of the points must
    follow from the symbols' being positive, and from the `supports`, which are not empty.
    """
    widths = {x: sympy.Dummy("width", positive=True) for x in supports if _is_open(x)}
    ends = {x.end: x.start + width for x, width in widths.items()}
    laws = {x: as_cases(x.xreplace(ends)) for row in rows for x in row.tails}
    if not any_term and any(law.has(sympy.exp) for law in laws):
        return None
    breaks = [*map(break_points, laws.values())]
    if None in breaks:
        return None
    points = _in_order({x for own in breaks for x in own or ()})
    check("steps", len(points) * diagram.size * 200, "steps to integrate each piece", ADVICE)
    areas = []
    for start, stop in pairwise([*points, sympy.oo]):
        inside = start + 1 if stop is sympy.oo else (start + stop) / 2
        pieces = {law: _piece(cases, inside, any_term) for law, cases in laws.items()}
        if None in pieces.values():
            return None
        table = rewritten_table(rows, pieces.__getitem__)
        terms = _terms(moment * TIME ** (moment - 1) * table.export(table.probability(diagram)))
        areas += [None] if terms is None else [_area(term, start, stop) for term in terms]
    if None in areas:
        return None
    if sympy.oo in areas:
        return sympy.oo
    total = sympy.Add(*areas).xreplace({width: x.end - x.start for x, width in widths.items()})
    is_algebraic = not total.has(sympy.exp) and all(x.exp.is_number for x in total.atoms(sympy.Pow))
    return sympy.factor(total) if is_algebraic else total


def _is_open(support: Any) -> bool:
    """Whether only the law itself says that the interval's end, a symbol, is after its start."""
    return bool(support.end.is_Symbol and _is_below(support.start, support.end) is None)


def _is_below(a: Any, b: Any) -> bool | None:
    found: bool | None = taken_as_positive(sympy.factor(b - a)).is_positive
    return found


def _in_order(points: set[Any]) -> list[Any]:
    """0, and the points after it."""
    distinct = sorted({sympy.expand(x) for x in points}, key=sympy.default_sort_key)
    later = [x for x in distinct if _is_below(0, x) is not False]
    found = [
        sympy.S.Zero,
        *sorted(later, key=cmp_to_key(lambda a, b: -1 if _is_below(a, b) else 1)),
    ]
    for a, b in pairwise(found):
        if not _is_below(a, b):
            raise InputError(
                f"the result depends on whether {show(a)} or {show(b)} is the later time: write "
                "the later one as the earlier plus a positive symbol"
            )
    return found


def _piece(law: Any, time: Any, any_term: bool) -> Any:
    """The formula that the law has around a time, or None if that cannot be integrated."""

    def settled(condition: Any) -> Any:
        below = _is_below(*(side.xreplace({TIME: time}) for side in condition.args))
        if below is None:
            return condition
        return condition.func(0, 1) if below else condition.func(1, 0)

    found = law.xreplace({x: settled(x) for x in law.atoms(Relational)})
    if found.has(Relational) or not (any_term or found.is_polynomial(TIME)):
        return None
    return None if _terms(found) is None else found.expand(force=True)


def _terms(expression: Any) -> list[_Term] | None:
    """Those that are not 0, with like ones gathered; or None if it has another kind of term."""
    gathered: dict[tuple[Any, Any], list[Any]] = {}
    for term in sympy.Add.make_args(sympy.expand(expression, force=True)):
        coefficient, rest = term.as_independent(TIME, as_Add=False)
        power = rate = sympy.S.Zero
        for factor in sympy.Mul.make_args(rest) if rest.has(TIME) else ():
            base, exponent = factor.as_base_exp()
            if base == TIME:
                power += exponent
            elif base is sympy.E:
                rate -= exponent / TIME
            else:
                return None
        if power.has(TIME) or rate.has(TIME):
            return None
        gathered.setdefault((power, rate), []).append(coefficient)
    terms = (_Term(sympy.Add(*parts), *key) for key, parts in gathered.items())
    return [term for term in terms if term.coefficient != 0]


def _area(term: _Term, start: Any, stop: Any) -> Any:
    """None where the symbols leave it open whether the integral is finite."""
    coefficient, power, rate = term
    if rate != 0:
        if not (power.is_Integer and power >= 0 and taken_as_positive(rate).is_positive):
            return None
        return coefficient * (_beyond(power, rate, start) - _beyond(power, rate, stop))
    rises = taken_as_positive(power + 1)
    if stop is sympy.oo and rises.is_nonnegative:
        return sympy.oo
    if power == -1 and start != 0:
        return coefficient * sympy.log(stop / start)
    if not (rises.is_positive or (rises.is_negative and start != 0)):
        return None
    low, high = (0 if x in (0, sympy.oo) else x ** (power + 1) for x in (start, stop))
    return coefficient * (high - low) / (power + 1)


def _beyond(power: Any, rate: Any, time: Any) -> Any:
    """The integral of t^power exp(-rate t) from a time on."""
    if time is sympy.oo:
        return sympy.S.Zero
    terms = (sympy.ff(power, j) * time ** (power - j) / rate ** (j + 1) for j in range(power + 1))
    return sympy.exp(-rate * time) * sympy.Add(*terms)
