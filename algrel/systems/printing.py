"""A system at a prompt and in a notebook. Showing one never starts long work."""

from base64 import b64encode
from html import escape

from algrel import text
from algrel.attempts import attempt
from algrel.pictures.drawing import side_by_side
from algrel.pictures.logic import TooLargeError
from algrel.pictures.svg import svg
from algrel.probability.tables import table_of
from algrel.systems.bounds import brief
from algrel.systems.portraits import portrait, terminals_in_words
from algrel.systems.raw import BARE_MEANS_FAILURE, RawSystem

_MOST_SHOWN, _MOST_TAILS = 150, 10
_MOST_DRAWN, _HIGHEST_STATE = 300, 9  # of the components of a system that shows its picture
_LITTLE_WORK = 50_000


def summary(system: RawSystem) -> str:
    tops = system.tops
    noun = "binary component" if set(tops) == {1} else "component"
    parts = [text.plural(len(tops), noun), text.plural(len(system.levels), "level")]
    if system.rows:
        parts.append("with probabilities")
    return f"{'CutSystem' if system.failure else 'PathSystem'}: {', '.join(parts)}"


def summary_html(system: RawSystem) -> str:
    """A table of the components, under a picture of the structure if that comes at once."""
    names, variables = system.names, system.variables.names
    rows = [["component", "states"]]
    if system.rows:
        rows[0].append("P(failure ≥ 1), ..." if system.failure else "P(state ≥ 1), ...")
    for name, top in zip(names[:_MOST_SHOWN], system.tops):
        rows.append([text.shorten(text.readable(name), 60), f"0..{top}"])
        if name in system.rows:
            own = table_of([system.rows[name]])
            tails = [brief(own.export(tail)) for tail in own.tails[0][1:_MOST_TAILS]]
            rows[-1].append(text.listing(tails, top))
    if variables != names:
        rows = [[variable, *row] for variable, row in zip(["variable", *variables], rows)]
    if len(names) > _MOST_SHOWN:
        rows.append(["..."] * len(rows[0]))
    sense = f". {BARE_MEANS_FAILURE}" if system.failure else ""
    ends = f". It is a network, {terminals_in_words(system.graph)}." if system.graph else ""
    table = text.html_table(rows, summary(system) + sense + ends)
    return _picture_html(system) + _in_a_frame(table, 28)


def _picture_html(system: RawSystem) -> str:
    """An image, since a notebook that is not yet trusted would strip SVG elements of their tags."""
    if not 0 < len(system.names) <= _MOST_DRAWN or max(system.tops) > _HIGHEST_STATE:
        return ""
    try:
        found = attempt(lambda: portrait(system, 1), nodes=_LITTLE_WORK, steps=_LITTLE_WORK)
    except TooLargeError:
        found = None
    if found is None:
        return ""
    drawing = svg(side_by_side(found.sheets, shape=0))
    source = "data:image/svg+xml;base64," + b64encode(drawing.encode()).decode()
    title = escape(f"The system's {found.kind}")
    return _in_a_frame(f'<img alt="{title}" src="{source}" style="max-width:100%"/>', 44)


def _in_a_frame(html: str, lines: int) -> str:
    return f'<div style="max-height:{lines}em;overflow:auto">{html}</div>'
