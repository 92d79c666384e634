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
        """Bound the reliability by stopping a resolution's alternating sum early.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.
        resolution
            The kind of resolution, as in `MonomialIdeal.resolution`.
        side
            The ideal to resolve: "paths", "cuts", or "auto" for the one with fewer generators. When
            components are reliable, the cuts give far tighter early bounds.
        order
            The last order to compute; by default, all of them.

        Returns
        -------
        The `Bounds`, which are upper and lower in turn.

        Examples
        --------
        >>> import algrel as ar
        >>> b = ar.examples.double_bridge().reliability_bounds(0.9, side="cuts", order=2)
        >>> b.lower, b.upper
        (0.99758, 0.997633)

        References
        ----------
        Sáenz-de-Cabezón and Wynn (2009), *Betti numbers and minimal free resolutions for
        multi-state system reliability bounds*.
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
        """Bound the unreliability by stopping a resolution's alternating sum early.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.
        resolution, side, order
            As in `reliability_bounds`.

        Returns
        -------
        The `Bounds`, which are upper and lower in turn.

        Examples
        --------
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
        """Bound the reliability from below by the probability of the likeliest minimal path.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The lower bound.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.bridge().max_min_path_bound("0.9")
        Fraction(81, 100)

        References
        ----------
        Funnemark and Natvig (1985), *Bounds for the availabilities in a fixed time interval for
        multistate monotone systems*.

        Gåsemyr and Natvig (2017), *Improved availability bounds for binary and multistate monotone
        systems with independent component processes*.
        """
        return product_bounds.likeliest(self._raw.side(p, level, "paths"))

    def min_max_cut_bound(self, p: Probabilities | None = None, level: int | None = None) -> Result:
        """Bound the reliability from above by the probability of escaping the likeliest cut.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The upper bound.

        Examples
        --------
        >>> import algrel as ar
        >>> ar.examples.bridge().min_max_cut_bound("0.9")
        Fraction(99, 100)

        References
        ----------
        Funnemark and Natvig (1985), *Bounds for the availabilities in a fixed time interval for
        multistate monotone systems*.
        """
        return product_bounds.likeliest(self._raw.side(p, level, "cuts"))

    def coproduct_min_cut_bound(
        self, p: Probabilities | None = None, level: int | None = None
    ) -> Result:
        """Bound the reliability from below by treating the minimal cuts as independent.

        The bound is the product, over the minimal cuts, of the probability of escaping each.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The lower bound.

        Examples
        --------
        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_cut_bound(0.9), 6)
        0.978141

        References
        ----------
        Funnemark and Natvig (1985), *Bounds for the availabilities in a fixed time interval for
        multistate monotone systems*.

        Gåsemyr and Natvig (2017), *Improved availability bounds for binary and multistate monotone
        systems with independent component processes*.
        """
        return product_bounds.independent(self._raw.side(p, level, "cuts"))

    def coproduct_min_path_bound(
        self, p: Probabilities | None = None, level: int | None = None
    ) -> Result:
        """Bound the reliability from above by treating the minimal paths as independent.

        Parameters
        ----------
        p
            The components' probabilities; by default, those that the system carries.
        level
            The level to ask about. It may be left out if the system has only one.

        Returns
        -------
        The upper bound.

        Examples
        --------
        >>> import algrel as ar
        >>> round(ar.examples.bridge().coproduct_min_path_bound(0.9), 6)
        0.997349

        References
        ----------
        Funnemark and Natvig (1985), *Bounds for the availabilities in a fixed time interval for
        multistate monotone systems*.
        """
        return product_bounds.independent(self._raw.side(p, level, "paths"))
