"""A page's share of time. A part that is too slow or too large is left out, by name."""

from collections.abc import Callable
from time import monotonic
from typing import TypeVar

from algrel.attempts import in_time
from algrel.errors import LimitError
from algrel.pictures.logic import TooLargeError
from algrel.text import count

T = TypeVar("T")


class LeftOutError(Exception):
    """Why a part is not on the page. Users never see it raised."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds
        self.left_out: dict[str, str] = {}

    @property
    def left(self) -> float:
        return self._end - monotonic()

    def part(self, name: str, seconds: float, work: Callable[[], T]) -> T | None:
        seconds = min(seconds, self.left)
        try:
            found = in_time(work, seconds) if seconds > 0 else TimeoutError()
        except TooLargeError as error:
            self.left_out[name] = error.reason
        except LeftOutError as error:
            self.left_out[name] = str(error)
        else:
            if not isinstance(found, LimitError | TimeoutError):
                return found
            self.left_out[name] = "it would take longer than a report may"
            if isinstance(found, LimitError):
                self.left_out[name] = f"it is too large ({found.what}: {count(found.size)})"
        return None
