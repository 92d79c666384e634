"""Placing given components. Each different entry is a resource, of which there is only so much."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from itertools import accumulate
from time import monotonic
from typing import Any

from algrel.aliases import ByComponent, Probability, Real
from algrel.analysis.design import goals
from algrel.analysis.design.options import Option
from algrel.analysis.design.places import Choice, Listed, masses_of
from algrel.analysis.design.problem import Problem, read_weights
from algrel.analysis.design.result import Design
from algrel.analysis.enclosure import read_seconds
from algrel.diagram.choices.relaxations import of_stock
from algrel.errors import InputError, InputTypeError
from algrel.probability.columns import by_headings, note_a_contrary_name
from algrel.probability.labelled import as_mapping, as_sequence, is_frame, is_pandas
from algrel.probability.rows import Row, read_row
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import label, plural, show


def best_assignment(
    system: CoherentSystem,
    entries: ByComponent[Probability | Option],
    level: int | Mapping[int, Real] | None = None,
    seconds: float = 60,
) -> Design:
    """Find where to put the components that you have, so that the system is most reliable.

    Parameters
    ----------
    system
        Any system that has a diagram.
    entries
        The probabilities of as many components as the system has: a list of entries or of options,
        or a mapping or Series from their names. Each can go wherever its number of states fits.
    level, seconds
        As for `optimize`.

    Returns
    -------
    A `Design` that uses each entry once.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.series("valve", ar.parallel("a", "b"))
    >>> ar.best_assignment(s, [0.7, 0.9, 0.8]).chosen["valve"]
    0.9
    """
    raw, seconds = raw_system(system), read_seconds(seconds)
    weights, weight_kind = read_weights(raw, level)
    stocks: dict[Hashable, list[Choice]] = {}
    for choice in sorted(_read_entries(raw, entries), key=lambda x: _merit(x, raw.failure)):
        stocks.setdefault(choice.row.key, []).append(choice)
    kinds = [
        stock[0]._replace(costs=tuple(int(other is stock) for other in stocks.values()))
        for stock in stocks.values()
    ]
    places = [
        Listed([x for x in kinds if len(x.row.masses) == top + 1], raw.failure) for top in raw.tops
    ]
    problem = Problem(system, weights, places, range(len(places)), [], weight_kind, of_stock)
    stocked, outcome = goals.solved(problem, [*map(len, stocks.values())], monotonic() + seconds)
    # Like entries are one option to the search, and are handed out in the order they came in.
    assert outcome.best
    waiting = {key: iter(stock) for key, stock in stocks.items()}
    placed = [
        Listed([next(waiting[shelf.choice(pick).row.key])], raw.failure).shelf([])
        for shelf, pick in zip(stocked.shelves, outcome.best.picks)
    ]
    outcome.best = outcome.best._replace(picks=(0,) * len(placed))
    goals.warn_unless_proved(problem, outcome, seconds)
    return goals.as_design(problem, stocked._replace(shelves=placed), outcome, "assignment")


def _merit(choice: Choice, failure: bool) -> tuple[int, Any]:
    masses = masses_of(choice.row, failure)
    return len(masses), sum(accumulate(masses))


def _read_entries(system: RawSystem, entries: object) -> list[Choice]:
    named: Mapping[Any, object] | None = by_headings(entries) if is_frame(entries) else None
    if named is None:
        if is_pandas(entries):
            note_a_contrary_name(entries, system.failure)
        named = as_mapping(entries)
    listed = as_sequence(entries) if named is None else [*named.values()]
    if listed is None:
        raise InputTypeError(f"the entries must be a list or a mapping, not {show(entries)}")
    if len(listed) != len(system.names):
        raise InputError(
            f"there are {len(listed)} entries for {plural(len(system.names), 'component')}"
        )
    has_names = named is not None and [*named] != [*range(len(named))]
    names = [*named] if named and has_names else [getattr(x, "name", None) for x in listed]
    choices = []
    for number, (name, entry) in enumerate(zip(names, listed), 1):
        text = f"entry {number}" if name is None else label(name)
        try:
            row = _row_of(entry.p if isinstance(entry, Option) else entry, system)
        except (InputError, InputTypeError) as error:
            raise type(error)(f"{text}: {error}") from None
        choices.append(Choice(entry, text, row, ()))
    tops = [len(choice.row.masses) - 1 for choice in choices]
    for top in sorted({*tops, *system.tops}):
        if (own := tops.count(top)) != (needed := system.tops.count(top)):
            raise InputError(
                f"{plural(needed, 'component')} with the states 0..{top} cannot take the {own} "
                "of the entries that have those states"
            )
    return choices


def _row_of(entry: object, system: RawSystem) -> Row:
    """It has as many states as it says. A row of an array is a list of tails."""
    if getattr(entry, "ndim", 0) == 1:
        entry = list(entry)  # type: ignore[call-overload]
    masses_of(row := read_row(entry, 1, system.failure, at_least=True), system.failure)
    return row
