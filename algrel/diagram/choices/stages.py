"""A diagram as stages, each of which chooses an option and carries masses to the next cut.

A *cut* lists the nodes that can be reached once some variables have been read. Its first node is
always the failure, and its last is the success if that can be reached. A partial design is a mass
on each node of a cut. Masses are floats, or integers over a denominator that all designs share.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm

import numpy as np
from flint import fmpq

from algrel.diagram.choices.dominance import ranks, unbeaten
from algrel.diagram.choices.task import Task, in_floats
from algrel.diagram.core import Array, Diagram, Layer, Vector
from algrel.diagram.forest import Forest
from algrel.diagram.merge import ascending
from algrel.diagram.store import questions_of
from algrel.limits import check, progress

_SUCCESS = np.iinfo(np.int32).max  # in place of node 1, so that it sorts last


def in_integers(rows: Sequence[Sequence[fmpq]]) -> list[list[int]]:
    """Fractions, times their common denominator."""
    common = lcm(*{int(x.q) for row in rows for x in row})
    return [[int(x.p) * (common // int(x.q)) for x in row] for row in rows]


class Moves:
    """Carries masses along children[branch, node], to a cut of so many nodes."""

    def __init__(self, children: Array, width: int) -> None:
        self._width, self._branches = width, []
        for row in children:
            targets = row.take(order := row.argsort(kind="stable"))
            starts = np.flatnonzero(np.append(True, targets[1:] != targets[:-1]))
            self._branches.append((order, starts, targets[starts]))

    def after(self, masses: Array, origins: Array, weights: Array) -> Array:
        """From each of the rows `origins`, with its own weights of the branches."""
        found = np.zeros((self._width, len(origins)), masses.dtype)
        for (order, starts, targets), weight in zip(self._branches, weights.T):
            moved = np.add.reduceat(masses.T.take(order, axis=0), starts).take(origins, axis=1)
            moved *= weight
            found[targets] += moved
        return np.ascontiguousarray(found.T)


@dataclass(frozen=True, eq=False)
class Stage:
    variables: Vector  # several, if it stands for a whole part of the system
    picks: Array  # picks[option, variable]: the places in their menus
    masses: Array  # masses[option, branch], as integers
    costs: Array  # costs[option, resource], above the least of each resource
    children: Array  # children[branch, node], in the next cut
    width: int  # of the next cut
    is_ordered: bool  # the nodes of the next cut rise from the worst to the best

    @cached_property
    def floats(self) -> Array:
        return in_floats(self.masses)

    @cached_property
    def demerits(self) -> list[Array]:
        """For each branch but the last, the exact ranks of the options' masses up to it."""
        return [ranks(column) for column in self.masses[:, :-1].cumsum(axis=1).T]

    @cached_property
    def denominator(self) -> int:
        return int(sum(self.masses[0]))

    @cached_property
    def _moves(self) -> Moves:
        return Moves(self.children, self.width)

    def after(self, masses: Array, origins: Array, options: Array) -> Array:
        """The masses on the next cut, when each of the rows `origins` takes its option."""
        weights = self.masses if masses.dtype == object else self.floats
        return self._moves.after(masses, origins, weights.take(options, axis=0))


@dataclass(frozen=True, eq=False)
class Course:
    """The stages in one order. The last cut is the failure and the success."""

    start: Array  # the masses on the first cut, as integers
    stages: tuple[Stage, ...]

    @cached_property
    def size(self) -> int:
        return sum(stage.width for stage in self.stages)

    @cached_property
    def margin(self) -> float:
        """A bound on the relative error of a pass in floats, which adds only terms of one sign."""
        roundings = sum(x.children.size + len(x.children) + x.width + 8 for x in self.stages)
        return (roundings + 8) * 2.0**-51

    @property
    def is_a_chain(self) -> bool:
        """Whether its stages are independent parts in series."""
        return all(stage.children.shape[1] == 2 == stage.width for stage in self.stages)


def _layers(diagrams: Sequence[Diagram], order: Sequence[int]) -> tuple[list[Layer], list[int]]:
    """The layers of all, from the top down, and their roots."""
    if len(diagrams) == 1 and not order:
        return list(diagrams[0].layers[::-1]), [diagrams[0].root]
    asked = questions_of(sorted(diagrams, key=lambda diagram: -diagram.size))
    forest = Forest({variable: asked[variable] for variable in order if variable in asked} | asked)
    with forest.room():
        roots = [forest.add(diagram) for diagram in diagrams]
        layers, numbers = forest.layers(roots)
    return list(layers[::-1]), numbers


def course_of(task: Task, order: Sequence[int] = ()) -> Course:
    """`order` has the variables to read first."""
    (layers, roots), menus = _layers(task.diagrams, order), task.menus
    nodes = _marked(np.array(roots))
    cut = _cut_of(nodes)
    start = np.zeros(len(cut), object)
    np.add.at(start, cut.searchsorted(nodes), np.array(in_integers([task.weights])[0], object))
    unread = sorted({*range(len(menus))} - {layer.variable for layer in layers})
    first, size = 2 + sum(layer.size for layer in layers), 0
    stages: list[Stage] = []
    for layer in [*layers, *(Layer(i, (0,), np.zeros((1, 0), np.int32)) for i in unread)]:
        progress("laying out the choices", len(stages), len(menus))
        first -= layer.size
        size += len(cut) * len(layer.thresholds)
        check("nodes", 3 * size, "room for the search", "Optimize a part of the system.")
        children = np.tile(cut, (len(layer.thresholds), 1))
        here = (cut >= first) & (cut < first + layer.size)
        children[:, here] = _marked(layer.children[:, cut[here] - first])
        cut = _cut_of(children)
        stages.append(_stage(task, layer, children, cut))
    return Course(start, tuple(stages))


def _marked(nodes: Array) -> Array:
    return np.where(nodes == 1, _SUCCESS, nodes)


def _cut_of(nodes: Array) -> Array:
    return ascending(np.append(nodes, [0] if nodes.any() else [0, _SUCCESS]))


def _stage(task: Task, layer: Layer, children: Array, cut: Array) -> Stage:
    masses, costs = task.branch_masses(layer), task.menus[layer.variable].costs
    costs = costs - costs.min(axis=0)
    kept = unbeaten(masses, costs) if len(masses) > 1 else np.zeros(1, np.intp)
    undecided = len(cut) - 1 - (cut[-1] == _SUCCESS)
    places = cut.searchsorted(children).astype(np.int32)
    variables = (layer.variable,)
    return Stage(
        variables, kept[:, None], masses[kept], costs[kept], places, len(cut), undecided < 2
    )
