"""The one driver of all tables: it tries every layout, and accepts only one meaning."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.reading import Fit, Meaning, Reading, RefutedError
from algrel.formats.tables.sheets import Sheet, Split
from algrel.formats.tables.wording import disagreement, offer
from algrel.text import show

Run = tuple[Reading, Meaning | InputError]

_MOST_RUNS = 64  # of one layout, along its forks


class Layout(NamedTuple):
    read: Callable[[Reading], Meaning | None]
    split: Split = "columns"


def read_table(sheet: Sheet, layouts: Sequence[Layout], asked: Asked) -> Fit | None:
    """What the sheet means, or None if it is of none of these layouts."""
    runs = [run for layout in layouts for run in _runs(sheet, layout, asked)]
    if not runs:
        return None
    most = max(reading.evidence for reading, _ in runs)
    rivals = [(reading, result) for reading, result in runs if reading.evidence == most]
    fits = [Fit(reading, result) for reading, result in rivals if isinstance(result, Meaning)]
    if confirmed := [x for x in fits if asked.events and asked.events.issuperset(x.meaning.names)]:
        return _only(confirmed)
    # A reading that fails without being refuted may be the true one, with a slip in a cell.
    errors = [result for _, result in rivals if isinstance(result, InputError)]
    if slips := [error for error in errors if not fits or not isinstance(error, RefutedError)]:
        raise InputError("\n".join([str(slips[0]), *map(offer, fits)]))
    return _only(fits)


def _only(fits: list[Fit]) -> Fit:
    """Readings that give the same system are one."""
    different: dict[tuple[str, ...], Fit] = {}
    for fit in fits if len(fits) > 1 else ():
        different.setdefault(_essence(fit.meaning), fit)
    if len(different) > 1:
        raise InputError(disagreement([*different.values()]))
    return fits[0]


def _essence(meaning: Meaning) -> tuple[str, ...]:
    return (*sorted(map(meaning.describe, meaning.items)), "", *sorted(meaning.names))


def _runs(sheet: Sheet, layout: Layout, asked: Asked) -> Iterator[Run]:
    """The outcome of a layout along each way through its forks."""
    waiting: list[list[bool]] = [[]]
    for _ in range(_MOST_RUNS):
        given = waiting.pop()
        reading = Reading(asked, sheet, sheet.lines(layout.split), [*given])
        if (result := _outcome(layout, reading)) is not None:
            yield reading, result
        for i in range(len(given), len(reading.leanings)):
            if not reading.leanings[i] or isinstance(result, RefutedError):
                waiting.append([*reading.branches[:i], False])
        if not waiting:
            return
    raise InputError("too many of its lines may or may not be data: list those that are in `lines`")


def _outcome(layout: Layout, reading: Reading) -> Meaning | InputError | None:
    if spans := reading.asked.spans:
        first = min(span.start for span in spans)
        others = [
            x for x in reading.rows if x.number > first and not reading.asked.is_data(x.number)
        ]
        reading.leave(others, "not among the lines that were asked for", quiet=True)
    try:
        if (meaning := layout.read(reading)) is not None:
            _check_every_cell_has_a_role(reading)
            _check_no_name_is_left(reading, meaning)
            _check_labels_are_no_data(reading)
    except InputError as error:
        return error
    return meaning


def _check_every_cell_has_a_role(reading: Reading) -> None:
    for line in [] if reading.rest else reading.rows:
        if any(cell and i not in reading.roles for i, cell in enumerate(line.cells)):
            raise InputError(
                f"line {line.number}: {len(line.cells)} cells where {len(reading.roles)} are "
                f"expected, in {show(line.cells)}; with decimal commas, separate the columns by "
                "semicolons, or put decimal commas in quotes"
            )


def _check_no_name_is_left(reading: Reading, meaning: Meaning) -> None:
    lost = reading.suspects.intersection(reading.asked.events).difference(meaning.names)
    if names := sorted(name for name in lost if not is_figure(name)):
        raise RefutedError(
            f"{show(names[0])} is in the table of events, and yet it stands only in cells that "
            "would be set aside: say which lines are data with `lines`, or name the `columns`"
        )


def _check_labels_are_no_data(reading: Reading) -> None:
    if reading.sheet.is_labelled and not reading.asked.spans and reading.rows[0].number == 1:
        raise InputError(
            f"the names of its columns, {show(reading.rows[0].filled)}, are not understood: say "
            'what they hold with `columns`, or give lines="2-" to pass over them'
        )
