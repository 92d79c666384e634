"""The column that weighs the demands, as opposed to one that dates them or accumulates."""

import re
from fractions import Fraction
from itertools import pairwise

from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.cells import amount_in
from algrel.formats.tables.figures import is_whole, rises_evenly, rough
from algrel.formats.tables.headers import Header, column_named
from algrel.formats.tables.reading import Reading
from algrel.headings import POWERS, has_word, in_percent
from algrel.text import exact_decimal, show

_CHANCES = {"probability", "probabilities", "prob", "p", "chance"}
_WEIGHTS = {
    *"duration weight weights count frequency freq share fraction occurrence occurrences".split(),
    *"hours hrs days weeks months periods".split(),
}
_CUMULATIVE = {"exceedance", "exceeding", "exceeded", "cumulative", "cum"}
_OF_A_DAY = {"hour", "hours", "time", "period"}
_HOURS = re.compile(r"([0-9]{1,2})(?::00)? ?[-\u2013] ?([0-9]{1,2})(?::00)?")
_WHOLES = (1, 24, 52, 100, 168, 364, 365, 366, 8736, 8760, 8784)  # a share, or a day to a year


def weights_in(reading: Reading, header: Header, place: int) -> list[Fraction] | None:
    """One for each row; or None, if the rows are equally likely."""
    asked = reading.asked.columns.get("weight")
    if asked is None:
        column = _column(reading, header, place)
    else:
        width = max(len(line.cells) for line in reading.rows)
        column = (
            None
            if asked == "none"
            else column_named(asked, header.line.cells if header.line else [], width)
        )
    if column is None:
        return None
    reading.roles[column], heading = "weight", header.text(column)
    scale, weights = 100 if in_percent(heading) else 1, []
    for line in reading.rows:
        with located(f"line {line.number}"):
            cell = line.cell(column)
            if (weight := amount_in(cell)) is None or weight < 0:
                raise InputError(f"the weight {show(cell)} is not a number, or is negative")
            weights.append(weight if "%" in cell else weight / scale)
    total, cells = sum(weights, Fraction(0)), reading.column(column)
    problem = f"the weights under {show(heading)} sum to {exact_decimal(total * scale)}"
    are_shares = scale > 1 or has_word(heading, _CHANCES) or "%" in cells[0]
    if not total or (are_shares and not is_whole(total, cells, scale)):
        raise InputError(f"{problem}, not {scale}: is a row missing, or are they cumulative?")
    if are_shares and total != 1:
        reading.notes.append(f"{problem}, as rounded figures may: they are scaled to {scale}")
    return weights


def _column(reading: Reading, header: Header, place: int) -> int | None:
    others = [i for i, text in enumerate(header.texts) if i != place and text]
    cumulative = [i for i in others if has_word(header.text(i), _CUMULATIVE)]
    others = [i for i in others if i not in cumulative and not has_word(header.text(i), POWERS)]
    if chances := [i for i in others if has_word(header.text(i), _CHANCES)]:
        return chances[0]
    demands = [rough(line.text(place)) or 0 for line in reading.rows]
    for i in others:
        text, cells = header.text(i), [line.text(i) for line in reading.rows]
        values = [x for x in map(rough, cells) if x is not None]
        is_named = has_word(text, _WEIGHTS) or (
            in_percent(text) and has_word(text, {"time", "year"})
        )
        _check_periods_are_equal(cells, text)
        if labels_the_rows(cells, text):
            continue
        is_a_period = any(abs(sum(values) - whole) < 1e-3 * whole for whole in _WHOLES)
        if is_named and not is_a_period and _may_accumulate(values, demands):
            raise InputError(
                f"the column {show(text)} may be cumulative, as in a load duration curve: give "
                f"each demand's own duration, and if these are that, say --demand-weights {i + 1}"
            )
        if is_named and (is_a_period or not _may_be_stamps(values)):
            return i
        if is_named or (is_a_period and len(values) == len(cells)):
            is_chosen = reading.fork()
            reading.options["weights"] = str(i + 1) if is_chosen else "none"
            if is_chosen:
                return i
    if cumulative:
        heading = show(header.text(cumulative[0]))
        raise InputError(f"{heading} is cumulative: give each demand's own probability")
    return None


def _check_periods_are_equal(cells: list[str], heading: str) -> None:
    spans = [found for cell in cells if (found := _HOURS.fullmatch(cell))]
    lengths = {(int(span[2]) - int(span[1])) % 24 for span in spans}
    if len(spans) == len(cells) and len(lengths) > 1 and has_word(heading, _OF_A_DAY):
        raise InputError(
            f"the periods under {show(heading)} are of different lengths: replace them by their "
            "durations"
        )


def labels_the_rows(cells: list[str], heading: str) -> bool:
    values = [x for x in map(rough, cells) if x is not None]
    return not values or (len(values) == len(cells) and _dates_the_rows(values, heading))


def _dates_the_rows(values: list[float], heading: str) -> bool:
    """As 1, 2, 3 do, and the hours of several days, or the days of their hours."""
    steps = [b - a for a, b in pairwise(values) if b != values[0]]
    if len(values) > 6:
        return rises_evenly(values) or (len(values) > 12 and set(steps) <= {0, 1})
    is_counted = values == [int(values[0]) + i for i in range(len(values))]
    return is_counted and not has_word(heading, {"occurrence", "occurrences", "duration", "weight"})


def _may_be_stamps(values: list[float]) -> bool:
    return len(values) > 2 and (rises_evenly(values) or values[0] == 0 or len(values) > 48)


def _may_accumulate(values: list[float], demands: list[float]) -> bool:
    """Whether they rise as the demand falls, from nothing or to a whole period."""
    ordered = [value for _, value in sorted(zip(demands, values), reverse=True)]
    rises = len(values) > 1 and all(a < b for a, b in pairwise(ordered))
    return rises and (
        ordered[0] == 0 or (ordered[-1] in _WHOLES and len(values) > 2) or ordered[-1] > 8000
    )
