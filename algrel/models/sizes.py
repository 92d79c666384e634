"""The argument `n` of a family, which is a number or a list of names, and the system of that n."""

from collections.abc import Hashable, Iterable
from typing import Any

from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.limits import check
from algrel.models.composition import is_failure
from algrel.probability.components import Components, default_names, read_names
from algrel.probability.labelled import names_in
from algrel.systems.model import Model
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, system_of
from algrel.text import show

MOST_LEVELS = 10_000


def read_circular(circular: object) -> bool:
    if not isinstance(circular, bool):
        raise InputError(f"circular must be true or false, not {show(circular)}")
    return circular


def read_size(n: Any) -> tuple[Hashable, ...]:
    if isinstance(n, Iterable):
        names = read_names(n if isinstance(n, str | set | frozenset) else names_in(n))
        if not names or any(isinstance(name, CoherentSystem) for name in names):
            raise InputError(f"n must be a number or a list of names, not {show(names)}")
        return names
    count = whole_number(n, "n", least=1)
    check("states", count, "components", "Use fewer.")
    return default_names(count)


def sized_system(
    model: Model, n: Any, names: tuple[Hashable, ...], top: int, kind: str
) -> CoherentSystem:
    anonymous = not isinstance(n, Iterable)
    return system_of(
        RawSystem(model, Components(names, (top,) * len(names), is_failure(kind), anonymous))
    )
