"""A system of binary components as a fault tree, for Open-PSA or for Galileo."""

import json
import re
from collections.abc import Hashable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from algrel.diagram.gates.circuit import Literal
from algrel.errors import InputError
from algrel.formats.fault_trees.open_psa import OWN_NAME
from algrel.formats.files import note
from algrel.formats.model_files.document import written_name
from algrel.models.circuits import circuit_of
from algrel.probability.rows import Row
from algrel.probability.values import Kind, as_fraction
from algrel.systems.raw import RawSystem
from algrel.text import decimal, fraction, label, listing, show

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*")
_QUOTABLE = re.compile(r'[^\s";=/]+( [^\s";=/]+)*')
_FLOAT_DIGITS = 400  # enough for the complement of any float


class _Gate(NamedTuple):
    k: int
    inputs: list[str]  # with none, it is the constant k == 0


def fault_tree_text(system: RawSystem, path: Path, level: int | None) -> str:
    if tall := [name for name, top in zip(system.names, system.tops) if top > 1]:
        raise InputError(
            f"a fault tree has binary events, unlike {show(tall[0])}: save it as .toml"
        )
    level = system.level(level)
    if not system.failure:
        system, level = system.mirrored(), len(system.levels) + 1 - level
    galileo = path.suffix.lower() == ".dft"
    events = identifiers(system.names, _QUOTABLE if galileo else _IDENTIFIER)
    gates = _gates(system, level, events)
    values = [_probability(name, system.rows.get(name)) for name in system.names]
    if not galileo:
        return _open_psa(gates, dict(zip(events, values)), system.names)
    if changed := [f"{show(x)} is {y}" for x, y in zip(system.names, events) if label(x) != y]:
        note(path, f"the format cannot hold every name: {listing(changed, most=4)}")
    return _galileo(gates, dict(zip(events, values)))


def identifiers(names: Sequence[Hashable], allowed: re.Pattern[str] = _IDENTIFIER) -> list[str]:
    """Each name itself if the format allows it, and otherwise a new one that resembles it."""
    taken = {name for name in names if isinstance(name, str) and allowed.fullmatch(name)}
    kept, found = set(taken), list[str]()
    for name in names:
        written = label(name)
        if name not in kept or written != name:
            if not allowed.fullmatch(written):
                written = re.sub(r"[^A-Za-z0-9]+", "_", written).strip("_")
                written = written if written[:1].isalpha() else f"e{written}"
            if written in taken:
                written += f"_{len(found) + 1}"
            while written in taken:
                written += "_"
            taken.add(written)
        found.append(written)
    return found


def _gates(system: RawSystem, level: int, events: list[str]) -> dict[str, _Gate]:
    """By name, the top one first."""
    circuit, root = circuit_of(system.model, level, len(events))
    prefix = ""
    while any(re.fullmatch(f"{prefix}(top|g[0-9]+)", name) for name in events):
        prefix += "_"
    gates: dict[str, _Gate] = {}

    def add(k: int, inputs: list[str]) -> str:
        gates[name := f"{prefix}g{len(gates) + 1}"] = _Gate(k, inputs)
        return name

    names = {i: events[x.variable] for i, x in enumerate(circuit.nodes) if isinstance(x, Literal)}
    for number, (k, inputs, _) in circuit.gates_under(root).items():
        below: dict[str, None] = {}
        for i in inputs:  # a vote may not name an input twice, so it gets a second name
            below[add(1, [names[i]]) if names[i] in below else names[i]] = None
        names[number] = add(k, list(below))
    top, used = names[root], {name for gate in gates.values() for name in gate.inputs}
    # An event that never matters is kept under a gate that the top absorbs.
    if idle := [name for name in events if name not in used and name != top]:
        top = add(1, [top, add(len(idle) + 1, [top, *idle])])
    whole = gates.pop(top, _Gate(1, [top]))
    return {f"{prefix}top": whole, **dict(reversed(gates.items()))}


def _probability(name: Hashable, row: Row | None) -> list[str]:
    """Nothing, a decimal, or a numerator and a denominator."""
    if row is None:
        return []
    if row.kind not in (Kind.FLOAT, Kind.FRACTION, Kind.FMPQ):
        raise InputError(f"a fault tree holds numbers, and the probability of {show(name)} is none")
    value = as_fraction(row.tails[1])
    if Fraction(written := decimal(value, _FLOAT_DIGITS)) == value:
        return [written]
    return [fraction(value.numerator), fraction(value.denominator)]


def _open_psa(
    gates: dict[str, _Gate], events: dict[str, list[str]], names: Sequence[Hashable]
) -> str:
    root = Element("opsa-mef")
    tree = SubElement(root, "define-fault-tree", name="system")
    for name, (k, inputs) in gates.items():
        formula = SubElement(tree, "define-gate", name=name)
        if not inputs:
            SubElement(formula, "constant", value="false" if k else "true")
        elif 1 < k < len(inputs):
            formula = SubElement(formula, "atleast", min=str(k))
        elif len(inputs) > 1:
            formula = SubElement(formula, "or" if k == 1 else "and")
        formula.extend([Element("gate" if x in gates else "basic-event", name=x) for x in inputs])
    data = SubElement(root, "model-data")
    for (name, numbers), own in zip(events.items(), names):
        event = SubElement(data, "define-basic-event", name=name)
        if own != name:
            attributes = SubElement(event, "attributes")
            SubElement(attributes, "attribute", name=OWN_NAME, value=json.dumps(written_name(own)))
        value = SubElement(event, "div") if len(numbers) > 1 else event
        value.extend([Element("float", value=number) for number in numbers])
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _galileo(gates: dict[str, _Gate], events: dict[str, list[str]]) -> str:
    lines = [f'toplevel "{next(iter(gates))}";']
    for name, (k, inputs) in gates.items():
        if not inputs:
            raise InputError(
                "the system never changes, and Galileo has no constant: save it as .xml"
            )
        kind = "or" if k == 1 else "and" if k == len(inputs) else f"{k}of{len(inputs)}"
        quoted = " ".join(f'"{x}"' for x in inputs)
        lines.append(f'"{name}" {kind} {quoted};')
    for name, numbers in events.items():
        lines.append(f'"{name}" prob={"/".join(numbers)};' if numbers else f'"{name}";')
    return "\n".join(lines) + "\n"
