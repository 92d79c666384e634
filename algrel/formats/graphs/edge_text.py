"""Lists of links that are not tables: networkx's, with a dictionary on each line, and DIMACS."""

import re
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.graphs.attributes import Attributed, Attributes, direction
from algrel.formats.readings import accept
from algrel.formats.tables.kinds import graph_in
from algrel.formats.tables.layouts.counted import with_unlisted_nodes
from algrel.formats.tables.lines import Line, is_comment, tidy
from algrel.formats.tables.sheets import sheet_of_lines
from algrel.models.topology import Topology
from algrel.text import show

_NODE = r"\([^()]*\)|[^\s,;{}]+"
_LINK = re.compile(rf"\s*({_NODE})[\s,;]+({_NODE})[\s,;]+\{{(.*)\}}\s*")
_VALUE = r"""'[^']*'|"[^"]*"|[\w.]*\([^()]*\)|\[[^\[\]]*\]|[^,'"()\[\]{}]+"""
_ATTRIBUTE = re.compile(rf"""\s*['"]([^'"]*)['"]\s*:\s*({_VALUE})\s*(?:,|$)""")


def _lines(text: str) -> list[tuple[int, str]]:
    lines = enumerate(text.split("\n"), 1)
    return [(n, line) for n, line in lines if line.strip() and not is_comment(line.strip())]


def has_dictionaries(text: str) -> bool:
    return bool(re.search(r"""[\s,;]\{(['"].*)?\}[ \t]*$""", text[:10_000], re.MULTILINE))


def read_with_dictionaries(text: str, asked: Asked) -> Attributed:
    """What `networkx.write_edgelist` writes. The dictionaries are parsed, never evaluated."""
    nodes: dict[Hashable, Attributes] = {}
    edges = []
    for number, line in _lines(text):
        if not (match := _LINK.fullmatch(line)) or _ATTRIBUTE.sub("", match[3]).strip():
            raise InputError(
                f"line {number}: {show(line)} is not two nodes without spaces and a flat dictionary"
            )
        u, v = tidy(match[1]), tidy(match[2])
        nodes |= {u: {}, v: {}}
        edges.append((u, v, {key: _value(x) for key, x in _ATTRIBUTE.findall(match[3])}))
    return Attributed(nodes, edges, bool(asked.directed))


def _value(written: str) -> object:
    """A list, or text. Fraction(9, 10) is 9/10, and np.float64(0.9) is 0.9."""
    written = written.strip()
    if inner := re.fullmatch(r"[\w.]*[(\[](.*)[)\]]", written):
        return [part.strip(" '") for part in inner[1].split(",")]
    return None if written == "None" else written.strip("'\"")


def is_dimacs(text: str) -> bool:
    return bool(re.search(r"^p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$", text, re.MULTILINE))


def read_dimacs(path: Path, text: str, asked: Asked) -> Topology:
    """After "p edge NODES LINKS", a line "e u v" is a link and "a u v capacity" is an arc."""
    rows = [Line(n, line.split()) for n, line in _lines(text)]
    links = [Line(x.number, x.cells[1:]) for x in rows if x.cells[0] in ("e", "a")]
    problem = next(line for line in rows if line.cells[0] == "p")
    for line in rows:
        if line.cells[0] not in ("c", "n", "e", "a") and line is not problem:
            raise InputError(f"line {line.number}: {show(line.cells)} is not a line of DIMACS")
    if len(links) != int(problem.cells[3][:18]):
        raise InputError(f"line {problem.number}: {len(links)} links follow {show(problem.cells)}")
    marks = (line.cells[0] == "a" for line in rows if line.cells[0] in ("e", "a"))
    asked = replace(asked, directed=direction(marks, False, asked), layout="links")
    topology = accept(graph_in([sheet_of_lines(path, links)], asked))
    return with_unlisted_nodes(topology, int(problem.cells[2][:18]))
