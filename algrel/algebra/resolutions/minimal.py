"""The minimal free resolution.

It is what remains of the Mayer-Vietoris resolution once summands of one multidegree b in
neighbouring homological degrees have cancelled. Where that can happen, the Betti number in degree
i is the rank of the reduced homology, in dimension i - 1, of the upper Koszul complex: the sets
of variables that can be divided out of x^b without leaving the ideal.
"""

import itertools
from functools import cached_property

from algrel.algebra.resolutions.homology import Homology
from algrel.algebra.resolutions.mayer_vietoris import MayerVietoris
from algrel.algebra.resolutions.polarization import Polarization
from algrel.algebra.resolutions.raw import Modules, RawResolution
from algrel.limits import progress


class Minimal(RawResolution):
    title = "Minimal"

    def __init__(self, tree: MayerVietoris, characteristic: int) -> None:
        super().__init__(tree.generators)
        self._tree, self._characteristic = tree, characteristic

    @cached_property
    def polarization(self) -> Polarization:
        return self._tree.polarization

    def listed(self, depth: int | None) -> Modules:
        polarization = self.polarization
        modules = [dict(m) for m in self._tree.modules(None if depth is None else depth + 1)]
        doubtful = {
            b for low, high in itertools.pairwise(modules) for b in low.keys() & high.keys()
        }
        homology = Homology(self._characteristic)
        for done, b in enumerate(doubtful):
            progress("settling multidegrees", done, len(doubtful))
            tops = polarization.top_bits(b)
            betti = homology.ranks({tops & ~g for g in polarization.masks if g | b == b})
            for i, module in enumerate(modules):
                if b in module:
                    module[b] = betti.get(i, 0)
                    if not module[b]:
                        del module[b]
        return [module for module in modules[:depth] if module]
