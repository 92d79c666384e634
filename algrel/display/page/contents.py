"""All that goes on a page, in the order of how much it matters if time runs short."""

from functools import partial
from typing import Any

from algrel import __version__, text
from algrel.display.findings import description, quickly
from algrel.display.page import algebra, live, tables
from algrel.display.page.clock import Clock
from algrel.display.page.subject import Subject
from algrel.display.page.value import value_of
from algrel.limits import at_most
from algrel.notes import holding
from algrel.pictures.blocks import loose_blocks
from algrel.pictures.drawing import described
from algrel.probability.values import as_float, is_sympy
from algrel.systems.portraits import Portrait, portrait

_SECONDS = 20  # a part may overrun a little, and the file must be read and written too
_MOST_LOOSE = 400  # components


def contents(subject: Subject, earlier_notes: list[str]) -> dict[str, Any]:
    with holding() as notes:
        found = _parts(subject, Clock(_SECONDS))
    system, origin = subject.system, subject.system.origin
    names = (system.words.title, origin and origin.name, system.words.name)
    return found | {
        "title": next(filter(None, names), "Reliability report"),
        "description": description(system),
        "meaning": f"{_meaning(subject)} {_moment(subject)}".strip(),
        "notes": [*dict.fromkeys([*(origin.notes if origin else ()), *earlier_notes, *notes])],
        "origin": origin,
        "changes": origin.changes(system.model, system.rows) if origin else "",
        "version": __version__,
        "count": len(system.names),
        "is_repaired": subject.is_repaired,
        "has_laws": bool(system.laws),
        "has_numbers": subject.exact is not None,
        "has_variables": system.variables.names != system.names,
    }


def _parts(subject: Subject, clock: Clock) -> dict[str, Any]:
    system = subject.system

    def part(name: str, seconds: float, make: Any, *arguments: object) -> Any:
        return clock.part(name, seconds, partial(make, subject, *arguments))

    needs = "the importances, the formula, the algebra and editing, which need the diagram"
    has_diagram = bool(part(needs, 9, lambda x: x.working))
    found: dict[str, Any] = {"left_out": clock.left_out, "inputs": tables.inputs_of(subject)}
    if has_diagram:
        found["diagram"] = part("editing", 2, live.diagram_data)
    if len(system.tops) in (2, 3) and max(system.tops) > 1:
        found["staircase"] = part("the staircase", 1, live.staircase_of)
    found["value"] = value = value_of(subject, clock, has_diagram)
    found["picture"] = picture = _picture(subject, clock, has_diagram)
    found["cuts"] = part("the minimal cuts", 4, tables.cuts_of, has_diagram, value.number)
    if subject.exact and len(system.levels) > 1:
        found["levels"] = part("the distribution", 3, tables.levels_of)
    if has_diagram:
        found["importances"] = part("the importances", 4, tables.importances_of)
    if has_diagram and system.laws:
        from algrel.display.page.times import times_of  # which loads scipy

        found["times"] = part("the curve over time", 5, times_of)
    with quickly(), at_most(vectors=200_000, sympy_terms=20_000):
        if has_diagram:
            found["formula"] = part("the formula", 3, algebra.formula_of)
            if subject.exact:
                found["truncations"] = part("the bounds", 5, algebra.truncations_of)
            found["ideal"] = part("the ideal", 2, algebra.ideal_of)
            found["numerator"] = part("the numerator", 2, algebra.numerator_of)
            found["betti"] = part("the Betti table", 2, algebra.betti_of)
    return found | {"data": _data(subject, picture, found)}


def _picture(subject: Subject, clock: Clock, has_diagram: bool) -> Portrait | None:
    """Where the structure has no picture, the components can still be seen and failed."""
    system = subject.system
    figures = subject.figures
    with at_most(**({} if has_diagram else {"nodes": 100_000})):
        draw = partial(portrait, system, subject.level, figures)
        found = clock.part("the picture of the structure", 5, draw)
    if found or not 0 < len(system.names) <= _MOST_LOOSE:
        return found
    labels = map(system.words.labels.get, system.names)
    boxes = [[*described(subject.name(i), label), figures[i]] for i, label in enumerate(labels)]
    return Portrait("components", [loose_blocks(boxes)])


def _meaning(subject: Subject) -> str:
    system, level = subject.system, subject.level
    if len(system.levels) == 1:
        return ""
    if system.model.has_phases:
        count = len(system.levels)
        which = f"all {count}" if level == count else f"the first {level} of its {count}"
        return f"It is a mission, and here it works if it survives {which} phases."
    amount = system.model.performances[level]
    physical = "" if amount == level else f", a performance of {text.exact_decimal(amount)} or more"
    verb = "fails" if system.failure else "works"
    return f"Here the system {verb} when it is at level {level} or above{physical}."


def _moment(subject: Subject) -> str:
    time = subject.system.timing.mission_time
    if time is None or not subject.system.laws or is_sympy(time):
        is_steady = subject.is_repaired and subject.exact
        return "Components are repaired, and the values are for the long run." if is_steady else ""
    return (
        f"Its laws give probabilities at the time {as_float(time):.12g}. They are floats, and what "
        "follows takes them as they stand."
    )


def _data(subject: Subject, picture: Portrait | None, found: dict[str, Any]) -> dict[str, Any]:
    masses = [[*map(float, row)] if row else None for row in subject.masses]
    data: dict[str, Any] = {
        "tops": [*map(int, subject.system.tops)],
        "masses": masses,
        "diagram": found.get("diagram"),
    }
    data["logic"] = live.gate_data(subject, picture.logic) if picture and picture.logic else None
    data["countsDown"] = subject.system.failure
    data["steps"] = found["importances"].steps if found.get("importances") else []
    times = found.get("times")
    data["times"] = times and {"times": times.times, "masses": times.masses}
    bounds = found.get("truncations")
    return data | {"intervals": bounds.intervals if bounds else []}
