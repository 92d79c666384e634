"""The diagram of a circuit.

Each independent module is solved alone, with the modules below it as single variables, and the
results are spliced together in arrays.
"""

from functools import cached_property, partial

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.core import Array, Diagram, Layer, Vector
from algrel.diagram.gates import live_gates
from algrel.diagram.gates.circuit import Circuit, Literal, find_modules
from algrel.diagram.gates.module import GateByGate, Module, Order, places_in
from algrel.diagram.gates.rewriting import simplified
from algrel.diagram.machines.forgetting import overflow
from algrel.diagram.machines.machine import Run, Running
from algrel.limits import at_most, check, current, recursion
from algrel.tuning import Circuits, GateOrders


def from_circuit(circuit: Circuit, root: int, order: Vector | None = None) -> Diagram:
    root = simplified(circuit, root)
    node = circuit.nodes[root]
    if root < 2:
        return Diagram((), root)
    if isinstance(node, Literal):
        children = np.array([[0], [1]], np.int32)
        return Diagram((Layer(node.variable, (0, node.threshold), children),), 2)
    modules = find_modules(circuit, root)
    places = None if order is None else places_in(order, circuit, root)
    return _spliced({~m: solved(Module(circuit, m, modules, places)) for m in modules}, ~root)


def solved(module: Module) -> Diagram:
    """Try both builders and several orders, with growing effort. What is stopped goes on later.

    The state machine is about ten times as fast a node, but on some circuits it meets far more
    states than there are ideals; gate by gate, equal ideals always merge.
    """
    if diagram := module.gates[module.root].diagram:
        return diagram
    if diagram := module.as_chain():
        return diagram
    orders, budgets = module.orders(), current()
    candidates = [_Candidate(module, x) for x in [*module.better_orders(orders[0]), *orders]]
    inputs = sum(len(gate.inputs) for gate in module.gates.values())
    steps = Circuits.FIRST_STEPS + Circuits.STEPS_PER_INPUT * inputs
    for turn, (more_steps, more_nodes) in enumerate(Circuits.EFFORTS):
        if turn == 2 and live_gates.suits(module):
            candidates = _after_trials(module, candidates)
        effort, own = steps * more_steps, candidates[turn % 2 % len(candidates)]
        by_gates = partial(own.by_gates.diagram, min(Circuits.LAST * effort, budgets.steps))
        with at_most(steps=effort, nodes=steps * more_nodes):
            if diagram := attempt(by_gates) or _as_machines(module, candidates[: Circuits.RIVALS]):
                return diagram
    del candidates[1:], own, by_gates
    if diagram := _as_machines(module, candidates):
        return diagram
    candidates[0].drop_machine()
    return candidates[0].by_gates.diagram()


class _Candidate:
    """An order, and how far each builder has come in it."""

    def __init__(self, module: Module, order: Order) -> None:
        self._module, self.order = module, order
        self._machine: Running | None = None

    @cached_property
    def by_gates(self) -> GateByGate:
        return GateByGate(self._module, self.order)

    @property
    def total(self) -> int:
        return self._machine.total if self._machine else 0

    @property
    def fits(self) -> bool:
        return not self._machine or self._machine.room <= current().nodes

    def step(self) -> Run | None:
        self._machine = self._machine or Running(live_gates.machine_of(self._module, self.order))
        return self._machine.step()

    def drop_machine(self) -> None:
        self._machine = None


def _as_machines(module: Module, candidates: list[_Candidate]) -> Diagram | None:
    """The one with the fewest states goes next, but each has a lead on the one after it.

    So a first order that is good runs alone, and a bad one costs a bounded factor.
    """

    def race() -> Diagram | None:
        leads = {x: Circuits.LEAD * rank for rank, x in enumerate(candidates)}
        while fitting := [x for x in candidates if x.fits]:
            if found := min(fitting, key=lambda x: x.total + leads[x]).step():
                return found.diagram()
        return None

    return attempt(race) if live_gates.suits(module) else None


def _after_trials(module: Module, candidates: list[_Candidate]) -> list[_Candidate]:
    """With the order that does best in a small run first, if it does clearly better."""
    bits = [overflow(live_gates.machine_of(module, x.order)) for x in candidates]
    best = candidates[bits.index(min(bits))]
    is_clear = min(bits) < GateOrders.CLEARLY * bits[0]
    return [best, *(x for x in candidates if x is not best)] if is_clear else candidates


def _spliced(diagrams: dict[int, Diagram], top: int) -> Diagram:
    layers: list[Layer] = []
    size = 2

    def splice(diagram: Diagram, exits: Array) -> Array:
        """One copy of the diagram for each column of `exits`, which stand in for its constants."""
        nonlocal size
        copies = exits.shape[1]
        advice = "Split the system into independent parts."
        check("nodes", size + diagram.size * copies, "nodes of the diagram", advice)
        numbers = np.empty((diagram.size, copies), np.int32)
        numbers[:2] = exits
        for layer, span in diagram.spans():
            children = numbers.take(layer.children, axis=0).reshape(len(layer.thresholds), -1)
            if layer.variable < 0:
                made = splice(diagrams[layer.variable], children)
            else:
                layers.append(layer._replace(children=children))
                made = np.arange(size, size := size + children.shape[1])
            numbers[span] = made.reshape(-1, copies)
        roots: Array = numbers[diagram.root]
        return roots

    with recursion(len(diagrams) + 50):
        root = int(splice(diagrams[top], np.array([[0], [1]], np.int32))[0])
    splice = None  # type: ignore[assignment]  # its cycle would keep the tables alive
    return Diagram(tuple(layers), root)
