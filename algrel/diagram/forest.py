"""Unions and intersections of ideals, node by node."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count, groupby

import numpy as np

from algrel.diagram.core import Diagram, Layer, trimmed
from algrel.diagram.store import NodeStore, questions_of
from algrel.limits import check, current, progress


class Forest(NodeStore):
    """Ideals over one variable order. Equal ideals are the same node; 0 and 1 are constants."""

    def __init__(self, asked: Mapping[int, Iterable[int]], what: str = "the diagram") -> None:
        super().__init__(asked)
        self.depth_of = {question: depth for depth, question in enumerate(self.questions)}
        self._memos: tuple[dict[int, int], dict[int, int]] = ({}, {})
        self._powers: dict[tuple[int, int], int] = {}
        self._chained = 0  # nodes made for the higher thresholds of those powers
        self._what = what
        self._next_check = 0

    @property
    def steps(self) -> int:
        return len(self._memos[0]) + len(self._memos[1]) + self._chained

    def charge(self, steps: int) -> None:
        """Count work that the memos do not show."""
        self._chained += steps
        self._allowance()

    def node(self, depth: int, low: int, high: int) -> int:
        return low if low == high else self.stored(depth, low, high)

    def at_least(self, variable: int, threshold: int) -> int:
        """The ideal of one power of a variable."""
        if (variable, threshold) in self._powers:
            return self._powers[variable, threshold]
        node = self.chained(self.depth_of[variable, threshold], 0, 1)
        self._allowance()
        self._powers[variable, threshold] = node
        return node

    def chained(self, depth: int, low: int, high: int) -> int:
        """The ideal that is `high` from a question's threshold up, and `low` below it.

        Neither asks about an earlier variable, and `high` not about this one.
        """
        variable = self.questions[depth][0]
        while low > 1 and self.depth[low] <= depth:
            low = self.low[low]
        node = self.node(depth, low, high)
        while depth and self.questions[depth - 1][0] == variable:
            depth -= 1
            node = self.node(depth, node, high)
            self._chained += 1
        return node

    def union(self, f: int, g: int) -> int:
        return self._combine(f, g, 1)

    def intersection(self, f: int, g: int) -> int:
        return self._combine(f, g, 0)

    def complement(self, f: int) -> int:
        """It is no ideal, but the store holds any function, and `diagram` can write it out."""
        found = {0: 1, 1: 0}
        for g in range(2, f + 1):
            found[g] = self.stored(self.depth[g], found[self.low[g]], found[self.high[g]])
        return found[f]

    def _combine(self, f: int, g: int, absorbing: int) -> int:
        if f > g:
            f, g = g, f
        if f < 2 or f == g:
            return f if f == absorbing else g
        memo, depth, low, high = self._memos[absorbing], self.depth, self.low, self.high
        unique, recall = self.unique, memo.get
        alarm = len(memo) + self._allowance()

        # The hot loop of every fault tree, hence `stored` written out.
        def combine(f: int, g: int) -> int:
            nonlocal alarm
            if f > g:
                f, g = g, f
            if f < 2 or f == g:
                return f if f == absorbing else g
            key = f << 32 | g
            found = recall(key)
            if found is not None:
                return found
            top, other = depth[f], depth[g]
            if top == other:
                a, b = combine(low[f], low[g]), combine(high[f], high[g])
            elif top < other:
                a, b = combine(low[f], g), combine(high[f], g)
            else:
                top, a, b = other, combine(f, low[g]), combine(f, high[g])
            if a != b:
                fresh = len(low)
                found = unique[top].setdefault(a << 32 | b, fresh)
                if found == fresh:
                    depth.append(top)
                    low.append(a)
                    high.append(b)
                a = found
            memo[key] = a
            if len(memo) > alarm:
                alarm += self._allowance()
            return a

        try:
            return combine(f, g)
        finally:
            combine = None  # type: ignore[assignment]  # its cycle would keep the tables alive

    def _allowance(self) -> int:
        """Check the budget, and say how many steps may pass before the next check."""
        steps = self.steps
        if steps >= self._next_check:
            advice = "Split the system into independent parts, or share fewer components."
            check("steps", steps, f"steps to build {self._what}", advice)
            progress("combining gates", steps)
            self._next_check = min(steps + 100_000, current().steps + 1)
        return self._next_check - steps

    def pivot(self, variable: int, thresholds: Sequence[int], children: Sequence[int]) -> int:
        """The sum over the branches of x^threshold times the child, wherever x is in the order."""
        node = children[0]
        for threshold, before, child in zip(thresholds[1:], children, children[1:]):
            if child and child != before:
                power = self.at_least(variable, threshold)
                node = self.union(node, self.intersection(power, child))
        return node

    def add(self, diagram: Diagram) -> int:
        """The node of a diagram, which may have another order."""
        nodes = [0, 1]
        for variable, thresholds, children in diagram.layers:
            for below in children.T.tolist():
                nodes.append(self.pivot(variable, thresholds, [nodes[c] for c in below]))
        return nodes[diagram.root]

    def diagram(self, root: int) -> Diagram:
        layers, (number,) = self.layers([root])
        return Diagram(layers, number)

    def layers(self, roots: Sequence[int]) -> tuple[tuple[Layer, ...], list[int]]:
        """What hangs from the roots, each chain of questions as one pivot; and their numbers."""
        entered: list[set[int]] = [set() for _ in self.questions]  # the nodes at each depth
        depth, pivots = self.depth, []
        below = {*roots}
        for variable, group in groupby(enumerate(self.questions), lambda item: item[1][0]):
            for node in below:
                if node > 1:
                    entered[depth[node]].add(node)
            chain = {d: threshold for d, (_, threshold) in group}
            nodes = [node for d in chain for node in entered[d]]
            branches = self._branches(nodes, list(chain))
            below = set().union(*branches)
            if nodes:
                pivots.append((variable, (0, *reversed(chain.values())), nodes, branches))
        numbers, layers = {0: 0, 1: 1}, []
        for variable, thresholds, nodes, branches in reversed(pivots):
            children = np.array([[numbers[child] for child in row] for row in branches], np.int32)
            layers.append(trimmed(variable, thresholds, children))
            numbers.update(zip(nodes, count(len(numbers))))
        return tuple(layers), [numbers[root] for root in roots]

    def _branches(self, nodes: list[int], chain: list[int]) -> list[list[int]]:
        """Where the nodes lead in each state, from 0 up, of the variable with these questions."""
        depth, low, high = self.depth, self.low, self.high
        if len(chain) == 1:
            return [[low[f] for f in nodes], [high[f] for f in nodes]]
        answers = []
        for d in chain:
            answers.append([high[f] if depth[f] == d else None for f in nodes])
            nodes = [low[f] if depth[f] == d else f for f in nodes]
        # A node that skips a question goes where the state below that threshold goes.
        branches = [nodes]
        for row in reversed(answers):
            branches.append([f if g is None else g for f, g in zip(branches[-1], row)])
        return branches


def combined(first: Diagram, second: Diagram, union: bool) -> Diagram:
    forest = Forest(questions_of([first, second]))
    with forest.room():
        operation = forest.union if union else forest.intersection
        return forest.diagram(operation(forest.add(first), forest.add(second)))


def rebranched(diagram: Diagram, exponent: Callable[[int, int], int]) -> Diagram:
    """The ideal in which each power x^k of a generator has become x^exponent(x, k).

    The function must not fall as k rises, and must keep 0.
    """
    layers = []
    for variable, thresholds, children in diagram.layers:
        branches = {exponent(variable, k): branch for branch, k in enumerate(thresholds)}
        layers.append(Layer(variable, tuple(branches), children[list(branches.values())]))
    unreduced = Diagram(tuple(layers), diagram.root)
    forest = Forest(questions_of([unreduced]))
    with forest.room():
        return forest.diagram(forest.add(unreduced))


def is_subset(first: Diagram, second: Diagram) -> bool:
    if first.same_arrays(second):
        return True
    forest = Forest(questions_of([first, second]))
    with forest.room():
        larger = forest.add(second)
        return forest.union(forest.add(first), larger) == larger
