"""The part of an ideal that gives its series, its resolutions, and the numbers read off them."""

from __future__ import annotations

import math

from algrel.algebra import graded
from algrel.algebra.frozen import Frozen, kept
from algrel.algebra.numerator import HilbertNumerator
from algrel.algebra.raw import RawIdeal
from algrel.algebra.resolutions.kinds import read_kind
from algrel.algebra.resolutions.minimal import Height, Minimal
from algrel.algebra.resolutions.pivot_tree import MayerVietorisTree
from algrel.algebra.resolutions.resolution import Resolution
from algrel.algebra.vectors import whole_number
from algrel.aliases import Expr, Real, Result
from algrel.errors import LimitError, advising


def _row(i: int, degree: int) -> int:
    return degree - i


def _column(i: int, degree: int) -> int:
    return i


class Invariants(Frozen):
    _raw: RawIdeal

    def hilbert_numerator(self) -> HilbertNumerator:
        """The numerator of the ideal's multigraded Hilbert series.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_numerator()
        x*y + y*z - x*y*z
        """
        return self._raw.numerator

    def hilbert_series(self, t: Expr | Real | None = None) -> Result:
        """The sum of the ideal's monomials, as a rational function in sympy.

        With `t`, each monomial counts as t to its degree, and the result stays short however many
        variables there are. The series of the quotient S/I is 1/(1 - t)^n less this.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y").hilbert_series()
        x*y/((1 - x)*(1 - y))
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_series("t")
        (-t**3 + 2*t**2)/(1 - t)**3
        """
        import sympy

        if t is not None:
            return graded.series(self._raw, t)
        try:
            numerator = self.hilbert_numerator().as_sympy()
        except LimitError as error:
            raise advising(error, "hilbert_series(t) has a single grading.") from None
        return numerator / sympy.Mul(*(1 - x for x in self._raw.variables.as_sympy()))

    def hilbert_function(self, d: int) -> int:
        """The number of the ideal's monomials of total degree d.

        >>> import algrel as ar
        >>> [ar.MonomialIdeal("x*y, y*z").hilbert_function(d) for d in range(5)]
        [0, 0, 2, 5, 9]
        """
        d = whole_number(d, "the degree", least=-(10**30), most=10**30)
        return graded.monomials_of_degree(self._raw, d)

    def codimension(self) -> float:
        """The fewest variables in a prime that contains the ideal; `math.inf` for the unit ideal.

        For a binary system's path ideal, it is the size of the smallest cut.

        >>> import algrel as ar
        >>> ar.examples.double_bridge().ideal().codimension()
        3
        """
        return graded.codimension_and_degree(self._raw.diagram)[0]

    def dimension(self) -> int:
        """The Krull dimension of S/I, and -1 for the unit ideal.

        For a binary system's path ideal, it is the most components that can work while it fails.

        >>> import algrel as ar
        >>> ar.k_out_of_n(3, 5).ideal().dimension()
        2
        """
        return int(max(self._raw.n - self.codimension(), -1))

    def degree(self) -> int:
        """The multiplicity of S/I. For a binary system's path ideal, it counts the smallest cuts.

        So the unreliability begins with degree * q^codimension.

        >>> import algrel as ar
        >>> ar.examples.double_bridge().ideal().degree()
        2
        """
        return graded.codimension_and_degree(self._raw.diagram)[1]

    def resolution(self, kind: str = "mayer-vietoris", characteristic: int = 0) -> Resolution:
        """A free resolution: "mayer-vietoris", "taylor", "scarf", "lyubeznik", "splitting" or
        "minimal".

        Only the minimal one depends on the characteristic of the field. The splitting one lists no
        generator, and nor does the minimal one wherever that is proved to be the same.

        >>> import algrel as ar
        >>> I = ar.examples.double_bridge().dual_ideal()
        >>> [I.resolution(kind).summands for kind in ("taylor", "scarf", "minimal")]
        [255, 51, 43]
        """
        key = read_kind(kind, characteristic)
        return kept(self, key, lambda: Resolution(self._raw, *key))

    def betti_numbers(self, characteristic: int = 0) -> tuple[int, ...]:
        """The ranks of the minimal free resolution; the first counts the generators.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, x*z").betti_numbers()
        (3, 2)
        """
        return self.resolution("minimal", characteristic).ranks

    def _greatest(self, height: Height, characteristic: int) -> int | None:
        """Over the places of the Betti table. The zero ideal has none."""
        minimal = self._raw.resolution("minimal", characteristic)
        assert isinstance(minimal, Minimal)
        return max((height(*place) for place in minimal.graded(height)), default=None)

    def regularity(self, characteristic: int = 0) -> float:
        """The last row of the ideal's Betti table; `-math.inf` for the zero ideal.

        It is the Castelnuovo-Mumford regularity of I, which is one more than that of S/I.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, y^3").regularity()
        4
        """
        found = self._greatest(_row, characteristic)
        return -math.inf if found is None else found

    def projective_dimension(self, characteristic: int = 0) -> int:
        """The last column of the ideal's Betti table; -1 for the zero ideal.

        For a system, the bounds of the minimal resolution become exact at the order after this.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").projective_dimension()
        2
        """
        found = self._greatest(_column, characteristic)
        return -1 if found is None else found

    def depth(self, characteristic: int = 0) -> float:
        """The depth of S/I, by the Auslander-Buchsbaum formula; `math.inf` for the unit ideal.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").depth()
        1
        """
        length = self.projective_dimension(characteristic) + 1
        return math.inf if length == 1 and not any(self._raw.corner) else self._raw.n - length

    def is_cohen_macaulay(self, characteristic: int = 0) -> bool:
        """Whether the depth of S/I reaches its dimension.

        If it does for a binary system's path ideal, all the minimal cuts have the same size.

        >>> import algrel as ar
        >>> ar.k_out_of_n(3, 5).ideal().is_cohen_macaulay()
        True
        """
        return self.depth(characteristic) >= self.dimension()

    def mayer_vietoris_tree(self) -> MayerVietorisTree:
        """The root of the tree behind the Mayer-Vietoris resolution, to walk or to draw.

        >>> import algrel as ar
        >>> tree = ar.MonomialIdeal("x, y, z").mayer_vietoris_tree()
        >>> sum(len(node.generators) for node in tree if node.relevant)
        7
        """
        bits = self._raw.tree.polarization
        return MayerVietorisTree(bits, self._raw.variables.names, bits.rule(bits.masks))
