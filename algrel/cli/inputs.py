"""What is typed on the command line, as a system with its probabilities, or as a claim."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from algrel import examples
from algrel.errors import InputError
from algrel.formats.algebra_tools.matrices import read_matrix
from algrel.formats.expressions import parse_value
from algrel.formats.files import located, read_text
from algrel.formats.loading import load, with_table
from algrel.formats.tables import sheets
from algrel.probability.entries import Entry
from algrel.probability.values import parse_number
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import show

MODEL_OPTIONS = (
    *("p", "source", "target", "terminals", "any_target", "failing_nodes", "perfect_links"),
    *("directed", "flow", "sheet", "top", "mission_time", "more", "kind"),
)


def _nodes(given: Sequence[str], words: Sequence[str]) -> Any:
    """One value is split at its commas; a node with a comma in its name needs the flag repeated."""
    if len(given) == 1:
        return given[0] if given[0] in words else given[0].split(",")
    return list(given)


def read_model(model: str, p: Sequence[str], more: Sequence[str], **given: Any) -> CoherentSystem:
    given["require"] = given.pop("any_target") and "any"
    perfect, targets = given.pop("perfect_links"), given["target"]
    given["target"] = targets[0] if len(targets) == 1 else list(targets)
    given["terminals"] = _nodes(given["terminals"], ["all"])
    given["failing_nodes"] = _nodes(given["failing_nodes"], ["all", "inner"])
    options = {name: value for name, value in given.items() if value}
    options |= {"failing_links": False} if perfect else {}
    if model.startswith("example:") and not more:
        system = examples.get(model.removeprefix("example:"), **options)
    elif model in examples.names() and not Path(model).exists():
        raise InputError(f"there is no file {show(model)}; did you mean example:{model}?")
    else:
        system = load([model, *more], **options)
    with located("-p"):
        return _with_probabilities(system, p)


def _entry(text: str) -> object:
    form: Any
    form, *values = text.split(":")
    if form not in ("tails", "pmf", "working", "failing") or not values:
        form, values = "tails", [form, *values]
    if re.fullmatch(r"[0-9.]+(,[0-9.]+)+", text):
        raise InputError(f"{show(text)} is ambiguous: write a decimal as 0.9, and tails as 0.9:0.5")
    return Entry(form, tuple(map(parse_value, values)))


def _with_probabilities(system: CoherentSystem, given: Sequence[str]) -> CoherentSystem:
    """A value for one component wins over a value for all, which wins over the model's own."""
    shared = [text for text in given if "=" not in text or Path(text).suffix in sheets.SUFFIXES]
    if len(shared) > 1:
        raise InputError(f"{show(shared[0])} and {show(shared[1])} are both for all components")
    raw = raw_system(system)
    components, rows = raw.components, dict(raw.rows)
    own = {}
    for text in given:
        if text not in shared:
            name, _, value = text.rpartition("=")
            i = components.position(name)
            own[components.names[i]] = components.row(i, _entry(value))
    if shared and Path(shared[0]).suffix.lower() in sheets.SUFFIXES:
        rows = dict(raw_system(with_table(system, Path(shared[0]))).rows)
    elif shared:
        entry = _entry(shared[0])
        rows = dict(
            zip(components.names, components.rows([own.get(x, entry) for x in components.names]))
        )
    return system_of(replace(raw, rows=rows | own))


def read_claim(value: str | None, paths: str | None, cuts: str | None) -> object:
    if sum(claim is not None for claim in (value, paths, cuts)) > 1:
        raise InputError("give one claim: --claim, --claim-paths or --claim-cuts")
    if value is not None:
        with located("--claim"):
            return value if parse_number(value) is not None else parse_value(value)
    file = paths or cuts
    if file is None:
        return None
    with located(file):
        source = read_text(Path(file))
        if file.lower().endswith(".mat"):
            listed: Any = read_matrix(source)[0].tolist()
        else:
            listed = [
                _members(line) for line in source.splitlines() if line.strip() and line[0] != "#"
            ]
    return {"paths" if paths else "cuts": listed}


def _members(line: str) -> object:
    """A line as `algrel paths` prints it: names between commas, with >= or <= a state."""
    parts = [re.fullmatch(r"\s*(.*?)\s*(?:[<>]=\s*([0-9]{1,9}))?\s*", x) for x in line.split(",")]
    return {part[1]: part[2] and int(part[2]) for part in parts if part and part[1] != "(none)"}
