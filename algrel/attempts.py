"""Work that may be refused by a budget, and what to do then. Only here is a refusal caught."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from algrel.errors import LimitError, advising
from algrel.limits import OutOfTimeError, at_most, within

T = TypeVar("T")


def outcome(work: Callable[[], T]) -> T | LimitError:
    """The result, or the refusal without its traceback, which would keep large tables alive."""
    try:
        return work()
    except LimitError as refusal:
        return refusal.with_traceback(None)


def attempt(work: Callable[[], T], **budgets: int) -> T | None:
    """The result, or None if it is refused. Any `budgets` lower those in force."""
    with at_most(**budgets):
        found = outcome(work)
    return None if isinstance(found, LimitError) else found


def in_time(work: Callable[[], T], seconds: float) -> T | LimitError | TimeoutError:
    """The outcome of work that is given up at its first word of progress after so long."""
    try:
        with within(seconds):
            return outcome(work)
    except OutOfTimeError:
        return TimeoutError()


@contextmanager
def advised(advice: str, *budgets: str) -> Iterator[None]:
    """Add one more thing to try to a refusal: by one of these budgets, or else by any."""
    try:
        yield
    except LimitError as refusal:
        if budgets and refusal.budget not in budgets:
            raise
        raise advising(refusal, advice) from None
