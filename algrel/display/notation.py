"""The mathematics of a derivation, as plain text and as LaTeX."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction

from algrel import text
from algrel.diagram.core import Vector
from algrel.display.derivation import Math
from algrel.probability.components import default_names
from algrel.probability.values import Value, is_sympy

MOST = 16  # items of any one list
_LONGEST_NAME, _MOST_FACTORS = 30, 20

DOTS = Math("...", r"\ldots")
MEET = Math("∩", r"\cap")
TIMES = Math("*", r"\cdot")


def word(symbol: str) -> Math:
    return Math(symbol, symbol)


def indexed(letter: str, i: int) -> Math:
    return Math(f"{letter}{i}", f"{letter}_{{{i}}}")


def joined(*parts: Math) -> Math:
    return Math(" ".join(x.plain for x in parts), " ".join(x.latex for x in parts))


def equals(pieces: Sequence[Math]) -> list[Math]:
    return [joined(word("="), pieces[0]), *pieces[1:]]


def remark(words: str) -> Math:
    """Words of ours, never a user's, in brackets at the end of a line."""
    return Math(f" ({words})", rf"\qquad \text{{({words})}}")


class Notation:
    """Monomials in the components' own names, or in x1, x2, ... if those cannot be variables."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        own = tuple(re.sub("[ -]+", "_", name) for name in names if isinstance(name, str))
        usable = all(name.isidentifier() and len(name) <= _LONGEST_NAME for name in own)
        self.variables = (
            own if usable and len(set(own)) == len(names) else default_names(len(names))
        )

    def variable(self, i: int) -> Math:
        return Math(self.variables[i], text.latex_variables(self.variables)[i])

    def monomial(self, vector: Vector) -> Math:
        members = [i for i, exponent in enumerate(vector) if exponent]
        if len(members) > _MOST_FACTORS:
            first, last = (
                self.monomial(tuple(k if i in part else 0 for i, k in enumerate(vector)))
                for part in (members[:3], members[-1:])
            )
            return Math(f"{first.plain}*...*{last.plain}", rf"{first.latex} \cdots {last.latex}")
        latex = text.monomial(vector, self.variables, latex=True)
        return Math(text.monomial(vector, self.variables), latex.replace(r"\,", " "))

    def ideal(self, vectors: Sequence[Vector], total: int | None = None) -> list[Math]:
        """The pieces of "<a, b, c>". `total` counts the generators, if these are only some."""
        items = [*map(self.monomial, vectors[:MOST])] or [word("0")]
        if (total or len(vectors)) > len(items):
            items.append(DOTS)
        pieces = [Math(f"{item.plain},", rf"{item.latex},\;") for item in items[:-1]]
        pieces.append(Math(f"{items[-1].plain}>", rf"{items[-1].latex} \rangle"))
        pieces[0] = Math(f"<{pieces[0].plain}", rf"\langle {pieces[0].latex}")
        return pieces

    def polynomial(self, terms: Mapping[Vector, int]) -> list[Math]:
        shown = []
        for vector, c in list(terms.items())[:MOST]:
            plain, latex = self.monomial(vector)
            size = abs(c)
            term = Math(text.signed_sum([(size, plain)]), text.signed_sum([(size, latex)], r"\,"))
            shown.append((term, c < 0))
        return signed(shown, len(terms))


def signed(terms: Iterable[tuple[Math, bool]], total: int) -> list[Math]:
    """The pieces of "= a + b - c", from terms that each say whether they are subtracted."""
    pieces: list[Math] = []
    for term, negative in terms:
        sign = ("- " if negative else "+ ") if pieces else "= -" if negative else "= "
        pieces.append(Math(sign + term.plain, sign + term.latex))
    if total > len(pieces):
        note = f"({text.plural(total, 'term')})"
        pieces.append(Math(f"+ ... {note}", rf"+ \cdots \text{{ {note}}}"))
    return pieces or [word("= 0")]


def alternating(letter: str, count: int) -> list[Math]:
    return signed(((indexed(letter, i), bool(i % 2)) for i in range(count)), count)


def expression(value: Value) -> Math:
    import sympy

    names = text.latex_symbols(value.free_symbols)
    plain = text.printable(str(value)).replace("**", "^")
    return Math(plain, sympy.latex(value, symbol_names=names))


def _is_symbolic(value: Value) -> bool:
    return is_sympy(value) and not value.is_Rational


def _decimal(number: Fraction) -> Math:
    decimal = text.decimal(number)
    mantissa, _, power = decimal.partition("e")
    return Math(decimal, rf"{mantissa} \times 10^{{{int(power)}}}" if power else decimal)


def factor(value: Value) -> Math:
    """A value, exactly, as it stands in a product."""
    if _is_symbolic(value):
        found, is_bare = expression(value), not value.is_Add
    else:
        number = Fraction(int(value.numerator), int(value.denominator))
        is_bare = Fraction(text.decimal(number)) == number
        found = _decimal(number) if is_bare else word(text.fraction(number))
    return found if is_bare else Math(*(f"({x})" for x in found))


def equal_to(value: Value) -> list[Math]:
    """The pieces of "= value". A number that had to be rounded comes after "~"."""
    if _is_symbolic(value):
        shown = []
        terms = _terms(value)
        for term in terms[:MOST]:
            minus = term.could_extract_minus_sign()
            shown.append((expression(-term if minus else term), minus))
        return signed(shown, len(terms))
    number = Fraction(int(value.numerator), int(value.denominator))
    plain, latex = _decimal(number)
    if Fraction(plain) == number:
        return [Math(f"= {plain}", f"= {latex}")]
    rough = Math(f"~ {plain}", rf"\approx {latex}")
    return [word(f"= {number}"), rough] if number.denominator < 10**18 else [rough]


def _terms(value: Value) -> Sequence[Value]:
    """The lowest powers first, since they matter most when the symbols are small."""
    terms: Sequence[Value] = value.args
    if len(terms) < 500:
        terms = value.as_ordered_terms()
        if value.is_polynomial():
            terms = sorted(terms, key=_degree)
    return terms


def _degree(term: Value) -> int:
    return sum(int(power) for base, power in term.as_powers_dict().items() if base.is_Symbol)
