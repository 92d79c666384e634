"""The Scarf resolution: the sets of generators whose lcm no other set has.

Those sets resolve only a generic ideal. So equal exponents are first told apart by the position
of their generators, in descending lexicographic order; the faces of that deformed ideal, with the
lcms of the true one, resolve it. A generic ideal has the same faces either way.
"""

from collections.abc import Iterator
from functools import reduce
from operator import and_, or_

import numpy as np

from algrel.algebra.resolutions.complexes import Complex, simplicial
from algrel.algebra.resolutions.raw import Modules, RawResolution, tally
from algrel.diagram.bits import bits
from algrel.diagram.core import Array
from algrel.limits import check, progress

# A deformed exponent is the set of the generators whose exponent is no larger, as bits, above
# one more field of bits for the generator that has it. So a larger exponent is a larger int.
Deformed = list[int]
Face = tuple[int, int, Deformed, int]


class Scarf(RawResolution):
    title = "Scarf"

    def listed(self, depth: int | None) -> Modules:
        return tally([[face[3] for face in level] for level in self._levels(depth)])

    def complex(self) -> Complex:
        levels = ([tuple(bits(face[1])) for face in level] for level in self._levels(None))
        return simplicial(self.polarization.masks, filter(None, levels))

    def _levels(self, depth: int | None) -> Iterator[list[Face]]:
        masks, ranks = self.polarization.masks, self.polarization.ranks
        r = len(masks)
        steps = r * r * len(ranks) // 500
        _check(steps)
        deformed = _deformed(ranks)
        # A face is its last member, its members, its deformed lcm and its true one. Faces that
        # differ only in the last member are a family, and larger faces are unions within one.
        families = [[(g, 1 << g, deformed[g], masks[g]) for g in range(r)]]
        yield families[0]
        size = 1
        partners: list[set[int]] = []  # once pairs are known: any two members of a face are one
        while families and size != depth:
            larger = []
            for family in families:
                steps += len(family) ** 2 * (1 + len(ranks) // 8) // 2
                _check(steps)
                for i, (last, members, exponents, lcm) in enumerate(family):
                    grown = []
                    for g, *_ in family[i + 1 :]:
                        if partners and g not in partners[last]:
                            continue
                        face, joint = members | 1 << g, list(map(max, exponents, deformed[g]))
                        # No other generator divides the lcm, and every member is needed for it.
                        if reduce(and_, joint) >> r == face and not face & ~reduce(or_, joint):
                            grown.append((g, face, joint, lcm | masks[g]))
                    if grown:
                        larger.append(grown)
            families = larger
            partners = partners or _partners(families, r)
            size += 1
            yield [face for family in families for face in family]


def _partners(pairs: list[list[Face]], r: int) -> list[set[int]]:
    """For each generator, the later ones that make a face with it."""
    found: list[set[int]] = [set() for _ in range(r)]
    for family in pairs:
        last, members, *_ = family[0]
        found[(members ^ 1 << last).bit_length() - 1] = {face[0] for face in family}
    return found


def _deformed(ranks: Array) -> list[Deformed]:
    r = ranks.shape[1]
    deformed: list[Deformed] = [[] for _ in range(r)]
    for column in ranks:
        so_far = sum(1 << g for g in np.flatnonzero(column == 0).tolist())
        for g in column.argsort(kind="stable").tolist():
            so_far |= 1 << g
            deformed[g].append(so_far << r | bool(column[g]) << g)
    return deformed


def _check(steps: int) -> None:
    advice = "Ask for a low order, or use the Mayer-Vietoris resolution."
    check("steps", steps, "steps to list the Scarf complex", advice)
    progress("listing Scarf faces", steps)
