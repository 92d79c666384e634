"""Names and numbers as text: for messages, terminals and LaTeX. A name is never markup."""

import difflib
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import TypeVar

T = TypeVar("T")

_LATEX = {
    **{c: "\\" + c for c in "&%#_{}"},
    "$": r"{\char36}",  # LaTeX's own commands for these three need a font that is not basic
    '"': r"\texttt{\char34}",
    "`": r"{\char96}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
}
_GREEK = {  # those that do not look like Latin letters
    unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}"): command
    for case, names in (
        ("SMALL", "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"),
        ("SMALL", "pi rho sigma tau upsilon phi chi psi omega"),
        ("CAPITAL", "gamma delta theta lambda xi pi sigma upsilon phi psi omega"),
    )
    for name in names.split()
    for command in [name if case == "SMALL" else name.title()]
}
_MEET = "∩"
_NO_GLYPH = "ĦħĸĿŀŉŦŧ"
_NEED_T1 = "ÐÞðþĄąĐđĘęĮįŊŋŲų"


def for_console(words: str) -> str:
    """In the characters that standard output has, which on Windows may be those of a code page."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if not _MEET.encode(encoding, "ignore"):
        words = words.replace(_MEET, "meet")
    return words.encode(encoding, "backslashreplace").decode(encoding)


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def label(name: Hashable) -> str:
    """A component's name on one line: the link (u, v) reads u-v, and (u, v, 1) reads u-v#1."""
    if isinstance(name, tuple) and len(name) in (2, 3):
        key = f"#{name[2]}" if len(name) == 3 and name[2] != 0 else ""
        return printable(f"{name[0]}-{name[1]}{key}")
    return printable(str(name))


def readable(name: Hashable) -> str:
    """The label for the eye: a node with a hyphen of its own is in brackets, as in TO-(MI-1).

    Files and JSON keep to `label`, by which programs know a link.
    """
    if isinstance(name, tuple) and len(name) in (2, 3):
        ends = [f"({end})" if "-" in str(end) and str(end)[0] != "(" else end for end in name[:2]]
        return label((*ends, *name[2:]))
    return label(name)


def show(value: object, length: int = 80) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return shorten(fraction(value), length)
    try:
        text = str(value) if type(value).__module__ == "numpy" else repr(value)
    except (ValueError, RecursionError):  # it holds an enormous integer, or is too deep
        text = f"a very large {type(value).__name__}"
    return printable(shorten(text, length))


def shorten(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def fraction(value: int | Fraction) -> str:
    """Every digit of a rational; `str` refuses past 4,300 of them."""
    top = str(Decimal(value.numerator))
    return top if value.denominator == 1 else f"{top}/{Decimal(value.denominator)}"


def decimal(value: int | Fraction, digits: int = 12, kind: str = "") -> str:
    """A rational of any size, to so many significant digits.

    It is rounded to nearest, unless it is a bound of the `kind` "lower" or "upper": then outwards.
    """
    rounding = {"lower": ROUND_FLOOR, "upper": ROUND_CEILING}.get(kind)
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(value.numerator, value.denominator).normalize(context)
    return f"{rounded:f}" if -5 <= rounded.adjusted() < digits else f"{rounded:e}"


def short_of_one(value: Fraction, digits: int = 12, rest_digits: int = 12) -> str:
    """A probability. One that would be rounded to 1 is written as 1 less the rest."""
    shown = decimal(value, digits)
    return f"1 - {decimal(1 - value, rest_digits)}" if shown == "1" and value < 1 else shown


def exact_decimal(value: int | Fraction) -> str:
    """A short decimal if that is exact, and otherwise the fraction."""
    return (
        decimal(value, 30)
        if 10**20 % value.denominator == 0 and -(10**9) < value < 10**9
        else fraction(value)
    )


def count(n: int) -> str:
    """A count for the eye: 3,622 or, past 15 digits, about 1.22e201."""
    return f"{n:,}" if n < 10**15 else f"about {Decimal(n):.2e}".replace("+", "")


def plural(n: int, noun: str) -> str:
    return f"{count(n)} {noun}" + ("" if n == 1 else "s")


def number_of(n: int, noun: str) -> str:
    """A count inside a sentence: no paths, one path, 2 paths."""
    return {0: f"no {noun}s", 1: f"one {noun}"}.get(n) or plural(n, noun)


def in_a_sentence(items: Sequence[str]) -> str:
    """a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def listing(items: Sequence[str], total: int | None = None, most: int = 8) -> str:
    """The first few items, and how many there are when some are left out."""
    total = len(items) if total is None else total
    rest = f", ... ({count(total)} in all)" if total > most else ""
    return ", ".join(items[:most]) + rest


def suggestion(word: object, known: Iterable[object]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a few of them."""
    names = list(known)
    by_text = {label(name).casefold(): name for name in names}
    close = difflib.get_close_matches(label(word).casefold()[:200], by_text, n=1, cutoff=0.5)
    if close:
        return f"; did you mean {show(by_text[close[0]])}?"
    return f"; expected one of {listing([show(n) for n in names[:8]], len(names))}" if names else ""


def natural_key(name: object) -> list[tuple[int, str]]:
    """Sorts x2 before x10."""
    parts = re.split(r"([0-9]+)", str(name))
    return [(len(part) if i % 2 else 0, part) for i, part in enumerate(parts)]


def latex_text(text: str) -> str:
    """`text` for LaTeX's text mode. What pdflatex has no glyph for is spelled as its code point."""

    def spelled(c: str) -> str:
        if c in _GREEK:
            return f"$\\{_GREEK[c]}$"
        latin = c.isalpha() and "À" <= c <= "ž" and c not in _NO_GLYPH
        return _LATEX.get(c, c) if c.isascii() or latin else f"U+{ord(c):04X}"

    return "".join(map(spelled, printable(text)))


def latex_document(body: str) -> str:
    """A document that needs only the basic LaTeX packages and the Computer Modern fonts."""
    lines = [r"\documentclass[11pt]{article}"]
    if any(c in body for c in _NEED_T1):  # a basic installation has to draw those fonts first
        lines.append(r"\usepackage[T1]{fontenc}")
    lines += [
        r"\usepackage[margin=2.5cm]{geometry}",
        r"\usepackage{amsmath,longtable}",
        r"\allowdisplaybreaks",
        r"\setlength{\parindent}{0pt}",
        r"\begin{document}",
        body.rstrip("\n"),
        "\\end{document}\n",
    ]
    return "\n".join(lines)


@lru_cache(maxsize=8)
def latex_variables(names: tuple[str, ...]) -> tuple[str, ...]:
    """x12 as x_{12}, p2_1 as p_{2,1}, a Greek letter as itself, and any word upright.

    Names that would look alike, as a1 and a_1 would, are spelled out instead.
    """
    usual = [_as_a_letter(name) for name in names]
    uses = Counter(usual)
    return tuple(x if x and uses[x] == 1 else _spelled_out(name) for name, x in zip(names, usual))


def latex_symbols(symbols: Iterable[T]) -> dict[T, str]:
    """The same for sympy's symbols, as its printer takes them."""
    listed = list(symbols)
    return dict(zip(listed, latex_variables(tuple(map(str, listed)))))


def _as_a_letter(name: str) -> str:
    """With the rest of the name as its subscript; or nothing, if it is no such name."""
    if match := re.fullmatch(r"([^\W\d_]+)_?([0-9]+(?:_[0-9]+)*|)", name):
        stem, index = match[1], match[2].replace("_", ",")
    elif match := re.fullmatch(r"([^\W\d_]+)_(.+)", name, re.DOTALL):
        stem, index = match[1], _spelled_out(match[2])
    else:
        return ""
    if stem in _GREEK or stem in _GREEK.values():
        stem = f"\\{_GREEK.get(stem, stem)}{{}}"
    elif len(stem) > 1 or not stem.isascii():
        return ""
    return f"{stem.removesuffix('{}')}_{{{index}}}" if index else stem


def _spelled_out(name: str) -> str:
    def spelled(c: str) -> str:
        if c in _GREEK:
            return f"{{\\{_GREEK[c]}}}"
        if c.isascii() and (c.isalnum() or c in "-.,:;/()+"):
            return c if c.isalnum() else f"{{{c}}}"
        return {"_": r"\_", " ": r"\ "}.get(c, f"[{ord(c):04X}]")

    return r"\mathrm{" + "".join(map(spelled, name)) + "}"


def monomial(vector: Sequence[int], names: Sequence[str], latex: bool = False) -> str:
    if latex:
        powers = [(x, e) for x, e in zip(latex_variables(tuple(names)), vector) if e]
        times = r" \cdot " if any(x.startswith(r"\mathrm") for x, _ in powers) else r"\,"
        return times.join(x if e == 1 else f"{x}^{{{e}}}" for x, e in powers) or "1"
    return "*".join(x if e == 1 else f"{x}^{e}" for x, e in zip(names, vector) if e) or "1"


def fitting(formulas: Sequence[str], room: int = 72) -> int:
    """How many of these LaTeX terms fit on a notebook's line, with a sign between; at least one."""
    widths = (len(re.sub(r"\\mathrm|\\,|[\\{}_^ ]|dot", "", term)) + 2 for term in formulas)
    return max(sum(total <= room for total in accumulate(widths)), 1)


def signed_sum(terms: Iterable[tuple[int | Fraction, str]], times: str = "*") -> str:
    """Terms, each a coefficient and a monomial, as a - 2*b + c."""
    text = ""
    for coefficient, body in terms:
        size = fraction(coefficient).lstrip("-")
        term = size if body == "1" else body if size == "1" else size + times + body
        if coefficient < 0:
            text += " - " if text else "-"
        elif text:
            text += " + "
        text += term
    return text or "0"


def columns(rows: Sequence[Sequence[str]], left: int = 0, gap: str = "  ") -> str:
    """Rows as aligned columns, the first `left` of them flush left."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join(
        gap.join(
            cell.ljust(width) if i < left else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths))
        ).rstrip()
        for row in rows
    )


def html_table(rows: Sequence[Sequence[str]], caption: str) -> str:
    """Rows as an HTML table, the first as its header."""
    from html import escape

    def cell(tag: str, text: str) -> str:
        # Jupyter typesets what stands between dollar signs, unless each is in an element.
        return f"<{tag}>{escape(text).replace('$', '<span>$</span>')}</{tag}>"

    head = "".join(cell("th", text) for text in rows[0])
    body = "".join(f"<tr>{''.join(cell('td', text) for text in row)}</tr>" for row in rows[1:])
    return f"{cell('p', caption)}<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
