"""Blocks as the `blocks` or `gates` of a model file."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from algrel.models.block_graph import Block, named_under, rebuilt, top_first
from algrel.probability.components import Components
from algrel.systems.descriptions import Document, Writing, written_name
from algrel.systems.model import Model, written_amount

JOINS = {"blocks": ("series", "parallel"), "gates": ("and", "or")}  # the minimum and the maximum
UNNAMED = re.compile(r"_+(block|gate)[0-9]+")  # without a label, it is only for use within the file


def blocks_document(
    root: Block, own_names: Sequence[Hashable], writing: Writing[Model]
) -> Document:
    """The blocks know the components by `own_names`."""
    components, words, _ = writing
    key = "gates" if components.failure else "blocks"
    places = {name: i for i, name in enumerate(own_names)}
    firsts: dict[str | None, Block] = {}  # a part that was stated twice is written once
    root = rebuilt(
        replace(root, part=None), lambda x: firsts.setdefault(x.part, x) if x.part else x
    )
    names = {block: block.part for block in top_first(root)} | {root: words.name}
    stem = "_" + key[:-1]
    taken = (*components.names, words.name, *named_under(root))
    while any(str(name).startswith(stem) for name in taken):
        stem = "_" + stem
    written: dict[Block, Any] = {}
    defined = []
    for block, name in names.items():
        is_plain = block.operation == "component" and isinstance(block.values, range)
        if is_plain and name is None and block is not root:
            written[block] = written_name(components.names[places[block.names[0]]])
        else:
            defined.append(block)
            written[block] = name or f"{stem}{len(defined)}"
    definitions: Document = {}
    for block in defined:
        inputs, own = [written[x] for x in block.inputs], [places[x] for x in block.names]
        definitions[written[block]] = definition = _definition(block, inputs, own, key, writing)
        if (name := names[block]) and (name in words.labels or UNNAMED.fullmatch(name)):
            definition["label"] = words.labels.get(name, "")
    return {key: definitions}


def _definition(
    block: Block, inputs: list[Any], places: list[int], key: str, writing: Writing[Model]
) -> Document:
    whole = writing.components
    if block.operation == "component":
        definition = {"component": written_name(whole.names[places[0]])}
        if not isinstance(block.values, range):
            definition["values"] = [*map(written_amount, block.values)]
        return definition
    if block.model:
        names, tops = tuple(whole.names[i] for i in places), tuple(whole.tops[i] for i in places)
        return {"system": writing.inner(block.model, Components(names, tops, whole.failure))}
    if block.operation != "rank":
        return {"total": inputs} if inputs else {"constant": bool(block.k)}
    if block.k in (1, len(inputs)):
        return {JOINS[key][block.k == 1]: inputs}
    return {"at_least": block.k, "of": inputs}
