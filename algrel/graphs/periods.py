"""The sweep of a strip, in which every copy of a cell is read alike, as a machine that repeats."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from algrel.diagram.core import Array
from algrel.diagram.machines.loop import Loop, loop_of
from algrel.diagram.machines.machine import Machine
from algrel.graphs.frontier import sweep_along
from algrel.graphs.frontier_machines import machine_of
from algrel.graphs.partitions import Partitions
from algrel.graphs.reachability import Reachability

# The period is copy 2 of 6. A partition is spelled in the order in which its vertices leave, and
# that order repeats from copy 1, after the start, up to copy 3, before the shared vertices leave.
COPIES, _PERIOD = 6, 2


class Sample(NamedTuple):
    """A strip of six copies."""

    ends: Mapping[int, tuple[int, int]]  # of each link that is not a loop
    stages: Sequence[Sequence[int]]  # the links that are read for each copy, and those that close
    twins: Mapping[int, int]  # for each vertex of an inner copy, that of the next copy
    directed: bool
    source: int
    targets: frozenset[int]
    vertex_variables: Mapping[int, int]


def strip_loop(sample: Sample) -> Loop:
    ends, source = sample.ends, sample.source
    links = [link for stage in sample.stages for link in stage]
    order = sweep_along(links, ends).checked()
    memory: Partitions | Reachability = Partitions({source, *sample.targets}, order.width)
    if sample.directed:
        memory = Reachability(source, sample.targets, True, True, order.width)
    machine = machine_of(memory, ends, order, source, True, sample.vertex_variables)
    period = range(*(machine.variables.index(sample.stages[i][0]) for i in (_PERIOD, _PERIOD + 1)))
    if isinstance(memory, Reachability):
        machine = _respelled(machine, memory, period, sample.twins)
    return loop_of(machine, period)


def _respelled(
    machine: Machine, memory: Reachability, period: range, twins: Mapping[int, int]
) -> Machine:
    """Slots are reused, so each copy has its own. The period must end in those that it began in."""
    first, last = period.start - 1, period.stop - 1
    onward = memory.respelling(first, last, {later: v for v, later in twins.items()})
    after = {
        first: memory.respelling(first, first, {}),
        last: memory.respelling(last, first, twins),
    }

    def step(position: int, states: Array, branch: int) -> tuple[Array, Array]:
        states = onward(states) if position == period.stop else states
        states, verdicts = machine.step(position, states, branch)
        return after[position](states) if position in after else states, verdicts

    return machine._replace(step=step)
