"""`load`: any file that states a system."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from algrel.aliases import FilePath, Frame, Nodes, Real
from algrel.errors import InputError, of_both_types
from algrel.formats.algebra_tools.ideals import read_ideal_file
from algrel.formats.asked import Asked, read_columns
from algrel.formats.fault_trees.open_psa import read_fault_tree
from algrel.formats.files import as_path, located, note, read_text
from algrel.formats.graphs.networks import (
    NETWORK_OPTIONS,
    NOT_CONNECTED,
    never_connected,
    read_network,
)
from algrel.formats.graphs.node_link import is_node_link
from algrel.formats.model_files.document import model_document, parse_data
from algrel.formats.model_files.reader import read_model
from algrel.formats.origins import with_origin
from algrel.formats.table_systems import ProbabilityTable, sets_or_units
from algrel.formats.tables.layouts.set_headers import is_about_sets
from algrel.formats.tables.sheets import SUFFIXES, Source, place_of
from algrel.probability.chains import read_positive
from algrel.probability.labelled import is_frame
from algrel.probability.values import Kind
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import show, suggestion

OPEN_PSA = (".xml", ".opsa")

_IF_NO_GRAPH = (
    'If its rows are cut sets or path sets, say so: holds="cuts" (--holds cuts) or "paths". If '
    "they are units, name the column of their capacities (--column capacity=NAME)"
)
_GRAPH = (*NETWORK_OPTIONS, "flow", "directed", "merge_links", "columns")
_OF_ROWS = ("holds", "sheet", "columns", "lines", "join")
_OPTIONS = {
    ".toml": (),
    **dict.fromkeys(SUFFIXES, (*_GRAPH, *_OF_ROWS, "layout", "first_node")),
    **dict.fromkeys((".graphml", ".gml", ".json"), (*_GRAPH, "node_names")),
    **dict.fromkeys(OPEN_PSA, ("top", "mission_time", "phase", "common_causes", "histograms")),
    ".dft": ("top", "mission_time"),
    ".mat": ("kind",),
    **dict.fromkeys((".m2", ".sing"), ("kind", "ideal")),
}


def load(
    path: FilePath | Sequence[FilePath] | Frame,
    *,
    probabilities: FilePath | Frame | None = None,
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
        The file, a pandas data frame, or a list of the files of one Open-PSA model.
    probabilities
        A table of the components' probabilities or rates, as a file or a data frame.
    floats
        Whether to turn the numbers into floats, which is faster on a very large system. Otherwise
        the numbers in tables are read exactly, and results are fractions.
    probability_sheet
        The sheet that has the probabilities, by default in the model's own workbook.
    **options
        With `mission_time`, each component that has a rate or a law gets its probability at that
        time. A graph takes the options of `network`, and `flow=True`. A fault tree takes `top`,
        and in Open-PSA also `phase`, `common_causes=False` and `histograms`. A
        table of sets needs `holds="cuts"` or `holds="paths"`, unless its headings say which. An
        ideal holds minimal cuts with `kind="F"`. `columns` says what headings mean, as in
        `{"source": "von", "failure probability": 3}`; with `probabilities` it is about that table.
        Where a file can be read in two ways, the error names the option that settles it:
        `lines`, `join`, `holds`, `layout`, `first_node`, `sheet`, `directed`, `merge_links`,
        `node_names` or `ideal`. `receipt` shows how a table was read.

    Returns
    -------
    A `PathSystem` or a `CutSystem`, which carries the probabilities and laws that the files give.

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
    listed = path if isinstance(path, list | tuple) and path else [path]
    sources = [as_source(each) for each in listed]
    given = {name: value for name, value in options.items() if value is not None}
    read = partial(_loaded, sources, dict(given), probabilities, probability_sheet, floats)
    return with_origin(read, str(place_of(sources[0])), given)


def _loaded(
    sources: list[Source],
    given: dict[str, Any],
    probabilities: object,
    probability_sheet: str | None,
    floats: bool,
) -> CoherentSystem:
    table = None
    if probabilities is not None or probability_sheet is not None:
        columns = read_columns(given.pop("columns", {}))
        own = {meaning: x for meaning, x in columns.items() if is_about_sets(meaning)}
        given |= {"columns": own} if own else {}
        others = {meaning: x for meaning, x in columns.items() if meaning not in own}
        source = sources[0] if probabilities is None else as_source(probabilities)
        table = ProbabilityTable(source, others, probability_sheet)
    time = (
        given.get("mission_time") if is_fault_tree(sources[0]) else given.pop("mission_time", None)
    )
    with of_both_types(is_frame(sources[0])):
        read = _read(sources, given, table)
    system = table.applied_to(read) if table else read
    with located(place_of(sources[0])):
        system = at_the_time(system, time, read)
    return in_floats(system) if floats else system


def at_the_time(system: CoherentSystem, time: object, read: CoherentSystem) -> CoherentSystem:
    """With the probabilities that its laws give, unless they did when it was `read`."""
    raw, before = raw_system(system), raw_system(read).timing
    if time is None and raw.timing.laws.keys() - raw.rows.keys():
        time = before.mission_time
    if time is None or (
        system is read and before.mission_time == read_positive(time, "the mission time")[0]
    ):
        return system
    from algrel.analysis.time.missions import at_mission_time  # which loads sympy

    return system_of(at_mission_time(raw, time, before))


def is_fault_tree(source: Source) -> bool:
    return not is_frame(source) and Path(source).suffix.lower() in (*OPEN_PSA, ".dft")


def as_source(given: object) -> Source:
    return given if is_frame(given) else as_path(given)


def is_table(source: Source) -> bool:
    return is_frame(source) or Path(source).suffix.lower() in SUFFIXES


def _read(
    sources: list[Source], options: dict[str, Any], table: ProbabilityTable | None
) -> CoherentSystem:
    source = sources[0]
    suffix = ".csv" if is_frame(source) else source.suffix.lower()
    with located(place_of(source)):
        if suffix not in _OPTIONS:
            raise InputError(
                f"cannot read files ending in {show(suffix)}; these can: {' '.join(_OPTIONS)}"
            )
        _check_options(options, _OPTIONS[suffix], f"a {suffix} file")
        if "top" not in _OPTIONS[suffix]:
            if len(sources) > 1:
                raise InputError("only an Open-PSA model can be split over several files")
            if suffix in SUFFIXES:
                return _read_table(source, options, table)
            return _read_one(source, suffix, options)
    return read_fault_tree([*map(as_path, sources)], **options)


def _check_options(options: Iterable[str], known: Sequence[str], what: str) -> None:
    for name in options:
        if name not in known:
            raise InputError(f"the option {name} does not apply to {what}{suggestion(name, known)}")


def _read_table(
    source: Source, options: dict[str, Any], table: ProbabilityTable | None
) -> CoherentSystem:
    """A network needs its terminals, so a table that comes without any may hold sets or units."""
    if "holds" in options:
        _check_options(options, _OF_ROWS, f"a table of {options['holds']}")
    elif options.keys() & {"source", "target", "terminals"}:
        return read_network(source, options)
    if options.keys() <= {*_OF_ROWS} and (system := sets_or_units(source, Asked(**options), table)):
        return system
    try:
        return read_network(source, options)
    except InputError as error:
        joint = "\n" if "\n" in str(error) else ". "
        raise type(error)(f"{error}{joint}{_IF_NO_GRAPH}") from None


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


def in_floats(system: CoherentSystem) -> CoherentSystem:
    raw = raw_system(system)
    rows = {x: replace(row, kind=max(row.kind, Kind.FLOAT)) for x, row in raw.rows.items()}
    return system_of(replace(raw, rows=rows))
