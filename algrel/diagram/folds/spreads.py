"""Whole distributions in one pass, in any `Arithmetic`. Nothing is subtracted.

A machine carries its masses forward to every level at once. Independent parts need no machine:
their distributions combine, by convolution for a sum and by counting for a rank.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise
from math import gcd
from operator import mul
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_poly

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.core import Array, Diagram
from algrel.diagram.folds.fold import check_work, words_of
from algrel.diagram.forest import Forest
from algrel.diagram.machines.machine import Run
from algrel.diagram.store import questions_of
from algrel.limits import check, progress
from algrel.tuning import Sums

_OBJECT = 60  # what a product of Python objects costs, in operations on machine words
_ADVICE = "Round the values to fewer digits, or pass floats."


class Spread(NamedTuple):
    """masses[i] is the probability of values[i]. The values are whole numbers, and rise."""

    values: Array
    masses: Array


def whole_numbers(values: Sequence[int]) -> Array:
    """Rising numbers, in numpy's integers if even long sums of them fit."""
    return np.array(values, np.int64 if max(-values[0], values[-1]) < 2**40 else object)


def gathered(values: Array, masses: Array) -> Spread:
    """With the masses of equal values added up."""
    order = values.argsort(kind="stable")
    values = values.take(order)
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    return Spread(values.take(starts), np.add.reduceat(masses.take(order, axis=0), starts))


def _zeros(count: int, arithmetic: Arithmetic) -> Array:
    return arithmetic.array([arithmetic.one * 0]).repeat(count, axis=0)


def on(spread: Spread, values: Array, arithmetic: Arithmetic) -> Array:
    """The masses of some rising values, among which are all of its own."""
    masses = _zeros(len(values), arithmetic)
    masses[values.searchsorted(spread.values)] = spread.masses
    return masses


def _check(products: int, arithmetic: Arithmetic) -> None:
    each = _OBJECT if arithmetic.dtype is object else np.size(arithmetic.one)
    check_work(products * each, "the distribution", _ADVICE)


def mixed(spreads: Sequence[Spread], weights: Array, arithmetic: Arithmetic) -> Spread:
    """That of one of them, chosen with these probabilities."""
    parts = [arithmetic.multiply(x.masses, weights[i : i + 1]) for i, x in enumerate(spreads)]
    return gathered(np.concatenate([x.values for x in spreads]), np.concatenate(parts))


def summed(spreads: Sequence[Spread], arithmetic: Arithmetic, count: int) -> Spread:
    """That of the sum, which has at most `count` values. If they lie close, it is a convolution."""
    offsets = [[k - row[0] for k in row] for row in (x.values.tolist() for x in spreads)]
    step = gcd(*(k for row in offsets for k in row)) or 1
    rows = [
        Spread(whole_numbers([k // step for k in row]), x.masses)
        for row, x in zip(offsets, spreads)
    ]
    span, exact = 1 + sum(row[-1] for row in offsets) // step, isinstance(arithmetic.one, fmpq)
    if span > Sums.SPARSE * count or (arithmetic.dtype is object and not exact):
        return _merged(spreads, arithmetic)
    masses = _in_flint(rows, span) if exact else _in_numpy(rows, span, arithmetic)
    places = np.flatnonzero(masses.reshape(len(masses), -1).any(axis=1))
    least = sum(int(x.values[0]) for x in spreads)
    kind = whole_numbers([least, least + step * span]).dtype
    return Spread(least + step * places.astype(kind), masses.take(places, axis=0))


def _in_numpy(rows: Sequence[Spread], span: int, arithmetic: Arithmetic) -> Array:
    """Shifted and added, for a Fourier transform would lose the tiny masses."""
    _check(span * sum(len(row.values) for row in rows) // 2, arithmetic)
    check("nodes", 2 * span * np.size(arithmetic.one), "room for the distribution", _ADVICE)
    found = arithmetic.array([arithmetic.one])
    for done, (shifts, masses) in enumerate(sorted(rows, key=lambda row: row.values[-1])):
        progress("adding parts", done, len(rows))
        before, found = found, np.zeros((len(found) + shifts[-1], *found.shape[1:]), found.dtype)
        for shift, mass in zip(shifts.tolist(), masses):
            found[shift : shift + len(before)] += before * mass
    return found


def _in_flint(rows: Sequence[Spread], span: int) -> Array:
    """As a product of polynomials, in a balanced tree."""
    bits = sum(max(mass.height_bits() for mass in row.masses) for row in rows)
    check("terms", span * words_of(bits) // 2, "room for the exact distribution", _ADVICE)
    factors = []
    for shifts, masses in rows:
        coefficients = np.zeros(shifts[-1] + 1, object)
        coefficients[shifts] = masses
        factors.append(fmpq_poly(coefficients.tolist()))
    while len(factors) > 1:
        progress("adding parts", len(rows) - len(factors), len(rows))
        factors = [*map(mul, factors[::2], factors[1::2]), *factors[len(factors) & ~1 :]]
    return np.fromiter(factors[0].coeffs(), object)


def _merged(spreads: Sequence[Spread], arithmetic: Arithmetic) -> Spread:
    """The sum of values that lie far apart, or in an arithmetic of Python objects."""
    work = 0

    def add(a: Spread, b: Spread) -> Spread:
        nonlocal work
        a, b = sorted((a, b), key=lambda x: -len(x.values))
        _check(work := work + len(a.values) * len(b.values), arithmetic)
        check("nodes", 8 * a.masses.size, "room for the distribution", _ADVICE)
        progress("adding parts", work)
        rows = max(1, Sums.SHIFTED // a.masses.size)  # so many shifted copies at once
        found = []
        for start in range(0, len(b.values), rows):
            shifted = [Spread(a.values + x, a.masses) for x in b.values[start : start + rows]]
            found.append(mixed(shifted, b.masses[start : start + rows], arithmetic))
            found = [gathered(*map(np.concatenate, zip(*found)))] if found[1:] else found
        return found[0]

    return reduce(add, spreads)


def ranked(k: int, spreads: Sequence[Spread], arithmetic: Arithmetic) -> Spread:
    """That of the k-th largest. It is v when fewer than k are above v, and k or more reach it."""
    if 2 * k > len(spreads) + 1:
        turned = [Spread(-x.values[::-1], x.masses[::-1]) for x in spreads]
        found = ranked(len(spreads) + 1 - k, turned, arithmetic)
        return Spread(-found.values[::-1], found.masses[::-1])
    values = np.unique(np.concatenate([x.values for x in spreads]))
    _check(len(spreads) * k * (k + 3) * (2 * len(values) + 100), arithmetic)
    zero = _zeros(1, arithmetic)
    counts = {(0, 0): arithmetic.array([arithmetic.one])}  # by how many are above, and reach
    for done, spread in enumerate(spreads):
        progress("ranking parts", done, len(spreads))
        equal = on(spread, values, arithmetic)
        below = np.concatenate([zero, equal[:-1].cumsum(axis=0)])
        above = np.concatenate([equal[:0:-1].cumsum(axis=0)[::-1], zero])
        after: dict[tuple[int, int], Array] = {}
        for (over, reach), mass in counts.items():
            more = min(reach + 1, k)
            for key, chance in (
                ((over, reach), below),
                ((over, more), equal),
                ((over + 1, more), above),
            ):
                if key[0] < k:
                    after[key] = after.get(key, zero) + arithmetic.multiply(chance, mass)
        counts = after
    least = sorted(x.values[0] for x in spreads)[-k]
    most = sorted(x.values[-1] for x in spreads)[-k]
    possible = (least <= values) & (values <= most)
    masses = sum((mass for (_, reach), mass in counts.items() if reach == k), zero)
    return Spread(values[possible], masses[possible])


def _branches(arithmetic: Arithmetic, variable: int, thresholds: Sequence[int]) -> Array:
    return np.asarray(
        np.add.reduceat(arithmetic.array(arithmetic.masses(variable)), list(thresholds))
    )


def of_run(run: Run, arithmetic: Arithmetic) -> Array:
    """The mass of each level of a machine."""
    _check(sum(layer.children.size for layer in run.layers), arithmetic)
    levels, states = _zeros(len(run.outcomes), arithmetic), arithmetic.array([arithmetic.one])
    for done, (variable, thresholds, children) in enumerate(run.layers):
        progress("carrying masses", done, len(run.layers))
        weights = _branches(arithmetic, variable, thresholds)
        targets, masses = mixed([Spread(row, states) for row in children], weights, arithmetic)
        decided = targets < 0
        levels[~targets[decided]] += masses[decided]
        states = masses[~decided]
    return levels


def of_diagrams(diagrams: Sequence[Diagram], arithmetic: Arithmetic) -> Array:
    """The mass of each level, from the diagrams of the levels from 1 up."""
    exactly = [_chance(diagrams[0], arithmetic, inside=False)]
    for reached, beyond in pairwise(diagrams):
        forest = Forest(questions_of([reached, beyond]))
        with forest.room():
            node = forest.intersection(forest.add(reached), forest.complement(forest.add(beyond)))
        exactly.append(_chance(forest.diagram(node), arithmetic))
    return np.concatenate([*exactly, _chance(diagrams[-1], arithmetic)])


def _chance(diagram: Diagram, arithmetic: Arithmetic, inside: bool = True) -> Array:
    _check(2 * diagram.size, arithmetic)
    values = _zeros(diagram.size, arithmetic)
    values[[int(inside)]] = arithmetic.array([arithmetic.one])
    for (variable, thresholds, children), span in diagram.spans():
        weights = _branches(arithmetic, variable, thresholds)
        for branch, below in enumerate(children):
            values[span] += arithmetic.multiply(
                values.take(below, axis=0), weights[branch : branch + 1]
            )
    return values[diagram.root : diagram.root + 1]
