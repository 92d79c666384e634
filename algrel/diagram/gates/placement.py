"""Two orders for the leaves of a circuit, which look at what its gates share.

Gates are given as the inputs of each, inputs first, so the root is last.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from typing import TypeAlias

import numpy as np

from algrel.tuning import GateOrders

Inputs: TypeAlias = Mapping[int, Sequence[int]]


def by_gravity(gates: Inputs, leaves: Sequence[int]) -> list[int]:
    """Starting from an order, move each node again and again to the centre of its gates.

    This is FORCE, of Aloul, Markov and Sakallah. A gate and its inputs pull on each other.
    """
    number = {node: i for i, node in enumerate([*leaves, *gates])}
    places = [float(i) for i in range(len(leaves))]
    for inputs in gates.values():
        places.append(sum(places[number[i]] for i in inputs) / len(inputs))
    pulls = [(k, number[i]) for k, gate in enumerate(gates) for i in (gate, *gates[gate])]
    groups, members = np.array(pulls).T.copy()
    sizes, memberships, at = np.bincount(groups), np.bincount(members), np.array(places)
    for _ in range(GateOrders.ROUNDS):
        centres = np.bincount(groups, at.take(members)) / sizes
        wanted = np.bincount(members, centres.take(groups)) / memberships
        at = wanted.argsort(kind="stable").argsort().astype(float)
    return [leaves[i] for i in at[: len(leaves)].argsort().tolist()]


def most_begun_first(gates: Inputs, leaves: Sequence[int]) -> list[int]:
    """Depth first, always into the input that has the least share of its leaves still to come."""
    below = {leaf: 1 << i for i, leaf in enumerate(leaves)}  # sets of leaves, as bits
    for gate, inputs in gates.items():
        below[gate] = reduce(or_, [below[i] for i in inputs])
    order, trail = [], [next(reversed(list(gates)))]
    left = below[trail[0]]

    def share(node: int) -> float:
        return (below[node] & left).bit_count() / below[node].bit_count()

    while trail:
        if not below[node := trail[-1]] & left:
            trail.pop()
        elif node in gates:
            trail.append(min((i for i in gates[node] if below[i] & left), key=share))
        else:
            order.append(node)
            left ^= below[node]
    return order
