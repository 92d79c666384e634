"""A table of probabilities, with a row for each component of a model."""

from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.tables.figures import is_figure, rough
from algrel.formats.tables.headers import Header, by_place, find_header, rates_are_no_probabilities
from algrel.formats.tables.laws import LawColumns, law_places
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import leave_footers
from algrel.formats.tables.reading import Meaning, Reading
from algrel.formats.tables.wording import entry_text
from algrel.headings import Heading, is_probability, is_rate, law_heading
from algrel.probability.components import Components
from algrel.text import plural, show, suggestion


def probability_header(lines: list[Line], asked: Asked) -> Header | None:
    def understand(texts: list[str], usual: list[Heading]) -> list[Heading] | None:
        roles = {heading.role for heading in usual}
        if {"source", "target"} <= roles:
            return usual
        laws = _law_columns(Header(usual, texts))
        is_asked = any(law_heading(str(meaning)) for meaning in asked.columns)
        if len([*filter(None, texts)]) < 2 or not (
            laws or is_asked or any(map(is_probability, usual))
        ):
            return None
        unknown = [i for i, heading in enumerate(usual) if heading.role == "other" and texts[i]]
        unknown = [i for i in unknown if i not in laws]
        if len(unknown) == 1 and roles.isdisjoint({"name", "source", "target"}):
            usual[unknown[0]] = Heading("name")
        return usual

    return find_header(lines, asked, understand)


def _law_columns(header: Header) -> list[int]:
    return [i for found in law_places(header, bare_rate=True).values() for i, _ in found]


def value_columns(header: Header) -> list[int]:
    """Those of probabilities, and then those of laws."""
    return [*header.probabilities, *_law_columns(header)]


def read_probabilities(reading: Reading) -> Meaning:
    """Its value has an entry by each component's place, if `asked.components` gives those."""
    components, header = reading.asked.components, _header(reading)
    keys = _keys(header, reading)
    values, needed = value_columns(header), [*header.probabilities[:1], *_law_columns(header)]
    leave_footers(reading, lambda x: all(map(x.text, keys)) and any(map(x.text, needed)))
    if components and len(keys) == 1 and not any(isinstance(x, tuple) for x in components.names):
        _leave_strangers(reading, keys[0], components)
    laws = LawColumns(header, reading, needed=not header.probabilities, bare_rate=True)
    header.use(reading, [*keys, *header.probabilities])
    what = "probabilities" if header.probabilities else "laws"
    if components is None:
        names = [line.text(i) for line in reading.rows for i in keys]

        def describe(line: Line) -> str:
            cells = (line.text(i) for i in values)
            return f"{'-'.join(map(line.text, keys))}: {', '.join(cells)}"

        return Meaning(_summary(what, len(reading.rows)), reading.rows, describe, None, names)
    header.check_sense(reading, components.failure)
    if components.failure and header.columns("plain"):
        reading.notes.append("this is a cut system, so these are read as probabilities of failure")
    rows: dict[int, object] = {}
    entries = []
    for line in reading.rows:
        with located(f"line {line.number}"):
            _check_no_rate_instead(header, line)
            name = "-".join(map(line.cell, keys))
            i, repeat = components.position(name), 1
            while len(keys) > 1 and i in rows and f"{name}#{repeat}" in components.by_text:
                i, repeat = components.position(f"{name}#{repeat}"), repeat + 1  # a parallel link
            if i in rows:
                raise InputError(f"component {show(components.names[i])} is listed twice")
            is_bare = laws.has_law(line) and not any(map(line.text, header.probabilities))
            entry = None if is_bare else header.entry(line)
            if entry is None and not is_bare:
                raise InputError(f"component {show(name)} has no rate or lifetime")
            entries.append((name, laws.entry(line, entry)))
            rows[i] = laws.entry(line, None if entry is None else components.row(i, entry))
    components.complete(rows, "probability" if header.probabilities else "law")
    failure = components.failure
    return Meaning(
        _summary(what, len(rows)), entries, lambda x: f"{x[0]}: {entry_text(x[1], failure)}", rows
    )


def _check_no_rate_instead(header: Header, line: Line) -> None:
    """Some tools write 0 as the probability of an event that has a rate."""
    if {rough(line.text(i)) for i in header.probabilities} == {0}:
        for i in header.columns("other"):
            if is_rate(header.text(i), loosely=True) and rough(line.text(i)):
                rate = show(header.text(i))
                raise InputError(f"it has a {rate} and the probability 0: leave that cell empty")


def _summary(what: str, count: int) -> str:
    return f"the {what} of {plural(count, 'component')}"


def _header(reading: Reading) -> Header:
    header = probability_header(reading.rows, reading.asked)
    for line in reading.rows[:20] if not (header and value_columns(header)) else ():
        rates = [cell for cell in line.cells[1:] if is_rate(cell, loosely=True)]
        if rates and not reading.asked.columns:
            raise InputError(f"line {line.number}: {rates_are_no_probabilities(rates[0])}")
    if header:
        header.begin(reading)
    return header or by_place(
        reading, lambda width: ["source", "target", "plain"] if width == 3 else ["name", "plain"]
    )


def _keys(header: Header, reading: Reading) -> list[int]:
    """The ends of the links; or of columns such as ID and Name, the one with the components."""
    ends = [i for role in ("source", "target") if (i := header.column(role)) is not None]
    names, components = header.columns("name"), reading.asked.components
    if not value_columns(header) or (len(ends) < 2 and not names):
        raise InputError(
            "needs a column headed component (or source and target), and one headed reliability "
            "or failure probability; head them so, or say which is which with `columns` "
            "(--column 'failure probability=NAME')"
        )
    if len(ends) == 2 or components is None:
        return ends if len(ends) == 2 else names
    return [max(names, key=lambda i: sum(x in components.by_text for x in reading.column(i)))]


def _leave_strangers(reading: Reading, column: int, components: Components) -> None:
    """A list of events may serve many models. If it lacks one, a strange name may be a slip."""
    named = [line for line in reading.rows if line.text(column) or is_figure(line.filled[0])]
    strangers = [line for line in named if line.text(column) not in components.by_text]
    listed = {i for name in reading.column(column) for i in components.by_text.get(name, ())}
    missing = [name for i, name in enumerate(components.names) if i not in listed]
    for line in strangers[:200] if missing else ():
        if "mean" in (hint := suggestion(line.text(column), missing[:200])):
            name = show(line.text(column))
            raise InputError(f"line {line.number}: there is no component {name}{hint}")
    if strangers:
        more = " and the like" * (len(strangers) > 1)
        reading.leave(strangers, f"the model does not use {show(strangers[0].text(column))}{more}")
