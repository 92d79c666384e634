"""A component's law in a model file, in both directions."""

from collections.abc import Callable
from typing import Any

from algrel.errors import InputError
from algrel.formats.model_files.document import items, table
from algrel.formats.rates import RATES, law_of, quantity
from algrel.probability.chains import Chain
from algrel.probability.laws import Exponential, Lifetime, Standby, Unread, Weibull, standby
from algrel.probability.values import Value, read_value
from algrel.systems.descriptions import Document
from algrel.text import show

_NUMBERS = ("failure_rate", "mttf", "repair_rate", "mttr")
LAW_KEYS = (*_NUMBERS, "weibull", "standby", "no_law")


def read_law(keys: Document, value: Callable[[object], Value]) -> Lifetime | Chain | None:
    """`value` reads a number or an expression."""
    own = {key: keys[key] for key in LAW_KEYS if key in keys}
    if len(own) > 1 and own.keys() & {"standby", "no_law"}:
        raise InputError(f"it has more than one law: {', '.join(own)}")
    if "no_law" in own:
        return Unread(str(own["no_law"]))
    if "standby" in own:
        group = table(own["standby"], ["units"], ["dormant", "switch"])
        units = [read_law(table(x, (), LAW_KEYS), value) for x in items(group["units"])]
        if not units or None in units:
            raise InputError("a standby needs units, each with a law such as { mttf = 500 }")
        dormant, factor = _quantity("failure rate", group.get("dormant", 0), value)
        first: Any = units[0]
        switch = value(group.get("switch", 1))
        return standby(first, *units[1:], dormant=dormant * (factor or 1), switch=switch)
    own |= table(own.pop("weibull"), ["scale", "shape"], ()) if "weibull" in own else {}
    found = {
        key.replace("_", " "): _quantity(key.replace("_", " "), x, value) for key, x in own.items()
    }
    values, factors = ({role: pair[i] for role, pair in found.items()} for i in (0, 1))
    return law_of(values, factors) if found else None


def _quantity(role: str, given: object, value: Callable[[object], Value]) -> tuple[Any, Any]:
    """The value, and the factor of its unit."""
    number, factor = quantity(given, role in RATES) if isinstance(given, str) else (given, None)
    return value(number), factor


def written_law(law: object, value: Callable[[Value], object]) -> Document:
    """`value` writes a number or an expression."""

    def written(number: Any) -> object:
        return value(number if isinstance(number, float) else read_value(number)[0])

    if isinstance(law, Exponential):
        return {"failure_rate": written(law.rate)}
    if isinstance(law, Weibull):
        return {"weibull": {"scale": written(law.scale), "shape": written(law.shape)}}
    if isinstance(law, Standby):
        group: Document = {"units": [written_law(unit, value) for unit in law.units]}
        group |= {"dormant": written(law.dormant)} if law.dormant != 0 else {}
        return {"standby": group | ({"switch": written(law.switch)} if law.switch != 1 else {})}
    if isinstance(law, Unread):
        return {"no_law": law.reason}
    if isinstance(law, Chain) and law.rates.keys() == {(0, 1), (1, 0)}:
        return {"failure_rate": written(law.rates[1, 0]), "repair_rate": written(law.rates[0, 1])}
    raise InputError(
        f"the law {show(law)} cannot be saved: state it with exponential, weibull or standby, or "
        "give a chain as a probability"
    )
