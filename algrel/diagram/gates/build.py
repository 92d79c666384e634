"""The diagram of a circuit.

Each independent module is solved alone, with the modules below it as single variables, and the
results are spliced together in arrays.
"""

from functools import partial

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.core import Array, Diagram, Layer, Vector
from algrel.diagram.gates import live_gates
from algrel.diagram.gates.circuit import Circuit, Literal, find_modules
from algrel.diagram.gates.module import Module, Order, places_in
from algrel.diagram.gates.rewriting import simplified
from algrel.diagram.machines.forgetting import overflow
from algrel.diagram.machines.machine import run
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
    """Try both builders and several orders, with growing effort.

    The state machine is about ten times as fast a node, but on some circuits it meets far more
    states than there are ideals; gate by gate, equal ideals always merge.
    """
    if diagram := module.gates[module.root].diagram:
        return diagram
    if diagram := module.as_chain():
        return diagram
    orders, budgets = module.orders(), current()
    orders = [*module.better_orders(orders[0]), *orders]
    inputs = sum(len(gate.inputs) for gate in module.gates.values())
    steps = Circuits.FIRST_STEPS + Circuits.STEPS_PER_INPUT * inputs
    for turn, (more_steps, more_nodes) in enumerate(Circuits.EFFORTS):
        if turn == 2 and live_gates.suits(module):
            orders = _after_trials(module, orders)
        order = orders[turn % 2 % len(orders)]
        effort = steps * more_steps
        by_gates = partial(module.by_gates, order, min(Circuits.LAST * effort, budgets.steps))
        with at_most(steps=effort, nodes=steps * more_nodes):
            if diagram := attempt(by_gates) or _as_a_machine(module, order):
                return diagram
    return _as_a_machine(module, orders[0]) or module.by_gates(orders[0])


def _as_a_machine(module: Module, order: Order) -> Diagram | None:
    if not live_gates.suits(module):
        return None
    return attempt(lambda: run(live_gates.machine_of(module, order)).diagram())


def _after_trials(module: Module, orders: list[Order]) -> list[Order]:
    """With the order that does best in a small run first, if it does clearly better."""
    bits = [overflow(live_gates.machine_of(module, order)) for order in orders]
    best = bits.index(min(bits))
    return [orders[best], *orders] if bits[best] < GateOrders.CLEARLY * bits[0] else orders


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
