"""The variables of an ideal, and the reading of its generators from what users have."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from flint import fmpz_mpoly_ctx

from algrel.algebra.vectors import (
    is_edge_view,
    labelled_vectors,
    read_state,
    read_vectors,
    whole_number,
)
from algrel.diagram.core import Array
from algrel.errors import InputError, InputTypeError
from algrel.limits import check
from algrel.notes import warn
from algrel.probability.components import default_names, read_names
from algrel.probability.labelled import is_missing
from algrel.probability.values import is_sympy
from algrel.text import natural_key, show, suggestion

_POWER = re.compile(r"\s*([^\W\d]\w*)\s*(?:(?:\^|\*\*)\s*([0-9]{1,10})\s*)?")
_SHORT = re.compile(r"([^\W\d_])([0-9]{0,10})")  # Macaulay2 writes a^2*b as a2b


@dataclass(frozen=True)
class Variables:
    names: tuple[str, ...]
    named: bool = True  # otherwise they are only positions, and fit any names
    symbols: tuple[Any, ...] = ()  # the caller's own sympy symbols, where there are any
    ordering: str = "lex"  # of the caller's FLINT context

    @classmethod
    def positions(cls, n: int) -> "Variables":
        return cls(default_names(n), named=False)

    @classmethod
    def for_names(cls, names: Sequence[Hashable]) -> "Variables":
        """The names themselves, if they are all identifiers."""
        usable = tuple(name for name in names if isinstance(name, str) and name.isidentifier())
        return cls(usable) if len(usable) == len(names) else cls.positions(len(names))

    def as_sympy(self) -> list[Any]:
        import sympy

        own = {str(symbol): symbol for symbol in self.symbols}
        return [own[name] if name in own else sympy.Symbol(name) for name in self.names]

    def as_flint(self, ordering: str | None = None) -> Any:
        usable = self.names and all(name.isascii() and name.isidentifier() for name in self.names)
        names = self.names if usable else default_names(max(len(self.names), 1))
        return fmpz_mpoly_ctx.get(names, ordering or self.ordering)

    def joined(self, other: "Variables") -> tuple["Variables", Sequence[int]]:
        """The variables of both, with ours first, and the places there of the other's."""
        if self.named and other.named:
            names = tuple(dict.fromkeys(self.names + other.names))
            places = {name: i for i, name in enumerate(names)}
            both = Variables(names, True, other.symbols + self.symbols, self.ordering)
            return both, [places[name] for name in other.names]
        if self.names and other.names and len(self.names) != len(other.names):
            raise InputError(
                f"the ideals have {len(self.names)} and {len(other.names)} variables; "
                "name the variables of both, or give vectors of one length"
            )
        mine = not other.names or (self.names and not other.named)
        return self if mine else other, range(len(other.names))


def read_generators(generators: object, variables: object = None) -> tuple[Array, Variables]:
    """Exponents as rows, from vectors, sympy or FLINT monomials, or text."""
    ring = _read_variables(variables)
    if is_edge_view(generators) or hasattr(generators, "is_multigraph"):
        raise InputTypeError("a graph's edges are not exponent vectors: use ar.edge_ideal(graph)")
    generators, labels = labelled_vectors(generators)
    if labels is not None:
        names = [str(label) for label in labels]
        if ring is None or not ring.named:
            return read_vectors(generators, names, "generator"), Variables(tuple(names))
        generators = [dict(zip(names, row)) for row in cast(list[Any], generators)]
    if isinstance(generators, str):
        body = generators.strip()
        body = body[1:-1] if body[:1] + body[-1:] in ("<>", "()", "[]") else body
        generators = body.split(",") if body.strip() else []
    if not isinstance(generators, Iterable) or hasattr(generators, "context"):
        raise InputTypeError(f"generators must come as a list or as text, not {show(generators)}")
    numeric = isinstance(generators, np.ndarray) and (
        generators.ndim,
        generators.dtype.kind,
    ) not in ((1, "O"), (1, "U"))
    items: Any = generators if numeric else [x for x in generators if not is_missing(x)]
    if isinstance(items, np.ndarray) or not any(map(_is_monomial, items)):
        matrix = read_vectors(items, ring.names if ring else None, "generator")
        return matrix, ring or Variables.positions(matrix.shape[1])

    if ring and ring.named and all(len(name) == 1 for name in ring.names):
        items = [_in_long_notation(item, ring.names) for item in items]
    monomials = [powers for item in items if (powers := _powers(item)) is not None]
    if ring is None or not ring.named:
        found = _variables_of(items, monomials)
        if ring and len(found.names) != len(ring.names):
            found = Variables(ring.names)
        ring = found
        _warn_of_short_notation(items)
    elif not ring.symbols:
        ring = Variables(ring.names, True, _variables_of(items, monomials).symbols, ring.ordering)
    places = {name: i for i, name in enumerate(ring.names)}
    rows = [[0] * len(places) for _ in monomials]
    for row, powers in zip(rows, monomials):
        for name, exponent in powers.items():
            if name not in places:
                raise InputError(f"there is no variable {name!r}{suggestion(name, ring.names)}")
            row[places[name]] = exponent
    return read_vectors(rows, ring.names, "generator"), ring


def _short_factors(name: str) -> list[tuple[str, int]]:
    """Its letters with their exponents, if it can be a monomial in Macaulay2's short notation."""
    if _SHORT.sub("", name):
        return []
    return [(letter, int(digits or 1)) for letter, digits in _SHORT.findall(name)]


def _in_long_notation(item: object, letters: Sequence[str]) -> object:
    factors = _short_factors(item.strip()) if isinstance(item, str) else []
    if not factors or any(letter not in letters for letter, _ in factors):
        return item
    return "*".join(f"{letter}^{exponent}" for letter, exponent in factors)


def _warn_of_short_notation(items: Sequence[Any]) -> None:
    """Lone names whose letters are mostly in order, as in abd and ace, are hardly words."""
    if not all(isinstance(item, str) and _short_factors(item.strip()) for item in items):
        return
    letters = [[letter for letter, _ in _short_factors(item.strip())] for item in items]
    long = [word for word in letters if len(word) > 1]
    if long and 2 * sum(word == sorted(set(word)) for word in long) >= len(long):
        variables = " ".join(sorted({letter for word in letters for letter in word}))
        message = (
            f"{show(items[letters.index(long[0])].strip())} is read as one variable. If it is a "
            f"product, write it with *, or name the variables: variables={variables!r}"
        )
        warn(message)


def _read_variables(variables: object) -> Variables | None:
    if variables is None or isinstance(variables, Variables):
        return variables
    if isinstance(variables, int | np.integer):
        count = whole_number(variables, "the number of variables")
        check("states", count, "variables", "Give only those that the generators use.")
        return Variables.positions(count)
    given = variables.replace(",", " ").split() if isinstance(variables, str) else variables
    items = read_names(given, "variable") if not _from_flint(given) else tuple(given)  # type: ignore[arg-type]
    names = tuple(map(str, read_names([str(item) for item in items], "variable")))
    return Variables(names, True, tuple(filter(is_sympy, items)))


def _from_flint(items: object) -> bool:
    return isinstance(items, list | tuple) and all(hasattr(item, "context") for item in items)


def _is_monomial(item: object) -> bool:
    return not isinstance(item, tuple | list) and (
        isinstance(item, str | Mapping) or hasattr(item, "context") or is_sympy(item)
    )


def _variables_of(items: Sequence[Any], monomials: Sequence[Mapping[str, int]]) -> Variables:
    names = sorted({name for powers in monomials for name in powers}, key=natural_key)
    if contexts := [item.context() for item in items if hasattr(item, "context")]:
        known = [name for context in contexts for name in context.names()]
        return Variables(tuple(dict.fromkeys(known + names)), ordering=contexts[0].ordering().value)
    symbols = {symbol for item in items if is_sympy(item) for symbol in item.free_symbols}
    ordered = sorted(symbols, key=natural_key)
    read_names([str(symbol) for symbol in ordered], "variable")
    return Variables(tuple(names), True, tuple(ordered))


def _powers(item: Any) -> dict[str, int] | None:
    """A monomial's exponents by name, or None for zero."""
    wrong = InputError(f"the generator {show(item)} is not a monomial")
    powers: dict[str, int] = {}
    if isinstance(item, str) or type(item) is int:
        if str(item).strip() in ("0", "1"):
            return powers if int(item) else None
        for factor in re.split(r"(?<!\*)\*(?!\*)", str(item)):
            if not (match := _POWER.fullmatch(factor)):
                raise wrong
            powers[match[1]] = powers.get(match[1], 0) + int(match[2] or 1)
        return powers
    if isinstance(item, Mapping):
        exponents = {str(x): read_state(e, f"the exponent of {show(x)}") for x, e in item.items()}
        return {name: exponent for name, exponent in exponents.items() if exponent}
    if hasattr(item, "context"):
        if len(item) > 1:
            raise wrong
        names = item.context().names()
        return {x: int(e) for x, e in zip(names, item.monoms()[0]) if e} if len(item) else None
    if not is_sympy(item) or not hasattr(item, "as_expr"):
        raise wrong
    coefficient, rest = item.as_expr().as_coeff_Mul()
    if coefficient == 0:
        return None
    for base, exponent in ({} if rest == 1 else rest.as_powers_dict()).items():
        if not (base.is_Symbol and getattr(exponent, "is_Integer", True) and exponent > 0):
            raise wrong
        powers[str(base)] = int(exponent)
    return powers
