"""The values of Open-PSA expressions: exact while they are arithmetic on numbers, else floats."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any
from xml.etree.ElementTree import Element

from algrel.errors import InputError
from algrel.formats.fault_trees.psa_model import Definition, PsaModel, body
from algrel.probability.values import as_fraction, parse_number
from algrel.text import show

Number = Fraction | float

YEAR = Fraction(8760)  # hours; the mission time when none is given, as in SCRAM

_MOST_BITS = 100_000


def _exponential(rate: Number, time: Number) -> float:
    if rate < 0 or time < 0:
        raise ValueError("a negative rate or time")
    return -math.expm1(-rate * time)


def _repairable(demand: Number, rate: Number, repair: Number, time: Number) -> float:
    settled = _exponential(rate + repair, time)
    return float(rate / (rate + repair) * settled + demand * (1 - settled))


def _weibull(scale: Number, shape: Number, shift: Number, time: Number) -> float:
    return _exponential(1.0, math.pow(max(time - shift, 0) / scale, shape))


def _chain(operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def bounded(a: Number, b: Number) -> Any:
        value = operation(a, b)
        if (
            isinstance(value, Fraction)
            and (value.numerator * value.denominator).bit_length() > _MOST_BITS
        ):
            raise ValueError("too many digits")
        return value

    return lambda *values: reduce(bounded, values)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "exponential": _exponential,
    "GLM": _repairable,
    "Weibull": _weibull,
    "neg": operator.neg,
    "add": _chain(operator.add),
    "sub": _chain(operator.sub),
    "mul": _chain(operator.mul),
    "div": _chain(operator.truediv),
    "min": _chain(min),
    "max": _chain(max),
    "abs": abs,
    "pi": lambda: math.pi,
    **{name: getattr(math, name) for name in ("exp", "log", "log10", "pow", "sqrt")},
}


class Expressions:
    def __init__(self, model: PsaModel, mission_time: Fraction | None) -> None:
        self._model, self._mission_time = model, mission_time
        self._parameters: dict[Definition, Number | None] = {}
        self.used_time = False
        self.units: set[str] = set()

    def value(self, element: Element, owner: Definition) -> Number:
        model, tag = self._model, element.tag
        self.units.add(element.get("unit", ""))
        if tag == "system-mission-time":
            self.used_time = True
            return YEAR if self._mission_time is None else self._mission_time
        if tag == "parameter":
            return self._parameter(model.resolve(element, owner.scope))
        if tag in ("float", "int", "bool"):
            text = element.get("value", "").strip()
            try:
                number = parse_number({"true": "1", "false": "0"}.get(text, text))
            except InputError as error:
                raise model.refusal(element, str(error)) from None
            if number is None:
                raise model.refusal(element, f"{show(text)} in {show(owner.name)} is not a number")
            return as_fraction(number)
        if tag not in _OPERATIONS:
            deviate = tag.endswith("-deviate") or tag == "histogram"
            hint = ": replace the random deviate by a value" if deviate else ""
            raise model.refusal(
                element, f"{show(tag)} in {show(owner.name)} is not supported{hint}"
            )
        arguments = [self.value(child, owner) for child in body(element)]
        try:
            result: Number = _OPERATIONS[tag](*arguments)
        except (ArithmeticError, TypeError, ValueError):
            message = (
                f"{tag} in {show(owner.name)} has no value at {', '.join(map(show, arguments[:5]))}"
            )
            raise model.refusal(element, message) from None
        return result

    def _parameter(self, parameter: Definition) -> Number:
        if parameter not in self._parameters:
            self._parameters[parameter] = None
            self.units.add(parameter.element.get("unit", ""))
            if len(parts := body(parameter.element)) != 1:
                raise self._model.refusal(
                    parameter.element, f"{show(parameter.name)} needs one value"
                )
            self._parameters[parameter] = self.value(parts[0], parameter)
        value = self._parameters[parameter]
        if value is None:
            raise self._model.refusal(
                parameter.element, f"{show(parameter.name)} depends on itself"
            )
        return value
