"""The rules of docs/code.md that a program can check."""

import ast
import inspect
import re
import typing
from functools import cached_property

import networkx as nx
import pytest

from algrel.models.file_types import file_types
from algrel.systems.model import Model
from tests.oracle import ROOT
from tests.test_docs import public_names

SOURCES = sorted((ROOT / "algrel").rglob("*.py"))

# Members that other libraries publish with an underscore.
PROTOCOLS = {"_asdict", "_fields", "_replace", "_prec", "_sympy_", "_repr_html_", "_repr_latex_"}


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name not in PROTOCOLS


def defined(tree):
    found = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found.add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and is_own(node):
            found.add(node.attr)
    return found


def is_own(attribute):
    return isinstance(attribute.value, ast.Name) and attribute.value.id in ("self", "cls")


def trespasses(sources):
    """From {path: text}, the places that use an underscored name which is not theirs.

    `self._x` must be defined in the same package, and any other `thing._x` in the same file. That
    goes for imports too, and for names that are fetched by a string.
    """
    trees = {path: ast.parse(source) for path, source in sources.items()}
    by_package = {}
    for path, tree in trees.items():
        by_package.setdefault(path.split("/")[0], set()).update(defined(tree))
    found = []
    for path, tree in trees.items():
        in_file = defined(tree)
        for node in ast.walk(tree):
            names, allowed = [], in_file
            if isinstance(node, ast.Attribute):
                names = [node.attr]
                allowed = by_package[path.split("/")[0]] if is_own(node) else in_file
            elif isinstance(node, ast.ImportFrom):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("attr"):
                names = [str(x.value) for x in node.args[1:2] if isinstance(x, ast.Constant)]
            found += [f"{path}: {x}" for x in names if is_private(x) and x not in allowed]
    return found


def test_no_package_uses_the_underscored_members_of_another():
    sources = {x.relative_to(ROOT / "algrel").as_posix(): x.read_text("utf-8") for x in SOURCES}
    assert trespasses(sources) == []


@pytest.mark.parametrize(
    "use",
    ["ideal._raw", "ideal._raw = None", "self._raw", "from a import _raw", "getattr(x, '_raw')"],
)
def test_a_trespass_is_found(use):
    owner = "class Ideal:\n    def f(self, other): self._raw = other._raw"
    assert trespasses({"a/ideal.py": owner, "b/user.py": use}) == ["b/user.py: _raw"]


def test_public_signatures_name_what_they_take_and_give():
    vague = []
    for name, thing in public_names():
        if isinstance(thing, property | cached_property | classmethod):
            thing = getattr(thing, "fget", None) or getattr(thing, "func", None) or thing.__func__
        if name in ("MonomialIdeal", "PathSystem", "CutSystem"):
            thing = thing.__init__
        if inspect.isfunction(thing):
            assert "return" in typing.get_type_hints(thing)
            if re.search(r"\b(object|Any|Value)\b", str(inspect.signature(thing))):
                vague.append(name)
    assert vague == []


def mentions(tree, names):
    return any(isinstance(node, ast.Name) and node.id in names for node in ast.walk(tree))


def files_where(holds):
    trees = {x.relative_to(ROOT / "algrel").as_posix(): x.read_text("utf-8") for x in SOURCES}
    return {path for path, text in trees.items() if any(map(holds, ast.walk(ast.parse(text))))}


def test_nothing_above_the_models_tests_the_class_of_one():
    file_types()  # which imports them all
    models = {cls.__name__ for cls in Model.__subclasses__()}

    def tests_a_model(node):
        is_a_test = isinstance(node, ast.Call) and mentions(node.func, {"isinstance", "type"})
        return (is_a_test or isinstance(node, ast.MatchClass)) and mentions(node, models)

    assert {path.split("/")[0] for path in files_where(tests_a_model)} == {"models", "systems"}


def test_refusals_are_caught_in_one_file():
    def catches(node):
        if isinstance(node, ast.ExceptHandler):
            return node.type and mentions(node.type, {"LimitError"})
        suppresses = isinstance(node, ast.Call) and mentions(node.func, {"suppress"})
        return suppresses and mentions(node, {"LimitError"})

    assert files_where(catches) == {"attempts.py"}


def test_no_modules_import_each_other_in_a_circle():
    graph = nx.DiGraph()
    for path in SOURCES:
        own = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                targets = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
                graph.add_edges_from((own, target) for target in targets)
    assert graph.has_edge("algrel.cli.options", "algrel.cli.tops")
    assert [x for x in nx.strongly_connected_components(graph) if len(x) > 1] == []
