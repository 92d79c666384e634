"""The statements of a Macaulay2 script, or of a transcript of its prompts and answers."""

import re
from collections.abc import Mapping
from string import ascii_letters
from typing import cast

from algrel.errors import InputError
from algrel.formats.algebra_tools.statements import (
    Statement,
    checked_names,
    juxtaposed,
    name_range,
    split_statements,
    without_comments,
)
from algrel.formats.files import located

_ASSIGNMENT = re.compile(r"(?:([\w']+|\([\w\s,]*\))\s*(?::=|=(?![=>])|<-))?\s*(.*)", re.DOTALL)
_FIELD = r"\(?\s*(?:\w+|ZZ\s*/\s*[0-9]+|GF\s*\(?[0-9, ^]+\)?)\s*\)?"
_RING = re.compile(rf"{_FIELD}\s*\[([^\[\]]*)\]")
_IDEAL = re.compile(r"(?:(?:monomialIdeal|ideal|matrix)\b[\s(]*)+")


def macaulay2_statements(source: str) -> list[Statement]:
    code = without_comments(_typed_lines(source), r"--[^\n]*|-\*.*?(?:\*-|\Z)")
    code = re.sub(r"_[({]([0-9, ]+)[)}]", lambda m: "_" + re.sub(r"[, ]+", "_", m[1]), code)
    statements: list[Statement] = []
    numbers = {}
    lists: dict[str, str] = {}
    for line, text in split_statements(code, newline_ends=True):
        if text == "end":
            break
        target, value = cast(re.Match[str], _ASSIGNMENT.fullmatch(text)).groups()
        if target and value.isdecimal():
            numbers[target] = value
        monomials = _monomials(value)
        monomials = lists.get(monomials or "", monomials)  # as in monomialIdeal L
        lists.pop(target, None)
        if target and (listed := re.fullmatch(r"\{([^(){}]+)\}", value)):
            lists[target] = listed[1].strip()
        with located(f"line {line}"):
            ring = _RING.fullmatch(value)
            variables = _variables(ring[1], numbers) if ring else None
            if (
                not ring
                and re.search(r"\]\s*/|^use\b|^\w+\s*/\s*[(A-Za-z]", value)
                and not any(x.monomials for x in statements)
            ):
                raise InputError("the ring must be a plain polynomial ring, as in QQ[x, y]")
        for name in re.findall(r"[\w']+", target or "") or [None]:
            statements.append(Statement(line, name, variables, monomials))
    return statements


def _typed_lines(source: str) -> str:
    """Of a transcript, only what follows each prompt, with the lines that continue it."""
    if not re.search(r"^\s*i[0-9]+ :", source, re.MULTILINE):
        return source
    lines, typing = [], False
    for line in source.split("\n"):
        prompt = re.match(r"\s*i[0-9]+ :", line)
        typing = bool(prompt) or (
            typing and bool(line.strip()) and not re.match(r"\s*o[0-9]+ ", line)
        )
        lines.append(line[prompt.end() if prompt else 0 :] if typing else "")
    return "\n".join(lines)


def _variables(listed: str, numbers: Mapping[str, str]) -> tuple[str, ...]:
    listed = re.sub(r"\s", "", listed)
    if "=>" in listed:
        if re.search(r"SkewCommutative|Weyl|Inverses|Variables", listed):
            raise InputError("the ring must be a plain polynomial ring, with its variables listed")
        listed = listed.partition("=>")[0].rpartition(",")[0]
    listed = re.sub(r"(?<=_)[A-Za-z]+\b", lambda m: numbers.get(m[0], m[0]), listed)
    names: list[str] = []
    for item in filter(None, listed.strip("{}").split(",")):
        if letters := re.fullmatch(r"vars\(([0-9]{1,2})\.\.([0-9]{1,2})\)", item):
            names += ascii_letters[int(letters[1]) : int(letters[2]) + 1]
        elif ".." in item:
            names += name_range(*item.split("..", 1))
        else:
            names.append(item)
    return checked_names(names)


def _monomials(value: str) -> str | None:
    """The list in ideal(...), ideal {...} or ideal "..."; empty if the ideal is computed."""
    if not re.search(r"\b(?:monomialIdeal|ideal)\b", value):
        return None
    start = _IDEAL.match(value)
    rest = value[start.end() :] if start else ""
    if quoted := re.fullmatch(r'"([^"]*)"[\s)]*', rest):
        return juxtaposed(quoted[1])
    listed = re.fullmatch(r"[\s({]*([^(){}]*)([\s)}]*)", rest)
    if not start or not listed or (not listed[2] and not listed[1].isidentifier()):
        return ""
    return re.sub(r"(?<!\w)([01])_[A-Za-z]\w*", r"\1", listed[1]).strip() or "0"
