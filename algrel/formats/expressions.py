"""A small grammar for symbolic values. sympy's own parsers would run the text as Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("^" | "**") signed]
atom    = number | name | ("exp" | "sqrt") "(" sum ")" | "(" sum ")"
"""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import ceil, comb
from typing import Any, NamedTuple

from algrel.errors import InputError
from algrel.probability.values import Value, as_fraction, as_sympy, parse_number
from algrel.text import show

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_MOST_LENGTH = 100_000
_MOST_DEPTH = 30
_MOST_POWER = 10_000
_MOST_BITS = 200_000
_MOST_TERMS = 20_000


class _Parsed(NamedTuple):
    """An expression, with bounds on what it would be if it were expanded."""

    value: Any
    degree: int = 0
    terms: int = 1
    bits: int = 0


def parse_value(text: str, symbols: Mapping[str, Any] | None = None) -> Value:
    """A Fraction, or a sympy expression if the text is more than arithmetic on numbers."""
    if (number := parse_number(text)) is not None:
        return as_fraction(number)
    if text.strip().lower().lstrip("+-") in ("nan", "inf", "infinity", ""):
        raise InputError(f"{show(text)} is not a number")
    if len(text) > _MOST_LENGTH:
        raise InputError(f"{show(text)} is longer than {_MOST_LENGTH:,} characters")
    value = _Parser(text, symbols or {}).whole()
    return Fraction(int(value.p), int(value.q)) if value.is_Rational else value


class _Parser:
    def __init__(self, text: str, symbols: Mapping[str, Any]) -> None:
        import sympy

        self._sympy, self._text, self._symbols = sympy, text, symbols
        self._tokens = ["", *reversed(_TOKEN.findall(text))]
        self._atoms: set[Any] = set()

    def _refuse(self, reason: str) -> InputError:
        return InputError(f"cannot read {show(self._text)}: {reason}")

    def _take(self, *options: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in options else ""

    def _bounded(self, degree: int, terms: int, bits: int) -> tuple[int, int, int]:
        if degree <= _MOST_POWER:
            terms = min(terms, comb(degree + len(self._atoms), degree))
        if degree > _MOST_POWER or terms > _MOST_TERMS or bits > _MOST_BITS:
            raise self._refuse("it would be too large when expanded")
        return degree, terms, bits

    def whole(self) -> Any:
        value = self._sum(0).value
        if self._tokens[-1]:
            hint = "write a decimal point" if self._tokens[-1] == "," else "is an operator missing?"
            raise self._refuse(f"unexpected {show(self._tokens[-1])}; {hint}")
        return value

    def _sum(self, depth: int) -> _Parsed:
        parts = [self._product(depth)]
        while sign := self._take("+", "-"):
            part = self._product(depth)
            parts.append(part if sign == "+" else part._replace(value=-part.value))
        values, degrees, terms, bits = zip(*parts)
        size = self._bounded(max(degrees), sum(terms), max(bits) + len(parts).bit_length() - 1)
        return _Parsed(self._sympy.Add(*values), *size)

    def _product(self, depth: int) -> _Parsed:
        first = self._signed(depth)
        factors, size = [first.value], first[1:]
        while operator := self._take("*", "/"):
            part = self._signed(depth)
            if operator == "/" and part.value == 0:
                raise self._refuse("it divides by zero")
            size = self._bounded(size[0] + part.degree, size[1] * part.terms, size[2] + part.bits)
            factors.append(part.value if operator == "*" else 1 / part.value)
        return _Parsed(self._sympy.Mul(*factors), *size)

    def _signed(self, depth: int) -> _Parsed:
        if depth > _MOST_DEPTH:
            raise self._refuse(f"it is nested more than {_MOST_DEPTH} deep")
        if sign := self._take("+", "-"):
            part = self._signed(depth + 1)
            return part if sign == "+" else part._replace(value=-part.value)
        base = self._atom(depth)
        return self._power(base, self._signed(depth + 1)) if self._take("^", "**") else base

    def _power(self, base: _Parsed, exponent: _Parsed) -> _Parsed:
        times = self._magnitude(exponent)
        if base.value == 0 and not exponent.value.is_positive:
            raise self._refuse("it divides by zero")
        if not exponent.value.is_Integer and base.bits > 200:  # sympy would factor the base
            raise self._refuse("it takes a root of too long a number")
        self._bounded(base.degree * times, 1, base.bits * times)
        size = self._bounded(
            base.degree * times, comb(base.terms + times - 1, times), base.bits * times
        )
        return self._counted(base.value**exponent.value, size, exponent.value.is_Integer)

    def _magnitude(self, exponent: _Parsed) -> int:
        """A bound on the numbers in an exponent, which sympy may act on at any time."""
        value = exponent.value
        sizes = [abs(number) for number in value.atoms(self._sympy.Rational)]
        sizes += [abs(value.evalf())] if value.is_number else []
        if not all(size.is_finite and size <= _MOST_POWER for size in sizes):
            raise self._refuse(f"an exponent is past the limit of {_MOST_POWER:,}")
        if exponent.bits > 200 and not value.is_Integer:
            raise self._refuse("an exponent has too many digits")
        return max([1, *(int(ceil(size)) for size in sizes)])  # noqa: RUF046 (sympy returns its own)

    def _counted(self, value: Any, size: tuple[int, int, int], polynomial: bool) -> _Parsed:
        if not polynomial:
            self._atoms.add(value)
        return _Parsed(value, max(size[0], not polynomial), *size[1:])

    def _atom(self, depth: int) -> _Parsed:
        token = self._tokens.pop() if self._tokens[-1] else ""
        if token == "(" or (token.isidentifier() and self._take("(")):
            if token not in ("(", "exp", "sqrt"):
                raise self._refuse(f"{show(token)} is not a function; there are exp and sqrt")
            inner = self._sum(depth + 1)
            if not self._take(")"):
                raise self._refuse("a parenthesis is not closed")
            if token == "exp":
                self._magnitude(inner)
                return self._counted(self._sympy.exp(inner.value), (1, 1, 0), False)
            return inner if token == "(" else self._power(inner, _Parsed(self._sympy.S.Half))
        if token.isidentifier():
            symbol = self._symbols[token] if token in self._symbols else self._sympy.Symbol(token)
            return self._counted(symbol, (1, 1, 0), False)
        if (number := parse_number(token) if token not in "%/" else None) is None:
            raise self._refuse(f"unexpected {show(token)}" if token else "it ends too soon")
        return _Parsed(as_sympy(number), *self._bounded(0, 1, number.height_bits()))
