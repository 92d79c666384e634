"""What a reader of the report looks at after the value: cuts, components, and useful bounds."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

from algrel import text
from algrel.analysis.importance import importance
from algrel.display.findings import Findings, numbers_of, quickly
from algrel.display.members import members_of
from algrel.errors import InputError
from algrel.probability.values import Kind, as_fraction
from algrel.systems.bounds import Bound
from algrel.systems.named_sets import MinimalSets, chance_of
from algrel.systems.raw import RawSystem
from algrel.systems.system import system_of

_MOST = 3  # cuts, and components
_SMALL = 2  # the size up to which cuts are sought, if they cannot all be counted
_CANDIDATES = 200  # small cuts, of which the likelier are shown


class Cut(NamedTuple):
    members: list[str]
    probability: Fraction | None


class Ranking(NamedTuple):
    measure: str
    first: list[tuple[str, float]]
    ties: int  # further entries that are as important as the last of those


def smallest_cuts(system: RawSystem, found: Findings) -> list[Cut]:
    def listed() -> list[Cut]:
        size = None if "cuts" in found.counts else _SMALL
        sets = MinimalSets(system, "cuts", found.level, size)
        table = numbers_of(system, Kind.FRACTION)
        tails = sets.tails(table) if table else None
        chances = [
            (members, as_fraction(chance_of(members, tails)) if tails else None)
            for members in sets.first(limit=_CANDIDATES if tails else _MOST)
        ]
        chances.sort(key=lambda pair: (len(pair[0]), -(pair[1] or 0)))
        return [
            Cut(members_of(system, sets.states(members), at_least=system.failure), chance)
            for members, chance in chances[:_MOST]
        ]

    with quickly():
        return found.attempt("the smallest cuts", listed) or []


def most_important(system: RawSystem, found: Findings) -> Ranking | None:
    """By criticality; or by structure alone, if there are no numbers or the system never fails."""
    if not found.solved or len(system.names) < 2:
        return None
    table = numbers_of(system, Kind.FLOAT)
    with quickly():
        if table:
            with suppress(InputError):
                return found.attempt("the importance", _ranking, system, found, "criticality")
        return found.attempt("the importance", _ranking, system, found, "structural")


def _ranking(system: RawSystem, found: Findings, measure: str) -> Ranking | None:
    table = numbers_of(system, Kind.FLOAT)
    entries = []
    for name, row in importance(system_of(system), table, measure, found.level).items():
        if isinstance(row, tuple):
            steps = enumerate(row, 1)
            entries += [(f"{text.readable(name)}, from state {k - 1} to {k}", x) for k, x in steps]
        else:
            entries.append((text.readable(name), row))
    # Rounded, so that equal values keep the components' order whatever floats did to them.
    rounded = [(name, float(f"{float(value):.9g}")) for name, value in entries if value]
    ranked = sorted(rounded, key=lambda entry: -entry[1])
    ties = sum(value == ranked[_MOST - 1][1] for _, value in ranked[_MOST:])
    return Ranking(measure, ranked[:_MOST], ties) if ranked else None


def telling_bounds(found: Findings) -> tuple[str, list[Bound]]:
    """The side whose first truncations come closest, and those of its bounds on R that tell.

    A bound tells if it improves on the earlier ones, and is nearer to R than R is to 0 and to 1.
    So it lies strictly between them. A truncation that is exact is no news, and is left out.
    """
    value = found.reliability if found.exact is None else found.exact
    if not found.bounds or value is None:
        return "", []
    reliability = Fraction(value)
    if found.exact is None and reliability > Fraction(1, 2):
        reliability = 1 - Fraction(found.unreliability)  # that float has more of the digits

    def error(bound: Bound) -> Fraction:
        return abs(cast(Fraction, bound.value) - reliability)

    sides: dict[str, list[Bound]] = {}
    for side, bounds in found.bounds.items():
        room = dict.fromkeys(("lower", "upper"), min(reliability, 1 - reliability))
        for bound in bounds:
            if 0 < error(bound) < room[bound.kind]:
                room[bound.kind] = error(bound)
                sides.setdefault(side, []).append(bound)
    return min(sides.items(), key=lambda item: min(map(error, item[1])), default=("", []))
