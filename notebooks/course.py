"""What the lessons share: `check`, which judges an answer to an exercise, and `table`.

Students: the answers are at the foot of this file, so read no further.
"""

import re
from collections.abc import Callable, Iterable
from html import escape
from typing import Any, NamedTuple

import algrel as ar
import sympy
from IPython.display import HTML
from sympy.parsing import sympy_parser

_NOTATION = (
    *sympy_parser.standard_transformations,
    sympy_parser.convert_xor,  # x^2
    sympy_parser.split_symbols,  # xy
    sympy_parser.implicit_multiplication,  # 2x
    sympy_parser.rationalize,  # 0.1 is one tenth
)


def table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> HTML:
    """A table for a notebook to show.

    >>> "<td>0.9</td>" in table(["component", "p"], [["pump", 0.9]]).data
    True
    """

    def line(tag: str, cells: Iterable[object]) -> str:
        return (
            "<tr>"
            + "".join(f"<{tag}>{_html(cell)}</{tag}>" for cell in cells)
            + "</tr>"
        )

    body = "\n".join(line("td", row) for row in rows)
    return HTML(
        f"<table>\n<thead>{line('th', headings)}</thead>\n<tbody>{body}</tbody>\n</table>"
    )


def _html(cell: object) -> str:
    """A cell's text. A polynomial has its lowest term first, and its exponents raised."""
    if not isinstance(cell, sympy.Expr):
        return escape(str(cell))
    written = escape(sympy.sstr(cell, order="rev-lex"))
    return (
        re.sub(r"\*\*(\d+)", r"<sup>\1</sup>", written)
        .replace("*", "")
        .replace("-", "&minus;")
    )


def check(exercise: str, answer: object) -> None:
    """Say whether `answer` solves the exercise, and give a hint if it does not.

    >>> check("1.1", ...)
    Exercise 1.1: not answered yet.
    """
    if exercise not in EXERCISES:
        raise ValueError(
            f"there is no exercise {exercise!r}; the first is '1.1', in quotes"
        )
    print(f"Exercise {exercise}: {_verdict(EXERCISES[exercise], answer)}")


class Kind(NamedTuple):
    """A kind of answer. `same(given, right)` raises an error if `given` is of another kind."""

    description: str
    same: Callable[[Any, Any], bool]


class Exercise(NamedTuple):
    kind: Kind
    right: object
    hint: str


def _verdict(exercise: Exercise, answer: object) -> str:
    if answer is ... or answer is None:
        return "not answered yet."
    try:
        right = exercise.kind.same(answer, exercise.right)
    except (
        Exception
    ):  # an answer can be any object, and sympy's parser raises errors of all sorts
        return f"wrong. The answer should be {exercise.kind.description}.\nHint: {exercise.hint}"
    return "right." if right else f"wrong.\nHint: {exercise.hint}"


# Reading an answer


def _expression(value: Any) -> sympy.Expr:
    """A number or formula. It goes through text, so that symbols are known by name alone."""
    if hasattr(value, "as_sympy"):
        value = value.as_sympy()
    if not isinstance(value, str | float):
        value = sympy.sympify(value, strict=True).as_expr()
    written = str(value).strip().replace("%", "/100")
    found = sympy_parser.parse_expr(written, transformations=_NOTATION)
    if not isinstance(found, sympy.Expr):
        raise TypeError(f"{value!r} is not a number or a formula")
    return found


def _items(value: Any) -> list[Any]:
    """The members of a collection, or the parts of a text between its commas."""
    if isinstance(value, ar.MonomialIdeal):
        return value.as_sympy()
    if isinstance(value, str):
        bracketed = re.fullmatch(r"\s*[(\[{<](.*)[)\]}>]\s*", value)
        return (bracketed[1] if bracketed else value).split(",")
    return list(value)


# Comparing it with the right one


def _rounded(digits: int) -> Kind:
    """A number, within half a unit in the last of so many significant digits."""

    def same(given: Any, right: Any) -> bool:
        exact = _expression(right)
        last_place = sympy.floor(sympy.log(abs(exact), 10).evalf()) + 1 - digits
        return abs(float(_expression(given) - exact)) <= 10**last_place / 2

    return Kind("a number", same)


def _same_formula(given: Any, right: Any) -> bool:
    """q is 1 - p. A formula in n is compared at n = 2..20: sympy may not simplify its powers."""
    n, p, q = sympy.symbols("n p q")
    difference = (_expression(given) - _expression(right)).subs(q, 1 - p)
    cases = (
        [difference.subs(n, k) for k in range(2, 21)]
        if difference.has(n)
        else [difference]
    )
    return all(sympy.cancel(case.doit()) == 0 for case in cases)


def _same_sequence(given: Any, right: Any) -> bool:
    given, right = _items(given), _items(right)
    return len(given) == len(right) and all(map(_same_formula, given, right))


def _in_any_order(description: str, read: Callable[[Any], object]) -> Kind:
    def same(given: Any, right: Any) -> bool:
        return set(map(read, _items(given))) == set(map(read, _items(right)))

    return Kind(description, same)


def _names(members: Any) -> frozenset[str]:
    if isinstance(members, str):
        raise TypeError("a name is not a set of names")
    return frozenset(name.casefold() for name in members)


def _vector(states: Any) -> tuple[sympy.Expr, ...]:
    return tuple(map(_expression, states))


def _same_words(given: Any, right: Any) -> bool:
    return given.casefold().replace("-", " ").split() == right.replace("-", " ").split()


NUMBER = _rounded(12)  # exact, but for the noise of floats
FOUR_DIGITS = _rounded(4)
FORMULA = Kind('a formula, in sympy or as text such as "x*y - x^2"', _same_formula)
SEQUENCE = Kind("a tuple or a list", _same_sequence)
WORDS = Kind("a text in quotes", _same_words)
MONOMIALS = _in_any_order('monomials, as in "x^2, x*y"', _expression)
SETS = _in_any_order('a list of sets of names, as in [{"a", "b"}, {"c"}]', _names)
VECTORS = _in_any_order("a list of vectors, as in [(1, 0), (0, 3)]", _vector)

EXERCISES = {
    "1.1": Exercise(
        NUMBER, "0.88209", "The plant is now three blocks in series, two of them pairs."
    ),
    "1.2": Exercise(
        SETS,
        [{"d"}, {"a", "c"}, {"b", "c"}],
        "A cut must break every route, and a minimal one has no member to spare.",
    ),
    "1.3": Exercise(
        FORMULA,
        "p^2 + p^3 - p^4",
        "Work from the inside out: a with b, then that branch with c, then the result with d.",
    ),
    "1.4": Exercise(
        NUMBER, 8, "`max_size` keeps the smaller cuts too. Count those of one size."
    ),
    "2.1": Exercise(
        MONOMIALS,
        "x^3, x^2*y, x*y^3, y^4",
        "Strike out each monomial that another one divides.",
    ),
    "2.2": Exercise(
        FORMULA,
        "x^2 + x*y + y^3 - x^2*y - x*y^3",
        "Draw the staircase. Add the generators, and subtract the lcm of each two neighbours.",
    ),
    "2.3": Exercise(
        NUMBER,
        "0.93",
        "A power stands for a tail probability, and a missing variable for 1.",
    ),
    "2.4": Exercise(
        FORMULA, "2*r - 1", "Count the generators, and then the pairs of neighbours."
    ),
    "3.1": Exercise(
        FORMULA,
        "x^2*y*z^3",
        "Multiply each generator by as little as will make the two equal.",
    ),
    "3.2": Exercise(
        SEQUENCE,
        (3, 2),
        "Can the syzygy of ab and cd be made from those of the other two pairs?",
    ),
    "3.3": Exercise(
        NUMBER,
        "0.052",
        "Keep two homological degrees. A summand with k variables is worth q^k.",
    ),
    "3.4": Exercise(
        NUMBER,
        6,
        "Compare each bound's `value` with the exact unreliability. Orders start at 1.",
    ),
    "4.1": Exercise(
        VECTORS,
        [(0, 2), (1, 1)],
        "Shade the working states, and take the greatest of the rest.",
    ),
    "4.2": Exercise(
        MONOMIALS,
        "x^2, y^2",
        "Find the minimal cuts in the whole box, and subtract each from (3, 2).",
    ),
    "4.3": Exercise(
        NUMBER, 4, "The dual's paths are the cuts. How many failures stop the system?"
    ),
    "4.4": Exercise(
        FOUR_DIGITS,
        "1414912000/464487",
        "Weight each amount by the probability of exactly that amount, not of that or more.",
    ),
    "5.1": Exercise(
        FORMULA,
        "(2*q - q^2)^2",
        "Both branches must fail. How likely is one of them to?",
    ),
    "5.2": Exercise(
        FOUR_DIGITS,
        "(sqrt(5) - 1)/2",
        "Solve R(p) = p, and set aside the roots 0 and 1.",
    ),
    "5.3": Exercise(
        FOUR_DIGITS,
        "13/12",
        "Expand R(p). Each power p^k contributes 1/k times its coefficient.",
    ),
    "5.4": Exercise(
        FOUR_DIGITS,
        "1000*log(2)",
        "Find the p at which the two cross, and then when p falls to it.",
    ),
    "6.1": Exercise(
        FOUR_DIGITS,
        "1999^3",
        "The absolute values of the terms add up to a cube, as the terms do.",
    ),
    "6.2": Exercise(
        NUMBER, 7, "Give `verify` the claim as text, so that its last zero is kept."
    ),
    "6.3": Exercise(
        FOUR_DIGITS,
        "1.11277548e-76",
        "Do not subtract from 1. A bare number is the probability of working.",
    ),
    "7.1": Exercise(
        VECTORS,
        [(1, 1, 1)],
        "In a cut system they are the greatest states below the level.",
    ),
    "7.2": Exercise(
        FORMULA,
        "q^2",
        "At q = 0.01, which term c*q^d is close to 1 - R? Give it in the symbol q.",
    ),
    "7.3": Exercise(
        NUMBER,
        1485,
        "Each of the four conditions offers paths. Are all of those minimal?",
    ),
    "8.1": Exercise(
        NUMBER, "0.96309", "One more step of the recurrence needs both R_4 and R_3."
    ),
    "8.2": Exercise(
        FORMULA,
        "p^n + n*p^(n - 1)*(1 - p)",
        "No component fails, or exactly one. Which one?",
    ),
    "8.3": Exercise(
        SEQUENCE,
        ["p", "p*(1 - p)", "p*(1 - p)^2"],
        "Sort the good rows by the number of dark lamps at their end.",
    ),
    "8.4": Exercise(
        NUMBER,
        1064,
        "Find the first n that falls short, and step back. Use ar.working for p.",
    ),
    "9.1": Exercise(
        SETS,
        [
            {"TANK"},
            {"GRID"},
            {"PUMP-A", "PUMP-B"},
            {"SENSOR-1", "SENSOR-2"},
            {"SENSOR-1", "SENSOR-3"},
            {"SENSOR-2", "SENSOR-3"},
        ],
        "Strike DIESEL out of each cut. Then strike out each cut that contains another.",
    ),
    "9.2": Exercise(
        FOUR_DIGITS,
        "1 - 0.9999 * 0.98 * 0.9991 * 0.999702",
        "Give DIESEL the probability 1. The sum of the cuts is not exact enough.",
    ),
    "9.3": Exercise(
        WORDS, "min-cut-upper-bound", "Ask `verify`, and say which quantity is claimed."
    ),
    "10.1": Exercise(NUMBER, "0.0975", "A capacity that equals the demand is enough."),
    "10.2": Exercise(
        NUMBER,
        "5.6125",
        "Weight what is missing at each capacity by that capacity's probability.",
    ),
    "10.3": Exercise(
        FORMULA,
        "1/(3*m)",
        "The system is down in one state only. At what rate does it leave it?",
    ),
    "10.4": Exercise(
        FOUR_DIGITS,
        "4.59082004",
        "Join the new unit with ar.total. Multiply the probability by the hours.",
    ),
}
