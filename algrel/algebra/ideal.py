"""Monomial ideals as users have them: a thin class above `RawIdeal`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpz_mpoly

from algrel import text
from algrel.algebra import arithmetic, vectors
from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.printing import ideal_latex, ideal_repr
from algrel.algebra.raw import RawIdeal, dual_diagram
from algrel.algebra.resolutions.pivot_tree import MayerVietorisTree
from algrel.algebra.resolutions.resolution import Resolution
from algrel.algebra.resolutions.tree import in_pivot_order
from algrel.algebra.variables import read_generators
from algrel.aliases import Expr, Monomial, Symbol, Vectors
from algrel.diagram.core import Diagram, Vector
from algrel.errors import InputError, InputTypeError
from algrel.limits import check
from algrel.probability.labelled import by_component, is_series


class MonomialIdeal(Frozen):
    """A monomial ideal, from exponent vectors, sympy or FLINT monomials, or text.

    `variables` gives their names or symbols in order, or their number. Left out, names are sorted
    (x2 before x10), and vectors have the positions x1, x2, ... Two ideals with names are matched
    by name, and otherwise by position.

    `I + J` is the sum, `I & J` the intersection, `m in I` membership and `I <= J` containment.

    >>> import algrel as ar
    >>> I = ar.MonomialIdeal("x*y, y*z, x*y*z")
    >>> I
    MonomialIdeal('x*y, y*z')
    >>> I == ar.MonomialIdeal([(1, 1, 0), (0, 1, 1)]), "x^2*y" in I
    (True, True)
    >>> I & ar.MonomialIdeal("x")
    MonomialIdeal('x*y', variables='x y z')
    """

    def __init__(
        self,
        generators: str | Iterable[Monomial] | Vectors,
        variables: int | str | Iterable[str | Symbol] | None = None,
    ) -> None:
        rows, ring = read_generators(generators, variables)
        self._raw = RawIdeal(ring, rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._raw = state.get("_raw") or _first_release(state)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x10, x2").variables
        ('x2', 'x10')
        """
        return self._raw.variables.names

    @cached_property
    def generators(self) -> tuple[Vector, ...]:
        """The minimal generators, in descending lexicographic order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal([(0, 1), (2, 0), (2, 1)]).generators
        ((2, 0), (0, 1))
        """
        return vectors.as_tuples(self._raw.matrix)

    def count_generators(self) -> int:
        """The number of minimal generators. They are not listed.

        >>> import algrel as ar
        >>> ar.k_out_of_n(50, 100).ideal().count_generators()
        100891344545564193334812497256
        """
        return self._raw.count

    @property
    def corner(self) -> Vector:
        """The exponents of the lcm of the minimal generators.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y^3").corner
        (2, 3)
        """
        return self._raw.corner

    # Arithmetic

    def _principal(self, monomial: object) -> RawIdeal:
        own = self._raw.variables
        monomial = by_component(monomial, own.names) if is_series(monomial) else monomial
        by_position = isinstance(monomial, tuple | list | np.ndarray) or not own.named
        rows, ring = read_generators([monomial], own if by_position else None)
        return RawIdeal(ring, rows)

    def _read_corner(self, given: object) -> list[int]:
        """A vector, or a monomial in the ideal's own variables."""
        stated = by_component(given, self.variables) or given
        rows, _ = read_generators([stated], replace(self._raw.variables, named=True))
        if len(rows) != 1:
            raise InputError(f"the corner {text.show(given)} is not a monomial")
        corner: list[int] = rows[0].tolist()
        for name, exponent, least in zip(self.variables, corner, self.corner):
            if exponent < least:
                raise InputError(
                    f"the corner has {exponent} for {name}, below a generator's exponent {least}"
                )
        return corner

    def __add__(self, other: MonomialIdeal) -> MonomialIdeal:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return ideal_of(arithmetic.ideal_sum(self._raw, other._raw))

    def __and__(self, other: MonomialIdeal) -> MonomialIdeal:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return ideal_of(arithmetic.intersection(self._raw, other._raw))

    def colon(self, m: Monomial | MonomialIdeal) -> MonomialIdeal:
        """The quotient (I : m) by a monomial, in any form that a generator takes, or by an ideal.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y*z").colon("x*y")
        MonomialIdeal('x, z', variables='x y z')
        """
        divisor = m._raw if isinstance(m, MonomialIdeal) else self._principal(m)
        return ideal_of(arithmetic.quotient(self._raw, divisor))

    def __contains__(self, monomial: Monomial) -> bool:
        return arithmetic.is_contained(self._principal(monomial), self._raw)

    def __le__(self, other: MonomialIdeal) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return arithmetic.is_contained(self._raw, other._raw)

    def __lt__(self, other: MonomialIdeal) -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        return arithmetic.are_equal(self._raw, other._raw)

    def __hash__(self) -> int:
        return hash(tuple(sorted(filter(None, self.corner))))

    def polarize(self) -> MonomialIdeal:
        """The squarefree ideal in which x^k becomes x_1*...*x_k. It has the same Betti numbers.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").polarize()
        MonomialIdeal('x_1*x_2, x_1*y')
        """
        return ideal_of(arithmetic.polarized(self._raw))

    # Duality

    def alexander_dual(self, corner: Monomial | None = None) -> MonomialIdeal:
        """The ideal of the x^b for which x^(corner - b) is not in this one.

        The corner is the lcm of the generators unless it is given, in any form that a generator
        takes. A system's corner is its top states.

        >>> import algrel as ar
        >>> I = ar.MonomialIdeal("x*y, y*z")
        >>> I.alexander_dual(), I.alexander_dual((2, 1, 1))
        (MonomialIdeal('x*z, y'), MonomialIdeal('x^2*z, y'))
        """
        return ideal_of(self._raw.dual(None if corner is None else self._read_corner(corner)))

    def irreducible_components(self) -> tuple[MonomialIdeal, ...]:
        """The ideals of pure powers whose irredundant intersection is this one.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").irreducible_components()
        (MonomialIdeal('x^2, y'), MonomialIdeal('x', variables='x y'))
        """
        return tuple(map(ideal_of, arithmetic.irreducible_parts(self._raw)))

    # Series and resolutions

    def hilbert_numerator(self) -> HilbertNumerator:
        """The numerator of the ideal's multigraded Hilbert series.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_numerator()
        x*y + y*z - x*y*z
        """
        return self._raw.numerator

    def hilbert_series(self) -> Expr:
        """The sum of the ideal's monomials, as a rational function in sympy.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y").hilbert_series()
        x*y/((1 - x)*(1 - y))
        """
        import sympy

        numerator = self.hilbert_numerator().as_sympy()
        return numerator / sympy.Mul(*(1 - x for x in self._raw.variables.as_sympy()))

    def resolution(self, kind: str = "mayer-vietoris", characteristic: int = 0) -> Resolution:
        """A free resolution: "mayer-vietoris", "taylor", "scarf", "lyubeznik" or "minimal".

        Only the minimal one depends on the characteristic of the field.

        >>> import algrel as ar
        >>> I = ar.examples.double_bridge().dual_ideal()
        >>> [I.resolution(kind).summands for kind in ("taylor", "scarf", "minimal")]
        [255, 51, 43]
        """
        raw = self._raw.resolution(kind, characteristic)
        return kept(self, raw, lambda: Resolution(raw))

    def betti_numbers(self, characteristic: int = 0) -> tuple[int, ...]:
        """The ranks of the minimal free resolution; the first counts the generators.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, x*z").betti_numbers()
        (3, 2)
        """
        return self.resolution("minimal", characteristic).ranks

    def mayer_vietoris_tree(self) -> MayerVietorisTree:
        """The root of the tree behind the Mayer-Vietoris resolution, to walk or to draw.

        >>> import algrel as ar
        >>> tree = ar.MonomialIdeal("x, y, z").mayer_vietoris_tree()
        >>> sum(len(node.generators) for node in tree if node.relevant)
        7
        """
        bits = self._raw.tree.polarization
        return MayerVietorisTree(bits, self.variables, in_pivot_order(bits.masks))

    # Other systems' objects, and display

    def as_sympy(self) -> list[Expr]:
        """The minimal generators as sympy monomials, in the caller's symbols if there were any.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_sympy()
        [x**2, x*y]
        """
        import sympy

        check("sympy_terms", self.count_generators(), "sympy monomials", "Use the generators.")
        symbols = self._raw.variables.as_sympy()
        return [sympy.Mul(*(x**e for x, e in zip(symbols, row) if e)) for row in self.generators]

    def as_flint(self) -> list[fmpz_mpoly]:
        """The minimal generators as `fmpz_mpoly` monomials.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_flint()
        [x^2, x*y]
        """
        ring = self._raw.variables.as_flint()
        return [ring.from_dict({row or (0,): 1}) for row in self.generators]

    def __repr__(self) -> str:
        return ideal_repr(self._raw)

    def _repr_latex_(self) -> str | None:
        return ideal_latex(self._raw)


def raw_ideal(ideal: object) -> RawIdeal:
    """The one way from a user's ideal to its rows, diagram and resolutions."""
    if not isinstance(ideal, MonomialIdeal):
        raise InputTypeError(f"expected a MonomialIdeal, not {text.show(ideal)}")
    return ideal._raw


def ideal_of(raw: RawIdeal) -> MonomialIdeal:
    """The way back."""
    ideal = MonomialIdeal.__new__(MonomialIdeal)
    ideal._raw = raw
    return ideal


# Pickles of the first release hold an ideal's fields directly, and name `_dual_diagram`.


def _first_release(state: dict[str, Any]) -> RawIdeal:
    return RawIdeal(**{name.lstrip("_"): value for name, value in state.items()})


def _dual_diagram(ideal: MonomialIdeal, corner: Sequence[int] | None) -> Diagram:
    return dual_diagram(ideal._raw, corner)
