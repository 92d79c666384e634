"""The lifetime laws of a fault tree's events, in both directions."""

from fractions import Fraction
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from algrel.formats.fault_trees.laws import LAWS, YEAR
from algrel.formats.fault_trees.psa_expressions import Expressions, is_the_time
from algrel.formats.fault_trees.psa_model import Definition, PsaModel, body
from algrel.probability.chains import Chain, repairable
from algrel.probability.laws import Exponential, Lifetime, Unread, Weibull, exponential, weibull
from algrel.probability.rows import Row
from algrel.probability.values import as_fraction, is_sympy, read_value

_IN_HOURS = {"years": Fraction(YEAR), "years-1": Fraction(1, YEAR), "fit": Fraction(1, 10**9)}


class Laws:
    def __init__(self, model: PsaModel, expressions: Expressions) -> None:
        self._model, self._expressions = model, expressions
        self._timed: dict[Definition, bool] = {}

    def of(self, event: Definition) -> Lifetime | Chain | None:
        """None if its probability does not depend on the time. Its value has been read."""
        if not self._expressions.used_time or not self._is_timed(event.element, event):
            return None
        if event.element in self._model.groups:
            return Unread("a common cause that depends on the time")
        element, owner, _ = self._behind(body(event.element)[0], event)
        *parameters, time = body(element) or [element]
        is_plain = element.tag in LAWS and is_the_time(self._behind(time, owner)[0])
        if is_plain and not any(self._is_timed(x, owner) for x in parameters):
            match element.tag, [self._in_hours(x, owner) for x in parameters]:
                case ("exponential", [rate]) | ("GLM", [0, rate, 0]):
                    return exponential(rate)
                case "GLM", [0, rate, repair]:
                    return repairable(rate, repair)
                case "Weibull", [scale, shape, 0]:
                    return weibull(scale, shape)
        return Unread(f"a probability over time, by {element.tag}")

    def _behind(self, element: Element, owner: Definition) -> tuple[Element, Definition, str]:
        """The expression that parameters stand for, and the last unit that they name."""
        unit = element.get("unit", "")
        while element.tag == "parameter" and not is_the_time(element):
            owner = self._model.resolve(element, owner.scope)
            element, unit = body(owner.element)[0], owner.element.get("unit") or unit
        return element, owner, unit

    def _in_hours(self, element: Element, owner: Definition) -> Any:
        unit = self._behind(element, owner)[2]
        return self._expressions.value(element, owner) * _IN_HOURS.get(unit, 1)

    def _is_timed(self, element: Element, owner: Definition) -> bool:
        for part in element.iter():
            if is_the_time(part):
                return True
            if part.tag == "parameter" and (found := self._model.find(part, owner.scope)):
                if found not in self._timed:
                    self._timed[found] = False
                    self._timed[found] = self._is_timed(found.element, found)
                if self._timed[found]:
                    return True
        return False


class Stated(NamedTuple):
    """An Open-PSA law, with its parameters before the time."""

    tag: str
    parameters: list[Fraction]


def stated(law: object, row: Row | None, time: Fraction) -> Stated | None:
    """None if the format lacks this law, or if it does not give the event's probability."""
    numbers: list[Any]
    if isinstance(law, Exponential):
        tag, numbers = "exponential", [law.rate]
    elif isinstance(law, Weibull):
        tag, numbers = "Weibull", [law.scale, law.shape, 0]
    elif isinstance(law, Chain) and law.rates.keys() == {(0, 1), (1, 0)}:
        tag, numbers = "GLM", [0, law.rates[1, 0], law.rates[0, 1]]
    else:
        return None
    if any(map(is_sympy, numbers)):
        return None
    exact = [as_fraction(read_value(x)[0]) for x in numbers]
    is_right = row is None or row.tails[1] == read_value(LAWS[tag](*exact, time))[0]
    return Stated(tag, exact) if is_right else None
