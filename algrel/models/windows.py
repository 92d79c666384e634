"""Sliding windows: every r neighbours together deliver k or more."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import overload

import numpy as np

from algrel.algebra.vectors import whole_number
from algrel.aliases import Name, Symbol
from algrel.diagram.core import Array, Vector
from algrel.diagram.machines.loop import Loop, loop_of
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.limits import check
from algrel.models.family import Family, Pattern, is_open
from algrel.models.file_types import in_model_files
from algrel.models.sizes import MOST_LEVELS, read_circular, read_size, sized_system
from algrel.systems.descriptions import Document, Writing
from algrel.systems.model import Amount, Model
from algrel.systems.system import CoherentSystem
from algrel.text import printable

_ADVICE = "Use a shorter window, or a k nearer to its least or its greatest."


@dataclass(frozen=True)
class SlidingWindow(Model):
    k: int
    r: int
    n: int
    top: int
    circular: bool

    @property
    def performances(self) -> Sequence[Amount]:
        return range(2)

    def level_of(self, state: Vector) -> int:
        line = state + state[: self.r - 1] if self.circular else state
        return int(all(sum(line[i : i + self.r]) >= self.k for i in range(len(line) - self.r + 1)))

    def machine(self, level: int) -> Machine:
        """It remembers the sums of the last 0, 1, ..., r - 1 states, each up to k.

        On a circle it remembers those of the first states too. Before the line stand components
        in their top state, which hide nothing, since the first window is checked in full.
        """
        k, r = self.k, self.r
        check("states", r * r, "room for the window", _ADVICE)

        def step(position: int, sums: Array, state: int) -> tuple[Array, Array]:
            last, first = np.minimum(sums[:r] + state, k), sums[r:].copy()
            first[position + 1 :] = np.minimum(first[position + 1 :] + state, k)
            holds, after = last[-1] >= k, np.concatenate([sums[:1], last[:-1], first])
            if position < self.n - 1:
                return after, verdicts(np.zeros_like(holds), ~holds)
            if self.circular:
                holds &= (last[:-1] + first[:0:-1] >= k).all(axis=0)
            return after, verdicts(holds, True)

        start = [min(j * self.top, k) for j in range(r)] + [0] * (r * self.circular)
        dtype = np.promote_types(np.min_scalar_type(2 * k), np.uint8)
        thresholds = [tuple(range(min(self.top, k) + 1))] * self.n
        return Machine(range(self.n), thresholds, np.array(start, dtype), step, advice=_ADVICE)

    def loop(self, level: int) -> Loop:
        """Of a model with r + 1 components, whose last but one repeats."""
        return loop_of(self.machine(level), range(self.r - 1, self.r))

    def document(self, writing: Writing[Model]) -> Document:
        keys = {"k": self.k, "r": self.r, "n": self.n, "max_state": self.top}
        return {"family": {"type": "sliding-window", **keys, "circular": self.circular}}


@overload
def sliding_window(
    k: int,
    r: int,
    n: int | Iterable[Name],
    max_state: int = 1,
    circular: bool = False,
    kind: str = "G",
) -> CoherentSystem: ...
@overload
def sliding_window(
    k: int, r: int, n: Symbol, max_state: int = 1, circular: bool = False, kind: str = "G"
) -> Family: ...
@in_model_files("sliding-window", "k r", "n max_state circular kind")
def sliding_window(
    k: int,
    r: int,
    n: int | Iterable[Name] | Symbol,
    max_state: int = 1,
    circular: bool = False,
    kind: str = "G",
) -> CoherentSystem | Family:
    """Make the system that works when the states of every r neighbours add up to k or more.

    With binary components it fails when r - k + 1 fail within r neighbours, so the system known as
    f-within-r-out-of-n:F is `sliding_window(r - f + 1, r, n)`. As in every family, `kind="F"` keeps
    the structure function: that system fails when *every* window has k failures.

    Parameters
    ----------
    k
        The sum that each window needs.
    r
        The number of components in a window.
    n
        A number of components, a list of their names, or a sympy symbol. It is at least r.
    max_state
        The components' top state.
    circular
        Whether the components stand in a circle, and not in a line.
    kind
        "G" if states measure performance, or "F" if they measure failure.

    Returns
    -------
    A system with one level, or a `Family` if `n` is a symbol.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.sliding_window(2, 3, 4).minimal_paths()
    ((1, 1, 0, 1), (1, 0, 1, 1), (0, 1, 1, 0))

    References
    ----------
    Levitin (2002), *Optimal allocation of elements in a linear multi-state sliding window system*.
    """
    top = whole_number(max_state, "max_state", 1, MOST_LEVELS)
    names = () if is_open(n) else read_size(n)
    r = whole_number(r, f"r, of {len(names)} components," if names else "r", 1, len(names) or None)
    k = whole_number(k, f"k, for a window that holds at most {r * top},", 1, r * top)
    circular = read_circular(circular)
    if names:
        return sized_system(SlidingWindow(k, r, len(names), top, circular), n, names, top, kind)
    member = partial(sliding_window, k, r, max_state=top, circular=circular, kind=kind)
    pattern = Pattern(member, SlidingWindow(k, r, r + 1, top, circular).loop, r, r + 1, r)
    name = f"{'circular ' if circular else ''}{k}-in-every-{r}-out-of-{n}:{kind}"
    return Family(n, printable(name), pattern)
