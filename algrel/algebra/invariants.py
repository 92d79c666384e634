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
from algrel.attempts import advised
from algrel.text import readable


def _row(i: int, degree: int) -> int:
    return degree - i


def _column(i: int, degree: int) -> int:
    return i


class Invariants(Frozen):
    _raw: RawIdeal

    def hilbert_numerator(self) -> HilbertNumerator:
        """Find the numerator of the ideal's multigraded Hilbert series.

        Substituting probabilities in it gives the probability of the ideal, which for a path ideal
        is the reliability.

        Returns
        -------
        A `HilbertNumerator`, which is expanded only when its terms are needed.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_numerator()
        x*y + y*z - x*y*z

        References
        ----------
        Bigatti (1997), *Computation of Hilbert-Poincaré series*.
        """
        return self._raw.numerator

    def hilbert_series(self, t: Expr | Real | None = None) -> Result:
        """Sum all the monomials of the ideal, as a rational function.

        Parameters
        ----------
        t
            A symbol, its name or a number. With it, each monomial counts as t to the power of its
            degree, and the result stays short however many variables there are. The series of the
            quotient S/I is then 1/(1 - t)^n minus this one.

        Returns
        -------
        A sympy expression in the ideal's variables, or the series at `t`.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y").hilbert_series()
        x*y/((1 - x)*(1 - y))
        >>> ar.MonomialIdeal("x*y, y*z").hilbert_series("t")
        (-t**3 + 2*t**2)/(1 - t)**3
        """
        import sympy

        if t is not None:
            return graded.series(self._raw, t)
        with advised("hilbert_series(t) has a single grading."):
            numerator = self.hilbert_numerator().as_sympy()
        return numerator / sympy.Mul(*(1 - x for x in self._raw.variables.as_sympy()))

    def hilbert_function(self, d: int) -> int:
        """Count the ideal's monomials of one total degree.

        Parameters
        ----------
        d
            The degree.

        Returns
        -------
        Their number.

        Examples
        --------
        >>> import algrel as ar
        >>> [ar.MonomialIdeal("x*y, y*z").hilbert_function(d) for d in range(5)]
        [0, 0, 2, 5, 9]
        """
        d = whole_number(d, "the degree", least=-(10**30), most=10**30)
        return graded.monomials_of_degree(self._raw, d)

    def codimension(self) -> float:
        """Find the fewest variables that generate a prime which contains the ideal.

        For a binary system's path ideal, this is the size of the smallest cut.

        Returns
        -------
        A whole number, or `math.inf` for the unit ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.double_bridge().ideal().codimension()
        3
        """
        return graded.codimension_and_degree(self._raw.diagram)[0]

    def dimension(self) -> int:
        """Find the Krull dimension of S/I, where S is the polynomial ring.

        For a binary system's path ideal, this is the most components that can work while the system
        has failed.

        Returns
        -------
        A whole number, which is -1 for the unit ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.k_out_of_n(3, 5).ideal().dimension()
        2
        """
        return int(max(self._raw.n - self.codimension(), -1))

    def degree(self) -> int:
        """Find the degree, or multiplicity, of S/I, where S is the polynomial ring.

        For a binary system's path ideal it counts the smallest cuts, so the unreliability begins
        with `degree * q^codimension`.

        Returns
        -------
        A whole number.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.double_bridge().ideal().degree()
        2
        """
        return graded.codimension_and_degree(self._raw.diagram)[1]

    def resolution(self, kind: str = "mayer-vietoris", characteristic: int = 0) -> Resolution:
        """Make a free resolution, which writes the Hilbert numerator as an alternating sum.

        Parameters
        ----------
        kind
            "mayer-vietoris", "taylor", "scarf", "lyubeznik", "splitting" or "minimal". The
            splitting resolution lists no generator, and nor does the minimal one wherever the two
            are proved to be the same.
        characteristic
            The characteristic of the field, on which only the minimal resolution depends.

        Returns
        -------
        A `Resolution`, which computes nothing until it is asked.

        Examples
        --------
        >>> import algrel as ar
        >>> I = ar.examples.double_bridge().dual_ideal()
        >>> [I.resolution(kind).summands for kind in ("taylor", "scarf", "minimal")]
        [255, 51, 43]

        References
        ----------
        Sáenz-de-Cabezón (2009), *Multigraded Betti numbers without computing minimal free
        resolutions*.

        Giglio and Wynn (2004), *Monomial ideals and the Scarf complex for coherent systems in
        reliability theory*.

        Francisco, Hà and Van Tuyl, *Splittings of monomial ideals*.
        """
        key = read_kind(kind, characteristic)
        return kept(self, key, lambda: Resolution(self._raw, *key))

    def betti_numbers(self, characteristic: int = 0) -> tuple[int, ...]:
        """Find the Betti numbers, which are the ranks of the minimal free resolution.

        Parameters
        ----------
        characteristic
            The characteristic of the field: 0, or a prime.

        Returns
        -------
        A tuple by homological degree. Its first entry counts the minimal generators.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, x*z").betti_numbers()
        (3, 2)

        References
        ----------
        Miller and Sturmfels (2004), *Combinatorial Commutative Algebra*.
        """
        return self.resolution("minimal", characteristic).ranks

    def _greatest(self, height: Height, characteristic: int) -> int | None:
        """Over the places of the Betti table. The zero ideal has none."""
        minimal = self._raw.resolution("minimal", characteristic)
        assert isinstance(minimal, Minimal)
        return max((height(*place) for place in minimal.graded(height)), default=None)

    def regularity(self, characteristic: int = 0) -> float:
        """Find the Castelnuovo-Mumford regularity, which is the last row of the Betti table.

        This is the regularity of the ideal I, which is one more than that of the quotient S/I.

        Parameters
        ----------
        characteristic
            The characteristic of the field: 0, or a prime.

        Returns
        -------
        A whole number, or `-math.inf` for the zero ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x^2, y^3").regularity()
        4
        """
        found = self._greatest(_row, characteristic)
        return -math.inf if found is None else found

    def projective_dimension(self, characteristic: int = 0) -> int:
        """Find the ideal's projective dimension, which is the last column of its Betti table.

        For a system, the bounds of the minimal resolution become exact at the order after this.

        Parameters
        ----------
        characteristic
            The characteristic of the field: 0, or a prime.

        Returns
        -------
        A whole number, which is -1 for the zero ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").projective_dimension()
        2
        """
        found = self._greatest(_column, characteristic)
        return -1 if found is None else found

    def depth(self, characteristic: int = 0) -> float:
        """Find the depth of S/I, by the Auslander-Buchsbaum formula.

        Parameters
        ----------
        characteristic
            The characteristic of the field: 0, or a prime.

        Returns
        -------
        A whole number, or `math.inf` for the unit ideal.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").depth()
        1

        References
        ----------
        Eisenbud (1995), *Commutative Algebra with a View Toward Algebraic Geometry*.
        """
        length = self.projective_dimension(characteristic) + 1
        return math.inf if length == 1 and not any(self._raw.corner) else self._raw.n - length

    def is_cohen_macaulay(self, characteristic: int = 0) -> bool:
        """Say whether S/I is Cohen-Macaulay, which means that its depth reaches its dimension.

        If that holds for a binary system's path ideal, all the minimal cuts have the same size.

        Parameters
        ----------
        characteristic
            The characteristic of the field: 0, or a prime.

        Returns
        -------
        True or false.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.k_out_of_n(3, 5).ideal().is_cohen_macaulay()
        True
        """
        return self.depth(characteristic) >= self.dimension()

    def mayer_vietoris_tree(self) -> MayerVietorisTree:
        """Make the tree behind the Mayer-Vietoris resolution, to walk or to draw.

        Returns
        -------
        The root, as a `MayerVietorisTree`. Its children are computed when they are asked for.

        Examples
        --------
        >>> import algrel as ar
        >>> tree = ar.MonomialIdeal("x, y, z").mayer_vietoris_tree()
        >>> sum(len(node.generators) for node in tree if node.relevant)
        7

        References
        ----------
        Sáenz-de-Cabezón (2009), *Multigraded Betti numbers without computing minimal free
        resolutions*.
        """
        bits = self._raw.tree.polarization
        components = self._raw.components
        meanings = tuple(map(readable, components.names)) if components else ()
        return MayerVietorisTree(
            bits, self._raw.variables.names, bits.rule(bits.masks), 1, meanings
        )
