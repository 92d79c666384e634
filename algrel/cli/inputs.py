"""What is typed on the command line, as a system with its probabilities, or as a claim."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from algrel import examples
from algrel.errors import InputError
from algrel.formats.algebra_tools.matrices import read_matrix
from algrel.formats.asked import Columns
from algrel.formats.expressions import parse_value
from algrel.formats.files import located, read_text
from algrel.formats.loading import at_the_time, is_fault_tree, is_table, load
from algrel.formats.origins import with_origin
from algrel.formats.rates import in_its_unit, law_of
from algrel.formats.table_systems import ProbabilityTable, claimed_sets
from algrel.formats.tables.layouts.set_headers import sides_in
from algrel.notes import warn
from algrel.probability.chains import repairable
from algrel.probability.entries import Entry
from algrel.probability.laws import exponential, weibull
from algrel.probability.values import Kind, parse_number
from algrel.systems.raw import RawSystem
from algrel.systems.system import CoherentSystem, raw_system, system_of
from algrel.text import printable, show

MODEL_OPTIONS = (
    *("p", "source", "target", "terminals", "any_target", "failing_nodes", "perfect_links"),
    *("directed", "flow", "sheet", "top", "mission_time", "more", "kind"),
    *("undirected", "merge_links", "columns", "layout", "first_node", "node_names", "ideal"),
    *("holds", "probability_sheet", "phase", "no_common_causes", "lines", "join", "histograms"),
    "max_hops",
)
_LAWS: dict[str, tuple[Callable[..., object], str]] = {
    "repairable": (repairable, "FAILURE_RATE:REPAIR_RATE"),
    "rate": (exponential, "FAILURE_RATE"),
    "mttf": (lambda time: law_of({"mttf": time}, {"mttf": None}), "MEAN_TIME"),
    "weibull": (weibull, "SCALE:SHAPE"),
}


def _nodes(given: Sequence[str], words: Sequence[str]) -> Any:
    """One value is split at its commas; a node with a comma in its name needs the flag repeated."""
    if len(given) == 1:
        return given[0] if given[0] in words else given[0].split(",")
    return list(given)


def pairs_of(given: Sequence[str], usage: str) -> dict[str, str]:
    """From texts such as NAME=VALUE."""
    for text in given:
        if "=" not in text:
            raise InputError(f"{usage}, not {show(text)}")
    return {name: value for name, _, value in (x.rpartition("=") for x in given)}


def _columns(given: Sequence[str]) -> dict[str, str]:
    return pairs_of(given, "--column takes MEANING=COLUMN, as in source=von")


def options_of_load(given: dict[str, Any]) -> dict[str, Any]:
    """From the flags that are about the model's file."""
    given = {name: x for name, x in given.items() if name not in ("p", "more")}
    given["require"] = given.pop("any_target") and "any"
    perfect, undirected = given.pop("perfect_links"), given.pop("undirected")
    independent, sheet = given.pop("no_common_causes"), given.pop("probability_sheet")
    targets, columns = given["target"], given.pop("columns")
    given["target"] = targets[0] if len(targets) == 1 else list(targets)
    given["terminals"] = _nodes(given["terminals"], ["all"])
    given["failing_nodes"] = _nodes(given["failing_nodes"], ["all", "inner"])
    options: dict[str, Any] = {name: x for name, x in given.items() if x or type(x) is int}
    if perfect:
        options["failing_links"] = False
    if undirected and options.setdefault("directed", False):
        raise InputError("give --directed or --undirected, not both")
    if independent:
        options["common_causes"] = False
    options |= {"columns": _columns(columns)} if columns else {}
    return options | ({"probability_sheet": sheet} if sheet else {})


def read_model(model: str, p: Sequence[str], more: Sequence[str], **given: Any) -> CoherentSystem:
    flags = {"p": p, **options_of_load(given)} if p else options_of_load(given)
    return with_origin(partial(_read_model, model, p, more, given), model, flags)


def _read_model(
    model: str, p: Sequence[str], more: Sequence[str], given: dict[str, Any]
) -> CoherentSystem:
    options, shared = options_of_load(given), _for_all(p)
    time = (
        options.get("mission_time") if is_fault_tree(model) else options.pop("mission_time", None)
    )
    has_table = shared is not None and is_table(shared)
    if has_table and is_table(model):  # the table of events is evidence on how to read the model
        options["probabilities"], p = shared, [text for text in p if text != shared]
    elif has_table:
        options = {k: x for k, x in options.items() if k not in ("columns", "probability_sheet")}
    if model.startswith("example:") and not more:
        system = examples.get(model.removeprefix("example:"), **options)
    elif model in examples.names() and not Path(model).exists():
        raise InputError(f"there is no file {show(model)}; did you mean example:{model}?")
    else:
        system = load([model, *more], **options)
    typed = with_typed(system, p, given["columns"], given["probability_sheet"]) if p else system
    return at_the_time(typed, time, system)


def _for_all(given: Sequence[str]) -> str | None:
    """The one value or table of -p that is for all components, if there is one."""
    shared = [text for text in given if "=" not in text or is_table(text)]
    if len(shared) > 1:
        raise InputError(f"-p: {show(shared[0])} and {show(shared[1])} are both for all components")
    return shared[0] if shared else None


def with_typed(
    system: CoherentSystem, p: Sequence[str], columns: Sequence[str], sheet: str | None = None
) -> CoherentSystem:
    """The system with the probabilities of -p."""
    named, shared = _columns(columns), _for_all(p)
    with located("-p"):
        return _with_probabilities(system, p, shared, named, sheet)


def _note_sense(system: RawSystem, given: Sequence[str]) -> None:
    values = {text: text.rpartition("=")[2] for text in given if not is_table(text)}
    bare = [
        text
        for text, x in values.items()
        if not x.startswith(("working:", "failing:", *(f"{form}:" for form in _LAWS)))
    ]
    if system.failure and bare:
        message = f"this is a cut system, so -p {printable(bare[0])} is a probability of failure"
        warn(f"{message}; for one of working, write working:P")


def _entry(text: str) -> object:
    form: Any
    form, *values = text.split(":")
    if form in _LAWS:
        make, parameters = _LAWS[form]
        if len(values) != len(parameters.split(":")):
            raise InputError(f"write {form}:{parameters}, not {show(text)}")
        return make(*(in_its_unit(x, "RATE" in parameters) for x in values))
    if form not in ("tails", "pmf", "working", "failing") or not values:
        form, values = "tails", [form, *values]
    if re.fullmatch(r"[0-9.]+(,[0-9.]+)+", text):
        raise InputError(f"{show(text)} is ambiguous: write a decimal as 0.9, and tails as 0.9:0.5")
    return Entry(form, tuple(map(parse_value, values)))


def _with_probabilities(
    system: CoherentSystem,
    given: Sequence[str],
    shared: str | None,
    columns: Columns,
    sheet: str | None,
) -> CoherentSystem:
    """A value for one component wins over a value for all, which wins over the model's own."""
    raw = raw_system(system)
    _note_sense(raw, given)
    typed = (text.rpartition("=") for text in given if text != shared)
    entries = {raw.components.position(name): _entry(value) for name, _, value in typed}
    if shared is not None and is_table(shared):
        raw = raw_system(ProbabilityTable(Path(shared), columns, sheet).applied_to(system))
    elif shared is not None:
        entries = dict.fromkeys(range(len(raw.names)), _entry(shared)) | entries
    return system_of(raw.with_entries(entries))


def in_symbols(system: CoherentSystem, flags: Mapping[str, Any]) -> CoherentSystem:
    """The system with a symbol in place of each number that the model, and not -p, gave it."""
    from algrel.analysis.formula import with_symbols

    raw = raw_system(system)
    if _for_all(flags["p"]) is not None:
        return system
    typed = (x.rpartition("=")[0] for x in flags["p"])
    named = {raw.names[raw.components.position(x)] for x in typed}
    kept = {name: row for name, row in raw.rows.items() if name in named or row.kind == Kind.SYMPY}
    return system.with_probabilities(with_symbols(system_of(replace(raw, rows={})), kept))


def read_claim(value: str | None, paths: str | None, cuts: str | None) -> object:
    if sum(claim is not None for claim in (value, paths, cuts)) > 1:
        raise InputError("give one claim: --claim, --claim-paths or --claim-cuts")
    if value is not None:
        with located("--claim"):
            return value if parse_number(value) is not None else parse_value(value)
    file = paths or cuts
    if file is None:
        return None
    side = "paths" if paths else "cuts"
    with located(file):
        if file.lower().endswith(".xlsx") or _is_table_of_sets(Path(file)):
            return {side: [dict.fromkeys(names) for names in claimed_sets(Path(file), side)]}
        source = read_text(Path(file))
        if file.lower().endswith(".mat"):
            listed: Any = read_matrix(source)[0].tolist()
        else:
            listed = [
                _members(line) for line in source.splitlines() if line.strip() and line[0] != "#"
            ]
    return {side: listed}


def _is_table_of_sets(path: Path) -> bool:
    """Rather than a list as `algrel paths` prints it, which has commas and nothing else."""
    lines = [x for x in read_text(path).splitlines() if x.strip() and x[0] != "#"]
    if any(re.search("[<>]=|^\\(none\\)", line) for line in lines):
        return False
    return bool(lines) and bool(
        sides_in(re.split("[,;\t]", lines[0])) or any(re.search(r"[*;\t]|,$", x) for x in lines)
    )


def _members(line: str) -> object:
    """A line as `algrel paths` prints it: names between commas, with >= or <= a state."""
    line = re.sub(r"\s+# [0-9.e+-]+\s*$", "", line)  # its probability
    parts = [re.fullmatch(r"\s*(.*?)\s*(?:[<>]=\s*([0-9]{1,9}))?\s*", x) for x in line.split(",")]
    return {part[1]: part[2] and int(part[2]) for part in parts if part and part[1] != "(none)"}
