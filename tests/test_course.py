"""The lessons in notebooks/, their worked solutions, and the checks of their exercises."""

import ast
import doctest
import importlib.util
import re
import sys
from decimal import Decimal
from fractions import Fraction

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
import sympy

import algrel as ar
from tests.oracle import ROOT

FOLDER = ROOT / "notebooks"
LESSONS = sorted(FOLDER.glob("*.ipynb"))
DISPLAYS = ("__repr__", "_repr_html_", "_repr_latex_", "_repr_png_", "_repr_svg_")

spec = importlib.util.spec_from_file_location("course", FOLDER / "course.py")
course = importlib.util.module_from_spec(spec)
spec.loader.exec_module(course)

# For each exercise, a mistake that a student might make.
MISTAKES = {
    "1.1": 0.9**5,
    "1.2": [{"d"}, {"a", "c"}, {"b", "c"}, {"a", "b", "c"}],
    "1.3": "p^2 + p^3",
    "1.4": 16,
    "2.1": "x^3, x^2*y, x*y^3, x^2*y^2, y^4",
    "2.2": "x^2 + x*y + y^3 - x^2*y - x*y^3 - x^2*y^3",
    "2.3": 0.9639,
    "2.4": "2^r - 1",
    "3.1": "x^2*y^2*z^3",
    "3.2": (3, 3, 1),
    "3.3": 0.0523,
    "3.4": 5,
    "4.1": [(2, 0), (1, 1)],
    "4.2": "x, y",
    "4.3": 3,
    "4.4": 3047,
    "5.1": "1 - (2*q - q^2)^2",
    "5.2": 0.382,
    "5.3": 1.08,
    "5.4": 1000,
    "6.1": 8e9,
    "6.2": 8,
    "6.3": 0.0,
    "7.1": [(2, 0, 0), (0, 2, 0), (0, 0, 2)],
    "7.2": "2*q^2",
    "7.3": 1485 + 792,
    "8.1": 0.963,
    "8.2": "p^n + p^(n - 1)*(1 - p)",
    "8.3": ["p*q^2", "p*q", "p"],
    "8.4": 1065,
    "9.1": [{"TANK"}, {"GRID"}, {"PUMP-A", "PUMP-B"}],
    "9.2": 0.0213,
    "9.3": "rare-event",
    "10.1": 0.18775,
    "10.2": 200 * 0.0975,
    "10.3": "1/m",
    "10.4": 9.394,
}


@pytest.fixture
def said(capsys):
    def said(exercise, answer):
        course.check(exercise, answer)
        return capsys.readouterr().out.removeprefix(f"Exercise {exercise}: ")

    return said


def exercises_of(path):
    number = path.stem.split("-")[0]
    return [label for label in course.EXERCISES if label.startswith(f"{number}.")]


def run_cell(source, names):
    """As a kernel would, but in this process: the last value is shown, and figures are drawn."""
    statements = ast.parse(source).body
    shown = isinstance(statements[-1], ast.Expr) and not source.endswith(";")
    last = statements.pop().value if shown else ast.Constant(None, lineno=1, col_offset=0)
    exec(compile(ast.Module(statements, []), "<cell>", "exec"), names)
    value = eval(compile(ast.Expression(last), "<cell>", "eval"), names)
    for display in DISPLAYS:
        if hasattr(value, display):
            getattr(value, display)()
    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")


@pytest.mark.filterwarnings("error::algrel.AlgrelWarning")
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_solutions_are_right(path, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))  # lesson 9 runs the command
    monkeypatch.setitem(sys.modules, "course", course)
    names, labels = {}, exercises_of(path)
    assert len(labels) in (3, 4)

    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            run_cell(cell.source, names)
    printed = capsys.readouterr().out
    assert re.findall(r"^Exercise (\S+): not answered yet\.$", printed, re.M) == labels
    assert path.stem != "9-auditing-a-fault-tree" or "OK: 89 figures, all right" in printed

    page = (FOLDER / "solutions" / f"{path.stem}.md").read_text(encoding="utf-8")
    for code in re.findall(r"```python\n(.*?)```", page, re.S):
        run_cell(code, names)
    assert capsys.readouterr().out.splitlines() == [f"Exercise {x}: right." for x in labels]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_is_stored_ready_to_read(path):
    cells = nbformat.read(path, as_version=4).cells
    assert path.stat().st_size < 400_000
    for cell in cells:
        if cell.cell_type == "code":
            assert cell.outputs
            assert not any(
                x.output_type == "error" or x.get("name") == "stderr" for x in cell.outputs
            )
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.findall(r"^# ", prose, re.M) == ["# "]
    assert re.findall(r"^## (.*)", prose, re.M)[-2:] == ["What to remember", "Exercises"]
    assert re.findall(r"\*\*Exercise (\S+)\.\*\*", prose) == exercises_of(path)
    assert f"(solutions/{path.stem}.md)" in prose


def test_the_syllabus_links_every_lesson_and_its_solutions():
    links = re.findall(r"\]\(([^)]+)\)", (FOLDER / "README.md").read_text(encoding="utf-8"))
    assert {FOLDER / link for link in links} == {*LESSONS, *FOLDER.glob("solutions/*.md")}
    assert {label for path in LESSONS for label in exercises_of(path)} == set(course.EXERCISES)


def test_a_mistake_is_wrong_and_gets_a_hint(said):
    for label, exercise in course.EXERCISES.items():
        assert said(label, MISTAKES[label]) == f"wrong.\nHint: {exercise.hint}\n", label


def test_an_answer_of_another_kind_is_wrong_and_never_an_error(said):
    one_of_each_kind = {exercise.kind: label for label, exercise in course.EXERCISES.items()}
    strange = ["", "1 +", "1/0", True, float("nan"), 2j, [], [[None]], {"a": 1}, print, object()]
    strange += [np.eye(2), pd.Series([1, None]), ar.series(2), sympy.Eq(sympy.Symbol("p"), 1)]
    for label in one_of_each_kind.values():
        for answer in strange:
            assert said(label, answer).startswith("wrong."), (label, answer)
    assert said("1.1", "p^2").startswith("wrong. The answer should be a number.")
    assert said("1.2", "{d}, {a, c}, {b, c}").startswith("wrong. The answer should be a list")


def test_equivalent_forms_are_right(said):
    p = sympy.Symbol("p", positive=True)
    forms = {
        "1.1": [
            0.9 * 0.99 * 0.99,
            "88209/100000",
            "88.209%",
            Decimal("0.88209"),
            np.float64(0.88209),
        ],
        "1.2": [[("c", "b"), ["d"], {"C", "A"}]],
        "1.3": [
            p * (1 - (1 - p**2) * (1 - p)),
            sympy.Poly(p**2 + p**3 - p**4),
            "p(1 - q(1 - p^2))",
        ],
        "2.1": ["y^4, xy^3, x^2y, x^3", "<x**3, x**2*y, x*y**3, y**4>"],
        "3.2": [[3, 2], "(3, 2)", np.array([3, 2])],
        "4.1": [{(1, 1), (0, 2)}, np.array([[1, 1], [0, 2]])],
        "4.3": [4.0, "4", np.int64(4), Fraction(8, 2)],
        "5.3": [1.083, 13 / 12, sympy.Rational(13, 12)],
        "5.4": [693.1, "1000 ln(2)"],
        "8.2": ["n*p^(n-1) - (n-1)*p^n", "p^(n-1) * (p + n*q)"],
        "8.3": ["p, pq, pq^2", "p, p*(1 - p), p*(1 - p)*(1 - p)"],
        "9.3": ["Min-cut upper bound"],
    }
    for label, answers in forms.items():
        for answer in answers:
            assert said(label, answer) == "right.\n", (label, answer)


def test_an_unknown_exercise_is_named():
    with pytest.raises(ValueError, match=r"no exercise 1\.1; the first is '1\.1', in quotes"):
        course.check(1.1, 0)


def test_a_table_escapes_text_and_raises_exponents():
    q = sympy.Symbol("q")
    shown = course.table(["a < b"], [[2 * q**2 - q**4]]).data
    assert "<th>a &lt; b</th>" in shown
    assert "<td>2q<sup>2</sup> &minus; q<sup>4</sup></td>" in shown


def test_the_examples_in_its_docstrings():
    assert doctest.testmod(course) == (0, 2)
