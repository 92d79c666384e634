"""Monomial ideals."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from math import prod
from operator import and_
from typing import Any

import numpy as np

from algrel import text
from algrel.algebra import vectors
from algrel.algebra.frozen import Frozen
from algrel.algebra.homology import read_characteristic
from algrel.algebra.lyubeznik import Lyubeznik
from algrel.algebra.mayer_vietoris import MayerVietoris
from algrel.algebra.minimal import Minimal
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.pivot_tree import MayerVietorisTree
from algrel.algebra.resolution import Resolution
from algrel.algebra.scarf import Scarf
from algrel.algebra.taylor import Taylor
from algrel.algebra.tree import in_pivot_order
from algrel.algebra.variables import Variables, read_generators
from algrel.diagram.core import Array, Diagram, Vector
from algrel.diagram.forest import combined, is_subset
from algrel.diagram.generators import from_generators
from algrel.diagram.minimal import MinimalVectors
from algrel.errors import InputError
from algrel.limits import check, check_listing
from algrel.probability.components import Components

RESOLUTIONS = {
    "mayer-vietoris": MayerVietoris,
    "taylor": Taylor,
    "scarf": Scarf,
    "lyubeznik": Lyubeznik,
    "minimal": Minimal,
}

# Up to this many listed generators, comparing them in pairs is quicker than a diagram.
_PAIRWISE = 30_000
_MOST_SHOWN = 10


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

    # An ideal has rows, which need not be minimal, or the source of its diagram, or both.
    _rows: Array | None = None
    _source: Callable[[], Diagram] | None = None
    _components: Components | None = None  # of the system that it belongs to
    _tiny = False  # the source is known to be no work, so display may call it

    def __init__(self, generators: object, variables: object = None) -> None:
        self._rows, self._variables = read_generators(generators, variables)

    @classmethod
    def _of(
        cls,
        given: Array | Callable[[], Diagram],
        variables: Variables,
        components: Components | None = None,
    ) -> "MonomialIdeal":
        ideal = cls.__new__(cls)
        ideal._variables, ideal._components = variables, components
        if callable(given):
            ideal._source = given
        else:
            ideal._rows = given
        return ideal

    @property
    def _n(self) -> int:
        return len(self._variables.names)

    @cached_property
    def _diagram(self) -> Diagram:
        if self._source:
            return self._source()
        assert self._rows is not None
        return from_generators(self._rows)

    @cached_property
    def _minimal(self) -> MinimalVectors:
        return MinimalVectors(self._diagram)

    @property
    def _few_rows(self) -> Array | None:
        return self._rows if self._rows is not None and len(self._rows) <= _PAIRWISE else None

    @cached_property
    def _matrix(self) -> Array:
        if self._few_rows is not None:
            return vectors.minimalised(self._few_rows)
        count = self._minimal.count
        advice = "They can be counted without being listed, and reliability needs no list."
        check_listing(count, self._n, "minimal vectors to list", advice)
        return vectors.descending(self._minimal.matrix(self._n, count))

    def _first(self, most: int) -> Array:
        """The first generators; if there are too many to sort, some of them."""
        if self.count_generators() <= max(most, 200_000):
            return self._matrix[:most]
        check_listing(most, self._n, "minimal vectors to list", "Ask for fewer.")
        return vectors.descending(self._minimal.matrix(self._n, most))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x10, x2").variables
        ('x2', 'x10')
        """
        return self._variables.names

    @cached_property
    def generators(self) -> tuple[Vector, ...]:
        """The minimal generators, in descending lexicographic order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal([(0, 1), (2, 0), (2, 1)]).generators
        ((2, 0), (0, 1))
        """
        return vectors.as_tuples(self._matrix)

    def count_generators(self) -> int:
        """The number of minimal generators. They are not listed.

        >>> import algrel as ar
        >>> ar.k_out_of_n(50, 100).ideal().count_generators()
        100891344545564193334812497256
        """
        return self._minimal.count if self._few_rows is None else len(self._matrix)

    @cached_property
    def corner(self) -> Vector:
        """The exponents of the lcm of the minimal generators.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y^3").corner
        (2, 3)
        """
        if self._few_rows is None or "_diagram" in vars(self):
            return self._diagram.corner(self._n)
        return tuple(self._matrix.max(axis=0, initial=0).tolist())

    # Arithmetic

    def _placed(self, variables: Variables, places: Sequence[int]) -> "MonomialIdeal":
        """The same ideal in a larger ring, where variable i stands at places[i]."""
        if len(variables.names) == self._n and list(places) == list(range(self._n)):
            return self
        if self._rows is None:
            return self._of(partial(self._diagram.relabelled, places), variables)
        rows = np.zeros((len(self._rows), len(variables.names)), self._rows.dtype)
        rows[:, list(places)] = self._rows
        return self._of(rows, variables)

    def _aligned(
        self, other: "MonomialIdeal"
    ) -> tuple["MonomialIdeal", "MonomialIdeal", Variables]:
        variables, places = self._variables.joined(other._variables)
        return self._placed(variables, range(self._n)), other._placed(variables, places), variables

    def _principal(self, monomial: object) -> "MonomialIdeal":
        by_position = isinstance(monomial, tuple | list | np.ndarray) or not self._variables.named
        return MonomialIdeal([monomial], self._variables if by_position else None)

    def __add__(self, other: "MonomialIdeal") -> "MonomialIdeal":
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        a, b, variables = self._aligned(other)
        if a._rows is not None and b._rows is not None:
            return self._of(np.concatenate([a._rows, b._rows]), variables)
        return self._of(partial(combined, a._diagram, b._diagram, True), variables)

    def __and__(self, other: "MonomialIdeal") -> "MonomialIdeal":
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        a, b, variables = self._aligned(other)
        if a._few_rows is not None and b._few_rows is not None:
            pairs = len(a._matrix) * len(b._matrix)
            if pairs <= _PAIRWISE:
                lcms = np.maximum(a._matrix[:, None], b._matrix)
                return self._of(lcms.reshape(pairs, a._n), variables)
        return self._of(partial(combined, a._diagram, b._diagram, False), variables)

    def colon(self, m: object) -> "MonomialIdeal":
        """The quotient (I : m) by a monomial, in any form that a generator takes, or by an ideal.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2*y, y*z").colon("x*y")
        MonomialIdeal('x, z', variables='x y z')
        """
        a, b, variables = self._aligned(m if isinstance(m, MonomialIdeal) else self._principal(m))
        parts = [self._of(np.maximum(a._matrix, row) - row, variables) for row in b._matrix]
        return reduce(and_, parts) if parts else self._of(np.zeros((1, a._n), np.uint8), variables)

    def __contains__(self, monomial: object) -> bool:
        return self._principal(monomial) <= self

    def __le__(self, other: "MonomialIdeal") -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        a, b, _ = self._aligned(other)
        if a._few_rows is not None and b._few_rows is not None:
            return bool(vectors.count_divisors(b._few_rows, a._few_rows).all())
        if a._rows is not None and len(a._rows) <= 100:
            return all(row in b._diagram for row in a._rows.tolist())
        return is_subset(a._diagram, b._diagram)

    def __lt__(self, other: "MonomialIdeal") -> bool:
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MonomialIdeal):
            return NotImplemented
        named = self._variables.named and other._variables.named
        comparable = named or self._n == other._n or not (self._n and other._n)
        return self is other or (comparable and self <= other and other <= self)

    def __hash__(self) -> int:
        return hash(tuple(sorted(filter(None, self.corner))))

    def polarize(self) -> "MonomialIdeal":
        """The squarefree ideal in which x^k becomes x_1*...*x_k. It has the same Betti numbers.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").polarize()
        MonomialIdeal('x_1*x_2, x_1*y')
        """
        widths = [max(top, 1) for top in self.corner]
        check_listing(max(len(self._matrix), 64), sum(widths), "polarized generators", "")
        taken, names = set(self.variables), []
        for name, width in zip(self.variables, widths):
            stem = name + "_"
            while width > 1 and any(f"{stem}{k + 1}" in taken for k in range(width)):
                stem += "_"
            names += [name] if width == 1 else [f"{stem}{k + 1}" for k in range(width)]
            taken.update(names[-width:])
        exponents = [k for width in widths for k in range(width)]
        rows = (np.repeat(self._matrix, widths, axis=1) > exponents).astype(np.uint8)
        old = self._variables
        return self._of(rows, Variables(tuple(names), old.named, old.symbols))

    # Duality

    def alexander_dual(self, corner: Sequence[int] | None = None) -> "MonomialIdeal":
        """The ideal of the x^b for which x^(corner - b) is not in this one.

        The corner is the lcm of the generators unless given; a system's is its top states.

        >>> import algrel as ar
        >>> I = ar.MonomialIdeal("x*y, y*z")
        >>> I.alexander_dual(), I.alexander_dual((2, 1, 1))
        (MonomialIdeal('x*z, y'), MonomialIdeal('x^2*z, y'))
        """
        if corner is not None:
            corner = vectors.read_vectors([corner], self.variables, "corner")[0].tolist()
            for name, given, least in zip(self.variables, corner, self.corner):
                if given < least:
                    raise InputError(
                        f"the corner has {given} for {name}, below a generator's exponent {least}"
                    )
        return self._dual(corner)

    def _dual(self, corner: Sequence[int] | None) -> "MonomialIdeal":
        components = self._components and self._components.mirrored()
        dual = self._of(partial(_dual_diagram, self, corner), self._variables, components)
        dual._tiny = self._tiny or (
            self._rows is not None and is_tiny(self._rows.max(0, initial=0))
        )
        return dual

    def irreducible_components(self) -> tuple["MonomialIdeal", ...]:
        """The ideals of pure powers whose irredundant intersection is this one.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").irreducible_components()
        (MonomialIdeal('x^2, y'), MonomialIdeal('x', variables='x y'))
        """
        dual = self.alexander_dual()._matrix
        powers = vectors.descending(np.where(dual, np.array(self.corner, int) + 1 - dual, 0))
        components = []
        for row in powers:
            used = np.flatnonzero(row)
            rows = np.zeros((len(used), self._n), np.min_scalar_type(row.max(initial=0)))
            rows[np.arange(len(used)), used] = row[used]
            components.append(self._of(rows, self._variables))
        return tuple(components)

    # Series and resolutions

    def hilbert_numerator(self) -> HilbertNumerator:
        """The numerator of the ideal's multigraded Hilbert series, expanded.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_numerator()
        x*y + y*z - x*y*z
        """
        return self._numerator

    @cached_property
    def _numerator(self) -> HilbertNumerator:
        tops = tuple(max(top, 1) for top in self._diagram.corner(self._n))
        components = self._components or Components(self.variables, tops, open_ended=True)
        return HilbertNumerator(self._diagram, self._variables, components)

    def hilbert_series(self) -> Any:
        """The sum of the ideal's monomials, as a rational function in sympy.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y").hilbert_series()
        x*y/((1 - x)*(1 - y))
        """
        denominator = prod(1 - x for x in self._variables.as_sympy())
        return self.hilbert_numerator().as_sympy() / denominator

    def resolution(self, kind: str = "mayer-vietoris", characteristic: int = 0) -> Resolution:
        """A free resolution: "mayer-vietoris", "taylor", "scarf", "lyubeznik" or "minimal".

        Only the minimal one depends on the characteristic of the field.

        >>> import algrel as ar
        >>> I = ar.examples.double_bridge().dual_ideal()
        >>> [I.resolution(kind).summands for kind in ("taylor", "scarf", "minimal")]
        [255, 51, 43]
        """
        if not isinstance(kind, str) or kind not in RESOLUTIONS:
            hint = text.suggestion(kind, RESOLUTIONS)
            raise InputError(f"there is no resolution {text.show(kind)}{hint}")
        characteristic = read_characteristic(characteristic) * (kind == "minimal")
        if (kind, characteristic) not in self._kept:
            arguments: Any = (
                (self.resolution(), characteristic) if kind == "minimal" else (self._matrix,)
            )
            self._kept[kind, characteristic] = RESOLUTIONS[kind](*arguments)
        resolution: Resolution = self._kept[kind, characteristic]
        return resolution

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
        bits = self.resolution()._polarization
        return MayerVietorisTree(bits, self.variables, in_pivot_order(bits.masks))

    # Other systems' objects, and display

    def as_sympy(self) -> list[Any]:
        """The minimal generators as sympy monomials, in the caller's symbols if there were any.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_sympy()
        [x**2, x*y]
        """
        import sympy

        check("sympy_terms", self.count_generators(), "sympy monomials", "Use the generators.")
        symbols = self._variables.as_sympy()
        return [sympy.Mul(*(x**e for x, e in zip(symbols, row) if e)) for row in self.generators]

    def as_flint(self) -> list[Any]:
        """The minimal generators as `fmpz_mpoly` monomials.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, x*y").as_flint()
        [x^2, x*y]
        """
        ring = self._variables.as_flint()
        return [ring.from_dict({row or (0,): 1}) for row in self.generators]

    def _at_hand(self) -> Array | None:
        """The generators, if finding them is no work to speak of."""
        if "_matrix" in vars(self) or (self._rows is not None and self._rows.size <= 100_000):
            return self._matrix
        return self._matrix if self._tiny else None

    def _written(self, latex: bool) -> str:
        rows = self._at_hand()
        assert rows is not None
        shown = [text.monomial(row, self.variables, latex) for row in rows[:_MOST_SHOWN].tolist()]
        shown = shown[: text.fitting(shown, 84)] if latex else shown
        if len(rows) > len(shown):
            rest = f"({text.plural(len(rows), 'generator')})"
            shown.append(rf"\ldots \text{{ {rest}}}" if latex else f"... {rest}")
        return (r",\; " if latex else ", ").join(shown) or "0"

    def __repr__(self) -> str:
        rows = self._at_hand()
        if rows is None:
            return f"<MonomialIdeal in {text.plural(self._n, 'variable')}, generators not listed>"
        if len(rows) > _MOST_SHOWN or self._n > 26:
            return f"<MonomialIdeal {text.printable(text.shorten(self._written(False), 2000))}>"
        implied = all(self.corner) and list(self.variables) == sorted(
            self.variables, key=text.natural_key
        )
        ring = "" if implied else f", variables={' '.join(self.variables)!r}"
        return f"MonomialIdeal({self._written(False)!r}{ring})"

    def _repr_latex_(self) -> str | None:
        return None if self._at_hand() is None else rf"$\langle {self._written(True)} \rangle$"


def _dual_diagram(ideal: MonomialIdeal, corner: Sequence[int] | None) -> Diagram:
    diagram = ideal._diagram
    return diagram.dual(ideal.corner if corner is None else corner)


def is_tiny(tops: Sequence[int]) -> bool:
    """Whether every ideal below this corner is worked out in an instant."""
    return len(tops) <= 16 and prod(int(top) + 1 for top in tops) <= 5000
