"""The minimal generators of a diagram that shares little, listed in one descent.

A vector of the ideal is minimal when lowering any one of its entries takes it outside. So each
prefix goes down the diagram together with its rivals: the prefixes that it would be with one entry
a branch lower. A rival's ideal lies inside the prefix's own. Once the two are the same node, that
entry was higher than it need be, and the prefix is dropped. All prefixes advance at once, in numpy.

Take (x*y, z). The prefix x = 1 is at the node (y, z), and its rival x = 0 at (z). With y = 0 both
come to (z), so x was not needed. With y = 1 the prefix comes to the unit ideal, and x*y is listed.
"""

from typing import NamedTuple

import numpy as np

from algrel.diagram.core import Array, Diagram
from algrel.diagram.sets.packing import Packing
from algrel.limits import current, progress
from algrel.tuning import Descent

_NODES_PER_CELL = 3  # the share of the node budget that a cell of one layer takes


class _Prefixes(NamedTuple):
    nodes: Array  # row 0 is the prefix's node; the others are its rivals', or 0
    keys: Array


def descend(diagram: Diagram, packing: Packing) -> Array | None:
    """The keys of the minimal generators, or None if this is not the way to them.

    The descent does not merge equal prefixes, so it gives up when `MinimalVectors` is quicker.
    """
    if diagram.size <= Descent.NARROW * len(diagram.layers) or diagram.root < 2:
        return None
    allowance = Descent.CELLS_PER_NODE * diagram.size
    prefixes = _Prefixes(np.full((1, 1), diagram.root, np.int32), packing.zero())
    onward = np.arange(diagram.size, dtype=np.int32)  # a node further down stays where it is
    found = []
    for done, (layer, span) in enumerate(reversed(list(diagram.spans()))):
        progress("finding minimal vectors", done, len(diagram.layers))
        cells = prefixes.nodes.size + prefixes.keys.size
        allowance -= cells * len(layer.thresholds)
        if allowance < 0 or cells * _NODES_PER_CELL > current().nodes:
            return None
        parts, lower = [], None
        for threshold, children in zip(layer.thresholds, layer.children):
            onward[span] = children
            own = onward.take(prefixes.nodes[0])
            if lower is None:
                parts.append(_needed(onward.take(prefixes.nodes), prefixes.keys))
            else:
                raised = _raised(prefixes, own, lower, onward)
                keys = raised.keys + packing.power(layer.variable, threshold)
                finished = raised.nodes[0] == 1
                found.append(keys.compress(finished, axis=0))
                parts.append(_kept(raised.nodes, keys, ~finished))
            lower = own
        prefixes = _together(parts)
    return np.concatenate(found)


def _raised(prefixes: _Prefixes, own: Array, lower: Array, onward: Array) -> _Prefixes:
    """The prefixes that gain by a branch, each with the branch below as a new rival."""
    gaining = np.flatnonzero(own != lower)
    nodes = np.empty((len(prefixes.nodes) + 1, len(gaining)), np.int32)
    nodes[0], nodes[1] = own.take(gaining), lower.take(gaining)
    nodes[2:] = onward.take(prefixes.nodes[1:].take(gaining, axis=1))
    return _needed(nodes, prefixes.keys.take(gaining, axis=0))


def _needed(nodes: Array, keys: Array) -> _Prefixes:
    return _kept(nodes, keys, (nodes[1:] != nodes[0]).all(axis=0) & (nodes[0] != 0))


def _kept(nodes: Array, keys: Array, which: Array) -> _Prefixes:
    return _Prefixes(nodes.compress(which, axis=1), keys.compress(which, axis=0))


def _together(parts: list[_Prefixes]) -> _Prefixes:
    keys = np.concatenate([part.keys for part in parts])
    nodes = np.zeros((len(parts[-1].nodes), len(keys)), np.int32)
    start = 0
    for part in parts:
        nodes[: len(part.nodes), start : start + len(part.keys)] = part.nodes
        start += len(part.keys)
    # A rival at the zero ideal can never catch up.
    while len(nodes) > 1 and not nodes[-1].any():
        nodes = nodes[:-1]
    return _Prefixes(nodes, keys)
