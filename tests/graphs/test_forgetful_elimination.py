"""What an elimination drops is counted in full, against sums over every state and pair."""

import random
from itertools import product
from math import prod
from types import SimpleNamespace

import numpy as np
import pytest
from flint import fmpq

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.brackets import LONG
from algrel.graphs import forgetful_elimination
from algrel.graphs.connection import Connection
from algrel.graphs.elimination import Part
from algrel.graphs.joins import CONNECTED, CUT, OPEN, Seam
from algrel.graphs.min_fill import Ordering
from algrel.graphs.partitions import FAILED, first_of_block
from algrel.tuning import NetworkTrials

# Vertex 0 is a terminal, whose failure is a part of its own. Vertex 4 cannot fail.
DOWN = {0: fmpq(1, 2), 1: fmpq(1, 7), 2: fmpq(4, 5), 3: fmpq(1, 30)}
NETWORK = Connection({}, 0, frozenset([5]), True, False, True, {v: 10 + v for v in DOWN})
MASSES = {10 + v: (down, 1 - down) for v, down in DOWN.items()}


def elimination(effort):
    return forgetful_elimination._Forgetful(NETWORK, Ordering([*range(6)], 4, 1), MASSES, effort)


def some_part(boundary, rng):
    """Each outcome with each set of failed vertices. The others are blocks of their own."""
    ways = [
        [first_of_block(row, v == 0), *([FAILED] if v in (1, 2, 3) else [])]
        for row, v in enumerate(boundary, 1)
    ]
    states = np.array([*product((OPEN, CONNECTED, CUT), *ways)], np.uint8).T
    return Part(boundary, states, np.array([rng.random() / 3 for _ in states.T], LONG))


def listed(part):
    """For each state, which of the vertices that may fail have done so, and its value."""
    for (_, *labels), value in zip(part.states.T.tolist(), part.values.tolist()):
        yield {v: x == FAILED for v, x in zip(part.boundary, labels) if v in (1, 2, 3)}, value


def chance(failed, value):
    return float(value) * float(prod(DOWN[v] if x else 1 - DOWN[v] for v, x in failed.items()))


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize("effort", [1, 2, 3])
def test_a_part_keeps_its_likeliest_states_and_counts_the_others(effort):
    work, part = elimination(effort), some_part((1, 0, 2, 4, 3), random.Random(effort))
    chances = sorted((chance(*state) for state in listed(part)), reverse=True)
    most = NetworkTrials.STATES * effort
    assert sorted(chance(*x) for x in listed(work.trimmed(part)))[::-1] == chances[:most]
    assert float(work._tally.dropped) == close(sum(chances[most:]))


@pytest.mark.parametrize("effort", [1, 5, 20, 60])
def test_a_vertex_of_both_parts_counts_once_in_what_a_join_drops(effort, monkeypatch):
    monkeypatch.setattr(NetworkTrials, "PAIRS", 1)
    work, rng = elimination(effort), random.Random(effort)
    a, b = some_part((1, 0, 2), rng), some_part((2, 4, 3), rng)
    pairs = [(x | y, p * q) for (x, p), (y, q) in product(listed(a), listed(b)) if x[2] == y[2]]
    states, (step,) = work.joined(a, b, Seam((1, 2, 3), (3, 4, 5), False, False))
    values = step.of(a.values, b.values, Arithmetic(None, LONG(1), LONG))
    kept = sum(chance(*state) for state in listed(Part((1, 0, 2, 4, 3), states, values)))
    assert len(step.left) <= effort < len(pairs)
    assert kept + float(work._tally.dropped) == close(sum(chance(*pair) for pair in pairs))


WEIGHTS = {
    "sure": lambda rng: 1.0,
    "nearly sure": lambda rng: 1 - rng.random() / 2,
    "far apart": lambda rng: 10 ** -rng.uniform(0, 40),
    "with zeros": lambda rng: rng.choice([0, rng.random()]),
}


@pytest.mark.parametrize(("first", "second"), [*product(WEIGHTS, repeat=2)])
def test_every_pair_with_one_key_is_either_kept_or_counted(first, second, monkeypatch):
    """Some keys occur on one side only."""
    monkeypatch.setattr(NetworkTrials, "PAIRS", 1)
    rng = random.Random(0)
    a, b = ([WEIGHTS[name](rng) for _ in range(20)] for name in (first, second))
    keys_a, keys_b = rng.choices([0, 1, 2, 4, 5], k=20), rng.choices([0, 2, 3, 4], k=20)
    joining = SimpleNamespace(keys_a=np.array(keys_a), keys_b=np.array(keys_b))
    matching = [(i, j) for i, j in product(range(20), repeat=2) if keys_a[i] == keys_b[j]]
    for most in (1, 8, 30, len(matching) - 1, len(matching), 1000):
        work, pairs = elimination(most), {(i, j): a[i] * b[j] for i, j in matching}
        left, right = work._likeliest(joining, np.array(a, LONG), np.array(b, LONG))
        kept = [pairs.pop(pair) for pair in zip(left.tolist(), right.tolist())]
        assert len(kept) <= most and bool(pairs) == (most < len(matching))
        assert float(work._tally.dropped) == close(sum(pairs.values()))
        # The threshold is found to within a twentieth in its logarithm.
        ranked = sorted([*kept, *pairs.values()], reverse=True)
        assert not pairs or max(pairs.values()) <= 1.06 * ranked[most]
