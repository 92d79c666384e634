"""An ideal from a Macaulay2 script."""

import re

from algrel import text
from algrel.algebra.variables import read_generators
from algrel.diagram.core import Array
from algrel.errors import InputError
from algrel.formats.files import located
from algrel.limits import check
from algrel.probability.components import default_names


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
