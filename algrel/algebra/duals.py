"""Whether the dual of a list is read from its diagram, or searched for."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.core import Array, Diagram
from algrel.diagram.folds.fold import check_work
from algrel.diagram.sets.transversals import Estimate, Search, is_searchable
from algrel.limits import check_vectors
from algrel.tuning import Transversals


def searched(rows: Array, corner: Sequence[int], diagram: Callable[[], Diagram]) -> Array | None:
    """The dual's generators, in descending order; or None, if the diagram is the way to them.

    The search's work can be foreseen, and the diagram's cannot. So the diagram goes first, for a
    fraction of the time that the search would take.
    """
    found = _within(diagram, Transversals.FIRST_NODES)
    if (found and found.size <= Transversals.SMALL) or not is_searchable(rows):
        return None
    search = Search(rows, corner)
    estimate = search.estimate()
    if attempt(partial(_fitting, estimate, len(corner))) is None:
        return None
    worth = int(estimate.work / Transversals.WORDS_PER_NODE)  # a diagram that would take as long
    if not found and worth > Transversals.FIRST_NODES:
        found = _within(diagram, 2 * worth)
    if found and found.size <= worth:
        return None
    return attempt(partial(_listed, search, len(corner)))


def _within(diagram: Callable[[], Diagram], nodes: int) -> Diagram | None:
    """The budget of terms limits the work on wide sets of generators."""
    return attempt(diagram, nodes=nodes, terms=nodes // Transversals.NODES_PER_TERM)


def _fitting(estimate: Estimate, n: int) -> Estimate:
    """An estimate may be twice too high."""
    check_vectors(int(estimate.generators) // 2, n, "")
    check_work(int(estimate.work), "the dual", "")
    return estimate


def _listed(search: Search, n: int) -> Array:
    parts, count = [], 0
    for keys in search.packed():
        parts.append(keys)
        check_vectors(count := count + len(keys), n, "")
    return search.packing.descending(np.concatenate(parts))
