"""A table of a design's options, with a row for each. Its other columns of numbers are costs."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from algrel.analysis.design.options import Option, Redundancy, option, redundancy
from algrel.errors import InputError
from algrel.formats.asked import Asked
from algrel.formats.files import located
from algrel.formats.tables.cells import amount_in, capacity_in, is_doubtful
from algrel.formats.tables.figures import is_figure
from algrel.formats.tables.headers import Header, find_header
from algrel.formats.tables.lines import Line
from algrel.formats.tables.margins import is_summary, leave_footers
from algrel.formats.tables.reading import Meaning, Reading
from algrel.formats.tables.wording import entry_text
from algrel.headings import Heading, has_word, is_probability, is_rate, words_of
from algrel.text import exact_decimal, plural, show, suggestion

_EVERY = "*"  # the components that have no rows of their own
_WORDS = {
    "place": "place, position, subsystem, sub system, stage, location, slot",
    "option": "option, option name, choice, type, grade, alternative, variant, model, kind",
    "most": "most, at most, max, maximum, max units, maximum units, most units, n max, "
    "max number, maximum number, max count, max qty, max quantity",
    "k": "k, needed, units needed, required, units required",
    "demands": "demand, demands",
    "number": "no, nr, number, row, index",
}
_ROLES = {words: role for role, each in _WORDS.items() for words in each.split(", ")}
_LIMITS = {"min", "minimum", "max", "maximum"}
_COUNTS = {"units", "number", "count", "qty", "quantity", "n"}
_RULES = ("k", "most", "demands")


class _Row(NamedTuple):
    line: int
    place: str
    option: Option
    rules: dict[str, str]


def resource_name(heading: str) -> str:
    """Cost (EUR) is cost."""
    return re.sub(r"\s*[(\[].*", "", heading).strip().casefold() or heading


def option_header(lines: list[Line], asked: Asked) -> Header | None:
    def understand(texts: list[str], usual: list[Heading]) -> list[Heading] | None:
        if not any(map(is_probability, usual)) or len([*filter(None, texts)]) < 2:
            return None
        own = [_ROLES.get(" ".join(words_of(resource_name(text))), "other") for text in texts]
        known = {"name", *["capacity"] * ("demands" in own)}
        if {"source", "target"} <= {heading.role for heading in usual}:
            known |= {"source", "target"}
        return [
            x if x.role in known or is_probability(x) else Heading(y) for x, y in zip(usual, own)
        ]

    return find_header(lines, asked, understand)


def read_options(reading: Reading) -> Meaning:
    """Its value has the choices by component, if `asked.components` gives those."""
    components = reading.asked.components
    if not (header := option_header(reading.rows, reading.asked)):
        raise InputError(
            "needs a header such as: component, option, reliability, cost. The probabilities must "
            "be plain or in percent, and not in ppm, say, or rates"
        )
    header.begin(reading)
    keys = _keys(header, reading)
    _leave_margins(header, reading, keys)
    name = next((i for i in header.columns("option", "name") if i not in keys), None)
    resources = _resources(header, reading, keys)
    rules = {role: i for role in _RULES if (i := header.column(role)) is not None}
    capacity = header.column("capacity")
    reading.roles |= dict.fromkeys(keys, "component") | dict.fromkeys(resources.values(), "a cost")
    reading.roles |= {} if name is None else {name: "name of the option"}
    header.use(reading, [*header.probabilities, *rules.values(), capacity])
    if components:
        header.check_sense(reading, components.failure)
        if components.failure and header.columns("plain"):
            reading.notes.append(
                "this is a cut system, so these are read as probabilities of failure"
            )
    rows: list[_Row] = []
    for line in reading.rows:
        with located(f"line {line.number}"):
            costs = {resource: _cost(line, i, resource) for resource, i in resources.items()}
            given = capacity is not None and line.text(capacity)
            values: Any = capacity_in(given, None, line.cells) if given else None
            entry: Any = header.entry(line)
            own = option(entry, None if name is None else line.cell(name), values)
            stated = {role: line.cell(i) for role, i in rules.items() if line.text(i)}
            _check_marks(stated.get("demands", ""), "demand", line)
            whole = replace(own, costs=costs)
            rows.append(_Row(line.number, _place(line, keys, rows, reading), whole, stated))
    summary = f"{plural(len(rows), 'option')} for {plural(len({x.place for x in rows}), 'place')}"
    failure = bool(components and components.failure)
    return Meaning(summary, rows, lambda x: _described(x, failure), _choices(rows, reading))


def _leave_margins(header: Header, reading: Reading, keys: list[int]) -> None:
    """A row of units at the top, and a total or a note at the bottom."""

    def is_whole(line: Line) -> bool:
        is_a_total = is_summary(line.filled[0]) and not any(map(line.text, keys))
        return any(map(line.text, header.probabilities)) and not is_a_total

    for line in reading.rows[:1]:
        if not any(map(line.text, keys)) and not any(map(is_figure, line.cells)):
            if any(line.text(i).strip("-") for i in header.probabilities):
                raise InputError(
                    f"line {line.number}: put the unit of the probabilities in their heading"
                )
            reading.leave([line], "the units of the columns")
    leave_footers(reading, is_whole)
    if not reading.rows:
        raise InputError("has no options")


def _described(row: _Row, failure: bool) -> str:
    costs = [f"{name} {exact_decimal(Fraction(str(x)))}" for name, x in row.option.costs.items()]
    parts = [str(row.option.name or ""), entry_text(row.option.p, failure), *costs]
    parts += (
        ["capacity " + "/".join(map(exact_decimal, row.option.values))] if row.option.values else []
    )
    parts += [f"{role} {cell}" for role, cell in row.rules.items()]
    return f"{row.place}: {', '.join(filter(None, parts))}"


def _keys(header: Header, reading: Reading) -> list[int]:
    """The ends of the links; or of the columns of names, the one that has the components."""
    ends = [i for role in ("source", "target") if (i := header.column(role)) is not None]
    named = [*header.columns("place"), *header.columns("name")]
    known = reading.asked.components.by_text if reading.asked.components else {}
    if not ends and not named:
        raise InputError(
            f"needs a column headed component, in which {_EVERY} may stand for all; or say which "
            "it is with --option-column component=NAME"
        )
    return ends or [max(named, key=lambda i: sum(x in known for x in reading.column(i)))]


def _resources(header: Header, reading: Reading, keys: list[int]) -> dict[str, int]:
    """A column that is asked about is one whatever it holds, so that a slip in it is an error."""
    found: dict[str, int] = {}
    as_asked = {resource_name(name): name for name in reading.asked.resources}
    names = [resource_name(header.text(i)) for i in header.columns("other")]
    names = [as_asked.get(name, name) for name in names]
    for i, name in zip(header.columns("other"), names):
        cells = [line.text(i) for line in reading.rows]
        is_numeric = all(amount_in(x) is not None for x in cells) and not is_rate(
            header.text(i), True
        )
        if (
            name not in reading.asked.resources
            and has_word(name, _LIMITS)
            and has_word(name, _COUNTS)
        ):
            raise InputError(
                f"is {show(header.text(i))} a limit on the number of units? Head the most that a "
                "place may hold `most`, and the number that must work `k`; or take it out"
            )
        is_resource = name and i not in keys and (is_numeric or name in reading.asked.resources)
        if is_resource and found.setdefault(name, i) != i:
            both = f"{show(header.text(found[name]))} and {show(header.text(i))}"
            raise InputError(f"{both} both head the resource {show(name)}: keep one")
    for name in reading.asked.resources:
        if name not in found:
            raise InputError(
                f"there is no column {show(name)}{suggestion(name, filter(None, names))}"
            )
    return found


def _check_marks(cell: str, what: str, line: Line) -> None:
    for part in cell.split("/") if "/" in cell else [cell]:
        if is_doubtful(part, []) and (part[-4] == "," or is_doubtful(part, line.cells)):
            raise InputError(
                f"the {what} {show(part)} is ambiguous: is that a thousands mark? Write "
                f"{re.sub('[.,]', '', part)} or {part}0"
            )


def _cost(line: Line, column: int, resource: str) -> Fraction:
    _check_marks(cell := line.cell(column), resource, line)
    if (amount := amount_in(cell)) is None or amount < 0:
        problem = f"{show(cell)} is not a plain number of 0 or more" if cell else "is missing"
        raise InputError(f"the {resource} {problem}")
    return amount


def _place(line: Line, keys: list[int], before: list[_Row], reading: Reading) -> str:
    if any(map(line.text, keys)):
        return "-".join(map(line.cell, keys))
    if not before:
        raise InputError("the component is missing")
    if (note := "a row without a component is taken to be for the one above") not in reading.notes:
        reading.notes.append(note)
    return before[-1].place


def _choices(rows: list[_Row], reading: Reading) -> dict[Hashable, list[Option] | Redundancy]:
    components, by_place = reading.asked.components, defaultdict[Hashable, list[_Row]](list)
    for row in rows:
        with located(f"line {row.line}"):
            is_named = components and (row.place != _EVERY or _EVERY in components.by_text)
            place = components.position(row.place) if components and is_named else row.place
            by_place[place].append(row)
    found = {place: _choice(own) for place, own in by_place.items()}
    if not components:
        return found
    each = [found.get(i, found.get(_EVERY)) for i in range(len(components.names))]
    return {name: choice for name, choice in zip(components.names, each) if choice}


def _choice(rows: list[_Row]) -> list[Option] | Redundancy:
    """A place with a rule holds several units. The rule may stand in one of its rows, or in all."""
    rules: dict[str, Any] = {}
    for row in rows:
        with located(f"line {row.line}"):
            for role, cell in row.rules.items():
                if rules.setdefault(role, value := _rule(role, cell)) != value:
                    raise InputError(f"{show(row.place)} has another `{role}` in a line above")
    with located(f"line {rows[0].line}"):
        options = [row.option for row in rows]
        return redundancy(options, **rules) if rules else options


def _rule(role: str, cell: str) -> object:
    if role == "most" and cell.casefold() in ("any", "unlimited", "inf"):
        return None
    numbers = [amount_in(part.strip()) for part in cell.split("/")]
    if role == "demands" and None not in numbers:
        return numbers
    if len(numbers) > 1 or numbers[0] is None or numbers[0] % 1:
        form = "numbers such as 50/100" if role == "demands" else "a whole number"
        raise InputError(f"`{role}` must be {form}, not {show(cell)}")
    return int(numbers[0])
