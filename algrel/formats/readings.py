"""A reading that is accepted: its notes are given, and it is kept for the receipt."""

from contextlib import AbstractContextManager
from contextvars import ContextVar
from typing import Any

from algrel.formats.files import note
from algrel.formats.tables.reading import Fit, Left
from algrel.formats.tables.wording import summary
from algrel.notes import collecting, witness
from algrel.text import listing, printable, show

_accepted: ContextVar[list[Fit] | None] = ContextVar("accepted", default=None)


def recording() -> AbstractContextManager[list[Fit]]:
    """Collect the readings that are accepted meanwhile."""
    return collecting(_accepted)


def accept(fit: Fit) -> Any:
    """The value of its meaning."""
    reading = fit.reading
    for message in [*(note_on(x) for x in reading.left if not x.is_quiet), *reading.notes]:
        note(reading.sheet.place, message)
    witness(fit)
    if (fits := _accepted.get()) is not None:
        fits.append(fit)
    return fit.meaning.value


def note_on(left: Left) -> str:
    noun, texts, reason, _ = left
    most = 4 if noun == "line" else 12
    quoted = [f"{i} ({show(text, 60)})" for i, text in list(texts.items())[:most]]
    places = listing(quoted, len(texts), most)
    subject = f"{noun} {places} is" if len(texts) == 1 else f"{noun}s {places} are"
    return f"{subject} set aside: {reason}"


def in_one_line(fit: Fit) -> str:
    return printable(f"{fit.reading.sheet.place}: {summary(fit)}")
