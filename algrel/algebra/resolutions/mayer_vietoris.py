"""The resolution of the Mayer-Vietoris tree: the paper's choice, and often minimal."""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from algrel.algebra.frozen import kept
from algrel.algebra.resolutions.complexes import Complex, cone, principal
from algrel.algebra.resolutions.raw import Modules, RawResolution, tally
from algrel.algebra.resolutions.series import Monomials, Series
from algrel.algebra.resolutions.tree import Ideal, SharedTree, check_size, colons, in_pivot_order
from algrel.limits import check_listing


class MayerVietoris(RawResolution):
    title = "Mayer-Vietoris"

    def _tree(self, depth: int | None) -> SharedTree:
        reached, tree = self._kept.get("tree", (0, None))
        if tree is None or (reached is not None and (depth is None or depth > reached)):
            if depth != 1:
                check_size(len(self.generators))
            tree = SharedTree(self.polarization.masks, depth)
            self._kept["tree"] = depth, tree
        return tree  # type: ignore[no-any-return]

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        def counted() -> tuple[int, ...]:
            series = self._tree(depth).series(lambda _: 1, fmpz_poly(1), depth)
            return tuple(map(int, series.coeffs()[1:]))

        return kept(self, ("ranks", depth), counted)

    def fold(self, weigh: Callable[[int], Any], one: Any, depth: int | None) -> list[Any]:
        unit = fmpq_poly(1) if isinstance(one, fmpq) else Series.one(one)
        series = self._tree(depth).series(cache(weigh), unit, depth)
        return [series[i + 1] for i in range(len(self.ranks(depth)))]

    def complex(self) -> Complex:
        """The iterated mapping cone: each pivot joins the resolution of the earlier generators."""

        @cache
        def resolved(ideal: Ideal) -> Complex:
            found = principal(ideal[0])
            for pivot, colon in list(zip(ideal, colons(ideal)))[1:]:
                found = cone(found, principal(pivot), resolved(colon).shifted(pivot))
            return found

        return resolved(in_pivot_order(self.polarization.masks))

    def listed(self, depth: int | None) -> Modules:
        advice = "Ranks, tables and bounds from the Mayer-Vietoris tree need no list."
        check_listing(sum(self.ranks(depth)), self.polarization.n, "summands to list", advice)
        sums = self.fold(lambda mask: Monomials([mask]), Monomials([0]), depth)
        return tally([part.masks for part in sums])
