"""The splitting resolutions of all the members of a family, as one finite graph.

Let H_k be what is left of an ideal when its first variable x is at k. Let J_k be the ideal of the
generators of H_k that are not in H_(k-1), and K_k its intersection with H_(k-1). Then, as in
`splitting.py`,

    P(I) = P(H_0) + the sum over k > 0 of x^k (P(J_k) + t P(K_k)).

So a summand is a walk that takes H_0, J_k or K_k at each variable, and its homological degree is
the number of times that it took a K. If only finitely many ideals of `PeriodicSets` occur, these
walks are those of a finite graph, and their counts have a rational generating function.
"""

from functools import cached_property
from itertools import pairwise, product
from typing import Any, NamedTuple

from algrel.diagram.machines.loop import ADVICE, Loop, Spread
from algrel.diagram.sets.periodic import TURN, PeriodicSets
from algrel.limits import check


class Move(NamedTuple):
    letter: int
    degree: int  # what it adds to the homological degree
    target: int


class RepeatingSplitting:
    """Of the ideal of a loop, or of its dual."""

    def __init__(self, loop: Loop, dual: bool) -> None:
        self._sets = sets = PeriodicSets()
        self._root = sets.of_loop(loop, dual)
        self._moves: dict[int, list[Move]] = {0: [], 1: []}
        waiting = [self._root]
        while fresh := self._along_the_children(waiting):
            splits = [
                (node, k, high, low)
                for node in fresh
                for k, (low, high) in enumerate(pairwise(sets.children[node]), 1)
            ]
            cofactors = sets.new_generators((high, low) for _, _, high, low in splits)
            meets = sets.meets((j, split[3]) for j, split in zip(cofactors, splits))
            for (node, k, _, _), *targets in zip(splits, cofactors, meets):
                self._moves[node] += [Move(k, i, x) for i, x in enumerate(targets) if x]
            waiting = [*cofactors, *meets]

    def _along_the_children(self, waiting: list[int]) -> list[int]:
        """Add the moves that need no operation. Returns the new nodes that read a component."""
        fresh = []
        for node in waiting:
            if node not in self._moves:
                is_turn, children = self._sets.position[node] == TURN, self._sets.children[node]
                own = children if is_turn else children[:1]
                self._moves[node] = [Move(k, 0, child) for k, child in enumerate(own) if child]
                waiting += own
                fresh += [] if is_turn else [node]
        return fresh

    @cached_property
    def is_minimal(self) -> bool:
        """Whether it is proved so for every member, over every field.

        Summands can cancel only if they have one multidegree and neighbouring homological degrees.
        So two walks that read the same letters must never end with an odd difference of degrees.
        """
        start = (self._root, self._root, 0)
        seen, waiting = {start}, [start]
        while waiting:
            f, g, parity = waiting.pop()
            for a, b in product(self._moves[f], self._moves[g]):
                low, high = sorted((a.target, b.target))
                pair = low, high, parity ^ a.degree ^ b.degree
                if a.letter == b.letter and pair not in seen:
                    if pair == (1, 1, 1):
                        return False
                    seen.add(pair)
                    waiting.append(pair)
            check("steps", 5 * len(seen), "steps to compare the summands", ADVICE)
        return True

    def transfer(self, t: Any) -> tuple[Spread, list[Spread], list[Any]]:
        """(u, T, v) such that u T^k v counts the summands after k periods, by powers of `t`."""
        one = t**0
        start = self._to_a_turn(self._root, t)
        turns, rows, ends = list(start), {}, {}
        for turn in turns:
            ending, going_on = self._sets.children[turn]
            rows[turn], ends[turn] = self._to_a_turn(going_on, t), self._to_a_turn(ending, t)
            turns += [x for x in rows[turn] if x not in turns]
        classes = _lumped(rows, {turn: str(ends[turn].get(1)) for turn in turns})
        members = {c: turn for turn, c in classes.items()}
        return (
            _by_class(start, classes),
            [_by_class(rows[members[c]], classes) for c in range(len(members))] or [{}],
            [ends[members[c]].get(1, one * 0) for c in range(len(members))] or [one * 0],
        )

    def _to_a_turn(self, node: int, t: Any) -> Spread:
        """The weight of the walks from a node to each next turn, or to the end."""
        at = {node: t**0} if node else {}
        while at and (first := next(iter(at))) != 1 and self._sets.position[first] != TURN:
            after: Spread = {}
            for source, weight in at.items():
                for _, degree, target in self._moves[source]:
                    after[target] = after.get(target, 0) + weight * t**degree
            at = after
        return at


def _by_class(spread: Spread, classes: dict[int, int]) -> Spread:
    found: Spread = {}
    for node, weight in spread.items():
        found[classes[node]] = found.get(classes[node], 0) + weight
    return found


def _lumped(rows: dict[int, Spread], ends: dict[int, str]) -> dict[int, int]:
    """Classes of turns that end alike and have equal weights into each class."""
    classes = _numbered(ends)
    while True:
        outlooks = {x: (classes[x], str(sorted(_by_class(rows[x], classes).items()))) for x in rows}
        finer = _numbered(outlooks)
        if len(set(finer.values())) == len(set(classes.values())):
            return finer
        classes = finer


def _numbered(keys: dict[int, Any]) -> dict[int, int]:
    numbers: dict[Any, int] = {}
    return {node: numbers.setdefault(key, len(numbers)) for node, key in keys.items()}
