"""The ring and the ideal of a script for an algebra tool, which is read and never run.

Each language turns its text into statements. Here they are followed far enough to be sure that the
monomials mean what they say.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from algrel.algebra.variables import read_generators
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.formats.files import located, note
from algrel.limits import check
from algrel.probability.components import default_names
from algrel.systems.probabilities import choice
from algrel.text import listing, show


class Statement(NamedTuple):
    """`target` is the name that it assigns to, if any. At most one of the last two is set."""

    line: int
    target: str | None
    variables: tuple[str, ...] | None = None  # it makes this ring
    monomials: str | None = None  # it lists an ideal; empty for one that is computed


def without_comments(source: str, pattern: str) -> str:
    """Lines keep their numbers, and text in quotes stays."""

    def blanked(match: re.Match[str]) -> str:
        return match[0] if match[0].startswith('"') else "\n" * match[0].count("\n")

    return re.sub(rf'"[^"\n]*"|{pattern}', blanked, source, flags=re.DOTALL)


def split_statements(code: str, newline_ends: bool) -> Iterator[tuple[int, str]]:
    """Each statement with its first line. Brackets, or an operator at the end, continue a line."""
    depth, start, line = 0, 0, 1
    for mark in re.finditer(r'"[^"\n]*"|[][(){};\n]|\Z', code):
        if mark[0] in ("(", "[", "{"):
            depth += 1
        elif mark[0] in (")", "]", "}"):
            depth -= 1
        elif not mark[0] or (depth <= 0 and (mark[0] == ";" or (mark[0] == "\n" and newline_ends))):
            text = code[start : mark.start()]
            if mark[0] == "\n" and text.rstrip().endswith(("=", "+", "*", ",")):
                continue
            if text.strip():
                yield line + text[: len(text) - len(text.lstrip())].count("\n"), text.strip()
            line += code.count("\n", start, mark.end())
            start = mark.end()


def juxtaposed(listed: str) -> str:
    """a2b, the short form for rings of single letters, as a^2*b."""
    monomials = [re.findall(r"[A-Za-z][0-9]*|\^[0-9]+|[^\s*]", x) for x in listed.split(",")]
    written = ("*".join(factors).replace("*^", "^") for factors in monomials)
    return re.sub(r"([A-Za-z])([0-9]+)", r"\1^\2", ",".join(written))


def ideal_in(
    path: Path, statements: Sequence[Statement], wanted: str | None, short: bool = False
) -> tuple[Array, tuple[str, ...] | None]:
    """The rows of the ideal that is listed, and its variables unless they are x1, x2, ...

    With `short`, a ring of single letters may write its monomials without operators.
    """
    chosen = _chosen(statements, wanted)
    before, after = statements[:chosen], statements[chosen + 1 :]
    rings = [i for i, statement in enumerate(before) if statement.variables is not None]
    ideal = statements[chosen]
    with located(f"line {ideal.line}"):
        if not rings:
            raise InputError("no polynomial ring is stated before the ideal")
        names, listed = before[rings[-1]].variables or (), ideal.monomials or ""
        letters = short and all(len(name) == 1 for name in names)
        matrix, _ = read_generators(juxtaposed(listed) if letters else listed, names)
    stems = {*names, *(name.partition("_")[0] for name in names)}
    for statement in before[rings[-1] + 1 :]:
        if statement.target in stems:
            raise InputError(
                f"line {statement.line}: the variable {show(statement.target)} is given a new "
                "value, but the script is not run"
            )
    for statement in after:
        if statement.target is not None and statement.target == ideal.target:
            raise InputError(
                f"line {statement.line}: {show(ideal.target)} is given a new value, but the script "
                "is not run"
            )
    if computed := [str(x.line) for x in after if x.target is not None or x.monomials == ""]:
        note(
            path,
            f"the ideal on line {ideal.line} is read; later lines are not run: {listing(computed)}",
        )
    return matrix, None if names == default_names(len(names)) else names


def _chosen(statements: Sequence[Statement], wanted: str | None) -> int:
    listed: list[int] = []
    assigned: set[str | None] = set()
    for i, statement in enumerate(statements):
        if statement.variables is not None:
            assigned.clear()
        words = set(re.findall(r"\w+", statement.monomials or ""))
        if statement.monomials and not (listed and words & assigned):  # J = I^2 lists nothing
            listed.append(i)
        if statement.monomials is not None:
            assigned.add(statement.target)
    if not listed:
        computed = [f"line {x.line}: " for x in statements if x.monomials is not None]
        raise InputError(
            f"{''.join(computed[:1])}the ideal must be a plain list of monomials, as in "
            "I = ideal(x*y, z)"
        )
    names = [statements[i].target or f"that of line {statements[i].line}" for i in listed]
    if wanted is not None:
        return listed[names.index(choice(wanted, names, "listed ideal"))]
    if len(set(names)) > 1:
        raise InputError(f"lists the ideals {listing(names)}: choose one with `ideal` (--ideal)")
    return listed[0]


def name_range(first: str, last: str) -> list[str]:
    """a..d, x1..x4, x_1..x_4, or x_1_1..x_2_3 for two indices."""
    if box := re.fullmatch(
        r"([A-Za-z]+)_(\d{1,3})_(\d{1,3}) \1_(\d{1,3})_(\d{1,3})", f"{first} {last}"
    ):
        top, left, bottom, right = map(int, box.groups()[1:])
        return [f"{box[1]}_{i}_{j}" for i in range(top, bottom + 1) for j in range(left, right + 1)]
    if re.fullmatch("[A-Za-z]{2}", first + last) and len(first) == 1:
        return [*map(chr, range(ord(first), ord(last) + 1))]
    if not (ends := re.fullmatch(r"([A-Za-z]+_?)([0-9]{1,9}) \1([0-9]{1,9})", f"{first} {last}")):
        raise InputError(f"cannot read the variables {show(f'{first}..{last}')}")
    check("states", int(ends[3]) - int(ends[2]), "components", "Check the ring.")
    return [f"{ends[1]}{i}" for i in range(int(ends[2]), int(ends[3]) + 1)]


def checked_names(names: Sequence[str]) -> tuple[str, ...]:
    check("states", len(names), "components", "Check the ring.")
    for name in names:
        if not name.isidentifier():
            raise InputError(f"cannot read the variables {show(name)}")
    return tuple(names)
