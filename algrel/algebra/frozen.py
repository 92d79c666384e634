"""Immutable objects that keep what they compute, and pickle without it."""

from functools import cached_property
from typing import Any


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
