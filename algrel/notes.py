"""Warnings to the user. Python's filters belong to the whole process, so ours are held here."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from algrel.errors import AlgrelWarning

T = TypeVar("T")

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_filters = threading.RLock()


def warn(message: str, stacklevel: int = 1) -> None:
    if (held := _held.get()) is None:
        warnings.warn(message, AlgrelWarning, stacklevel=stacklevel + 1)
    else:
        held.append(message)


@contextmanager
def collecting(variable: ContextVar[list[T] | None]) -> Iterator[list[T]]:
    """Put a fresh list in the variable, for this thread and for the time being."""
    items: list[T] = []
    token = variable.set(items)
    try:
        yield items
    finally:
        variable.reset(token)


def holding() -> AbstractContextManager[list[str]]:
    """Collect this thread's warnings, in place of giving them."""
    return collecting(_held)


@contextmanager
def silenced(library: str) -> Iterator[None]:
    """Ignore the warnings of one library. Threads take turns, or they would mix up the filters."""
    with _filters, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=library)
        yield
