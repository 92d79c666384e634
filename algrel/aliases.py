"""Names for what the public functions accept and return, for editors and type checkers.

A pandas Series counts as a mapping wherever one is accepted. Importing this loads neither sympy nor
networkx: at run time their classes are stand-ins, and only annotations mention them.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NewType, Protocol, TypeAlias, TypeVar, runtime_checkable

import numpy as np
from flint import arb, fmpq, fmpz_mpoly
from numpy.typing import NDArray

if TYPE_CHECKING:
    from networkx import DiGraph as DiGraph
    from networkx import Graph as Graph
    from sympy import Expr as Expr
    from sympy import Matrix as Matrix
    from sympy import Symbol as Symbol
else:
    Expr, Symbol, Graph = (NewType(name, object) for name in ("Expr", "Symbol", "Graph"))
    Matrix, DiGraph = (NewType(name, object) for name in ("Matrix", "DiGraph"))

T = TypeVar("T")


class StatedRow(Protocol):
    """What `tails`, `pmf`, `working` and `failing` return."""

    @property
    def form(self) -> str: ...
    @property
    def values(self) -> tuple[Any, ...]: ...


class Repairable(Protocol):
    """What `markov` and `repairable` return."""

    def steady_state(self) -> StatedRow: ...


class StatedLaw:
    """What `exponential`, `weibull` and `standby` return."""


class Distribution(Protocol):
    """A continuous distribution from `scipy.stats`, with its parameters given."""

    def cdf(self, x: Any, /) -> Any: ...


@runtime_checkable
class Page(Protocol):
    """What `report` returns."""

    def html(self) -> str: ...


class Frame(Protocol):
    """A pandas data frame."""

    def itertuples(self) -> Any: ...


Name: TypeAlias = Hashable  # of a component or a node
ByComponent: TypeAlias = Sequence[T] | Mapping[Any, T] | NDArray[Any]  # in order, or by name
FilePath: TypeAlias = str | os.PathLike[str]

Real: TypeAlias = int | float | Fraction | Decimal | str | fmpq  # text such as "0.9" is exact
Number: TypeAlias = Real | arb | NDArray[np.floating[Any]] | Expr  # one probability
Result: TypeAlias = Fraction | float | fmpq | arb | NDArray[np.float64] | Expr  # of the same kind
Probability: TypeAlias = Number | Sequence[Number] | StatedRow | Repairable  # of one component
Probabilities: TypeAlias = Probability | ByComponent[Probability]  # one for all, or one each

# A lifetime, or a constant chance of working.
Law: TypeAlias = Expr | StatedLaw | Distribution | Repairable | Real
Laws: TypeAlias = Law | StatedRow | ByComponent[Law | Sequence[Law] | StatedRow]
Times: TypeAlias = float | Sequence[float] | NDArray[Any]

Demand: TypeAlias = Real | Iterable[Real] | Mapping[Any, Real]  # one, equally likely ones, or a law

State: TypeAlias = ByComponent[int]
Vectors: TypeAlias = Iterable[Sequence[int]] | NDArray[np.integer[Any]]
Sets: TypeAlias = Iterable[Iterable[Name] | Mapping[Any, int]]
ByLevel: TypeAlias = T | Mapping[int, T]  # of the only level, or of the levels 1..M
Joint: TypeAlias = Callable[[tuple[int, ...]], Number] | Mapping[tuple[int, ...], Number]

Monomial: TypeAlias = str | ByComponent[int] | Expr | fmpz_mpoly
Links: TypeAlias = Graph | Iterable[Sequence[Any]] | NDArray[Any]  # a data frame too
Nodes: TypeAlias = Name | Iterable[Name]
