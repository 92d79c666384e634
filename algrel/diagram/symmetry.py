"""The variables of an ideal that may trade places."""

from collections.abc import Hashable, Sequence
from itertools import groupby

import numpy as np

from algrel.attempts import attempt
from algrel.diagram.core import Diagram, Layer
from algrel.diagram.folds import gradient
from algrel.diagram.forest import Forest
from algrel.diagram.store import questions_of
from algrel.tuning import Absorption


def interchangeable(diagram: Diagram, sorts: Sequence[Hashable]) -> list[list[int]]:
    """The variables that matter, in groups of one sort that any permutation leaves the ideal alone.

    Each group is proved. Where that is too much work, groups are smaller than they might be.
    """
    suspects: dict[Hashable, list[int]] = {}
    for variable, mark in _marks(diagram).items():
        suspects.setdefault((sorts[variable], mark), []).append(variable)
    groups: list[list[int]] = []

    def prove() -> None:
        forest = Forest(questions_of([diagram]))
        with forest.room():
            root = forest.add(diagram)

            def stands(cycle: list[int]) -> bool:
                moved = dict(zip(cycle, [*cycle[1:], cycle[0]]))
                places = [moved.get(i, i) for i in range(len(sorts))]
                forest.charge(diagram.size)
                return forest.add(diagram.relabelled(places)) == root

            for rest in suspects.values():
                # A swap and a cycle generate every permutation.
                is_whole = len(rest) < 2 or (stands(rest[:2]) and stands(rest))
                while rest:
                    groups.append(
                        [rest[0], *(x for x in rest[1:] if is_whole or stands([rest[0], x]))]
                    )
                    rest = [x for x in rest if x not in {*groups[-1]}]

    if any(len(group) > 1 for group in suspects.values()):
        attempt(prove, steps=Absorption.SYMMETRY_STEPS)
    grouped = {x for group in groups for x in group}
    return groups + [[x] for x in diagram.order if x not in grouped]


def _marks(diagram: Diagram) -> dict[int, Hashable]:
    """For each variable, from the root down, figures that interchangeable ones have in common."""

    def masses(layer: Layer) -> list[float]:
        return [*-np.diff([*(0.8**k for k in layer.thresholds), 0])]

    slopes = zip(gradient.powers_of(diagram), gradient.in_floats(diagram, masses)[0])
    marks: dict[int, Hashable] = {
        variable: tuple((k, f"{slope:.5e}") for (_, k), slope in own)
        for variable, own in groupby(slopes, lambda pair: pair[0][0])
    }
    return dict(reversed(marks.items()))
