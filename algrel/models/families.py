"""The classical families, as :G (path) and :F (cut) systems.

As in the paper, the two kinds share one structure function and differ in what states measure.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias, cast, overload

import numpy as np

from algrel.algebra.vectors import whole_number
from algrel.aliases import ByComponent, Expr, Name, Real, Symbol
from algrel.errors import InputError
from algrel.models.composition import Part, is_failure, parts_of, ranked
from algrel.models.counting import (
    Consecutive,
    KOutOfN,
    Weighted,
    consecutive_loop,
    counting_loop,
    sparing_loop,
)
from algrel.models.family import Family, Pattern, is_open
from algrel.models.file_types import in_model_files
from algrel.models.sizes import MOST_LEVELS, read_circular, read_size, sized_system
from algrel.probability.components import read_names
from algrel.probability.labelled import by_component, names_in
from algrel.probability.values import is_sympy
from algrel.systems.model import read_amount
from algrel.systems.probabilities import choice
from algrel.systems.system import CoherentSystem
from algrel.text import printable, show

Size: TypeAlias = int | list[Part]


def _counts(k: Any, n: int | None, max_state: int | None = None) -> tuple[int, ...]:
    """A k for each level."""
    top = None if max_state is None else whole_number(max_state, "max_state", 1, MOST_LEVELS)
    of = f", of {n} components," if n else ""
    if not isinstance(k, Iterable):
        return (whole_number(k, f"k{of}", 1, n),) * (top or 1)
    ks = tuple(whole_number(x, f"k_{j}{of}", 1, n) for j, x in enumerate(k, 1))
    if not ks or top not in (None, len(ks)):
        raise InputError(f"there must be one k for each level, not {show(ks)}")
    return ks


@overload
def k_out_of_n(
    k: int, n: int | Iterable[Part], kind: str = "G", max_state: int = 1
) -> CoherentSystem: ...
@overload
def k_out_of_n(k: int | Expr, n: Symbol, kind: str = "G", max_state: int = 1) -> Family: ...
@in_model_files("k-out-of-n", "k", "n max_state kind")
def k_out_of_n(
    k: int | Expr, n: int | Iterable[Part] | Symbol, kind: str = "G", max_state: int = 1
) -> CoherentSystem | Family:
    """Make the system that works when at least k of its n parts work.

    With several states, it is at level j or above when at least k parts are. With `kind="F"` it
    fails when at least k parts have failed.

    Parameters
    ----------
    k
        How many parts are needed. In a family it is a number, or n minus a number.
    n
        A number of components; a list of parts, which are names and systems; or a sympy symbol.
    kind
        "G" if states measure performance, or "F" if they measure failure.
    max_state
        The top state of each component that is given only by a name or a count.

    Returns
    -------
    A system, or a `Family` if `n` is a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.k_out_of_n(2, 4).reliability("1/2")
    Fraction(11, 16)
    >>> ar.k_out_of_n(2, ["a", "b", ar.series("a", "c")]).ideal()
    MonomialIdeal('a*b, a*c')
    """
    if is_open(n):
        return _counting_family(k, n, kind, max_state)
    k = whole_number(k, "k", least=1)
    if isinstance(n, Iterable) and not isinstance(n, str):
        n = names_in(n.tolist() if isinstance(n, np.ndarray) else n)
        if any(isinstance(part, CoherentSystem | list | set | dict) for part in n) or len(
            set(n)
        ) < len(n):
            return ranked(k, n, is_failure(kind), max_state)
    names = read_size(n)
    ks = _counts(k, len(names), max_state)
    return sized_system(KOutOfN(ks, len(names)), n, names, len(ks), kind)


def _counting_family(k: Any, n: Any, kind: str, max_state: int) -> Family:
    if is_sympy(k) and k.has(n):
        spares = whole_number(n - k, "n - k")
        member = partial(_with_spares, spares, kind, max_state)
        pattern = Pattern(member, partial(sparing_loop, spares), spares + 1, spares + 1, 1)
    else:
        k = whole_number(k, "k", least=1)
        member = partial(k_out_of_n, k, kind=kind, max_state=max_state)
        pattern = Pattern(member, partial(counting_loop, _counts(k, k, max_state)), k, k, 1)
    return Family(n, printable(f"{k}-out-of-{n}:{kind}".replace(" ", "")), pattern)


def _with_spares(spares: int, kind: str, max_state: int, n: int) -> CoherentSystem:
    return k_out_of_n(n - spares, n, kind, max_state)


def _parts_or_number(n: Any, more: tuple[Any, ...]) -> Any:
    number = hasattr(n, "__index__") and not isinstance(n, Iterable)
    return n if not more and (number or is_open(n)) else parts_of((n, *more))


@overload
def series(
    n: int | str | CoherentSystem | Iterable[Part], *more: Part, kind: str = "G", max_state: int = 1
) -> CoherentSystem: ...
@overload
def series(n: Symbol, *, kind: str = "G", max_state: int = 1) -> Family: ...
@in_model_files("series", "", "n max_state kind")
def series(
    n: int | Part | Iterable[Part] | Symbol, *more: Part, kind: str = "G", max_state: int = 1
) -> CoherentSystem | Family:
    """Make the system that works when all its parts work. Its level is the least of theirs.

    One name is one component, however often it appears. With `kind="F"` the level is the least
    state of failure, as in the paper, so the system fails only when all its parts have.

    Parameters
    ----------
    n
        A number of components, a sympy symbol, a list of parts, or the first part. A part is a name
        or a system.
    *more
        The other parts.
    kind
        "G" if states measure performance, or "F" if they measure failure.
    max_state
        The top state of each component that is given only by a name or a count.

    Returns
    -------
    A system, or a `Family` if `n` is a lone symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.series(3).reliability("0.9")
    Fraction(729, 1000)
    >>> ar.series("tank", ar.parallel("pump", "spare")).reliability("0.9")
    Fraction(891, 1000)
    """
    parts = _parts_or_number(n, more)
    if is_open(parts):
        return _counting_family(parts, parts, kind, max_state)
    count = len(parts) if isinstance(parts, list) else whole_number(parts, "n", least=1)
    return k_out_of_n(count, cast(Size, parts), kind, max_state)


@overload
def parallel(
    n: int | str | CoherentSystem | Iterable[Part], *more: Part, kind: str = "G", max_state: int = 1
) -> CoherentSystem: ...
@overload
def parallel(n: Symbol, *, kind: str = "G", max_state: int = 1) -> Family: ...
@in_model_files("parallel", "", "n max_state kind")
def parallel(
    n: int | Part | Iterable[Part] | Symbol, *more: Part, kind: str = "G", max_state: int = 1
) -> CoherentSystem | Family:
    """Make the system that works when any of its parts works. Its level is the greatest of theirs.

    One name is one component, however often it appears. With `kind="F"` the level is the greatest
    state of failure, as in the paper, so the system fails as soon as any part does.

    Parameters
    ----------
    n
        A number of components, a sympy symbol, a list of parts, or the first part. A part is a name
        or a system.
    *more
        The other parts.
    kind
        "G" if states measure performance, or "F" if they measure failure.
    max_state
        The top state of each component that is given only by a name or a count.

    Returns
    -------
    A system, or a `Family` if `n` is a lone symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.parallel(3).reliability("0.9"), ar.parallel(3, kind="F").unreliability("0.1")
    (Fraction(999, 1000), Fraction(271, 1000))
    """
    return k_out_of_n(1, cast(Size, _parts_or_number(n, more)), kind, max_state)


@overload
def generalized_k_out_of_n(
    ks: Iterable[int], n: int | Iterable[Name], kind: str = "G"
) -> CoherentSystem: ...
@overload
def generalized_k_out_of_n(ks: Iterable[int], n: Symbol, kind: str = "G") -> Family: ...
@in_model_files("generalized", "ks", "n kind")
def generalized_k_out_of_n(
    ks: Iterable[int], n: int | Iterable[Name] | Symbol, kind: str = "G"
) -> CoherentSystem | Family:
    """Make a multi-state k-out-of-n system that has its own k for each level.

    The system is at level j or above when, for some l >= j, at least k_l components are in the
    state l or above.

    Parameters
    ----------
    ks
        The numbers k_1, ..., k_M.
    n
        A number of components, a list of their names, or a sympy symbol.
    kind
        "G" if states measure performance, or "F" if they measure failure.

    Returns
    -------
    A system, or a `Family` if `n` is a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.generalized_k_out_of_n((3, 2, 2), 3).minimal_paths(1)
    ((2, 2, 0), (2, 0, 2), (1, 1, 1), (0, 2, 2))

    References
    ----------
    Huang, Zuo and Wu (2000), *Generalized multi-state k-out-of-n:G systems*.
    """
    if is_open(n):
        counts = _counts(ks, None)
        member = partial(generalized_k_out_of_n, counts, kind=kind)
        pattern = Pattern(member, partial(counting_loop, counts), max(counts), max(counts), 1)
        return Family(n, printable(f"{counts}-out-of-{n}:{kind}"), pattern)
    names = read_size(n)
    counts = _counts(ks, len(names))
    return sized_system(KOutOfN(counts, len(names)), n, names, len(counts), kind)


@overload
def consecutive_k_out_of_n(
    k: int | Iterable[int],
    n: int | Iterable[Name],
    kind: str = "G",
    circular: bool = False,
    max_state: int | None = None,
    rule: str = "any",
) -> CoherentSystem: ...
@overload
def consecutive_k_out_of_n(
    k: int | Iterable[int],
    n: Symbol,
    kind: str = "G",
    circular: bool = False,
    max_state: int | None = None,
    rule: str = "any",
) -> Family: ...
@in_model_files("consecutive", "k", "n max_state circular rule kind")
def consecutive_k_out_of_n(
    k: int | Iterable[int],
    n: int | Iterable[Name] | Symbol,
    kind: str = "G",
    circular: bool = False,
    max_state: int | None = None,
    rule: str = "any",
) -> CoherentSystem | Family:
    """Make the system that works when k neighbouring components work.

    With several states, it is at level j or above when k neighbours are. With `kind="F"` it fails
    when k neighbours have failed.

    Parameters
    ----------
    k
        The length of the run, or a sequence with a length k_l for each state l.
    n
        A number of components, a list of their names, or a sympy symbol.
    kind
        "G" if states measure performance, or "F" if they measure failure.
    circular
        Whether the components stand in a circle, and not in a line.
    max_state
        The components' top state. By default it is 1, or the length of a sequence `k`.
    rule
        What the level j needs when `k` is a sequence: the run of some state l >= j ("any"), or the
        runs of all the states l <= j ("all").

    Returns
    -------
    A system, or a `Family` if `n` is a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.consecutive_k_out_of_n(2, 4, kind="F", circular=True).minimal_cuts()
    ((1, 1, 0, 0), (1, 0, 0, 1), (0, 1, 1, 0), (0, 0, 1, 1))

    References
    ----------
    Kuo and Zuo (2003), *Optimal Reliability Modeling: Principles and Applications*.
    """
    if is_open(n):
        ks = _counts(k, None, max_state)
        member = partial(consecutive_k_out_of_n, ks, kind=kind, circular=circular, rule=rule)
        sample = Consecutive(ks, max(ks) + 2, circular, rule)
        pattern = Pattern(
            member, partial(consecutive_loop, sample), max(ks), sample.n, sample.n - 1
        )
        name = f"{'circular ' if circular else ''}consecutive-{k}-out-of-{n}:{kind}"
        return Family(n, printable(name), pattern)
    names = read_size(n)
    ks = _counts(k, len(names), max_state)
    model = Consecutive(
        ks, len(names), read_circular(circular), choice(rule, ("any", "all"), "rule")
    )
    return sized_system(model, n, names, len(ks), kind)


@in_model_files("weighted", "threshold weights", "kind")
def weighted_k_out_of_n(
    threshold: Real | Sequence[Real], weights: ByComponent[Real], kind: str = "G"
) -> CoherentSystem:
    """Make the system that works when the weights of its working components reach a threshold.

    With `kind="F"` it fails when the weights of its failed components do.

    Parameters
    ----------
    threshold
        The weight that is needed, or a rising sequence with one for each level.
    weights
        The weight of each component, as a sequence or as a mapping by name.
    kind
        "G" if states measure performance, or "F" if they measure failure.

    Returns
    -------
    A system of binary components.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.weighted_k_out_of_n(5, {"a": 4, "b": 3, "c": 2, "d": 1}).ideal()
    MonomialIdeal('a*b, a*c, a*d, b*c')
    """
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise InputError(f"the weights must be a sequence or a mapping, not {show(weights)}")
    found = by_component(weights, None) or weights
    given = list(found.values() if isinstance(found, Mapping) else found)
    n = read_names(list(found)) if isinstance(found, Mapping) else len(given)
    names = n if isinstance(n, tuple) and n else read_size(n)
    amounts = tuple(read_amount(w, f"the weight of {show(x)}") for x, w in zip(names, given))
    for name, amount in zip(names, amounts):
        if amount < 0:
            raise InputError(f"the weight of {show(name)} is negative: {show(amount)}")
    several = isinstance(threshold, Iterable) and not isinstance(threshold, str)
    stated: Any = threshold if several else [threshold]
    levels = tuple(read_amount(t, "a threshold") for t in stated)
    if not levels or any(a >= b for a, b in zip((0, *levels), levels)):
        raise InputError(f"thresholds must be positive and rising, not {show(threshold)}")
    return sized_system(Weighted(levels, amounts), n, names, 1, kind)
