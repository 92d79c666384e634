"""A table of graded ranks, laid out as Macaulay2 does."""

from collections.abc import Mapping, Sequence
from typing import Any

from algrel import text

_LEGEND = "column: homological degree i; row: total degree - i"
_MOST_SHOWN = 16


class BettiTable(str):
    """The table as text, which also shows well at a prompt and in a notebook."""

    _rows: list[list[str]]
    _title: str

    def __new__(cls, graded: Sequence[Mapping[int, int]], title: str) -> "BettiTable":
        shifts = sorted({degree - i for i, module in enumerate(graded) for degree in module})
        if shifts and shifts[-1] - shifts[0] < 100:
            shifts = list(range(shifts[0], shifts[-1] + 1))
        rows = [
            ["", *map(str, range(len(graded)))],
            ["total:", *(text.fraction(sum(module.values())) for module in graded)],
        ]
        for shift in shifts:
            counts = (module.get(shift + i) for i, module in enumerate(graded))
            rows.append([f"{shift}:", *(text.fraction(n) if n else "." for n in counts)])
        table = super().__new__(cls, f"{title}\n{_LEGEND}\n{text.columns(rows, gap=' ')}")
        table._rows, table._title = rows, title
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)

    def _short(self) -> list[list[str]]:
        rows = self._rows
        if len(rows[0]) > _MOST_SHOWN:
            rows = [[*row[:_MOST_SHOWN], "..."] for row in rows]
        if len(rows) > 2 * _MOST_SHOWN:
            rows = [*rows[: 2 * _MOST_SHOWN], ["..."] * len(rows[0])]
        return rows

    def __repr__(self) -> str:
        return f"{self._title}\n{_LEGEND}\n{text.columns(self._short(), gap=' ')}"

    def _repr_html_(self) -> str:
        return text.html_table(self._short(), f"{self._title} ({_LEGEND})")


def cells_of(table: BettiTable) -> list[list[str]]:
    """As they are shown: a large table ends in dots."""
    return table._short()
