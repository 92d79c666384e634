"""Circuits with negated inputs, whose output may be monotone all the same.

Negation stands only on binary variables: the literal with threshold 0 says that its variable is 0.
A `Forest` holds any Boolean function, and that function is monotone exactly when each of its nodes
is at least as true on its high branch as on its low one.
"""

import random
from collections.abc import Callable, Iterable
from typing import NamedTuple

from algrel.diagram.forest import Forest
from algrel.diagram.gates.circuit import Circuit, Literal
from algrel.diagram.gates.module import Module, at_least, useful_counts

_SAMPLES = 512  # for each density
_MOST_SIMULATED = 3_000_000  # inputs of gates, in the search for a quick witness


class Witness(NamedTuple):
    """The circuit is true when just the variables in `ones` are 1, and false with `more` too."""

    ones: list[int]
    more: int


def without_negation(circuit: Circuit, root: int) -> dict[int, int] | Witness:
    """New nodes for the gates under the root, or the proof that the root is not monotone.

    A new node has the function of its gate, and no negation below it if that is monotone.
    """
    if root < 2 or all(node.threshold for node in circuit.nodes if isinstance(node, Literal)):
        return {}
    module = Module(circuit, root, set())
    negated = {number for number, leaf in module.leaves.items() if not leaf.threshold}
    if not negated:
        return {}
    found = _by_sampling(module) or _Rewriting(circuit, module, negated).run()
    return _shrunk(module, found) if isinstance(found, Witness) else found


# Most circuits that are not monotone show it at once, though their diagrams may be out of reach.


def _simulated(module: Module, value: Callable[[int], int], ones: int) -> int:
    """The output in many states at once, each a bit. `value` gives a variable's bits."""
    bits = {i: value(x) ^ (0 if t else ones) for i, (x, t) in module.leaves.items()}
    for number, (k, inputs, _) in module.gates.items():
        reached = [ones] + [0] * k
        for done, i in enumerate(inputs, 1):
            for j in useful_counts(k, len(inputs), done):
                reached[j] |= reached[j - 1] & bits[i]
        bits[number] = reached[k]
    return bits[module.root]


def _size(module: Module) -> int:
    return 1 + sum(len(gate.inputs) for gate in module.gates.values())


def _by_sampling(module: Module) -> Witness | None:
    rng, states = random.Random(0), {}
    for variable, _ in module.leaves.values():
        density = states[variable] = rng.getrandbits(_SAMPLES)
        for _ in range(5):  # then a quarter of the variables are 1, an eighth, and so on
            density &= rng.getrandbits(_SAMPLES)
            states[variable] = states[variable] << _SAMPLES | density
    ones = (1 << 6 * _SAMPLES) - 1
    suspects = [variable for variable, threshold in module.leaves.values() if not threshold]
    for x in suspects[: _MOST_SIMULATED // _size(module) // 2]:
        low, high = (
            _simulated(module, (states | {x: bits}).__getitem__, ones) for bits in (0, ones)
        )
        if falls := low & ~high:
            first = falls & -falls
            return Witness([y for y, bits in states.items() if bits & first and y != x], x)
    return None


def _shrunk(module: Module, witness: Witness) -> Witness:
    """Without needless variables. Bit 0 is the lesser state, and bit 1 the other."""
    states = dict.fromkeys(witness.ones, 0b11) | {witness.more: 0b10}
    for x in witness.ones[: _MOST_SIMULATED // _size(module)]:
        states[x] = 0
        if _simulated(module, lambda y: states.get(y, 0), 0b11) != 0b01:
            states[x] = 0b11
    return Witness(sorted(x for x in witness.ones if states[x]), witness.more)


class _Rewriting:
    """From the inputs up, each gate above a negation is replaced as soon as it is monotone.

    So a negation that does no harm in its own corner never needs the diagram of the whole.
    """

    def __init__(self, circuit: Circuit, module: Module, negated: set[int]) -> None:
        self._circuit, self._root, self._gates = circuit, module.root, module.gates
        self._forest = Forest(
            dict.fromkeys(module.orders()[0], (1,)), "the diagram of the negations"
        )
        self._functions = {0: 0, 1: 1}
        self._faults: dict[int, int] = {0: 0, 1: 0}
        # The nodes with negations still below, and what they are with all of those true, or false.
        self._bounds = dict.fromkeys(negated, (1, 0))

    def run(self) -> dict[int, int] | Witness:
        circuit, replaced = self._circuit, dict[int, int]()
        with self._forest.room():
            for number, (k, below, _) in self._gates.items():
                inputs = [replaced.get(i, i) for i in below]
                node = circuit.at_least(k, inputs)
                if node > 1 and any(i in self._bounds for i in inputs):
                    pairs = [self._bounds.get(i, (i, i)) for i in inputs]
                    upper, lower = (circuit.at_least(k, side) for side in zip(*pairs))
                    if self._fault(self._function(node)):
                        self._bounds[node] = upper, lower
                    else:
                        node = self._plain(self._function(node), (upper, lower))
                replaced[number] = node
            root = replaced.get(self._root, self._root)
            return self._witness(self._function(root)) if root in self._bounds else replaced

    def _function(self, root: int) -> int:
        forest, known = self._forest, self._functions
        waiting = [root]
        while waiting:
            number = waiting.pop()
            if number in known:
                continue
            node = self._circuit.nodes[number]
            if isinstance(node, Literal):
                depth = forest.depth_of[node.variable, 1]
                known[number] = forest.node(depth, 1 - node.threshold, node.threshold)
            elif unknown := [i for i in node.inputs if i not in known]:
                waiting += [number, *unknown]
            else:
                known[number] = at_least(forest, node.k, [known[i] for i in node.inputs])
        return known[root]

    def _plain(self, function: int, candidates: Iterable[int]) -> int:
        """Gates for a monotone function: those of the circuit, if its negations can just go."""
        for node in candidates:
            if self._function(node) == function:
                return node
        node = self._circuit.spelled_out(self._forest.diagram(function))
        self._functions[node] = function
        return node

    def _fault(self, f: int) -> int:
        """A node at or below f whose low branch is true somewhere that its high one is not."""
        if f not in self._faults:
            low, high = self._forest.low[f], self._forest.high[f]
            below = self._fault(low) or self._fault(high)
            self._faults[f] = below or (f if self._forest.union(low, high) != high else 0)
        return self._faults[f]

    def _witness(self, f: int) -> Witness:
        forest, fault, ones = self._forest, self._fault(f), []

        def variable(depth: int) -> int:
            return forest.questions[depth][0]

        while f != fault:
            if self._fault(forest.low[f]) == fault:
                f = forest.low[f]
            else:
                ones.append(variable(forest.depth[f]))
                f = forest.high[f]
        pair = [forest.low[f], forest.high[f]]
        while pair != [1, 0]:
            top = min(forest.depth[g] for g in pair)
            lows = [forest.low[g] if forest.depth[g] == top else g for g in pair]
            if forest.union(*lows) == lows[1]:
                ones.append(variable(top))
                pair = [forest.high[g] if forest.depth[g] == top else g for g in pair]
            else:
                pair = lows
        return Witness(ones, variable(forest.depth[fault]))
