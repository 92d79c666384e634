"""A sweep that gives a value and no diagram.

Its equal ideals need not be merged on the way back up, which pays when the arithmetic is cheap.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from algrel.diagram.arithmetic import Arithmetic
from algrel.diagram.machines.machine import Run, run
from algrel.graphs.connection import Connection
from algrel.graphs.frontier import Sweep, sweep
from algrel.tuning import NetworkCosts


class Swept:
    """A calculation, for an undirected network whose links can fail."""

    homogeneous = True

    def __init__(self, network: Connection) -> None:
        self._network = network
        # States must say which blocks have the terminals that were met, so a few are best met late.
        self._late = (
            network.terminals if len(network.terminals) <= NetworkCosts.FEW_TERMINALS else ()
        )

    @cached_property
    def _order(self) -> Sweep:
        return sweep(self._network.ends, staying=self._late)

    @cached_property
    def _run(self) -> Run:
        return run(self._network.machine(self._order.checked()))

    @property
    def cost(self) -> float:
        return (
            self._order.cost
            * (NetworkCosts.MARKINGS if self._late else 1)
            / NetworkCosts.NODES_PER_PAIR
        )

    @property
    def size(self) -> int:
        return sum(layer.children.size for layer in self._run.layers)

    def work(self, cost: Callable[[int, int], int]) -> int:
        return self.size * cost(len(self._run.layers), 1)

    def outcomes(self, arithmetic: Arithmetic) -> tuple[Any, Any]:
        return self._run.chances(arithmetic)
