"""A machine that forgets: it carries each state's mass forward, and keeps only the heaviest.

The probability lies between the mass that was decided and that plus the mass that was dropped.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from algrel.diagram.brackets import (
    LONG,
    READING,
    Bracket,
    Masses,
    Tally,
    Trial,
    branch_masses,
    long_float,
)
from algrel.diagram.core import Array
from algrel.diagram.machines.machine import Machine, advance, state_bytes
from algrel.limits import OutOfTimeError, current, progress
from algrel.tuning import GateOrders

_BYTES_PER_NODE = 3  # of the node budget, for the states of a layer; each is copied a few times
_OVERHEAD = 40  # bytes, for a state's mass and indices


def forgetful(machine: Callable[[], Machine]) -> Trial:
    """The trial of a machine with one level. It is made anew for each run."""
    return partial(_run, machine)


def heaviest(weights: Array, most: int) -> Array:
    """A mask of the `most` greatest weights."""
    kept = np.ones(len(weights), bool)
    if len(weights) > most:
        scaled = (weights / max(weights.max(), np.finfo(LONG).tiny)).astype(float)
        kept[scaled.argpartition(len(weights) - most)[:-most]] = False
    return kept


def _run(make: Callable[[], Machine], masses: Masses, effort: int) -> Bracket:
    machine, tally = make(), Tally()
    states, weights = machine.start.reshape(-1, 1), np.ones(1, LONG)
    ceiling = machine.ceiling(masses) if machine.ceiling else None
    for position, variable in enumerate(machine.variables):
        try:
            progress(f"enclosing with {effort:,} states", position, len(machine.variables))
        except OutOfTimeError:
            break
        layer, states = advance(machine, position, states)
        chances = map(long_float, branch_masses(masses[variable], layer.thresholds))
        flows = np.outer(np.array([*chances]), weights).ravel()
        weights = _arrived(flows, layer.children.ravel(), tally)
        if not len(weights):
            break
        size = len(layer.thresholds) * (state_bytes(states) + _OVERHEAD)
        most = max(min(effort, _BYTES_PER_NODE * current().nodes // size), 1)
        if len(weights) > most:
            shares = weights * ceiling(position, states) if ceiling else weights
            kept = heaviest(shares, most)
            tally.drop(weights[~kept], shares[~kept])
            states, weights = states.compress(kept, axis=1), weights[kept]
    tally.drop(weights)
    return tally.bracket()


def _arrived(flows: Array, targets: Array, tally: Tally) -> Array:
    """The mass of each next state. What reaches a verdict goes to the tally."""
    tally.outside += tally.total(flows[targets == ~0])
    tally.inside += tally.total(flows[targets == ~1])
    counts = np.bincount(targets + 2, minlength=2)[2:]
    weights = np.zeros(len(counts) + 2, LONG)  # the verdicts index its last two places
    np.add.at(weights, targets, flows)
    tally.rounded(READING + 1 + int(counts.max(initial=0)), 2 * len(flows))
    return weights[:-2]


def overflow(machine: Machine) -> float:
    """How fast a machine's states multiply: the bits that a small run must cut off its layers.

    It tells the orders that will explode from those that will not, at a small part of their cost.
    """
    states, bits = machine.start.reshape(-1, 1), 0.0
    weights: Array = np.ones(1)
    for position in range(len(machine.variables)):
        progress("trying an order", position, len(machine.variables))
        layer, states = advance(machine, position, states)
        flows = np.tile(weights / weights.max(), len(layer.thresholds))
        weights = np.bincount(layer.children.ravel() + 2, flows, minlength=2)[2:]
        if not len(weights):
            break
        bits += max(np.log2(len(weights) / GateOrders.TRIAL_STATES), 0)
        kept = heaviest(weights, GateOrders.TRIAL_STATES)
        states, weights = states.compress(kept, axis=1), weights[kept] + np.finfo(float).tiny
    return bits
