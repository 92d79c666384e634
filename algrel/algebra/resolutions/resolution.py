"""A free resolution as users have it: ranks, multidegrees and a table."""

from functools import cached_property

from algrel import text
from algrel.algebra.frozen import Frozen
from algrel.algebra.resolutions.betti_table import BettiTable
from algrel.algebra.resolutions.polarization import weigher
from algrel.algebra.resolutions.raw import RawResolution
from algrel.algebra.vectors import whole_number
from algrel.diagram.core import Vector
from algrel.probability.polynomials import integer_ring


class Resolution(Frozen):
    """A multigraded free resolution of an ideal, from `MonomialIdeal.resolution`.

    Homological degree 0 holds the generators. Nothing is computed until it is asked for.

    >>> import algrel as ar
    >>> F = ar.MonomialIdeal("x*y, y*z").resolution()
    >>> F.ranks, F.summands
    ((2, 1), 3)
    """

    def __init__(self, raw: RawResolution) -> None:
        self._raw = raw

    @cached_property
    def ranks(self) -> tuple[int, ...]:
        """The number of summands in each homological degree.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution("taylor").ranks
        (3, 3, 1)
        """
        return self._raw.ranks(None)

    @property
    def summands(self) -> int:
        """The number of terms in the alternating sum that the resolution gives.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution().summands
        7
        """
        return self._raw.summands()

    def multidegrees(self, i: int) -> dict[Vector, int]:
        """{exponents: multiplicity} in homological degree i, in descending order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").resolution().multidegrees(1)
        {(1, 1, 1): 1}
        """
        return self._raw.multidegrees(whole_number(i, "the homological degree"))

    def table(self) -> BettiTable:
        """The graded ranks: column i, row d counts the summands of total degree d + i.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z, z^3").resolution("minimal").table()
        Minimal resolution of the ideal
        column: homological degree i; row: total degree - i
               0 1
        total: 3 2
            2: 2 1
            3: 1 1
        """
        ring = integer_ring(1)
        weights = [ring.gen(0) ** (k - before) for _, k, before in self._raw.polarization.steps]
        sums = self._raw.fold(weigher(weights, ring.constant(1)), ring.constant(1), None)
        graded = [{int(d): int(count) for (d,), count in part.terms()} for part in sums]
        return BettiTable(graded, f"{self._raw.title} resolution of the ideal")

    def __repr__(self) -> str:
        generators = text.plural(len(self._raw.generators), "generator")
        ranks = vars(self).get("ranks")
        known = "" if ranks is None else f", ranks {text.listing([*map(text.count, ranks)])}"
        return f"<{self._raw.title} resolution of an ideal with {generators}{known}>"

    def _repr_latex_(self) -> str | None:
        if "ranks" not in vars(self):
            if len(self._raw.generators) > 10:
                return None
            self.ranks  # noqa: B018 (at most 1,023 summands)
        modules = [f"S^{{{text.count(rank).replace(',', '{,}')}}}" for rank in self.ranks[:9]]
        chain = ["0", "I", *modules, r"\cdots" if len(self.ranks) > 9 else "0"]
        return rf"$\text{{{self._raw.title}: }}" + r" \leftarrow ".join(chain) + "$"
