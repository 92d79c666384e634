"""Finding independent modules in a diagram, however its system was stated.

A module is a set of components that matters only through one yes-or-no outcome of its own: parts in
series or in parallel, or a whole bridge. If R = a + b M, with M the module's reliability and a, b
free of its components, then changing any other component scales all its Birnbaum importances by one
factor; and conversely. So candidates are split by that factor until none splits any further.

The importances are taken at a fixed pseudo-random point modulo a prime of 127 bits. Two different
factors agree there with a chance of at most (twice the number of components) / 2^127.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeAlias

from algrel.formulas.cases import Cases, Pivot
from algrel.tuning import Formulas

Group: TypeAlias = list[Pivot]
ByBranch: TypeAlias = Mapping[Pivot, Sequence[int]]  # a number for each branch but the first

_PRIME = 2**127 - 1


class Modules:
    """`effort` is the number of visits to cases after which no more modules are looked for."""

    def __init__(self, cases: Cases, effort: int) -> None:
        self._cases, self.effort = cases, effort
        self._random = random.Random(0)

    def contracted(self, root: int) -> int:
        """The same case, with each module as one pivot."""
        while modules := self._found(root):
            root = self._contract(root, modules)
        return root

    def _found(self, root: int) -> list[Group]:
        below = self._cases.below(root)
        pivots = self._cases.pivots(below)
        if len(pivots) < 3 or self.effort < Formulas.LEAST_PASSES * len(below):
            return []
        point, other = self._point(pivots), self._point(pivots)
        inverses = {
            pivot: [x and pow(x, -1, _PRIME) for x in row]
            for pivot, row in self._importances(below, point).items()
        }

        def scalings(kept: Group) -> dict[Pivot, object]:
            """The factor on the importances of each kept pivot when all the others change."""
            changed = self._importances(below, other | {pivot: point[pivot] for pivot in kept})
            found: dict[Pivot, object] = {}
            for pivot in kept:
                factors = {x * y % _PRIME for x, y in zip(changed[pivot], inverses[pivot]) if y}
                found[pivot] = factors.pop() if len(factors) == 1 else pivot
            return found

        for groups in _first_guesses(pivots):
            while groups and self.effort > 0:
                split = _split(groups, [scalings(kept) for kept in _separating(groups)])
                if split == groups:
                    return groups
                groups = split
        return []

    def _point(self, pivots: Group) -> dict[Pivot, list[int]]:
        return {x: [self._random.randrange(_PRIME) for _ in x.thresholds[1:]] for x in pivots}

    def _importances(self, below: list[int], tails: ByBranch) -> ByBranch:
        """The derivatives of the last case's probability in each tail."""
        self.effort -= len(below)
        pivot, children = self._cases.pivot, self._cases.children
        masses = {x: [a - b for a, b in pairwise([1, *row, 0])] for x, row in tails.items()}
        value = {0: 0, 1: 1}
        for case in below:
            branches = zip(masses[pivot[case]], children[case])
            value[case] = sum([mass * value[child] for mass, child in branches]) % _PRIME
        reach = dict.fromkeys(value, 0) | {below[-1]: 1}
        found = {x: [0] * len(row) for x, row in tails.items()}
        for case in reversed(below):
            chance, row = reach[case] % _PRIME, found[pivot[case]]
            for mass, child in zip(masses[pivot[case]], children[case]):
                reach[child] += chance * mass
            for branch, (low, high) in enumerate(pairwise(children[case])):
                row[branch] = (row[branch] + chance * (value[high] - value[low])) % _PRIME
        return found

    def _contract(self, root: int, modules: list[Group]) -> int:
        """Each module's first member speaks for it, with the rest in states that let it decide."""
        cases = self._cases
        below = cases.below(root)
        asking = {cases.pivot[case]: case for case in below}
        known: dict[Pivot, int] = {}
        speakers: dict[Pivot, tuple[Pivot, int]] = {}
        for first, *rest in modules:
            children = cases.children[asking[first]]
            branch = next(b for b, child in enumerate(children) if child != children[0])
            path, ends = self._critical(children[0], children[branch], rest[-1].depth)
            module = self._extracted(asking[first], {first, *rest}, path, ends)
            speakers[first] = (Pivot(first.depth, module=module), branch)
            known |= {pivot: path.get(pivot, 0) for pivot in rest}
        becomes = {0: 0, 1: 1}
        for case in below:
            pivot, after = cases.pivot[case], [becomes[c] for c in cases.children[case]]
            if pivot in speakers:
                pivot, branch = speakers[pivot]
                after = [after[0], after[branch]]
            becomes[case] = after[known[pivot]] if pivot in known else cases.case(pivot, after)
        return becomes[root]

    def _critical(
        self, low: int, high: int, deepest: int
    ) -> tuple[dict[Pivot, int], tuple[int, int]]:
        """Branches that keep two cases apart until past a depth, and the two that they end at."""
        cases, path = self._cases, {}
        while (pivot := min(cases.pivot[low], cases.pivot[high])).depth <= deepest:
            for branch in range(len(pivot.thresholds)):
                pair = cases.child(low, pivot, branch), cases.child(high, pivot, branch)
                if pair[0] != pair[1]:
                    path[pivot], (low, high) = branch, pair
                    break
        return path, (low, high)

    def _extracted(
        self, top: int, members: set[Pivot], path: Mapping[Pivot, int], ends: tuple[int, int]
    ) -> int:
        """The module on its own. With outsiders on the path, only the two ends can be reached."""
        cases = self._cases
        becomes = {ends[0]: 0, ends[1]: 1}
        waiting = [top]
        while waiting:
            case = waiting[-1]
            pivot, children = cases.pivot[case], cases.children[case]
            taken = children if pivot in members else [children[path.get(pivot, 0)]]
            if missing := [child for child in taken if child not in becomes]:
                waiting += missing
            else:
                becomes[waiting.pop()] = cases.case(pivot, [becomes[child] for child in taken])
        return becomes[top]


def _first_guesses(pivots: Group) -> Iterator[list[Group]]:
    """A module is found only inside a group. Halves come first, to keep the nesting shallow."""
    middle = len(pivots) // 2
    yield [half for half in (pivots[:middle], pivots[middle:]) if len(half) > 1]
    for left_out in pivots if len(pivots) <= Formulas.FEW_PIVOTS else (pivots[0], pivots[-1]):
        yield [[pivot for pivot in pivots if pivot != left_out]]


def _separating(groups: list[Group]) -> Iterator[Group]:
    """A few unions of groups, such that for any two groups one has the first and not the second."""
    for bit in range(max((len(groups) - 1).bit_length(), 1)):
        for side in (0, 1):
            if kept := [x for i, group in enumerate(groups) if i >> bit & 1 == side for x in group]:
                yield kept


def _split(groups: list[Group], scalings: list[dict[Pivot, object]]) -> list[Group]:
    parts: dict[object, Group] = {}
    for number, group in enumerate(groups):
        for pivot in group:
            parts.setdefault((number, *(found.get(pivot) for found in scalings)), []).append(pivot)
    return [part for part in parts.values() if len(part) > 1]
