"""One component's entry, from its values under the probability headings of a table."""

import math
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from flint import fmpq

from algrel.errors import InputError
from algrel.headings import Heading, is_probability, read_headings, speaks_of
from algrel.notes import warn
from algrel.probability.entries import Entry
from algrel.probability.labelled import is_blank, is_frame, is_unlabelled, rows_of, unpadded
from algrel.probability.values import Value, as_float, as_fraction, read_value
from algrel.text import show

T = TypeVar("T")


def entry_of(found: list[tuple[Heading, T]], read: Callable[[T, bool], Value]) -> object:
    """`read` takes a cell, and whether its heading says percent. With no cells it is None."""
    if not found:
        return None
    roles = {heading.role for heading, _ in found}
    if roles in ({"tail"}, {"mass"}):
        found = sorted(found, key=lambda pair: pair[0].state)
        first = int(roles == {"tail"})
        if [heading.state for heading, _ in found] != list(range(first, first + len(found))):
            raise InputError(
                "head the states P(0), P(1), ... for masses, or P(>=1), P(>=2), ... for tails"
            )
        cells = unpadded(cell for _, cell in found)  # this component may have fewer states
        values = tuple(read(cell, heading.percent) for (heading, _), cell in zip(found, cells))
        return Entry("tails" if first else "pmf", values)
    if len(found) > 1 and not (len(found) == 2 and roles == {"working", "failing"}):
        raise InputError("more than one column holds probabilities: keep one")
    by_role = {heading.role: read(cell, heading.percent) for heading, cell in found}
    if len(by_role) == 2 and not _sum_to_one(*by_role.values()):
        raise InputError(
            f"the probabilities of working and failing, {show(found[0][1])} and "
            f"{show(found[1][1])}, do not sum to 1"
        )
    if "plain" in by_role:
        return by_role["plain"]
    if "failing" in by_role:  # which, beside the other, is the one with more digits
        return Entry("failing", (by_role["failing"],))
    return Entry("working", (by_role["working"],))


def _sum_to_one(a: Value, b: Value) -> bool:
    return bool(abs(a + b - 1) < 1e-12 if isinstance(a + b, float) else a + b == 1)


def carried(amount: object, entry: object) -> object:
    """One capacity is the top state of a link; but of a binary link, it is what that carries."""
    states = len(entry.values) + (entry.form != "pmf") if isinstance(entry, Entry) else 2
    return amount if entry is None or states > 2 else (0, amount)


def with_percent(cell: Any, percent: bool) -> Value:
    """A value from a data frame, under a heading that may say percent."""
    if not percent or (isinstance(cell, str) and "%" in cell):
        return cell
    share = read_value(cell)[0] / 100
    if not isinstance(share, fmpq):
        return share
    return as_float(share) if isinstance(cell, float) else as_fraction(share)


def by_headings(frame: Any) -> dict[Hashable, object] | None:
    """Each component's entry, if the frame is headed as a file of probabilities is."""
    headings = read_headings([str(title) for title in frame.columns])
    roles = [heading.role for heading in headings]
    if not any(map(is_probability, headings)) or roles.count("plain") > 1:
        return None
    rows = rows_of(frame)
    if {"source", "target"} <= set(roles):
        names = [(row[roles.index("source")], row[roles.index("target")]) for row in rows]
    elif "name" in roles and is_unlabelled(frame):
        names = [row[roles.index("name")] for row in rows]
    elif is_unlabelled(frame):
        return None
    else:
        names = frame.index.tolist()
    found: dict[Hashable, object] = {}
    for name, row in zip(names, rows):
        if all(map(is_blank, row)) and (is_blank(name) or is_unlabelled(frame)):
            continue
        if name in found:
            raise InputError(f"the label {show(name)} is repeated")
        cells = [(heading, x) for heading, x in zip(headings, row) if is_probability(heading)]
        blank = all(is_blank(x) for _, x in cells)
        found[name] = math.nan if blank else entry_of(cells, with_percent)
    return found


def note_a_contrary_name(column: Any, failure: bool) -> None:
    """A name is no proof: 1 - table["unavailability"] keeps it."""
    titles = list(column.columns) if is_frame(column) else [column.name]
    if len(titles) == 1 and isinstance(titles[0], str) and speaks_of(titles[0], not failure):
        read, other = ("failure", "working") if failure else ("working", "failing")
        warn(
            f"the values named {show(titles[0])} are read as probabilities of {read}; if they are "
            f"not, pass ar.{other}(values)"
        )
