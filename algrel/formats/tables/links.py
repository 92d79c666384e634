"""Edge lists, in both directions."""

import csv
import io
import re
from fractions import Fraction
from pathlib import Path

from algrel import text
from algrel.errors import InputError
from algrel.formats.files import located
from algrel.formats.tables.headings import capacity_in, number_in
from algrel.formats.tables.layout import read_table
from algrel.models.flows import Flow
from algrel.models.networks import Link, Topology, graph_model
from algrel.probability.rows import read_row
from algrel.probability.values import is_sympy
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import show


def read_edge_list(path: Path, sheet: str | None, directed: bool, flow: bool) -> Topology:
    table = read_table(path, sheet, keys=2)
    source, target = table.column("source"), table.column("target")
    capacity = table.column("capacity") if flow else None
    if source is None or target is None:
        assert table.header
        raise InputError(
            f"line {table.header.number}: an edge list needs columns headed source and target, "
            f"not {show(table.header.cells)}; a table of probabilities goes with a model, as `p`"
        )
    if flow and capacity is None:
        raise InputError("a flow network needs a column headed capacity")
    table.check_sense(failure=False)
    links = []
    for line in table.rows:
        with located(f"line {line.number}"):
            ends = line.cell(source), line.cell(target)
            if not all(ends):
                raise InputError(f"a link needs a source and a target: found {show(line.cells)}")
            if (
                table.header
                and ends == (table.header.cell(source), table.header.cell(target))
                and number_in(line.cells[-1]) is None
            ):
                raise InputError("a second, different header: keep one table in a file")
            if not directed and any(
                line.cell(i).casefold() == "directed" for i in table.columns("other")
            ):
                raise InputError("the link is marked as directed: ask for a directed network")
            entry = table.entry(line)
            if entry is not None:
                read_row(entry, 1, failure=False, at_least=flow)
            amount = None if capacity is None else capacity_in(line.cell(capacity), entry)
            links.append(Link(*ends, None, entry, amount))
    table.note_unread(path, [source, target, capacity])
    return Topology(links, directed)


def edge_list_text(system: CoherentSystem, delimiter: str) -> str:
    model = graph_model(system, "saved as an edge list")
    rows = [[text.label(model.nodes[v]) for v in link] for link in model.links]
    if isinstance(model, Flow) or model.failing or not model.links_fail:
        raise InputError("an edge list would lose capacities or failing nodes: save it as .toml")
    header = ["source", "target"]
    if raw_system(system).rows:
        table = raw_system(system).table(None)
        header.append("reliability")
        for row, tails in zip(rows, table.tails):
            value = table.export(tails[1])
            if not isinstance(value, Fraction | float) and not is_sympy(value):
                raise InputError(f"the probability {text.show(value)} cannot be saved")
            row.append(text.exact_decimal(value) if isinstance(value, Fraction) else str(value))
    output = io.StringIO()
    guarded = ([re.sub(r"^(?='*[=+@#-])", "'", cell) for cell in row] for row in rows)
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows([header, *guarded])
    return output.getvalue()
