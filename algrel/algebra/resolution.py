"""What every free resolution offers: ranks, multidegrees, a table, and sums for bounds."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

from flint import fmpq

from algrel import text
from algrel.algebra.betti_table import BettiTable
from algrel.algebra.frozen import Frozen
from algrel.algebra.polarization import Polarization, weigher
from algrel.algebra.vectors import whole_number
from algrel.diagram.core import Array, Vector
from algrel.limits import check_listing
from algrel.probability.polynomials import added, evaluated, integer_ring, times
from algrel.probability.tables import Rows
from algrel.probability.values import Value

Modules = list[Mapping[int, int]]  # for each homological degree, {polarized multidegree: count}


class Resolution(Frozen):
    """A multigraded free resolution of an ideal, from `MonomialIdeal.resolution`.

    Homological degree 0 holds the generators. Nothing is computed until it is asked for.

    >>> import algrel as ar
    >>> F = ar.MonomialIdeal("x*y, y*z").resolution()
    >>> F.ranks, F.summands
    ((2, 1), 3)
    """

    _title: ClassVar[str]

    def __init__(self, generators: Array) -> None:
        self._generators = generators

    @cached_property
    def _polarization(self) -> Polarization:
        return Polarization(self._generators)

    @cached_property
    def ranks(self) -> tuple[int, ...]:
        """The number of summands in each homological degree.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution("taylor").ranks
        (3, 3, 1)
        """
        return self._ranks(None)

    @property
    def summands(self) -> int:
        """The number of terms in the alternating sum that the resolution gives.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x, y, z").resolution().summands
        7
        """
        return sum(self.ranks)

    def multidegrees(self, i: int) -> dict[Vector, int]:
        """{exponents: multiplicity} in homological degree i, in descending order.

        >>> import algrel as ar
        >>> ar.MonomialIdeal("x*y, y*z").resolution().multidegrees(1)
        {(1, 1, 1): 1}
        """
        i = whole_number(i, "the homological degree")
        modules = self._modules(i + 1)
        module = modules[i] if i < len(modules) else {}
        check_listing(len(module), self._polarization.n, "multidegrees", "Ask for the ranks.")
        vectors = self._polarization.vectors(list(module))
        return dict(sorted(zip(vectors, module.values()), reverse=True))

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
        weights = [ring.gen(0) ** (k - before) for _, k, before in self._polarization.steps]
        sums = self._fold(weigher(weights, ring.constant(1)), ring.constant(1), None)
        graded = [{int(d): int(count) for (d,), count in part.terms()} for part in sums]
        return BettiTable(graded, f"{self._title} resolution of the ideal")

    # A resolution supplies `_enumerate`, and overrides `_ranks` and `_fold` if it can do without.
    # `depth` is the number of homological degrees wanted, or None for all.

    def _enumerate(self, depth: int | None) -> Modules:
        raise NotImplementedError

    def _modules(self, depth: int | None) -> Modules:
        reached, modules = self._kept.get("modules", (0, []))
        if reached is not None and (depth is None or depth > reached):
            modules = self._enumerate(depth) if len(self._generators) else []
            whole = depth is None or len(modules) < depth
            self._kept["modules"] = (None if whole else depth), modules
        return list(modules[:depth])

    def _ranks(self, depth: int | None) -> tuple[int, ...]:
        return tuple(sum(module.values()) for module in self._modules(depth))

    def _fold(self, weigh: Callable[[int], Any], one: Any, depth: int | None) -> list[Any]:
        """For each homological degree, the sum of the weights of its multidegrees."""
        return [
            added([weigh(mask) * count for mask, count in module.items()])
            for module in self._modules(depth)
        ]

    def _sums(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        """For each homological degree, the sum of the probabilities of its multidegrees."""
        pairs = [(tails[v][k], tails[v][before]) for v, k, before in self._polarization.steps]
        if isinstance(one, fmpq) or all(not b or not a % b for a, b in pairs):
            weights = [a / b if b else one * 0 for a, b in pairs]
            guard = None if isinstance(one, fmpq) else times
            return self._fold(weigher(weights, one, guard), one, depth)
        return self._sums_without_division(tails, one, depth)

    def _sums_without_division(self, tails: Rows, one: Value, depth: int | None) -> list[Value]:
        """Give each conditional probability a variable; their products telescope to tails."""
        variables: dict[tuple[int, str], int] = {}
        values: list[Value] = []
        earlier, chosen = [], [-1]
        for v, k, before in self._polarization.steps:
            key = (chosen[-1] if before else -1, str(tails[v][k]))
            if key not in variables:
                variables[key] = len(values)
                earlier.append(key[0])
                values.append(tails[v][k])
            chosen.append(variables[key])
        ring = integer_ring(len(values))
        weigh = weigher([ring.gen(i) for i in chosen[1:]], ring.constant(1))

        def telescoped(exponents: Sequence[int]) -> Vector:
            left = [*exponents, 0]
            for exponent, before in zip(exponents, earlier):
                left[before] -= exponent
            return tuple(left[:-1])

        sums = []
        for part in self._fold(weigh, ring.constant(1), depth):
            check_listing(len(part), len(values), "symbolic summands", "Use fewer symbols.")
            terms = {telescoped(exponents): count for exponents, count in part.terms()}
            sums.append(evaluated(ring.from_dict(terms), values, one))
        return sums

    def __repr__(self) -> str:
        generators = text.plural(len(self._generators), "generator")
        ranks = vars(self).get("ranks")
        known = "" if ranks is None else f", ranks {text.listing([*map(text.count, ranks)])}"
        return f"<{self._title} resolution of an ideal with {generators}{known}>"

    def _repr_latex_(self) -> str | None:
        if "ranks" not in vars(self):
            if len(self._generators) > 10:
                return None
            self.ranks  # noqa: B018 (at most 1,023 summands)
        modules = [f"S^{{{text.count(rank).replace(',', '{,}')}}}" for rank in self.ranks[:9]]
        chain = ["0", "I", *modules, r"\cdots" if len(self.ranks) > 9 else "0"]
        return rf"$\text{{{self._title}: }}" + r" \leftarrow ".join(chain) + "$"


def tally(levels: Sequence[Sequence[int]]) -> Modules:
    return [Counter(level) for level in levels if level]
