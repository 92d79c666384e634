"""Composing systems from named components and from other systems."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, cast

import numpy as np

from algrel.algebra.frozen import kept
from algrel.algebra.vectors import whole_number
from algrel.aliases import Name, Probability, Real
from algrel.errors import InputError, InputTypeError
from algrel.models.block_graph import (
    Block,
    component_block,
    named_under,
    rank_block,
    renamed_block,
    sum_block,
)
from algrel.models.blocks import Blocks
from algrel.models.register import Register
from algrel.models.units import could_be_levels, is_physical, names_under, without_units
from algrel.notes import warn
from algrel.probability.components import Components, read_names
from algrel.probability.entries import says_its_sense
from algrel.probability.labelled import is_frame, names_in
from algrel.probability.laws import Lifetime
from algrel.probability.rows import Row
from algrel.systems.model import Amount, read_scale
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.systems.timing import NO_TIMING, carried
from algrel.systems.words import Words, renamings
from algrel.text import show

Part: TypeAlias = Name | CoherentSystem


def is_failure(kind: object) -> bool:
    if not isinstance(kind, str) or kind not in ("G", "F"):
        raise InputError(f'the kind must be "G" or "F", not {show(kind)}')
    return kind == "F"


def parts_of(arguments: tuple[Any, ...]) -> list[Any]:
    """The parts, whether they came one by one or as a single list."""
    if (
        len(arguments) == 1
        and isinstance(arguments[0], Iterable)
        and not isinstance(arguments[0], str)
    ):
        if isinstance(arguments[0], set | frozenset):
            raise InputTypeError(f"parts need an order, which the set {show(arguments[0])} lacks")
        given = arguments[0]
        arguments = tuple(names_in(given.tolist() if isinstance(given, np.ndarray) else given))
    else:
        arguments = tuple(names_in(arguments))
    for part in arguments:
        if hasattr(part, "recurrence"):
            raise InputTypeError(f"a part cannot be the family {show(part)}: take a member, F[7]")
    if not arguments:
        raise InputError("there must be at least one part")
    return list(arguments)


def _converted(part: RawSystem, failure: bool) -> RawSystem:
    """The part as a system of the wanted kind, with its physical meaning kept."""
    if part.failure == failure:
        return part
    if part.kind_open:
        if part.rows:
            raise InputError(
                f"the probability of {show(part.names[0])} could be of working or of failing: "
                'write ar.failing(q) or ar.working(p), or give the component kind="F" or "G"'
            )
        return replace(part, components=part.components.mirrored())
    if is_physical(part.model.performances):
        raise InputError(
            f"the part with {show(part.names)} has physical values, which a system of the "
            "other kind would lose: convert it yourself, with as_cut_system or as_path_system"
        )
    return part.mirrored()


def _as_a_block(part: RawSystem) -> tuple[Block, Mapping[str, Block]]:
    """The block, and the named blocks under it."""
    model, name = part.model, part.words.name
    if not isinstance(model, Blocks):
        root = Block("system", model.performances, names=part.names, model=model, part=name)
        return root, named_under(root)
    if model.names != part.names:
        root = replace(renamed_block(model.root, dict(zip(model.names, part.names))), part=name)
        return root, named_under(root)
    if model.root.part == name:
        return model.root, model.named
    return kept(model, ("called", name), lambda: replace(model.root, part=name)), model.named


class _Assembly:
    """The components of some parts, with one name as one component."""

    def __init__(self, parts: Sequence[Any], failure: bool, max_state: int) -> None:
        self._failure = failure
        self._tops: dict[Hashable, int] = {}
        self._rows: dict[Hashable, Row] = {}
        self._timing = NO_TIMING
        self._aliases: dict[Hashable, Hashable] = {}
        self._unnamed: set[Hashable] = set()
        self._scales: dict[Hashable, Block] = {}
        order: dict[Hashable, Any] = {}
        systems = {}
        for i, part in enumerate(parts):
            if isinstance(part, CoherentSystem):
                systems[i] = _converted(raw_system(part), failure)
                self._add(systems[i])
                order.update(dict.fromkeys(part.components))
            elif isinstance(part, Hashable):
                order[part] = None
            else:
                raise InputTypeError(f"a part must be a name or a system, not {show(part)}")
        top = whole_number(max_state, "max_state", least=1)
        self._register, self._words = Register(order), Words()
        blocks = {i: self._block_of(part) for i, part in systems.items()}
        self.blocks = [blocks.get(i) or self._bare(part, top) for i, part in enumerate(parts)]
        self._names = tuple(order)
        if any(is_physical(block.values) for block in self.blocks):
            for i, part in enumerate(parts):
                if i not in blocks and part not in self._scales:
                    raise InputError(
                        f"the part {show(part)} stands beside parts with physical values: say what "
                        f"it carries, as in ar.component({show(part)}, values=(0, 100))"
                    )
        if (bare := without_units(self.blocks)) is not None:
            names = names_under(bare)
            doubt = (
                f"the part with {show(names)} has only levels, and stands beside parts with "
                f"physical values: say what it carries, as in ar.component({show(names[0])}, "
                "values=(0, 100))"
            )
            if not could_be_levels(self.blocks):
                raise InputError(doubt)
            warn(f"{doubt}; its levels were taken as amounts")

    def _bare(self, name: Hashable, top: int) -> Block:
        values = range(self._tops.setdefault(name, top) + 1)
        return self._scales.get(name) or component_block(name, values)

    def _add(self, part: RawSystem) -> None:
        names, components = part.names, part.components
        tops = dict(zip(names, part.tops))
        shared = tops.keys() & self._tops.keys()
        for name in sorted(shared, key=repr):
            if components.anonymous or name in self._unnamed:
                raise InputError(
                    f"two parts have a component {show(name)}, a name that was not chosen but "
                    "given by default. Say whether they are one component by naming them, as in "
                    'part.renamed("left {}".format)'
                )
            if tops[name] != self._tops[name]:
                raise InputError(
                    f"component {show(name)} has the top state {self._tops[name]} in one part and "
                    f"{tops[name]} in another"
                )
            if name in self._rows and part.rows.get(name, self._rows[name]) != self._rows[name]:
                raise InputError(f"component {show(name)} has different probabilities in two parts")
        self._tops.update(tops)
        self._rows.update(part.rows)
        self._timing = self._timing.joined(part.timing)
        self._unnamed.update(names if components.anonymous else ())
        self._aliases.update({alias: names[i] for alias, i in components.aliases.items()})

    def _block_of(self, part: RawSystem) -> Block:
        root, changed = self._register.entered(*_as_a_block(part))
        if changed:
            warn(renamings(changed))
        if root.operation == "component":
            self._scales[root.names[0]] = replace(root, part=None) if root.part else root
        self._add_words(part.words.renamed(changed) if changed else part.words)
        return root

    def _add_words(self, words: Words) -> None:
        known = self._words.labels
        for name in known.keys() & words.labels.keys():
            if known[name] != words.labels[name]:
                message = f"{show(name)} keeps its first label, and not {show(words.labels[name])}"
                warn(message)
        labels = {**known, **words.labels, **known}
        self._words = Words(labels=labels, lost=(*self._words.lost, *words.lost))

    def system(self, root: Block) -> CoherentSystem:
        names = self._names
        aliases = {}
        if self._aliases:
            position = {name: i for i, name in enumerate(names)}
            aliases = {alias: position[name] for alias, name in self._aliases.items()}
            if twice := [alias for alias in aliases if alias in position]:
                raise InputError(
                    f"the link {show(twice[0])} is {show(self._aliases[twice[0]])} in another "
                    "part: rename one, to the same name if they are one component"
                )
        tops = tuple(map(self._tops.__getitem__, names))
        components = Components(names, tops, self._failure, bool(self._unnamed), aliases=aliases)
        model = Blocks(root, names, self._register.named)
        return system_of(
            RawSystem(model, components, self._rows, words=self._words, timing=self._timing)
        )


def ranked(k: int, parts: Sequence[Any], failure: bool, max_state: int = 1) -> CoherentSystem:
    """The k-th largest of the parts."""
    k = whole_number(k, f"k, of {len(parts)} parts,", 1, len(parts))
    assembly = _Assembly(parts, failure, max_state)
    return assembly.system(rank_block(k, assembly.blocks))


def component(
    name: Hashable,
    p: Probability | Lifetime | None = None,
    max_state: int = 1,
    values: Sequence[Real] | None = None,
    kind: str | None = None,
) -> CoherentSystem:
    """Make a system of one component, to use as a part of blocks and gates.

    A bare name will do as a part. Use this function when the component needs more than a name.

    Parameters
    ----------
    name
        The component's name, which may be any hashable value.
    p
        Its probabilities. Inside a gate they must say whether they are of working or of failing,
        either by `kind` or by `working` or `failing`. A `Lifetime` here becomes its law.
    max_state
        Its top state.
    values
        The physical amount that each of its states stands for, from the state 0 upwards.
    kind
        "G" if its states measure performance, or "F" if they measure failure. By default they
        measure performance, but a component without probabilities fits either kind of system.

    Returns
    -------
    A system with this one component.

    Examples
    --------
    >>> import algrel as ar
    >>> pump = ar.component("pump", ar.pmf("0.1", "0.3", "0.6"), values=(0, 50, 100))
    >>> pump.performances, pump.reliability(level=2)
    ((0, 50, 100), Fraction(3, 5))
    """
    if not isinstance(name, Hashable):
        raise InputTypeError(f"a component's name must be hashable, unlike {show(name)}")
    read_names([name])
    top = whole_number(max_state, f"the top state of {show(name)}", least=1)
    scale: Sequence[Amount] = range(top + 1)
    if values is not None:
        scale = read_scale(values, f"the values of {show(name)}", strict=False)
    if top not in (1, len(scale) - 1):
        raise InputError(f"component {show(name)} has {len(scale)} values but the top state {top}")
    components = Components((name,), (len(scale) - 1,), is_failure(kind or "G"))
    rows, timing = carried(components, [(0, p)])
    kind_open = kind is None and not says_its_sense(p)
    model = Blocks(component_block(name, scale), (name,))
    return system_of(
        RawSystem(model, components, rows, kind_open, kind_told=kind is not None, timing=timing)
    )


def total(*parts: Part | Iterable[Part], kind: str = "G", max_state: int = 1) -> CoherentSystem:
    """Make the system whose performance is the sum of its parts' performances.

    In the same way, `series` takes their minimum and `parallel` their maximum.

    Parameters
    ----------
    *parts
        Names of components, and systems, one by one or as a list.
    kind
        "G" if states measure performance, or "F" if they measure failure.
    max_state
        The top state of each component that is given only by a name.

    Returns
    -------
    A system whose `performances` are the sums that can occur.

    Examples
    --------
    >>> import algrel as ar
    >>> a, b = ar.component("a", values=(0, 1500)), ar.component("b", values=(0, 2000))
    >>> ar.total(a, b).performances
    (0, 1500, 2000, 3500)
    """
    if len(parts) == 1 and is_frame(parts[0]) and len(cast(Any, parts[0])):
        message = (
            "the parts are the data frame's columns; for units in its rows, make each with "
            "ar.component(name, p, values=(0, capacity)), or read their file with ar.load"
        )
        warn(message)
    assembly = _Assembly(parts_of(parts), is_failure(kind), max_state)
    return assembly.system(sum_block(assembly.blocks))


def and_gate(*parts: Part | Iterable[Part]) -> CoherentSystem:
    """Make the gate of a fault tree that fails when all its parts have failed.

    Parameters
    ----------
    *parts
        Names of basic events, and other gates or systems, one by one or as a list.

    Returns
    -------
    A `CutSystem`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.and_gate("pump", "spare").unreliability("0.1")
    Fraction(1, 100)
    """
    inputs = parts_of(parts)
    return ranked(len(inputs), inputs, failure=True)


def or_gate(*parts: Part | Iterable[Part]) -> CoherentSystem:
    """Make the gate of a fault tree that fails when any of its parts has failed.

    Parameters
    ----------
    *parts
        Names of basic events, and other gates or systems, one by one or as a list.

    Returns
    -------
    A `CutSystem`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.or_gate("valve", ar.and_gate("pump", "spare")).ideal()
    MonomialIdeal('valve, pump*spare', variables='valve pump spare')
    """
    return ranked(1, parts_of(parts), failure=True)


def at_least_gate(k: int, *parts: Part | Iterable[Part]) -> CoherentSystem:
    """Make the gate of a fault tree that fails when k or more of its parts have failed.

    Parameters
    ----------
    k
        How many parts must fail.
    *parts
        Names of basic events, and other gates or systems, one by one or as a list.

    Returns
    -------
    A `CutSystem`.

    Examples
    --------
    >>> import algrel as ar
    >>> ar.at_least_gate(2, "a", "b", "c").ideal()
    MonomialIdeal('a*b, a*c, b*c')
    """
    return ranked(k, parts_of(parts), failure=True)
