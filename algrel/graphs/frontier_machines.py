"""A sweep of a network as a state machine, whatever it remembers about its frontier."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Protocol, TypeAlias

import numpy as np

from algrel.diagram.core import Array
from algrel.diagram.machines.machine import Machine
from algrel.graphs.frontier import ADVICE, Sweep

# An event takes the states, and whether its link or vertex works, to the next states. It never
# changes its argument, which the other branch still needs.
Event: TypeAlias = Callable[[Array, bool], Array]
Judge: TypeAlias = Callable[[Array], tuple[Array, Array]]  # tidies the states, and gives verdicts


class Memory(Protocol):
    """Events are planned in the order of the sweep, and later run once for each branch."""

    start: Array

    def trimmed(self, states: Array) -> Array: ...
    def enter(self, vertex: int, leaves_at: int) -> Event: ...
    def join(self, u: int, v: int) -> Event: ...
    def leave(self, vertex: int) -> Event: ...
    def judge(self) -> Judge: ...


def machine_of(
    memory: Memory,
    ends: Mapping[int, tuple[int, int]],
    order: Sweep,
    source: int,
    links_fail: bool,
    vertex_variables: Mapping[int, int],
) -> Machine:
    last = {v: i for i, link in enumerate(order.links) for v in ends[link]}
    plateaus = order.plateaus()
    # A stage is the event of one component, with the certain events around it.
    stages: list[list[tuple[Event, bool]]] = [[]]
    variables: list[int] = []
    plateau: list[int] = []
    judges = []

    def plan(make: Callable[[], Event], variable: int | None, i: int = 0) -> None:
        if variable is not None:
            if variables:
                judges.append(memory.judge())
                stages.append([])
            variables.append(variable)
            plateau.append(plateaus[i] if links_fail and plateaus else 0)
        stages[-1].append((make(), variable is not None))

    if not ends:
        plan(partial(memory.enter, source, 0), vertex_variables[source])
        plan(partial(memory.leave, source), None)
    met = set()
    for i, link in enumerate(order.links):
        for v in ends[link]:
            if v not in met:
                met.add(v)
                plan(partial(memory.enter, v, last[v]), vertex_variables.get(v), i)
        plan(partial(memory.join, *ends[link]), link if links_fail else None, i)
        for v in sorted(ends[link]):
            if last[v] == i:
                plan(partial(memory.leave, v), None)
    judges.append(memory.judge())

    both: list[Array] = []  # the two branches side by side, which halves the calls to numpy

    def step(position: int, states: Array, branch: int) -> tuple[Array, Array]:
        own = slice(branch * states.shape[1], (branch + 1) * states.shape[1])
        if branch == 0:
            states = memory.trimmed(states)
            for event, uncertain in stages[position]:
                if uncertain:
                    states = np.concatenate([event(states, False), event(states, True)], axis=1)
                else:
                    states = event(states, True)
            both[:] = judges[position](states)
        return both[0][:, own], both[1][own]

    thresholds = [(0, 1)] * len(variables)
    return Machine(variables, thresholds, memory.start, step, order.what, ADVICE, plateau)
