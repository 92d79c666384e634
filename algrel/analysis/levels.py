"""The reliability and the unreliability of each level, for people to read."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from algrel.diagram.brackets import LONG
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems import planner
from algrel.systems.planner import Answer
from algrel.systems.questions import Chance, Distribution
from algrel.systems.raw import RawSystem
from algrel.systems.routes import Question
from algrel.tuning import Levels

_FEW_LEVELS = 20  # more are taken from the distribution
_SMALLEST_FLOAT = 1e-290  # that has all its digits, whatever it was made from


class Level(NamedTuple):
    level: int
    reliability: Value
    unreliability: Value
    answer: Answer[Any]  # which says by what route


def each_level(system: RawSystem, table: Table, levels: Sequence[int], method: str) -> list[Level]:
    """Floats only say that decimals will do: fractions are used if they are quick, or needed."""
    found: dict[int, Level] = {}
    if table.kind == Kind.FLOAT:
        for batch in _batches(levels, method):
            if method == "auto" and not _is_quick(system, table, batch):
                for x in _solved(system, table, batch, method):
                    if min(x.reliability, x.unreliability) >= _SMALLEST_FLOAT:
                        found[x.level] = x
        table = table_of(table.rows, Kind.FRACTION)
    for batch in _batches([level for level in levels if level not in found], method):
        found |= {x.level: x for x in _solved(system, table, batch, method)}
    return [found[level] for level in levels]


def _batches(levels: Sequence[int], method: str) -> list[Sequence[int]]:
    at_once = len(levels) > _FEW_LEVELS and method == "auto"
    return [levels] if at_once else [[level] for level in levels]


def _is_quick(system: RawSystem, table: Table, levels: Sequence[int]) -> bool:
    question: Question[Any] = (
        Distribution(table, system.levels) if len(levels) > 1 else Chance(table, levels[0], True)
    )
    cheapest = planner.ranked(system.routes(question), question)[0]
    return planner.cost_of(cheapest) <= Levels.QUICK


def _solved(system: RawSystem, table: Table, levels: Sequence[int], method: str) -> list[Level]:
    if len(levels) > 1:
        return _from_the_distribution(system, table, levels)
    (level,) = levels
    good = system.answer(Chance(table, level, not system.failure), method)
    bad = system.probability(table, level, "cuts") if table.kind == Kind.FLOAT else 1 - good.value
    return [Level(level, good.value, bad, good)]


def _from_the_distribution(system: RawSystem, table: Table, levels: Sequence[int]) -> list[Level]:
    found = system.answer(Distribution(table, system.levels))
    if table.kind == Kind.FLOAT:
        masses = [*map(LONG, found.value)]
        below = [*map(float, accumulate(masses))]
        above = [*map(float, accumulate(masses[:0:-1]))][::-1]
    else:
        below = list(accumulate(found.value))
        above = [1 - x for x in below]
    good, bad = (below, above) if system.failure else (above, below)
    return [Level(j, good[j - 1], bad[j - 1], found) for j in levels]
