"""A network as a table of links. What would not read back as the same network is refused."""

import csv
import io
import re
from collections.abc import Hashable
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.losses import note_lost_words
from algrel.formats.model_files.laws import written_law
from algrel.formats.tables.cells import is_doubtful
from algrel.formats.tables.kinds import graph_in
from algrel.formats.tables.sheets import sheet_of_text
from algrel.graphs.stated import Graph
from algrel.models.networks import graph_of, network
from algrel.notes import holding, warn
from algrel.probability.values import Kind, Value, as_fraction, as_sympy, is_sympy, read_value
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import exact_decimal, label, printable, show

_REMEDY = "save it as .toml"


def links_text(system: CoherentSystem, path: Path, delimiter: str) -> str:
    """The terminals are not part of it: they are options of `load`."""
    graph, raw = graph_of(system, "saved as an edge list"), raw_system(system)
    if graph.is_flow or graph.failing or not graph.links_fail:
        raise InputError(f"an edge list would lose capacities or failing nodes: {_REMEDY}")
    if graph.max_hops is not None:
        raise InputError(f"an edge list would lose the limit on hops: {_REMEDY}")
    linked = {v for link in graph.links for v in link}
    for v in graph.terminals - linked:
        raise InputError(
            f"an edge list would lose the terminal {show(graph.nodes[v])}, which has no link: "
            + _REMEDY
        )
    columns = {
        "source": [label(graph.nodes[u]) for u, _ in graph.links],
        "target": [label(graph.nodes[v]) for _, v in graph.links],
    }
    if raw.rows and not raw.timing.laws.keys() - raw.rows.keys():
        columns |= _probability_column(raw)
    columns |= _law_columns(raw)
    if graph.directed:
        columns["type"] = ["directed"] * len(graph.links)
    ends = [(graph.nodes[u], graph.nodes[v]) for u, v in graph.links]
    if any(not isinstance(name, tuple) or name[:2] != pair for name, pair in zip(raw.names, ends)):
        columns["algrel name"] = [*map(label, raw.names)]
    output = io.StringIO()
    rows = ([re.sub(r"^(?='*[=+@#%-])", "'", x) for x in row] for row in zip(*columns.values()))
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows([list(columns), *rows])
    _check_reading(output.getvalue(), path, raw, graph)
    note_lost_words(path, raw)
    return output.getvalue()


def _law_columns(system: RawSystem) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for i, name in enumerate(system.names):
        law = system.timing.laws.get(name)
        keys = {} if law is None else written_law(law, _cell)
        if keys.keys() & {"standby", "no_law"}:
            warn(f"an edge list has no room for the law of {show(name)}; .toml keeps it")
            continue
        for key, cell in keys.get("weibull", keys).items():
            columns.setdefault(key.replace("_", " "), [""] * len(system.names))[i] = cell
    return columns


def _cell(value: Value) -> str:
    """A third decimal alone could be taken for thousands."""
    text = str(value) if is_sympy(value) else exact_decimal(as_fraction(read_value(value)[0]))
    return text + "0" * is_doubtful(text, ())


def _probability_column(system: RawSystem) -> dict[str, list[str]]:
    """Of failure if some link is so reliable that a float would call it perfect."""
    table = system.table(None)
    if table.kind in (Kind.ARRAY, Kind.BALL):
        raise InputError("arrays and balls cannot be saved")
    symbols = {x for row in table.rows if is_sympy(row.tails[1]) for x in row.tails[1].free_symbols}
    if assumed := sorted(str(x) for x in symbols if len(x.assumptions0) > 1):
        message = (
            f"a table keeps the name of {assumed[0]}, but not its assumptions; .toml keeps both"
        )
        warn(printable(message))
    by_failure = any(
        row.kind <= Kind.FLOAT and 0 < row.masses[0] * 10**12 < 1 for row in table.rows
    )
    values = [row.masses[0 if by_failure else 1] for row in table.rows]
    cells = [str(x) if is_sympy(x) else exact_decimal(as_fraction(x)) for x in values]
    return {"failure probability" if by_failure else "reliability": cells}


def _check_reading(written: str, path: Path, system: RawSystem, graph: Graph) -> None:
    with holding():
        try:
            read = graph_in([sheet_of_text(path, written)], Asked()).meaning.value
            again = raw_system(network(read, read.links[0].u, terminals="all"))
        except InputError as error:
            raise InputError(f"it would not read back ({error}): {_REMEDY}") from None
    if len(read.links) != len(graph.links):
        raise InputError(f"a link would be read back as a header: {_REMEDY}")
    nodes: dict[Hashable, int] = {}
    for ends, link, name, new in zip(graph.links, read.links, system.names, again.names):
        for v, text in zip(ends, link[:2]):
            if nodes.setdefault(text, v) != v:
                both = f"{show(graph.nodes[v])} and {show(graph.nodes[nodes[text]])}"
                raise InputError(f"the nodes {both} would read back as one: {_REMEDY}")
        if name in system.rows and (
            new not in again.rows
            or not _same_value(system.rows[name].tails[1], again.rows[new].tails[1])
        ):
            raise InputError(f"the probability of {show(name)} would not read back: {_REMEDY}")


def _same_value(own: Value, read: Value) -> bool:
    """A table keeps the names of symbols, but not their assumptions."""
    if not is_sympy(own):
        return not is_sympy(read) and bool(own == read)
    symbols = {str(x): x for x in own.free_symbols}
    read = as_sympy(read)
    read = read.xreplace({x: symbols.get(str(x), x) for x in read.free_symbols})
    return bool((own - read).expand() == 0)
