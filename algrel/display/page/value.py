"""The value, exactly or enclosed, and the routes that confirm it."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from algrel import text
from algrel.analysis.enclosure import enclosures, in_words
from algrel.analysis.verification import checking_routes
from algrel.attempts import in_time
from algrel.display.page.clock import Clock
from algrel.display.page.subject import Cell, Listing, Subject
from algrel.errors import LimitError
from algrel.limits import at_most
from algrel.probability.tables import Table

_DIGITS = 6  # of an enclosure
_LONGEST_FRACTION = 20_000  # bits
_ENUMERATED = 300_000  # states times components


@dataclass
class Value:
    reliability: str = ""
    unreliability: str = ""
    number: Fraction | None = None  # the unreliability, perhaps from a float
    fraction: str = ""
    verdict: str = ""
    routes: Listing = field(default_factory=lambda: Listing((), ()))


def value_of(subject: Subject, clock: Clock, has_diagram: bool) -> Value:
    """Without the diagram, a model's own routes may still give it."""
    if not (table := subject.exact):
        return Value()
    results, routes = _by_each_route(subject, table, clock, has_diagram)
    if results:
        number = max(results, key=results.count)
        value = Value(text.short_of_one(1 - number), text.decimal(number), number, routes=routes)
        value.verdict = _verdict(results)
        if number.denominator.bit_length() <= _LONGEST_FRACTION:
            value.fraction = text.fraction(number)
        else:
            clock.left_out["the exact fraction"] = "it has thousands of digits"
        return value
    if has_diagram and (pair := clock.part("the value", 4, partial(_in_floats, subject))):
        verdict = (
            "Exact fractions would take too long, so these are floats, and nothing checked them."
        )
        good, bad = pair
        return Value(
            text.short_of_one(1 - bad if bad < good else good),
            text.decimal(bad),
            bad,
            "",
            verdict,
            routes,
        )
    found = enclosures(
        subject.system, table, subject.level, _DIGITS, min(max(clock.left / 2, 1), 6)
    )
    shown = [in_words(found[x]).lstrip("= ") for x in ("reliability", "unreliability")]
    verdict = "The system is too large to solve in a report, so these are proved bounds. "
    verdict += "With more time, `algrel reliability --digits 3 --seconds 600` may narrow them."
    return Value(shown[0], shown[1], verdict=verdict, routes=routes)


def _in_floats(subject: Subject) -> tuple[Fraction, Fraction]:
    chance = partial(subject.system.probability, subject.floats, subject.level, method="diagram")
    return Fraction(chance("paths")), Fraction(chance("cuts"))


def _by_each_route(
    subject: Subject, table: Table, clock: Clock, has_diagram: bool
) -> tuple[list[Fraction], Listing]:
    results: list[Fraction] = []
    rows = []
    common, own = checking_routes(subject.system, table, subject.level, "cuts")
    for route in [*common[:1], *own, *common[1:]] if has_diagram else own:
        seconds = min(1.5 if results else 4, clock.left / 3)
        with at_most(states=_ENUMERATED):
            found = in_time(route.run, seconds)
        if isinstance(found, LimitError | TimeoutError):
            why = "too large" if isinstance(found, LimitError) else "too slow for a report"
            rows.append([Cell(route.name), Cell(f"did not run: {why}")])
        else:
            results.append(found)
            rows.append([Cell(route.name), Cell(text.decimal(found))])
    return results, Listing(("route", "unreliability"), rows)


def _verdict(results: list[Fraction]) -> str:
    if len(set(results)) > 1:
        return "The routes DISAGREE, which is a fault in algrel. Do not rely on this value."
    if len(results) == 1:
        return "The value is exact, and is shown rounded. Only one route ran, so none confirmed it."
    return (
        f"The value is exact, and is shown rounded. {len(results)} routes gave the same fraction."
    )
