"""Coherent systems as users have them: thin classes above `RawSystem`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self, cast

from algrel import text
from algrel.algebra.frozen import kept
from algrel.algebra.ideal import MonomialIdeal
from algrel.aliases import ByComponent, ByLevel, Law, Laws, Name, Probabilities, Sets, Vectors
from algrel.errors import InputError, InputTypeError
from algrel.probability.components import read_names
from algrel.probability.labelled import by_component, is_missing, names_in
from algrel.systems import parts
from algrel.systems.bounding import Bounding
from algrel.systems.evaluation import Evaluation
from algrel.systems.printing import summary, summary_html
from algrel.systems.raw import RawSystem
from algrel.systems.reading import read_listed
from algrel.systems.sets import read_sets


class CoherentSystem(Evaluation, Bounding):
    """What `PathSystem` and `CutSystem` share. Systems are immutable, hashable and picklable.

    Methods take probabilities `p` as one entry for all components, as a sequence in their order, or
    as a mapping by name. An entry is a value, a row P(>= 1), ..., P(>= top), or one of `tails`,
    `pmf`, `working` and `failing`. The result has the same kind as the values. You may leave out
    `level` when the system has only one.

    In a notebook, a small system shows a picture of its structure.

    Examples
    --------
    >>> import algrel as ar
    >>> isinstance(ar.series(2), ar.CoherentSystem)
    True
    """

    _failure: ClassVar[bool]

    def __init__(
        self,
        vectors: ByLevel[Vectors | MonomialIdeal],
        max_states: int | ByComponent[int] | None = None,
        components: Iterable[Name] | None = None,
    ) -> None:
        if type(self) is CoherentSystem:
            raise InputTypeError("make a PathSystem or a CutSystem, to say what the vectors are")
        self._raw = RawSystem(*read_listed(vectors, max_states, components, self._failure))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._raw = state.get("_raw") or _first_release(state)

    def _with(self, **changes: Any) -> Self:
        return cast(Self, system_of(replace(self._raw, **changes)))

    @classmethod
    def from_sets(
        cls,
        sets: ByLevel[Sets],
        components: Iterable[Name] | None = None,
        max_states: int | ByComponent[int] | None = None,
    ) -> Self:
        """Make a system from its minimal paths or cuts, given by the names in them.

        Parameters
        ----------
        sets
            A list of sets, or a mapping from levels to such lists. Each is a set of names, or a
            mapping from names to states. The rows of a ragged table will do, since blanks are
            dropped.
        components
            The names in the order that you want. By default they are sorted.
        max_states
            The top state of all components, or of each.

        Returns
        -------
        A `PathSystem` with these paths, or a `CutSystem` with these cuts.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.CutSystem.from_sets([{"pump", "spare"}, {"valve"}]).minimal_cuts()
        ((1, 1, 0), (0, 0, 1))
        """
        if cls is CoherentSystem:
            raise InputTypeError("make a PathSystem or a CutSystem, to say what the sets are")
        return cast(
            Self, system_of(RawSystem(*read_sets(sets, max_states, components, cls._failure)))
        )

    def renamed(self, names: ByComponent[Name] | Callable[..., Name]) -> Self:
        """Give the components other names.

        Parameters
        ----------
        names
            All the new names in order, a mapping from some old names to new ones, or a function of
            the old name.

        Returns
        -------
        A copy with the new names.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(2).renamed("left {}".format).components
        ('left x1', 'left x2')
        """
        given = None if callable(names) else by_component(names, self.components)
        if isinstance(given, Mapping):
            changed = self._raw.components.by_position(given)
            changed = {i: name for i, name in changed.items() if not is_missing(name)}
            fresh = read_names([changed.get(i, name) for i, name in enumerate(self.components)])
        else:
            fresh = read_names(map(names, self.components) if callable(names) else given or names)
        if len(fresh) != len(self.components):
            raise InputError(f"there are {len(fresh)} names for {len(self.components)} components")
        old = self._raw.components
        aliases = {alias: i for alias, i in old.aliases.items() if fresh[i] == old.names[i]}
        rows = {
            new: self._raw.rows[name]
            for name, new in zip(old.names, fresh)
            if name in self._raw.rows
        }
        components = replace(old, names=fresh, anonymous=False, aliases=aliases)
        raw = parts.making_room(self._raw, fresh)
        words = raw.words.renamed(dict(zip(old.names, fresh)) if raw.words.labels else {})
        timing = raw.timing.renamed(dict(zip(old.names, fresh)))
        return self._with(
            model=raw.model, components=components, rows=rows, words=words, timing=timing
        )

    # The user's words

    @property
    def title(self) -> str | None:
        """The title that the system's file gave it, or None.

        Examples
        --------
        >>> import algrel as ar
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     file = pathlib.Path(folder, "pumps.toml")
        ...     _ = file.write_text('algrel = 1\\ntitle = "Feed water"\\npaths = [["a"], ["b"]]')
        ...     ar.load(file).title
        'Feed water'
        """
        return self._raw.words.title

    @property
    def labels(self) -> dict[Hashable, str]:
        """The label of each component, gate or block that has one, as a dictionary by name.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.or_gate("valve", ar.and_gate("a", "b").named("pumps", "Both pumps fail")).labels
        {'pumps': 'Both pumps fail'}
        """
        return dict(self._raw.words.labels)

    @property
    def parts(self) -> dict[str, CoherentSystem]:
        """The named gates and blocks, as a dictionary of systems, from the top down.

        Each is of this system's kind, and has the components under it, with their probabilities.
        The system itself comes first, if it has a name.

        Examples
        --------
        >>> import algrel as ar
        >>> s = ar.series("tank", ar.parallel("a", "b").named("pumps")).with_probabilities("0.9")
        >>> s.parts["pumps"].reliability()
        Fraction(99, 100)
        """
        found = kept(self, "parts", lambda: parts.parts_of(self._raw))
        return {name: system_of(part) for name, part in found.items()}

    def named(self, name: str, label: str | None = None) -> Self:
        """Give the system a name, under which it is found among the `parts` of a larger one.

        Names and labels are saved with a system, and equality ignores them.

        Parameters
        ----------
        name
            Text that no component or part of the system has as its name. It replaces an earlier
            name. A system of one component may be given that component's name, to label it.
        label
            A description for people. By default an earlier label stays.

        Returns
        -------
        A copy with that name.

        Examples
        --------
        >>> import algrel as ar
        >>> pumps = ar.parallel("a", "b").named("pumps", "The two feed pumps")
        >>> list(ar.series("tank", pumps).parts), pumps == ar.parallel("a", "b")
        (['pumps'], True)
        """
        return cast(Self, system_of(parts.named(self._raw, name, label)))

    def with_order(self, order: Iterable[Name]) -> Self:
        """Choose the order in which the diagram reads the components.

        The order changes how long an answer takes, and never the answer. Without it, algrel
        searches for a good one. A route that needs no diagram is still taken if it is cheaper.

        Parameters
        ----------
        order
            Names of components. Those that are left out come at the end.

        Returns
        -------
        A copy that uses this order.

        Examples
        --------
        >>> import algrel as ar
        >>> s = ar.network([("s", "a"), ("a", "t"), ("s", "t")], "s", "t")
        >>> s.with_order([("s", "t"), ("s", "a")]).reliability("0.9")
        Fraction(981, 1000)
        """
        if isinstance(order, str | set | frozenset) or not isinstance(order, Iterable):
            raise InputTypeError(f"an order is a list of components, not {text.show(order)}")
        places: dict[int, None] = {}
        for name in names_in(order.tolist() if hasattr(order, "tolist") else order):
            place = self._raw.components.position(_hashable(name))
            if place in places:
                raise InputError(f"the order has {text.show(name)} twice")
            places[place] = None
        whole = tuple(places | dict.fromkeys(range(len(self.components))))
        return self._with(model=self._raw.model.in_order(whole))

    # Duality

    def dual(self) -> Self:
        """Make the dual system, in which paths and cuts have changed places.

        Returns
        -------
        The system of the same kind and components whose level is M - structure(max_states - state),
        where M is the top level.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(3).dual() == ar.parallel(3)
        True
        """
        return cast(Self, system_of(self._raw.dual()))

    def as_path_system(self) -> PathSystem:
        """Describe the same machine with states and levels that measure performance.

        The state k of a cut system becomes top - k, and its level j becomes M + 1 - j.

        Returns
        -------
        A `PathSystem`, which is this system if it already is one.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.CutSystem.from_sets([{"a"}, {"b"}]).as_path_system().minimal_paths()
        ((1, 1),)
        """
        return self if isinstance(self, PathSystem) else _mirrored(self)

    def as_cut_system(self) -> CutSystem:
        """Describe the same machine with states and levels that measure failure.

        The state k of a path system becomes top - k, and its level j becomes M + 1 - j.

        Returns
        -------
        A `CutSystem`, which is this system if it already is one.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(2).as_cut_system().minimal_cuts()
        ((1, 0), (0, 1))
        """
        return self if isinstance(self, CutSystem) else _mirrored(self)

    # Probabilities

    def with_probabilities(self, p: Probabilities) -> Self:
        """Attach probabilities, so that later calls may leave them out.

        Parameters
        ----------
        p
            One entry for all components, a sequence in their order, or a mapping by name.

        Returns
        -------
        A copy that carries `p`.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series(2).with_probabilities("0.9").reliability()
        Fraction(81, 100)
        """
        return cast(Self, system_of(self._raw.with_probabilities(p)))

    def with_laws(self, laws: Laws) -> Self:
        """Attach lifetime laws or chains, so that questions about time may leave them out.

        Parameters
        ----------
        laws
            One for all components, a sequence in their order, or a mapping by name. A component
            that is left out or blank keeps its law, or else its probability as a constant.

        Returns
        -------
        A copy that carries the laws. Its probabilities are unchanged.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.mttf(ar.parallel(2).with_laws(ar.exponential("0.5")))
        3
        """
        return cast(Self, system_of(self._raw.with_laws(laws)))

    @property
    def laws(self) -> dict[Name, Law]:
        """The laws and chains that the system carries, by component. Equality ignores laws.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.series("a", "b").with_laws({"a": ar.exponential(0.001)}).laws
        {'a': exponential(0.001)}
        """
        return cast(dict[Name, Law], dict(self._raw.laws))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CoherentSystem):
            return NotImplemented
        if (self._outline(), self._raw.rows) != (other._outline(), other._raw.rows):
            return False
        same = self._raw.model == other._raw.model
        return same or all(self.ideal(level) == other.ideal(level) for level in self.levels)

    def _outline(self) -> tuple[Any, ...]:
        return self._failure, self.components, self.max_states, self.levels

    def __hash__(self) -> int:
        return hash(self._outline())

    def __repr__(self) -> str:
        return f"<{summary(self._raw)}>"

    def _repr_html_(self) -> str:
        return summary_html(self._raw)


class PathSystem(CoherentSystem):
    """A :G system, given by its minimal paths. Its states and levels measure performance.

    Parameters
    ----------
    vectors
        The minimal paths: a list, or a mapping from the levels 1..M to lists, where the levels must
        nest. In place of a list there may be an array, an ideal, or a data frame with a column for
        each component.
    max_states
        The top state of all components, or of each. By default it is the largest entry, and at
        least 1.
    components
        The names of the components. By default they are x1, x2, and so on.

    Examples
    --------
    >>> import algrel as ar
    >>> s = ar.PathSystem({1: [(1, 1)], 2: [(2, 2)]}, components=["a", "b"])
    >>> s.reliability({"a": ("0.8", "0.75"), "b": ("0.9", "0.8")}, level=2)
    Fraction(3, 5)
    """

    _failure = False


class CutSystem(CoherentSystem):
    """A :F system, given by its minimal cuts. Its states and levels measure failure.

    A bare probability is therefore that of failure.

    Parameters
    ----------
    vectors
        The minimal cuts: a list, or a mapping from the levels 1..M to lists, where the levels must
        nest. In place of a list there may be an array, an ideal, or a data frame with a column for
        each component.
    max_states
        The top state of all components, or of each. By default it is the largest entry, and at
        least 1.
    components
        The names of the components. By default they are x1, x2, and so on.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.CutSystem([(1, 1)]).unreliability("0.1")
    Fraction(1, 100)
    """

    _failure = True


def raw_system(system: object) -> RawSystem:
    """The one way from a user's system to its model, components, tables and ideals."""
    if not isinstance(system, CoherentSystem):
        hint = ": take a member, such as F[7]" if hasattr(system, "recurrence") else ""
        raise InputTypeError(f"expected a PathSystem or a CutSystem, not {text.show(system)}{hint}")
    return system._raw


def system_of(raw: RawSystem) -> CoherentSystem:
    """The way back."""
    cls = CutSystem if raw.failure else PathSystem
    system = cls.__new__(cls)
    system._raw = raw
    return system


def _hashable(name: Any) -> Hashable:
    """A link may come as a list, from an array or a file."""
    return tuple(name) if isinstance(name, list) else read_names([name])[0]


def _mirrored(system: CoherentSystem) -> Any:
    return system_of(system._raw.mirrored())


def _first_release(state: dict[str, Any]) -> RawSystem:
    """Pickles of the first release hold a system's fields directly."""
    return RawSystem(**{name.lstrip("_"): value for name, value in state.items()})
