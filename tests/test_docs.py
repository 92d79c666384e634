"""The docstrings, the reference, and every code block of the manual."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from math import prod

import pytest
from click.testing import CliRunner

import algrel as ar
from algrel.cli.commands import main
from algrel.limits import Budgets
from tests.benchmarks import experiments
from tests.oracle import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    "algrel",
    *(m.name for m in pkgutil.walk_packages(ar.__path__, "algrel.") if "__main__" not in m.name),
]
BLOCK = re.compile(r"(?:<!-- (\S+) -->\n)?```(\w*)\n(.*?)```", re.S)


def public_names():
    for owner in (ar, ar.plot, ar.examples):
        for name in owner.__all__:
            yield name, (thing := getattr(owner, name))
            for cls in thing.__mro__ if inspect.isclass(thing) else ():
                for member, value in (
                    vars(cls).items() if cls.__module__.startswith("algrel") else ()
                ):
                    defined = inspect.isfunction(value) or isinstance(
                        value, property | cached_property | classmethod
                    )
                    if defined and not member.startswith("_"):
                        yield member, value


def public_callables():
    """What a user calls, with the docstring that `help` shows for the call."""
    for name, thing in public_names():
        function = thing.__func__ if isinstance(thing, classmethod) else thing
        if inspect.isfunction(function):
            yield function.__qualname__, function, function.__doc__
        elif name in ("MonomialIdeal", "PathSystem", "CutSystem"):
            yield name, thing.__init__, thing.__doc__
        elif inspect.isclass(thing) and "__call__" in vars(thing):
            yield f"{name}.__call__", thing.__call__, thing.__call__.__doc__


def sections(docstring):
    """The text under each numpydoc heading."""
    _, *parts = re.split(r"^(\w+)\n-{3,}\n", inspect.cleandoc(docstring), flags=re.M)
    return dict(zip(parts[::2], parts[1::2]))


def test_docstrings_name_their_parameters_and_their_result():
    wrong = []
    for name, function, docstring in public_callables():
        signature, found = inspect.signature(function), sections(docstring)
        entries = re.findall(r"^\S.*", found.get("Parameters", ""), re.M)
        named = re.findall(r"\w+", " ".join(entries))
        if sorted(named) != sorted(signature.parameters.keys() - {"self", "cls"}):
            wrong.append(f"{name} describes the parameters {named}")
        if signature.return_annotation not in (None, "None") and "Returns" not in found:
            wrong.append(f"{name} does not describe its result")
    assert wrong == []


def test_docstring_examples():
    results = [doctest.testmod(importlib.import_module(name)) for name in MODULES]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 300


def test_every_public_name_has_an_example():
    assert [name for name, thing in public_names() if ">>>" not in (thing.__doc__ or "")] == []


def members_of(cls):
    """Its own, and those from private parents. A public parent has entries of its own."""
    parents = [parent for parent in cls.__mro__[1:] if parent.__name__ in ar.__all__]
    public = {name for name, _ in public_names()}
    inherited = {name for parent in parents for name in dir(parent)}
    fields = {*getattr(cls, "_fields", ()), *getattr(cls, "__dataclass_fields__", ())}
    return (public & set(dir(cls))) - inherited - fields


def reference_entries():
    """The full name of each entry of the site's reference."""
    for page in (ROOT / "docs" / "reference").glob("*.rst"):
        source = page.read_text(encoding="utf-8")
        module = re.search(r"currentmodule:: (\S+)", source)[1]
        for name, with_members in re.findall(r":: ([\w.]+).*\n( +:members:)?", source)[1:]:
            yield f"{module}.{name}"
            members = members_of(getattr(ar, name)) if with_members else ()
            yield from (f"{module}.{name}.{member}" for member in members)


def test_the_reference_has_every_public_name_once():
    expected = []
    for module, owner in {"": ar, ".plot": ar.plot, ".examples": ar.examples}.items():
        for name in set(owner.__all__) - {"plot", "examples"}:
            thing = getattr(owner, name)
            members = members_of(thing) if inspect.isclass(thing) else ()
            expected += [f"algrel{module}.{name}", *(f"algrel.{name}.{x}" for x in members)]
    assert sorted(reference_entries()) == sorted(expected)


def test_the_index_of_the_reference_has_every_name_that_is_not_a_member_of_a_result():
    index = (ROOT / "docs" / "names.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"(\w+)`", index))
    methods = members_of(ar.CoherentSystem) | members_of(ar.MonomialIdeal)
    assert {*ar.__all__, *ar.plot.__all__, *methods} - listed == {"plot", "examples"}


def test_the_citation_and_the_changelog_are_of_this_version():
    assert f"\nversion: {ar.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    changes = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.search(r"^## (.*)", changes, re.M)[1] == ar.__version__


def test_the_manual_gives_the_true_budgets():
    manual = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    assert all(
        f"| `{name}` | {default:,} |" in manual for name, default in Budgets()._asdict().items()
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks_and_links(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    source, names = page.read_text(encoding="utf-8"), {}
    for file, language, code in BLOCK.findall(source):
        if file:
            (tmp_path / file).write_text(code, encoding="utf-8")
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for line, shown in re.findall(r"^\$ algrel (.*)\n((?:[^$].*\n)*)", code, re.M):
                printed = CliRunner().invoke(main, shlex.split(line)).output
                assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (
                    printed
                )
        else:
            assert (page.name, language) == ("README.md", "sh")  # .ci/run executes these
    for link in re.findall(r"\]\(([^)#]+)", source):
        assert (page.parent / link).exists()


def test_the_experiments_run_on_an_executor():
    with ThreadPoolExecutor(2) as executor:
        rows = experiments.study(executor, 1, experiments.EXPERIMENTS[:4])
    assert [row["agree"] for row in rows] == [True] * 4


def test_the_recipe_for_studies(tmp_path):
    page = (ROOT / "docs" / "studies.md").read_text(encoding="utf-8")
    files = {name: code for name, _, code in BLOCK.findall(page)}
    (tmp_path / "study.py").write_text(files["study.py"], encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "study.py"], cwd=tmp_path, text=True)
    assert printed == files["study.txt"]
    # The network is three chains between two nodes. It holds if no chain has two failed links,
    # and some chain has none.
    q = 0.0012345
    for line, lengths in zip(printed.splitlines(), [(1, 2, 6), (1, 3, 5), (1, 4, 4)], strict=True):
        one = [n * q * (1 - q) ** (n - 1) for n in lengths]
        holds = prod(x + (1 - q) ** n for x, n in zip(one, lengths)) - prod(one)
        assert line.endswith(f"{1 - holds:.4e}")
