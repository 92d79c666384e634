"""The functions inside a formula, such as exp(-rate*t), as Python and as C.

What sympy's printers write is a claim. It is run, and compared with the expression's own value.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np
import sympy
from sympy.core.relational import Relational
from sympy.printing.c import C99CodePrinter
from sympy.printing.numpy import SciPyPrinter

from algrel.errors import InputError
from algrel.formulas.samples import sample_points
from algrel.probability.precision import precision
from algrel.text import show

CASES = (sympy.Piecewise, sympy.Min, sympy.Max, sympy.Heaviside, sympy.DiracDelta)

_POINTS = 4
_IN_C = """exp expm1 log log1p sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh erf
erfc gamma loggamma floor ceiling Abs Min Max Piecewise""".split()


def _impulse(x: Any, order: int = 0) -> Any:
    return sympy.Piecewise((0, sympy.Ne(x, 0)), (sympy.nan, True))


_INSTEAD: dict[Any, Callable[..., Any]] = {
    sympy.DiracDelta: _impulse,
    sympy.Heaviside: lambda x, at_0: sympy.Piecewise((0, x < 0), (1, x > 0), (at_0, True)),
}
_INSTEAD_IN_C: dict[Any, Callable[..., Any]] = {
    **_INSTEAD,
    sympy.sign: lambda x: sympy.Piecewise((-1, x < 0), (1, x > 0), (0, True)),
    sympy.Mod: lambda x, y: x - y * sympy.floor(x / y),  # C's own takes the sign of x
    sympy.frac: lambda x: x - sympy.floor(x),
    sympy.factorial: lambda x: sympy.gamma(x + 1),
    sympy.beta: lambda a, b: sympy.gamma(a) * sympy.gamma(b) / sympy.gamma(a + b),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sec: lambda x: 1 / sympy.cos(x),
    sympy.csc: lambda x: 1 / sympy.sin(x),
    sympy.coth: lambda x: 1 / sympy.tanh(x),
    sympy.sech: lambda x: 1 / sympy.cosh(x),
    sympy.csch: lambda x: 1 / sympy.sinh(x),
}


def _grouped(code: str) -> str:
    """In parentheses, unless it is one call or one group already."""
    outline, changed = code, 1
    while changed:
        outline, changed = re.subn(r"\([^()]*\)", "@", outline)
    return code if re.fullmatch(r"[\w.]*@?", outline) else f"({code})"


class PythonPrinter(SciPyPrinter):  # type: ignore[misc]
    name = "Python"

    def __init__(self) -> None:
        super().__init__({"order": "none", "strict": True})

    def _print(self, part: Any, **options: Any) -> Any:
        if getattr(part, "func", None) in _INSTEAD:
            return self._print(_INSTEAD[part.func](*part.args))
        try:
            code = super()._print(part, **options)
        except NotImplementedError:
            if not (part.is_number and part.is_real):
                raise
            code = repr(float(part))
        return _grouped(code) if isinstance(part, sympy.Function) else code

    def run(self, code: str, values: list[Any]) -> Any:
        roots = {name.partition(".")[0] for name in self.module_imports if import_module(name)}
        return eval(code, {"x": values, **{name: import_module(name) for name in roots}})


class _Chosen(float):
    """A branch of C's ?: which, even if it is 0, ends Python's `and` and `or`."""

    def __bool__(self) -> bool:
        return True


class CPrinter(C99CodePrinter):  # type: ignore[misc]
    name = "C"

    def __init__(self) -> None:
        super().__init__({"order": "none", "strict": True, "math_macros": {}})

    def _print(self, part: Any, **options: Any) -> Any:
        if isinstance(part, sympy.NumberSymbol) or (
            isinstance(part, sympy.Integer) and abs(part) >= 2**31
        ):
            return repr(float(part))
        if getattr(part, "func", None) in _INSTEAD_IN_C:
            return _grouped(self._print(_INSTEAD_IN_C[part.func](*part.args)))
        if isinstance(part, sympy.Function) and type(part).__name__ not in _IN_C:
            if part.is_number and part.is_real:
                return _grouped(repr(float(part)))
            if isinstance(part, sympy.Expr):
                raise InputError(f"C has no function {type(part).__name__}: write Python instead")
        return super()._print(part, **options)

    def _print_Piecewise(self, part: Any) -> str:
        """Whole numbers are doubles, since C would divide them without a remainder."""
        code = "NAN"
        for value, holds in reversed(part.args):
            own = repr(float(value)) if value.is_Integer else self._print(value)
            code = own if holds is sympy.true else f"({self._print(holds)}) ? ({own}) : ({code})"
        return f"({code})"

    def _print_ITE(self, part: Any) -> str:
        return f"({self._print(part.to_nnf())})"

    def run(self, code: str, values: list[Any]) -> Any:
        """C's expressions are Python's but for a few signs, and `math` is C's library."""
        signs = {"&&": " and ", "||": " or ", "!(": " not (", "? (": "and _(", ": (": "or _("}
        for sign, word in signs.items():
            code = code.replace(sign, word)
        names = {"tgamma": math.gamma, "fmin": min, "fmax": max, "NAN": math.nan, "_": _Chosen}
        return eval(f"({code})", vars(math) | names | {"x": values})


Printer = PythonPrinter | CPrinter


def checked_code(part: Any, symbols: list[Any], printer: Printer) -> str:
    """With x[i] for the symbols. Each case is checked by itself too, wherever it would hold."""
    places = {x: sympy.Symbol(f"x[{i}]") for i, x in enumerate(symbols)}
    cases = [case.expr for x in part.atoms(sympy.Piecewise) for case in x.args]
    cases += [x.lhs - x.rhs for x in part.atoms(Relational)]
    cases += [each for x in part.atoms(sympy.Min, sympy.Max) for each in x.args]
    for each in [*(x for x in cases if x.atoms(sympy.Function) or x.atoms(sympy.Pow)), part]:
        try:
            code = str(printer.doprint(each.xreplace(places)))
        except InputError:
            raise
        except (NotImplementedError, TypeError, ValueError):
            raise InputError(f"sympy cannot write {show(part)} in {printer.name}") from None
        if not _agrees(each, symbols, partial(printer.run, code)):
            raise InputError(f"sympy's {printer.name} for {show(each)} does not have its value")
    return code


def _agrees(part: Any, symbols: list[Any], run: Callable[[list[Any]], Any]) -> bool:
    """An overflow on the way is no disagreement, unless there is nothing else."""
    found = []
    for point in islice(sample_points(symbols), _POINTS):
        floats = {x: float(value) for x, value in point.items()}
        if not math.isfinite(true := _own_value(part, floats, 30)):
            continue
        try:
            with np.errstate(all="ignore"):
                value = complex(run([np.float64(floats[x]) for x in symbols]))
        except (ArithmeticError, ValueError):
            value = math.nan
        except (NameError, AttributeError, TypeError, SyntaxError):
            return False
        if _is_close(value, true) or _is_close(_own_value(part, floats, 15), true):
            found.append(value)
            if math.isfinite(abs(value)) and not _is_close(value, true):
                return False
    return not found or any(math.isfinite(abs(value)) for value in found)


def _is_close(a: complex, b: float) -> bool:
    return abs(a - b) <= 1e-7 * abs(b) + 1e-12


def _own_value(part: Any, floats: Mapping[Any, float], digits: int) -> float:
    """By sympy's arithmetic, with so many digits at each step; nan if it is not a real number."""
    try:
        with precision():  # mpmath's belongs to the process too
            numbers = {x: sympy.Float(value, digits) for x, value in floats.items()}
            return float(part.xreplace(numbers).evalf(digits))
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


@lru_cache(maxsize=4096)
def _function(part: Any) -> Callable[[Mapping[Any, Any]], Any]:
    """Where there is no right code, sympy finds each value by itself."""
    symbols, printer = sorted(part.free_symbols, key=sympy.default_sort_key), PythonPrinter()

    def slowly(*floats: float) -> float:
        if math.isnan(value := _own_value(part, dict(zip(symbols, floats)), 30)):
            raise InputError(f"{show(part)} has no value in floats at {show(floats)}")
        return value

    try:
        code = checked_code(part, symbols, printer)
    except InputError:
        return lambda values: np.vectorize(slowly, [float])(*(values[x] for x in symbols))
    return lambda values: printer.run(code, [np.asarray(values[x], float) for x in symbols])


def in_floats(part: Any, values: Mapping[Any, Any]) -> Any:
    """The values are floats or arrays. numpy works out every case, even where it does not hold."""
    with np.errstate(all="ignore") if part.has(*CASES) else np.errstate():
        found = _function(part)(values)
    if part.has(sympy.DiracDelta) and np.isnan(found).any():
        raise InputError(f"{show(part)} has no value at its step: ask just before or after it")
    return found
