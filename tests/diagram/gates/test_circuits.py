import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram.gates import build, live_gates
from algrel.diagram.gates.circuit import Circuit, Literal
from algrel.diagram.gates.rewriting import simplified
from algrel.diagram.machines.machine import run
from algrel.tuning import GateOrders
from tests.models.test_models import compositions
from tests.oracle import assert_is, states


@given(compositions(), st.booleans())
def test_compositions_by_both_builders(case, by_machine):
    s, performance = case
    solve = build.solved

    def machine(module):
        if not live_gates.suits(module):
            return solve(module)
        return run(live_gates.machine_of(module, module.orders()[-1])).diagram()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(build, "solved", machine if by_machine else solve)
        assert_is(s, lambda x: s.performances.index(performance(dict(zip(s.components, x)))))


@given(st.integers(0, 10**9), st.booleans())
def test_fault_trees_with_shared_events(seed, tight):
    rng, names = random.Random(seed), list("abcdefgh")
    pool = [(x, lambda s, x=x: s[x]) for x in names]
    for _ in range(12):
        parts, functions = zip(*rng.sample(pool[-9:], rng.randint(2, 3)))
        k = rng.choice([1, 2, len(parts)])
        pool.append(
            (ar.at_least_gate(k, *parts), lambda s, fs=functions, k=k: sum(f(s) for f in fs) >= k)
        )
    s, failed = pool[-1]
    # With no steps, only the machine can build it.
    with ar.limits(steps=0) if tight else ar.limits(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(GateOrders, "EASY", 0)  # so that the dearer orders are tried
        patch.setattr(GateOrders, "MARGIN", -100)
        s.reliability("1/2")
    assert_is(s, lambda x: int(failed(dict(zip(s.components, x)))))


def value(circuit, number, state):
    node = circuit.nodes[number]
    if isinstance(node, Literal):
        return state[node.variable] >= node.threshold
    return sum(value(circuit, i, state) for i in node.inputs) >= node.k


@pytest.mark.parametrize("seed", range(4))
def test_rewriting_keeps_the_function(seed):
    rng, tops = random.Random(seed), (1, 1, 1, 2, 2)
    for _ in range(40):
        circuit = Circuit()
        pool = [circuit.literal(i, k + 1) for i, top in enumerate(tops) for k in range(top)]
        for _ in range(9):
            inputs = [pool[-1], *rng.choices(pool, k=rng.randint(1, 3))]
            pool.append(circuit.at_least(rng.choice([1, 2, len(inputs)]), inputs))
        root = simplified(circuit, pool[-1])
        assert all(value(circuit, root, x) == value(circuit, pool[-1], x) for x in states(tops))


def test_a_shared_event_is_absorbed():
    circuit = Circuit()
    a, b, c = (circuit.literal(i, 1) for i in range(3))
    root = circuit.at_least(1, [a, circuit.at_least(2, [b, circuit.at_least(1, [a, c])])])
    assert simplified(circuit, root) == circuit.at_least(1, [a, circuit.at_least(2, [b, c])])
