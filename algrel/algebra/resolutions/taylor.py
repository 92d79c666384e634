"""The Taylor resolution: a summand for every set of generators. It is inclusion-exclusion."""

from collections import Counter
from itertools import accumulate, combinations

from algrel.algebra.resolutions.complexes import Complex, simplicial
from algrel.algebra.resolutions.raw import Modules, RawResolution
from algrel.limits import check


class Taylor(RawResolution):
    title = "Taylor"

    def summands(self) -> int:
        return (1 << len(self.generators)) - 1

    def ranks(self, depth: int | None) -> tuple[int, ...]:
        r = len(self.generators)
        length = r if depth is None else min(depth, r)
        check("steps", length**2 // 500, "room for the binomials", "Ask for the summands.")
        binomials = accumulate(range(length), lambda c, i: c * (r - i) // (i + 1), initial=1)
        return tuple(binomials)[1:]

    def complex(self) -> Complex:
        r = self.count
        levels = (list(combinations(range(r), size)) for size in range(1, r + 1))
        return simplicial(self.polarization.masks, levels)

    def listed(self, depth: int | None) -> Modules:
        # Sets with one size and one lcm are counted together.
        masks = self.polarization.masks
        modules: list[Counter[int]] = [Counter({0: 1})]
        steps = 0
        for generator in masks:
            if depth is None or len(modules) <= depth:
                modules.append(Counter())
            steps += sum(map(len, modules[:-1]))
            advice = "Ask for a low order, or use the Mayer-Vietoris resolution."
            check("steps", steps, "steps to list the Taylor resolution", advice)
            for smaller, larger in zip(modules[-2::-1], modules[:0:-1]):
                for lcm, count in smaller.items():
                    larger[lcm | generator] += count
        return list(modules[1:])
