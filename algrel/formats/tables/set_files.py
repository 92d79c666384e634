"""A file with a table of sets. In a workbook, another sheet may have the events."""

from dataclasses import replace
from pathlib import Path

from algrel.formats.files import located, note
from algrel.formats.tables.probabilities import has_probabilities, probabilities_in
from algrel.formats.tables.set_tables import read_set_table, sets_in, side_of_table
from algrel.formats.tables.sheets import chosen_sheet, read_sheets
from algrel.formats.tables.workbooks import Sheet
from algrel.systems.probabilities import choice
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import listing, show


def read_sets_file(
    path: Path, holds: object, sheet: str | None, with_events: bool
) -> CoherentSystem | None:
    """None, if neither `holds` nor the file says that it has sets."""
    side = None if holds is None else choice(holds, ("cuts", "paths"), "kind of set")
    sheets = read_sheets(path, of_sets=True)
    if side is None and not any(side_of_table(x.lines, title) for title, x in sheets.items()):
        return None
    name = _sheet_of_sets(path, sheets, sheet, side)
    if (side := side or side_of_table(sheets[name].lines, name)) is None:
        return None
    system = read_set_table(path, sheets[name].lines, side)
    others = [title for title, x in sheets.items() if title != name and x.visible and with_events]
    events = [title for title in others if has_probabilities(sheets[title], title, {})]
    if len(events) > 1:
        note(path, f"choose the events with `probability_sheet`: {listing([*map(show, events)])}")
    if len(events) != 1:
        return system
    note(path, f"the probabilities are those of the sheet {show(events[0])}")
    with located(f"sheet {show(events[0])}"):
        rows = probabilities_in(path, sheets[events[0]].lines, raw_system(system).components, {})
    return system_of(replace(raw_system(system), rows=rows))


def _sheet_of_sets(path: Path, sheets: dict[str, Sheet], name: str | None, side: str | None) -> str:
    sides = {title: side_of_table(x.lines, title) for title, x in sheets.items() if x.visible}
    plain = {title for title, found in sides.items() if found and found == (side or found)}

    def fits(title: str) -> bool:
        return title in plain if plain else not has_probabilities(sheets[title], title, {})

    return chosen_sheet(path, sheets, name, fits)


def claimed_sets(path: Path, side: str) -> list[list[str]]:
    """The rows as they stand, with any that are not minimal."""
    sheets = read_sheets(path, of_sets=True)
    rows, _ = sets_in(path, sheets[_sheet_of_sets(path, sheets, None, side)].lines)
    return [row.names for row in rows]
