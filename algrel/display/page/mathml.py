"""Formulas as MathML, from their plain text. Browsers break no formula, so it comes in pieces."""

import re
from collections.abc import Iterator

from markupsafe import Markup

_TOKEN = re.compile(r"(\w+|\S)(?:(?:\*\*|\^)([0-9]+))?")
_INDEXED = re.compile(r"([a-zA-Z])([0-9][0-9_]*)|([pq])_(.+)")
_INVISIBLE_TIMES = Markup('<mo lspace="0" rspace="0.1em">\u2062</mo>')
_LONG_PRODUCT = 14  # tokens; a shorter one is not broken
_SIGNS = {"-": "\u2212", "*": "\u22c5"}
_BREAKS = ("+", "-", "*", "=", ",")


def mathml(formula: str) -> Markup:
    """Of names, whole numbers, brackets, signs and powers."""
    pieces = (Markup("<math>{}</math>").format(Markup().join(x)) for x in _pieces(formula))
    return Markup("<wbr>").join(pieces)


def _pieces(formula: str) -> Iterator[list[Markup]]:
    tokens = _TOKEN.findall(formula)
    has_words = any(
        x.isidentifier() and len(x) > 1 and not _INDEXED.fullmatch(x) for x, _ in tokens
    )
    piece: list[Markup] = []
    for token, power in tokens:
        element = _element(token) if has_words or token != "*" else _INVISIBLE_TIMES
        piece.append(
            Markup("<msup>{}<mn>{}</mn></msup>").format(element, power) if power else element
        )
        if token in _BREAKS and len(piece) > (_LONG_PRODUCT if token == "*" else 1):
            yield piece
            piece = []
    if piece:
        yield piece


def _element(token: str) -> Markup:
    if token.isdecimal():
        return Markup("<mn>{}</mn>").format(token)
    if token in _BREAKS:
        return Markup('<mo form="infix">{}</mo>').format(_SIGNS.get(token, token))
    if not token.isidentifier():
        return Markup('<mo stretchy="false">{}</mo>').format(token)
    if parts := _INDEXED.fullmatch(token):
        letter, index = filter(None, parts.groups())
        index = index.replace("_", ",") if parts[1] else index
        return Markup("<msub><mi>{}</mi><mtext>{}</mtext></msub>").format(letter, index)
    return Markup("<mi>{}</mi>").format(token)
