"""What the page's script is sent: numbers only. `page.js` says what each field is."""

from itertools import product
from math import prod
from typing import Any, NamedTuple

from algrel.diagram.gates.circuit import Literal
from algrel.display.page.clock import LeftOutError
from algrel.display.page.subject import Subject
from algrel.pictures.logic import Logic

_MOST_BRANCHES, _MOST_STATES = 600_000, 200_000  # of the diagram, and of all components
_MOST_SQUARES = 400


def diagram_data(subject: Subject) -> dict[str, Any]:
    diagram = subject.working
    branches = sum(layer.children.size for layer in diagram.layers)
    if branches > _MOST_BRANCHES or sum(subject.system.tops) > _MOST_STATES:
        raise LeftOutError(f"the diagram, of {diagram.size:,} nodes, is too large to send")
    layers = [
        {
            "place": int(variable),
            "thresholds": [*map(int, thresholds)],
            "children": children.tolist(),
        }
        for variable, thresholds, children in diagram.layers
    ]
    return {"layers": layers, "root": int(diagram.root), "size": diagram.size}


def gate_data(subject: Subject, logic: Logic) -> dict[str, Any]:
    """As gates of working. A fault tree's gate works if too few of its inputs have failed."""
    gates: list[dict[str, Any]] = []
    for node in logic.circuit.nodes:
        if isinstance(node, Literal):
            flipped = subject.system.tops[node.variable] + 1 - node.threshold
            least = flipped if subject.system.failure else node.threshold
            gates.append({"place": int(node.variable), "least": int(least), "inputs": []})
        else:
            least = len(node.inputs) + 1 - node.k if subject.system.failure else node.k
            gates.append({"place": -1, "least": int(least), "inputs": [*map(int, node.inputs)]})
    return {"gates": gates, "top": int(logic.root)}


class Square(NamedTuple):
    states: tuple[int, ...]  # from the worst
    own: tuple[int, ...]  # as the user numbers them
    level: int
    works: bool
    corner: str  # "path" or "cut", if it is a minimal one


def staircase_of(subject: Subject) -> list[list[list[Square]]]:
    """For two or three multi-state components: a table for each state of the third."""
    system, tops = subject.system, subject.system.tops
    if (count := prod(top + 1 for top in tops)) > _MOST_SQUARES:
        raise LeftOutError(f"it has {count:,} states")
    ranges = [range(top + 1) for top in tops]
    own = {x: tuple(map(subject.own_state, range(len(x)), x)) for x in product(*ranges)}
    levels = {x: system.model.level_of(state) for x, state in own.items()}
    works = {x: (level >= subject.level) != system.failure for x, level in levels.items()}

    def square(x: tuple[int, ...]) -> Square:
        step = -1 if works[x] else 1
        beside = (works.get((*x[:i], k + step, *x[i + 1 :])) for i, k in enumerate(x))
        corner = "" if works[x] in beside else "path" if works[x] else "cut"
        return Square(x, own[x], levels[x], works[x], corner)

    return [
        [[square((i, j, *third)) for i in ranges[0]] for j in reversed(ranges[1])]
        for third in product(*ranges[2:])
    ]
