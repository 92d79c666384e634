"""A derivation as steps, and its three renderings: text, LaTeX and a notebook's."""

import html
import textwrap
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from algrel import text

_LONGEST_PIECE = 56


class Math(NamedTuple):
    plain: str
    latex: str


class Formula(NamedTuple):
    """A left side, and pieces that a line may break between."""

    left: Math
    pieces: Sequence[Math]


class Step(NamedTuple):
    title: str
    prose: str
    formulas: Sequence[Formula] = ()
    table: Sequence[Sequence[str]] = ()  # its first row is the header


def _breakable(piece: Math) -> list[Math]:
    """A product of long names may be broken between its factors."""
    plain, latex = piece.plain.split("*"), piece.latex.split(r" \cdot ")
    if len(plain) > len(latex):  # LaTeX has no dot after a coefficient
        plain[:2] = ["*".join(plain[:2])]
    if len(piece.plain) <= _LONGEST_PIECE or len(plain) != len(latex) or len(plain) < 2:
        return [piece]
    rest = [Math(f"* {a}", rf"\cdot {b}") for a, b in zip(plain[1:], latex[1:])]
    return [Math(plain[0], latex[0]), *rest]


def _lines(formula: Formula, width: int, latex: bool) -> list[str]:
    lines, room = [""], width - len(formula.left.plain)
    for piece in chain.from_iterable(map(_breakable, formula.pieces)):
        size = len(piece.plain.replace("*", "") if latex else piece.plain) + 1
        if size > room and lines[-1]:
            lines.append("")
            room = width - len(formula.left.plain)
        lines[-1] += " " + (piece.latex if latex else piece.plain)
        room -= size
    return lines


def _aligned(formula: Formula) -> str:
    body = " \\\\\n  &\\quad {}".join(_lines(formula, 64, latex=True))
    return f"{formula.left.latex} &{body}"


class Derivation:
    """What `explain` returns. It prints as text, and a notebook typesets it.

    Examples
    --------
    >>> import algrel as ar
    >>> print(ar.explain(ar.series(2), "0.9").text.splitlines()[-1].strip())
    R = 0.81
    """

    def __init__(self, steps: Sequence[Step]) -> None:
        self._steps = steps

    @property
    def text(self) -> str:
        """The derivation as plain text.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.explain(ar.series(2), "0.9").text.splitlines()[0]
        '1. The system'
        """
        blocks = []
        for number, step in enumerate(self._steps, 1):
            lines = textwrap.wrap(step.prose, 85)
            for formula in step.formulas:
                first, *rest = _lines(formula, 85, latex=False)
                lines.append(formula.left.plain + first)
                lines += [" " * (len(formula.left.plain) + 2) + line for line in rest]
            if step.formulas and step.table:
                lines.append("")
            lines += text.columns(step.table, left=99).splitlines()
            blocks.append(f"{number}. {step.title}\n" + textwrap.indent("\n".join(lines), "   "))
        return "\n\n".join(blocks)

    def latex(self, standalone: bool = True) -> str:
        r"""The derivation as LaTeX.

        Parameters
        ----------
        standalone
            Whether to make a whole document for pdflatex. The body alone needs the packages
            amsmath and longtable.

        Returns
        -------
        The LaTeX source.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.explain(ar.series(2), "0.9").latex().splitlines()[0]
        '\\documentclass[11pt]{article}'
        """
        parts = []
        for number, step in enumerate(self._steps, 1):
            parts += [rf"\subsection*{{{number}. {step.title}}}", text.latex_text(step.prose)]
            if step.formulas:
                body = " \\\\\n".join(map(_aligned, step.formulas))
                parts.append(f"\\begin{{align*}}\n{body}\n\\end{{align*}}")
            if step.table:
                head, *rows = (" & ".join(map(text.latex_text, row)) + r" \\" for row in step.table)
                wide = [max(map(len, column)) > 34 for column in zip(*step.table)]
                paragraph = rf"p{{{0.6 / max(sum(wide), 1):.2f}\linewidth}}"
                layout = "".join(paragraph if is_wide else "l" for is_wide in wide)
                parts += [
                    rf"\begin{{longtable}}{{{layout}}}",
                    head + r" \hline",
                    *rows,
                    r"\end{longtable}",
                ]
        body = "\n".join(parts) + "\n"
        return text.latex_document(body) if standalone else body

    def __repr__(self) -> str:
        return text.for_console(self.text)

    def _repr_markdown_(self) -> str:
        parts = []
        for number, step in enumerate(self._steps, 1):
            parts.append(f"**{number}. {step.title}.** {html.escape(step.prose, quote=False)}")
            if step.formulas:
                body = " \\\\\n".join(map(_aligned, step.formulas))
                parts.append(f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$")
            if step.table:
                parts.append(text.html_table(step.table, ""))
        return "\n\n".join(parts)
