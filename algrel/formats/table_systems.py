"""From what tables mean to systems: of sets or units, and with a table's probabilities."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from algrel.attempts import attempt
from algrel.diagram.lists.sparse import minimal_among
from algrel.errors import InputError
from algrel.formats.asked import Asked, Columns
from algrel.formats.files import located, note
from algrel.formats.readings import accept
from algrel.formats.tables import kinds
from algrel.formats.tables.figures import rough, rounding
from algrel.formats.tables.layouts.set_names import Members
from algrel.formats.tables.layouts.sets import Sets
from algrel.formats.tables.sheets import Sheet, Source, place_of, sheets_of
from algrel.models.composition import component, total
from algrel.probability.values import Kind, as_float
from algrel.systems.system import CoherentSystem, CutSystem, PathSystem, raw_system, system_of
from algrel.text import listing, plural, show

_STEPS_PER_NAME = 20
_ROUNDED_INPUTS = 0.02  # how far a printed probability may be off, since its factors were rounded


@dataclass
class ProbabilityTable:
    source: Source
    columns: Columns = field(default_factory=dict)
    sheet: str | None = None
    printed: tuple[object, list[Members]] = (None, [])  # a table of cuts to hold against it

    @cached_property
    def sheets(self) -> list[Sheet]:
        return sheets_of(self.source)

    def names(self) -> frozenset[str]:
        """Any fault in the table is reported later, when it is applied."""
        with suppress(InputError):
            asked = Asked(columns=self.columns, sheet=self.sheet)
            return frozenset(kinds.probabilities_in(self.sheets, asked).meaning.names)
        return frozenset()

    def applied_to(self, system: CoherentSystem) -> CoherentSystem:
        components = raw_system(system).components
        asked = Asked(columns=self.columns, sheet=self.sheet, components=components)
        with located(place_of(self.source)):
            entries = accept(kinds.probabilities_in(self.sheets, asked))
            system = system_of(raw_system(system).with_entries(entries))
        _note_misprints(*self.printed, system)
        return system


def sets_or_units(
    source: Source, asked: Asked, table: ProbabilityTable | None
) -> CoherentSystem | None:
    """None if the table has neither. In a workbook of sets, another sheet may have the events."""
    if asked.holds in ("demands", "probabilities", "options"):
        raise InputError(f"a table of {asked.holds} is no system, but it goes with one")
    sheets = sheets_of(source)
    others = [x for x in sheets if x.title and x.is_visible and x.title != asked.sheet]
    titles = [x.title for x in others if kinds.has_probabilities(x, Asked()) and len(sheets) > 1]
    events = table or (ProbabilityTable(source, sheet=titles[0]) if len(titles) == 1 else None)
    fit = kinds.sets_or_units_in(sheets, replace(asked, events=events.names()) if events else asked)
    if fit is None:
        return None
    if not isinstance(found := accept(fit), Sets):
        return total([component(name, p, values=values, kind="G") for name, values, p in found])
    _note_needless(place_of(source), found.rows)
    kind = CutSystem if found.side == "cuts" else PathSystem
    system = kind.from_sets([row.names for row in found.rows], found.names)
    if events and found.side == "cuts":
        events.printed = place_of(source), found.rows
    if table is None and len(titles) > 1:
        note(source, f"choose the events with `probability_sheet`: {listing([*map(show, titles)])}")
    if table or not events or events.sheet == fit.reading.sheet.title:
        return system
    note(source, f"the probabilities are those of the sheet {show(events.sheet)}")
    return events.applied_to(system)


def claimed_sets(path: Path, side: str) -> list[list[str]]:
    """The rows as they stand, with any that are not minimal."""
    fit: Any = kinds.sets_or_units_in(sheets_of(path), Asked(holds=side))
    return [row.names for row in accept(fit).rows]


def _note_needless(place: object, rows: list[Members]) -> None:
    """Sets that repeat or contain another change nothing, but are a slip of whoever listed them."""
    number: dict[str, int] = {}
    sets = [tuple(sorted({number.setdefault(x, len(number)) for x in row.names})) for row in rows]
    steps = _STEPS_PER_NAME * sum(map(len, sets)) + 10_000
    if (found := attempt(lambda: minimal_among(sets), steps=steps)) is None:
        return
    minimal, needless = set(found), []
    for row, members in zip(rows, sets):
        if members not in minimal:
            needless.append(str(row.line))
        minimal.discard(members)
    if needless:
        note(place, f"some sets repeat or contain another: lines {listing(needless)}")


def _note_misprints(place: object, cuts: list[Members], system: CoherentSystem) -> None:
    """They refute nothing, for they may be frequencies, or come from other data."""
    rows = raw_system(system).rows if cuts else {}
    chances = {x: as_float(row.tails[1]) for x, row in rows.items() if row.kind <= Kind.FLOAT}
    wrong = []
    for line, names, text in cuts if len(chances) == len(system.components) else ():
        value, printed = math.prod(chances[name] for name in set(names)), rough(text)
        if printed is not None and abs(printed - value) > rounding(text) + _ROUNDED_INPUTS * value:
            wrong.append(f"line {line} has {text} for {listing(names)}, which give {value:.3g}")
    if wrong:
        count = plural(len(wrong), "cut")
        note(place, f"the events do not give the probability printed for {count}: {wrong[0]}")
