"""The part of a system that gives bounds."""

from __future__ import annotations

from algrel.aliases import Probabilities, Result
from algrel.systems import product_bounds
from algrel.systems.bounds import Bounds
from algrel.systems.structure import Structure


class Bounding(Structure):
    def reliability_bounds(
        self,
        p: Probabilities | None = None,
        level: int | None = None,
        resolution: str = "mayer-vietoris",
        side: str = "auto",
        order: int | None = None,
    ) -> Bounds:
        """The truncations of a resolution, as bounds on the reliability.

        `side` is "paths", "cuts" or "auto", the one with fewer generators. With reliable
        components the cuts give far tighter early bounds. With `order`, nothing deeper is computed.

        >>> import algrel as ar
        >>> b = ar.examples.double_bridge().reliability_bounds(0.9, side="cuts", order=2)
        >>> b.lower, b.upper
        (0.99758, 0.997633)
        """
        chosen, sense = self._raw.side(p, level, side), self._raw.sense_note(p)
        return Bounds(chosen, resolution, "reliability", order, sense=sense)

    def unreliability_bounds(
        self,
        p: Probabilities | None = None,
        level: int | None = None,
        resolution: str = "mayer-vietoris",
        side: str = "auto",
        order: int | None = None,
    ) -> Bounds:
        """The same as `reliability_bounds`, for the unreliability.

        >>> import algrel as ar
        >>> b = ar.examples.parallel_f().unreliability_bounds(level=2, side="cuts")
        >>> [float(bound.value) for bound in b]
        [0.55, 0.455, 0.46]
        """
        chosen, sense = self._raw.side(p, level, side), self._raw.sense_note(p)
        return Bounds(chosen, resolution, "unreliability", order, sense=sense)

    def max_min_path_bound(
        self, p: Probabilities | None = None, level: int | None = None
    ) -> Result:
        """A lower bound on the reliability: the probability of the likeliest minimal path.

        >>> import algrel as ar
        >>> ar.examples.bridge().max_min_path_bound("0.9")
        Fraction(81, 100)
        """
        return product_bounds.likeliest(self._raw.side(p, level, "paths"))

    def min_max_cut_bound(self, p: Probabilities | None = None, level: int | None = None) -> Result:
        """An upper bound on the reliability: the probability of escaping the likeliest cut.

        >>> import algrel as ar
        >>> ar.examples.bridge().min_max_cut_bound("0.9")
        Fraction(99, 100)
        """
        return product_bounds.likeliest(self._raw.side(p, level, "cuts"))

    def coproduct_min_cut_bound(
        self, p: Probabilities | None = None, level: int | None = None
    ) -> Result:
        """A lower bound on the reliability: the product over the minimal cuts z of the
        probability that some component i is above z_i.

        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_cut_bound(0.9), 6)
        0.978141
        """
        return product_bounds.independent(self._raw.side(p, level, "cuts"))

    def coproduct_min_path_bound(
        self, p: Probabilities | None = None, level: int | None = None
    ) -> Result:
        """An upper bound on the reliability: its value if the minimal paths were independent.

        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_path_bound(0.9), 6)
        0.997349
        """
        return product_bounds.independent(self._raw.side(p, level, "paths"))
