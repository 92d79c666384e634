"""A system of binary components as a fault tree, for Open-PSA or for Galileo."""

import re
from collections.abc import Hashable, Sequence, Set
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from flint import fmpq

from algrel.diagram.gates.circuit import Gate, Literal, NamedCircuit
from algrel.errors import InputError
from algrel.formats.fault_trees.galileo import TIME, TITLE
from algrel.formats.fault_trees.laws import SAVED_TIME, YEAR
from algrel.formats.fault_trees.psa_laws import Stated, stated
from algrel.formats.fault_trees.psa_words import MADE_UP, UNTITLED, add_words, made_up_names
from algrel.formats.files import note
from algrel.formats.losses import note_lost_words
from algrel.probability.rows import Row
from algrel.probability.values import Kind, as_fraction
from algrel.systems.descriptions import Inner
from algrel.systems.flattening import Flattening
from algrel.systems.parts import names_of_parts, parts_of
from algrel.systems.raw import RawSystem
from algrel.text import decimal, exact_decimal, fraction, label, listing, printable, show

_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*(-[A-Za-z0-9_]+)*")
_QUOTABLE = re.compile(r'[^\s";=/]+( [^\s";=/]+)*')
_FLOAT_DIGITS = 400  # enough for the complement of any float


class _Gate(NamedTuple):
    k: int
    inputs: list[str]  # with none, it is the constant k == 0
    part: str | None = None  # the user's name for it


_Events = dict[str, Stated | list[str]]


def fault_tree_text(system: RawSystem, path: Path, level: int | None) -> str:
    if tall := [name for name, top in zip(system.names, system.tops) if top > 1]:
        raise InputError(
            f"a fault tree has binary events, unlike {show(tall[0])}: save it as .toml"
        )
    system, level = system.facing("cuts", level)
    galileo = path.suffix.lower() == ".dft"
    names, n = [*system.names, *names_of_parts(system)], len(system.names)
    allowed = _QUOTABLE if galileo else _IDENTIFIER
    written = identifiers(system.names, allowed)  # first, for a report has only these
    written += identifiers(names[n:], allowed, set(written))
    spelling = dict(zip(names, written))
    top = "top"
    while any(map(made_up_names(top).fullmatch, written)):
        top = "_" + top
    gates = _gates(system, level, spelling, top, has_constants=not galileo)
    laws, time = _laws(system, path, galileo)
    events: _Events = {
        spelling[x]: laws.get(x) or _probability(x, system.rows.get(x)) for x in system.names
    }
    parts = {gate.part for gate in gates.values() if gate.part}
    if not galileo:
        note_lost_words(path, system, True, parts, {*parts, *system.names})
        return _open_psa(gates, events, system, top, time)
    text = _galileo(gates, events, system.words.title)
    if time != YEAR:
        text += f"{TIME}{'/'.join(_number(time))}\n"
        note(
            path, f"its events have rates: give other tools the mission time {exact_decimal(time)}"
        )
    if not all(gate.part for gate in gates.values()):
        text += f"// {MADE_UP}: {top}\n"
    if changed := [f"{show(x)} is {y}" for x, y in spelling.items() if label(x) != y]:
        note(path, f"the format cannot hold every name: {listing(changed, most=4)}")
    note_lost_words(path, system, True, parts)
    return text


def identifiers(
    names: Sequence[Hashable], allowed: re.Pattern[str] = _IDENTIFIER, used: Set[str] = frozenset()
) -> list[str]:
    """Each name itself if the format allows it, and otherwise a new one that resembles it."""
    kept = {name for name in names if isinstance(name, str) and allowed.fullmatch(name)} - used
    taken, found = kept | used, list[str]()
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


def _gates(
    system: RawSystem, level: int, spelling: dict[Hashable, str], top: str, has_constants: bool
) -> dict[str, _Gate]:
    """By name, the top one first. `top` is the name for that one, if it has none."""
    flat = Flattening(system.tops, keeps_name=lambda node: has_constants or node > 1)
    root = flat.added(Inner(system.model, level, range(len(system.names))))
    circuit, events = flat.circuit, [spelling[name] for name in system.names]
    gates: dict[str, _Gate] = {}
    numbers = count(1)

    def add(k: int, inputs: list[str], part: str | None = None) -> str:
        name = f"{top.removesuffix('top')}g{next(numbers)}" if part is None else spelling[part]
        gates[name] = _Gate(k, inputs, part)
        return name

    names = {i: events[x.variable] for i, x in enumerate(circuit.nodes) if isinstance(x, Literal)}
    for number, (k, inputs, _) in _stated(circuit, root).items():
        below: dict[str, None] = {}
        for i in inputs:  # a vote may not name an input twice, so it gets a second name
            below[add(1, [names[i]]) if names[i] in below else names[i]] = None
        names[number] = add(k, list(below), circuit.names.get(number))
    whole, used = names[root], {name for gate in gates.values() for name in gate.inputs}
    # An event that never matters is kept under a gate that the top absorbs.
    if idle := [name for name in events if name not in used and name != whole]:
        whole = add(1, [whole, add(len(idle) + 1, [whole, *idle])])
    first = gates.pop(whole) if whole in gates and not gates[whole].part else _Gate(1, [whole])
    name = system.words.name
    return {
        top if name is None else spelling[name]: first._replace(part=name),
        **dict(reversed(gates.items())),
    }


def _stated(circuit: NamedCircuit, root: int) -> dict[int, Gate]:
    """The gates under the root, inputs first, where a name stands on the gate that it is for."""
    gates = circuit.gates_under(root)
    for number in gates.keys() & circuit.names.keys():
        (below,) = gates[number].inputs
        if below in gates and below not in circuit.names:
            gates[number] = gates[below]
    needed = {root}
    for number, gate in reversed(gates.items()):
        needed.update(gate.inputs if number in needed else ())
    return {number: gate for number, gate in gates.items() if number in needed}


def _laws(system: RawSystem, path: Path, galileo: bool) -> tuple[dict[Hashable, Stated], Fraction]:
    """Those that the file can hold, and the time at which they give the probabilities."""
    given, time = system.timing
    time = as_fraction(time) if isinstance(time, fmpq) else Fraction(YEAR)
    found = {x: stated(law, system.rows.get(x), time) for x, law in given.items()}
    laws = {x: law for x, law in found.items() if law and not (galileo and law.tag == "Weibull")}
    if lost := [show(name) for name in given if name not in laws]:
        why = "the format lacks them, or they do not give these probabilities"
        note(path, f"the laws of {listing(lost, most=3)} are left out: {why}")
    return laws, time if laws else Fraction(YEAR)


def _probability(name: Hashable, row: Row | None) -> list[str]:
    """Nothing, a decimal, or a numerator and a denominator."""
    if row is None:
        return []
    if row.kind not in (Kind.FLOAT, Kind.FRACTION, Kind.FMPQ):
        raise InputError(f"a fault tree holds numbers, and the probability of {show(name)} is none")
    return _number(as_fraction(row.tails[1]))


def _number(value: Fraction) -> list[str]:
    if Fraction(written := decimal(value, _FLOAT_DIGITS)) == value:
        return [written]
    return [fraction(value.numerator), fraction(value.denominator)]


def _open_psa(
    gates: dict[str, _Gate], events: _Events, system: RawSystem, top: str, time: Fraction
) -> str:
    root, title, labels = Element("opsa-mef"), system.words.title, system.words.labels
    name = UNTITLED if title is None else identifiers([title])[0]
    tree = SubElement(root, "define-fault-tree", name=name)
    made_up = {} if all(gate.part for gate in gates.values()) else {MADE_UP: top}
    add_words(tree, name, None if title == name != UNTITLED else title, **made_up)
    tags = dict.fromkeys(events, "basic-event") | dict.fromkeys(gates, "gate")
    constants = {name: gate.part for name, gate in gates.items() if gate.part and not gate.inputs}
    parts = parts_of(system) if constants else {}
    tags |= {name: "house-event" for name, part in constants.items() if part not in parts}
    for name, (k, inputs, part) in gates.items():
        formula = SubElement(tree, f"define-{tags[name]}", name=name)
        add_words(formula, part or name, labels.get(part))
        if not inputs:
            SubElement(formula, "constant", value="false" if k else "true")
        elif 1 < k < len(inputs):
            formula = SubElement(formula, "atleast", min=str(k))
        elif len(inputs) > 1:
            formula = SubElement(formula, "or" if k == 1 else "and")
        formula.extend([Element(tags[x], name=x) for x in inputs])
    data = SubElement(root, "model-data")
    for (name, numbers), own in zip(events.items(), system.names):
        event = SubElement(data, "define-basic-event", name=name)
        add_words(event, own, labels.get(own))
        if isinstance(numbers, Stated):
            law = SubElement(event, numbers.tag)
            for parameter in numbers.parameters:
                _add_number(law, _number(parameter))
            law.append(
                Element("system-mission-time")
                if time == YEAR
                else Element("parameter", name=SAVED_TIME)
            )
        else:
            _add_number(event, numbers)
    if time != YEAR:
        _add_number(SubElement(data, "define-parameter", name=SAVED_TIME), _number(time))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_number(parent: Element, numbers: list[str]) -> None:
    value = SubElement(parent, "div") if len(numbers) > 1 else parent
    value.extend([Element("float", value=number) for number in numbers])


def _galileo(gates: dict[str, _Gate], events: _Events, title: str | None) -> str:
    lines = [] if title is None else [TITLE + printable(" ".join(title.split()))]
    lines.append(f'toplevel "{next(iter(gates))}";')
    for name, (k, inputs, _) in gates.items():
        if not inputs:
            raise InputError(
                "the system never changes, and Galileo has no constant: save it as .xml"
            )
        kind = "or" if k == 1 else "and" if k == len(inputs) else f"{k}of{len(inputs)}"
        quoted = " ".join(f'"{x}"' for x in inputs)
        lines.append(f'"{name}" {kind} {quoted};')
    for name, numbers in events.items():
        if isinstance(numbers, Stated):
            rates = zip(("lambda", "repair"), map(_number, numbers.parameters[-2:]))
        else:
            rates = zip(["prob"], [numbers] if numbers else [])
        lines.append(f'"{name}"' + "".join(f" {key}={'/'.join(x)}" for key, x in rates) + ";")
    return "\n".join(lines) + "\n"
