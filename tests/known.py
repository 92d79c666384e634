"""A small system for each kind of trial, with its structure function from the definition."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from flint import fmpq

import algrel as ar
from algrel import tuning
from algrel.diagram.gates import trials
from algrel.tuning import ListTrials, NetworkTrials
from tests.oracle import divides, states

LADDER = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]
WHEEL = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (2, 3), (3, 4), (1, 4)]


def network(links, targets, failing=(), directed=False):
    s = ar.network(links, 0, targets, failing_nodes=failing, directed=directed)

    def phi(x):
        up = dict(zip(s.components, x))
        arcs = [link for link in links if up[link] and all(up.get(v, 1) for v in link)]
        arcs += [] if directed else [link[::-1] for link in arcs]
        reached = {0}
        while more := {v for u, v in arcs if u in reached} - reached:
            reached |= more
        return reached.issuperset(targets)

    return s, phi


def flow(links, demand):
    """From 0 to the last vertex. Every link carries 0 or 1."""
    last = max(map(max, links))
    sides = [(0, *inner, 1) for inner in product((0, 1), repeat=last - 1)]
    cuts = [[i for i, (u, v) in enumerate(links) if side[u] != side[v]] for side in sides]
    s = ar.flow_network([(*link, (0, 1)) for link in links], 0, last)
    return s, lambda x: all(sum(x[i] for i in cut) >= demand for cut in cuts)


def vectors(kind):
    rows = random.Random(1).sample([x for x in states((2, 2, 1, 1, 3)) if sum(x) == 4], 9)
    return kind(rows, (2, 2, 1, 1, 3)), lambda x: any(divides(g, x) for g in rows)


def fault_tree(seed, events=8):
    rng = random.Random(seed)
    pool = [(f"e{i}", lambda x, i=i: x[f"e{i}"]) for i in range(events)]
    for _ in range(events):
        parts, below = zip(*rng.sample(pool[:-2], 2), rng.choice(pool[-2:]))
        k = rng.choice([1, 2, 2, 3])
        pool.append((ar.at_least_gate(k, *parts), lambda x, k=k, fs=below: vote(k, fs, x)))
    s, failed = pool[-1]
    return s, lambda x: failed(dict(zip(s.components, x)))


def vote(k, inputs, x):
    return sum(f(x) for f in inputs) >= k


def weighted(need, weights):
    s = ar.weighted_k_out_of_n(need, weights)
    return s, lambda x: sum(w * k for w, k in zip(weights, x)) >= need


def dual(s, phi):
    return s.dual(), lambda x: not phi([top - k for top, k in zip(s.max_states, x)])


# Each gives a new system, which has solved nothing yet, and whether a state is at level 1.
SYSTEMS = {
    "wheel": lambda: network(WHEEL, [1, 2, 3, 4]),
    "failing vertices": lambda: network(WHEEL[:-1], [2, 4], failing=[1, 3, 4]),
    "dense": lambda: network([*combinations(range(5), 2)], [4]),
    "directed": lambda: network(LADDER, [5], directed=True),
    "flow": lambda: flow(LADDER, 1),
    "paths": lambda: vectors(ar.PathSystem),
    "cuts": lambda: vectors(ar.CutSystem),
    "fault tree": lambda: fault_tree(0),
    "weighted": lambda: weighted(23, [9, 8, 7, 5, 4, 3, 2]),
    "dual": lambda: dual(*weighted(7, [4, 3, 3, 2, 1, 1])),
}


def expectation(table, masses):
    """Of a function that is listed in the order of `states`."""
    for row in reversed(masses):
        table = [
            sum(mass * value for mass, value in zip(row, table[i : i + len(row)]))
            for i in range(0, len(table), len(row))
        ]
    return table[0]


@cache
def _table(name):
    s, phi = SYSTEMS[name]()
    return [int(phi(x)) for x in states(s.max_states)]


def known(name, rarity=1, seed=0):
    """A system, masses, and the chance of level 1. Low states are rarer by a factor, if above 1."""
    s, rng = SYSTEMS[name]()[0], random.Random(seed)
    rows = [
        [rng.randint(1, 99) * fmpq(rarity) ** k for k in range(top + 1)] for top in s.max_states
    ]
    masses = [[weight / sum(row) for weight in row] for row in rows]
    return s, masses, expectation(_table(name), masses)


def fraction(value):
    return Fraction(int(value.p), int(value.q))


def refuse(*args, **options):
    raise ar.LimitError("", 1, "steps", 0, "")


def forget_early(monkeypatch):
    """Even these systems lose states at a low effort."""
    monkeypatch.setattr(trials, "solved", refuse)
    monkeypatch.setattr(ListTrials, "GENERATORS", 2)
    monkeypatch.setattr(tuning.ListTrials, "TOTALS", 1)
    monkeypatch.setattr(NetworkTrials, "STATES", 1)
    monkeypatch.setattr(NetworkTrials, "PAIRS", 3)
