"""A command's output, as text or as JSON. Nothing is printed until the work has succeeded."""

import json
import math
import shutil
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import click

from algrel import text
from algrel.analysis.enclosure import Enclosure
from algrel.probability.values import Value, is_sympy


def readable(value: Value, kind: str = "") -> str:
    if isinstance(value, Fraction):
        return text.decimal(value, kind=kind)
    return f"{value:.12g}" if isinstance(value, float) else text.printable(str(value))


def in_full(value: Value, kind: str = "") -> str:
    return text.fraction(value) if isinstance(value, Fraction) else readable(value)


def for_json(value: Value) -> Any:
    """A number where JSON has one; text for an expression, or for what no float can hold."""
    if is_sympy(value):
        return str(value)
    if isinstance(value, Fraction) and value and not 1e-300 < abs(value) < 1e300:
        return readable(value)
    return float(value) if math.isfinite(value) else readable(value)


def enclosure_for_json(enclosure: Enclosure) -> dict[str, Any]:
    """The floats are rounded outwards, so they are bounds too. JSON has no infinite digits."""
    lower, upper = float(enclosure.lower), float(enclosure.upper)
    return {
        "lower": lower if lower <= enclosure.lower else math.nextafter(lower, 0),
        "upper": upper if upper >= enclosure.upper else math.nextafter(upper, 2),
        "digits": enclosure.digits if math.isfinite(enclosure.digits) else None,
        "exact": enclosure.lower == enclosure.upper,
    }


def count_for_json(n: int) -> int | str:
    return n if n.bit_length() < 10_000 else text.fraction(n)


def screen_width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


class Printer:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.data: dict[str, Any] = {}
        self.notes: list[str] = []
        self.options: dict[str, Any] = {}  # of the model, where they differ from what was typed
        self._parts: list[str] = []

    def line(self, line: str = "") -> None:
        self._parts.append(line)

    def table(self, rows: Sequence[Sequence[str]], header: bool = True, left: int = 1) -> None:
        """Cells are plain text, never markup. A left-aligned last column wraps, between words."""
        if self.as_json:
            return
        from rich.console import Console
        from rich.table import Table
        from rich.text import Text

        table = Table(box=None, show_header=header, pad_edge=False, header_style="")
        for i, title in enumerate(rows[0]):
            wraps = i == len(rows[0]) - 1 and i < left
            justify: Any = "left" if i < left else "right"
            table.add_column(Text(title), justify=justify, overflow="fold", no_wrap=not wraps)
        for row in rows[header:]:
            table.add_row(*map(Text, row))
        widths = [max(map(len, column)) + 2 for column in zip(*rows)]
        unbroken = max(30, *(len(word) for row in rows for word in row[-1].split(" ")))
        screen = max(screen_width(), sum(widths[:-1]) + unbroken)
        console = Console(
            width=screen if left >= len(widths) else 2 * sum(widths), color_system=None
        )
        with console.capture() as captured:
            console.print(table)
        self._parts += [line.rstrip() for line in captured.get().splitlines()]

    def flush(self) -> None:
        if self.as_json:
            output = json.dumps(self.data | ({"notes": self.notes} if self.notes else {}))
        else:
            output = "\n".join(self._parts)
        click.echo(text.for_console(output))
