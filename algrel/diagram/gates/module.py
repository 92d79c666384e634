"""One independent module of a circuit: its variable orders, and its diagram gate by gate."""

from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack

import numpy as np

from algrel.diagram.core import Diagram, Layer, Vector
from algrel.diagram.forest import Forest
from algrel.diagram.gates.circuit import Circuit, Gate, Literal
from algrel.diagram.gates.placement import by_gravity, most_begun_first
from algrel.limits import check, current, limits
from algrel.tuning import Circuits, GateOrders

Order = dict[int, set[int]]  # the variables from the root down, each with its thresholds


class Module:
    """The gates come inputs first. The module m below this one is the binary variable ~m.

    If the user has given an order, `places` has each variable's place in it.
    """

    def __init__(
        self, circuit: Circuit, root: int, modules: set[int], places: dict[int, int] | None = None
    ) -> None:
        self.root, self._places = root, places
        self.leaves: dict[int, Literal] = {}
        gates: dict[int, Gate] = {}
        waiting = [root]
        while waiting:
            number = waiting.pop()
            node = circuit.nodes[number]
            if isinstance(node, Literal):
                self.leaves[number] = node
            elif number in modules and number != root:
                self.leaves[number] = Literal(~number, 1)
            elif number not in gates:
                gates[number] = node
                waiting += node.inputs
        self.gates = dict(sorted(gates.items()))

    def orders(self) -> list[Order]:
        """Depth-first orders, the most promising first. None of them suits every circuit."""
        if (places := self._places) is not None:
            return [dict(sorted(self._walk(lambda _: 0).items(), key=lambda x: places[x[0]]))]
        if len(self.leaves) < GateOrders.FEW_LEAVES or len(self.gates) == 1:
            return [self._walk(lambda _: 0)]
        weight = dict.fromkeys(self.leaves, 1)
        for number, gate in self.gates.items():
            weight[number] = sum(weight[i] for i in gate.inputs)
        uses = Counter(i for gate in self.gates.values() for i in gate.inputs)
        keys = [lambda _: 0, weight.__getitem__, lambda i: -weight[i], lambda i: -uses[i]]
        walks = {tuple(order): order for order in map(self._walk, keys)}
        return sorted(walks.values(), key=self._estimate)

    def better_orders(self, order: Order) -> list[Order]:
        """Dearer orders that promise more than this one, if it is bad enough to pay for them."""
        gates = {number: gate.inputs for number, gate in self.gates.items()}
        plain = self._places is None and not any(gate.diagram for gate in self.gates.values())
        pairs = sum(len(inputs) ** 2 for inputs in gates.values())
        if not plain or pairs > GateOrders.MOST_PAIRS:
            return []
        if (estimate := self._estimate(order)) < GateOrders.EASY:
            return []
        place = {variable: i for i, variable in enumerate(order)}
        leaves = sorted(self.leaves, key=lambda leaf: place[self.leaves[leaf].variable])
        found = []
        for placement in (by_gravity, most_begun_first):
            variables = (self.leaves[leaf].variable for leaf in placement(gates, leaves))
            other = {variable: order[variable] for variable in variables}
            found.append((self._estimate(other), other))
        found.sort(key=lambda pair: pair[0])
        return [other for bits, other in found if bits < estimate - GateOrders.MARGIN]

    def _walk(self, key: Callable[[int], int]) -> Order:
        order: Order = {}
        seen, waiting = set(), [self.root]
        while waiting:
            number = waiting.pop()
            if number in self.leaves:
                variable, threshold = self.leaves[number]
                order.setdefault(variable, set()).add(threshold)
            elif number not in seen:
                seen.add(number)
                gate = self.gates[number]
                waiting += reversed(gate.inputs if gate.diagram else sorted(gate.inputs, key=key))
        return order

    def _estimate(self, order: Order) -> float:
        """A layer must remember something for each gate with inputs both settled and unsettled."""
        position = {variable: i for i, variable in enumerate(order)}
        settled = {number: position[leaf.variable] for number, leaf in self.leaves.items()}
        change = [0] * len(order)
        for number, gate in self.gates.items():
            times = [settled[i] for i in gate.inputs]
            settled[number] = max(times)
            change[min(times)] += 1
            change[max(times)] -= 1
        return float(np.logaddexp2.reduce(GateOrders.BITS_PER_GATE * np.cumsum(change)))

    def as_chain(self) -> Diagram | None:
        """The diagram of a lone AND or OR of different variables, as most modules are."""
        gate = self.gates[self.root]
        if (
            len(self.gates) > 1
            or not gate.sort
            or len(order := self.orders()[0]) < len(gate.inputs)
        ):
            return None
        settling = int(gate.sort == "or")  # the branch that settles the gate, and the constant
        children = np.full((len(order), 2, 1), settling, np.int32)
        children[:, 1 - settling, 0] = 1 - settling, *range(2, len(order) + 1)
        pivots = zip(reversed(order.items()), children)
        layers = tuple(Layer(variable, (0, *asked), own) for (variable, asked), own in pivots)
        return Diagram(layers, len(order) + 1)


class GateByGate:
    """A module's diagram by unions and intersections. After a refusal it goes on where it was."""

    def __init__(self, module: Module, order: Order) -> None:
        self._module, self._forest = module, Forest(order, "the diagram of the gates")
        self._nodes: dict[int, int] = {}

    def diagram(self, last_steps: int = 0) -> Diagram:
        """The last few gates may take `last_steps`: work so nearly done is worth finishing."""
        forest, nodes, gates = self._forest, self._nodes, self._module.gates
        nodes |= {number: forest.at_least(*leaf) for number, leaf in self._module.leaves.items()}
        with forest.room(), ExitStack() as budgets:
            for done, (number, gate) in enumerate(gates.items()):
                if done == int(Circuits.NEARLY_ALL * len(gates)):
                    budgets.enter_context(limits(steps=max(last_steps, current().steps)))
                if number in nodes:
                    continue
                if gate.diagram:
                    nodes[number] = forest.add(gate.diagram)
                else:
                    nodes[number] = at_least(forest, gate.k, [nodes[i] for i in gate.inputs])
        return forest.diagram(nodes[self._module.root])


def places_in(order: Vector, circuit: Circuit, root: int) -> dict[int, int]:
    """The place of each variable in an order. A module takes that of its first variable."""
    places = {variable: place for place, variable in enumerate(order)}
    for number, gate in circuit.gates_under(root).items():
        below = ((i, circuit.nodes[i]) for i in gate.inputs)
        keys = (node.variable if isinstance(node, Literal) else ~i for i, node in below)
        places[~number] = min(places.setdefault(key, len(order)) for key in keys)
    return places


def useful_counts(k: int, n: int, done: int) -> range:
    """Downwards, the counts among `done` of n inputs that are possible and can still reach k."""
    return range(min(done, k), max(k - (n - done) - 1, 0), -1)


def at_least(forest: Forest, k: int, inputs: list[int]) -> int:
    advice = "k_out_of_n of plain names needs far less."
    check("steps", 2 * (k - 1) * (len(inputs) - k), f"steps for a vote of {k}", advice)
    # Taken from the bottom of the order up, each input lands on top of what is built.
    inputs.sort(key=forest.depth.__getitem__, reverse=True)
    reached = [1] + [0] * k  # reached[j]: at least j of the inputs so far
    for done, node in enumerate(inputs, 1):
        for j in useful_counts(k, len(inputs), done):
            reached[j] = forest.union(reached[j], forest.intersection(node, reached[j - 1]))
    return reached[k]
