"""The one reader of "something by component", and of the blanks that pad a ragged table.

pandas is never imported: its objects are known by their methods.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from decimal import Decimal
from numbers import Integral
from typing import Any

import numpy as np

from algrel.errors import InputError
from algrel.notes import warn
from algrel.text import show


def is_missing(value: object) -> bool:
    """None, nan, and the missing values of pandas and numpy."""
    if isinstance(value, float | np.floating | Decimal):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_blank(value: object) -> bool:
    """What an empty cell becomes, by way of pandas or of `csv`."""
    return not value.strip() if isinstance(value, str) else is_missing(value)


def unpadded(row: Iterable[Any]) -> tuple[Any, ...]:
    """Without the blanks at its end. One blank stays, to be refused for what it is."""
    cells = list(row)
    while len(cells) > 1 and is_blank(cells[-1]):
        cells.pop()
    return tuple(cells)


def names_in(cells: Iterable[Any]) -> list[Any]:
    """The cells that are not blank. pandas makes floats of the whole numbers beside a blank."""
    given = list(cells)
    names = [cell for cell in given if not is_blank(cell)]
    if len(names) == len(given):
        return names
    return [int(x) if isinstance(x, float) and x.is_integer() else x for x in names]


def is_pandas(value: object) -> bool:
    return is_frame(value) or is_series(value)


def is_frame(thing: Any) -> bool:
    return hasattr(thing, "itertuples") and hasattr(thing, "columns")


def is_series(thing: Any) -> bool:
    return hasattr(thing, "to_dict") and hasattr(thing, "index") and not is_frame(thing)


def rows_of(frame: Any) -> list[tuple[Any, ...]]:
    """Each value keeps the type of its column."""
    return list(zip(*(values_of(frame.iloc[:, i]) for i in range(frame.shape[1]))))


def values_of(series: Any) -> list[Any]:
    """`tolist` would turn the float32 0.9 into 0.8999999761581421."""
    stored = getattr(series.dtype, "categories", series).dtype
    stored = getattr(stored, "subtype", stored)  # of a sparse array
    if stored.kind != "f" or stored.itemsize >= 8:
        return list(series.tolist())
    short = np.dtype(f"f{stored.itemsize}").type
    return [x if is_missing(x) else short(x) for x in series.tolist()]


def is_unlabelled(thing: Any) -> bool:
    """Whether a Series or a frame has only the labels 0, 1, ... that pandas gives by default."""
    return thing.index.name is None and thing.index.tolist() == list(range(len(thing)))


def as_mapping(thing: Any) -> Mapping[Any, Any] | None:
    """A mapping, a Series by its labels, or a frame's rows by theirs; None for anything else."""
    if isinstance(thing, Mapping):
        return thing
    if not is_series(thing) and not is_frame(thing):
        return None
    labels = thing.index.tolist()
    if len(set(labels)) < len(labels):
        raise InputError(f"the label {show(Counter(labels).most_common(1)[0][0])} is repeated")
    values = values_of(thing) if is_series(thing) else rows_of(thing)
    if is_frame(thing) and thing.shape[1] == 1:
        values = [value for (value,) in values]
    pairs = zip(labels, values)
    return {label: x for label, x in pairs if not (is_missing(label) and is_blank(x))}


def as_sequence(thing: Any) -> Sequence[Any] | None:
    """The items of anything that has an order and no labels; None for a single value."""
    if isinstance(thing, np.ndarray):
        return (
            list(thing if np.ma.isMaskedArray(thing) else np.asarray(thing)) if thing.ndim else None
        )
    if isinstance(thing, str | bytes | Mapping):
        return None
    if isinstance(thing, Sequence):
        return thing
    listed = isinstance(thing, Iterator | ValuesView) or hasattr(thing, "tolist")
    return list(thing) if listed and isinstance(thing, Iterable) else None


def by_component(
    thing: Any, names: Sequence[Hashable] | None
) -> Mapping[Any, Any] | Sequence[Any] | None:
    """A mapping by name, a sequence in the components' order, or None for a single value.

    A Series is a mapping. Only one without labels of its own, which could name no component, is a
    sequence. `names` is None where the thing itself is to name the components.
    """
    if (is_series(thing) or is_frame(thing)) and is_unlabelled(thing):
        if names is None:
            return list((as_mapping(thing) or {}).values())
        if not any(name in thing.index for name in names if isinstance(name, Integral)):
            message = "a Series with the default labels 0, 1, ... is read in the components' order"
            warn(message)
            return list((as_mapping(thing) or {}).values())
    mapping = as_mapping(thing)
    return as_sequence(thing) if mapping is None else mapping
