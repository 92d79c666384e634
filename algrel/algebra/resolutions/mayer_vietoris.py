"""The resolution of the Mayer-Vietoris tree: the paper's choice, and often minimal."""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly

from algrel.algebra.frozen import kept
from algrel.algebra.resolutions.colons import Ideal, colon
from algrel.algebra.resolutions.complexes import Complex, cone, principal
from algrel.algebra.resolutions.raw import Modules, RawResolution, tally
from algrel.algebra.resolutions.series import Monomials, Series
from algrel.algebra.resolutions.tree import SharedTree, check_size
from algrel.diagram.bits import bits
from algrel.limits import check_listing


class MayerVietoris(RawResolution):
    title = "Mayer-Vietoris"

    def _tree(self, depth: int | None) -> SharedTree:
        reached, tree = self._kept.get("tree", (0, None))
        if tree is None or (reached is not None and (depth is None or depth > reached)):
            if depth != 1:
                check_size(len(self.generators))
            tree = SharedTree(self.polarization.masks, self.polarization.rule, depth)
            self._kept["tree"] = depth, tree
        return tree  # type: ignore[no-any-return]

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        return kept(self, ("ranks", depth), lambda: tuple(self._tree(depth).ranks(depth)))

    def fold(self, weigh: Callable[[int], Any], one: Any, depth: int | None) -> list[Any]:
        unit = fmpq_poly(1) if isinstance(one, fmpq) else Series.one(one)
        series = self._tree(depth).series(weigh, unit, depth)
        return [series[i + 1] for i in range(len(self.ranks(depth)))]

    def complex(self) -> Complex:
        """The iterated mapping cone: each pivot joins the resolution of the earlier generators."""
        rule = self.polarization.rule

        @cache
        def resolved(ideal: Ideal) -> Complex:
            found = principal(ideal[0])
            for k, pivot in enumerate(ideal[1:], 1):
                variables, others = colon(ideal[:k], pivot, rule)
                quotients = rule([*others, *(1 << bit for bit in bits(variables))])
                found = cone(found, principal(pivot), resolved(quotients).shifted(pivot))
            return found

        return resolved(rule(self.polarization.masks))

    def listed(self, depth: int | None) -> Modules:
        advice = "Ranks, tables and bounds from the Mayer-Vietoris tree need no list."
        check_listing(sum(self.ranks(depth)), self.polarization.n, "summands to list", advice)
        sums = self.fold(lambda mask: Monomials([mask]), Monomials([0]), depth)
        return tally([part.masks for part in sums])
