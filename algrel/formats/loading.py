"""`load`: any file that states a system."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from algrel.aliases import FilePath, Nodes, Real
from algrel.errors import InputError
from algrel.formats.algebra_tools.macaulay2 import read_macaulay2
from algrel.formats.algebra_tools.matrices import read_matrix
from algrel.formats.fault_trees.open_psa import read_fault_tree
from algrel.formats.files import as_path, located, note, read_text
from algrel.formats.model_files.document import flag, parse_document
from algrel.formats.model_files.reader import read_model
from algrel.formats.tables import sheets
from algrel.formats.tables.links import read_edge_list
from algrel.formats.tables.probabilities import read_probability_table
from algrel.models.composition import is_failure
from algrel.models.connectivity import Network
from algrel.models.networks import Topology, flow_network, network
from algrel.probability.values import Kind
from algrel.systems.system import CoherentSystem, CutSystem, PathSystem, raw_system, system_of
from algrel.text import label, listing, show, suggestion

_GRAPH = ("source", "target", "terminals", "require", "failing_nodes", "failing_links", "flow")
_OPTIONS = {
    **dict.fromkeys((".toml", ".json"), ()),
    **dict.fromkeys(sheets.SUFFIXES, (*_GRAPH, "directed", "sheet")),
    **dict.fromkeys((".graphml", ".gml"), _GRAPH),
    **dict.fromkeys((".xml", ".opsa"), ("top", "mission_time")),
    **dict.fromkeys((".mat", ".m2"), ("kind",)),
}


def load(
    path: FilePath | Sequence[FilePath],
    *,
    probabilities: FilePath | None = None,
    floats: bool = False,
    **options: Nodes | Real | bool,
) -> CoherentSystem:
    """The system in a file, read according to its suffix.

    ======================== =================================================================
    .toml .json              algrel's model file
    .csv .tsv .txt .xlsx     an edge list: the options of `network`, `flow`, `directed`, `sheet`
    .graphml .gml            a graph: the options of `network`, and `flow`
    .xml .opsa               an Open-PSA fault tree, or a list of its files: `top`, `mission_time`
    .mat .m2                 an ideal, as minimal paths; as minimal cuts with `kind="F"`
    ======================== =================================================================

    `probabilities` is the path of a table of them. Numbers in tables are read exactly, so results
    are fractions; with `floats` they are floats, which is faster on a very large system.

    >>> import algrel as ar
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "links.csv")
    ...     _ = file.write_text("from;to;reliability\\ns;a;0,9\\na;t;95%\\n")
    ...     ar.load(file, source="s", target="t").reliability()
    Fraction(171, 200)
    """
    paths = [*map(as_path, path if isinstance(path, list | tuple) and path else [path])]
    options = {name: value for name, value in options.items() if value is not None}
    suffix = paths[0].suffix.lower()
    with located(paths[0]):
        if suffix not in _OPTIONS:
            raise InputError(
                f"cannot read files ending in {show(suffix)}; these can: {' '.join(_OPTIONS)}"
            )
        for name in options:
            if name not in _OPTIONS[suffix]:
                hint = suggestion(name, _OPTIONS[suffix])
                raise InputError(f"the option {name} does not apply to a {suffix} file{hint}")
        is_tree = "top" in _OPTIONS[suffix]
        if len(paths) > 1 and not is_tree:
            raise InputError("only an Open-PSA model can be split over several files")
        system = None if is_tree else _read(paths[0], suffix, options)
    system = system or read_fault_tree(paths, options.get("top"), options.get("mission_time"))
    if isinstance(raw_system(system).model, Network) and not system.structure(system.max_states):
        note(
            paths[0], "the terminals are not connected even when nothing fails; is a node misspelt?"
        )
    if probabilities is not None:
        system = with_table(system, as_path(probabilities))
    return in_floats(system) if floats else system


def with_table(system: CoherentSystem, path: Path) -> CoherentSystem:
    with located(path):
        return system.with_probabilities(
            read_probability_table(path, raw_system(system).components)
        )


def in_floats(system: CoherentSystem) -> CoherentSystem:
    raw = raw_system(system)
    rows = {x: replace(row, kind=max(row.kind, Kind.FLOAT)) for x, row in raw.rows.items()}
    return system_of(replace(raw, rows=rows))


def _read(path: Path, suffix: str, options: dict[str, Any]) -> CoherentSystem:
    if suffix in (".toml", ".json"):
        return system_of(read_model(parse_document(read_text(path), suffix == ".json")))
    if suffix in (".mat", ".m2"):
        matrix, names = (read_matrix if suffix == ".mat" else read_macaulay2)(read_text(path))
        cls = CutSystem if is_failure(options.get("kind", "G")) else PathSystem
        return cls(matrix, matrix.max(axis=0, initial=1).tolist(), names)
    flow = flag(options, "flow")
    options.pop("flow", None)
    if suffix in sheets.SUFFIXES:
        directed = flag(options, "directed")
        options.pop("directed", None)
        topology = read_edge_list(path, options.pop("sheet", None), directed, flow)
    else:
        from algrel.formats.graphs.markup import read_graph

        topology = read_graph(path, flow)
    return network_of(topology, flow, options)


def network_of(topology: Topology, flow: bool, options: dict[str, Any]) -> CoherentSystem:
    """The network of a file's graph, whose nodes are all text."""
    options = dict(options)
    for key in ("source", "target", "terminals", "failing_nodes"):
        given = options.get(key)
        if isinstance(given, Iterable) and not isinstance(given, str):
            options[key] = [_node(topology, node) for node in given]
        elif given is not None and key in ("source", "target"):
            options[key] = _node(topology, given)
    if not flow:
        return network(topology, **options)
    if extra := options.keys() - {"source", "target"}:
        raise InputError(f"a flow has one source and one target: {min(extra)} does not apply")
    return flow_network(topology, options.get("source"), options.get("target"))


def _node(topology: Topology, given: object) -> Hashable:
    """The node of that name; or the only one that differs in case, or by the id after a label."""
    name = sheets.tidy(str(given))
    if name in topology.number:
        return name
    fits = [
        x
        for x in topology.number
        if name.casefold() in (str(x).casefold(), str(x).rpartition("#")[0].casefold())
    ]
    if len(fits) > 1:
        raise InputError(
            f"the node {show(given)} is ambiguous: it fits {listing([*map(label, fits)])}"
        )
    return fits[0] if fits else name
