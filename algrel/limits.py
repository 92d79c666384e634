"""Budgets, which refuse work before it exhausts the machine, and word of progress."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from algrel.errors import InputError, LimitError
from algrel.text import show, suggestion


class Budgets(NamedTuple):
    nodes: int = 60_000_000
    width: int = 15
    steps: int = 12_000_000
    vectors: int = 2_000_000
    terms: int = 50_000_000
    sympy_terms: int = 50_000
    states: int = 2_000_000
    file_bytes: int = 50_000_000


_DEFAULTS = Budgets()
_LIST_BYTES = 2_000_000_000
_budgets: ContextVar[Budgets] = ContextVar("budgets", default=_DEFAULTS)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def limits(**budgets: int) -> Iterator[Budgets]:
    """Change the budgets of work inside a `with` block, for this thread.

    Work that would pass a budget raises `LimitError`, before it exhausts the machine.

    =========== ======================================================================
    nodes       nodes of a diagram built in arrays
    width       vertices on the frontier of a network
    steps       subproblems of gates, of a count of paths or cuts, or of a resolution
    vectors     minimal paths, cuts or multidegrees listed
    terms       polynomial terms held at once in FLINT
    sympy_terms terms of a sympy expression
    states      states enumerated
    file_bytes  the size of a file that is read
    =========== ======================================================================

    While `vectors` has its default, a longer list of minimal vectors is given if it fits in 2 GB.

    Parameters
    ----------
    **budgets
        A whole number for each budget to change, by its name in the table.

    Returns
    -------
    A context manager, whose value has all the budgets that hold inside the block.

    Examples
    --------
    >>> import algrel as ar
    >>> with ar.limits(vectors=10) as budgets:
    ...     budgets.vectors, len(ar.k_out_of_n(2, 4).minimal_paths())
    (10, 6)
    """
    for name, value in budgets.items():
        if name not in Budgets._fields:
            raise InputError(f"there is no budget {name!r}{suggestion(name, Budgets._fields)}")
        if isinstance(value, bool) or not isinstance(value, int) or value < 0:
            raise InputError(f"the budget {name} must be a whole number, not {show(value)}")
    token = _budgets.set(current()._replace(**budgets))
    try:
        yield current()
    finally:
        _budgets.reset(token)


def at_most(**budgets: int) -> AbstractContextManager[Budgets]:
    """Lower budgets, for an attempt that has something to fall back on."""
    return limits(**{name: min(n, getattr(current(), name)) for name, n in budgets.items()})


def current() -> Budgets:
    return _budgets.get()


def check(budget: str, size: int, what: str, advice: str) -> None:
    """Refuse `what` if its size is past the budget."""
    limit = getattr(current(), budget)
    if size > limit:
        raise LimitError(what, int(size), budget, limit, advice)


def check_listing(size: int, length: int, what: str, advice: str) -> None:
    """Refuse to list vectors past the budget, where one counts once for each 64 entries."""
    check("vectors", size, what, advice)
    check("vectors", size * (length // 64), f"{what}, counted once per 64 components", advice)


def check_vectors(size: int, length: int, advice: str) -> None:
    """The same for minimal vectors. Unless the user set the budget, a list that fits is given."""
    fits = size * (64 + 9 * length) <= _LIST_BYTES  # as tuples, and in an array
    if not fits or current().vectors != _DEFAULTS.vectors:
        check_listing(size, length, "minimal vectors to list", advice)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Pass word of long work to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class OutOfTimeError(Exception):
    """Raised by `progress` inside `within`. Users never see it."""


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Stop the work at its first word of progress after so many seconds."""
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def time_left() -> float:
    return _deadline.get() - time.monotonic()


def progress(task: str, done: int, total: int | None = None) -> None:
    if time_left() < 0:
        raise OutOfTimeError
    if listener := _listener.get():
        listener(f"{task}: {done:,}" + (f" of {total:,}" if total else ""))


_recursion_lock = threading.RLock()
_rooms: dict[object, int] = {}  # what each call in progress adds; under None, the limit before


@contextmanager
def recursion(depth: int) -> Iterator[None]:
    """Room for `depth` more frames. Calls between Python functions use no C stack since 3.11."""
    call = object()
    try:
        _set_room(call, depth)
        yield
    finally:
        _set_room(call, 0)


def _set_room(call: object, depth: int) -> None:
    """Wherever an interrupt stops this, a second call with no depth puts all right."""
    with _recursion_lock:
        if not any(owner is not None for owner in _rooms):
            _rooms[None] = sys.getrecursionlimit()
        _rooms[call] = depth
        sys.setrecursionlimit(sum(_rooms.values()))
        if not depth:
            del _rooms[call]
