"""A model file as plain data: parsing TOML or JSON, and checking the shape of its parts."""

import json
import tomllib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from algrel.errors import InputError
from algrel.formats.files import MOST_DEPTH
from algrel.probability.values import as_fraction, parse_number
from algrel.systems.descriptions import Document
from algrel.systems.words import read_words
from algrel.text import printable, show, suggestion

VERSION = 1


def _real(text: str) -> float | Fraction:
    """A float, as in Python; but exact if a float would lose some of its digits."""
    exact = parse_number(text.replace("_", ""))
    if exact is None:
        raise InputError(f"{show(text)} is not a finite number")
    return float(text) if parse_number(repr(float(text))) == exact else as_fraction(exact)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    table: Document = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {show(key)} is repeated")
        table[key] = value
    return table


def parse_data(text: str, is_json: bool) -> Any:
    too_deep = InputError(f"is nested more than {MOST_DEPTH} deep")
    try:
        if is_json:
            hooks: Any = {"parse_constant": _real, "object_pairs_hook": _without_repeats}
            document = json.loads(text, parse_float=_real, **hooks)
        else:
            document = tomllib.loads(text, parse_float=_real)
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"is not valid {'JSON' if is_json else 'TOML'}: {printable(str(error))}"
        ) from None
    if depth_of(document) > MOST_DEPTH:
        raise too_deep
    return document


def model_document(document: object) -> Document:
    """The data of a model file, once its format version has been checked and taken out."""
    if not isinstance(document, dict) or "algrel" not in document:
        raise InputError(
            f"is not a model file: those begin with the format version, algrel = {VERSION}"
        )
    version = document.pop("algrel")
    if type(version) is not int or version != VERSION:
        newer = "; upgrade algrel" if type(version) is int and version > VERSION else ""
        raise InputError(
            f"has format version {show(version)}, and this reads version {VERSION}{newer}"
        )
    return document


def depth_of(document: object) -> int:
    depth, layer = 0, [document]
    while layer := [x for x in layer if isinstance(x, dict | list)]:
        depth += 1
        layer = [item for x in layer for item in (x.values() if isinstance(x, dict) else x)]
    return depth


def table(
    value: object, required: Iterable[str] = (), optional: Iterable[str] | None = None
) -> Document:
    """A table with these keys; any keys if `optional` is None."""
    if not isinstance(value, dict):
        raise InputError(f"expected a table of keys and values, not {show(value)}")
    known = [*required, *(value if optional is None else optional)]
    if optional is not None:
        for key in value:
            if key not in known:
                raise InputError(f"unknown key {show(key)}{suggestion(key, known)}")
    for key in required:
        if key not in value:
            raise InputError(f"the key {show(key)} is missing")
    return value


def items(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected a list, not {show(value)}")
    return value


def one_of(document: Document, keys: Iterable[str], required: bool = True) -> str | None:
    found = [key for key in keys if key in document]
    if len(found) > 1 or (required and not found):
        raise InputError(
            f"expected one of {', '.join(keys)}; found {' and '.join(found) or 'none'}"
        )
    return found[0] if found else None


def flag(document: Document, key: str, default: bool = False) -> bool:
    value = document.get(key, default)
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, not {show(value)}")
    return value


def read_label(keys: Document) -> str | None:
    """A blank is no label."""
    label = keys.get("label")
    return None if label is None or not str(label).strip() else read_words(label, "a label")
