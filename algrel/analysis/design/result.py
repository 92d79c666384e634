"""A design, as users get it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from algrel import text
from algrel.aliases import Name, Probability, Real, Result
from algrel.analysis.design.options import Option
from algrel.analysis.design.places import Choice, Resource, masses_of
from algrel.probability.values import as_fraction
from algrel.systems.system import CoherentSystem, raw_system, system_of


class Particulars(NamedTuple):
    """What a design's table and system are made from."""

    system: CoherentSystem
    choices: Mapping[int, Choice]  # by the component's place
    resources: Sequence[Resource]
    reliability: Fraction
    unreliability: Fraction
    verdict: str


@dataclass(frozen=True, repr=False)
class Design:
    """A choice for each place. It prints as a table, and `optimize` returns one.

    Attributes
    ----------
    chosen
        The option in each place that had a choice, as a dictionary by component. From
        `best_assignment`, they are the entries as they were given.
    costs
        The total of each resource, as a dictionary. They are floats if the options' were.
    reliability, unreliability
        Of the same kind as the probabilities. With weights on levels, they are weighted sums.
    optimal
        Whether it is proved that no design is better.
    bound
        What no design can beat: a reliability, or with a target, a cost. If the design is optimal,
        that is its own.

    Examples
    --------
    >>> import algrel as ar
    >>> grades = [ar.option("0.9", "plain", cost=1), ar.option("0.99", "good", cost=3)]
    >>> s = ar.series("a", ar.parallel("b", "c"))
    >>> ar.optimize(s, dict.fromkeys("abc", grades), {"cost": 6})
    component  choice  reliability  cost
    a          good           0.99     3
    b          plain           0.9     1
    c          plain           0.9     1
    system                  0.9801     5
    The unreliability is 0.0199. It is proved that no design within the budget is more reliable.
    """

    chosen: dict[Name, Option | Probability]
    costs: dict[str, Real]
    reliability: Result
    unreliability: Result
    optimal: bool
    bound: Result
    _particulars: Particulars = field(compare=False)

    @cached_property
    def system(self) -> CoherentSystem:
        """The system, carrying the probabilities of what was chosen.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.best_assignment(ar.series(1, 2), ["0.9", "0.8"]).system.reliability()
        Fraction(18, 25)
        """
        rows = {i: choice.row for i, choice in self._particulars.choices.items()}
        return system_of(raw_system(self._particulars.system).with_entries(rows))

    def _table(self) -> list[list[str]]:
        system, choices, resources, reliability, *_ = self._particulars
        raw = raw_system(system)
        rows = [["component", "choice", "reliability", *(text.label(x.name) for x in resources)]]
        for i, choice in choices.items():
            masses = masses_of(choice.row, raw.failure)
            tails = [as_fraction(sum(masses[k:], fmpq(0))) for k in range(1, len(masses))]
            chances = ", ".join(text.short_of_one(tail, 6, 3) for tail in tails)
            costs = [_amount(x, steps) for x, steps in zip(resources, choice.costs)]
            rows.append([text.readable(raw.names[i]), choice.text, chances, *costs])
        totals = map(sum, zip(*(choice.costs for choice in choices.values())))
        return [
            *rows,
            ["system", "", text.short_of_one(reliability, 9, 3), *map(_amount, resources, totals)],
        ]

    def _caption(self) -> str:
        *_, unreliability, verdict = self._particulars
        return f"The unreliability is {text.decimal(unreliability, 6)}. {verdict}"

    def __repr__(self) -> str:
        return f"{text.columns(self._table(), left=2)}\n{self._caption()}"

    def _repr_html_(self) -> str:
        return text.html_table(self._table(), self._caption())


def table_of_designs(designs: Sequence[Design]) -> str:
    """A line for each, with the choices that differ from those in the line before."""
    rows = [[*map(text.label, designs[0].costs), "reliability", "changes"]]
    before: dict[str, str] = {}
    for design in designs:
        _, *places, (_, _, reliability, *totals) = design._table()
        own = {name: choice for name, choice, *_ in places}
        changes = [
            f"{name}: {choice}" for name, choice in own.items() if before.get(name) != choice
        ]
        doubt = "" if design.optimal else " (not proved best)"
        rows.append([*totals, reliability, ", ".join(changes) + doubt])
        before = own
    figures = text.columns([row[:-1] for row in rows]).splitlines()
    return "\n".join(f"{line}  {row[-1]}" for line, row in zip(figures, rows))


def _amount(resource: Resource, steps: int) -> str:
    return text.decimal(resource.exact(steps), 15)
