"""A system from the file of an ideal, and what such a file needs to hold a whole system.

A script that is saved from a system begins with a comment that has its kind and its components, as
a model file would give them.
"""

import json
import re
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.formats.algebra_tools.macaulay2 import macaulay2_statements
from algrel.formats.algebra_tools.matrices import read_matrix
from algrel.formats.algebra_tools.scripts import ideal_text
from algrel.formats.algebra_tools.singular import singular_statements
from algrel.formats.algebra_tools.statements import ideal_in
from algrel.formats.files import located, note, read_text
from algrel.formats.losses import note_lost_words
from algrel.formats.model_files.components import written_components, written_symbols
from algrel.formats.model_files.document import parse_data, table
from algrel.formats.model_files.reader import read_model
from algrel.models.composition import is_failure
from algrel.probability.components import default_names
from algrel.systems.descriptions import Document
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, CutSystem, PathSystem, raw_system, system_of
from algrel.text import label, listing

_MARK = re.compile(r"^(?:--|//) algrel: (\{.*\})$", re.MULTILINE)


def read_ideal_file(path: Path, kind: object, wanted: str | None) -> CoherentSystem:
    source, suffix = read_text(path), path.suffix.lower()
    if suffix == ".mat":
        matrix, names = read_matrix(source)
    elif suffix == ".m2":
        matrix, names = ideal_in(path, macaulay2_statements(source), wanted)
    else:
        matrix, names = ideal_in(path, singular_statements(source), wanted, short=True)
    if mark := _MARK.search(source):
        with located(f"line {source.count(chr(10), 0, mark.start()) + 1}"):
            return _marked_system(mark[1], matrix, kind)
    cls = CutSystem if is_failure(kind or "G") else PathSystem
    return cls(matrix, matrix.max(axis=0, initial=1).tolist(), names)


def _marked_system(mark: str, matrix: Array, kind: object) -> CoherentSystem:
    """The variables x1, x2, ... stay as other names for the components."""
    document = table(parse_data(mark, is_json=True), ["kind", "components"], ["symbols", "title"])
    own = document.pop("kind")
    side = "cuts" if is_failure(kind or own) else "paths"
    count = len(document["components"]) if isinstance(document["components"], list | dict) else 0
    rows = matrix[:, :count] if not matrix[:, count:].any() else matrix
    system = read_model(document | {side: rows.tolist()})
    aliases: dict[Hashable, int] = {x: i for i, x in enumerate(default_names(count))}
    return system_of(replace(system, components=replace(system.components, aliases=aliases)))


def system_ideal_text(system: CoherentSystem, path: Path, level: int | None) -> str:
    raw, suffix = raw_system(system), path.suffix.lower()
    written = ideal_text(system.ideal(level), suffix, [*map(label, raw.names)])
    if suffix in (".m2", ".sing"):
        try:
            mark = _mark(raw)
        except InputError:  # its names or probabilities have no written form
            pass
        else:
            note_lost_words(path, raw, title=True, labels=set(raw.names))
            return f"{'--' if suffix == '.m2' else '//'} algrel: {mark}\n{written}"
    note_lost_words(path, raw)
    if suffix != ".cocoa5":
        _note_losses(path, raw, level)
    return written


def _mark(system: RawSystem) -> str:
    symbols: dict[str, Any] = {}
    document: Document = {"kind": "F" if system.failure else "G"}
    document["components"] = written_components(system, symbols)
    if system.words.title is not None:
        document["title"] = system.words.title
    if facts := written_symbols(symbols):
        document["symbols"] = facts
    return json.dumps(document).replace("*", r"\u002a")  # which could close a block comment


def _note_losses(path: Path, system: RawSystem, level: int | None) -> None:
    corner = system.ideal(system.own_side, level).corner
    lost = {
        "names": not system.components.anonymous,
        "top states": any(top > max(reached, 1) for top, reached in zip(system.tops, corner)),
        "probabilities": bool(system.rows),
    }
    if parts := [part for part, is_lost in lost.items() if is_lost]:
        note(path, f"it holds only the ideal, without the {listing(parts)}; .toml holds it all")
    if system.failure:
        note(path, 'it holds minimal cuts: read it back with kind "F"')
