"""Reading algrel's own model file. docs/formats.md describes it."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from algrel.algebra.vectors import whole_number
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.formats.expressions import parse_value
from algrel.formats.files import MOST_STATES, located
from algrel.formats.model_files.blocks import read_blocks
from algrel.formats.model_files.components import (
    KEYS,
    Declared,
    read_components,
    read_entry,
    read_symbols,
)
from algrel.formats.model_files.document import flag, items, one_of, read_label, table
from algrel.formats.rates import in_its_unit
from algrel.models.file_types import file_types
from algrel.models.networks import flow_network, network
from algrel.models.phases import mission_of
from algrel.models.topology import Link, Topology
from algrel.probability.components import default_names
from algrel.systems.descriptions import Document, read_name
from algrel.systems.model import Amount, Listed, read_scale
from algrel.systems.parts import named
from algrel.systems.probabilities import choice
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, CutSystem, PathSystem, raw_system
from algrel.text import show

STRUCTURES = ("paths", "cuts", "network", "flow", "family", "blocks", "gates", "phases")
_EXTRAS = "title name label components probability symbols performances top dual mirror".split()
_EXTRAS += ["mission_time"]
_OF_A_NETWORK = "targets terminals require failing_nodes failing_links node_names max_hops".split()

Components = dict[Hashable, Declared]


def read_model(document: object, symbols: dict[str, Any] | None = None) -> RawSystem:
    document = table(document, (), (*STRUCTURES, *_EXTRAS))
    key = one_of(document, STRUCTURES) or ""
    for extra, owners in (("top", ("blocks", "gates")), ("performances", ("paths", "cuts"))):
        if extra in document and key not in owners:
            raise InputError(f"{extra} goes only with {' or '.join(owners)}")
    with located("symbols"):
        symbols = read_symbols(document["symbols"]) if "symbols" in document else symbols or {}
    with located("components"):
        declared = read_components(document.get("components", []), symbols)
    with located("probability"):
        default = read_entry(document.get("probability"), symbols)
        if isinstance(document.get("probability"), dict):
            table(document["probability"], (), KEYS)
    with located(key):
        if key in ("blocks", "gates"):
            system = read_blocks(document, key, declared, lambda part: read_model(part, symbols))
        elif key in ("paths", "cuts"):
            system = _listed(document, key, declared)
        elif key == "phases":
            system, is_timed = _mission(items(document[key]), declared, default, symbols)
            if is_timed:
                declared, default = {x: Declared(label=y.label) for x, y in declared.items()}, None
        elif key == "family":
            system = raw_system(_family(document[key], declared))
        else:
            system = raw_system(_network(document[key], key == "flow", symbols))
    if key not in ("network", "flow") and system.names == default_names(len(system.names)):
        system = replace(system, components=replace(system.components, anonymous=True))
    system = system.dual() if flag(document, "dual") else system
    system = system.mirrored() if flag(document, "mirror") else system
    with located("components"):
        system = _with_declared(system, declared, default, has_values=key in ("blocks", "gates"))
    if "mission_time" in document:
        from algrel.analysis.time.missions import at_mission_time  # which loads sympy

        system = at_mission_time(system, _time(document["mission_time"], symbols))
    return _with_words(system, document)


def _time(given: object, symbols: dict[str, Any]) -> object:
    read = partial(parse_value, symbols=symbols)
    return in_its_unit(given, False, read) if isinstance(given, str) else given


def _mission(
    given: list[Any], declared: Components, default: object, symbols: dict[str, Any]
) -> tuple[RawSystem, bool]:
    """And whether its phases have durations. Then what is declared are laws, which it has used."""
    phases, durations = [], []
    for number, phase in enumerate(given, 1):
        with located(f"phase {number}"):
            own = dict(table(phase))
            durations.append(_time(own.pop("duration", None), symbols))
            phases.append(read_model(own, symbols))
    if all(duration is None for duration in durations):
        if any(phase.laws or phase.rows for phase in phases):
            raise InputError("a phase with laws or probabilities needs a duration")
        is_whole = {*declared} >= {name for phase in phases for name in phase.names}
        return mission_of(phases, list(declared) if is_whole else ()), False
    from algrel.analysis.time.missions import with_phases_timed

    mission = mission_of(phases)
    binary = RawSystem(mission.model, replace(mission.components, tops=(1,) * len(mission.names)))
    usual = _with_declared(binary, declared, default, has_values=False).laws_or_constants()
    return with_phases_timed(mission, phases, durations, usual), True


def _with_words(system: RawSystem, document: Document) -> RawSystem:
    name, label = document.get("name", system.words.name), read_label(document)
    if "name" in document or label is not None:
        if name is None:
            raise InputError(f"the label {show(label)} needs a name beside it")
        with located("name"):
            system = named(system, name, label)
    if document.get("title") is None or not str(document["title"]).strip():
        return system
    return replace(system, words=system.words._replace(title=str(document["title"])))


def _with_declared(
    system: RawSystem, declared: Components, default: object, has_values: bool
) -> RawSystem:
    components, labels, entries = system.components, dict(system.words.labels), {}
    stated = {*system.rows, *system.timing.laws}
    for i, own in components.by_position(declared).items():
        name = components.names[i]
        if own.entry is not None:
            if name in stated:
                raise InputError(f"{show(name)} already has a probability")
            entries[i] = own.entry
        if own.label is not None:
            labels[name] = own.label
        if own.top not in (None, components.tops[i]):
            raise InputError(f"{show(name)} has the top state {components.tops[i]}, not {own.top}")
        if own.values and not has_values:
            raise InputError(f"{show(name)} has values, which only blocks and gates use")
    if default is not None:
        rest = [i for i, x in enumerate(components.names) if x not in stated and i not in entries]
        entries |= dict.fromkeys(rest, default)
    system = system.with_entries(entries)
    return replace(system, words=system.words._replace(labels=labels))


def _listed(document: Document, key: str, declared: Components) -> RawSystem:
    given = document[key]
    by_level = {}
    for level, members in (given if isinstance(given, dict) else {"1": given}).items():
        if not (level.isdecimal() and len(level) < 9 and level == str(int(level))):
            raise InputError(f"{show(level)} is not a level: they are 1, 2, ...")
        by_level[int(level)] = items(members)
    members = [member for level in by_level.values() for member in level]
    cls, names = PathSystem if key == "paths" else CutSystem, list(declared) or None
    if all(isinstance(m, list) and all(type(x) is int for x in m) for m in members) and (
        any(members) or not names
    ):
        with located("lists of numbers are vectors of states (to name components, quote them)"):
            system = cls(by_level, None, names)
    else:
        sets = {
            j: [m if isinstance(m, dict) else tuple(map(read_name, items(m))) for m in level]
            for j, level in by_level.items()
        }
        system = cls.from_sets(sets, names)
    tops = []
    for name, largest in zip(system.components, system.max_states):
        tops.append(declared.get(name, Declared()).top or largest)
        whole_number(largest, f"each state of {show(name)}", most=min(tops[-1], MOST_STATES))
    raw = raw_system(system)
    model = raw.model
    if "performances" in document or set(tops) - {1}:  # a long list of sets can hold neither
        scale: tuple[Amount, ...] = ()
        if "performances" in document:
            scale = read_scale(items(document["performances"]), "performances")
            if len(scale) != len(by_level) + 1:
                raise InputError(f"there must be one performance for each level 0..{len(by_level)}")
        model = Listed(tuple(_generators(raw, level) for level in raw.levels), scale)
    return RawSystem(model, replace(raw.components, tops=tuple(tops)))


def _generators(system: RawSystem, level: int) -> Array:
    listed = system.model.generators(level)
    return system.ideal(system.own_side, level).matrix if listed is None else listed


def _family(given: object, declared: Components) -> CoherentSystem:
    name = choice(table(given, ["type"])["type"], sorted(file_types()), "type of family")
    make, required, optional = file_types()[name]
    arguments = dict(table(given, ["type", *required], optional))
    del arguments["type"]
    for key in ("k", "ks", "threshold"):
        if isinstance(arguments.get(key), list):
            whole_number(len(arguments[key]), "the number of levels", most=MOST_STATES)
    if "n" in optional:
        if not declared:
            table(arguments, ["n"])
        arguments["n"] = whole_number(arguments.get("n", len(declared)), "n", least=1)
    system: CoherentSystem = make(**arguments)
    # A full list of components names the positions, unless it only annotates x1, x2, ...
    numbered = "n" in table(given) and set(declared) == set(system.components)
    anonymous = raw_system(system).components.anonymous
    if len(declared) == len(system.components) and anonymous and not numbered:
        return system.renamed(list(declared))
    return system


def _link(given: object, flow: bool, symbols: dict[str, Any]) -> Link:
    """[from, to], with a probability after them if it has one; or a table."""
    if isinstance(given, list) and len(given) in (2, 3) and not flow:
        given = dict(zip(("from", "to", "probability"), given))
    keys = table(given, ["from", "to", "capacity"] if flow else ["from", "to"], ["name", *KEYS])
    name = read_name(keys["name"]) if "name" in keys else None
    ends = read_name(keys["from"]), read_name(keys["to"])
    return Link(*ends, name, read_entry(keys, symbols), keys.get("capacity"))


def _network(given: object, flow: bool, symbols: dict[str, Any]) -> CoherentSystem:
    options = [] if flow else _OF_A_NETWORK
    keys = table(given, ["links"], ["source", "target", "directed", "nodes", *options])
    links = []
    for number, link in enumerate(items(keys["links"]), 1):
        with located(f"link {number}"):
            links.append(_link(link, flow, symbols))

    def nodes(key: str) -> Any:
        value = keys.get(key)
        return value if value is None or isinstance(value, str) else [*map(read_name, items(value))]

    def node(key: str) -> Hashable:
        return read_name(keys[key]) if key in keys else None

    topology = Topology(
        links, flag(keys, "directed"), dict.fromkeys(map(read_name, items(keys.get("nodes", []))))
    )
    if flow:
        return flow_network(topology, node("source"), node("target"))
    one_of(keys, ("target", "targets", "terminals"))
    system = network(
        topology,
        node("source"),
        nodes("targets") if "targets" in keys else node("target"),
        terminals=nodes("terminals"),
        require=keys.get("require", "all"),
        failing_nodes=nodes("failing_nodes"),
        failing_links=flag(keys, "failing_links", True),
        max_hops=keys.get("max_hops"),
    )
    if "node_names" not in keys:
        return system
    names = [*map(read_name, items(keys["node_names"]))]
    return system.renamed([*system.components[: len(system.components) - len(names)], *names])
