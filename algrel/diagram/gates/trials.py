"""Bounds for a circuit.

Modules are taken from the bottom up. A small one is solved exactly, and a large one by machines
that forget. One that rests on inexact modules is run with their lower bounds, and with their upper.
"""

from collections.abc import Mapping
from functools import partial

from flint import fmpq

from algrel.attempts import attempt
from algrel.diagram.brackets import Bracket, Masses, Race, Trial, between, branch_masses
from algrel.diagram.core import Diagram, Vector
from algrel.diagram.folds import fold
from algrel.diagram.gates import live_gates
from algrel.diagram.gates.build import solved
from algrel.diagram.gates.circuit import Circuit, Literal, find_modules
from algrel.diagram.gates.module import Module, places_in
from algrel.diagram.gates.rewriting import simplified
from algrel.diagram.machines.forgetting import forgetful
from algrel.limits import progress
from algrel.tuning import GateTrials


class CircuitTrial:
    """For one set of masses. Each of the `parts` bounds a variable that stands for a system."""

    def __init__(
        self,
        circuit: Circuit,
        root: int,
        parts: Mapping[int, Trial],
        independent: bool,
        order: Vector | None,
    ) -> None:
        root = simplified(circuit, root)
        self._parts, self._found = parts, dict[int, Bracket]()
        self._node, self._root, self._independent = circuit.nodes[root], root, independent
        tops = set() if root < 2 or isinstance(self._node, Literal) else {root}
        tops = find_modules(circuit, root) if tops and independent else tops
        places = places_in(order, circuit, root) if tops and order is not None else None
        self._modules = {~top: Module(circuit, top, tops, places) for top in sorted(tops)}
        self._trials: dict[int, Trial] = {}

    def __call__(self, masses: Masses, effort: int) -> Bracket:
        found = self._found
        for variable, trial in self._parts.items():
            if variable not in found or not found[variable].final:
                found[variable] = found.get(variable, Bracket()).meet(trial(masses, effort))
        for done, (variable, module) in enumerate(self._modules.items()):
            progress("enclosing modules", done, len(self._modules))
            if variable not in found or not found[variable].final:
                fresh = self._of_module(variable, module, masses, effort)
                found[variable] = found.get(variable, Bracket()).meet(fresh)
        if self._root < 2:
            return Bracket(fmpq(self._root), fmpq(self._root), final=True)
        if isinstance(self._node, Literal):
            return self._of_leaf(self._node, masses)
        return found[~self._root]

    def _of_leaf(self, leaf: Literal, masses: Masses) -> Bracket:
        if leaf.variable in self._found:
            return self._found[leaf.variable]
        tail = sum(masses[leaf.variable][leaf.threshold :], fmpq(0))
        return Bracket(tail, tail, final=True)

    def _of_module(self, variable: int, module: Module, masses: Masses, effort: int) -> Bracket:
        leaves = {i: self._of_leaf(leaf, masses) for i, leaf in module.leaves.items()}
        settled = all(bracket.final for bracket in leaves.values())
        if not self._independent:
            return _whatever_the_dependence(module, leaves)._replace(final=settled)
        if variable not in self._trials:
            self._trials[variable] = _trial_of(module)
        below = {x: self._found[x] for x, _ in module.leaves.values() if x in self._found}
        own = {x: masses[x] for x, _ in module.leaves.values() if x not in below}
        lows = {x: (1 - bracket.lower, bracket.lower) for x, bracket in below.items()}
        highs = {x: (1 - bracket.upper, bracket.upper) for x, bracket in below.items()}
        worse = self._trials[variable](own | lows, effort)
        if lows == highs:
            return worse
        better = self._trials[variable](own | highs, effort)
        return between(worse, better)._replace(final=settled and worse.final and better.final)


def _trial_of(module: Module) -> Trial:
    steps, nodes = GateTrials.EXACT_STEPS, GateTrials.EXACT_NODES
    if diagram := attempt(partial(solved, module), steps=steps, nodes=nodes):
        return Race([partial(_exact, diagram)])
    if live_gates.unrolled_size(module) > GateTrials.MOST_GATES:
        return Race([])
    return Race(forgetful(partial(live_gates.machine_of, module, x)) for x in module.orders())


def _exact(diagram: Diagram, masses: Masses, effort: int) -> Bracket:
    value = fmpq(*fold.rational(diagram, lambda x: branch_masses(masses[x.variable], x.thresholds)))
    return Bracket(value, value, final=True)


def _whatever_the_dependence(module: Module, leaves: Mapping[int, Bracket]) -> Bracket:
    """Fréchet's bounds, gate by gate."""
    found = dict(leaves)
    for number, (is_or, inputs) in live_gates.ands_and_ors(module).items():
        parts = [found[i] if is_or else found[i].complement() for i in inputs]
        total = sum((x.upper for x in parts), fmpq(0))
        union = Bracket(max(x.lower for x in parts), min(total, fmpq(1)))
        found[number] = union if is_or else union.complement()
    return found[module.root]
