"""Immutable objects that keep what they compute, and pickle without it."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

T = TypeVar("T")


class Frozen:
    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a {type(self).__name__} cannot be changed")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        cls = type(self)
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(cls, name, None), cached_property)
        }

    @cached_property
    def _kept(self) -> dict[Any, Any]:
        """Results that depend on an argument."""
        return {}


def kept(owner: Frozen, key: Hashable, compute: Callable[[], T]) -> T:
    """compute(), which is called only the first time that this owner is asked for this key."""
    if key not in owner._kept:
        owner._kept[key] = compute()
    found: T = owner._kept[key]
    return found


def is_kept(owner: Frozen, key: Hashable) -> bool:
    return key in owner._kept
