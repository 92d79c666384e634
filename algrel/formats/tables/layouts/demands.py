"""A table of demands: a load curve, or levels of demand with their weights."""

import re
from fractions import Fraction
from itertools import pairwise, takewhile

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.cells import amount_in, is_error
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.headers import Header, candidates, column_named, header_at
from algrel.formats.tables.layouts.weights import labels_the_rows, weights_in
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import (
    Entry,
    is_summary,
    leave_footers,
    leave_summaries,
)
from algrel.formats.tables.reading import Meaning, Reading
from algrel.headings import POWERS, has_word, in_percent, is_measure, other_power
from algrel.text import exact_decimal, plural, show

DEMAND = {"demand", "demands", "load", "loads"}

_NO_HEADING = re.compile(r"(?i)[-+]?([0-9].*|nan|inf(inity)?|n/?a|null|none)")
_MOST_PERIODS = 1_000_000  # whole weights count periods, up to so many


def read_demands(reading: Reading) -> Meaning:
    """Its value is a list of equally likely demands, or a mapping to their probabilities."""
    header, reading.flags = _header(reading), "--demand-"
    header.begin(reading)
    if not reading.rows:
        raise InputError("has no demands")
    place = _place(header, reading)
    _check_unit(reading, header.text(place))
    _leave_margins(reading, place)
    amounts = _amounts(reading.rows, place)
    _note_doubts(reading, amounts)
    reading.roles[place] = "demand"
    weights = weights_in(reading, header, place)
    width = len(header.texts) or max(len(line.cells) for line in reading.rows)
    others = [i for i in range(width) if i not in reading.roles]
    labels = [i for i in others if labels_the_rows(reading.column(i), header.text(i))]
    reading.leave_columns(labels, "labels or dates of the rows", quiet=True)
    reading.leave_columns([i for i in others if i not in labels], "not needed")
    span = f"from {exact_decimal(min(amounts))} to {exact_decimal(max(amounts))}"
    if weights is None:
        summary = f"{plural(len(amounts), 'equally likely demand')} {span}"
        return Meaning(summary, amounts, exact_decimal, amounts)
    total, chances = sum(weights), dict.fromkeys(amounts, Fraction(0))
    for amount, weight in zip(amounts, weights):
        chances[amount] += weight / total
    counts_periods = 1 < total <= _MOST_PERIODS and all(x.denominator == 1 for x in weights)
    periods = [x for x, n in zip(amounts, weights) for _ in range(int(n))] if counts_periods else []
    return Meaning(
        f"{plural(len(amounts), 'weighted demand')} {span}",
        [*zip(amounts, weights)],
        lambda pair: f"{exact_decimal(pair[0])} with the weight {exact_decimal(pair[1])}",
        periods or chances,
    )


def _is_worded(cell: str) -> bool:
    return bool(cell) and not (_NO_HEADING.fullmatch(cell) or is_error(cell) or is_figure(cell))


def _header(reading: Reading) -> Header:
    """The last line above the numbers that speaks of demands, or else just the last one."""
    first, named = candidates(reading.rows, reading.asked), reading.asked.columns.get("demand")
    lines = [x for x in first if not x.is_comment or x.cells[0].startswith("% of")]
    if _is_of_a_series(lines):
        return header_at(reading.rows, lines[0])
    above = [
        *takewhile(lambda x: _is_worded(x.cells[-1]) and not any(map(is_figure, x.cells)), lines)
    ]
    below = [_is_worded(line.cells[0]) for line in lines[len(above) :][:2]]
    above = [x for x in above if not all(map(is_measure, x.filled))] or above[:1]
    spoken = [x for x in above if named in x.cells or has_word(" ".join(x.cells), DEMAND | POWERS)]
    if not spoken and (below == [True, False] or (below and reading.asked.spans)):
        above = lines if reading.asked.spans else lines[: len(above) + 1]  # headed by years, say
    return header_at(reading.rows, (spoken or above)[-1]) if above else Header([])


def _is_of_a_series(lines: list[Line]) -> bool:
    """pandas heads a Series without a name 0, and would write the demand 0 as 0.0 among floats."""
    if len(lines) < 2 or lines[0].filled != ["0"]:
        return False
    return not lines[0].cells[0] or all("." in line.cells[-1] for line in lines[1:])


def _place(header: Header, reading: Reading) -> int:
    width = max(len(line.cells) for line in reading.rows)
    if (column := reading.asked.columns.get("demand")) is not None:
        return column_named(column, header.line.cells if header.line else [], width)
    if max(width, len(header.texts)) == 1:
        return 0
    if header.texts == ["", "0"]:
        return 1
    for words in (DEMAND, POWERS):
        fitting = [i for i, text in enumerate(header.texts) if has_word(text, words)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            break
    raise InputError(
        "cannot tell which column has the demands: head just one column demand, or name it "
        "with --demand-column. If each row has several periods or zones, stack or add them first"
    )


def _check_unit(reading: Reading, heading: str) -> None:
    if in_percent(heading) or re.search(r"(?i)\bp\.?u\b|per[ -]unit", heading):
        raise InputError(f"{show(heading)} holds shares of a peak: multiply them by it")
    if power := other_power(heading):
        message = f"its demands are in {power}, and capacities must be too: nothing is converted"
        reading.notes.append(message)


def _leave_margins(reading: Reading, place: int) -> None:
    """Among rows that are numbered or dated, one with a word for its label is no period."""
    leave_footers(reading, lambda line: not _is_worded(line.text(place) or line.filled[0]))
    rows = reading.rows
    are_dates = [[line.text(i)[:1].isdecimal() for line in rows] for i in range(place)]
    dated = next((column for column in are_dates if 2 * sum(column) >= len(rows)), None)
    if place and len(rows) > 2 and [x for x in rows if not any(x.cells[:place])] == rows[-1:]:
        raise InputError(f"line {rows[-1].number}: it has no label; if it is a total, delete it")
    entries = []
    for i, line in enumerate(rows):
        label = next(filter(is_summary, line.cells[:place]), "")
        figure = "".join(line.text(place).split())
        entries.append(Entry(line, label, figure, not dated or dated[i], may_be_statistic=True))
    if dated and 2 * sum(dated) > len(rows):
        undated = [*takewhile(lambda x: not x.is_whole, reversed(entries))]
        others = [x.line for x in undated if not x.label]
        reading.doubt(others, "a summary, since it is not numbered or dated as the others are")
    leave_summaries(reading, entries, unnamed=len(rows) > 4 or not entries[-1].is_whole)


def _amounts(rows: list[Line], place: int) -> list[Fraction]:
    commas = any("," in line.text(place) for line in rows)
    thousands = re.compile(rf"[1-9][0-9]{{0,2}}[,{'.' if commas else ''}][0-9]{{3}}")
    amounts = []
    for line in rows:
        with located(f"line {line.number}"):
            cell = line.cell(place)
            if (amount := amount_in(cell)) is None or "%" in cell:
                raise InputError(f"the demand {show(cell)} is not an amount")
            if thousands.fullmatch(cell):
                raise InputError(f"the demand {show(cell)} is ambiguous: is that a thousands mark?")
        amounts.append(amount)
    return amounts


def _note_doubts(reading: Reading, amounts: list[Fraction]) -> None:
    rows, notes = reading.rows, reading.notes
    if negative := [line.number for line, amount in zip(rows, amounts) if amount < 0]:
        notes.append(f"line {negative[0]} has a negative demand, which is always met")
    if not reading.header and amounts[0] == 0:
        notes.append("its first line, 0, is read as a demand and not as a heading")
    left = reading.left_lines
    gaps = (a.number + 1 for a, b in pairwise(rows) if b.number > a.number + 1)
    if gap := next((i for i in gaps if i not in left), None):
        notes.append(f"line {gap} has no demand, and counts as no period")
