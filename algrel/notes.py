"""Warnings to the user. Python's filters belong to the whole process, so ours are held here."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from algrel.errors import AlgrelWarning

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_filters = threading.RLock()


def warn(message: str, stacklevel: int = 1) -> None:
    if (held := _held.get()) is None:
        warnings.warn(message, AlgrelWarning, stacklevel=stacklevel + 1)
    else:
        held.append(message)


@contextmanager
def holding() -> Iterator[list[str]]:
    """Collect this thread's warnings, in place of giving them."""
    messages: list[str] = []
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


@contextmanager
def silenced(library: str) -> Iterator[None]:
    """Ignore the warnings of one library. Threads take turns, or they would mix up the filters."""
    with _filters, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=library)
        yield
