"""A formula for people, as text or LaTeX. sympy's printers write each step."""

import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from algrel import text
from algrel.formulas.expressions import Layout

Line = tuple[str, str]  # the two sides of an equation

_TEXT_WIDTH = 88
_LATEX_WIDTH = 62  # in characters that are seen, with an index counting for less
_SUBSCRIPT = 0.7


def _decimals(leaf: Any) -> Any:
    """0.0012345 is written as it was typed. Only a printer may see the result."""
    if not leaf.is_Rational or leaf.is_Integer:
        return leaf
    written = text.exact_decimal(Fraction(int(leaf.p), int(leaf.q)))
    return leaf if "/" in written else sympy.Symbol(written)


def _lines(layout: Layout, name: str, write: Callable[[Any], str], nodes: list[int]) -> list[Line]:
    names = layout.step_symbols
    return [
        (
            write(names[i]) if i in names else name,
            write(layout.expression(i, names, _decimals, evaluate=False)),
        )
        for i in nodes
    ]


def _shown(layout: Layout, most: int | None) -> tuple[list[int], list[int], int]:
    """The first and the last lines, and how many steps between them are left out."""
    nodes = [*layout.named, layout.root]
    if most is None or len(nodes) <= most:
        return nodes, [], 0
    return nodes[: most - 4], nodes[-3:], len(nodes) - most + 1


def as_text(layout: Layout, name: str, most: int | None = None) -> str:
    """Past `most` lines it is cut short."""
    printer = StrPrinter({"order": "none"})

    def block(nodes: list[int]) -> Iterator[str]:
        for left, right in _lines(
            layout, name, lambda x: text.printable(printer.doprint(x)), nodes
        ):
            pieces = _broken(
                re.findall(r".+?(?:(?<!\*)\*(?!\*)| [-+] |$)", right), len, _TEXT_WIDTH
            )
            yield f"{left} = " + f"\n{'':{len(left)}}   ".join(map(str.rstrip, pieces))

    first, last, skipped = _shown(layout, most)
    gap = [f"... {text.plural(skipped, 'more step')}"] if skipped else []
    return "\n".join([*block(first), *gap, *block(last)])


def as_latex(layout: Layout, name: str, most: int | None = None) -> str:
    """The rows of an `align` environment, each short enough for a page."""
    names = text.latex_symbols([*layout.symbols, *layout.step_symbols.values()])
    printer = _Latex(names)

    def block(nodes: list[int]) -> Iterator[str]:
        for left, right in _lines(layout, name, printer.doprint, nodes):
            first, *rest = _broken(_latex_pieces(right), _seen_width, _LATEX_WIDTH)
            yield f"{left} &= {first}"
            for row in rest:
                yield r"&\qquad {} " + (row if row[0] in "+-" else rf"\cdot {row}")

    first, last, skipped = _shown(layout, most)
    gap = [rf"&\;\;\vdots \quad \text{{{text.plural(skipped, 'more step')}}}"] if skipped else []
    return " \\\\\n".join([*block(first), *gap, *block(last)])


def latex_legend(layout: Layout, meanings: Mapping[Any, str]) -> str:
    """A paragraph that says which component each symbol belongs to."""
    names = text.latex_symbols(layout.symbols)
    entries = (f"${names[x]}$:~{text.latex_text(meaning)}" for x, meaning in meanings.items())
    return "{\\raggedright\n" + ";\n".join(entries) + ".\\par}\n" if meanings else ""


def latex_key(layout: Layout, meanings: Mapping[Any, str], most: int) -> str:
    """The same as further rows of an `align` environment, for the first few symbols."""
    names = text.latex_symbols(layout.symbols)
    entries = [rf"{names[x]}: \text{{{text.latex_text(y)}}}" for x, y in meanings.items()]
    entries = entries if len(entries) <= most else [*entries[:most], r"\dots"]
    rows = (r", \quad ".join(entries[i : i + 4]) for i in range(0, len(entries), 4))
    return "".join(f" \\\\\n& {row}" for row in rows)


class _Latex(LatexPrinter):  # type: ignore[misc]
    def __init__(self, names: Mapping[Any, str]) -> None:
        super().__init__({"order": "none"})
        self._names = names

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        """sympy would read a name as markup. Any other symbol here is a decimal."""
        return self._names.get(symbol) or _latex_decimal(symbol.name)

    _print_Dummy = _print_Symbol


def _latex_decimal(written: str) -> str:
    digits, _, exponent = written.partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _latex_pieces(formula: str) -> list[str]:
    """Cut before each sign and each factor, outside braces. Plain brackets may span rows."""
    formula = formula.replace(r"\left(", "(").replace(r"\right)", ")")
    pieces, braces = [""], 0
    for word in re.split(r"(?<!\\) ", formula):
        joined = pieces[-1].rstrip().endswith(("+", "-", "(", r"\cdot")) or word == r"\cdot"
        if not braces and not joined and pieces[-1]:
            pieces.append("")
        pieces[-1] += word + " "
        braces += word.count("{") - word.count("}")
    return pieces


def _seen_width(piece: str) -> float:
    plain = re.sub(r"\\mathrm|\s", "", piece)
    plain = re.sub(r"\\[a-zA-Z]+|\\.", "x", plain)
    small = sum(len(re.sub("[{}]", "", x)) for x in re.findall(r"[_^]\{(.*?)\}", plain))
    signs = len(re.findall("[-+]", plain))
    return len(re.sub("[{}_^]", "", plain)) - (1 - _SUBSCRIPT) * small + 1.5 * signs


def _broken(pieces: list[str], width: Callable[[str], float], room: float) -> Iterator[str]:
    """Rows of the pieces. Each ends in its second half, in the fewest brackets, at a sign."""
    depth = 0
    while pieces:
        ends: list[tuple[bool, bool, int, bool, int]] = []
        used, inside = 0.0, depth
        for count, piece in enumerate(pieces, 1):
            used += width(piece)
            if used > room and ends:
                break
            inside += piece.count("(") - piece.count(")")
            at_sign = bool(
                {piece.rstrip()[-1:], *(x[0] for x in pieces[count : count + 1])} & {*"+-"}
            )
            ends.append((count == len(pieces), used > room / 2, -inside, at_sign, count))
        *_, closed, _, count = max(ends)
        yield "".join(islice(pieces, count)).rstrip()
        pieces, depth = pieces[count:], -closed
