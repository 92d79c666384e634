"""Rates and mean times as files state them. A unit of time that is named becomes hours."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from algrel.errors import InputError
from algrel.formats.expressions import parse_value
from algrel.headings import HOURS, plain_text
from algrel.probability.chains import Chain, read_positive, repairable
from algrel.probability.laws import Lifetime, exponential, weibull
from algrel.probability.values import as_fraction, is_sympy, read_value
from algrel.text import show

RATES = ("failure rate", "repair rate")
TIMES = ("mttf", "mttr", "scale")

_LENGTHS = {
    **HOURS,
    **dict.fromkeys(("a", "annum"), HOURS["year"]),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(1, 60)),
    **dict.fromkeys(("s", "sec", "second", "seconds"), Fraction(1, 3600)),
    **dict.fromkeys(("week", "weeks"), Fraction(168)),
}
_NUMBERS = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_IDLE = {"in", "x", "f", "r", "failure", "failures", "repair", "repairs", "occ", "operating", "of"}
_TOKEN = re.compile(
    r"1(?:\.0)?e[-+]?[0-9]{1,2}|10*(?:[, ]000)*(?![0-9.])|[^\W\d_]+|[^\s()\[\]*\u00d7,.:]"
)
_QUANTITY = re.compile(
    r"([-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?)(\s+[^\W\d].*|\s*/\s*(?:hrs?|hour|yr|year|day)| /h)"
)


def in_hours(unit: str, is_rate: bool) -> Fraction | None:
    """The factor that takes a number in this unit to hours; None if it is blank."""
    text = re.sub(r"(?<![0-9.])10\s*(?:\^|\*\*|(?=-[0-9]))\s*", "1e", plain_text(unit))
    text = re.sub(r"\be-(?=[0-9])", "1e-", text.replace("p.a.", "/ year"))
    text = re.sub(r"\b([a-z]+)\s*(?:\^|\*\*)?-1\b", r"/ \1", text)
    text = re.sub(r"\bfpmh\b", "/ 1e6 h", re.sub(r"\bfits?\b", "/ 1e9 h", text))
    tokens = ["/" if x == "per" else x for x in _TOKEN.findall(text) if x not in _IDLE]
    if not tokens:
        return None
    above, below = tokens, list[str]()
    if "/" in tokens:
        above, below = tokens[: tokens.index("/")], tokens[tokens.index("/") + 1 :]
    *counts, last = below or above or [""]
    factors = [[*map(_number, part)] for part in ((above, counts) if below else (counts, []))]
    numbers: Any = [part[0] if part else Fraction(1) for part in factors]
    is_plain = all(len(part) < 2 and None not in part for part in factors)
    if not (is_plain and last in _LENGTHS and bool(below) == is_rate):
        such = "per hour, per year, FIT or per million hours" if is_rate else "hours, days or years"
        raise InputError(f"the unit {show(unit.strip())} is not understood: write {such}")
    if is_rate and (numbers[0] > 1 or numbers[1] < 1):
        raise InputError(
            f"the unit {show(unit.strip())} is ambiguous: write per million hours, say"
        )
    found: Fraction = numbers[0] / numbers[1]
    return found / _LENGTHS[last] if is_rate else found * _LENGTHS[last]


def _number(token: str) -> Fraction | None:
    if token in _NUMBERS or token == "%":
        return Fraction(_NUMBERS.get(token, Fraction(1, 100)))
    return Fraction(re.sub("[, ]", "", token)) if token[0] == "1" else None


def quantity(text: str, is_rate: bool) -> tuple[str, Fraction | None]:
    """`250 FIT` is a number, and the factor of a unit. `1/a` is an expression, and has no unit."""
    found = _QUANTITY.fullmatch(text.strip())
    factor = found and in_hours(found[2], is_rate)
    return (found[1], factor) if found and factor else (text, None)


def in_its_unit(text: str, is_rate: bool, otherwise: Callable[[str], Any] = parse_value) -> Any:
    """Text such as `2 years`, in hours."""
    number, factor = quantity(text, is_rate)
    return otherwise(text) if factor is None else as_fraction(read_value(number)[0]) * factor


def law_of(values: Mapping[str, Any], factors: Mapping[str, Fraction | None]) -> Lifetime | Chain:
    """From values by their roles, each with the factor of its unit, if that was named."""
    units = [x for role, x in factors.items() if role in (*RATES, *TIMES)]
    if None in units and any(x not in (None, 1) for x in units):
        bare = next(role for role, x in factors.items() if x is None and role != "shape")
        raise InputError(f"the {bare} needs its unit of time too")
    own = {role: _scaled(value, factors[role], role) for role, value in values.items()}
    failure, repair = _rate(own, "failure rate", "mttf"), _rate(own, "repair rate", "mttr")
    if own.keys() & {"scale", "shape"}:
        if not own.keys() >= {"scale", "shape"} or failure is not None:
            raise InputError("a Weibull law has a scale and a shape, and no rate or MTTF")
        if repair:
            raise InputError("a Weibull law cannot be repaired: repair needs constant rates")
        return weibull(own["scale"], own["shape"])
    if failure is None:
        raise InputError("it is repaired, but has no failure rate or MTTF")
    return repairable(failure, repair) if repair else exponential(failure)


def _scaled(given: Any, factor: Fraction | None, role: str) -> Any:
    value = read_positive(given, f"the {role}")[0]
    if role in RATES and factor in (None, 1):
        return given
    return (value if is_sympy(value) else as_fraction(value)) * (factor or 1)


def _rate(own: Mapping[str, Any], rate: str, time: str) -> Any:
    """Where both are given, the time may have been rounded."""
    if time not in own:
        return own.get(rate)
    if own[time] == 0:
        raise InputError(f"the {time} must be above 0")
    if rate in own and (is_sympy(off := own[rate] * own[time] - 1) or abs(off) > 0.02):
        raise InputError(f"the {rate} {show(own[rate])} is not 1 over the {time} {show(own[time])}")
    return own.get(rate, 1 / own[time])
