"""A graph with a row for each link."""

from collections import Counter

from algrel.errors import InputError
from algrel.formats.asked import MIXED_DIRECTIONS, Asked
from algrel.formats.files import located
from algrel.formats.tables.cells import capacity_in, number_in
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.headers import Header, by_place, find_header, recurs
from algrel.formats.tables.laws import LawColumns
from algrel.formats.tables.layouts.graphs import graph_meaning, grid_of
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import leave_footers
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.formats.tables.spellings import with_one_spelling
from algrel.headings import Heading, is_probability
from algrel.models.topology import Link, Topology
from algrel.probability.rows import read_row
from algrel.text import listing, show

_NAME_THEM = "or say which is which with `columns` (--column source=NAME)"
_FOREIGN_HEADER = (
    "a header, since it is disconnected from the links. The layout 'links' says that it is a link, "
    "and --column what its words mean"
)


def link_header(lines: list[Line], asked: Asked) -> Header | None:
    def understand(texts: list[str], usual: list[Heading]) -> list[Heading] | None:
        has_ends = {"source", "target"} <= {heading.role for heading in usual}
        has_values = len([*filter(None, texts)]) > 1 and any(map(is_probability, usual))
        return usual if has_ends or has_values or "source" in asked.columns else None

    return find_header(lines, asked, understand)


def read_links(reading: Reading) -> Meaning | None:
    reading.options["layout"] = "links"
    header = link_header(reading.rows, reading.asked)
    if header and header.line:
        grid = None if reading.asked.layout or reading.asked.columns else grid_of(reading.rows)
        if grid and grid.has_row_labels:
            return None
        reading.evidence = Evidence.CERTAIN
        if _is_header(reading, header.line):
            header.begin(reading)
            return graph_meaning(links_under(header, reading))
    return graph_meaning(
        unheaded_links(reading, not reading.asked.layout and not reading.asked.spans)
    )


def _is_header(reading: Reading, line: Line) -> bool:
    """Two headings that are also nodes may be a link. If just one is, that leads nowhere."""
    asked = reading.asked
    if len(line.filled) > 2 or asked.spans or not recurs(line, reading.rows):
        return True
    nodes = {*asked.mentioned, *(cell for x in reading.rows if x is not line for cell in x.cells)}
    if asked.mentioned and not nodes.issuperset(line.filled):
        return True
    if asked.layout:
        reading.notes.append(
            f"line {line.number} is read as a link; if it is a header, see `lines`"
        )
    return not asked.layout and reading.supposes([line], leaning=False)


def unheaded_links(reading: Reading, guessing: bool) -> Topology:
    """With `guessing`, the first line may yet be a header."""
    if guessing:
        _leave_header_of_pandas(reading)
    header = by_place(reading, lambda width: ["source", "target", "plain"][: max(width, 2)])
    if guessing and not header.line and len(reading.rows) > 1:
        _leave_foreign_header(reading, header)
    if not reading.asked.columns:
        _settle_third_column(reading, header)
    return links_under(header, reading)


def _leave_header_of_pandas(reading: Reading) -> None:
    """It heads the columns of a frame without names 0, 1, 2, which looks like a link."""
    if len(reading.rows) < 2 or not reading.sheet.is_spreadsheet:
        return
    first, *rest = reading.rows
    if first.cells == ["0", "1", "2"] and all(0 < (rough(x.text(2)) or 0) < 1 for x in rest):
        reading.leave([first], "the header that pandas gives, since 2 is no probability")
    nodes = {*reading.asked.mentioned, *(cell for line in rest for cell in line.cells)}
    repeated = any(sorted(line.cells) == first.cells for line in rest)
    if first.cells == ["0", "1"] and (repeated or "0" not in nodes):
        reading.notes.append(
            f"line {first.number}, 0 1, is read as a link; if it is a header, delete it"
        )


def _leave_foreign_header(reading: Reading, header: Header) -> None:
    """Two words that touch no other link may be headings that are not understood."""
    first, *rest = ([x.text(i) for i in header.columns("source", "target")] for x in reading.rows)
    uses = Counter(end for ends in [first, *rest] for end in ends)
    if any(is_figure(end) or uses[end] > 1 for end in first):
        return
    if all(is_figure(end) for ends in rest for end in ends):
        reading.leave(reading.rows[:1], "a header, since it has words where the links have numbers")
    elif len(rest) > 1 and not header.probabilities:
        reading.doubt(reading.rows[:1], _FOREIGN_HEADER)


def _settle_third_column(reading: Reading, header: Header) -> None:
    """With no header, numbers beside the links are probabilities only if they can be."""
    for i in header.columns("plain"):
        numbers = [rough(line.text(i)) for line in reading.rows if len(line.filled) > 1]
        if reading.asked.flow:
            header.headings[i] = Heading("capacity")
        elif None not in numbers and not all(0 <= (x or 0) <= 1 for x in numbers):
            header.headings[i] = Heading("other")
            reading.leave_columns([i], "no probabilities", quiet=True)
            reading.notes.append(
                f"the numbers in column {i + 1} are set aside, since some are outside [0, 1]: "
                f"{listing(reading.column(i), most=3)}. If they are percentages or capacities, say "
                "so with `columns` or ask for a flow"
            )
        elif all(x in (0, 1) for x in numbers):
            reading.notes.append(
                f"the whole numbers in column {i + 1} are read as probabilities, so those links "
                "never change. If they are weights, give the probabilities with `p`"
            )


def links_under(header: Header, reading: Reading) -> Topology:
    flow, ends = reading.asked.flow, _ends(header, reading)
    needed = [*ends, *header.probabilities[:1]]
    leave_footers(reading, lambda x: all(map(x.text, needed)) and ": " not in x.filled[0])
    capacity, name = header.column("capacity") if flow else None, header.column("link name")
    if flow and capacity is None:
        raise InputError(
            f"a flow network needs a column headed capacity: head one so, {_NAME_THEM}"
        )
    header.check_sense(reading, failure=False)
    directed = _is_directed(header, reading)
    hint = "; ask for a flow network to use capacities" * bool(
        header.columns("capacity") and not flow
    )
    hint += "; if one holds probabilities, name it with `columns`" * (not header.probabilities)
    laws = LawColumns(header, reading, needed=False)
    header.use(reading, [*ends, capacity, name, *header.probabilities], hint)
    links = []
    for line in reading.rows:
        with located(f"line {line.number}"):
            u, v = _ends_in(line, header, ends)
            is_bare = laws.has_law(line) and not any(map(line.text, header.probabilities))
            if (entry := None if is_bare else header.entry(line)) is not None:
                read_row(entry, 1, failure=False, at_least=flow)
            amount = (
                None if capacity is None else capacity_in(line.cell(capacity), entry, line.cells)
            )
            own = None if name is None else str(line.cell(name)) or None
            links.append(Link(u, v, own, laws.entry(line, entry), amount))
    graph = Topology(with_one_spelling(links, reading.notes), directed)
    for line in reading.titles if not reading.asked.spans else ():
        words = " ".join(line.filled).split()
        if len(words) > 1 and words[0] in graph.number and words[1] in graph.number:
            raise InputError(f"line {line.number} has nodes, but is not laid out as the links are")
    return graph


def _ends(header: Header, reading: Reading) -> tuple[int, int]:
    """Under headings that are not understood, the ends are two columns with names in common."""
    source, target = header.column("source"), header.column("target")
    if source is not None and target is not None:
        return source, target
    unknown = [i for i in header.columns("other") if header.text(i)]
    if source is None and target is None and len(unknown) == 2:
        source, target = unknown
        if not set(reading.column(source)).isdisjoint(reading.column(target)):
            header.headings[source], header.headings[target] = Heading("source"), Heading("target")
            both = show([header.text(source), header.text(target)])
            reading.notes.append(f"the columns {both} are taken for the ends")
            return source, target
    line = header.line or reading.rows[0]
    raise InputError(
        f"line {line.number}: an edge list needs columns headed source and target, not "
        f"{show(line.cells)}: head them so, {_NAME_THEM}. A table of probabilities goes with a "
        "model, as `p`"
    )


def _ends_in(line: Line, header: Header, columns: tuple[int, int]) -> tuple[str, str]:
    u, v = (str(line.cell(i)) for i in columns)
    if not u or not v:
        hint = "" if header.line else "; for lists of neighbours, use the layout 'adjacency-list'"
        raise InputError(f"a link needs a source and a target: found {show(line.cells)}{hint}")
    is_worded = line.cells[-1] not in (u, v) and number_in(line.cells[-1]) is None
    if is_worded and (u, v) == tuple(map(header.text, columns)):
        raise InputError("a second, different header: keep one table in a file")
    return u, v


def _is_directed(header: Header, reading: Reading) -> bool:
    """A column may say so, as Gephi's Type does."""
    asked = reading.asked.directed
    for i in header.columns("other"):
        marks = [line.text(i).casefold() for line in reading.rows]
        if "directed" in marks or "undirected" in marks:
            one_way = [mark == "directed" for mark in marks]
            if asked is None and len(set(one_way)) > 1:
                line = reading.rows[one_way.index(not one_way[0])]
                raise InputError(f"line {line.number}: {MIXED_DIRECTIONS}")
            reading.roles[i] = "direction"
            return one_way[0] if asked is None else asked
    return bool(asked)
