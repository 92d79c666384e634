"""Pivot rules, and the colon ideals that a Mayer-Vietoris tree meets. Monomials are ints."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import and_
from typing import TypeAlias

from algrel.diagram.bits import as_masks, as_rows, bits
from algrel.tuning import PivotTrees

Ideal: TypeAlias = tuple[int, ...]  # minimal generators, in pivot order: the first pivot is last
Rule: TypeAlias = Callable[[Iterable[int]], Ideal]  # puts generators in pivot order
# The generators that are single bits, all in one int, and the other minimal generators.
Colon: TypeAlias = tuple[int, Ideal]


def by_degree(generators: Iterable[int]) -> Ideal:
    """The rule for ideals with no structure: a pivot of high degree has a small colon ideal."""
    return tuple(sorted(sorted(generators), key=int.bit_count))


def lexicographic(generators: Iterable[int]) -> Ideal:
    """The rule that keeps related generators together, if the variables are in a good order."""
    return tuple(sorted(generators))


def holders_of(generators: Iterable[int]) -> dict[int, int]:
    """For each bit, the set of the generators that have it, itself as bits."""
    holders: dict[int, int] = {}
    for k, generator in enumerate(generators):
        for bit in bits(generator):
            holders[bit] = holders.get(bit, 0) | 1 << k
    return holders


def colon(earlier: Ideal, pivot: int, rule: Rule) -> Colon:
    """(earlier : pivot). A divisor is a smaller int, so rising order meets it first."""
    variables, outside = 0, ~pivot
    others: list[int] = []
    for quotient in sorted([m & outside for m in earlier]):
        if quotient & variables:
            continue
        for divisor in others:
            if divisor & quotient == divisor:
                break
        else:
            if quotient & (quotient - 1):
                others.append(quotient)
            else:
                variables |= quotient
    return variables, rule(others) if len(others) > 1 else tuple(others)


def many_colons(ideal: Ideal, rule: Rule) -> Iterator[Colon]:
    """For each generator, (the earlier ones : it).

    A quotient of least degree among those left is minimal: take it, and strike out its multiples.
    Sets of generators are ints, so each operation acts on all the earlier generators at once.
    """
    holders = _holders_of_many(ideal)
    everyone = (1 << len(ideal)) - 1
    spared_by: dict[int, int] = {}
    before = sum(holders)
    degrees: list[int] = []  # of every generator's quotient by the pivot
    for k, pivot in enumerate(ideal):
        left, outside = (1 << k) - 1, ~pivot
        variables, others = 0, []
        for bit in bits(before ^ pivot):  # few, since pivots come in order
            _count(degrees, holders[1 << bit], up=not pivot >> bit & 1)
        before, digits = pivot, degrees[::-1]
        while left:
            least = left
            for digit in digits:
                least = least ^ (least & digit) or least
            while least:
                quotient = ideal[least.bit_length() - 1] & outside
                spared = spared_by.get(quotient)
                if spared is None:
                    multiples = reduce(and_, [holders[1 << bit] for bit in bits(quotient)])
                    spared = spared_by[quotient] = multiples ^ everyone
                left &= spared
                least &= spared
                if quotient in holders:
                    variables |= quotient
                else:
                    others.append(quotient)
        if len(spared_by) > PivotTrees.CACHED_QUOTIENTS:
            spared_by.clear()
        yield variables, rule(others)


def _holders_of_many(ideal: Ideal) -> dict[int, int]:
    """`holders_of` by transposing a matrix of bits. The keys are the bits' values."""
    columns = as_masks(as_rows(ideal, max(ideal).bit_length()).T)
    return {1 << bit: holders for bit, holders in enumerate(columns) if holders}


def _count(digits: list[int], members: int, up: bool) -> None:
    """Add 1 to the counts of some generators, or take it away.

    digits[i] is the set of the generators whose count has the binary digit i, from the lowest.
    """
    for i, digit in enumerate(digits):
        digits[i] = changed = digit ^ members
        members &= digit if up else changed
        if not members:
            return
    digits.append(members)
