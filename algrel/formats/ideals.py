"""Ideals for the algebra tools: 4ti2 matrices and Macaulay2 both ways, Singular and CoCoA out."""

import json
import re
from collections.abc import Sequence

from algrel import text
from algrel.algebra.ideal import MonomialIdeal
from algrel.algebra.variables import read_generators
from algrel.algebra.vectors import read_vectors
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.formats.files import located
from algrel.limits import check, check_listing
from algrel.probability.components import default_names

SCRIPTS = (".m2", ".sing", ".cocoa5")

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


def read_macaulay2(source: str) -> tuple[Array, tuple[str, ...] | None]:
    """One ring and one ideal written out as monomials. The script is not run."""
    code = re.sub(r"--[^\n]*|-\*.*?(\*-|\Z)", lambda m: "\n" * m[0].count("\n"), source, flags=re.S)
    rings = re.findall(
        r"\b(?:QQ|ZZ|RR|CC|kk?|ZZ\s*/\s*[0-9]+|GF[ (]+[0-9]+)\)?\s*\[([^\[\]]*)\]", code
    )
    ideals = list(re.finditer(r"\b(?:monomialIdeal|ideal)\b", code))
    if len(rings) != 1 or len(ideals) != 1:
        raise InputError(
            f"has {len(rings)} rings and {len(ideals)} ideals, where one of each is expected"
        )
    before, after = code[: ideals[0].start()], code[ideals[0].end() :]
    with located(f"line {before.count(chr(10)) + 1}"):
        listed = re.match(r"\s*[({][\s({]*([^(){}]*)[)}][ \t)}]*(;|\n|$)", after)
        if not listed or not re.search(r"(=|;|\n|^)[ \t]*$", before[-200:]):
            raise InputError("the ideal must be a plain list of monomials, as in I = ideal(x*y, z)")
        if re.search(r"=|\w\s*[+*^:]", after[listed.end() :]):
            raise InputError("the script goes on to compute with the ideal, but it is not run")
        names = _ring_variables(
            rings[0].split("=>")[0].rpartition(",")[0] if "=>" in rings[0] else rings[0]
        )
        monomials = re.sub(r"(?<!\w)([01])_[A-Za-z]\w*", r"\1", listed[1])
        matrix, _ = read_generators(monomials, names)
    return matrix, None if names == default_names(len(names)) else names


def _ring_variables(listed: str) -> tuple[str, ...]:
    names: list[str] = []
    for item in filter(None, re.sub(r"\s", "", listed).split(",")):
        if letters := re.fullmatch(r"([A-Za-z])\.\.([A-Za-z])", item):
            names += map(chr, range(ord(letters[1]), ord(letters[2]) + 1))
        elif indexed := re.fullmatch(r"([A-Za-z]+_?)([0-9]{1,5})\.\.\1([0-9]{1,5})", item):
            names += (f"{indexed[1]}{i}" for i in range(int(indexed[2]), int(indexed[3]) + 1))
        elif item.isidentifier():
            names.append(item)
        else:
            raise InputError(f"cannot read the variables {text.show(item)}")
        check("states", len(names), "components", "Check the ring.")
    return tuple(names)


def ideal_text(ideal: MonomialIdeal, suffix: str, labels: Sequence[str]) -> str:
    """Scripts always use x1, x2, ...: a component's name goes only into a comment."""
    n = len(ideal.variables)
    check_listing(ideal.count_generators(), n, "generators to write", "Save the model instead.")
    if suffix == ".mat":
        rows = [f"{len(ideal.generators)} {n}", *(" ".join(map(str, g)) for g in ideal.generators)]
        return "\n".join(rows) + "\n"
    names = default_names(max(n, 1))
    mark = "//" if suffix == ".sing" else "--"
    legend = "".join(f"{mark} {x}: {_quoted(y)}\n" for x, y in zip(names, labels) if x != y)
    ring = ", ".join(names)
    body = ",\n ".join(text.monomial(g, names) for g in ideal.generators) or "0"
    if suffix == ".m2":
        body = {"0": "0_R", "1": "1_R"}.get(body, body)
        return f"{legend}R = QQ[{ring}];\nI = monomialIdeal(\n {body}\n);\n"
    if suffix == ".sing":
        return f"{legend}ring R = 0, ({ring}), dp;\nideal I =\n {body};\n"
    body = {"0": "zero(R)", "1": "one(R)"}.get(body, body)
    return f"{legend}use R ::= QQ[{ring}];\nI := ideal(\n {body}\n);\n"


def _quoted(name: str) -> str:
    """ASCII on one line, with nothing that could open or close a block comment."""
    return json.dumps(name).replace("*", r"\u002a")
