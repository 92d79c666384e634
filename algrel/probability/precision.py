"""The precision of balls, which FLINT keeps for the whole process and not for each thread."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

from flint import arb, ctx

from algrel.errors import AlgrelError
from algrel.limits import progress, time_left
from algrel.probability.values import Kind

NEGLIGIBLE = arb(2) ** -1080  # less than any float

_PATIENCE = 0.005  # seconds between looks at the deadline
_MOST_DOUBLINGS = 8

_turn = threading.RLock()
_holders: list[int] = []  # the thread whose turn it is, once for each nested call


@contextmanager
def precision(least: int = 0, more: int = 0) -> Iterator[None]:
    """At least so many bits, and then `more`. Threads take turns.

    It never lowers the precision, since the user's own threads may be computing with balls.
    """
    me = threading.get_ident()
    while _holders[-1:] not in ([], [me]) and time_left() < math.inf:
        progress("waiting for another thread", 0)  # which raises at the deadline
        time.sleep(_PATIENCE)
    with _turn:
        before, depth = ctx.prec, len(_holders)
        try:
            _holders.append(me)
            ctx.prec = max(before, least) + more
            yield
        finally:
            ctx.prec = before
            del _holders[depth:]


def steady(kind: Kind) -> AbstractContextManager[None]:
    """Keep the user's own precision for work on balls, whatever another thread wants meanwhile."""
    return precision() if kind == Kind.BALL else nullcontext()


def is_sharp(ball: Any, bits: int) -> bool:
    return bool(ball.rel_accuracy_bits() >= bits)


def sharpened(
    compute: Callable[[], Sequence[Any]], guard: int, is_good: Callable[[Any], bool]
) -> Sequence[Any]:
    """Balls that pass a test of their radii. The guard bits double until they do."""
    for doublings in range(_MOST_DOUBLINGS):
        with precision(53, guard << doublings):
            balls = compute()
            if all(map(is_good, balls)):
                return balls
    raise AlgrelError("the result is not accurate: is another thread lowering `flint.ctx.prec`?")


@cache
def _context() -> Any:
    import mpmath

    return mpmath.mp.clone()


@contextmanager
def in_mpmath(bits: int) -> Iterator[Any]:
    """A context of our own, since sympy on any thread changes the precision of mpmath's."""
    with precision(), _context().workprec(bits):
        yield _context()


def by_mpmath(symbols: Any, expression: Any) -> Callable[..., Any]:
    """The expression as a function in that context."""
    import sympy

    with precision():
        names = {name: getattr(_context(), name) for name in dir(_context()) if name[0] != "_"}
    function: Callable[..., Any] = sympy.lambdify(symbols, expression, [names, "mpmath"])
    return function
