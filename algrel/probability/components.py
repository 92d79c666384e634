"""The components of a system, and the reading of `p`: one row for each of them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from algrel.errors import InputError, InputTypeError, of_both_types
from algrel.probability.columns import by_headings, note_a_contrary_name
from algrel.probability.entries import Entry, spread
from algrel.probability.labelled import (
    as_mapping,
    by_component,
    is_frame,
    is_missing,
    is_pandas,
    is_series,
    is_unlabelled,
)
from algrel.probability.rows import Row, is_flat_array, read_row
from algrel.text import label, listing, readable, show, suggestion

T = TypeVar("T")


def read_names(names: object, noun: str = "component") -> tuple[Hashable, ...]:
    if isinstance(names, str | set | frozenset) or not isinstance(names, Iterable):
        raise InputTypeError(f"{noun} names must be a sequence, not {show(names)}")
    found = tuple(names)
    try:
        repeated = len(set(found)) < len(found)
    except TypeError:
        raise InputTypeError(
            f"{noun} names must be hashable, unlike one in {show(found)}"
        ) from None
    for number, name in enumerate(found, 1):
        if type(name) is not str and is_missing(name):
            raise InputError(f"{noun} name {number} is {show(name)}: a blank is not a name")
        if type(name) is not str and hasattr(name, "minimal_cuts"):
            raise InputError(
                f"{noun} name {number} is the system {show(name)}: only series, parallel, "
                "k_out_of_n, total and the gates take systems as parts"
            )
    if repeated:
        raise InputError(f"the {noun} name {show(Counter(found).most_common(1)[0][0])} is repeated")
    return found


def default_names(n: int) -> tuple[str, ...]:
    return tuple(f"x{i}" for i in range(1, n + 1))


def _holds_labels(p: object) -> bool:
    return isinstance(p, Entry) and any(isinstance(x, Mapping) or is_pandas(x) for x in p.values)


@dataclass(frozen=True)
class Components:
    names: tuple[Hashable, ...]
    tops: tuple[int, ...]
    failure: bool = False  # states measure failure
    anonymous: bool = False  # the user chose no names
    open_ended: bool = False  # rows may go past the tops, as for a bare ideal
    aliases: Mapping[Hashable, int] = field(default_factory=dict)

    def mirrored(self) -> "Components":
        return replace(self, failure=not self.failure)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {**self.aliases, **{name: i for i, name in enumerate(self.names)}}

    @cached_property
    def by_text(self) -> dict[str, set[int]]:
        """The places of the components that each text may stand for."""
        found: dict[str, set[int]] = {}
        for name, i in self._positions.items():
            found.setdefault(label(name), set()).add(i)
        for name, i in self._positions.items():  # as displays write a link, unless that is taken
            found.setdefault(readable(name), {i})
        return found

    def position(self, name: Hashable) -> int:
        """The place of a name, an alias, or the text that either is displayed as."""
        if name in self._positions:
            return self._positions[name]
        found = set() if isinstance(name, tuple) else self.by_text.get(label(name), set())
        if len(found) > 1:
            both = listing([show(self.names[i]) for i in sorted(found)])
            raise InputError(f"the name {show(name)} is ambiguous: it fits {both}")
        if not found:
            links = (link for link in self.names if isinstance(link, tuple))
            if any(label(name) in map(label, link[:2]) for link in links):
                raise InputError(
                    f"{show(name)} is a node, and no component: list it among the failing nodes"
                )
            raise InputError(f"there is no component {show(name)}{suggestion(name, self.names)}")
        return min(found)

    def by_position(self, entries: Mapping[Any, T]) -> dict[int, T]:
        keys: dict[int, Hashable] = {}
        for name in entries:
            if (first := keys.setdefault(self.position(name), name)) is not name:
                raise InputError(f"{show(first)} and {show(name)} name the same component")
        return {i: entries[name] for i, name in keys.items()}

    def row(self, i: int, entry: object) -> Row:
        try:
            return read_row(entry, self.tops[i], self.failure, self.open_ended)
        except (InputError, InputTypeError) as error:
            raise type(error)(f"component {show(self.names[i])}: {error}") from None

    def complete(self, found: Mapping[int, object], what: str = "probability") -> None:
        if missing := [name for i, name in enumerate(self.names) if i not in found]:
            names = listing([show(name) for name in missing[:8]], len(missing))
            raise InputError(f"there is no {what} for component {names}")

    def in_order(self, given: object, what: str) -> Sequence[Any] | None:
        """One item for each component, from a mapping, a Series or a sequence; else None."""
        found = by_component(given, self.names)
        if isinstance(found, Mapping):
            placed = self.by_position(found)
            self.complete(placed, what)
            return [placed[i] for i in range(len(self.names))]
        return found

    def entries(self, p: object, what: str = "probability") -> Sequence[object]:
        """`p` is one entry for all components, a sequence in their order, or a mapping."""
        with of_both_types(isinstance(p, Iterator) or _holds_labels(p)):
            return self._entries(p, what)

    def _entries(self, p: object, what: str) -> Sequence[object]:
        n = len(self.names)
        if what == "probability" and (is_series(p) or (is_frame(p) and by_headings(p) is None)):
            note_a_contrary_name(p, self.failure)
        found = self.in_order(p if (named := self.by_name(p)) is None else named, what)
        if found is None:
            swept = isinstance(p, Entry) and p.form == "tails" and is_flat_array(p.values)
            if swept and 1 in self.tops and len(set(self.tops)) > 1:
                raise InputError("one array cannot be the tails of components with unlike states")
            return [p] * n
        if len(found) != n:
            raise InputError(
                f"p has {len(found)} entries for {n} components: {show(p)}. To give every "
                "component the same row or array, use ar.tails(...) or ar.pmf(...)"
            )
        numeric = isinstance(p, np.ndarray) and p.dtype.kind in "fiu" and p.ndim > 1
        return [list(row) for row in found] if numeric else found

    def by_name(self, p: object) -> Mapping[Any, object] | None:
        """`p` as a mapping, if it is one, or a labelled column inside an entry such as `failing`.

        Probabilities go by their labels, even the default ones: a wrong order would not show.
        """
        if is_frame(p) and (headed := by_headings(p)) is not None:
            return headed
        inner = p.values[0] if isinstance(p, Entry) and len(p.values) == 1 else p
        if isinstance(p, Entry) and p.form == "pmf" and not is_frame(inner):
            return None  # its labels are the states of one component
        found = as_mapping(inner)
        if found is None:
            return None
        if found and found is not inner and is_unlabelled(inner) and "0" not in self.by_text:
            raise InputError(
                "the pandas object has no labels but 0, 1, ...: put the components' names in "
                "its index, or pass .to_numpy() if it is in their order"
            )
        if isinstance(p, Entry):
            return {name: Entry(p.form, spread((value,))) for name, value in found.items()}
        return found

    def rows(self, p: object) -> tuple[Row, ...]:
        entries = self.entries(p)
        read: dict[tuple[int, int], Row] = {}
        rows = []
        for i, (entry, top) in enumerate(zip(entries, self.tops)):
            key = (id(entry), top)
            if key not in read:
                read[key] = self.row(i, entry)
            rows.append(read[key])
        return tuple(rows)
