import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import algrel as ar
from algrel.diagram.gates import build, live_gates
from algrel.diagram.machine import run
from tests.models.test_models import compositions
from tests.oracle import assert_is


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
    with (
        ar.limits(steps=0) if tight else ar.limits()
    ):  # with no steps, only the machine can build it
        s.reliability("1/2")
    assert_is(s, lambda x: int(failed(dict(zip(s.components, x)))))
