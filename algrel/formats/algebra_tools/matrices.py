"""Ideals as matrices, in the format of 4ti2 and Frobby."""

import re

from algrel import text
from algrel.algebra.vectors import read_vectors
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.limits import check
from algrel.probability.components import default_names

_WHOLE = re.compile(r"[0-9]{1,10}")


def read_matrix(source: str) -> tuple[Array, tuple[str, ...] | None]:
    """The rows, and the variables' names if Frobby put them on a last line."""
    lines = [(n, line.split()) for n, line in enumerate(source.split("\n"), 1) if line.strip()]
    if not lines or len(lines[0][1]) != 2 or not all(map(_WHOLE.fullmatch, lines[0][1])):
        raise InputError("line 1: a 4ti2 matrix begins with its numbers of rows and columns")
    (_, size), *body = lines
    rows, columns = map(int, size)
    check("states", columns, "components", "Check the first line of the file.")
    names = None
    if len(body) == rows + 1 and not any(word.lstrip("-").isdecimal() for word in body[-1][1]):
        names = tuple(body.pop()[1])
    if len(body) != rows * bool(columns) or (not columns and rows > 1):
        raise InputError(f"line {lines[0][0]}: {rows} rows are announced, but {len(body)} follow")
    for number, words in body:
        if len(words) != columns:
            raise InputError(f"line {number}: {len(words)} entries where {columns} are announced")
        if not ("".join(words).isdecimal() and max(map(len, words)) <= 10):
            wrong = next(word for word in words if not _WHOLE.fullmatch(word))
            raise InputError(f"line {number}: {text.show(wrong)} is not a state")
    vectors = [[*map(int, words)] for _, words in body] if columns else [[]] * rows
    return read_vectors(vectors, names or default_names(columns), "row"), names
