"""The Lyubeznik resolution, for the generators in descending lexicographic order.

A set of generators is a face when each of its tails begins with the first generator that divides
the tail's lcm. So a face grows at the front, and whether it may depends only on its lcm.
"""

from collections import Counter

from algrel.algebra.resolutions.colons import holders_of
from algrel.algebra.resolutions.complexes import Complex, Face, simplicial
from algrel.algebra.resolutions.raw import Modules, RawResolution
from algrel.diagram.bits import bits
from algrel.limits import check, progress


class Lyubeznik(RawResolution):
    title = "Lyubeznik"

    def complex(self) -> Complex:
        masks = self.polarization.masks
        levels: list[dict[Face, int]] = [{(g,): mask for g, mask in enumerate(masks)}]
        while levels[-1]:
            grown = (
                ((g, *x), lcm | masks[g]) for x, lcm in levels[-1].items() for g in range(x[0])
            )
            levels.append({x: lcm for x, lcm in grown if all(m & ~lcm for m in masks[: x[0]])})
        return simplicial(masks, map(list, levels[:-1]))

    def listed(self, depth: int | None) -> Modules:
        masks = self.polarization.masks
        if depth == 1:
            return [Counter(masks)]
        _check(len(masks) * (len(masks) - 1) // 2)
        holders = holders_of(masks)
        support = sum(1 << bit for bit in holders)
        firsts = {mask: g for g, mask in enumerate(masks)}

        def first_divisor(lcm: int) -> int:
            if lcm not in firsts:
                others = 0
                for bit in bits(support & ~lcm):
                    others |= holders[bit]
                firsts[lcm] = (~others & (others + 1)).bit_length() - 1
            return firsts[lcm]

        modules: Modules = [Counter(masks)]
        steps = 0
        while len(modules) != depth:
            steps += sum(firsts[lcm] for lcm in modules[-1])
            _check(steps)
            larger: Counter[int] = Counter()
            for lcm, count in modules[-1].items():
                for g in range(firsts[lcm]):
                    if first_divisor(lcm | masks[g]) == g:
                        larger[lcm | masks[g]] += count
            if not larger:
                break
            modules.append(larger)
        return modules


def _check(steps: int) -> None:
    advice = "Ask for a low order, or use the Mayer-Vietoris resolution."
    check("steps", steps, "steps to list the Lyubeznik resolution", advice)
    progress("listing Lyubeznik faces", steps)
