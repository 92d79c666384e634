"""A reading in words: where its data lie, what it left, and how it differs from another."""

import shlex
from collections.abc import Sequence
from fractions import Fraction

from algrel.formats.tables.reading import Fit, Meaning, Reading
from algrel.probability.chains import Chain
from algrel.probability.entries import Entry
from algrel.probability.laws import Lifetime, Timed
from algrel.probability.processes import inside
from algrel.probability.rows import read_row
from algrel.probability.values import Kind, as_float, is_sympy
from algrel.text import exact_decimal, listing, printable, shorten, show


def summary(fit: Fit) -> str:
    reading, meaning = fit
    first, last = reading.rows[0].number, reading.rows[-1].number
    lines = f"line {first}" if first == last else f"lines {first} to {last}"
    sheet = f" of the sheet {show(reading.sheet.title)}" if reading.sheet.title else ""
    return f"{meaning.summary}, from {lines}{sheet}"


def first_items(meaning: Meaning, most: int) -> list[str]:
    return [printable(shorten(meaning.describe(item), 200)) for item in meaning.items[:most]]


def entry_text(entry: object, failure: bool = False) -> str:
    """A component's probabilities, with their sense."""
    if entry is None:
        return ""
    if isinstance(entry, Timed):
        law = entry_text(entry.law) if isinstance(entry.law, Chain) else _law_text(entry.law)
        return ", ".join(filter(None, [entry_text(entry.probability, failure), law]))
    if isinstance(entry, Chain) and inside(entry).kind == Kind.SYMPY:
        return "repaired"
    if isinstance(entry, Chain):
        down = as_float(read_row(entry, 1, failure=False).masses[0])
        return f"repaired, and down with probability {down:.4g}"
    plain = Entry("failing" if failure else "working", (entry,))
    given = entry if isinstance(entry, Entry) else plain
    values = [exact_decimal(x) if isinstance(x, Fraction) else str(x) for x in given.values[:9]]
    return f"{given.form} {listing(values, len(given.values))}"


def _law_text(law: Lifetime) -> str:
    values = vars(law).items()
    return ", ".join(f"{x} {float(y):.6g}" if not is_sympy(y) else f"{x} {y}" for x, y in values)


def disagreement(fits: Sequence[Fit]) -> str:
    """What each reading gives, and the options that tell it from the others."""
    options = [reading.options | {"lines": _spans(reading)} for reading, _ in fits]
    names = [name for name in options[0] if _differs(options, name)]
    if len({tuple(each.get(x) for x in names if x != "lines") for each in options}) == len(fits):
        names = [name for name in names if name != "lines"]
    chosen = [{name: each[name] for name in names} for each in options]
    calls = [", ".join(f"{name}={value!r}" for name, value in x.items()) for x in chosen]
    flags = ", ".join(fits[0].reading.flags + name for name in names)
    lines = [f"{_dispute(fits)}. Choose {' or '.join(calls)} ({flags})."]
    return "\n".join([*lines, *map(offer, _with_differences_first(fits), chosen)])


def _with_differences_first(fits: Sequence[Fit]) -> list[Fit]:
    shared = set.intersection(*({*map(x.describe, x.items)} for _, x in fits))
    return [
        Fit(reading, x._replace(items=sorted(x.items, key=lambda item: x.describe(item) in shared)))
        for reading, x in fits
    ]


def offer(fit: Fit, options: dict[str, str] | None = None) -> str:
    """What the options give; by default, all that ask for this reading."""
    if options is None:
        needs_lines = bool(fit.reading.suspects) and not fit.reading.options.get("layout")
        options = fit.reading.options | ({"lines": _spans(fit.reading)} if needs_lines else {})
    flags = " ".join(
        f"{fit.reading.flags}{name} {shlex.quote(value)}" for name, value in options.items()
    )
    items = "; ".join(first_items(fit.meaning, 4)) + "; ..." * (len(fit.meaning.items) > 4)
    return f"  {flags} gives {summary(fit)}: {items}"


def _differs(options: Sequence[dict[str, str]], name: str) -> bool:
    values = {each.get(name) for each in options}
    return len(values) > 1 and None not in values


def _dispute(fits: Sequence[Fit]) -> str:
    """The first line that is data in one reading, and is left out of another."""
    data = {line.number for fit in fits for line in fit.reading.rows}
    left = (x for fit in fits for x in fit.reading.left if x.noun == "line")
    disputed = [(i, text, x.reason) for x in left for i, text in x.texts.items() if i in data]
    if not disputed:
        return f"line {min(data)}: the table can be read in {len(fits)} ways"
    number, text, reason = min(disputed)
    return f"line {number}: {show(text)} may be data, or else {reason}"


def _spans(reading: Reading) -> str:
    """The value of `lines` that gives just its rows."""
    others = reading.left_lines
    spans: list[list[int]] = []
    for line in reading.rows:
        if spans and others.isdisjoint(range(spans[-1][1], line.number)):
            spans[-1][1] = line.number
        else:
            spans.append([line.number, line.number])
    return ",".join(str(a) if a == b else f"{a}-{b}" for a, b in spans)
