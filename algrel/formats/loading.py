"""`load`: any file that states a system."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from algrel.aliases import FilePath, Nodes, Real
from algrel.errors import InputError
from algrel.formats.algebra_tools.ideals import read_ideal_file
from algrel.formats.fault_trees.open_psa import read_fault_tree
from algrel.formats.files import as_path, located, note, read_text
from algrel.formats.graphs.networks import (
    NETWORK_OPTIONS,
    NOT_CONNECTED,
    never_connected,
    read_network,
)
from algrel.formats.graphs.node_link import is_node_link
from algrel.formats.graphs.options import read_columns
from algrel.formats.model_files.document import model_document, parse_data
from algrel.formats.model_files.reader import read_model
from algrel.formats.tables import sheets
from algrel.formats.tables.layout import Columns
from algrel.formats.tables.probabilities import read_probability_table
from algrel.formats.tables.set_files import read_sets_file
from algrel.formats.tables.units import read_units, units_table
from algrel.probability.values import Kind
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import show, suggestion

OPEN_PSA = (".xml", ".opsa")

_GRAPH = (*NETWORK_OPTIONS, "flow", "directed", "merge_links", "columns")
_OPTIONS = {
    ".toml": (),
    **dict.fromkeys(sheets.SUFFIXES, (*_GRAPH, "sheet", "layout", "first_node", "holds")),
    **dict.fromkeys((".graphml", ".gml", ".json"), (*_GRAPH, "node_names")),
    **dict.fromkeys(OPEN_PSA, ("top", "mission_time", "phase", "common_causes")),
    ".dft": ("top", "mission_time"),
    ".mat": ("kind",),
    **dict.fromkeys((".m2", ".sing"), ("kind", "ideal")),
}


def load(
    path: FilePath | Sequence[FilePath],
    *,
    probabilities: FilePath | None = None,
    floats: bool = False,
    probability_sheet: str | None = None,
    **options: Nodes | Real | bool | Mapping[str, str | int],
) -> CoherentSystem:
    """Read a system from a file, whose suffix says what format it is in.

    ============================================ ==============================================
    .toml .json                                  algrel's model file
    .csv .tsv .txt .edgelist .edges .dat .xlsx   a graph as a table of links, or as a matrix
    the same                                     cut sets or path sets; or units with capacities
    .adjlist                                     a graph as each node and its neighbours
    .graphml .gml .json                          a graph with attributes
    .xml .opsa                                   an Open-PSA fault tree, or a list of its files
    .dft                                         a static fault tree in Galileo's format
    .mat .m2 .sing                               an ideal, as minimal paths
    ============================================ ==============================================

    Parameters
    ----------
    path
        The file, or a list of the files of one Open-PSA model.
    probabilities
        The path of a table of the components' probabilities.
    floats
        Whether to turn the numbers into floats, which is faster on a very large system. Otherwise
        the numbers in tables are read exactly, and results are fractions.
    probability_sheet
        The sheet that has the probabilities, by default in the model's own workbook.
    **options
        A graph takes the options of `network`, and `flow=True`. A fault tree takes `top` and
        `mission_time`, and in Open-PSA also `phase` and `common_causes=False`. A table of sets
        needs `holds="cuts"` or `holds="paths"`, unless its headings say which. An ideal holds
        minimal cuts with `kind="F"`. `columns` says what headings mean, as in
        `{"source": "von", "failure probability": 3}`; with `probabilities` it is about that table.
        Where a file can be read in two ways, the error names the option that settles it:
        `directed`, `merge_links`, `sheet`, `layout`, `first_node`, `node_names` or `ideal`.

    Returns
    -------
    A `PathSystem` or a `CutSystem`, which carries the probabilities that the files give.

    Examples
    --------
    >>> import algrel as ar
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "links.csv")
    ...     _ = file.write_text("from;to;reliability\\ns;a;0,9\\na;t;95%\\n")
    ...     ar.load(file, source="s", target="t").reliability()
    Fraction(171, 200)
    """
    paths = [*map(as_path, path if isinstance(path, list | tuple) and path else [path])]
    given = {name: value for name, value in options.items() if value is not None}
    columns = read_columns(given.get("columns", {}))
    if probabilities is None and probability_sheet is not None:
        probabilities = paths[0]
    if probabilities is not None:
        given.pop("columns", None)
    system = _read(paths, given, probabilities is None)
    if probabilities is not None:
        system = with_table(system, as_path(probabilities), columns, probability_sheet)
    return in_floats(system) if floats else system


def _read(paths: list[Path], options: dict[str, Any], with_events: bool) -> CoherentSystem:
    path, suffix = paths[0], paths[0].suffix.lower()
    with located(path):
        if suffix not in _OPTIONS:
            raise InputError(
                f"cannot read files ending in {show(suffix)}; these can: {' '.join(_OPTIONS)}"
            )
        _check_options(options, _OPTIONS[suffix], f"a {suffix} file")
        if "top" not in _OPTIONS[suffix]:
            if len(paths) > 1:
                raise InputError("only an Open-PSA model can be split over several files")
            if suffix in sheets.SUFFIXES:
                return _read_table(path, options, with_events)
            return _read_one(path, suffix, options)
    return read_fault_tree(paths, **options)


def _check_options(options: Iterable[str], known: Sequence[str], what: str) -> None:
    for name in options:
        if name not in known:
            raise InputError(f"the option {name} does not apply to {what}{suggestion(name, known)}")


def _read_table(path: Path, options: dict[str, Any], with_events: bool) -> CoherentSystem:
    """A network needs its terminals, so a table that comes without any may hold sets."""
    if "holds" in options:
        _check_options(options, ("holds", "sheet"), "a table of sets")
    elif options.keys() & {"source", "target", "terminals"}:
        return read_network(path, options)
    if system := read_sets_file(path, options.get("holds"), options.get("sheet"), with_events):
        _check_options(options, ("holds", "sheet"), "a table of sets")
        return system
    if system := _units(path, options):
        return system
    try:
        return read_network(path, options)
    except InputError as error:
        hint = (
            'If its rows are cut sets or path sets, say so: holds="cuts" (--holds cuts) or "paths"'
        )
        raise InputError(f"{error}. {hint}") from None


def _units(path: Path, options: dict[str, Any]) -> CoherentSystem | None:
    if options.keys() - {"sheet", "columns"}:
        return None
    columns, found = read_columns(options.get("columns", {})), sheets.read_sheets(path)
    tables = {name: units_table(sheet.lines, columns) for name, sheet in found.items()}
    if not any(tables.values()):
        return None
    table = tables[
        sheets.chosen_sheet(path, found, options.get("sheet"), lambda x: bool(tables[x]))
    ]
    return read_units(path, table) if table else None


def _read_one(path: Path, suffix: str, options: dict[str, Any]) -> CoherentSystem:
    if "kind" in _OPTIONS[suffix]:
        return read_ideal_file(path, options.get("kind"), options.get("ideal"))
    if suffix in (".toml", ".json"):
        data = parse_data(read_text(path), suffix == ".json")
        if suffix == ".toml" or not is_node_link(data):
            document = model_document(data)
            _check_options(options, (), "a model file")
            system = system_of(read_model(document))
            if never_connected(system):
                note(path, f"{NOT_CONNECTED}; is a node misspelt?")
            return system
    return read_network(path, options)


def with_table(
    system: CoherentSystem, path: Path, columns: Columns, sheet: str | None = None
) -> CoherentSystem:
    with located(path):
        rows: Any = read_probability_table(path, raw_system(system).components, columns, sheet)
        return system.with_probabilities(rows)


def in_floats(system: CoherentSystem) -> CoherentSystem:
    raw = raw_system(system)
    rows = {x: replace(row, kind=max(row.kind, Kind.FLOAT)) for x, row in raw.rows.items()}
    return system_of(replace(raw, rows=rows))
