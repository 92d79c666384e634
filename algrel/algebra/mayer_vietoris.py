"""The resolution of the Mayer-Vietoris tree: the paper's choice, and often minimal."""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from algrel.algebra.resolution import Modules, Resolution, tally
from algrel.algebra.series import Monomials, Series
from algrel.algebra.tree import SharedTree, check_size
from algrel.limits import check_listing


class MayerVietoris(Resolution):
    _title = "Mayer-Vietoris"

    def _tree(self, depth: int | None) -> SharedTree:
        reached, tree = self._kept.get("tree", (0, None))
        if tree is None or (reached is not None and (depth is None or depth > reached)):
            check_size(len(self._generators) * (depth != 1))
            tree = SharedTree(self._polarization.masks, depth)
            self._kept["tree"] = depth, tree
        return tree  # type: ignore[no-any-return]

    def _ranks(self, depth: int | None) -> tuple[int, ...]:
        if ("ranks", depth) not in self._kept:
            self._kept["ranks", depth] = self._tree(depth).series(lambda _: 1, fmpz_poly(1), depth)
        return tuple(map(int, self._kept["ranks", depth].coeffs()[1:]))

    def _fold(self, weigh: Callable[[int], Any], one: Any, depth: int | None) -> list[Any]:
        unit = fmpq_poly(1) if isinstance(one, fmpq) else Series.one(one)
        series = self._tree(depth).series(cache(weigh), unit, depth)
        ranks = self.ranks if depth is None else self._ranks(depth)
        return [series[i + 1] for i in range(len(ranks))]

    def _enumerate(self, depth: int | None) -> Modules:
        advice = "Ranks, tables and bounds from the Mayer-Vietoris tree need no list."
        check_listing(sum(self._ranks(depth)), self._polarization.n, "summands to list", advice)
        sums = self._fold(lambda mask: Monomials([mask]), Monomials([0]), depth)
        return tally([part.masks for part in sums])
