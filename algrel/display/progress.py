"""One line that says what long work is doing, at a terminal or in a notebook."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from algrel.errors import InputError
from algrel.limits import listening
from algrel.text import show

_PAUSE = 0.2  # seconds between two showings
_WIDTH = 70


class _TerminalLine:
    def show(self, message: str) -> None:
        print(f"\r{message:<{_WIDTH}}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        print(f"\r{'':<{_WIDTH}}\r", end="", file=sys.stderr, flush=True)


class _NotebookLine:
    def __init__(self) -> None:
        self._handle: Any = None

    def show(self, message: str) -> None:
        content = {"text/plain": message}
        if self._handle:
            self._handle.update(content, raw=True)
        else:
            display = sys.modules["IPython.display"].display
            self._handle = display(content, raw=True, display_id=True)

    def clear(self) -> None:
        self.show("")


def _in_a_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    return hasattr(shell, "kernel")


@contextmanager
def progress(after: float = 1.0) -> Iterator[None]:
    """Show what algrel is doing inside a `with` block.

    The line goes to a notebook's cell, or else to standard error, and is cleared at the end.

    Parameters
    ----------
    after
        The seconds that must pass before anything is shown.

    Returns
    -------
    A context manager.

    Examples
    --------
    >>> import algrel as ar
    >>> with ar.progress():
    ...     ar.k_out_of_n(2, 3).reliability(0.9)
    0.972
    """
    if not isinstance(after, int | float):
        raise InputError(f"`after` must be a number of seconds, not {show(after)}")
    line = _NotebookLine() if _in_a_notebook() else _TerminalLine()
    due, shown = time.monotonic() + after, False

    def listener(message: str) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + _PAUSE, True
            line.show(message)

    try:
        with listening(listener):
            yield
    finally:
        if shown:
            line.clear()
