"""What stands below the data: footers, and rows that sum the others up.

A word alone is no reason to drop a row, for a unit may be called Peak and an event Total.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

from algrel.formats.tables.figures import agrees, is_figure, rough
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Reading
from algrel.headings import has_word, words_of

_SUMS = {
    *"total totals subtotal sum system overall all top gesamt summe totale totaal suma".split()
}
_STATISTICS: dict[str, Callable[[Sequence[float]], float]] = {
    **dict.fromkeys(_SUMS, math.fsum),
    **dict.fromkeys(("average", "mean", "avg"), fmean),
    **dict.fromkeys(("peak", "max", "maximum"), max),
    **dict.fromkeys(("min", "minimum"), min),
}
_OF_SUMMARIES = {
    *"grand sub of the installed capacity mw units event probability frequency".split(),
    *"unavailability cut sets upper bound".split(),
    *_STATISTICS,
}
_RESULTS = {"probability", "frequency", "subtotal", "approximation", "factor"}
_FEW = 4  # different values


class Entry(NamedTuple):
    """A row, as far as a summary is concerned."""

    line: Line
    label: str
    figure: str
    is_whole: bool = True  # it has all that a row of data has
    times: float = 1  # that it counts
    may_be_statistic: bool = False  # of the others, such as their mean


def is_prose(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{3}[^ ]* (.* )?[a-z]{2,}\b|^[^\W\d_][\w ]{2,}: \S", text))


def is_summary(label: str) -> bool:
    """Whether a row with this label may be one."""
    ends = re.findall(r"(?i)^(?:grand |sub[ -])?([a-z]+)\b| ([a-z]+):?$", label)
    return any("".join(end).casefold() in _STATISTICS for end in ends) or states_a_result(label)


def states_a_result(label: str) -> bool:
    """Whether it is a phrase that nothing would be called, such as "Grand total"."""
    if " " not in label and not label.endswith(":"):
        return label.casefold() in ("subtotal", "mcub")
    words = words_of(label)
    known = _OF_SUMMARIES.issuperset(words) and has_word(label, _SUMS | {"bound"})
    return known or not _RESULTS.isdisjoint(words[-1:]) or words[:1] == ["truncation"]


def leave_footers(reading: Reading, is_whole: Callable[[Line], bool]) -> None:
    """Last lines that are no rows of the table, and are prose or have a summary's label."""
    footers: list[Line] = []
    for line in reversed(reading.rows[1:]):
        worded = is_prose(" ".join(line.filled)) or is_summary(line.filled[0])
        if is_whole(line) or not worded:
            break
        footers.insert(0, line)
    if footers:
        used = {cell for line in reading.rows[: -len(footers)] for cell in line.cells}
        if all(is_figure(x) or x not in used for line in footers for x in line.filled):
            reading.presume(footers, "a footer, which lacks what the rows above it have")


def leave_summaries(reading: Reading, entries: Sequence[Entry], unnamed: bool = False) -> None:
    """Hold each row that has a summary's label against the others.

    With `unnamed`, a first or last row that adds them up to three digits is in doubt as well.
    """
    labelled = [entry for entry in entries if is_summary(entry.label)]
    uses = Counter(word for entry in labelled for word in set(entry.label.split()))
    for entry in labelled:
        number, left = entry.line.number, reading.left_lines
        left |= {x.line.number for x in labelled if x.line.number >= number}
        others = [x for x in entries if x.line.number not in left]
        if number in reading.left_lines:
            continue
        is_a_result = states_a_result(entry.label)
        is_a_total = is_a_result and has_word(entry.label, _SUMS | {"bound", "mcub"})
        is_a_total &= all(uses[word] == 1 for word in entry.label.split())
        later = [x for x in labelled if x.line.number > number]
        if entry.label in reading.asked.events and adds_up(entry, others):
            reading.doubt([entry.line], "a total, though an event has its name")
            reading.suspects.discard(entry.label)
        elif not (entry.is_whole or entry.figure or is_a_result or has_word(entry.label, _SUMS)):
            reading.doubt([entry.line], "a summary, since it is no row like the others")
        elif not entry.is_whole or (is_a_total and _is_large(entry, others)):
            reading.presume([entry.line], "a summary, which is no row like the others")
        elif _sums_up(entry, others) and not all(_follows(x, entry, others) for x in later):
            reading.doubt([entry.line], "a summary, though the rows below it suggest otherwise")
        elif others and number > others[-1].line.number and _sums_up(entry, others):
            reading.presume([entry.line], "a summary, which follows from the rows above it")
        elif is_a_result or _may_sum_up(entry, others):
            reading.doubt([entry.line], "a summary of the other rows")
    left = reading.left_lines
    rows = [entry for entry in entries if entry.line.number not in left]
    for entry in (rows[0], rows[-1]) if unnamed and len(rows) > 2 else ():
        digits = re.sub(r"(?i)e.*|\D", "", entry.figure).strip("0")
        others = [x for x in rows if x is not entry]
        if len(digits) > 2 and entry not in labelled and adds_up(entry, others):
            reading.doubt([entry.line], "a total, since it adds up the other rows")


def _follows(later: Entry, summary: Entry, others: Sequence[Entry]) -> bool:
    """Whether a row below a summary may be another, which does not count the first as data."""
    may_be_one = not later.is_whole or _may_sum_up(later, others)
    return may_be_one and not adds_up(later, [*others, summary])


def _values(entries: Sequence[Entry]) -> list[float]:
    return [value for entry in entries if (value := rough(entry.figure)) is not None]


def _statistic(label: str) -> Callable[[Sequence[float]], float]:
    return next((_STATISTICS[x] for x in words_of(label) if x in _STATISTICS), math.fsum)


def adds_up(entry: Entry, others: Sequence[Entry]) -> bool:
    """As a sum, of each row once or as often as it counts; or as the chance that any occurs."""
    figure = rough(entry.figure) or 0
    if any((rough(other.figure) or 0) >= figure for other in others) or not others:
        return False
    values = _values(others)
    totals = [sum(values), sum(x.times * (rough(x.figure) or 0) for x in others)]
    if values and min(values) >= 0 and max(values) < 1:
        totals.append(-math.expm1(sum(math.log1p(-value) for value in values)))
    return any(agrees(entry.figure, x, [other.figure for other in others]) for x in totals)


def _sums_up(entry: Entry, others: Sequence[Entry]) -> bool:
    """Among a few rows, one may be the mean or the greatest of the others by chance."""
    statistic = _statistic(entry.label)
    if statistic is math.fsum:
        return adds_up(entry, others) and _counts_them(entry, others)
    values = _values(others) if entry.may_be_statistic else []
    are_many = len(set(values)) > _FEW
    return are_many and agrees(entry.figure, statistic(values))


def _counts_them(total: Entry, others: Sequence[Entry]) -> bool:
    """Where rows stand for several units, a total's own number of them must add up too."""
    counts = [other.times for other in others]
    return set(counts) == {1} or total.times in (0, sum(counts))


def _is_large(entry: Entry, others: Sequence[Entry]) -> bool:
    """Whether it is large enough for a total, or says that it is of only some rows."""
    is_greatest = all((rough(entry.figure) or 0) >= value for value in _values(others))
    return bool(entry.figure) and (is_greatest or entry.label.casefold().startswith("sub"))


def _may_sum_up(entry: Entry, others: Sequence[Entry]) -> bool:
    """A total may be out of date, count rows that are not shown, or be of the last few alone."""
    statistic = _statistic(entry.label)
    if statistic is not math.fsum:
        values = _values(others)
        return bool(values) and agrees(entry.figure, statistic(values))
    above = [x for x in others if x.line.number < entry.line.number][-50:]
    parts = [others, *(above[i:] for i in range(len(above)))]
    is_called_so = has_word(entry.label, {"total", "totals", "sum"}) and bool(_values(others))
    return (is_called_so and _is_large(entry, others)) or any(
        adds_up(entry, part) for part in parts
    )
