"""What a system is inside. The packages above reach it through `system.raw_system`.

A system has two sides: "paths", whose ideal has the reliability as its probability, and "cuts".
One of them is its own, in its own states; the other is the dual, in mirrored states.
"""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from numbers import Real
from typing import TypeVar

import numpy as np

from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.raw import RawIdeal, is_tiny
from algrel.algebra.variables import Variables
from algrel.algebra.vectors import as_tuples, read_vectors, whole_number
from algrel.attempts import advised
from algrel.diagram.core import Array, Vector
from algrel.errors import InputError, of_both_types
from algrel.graphs.stated import Graph
from algrel.probability.chains import Chain
from algrel.probability.components import Components
from algrel.probability.entries import Entry, says_its_sense
from algrel.probability.labelled import as_mapping, is_blank, is_missing, is_pandas
from algrel.probability.rows import Row
from algrel.probability.tables import Table, table_of
from algrel.probability.values import Value
from algrel.systems.model import Model, dual_of
from algrel.systems.origins import Origin
from algrel.systems.planner import Answer, answer
from algrel.systems.probabilities import (
    ENCLOSE,
    METHODS,
    OTHER_SIDE,
    Side,
    choice,
    fewer_generators,
    of_side,
)
from algrel.systems.questions import Chance
from algrel.systems.routes import Question, Route
from algrel.systems.timing import NO_TIME, NO_TIMING, Timing, carried
from algrel.systems.words import NO_WORDS, Words
from algrel.text import show

T = TypeVar("T")

BARE_MEANS_FAILURE = "This is a cut system, so a bare probability is that of failure."


@dataclass(frozen=True, eq=False)
class RawSystem(Frozen):
    """A model, the names and senses of its components, and the probabilities that came with it.

    Methods check the `p`, `level` and `state` that users give. `dataclasses.replace` makes copies.
    """

    model: Model
    components: Components
    rows: Mapping[Hashable, Row] = field(default_factory=dict)  # by name; some may be missing
    # A lone component may not have been told whether its states measure failure. Then its kind is
    # open, unless its probability says whether it is that of working or of failing.
    kind_open: bool = False
    kind_told: bool = True
    words: Words = NO_WORDS
    timing: Timing = NO_TIMING
    origin: Origin | None = None

    @property
    def names(self) -> tuple[Hashable, ...]:
        return self.components.names

    @property
    def tops(self) -> Vector:
        return self.components.tops

    @property
    def failure(self) -> bool:
        """Whether it is a cut system."""
        return self.components.failure

    @property
    def own_side(self) -> str:
        return "cuts" if self.failure else "paths"

    @property
    def levels(self) -> range:
        return range(1, len(self.model.performances))

    @property
    def graph(self) -> Graph | None:
        """The network that it is. The cut system with a network's model is its dual."""
        return None if self.failure else self.model.graph

    @cached_property
    def laws(self) -> dict[Hashable, object]:
        """In the components' order. A chain that stands for a probability is a law too."""
        chains = {x: row.chain for x, row in self.rows.items() if row.chain}
        laws: dict[Hashable, object] = {**self.timing.laws, **chains}
        return {name: laws[name] for name in self.names if name in laws} if laws else {}

    def laws_or_constants(self) -> dict[Hashable, object]:
        """Beside laws, a component that has only a probability keeps it for ever."""
        laws, constants = self.laws, dict[Hashable, object]()
        for name, row in self.rows.items():
            if name not in laws:
                tails = (row.mirrored() if self.failure else row).tails[1:]
                constants[name] = Entry("tails", tails)
        return constants | laws

    def with_laws(self, laws: object) -> "RawSystem":
        """A mapping may leave some out. They take the place of a chain that was carried."""
        components, named = self.components, as_mapping(laws)
        if named is None:
            placed = dict(enumerate(components.entries(laws, "law")))
        else:
            placed = components.by_position(named)
        given = {self.names[i]: x for i, x in placed.items() if not is_blank(x)}
        if all(isinstance(x, Real | Decimal | str) for x in given.values()):
            raise InputError(
                f"none of {show(laws)} depends on the time: for a failure rate r, pass "
                "ar.exponential(r)"
            )
        rows = {x: replace(row, chain=None) if x in given else row for x, row in self.rows.items()}
        return replace(self, rows=rows, timing=Timing({**self.timing.laws, **given}))

    def with_entries(self, entries: Mapping[int, object]) -> "RawSystem":
        """Each takes the place of both the probability and the law of a component."""
        rows, timing = carried(self.components, entries.items())
        names = {self.names[i] for i in entries}
        rows = {x: row for x, row in self.rows.items() if x not in names} | rows
        laws = {x: law for x, law in self.timing.laws.items() if x not in names}
        return replace(self, rows=rows, timing=self.timing._replace(laws={**laws, **timing.laws}))

    def dual(self) -> "RawSystem":
        return replace(self, model=dual_of(self.model, self.tops))

    def with_probabilities(self, p: object) -> "RawSystem":
        entries = self.components.entries(self.completed(p))
        rows = dict(zip(self.names, self.components.rows(entries)))
        # A chain gives a probability, so it goes with the one that it gave.
        laws = self.timing.laws.items()
        stay = {
            x: law for x, law in laws if not isinstance(law, Chain) or rows[x] == self.rows.get(x)
        }
        changed = replace(self, rows=rows, timing=self.timing._replace(laws=stay))
        if self.kind_told and not self.kind_open:
            return changed
        return replace(changed, kind_open=not says_its_sense(entries[0]), kind_told=False)

    def sense_note(self, p: object) -> str:
        """A line for a display, if `p` has bare values that a cut system takes for failures."""
        if not self.failure or p is None or isinstance(p, Table | Iterator):
            return ""
        entries = self.components.entries(self.completed(p))
        bare = any(not isinstance(entry, Entry | Row | Chain) for entry in entries)
        return BARE_MEANS_FAILURE if bare else ""

    def mirrored(self) -> "RawSystem":
        """The same machine as the other kind of system."""
        rows = {name: row.mirrored() for name, row in self.rows.items()}
        model = dual_of(self.model, self.tops)
        return RawSystem(
            model, self.components.mirrored(), rows, words=self.words, timing=self.timing
        )

    # Reading arguments

    def level(self, level: int | None) -> int:
        top = len(self.levels)
        if level is None:
            if top > 1:
                raise InputError(f"the system has levels 1 to {top}: choose one with level=")
            return 1
        level = whole_number(level, "the level", least=1, most=None)
        if level > top:
            physical = self.model.performances[-1] != top
            hint = "; for a physical demand, use level_for" if physical else ""
            raise InputError(f"there is no level {show(level)}: the top level is {top}{hint}")
        return level

    def state(self, state: object) -> Vector:
        names = self.names
        with of_both_types(is_pandas(state)):
            ordered = self.components.in_order(state, "state")
            vector = as_tuples(
                read_vectors([state if ordered is None else ordered], names, "state")
            )[0]
        for name, k, top in zip(names, vector, self.tops):
            if k > top:
                raise InputError(f"component {show(name)} has the state {k}, above its top {top}")
        return vector

    def completed(self, p: object) -> object:
        """If the system carries only some of its probabilities, a mapping may supply the rest."""
        names = self.names
        if len(self.rows) in (0, len(names)) or (named := self.components.by_name(p)) is None:
            return p
        given = self.components.by_position({x: e for x, e in named.items() if not is_missing(e)})
        return {**self.rows, **{names[i]: entry for i, entry in given.items()}}

    def table(self, p: object) -> Table:
        """The table of `p`, or of the system's own probabilities. A table passes through."""
        if isinstance(p, Table):
            return p
        if p is not None:
            return table_of(self.components.rows(self.completed(p)))
        names = self.names
        if self.timing.laws.keys() - self.rows.keys():
            raise InputError(NO_TIME)
        if names and not self.rows:
            sense = f". {BARE_MEANS_FAILURE}" if self.failure else ""
            raise InputError(f"the system carries no probabilities: pass p{sense}")
        found = {i: self.rows[name] for i, name in enumerate(names) if name in self.rows}
        self.components.complete(found)
        return table_of(list(found.values()))

    # Ideals

    @cached_property
    def variables(self) -> Variables:
        if self.components.anonymous:
            return Variables.positions(len(self.names))
        return Variables.for_names(self.names)

    def ideal(self, side: str, level: int | None) -> RawIdeal:
        """The ideal of the "paths" or of the "cuts"."""
        level = self.level(level)
        return kept(self, (side, level), partial(self._ideal, side, level))

    def _ideal(self, side: str, level: int) -> RawIdeal:
        tops = self.tops
        if side != self.own_side:
            return self.ideal(self.own_side, level).dual(tops)
        rows, source = self.model.generators(level), partial(self.model.diagram, level)
        return RawIdeal(self.variables, rows, source, self.components, is_tiny(tops))

    def count(self, side: str, level: int | None) -> int:
        """Of the minimal paths or cuts."""
        sets = self.model.minimal_sets(self.level(level)) if side == self.own_side else None
        return self.ideal(side, level).count if sets is None else len(sets)

    def vectors(self, side: str, level: int | None, most: int | None = None) -> Array:
        """The minimal paths or cuts, as rows of the system's own states."""
        ideal = self.ideal(side, level)
        rows = ideal.matrix if most is None else ideal.first(most)
        if side == self.own_side:
            return rows
        tops = self.tops
        return np.asarray(np.array(tops, np.min_scalar_type(max(tops, default=0))) - rows[::-1])

    # Probabilities

    def side(self, p: object, level: int | None, side: str) -> Side:
        """An ideal with its table. "auto" is the side with fewer generators."""
        table, own = self.table(p), self.own_side
        if choice(side, ("auto", "paths", "cuts"), "side") == "auto":
            ideal, other = self.ideal(own, level), OTHER_SIDE[own]
            side = own if fewer_generators(ideal, self.ideal(other, level)) is ideal else other
        return Side(self.ideal(side, level), table if side == own else table.mirrored(), side)

    def facing(self, side: str, level: int | None) -> tuple["RawSystem", int]:
        """The same machine as the kind of system whose own side this is, and the level there."""
        level = self.level(level)
        if side == self.own_side:
            return self, level
        return kept(self, "mirrored", self.mirrored), len(self.levels) + 1 - level

    def routes(self, question: Question[T]) -> list[Route[T]]:
        """The model's, and the two through the algebra, which are taken only by name."""

        def through(method: str) -> Route[T]:
            return Route(method, lambda: question.by_chances(partial(self._by_algebra, method)))

        return [*self.model.routes(question), through("mayer-vietoris"), through("numerator")]

    def _by_algebra(self, method: str, table: Table, level: int, inside: bool) -> Value:
        side = self.side(table, level, "auto" if method == "mayer-vietoris" else self.own_side)
        return of_side(side, method, inside == (side.name == self.own_side))

    def answer(self, question: Question[T], method: str = "auto") -> Answer[T]:
        """To a question about values, which can still be bounded if it is refused."""
        method = choice(method, METHODS, "method")
        with advised(ENCLOSE):
            return answer(self.routes(question), question, method)

    def probability(self, p: object, level: int | None, of: str, method: str = "auto") -> Value:
        """The probability of the "paths", which is the reliability, or of the "cuts"."""
        question = Chance(self.table(p), self.level(level), of == self.own_side)
        return self.answer(question, method).value
