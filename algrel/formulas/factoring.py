"""A diagram as a program, factored as a person would do it.

Modules are taken out first, so that parts in series or in parallel become products. What is left
follows the diagram, node for node. If that is small, other first pivots are tried as well, and the
shortest formula wins: a bridge pivots on its middle link.
"""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import groupby
from typing import TypeAlias

from algrel.diagram.core import Diagram
from algrel.formulas.cases import Cases, Pivot
from algrel.formulas.modules import Modules
from algrel.formulas.program import ONE, ZERO, Program, operands
from algrel.limits import check, progress, recursion
from algrel.tuning import Formulas

# The probability that a variable is at least at one state and below another, or None for no bound.
Chance: TypeAlias = Callable[[int, int, int | None], int]

_STEPS_PER_BRANCH = 8  # of the step budget, for each branch of the diagram


def factored(diagram: Diagram, program: Program, chance: Chance) -> int:
    """The node of the probability of the diagram's ideal."""
    branches = sum(layer.children.size for layer in diagram.layers)
    advice = "For values, `reliability` needs far less room."
    check("steps", _STEPS_PER_BRANCH * branches, "steps to write the formula", advice)
    with recursion(8 * len(diagram.layers)):
        return _Factoring(Cases(diagram), program, chance).value(diagram.root)


class _Factoring:
    def __init__(self, cases: Cases, program: Program, chance: Chance) -> None:
        self._cases, self._program, self._chance = cases, program, cache(chance)
        self._modules = Modules(cases, Formulas.MODULE_EFFORT)
        self._values = {0: ZERO, 1: ONE}

    def value(self, case: int) -> int:
        if case not in self._values:
            root = self._modules.contracted(case)
            below = self._cases.below(root)
            pivots = self._cases.pivots(below)
            options = [self._node_for_node(below)]
            small = len(below) <= Formulas.MOST_SEARCHED_CASES
            if small and 2 < len(pivots) <= Formulas.MOST_SEARCHED_PIVOTS:
                options += [self._first(pivot, root) for pivot in pivots if self._may_search()]
                given = frozenset(self._tail(pivot, 1) for pivot in pivots)
                options.sort(key=lambda option: self._cost(option, given))
            self._values[case] = options[0]
        return self._values[case]

    def _may_search(self) -> bool:
        return Formulas.MODULE_EFFORT - self._modules.effort < Formulas.SEARCH_EFFORT

    def _node_for_node(self, below: list[int]) -> int:
        values = {0: ZERO, 1: ONE}
        for done, case in enumerate(below, 1):
            if done % 50_000 == 0:
                progress("writing the formula", done, len(below))
            children = [values[child] for child in self._cases.children[case]]
            values[case] = self._pivoted(self._cases.pivot[case], children)
        return values[below[-1]]

    def _first(self, pivot: Pivot, root: int) -> int:
        cases = [self._cases.restricted(root, {pivot: b}) for b in range(len(pivot.thresholds))]
        return self._pivoted(pivot, [self.value(case) for case in cases])

    def _tail(self, pivot: Pivot, branch: int) -> int:
        if pivot.module:
            return self.value(pivot.module)
        return self._chance(pivot.variable, pivot.thresholds[branch], None)

    def _pivoted(self, pivot: Pivot, values: Sequence[int]) -> int:
        """The law of total probability, with one term for each run of equal values."""
        program = self._program
        starts = [next(run) for _, run in groupby(range(len(values)), values.__getitem__)]
        if len(starts) == 1:
            return values[0]
        if len(starts) == 2:
            up = self._tail(pivot, starts[1])
            weights = [program.complement(up), up]
            if values[-1] == ONE:  # in parallel
                neither = program.multiply(weights[0], program.complement(values[0]))
                return program.complement(neither)
        else:
            states = [pivot.thresholds[branch] for branch in starts]
            weights = [self._chance(pivot.variable, *x) for x in zip(states, [*states[1:], None])]
        terms = [program.multiply(weight, values[b]) for weight, b in zip(weights, starts)]
        return reduce(program.add, reversed(terms))

    def _cost(self, root: int, given: frozenset[int]) -> tuple[int, int]:
        """The operations, and then how deeply brackets nest."""
        nodes = self._program.nodes
        nesting: dict[int, int] = {}
        for i in self._program.needed(root, given):
            if inner := operands(nodes[i]):
                deepest = max(nesting.get(operand, 0) for operand in inner)
                nesting[i] = deepest + (nodes[i][0] != "product")
        return len(nesting), nesting.get(root, 0)
