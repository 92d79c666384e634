"""Blocks as the `blocks` or `gates` of a model file."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

from algrel.models.block_graph import Block
from algrel.probability.components import Components
from algrel.systems.descriptions import Document, Writing, written_name
from algrel.systems.model import Model, written_amount

JOINS = {"blocks": ("series", "parallel"), "gates": ("and", "or")}  # the minimum and the maximum
UNNAMED = re.compile(r"_+(block|gate)[0-9]+")  # such a name is only for use within the file


def blocks_document(
    blocks: Sequence[Block], own_names: Sequence[Hashable], writing: Writing[Model]
) -> Document:
    """The blocks come inputs first, and know the components by `own_names`."""
    components, words, _ = writing
    key = "gates" if components.failure else "blocks"
    places = {name: i for i, name in enumerate(own_names)}
    names = {block: block.part for block in blocks} | {blocks[-1]: words.name}
    stem = "_" + key[:-1]
    while any(str(name).startswith(stem) for name in (*components.names, *names.values())):
        stem = "_" + stem
    written: dict[Block, Any] = {}
    definitions: Document = {}
    for block, name in names.items():
        own = [places[x] for x in block.names]
        definition = _definition(block, [written[x] for x in block.inputs], own, key, writing)
        if definition.keys() == {"component"} and name is None and block is not blocks[-1]:
            written[block] = definition["component"]
            continue
        if name in words.labels:
            definition["label"] = words.labels[name]
        written[block] = name or f"{stem}{len(definitions) + 1}"
        definitions[written[block]] = definition
    return {key: dict(reversed(definitions.items()))}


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
