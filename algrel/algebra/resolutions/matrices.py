"""A differential as a sympy matrix that knows the multidegrees of its rows and columns."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy

from algrel.algebra.resolutions.complexes import Complex
from algrel.algebra.resolutions.polarization import Polarization
from algrel.algebra.variables import Variables
from algrel.text import latex_symbols

_MOST_ROWS, _MOST_COLUMNS = 20, 12  # that are typeset


class LabelledMatrix(sympy.Matrix):  # type: ignore[misc]
    """Whatever is computed from it is typeset as a plain matrix."""

    labels: tuple[Sequence[Any], Sequence[Any]] | None = None  # monomials, of rows and of columns

    def _repr_latex_(self) -> Any:
        if self.labels is None or tuple(map(len, self.labels)) != self.shape or 0 in self.shape:
            return super()._repr_latex_()
        rows, columns = self.labels[0][:_MOST_ROWS], self.labels[1][:_MOST_COLUMNS]
        more = [r"\cdots"] * (len(columns) < self.cols)
        symbols = self.free_symbols.union(*(x.free_symbols for x in (*rows, *columns)))
        latex = partial(sympy.latex, symbol_names=latex_symbols(symbols))
        lines = [["", *map(latex, columns), *more]]
        for i, label in enumerate(rows):
            lines.append([*map(latex, [label, *self[i, : len(columns)]]), *more])
        lines += [[r"\vdots"]] * (len(rows) < self.rows)
        head, *body = (" & ".join(line) for line in lines)
        layout = "r|" + "c" * (len(columns) + len(more))
        table = rf"{head} \\ \hline " + r" \\ ".join(body)
        return rf"$\displaystyle \begin{{array}}{{{layout}}} {table} \end{{array}}$"


def matrix_of(maps: Complex, i: int, polarization: Polarization, variables: Variables) -> Any:
    symbols = variables.as_sympy()

    def monomials(k: int) -> list[Any]:
        masks = [0] if k < 0 else maps.degrees[k] if k < len(maps.degrees) else []
        vectors = polarization.vectors(masks) if masks else ()
        return [sympy.Mul(*(x**e for x, e in zip(symbols, row) if e)) for row in vectors]

    rows, columns = monomials(i - 1), monomials(i)
    matrix = LabelledMatrix.zeros(len(rows), len(columns))
    for j, column in enumerate(columns):
        for k, coefficient in maps.maps[i][j].items():
            matrix[k, j] = sympy.sympify(coefficient) * column / rows[k]
    matrix.labels = rows, columns
    return matrix
