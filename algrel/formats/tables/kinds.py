"""For each use of a table, the layouts to try and the sheet to try them on."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.tables.driver import Layout, read_table
from algrel.formats.tables.layouts.counted import read_counted
from algrel.formats.tables.layouts.demands import DEMAND, read_demands
from algrel.formats.tables.layouts.links import link_header, read_links
from algrel.formats.tables.layouts.matrix import read_matrix
from algrel.formats.tables.layouts.neighbours import read_adjacency_list, read_neighbours
from algrel.formats.tables.layouts.options import option_header, read_options
from algrel.formats.tables.layouts.probabilities import (
    probability_header,
    read_probabilities,
    value_columns,
)
from algrel.formats.tables.layouts.set_headers import is_about_sets, side_of
from algrel.formats.tables.layouts.set_matrix import read_set_matrix
from algrel.formats.tables.layouts.sets import read_sets
from algrel.formats.tables.layouts.states import read_states, state_header
from algrel.formats.tables.layouts.units import read_units, unit_header
from algrel.formats.tables.reading import Fit
from algrel.formats.tables.sheets import Sheet, chosen_sheet
from algrel.headings import has_word

_GRAPHS = {
    "links": Layout(read_links),
    "counted": Layout(read_counted),
    "matrix": Layout(read_matrix),
    "neighbours": Layout(read_neighbours),
    "adjacency-list": Layout(read_adjacency_list),
}
_SETS = [Layout(read_set_matrix, "sets"), Layout(read_sets, "sets")]
_PLANTS = {"units": Layout(read_units), "states": Layout(read_states)}


def _fit(sheet: Sheet, layouts: Sequence[Layout], asked: Asked) -> Fit:
    if (fit := read_table(sheet, layouts, asked)) is None:
        raise InputError("needs a header with a capacity, and a probability or a name")
    return fit


def _header_in(sheet: Sheet, find: Callable[..., Any], asked: Asked) -> Any:
    with suppress(InputError):  # it lacks a column that was named
        return find(sheet.lines("columns"), asked)


def _has_links(sheet: Sheet, asked: Asked) -> bool:
    header = _header_in(sheet, link_header, asked)
    return bool(header and header.columns("source"))


def graph_in(sheets: list[Sheet], asked: Asked) -> Fit:
    sheet = chosen_sheet(sheets, asked.sheet, [lambda x: _has_links(x, asked)], "sheet")
    if str(sheet.place).lower().endswith(".adjlist") and not asked.layout:
        asked = replace(asked, layout="adjacency-list")
    only = asked.layout or ("links" if asked.columns else None)
    return _fit(sheet, [_GRAPHS[only]] if only else [*_GRAPHS.values()], asked)


def has_probabilities(sheet: Sheet, asked: Asked) -> bool:
    header = _header_in(sheet, probability_header, asked)
    return bool(header and header.probabilities) and not side_of(sheet)


def has_values(sheet: Sheet, asked: Asked) -> bool:
    """Probabilities or laws."""
    header = _header_in(sheet, probability_header, asked)
    return bool(header and value_columns(header)) and not side_of(sheet)


def sets_or_units_in(sheets: list[Sheet], asked: Asked) -> Fit | None:
    """None if neither the user nor any header says that there are such."""

    def has_sets(sheet: Sheet) -> bool:
        return (side := side_of(sheet)) is not None and asked.holds in (None, side)

    def has_units(sheet: Sheet) -> bool:
        return any(_header_in(sheet, find, asked) for find in (unit_header, state_header))

    if asked.holds in _PLANTS:
        layouts, tests = [_PLANTS[asked.holds]], [has_units]
    elif asked.holds or any(map(is_about_sets, asked.columns)):
        layouts, tests = _SETS, [has_sets, lambda sheet: not has_probabilities(sheet, Asked())]
    else:
        layouts, tests = [*_SETS, *_PLANTS.values()], [has_sets, has_units]
        if not any(test(sheet) for test in tests for sheet in sheets):
            return None
    sheet = chosen_sheet(sheets, asked.sheet, tests, "sheet")
    return _fit(sheet, layouts, asked) if asked.holds else read_table(sheet, layouts, asked)


def probabilities_in(sheets: list[Sheet], asked: Asked) -> Fit:
    tests = [lambda sheet: has_probabilities(sheet, asked), lambda sheet: has_values(sheet, asked)]
    sheet = chosen_sheet(sheets, asked.sheet, tests, "probability_sheet")
    return _fit(sheet, [Layout(read_probabilities)], asked)


def speaks_of_demands(sheet: Sheet, asked: Asked) -> bool:
    texts = [sheet.title, *(x for line in sheet.lines("amounts")[:20] for x in line.cells)]
    return asked.columns.get("demand") in texts or has_word(" ".join(texts), DEMAND)


def demands_in(sheets: list[Sheet], asked: Asked) -> Fit:
    tests = [lambda sheet: speaks_of_demands(sheet, asked)]
    sheet = chosen_sheet(sheets, asked.sheet, tests, "--demand-sheet")
    return _fit(sheet, [Layout(read_demands, "amounts")], asked)


def options_in(sheets: list[Sheet], asked: Asked) -> Fit:
    def has_options(sheet: Sheet) -> bool:
        header = _header_in(sheet, option_header, asked)
        return bool(header and header.columns("other"))

    sheet = chosen_sheet(sheets, asked.sheet, [has_options], "--option-sheet")
    return _fit(sheet, [Layout(read_options)], asked)


def other_than_a_system(sheets: list[Sheet], asked: Asked) -> str | None:
    """ "demands" or "probabilities", if the headings say so, and say nothing of a system."""
    sheets = [sheet for sheet in sheets if asked.sheet in (None, sheet.title) and sheet.is_visible]
    if any(side_of(sheet) or _has_links(sheet, asked) for sheet in sheets):
        return None
    headers = [_header_in(x, find, asked) for x in sheets for find in (unit_header, state_header)]
    if any(headers) and not all(speaks_of_demands(sheet, asked) for sheet in sheets):
        return None
    if any(speaks_of_demands(sheet, asked) for sheet in sheets):
        return None if any(x and x.columns("failing", "working") for x in headers) else "demands"
    return "probabilities" if any(has_values(sheet, asked) for sheet in sheets) else None
