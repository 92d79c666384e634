"""A system at a prompt and in a notebook. Showing one never starts long work."""

from base64 import b64encode
from html import escape

from algrel import text
from algrel.attempts import attempt
from algrel.pictures.blocks import block_diagram
from algrel.pictures.drawing import Drawing, svg
from algrel.pictures.fault_trees import fault_tree
from algrel.pictures.logic import TooLargeError
from algrel.pictures.networks import network_drawing
from algrel.probability.tables import table_of
from algrel.systems.bounds import brief
from algrel.systems.logic import logic_of
from algrel.systems.raw import BARE_MEANS_FAILURE, RawSystem

_MOST_SHOWN = 10
_MOST_DRAWN, _HIGHEST_STATE = 20, 9  # of the components of a system that shows its picture
_WIDEST, _TALLEST = 720, 420  # in points
_LITTLE_WORK = 20_000


def summary(system: RawSystem) -> str:
    tops = system.tops
    noun = "binary component" if set(tops) == {1} else "component"
    parts = [text.plural(len(tops), noun), text.plural(len(system.levels), "level")]
    if system.rows:
        parts.append("with probabilities")
    return f"{'CutSystem' if system.failure else 'PathSystem'}: {', '.join(parts)}"


def summary_html(system: RawSystem) -> str:
    """A table of the components, under a picture of the structure if that is small."""
    names, variables = system.names, system.variables.names
    rows = [["component", "states"]]
    if system.rows:
        rows[0].append("P(failure ≥ 1), ..." if system.failure else "P(state ≥ 1), ...")
    for name, top in zip(names[:_MOST_SHOWN], system.tops):
        rows.append([text.shorten(text.readable(name), 60), f"0..{top}"])
        if name in system.rows:
            table = table_of([system.rows[name]])
            tails = [brief(table.export(tail)) for tail in table.tails[0][1:_MOST_SHOWN]]
            rows[-1].append(text.listing(tails, top))
    if variables != names:
        rows = [[variable, *row] for variable, row in zip(["variable", *variables], rows)]
    if len(names) > _MOST_SHOWN:
        rows.append(["..."] * len(rows[0]))
    sense = f". {BARE_MEANS_FAILURE}" if system.failure else ""
    return _picture_html(system) + text.html_table(rows, summary(system) + sense)


def _picture_html(system: RawSystem) -> str:
    """An image, since a notebook that is not yet trusted would strip SVG elements of their tags."""
    if not 0 < len(system.names) <= _MOST_DRAWN or max(system.tops) > _HIGHEST_STATE:
        return ""
    try:
        found = attempt(lambda: _picture(system), nodes=_LITTLE_WORK, steps=_LITTLE_WORK)
    except TooLargeError:
        found = None
    if found is None:
        return ""
    title, drawing = found
    width, height = drawing.size()
    if not (width <= _WIDEST and height <= _TALLEST):
        return ""
    source = "data:image/svg+xml;base64," + b64encode(svg(drawing).encode()).decode()
    return f'<img alt="{escape(title)}" src="{source}"/>'


def _picture(system: RawSystem) -> tuple[str, Drawing]:
    if system.failure:
        return "The system's fault tree", fault_tree(logic_of(system, "cuts", 1))
    if graph := system.graph:
        if len(graph.nodes) + len(graph.links) > 2 * _MOST_DRAWN:
            raise TooLargeError("the graph has many nodes and links")
        return "The system's network", network_drawing(graph, system.variables.names)
    return "The system's block diagram", block_diagram(logic_of(system, "paths", 1))
