"""An ideal as disjoint cones: one for each path of its diagram, and each state along the path."""

from itertools import pairwise, product
from typing import NamedTuple

from algrel.algebra.raw import RawIdeal
from algrel.diagram.core import Layer, Vector
from algrel.diagram.folds import fold
from algrel.limits import check_listing

_VECTORS_PER_CONE = 4  # of the vector budget, for the room of one cone


class Cone(NamedTuple):
    """A cone is one monomial times every monomial in some free variables.

    Read as an event, it says that each free component is at its exponent or above, and that every
    other component is exactly at its exponent.

    Attributes
    ----------
    exponents
        The exponents of the cone's least monomial.
    free
        The names of the variables whose exponents may rise.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.MonomialIdeal("x*y").disjoint_cones()
    (Cone(exponents=(1, 1), free=('x', 'y')),)
    """

    exponents: Vector
    free: tuple[str, ...]


def cones_per_branch(layer: Layer) -> list[int]:
    """One for each state that it serves; but in the last branch the variable is free."""
    return [*(b - a for a, b in pairwise(layer.thresholds)), 1]


def cones_of(ideal: RawIdeal) -> tuple[Cone, ...]:
    diagram, names = ideal.diagram, ideal.variables.names
    count = fold.node_values(diagram, cones_per_branch, (0, 1), object)[diagram.root]
    advice = "The numerator's formula() is the same sum, with its shared parts written once."
    check_listing(_VECTORS_PER_CONE * count, ideal.n, "room for the cones", advice)
    nodes = [(layer, column) for layer in diagram.layers for column in layer.children.T.tolist()]
    found = []
    # A path so far: where it has led, each variable's states, and the variables that it holds.
    waiting = [(diagram.root, dict[int, range](), frozenset[int]())] if diagram.root else []
    while waiting:
        node, states, held = waiting.pop()
        if node == 1:
            free = tuple(name for i, name in enumerate(names) if i not in held)
            ranges = (states.get(i, range(1)) for i in range(ideal.n))
            found += [Cone(exponents, free) for exponents in product(*ranges)]
            continue
        layer, children = nodes[node - 2]
        # The branches from the first that leads where the last does are one, and unbounded.
        for start, length, child in zip(layer.thresholds, cones_per_branch(layer), children):
            if child == children[-1]:
                waiting.append((child, states | {layer.variable: range(start, start + 1)}, held))
                break
            if child:
                own = states | {layer.variable: range(start, start + length)}
                waiting.append((child, own, held | {layer.variable}))
    return tuple(found)
