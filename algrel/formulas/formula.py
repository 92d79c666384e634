"""`Formula`: what users hold of a straight-line program."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from algrel import text
from algrel.aliases import Expr, Number, Result, Symbol
from algrel.diagram.arithmetic import Calculation
from algrel.diagram.core import Diagram
from algrel.errors import InputError
from algrel.formulas import printing
from algrel.formulas.code import LANGUAGES, c_code, python_code
from algrel.formulas.expressions import Layout, recorded
from algrel.formulas.factoring import factored
from algrel.formulas.passes import derivative, for_floats
from algrel.formulas.program import Program
from algrel.formulas.recording import along
from algrel.formulas.substitution import read_values, substituted
from algrel.limits import check
from algrel.probability.values import Kind

_LETTERS = {"reliability": "R", "unreliability": "U", "numerator": "N"}
_MOST_SHOWN = 16  # lines
_MOST_IN_A_KEY, _WHOLE_KEY = 8, 200
_TERMS_PER_BRACKET = 400  # sympy recurses, and cannot print much more than a hundred levels


@dataclass(frozen=True)
class Subject:
    """What a formula is of, and in what."""

    quantity: str
    symbols: tuple[Any, ...]
    meanings: Mapping[Any, str] = field(default_factory=dict)  # where a symbol's name does not say
    derivatives: tuple[Any, ...] = ()  # the symbols by which it has been differentiated
    owners: Mapping[Any, Hashable] = field(default_factory=dict)  # whose probability a symbol is

    def name(self, latex: bool = False) -> str:
        letter, order = _LETTERS[self.quantity], len(self.derivatives)
        if not order:
            return letter
        if not latex:
            below = "".join(f"d{text.printable(str(x))}" for x in self.derivatives)
            return f"d{order if order > 1 else ''}{letter}/{below}"
        names = text.latex_symbols(self.symbols)
        below = r"\,".join(rf"\partial {names[x]}" for x in self.derivatives)
        return rf"\frac{{\partial{f'^{{{order}}}' if order > 1 else ''} {letter}}}{{{below}}}"


class Formula:
    """A formula is a list of steps that share their parts, so that it stays short.

    `formula` returns one. It can be called, differentiated, typeset and written as code.

    Examples
    --------
    >>> import algrel as ar
    >>> f = ar.formula(ar.series("a", ar.parallel("b", "c")))
    >>> f
    R = p_a*(1 - (1 - p_b)*(1 - p_c))
    >>> f("0.9", "0.8", "0.7")
    Fraction(423, 500)
    """

    def __init__(self, program: Program, root: int, subject: Subject) -> None:
        self._program, self._root, self._subject = program, root, subject

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self._program, self._root, self._subject)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._program, self._root, self.symbols)

    @cached_property
    def _for_floats(self) -> tuple[Program, int]:
        return for_floats(self._program, self._root)

    @property
    def symbols(self) -> tuple[Symbol, ...]:
        """The formula's inputs, in the order of the components.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.series("a", ar.component("b", max_state=2)), level=1).symbols
        (p_a, p_b_1, p_b_2)
        """
        return self._subject.symbols

    @cached_property
    def steps(self) -> tuple[tuple[Symbol, Expr], ...]:
        """The named parts, as pairs (symbol, expression) like those of `sympy.cse`.

        A short formula has none.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.k_out_of_n(4, 8)).steps[0]
        (t1, 1 - p8)
        """
        _check_steps(self._layout)
        return tuple((symbol, self._expression(i)) for i, symbol in self._names.items())

    @cached_property
    def result(self) -> Expr:
        """The last step, as a sympy expression in the symbols and the named parts.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.series(3)).result
        p1*p2*p3
        """
        return self._expression(self._root)

    @property
    def _names(self) -> dict[int, Any]:
        return self._layout.step_symbols

    def _expression(self, node: int, names: Mapping[int, Any] | None = None) -> Any:
        return self._layout.expression(node, names or self._names, lambda x: x, evaluate=True)

    @property
    def operations(self) -> int:
        """The number of additions, subtractions and multiplications in the whole formula.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.parallel(2)).operations
        4
        """
        return self._layout.operations

    def as_sympy(self) -> Expr:
        """Write the steps into one another, without expanding anything.

        Returns
        -------
        One nested sympy expression. If it would be huge, `LimitError` is raised instead.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.parallel(2)).as_sympy().expand()
        -p1*p2 + p1 + p2
        """
        self._check_whole()
        parts: dict[int, Any] = {}
        for node in self._names:
            parts[node] = self._expression(node, parts)
        return self._expression(self._root, parts)

    def _check_whole(self) -> None:
        advice = "Its `steps` and `result` say the same with every shared part written once."
        check("sympy_terms", self._layout.whole_size, "operations of one expression", advice)
        room = self._layout.depth * _TERMS_PER_BRACKET
        check("sympy_terms", room, "room for the nested brackets of one expression", advice)

    def _sympy_(self) -> Any:
        return self.as_sympy()

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`."""
        import sympy

        return str(sympy.latex(self.as_sympy(), symbol_names=text.latex_symbols(self.symbols)))

    def __call__(self, *values: Number | Sequence[Number] | Mapping[Any, Number]) -> Result:
        """Evaluate the formula.

        Parameters
        ----------
        *values
            A value for each of the `symbols` in order, or one mapping that has them by name.

        Returns
        -------
        A value of the same kind as the arguments.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.series(2), quantity="unreliability")(0.999999999999, 1)
        1e-12
        """
        given, kind = read_values(self.symbols, values, self._subject.owners)
        if kind == Kind.SYMPY and any(getattr(x, "free_symbols", ()) for x in given.values()):
            self._check_whole()
        rounded = kind in (Kind.FLOAT, Kind.ARRAY, Kind.BALL)
        program, root = self._for_floats if rounded else (self._program, self._root)
        return substituted(program, root, given, kind)

    def diff(self, symbol: Symbol | str) -> Formula:
        """Differentiate the formula by one of its symbols.

        Parameters
        ----------
        symbol
            The symbol, or its name.

        Returns
        -------
        A `Formula` in the same symbols.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.formula(ar.parallel(3)).diff("p1")
        dR/dp1 = (1 - p2)*(1 - p3)
        """
        found = [x for x in self.symbols if (str(x) if isinstance(symbol, str) else x) == symbol]
        if len(found) != 1:
            alike = str(symbol) in map(str, self.symbols)
            hint = ": take it from `symbols`" if alike else text.suggestion(symbol, self.symbols)
            raise InputError(f"{text.show(symbol)} is not one symbol of the formula{hint}")
        subject = replace(self._subject, derivatives=(*self._subject.derivatives, *found))
        return Formula(*derivative(self._program, self._root, found[0]), subject)

    def latex(self, standalone: bool = False) -> str:
        r"""Typeset the formula in LaTeX.

        Parameters
        ----------
        standalone
            Whether to write a whole document, which also says what the symbols stand for.

        Returns
        -------
        The text of an `align*` environment, or of the document.

        Examples
        --------
        >>> import algrel as ar
        >>> print(ar.formula(ar.series(2)).latex())
        \begin{align*}
        R &= p_{1} p_{2}
        \end{align*}
        """
        _check_steps(self._layout)
        rows = printing.as_latex(self._layout, self._subject.name(latex=True))
        body = f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"
        if not standalone:
            return body
        return text.latex_document(f"{printing.latex_legend(self._layout, self._meanings)}{body}")

    @property
    def _meanings(self) -> Mapping[Any, str]:
        return self._subject.meanings

    def code(self, language: str = "python") -> str:
        """Write the formula as a function in Python or C.

        The arithmetic is arranged so that floats keep the digits of a tiny result.

        Parameters
        ----------
        language
            "python" or "c".

        Returns
        -------
        The source of a function called `reliability`, `unreliability` or `numerator`. Its argument
        x holds the values in the order of `symbols`.

        Examples
        --------
        >>> import algrel as ar
        >>> print(ar.formula(ar.or_gate("a", "b"), quantity="unreliability").code("c"))
        #include <math.h>
        <BLANKLINE>
        /* The unreliability.
           x[0] is q_a.
           x[1] is q_b.
        */
        double unreliability(const double *x)
        {
            return x[0] + (1 - x[0])*x[1];
        }
        <BLANKLINE>
        """
        if not isinstance(language, str) or language.lower() not in LANGUAGES:
            raise InputError(f'the language must be "python" or "c", not {text.show(language)}')
        layout, subject = Layout(*self._for_floats, self.symbols), self._subject
        _check_steps(layout)
        by = " and ".join(f"x[{self.symbols.index(x)}]" for x in subject.derivatives)
        about = f"The derivative by {by} of the" if by else "The"
        meanings = [
            f"{x}, of {self._meanings[x]}" if x in self._meanings else str(x) for x in self.symbols
        ]
        write = c_code if language.lower() == "c" else python_code
        return write(layout, subject.quantity, f"{about} {subject.quantity}.", meanings)

    def __str__(self) -> str:
        return self._steps_as_text() + self._key(len(self._meanings))

    def _steps_as_text(self) -> str:
        _check_steps(self._layout)
        return printing.as_text(self._layout, self._subject.name())

    def _key(self, most: int) -> str:
        """Lines that say whose each symbol is, where its own name does not."""
        entries = [f"{text.printable(str(x))}:\0{y}" for x, y in self._meanings.items()]
        shown = ", ".join(entries[:most]) + (", ..." if len(entries) > most else "")
        lines = textwrap.wrap(shown, 86, break_on_hyphens=False)
        return "".join(f"\n# {line}" for line in lines).replace("\0", " ")

    def __repr__(self) -> str:
        steps = printing.as_text(self._layout, self._subject.name(), _MOST_SHOWN)
        return steps + self._key(_MOST_IN_A_KEY)

    def _repr_latex_(self) -> str:
        rows = printing.as_latex(self._layout, self._subject.name(latex=True), _MOST_SHOWN)
        most = _WHOLE_KEY if len(self._meanings) <= _WHOLE_KEY else _MOST_IN_A_KEY
        rows += printing.latex_key(self._layout, self._meanings, most)
        return f"$$\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$$"


def _check_steps(layout: Layout) -> None:
    advice = "The formula can still be called and differentiated."
    check("sympy_terms", len(layout.named), "steps to write in sympy", advice)


def formula_of(
    source: Diagram | Calculation, tail: Callable[[int, int], Any], subject: Subject
) -> Formula:
    """`tail(variable, k)` is a sympy expression for the chance of the state k or above."""
    program = Program()

    def chance(variable: int, start: int, stop: int | None) -> int:
        above = tail(variable, start)
        return recorded(above if stop is None else above - tail(variable, stop), program)

    if isinstance(source, Diagram):
        return Formula(program, factored(source, program, chance), subject)
    return Formula(program, along(source, program, cache(lambda i: chance(i, 1, None))), subject)


def exported(formula: Formula, syntax: str) -> str:
    """A whole file: "text", "latex", "python" or "c"."""
    if syntax == "latex":
        return formula.latex(standalone=True)
    if syntax != "text":
        return formula.code(syntax)
    key = formula._key(len(formula._meanings))
    return f"{key}\n{formula._steps_as_text()}\n".lstrip("\n")
