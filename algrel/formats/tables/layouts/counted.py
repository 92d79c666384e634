"""A list of links below a line with the numbers of nodes and of links."""

from itertools import dropwhile

from algrel.errors import InputError
from algrel.formats.tables.layouts.graphs import begin_numbers, graph_meaning, whole_numbers
from algrel.formats.tables.layouts.links import unheaded_links
from algrel.formats.tables.lines import Line
from algrel.formats.tables.reading import Evidence, Meaning, Reading
from algrel.limits import check
from algrel.models.topology import Topology
from algrel.text import show


def read_counted(reading: Reading) -> Meaning | None:
    rows = begin_numbers(reading)
    if reading.asked.layout:
        rows = [*dropwhile(lambda line: whole_numbers(line.cells) is None, rows)]
        if not rows:
            raise InputError("has no line of counts")
    else:
        rows = [*dropwhile(lambda line: len(line.filled) < 2, rows)]
        if len(rows) < 2 or not (evidence := _evidence(rows[0], rows[1:])):
            return None
        reading.evidence = evidence
    reading.options["layout"] = "counted"
    counts, links = whole_numbers(rows[0].cells) or [], len(rows) - 1
    if len(counts) > 1 and links not in counts:
        raise InputError(f"line {rows[0].number}: {links} links follow {show(rows[0].cells)}")
    reading.begin(None, rows[0].number)
    reading.leave(rows[:1], "the numbers of nodes and links", quiet=bool(reading.asked.layout))
    nodes = counts[0] if counts[-1] == links else counts[-1]
    return graph_meaning(with_unlisted_nodes(unheaded_links(reading, guessing=False), nodes))


def _evidence(first: Line, links: list[Line]) -> Evidence | None:
    counts = whole_numbers(first.cells)
    if not counts or len(counts) > 3 or len(set(counts[:-1])) > 1:
        return None
    nodes = list({cell for line in links for cell in line.cells[:2]})
    numbers = whole_numbers(nodes)
    least = max([len(nodes), *(number - 1 for number in numbers or ())])
    nodes_first = counts[-1] == len(links) and counts[0] >= least
    if not nodes_first and counts != [len(links), len(nodes)]:
        return None
    are_words = not any(map(str.isdecimal, nodes))
    is_no_link = are_words or all(len(line.filled) != len(first.filled) for line in links)
    if is_no_link or len(counts) == 3:  # as a link, that would be a loop
        return Evidence.LIKELY
    return Evidence.POSSIBLE if nodes_first else None


def with_unlisted_nodes(topology: Topology, count: int) -> Topology:
    """With the numbered nodes that the count announces and no link touches."""
    check("states", count, "nodes", "Check the line of counts.")
    first = 0 if "0" in topology.number else 1
    numbers = [str(first + i) for i in range(count)]
    if count <= len(topology.number):
        return topology
    if not set(topology.number) <= set(numbers):
        raise InputError(f"{count} nodes are announced, but the links name {len(topology.number)}")
    return Topology(topology.links, topology.directed, dict.fromkeys([*topology.number, *numbers]))
