"""The components of a system, and the reading of `p`: one row for each of them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from algrel.errors import InputError, InputTypeError
from algrel.probability.rows import Row, read_row
from algrel.text import label, listing, show, suggestion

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
    if repeated:
        raise InputError(f"the {noun} name {show(Counter(found).most_common(1)[0][0])} is repeated")
    return found


def default_names(n: int) -> tuple[str, ...]:
    return tuple(f"x{i}" for i in range(1, n + 1))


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
    def labels(self) -> dict[str, set[int]]:
        """The places of the components that each text may stand for."""
        found: dict[str, set[int]] = {}
        for name, i in self._positions.items():
            found.setdefault(label(name), set()).add(i)
        return found

    def position(self, name: Hashable) -> int:
        """The place of a name, an alias, or the text that either is displayed as."""
        if name in self._positions:
            return self._positions[name]
        found = set() if isinstance(name, tuple) else self.labels.get(label(name), set())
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

    def entries(self, p: object) -> Sequence[object]:
        """`p` is one entry for all components, a sequence in their order, or a mapping."""
        n = len(self.names)
        if hasattr(p, "to_dict") and hasattr(p, "index"):  # a pandas Series goes by its labels
            p = p.to_dict()
        if isinstance(p, Mapping):
            found = self.by_position(p)
            self.complete(found)
            return [found[i] for i in range(n)]
        if isinstance(p, list | tuple) or (isinstance(p, np.ndarray) and p.ndim):
            if len(p) != n:
                raise InputError(
                    f"p has {len(p)} entries for {n} components: {show(p)}. To give every "
                    "component the same row or array, use ar.tails(...) or ar.pmf(...)"
                )
            return [list(e) if e.ndim else e for e in p] if _numeric(p) else list(p)
        return [p] * n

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


def _numeric(p: object) -> bool:
    return isinstance(p, np.ndarray) and p.dtype.kind in "fiu"
