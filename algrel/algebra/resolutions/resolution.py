"""A free resolution as users have it: ranks, multidegrees and a table."""

from functools import cached_property

from algrel import text
from algrel.algebra.frozen import Frozen
from algrel.algebra.raw import RawIdeal
from algrel.algebra.resolutions.betti_table import BettiTable
from algrel.algebra.resolutions.raw import RawResolution
from algrel.algebra.vectors import whole_number
from algrel.aliases import Matrix
from algrel.diagram.core import Vector


class Resolution(Frozen):
    """A free resolution writes an ideal's Hilbert numerator as an alternating sum of monomials.

    Those monomials are its summands, and they are grouped by homological degree. Degree 0 holds the
    generators, degree 1 corrects for their overlaps, and so on. `MonomialIdeal.resolution` returns
    one, and nothing is computed until it is asked for.

    Examples
    --------
    >>> import algrel as ar
    >>> F = ar.MonomialIdeal("x*y, y*z").resolution()
    >>> F.ranks, F.summands
    ((2, 1), 3)
    """

    def __init__(self, ideal: RawIdeal, kind: str, characteristic: int) -> None:
        self._ideal, self._kind, self._characteristic = ideal, kind, characteristic

    @cached_property
    def _raw(self) -> RawResolution:
        return self._ideal.resolution(self._kind, self._characteristic)

    @cached_property
    def ranks(self) -> tuple[int, ...]:
        """The number of summands in each homological degree.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution("taylor").ranks
        (3, 3, 1)
        """
        return self._raw.ranks(None)

    @property
    def summands(self) -> int:
        """The number of summands in all homological degrees together.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution().summands
        7
        """
        return self._raw.summands()

    def multidegrees(self, i: int) -> dict[Vector, int]:
        """List the summands of one homological degree.

        Parameters
        ----------
        i
            The homological degree.

        Returns
        -------
        A dictionary from exponent vectors, in descending order, to how often each occurs.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").resolution().multidegrees(1)
        {(1, 1, 1): 1}
        """
        return self._raw.multidegrees(whole_number(i, "the homological degree"))

    def table(self) -> BettiTable:
        """Count the summands by homological degree and by total degree.

        Returns
        -------
        A table to print, whose column i and row d count the summands of total degree d + i. For the
        minimal resolution it is the Betti table.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, z^3").resolution("minimal").table()
        Minimal resolution of the ideal, over QQ
        column: homological degree i; row: total degree - i
               0 1
        total: 3 2
            2: 2 1
            3: 1 1
        """
        graded: list[dict[int, int]] = []
        for (i, degree), count in sorted(self._raw.graded().items()):
            graded += [{} for _ in range(len(graded), i + 1)]
            graded[i][degree] = count
        p = self._raw.characteristic
        field = "any field" if p is None else f"GF({p})" if p else "QQ"
        return BettiTable(graded, f"{self._raw.title} resolution of the ideal, over {field}")

    def differential(self, i: int) -> Matrix:
        """Find the map from the homological degree i to the degree i - 1.

        The entries of a minimal resolution's map are in its field. The other resolutions have
        integer coefficients, and serve in every characteristic.

        Parameters
        ----------
        i
            The homological degree. For 0, the map is the row of generators.

        Returns
        -------
        A sympy matrix. Its columns follow `multidegrees(i)`, each as often as it occurs, and its
        rows follow `multidegrees(i - 1)`. A notebook shows them beside the matrix.

        Examples
        --------
        >>> import algrel as ar
        >>> F = ar.MonomialIdeal("x*y, y*z").resolution("taylor")
        >>> F.differential(0), F.differential(1).T
        (Matrix([[x*y, y*z]]), Matrix([[-z, x]]))
        """
        from algrel.algebra.resolutions.matrices import matrix_of

        i = whole_number(i, "the homological degree")
        return matrix_of(self._raw.maps, i, self._raw.polarization, self._ideal.variables)

    def __repr__(self) -> str:
        generators = text.plural(self._raw.count, "generator")
        ranks = vars(self).get("ranks")
        known = "" if ranks is None else f", ranks {text.listing([*map(text.count, ranks)])}"
        return f"<{self._raw.title} resolution of an ideal with {generators}{known}>"

    def _repr_latex_(self) -> str | None:
        if "ranks" not in vars(self):
            if self._raw.count > 10:
                return None
            self.ranks  # noqa: B018 (at most 1,023 summands)
        modules = [f"S^{{{text.count(rank).replace(',', '{,}')}}}" for rank in self.ranks[:9]]
        chain = ["0", "I", *modules, r"\cdots" if len(self.ranks) > 9 else "0"]
        return rf"$\text{{{self._raw.title}: }}" + r" \leftarrow ".join(chain) + "$"
