"""A formula as a function in Python or C. Users' names appear only in comments."""

import re
from collections.abc import Sequence
from typing import Any

import sympy

from algrel.formulas.expressions import Layout
from algrel.formulas.law_code import CPrinter, Printer, PythonPrinter, checked_code
from algrel.probability.values import as_float, read_value

LANGUAGES = ("python", "c")


def _statements(layout: Layout, printer: Printer) -> tuple[list[str], str]:
    """The assignments, and the expression to return."""
    places = {x: sympy.Symbol(f"x[{i}]") for i, x in enumerate(layout.symbols)}
    names = {i: sympy.Symbol(f"t{number}") for i, number in layout.named.items()}

    checked = set()

    def leaf(part: Any) -> Any:
        if part.is_Rational and (not part.is_Integer or abs(part) > 2**31):
            return sympy.Symbol(repr(as_float(read_value(str(part))[0])))  # the nearest double
        if part not in checked and not (part.is_Symbol or part.is_Rational):
            checked_code(part, sorted(part.free_symbols, key=sympy.default_sort_key), printer)
            checked.add(part)
        return part.xreplace(places)

    def written(i: int) -> str:
        return str(printer.doprint(layout.expression(i, names, leaf, evaluate=False)))

    return [f"{names[i]} = {written(i)}" for i in layout.named], written(layout.root)


def _legend(meanings: Sequence[str]) -> list[str]:
    """In ASCII, and with nothing that could end a comment or continue it on the next line."""
    escaped = (meaning.encode("unicode_escape").decode() for meaning in meanings)
    safe = (re.sub(r"(?<=[*/?])(?=[*/?])", " ", meaning) for meaning in escaped)
    return [f"x[{i}] is {meaning}." for i, meaning in enumerate(safe)]


def python_code(layout: Layout, function: str, about: str, meanings: Sequence[str]) -> str:
    printer = PythonPrinter()
    assignments, result = _statements(layout, printer)
    if any("numpy.select" in line or "numpy.m" in line for line in [*assignments, result]):
        # Every case is worked out, and Python's own floats would raise or turn complex.
        assignments.insert(0, "x = [numpy.asarray(value, float) for value in x]")
    imports = [f"import {module}" for module in sorted(printer.module_imports)]
    body = [
        f'"""{about} The values may be floats or numpy arrays."""',
        *(f"# {line}" for line in _legend(meanings)),
        *assignments,
        f"return {result}",
    ]
    head = [*imports, "", ""] if imports else []
    return "\n".join([*head, f"def {function}(x):", *(f"    {line}" for line in body)]) + "\n"


def c_code(layout: Layout, function: str, about: str, meanings: Sequence[str]) -> str:
    assignments, result = _statements(layout, CPrinter())
    body = [*(f"const double {line};" for line in assignments), f"return {result};"]
    if not any("x[" in line for line in body):
        body.insert(0, "(void) x;")
    return "\n".join(
        [
            "#include <math.h>",
            "",
            f"/* {about}",
            *(f"   {line}" for line in _legend(meanings)),
            "*/",
            f"double {function}(const double *x)",
            "{",
            *(f"    {line}" for line in body),
            "}\n",
        ]
    )
