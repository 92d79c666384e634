"""The `blocks` and `gates` of a model file."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from algrel.algebra.vectors import whole_number
from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.formats.model_files.components import Declared, read_values
from algrel.formats.model_files.document import flag, items, one_of, read_label, table
from algrel.limits import recursion
from algrel.models.block_documents import JOINS, UNNAMED
from algrel.models.block_graph import (
    Block,
    called,
    component_block,
    named_under,
    rank_block,
    sum_block,
)
from algrel.models.blocks import Blocks
from algrel.models.register import Register
from algrel.models.units import names_under, without_units
from algrel.probability.components import Components
from algrel.systems.descriptions import Document, read_name
from algrel.systems.model import Amount
from algrel.systems.parts import making_room, names_of_parts
from algrel.systems.raw import RawSystem
from algrel.systems.timing import NO_TIMING
from algrel.systems.words import Words, renamings
from algrel.text import listing, show, suggestion

_NUMBERED = re.compile(r"_*(block|gate)[0-9]+")  # earlier releases saved every block so


class _Reader:
    def __init__(
        self,
        definitions: Document,
        key: str,
        declared: dict[Hashable, Declared],
        read_system: Callable[[object], RawSystem],
    ) -> None:
        self._definitions, self._key = definitions, key
        self._declared, self._read_system = declared, read_system
        self.tops = {name: own.top for name, own in declared.items()}
        self.rows: dict[Hashable, Any] = {}
        self.timing = NO_TIMING
        self.blocks: dict[Hashable, Block] = {}
        self.used: set[Hashable] = set()
        self.labels: dict[Hashable, str] = {}
        self._open: dict[Hashable, None] = {}
        self._reserved = {*definitions, *declared}
        self._register = Register(self._reserved)  # of the names in the systems inside

    def named(self, name: Any) -> Block:
        if name not in self.blocks:
            if name in self._open:
                trail = list(self._open)
                cycle = " -> ".join(map(show, [*trail[trail.index(name) :][:10], name]))
                raise InputError(f"they form a cycle: {cycle}")
            self._open[name] = None
            defined = name in self._definitions
            self.blocks[name] = self._defined(name) if defined else self._component(name)
            del self._open[name]
        return self.blocks[name]

    def _defined(self, name: str) -> Block:
        given, label = self._definitions[name], None
        is_named = not UNNAMED.fullmatch(name) or (isinstance(given, dict) and "label" in given)
        if isinstance(given, dict):
            with located(show(name)):
                label = read_label(given)
            given = {key: value for key, value in given.items() if key != "label"}
        block = self._block(given)
        if label is not None:
            self.labels[name] = label
        return called(block, name) if is_named else block

    def _claim(self, name: Hashable, top: int) -> None:
        if self._declared and name not in self._declared:
            hint = suggestion(name, [*self._declared, *self._definitions])
            raise InputError(f"{show(name)} is neither among the components nor defined here{hint}")
        if self.tops.get(name) not in (None, top):
            raise InputError(f"{show(name)} has the top states {self.tops[name]} and {top}")
        self.tops[name] = top

    def _component(self, name: Hashable, values: Sequence[Amount] | None = None) -> Block:
        values = values or self._declared.get(name, Declared()).values
        values = values or range((self.tops.get(name) or 1) + 1)
        self._claim(name, len(values) - 1)
        return component_block(name, values)

    def _block(self, given: object) -> Block:
        if not isinstance(given, dict):
            self.used.add(name := read_name(given))
            return self.named(name)
        if "label" in given:
            raise InputError(f"the label {show(given['label'])} needs a definition with a name")
        least, most = JOINS[self._key]
        operations = (least, most, "at_least", "total", "system", "component", "constant")
        if foreign := given.keys() & {word for pair in JOINS.values() for word in pair} - {
            least,
            most,
        }:
            raise InputError(f"these are joined by {least} or {most}, not by {min(foreign)}")
        word = one_of(table(given, (), (*operations, "of", "values")), operations) or ""
        required = [word, "of"] if word == "at_least" else [word]
        table(given, required, ["values"] if word == "component" else [])
        if word == "constant":
            return Block("constant", (0, 1), k=flag(given, word))
        if word == "component":
            values = read_values(given)
            return self._component(read_name(given[word]), values)
        if word == "system":
            return self._system(self._read_system(given[word]))
        inputs = [self._block(part) for part in items(given.get("of", given[word]))]
        if not inputs:
            raise InputError(f"{show(list(self._open)[-1])} has no inputs")
        if (bare := without_units(inputs)) is not None:
            note(self._key, f"{show(names_under(bare))} stand beside values, but have only levels")
        if word == "total":
            return sum_block(inputs)
        k = {least: len(inputs), most: 1}.get(word, given[word])
        return rank_block(
            whole_number(k, f"at_least, of {len(inputs)} inputs,", 1, len(inputs)), inputs
        )

    def _system(self, part: RawSystem) -> Block:
        if part.failure != (self._key == "gates"):
            part = part.mirrored()
        for name, top in zip(part.names, part.tops):
            self._claim(name, top)
        for name, row in part.rows.items():
            if self.rows.setdefault(name, row) != row:
                raise InputError(f"{show(name)} has different probabilities in two parts")
        self.timing = self.timing.joined(part.timing)
        model, words = part.model, part.words
        block = Block("system", model.performances, names=part.names, model=model, part=words.name)
        self._reserved.update(part.names)
        for name in names_of_parts(part):  # it may be a part that is defined out here too
            if name in self._definitions and name not in self._open and self.named(name).part:
                self._register.named.setdefault(name, self.blocks[name])
        block, changed = self._register.entered(block, named_under(block))
        if news := {old: new for old, new in changed.items() if not _NUMBERED.fullmatch(old)}:
            note(self._key, renamings(news))
        if words.title is not None:
            note(self._key, f"a system inside has no title, so {show(words.title)} is set aside")
        for own, label in words.renamed(changed).labels.items():
            outer = self._declared.get(own, Declared()).label or self.labels.setdefault(own, label)
            if outer != label:
                note(self._key, f"{show(own)} has two labels, and {show(label)} is set aside")
        return block


def read_blocks(
    document: Document,
    key: str,
    declared: dict[Hashable, Declared],
    read_system: Callable[[object], RawSystem],
) -> RawSystem:
    definitions = table(document[key])
    if both := [name for name in definitions if name in declared]:
        raise InputError(f"{show(both[0])} is also the name of a component")
    top = document.get("top")
    if top is not None and (not isinstance(top, str) or top not in definitions):
        raise InputError(f"the top {show(top)} is not defined{suggestion(top, definitions)}")
    reader = _Reader(definitions, key, declared, read_system)
    with recursion(6 * len(repr(definitions)) // 8 + 100):
        for name in definitions if top is None else [top]:
            reader.named(name)
    tops = [top] if top else [name for name in definitions if name not in reader.used]
    if len(tops) != 1:
        raise InputError(
            f"write one as the key `top`: {listing([*map(show, tops)]) or 'none is defined'}"
        )
    if unused := [name for name in definitions if name not in reader.blocks]:
        note(key, f"{show(unused)} are set aside: the top {show(top)} does not use them")
    names = tuple(reader.tops)
    components = Components(names, tuple(t or 1 for t in reader.tops.values()), key == "gates")
    root = reader.blocks[tops[0]]
    if root.part is not None and document.get("name", root.part) != root.part:
        root = rank_block(1, [root])  # so that the whole can have another name
    system = RawSystem(
        Blocks(root, names),
        components,
        reader.rows,
        words=Words(root.part, labels=reader.labels),
        timing=reader.timing,
    )
    return making_room(system, names)
