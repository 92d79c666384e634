"""The values of Open-PSA expressions: exact while they are arithmetic on numbers, else floats."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any
from xml.etree.ElementTree import Element

from algrel.errors import InputError
from algrel.formats.fault_trees.laws import DEVIATES, HISTOGRAMS, LAWS, SAVED_TIME, Number, shown
from algrel.formats.fault_trees.psa_model import Definition, PsaModel, body
from algrel.probability.values import as_fraction, parse_number
from algrel.text import show

_MOST_BITS = 100_000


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


def _remainder(a: Any, b: Any) -> Any:
    """With the sign of a, as in C."""
    return abs(a) % abs(b) * (-1 if a < 0 else 1)


_FUNCTIONS = "exp log log10 pow sqrt sin cos tan asin acos atan sinh cosh tanh ceil floor".split()
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **LAWS,
    **DEVIATES,
    "neg": operator.neg,
    "add": _chain(operator.add),
    "sub": _chain(operator.sub),
    "mul": _chain(operator.mul),
    "div": _chain(operator.truediv),
    "min": _chain(min),
    "max": _chain(max),
    "abs": abs,
    "pi": lambda: math.pi,
    "mod": _remainder,
    "mean": lambda *values: sum(values) / len(values),
    "not": operator.not_,
    "and": lambda *values: all(values),
    "or": lambda *values: any(values),
    **{name: getattr(math, name) for name in _FUNCTIONS},
    **{name: getattr(operator, test) for name, test in _COMPARISONS.items()},
}


class Expressions:
    def __init__(self, model: PsaModel, mission_time: Number, histograms: str) -> None:
        self._model, self._mission_time = model, mission_time
        self._operations = _OPERATIONS | {"histogram": HISTOGRAMS[histograms]}
        self._parameters: dict[Definition, Number | None] = {}
        self.used_time = self.used_histogram = False
        self.deviates: dict[str, None] = {}  # the names of the definitions that have any
        self.units: set[str] = set()

    def only_value(self, element: Element, owner: Definition) -> Number:
        """That of the one expression inside an element."""
        if len(parts := body(element)) != 1:
            raise self._model.refusal(element, f"{show(owner.name)} needs one value")
        return self.value(parts[0], owner)

    def value(self, element: Element, owner: Definition) -> Number:
        model, tag = self._model, element.tag
        self.units.add(element.get("unit", ""))
        if is_the_time(element):
            self.used_time = True
            return self._mission_time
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
        if tag in ("ite", "switch"):
            return self._chosen(element, owner)
        if tag not in _OPERATIONS:
            raise model.refusal(element, f"{show(tag)} in {show(owner.name)} is not supported")
        if tag in DEVIATES:
            self.deviates[owner.name] = None
            self.used_histogram |= tag == "histogram"
        arguments = [self.value(part, owner) for part in _operands(element)]
        try:
            result = self._operations[tag](*arguments)
        except InputError as error:
            raise model.refusal(element, f"{tag} in {show(owner.name)}: {error}") from None
        except (ArithmeticError, TypeError, ValueError):
            values = ", ".join(map(shown, arguments[:5])) or "no parameters"
            message = f"{tag} in {show(owner.name)} has no value at {values}"
            raise model.refusal(element, message) from None
        return result if isinstance(result, float) else Fraction(result)

    def _chosen(self, element: Element, owner: Definition) -> Number:
        """Only the branch that is taken has to have a value."""
        parts = _operands(element)
        if len(parts) % 2 == 0:
            message = f"{element.tag} in {show(owner.name)} needs conditions, values and a default"
            raise self._model.refusal(element, message)
        for condition, branch in zip(parts[::2], parts[1::2]):
            if self.value(condition, owner):
                return self.value(branch, owner)
        return self.value(parts[-1], owner)

    def _parameter(self, parameter: Definition) -> Number:
        if parameter not in self._parameters:
            self._parameters[parameter] = None
            self.units.add(parameter.element.get("unit", ""))
            self._parameters[parameter] = self.only_value(parameter.element, parameter)
        value = self._parameters[parameter]
        if value is None:
            raise self._model.refusal(
                parameter.element, f"{show(parameter.name)} depends on itself"
            )
        return value


def is_the_time(element: Element) -> bool:
    if element.tag == "parameter":
        return element.get("name") == SAVED_TIME
    return element.tag in ("system-mission-time", "mission-time")  # the second is XFTA's


def _operands(element: Element) -> list[Element]:
    """A bin of a histogram, or a case of a switch, stands for its two parts."""
    return [x for part in body(element) for x in (part if part.tag in ("bin", "case") else [part])]
