"""The model of a network in which a target must be within so many links of the source."""

from dataclasses import dataclass
from typing import TypeVar

from algrel.diagram.brackets import Trial
from algrel.diagram.core import Diagram
from algrel.diagram.gates.build import from_circuit
from algrel.diagram.gates.circuit import Circuit
from algrel.diagram.gates.trials import CircuitTrial
from algrel.diagram.sets.small_sets import Search, SmallSets, of_circuit
from algrel.graphs.hops import hop_circuit
from algrel.graphs.stated import Graph
from algrel.models.connectivity import Network
from algrel.systems.descriptions import Document, Writing
from algrel.systems.model import Model
from algrel.systems.routes import Question, Route, by_diagrams

T = TypeVar("T")


@dataclass(frozen=True)
class HopLimited(Network):
    hops: int

    def _arrives(self, distance: int) -> bool:
        return distance <= self.hops

    def _circuit(self) -> tuple[Circuit, int]:
        if self._constant is not None:
            return Circuit(), self._constant
        return hop_circuit(self._connection, self.hops)

    def build(self, level: int) -> Diagram:
        return from_circuit(*self._circuit(), self.order)

    def trial(self, level: int) -> Trial:
        return CircuitTrial(*self._circuit(), {}, True, self.order)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        return of_circuit(*self._circuit(), {}, search)

    def routes(self, question: Question[T]) -> list[Route[T]]:
        return [by_diagrams(question, self.diagram)]

    @property
    def graph(self) -> Graph:
        return super().graph._replace(max_hops=self.hops)

    def document(self, writing: Writing[Model]) -> Document:
        return {"network": {"max_hops": self.hops} | super().document(writing)["network"]}
