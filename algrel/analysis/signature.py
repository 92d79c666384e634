"""The signature and the survival signature, read off reliability polynomials."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from math import comb, prod
from typing import Any

import numpy as np
from flint import fmpz_poly

from algrel.aliases import ByComponent, Sets
from algrel.analysis.polynomial import counts_by_size, polynomial, working_diagram
from algrel.diagram.folds import fold
from algrel.errors import InputError
from algrel.limits import check
from algrel.probability.labelled import as_mapping, is_blank, is_frame, is_series, names_in
from algrel.probability.polynomials import integer_ring
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import natural_key, show


def signature(system: CoherentSystem, level: int | None = None) -> tuple[Fraction, ...]:
    """Find which failure brings the system down, if its components fail in random order.

    Parameters
    ----------
    system
        A system of binary components.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    The fractions s_1, ..., s_n, where s_i is the probability that the system fails at the i-th
    failure. All are 0 if the system never changes.

    Examples
    --------
    >>> import algrel as ar
    >>> [str(s) for s in ar.signature(ar.examples.bridge())]
    ['0', '1/5', '3/5', '1/5', '0']

    References
    ----------
    Samaniego (2007), *System Signatures and Their Applications in Engineering Reliability*.
    """
    counts = polynomial(system, level).working_sets
    shares = [Fraction(count, comb(len(counts) - 1, k)) for k, count in enumerate(counts)]
    return tuple(a - b for a, b in pairwise(reversed(shares)))


def survival_signature(
    system: CoherentSystem, types: ByComponent[Hashable] | Sets, level: int | None = None
) -> dict[tuple[int, ...], Fraction]:
    """Find the chance that a system works, given how many components of each type work.

    Parameters
    ----------
    system
        A system of binary components.
    types
        A list with the set of components of each type. Or each component's type, as a sequence or a
        mapping; the types are then taken in sorted order.
    level
        The level to ask about. It may be left out if the system has only one.

    Returns
    -------
    A dictionary from (l_1, ..., l_K) to the probability that the system works when exactly l_k
    components of the type k do.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.series("a", ar.parallel("b", "c"))
    >>> ar.survival_signature(s, [{"a", "b"}, {"c"}])[1, 1]
    Fraction(1, 2)

    References
    ----------
    Coolen and Coolen-Maturi (2012), *Generalizing the signature to systems with multiple types of
    components*.
    """
    raw = raw_system(system)
    diagram = working_diagram(raw, level, "the survival signature")
    kinds, count = _types(raw, types)
    sizes = [kinds.count(kind) for kind in range(count)]
    shape = tuple(size + 1 for size in sizes)
    check("vectors", prod(shape), "entries of the survival signature", "Use fewer types.")
    ring = integer_ring(count)
    found = fold.polynomial(
        diagram,
        lambda layer: (1, ring.gen(kinds[layer.variable])),
        ring.constant(1),
        len(kinds) // 8,
    )
    counts = np.zeros(shape, object)
    for exponents, coefficient in found.terms():
        counts[tuple(map(int, exponents[:count]))] = int(coefficient)
    for axis, size in enumerate(sizes):
        lines = np.moveaxis(counts, axis, -1)
        for index in np.ndindex(lines.shape[:-1]):
            lines[index] = counts_by_size(fmpz_poly(lines[index].tolist()), size)
    return {up: Fraction(counts.item(up), prod(map(comb, sizes, up))) for up in np.ndindex(shape)}


def _types(system: RawSystem, types: Any) -> tuple[list[int], int]:
    """The number of each component's type, and how many types there are."""
    components = system.components
    if not isinstance(types, Iterable):
        raise InputError(f"types must be a sequence or a mapping, not {show(types)}")
    listed = list((as_mapping(types) or {}).values()) or list(types)
    grouped = all(isinstance(item, list | set | frozenset | tuple | np.ndarray) for item in listed)
    if grouped and listed:
        found: dict[int, int] = {}
        for kind, group in enumerate(listed):
            for name in names_in(group):
                if found.setdefault(components.position(name), kind) != kind:
                    raise InputError(f"component {show(name)} is given two types")
        components.complete(found, "type")
        return [found[i] for i in range(len(found))], len(listed)
    labelled = isinstance(types, Mapping) or is_series(types) or is_frame(types)
    given = list(components.in_order(types, "type") or ()) if labelled else listed
    components.complete({i: x for i, x in enumerate(given) if not is_blank(x)}, "type")
    if len(given) != len(components.names) or not all(isinstance(x, Hashable) for x in given):
        raise InputError(
            f"{show(types)} is not one type for each of {len(components.names)} components"
        )
    order = sorted(dict.fromkeys(given), key=natural_key)
    number = {label: i for i, label in enumerate(order)}
    return [number[label] for label in given], len(order)
