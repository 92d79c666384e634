"""One component's entry, from its values under the probability headings of a table."""

from collections.abc import Callable
from typing import TypeVar

from algrel.errors import InputError
from algrel.headings import Heading
from algrel.probability.entries import Entry
from algrel.probability.labelled import unpadded
from algrel.probability.values import Value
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
