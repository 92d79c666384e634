"""The gates under an Open-PSA event as a circuit, in which only basic events are negated."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias
from xml.etree.ElementTree import Element

from algrel.diagram.gates.circuit import Circuit
from algrel.formats.fault_trees.psa_model import EVENTS, Definition, PsaModel, body
from algrel.text import plural, show

Formula: TypeAlias = Definition | Element

_ARITIES = {"not": 1, "imply": 2}
_CONNECTIVES = ("and", "or", "atleast", "nand", "nor", "xor", "iff", "cardinality", *_ARITIES)


class Gates:
    """`variables` gives those of the circuit of which any one makes a basic event occur.

    `houses` has a constant for each house event that a phase sets. `stated` has the k and the
    inputs of each and, or and vote, and the formula of each gate, as they stand in the file.
    """

    def __init__(
        self,
        model: PsaModel,
        variables: Callable[[Definition], list[int]],
        houses: Mapping[Definition, Element],
    ) -> None:
        self.circuit = Circuit()
        self._model, self._variables, self._houses = model, variables, houses
        self._known: dict[tuple[Formula, bool], int] = {}
        self.stated: dict[Formula, tuple[int, Sequence[Formula]]] = {}
        self._open: dict[Definition, None] = {}

    def positive(self) -> Iterator[tuple[Formula, int]]:
        """The formulas that were needed as they stand, with their nodes, inputs first."""
        return ((formula, node) for (formula, holds), node in self._known.items() if holds)

    def reached(self) -> list[Definition]:
        return list(dict.fromkeys(x for x, _ in self._known if isinstance(x, Definition)))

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
        formula = self._resolved(parts[0], definition)
        self.stated[definition] = 1, [formula]
        return self._formula(formula, definition, positive)

    def _resolved(self, element: Element, owner: Definition) -> Formula:
        is_a_name = element.tag in (*EVENTS, "event")
        return self._model.resolve(element, owner.scope) if is_a_name else element

    def _formula(self, formula: Formula, owner: Definition, positive: bool) -> int:
        if isinstance(formula, Definition):
            return self.event(formula, positive)
        if (formula, positive) not in self._known:
            if formula.tag == "constant":
                node = int(self._constant(formula) == positive)
            else:
                self._check(formula, owner)
                node = self._connective(formula, owner, positive)
            self._known[formula, positive] = node
        return self._known[formula, positive]

    def _constant(self, element: Element) -> bool:
        value = element.get("value", "").strip()
        if value not in ("true", "false", "1", "0"):
            raise self._model.refusal(element, f"the constant {show(value)} is not true or false")
        return value in ("true", "1")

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
        tag, join = element.tag, self.circuit.at_least
        parts = [self._resolved(part, owner) for part in body(element)]

        def at_least(k: int, holds: bool) -> int:
            if tag in ("and", "or", "atleast"):
                self.stated[element] = k, parts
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
