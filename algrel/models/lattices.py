"""Lattices of components, which fail when a rectangular block of them has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import Any, TypeAlias, cast, overload

import numpy as np

from algrel.algebra.vectors import read_state
from algrel.aliases import Symbol
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.machines.loop import Loop, loop_of
from algrel.diagram.machines.machine import Machine, verdicts
from algrel.diagram.sets.small_sets import Search, SmallSets
from algrel.errors import InputError
from algrel.limits import check
from algrel.models.family import Family, Pattern, is_open
from algrel.models.file_types import in_model_files
from algrel.models.sizes import read_circular, sized_system
from algrel.probability.labelled import is_frame, rows_of
from algrel.systems.descriptions import Document, StatedGates, Writing, read_name, written_name
from algrel.systems.model import Amount, Model
from algrel.systems.sparse import SparseListed
from algrel.systems.system import CoherentSystem, raw_system
from algrel.text import listing, printable, show

Shape: TypeAlias = tuple[int, int]  # rows and columns

_ADVICE = "The work is exponential in the shorter side. `ar.expansion` needs only the small cuts."


@dataclass(frozen=True)
class Lattice(Model):
    """The component in row i and column j is number i * n + j. Each block fits."""

    blocks: tuple[Shape, ...]
    m: int
    n: int
    circular: bool

    @property
    def performances(self) -> Sequence[Amount]:
        return range(2)

    @cached_property
    def _cuts(self) -> SparseListed:
        """Each block in each place."""
        m, n, cuts = self.m, self.n, []
        check("vectors", sum(m * n * r * s for r, s in self.blocks) // 16, "room for the cuts", "")
        for r, s in self.blocks:
            for i, j in product(range(m - r + 1), range(n if self.circular else n - s + 1)):
                cells = product(range(i, i + r), range(j, j + s))
                cuts.append(tuple(sorted(row * n + column % n for row, column in cells)))
        return SparseListed(tuple(cuts), m * n)

    def level_of(self, state: Vector) -> int:
        return self._cuts.level_of(state)

    def minimal_sets(self, level: int) -> list[Vector] | None:
        return self._cuts.minimal_sets(level)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        if search.inside:
            return self._cuts.small_sets(level, search)
        return super().small_sets(level, search)

    def gates(self, level: int) -> StatedGates[Model]:
        return self._cuts.gates(level)

    def build(self, level: int) -> Diagram:
        """Round a tall cylinder, a machine would have to remember two of its long columns."""
        is_tall = self.circular and self.m > self.n
        return self._cuts.build(level) if is_tall else super().build(level)

    def machine(self, level: int) -> Machine:
        """It reads the short way across."""
        cells = np.arange(self.m * self.n, dtype=np.int64).reshape(self.m, self.n)
        if self.m > self.n and not self.circular:
            return _by_columns(cells.T, [(s, r) for r, s in self.blocks], circular=False)
        return _by_columns(cells, self.blocks, self.circular)

    def loop(self, level: int) -> Loop:
        """Of a model that is two columns wider than any block, whose last but one repeats."""
        m, n = self.m, self.n
        cells = np.arange(m * n, dtype=np.int64).reshape(m, n)
        period = range((n - 2) * m, (n - 1) * m)
        return loop_of(_by_columns(cells, self.blocks, self.circular), period)

    def document(self, writing: Writing[Model]) -> Document:
        keys: Document = {"blocks": [*map(list, self.blocks)], "shape": [self.m, self.n]}
        if writing.components.names != _cells(self.m, self.n):
            keys["names"] = [*map(written_name, writing.components.names)]
        return {"family": {"type": "lattice", **keys, "circular": self.circular}}


def _by_columns(cells: Array, blocks: Sequence[Shape], circular: bool) -> Machine:
    """A *window* is the r rows that a block may stand in.

    The memory's first entry is the run of failures that ends at this cell of the column. Then each
    window has the number of columns in a row in which it has all failed. On a circle it has the
    number that opened the lattice too.
    """
    m, n = cells.shape
    longest = max(r for r, _ in blocks)
    ending: list[list[tuple[int, int, int]]] = [[] for _ in range(m)]  # windows, by their last row
    size = 1
    for r, s in blocks:
        for row in range(r - 1, m):
            ending[row].append((r, s, size))
            size += (s > 1) * (1 + circular)

    def step(position: int, memory: Array, failed: int) -> tuple[Array, Array]:
        column, row = divmod(position, m)
        memory, run = memory.copy(), (memory[0] + 1) * failed
        reached = np.zeros(len(run), bool)
        for r, s, place in ending[row]:
            is_down = run >= r
            if s == 1:
                reached |= is_down
                continue
            columns = (memory[place] + 1) * is_down
            if circular and column < s - 1:
                memory[place + 1] += is_down & (memory[place + 1] == column)
            wrapped = memory[place + 1] if circular and column == n - 1 else 0
            reached |= columns + wrapped >= s
            memory[place] = columns if column < n - 1 else 0
        memory[0] = np.minimum(run, longest - 1) if row < m - 1 else 0
        return memory, verdicts(reached, position == m * n - 1)

    start = np.zeros(size, np.min_scalar_type(2 * max(map(max, blocks))))
    return Machine(cells.T.ravel().tolist(), [(0, 1)] * (m * n), start, step, advice=_ADVICE)


def _cells(m: int, n: int) -> tuple[Shape, ...]:
    check("states", m * n, "components", "Pass a sympy symbol as n, for a family of any length.")
    return tuple(product(range(m), range(n)))


@overload
def lattice(
    blocks: Shape | Iterable[Shape], shape: Shape, circular: bool = False
) -> CoherentSystem: ...
@overload
def lattice(
    blocks: Shape | Iterable[Shape], shape: tuple[int, Symbol], circular: bool = False
) -> Family: ...
def lattice(
    blocks: Shape | Iterable[Shape], shape: Shape | tuple[int, Symbol], circular: bool = False
) -> CoherentSystem | Family:
    """Make the lattice of components that fails when all those in some block have failed.

    It is known as the connected-(r, s)-out-of-(m, n):F system. As in any cut system, a bare
    probability is that of failure.

    Parameters
    ----------
    blocks
        The rows and columns (r, s) of a block, or a list of such pairs, of which any one will do.
        So `[(1, 2), (2, 1)]` fails when two neighbours have. At least one must fit the lattice.
    shape
        The lattice's rows and columns (m, n), where n may be a sympy symbol.
    circular
        Whether the last column is next to the first, as on a cylinder.

    Returns
    -------
    A `CutSystem` whose components are (row, column), counted from 0; or a `Family` in n.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.lattice((2, 2), (3, 3)).reliability("1/2")
    Fraction(417, 512)

    References
    ----------
    Boehme, Kossow and Preuss (1992), *A generalization of consecutive-k-out-of-n:F systems*.
    """
    m, n = _pair(shape, "the shape")
    if is_open(m):
        raise InputError("only the number of columns may be a symbol: turn the lattice on its side")
    m, circular = read_state(m, "the number of rows", 1), read_circular(circular)
    given = _read_blocks(blocks)
    n = n if is_open(n) else read_state(n, "the number of columns", 1)
    fitting = tuple((r, s) for r, s in given if r <= m and (is_open(n) or s <= n))
    if not fitting:
        raise InputError(f"no block of {listing([*map(show, given)])} fits the shape {(m, n)}")
    if not is_open(n):
        cells = _cells(m, n)
        return sized_system(Lattice(fitting, m, n, circular), cells, cells, 1, "F")
    widths = [s for _, s in fitting]
    sample = Lattice(fitting, m, max(widths) + 2, circular)
    member = partial(_member, fitting, m, circular)
    pattern = Pattern(member, sample.loop, min(widths), sample.n, sample.n - 1)
    name = f"{'circular ' if circular else ''}{' or '.join(map(str, fitting))}-out-of-({m}, {n}):F"
    return Family(n, printable(name), pattern)


def _member(blocks: tuple[Shape, ...], m: int, circular: bool, n: int) -> CoherentSystem:
    return lattice(blocks, (m, n), circular)


def _pair(given: Any, what: str) -> tuple[Any, Any]:
    is_ordered = isinstance(given, Iterable) and not isinstance(given, str | set | frozenset | dict)
    if not is_ordered or len(pair := tuple(given)) != 2:
        raise InputError(f"{what} must be two numbers, of rows and of columns, not {show(given)}")
    return pair[0], pair[1]


def _read_blocks(given: Any) -> list[Shape]:
    """Without those that contain another."""
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise InputError(f"the blocks must be a pair (r, s) or a list of pairs, not {show(given)}")
    listed = rows_of(given) if is_frame(given) else list(given)
    pairs = listed if any(isinstance(x, Iterable) for x in listed) else [listed]
    blocks = set()
    for pair in pairs:
        r, s = (read_state(x, f"each side of {show(pair)}", 1) for x in _pair(pair, "a block"))
        blocks.add((r, s))
    return sorted(
        b for b in blocks if not any(a != b and a[0] <= b[0] and a[1] <= b[1] for a in blocks)
    )


@in_model_files("lattice", "blocks shape", "circular names kind")
def _from_a_file(
    blocks: Any, shape: Any, circular: bool = False, names: Any = None, kind: str = "F"
) -> CoherentSystem:
    raw = raw_system(lattice(blocks, shape, circular))
    system = sized_system(raw.model, raw.names, raw.names, 1, kind)
    return system if names is None else system.renamed(cast(Any, read_name(names)))
