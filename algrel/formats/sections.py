"""What was read from one file, for a receipt or a report."""

from collections.abc import Sequence
from dataclasses import dataclass

from algrel import text
from algrel.formats.readings import in_one_line
from algrel.formats.tables.reading import Fit
from algrel.formats.tables.wording import first_items
from algrel.systems.system import CoherentSystem, raw_system

_MOST_ITEMS = 5
_MOST_PLACES = 40  # of the lines or columns that are shown for one reason


@dataclass(frozen=True)
class Section:
    """What was read from one file: rows of a place, its text, and what was made of it."""

    summary: str
    columns: Sequence[tuple[str, str, str]] = ()
    items: Sequence[str] = ()
    count: int = 0  # of all the items
    left: Sequence[tuple[str, str, str]] = ()

    def rows(self) -> list[tuple[str, str, str]]:
        more = [f"... and {text.count(self.count - len(self.items))} more"]
        items = [*self.items, *more[: self.count > len(self.items)]]
        found = [("" if i else "read", item, "") for i, item in enumerate(items)]
        left = [(place, cells, f"set aside: {reason}") for place, cells, reason in self.left]
        return [*self.columns, *found, *left]


def section_of_system(place: object, system: CoherentSystem) -> Section:
    kind = "cut" if type(system).__name__ == "CutSystem" else "path"
    names, carried = system.components, len(raw_system(system).rows)
    summary = (
        f"{text.printable(str(place))}: a {kind} system of {text.plural(len(names), 'component')}, "
        f"{'all' if carried == len(names) else carried or 'none'} with probabilities"
    )
    items = [text.printable(text.readable(name)) for name in names[:_MOST_ITEMS]]
    return Section(summary, items=items, count=len(names))


def section_of(fit: Fit) -> Section:
    reading, header = fit.reading, fit.reading.header
    roles = {i: role for i, role in sorted(reading.roles.items()) if role != "set aside"}
    columns = [(f"column {i + 1}", header.text(i) if header else "", x) for i, x in roles.items()]
    width = max(len(line.cells) for line in reading.rows)
    if reading.rest and any(i not in reading.roles for i in range(width)):
        columns.append(("other columns" if roles else "all columns", "", reading.rest))
    if header and not any(cells for _, cells, _ in columns):
        columns.insert(0, (f"line {header.number}", ", ".join(header.filled), "header"))
    left = []
    for noun, texts, reason, _ in sorted(reading.left, key=lambda x: (x.noun, min(x.texts))):
        left += [(f"{noun} {i}", cells, reason) for i, cells in texts.items()][:_MOST_PLACES]
        if len(texts) > _MOST_PLACES:
            left.append((f"{len(texts) - _MOST_PLACES:,} more", "...", reason))
    columns, left = ([(a, text.printable(b), c) for a, b, c in rows] for rows in (columns, left))
    items = first_items(fit.meaning, _MOST_ITEMS)
    return Section(in_one_line(fit), columns, items, len(fit.meaning.items), left)
