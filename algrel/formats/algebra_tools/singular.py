"""The statements of a Singular script, or of a transcript of its prompts and answers."""

import re

from algrel.errors import InputError
from algrel.formats.algebra_tools.statements import (
    Statement,
    checked_names,
    name_range,
    split_statements,
    without_comments,
)
from algrel.formats.files import located
from algrel.text import show

_ASSIGNMENT = re.compile(r"(?:(\w+)\s+)?(\w+)\s*(?:\[[^\]]*\])?\s*=(?!=)\s*(.*)", re.DOTALL)
_RING = re.compile(r"\(?\s*(?:\([^()]*\)|\w+)\s*,\s*(?:\(([^()]*)\)|([\w.]+))\s*,.*", re.DOTALL)
_BRACKETED_RING = re.compile(r"[\w/]+\s*\[([^\[\]]*)\]()")


def singular_statements(source: str) -> list[Statement]:
    code = without_comments(_typed_lines(source), r"//[^\n]*|/\*.*?(?:\*/|\Z)")
    code = re.sub(r"(\w)\(([0-9]+)\)", r"\1_\2", code)  # x(1) is x_1
    code = re.sub(r"\b(\w+)\(([0-9]+)\.\.([0-9]+)\)", r"\1_\2..\1_\3", code)
    statements: list[Statement] = []
    for line, text in split_statements(code, newline_ends=False):
        if re.match(r"(qring|setring)\b", text) and not any(x.monomials for x in statements):
            raise InputError(f"line {line}: the ideal must follow its own polynomial ring")
        if assignment := _ASSIGNMENT.fullmatch(text):
            kind, target, value = assignment.groups()
            if re.fullmatch(rf"(std|groebner|interred|minbase)\s*\(\s*{target}\s*\)", value):
                continue  # the same ideal, by other generators
            with located(f"line {line}"):
                variables = _variables(value) if kind == "ring" else None
            monomials = _monomials(value) if kind == "ideal" else None
            statements.append(Statement(line, target, variables, monomials))
    return statements


def _typed_lines(source: str) -> str:
    """Of a transcript, only what follows the prompts > and . at the start of a line."""
    if not re.search(r"^> ", source, re.MULTILINE):
        return source
    return "\n".join(x[2:] if x.startswith(("> ", ". ")) else "" for x in source.split("\n"))


def _variables(value: str) -> tuple[str, ...]:
    if not (ring := _RING.fullmatch(value) or _BRACKETED_RING.fullmatch(value)):
        raise InputError(f"cannot read the ring {show(value)}: write it as in 0, (x, y), dp")
    names: list[str] = []
    for item in re.sub(r"\s", "", ring[1] or ring[2] or "").split(","):
        names += name_range(*item.split("..", 1)) if ".." in item else [item]
    return checked_names(names)


def _monomials(value: str) -> str:
    """Empty if the ideal is computed."""
    listed = re.fullmatch(r"(?:ideal\s*)?\(([^()]*)\)|([^()]*)", value)
    return (listed[1] or listed[2] or "") if listed else ""
