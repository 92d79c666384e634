"""The pivot diagram of a monomial ideal, which is an ordered multi-valued decision diagram.

A node stands for an ideal. It pivots on one variable x, and its child for the state k is
(I : x^k) at x = 0. Node 0 is the zero ideal and node 1 the unit ideal. The others are numbered
from 2, layer by layer from the bottom, so children come before parents and the root is last.
Equal ideals are one node, and a variable that an ideal does not involve is skipped.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = tuple[int, ...]
Array: TypeAlias = NDArray[Any]


class Layer(NamedTuple):
    """The nodes that pivot on one variable. Branch b serves the states from thresholds[b] up."""

    variable: int
    thresholds: Vector
    children: Array  # children[branch, node]

    @property
    def size(self) -> int:
        return int(self.children.shape[1])


Weights: TypeAlias = Callable[[Layer], Sequence[Any]]  # one for each branch of a layer


@dataclass(frozen=True, eq=False)
class Diagram:
    layers: tuple[Layer, ...]  # from the bottom up
    root: int

    @cached_property
    def size(self) -> int:
        return 2 + sum(layer.size for layer in self.layers)

    @property
    def order(self) -> list[int]:
        """The variables that matter, from the root down."""
        return [layer.variable for layer in reversed(self.layers)]

    def spans(self) -> Iterator[tuple[Layer, slice]]:
        """Each layer, from the bottom up, with the numbers of its nodes."""
        start = 2
        for layer in self.layers:
            yield layer, slice(start, start + layer.size)
            start += layer.size

    def corner(self, n: int) -> Vector:
        """The lcm of the minimal generators."""
        tops = {layer.variable: layer.thresholds[-1] for layer in self.layers}
        return tuple(tops.get(i, 0) for i in range(n))

    def __contains__(self, vector: Sequence[int]) -> bool:
        node = self.root
        for layer, span in reversed(list(self.spans())):
            if node >= span.start:
                branch = bisect_right(layer.thresholds, vector[layer.variable]) - 1
                node = layer.children[branch, node - span.start]
        return bool(node == 1)

    def contains_each(self, vectors: Array) -> Array:
        """For each row, whether it lies in the ideal."""
        nodes = np.full(len(vectors), self.root)
        for layer, span in reversed(list(self.spans())):
            here = nodes >= span.start
            branches = np.searchsorted(layer.thresholds, vectors[here, layer.variable], "right") - 1
            nodes[here] = layer.children[branches, nodes[here] - span.start]
        return np.asarray(nodes == 1)

    def dual(self, corner: Sequence[int]) -> "Diagram":
        """The Alexander dual: b lies in it exactly when corner - b does not lie in this ideal."""
        layers = []
        for variable, thresholds, children in self.layers:
            mirrored = (0, *(corner[variable] + 1 - t for t in reversed(thresholds[1:])))
            layers.append(Layer(variable, mirrored, (children ^ (children < 2))[::-1]))
        return Diagram(tuple(layers), self.root ^ (self.root < 2))

    def relabelled(self, variables: Sequence[int]) -> "Diagram":
        """The same diagram with variable i called variables[i]."""
        layers = (layer._replace(variable=variables[layer.variable]) for layer in self.layers)
        return Diagram(tuple(layers), self.root)

    def same_arrays(self, other: "Diagram") -> bool:
        """A quick proof of equality; diagrams that fail it may still be equal."""
        return (self.root, len(self.layers)) == (other.root, len(other.layers)) and all(
            a[:2] == b[:2] and np.array_equal(a.children, b.children)
            for a, b in zip(self.layers, other.layers)
        )


def trimmed(variable: int, thresholds: Sequence[int], children: Array) -> Layer:
    """A layer without the thresholds at which no node changes."""
    if len(thresholds) > 2:
        keep = np.append(True, (children[1:] != children[:-1]).any(axis=1))
        thresholds, children = [t for t, k in zip(thresholds, keep) if k], children[keep]
    return Layer(variable, tuple(thresholds), children)
