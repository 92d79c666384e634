"""A system's name, and its named gates and blocks as systems of their own."""

from collections.abc import Collection, Hashable
from dataclasses import replace

from algrel.errors import InputError
from algrel.notes import warn
from algrel.probability.components import Components
from algrel.systems.descriptions import Part
from algrel.systems.model import Model
from algrel.systems.raw import RawSystem
from algrel.systems.words import Words, numbered, read_words, renamings
from algrel.text import show


def names_of_parts(system: RawSystem) -> list[str]:
    own = [] if system.words.name is None else [system.words.name]
    return [*own, *system.model.part_names]


def parts_of(system: RawSystem) -> dict[str, RawSystem]:
    """The whole comes first, if it has a name."""
    own = {} if system.words.name is None else {system.words.name: system}
    return own | {name: _part(system, name, part) for name, part in system.model.parts().items()}


def _part(system: RawSystem, name: str, part: Part[Model]) -> RawSystem:
    whole, labels = system.components, system.words.labels
    names = tuple(map(whole.names.__getitem__, part.places))
    tops = tuple(map(whole.tops.__getitem__, part.places))
    new_place = {old: new for new, old in enumerate(part.places)} if whole.aliases else {}
    aliases = {alias: new_place[i] for alias, i in whole.aliases.items() if i in new_place}
    inside = (name, *part.model.part_names, *names) if labels else ()
    return RawSystem(
        part.model,
        Components(names, tops, whole.failure, aliases=aliases),
        {x: system.rows[x] for x in names if x in system.rows},
        words=Words(name, labels={x: labels[x] for x in inside if x in labels}),
        timing=system.timing.renamed(dict(zip(names, names))),
    )


def named(system: RawSystem, name: object, label: object) -> RawSystem:
    """The label goes with the name, from any earlier one. A lone component only takes a label."""
    words, key = system.words, system.names[0] if system.names == (name,) else None
    if key is None:
        key = read_words(name, "a part's name")
        if key in system.names or key in system.model.part_names:
            what = "component" if key in system.names else "part or a constant"
            raise InputError(f"the name {show(key)} is taken by a {what} of this system")
        words = words.renamed({words.name: key} if words.name else {})._replace(name=key)
    if label is not None:
        words = words._replace(labels={**words.labels, key: read_words(label, "a label")})
    return replace(system, words=words)


def making_room(system: RawSystem, names: Collection[Hashable]) -> RawSystem:
    """With other names for the parts that have one of these, which components are about to take."""
    own = names_of_parts(system)
    taken = {*own, *names, *system.names} if own else set()
    clashes = set(own).intersection(names)
    fresh = {x: next(other for other in numbered(x) if other not in taken) for x in clashes}
    if not fresh:
        return system
    warn(renamings(fresh))
    words = system.words.renamed(fresh)
    return replace(system, model=system.model.with_parts_renamed(fresh), words=words)
