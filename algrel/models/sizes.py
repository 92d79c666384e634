"""The argument `n` of a family, which is a number or a list of names, and the system of that n."""

from collections.abc import Hashable, Iterable
from typing import Any

from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.limits import check
from algrel.models.composition import is_failure
from algrel.notes import warn
from algrel.probability.components import Components, default_names, read_names
from algrel.probability.labelled import (
    is_blank,
    is_frame,
    is_series,
    is_unlabelled,
    names_in,
    unpadded,
)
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
        cells = [] if isinstance(n, str | set | frozenset) else list(n)
        names = read_names(names_in(cells) if cells else n)
        if is_frame(n) or (is_series(n) and not is_unlabelled(n) and type(cells[0]) is float):
            warn(f"the components are named {show(names)}; for its labels, pass its `index`")
        elif len(names) > 1 and any(map(is_blank, unpadded(cells))):
            warn(f"a blank among the names is left out, so the components are {show(names)}")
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
