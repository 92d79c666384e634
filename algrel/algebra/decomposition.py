"""An ideal as an intersection. Each irreducible component is a generator of the Alexander dual."""

from functools import reduce

import numpy as np

from algrel.algebra import vectors
from algrel.algebra.arithmetic import intersection, radical
from algrel.algebra.raw import RawIdeal
from algrel.diagram.core import Array
from algrel.limits import check_listing, progress

_VECTORS_PER_IDEAL = 4  # of the vector budget, for the room of one component


def _components(ideal: RawIdeal) -> Array:
    """For each irreducible component, the exponents of its pure powers."""
    alexander = ideal.dual(None)
    advice = "Each is a generator of alexander_dual(), which holds them in far less room."
    check_listing(_VECTORS_PER_IDEAL * alexander.count, ideal.n, "room for the components", advice)
    dual = alexander.matrix
    return vectors.descending(np.where(dual, np.array(ideal.corner, np.int64) + 1 - dual, 0))


def _of_powers(ideal: RawIdeal, components: Array) -> list[RawIdeal]:
    """The generators of all the ideals are made in one matrix, and each takes its slice."""
    which, variables = np.nonzero(components)
    check_listing(len(which) // 8, ideal.n, "room for the components", "Use alexander_dual().")
    rows = np.zeros((len(which), ideal.n), np.min_scalar_type(components.max(initial=0)))
    rows[np.arange(len(which)), variables] = components[which, variables]
    ends = np.count_nonzero(components, axis=1).cumsum().tolist()
    return [RawIdeal(ideal.variables, rows[a:b], tidy=True) for a, b in zip([0, *ends], ends)]


def irreducible_parts(ideal: RawIdeal) -> list[RawIdeal]:
    return _of_powers(ideal, _components(ideal))


def _primes(components: Array) -> Array:
    """The distinct supports, the smallest first."""
    supports = vectors.descending((components > 0).view(np.uint8))
    return np.asarray(supports[supports.sum(axis=1).argsort(kind="stable")])


def associated_primes(ideal: RawIdeal) -> list[RawIdeal]:
    return _of_powers(ideal, _primes(_components(ideal)))


def minimal_primes(ideal: RawIdeal) -> list[RawIdeal]:
    return associated_primes(radical(ideal))


def primary_parts(ideal: RawIdeal) -> list[RawIdeal]:
    """For each associated prime, the intersection of the irreducible components that have it."""
    components = _components(ideal)
    groups: dict[bytes, list[RawIdeal]] = {prime.tobytes(): [] for prime in _primes(components)}
    for support, part in zip(components > 0, _of_powers(ideal, components)):
        groups[support.tobytes()].append(part)
    found: list[RawIdeal] = []
    for group in groups.values():
        progress("joining components", len(found), len(groups))
        found.append(reduce(intersection, group))
    return found
