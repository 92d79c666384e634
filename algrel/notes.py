"""Warnings to the user. Python's filters belong to the whole process, so ours are held here."""

import inspect
import re
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from algrel.errors import AlgrelWarning

T = TypeVar("T")

_OURS = re.compile(r"(algrel|contextlib|functools)\b")  # the modules that a call passes through

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_events: ContextVar[list[object] | None] = ContextVar("events", default=None)
_filters = threading.RLock()


def warn(message: str) -> None:
    """The warning points at the line that called algrel."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    witness(message)
    callers = enumerate((frame for frame, _ in traceback.walk_stack(inspect.currentframe())), 1)
    outside = (i for i, frame in callers if not _OURS.match(frame.f_globals.get("__name__", "")))
    warnings.warn(message, AlgrelWarning, stacklevel=next(outside, 1))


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


def witness(event: object) -> None:
    """Tell whoever keeps a record of a reading: a warning, a file, or what was made of it."""
    if (events := _events.get()) is not None:
        events.append(event)


@contextmanager
def witnessed() -> Iterator[list[object]]:
    """Collect the events meanwhile. Any outer record gets them too."""
    outer = _events.get()
    with collecting(_events) as events:
        yield events
    if outer is not None:
        outer += events


@contextmanager
def silenced(library: str) -> Iterator[None]:
    """Ignore the warnings of one library. Threads take turns, or they would mix up the filters."""
    with _filters, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=library)
        yield
