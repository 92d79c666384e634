"""The small minimal vectors and the likeliest ones, against a list of them all."""

import random
from collections import Counter
from math import prod

import numpy as np
import pytest
from flint import fmpq

from algrel.diagram.lists.generators import from_generators
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.diagram.sets import ranking, small_sets
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.diagram.sets.small_sets import Search
from tests.oracle import divides, least, states

TOPS = (3, 1, 2, 1, 4, 1)
STATES = list(states(TOPS))
seeds = pytest.mark.parametrize("seed", range(4))


def minimal_states(holds):
    def lowered(x):
        return ((*x[:i], k - 1, *x[i + 1 :]) for i, k in enumerate(x) if k)

    inside = {x for x in STATES if holds(x)}
    return [x for x in inside if inside.isdisjoint(lowered(x))]


def mirrored(holds):
    return lambda x: not holds([top - k for top, k in zip(TOPS, x)])


def as_members(rows, size):
    found = ({i: k for i, k in enumerate(x) if k} for x in rows)
    return sorted((members for members in found if len(members) <= size), key=ranking.place)


def weighted(seed):
    rng = random.Random(seed)
    weights, need = [rng.randint(1, 5) for _ in TOPS], rng.randint(8, 14)

    def step(position, totals, branch):
        totals = totals + weights[position] * branch
        return totals, verdicts(totals[0] >= need, position == len(TOPS) - 1)

    machine = Machine(range(6), [tuple(range(top + 1)) for top in TOPS], np.zeros(1, int), step)
    return machine, lambda x: sum(w * k for w, k in zip(weights, x)) >= need


@seeds
@pytest.mark.parametrize("inside", [True, False], ids=["ideal", "dual"])
def test_the_small_vectors_of_a_machine(seed, inside):
    machine, holds = weighted(seed)
    rows = minimal_states(holds if inside else mirrored(holds))
    for size in range(7):
        found = small_sets.of_machine(machine, Search(inside, TOPS, size))
        assert sorted(found, key=ranking.place) == as_members(rows, size)


@seeds
@pytest.mark.parametrize("inside", [True, False], ids=["ideal", "dual"])
def test_the_small_vectors_of_a_list(seed, inside):
    given = random.Random(seed).sample([x for x in STATES if sum(x) in (4, 5)], 10)
    rows = minimal_states(mirrored(lambda x: any(divides(g, x) for g in given)))
    for size in range(7):
        found = small_sets.of_generators(np.array(given), Search(inside, TOPS, size))
        assert sorted(found, key=ranking.place) == as_members(
            least(given) if inside else rows, size
        )


@seeds
@pytest.mark.parametrize(
    "chance", [lambda i, k: fmpq(1), lambda i, k: fmpq(1, 2 + i % 2) ** k], ids=["ties", "unlike"]
)
def test_the_likeliest_come_first_and_ties_keep_their_places(seed, chance):
    rows = minimal_states(weighted(seed)[1])
    minimal = MinimalVectors(from_generators(np.array(rows)))
    for size in range(7):
        sets, wanted = ranking.generators(minimal, size), as_members(rows, size)
        chances = [prod(chance(*power) for power in members.items()) for members in wanted]
        ranked = sorted(zip(chances, wanted), key=lambda pair: -pair[0])
        assert [*ranking.best_first(sets, chance)] == ranked
        assert ranking.total(sets, chance, fmpq(1)) == sum(chances)
        assert ranking.sizes(sets) == Counter(map(len, wanted))


def test_a_tall_exponent_does_not_outweigh_the_order_of_the_variables():
    sets = ranking.generators(MinimalVectors(from_generators(np.array([(4, 0), (0, 1)]))))
    assert [x for _, x in ranking.best_first(sets, lambda i, k: fmpq(1))] == [{0: 4}, {1: 1}]


@seeds
def test_as_many_vectors_are_listed_as_were_asked_for(seed):
    rows = minimal_states(weighted(seed)[1])
    minimal, packing = MinimalVectors(from_generators(np.array(rows))), Packing(6, 4)
    for most in range(len(rows) + 2):
        found = [*map(tuple, packing.descending(minimal.keys(packing, most)).tolist())]
        assert len(found) == len({*found} & {*rows}) == min(most, len(rows))
