"""Common-cause groups: independent events, each of which fails some members together."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.fault_trees.laws import Number, require, shown
from algrel.formats.fault_trees.psa_expressions import Expressions
from algrel.formats.fault_trees.psa_model import Definition, PsaModel
from algrel.limits import check
from algrel.text import show, suggestion

Factors = dict[int, Number]  # by level

_SLACK = 1.0001e-4  # by which phi factors may miss a sum of 1


class Cause(NamedTuple):
    members: tuple[Definition, ...]
    probability: Number

    @property
    def name(self) -> str:
        return f"[{' '.join(member.name for member in self.members)}]"


# For each k, the share of a member's probability that one event with k of the n members has.


def _beta(n: int, factors: Factors) -> Factors:
    return {1: 1 - factors[n], n: factors[n]}


def _greek_letters(n: int, factors: Factors) -> Factors:
    shares: Factors = {}
    at_least: Number = Fraction(1)
    for k in range(1, max(factors) + 1):
        onward = factors.get(k + 1, 0)
        shares[k] = at_least * (1 - onward) / math.comb(n - 1, k - 1)
        at_least *= onward
    return shares


def _alpha(n: int, factors: Factors) -> Factors:
    total = sum(k * alpha for k, alpha in factors.items())
    require("above 0", sum_of_the_factors=total)
    return {k: k * alpha / total / math.comb(n - 1, k - 1) for k, alpha in factors.items()}


def _phi(n: int, factors: Factors) -> Factors:
    if math.fabs(sum(factors.values()) - 1) > _SLACK:
        raise InputError(f"its factors must add up to 1, not {shown(sum(factors.values()))}")
    return factors


_MODELS: dict[str, Callable[[int, Factors], Factors]] = {
    "beta-factor": _beta,
    "MGL": _greek_letters,
    "alpha-factor": _alpha,
    "phi-factor": _phi,
}


def member_probability(model: PsaModel, expressions: Expressions, member: Definition) -> Number:
    """That it fails from any cause."""
    if (distribution := member.element.find("distribution")) is None:
        name = show(model.name_of(member.element))
        raise model.refusal(member.element, f"the common-cause group {name} has no distribution")
    return expressions.only_value(distribution, member)


def causes_of(
    model: PsaModel, expressions: Expressions, members: Sequence[Definition]
) -> list[Cause]:
    group, n = members[0].element, len(members)
    total, kind = member_probability(model, expressions, members[0]), group.get("model", "").strip()
    written = [*group.findall("factor"), *group.findall("factors/factor")]
    values = [expressions.only_value(factor, members[0]) for factor in written]
    try:
        if kind not in _MODELS:
            raise InputError(f"there is no model {show(kind)}{suggestion(kind, _MODELS)}")
        require("from 0 to 1", probability=total)
        factors = _by_level(kind, n, [x.get("level", "").strip() for x in written], values)
        shares = _MODELS[kind](n, factors)
    except InputError as error:
        name = show(model.name_of(group))
        raise model.refusal(group, f"the common-cause group {name}: {error}") from None
    count = sum(k * math.comb(n, k) for k in shares)
    check("states", 10 * count, "room for the events of a common-cause group", "Use fewer levels.")
    return [
        Cause(x, share * total) for k, share in shares.items() for x in combinations(members, k)
    ]


def _by_level(kind: str, n: int, levels: list[str], values: list[Number]) -> Factors:
    """A factor without a level follows the one before it."""
    if n < 2:
        raise InputError("it needs two members or more")
    first = {"beta-factor": n, "MGL": 2}.get(kind, 1)
    factors, level = {}, first - 1
    for given, value in zip(levels, values):
        if given and not (given.isdecimal() and len(given) < 10):
            raise InputError(f"{show(given)} is not a level")
        level = int(given or level + 1)
        require("from 0 to 1", factor=value)
        factors[level] = value
    if not values or sorted(factors) != [*range(first, first + len(values))] or max(factors) > n:
        wanted = f"the level {n}" if first == n else f"the levels from {first} up to at most {n}"
        raise InputError(f"it needs factors for {wanted}, each once, not for {sorted(factors)}")
    return dict(sorted(factors.items()))
