"""A system from its structure function, by enumerating the states."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

import numpy as np

from algrel.aliases import ByComponent, Name, Real
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.limits import check
from algrel.models.composition import is_failure
from algrel.probability.components import Components, default_names, read_names
from algrel.probability.labelled import by_component, unpadded
from algrel.systems.model import Amount, Listed, read_amount, read_scale
from algrel.systems.raw import RawSystem
from algrel.systems.reading import check_function, read_tops
from algrel.systems.system import CoherentSystem, system_of
from algrel.text import show

_MOST_LITERAL_LEVELS = 1000


def from_structure_function(
    phi: Callable[..., Real],
    max_states: ByComponent[int] | None = None,
    components: Iterable[Name] | None = None,
    kind: str = "G",
    values: ByComponent[Sequence[Real]] | None = None,
) -> CoherentSystem:
    """Make a system from a Python function that gives its level in each state.

    The function is called on every state, and is refused if it ever falls when a component rises.
    Give either `max_states` or `values`.

    Parameters
    ----------
    phi
        The structure function, which takes one tuple. With `max_states`, results that are whole
        numbers from 0 to 1,000 are the levels themselves. Otherwise its distinct results become the
        system's `performances`, which the levels 0..M number in order. Floats count to 14
        significant digits, so that 0.1 + 0.2 is 0.3.
    max_states
        The top state of each component. `phi` then gets a tuple of states.
    components
        The components' names; by default, the keys of a mapping, or x1, x2, ...
    kind
        "G" if states measure performance, or "F" if they measure failure.
    values
        For each component, the rising physical amounts of its states. `phi` then gets a tuple of
        amounts.

    Returns
    -------
    The system.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.from_structure_function(min, (2, 2)).minimal_paths(2)
    ((2, 2),)
    >>> s = ar.from_structure_function(sum, values=[(0, 50), (0, 50, 100)])
    >>> s.performances, s.minimal_paths(s.level_for(100))
    ((0, 50, 100, 150), ((1, 1), (0, 2)))
    """
    check_function(phi, "phi")
    given: Any = values if max_states is None else max_states
    if (max_states is None) == (values is None) or not isinstance(given, Iterable):
        raise InputError("give either max_states or values, with one entry for each component")
    known = None if components is None else read_names(components)
    entries = by_component(given, known) or list(given)
    if known is None and isinstance(entries, Mapping):
        known = read_names(list(entries))
    names = default_names(len(entries)) if known is None else known
    scales: list[Sequence[Any]]
    if values is None:
        scales = [range(top + 1) for top in read_tops(entries, names)]
    else:
        rows = Components(names, ()).in_order(entries, "list of values") or ()
        if len(rows) != len(names):
            raise InputError(f"the values must have one entry for each of {show(names)}")
        for name, row in zip(names, rows):
            read_scale(row, f"the values of {show(name)}", strict=False)
        scales = [unpadded(row) for row in rows]
    shape = tuple(map(len, scales))
    advice = "Compose the system from parts instead: series, parallel, k_out_of_n, total."
    check("states", prod(shape), "states to enumerate", advice)

    results = [_result(phi, state) for state in product(*scales)]
    distinct = sorted(set(results))
    literal = values is None and all(v in range(_MOST_LITERAL_LEVELS + 1) for v in distinct)
    scale: list[Amount] = list(range(int(distinct[-1]) + 1)) if literal else distinct
    rank = {amount: level for level, amount in enumerate(scale)}
    levels = np.array([rank[result] for result in results]).reshape(shape)
    if len(scale) == 1:  # a constant system still has a level, which it never reaches
        scale.append(scale[0] + 1)
    _check_monotone(levels, scales, scale)
    model = Listed(_minimal_states(levels, len(scale) - 1), () if literal else tuple(scale))
    tops = tuple(size - 1 for size in shape)
    return system_of(RawSystem(model, Components(names, tops, is_failure(kind), known is None)))


def _result(phi: Callable[[tuple[Any, ...]], Any], state: tuple[Any, ...]) -> Amount:
    result = phi(state)
    if isinstance(result, int | np.bool_):
        return int(result)
    number = float(f"{result:.14g}") if isinstance(result, float) else result
    return read_amount(number, f"phi({state})")


def _check_monotone(levels: Array, scales: list[Sequence[Any]], scale: list[Amount]) -> None:
    for axis in range(levels.ndim):
        falls = np.argwhere(np.diff(levels, axis=axis) < 0)
        if len(falls):
            low = tuple(falls[0].tolist())
            high = tuple(k + (i == axis) for i, k in enumerate(low))
            first, second = (
                f"phi({tuple(s[k] for s, k in zip(scales, state))}) = {show(scale[levels[state]])}"
                for state in (low, high)
            )
            raise InputError(f"the structure function is not monotone: {first}, but {second}")


def _minimal_states(levels: Array, top: int) -> tuple[Array, ...]:
    """A state is minimal for the levels that it reaches and no state just below it does."""
    below = np.zeros_like(levels)
    for axis in range(levels.ndim):
        after = np.moveaxis(below, axis, 0)[1:]
        np.maximum(after, np.moveaxis(levels, axis, 0)[:-1], out=after)
    rising = levels > below
    states, reached, passed = np.argwhere(rising), levels[rising], below[rising]
    check("steps", top * len(states) // 100, "steps to sort out the levels", "Use fewer levels.")
    return tuple(states[(passed < j) & (j <= reached)] for j in range(1, top + 1))
