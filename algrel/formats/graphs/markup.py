"""GraphML and GML, through networkx, after mending what it would misread."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import networkx as nx

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import note
from algrel.formats.graphs.attributes import Attributed, direction
from algrel.formats.safe_xml import parse_xml
from algrel.notes import silenced
from algrel.text import printable

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_ANY_GRAPHML = "{http://graphml.graphdrawing.org/xmlns"  # older versions go on with /graphml


def _parsed(parse: Callable[..., Any], source: str, **options: Any) -> Any:
    try:
        with silenced("networkx"):
            return parse(source, **options)
    except Exception as error:  # networkx lets the errors of its conversions through
        raise InputError(f"is not a readable graph: {printable(str(error)[:200])}") from None


def _attributed(graph: Any) -> Attributed:
    return Attributed(dict(graph.nodes(data=True)), [*graph.edges(data=True)], graph.is_directed())


def read_gml(text: str, asked: Asked) -> Attributed:
    """An edge may say `directed 1` for itself, as Gephi's do."""
    graph = _parsed(nx.parse_gml, _as_multigraph(text), label="id")
    marks = (bool(mark) for *_, mark in graph.edges(data="directed", default=graph.is_directed()))
    if (directed := direction(marks, graph.is_directed(), asked)) != graph.is_directed():
        graph = _parsed(nx.parse_gml, _as_multigraph(text, directed), label="id")
    return _attributed(graph)


def _as_multigraph(text: str, directed: bool | None = None) -> str:
    """The Topology Zoo repeats edges without saying "multigraph 1"."""
    dropped = "multigraph|key" if directed is None else "multigraph|key|directed"

    def edit(match: re.Match[str]) -> str:
        if match["open"]:
            return match[0] + (" multigraph 1 directed 1 " if directed else " multigraph 1 ")
        # networkx takes 1e-3 for the integer 1 and a key e; as text, any number stays whole.
        return f'"{match[0]}"' if match["real"] else "" if match["drop"] else match[0]

    pattern = (
        rf'"[^"]*"|#.*|(?P<open>\bgraph\s*\[)|(?P<drop>\b(?:{dropped})\s+[0-9]+\b)'
        r"|(?P<real>(?<![\w.])[+-]?[0-9.]+[eE][+-]?[0-9]+\b)"
    )
    return re.sub(pattern, edit, text)


def read_graphml(path: Path, text: str, asked: Asked) -> Attributed:
    root, lines = parse_xml(text)
    for element in root.iter():
        namespace, _, name = element.tag.rpartition("}")
        if not namespace or namespace.startswith(_ANY_GRAPHML):
            element.tag = _GRAPHML + name
    graphs, edges = list(root.iter(_GRAPHML + "graph")), list(root.iter(_GRAPHML + "edge"))
    if len(graphs) != 1:
        raise InputError(f"holds {len(graphs)} GraphML graphs, where one is expected")
    for i, edge in enumerate(edges):
        edge.set("id", f"e{i}")  # networkx merges parallel edges that share an id
        if None in (edge.get("source"), edge.get("target")):
            raise InputError(f"line {lines[edge]}: an edge needs a source and a target")
    default = graphs[0].get("edgedefault") == "directed"
    marks = [edge.attrib.pop("directed", str(default)).lower() in ("true", "1") for edge in edges]
    directed = direction(marks, default, asked)
    graphs[0].set("edgedefault", "directed" if directed else "undirected")
    if directed and asked.directed is None:
        _note_arrows(path, root)
    _write_out_defaults(root)
    source = tostring(root, encoding="unicode")
    return _attributed(_parsed(nx.parse_graphml, source, force_multigraph=True))


def _note_arrows(path: Path, root: Element) -> None:
    """yEd calls every graph directed, whatever it draws."""
    arrows = [element for element in root.iter() if element.tag.endswith("}Arrows")]
    plain = [x for x in arrows if x.get("source") != "none" or x.get("target") == "none"]
    if plain:
        note(
            path,
            f"the graph is read as directed, as the file says, but {len(plain)} of its links are "
            "drawn with no arrow from source to target. If they run both ways, use directed=False "
            "(--undirected)",
        )


def _write_out_defaults(root: Element) -> None:
    """A key's default holds for every node or edge without its own; a key is for "all" unless it
    says otherwise.
    """
    for key in root.iter(_GRAPHML + "key"):
        name, default = key.get("id", ""), key.find(_GRAPHML + "default")
        key.set("attr.name", key.get("attr.name", name))
        if default is None or not (default.text or "").strip():
            continue
        tags = [tag for tag in ("node", "edge") if key.get("for", "all") in (tag, "all")]
        for element in [element for tag in tags for element in root.iter(_GRAPHML + tag)]:
            if all(data.get("key") != name for data in element):
                SubElement(element, _GRAPHML + "data", key=name).text = default.text
