"""What a user's program sees of the algrel that is imported: names, flags, JSON and statuses."""

import dataclasses
import inspect
import json
import shlex
from functools import cached_property
from pathlib import Path

import click
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main

FIXTURES = Path(__file__).parents[1] / "fixtures"
DATA = FIXTURES.resolve().parents[1] / "notebooks" / "data"

OPERATORS = [
    f"__{name}__"
    for name in "add and bool call contains eq getitem hash iter le len lt mul pow".split()
]

# {fixtures} is the folder of sample files, {data} that of the course, and {scratch} an empty one.
COMMAND_LINES = """
--version
--help
examples --json
report example:bridge -p 0.9 --json
report example:bridge --json
report example:series-g --json
report example:bridge -p p --json
report example:bridge --max-nodes 1 --json
reliability example:series-g --exact --json
reliability example:three-pipes --json
reliability example:bridge -p p -p a-b=1/2 --json
reliability example:bridge -p failing:0.1 --method mayer-vietoris --json
reliability example:bridge -p working:0.9 --method numerator --json
reliability example:series-g -p pmf:0.1:0.4:0.5 --level 2 --method diagram --json
reliability example:series-g -p 0.9:0.5 --json
reliability {fixtures}/links.csv --source Zürich --target Genève --json
reliability {fixtures}/links.csv --source Zürich --target Genève --directed --json
reliability {fixtures}/links.csv --source Zürich --target Genève --target NA --any-target --json
reliability {fixtures}/links.csv --terminals all --failing-nodes all --perfect-links -p 0.9 --json
reliability {fixtures}/zoo.gml --terminals Zürich,Genève --json
reliability {fixtures}/zoo.graphml --terminals Zürich,Genève --json
reliability {fixtures}/tree.xml --json
reliability {fixtures}/tree.xml --mission-time 100 --json
reliability {fixtures}/paths.mat --kind F -p 0.1 --json
reliability {fixtures}/paths.m2 -p 0.9 --json
reliability {fixtures}/version-1/cuts.toml -p {fixtures}/table.csv --json
polynomial example:bridge --json
polynomial example:bridge --form q --json
polynomial example:bridge --form working-sets --json
polynomial example:bridge --form full --json
polynomial example:bridge --form numerator --latex --json
bounds example:bridge -p 0.9 --exact --json
bounds example:bridge -p p --side cuts --order 2 --unreliability --resolution scarf --json
bounds example:bridge -p 0.9 --side paths --resolution taylor --json
bounds example:bridge -p 0.9 --resolution lyubeznik --json
bounds example:bridge -p 0.9 --resolution minimal --json
paths example:series-g --limit 1 --json
paths example:bridge --count --json
cuts example:bridge --json
ideal example:bridge --dual --betti --json
ideal example:bridge --format macaulay2 --json
importance example:bridge -p 0.9 --exact --json
importance example:bridge --measure structural --json
importance example:bridge -p 0.9 --measure criticality --json
importance example:bridge -p 0.9 --measure fussell-vesely --json
importance example:bridge -p 0.9 --measure risk-achievement --json
importance example:bridge -p 0.9 --measure risk-reduction --json
verify example:bridge -p 0.9 --json
verify example:bridge -p 0.9 --claim 0.97848 --json
verify example:bridge -p 0.9 --claim 0.5 --unreliability --json
verify example:bridge -p 0.9 --max-states 1 --json
verify {fixtures}/paths.m2 --claim-paths {fixtures}/paths.mat --json
verify {fixtures}/paths.m2 --claim-cuts {fixtures}/paths.mat --json
explain example:bridge -p 0.9 --json
convert example:bridge {scratch}/bridge.toml --json
convert example:bridge {scratch}/bridge.json --json
convert example:bridge {scratch}/bridge.dot --json
convert example:bridge {scratch}/bridge.mat --json
convert example:bridge {scratch}/bridge.m2 --json
convert example:bridge {scratch}/bridge.sing --json
convert example:bridge {scratch}/bridge.cocoa5 --json
convert example:garr-2009 {scratch}/garr.csv --json
convert example:garr-2009 {scratch}/garr.tsv --json
convert example:bridge {scratch}/bridge.xml -p 0.9 --json
convert example:bridge {scratch}/bridge.dft -p 0.9 --json
reliability example:bridge -p 0.9 --digits 4 --json
reliability {fixtures}/ordinary/cut-sets.csv -p {fixtures}/ordinary/events.csv --json
reliability {fixtures}/ordinary/two-tops.xml --json
reliability {fixtures}/ordinary/static.dft --json
reliability {fixtures}/ordinary/count-line.txt --terminals all --layout counted -p 0.9 --json
reliability {fixtures}/ordinary/count-line.txt --terminals all -p 0.9
adequacy example:three-pipes --json
adequacy example:three-pipes --demand 2 --exact --json
adequacy example:rts79 --demand example:rts79 --json
availability example:bridge -p repairable:0.001:0.05 --exact --json
availability example:bridge -p repairable:0.001:0.05 --time 10 --json
formula example:bridge --json
formula example:bridge --unreliability --format c --json
cuts example:bridge -p 0.9 --cutoff 0.005 --json
cuts example:bridge --max-size 2 --sort size --json
bounds example:bridge -p 0.9 --resolution splitting --json
verify example:bridge -p 0.9 --claim 0.978 --tolerance 1e-3 --json
verify example:bridge -p 0.9 --claim 0.022 --unreliability --json
verify {data}/cooling.xml --claim-report {data}/cooling-report.xml --json
verify {data}/cooling.xml --claim-cuts {data}/cooling-cuts.csv --json
reliability example:bridge
reliability example:bridge -p 1.5
reliability {scratch}/absent.csv
reliability example:bridge --no-such-flag
reliability example:garr-2009 --max-width 1
""".strip().splitlines()


def parameters(function):
    """Each parameter as its name, its kind, and its default if it has one."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        default = None if parameter.default is parameter.empty else repr(parameter.default)
        found.append([parameter.name, parameter.kind.name, default])
    return found


def _is_ours(cls):
    return cls.__module__.startswith("algrel")


def _members(cls):
    """{name: the parameters of a method, or None for an attribute}."""
    found = dict.fromkeys(getattr(cls, "_fields", ()))
    if dataclasses.is_dataclass(cls):
        found |= {field.name: None for field in dataclasses.fields(cls)}
    for name in {name for base in cls.__mro__ if _is_ours(base) for name in vars(base)}:
        member = inspect.getattr_static(cls, name)
        if isinstance(member, property | cached_property):
            found[name] = None
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            found[name] = None if name in OPERATORS else parameters(getattr(cls, name))
    return {name: x for name, x in found.items() if name[0] != "_" or name in OPERATORS}


def names():
    """{dotted name: its parameters, or None if it is not called}."""
    found = {}
    classes = {}
    for prefix, owner in (("", ar), ("plot.", ar.plot), ("examples.", ar.examples)):
        for name in owner.__all__:
            thing = getattr(owner, name)
            found[prefix + name] = parameters(thing) if inspect.isfunction(thing) else None
            if inspect.isclass(thing):
                classes[name] = thing
    for name in ("MonomialIdeal", "PathSystem", "CutSystem"):  # the rest are only ever returned
        found[name] = parameters(classes[name])
    with ar.limits() as budgets:
        classes["limits()"] = type(budgets)
    classes["tails()"] = type(ar.tails(1))
    classes["Verification.verdict"] = type(ar.verify(ar.series(1), 1, claim=1).verdict)
    classes["Comparison.regions"] = type(ar.compare(ar.series(1), ar.series(2)).regions[0])
    for name, cls in classes.items():
        found |= {f"{name}.{member}": x for member, x in _members(cls).items()}
        bases = (
            base.__name__
            for base in cls.__mro__[1:]
            if not _is_ours(base) or base in classes.values()
        )
        found |= {f"{name} is a {base}": None for base in bases}
    found |= {f"LimitError.{name}": None for name in vars(ar.LimitError("", 1, "steps", 0, ""))}
    return dict(sorted(found.items()))


def flags():
    """{"command flag": how it is used}. An argument goes by its position."""
    found = {}
    for name, command in main.commands.items():
        arguments = [x for x in command.params if isinstance(x, click.Argument)]
        for parameter in command.params:
            info = parameter.to_info_dict()
            usage = {
                "takes a value": not info.get("is_flag"),
                "repeats": parameter.multiple,
                "required": parameter.required,
                "choices": list(getattr(parameter.type, "choices", ())),
                "default": info["default"],
            }
            if parameter in arguments:
                found[f"{name} argument {arguments.index(parameter) + 1}"] = usage
            else:
                found |= {f"{name} {flag}": usage for flag in parameter.opts}
    return found


def json_keys(value, path=""):
    """The path to every value, with its type."""
    if isinstance(value, dict):
        parts = [json_keys(item, f"{path}.{key}") for key, item in value.items()]
        return {f"{path}: object"}.union(*parts)
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(json_keys(item, f"{path}[]") for item in value))
    kinds = {bool: "boolean", int: "number", float: "number", str: "text", type(None): "null"}
    return {f"{path}: {kinds[type(value)]}"}


def outcome(line, scratch):
    """The exit status of a command line, and the keys of its JSON."""
    words = [x.format(fixtures=FIXTURES, data=DATA, scratch=scratch) for x in shlex.split(line)]
    result = CliRunner().invoke(main, words, catch_exceptions=False)
    printed = "--json" in words and result.exit_code < 2
    keys = json_keys(json.loads(result.stdout)) if printed else ()
    return {"status": result.exit_code, "keys": sorted(keys)}
