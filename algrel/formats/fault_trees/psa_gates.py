"""The gates under an Open-PSA event as a circuit, in which only basic events are negated."""

from collections.abc import Callable, Mapping
from xml.etree.ElementTree import Element

from algrel.diagram.gates.circuit import Circuit
from algrel.formats.fault_trees.psa_model import EVENTS, Definition, PsaModel, body
from algrel.text import plural, show

_ARITIES = {"not": 1, "imply": 2}
_CONNECTIVES = ("and", "or", "atleast", "nand", "nor", "xor", "iff", "cardinality", *_ARITIES)


class Gates:
    """`variables` gives those of the circuit of which any one makes a basic event occur.

    `houses` has a constant for each house event that a phase sets.
    """

    def __init__(
        self,
        model: PsaModel,
        variables: Callable[[Definition], list[int]],
        houses: Mapping[Definition, Element],
    ) -> None:
        self.circuit = Circuit()
        self._model, self._variables, self._houses = model, variables, houses
        self._known: dict[tuple[Definition | Element, bool], int] = {}
        self._open: dict[Definition, None] = {}

    def event(self, definition: Definition, positive: bool = True) -> int:
        if (definition, positive) not in self._known:
            if definition in self._open:
                trail = [d.name for d in self._open]
                cycle = " -> ".join(
                    map(show, [*trail[trail.index(definition.name) :][:10], definition.name])
                )
                raise self._model.refusal(definition.element, f"the gates form a cycle: {cycle}")
            self._open[definition] = None
            self._known[definition, positive] = self._defined(definition, positive)
            del self._open[definition]
        return self._known[definition, positive]

    def _defined(self, definition: Definition, positive: bool) -> int:
        if definition.kind == "basic-event":
            causes = [self.circuit.literal(i, int(positive)) for i in self._variables(definition)]
            return self.circuit.at_least(1 if positive else len(causes), causes)
        parts = body(self._houses.get(definition, definition.element))
        if definition.kind == "house-event" and not parts:
            return int(not positive)
        if len(parts) != 1 or (definition.kind == "house-event" and parts[0].tag != "constant"):
            message = f"{show(definition.name)} needs one formula"
            raise self._model.refusal(definition.element, message)
        return self._formula(parts[0], definition, positive)

    def _formula(self, element: Element, owner: Definition, positive: bool) -> int:
        model = self._model
        if element.tag in (*EVENTS, "event"):
            return self.event(model.resolve(element, owner.scope), positive)
        if element.tag == "constant":
            value = element.get("value", "").strip()
            if value not in ("true", "false", "1", "0"):
                raise model.refusal(element, f"the constant {show(value)} is not true or false")
            return int((value in ("true", "1")) == positive)
        if (element, positive) not in self._known:
            self._check(element, owner)
            self._known[element, positive] = self._connective(element, owner, positive)
        return self._known[element, positive]

    def _check(self, element: Element, owner: Definition) -> None:
        model, tag, parts = self._model, element.tag, body(element)
        gate = f"gate {show(owner.name)}"
        if tag not in _CONNECTIVES:
            raise model.refusal(element, f"{gate} uses {show(tag)}, which is not a connective")
        if not parts or len(parts) != _ARITIES.get(tag, len(parts)):
            raise model.refusal(element, f"{gate} has {tag} with {plural(len(parts), 'input')}")
        for bound in {"atleast": ["min"], "cardinality": ["min", "max"]}.get(tag, []):
            given = element.get(bound, "").strip()
            count = int(given) if given.isdecimal() and len(given) < 10 else -1
            if not (tag == "atleast") <= count <= len(parts):
                message = f"{gate} has {bound}={show(given)} with {len(parts)} inputs"
                raise model.refusal(element, message)
        if tag == "atleast":
            events = [model.resolve(x, owner.scope) for x in parts if x.tag in (*EVENTS, "event")]
            if len(set(events)) < len(events):
                raise model.refusal(element, f"{gate} counts one input twice")

    def _connective(self, element: Element, owner: Definition, positive: bool) -> int:
        tag, parts, join = element.tag, body(element), self.circuit.at_least

        def at_least(k: int, holds: bool) -> int:
            inputs = [self._formula(part, owner, holds) for part in parts]
            return join(k if holds else len(parts) + 1 - k, inputs)

        if tag in ("and", "nand"):
            return at_least(len(parts), positive == (tag == "and"))
        if tag in ("or", "nor", "not"):
            return at_least(1, positive == (tag == "or"))
        if tag == "atleast":
            return at_least(int(element.attrib["min"]), positive)
        if tag == "cardinality":
            least, most = int(element.attrib["min"]), int(element.attrib["max"])
            return join(1 + positive, [at_least(least, positive), at_least(most + 1, not positive)])
        if tag == "imply":
            premise = self._formula(parts[0], owner, not positive)
            return join(2 - positive, [premise, self._formula(parts[1], owner, positive)])
        # xor holds when an odd number of its inputs do, and iff when an even number do not.
        even, odd = 1, 0
        for part in parts:
            counted, other = (
                self._formula(part, owner, x == (tag == "xor")) for x in (True, False)
            )
            even, odd = (
                join(1, [join(2, [same, other]), join(2, [changed, counted])])
                for same, changed in ((even, odd), (odd, even))
            )
        return odd if positive == (tag == "xor") else even
