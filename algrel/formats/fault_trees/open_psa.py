"""A fault tree as a cut system, from the Open-PSA Model Exchange Format or from Galileo's."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from algrel.diagram.gates.negation import Witness, without_negation
from algrel.errors import InputError, InputTypeError
from algrel.formats.fault_trees.common_causes import causes_of, member_probability
from algrel.formats.fault_trees.galileo import read_galileo
from algrel.formats.fault_trees.laws import HISTOGRAMS, SAVED_TIME, YEAR, Number, require
from algrel.formats.fault_trees.psa_blocks import StatedBlocks
from algrel.formats.fault_trees.psa_expressions import Expressions
from algrel.formats.fault_trees.psa_files import Source
from algrel.formats.fault_trees.psa_gates import Gates
from algrel.formats.fault_trees.psa_laws import Laws
from algrel.formats.fault_trees.psa_model import Definition, PsaModel, body
from algrel.formats.fault_trees.psa_words import TreeWords, label_of, name_of
from algrel.formats.files import located, note
from algrel.limits import recursion
from algrel.models.blocks import Blocks
from algrel.probability.components import Components, read_names
from algrel.probability.values import as_fmpq
from algrel.systems.model import read_amount
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, system_of
from algrel.systems.timing import Timing
from algrel.systems.words import Words, numbered
from algrel.text import listing, printable, show, suggestion

_HISTOGRAMS = (
    ". The second number of a histogram's bin is read as its weight, as SCRAM does. The format's "
    'specification reads it as the value: for that, say histograms="values" (--histograms values)'
)


class SeveralTopsError(InputError):
    tops: Sequence[str] = ()


def read_fault_tree(
    paths: Sequence[Path],
    top: object = None,
    mission_time: object = None,
    phase: object = None,
    common_causes: object = True,
    histograms: object = None,
) -> CoherentSystem:
    time = read_amount(YEAR if mission_time is None else mission_time, "the mission time")
    if time < 0:
        raise InputError(f"the mission time {show(mission_time)} is negative")
    if common_causes not in (True, False):
        raise InputTypeError(f"common_causes is True or False, not {show(common_causes)}")
    bins = choice(
        "weights" if histograms is None else histograms, [*HISTOGRAMS], "kind of histogram"
    )
    source = Source()
    for path in paths:
        if path.suffix.lower() == ".dft":
            read_galileo(path, source)
        else:
            source.read(path)
    model = PsaModel(source)
    gate = _top_gate(model, source.roots[0].get("top") if top is None else top)
    saved = [x for x in model.definitions if (x.kind, x.name) == ("parameter", SAVED_TIME)]
    if saved and mission_time is None:
        mission_time = Expressions(model, time, bins).only_value(saved[0].element, saved[0])
        time = read_amount(mission_time, "the mission time")
    share, houses = _phase(model, phase)
    expressions = Expressions(model, time * share, bins)
    events = _Events(model, expressions, bool(common_causes))
    with recursion(8 * model.size):
        gates = Gates(model, events.variables, houses)
        root = gates.event(gate)
    names = [event.name for event in events.found]
    replaced = without_negation(gates.circuit, root)
    if isinstance(replaced, Witness):
        raise model.refusal(gate.element, _not_monotone(gate, replaced, names))
    _notes(model, expressions, mission_time is not None, histograms is not None)

    order = {definition: i for i, definition in enumerate(model.definitions)}
    ordered = sorted(events.found, key=lambda event: order[event.definition])
    with located(model.path):
        components = Components(read_names([x.name for x in ordered]), (1,) * len(names), True)
    rows, laws, found = {}, {}, Laws(model, expressions)
    for i, (name, value, definition) in enumerate(ordered):
        if value is not None:
            with located(source.place(definition.element)):
                rows[name] = components.row(i, value)
    with recursion(8 * model.size):
        for name, value, definition in ordered:
            if value is not None and (law := found.of(definition)) is not None:
                laws[name] = law
        stated = StatedBlocks(gates, replaced, names)
        blocks, words = _with_words(model, gate, gates.reached(), stated, ordered)
    return system_of(
        RawSystem(blocks, components, rows, words=words, timing=Timing(laws, as_fmpq(time)))
    )


def _with_words(
    model: PsaModel,
    top: Definition,
    reached: Sequence[Definition],
    stated: StatedBlocks,
    events: Sequence["_Event"],
) -> tuple[Blocks, Words]:
    tree, names = TreeWords(model, top), dict[Definition, str]()
    taken = {event.name for event in events}
    for gate in reached[::-1]:
        if gate.kind != "basic-event" and (name := tree.part_name(gate)):
            names[gate] = next(other for other in numbered(name) if other not in taken)
            taken.add(names[gate])
    blocks = Blocks(stated.of(top, names.get), tuple(event.name for event in events))
    kept = {blocks.root.part, *blocks.part_names}
    labelled: dict[Hashable, Definition] = {x: gate for gate, x in names.items() if x in kept}
    labelled |= {event.name: event.definition for event in events}
    labels = {x: label for x, own in labelled.items() if (label := label_of(own.element))}
    lost = tuple(x for gate, x in names.items() if x not in kept and gate.kind == "gate")
    return blocks, Words(blocks.root.part, tree.title, labels, lost)


def _top_gate(model: PsaModel, top: object) -> Definition:
    gates = {d.name: d for d in model.definitions if d.kind == "gate"}
    place = printable(str(model.path))
    if top is not None:
        if not isinstance(top, str) or top not in gates:
            raise InputError(f"{place}: there is no gate {show(top)}{suggestion(top, gates)}")
        return gates[top]
    used = {
        model.find(reference, gate.scope)
        for gate in gates.values()
        for reference in gate.element.iter()
        if reference.tag in ("gate", "event")
    }
    tops = [name for name, gate in gates.items() if gate not in used]
    if len(tops) > 1:
        names = listing([*map(show, tops)], most=30)
        error = SeveralTopsError(
            f"{place}: there are several top gates; choose one with `top` (--top): {names}"
        )
        error.tops = tops
        raise error
    if not gates:
        raise InputError(f"{place}: no gate is defined")
    return gates[tops[0] if tops else next(iter(gates))]  # with no top, a cycle will show


def _phase(model: PsaModel, name: object) -> tuple[Fraction, dict[Definition, Element]]:
    """A phase's share of the mission time, and the house events that it sets."""
    if name is None:
        if model.phases:
            phases = listing([*map(show, model.phases)])
            note(model.path, f"its phases are set aside; choose one with `phase`: {phases}")
        return Fraction(1), {}
    if not isinstance(name, str) or name not in model.phases:
        hint = suggestion(name, model.phases)
        raise InputError(f"{printable(str(model.path))}: there is no phase {show(name)}{hint}")
    phase = model.phases[name]
    try:
        share = read_amount(phase.get("time-fraction"), "its time-fraction")
        require("from 0 to 1", time_fraction=Fraction(share))
    except InputError as error:
        raise model.refusal(phase, f"the phase {show(name)}: {error}") from None
    return Fraction(share), {model.resolve(x, ""): x for x in phase.findall("set-house-event")}


class _Event(NamedTuple):
    name: Hashable
    probability: Number | None
    definition: Definition  # for a common cause, that of its first member


class _Events:
    """The independent events, numbered as the gates come to them."""

    def __init__(self, model: PsaModel, expressions: Expressions, common_causes: bool) -> None:
        self._model, self._expressions, self._common_causes = model, expressions, common_causes
        self.found: list[_Event] = []
        self._numbers: dict[_Event, int] = {}
        self._causes: dict[Definition, list[_Event]] = {}

    def variables(self, definition: Definition) -> list[int]:
        if definition not in self._causes:
            self._read(definition)
        for event in self._causes[definition]:
            if self._numbers.setdefault(event, len(self.found)) == len(self.found):
                self.found.append(event)
        return [self._numbers[event] for event in self._causes[definition]]

    def _read(self, definition: Definition) -> None:
        model, expressions, element = self._model, self._expressions, definition.element
        value = None
        if element in model.groups and self._common_causes:
            for cause in causes_of(model, expressions, model.groups[element]):
                event = _Event(cause.name, cause.probability, cause.members[0])
                for member in cause.members:
                    self._causes.setdefault(member, []).append(event)
            return
        if element in model.groups:
            value = member_probability(model, expressions, definition)
        elif body(element):
            value = expressions.only_value(element, definition)
        self._causes[definition] = [_Event(name_of(model, definition), value, definition)]


def _not_monotone(gate: Definition, witness: Witness, names: Sequence[Hashable]) -> str:
    ones = ", ".join(show(names[i]) for i in witness.ones)
    state = f"just the events {{{ones}}} occur" if ones else "no event occurs"
    return (
        f"the gate {show(gate.name)} is not monotone: it is true when {state}, and false once "
        f"{show(names[witness.more])} occurs too. A failure must never mend the system"
    )


def _notes(model: PsaModel, expressions: Expressions, time_given: bool, bins_given: bool) -> None:
    path = model.path
    if model.undeclared:
        names = listing([show(event.name) for event in model.undeclared])
        note(path, f"events that are not defined are basic events with no probability: {names}")
    if expressions.deviates:
        names = listing([*map(show, expressions.deviates)], most=4)
        bins = _HISTOGRAMS if expressions.used_histogram and not bins_given else ""
        note(path, f"random deviates are replaced by their means, in {names}{bins}")
    if expressions.used_time and not time_given:
        note(path, f"no mission time was given, so it is {YEAR} hours")
    if time_given and not expressions.used_time:
        note(path, "no probability depends on the mission time")
    if odd := ", ".join(sorted(expressions.units & {"years", "years-1", "fit"})):
        note(
            path,
            f"units ({odd}) are not converted: numbers are used as written. "
            "Only questions about time, such as the mean lifetime, convert them to hours",
        )
