"""A mission in phases. A component's state is the number of phases that it survives."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from algrel.diagram.brackets import Trial
from algrel.diagram.core import Diagram, Vector
from algrel.diagram.forest import Forest
from algrel.diagram.gates.circuit import Circuit
from algrel.diagram.gates.trials import CircuitTrial
from algrel.diagram.sets.small_sets import Search, SmallSets, of_circuit
from algrel.diagram.store import questions_of
from algrel.errors import InputError
from algrel.probability.components import Components
from algrel.systems.descriptions import Document, Part, Writing
from algrel.systems.model import Amount, Model, spelled_out
from algrel.systems.raw import RawSystem
from algrel.systems.words import Words
from algrel.text import show


@dataclass(frozen=True)
class Phased(Model):
    """The ideal of the level j is the intersection of the first j phases', with x^i in phase i."""

    phases: tuple[Part[Model], ...]  # binary path systems
    titles: tuple[str | None, ...]

    @property
    def performances(self) -> Sequence[Amount]:
        return range(len(self.phases) + 1)

    @property
    def has_phases(self) -> bool:
        return True

    def level_of(self, state: Vector) -> int:
        for done, (model, places) in enumerate(self.phases):
            if not model.level_of(tuple(int(state[i] > done) for i in places)):
                return done
        return len(self.phases)

    def _of_phase(self, number: int) -> Diagram:
        model, places = self.phases[number - 1]
        own = model.diagram(1).relabelled(places)
        return Diagram(tuple(x._replace(thresholds=(0, number)) for x in own.layers), own.root)

    def build(self, level: int) -> Diagram:
        parts = [self._of_phase(level), *([self.diagram(level - 1)] if level > 1 else [])]
        asked = questions_of(sorted(parts, key=lambda diagram: -diagram.size))
        order = asked if self.order is None else [i for i in self.order if i in asked]
        forest, root = Forest({i: asked[i] for i in order}, "the mission's diagram"), 1
        with forest.room():
            for part in parts:
                root = forest.intersection(root, forest.add(part))
            return forest.diagram(root)

    def _circuit(self, level: int) -> tuple[Circuit, int]:
        """From the phases' own diagrams, which may fit where their intersection does not."""
        circuit = Circuit()
        roots = [spelled_out(circuit, self._of_phase(j)) for j in range(1, level + 1)]
        return circuit, circuit.at_least(level, roots)

    def trial(self, level: int) -> Trial:
        return CircuitTrial(*self._circuit(level), {}, False, self.order)

    def small_sets(self, level: int, search: Search) -> SmallSets:
        return of_circuit(*self._circuit(level), {}, search)

    def document(self, writing: Writing[Model]) -> Document:
        phases = []
        for (model, places), title in zip(self.phases, self.titles):
            names = tuple(writing.components.names[i] for i in places)
            inner = writing.inner(model, Components(names, (1,) * len(names)))
            phases.append(inner if title is None else {"title": title} | inner)
        return {"phases": phases}


def mission_of(phases: Sequence[RawSystem], first: Sequence[Hashable] = ()) -> RawSystem:
    """One name is one component in all the phases. Those in `first` come first, in that order."""
    if not phases:
        raise InputError("a mission needs at least one phase")
    place, aliases = {name: i for i, name in enumerate(first)}, dict[Hashable, int]()
    parts, labels = [], dict[Hashable, str]()
    for number, phase in enumerate(phases, 1):
        if len(phase.levels) > 1 or max(phase.tops, default=1) > 1:
            raise InputError(f"phase {number} must have binary components and one level")
        places = []
        for name in phase.names:  # a link may be stated from its other end
            places.append(aliases[name] if name in aliases else place.setdefault(name, len(place)))
        if len(set(places)) < len(places):
            raise InputError(f"phase {number} has two names for a link that is one in another")
        aliases |= {x: places[i] for x, i in phase.components.aliases.items() if x not in place}
        parts.append(Part(phase.facing("paths", 1)[0].model, tuple(places)))
        labels = {x: text for x, text in phase.words.labels.items() if x in place} | labels
    if idle := set(place.values()).difference(*(part.places for part in parts)):
        raise InputError(f"no phase has the component {show(list(place)[min(idle)])}")
    anonymous = all(phase.components.anonymous for phase in phases)
    tops = (len(phases),) * len(place)
    titles = tuple(phase.words.title or phase.words.name for phase in phases)
    components = Components(tuple(place), tops, anonymous=anonymous, aliases=aliases)
    return RawSystem(Phased(tuple(parts), titles), components, words=Words(labels=labels))
