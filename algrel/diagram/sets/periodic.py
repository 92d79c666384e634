"""Ideals of all the members of a family at once, as nodes of a diagram with cycles.

A member is read as a word: the states of its components, with a *turn* before each period that says
whether the period runs once more or the tail begins. A node is a set of such words, from some
position on. It has a child for each letter, and no position is skipped. Node 0 is the empty set,
and node 1 holds the empty word, after the last position.

Equal sets are one node. Operations walk the nodes of their operands together, which must end since
there are finitely many, and then merge what they made with what was there. Each treats the two
letters of a turn alike, so it is right for every member.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from algrel.diagram.machines.loop import Loop
from algrel.diagram.merge import distinct
from algrel.limits import check, progress

K = TypeVar("K", bound=Hashable)

TURN = 0  # a position, whose letters are to end and to go on. The others read a component.
_END = 1
_ADVICE = "It may never repeat. One member, F[n], has its own `resolution` and `betti_numbers`."
_STEPS_PER_NODE = 25  # of the budget, for a node that an operation meets


class PeriodicSets:
    def __init__(self) -> None:
        self.position: list[int] = [_END, _END]
        self.children: list[tuple[int, ...]] = [(), ()]
        self._known: dict[str, dict[Any, int]] = {}
        self._inclusions: dict[tuple[int, int], bool] = {}
        self._steps = 0

    def child(self, node: int, letter: int) -> int:
        return self.children[node][letter] if node else 0

    def of_loop(self, loop: Loop, dual: bool) -> int:
        """The loop's ideal, or its dual. A key is a layer's position with a state or ~verdict."""
        layers = dict(enumerate([*loop.head, *loop.period, *loop.tail], _END + 1))
        period = _END + 1 + len(loop.head)
        tail = period + len(loop.period)

        def key(position: int, state: int) -> tuple[int, int] | int:
            return int((state == ~1) != dual) if position == _END else (position, state)

        def after(position: int) -> int:
            if position + 1 in (period, tail):
                return TURN
            return position + 1 if position + 1 in layers else _END

        def expand(own: tuple[int, int]) -> tuple[int, list[tuple[int, int] | int]]:
            position, state = own
            if position == TURN:
                return TURN, [(tail, state), (period, state)]
            moves = layers[position].children
            states = moves[:, state].tolist() if state >= 0 else [state] * len(moves)
            return position, [key(after(position), x) for x in states[:: -1 if dual else 1]]

        return self._solved("loop", [(after(_END), 0)], expand)[0]

    # Operations, each on many operands at once

    def meets(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        def key(a: int, b: int) -> tuple[int, int] | int:
            return (min(a, b), max(a, b)) if a and b and a != b else min(a, b)

        def expand(pair: tuple[int, int]) -> tuple[int, list[tuple[int, int] | int]]:
            return self.position[pair[0]], [*map(key, *(self.children[x] for x in pair))]

        return self._solved("meet", [key(a, b) for a, b in pairs], expand)

    def new_generators(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        """For ideals (a, b), the ideal of the minimal generators of a that are not in b."""
        sets = self._solved("minimal", [self._outside(a, [b]) for a, b in pairs], self._minimal)
        return self._solved("ideal", [self._either([x]) for x in sets], self._multiples)

    def _outside(self, ideal: int, others: Iterable[int]) -> tuple[int, frozenset[int]] | int:
        largest = self._largest(others)
        if not ideal or any(self._is_within(ideal, x) for x in largest):
            return 0
        return 1 if ideal == 1 else (ideal, largest)

    def _minimal(self, key: tuple[int, frozenset[int]]) -> tuple[int, list[Any]]:
        """A generator with the power k is not in the ideal that is left at the power k - 1."""
        ideal, others = key
        position, own = self.position[ideal], self.children[ideal]
        found = []
        for k, child in enumerate(own):
            lower = [own[k - 1]] if k and position != TURN else []
            found.append(self._outside(child, [*lower, *(self.children[x][k] for x in others)]))
        return position, found

    def _either(self, sets: Iterable[int]) -> frozenset[int] | int:
        members = frozenset(sets) - {0}
        return max(members, default=0) if members <= {1} else members

    def _multiples(self, sets: frozenset[int]) -> tuple[int, list[Any]]:
        position = self.position[min(sets)]
        found, reached = [], set[int]()
        for children in zip(*(self.children[x] for x in sets)):
            reached = {*children} if position == TURN else {*reached, *children}
            found.append(self._either(reached))
        return position, found

    def _largest(self, ideals: Iterable[int]) -> frozenset[int]:
        given = set(ideals) - {0}
        return frozenset(a for a in given if not any(self._is_within(a, b) for b in given - {a}))

    def _is_within(self, a: int, b: int) -> bool:
        """It is, unless some word leads to a pair whose second set alone is empty."""
        known = self._inclusions
        if (a, b) not in known:
            seen, waiting = {(a, b)}, [(a, b)]
            while waiting:
                x, y = pair = waiting.pop()
                if not x or x == y or known.get(pair):
                    continue
                if not y or pair in known:
                    known[a, b] = known[pair] = False
                    break
                fresh = set(zip(self.children[x], self.children[y])) - seen
                seen |= fresh
                waiting += fresh
            else:
                known.update(dict.fromkeys(seen, True))
            self._spend(len(seen))
        return known[a, b]

    # From keys to nodes

    def _solved(
        self,
        operation: str,
        roots: Sequence[K | int],
        expand: Callable[[K], tuple[int, Sequence[K | int]]],
    ) -> list[int]:
        """A key stands for a set that is wanted, and an int for a node. `expand` takes one step."""
        known, first = self._known.setdefault(operation, {}), len(self.children)
        keys: list[K] = []

        def number(key: K | int) -> int:
            if isinstance(key, int):
                return key
            if key not in known:
                known[key] = first + len(keys)
                keys.append(key)
            return known[key]

        drafts = [*map(number, roots)]
        positions, children = [], []
        for key in keys:
            position, below = expand(key)
            positions.append(position)
            children.append(tuple(map(number, below)))
            self._spend(_STEPS_PER_NODE)
        final = self._merged(positions, children) if keys else range(first)
        known.update(zip(keys, final[first:]))
        return [final[x] for x in drafts]

    def _spend(self, steps: int) -> None:
        self._steps += steps
        check("steps", self._steps, "steps to find where the splitting repeats", _ADVICE)
        progress("splitting every member", len(self.children))

    def _merged(self, positions: list[int], children: list[tuple[int, ...]]) -> list[int]:
        """The node of each old node and each draft. Ever longer words tell them apart."""
        first, rows = len(self.children), [*self.children, *children]
        width = max(map(len, rows))
        table = np.array([row + (0,) * (width - len(row)) for row in rows], np.int64).T
        is_alive = _leading_to(np.arange(len(rows)).clip(0, first) % first > 0, table)
        classes, count = np.where(is_alive, np.array([*self.position, *positions]) + 1, 0), 0
        while True:
            chosen, classes = distinct(np.vstack([classes, classes.take(table)]))
            self._spend(len(rows) // 8)
            if len(chosen) == count:
                break
            count = len(chosen)
        nodes = dict(zip(classes[:first].tolist(), range(first)))
        fresh = {c: i for i, c in enumerate(classes.tolist()) if c not in nodes}
        nodes |= {c: first + i for i, c in enumerate(fresh)}
        final = [nodes[c] for c in classes.tolist()]
        self.position += [positions[i - first] for i in fresh.values()]
        self.children += [tuple(final[x] for x in rows[i]) for i in fresh.values()]
        return final


def _leading_to(marked: Any, table: Any) -> Any:
    while (more := marked | marked.take(table).any(axis=0)).sum() > marked.sum():
        marked = more
    return marked
