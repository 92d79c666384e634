"""The page's tables: the inputs, the cuts, the importances and the levels."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from flint import fmpq

from algrel import text
from algrel.analysis.importance import importance
from algrel.display.members import members_text
from algrel.display.page.subject import Cell, Listing, Subject, figure
from algrel.errors import InputError
from algrel.pictures.charts import chart
from algrel.pictures.drawing import Drawing
from algrel.probability.chains import Chain
from algrel.probability.processes import inside
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, as_fraction
from algrel.systems.bounds import brief
from algrel.systems.named_sets import MinimalSets, chance_of
from algrel.systems.questions import Distribution
from algrel.systems.system import system_of

MOST_INPUTS = 5000
MOST_STATES = 12  # of a component whose masses can be edited

_MOST_CUTS, _MOST_STEPS, _MOST_LEVELS, _MOST_POINTS = 40, 200, 25, 1000
_SMALL_CUT = 2  # the size up to which cuts are sought without a diagram
_MEASURES = {
    "birnbaum": "Birnbaum",
    "criticality": "criticality",
    "risk-achievement": "risk achievement",
    "risk-reduction": "risk reduction",
}


class Input(NamedTuple):
    key: str  # the name, as files and programs write it
    name: str
    variable: str
    label: str
    about: str  # its amounts, its law, or probabilities that cannot be edited
    masses: list[tuple[int, str]]  # the user's number and the chance of each state but the best
    top: int


def inputs_of(subject: Subject) -> list[Input]:
    system, found = subject.system, []
    laws, amounts = system.laws, system.model.amounts
    for i, name in enumerate(system.names[:MOST_INPUTS]):
        top, masses = system.tops[i], subject.masses[i]
        about = [_law_in_words(laws[name])] if name in laws else []
        if i in amounts:
            about.insert(
                0, text.listing([*map(text.exact_decimal, amounts[i])]).replace(", ", " / ")
            )
        if name in system.rows and (masses is None or top >= MOST_STATES):
            own = table_of([system.rows[name]])
            tails = [brief(own.export(tail)) for tail in own.tails[0][1:9]]
            sense = "failure" if system.failure else "working"
            what = f"probability of {sense}" if top == 1 else "P(state \u2265 1), ..."
            about.append(f"{what}: {text.listing(tails, top)}")
        states = range(top if top < MOST_STATES else 0)
        chances = [(subject.own_state(i, k), as_typed(masses[k]) if masses else "") for k in states]
        variable, label = system.variables.names[i], system.words.labels.get(name, "")
        found.append(
            Input(
                text.label(name), subject.name(i), variable, label, "; ".join(about), chances, top
            )
        )
    return found


def _law_in_words(law: object) -> str:
    if isinstance(law, Chain) and inside(law).size == 2 and inside(law).kind <= Kind.FLOAT:
        rates = dict(inside(law).rates)
        failure, repair = (
            text.decimal(as_fraction(rates.get(x, fmpq(0))), 6) for x in ((1, 0), (0, 1))
        )
        return f"fails at the rate {failure}, and is repaired at {repair}"
    return text.show(law, 120)


def as_typed(value: Fraction) -> str:
    return text.decimal(value, 17 if len(text.decimal(value, 30)) <= 22 else 12)


def cuts_of(subject: Subject, has_diagram: bool, risk: Fraction | None) -> Listing:
    system = subject.system
    sets = MinimalSets(system, "cuts", subject.level, None if has_diagram else _SMALL_CUT)
    tails = sets.tails(subject.exact) if subject.exact else None
    rows = []
    for rank, members in enumerate(sets.first(tails, limit=_MOST_CUTS), 1):
        names = members_text(system, sets.states(members), at_least=system.failure)
        rows.append([figure(rank), Cell(text.shorten(names, 400)), figure(len(members))])
        if tails:
            chance = as_fraction(chance_of(members, tails))
            rows[-1] += [figure(chance), *([figure(chance / risk, 3)] if risk else [])]
    headings = ["rank", "components", "size", "probability", "share of failures"]
    which = "" if has_diagram else f" of up to {_SMALL_CUT} components"
    order, total = "likeliest" if tails else "smallest", text.plural(sets.count, "minimal cut")
    remark = f"The system has {total}{which}, and the {order} come first."
    if not rows:
        remark = f"The system has no minimal cut{which}."
    if sets.count > len(rows):
        remark = (
            f"These are the {len(rows)} {order} of {total}{which}. "
            f"The table leaves out {text.count(sets.count - len(rows))}."
        )
    remark += "" if has_diagram else " Larger cuts were not sought."
    return Listing(headings[: len(rows[0])] if rows else [], rows, remark)


class Importances(NamedTuple):
    listing: Listing
    steps: list[tuple[int, int]]  # of its rows: a component, and the better state of the step


def importances_of(subject: Subject) -> Importances:
    """Without probabilities, the structural importance ranks them."""
    system = subject.system
    steps = [(i, k) for i, top in enumerate(system.tops) for k in range(1, top + 1)]
    columns = [_measured(subject, subject.floats, x) if subject.floats else [] for x in _MEASURES]
    headings = ["component", *_MEASURES.values()]
    ranking, by = columns[1] or columns[0], "criticality" if columns[1] else "Birnbaum's measure"
    if not subject.floats:
        columns.append(ranking := _measured(subject, None, "structural"))
        headings.append("structural")
        by = "structural importance"
    order = sorted(range(len(steps)), key=lambda i: -float(f"{ranking[i]:.9g}"))[:_MOST_STEPS]
    rows = [
        [_step(subject, *steps[i]), *(figure(x[i], 4) if x else Cell("") for x in columns)]
        for i in order
    ]
    remark = f"They were ranked by {by}, as reported."
    if len(steps) > len(rows):
        remark += f" The table leaves out the last {len(steps) - len(rows):,} of {len(steps):,}."
    return Importances(Listing(headings, rows, remark), [steps[i] for i in order])


def _measured(subject: Subject, table: Table | None, measure: str) -> list[float]:
    """For each step, from the worst; or nothing, if the measure is 0/0."""
    try:
        found = importance(system_of(subject.system), table, measure, subject.level)
    except InputError:
        return []
    order = -1 if subject.system.failure else 1
    rows = (row if isinstance(row, tuple) else (row,) for row in found.values())
    return [float(x) for row in rows for x in row[::order]]


def _step(subject: Subject, place: int, state: int) -> Cell:
    low, high = (subject.own_state(place, k) for k in (state - 1, state))
    which = f", from state {low} to {high}" if subject.system.tops[place] > 1 else ""
    return Cell(subject.name(place) + which)


class Levels(NamedTuple):
    listing: Listing
    chart: Drawing | None


def levels_of(subject: Subject) -> Levels:
    system = subject.system
    assert subject.floats
    masses = [*map(float, system.answer(Distribution(subject.floats, system.levels)).value)]
    below, above = [*accumulate(masses)], [*accumulate(masses[::-1])][::-1]
    amounts = [Fraction(x) for x in system.model.performances]
    shown = sorted({*_spread(len(masses), _MOST_LEVELS), subject.level})
    rows = [
        [figure(j, 9), figure(amounts[j], 12), *(figure(x[j]) for x in (masses, below, above))]
        for j in shown
    ]
    headings = ["level", "performance", "exactly this", "this or less", "this or more"]
    if all(amount == j for j, amount in enumerate(amounts)):
        headings, rows = [headings[0], *headings[2:]], [[row[0], *row[2:]] for row in rows]
    remark = "These are the probabilities of each level."
    if len(shown) < len(masses):
        remark = (
            f"These are {len(shown)} of the {len(masses):,} levels, evenly spread. "
            f"The table leaves out {len(masses) - len(shown):,}."
        )
    picture = None
    if len(masses) > 4 and not system.failure:
        places = _spread(len(masses), _MOST_POINTS)
        corners = [
            (float(amounts[k]), below[j])
            for j, after in zip(places, [*places[1:], places[-1]])
            for k in (j, after)
        ]
        picture = chart(corners, "performance", "probability of this performance or less", True)
    return Levels(Listing(headings, rows, remark), picture)


def _spread(count: int, most: int) -> Sequence[int]:
    return range(count) if count <= most else [i * (count - 1) // (most - 1) for i in range(most)]
