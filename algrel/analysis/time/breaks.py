"""The times at which a law with cases, steps or corners switches from one formula to another."""

from itertools import combinations
from typing import Any

import sympy
from sympy.core.relational import Relational

from algrel.analysis.time.laws import TIME


def taken_as_positive(expression: Any) -> Any:
    """Symbols in a law are positive, unless they say otherwise."""
    plain = [x for x in expression.free_symbols if x.is_positive is None]
    return expression.xreplace({x: sympy.Dummy(positive=True) for x in plain})


def as_cases(law: Any) -> Any:
    """With conditions in place of minima, maxima and steps."""
    return law.rewrite([sympy.Min, sympy.Max, sympy.Heaviside], sympy.Piecewise)


def switches(law: Any) -> list[Any]:
    """The functions of the time whose signs choose the law's formula."""
    found = [x.lhs - x.rhs for x in law.atoms(Relational)]
    found += [x.args[0] for x in law.atoms(sympy.Heaviside, sympy.Abs, sympy.sign)]
    for extreme in law.atoms(sympy.Min, sympy.Max):
        found += [a - b for a, b in combinations(extreme.args, 2)]
    return [switch for switch in found if switch.has(TIME)]


def linear_root(switch: Any) -> Any:
    """Where it is 0, if it is linear in the time; otherwise None."""
    slope = switch.diff(TIME) if switch.is_polynomial(TIME) else sympy.S.Zero
    return -switch.subs(TIME, 0) / slope if slope and not slope.has(TIME) else None


def break_points(law: Any) -> list[Any] | None:
    """Every positive one, and perhaps others; or None, if they cannot all be written down."""
    points = []
    for switch in switches(law):
        if (root := linear_root(switch)) is not None:
            points.append(root)
            continue
        for part in sympy.together(switch).as_numer_denom():
            is_plain = part.has(TIME) and part.is_polynomial(TIME)
            for factor, _ in sympy.factor_list(part, TIME)[1] if is_plain else [(part, 1)]:
                if (roots := _roots(factor)) is None:
                    return None
                points += roots
    return points


def _roots(factor: Any) -> list[Any] | None:
    """The positive roots of a + b t^k, of a quadratic, or of a sum whose terms have one sign."""
    terms: dict[Any, Any] = {}
    for term in sympy.Add.make_args(sympy.expand(factor, force=True)):
        coefficient, exponent = term.as_coeff_exponent(TIME)
        terms[exponent] = terms.get(exponent, 0) + coefficient
    if any(x.has(TIME) for x in (*terms, *terms.values())):
        return None
    signs = {taken_as_positive(x).is_positive for x in terms.values()}
    if len(terms) == 1 or signs in ({True}, {False}):
        return []
    if len(terms) == 2 and 0 in terms and None not in signs:
        constant, (exponent, coefficient) = terms.pop(sympy.S.Zero), terms.popitem()
        root = sympy.powdenest((-constant / coefficient) ** (1 / exponent), force=True)
        return [root] if taken_as_positive(exponent).is_nonzero else None
    if terms.keys() == {0, 1, 2} and factor.free_symbols == {TIME}:
        return [root for root in sympy.roots(factor, TIME) if root.is_positive]
    return None
