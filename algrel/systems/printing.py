"""A system at a prompt and in a notebook. Showing one computes nothing about it."""

from algrel import text
from algrel.probability.tables import table_of
from algrel.systems.bounds import brief
from algrel.systems.raw import BARE_MEANS_FAILURE, RawSystem

_MOST_SHOWN = 10


def summary(system: RawSystem) -> str:
    tops = system.tops
    noun = "binary component" if set(tops) == {1} else "component"
    parts = [text.plural(len(tops), noun), text.plural(len(system.levels), "level")]
    if system.rows:
        parts.append("with probabilities")
    return f"{'CutSystem' if system.failure else 'PathSystem'}: {', '.join(parts)}"


def summary_html(system: RawSystem) -> str:
    names = system.names
    rows = [["component", "states"]]
    if system.rows:
        rows[0].append("P(failure ≥ 1), ..." if system.failure else "P(state ≥ 1), ...")
    for name, top in zip(names[:_MOST_SHOWN], system.tops):
        rows.append([text.shorten(text.label(name), 60), f"0..{top}"])
        if name in system.rows:
            table = table_of([system.rows[name]])
            tails = [brief(table.export(tail)) for tail in table.tails[0][1:_MOST_SHOWN]]
            rows[-1].append(text.listing(tails, top))
    if len(names) > _MOST_SHOWN:
        rows.append(["..."] * len(rows[0]))
    sense = f". {BARE_MEANS_FAILURE}" if system.failure else ""
    return text.html_table(rows, summary(system) + sense)
