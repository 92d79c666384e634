"""The best of an ideal's minimal generators, and sums over all of them, with no list of the rest.

In the zero-suppressed diagram of `minimal.py`, a generator is a path from the root to node 1. Its
probability is a product along that path, and its place among generators of equal probability is a
sum along it. So each node knows its best path, and the next best ones are the detours from those
already taken.
"""

import heapq
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq, fmpz_poly

from algrel.diagram.sets.bounded_sets import Members
from algrel.diagram.sets.minimal import MinimalVectors, MonomialSets
from algrel.limits import check, progress

Chance: TypeAlias = Callable[[int, int], Any]  # that a variable is at an exponent or above

_BITS_PER_TERM = 512  # the room that the budget allows one term
_ADVICE = "Ask for a small `max_size`."


class Sets(NamedTuple):
    """Some generators, as nodes of a zero-suppressed diagram."""

    powers: list[tuple[int, int]]
    depth: list[int]
    low: list[int]
    high: list[int]
    nodes: list[int]  # those below the root, children first
    root: int


def generators(minimal: MinimalVectors, max_size: int | None = None) -> Sets:
    whole = Sets(
        minimal.powers, minimal.depth, minimal.low, minimal.high, minimal.nodes, minimal.root
    )
    if max_size is None:
        return whole
    store, largest = MonomialSets(minimal.asked), {0: 0, 1: 0}
    for f in whole.nodes:
        largest[f] = max(largest[whole.low[f]], largest[whole.high[f]] + 1)
    known: dict[tuple[int, int], int] = {}

    def within(f: int, size: int) -> int:
        if f < 2 or size < 0:
            return f if size >= 0 else 0
        key = f, min(size, largest[f])
        if key not in known:
            low, high = within(whole.low[f], size), within(whole.high[f], size - 1)
            known[key] = store.stored(whole.depth[f], low, high) if high else low
            check("steps", len(known), "steps to find the small sets", "Ask for a smaller size.")
        return known[key]

    with store.room():
        root = within(whole.root, max_size)
    return Sets(whole.powers, store.depth, store.low, store.high, [*range(2, root + 1)], root)


def total(sets: Sets, chance: Chance, one: Any) -> Any:
    """The sum, over the generators, of the product of the chances of their powers."""
    factors = [chance(*power) for power in sets.powers]
    sums = {0: one * 0, 1: one}
    for f in sets.nodes:
        sums[f] = sums[sets.low[f]] + factors[sets.depth[f]] * sums[sets.high[f]]
    return sums[sets.root]


def sizes(sets: Sets) -> dict[int, int]:
    """How many generators have each number of variables."""
    # For each node: its least size, and the counts from there up as a polynomial.
    found, held = {1: (0, fmpz_poly(1))}, 0
    for f in sets.nodes:
        least, counts = found[sets.high[f]]
        least += 1
        if sets.low[f]:
            other, more = found[sets.low[f]]
            start = min(least, other)
            counts = counts.left_shift(least - start) + more.left_shift(other - start)
            least, held = start, held + len(counts) * (64 + counts.height_bits())
            check("terms", held // _BITS_PER_TERM, "room for the counts by size", "")
        found[f] = least, counts
    least, counts = found.get(sets.root, (0, fmpz_poly(0)))
    return {size: int(n) for size, n in enumerate(counts.coeffs(), least) if n}


def listed(sets: Sets) -> list[Members]:
    """All of them, in no order."""
    found, waiting = [], [(sets.root, Members())]
    while waiting:
        f, members = waiting.pop()
        while f > 1:
            if sets.low[f]:
                waiting.append((sets.low[f], members.copy()))
            variable, exponent = sets.powers[sets.depth[f]]
            members[variable], f = exponent, sets.high[f]
        if f:
            found.append(members)
    return found


def best_first(sets: Sets, chance: Chance) -> Iterator[tuple[fmpq, Members]]:
    """Each generator with its probability: the likeliest first, then in the order of `place`."""
    powers, depth, low, high = sets[:4]
    chances = [chance(*power) for power in powers]
    cost = _costs(powers)
    length = max(len(powers), 1) * 2 + sum(x.height_bits() for x in chances) // 8
    check("terms", len(sets.nodes) * length // _BITS_PER_TERM, "room to rank the sets", _ADVICE)

    def taking(f: int) -> tuple[fmpq, int]:
        minus, rest = best[high[f]]
        return minus * chances[depth[f]], rest + cost(depth[f])

    # The lesser key is the better: minus the probability, and then the cost.
    best, takes = {1: (fmpq(-1), 0)}, set()
    for f in sets.nodes:
        best[f] = taking(f)
        if low[f] and best[low[f]] < best[f]:
            best[f] = best[low[f]]
        else:
            takes.add(f)

    # An entry is a key, the node where a detour begins, and the path to it: its probability, its
    # cost, and its powers as a linked list.
    waiting: list[Any] = [(*best[sets.root], sets.root, fmpq(1), 0, None)] if sets.root else []
    steps = 0
    while waiting:
        _, _, f, product, spent, path = heapq.heappop(waiting)
        while f > 1:
            without = low[f], product, spent, path
            having = high[f], product * chances[depth[f]], spent + cost(depth[f]), (depth[f], path)
            (f, product, spent, path), detour = (
                (having, without) if f in takes else (without, having)
            )
            if detour[0]:
                minus, rest = best[detour[0]]
                heapq.heappush(waiting, (minus * detour[1], rest + detour[2], *detour))
            steps += 1
        check("steps", steps * (2 + length // 2000), "steps to rank the sets", "Ask for fewer.")
        progress("ranking sets", steps)
        members = {}
        while path:
            (variable, exponent), path = powers[path[0]], path[1]
            members[variable] = exponent
        yield product, members


def place(members: Members) -> tuple[int, list[int], list[tuple[int, int]]]:
    """The smallest first, then in the order of the variables, then by their exponents."""
    return len(members), sorted(members), sorted(members.items())


def _costs(powers: list[tuple[int, int]]) -> Callable[[int], int]:
    """A number for each power, whose sums order generators as `place` does.

    From its highest bits down, a sum holds the size, a bit for each variable that is absent, and a
    field for each exponent.
    """
    variables = sorted({variable for variable, _ in powers}, reverse=True)
    position = {variable: i for i, variable in enumerate(variables)}
    width = max((exponent - 1 for _, exponent in powers), default=0).bit_length()
    fields = width * len(variables)

    @cache
    def cost(depth: int) -> int:
        variable, exponent = powers[depth]
        i = position[variable]
        return ((2 << len(variables)) - (1 << i) << fields) + (exponent - 1 << width * i)

    return cost
