"""Coherent systems: a structure, with the probabilities of its components."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self, cast

from algrel import text
from algrel.errors import InputError, InputTypeError
from algrel.probability.components import Components, read_names
from algrel.probability.entries import Entry
from algrel.probability.rows import Row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Kind, Value
from algrel.systems import product_bounds
from algrel.systems.bounds import Bounds, brief
from algrel.systems.model import Model, dual_of
from algrel.systems.probabilities import (
    METHODS,
    Side,
    choice,
    fewer_generators,
    level_masses,
    of_side,
)
from algrel.systems.reading import read_listed, vectors_of_sets
from algrel.systems.structure import Structure


class CoherentSystem(Structure):
    """What `PathSystem` and `CutSystem` share. Systems are immutable, hashable and picklable.

    Methods take probabilities `p` as one entry for all components, a sequence in their order, or
    a mapping by name. An entry is a value, a row P(>= 1), ..., P(>= top), or one of `tails`,
    `pmf`, `working` and `failing`. The result has the kind of the values. `level` may be left out
    when there is only one.

    >>> import algrel as ar
    >>> isinstance(ar.series(2), ar.CoherentSystem)
    True
    """

    _failure: ClassVar[bool]
    _rows: Mapping[Hashable, Row]  # the probabilities that came with it, by component
    _kind_open = False  # a lone component that was not told whether its states measure failure

    def __init__(self, vectors: object, max_states: object = None, components: object = None):
        if type(self) is CoherentSystem:
            raise InputTypeError("make a PathSystem or a CutSystem, to say what the vectors are")
        self._model, self._components = read_listed(vectors, max_states, components, self._failure)
        self._rows = {}

    @classmethod
    def from_sets(cls, sets: object, components: object = None, max_states: object = None) -> Self:
        """The system with these minimal paths or cuts, each a set of names or a mapping from names
        to states. `sets` is a list, or a mapping from levels to lists. Names are sorted unless
        `components` gives their order.

        >>> import algrel as ar
        >>> ar.CutSystem.from_sets([{"pump", "spare"}, {"valve"}]).minimal_cuts()
        ((1, 1, 0), (0, 0, 1))
        """
        vectors, names = vectors_of_sets(sets, components)
        return cls(vectors, max_states, names)

    def _with(self, **changes: Any) -> Self:
        parts: Any = {"model": self._model, "components": self._components, "rows": self._rows}
        return cast(Self, system_of(**(parts | changes)))

    def renamed(
        self, names: Sequence[Hashable] | Mapping[Any, Hashable] | Callable[..., Any]
    ) -> Self:
        """A copy with other names: all of them, a mapping of some, or a function of the old name.

        >>> import algrel as ar
        >>> ar.series(2).renamed("left {}".format).components
        ('left x1', 'left x2')
        """
        if isinstance(names, Mapping):
            changed = self._components.by_position(names)
            fresh = read_names([changed.get(i, name) for i, name in enumerate(self.components)])
        else:
            fresh = read_names(map(names, self.components) if callable(names) else names)
        if len(fresh) != len(self.components):
            raise InputError(f"there are {len(fresh)} names for {len(self.components)} components")
        old = self._components
        aliases = {alias: i for alias, i in old.aliases.items() if fresh[i] == old.names[i]}
        rows = {new: self._rows[name] for name, new in zip(old.names, fresh) if name in self._rows}
        components = replace(old, names=fresh, anonymous=False, aliases=aliases)
        return self._with(components=components, rows=rows)

    # Duality

    def dual(self) -> Self:
        """The system M - structure(max_states - state), of the same kind and components.

        >>> import algrel as ar
        >>> ar.series(3).dual() == ar.parallel(3)
        True
        """
        return self._with(model=dual_of(self._model, self.max_states))

    def _mirrored(self) -> Any:
        rows = {name: row.mirrored() for name, row in self._rows.items()}
        model = dual_of(self._model, self.max_states)
        return system_of(model, self._components.mirrored(), rows)

    def as_path_system(self) -> "PathSystem":
        """The same machine with states and levels that measure performance.

        The state k of a cut system becomes top - k, and its level j becomes M + 1 - j.

        >>> import algrel as ar
        >>> ar.CutSystem.from_sets([{"a"}, {"b"}]).as_path_system().minimal_paths()
        ((1, 1),)
        """
        return self if isinstance(self, PathSystem) else self._mirrored()

    def as_cut_system(self) -> "CutSystem":
        """The same machine with states and levels that measure failure; see `as_path_system`.

        >>> import algrel as ar
        >>> ar.series(2).as_cut_system().minimal_cuts()
        ((1, 0), (0, 1))
        """
        return self if isinstance(self, CutSystem) else self._mirrored()

    # Probabilities

    def with_probabilities(self, p: object) -> Self:
        """A copy that carries `p`, so that it may be left out.

        >>> import algrel as ar
        >>> ar.series(2).with_probabilities("0.9").reliability()
        Fraction(81, 100)
        """
        rows = dict(zip(self.components, self._components.rows(self._completed(p))))
        return self._with(rows=rows)

    @property
    def probabilities(self) -> dict[Hashable, Entry]:
        """The probabilities that the system carries, by component, in a form usable as `p`.

        >>> import algrel as ar
        >>> s = ar.series("a", "b").with_probabilities(0.9)
        >>> s.reliability(s.probabilities | {"a": 1})
        0.9
        """
        return {x: self._rows[x].entry(self._failure) for x in self.components if x in self._rows}

    def symbols(self) -> tuple[Any, ...]:
        """A sympy symbol for each probability, usable as `p`: p for paths and q for failures.

        >>> import algrel as ar
        >>> s = ar.PathSystem([(1, 2)])
        >>> s.symbols(), s.reliability(s.symbols())
        ((p1, (p2_1, p2_2)), p1*p2_2)
        """
        import sympy

        def rows(stems: Sequence[str]) -> list[list[str]]:
            return [
                [f"{'pq'[self._failure]}{stem}" + f"_{k + 1}" * (top > 1) for k in range(top)]
                for stem, top in zip(stems, self.max_states)
            ]

        names = rows([f"_{name}" for name in self._variables.names])
        if not self._variables.named or len({x for row in names for x in row}) < sum(
            self.max_states
        ):
            names = rows([str(i + 1) for i in range(len(names))])
        symbols = (tuple(map(sympy.Symbol, row)) for row in names)
        return tuple(row if len(row) > 1 else row[0] for row in symbols)

    def _completed(self, p: object) -> object:
        """If the system carries only some of its probabilities, a mapping may supply the rest."""
        if not isinstance(p, Mapping) or len(self._rows) in (0, len(self.components)):
            return p
        given = self._components.by_position(p)
        return {**self._rows, **{self.components[i]: entry for i, entry in given.items()}}

    def _table(self, p: object) -> Table:
        if isinstance(p, Table):
            return p
        if p is not None:
            return table_of(self._components.rows(self._completed(p)))
        if self.components and not self._rows:
            raise InputError("the system carries no probabilities: pass p")
        found = {
            i: self._rows[name] for i, name in enumerate(self.components) if name in self._rows
        }
        self._components.complete(found)
        return table_of(list(found.values()))

    def _side(self, p: object, level: int | None, side: str) -> Side:
        table = self._table(p)
        own, other = ("cuts", "paths") if self._failure else ("paths", "cuts")
        if choice(side, ("auto", "paths", "cuts"), "side") == "auto":
            ideal = self.ideal(level)
            side = own if fewer_generators(ideal, self.dual_ideal(level)) is ideal else other
        return Side(self._ideal_of(side, level), table if side == own else table.mirrored(), side)

    def _probability(self, p: object, level: int | None, method: str, of: str) -> Value:
        own = "cuts" if self._failure else "paths"
        by_tree = choice(method, METHODS, "method") == "mayer-vietoris"
        side = self._side(p, level, "auto" if by_tree else own)
        return of_side(side, method, inside=side.name == of)

    def reliability(
        self, p: object = None, level: int | None = None, method: str = "auto"
    ) -> Value:
        """The probability of performing at `level` or above; of failing below it, in a cut system.

        `method` is "diagram" (what "auto" takes), "mayer-vietoris" (the paper's route, on the side
        with fewer generators) or "numerator". All three give the same value.

        >>> import algrel as ar
        >>> import sympy
        >>> s = ar.k_out_of_n(2, 3)
        >>> s.reliability("9/10"), s.reliability(0.5), s.reliability(sympy.Symbol("p"))
        (Fraction(243, 250), 0.5, -2*p**3 + 3*p**2)
        """
        return self._probability(p, level, method, "paths")

    def unreliability(
        self, p: object = None, level: int | None = None, method: str = "auto"
    ) -> Value:
        """The complement of `reliability`, computed so that a tiny float keeps its digits.

        >>> import algrel as ar
        >>> ar.examples.parallel_f().unreliability(level=2)
        Fraction(23, 50)
        """
        return self._probability(p, level, method, "cuts")

    def distribution(self, p: object = None, method: str = "auto") -> tuple[Value, ...]:
        """The probability of each level 0, ..., M.

        >>> import algrel as ar
        >>> ar.examples.series_g().distribution()
        (Fraction(23, 50), Fraction(3, 25), Fraction(21, 50))
        """
        table = self._table(p)
        if choice(method, METHODS, "method") in ("auto", "diagram"):
            return tuple(level_masses([self.ideal(j)._diagram for j in self.levels], table))
        own = "cuts" if self._failure else "paths"

        def masses(exact: Table) -> list[Value]:
            above = [self._probability(exact, j, method, own) for j in self.levels]
            return [a - b for a, b in zip([1, *above], [*above, 0])]

        if table.kind in (Kind.FLOAT, Kind.ARRAY):
            return tuple(table.pointwise(lambda point: point.repaired([], True, masses)))
        return tuple(masses(table))

    # Bounds

    def reliability_bounds(
        self,
        p: object = None,
        level: int | None = None,
        resolution: str = "mayer-vietoris",
        side: str = "auto",
        order: int | None = None,
    ) -> Bounds:
        """The truncations of a resolution, as bounds on the reliability.

        `side` is "paths", "cuts" or "auto", the one with fewer generators. With reliable
        components the cuts give far tighter early bounds. With `order`, nothing deeper is computed.

        >>> import algrel as ar
        >>> b = ar.examples.double_bridge().reliability_bounds(0.9, side="cuts", order=2)
        >>> b.lower, b.upper
        (0.99758, 0.997633)
        """
        return Bounds(self._side(p, level, side), resolution, "reliability", order)

    def unreliability_bounds(
        self,
        p: object = None,
        level: int | None = None,
        resolution: str = "mayer-vietoris",
        side: str = "auto",
        order: int | None = None,
    ) -> Bounds:
        """The same as `reliability_bounds`, for the unreliability.

        >>> import algrel as ar
        >>> b = ar.examples.parallel_f().unreliability_bounds(level=2, side="cuts")
        >>> [float(bound.value) for bound in b]
        [0.55, 0.455, 0.46]
        """
        return Bounds(self._side(p, level, side), resolution, "unreliability", order)

    def max_min_path_bound(self, p: object = None, level: int | None = None) -> Value:
        """A lower bound on the reliability: the probability of the likeliest minimal path.

        >>> import algrel as ar
        >>> ar.examples.bridge().max_min_path_bound("0.9")
        Fraction(81, 100)
        """
        return product_bounds.likeliest(self._side(p, level, "paths"))

    def min_max_cut_bound(self, p: object = None, level: int | None = None) -> Value:
        """An upper bound on the reliability: the probability of escaping the likeliest cut.

        >>> import algrel as ar
        >>> ar.examples.bridge().min_max_cut_bound("0.9")
        Fraction(99, 100)
        """
        return product_bounds.likeliest(self._side(p, level, "cuts"))

    def coproduct_min_cut_bound(self, p: object = None, level: int | None = None) -> Value:
        """A lower bound on the reliability: the product over the minimal cuts z of the
        probability that some component i is above z_i.

        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_cut_bound(0.9), 6)
        0.978141
        """
        return product_bounds.independent(self._side(p, level, "cuts"))

    def coproduct_min_path_bound(self, p: object = None, level: int | None = None) -> Value:
        """An upper bound on the reliability: its value if the minimal paths were independent.

        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_path_bound(0.9), 6)
        0.997349
        """
        return product_bounds.independent(self._side(p, level, "paths"))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CoherentSystem):
            return NotImplemented
        if (self._outline(), self._rows) != (other._outline(), other._rows):
            return False
        same = self._model == other._model
        return same or all(self.ideal(level) == other.ideal(level) for level in self.levels)

    def _outline(self) -> tuple[Any, ...]:
        return self._failure, self.components, self.max_states, self.levels

    def __hash__(self) -> int:
        return hash(self._outline())

    def _summary(self) -> str:
        binary = "binary " * (set(self.max_states) == {1})
        parts = [text.plural(len(self.components), f"{binary}component")]
        parts.append(text.plural(len(self.levels), "level"))
        parts += ["with probabilities"] * bool(self._rows)
        return f"{type(self).__name__}: {', '.join(parts)}"

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _repr_html_(self) -> str:
        rows = [["component", "states"] + ["P(state ≥ 1), ..."] * bool(self._rows)]
        for name, top in zip(self.components[:10], self.max_states):
            rows.append([text.shorten(text.label(name), 60), f"0..{top}"])
            if name in self._rows:
                table = table_of([self._rows[name]])
                tails = [brief(table.export(tail)) for tail in table.tails[0][1:10]]
                rows[-1].append(text.listing(tails, top))
        more = [["..."] * len(rows[0])] * (len(self.components) > 10)
        return text.html_table(rows + more, self._summary())


class PathSystem(CoherentSystem):
    """A :G system, given by its minimal paths: states and levels measure performance.

    `vectors` is a list, or a mapping from the levels 1..M to lists; the levels must nest.
    `max_states` defaults to the largest entries, and at least 1.

    >>> import algrel as ar
    >>> s = ar.PathSystem({1: [(1, 1)], 2: [(2, 2)]}, components=["a", "b"])
    >>> s.reliability({"a": ("0.8", "0.75"), "b": ("0.9", "0.8")}, level=2)
    Fraction(3, 5)
    """

    _failure = False


class CutSystem(CoherentSystem):
    """A :F system, given by its minimal cuts: states and levels measure failure.

    The arguments are those of `PathSystem`. A bare probability is that of failure.

    >>> import algrel as ar
    >>> ar.CutSystem([(1, 1)]).unreliability("0.1")
    Fraction(1, 100)
    """

    _failure = True


def system_of(
    model: Model, components: Components, rows: Mapping[Hashable, Row] | None = None
) -> CoherentSystem:
    cls = CutSystem if components.failure else PathSystem
    system = cls.__new__(cls)
    system._model, system._components, system._rows = model, components, rows or {}
    return system


def read_system(system: object) -> CoherentSystem:
    if not isinstance(system, CoherentSystem):
        raise InputTypeError(f"expected a PathSystem or a CutSystem, not {text.show(system)}")
    return system
