"""Every design of a small problem, by enumeration. Of algrel it uses only `structure`."""

import random
from fractions import Fraction as F
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

import algrel as ar
from tests.oracle import states

RESOURCES = ("cost", "weight", "room")


def systems(draw):
    """One of every kind."""
    square = [("s", "a"), ("a", "t"), ("s", "b"), ("b", "t"), ("a", "b")]
    vectors = [[draw.randint(0, 2) for _ in range(4)] for _ in range(4)]
    tanks = [ar.component(name, values=(0, 2, 5)) for name in "ab"]
    return [
        ar.series(5),
        ar.parallel(4),
        ar.k_out_of_n(2, 5),
        ar.consecutive_k_out_of_n(2, 5, kind="F"),
        ar.network(square, "s", "t"),
        ar.network(square, terminals="all"),
        ar.or_gate(ar.and_gate("a", "b"), ar.at_least_gate(2, "b", "c", "d"), "e"),
        ar.parallel(ar.series("a", "b"), ar.series("a", "c"), ar.series("c", "d")),
        ar.series(ar.parallel("a", "b"), "c", ar.k_out_of_n(2, ["d", "e", "f"])),
        ar.series(3, max_state=2),
        ar.total(*tanks, ar.component("c", values=(0, 3))),
        ar.PathSystem({1: [(1, 0, 1, 0), *vectors], 2: vectors}, 2),
        ar.CutSystem({1: [(0, 1, 1, 0), *vectors], 2: vectors[:2]}, 2),
    ]


def some_masses(draw, top):
    """From the worst state. They are coarse, for ties, or nearly sure, or nearly hopeless."""
    weights = [draw.randint(0, 3) for _ in range(top + 1)]
    weights[draw.choice([top, top, 0])] += draw.choice([1, 1, 6, 10**6, 10**18])
    return [F(weight, sum(weights)) for weight in weights]


class Way(NamedTuple):
    masses: list
    costs: tuple


def fillings(units, k, most, mixing, demands, values, top):
    for size in range(k, most + 1):
        for kinds in combinations_with_replacement(range(len(units)), size):
            if mixing or len(set(kinds)) == 1:
                masses = [F(0)] * (top + 1)
                for x in product(*(range(len(units[i].masses)) for i in kinds)):
                    total = sum(values[i][j] for i, j in zip(kinds, x)) if demands else 0
                    state = sum(total >= d for d in demands) if demands else sorted(x)[-k]
                    masses[state] += prod(units[i].masses[j] for i, j in zip(kinds, x))
                yield Way(masses, tuple(map(sum, zip(*(units[i].costs for i in kinds)))))


class Problem:
    def __init__(self, seed, resources):
        self.draw = draw = random.Random(seed)
        every = systems(draw)
        self.system = system = every[seed % len(every)]
        self.names, self.is_cut = RESOURCES[:resources], isinstance(system, ar.CutSystem)
        self.choices, self.ways, fixed, shared = {}, [], {}, {}
        for name, top in zip(system.components, system.max_states):
            if self.choices and (draw.random() < 0.15 or prod(map(len, self.ways)) > 60):
                self.ways.append([Way(some_masses(draw, top), (0,) * resources)])
                fixed[name] = self._entry(self.ways[-1][0].masses)
                continue
            if top not in shared or draw.random() < 0.6:
                shared[top] = self._place(top)
            self.choices[name] = shared[top][0]
            self.ways.append(shared[top][1])
        spare = {x: self._entry(ways[0].masses) for x, ways in zip(system.components, self.ways)}
        self.system = system.with_probabilities(spare | fixed)
        levels = list(system.levels)
        self.level = draw.choice(levels)
        if len(levels) > 1 and draw.random() < 0.5:
            weights = [draw.randint(1, 3) for _ in levels]
            self.level = {j: F(w, sum(weights)) for j, w in zip(levels, weights)}

    def _entry(self, masses):
        return ar.pmf(masses[::-1] if self.is_cut else masses)

    def _place(self, top):
        draw = self.draw
        is_redundant = draw.random() < 0.35
        demands = [2, 4, 7][:top] if is_redundant and draw.random() < 0.4 else None
        units, values, options = [], [], []
        for _ in range(2 if is_redundant else draw.randint(1, 3)):
            own = draw.randint(1, 2) if demands else top
            costs = tuple(F(draw.randint(0, 6), 10) for _ in self.names)
            units.append(Way(some_masses(draw, own), costs))
            values.append([0, *sorted(draw.sample(range(1, 5), own))] if demands else None)
            named = dict(zip(self.names, costs))
            options.append(ar.option(self._entry(units[-1].masses), values=values[-1], **named))
        if not is_redundant:
            return options, units
        k, mixing = 1 if demands else draw.randint(1, 2), draw.random() < 0.7
        most = k + draw.randint(0, 2)
        stated = ar.redundancy(options, k, most, mixing, demands)
        return stated, [*fillings(units, k, most, mixing, demands, values, top)]

    def designs(self):
        """The reliability and the costs of each."""
        tops = self.system.max_states
        weights = self.level if isinstance(self.level, dict) else {self.level: 1}
        worth = {}
        for x in states(tops):
            reached = self.system.structure([t - k for t, k in zip(tops, x)] if self.is_cut else x)
            worth[x] = sum(w for j, w in weights.items() if (reached >= j) != self.is_cut)
        found = [(worth, (0,) * len(self.names))]
        for ways in self.ways:
            found = [
                (_averaged(table, way.masses), tuple(a + b for a, b in zip(costs, way.costs)))
                for table, costs in found
                for way in ways
            ]
        return [(table[()], costs) for table, costs in found]


def _averaged(table, masses):
    """Over the first component."""
    found = {}
    for x, worth in table.items():
        found[x[1:]] = found.get(x[1:], 0) + worth * masses[x[0]]
    return found
