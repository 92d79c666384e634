"""Fault trees in the Open-PSA Model Exchange Format: the coherent part."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from pathlib import Path
from xml.etree.ElementTree import Element

from algrel.errors import InputError
from algrel.formats.fault_trees.psa_expressions import Expressions
from algrel.formats.fault_trees.psa_model import EVENTS, Definition, PsaModel, body
from algrel.formats.files import note
from algrel.limits import recursion
from algrel.models.blocks import Block, Blocks, component_block
from algrel.probability.components import Components
from algrel.probability.rows import Row
from algrel.systems.model import read_amount
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, system_of
from algrel.text import listing, printable, show, suggestion


def read_fault_tree(paths: Sequence[Path], top: object, mission_time: object) -> CoherentSystem:
    time = None if mission_time is None else Fraction(read_amount(mission_time, "the mission time"))
    if time is not None and time < 0:
        raise InputError(f"the mission time {show(mission_time)} is negative")
    model = PsaModel(paths)
    tree, expressions = _Tree(model), Expressions(model, time)
    with recursion(4 * model.size):
        root = tree.event(_top_gate(model, top, paths[0]))
        events = [d for d in model.definitions if d.kind == "basic-event" and d in tree.blocks]
        components = Components(tuple(d.name for d in events), (1,) * len(events), failure=True)
        rows: dict[Hashable, Row] = {}
        for i, event in enumerate(events):
            parts = body(event.element)
            if len(parts) > 1:
                raise model.refusal(event.element, f"{show(event.name)} has more than one value")
            if parts:
                value = expressions.value(parts[0], event)
                try:
                    rows[event.name] = components.row(i, value)
                except InputError as error:
                    raise model.refusal(event.element, str(error)) from None
    if expressions.used_time and time is None:
        note(paths[0], "no mission time was given, so it is 8760 hours")
    if time is not None and not expressions.used_time:
        note(paths[0], "no probability depends on the mission time")
    if odd := expressions.units & {"years", "years-1", "fit"}:
        note(
            paths[0],
            f"units ({', '.join(sorted(odd))}) are not converted: numbers are used as written",
        )
    return system_of(RawSystem(Blocks(root, components.names), components, rows))


def _top_gate(model: PsaModel, top: object, path: Path) -> Definition:
    gates = {d.name: d for d in model.definitions if d.kind == "gate"}
    place = printable(str(path))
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
        raise InputError(f"{place}: there are several top gates; choose one with `top`: {names}")
    if not gates:
        raise InputError(f"{place}: no gate is defined")
    return gates[tops[0] if tops else next(iter(gates))]  # with no top, a cycle will show


class _Tree:
    def __init__(self, model: PsaModel) -> None:
        self._model = model
        self.blocks: dict[Definition, Block] = {}
        self._open: dict[Definition, None] = {}

    def event(self, definition: Definition) -> Block:
        if definition not in self.blocks:
            if definition in self._open:
                trail = [d.name for d in self._open]
                cycle = " -> ".join(
                    map(show, [*trail[trail.index(definition.name) :][:10], definition.name])
                )
                raise self._model.refusal(definition.element, f"the gates form a cycle: {cycle}")
            self._open[definition] = None
            self.blocks[definition] = self._define(definition)
            del self._open[definition]
        return self.blocks[definition]

    def _define(self, definition: Definition) -> Block:
        parts = body(definition.element)
        if definition.kind == "basic-event":
            return component_block(definition.name)
        if definition.kind == "house-event" and not parts:
            return Block("constant", (0, 1))
        if len(parts) != 1 or (definition.kind == "house-event" and parts[0].tag != "constant"):
            raise self._model.refusal(
                definition.element, f"{show(definition.name)} needs one formula"
            )
        return self._formula(parts[0], definition)

    def _formula(self, element: Element, owner: Definition) -> Block:
        model, tag, gate = self._model, element.tag, f"gate {show(owner.name)}"
        if tag in (*EVENTS, "event"):
            return self.event(model.resolve(element, owner.scope))
        if tag == "constant":
            value = element.get("value", "").strip()
            if value not in ("true", "false", "1", "0"):
                raise model.refusal(element, f"the constant {show(value)} is not true or false")
            return Block("constant", (0, 1), k=int(value in ("true", "1")))
        if tag not in ("and", "or", "atleast"):
            reason = "only and, or and atleast give a coherent tree"
            raise model.refusal(element, f"{gate} uses {show(tag)}; {reason}")
        inputs = [self._formula(child, owner) for child in body(element)]
        given = element.get("min", "").strip()
        vote = int(given) if given.isdecimal() and len(given) < 10 else 0
        k = {"and": len(inputs), "or": 1}.get(tag, vote)
        if not 1 <= k <= len(inputs):
            asked = f"min={show(given)} with " if tag == "atleast" else ""
            raise model.refusal(element, f"{gate} has {asked}{len(inputs)} inputs")
        if tag == "atleast" and len(set(inputs)) < len(inputs):
            raise model.refusal(element, f"{gate} counts one input twice")
        return Block("rank", (0, 1), tuple(inputs), k)
