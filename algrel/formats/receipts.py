"""`receipt`: a file as it was understood."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from algrel import text
from algrel.aliases import FilePath, Frame, Nodes, Real
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.graphs.networks import NoTerminalsError
from algrel.formats.loading import as_source, is_table, load
from algrel.formats.readings import accept, note_on, recording
from algrel.formats.sections import Section, section_of, section_of_system
from algrel.formats.tables import kinds
from algrel.formats.tables.reading import Fit
from algrel.formats.tables.sheets import Source, place_of, sheets_of
from algrel.notes import holding
from algrel.systems.system import CoherentSystem


@dataclass(frozen=True, repr=False)
class Receipt:
    """A receipt shows how a file was understood, so that you can check it against the file.

    `receipt` returns one. It prints as text, and shows as a table in a notebook.

    Attributes
    ----------
    summary
        A line for each file, which says what was read and from where.
    notes
        The doubts and remarks that `load` would give as warnings, other than on what is set aside.

    Examples
    --------
    >>> import algrel as ar, pandas as pd
    >>> ar.receipt(pd.DataFrame({"Cut set": ["A", "B * C"]})).summary
    'the data frame: 2 cut sets over 3 events, from lines 2 to 3'
    """

    summary: str
    notes: tuple[str, ...]
    _sections: tuple[Section, ...]

    def __repr__(self) -> str:
        parts = []
        for section in self._sections:
            rows = [(a, text.shorten(b, 60) if c else b, c) for a, b, c in section.rows()]
            widths = [max((len(row[i]) for row in rows if row[2]), default=0) for i in (0, 1)]
            lines = [f"  {a:{widths[0]}}  {b:{widths[1]}}  {c}".rstrip() for a, b, c in rows]
            parts.append("\n".join([section.summary, *lines]))
        notes = "\n".join(f"note: {x}" for x in self.notes)
        return text.for_console("\n\n".join([*parts, notes] if notes else parts))

    def _repr_html_(self) -> str:
        header = ("place", "text", "role")
        tables = [text.html_table([header, *x.rows()], x.summary) for x in self._sections]
        notes = [text.html_table([["note"], *([x] for x in self.notes)], "")] if self.notes else []
        return "".join([*tables, *notes])


def receipt(
    path: FilePath | Sequence[FilePath] | Frame,
    **options: FilePath | Frame | Nodes | Real | bool | Mapping[str, str | int],
) -> Receipt:
    """Show how a file is understood, before you trust a number that comes from it.

    For a table, the receipt has the role of each column, the first few sets, links or units, and
    the text of all that is set aside, with the reason.

    Parameters
    ----------
    path
        What `load` takes; or a table of demands, of probabilities or of options.
    **options
        Those of `load`. A graph needs no terminals here. If its headings do not say so, a table
        that is no system needs `holds`: "demands", "probabilities" or "options".

    Returns
    -------
    A `Receipt`. A file that `load` would refuse is refused with the same error.

    Examples
    --------
    >>> import algrel as ar, pandas as pd
    >>> units = pd.DataFrame({"Unit": ["Base", "Peak", "Total"], "MW": [100, 40, 140]})
    >>> ar.receipt(units.assign(FOR=[0.04, 0.1, None]))
    the data frame: 2 units with a capacity of 140 in all, from lines 2 to 3
      column 1  Unit        name
      column 2  MW          capacity
      column 3  FOR         probability of failure
      read      Base: 0/100, failing 0.04
                Peak: 0/40, failing 0.1
      line 4    Total, 140  set aside: a footer, which lacks what the rows above it have
    """
    return receipt_of(*readings_of(path, options))


def readings_of(path: Any, options: Mapping[str, Any]) -> tuple[list[Section], list[str]]:
    """The sections, and the notes that they do not show."""
    source = as_source(path[0] if isinstance(path, list | tuple) and path else path)
    given = {name: value for name, value in options.items() if value is not None}
    with holding() as held, recording() as fits:
        system = None if _read_if_no_system(source, given) else _loaded(path, given, fits)
    shown = {note_on(left) for fit in fits for left in fit.reading.left}
    notes = dict.fromkeys(held)
    sections = [*map(section_of, fits)]
    if system and not any(fit.reading.sheet.place == place_of(source) for fit in fits):
        sections.insert(0, section_of_system(place_of(source), system))
    return sections, [note for note in notes if not note.endswith(tuple(shown))]


def receipt_of(sections: Sequence[Section], notes: Sequence[str]) -> Receipt:
    return Receipt("\n".join(x.summary for x in sections), tuple(notes), tuple(sections))


def _loaded(path: Any, options: dict[str, Any], fits: list[Fit]) -> CoherentSystem | None:
    try:
        return load(path, **options)
    except NoTerminalsError:
        if fits and (options.get("flow") or "probabilities" not in options):
            return None
    fits.clear()
    return load(path, **options, terminals="all")


def _read_if_no_system(source: Source, options: dict[str, Any]) -> bool:
    """Whether it is a table of demands, of probabilities or of options."""
    if not is_table(source) or options.keys() - {"holds", "sheet", "columns", "lines"}:
        return False
    with located(place_of(source)):
        sheets, asked = sheets_of(source), Asked(**options)
        holds = asked.holds or kinds.other_than_a_system(sheets, asked)
        read = {"demands": kinds.demands_in, "probabilities": kinds.probabilities_in}
        read["options"] = kinds.options_in
        if holds in read:
            accept(read[holds](sheets, asked))
    return holds in read
