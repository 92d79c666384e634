"""Variable orders for a list of generators. The order decides the size of the diagram."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.merge import scramble
from algrel.limits import progress
from algrel.tuning import VariableOrders

Ordering: TypeAlias = Callable[[Array], list[int]]

_BLACKBOARD = 16  # variables or generators; the order of so few shows in formulas and pictures


def orderings(columns: Array) -> list[tuple[Ordering, int]]:
    """The ways to an order, the likeliest first, each with its price.

    A price is in pairs of an automaton's states. The next way is worth trying only if the best
    automaton so far has more, since otherwise it takes longer than it can save.
    """
    n, r = columns.shape
    if max(n, r) <= _BLACKBOARD:
        return [(closing_order, 0), (splitting_order, 0)]
    uses = np.count_nonzero(columns, axis=1)
    calls = VariableOrders.PAIRS_PER_VARIABLE * n
    closing = (closing_order, calls + n * r // VariableOrders.CLOSING_PER_PAIR)
    splitting = (splitting_order, calls + n * n * r // VariableOrders.SPLITTING_PER_PAIR)
    ways: list[tuple[Ordering, int]] = [closing, splitting]
    if r <= VariableOrders.CHAIN_LIKE * n:
        return ways
    if uses.mean() > VariableOrders.PATH_LIKE * r and n * n * r < VariableOrders.CHEAP:
        ways.reverse()
    if uses.min() == uses.max():  # the variables may be interchangeable
        ways.insert(0, (frequent_first, 0))
    return ways


def is_folded(width: int, generators: int) -> bool:
    """Whether an automaton is narrower than those of random generators are, by experiment."""
    second = VariableOrders.SECOND_SLOPE * generators + VariableOrders.SECOND_OFFSET
    return width < min(VariableOrders.FIRST_SLOPE * generators, second)


def looks_random(columns: Array, width: int) -> bool:
    """Whether squarefree generators are many and long, and their best automaton hardly folds them.

    Its size then says nothing about the diagram's, which is least with frequent variables first.
    """
    n, r = columns.shape
    unfolded = r > n and width > VariableOrders.FEW_STATES and not is_folded(width, r)
    return bool(unfolded and columns.max() == 1 and columns.mean() > VariableOrders.LONG)


def frequent_first(columns: Array) -> list[int]:
    """The order for generators with no structure, and for interchangeable variables."""
    order: list[int] = np.argsort(-columns.sum(axis=1, dtype=np.int64), kind="stable").tolist()
    return order


def closing_order(columns: Array) -> list[int]:
    """Finish the generators that are begun before beginning others.

    This keeps the bandwidth small where generators are short and local, as in a chain.
    `columns[variable, generator]` is an exponent.
    """
    occurs = np.ascontiguousarray(columns.T != 0)
    left = occurs.sum(axis=1).astype(np.float64)
    urge = np.where(left > 1, -VariableOrders.OPENING, 1.0)
    score = np.einsum("i,ij->j", urge, occurs)
    order = []
    for done in range(len(columns)):
        progress("ordering variables", done, len(columns))
        best = int(score.round(6).argmax())
        order.append(best)
        touched = np.flatnonzero(columns[best])
        left[touched] -= 1
        now = 1 / np.maximum(left[touched], 1)
        score += np.einsum("i,ij->j", now - urge[touched], occurs[touched])
        urge[touched] = now
        score[best] = -np.inf
    return order


def splitting_order(columns: Array) -> list[int]:
    """Keep (distinct prefixes) x (distinct suffixes) of the generators small.

    The product is least where every prefix goes with every suffix, as at a narrow place of a
    network. Prefixes and suffixes are told apart by hashes: a collision only costs a worse order.
    """
    n, r = columns.shape
    salts = scramble(np.arange(1, n + 1, dtype=np.uint64)).astype(np.uint32)
    terms = columns.astype(np.uint32) * salts[:, None]
    prefix, suffix = np.zeros(r, np.uint32), terms.sum(axis=0, dtype=np.uint32)
    left = list(range(n))
    order = []
    while len(left) > 1:
        progress("ordering variables", n - len(left), n)
        trial = np.empty((2, len(left), r), np.uint32)
        np.add(prefix, terms, out=trial[0])
        np.subtract(suffix, terms, out=trial[1])
        trial.sort()
        changes = np.bitwise_count(np.packbits(trial[..., 1:] != trial[..., :-1], axis=2))
        prefixes, suffixes = changes.sum(axis=2, dtype=np.int64) + 1
        best = int((prefixes * suffixes).argmin())
        prefix += terms[best]
        suffix -= terms[best]
        order.append(left.pop(best))
        terms = np.delete(terms, best, axis=0)
    return order + left
