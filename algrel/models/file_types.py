"""The public functions that a model file can call, as the `type` of its `family`."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, NamedTuple, TypeVar

from algrel import models

F = TypeVar("F", bound=Callable[..., Any])


class FileType(NamedTuple):
    make: Callable[..., Any]
    required: Sequence[str]
    optional: Sequence[str]


_TYPES: dict[str, FileType] = {}


def in_model_files(name: str, required: str, optional: str) -> Callable[[F], F]:
    """The keys that a file must and may give, parted by spaces, are the function's arguments."""

    def entered(make: F) -> F:
        _TYPES[name] = FileType(make, required.split(), optional.split())
        return make

    return entered


@cache
def file_types() -> dict[str, FileType]:
    for module in iter_modules(models.__path__):
        import_module(f"{models.__name__}.{module.name}")
    return _TYPES
