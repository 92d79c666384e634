"""Variable orders for a list of generators. The order decides the size of the diagram."""

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.merge import scramble
from algrel.limits import progress

_SAMPLE = 20_000


def closing_order(columns: Array) -> list[int]:
    """Finish the generators that are begun before beginning others.

    This keeps the bandwidth small where generators are short and local, as in a chain.
    `columns[variable, generator]` is an exponent.
    """
    occurs = np.ascontiguousarray(columns.T != 0)
    left = occurs.sum(axis=1).astype(np.float64)
    urge = np.where(left > 1, -_OPEN, 1.0)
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


_OPEN = 0.25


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
