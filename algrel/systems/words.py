"""What the user called a system and the things in it. No result depends on these words."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from algrel.errors import InputError, InputTypeError
from algrel.text import listing, show


class Words(NamedTuple):
    """The names of the gates and blocks inside a system are in its model."""

    name: str | None = None  # of the whole, when it is a part
    title: str | None = None
    labels: Mapping[Hashable, str] = {}  # by component, gate or block
    lost: tuple[str, ...] = ()  # gates of its file that are no parts, because of negations

    def renamed(self, names: Mapping[Any, Hashable]) -> "Words":
        labels = {names.get(name, name): label for name, label in self.labels.items()}
        return self._replace(name=self.name and str(names.get(self.name, self.name)), labels=labels)


NO_WORDS = Words()


def renamings(changed: Mapping[str, str]) -> str:
    news = listing([f"{show(old)} is now {show(new)}" for old, new in changed.items()], most=3)
    return f"a name stands for only one part or component, so the part {news}"


def read_words(given: object, what: str) -> str:
    if not isinstance(given, str):
        raise InputTypeError(f"{what} must be text, not {show(given)}")
    if not given.strip():
        raise InputError(f"{what} is blank")
    return str(given)


def numbered(name: str) -> Iterator[str]:
    """The name, and then what a part may be called if that is taken."""
    yield name
    yield from (f"{name} ({i})" for i in count(2))
