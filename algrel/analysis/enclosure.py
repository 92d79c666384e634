"""Proved bounds on the reliability of a system that may be too large to solve."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from algrel import text
from algrel.algebra.vectors import whole_number
from algrel.aliases import Probabilities, Real
from algrel.analysis.tightening import Tightening, digits_of
from algrel.diagram.brackets import Bracket, Masses, Trial, certain
from algrel.errors import InputError
from algrel.limits import time_left, within
from algrel.notes import warn
from algrel.probability.tables import Table
from algrel.probability.values import Kind, as_fmpq, as_fraction
from algrel.systems.model import read_amount
from algrel.systems.probabilities import side_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system

_MOST_DIGITS = 100_000
_MOST_SHOWN = 20


@dataclass(frozen=True, repr=False)
class Enclosure:
    """An enclosure is a pair of fractions that are proved to hold a value between them.

    `enclose` returns one. `x in enclosure` asks whether a number lies between the two, and they are
    printed rounded outwards.

    Attributes
    ----------
    lower, upper
        The bounds, which are equal if the value is known exactly.

    Examples
    --------
    >>> import algrel as ar
    >>> e = ar.enclose(ar.examples.bridge(), 0.9)
    >>> e, e.lower, "0.97848" in e
    (reliability = 0.97848, Fraction(12231, 12500), True)
    """

    lower: Fraction
    upper: Fraction
    _quantity: str = "reliability"
    _sense: str = ""

    @property
    def digits(self) -> float:
        """The number of digits that are proved.

        That is the largest d with upper - lower <= lower/10^d.
        It is `math.inf` if the value is exact. It is negative if `upper` is more than twice
        `lower`, and `-math.inf` if only `lower` is 0.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.enclose(ar.series(2), 0.9).digits
        inf
        """
        return digits_of(Bracket(as_fmpq(self.lower), as_fmpq(self.upper)))

    def __contains__(self, value: Real) -> bool:
        return self.lower <= read_amount(value, "the value") <= self.upper

    def __repr__(self) -> str:
        return f"{self._quantity} {in_words(self)}\n{self._sense}".rstrip()


def _ends(enclosure: Enclosure) -> tuple[str, str]:
    """The bounds as decimals, rounded outwards a little beyond where they part."""
    shown = int(min(max(enclosure.digits, 0) + 3, _MOST_SHOWN))
    lower = text.decimal(enclosure.lower, shown, "lower")
    return lower, text.decimal(enclosure.upper, shown, "upper")


def in_words(enclosure: Enclosure) -> str:
    """What follows the name of the quantity."""
    if enclosure.lower == enclosure.upper:
        shown = text.decimal(enclosure.lower)
        return f"= {shown}" + (
            "" if Fraction(shown) == enclosure.lower else " (exact, shown rounded)"
        )
    return "in [{}, {}] ({})".format(*_ends(enclosure), _digits(enclosure))


def _digits(enclosure: Enclosure) -> str:
    return text.plural(int(max(enclosure.digits, 0)), "digit")


def enclose(
    system: CoherentSystem,
    p: Probabilities | None = None,
    level: int | None = None,
    quantity: str = "reliability",
    digits: int = 6,
    seconds: float = 60,
    *,
    demand: Real | None = None,
) -> Enclosure:
    """Prove bounds on the reliability of a system that may be too large to solve.

    The bounds tighten until they have the digits that you ask for. Nothing is sampled, and rounding
    is allowed for.

    Parameters
    ----------
    system
        The system, of either kind.
    p
        The components' probabilities as plain numbers; by default, those that the system carries.
    level
        The level to ask about. It may be left out if the system has only one.
    quantity
        "reliability" or "unreliability". The digits of a reliability near 1 say little, so ask for
        the unreliability then.
    digits
        How many significant digits to prove.
    seconds
        How long to try. If the time runs out, you get what was reached and an `AlgrelWarning`.
    demand
        A physical amount, in place of `level`. Use it for a large flow network with unlike
        capacities, whose levels cannot be known without solving it.

    Returns
    -------
    An `Enclosure`.

    Examples
    --------
    >>> import algrel as ar
    >>> import networkx as nx
    >>> grid = ar.network(nx.grid_2d_graph(16, 16), (0, 0), (15, 15))
    >>> e = ar.enclose(grid, 0.99, quantity="unreliability", digits=4)
    >>> e.digits >= 4, f"{float(e.upper):.3g}"
    (True, '0.000204')
    """
    raw = raw_system(system)
    of = side_of(quantity)
    digits = whole_number(digits, "the number of digits", least=0, most=_MOST_DIGITS)
    seconds = read_seconds(seconds)
    table = raw.table(p)
    if demand is not None and level is not None:
        raise InputError("give a level or a demand, not both")
    with within(seconds):
        amount = None if demand is None else read_amount(demand, "the demand")
        if amount is not None and (trial := raw.model.trial_of_demand(amount)):
            tightening = Tightening(_numbers(table), None, partial(_of, raw, of, trial), digits)
        else:
            level = raw.level(level if demand is None else system.level_for(demand))
            tightening = _tightening(raw, table, level, of, digits)
        found = _enclosure(tightening.run(), quantity, raw.sense_note(p))
        short_of_time = not tightening.exhausted or time_left() < 0
    if not tightening.done:
        cause = "the time ran out" if short_of_time else "more time would not help"
        message = f"the {quantity} is enclosed to {_digits(found)}, not {digits}: {cause}"
        warn(message)
    return found


def read_seconds(seconds: object) -> float:
    found = math.inf if seconds == math.inf else read_amount(seconds, "the number of seconds")
    if found <= 0:
        raise InputError(f"the number of seconds must be above 0, not {text.show(seconds)}")
    return float(found) if found < 10**300 else math.inf


def _numbers(table: Table) -> Table:
    if table.kind not in (Kind.FRACTION, Kind.FMPQ, Kind.FLOAT):
        raise InputError("an enclosure needs plain numbers, not arrays, balls or symbols")
    return table


def _of(system: RawSystem, side: str, make: Callable[[], Trial]) -> Trial:
    """The trial of a side's probability, from that of the system's own ideal."""
    trial = make()

    def complement(masses: Masses, effort: int) -> Bracket:
        return trial(masses, effort).complement()

    return trial if side == system.own_side else complement


def _tightening(
    system: RawSystem, table: Table, level: int, of: str, digits: int, both: bool = False
) -> Tightening:
    def own() -> Trial:
        """With masses of 0 the outcome may be sure, which no run in floats could prove."""
        possible = [[k for k, mass in enumerate(row.masses) if mass] for row in table.rows]
        worst, best = (tuple(states[end] for states in possible) for end in (0, -1))
        reached = system.model.level_of(worst) >= level
        if reached == (system.model.level_of(best) >= level):
            return certain(int(reached))
        return system.model.trial(level)

    trial = partial(_of, system, of, own)
    return Tightening(
        _numbers(table), partial(system.probability, level=level, of=of), trial, digits, both
    )


def enclosures(
    system: RawSystem, table: Table, level: int, digits: int, seconds: float
) -> dict[str, Enclosure]:
    """Both quantities by name, each to so many digits if the time allows. Nothing is warned of."""
    with within(seconds):
        found = _tightening(system, table, level, "paths", digits, both=True).run()
    brackets = {"reliability": found, "unreliability": found.complement()}
    return {quantity: _enclosure(bracket, quantity) for quantity, bracket in brackets.items()}


def _enclosure(bracket: Bracket, quantity: str, sense: str = "") -> Enclosure:
    return Enclosure(as_fraction(bracket.lower), as_fraction(bracket.upper), quantity, sense)
