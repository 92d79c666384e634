"""What an ideal is inside. The packages above reach it through `ideal.raw_ideal`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

from algrel.algebra import vectors
from algrel.algebra.duals import searched
from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.resolutions.kinds import read_kind, resolution_of
from algrel.algebra.resolutions.mayer_vietoris import MayerVietoris
from algrel.algebra.resolutions.raw import RawResolution
from algrel.algebra.resolutions.splitting import Splitting
from algrel.algebra.variables import Variables
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.lists.generators import from_generators
from algrel.diagram.sets.descent import descend
from algrel.diagram.sets.minimal import MinimalVectors
from algrel.diagram.sets.packing import Packing
from algrel.limits import check_vectors
from algrel.probability.components import Components
from algrel.tuning import Divisors


@dataclass(frozen=True, eq=False)
class RawIdeal(Frozen):
    """An ideal has rows, which need not be minimal, or the source of its diagram, or both.

    Nothing here checks its arguments, and everything is computed at most once.
    """

    variables: Variables
    rows: Array | None = None
    source: Callable[[], Diagram] | None = None
    components: Components | None = None  # of the system that it belongs to
    tiny: bool = False  # the source is known to be no work, so display may call it
    tidy: bool = False  # the rows are the minimal generators, in descending order
    lister: Callable[[], Array | None] | None = None  # may give such rows sooner than the diagram

    @property
    def n(self) -> int:
        return len(self.variables.names)

    @cached_property
    def diagram(self) -> Diagram:
        if self.source:
            return self.source()
        assert self.rows is not None
        return from_generators(self.rows)

    @cached_property
    def minimal(self) -> MinimalVectors:
        """The minimal generators, not listed."""
        return MinimalVectors(self.diagram)

    @property
    def few_rows(self) -> Array | None:
        """The rows, if there are few enough to work on without a diagram."""
        return (
            self.rows
            if self.rows is not None and (self.tidy or len(self.rows) <= Divisors.PAIRWISE)
            else None
        )

    @cached_property
    def matrix(self) -> Array:
        """The minimal generators as rows, in descending lexicographic order."""
        if self.few_rows is not None:
            return self.few_rows if self.tidy else vectors.minimalised(self.few_rows)
        if self._listed is not None:
            return self._listed
        advice = "They can be counted without being listed, and reliability needs no list."
        check_vectors(self.count, self.n, advice)
        keys = self._descent
        return self._packing.descending(
            self.minimal.keys(self._packing, self.count) if keys is None else keys
        )

    @cached_property
    def _listed(self) -> Array | None:
        return self.lister() if self.lister and "minimal" not in vars(self) else None

    @cached_property
    def _packing(self) -> Packing:
        return Packing(self.n, max(self.diagram.corner(self.n), default=0))

    @cached_property
    def _descent(self) -> Array | None:
        """The packed generators, where listing them is the quickest way even to count them."""
        return None if "minimal" in vars(self) else descend(self.diagram, self._packing)

    def first(self, most: int) -> Array:
        """The first generators; if there are too many to sort, some of them."""
        if self._listed is not None or self.count <= max(most, 200_000):
            return self.matrix[:most]
        check_vectors(most, self.n, "Ask for fewer.")
        return self._packing.descending(self.minimal.keys(self._packing, most))

    def at_hand(self) -> Array | None:
        """The generators, if finding them is no work to speak of."""
        short = self.rows is not None and (self.tidy or self.rows.size <= 100_000)
        return self.matrix if short or self.tiny or "matrix" in vars(self) else None

    @property
    def count(self) -> int:
        if self.few_rows is not None or self._listed is not None:
            return len(self.matrix)
        return self.minimal.count if self._descent is None else len(self._descent)

    @cached_property
    def corner(self) -> Vector:
        if self.few_rows is None or "diagram" in vars(self):
            return self.diagram.corner(self.n)
        return tuple(self.matrix.max(axis=0, initial=0).tolist())

    def dual(self, corner: Sequence[int] | None) -> "RawIdeal":
        """The Alexander dual; by default its corner is the lcm of the generators."""
        tiny = self.tiny or (self.rows is not None and is_tiny(self.rows.max(0, initial=0)))
        components = self.components and self.components.mirrored()
        source, lister = partial(dual_diagram, self, corner), partial(dual_rows, self, corner)
        return RawIdeal(self.variables, None, source, components, tiny, lister=lister)

    @cached_property
    def numerator(self) -> HilbertNumerator:
        tops = tuple(max(top, 1) for top in self.diagram.corner(self.n))
        components = self.components or Components(self.variables.names, tops, open_ended=True)
        return HilbertNumerator(self.diagram, self.variables, components, self.rows is not None)

    @cached_property
    def tree(self) -> MayerVietoris:
        return MayerVietoris(self)

    def resolution(self, kind: object, characteristic: object = 0) -> RawResolution:
        """Unlike the rest, this checks its arguments, which come straight from users."""
        key = read_kind(kind, characteristic)
        return kept(self, key, lambda: resolution_of(self, *key))

    @cached_property
    def splitting(self) -> Splitting:
        return Splitting(self)

    def part(self, diagram: Diagram) -> "RawIdeal":
        """Another ideal of the same ring."""
        tiny = diagram.size <= 5000 and is_tiny([top for top in diagram.corner(self.n) if top])
        return RawIdeal(self.variables, source=partial(_given, diagram), tiny=tiny)


def _given(diagram: Diagram) -> Diagram:
    """A source that pickles."""
    return diagram


def dual_diagram(ideal: RawIdeal, corner: Sequence[int] | None) -> Diagram:
    diagram = ideal.diagram
    return diagram.dual(ideal.corner if corner is None else corner)


def dual_rows(ideal: RawIdeal, corner: Sequence[int] | None) -> Array | None:
    if ideal.few_rows is None:
        return None
    return searched(ideal.few_rows, corner or ideal.corner, lambda: ideal.diagram)


def is_tiny(tops: Sequence[int]) -> bool:
    """Whether every ideal below this corner is worked out in an instant."""
    return len(tops) <= 16 and prod(int(top) + 1 for top in tops) <= 5000
