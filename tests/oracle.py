"""Answers by enumeration, which use nothing of algrel, and random inputs to ask about."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from math import prod
from pathlib import Path
from typing import NamedTuple

import pytest
import sympy
from hypothesis import strategies as st

import algrel as ar

ROOT = Path(__file__).parent.parent
CASES = ROOT.parent / "shared" / "cases"
needs_cases = pytest.mark.skipif(not CASES.exists(), reason="no reference cases")


def expected(name):
    return json.loads((CASES / name).read_text()) if CASES.exists() else {}


def states(tops):
    return product(*(range(top + 1) for top in tops))


def divides(a, b):
    return all(x <= y for x, y in zip(a, b))


def least(vectors):
    found = set(vectors)
    minimal = (v for v in found if not any(u != v and divides(u, v) for u in found))
    return tuple(sorted(minimal, reverse=True))


def boundary(phi, tops, level):
    """The least states at the level or above, and the greatest below it."""
    inside = {x: phi(x) >= level for x in states(tops)}

    def extreme(side, step):
        near = lambda x: (inside.get((*x[:i], x[i] + step, *x[i + 1 :])) for i in range(len(x)))  # noqa: E731
        return tuple(
            sorted((x for x in inside if inside[x] == side and side not in near(x)), reverse=True)
        )

    return extreme(True, -1), extreme(False, 1)


def chance(event, masses):
    tops = [len(row) - 1 for row in masses]
    return sum(
        (prod(row[k] for row, k in zip(masses, x)) for x in states(tops) if event(x)), Fraction(0)
    )


def inclusion_exclusion(generators):
    """For each size, the lcms of the sets of generators."""
    return [
        Counter(tuple(map(max, zip(*subset))) for subset in combinations(generators, size))
        for size in range(1, len(generators) + 1)
    ]


def alternating(modules):
    total = Counter()
    for i, module in enumerate(modules):
        total.update({vector: (-1) ** i * count for vector, count in module.items()})
    return {vector: c for vector, c in total.items() if c}


def some_masses(tops):
    rows = [
        [Fraction((3 * i + 5 * k) % 7 + 1) for k in range(top + 1)] for i, top in enumerate(tops)
    ]
    return [[mass / sum(row) for mass in row] for row in rows]


def assert_is(system, phi):
    """The system has this structure function, by every measure."""
    tops, masses = system.max_states, some_masses(system.max_states)
    table = {x: phi(x) for x in states(tops)}
    assert max(table.values()) <= len(system.levels)
    assert {x: system.structure(x) for x in table} == table
    for level in system.levels:
        own, other = boundary(table.get, tops, level)
        paths, cuts = (own, other) if isinstance(system, ar.PathSystem) else (other, own)
        assert (system.minimal_paths(level), system.minimal_cuts(level)) == (paths, cuts)
    distribution = system.distribution([ar.pmf(row) for row in masses])
    assert distribution == tuple(
        chance(lambda x, j=j: table[x] == j, masses) for j in (0, *system.levels)
    )


class Case(NamedTuple):
    kind: type
    tops: tuple
    generators: dict
    masses: list
    level: int

    @property
    def system(self):
        return self.kind(self.generators, self.tops)

    @property
    def p(self):
        return [ar.pmf(row) for row in self.masses]

    def phi(self, x):
        return sum(any(divides(g, x) for g in level) for level in self.generators.values())

    def works(self, x):
        return (self.phi(x) >= self.level) == (self.kind is ar.PathSystem)

    @property
    def reliability(self):
        return chance(self.works, self.masses)


def vectors(tops, most=7):
    vector = st.tuples(*(st.integers(0, top) for top in tops))
    rich = st.lists(vector.filter(any), min_size=2, max_size=most)
    return st.one_of(rich, rich, rich, st.lists(vector, max_size=2))


@st.composite
def ideals(draw, most=7):
    tops = draw(st.lists(st.integers(1, 3), min_size=1, max_size=5))
    generators = draw(vectors(tops, most))
    if draw(st.booleans()):  # one degree, so that none divides another
        degree = (sum(tops) + 1) // 2
        layer = [x for x in states(tops) if sum(x) == degree]
        generators = draw(st.lists(st.sampled_from(layer), min_size=1, max_size=most))
    return tuple(tops), generators


@st.composite
def cases(draw, binary=False, positive=False):
    tops = draw(
        st.lists(st.integers(1, 1 if binary else 3), min_size=1, max_size=6 if binary else 4)
    )
    count = draw(st.integers(1, 3))
    own = [draw(vectors(tops, 5)) for _ in range(count)]
    generators = {j + 1: [g for level in own[j:] for g in level] for j in range(count)}
    weights = [
        draw(
            st.lists(st.integers(int(positive), 9), min_size=top + 1, max_size=top + 1).filter(any)
        )
        for top in tops
    ]
    masses = [[Fraction(w, sum(row)) for w in row] for row in weights]
    kind = draw(st.sampled_from([ar.PathSystem, ar.CutSystem]))
    return Case(kind, tuple(tops), generators, masses, draw(st.integers(1, count)))


def series_terms(function, z, most):
    """The coefficients of z^0 to z^most in a rational function, by long division."""
    top, bottom = (sympy.Poly(x, z).all_coeffs()[::-1] for x in sympy.fraction(function))
    terms = []
    for n in range(most + 1):
        earlier = sum(b * terms[n - i] for i, b in enumerate(bottom[1 : n + 1], 1))
        terms.append(sympy.expand(((top[n] if n < len(top) else 0) - earlier) / bottom[0]))
    return terms
