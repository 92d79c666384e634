"""A formula as a function in Python or C. Users' names appear only in comments."""

import re
from collections.abc import Sequence
from typing import Any

import sympy
from sympy.printing.c import C99CodePrinter
from sympy.printing.numpy import SciPyPrinter

from algrel.errors import InputError
from algrel.formulas.expressions import Layout
from algrel.probability.values import as_float, read_value
from algrel.text import show

LANGUAGES = ("python", "c")


def _statements(layout: Layout, printer: Any, language: str) -> tuple[list[str], str]:
    """The assignments, and the expression to return."""
    places = {x: sympy.Symbol(f"x[{i}]") for i, x in enumerate(layout.symbols)}
    names = {i: sympy.Symbol(f"t{number}") for i, number in layout.named.items()}

    def leaf(part: Any) -> Any:
        if part.is_Rational and (not part.is_Integer or abs(part) > 2**31):
            return sympy.Symbol(repr(as_float(read_value(str(part))[0])))  # the nearest double
        return part.xreplace(places)

    def written(i: int) -> str:
        try:
            return str(printer.doprint(layout.expression(i, names, leaf, evaluate=False)))
        except NotImplementedError:
            part = layout.expression(i, layout.step_symbols, lambda x: x, evaluate=True)
            raise InputError(f"sympy cannot write {show(part)} in {language}") from None

    return [f"{names[i]} = {written(i)}" for i in layout.named], written(layout.root)


def _legend(meanings: Sequence[str]) -> list[str]:
    """In ASCII, and with nothing that could end a comment or continue it on the next line."""
    escaped = (meaning.encode("unicode_escape").decode() for meaning in meanings)
    safe = (re.sub(r"(?<=[*/?])(?=[*/?])", " ", meaning) for meaning in escaped)
    return [f"x[{i}] is {meaning}." for i, meaning in enumerate(safe)]


def python_code(layout: Layout, function: str, about: str, meanings: Sequence[str]) -> str:
    printer = SciPyPrinter({"order": "none", "strict": True})
    assignments, result = _statements(layout, printer, "Python")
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
    printer = C99CodePrinter({"order": "none", "strict": True, "math_macros": {}})
    assignments, result = _statements(layout, printer, "C")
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
